//! rill 0.2.4: its operators, methods, closures and printing.
//!
//! Every number is a `Float`. rill has no null, so `Unit` is free to mean "not set": a variable before its capture,
//! `$` outside a pipe, an argument that was left out, or a field that `??` will replace.

mod access;
mod calls;
mod collections;
mod limit;
mod operators;
mod show;
mod strings;
mod variables;

pub use access::*;
pub use calls::*;
pub use collections::*;
pub use limit::*;
pub use operators::*;
pub use show::*;
pub use strings::*;
pub use variables::*;

use super::{Error, Result};

/// A failure. rill cannot catch one, so only its words matter.
#[cold]
fn fail<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::message(message))
}
