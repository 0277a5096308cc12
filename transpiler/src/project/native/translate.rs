//! Translates one file for the command line, in whichever language its extension names.

use std::io;
use std::path::{Path, PathBuf};

use super::Dependencies;
use super::shortcut::Witness;
use crate::analysis::{self, Analysis, Test, TestPlan};
use crate::captures::{self, Closure};
use crate::diagnostic::{Diagnostic, Sources};
use crate::dynamic::{Language, Script};
use crate::emit::{self, Target, TestCase};
use crate::ir::{Abi, Definition, Program};
use crate::loader::Loader;
use crate::project::{DiskLoader, Fault, codes};

/// The extensions of the languages. A file with any other is read as Ori.
pub const EXTENSIONS: &[&str] = &["ori", "rhai", "rill", "lox"];

/// Translates `input`. Nothing is generated if the goal is to check it.
pub fn translate(input: &Input, goal: Goal, settings: &Settings) -> Translation {
    match input.script() {
        Some(script) => translate_script(script, goal),
        None => translate_ori(input, goal, settings),
    }
}

/// An entry file that has been read.
#[derive(Clone, Debug)]
pub struct Input {
    /// The path as messages show it.
    pub path: PathBuf,
    pub(super) loader: Witness,
}

impl Input {
    /// Reads the file at `path`, the `main.ori` of a folder, or the standard input if `path` is `-`.
    pub fn read(path: &Path) -> Result<Self, Fault> {
        let is_folder = path.is_dir() && path != Path::new("-");
        let path = if is_folder { &path.join("main.ori") } else { path };
        let (path, contents) = if path == Path::new("-") {
            (Path::new("<stdin>"), DiskLoader::read_bounded(io::stdin()))
        } else {
            (path, DiskLoader::default().read(path))
        };
        Ok(Self::new(path, contents.map_err(Fault::io("read", path))?))
    }

    /// A file that need not exist on disk. Its imports do.
    pub fn new(path: &Path, contents: impl Into<Vec<u8>>) -> Self {
        Self { path: path.to_owned(), loader: Witness::of(DiskLoader::default().with_entry(path, contents)) }
    }

    /// The file as a script, if it is Rhai, rill or Lox.
    pub fn script(&self) -> Option<Script<'_>> {
        Some(Script { language: Language::of(&self.path)?, path: &self.path, loader: &self.loader })
    }

    /// The program's name.
    pub fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().trim_matches(['<', '>']).to_owned()
    }
}

/// What a translation is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The diagnostics alone, those of the tests too.
    Check,
    /// The `main.rs` of a program.
    Executable,
    /// A `main.rs`, or a `lib.rs` if there is no `@main`, with the tests.
    Project,
    /// A member of a batch, with the tests.
    Batch,
}

/// The choices that change the generated code.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub release: bool,
    pub features: Vec<String>,
    /// Count with `Arc` even without tasks.
    pub arc: bool,
    /// Clone at every use, and box every closure.
    pub no_ownership: bool,
    /// One optimisation to leave out.
    pub without: Option<emit::Lever>,
}

impl Settings {
    fn for_emit(&self, target: Target, tests: Vec<TestCase>) -> emit::Options {
        emit::Options { ownership: !self.no_ownership, without: self.without, tests, ..emit::Options::new(target) }
    }
}

/// The outcome of [`translate`].
#[derive(Debug)]
pub struct Translation {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// The tests in source order. Those that run are numbered in that order too.
    pub tests: Vec<Test>,
    /// Present unless there is an error, or the goal was to check.
    pub rust: Option<Rust>,
}

/// A generated file, and what it takes to compile it.
#[derive(Clone, Debug, Default)]
pub struct Rust {
    pub text: String,
    pub has_main: bool,
    /// Features of the runtime.
    pub features: Vec<&'static str>,
    /// Whether the program has `extern` declarations, which only rustc and the linker can check.
    pub has_externs: bool,
    pub dependencies: Dependencies,
}

