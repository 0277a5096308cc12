//! The runtime of a program that stays on one thread.

use std::cell::{RefCell as Lock, RefMut};
use std::rc::Rc as Counted;

#[path = "counted/mod.rs"]
mod counted;

pub use counted::*;

pub use crate::common::*;

/// What emitted code imports: this module as `ori`, and the methods of iterators and slices.
pub mod prelude {
    pub use crate::common::{Adapters as _, Indexing as _};
    pub use crate::rc as ori;
}

fn lock<T>(cell: &Lock<T>) -> RefMut<'_, T> {
    cell.borrow_mut()
}
