//! Questions about a program, as plain functions.

pub mod captures;
mod codes;
pub mod copies;
mod navigation;

pub use navigation::{definition_at, references, type_at};

pub use crate::types::{Definition, Occurrence, SourceIndex, Symbol};
