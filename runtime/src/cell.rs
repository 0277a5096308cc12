//! The cell behind `Shared`, which drops a chain of any length in bounded stack.
//!
//! Each thread counts how many cells it is in the middle of dropping. Beyond `DEFER_AT`, a cell puts its value aside.
//! The cell at the depth `DRAIN_AT` drops those in a loop. Shallow structures pay only for the count.

use std::any::Any;
use std::cell::{self, RefCell};

const DRAIN_AT: u32 = 64;
const DEFER_AT: u32 = 128;

thread_local! {
    static DEPTH: cell::Cell<u32> = const { cell::Cell::new(0) };
    static DEFERRED: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

/// A type that `Shared` can hold.
pub trait Link: Sized + 'static {
    /// The value that ends a chain, if the type has one: a variant without fields. It needs no cell.
    const END: Option<&'static Self> = None;

    /// Whether this is [`END`](Self::END).
    #[inline]
    fn is_end(&self) -> bool {
        false
    }
}

impl<T: 'static> Link for Option<T> {
    const END: Option<&'static Self> = Some(&None);

    #[inline]
    fn is_end(&self) -> bool {
        self.is_none()
    }
}

impl<T: 'static, E: 'static> Link for Result<T, E> {}

macro_rules! tuple_links {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: 'static $(, $rest: 'static)*> Link for ($first, $($rest),*) {}
        tuple_links!($($rest)*);
    };
}

tuple_links!(A B C D E F G H I J K L);

/// A value, unless it has been taken out so that the cell can be used again.
#[derive(Clone)]
pub(crate) struct Cell<T: 'static>(pub(crate) Option<T>);

impl<T> Default for Cell<T> {
    #[inline]
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Drop for Cell<T> {
    #[inline]
    fn drop(&mut self) {
        let level = Level::enter();
        if level.0 < DRAIN_AT {
            self.0 = None;
        } else {
            self.drop_deep(level.0);
        }
    }
}

impl<T> Cell<T> {
    #[cold]
    fn drop_deep(&mut self, depth: u32) {
        if depth >= DEFER_AT {
            // The queue is gone only while the thread ends, and then the value is dropped in place.
            let _ = DEFERRED.try_with(|deferred| deferred.borrow_mut().push(Box::new(self.0.take())));
        }
        self.0 = None;
        if depth == DRAIN_AT {
            while let Ok(Some(value)) = DEFERRED.try_with(|deferred| deferred.borrow_mut().pop()) {
                drop(value);
            }
        }
    }
}

/// Holds the depth at which a cell is dropped, and restores it even if a destructor panics.
struct Level(u32);

impl Level {
    #[inline]
    fn enter() -> Self {
        let depth = DEPTH.get();
        DEPTH.set(depth + 1);
        Self(depth)
    }
}

impl Drop for Level {
    #[inline]
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}
