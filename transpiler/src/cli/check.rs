//! `ori2rs check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use super::{Console, Stop, Translate};
use crate::base::diagnostic::{Code, Diagnostic, Sources};
use crate::base::loader::Loader;
use crate::driver::Product;
use crate::project::native::{EXTENSIONS, Input};
use crate::project::{DiskLoader, Fault, codes, source_files};

#[derive(Debug, clap::Args)]
pub(super) struct Check {
    /// Files, folders of them, or `-` for stdin
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Also show where a collection is copied in each round of a loop, and why
    #[arg(long)]
    copies: bool,
    #[command(flatten)]
    translate: Translate,
}

impl Check {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let inputs: Vec<_> = self.paths.iter().flat_map(|path| inputs(path, EXTENSIONS)).collect();
        if inputs.is_empty() {
            let message = format!("there is no source file in `{}`", self.paths[0].display());
            Err(Fault::from(Diagnostic::unplaced(codes::FILE_SYSTEM, message)))?;
        }
        let (mut sound, shown) = (true, Shown::default());
        for input in inputs {
            sound &= match input {
                Ok(input) => {
                    let options = self.translate.options(Product::Diagnostics);
                    let translation = if self.copies { input.copies(&options) } else { input.translate(&options) };
                    shown.show_new(console, &translation.diagnostics, &translation.sources);
                    !translation.diagnostics.iter().any(Diagnostic::is_error)
                }
                Err(fault) => {
                    console.fault(&fault);
                    false
                }
            };
        }
        if sound { Ok(()) } else { Err(Stop::ERRORS) }
    }
}

/// The diagnostics shown so far. Several inputs may import one file, whose errors are still shown once.
#[derive(Default)]
pub(super) struct Shown(Mutex<HashSet<(PathBuf, u32, Code, String)>>);

impl Shown {
    pub(super) fn show_new(&self, console: Console, diagnostics: &[Diagnostic], sources: &Sources) {
        let mut shown = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for diagnostic in diagnostics {
            let is_new = diagnostic.span().is_none_or(|span| {
                let path = DiskLoader::default().identity(&sources[span.file].path);
                shown.insert((path, span.start, diagnostic.code, diagnostic.message.clone()))
            });
            if is_new {
                console.diagnostics(std::slice::from_ref(diagnostic), sources);
            }
        }
    }
}

/// The file at `path`, or those in the folder there that have one of the `extensions`.
pub(super) fn inputs(path: &Path, extensions: &[&str]) -> Vec<Result<Input, Fault>> {
    match if path.is_dir() { source_files(path, extensions) } else { Ok(vec![path.to_owned()]) } {
        Ok(files) => files.iter().map(|file| Input::read(file)).collect(),
        Err(fault) => vec![Err(fault)],
    }
}
