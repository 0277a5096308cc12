//! The counted pointer through which a recursive type holds itself.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

use super::Counted;
use crate::cell::{Cell, Link};
use crate::traits::forward_to_contents;

const FILLED: &str = "only the cell of a running `Shared::map` is empty";

/// A value on the heap that clones share. Dropping a long chain of them does not overflow the stack.
///
/// The [`Link::END`] of a type takes no cell, so the leaves of a tree cost nothing.
/// As with `Rc`, its functions are not methods, so that they hide none of the value's.
pub struct Shared<T: 'static>(Option<Counted<Cell<T>>>);

impl<T: Link> Shared<T> {
    /// Moves the value to the heap.
    #[inline(always)]
    pub fn new(value: T) -> Self {
        if value.is_end() {
            // It owns nothing, and this spares a call of the drop glue that would find that out.
            std::mem::forget(value);
            return Self(None);
        }
        // `default` allocates before the value is copied, and it is copied once. `new` would first copy it on the
        // stack, and stall there if its fields have only just been stored.
        let mut cell = Counted::<Cell<T>>::default();
        let empty = Counted::get_mut(&mut cell).expect("a new cell has one owner");
        std::mem::forget(empty.0.replace(value));
        Self(Some(cell))
    }
}

impl<T: Link + Clone> Shared<T> {
    /// The value, which is cloned only if it has another owner.
    #[inline]
    pub fn take(mut this: Self) -> T {
        match this.0.as_mut().and_then(Counted::get_mut) {
            Some(cell) => cell.0.take().expect(FILLED),
            None => T::clone(&this),
        }
    }

    /// Replaces the value with what `change` makes of it, in the same cell unless that has another owner.
    #[inline]
    pub fn map(mut this: Self, change: impl FnOnce(T) -> T) -> Self {
        let Some(cell) = this.0.as_mut().and_then(Counted::get_mut) else {
            return Self::new(change(Self::take(this)));
        };
        let changed = change(cell.0.take().expect(FILLED));
        // The cell is empty, and this spares a second look.
        std::mem::forget(cell.0.replace(changed));
        this
    }

    /// The value, to change it. It is cloned first if it has another owner.
    #[inline]
    pub fn make_mut(this: &mut Self) -> &mut T {
        if this.0.as_mut().and_then(Counted::get_mut).is_none() {
            Self::copy_cell(this);
        }
        this.0.as_mut().and_then(Counted::get_mut).and_then(|cell| cell.0.as_mut()).expect(FILLED)
    }

    #[inline(never)]
    fn copy_cell(this: &mut Self) {
        this.0 = Some(Counted::new(Cell(Some(T::clone(this)))));
    }
}

forward_to_contents!(pointer [T: Link] Shared<T>);

impl<T: Link> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_ref().map_or(T::END, |cell| cell.0.as_ref()).expect(FILLED)
    }
}

impl<T: Link> AsRef<T> for Shared<T> {
    #[inline]
    fn as_ref(&self) -> &T {
        self
    }
}

impl<T> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Link> From<T> for Shared<T> {
    #[inline]
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: Link + Default> Default for Shared<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Link + PartialEq> PartialEq for Shared<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Link + Eq> Eq for Shared<T> {}

impl<T: Link + PartialOrd> PartialOrd for Shared<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (**self).partial_cmp(other)
    }
}

impl<T: Link + Ord> Ord for Shared<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        (**self).cmp(other)
    }
}

impl<T: Link + Hash> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl<T: Link + fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