fn translate_script(script: Script<'_>, goal: Goal) -> Translation {
    let mut sources = Sources::default();
    let text = match goal {
        Goal::Check => script.check(&mut sources).map(|()| None),
        Goal::Batch => script.translate(&mut sources, &Target::Batch).map(Some),
        Goal::Executable | Goal::Project => script.translate(&mut sources, &Target::Binary).map(Some),
    };
    let (text, diagnostics) = text.map_or_else(|errors| (None, errors), |text| (text, Vec::new()));
    let rust = text.map(|text| Rust { text, has_main: true, features: vec!["dynamic"], ..Rust::default() });
    Translation { sources, diagnostics, tests: Vec::new(), rust }
}

/// Checks an Ori file, and describes its closures unless it has an error.
pub fn closures(input: &Input, settings: &Settings) -> (Analysis, Option<Vec<Closure>>) {
    let mut analysis = analyze(input, Goal::Project, settings);
    let closures = analysis.program.take().map(|program| {
        let target = if program.main.is_some() { Target::Binary } else { Target::Library };
        let tests = analysis.tests.iter().filter_map(test_case).collect();
        let options = settings.for_emit(target, tests);
        captures::describe(program, &options)
    });
    (analysis, closures)
}

fn analyze(input: &Input, goal: Goal, settings: &Settings) -> Analysis {
    let (Settings { release, arc, .. }, tests) = (settings.clone(), goal != Goal::Executable);
    let options = analysis::Options { tests, release, features: settings.features.clone(), threads: arc };
    let analysis = analysis::analyze(&input.loader, &input.path, &options);
    if goal == Goal::Project && analysis.program.is_none() && !analysis.diagnostics.iter().any(Diagnostic::is_error) {
        // A `#compile_fail` test expects an error in a declaration, which still leaves nothing to emit.
        return analyze(input, Goal::Executable, settings);
    }
    analysis
}

fn translate_ori(input: &Input, goal: Goal, settings: &Settings) -> Translation {
    let with_tests = goal != Goal::Executable;
    let analysis = analyze(input, goal, settings);
    let mut translation =
        Translation { sources: analysis.sources, diagnostics: analysis.diagnostics, tests: analysis.tests, rust: None };
    let Some(program) = analysis.program else { return translation };
    if goal == Goal::Executable && program.main.is_none() {
        translation.diagnostics.push(no_main(&input.path));
        return translation;
    }
    let dependencies = if has_externs(&program, Abi::Rust) {
        Dependencies::beside(input, &mut translation.sources, &mut translation.diagnostics)
    } else {
        Some(Dependencies::default())
    };
    let target = match goal {
        Goal::Check => return translation,
        Goal::Batch => Target::Batch,
        Goal::Executable | Goal::Project if program.main.is_some() => Target::Binary,
        Goal::Executable | Goal::Project => Target::Library,
    };
    translation.rust = dependencies.map(|dependencies| {
        let tests = translation.tests.iter().filter(|_| with_tests).filter_map(test_case).collect();
        let options = settings.for_emit(target, tests);
        let output = emit::generate(&program, &translation.sources, &options);
        Rust {
            text: output.code.to_string(),
            has_main: program.main.is_some(),
            features: output.features,
            has_externs: has_externs(&program, Abi::Rust) || has_externs(&program, Abi::C),
            dependencies,
        }
    });
    translation
}

fn test_case(test: &Test) -> Option<TestCase> {
    match &test.plan {
        TestPlan::Run { function, fails_with } => {
            Some(TestCase { function: *function, fails_with: fails_with.clone() })
        }
        TestPlan::Skip(_) | TestPlan::Passed | TestPlan::Failed(_) => None,
    }
}

fn has_externs(program: &Program, abi: Abi) -> bool {
    let mut functions = program.functions.values();
    let mut types = program.adts.values().filter(|adt| !program[adt.module].builtin);
    functions.any(|function| matches!(&function.definition, Definition::Extern(found) if found.abi == abi))
        || abi == Abi::Rust && types.any(|adt| adt.native.is_some())
}

fn no_main(path: &Path) -> Diagnostic {
    Diagnostic::unplaced(codes::NO_MAIN, format!("`{}` has no `@main` to run", path.display()))
        .help("add `@main () -> void = …`, or write statements at the top of the file")
        .help("`ori2rs test` runs the file's tests, and `ori2rs emit` makes a library of it")
}
