//! The rewrites of the core that can each be switched off.

mod keys;
mod lending;
mod reserve;
mod subjects;
mod switches;
mod updates;

pub(crate) use keys::keys;
pub(crate) use lending::lending;
pub(crate) use reserve::{has_few_rounds, reserve};
pub(crate) use subjects::subjects;
pub use switches::{Optimization, Optimizations};
pub(crate) use updates::updates;
