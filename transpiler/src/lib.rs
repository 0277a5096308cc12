//! Translates the Ori language to Rust source.
//!
//! The modules are declared in the order of their layers: each may use only those before it.

pub mod base;

pub mod syntax;

pub mod ir;

pub mod library;

mod resolve;

mod types;

pub mod rules;

pub mod lower;

pub mod emit;

#[cfg(feature = "dynamic")]
pub mod dynamic;

pub mod driver;

pub mod ide;

pub mod project;

#[cfg(feature = "cli")]
pub mod cli;

pub use base::{Name, diagnostic, limits, loader};
pub use ide::captures;
pub use library as prelude;
pub use project::{Build, Error, Message, Translation, Translator, translate};

/// The front half of the [`driver`], under the names of the first release.
pub mod analysis {
    pub use crate::base::Config as Options;
    pub use crate::driver::{Analysis, Test, TestPlan, analyze};
}
