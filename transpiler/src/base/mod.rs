//! What every stage uses: names, spans, sources, diagnostics and limits.

pub(crate) mod codes;
mod conditions;
mod config;
pub mod diagnostic;
pub mod limits;
pub mod loader;

pub(crate) use conditions::Conditions;
pub use conditions::{Condition, Platform};
pub use config::Config;

/// An identifier, or other short text of a program. Cloning one is cheap.
pub type Name = ecow::EcoString;

/// Runs a stage on a stack that holds the deepest trees that the limits allow. Only what is used takes memory.
pub(crate) fn with_deep_stack<T>(stage: impl FnOnce() -> T) -> T {
    const SIZE: usize = 1 << 30;
    stacker::maybe_grow(SIZE / 2, SIZE, stage)
}
