//! Translates Ori for a place inside a Rust crate.

use std::path::Path;

use crate::base::Config;
use crate::base::loader::Loader;
use crate::driver::{self, Analysis, Options, Product};
use crate::emit::{self, Format};

/// An analysis, and the Rust for it unless it found an error.
#[derive(Debug)]
pub struct Embedding {
    pub analysis: Analysis,
    pub code: Option<emit::Code>,
}

/// Translates the file at `entry` into a private module, followed by a `pub use` of each public item.
pub fn embed(loader: &dyn Loader, entry: &Path, config: &Config, format: Format) -> Embedding {
    let options = Options { config: config.clone(), ..Options::new(Product::Embedded(format)) };
    driver::translate(loader, entry, &options).into()
}

impl From<driver::Outcome> for Embedding {
    fn from(outcome: driver::Outcome) -> Self {
        Self { analysis: outcome.analysis, code: outcome.output.map(|output| output.code) }
    }
}
