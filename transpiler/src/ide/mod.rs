//! Questions about a program, as plain functions.

pub mod captures;
mod navigation;

pub use navigation::{definition_at, references, type_at};

pub use crate::types::{Definition, Occurrence, SourceIndex, Symbol};
