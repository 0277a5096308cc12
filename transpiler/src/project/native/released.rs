//! The first release's way to translate an [`Input`]. New callers give it [`Options`].

use super::{Input, Translation};
use crate::driver::{Analysis, Options, Product};
use crate::emit;
use crate::ide::captures::Closure;

/// Translates `input`. Nothing is generated if the goal is to check it.
pub fn translate(input: &Input, goal: Goal, settings: &Settings) -> Translation {
    input.translate(&settings.options(goal))
}

/// Checks an Ori file, and describes its closures unless it has an error.
pub fn closures(input: &Input, settings: &Settings) -> (Analysis, Option<Vec<Closure>>) {
    input.closures(&settings.options(Goal::Project))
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
    pub(super) fn options(&self, goal: Goal) -> Options {
        let mut options = Options::new(match goal {
            Goal::Check => Product::Diagnostics,
            Goal::Executable => Product::Executable,
            Goal::Project => Product::Project,
            Goal::Batch => Product::Batch,
        });
        (options.config.release, options.config.threads) = (self.release, self.arc);
        options.config.features.clone_from(&self.features);
        options.optimizations = emit::Lever::leave_out(self.without, !self.no_ownership);
        options
    }
}
