//! Translates the Ori language to Rust source.

pub mod analysis;
pub mod captures;
#[cfg(feature = "cli")]
pub mod cli;
pub mod diagnostic;
#[cfg(feature = "dynamic")]
pub mod dynamic;
pub mod emit;
mod foreign;
pub mod ir;
pub mod limits;
pub mod loader;
mod ownership;
pub mod prelude;
pub mod project;
mod resolve;
pub mod rules;
pub mod syntax;
mod types;

/// An identifier, or other short text of a program. Cloning one is cheap.
pub type Name = ecow::EcoString;

pub use project::{Build, Error, Message, Translation, Translator, translate};
