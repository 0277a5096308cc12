//! The standard modules that reach the operating system.

pub mod env;
pub mod fs;
pub mod io;
