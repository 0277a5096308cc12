//! The front half of the pipeline: from source files to a checked program, or to diagnostics.

use std::path::{Path, PathBuf};

use super::expectations;
use crate::base::diagnostic::{Diagnostic, Sources, Span};
use crate::base::loader::Loader;
use crate::base::{Config, Name, with_deep_stack};
use crate::ir::{Definition, FnId, Program, Role};
use crate::resolve::{self, Loaded};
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
    with_deep_stack(|| run(loader, entry, config))
}

fn run(loader: &dyn Loader, entry: &Path, config: &Config) -> Analysis {
    let Loaded { modules, units, root, sources, mut files_read, mut diagnostics } =
        resolve::load(loader, entry, config);
    let Some(root) = root else {
        return Analysis { sources, files_read, diagnostics, program: None, tests: Vec::new() };
    };
    let (program, scopes, declarations) = resolve::declare(modules, &units, root, &mut diagnostics);
    let input =
        types::Input { sources: &sources, units: &units, scopes: &scopes, declarations: &declarations, loader, config };
    let types::Checked { mut program, diagnostics: type_errors, embedded } = types::check(program, input);
    diagnostics.extend(type_errors);
    diagnostics.extend(types::foreign::check(&program, &declarations));
    files_read.extend(embedded);
    for test in program.functions.values_mut().filter(|function| !config.tests && function.role == Role::Test) {
        test.definition = Definition::Omitted;
    }
    diagnostics.extend(rules::check(&mut program, config));
    diagnostics.sort_by_key(Diagnostic::span);
    diagnostics.dedup_by(|a, b| (a.code, a.span(), &a.message) == (b.code, b.span(), &b.message));

    let (tests, is_sound) = expectations::judge(&mut program, input, &mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.retain(Diagnostic::is_error);
    }
    Analysis { sources, files_read, diagnostics, program: is_sound.then_some(program), tests }
}
