//! All that a caller can ask of a translation.

use crate::base::{Config, Platform};
use crate::emit::{Format, Host};
use crate::lower::{Optimizations, Stage};

/// What to make of a program, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub product: Product,
    pub config: Config,
    pub optimizations: Optimizations,
    /// A program's Rust will be a file named `main.rs`, whose panics must keep their places if it is reformatted.
    pub exported: bool,
    pub platform: Platform,
    /// A program that needs `Arc` is refused.
    pub rc: bool,
    /// What the crate around embedded code asks of it.
    pub host: Host,
}

/// What a translation is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Product {
    /// The diagnostics alone.
    Diagnostics,
    /// The `main.rs` of a program.
    Executable,
    /// A `main.rs`, or a `lib.rs` if there is no `@main`, with the tests.
    Project,
    /// A member of a batch, with the tests.
    Batch,
    /// Items for a module of a host's crate: a private module, and a `pub use` of each public item.
    Embedded(Format),
    /// No Rust, but the text of the core as it is at a stage.
    Core(Stage),
}

impl Options {
    /// A debug build with every optimisation. The tests are checked, unless the product has no place for them.
    pub fn new(product: Product) -> Self {
        let tests = !matches!(product, Product::Executable | Product::Embedded(_));
        Self {
            product,
            config: Config { tests, ..Config::default() },
            optimizations: Optimizations::default(),
            exported: false,
            platform: Platform::default(),
            rc: false,
            host: Host::default(),
        }
    }
}
