//! Support for the Rust that ori2rs generates from Lox, Rhai and rill.
//!
//! The three languages share one [`Value`], one [`Function`] and one [`Error`]. What an operator or a method means
//! is each language's own business, and lives in [`lox`], [`rhai`] and [`rill`].

mod error;
mod function;
pub mod lox;
pub mod rhai;
pub mod rill;
mod script;
mod shared;
mod value;

pub use error::{At, Error, Result};
pub use function::{Function, Parameter, This};
pub use script::{check_stack, run, run_embedded};
pub use shared::Shared;
pub use value::{Sequence, Value};

/// What generated code imports.
pub mod prelude {
    pub use super::Parameter::{Optional, Required};
    pub use super::{At as _, Result, Shared, This, Value, check_stack, lox, rhai, rill, run, run_embedded};
}
