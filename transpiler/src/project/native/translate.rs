//! Translates one file for the command line, in whichever language its extension names.

use std::io;
use std::path::{Path, PathBuf};

use super::Dependencies;
use super::shortcut::Witness;
use crate::base::diagnostic::{Diagnostic, Sources};
use crate::base::loader::Loader;
use crate::driver::{self, Analysis, Options, Product, Test};
use crate::dynamic::{Language, Script};
use crate::emit::Target;
use crate::ide::captures::{self, Closure};
use crate::ir::{Abi, Definition, Program};
use crate::project::{DiskLoader, Fault, static_libraries};

/// The extensions of the languages. A file with any other is read as Ori.
pub const EXTENSIONS: &[&str] = &["ori", "rhai", "rill", "lox"];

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

    /// Makes what the options ask for, in whichever language the file is.
    pub fn translate(&self, options: &Options) -> Translation {
        match self.script() {
            Some(script) => translate_script(script, options.product),
            None => translate_ori(self, options),
        }
    }

    /// Checks an Ori file, and describes its closures unless it has an error.
    pub fn closures(&self, options: &Options) -> (Analysis, Option<Vec<Closure>>) {
        captures::of_file(&self.loader, &self.path, options)
    }

    /// Checks the file, and in Ori also warns of each collection that is copied in every round of a loop.
    pub fn copies(&self, options: &Options) -> Translation {
        if self.script().is_some() {
            return self.translate(options);
        }
        let Analysis { sources, diagnostics, tests, .. } =
            crate::ide::copies::of_file(&self.loader, &self.path, options);
        Translation { sources, diagnostics, tests, rust: None }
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

/// The outcome of [`Input::translate`].
#[derive(Debug)]
pub struct Translation {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// The tests in source order. Those that run are numbered in that order too.
    pub tests: Vec<Test>,
    /// Present unless there is an error, or only diagnostics were asked for.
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

fn translate_script(script: Script<'_>, product: Product) -> Translation {
    let mut sources = Sources::default();
    let text = match product {
        Product::Diagnostics => script.check(&mut sources).map(|()| None),
        Product::Core(_) => {
            Err(vec![Diagnostic::unplaced(crate::types::codes::UNSUPPORTED, "only an Ori program has stages to show")])
        }
        Product::Batch => script.translate(&mut sources, &Target::Batch).map(Some),
        _ => script.translate(&mut sources, &Target::Binary).map(Some),
    };
    let (text, diagnostics) = text.map_or_else(|errors| (None, errors), |text| (text, Vec::new()));
    let rust = text.map(|text| Rust { text, has_main: true, features: vec!["dynamic"], ..Rust::default() });
    Translation { sources, diagnostics, tests: Vec::new(), rust }
}

fn translate_ori(input: &Input, options: &Options) -> Translation {
    let driver::Outcome { analysis, output, .. } = driver::translate(&input.loader, &input.path, options);
    let Analysis { mut sources, mut diagnostics, tests, program, .. } = analysis;
    let rust = program.and_then(|program| {
        let dependencies = match has_externs(&program, Abi::Rust) {
            true => Dependencies::beside(input, &mut sources, &mut diagnostics)?,
            false => Dependencies::default(),
        };
        output.map(|output| Rust {
            text: output.code.to_string(),
            has_main: program.main.is_some(),
            features: output.features,
            has_externs: has_externs(&program, Abi::Rust) || has_externs(&program, Abi::C),
            dependencies: dependencies.with_archives(&static_libraries(&program)),
        })
    });
    Translation { sources, diagnostics, tests, rust }
}

fn has_externs(program: &Program, abi: Abi) -> bool {
    let mut functions = program.functions.values();
    let mut types = program.adts.values().filter(|adt| !program[adt.module].builtin);
    functions.any(|function| matches!(&function.definition, Definition::Extern(found) if found.abi == abi))
        || abi == Abi::Rust && types.any(|adt| adt.native.is_some())
}
