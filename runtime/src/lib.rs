//! Values, built-in functions and tasks for the Rust that ori2rs generates.
//!
//! Everything is reached through [`rc`] or [`arc`]. The two have the same items, and differ in how they count
//! references.

#![warn(missing_docs)]

pub mod arc;
#[cfg(feature = "dynamic")]
pub mod dynamic;
pub mod rc;
#[cfg(feature = "sources")]
#[doc(hidden)]
pub mod sources;
#[cfg(feature = "tasks")]
pub mod tasks;

mod adapt;
mod assert;
mod cancellation;
mod cell;
#[doc(hidden)]
pub mod character;
mod common;
mod cut;
#[doc(hidden)]
pub mod float;
mod foreign;
mod format;
mod indexing;
mod int;
mod iter;
mod program;
mod range;
mod resource;
mod rows;
#[cfg(feature = "serde")]
mod serialize;
mod sort;
mod store;
mod table;
mod text;
#[doc(hidden)]
pub mod time;
mod traits;
mod turn;
mod units;

#[doc(hidden)]
pub use assert::{Comparison, Shown, ShowsNothing, ShowsValue, unwrap_showing};
#[doc(hidden)]
pub use format::template::{Piece, Template};
use range::Range;
/// What `#derive(Serialize)` reaches serde through, so that a crate need not name it.
#[cfg(feature = "serde")]
#[doc(hidden)]
pub use serde;
use text::Str;
use units::Duration;

/// Takes in what `ori2rs::Build` made of an Ori file: `include_built!("geometry")` for `geometry.ori`.
#[macro_export]
macro_rules! include_built {
    ($name:literal) => {
        include!(concat!(env!("OUT_DIR"), "/", $name, ".rs"));
    };
}

/// The type without values.
pub type Never = std::convert::Infallible;

#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
