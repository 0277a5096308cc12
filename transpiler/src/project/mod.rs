//! Everything that touches the file system or starts a process: source files, build scripts, Cargo projects and the
//! build cache.

mod build_script;
pub(crate) mod codes;
mod disk;
mod embed;
mod error;
mod fault;
mod inputs;
#[cfg(feature = "cli")]
pub mod native;
mod script;
mod translator;

pub use build_script::Build;
pub use disk::{DiskLoader, source_files, write_if_changed};
pub use embed::{Embedding, embed};
pub use error::{Error, Message};
pub use fault::Fault;
pub use inputs::{Recorder, static_libraries};
pub use translator::{Translation, Translator, translate};
