//! Translates Ori for a place inside a Rust crate. The macros, build scripts and the string API all come through here.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use crate::Name;
use crate::analysis::{self, Analysis};
use crate::emit::{self, Format, Target};
use crate::loader::Loader;

/// An analysis, and the Rust for it unless it found an error.
#[derive(Debug)]
pub struct Embedding {
    pub analysis: Analysis,
    pub code: Option<emit::Code>,
}

/// Translates the file at `entry` into a private module, followed by a `pub use` of each public item.
pub fn embed(loader: &dyn Loader, entry: &Path, options: &analysis::Options, format: Format) -> Embedding {
    let analysis = analysis::analyze(loader, entry, options);
    let code = analysis.program.as_ref().map(|program| {
        let module = module_name(entry, &analysis.sources[program[program.root].file].text);
        let options = emit::Options { format, ..emit::Options::new(Target::Embedded { module }) };
        emit::generate(program, &analysis.sources, &options).code
    });
    Embedding { analysis, code }
}

/// A name that differs between the translations that share a Rust module, and is the same in every build.
pub(super) fn module_name(entry: &Path, text: &str) -> Name {
    let mut hasher = DefaultHasher::new();
    (entry, text).hash(&mut hasher);
    ecow::eco_format!("ori_{:08x}", hasher.finish() as u32)
}
