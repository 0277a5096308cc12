//! Questions about a program, as plain functions.

pub mod captures;
