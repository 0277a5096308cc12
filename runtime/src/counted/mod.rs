//! The values that hold a reference count. `rc` and `arc` each compile this module, with their own `Counted` pointer
//! and their own `Lock`.

mod adapt;
#[doc(hidden)]
pub mod capture;
mod error;
mod file;
mod fixed_list;
mod list;
mod map;
#[cfg(feature = "serde")]
mod serialize;
mod set;
mod shared;
mod state;
mod system;
mod text;

pub use error::{Error, History, PanicInfo, TraceEntry, Traceable, context, traced};
pub use file::FileDescriptor;
pub use fixed_list::FixedList;
pub use list::{Growing, IntoIter, List};
pub use map::{Entries, Map};
pub use set::Set;
pub use shared::Shared;

pub use crate::cell::Link;
pub use state::{HandlerState, Memo, cache, cache_ok};
pub use system::env::args;
pub use system::{env, fs, io};
pub use text::{from_utf8, lines, lines_of, pieces_of, split, words, words_of};

use super::{Counted, Lock, lock};
