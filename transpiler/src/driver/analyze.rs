//! The front half of the pipeline: from source files to a checked program, or to diagnostics.

use std::path::{Path, PathBuf};

use super::expectations;
use crate::base::diagnostic::{Diagnostic, Sources, Span};
use crate::base::loader::Loader;
use crate::base::{Conditions, Config, Name, Platform, with_deep_stack};
use crate::ir::{Definition, FnId, Program, Role};
use crate::resolve::{self, Loaded};
use crate::syntax::Keep;
use crate::types::SourceIndex;
use crate::{rules, types};

/// All that is known about a program before any Rust exists.
#[derive(Debug)]
pub struct Analysis {
    /// The text that spans refer to.
    pub sources: Sources,
    /// Every file that was read, imported and embedded ones too.
    pub files_read: Vec<PathBuf>,
    /// Errors and warnings in source order, without those that a `#compile_fail` or `#skip` test accounts for.
    pub diagnostics: Vec<Diagnostic>,
    /// The checked program, unless there is an error.
    pub program: Option<Program>,
    /// The entry file's tests in source order. They are listed even if the file has errors.
    pub tests: Vec<Test>,
}

/// One test of the entry file.
#[derive(Clone, Debug)]
pub struct Test {
    /// The test's name, without the `@`.
    pub name: Name,
    /// Where that name stands.
    pub span: Span,
    /// What it takes to judge the test.
    pub plan: TestPlan,
}

/// How a test is judged.
#[derive(Clone, Debug)]
pub enum TestPlan {
    /// Run this function of the program. With `#fail`, it must panic with a message that contains the text.
    Run { function: FnId, fails_with: Option<Name> },
    /// `#skip`, with its reason.
    Skip(Name),
    /// Checking alone showed that the test passes: it is `#compile_fail`, and got the error it names.
    Passed,
    /// Checking alone showed that the test fails, for this reason.
    Failed(String),
}

/// Reads the file at `entry` and all that it imports, and checks them.
pub fn analyze(loader: &dyn Loader, entry: &Path, config: &Config) -> Analysis {
    analyze_under(loader, entry, &Conditions::new(config, Platform::default()))
}

pub(super) fn analyze_under(loader: &dyn Loader, entry: &Path, config: &Conditions) -> Analysis {
    let Findings { analysis, program, is_sound, .. } = with_deep_stack(|| run(loader, entry, config, Goal::Verdict));
    Analysis { program: is_sound.then_some(program), ..analysis }
}

/// What a program is checked for.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    Verdict,
    Index,
    /// The index of the body at this offset of this file.
    Body(&'a Path, u32),
}

pub(super) struct Findings {
    /// Without its program.
    pub(super) analysis: Analysis,
    pub(super) program: Program,
    pub(super) index: SourceIndex,
    /// The program can be emitted.
    is_sound: bool,
}

pub(super) fn run(loader: &dyn Loader, entry: &Path, config: &Conditions, goal: Goal<'_>) -> Findings {
    let indexes = !matches!(goal, Goal::Verdict);
    let (loaded, root) = resolve::load(loader, entry, config, if indexes { Keep::Everything } else { Keep::Meaning });
    let Loaded { modules, units, sources, mut files_read, syntax_errors, mut diagnostics, damaged } = loaded;
    let (program, scopes, declarations) = resolve::declare(modules, &units, root, &mut diagnostics);
    let focus = match goal {
        Goal::Body(path, offset) => {
            let found = units.iter().find(|(_, unit)| loader.identity(&unit.path) == loader.identity(path));
            // No declaration reaches that far, so a file that is no part of the program has nothing in focus.
            let nowhere = Span { start: u32::MAX, end: u32::MAX, ..Span::default() };
            Some(found.map_or(nowhere, |(module, _)| Span { file: program[module].file, start: offset, end: offset }))
        }
        Goal::Verdict | Goal::Index => None,
    };
    let (units, scopes, declarations) = (&units, &scopes, &declarations);
    let input = types::Input { sources: &sources, units, scopes, declarations, loader, config, indexes, focus };
    let types::Checked { mut program, diagnostics: type_errors, embedded, index, focused } =
        types::check(program, input);
    diagnostics.extend(type_errors);
    files_read.extend(embedded);
    if focus.is_none() {
        diagnostics.extend(types::foreign::check(&program, declarations));
        for test in
            program.functions.values_mut().filter(|function| !config.config.tests && function.role == Role::Test)
        {
            test.definition = Definition::Omitted;
        }
        diagnostics.extend(types::serde::check(&program));
        resolve::record_exports(&mut program, scopes);
        diagnostics.extend(rules::check(&mut program, config.config));
    }
    diagnostics.retain(|diagnostic| !lies_in(diagnostic, &damaged));
    diagnostics.splice(0..0, syntax_errors);
    diagnostics.sort_by_key(Diagnostic::span);
    diagnostics.dedup_by(|a, b| (a.code, a.span(), &a.message) == (b.code, b.span(), &b.message));

    let (tests, is_sound) = if focus.is_none() {
        expectations::judge(&mut program, input, &mut diagnostics)
    } else {
        diagnostics.retain(|diagnostic| lies_in(diagnostic, &focused));
        (Vec::new(), false)
    };
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.retain(Diagnostic::is_error);
        types::fold_repeats(&mut diagnostics);
    } else if is_sound {
        diagnostics.extend(resolve::unused::check(&program, &sources, units, scopes, declarations));
        diagnostics.sort_by_key(Diagnostic::span);
    }
    Findings { analysis: Analysis { sources, files_read, diagnostics, program: None, tests }, program, index, is_sound }
}

fn lies_in(diagnostic: &Diagnostic, regions: &[Span]) -> bool {
    diagnostic.span().is_some_and(|span| regions.iter().any(|region| region.contains(span)))
}
