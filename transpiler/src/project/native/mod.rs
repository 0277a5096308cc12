//! From generated Rust to something that runs: a cached executable, a batch of programs, or a Cargo project.

mod batch;
mod cache;
mod cargo_project;
mod compile;
mod export;
mod externs;
mod libraries;
mod manifest;
mod released;
mod shortcut;
mod tether;
mod toolchain;
mod translate;

pub use batch::{Entry, Member, build_batches, parallel_map};
pub use cache::Cache;
pub use compile::{Builder, Executable, Profile, Progress};
pub use export::export;
pub use manifest::Dependencies;
pub use released::{Goal, Settings, closures, translate};
pub use shortcut::Shortcut;
pub use translate::{EXTENSIONS, Input, Rust, Translation};
