//! The runtime of a program whose values cross threads.

use std::sync::Mutex as Lock;

use triomphe::Arc as Counted;

#[expect(clippy::duplicate_mod, reason = "one source serves both kinds of counting")]
#[path = "counted/mod.rs"]
mod counted;

pub use counted::*;

pub use crate::common::*;
use crate::program::lock;
#[cfg(feature = "tasks")]
pub use crate::tasks;

/// What emitted code imports: this module as `ori`, and the methods of iterators and slices.
pub mod prelude {
    pub use crate::arc as ori;
    pub use crate::common::{Adapters as _, Indexing as _};
}
