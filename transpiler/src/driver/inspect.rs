//! The front half of the pipeline for an editor, which needs what can be known of a program that has errors.

use crate::base::{Conditions, Platform};
use std::path::{Path, PathBuf};

use super::analyze::{Analysis, Findings, Goal, run};
use crate::base::diagnostic::{Diagnostic, FileId, Sources};
use crate::base::loader::{Loader, normalize};
use crate::base::{Config, with_deep_stack};
use crate::ir::Program;
use crate::types::SourceIndex;

/// A program as far as it could be checked, and what its source means.
#[derive(Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The text that spans refer to.
    pub sources: Sources,
    /// Every file that was read, imported and embedded ones too.
    pub files_read: Vec<PathBuf>,
    /// Errors and warnings in source order. A body with a syntax error gets no others.
    pub diagnostics: Vec<Diagnostic>,
    /// It has `Ty::Error` and `ExprKind::Error` where something is wrong, so it is for reading, and not for lowering.
    pub program: Program,
    pub index: SourceIndex,
}

/// As [`analyze`](super::analyze()), with a program and its source index whatever errors there are.
pub fn inspect(loader: &dyn Loader, entry: &Path, config: &Config) -> Inspection {
    Inspection::new(loader, entry, config, Goal::Index)
}

/// Checks the declarations, and of the bodies only the one at the byte `offset` of the file at `path`.
///
/// The diagnostics are the errors of syntax, names and types in that function. The rules that need every body, such as
/// those for tasks, are not applied. Another body is checked only if this one needs a type that is inferred from it.
pub fn inspect_body(loader: &dyn Loader, entry: &Path, config: &Config, path: &Path, offset: u32) -> Inspection {
    Inspection::new(loader, entry, config, Goal::Body(path, offset))
}

impl Inspection {
    fn new(loader: &dyn Loader, entry: &Path, config: &Config, goal: Goal<'_>) -> Self {
        let conditions = Conditions::new(config, Platform::default());
        let Findings { analysis, program, index, .. } = with_deep_stack(|| run(loader, entry, &conditions, goal));
        let Analysis { sources, files_read, diagnostics, .. } = analysis;
        Self { sources, files_read, diagnostics, program, index }
    }

    /// The file of the program that was read from `path`.
    pub fn file(&self, path: &Path) -> Option<FileId> {
        let mut files = self.program.modules.values().map(|module| module.file);
        files.find(|file| normalize(&self.sources[*file].path) == normalize(path))
    }
}
