//! The rewrites of the core that can each be switched off.

mod accessors;
mod aliases;
mod deferring;
mod fields;
mod keys;
mod lending;
mod projection;
mod reserve;
mod subjects;
mod switches;
mod tables;
mod threading;
mod updates;
mod vacate;

pub(crate) use accessors::accessors;
pub(crate) use aliases::aliases;
pub(crate) use deferring::deferring;
pub(crate) use keys::keys;
pub(crate) use projection::projection;
pub(crate) use tables::tables;
pub(crate) use threading::threading;
pub(crate) use vacate::vacate;

pub(crate) use lending::lending;
pub(crate) use reserve::{has_few_rounds, reserve};
pub(crate) use subjects::subjects;
pub use switches::{Optimization, Optimizations};
pub(crate) use updates::updates;
