//! Rhai: its operators, built-in functions and printing, as the `rhai` crate has them.
//!
//! A built-in takes its first argument by reference, and any others as a slice. It picks its overload by matching
//! on both, and fails with Rhai's `Function not found` if none fits.

mod access;
mod arrays;
mod bits;
mod calls;
mod collections;
mod errors;
pub mod int;
mod math;
mod operators;
mod ranges;
mod show;
mod strings;

pub use access::*;
pub use arrays::*;
pub use bits::*;
pub use calls::*;
pub use collections::*;
pub use errors::*;
pub use math::*;
pub use operators::*;
pub use ranges::*;
pub use show::*;
pub use strings::*;
