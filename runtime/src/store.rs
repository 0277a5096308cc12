//! Where a list keeps its items.
//!
//! A few items stand beside the count of owners, so a short list is one allocation and its items are one pointer away.
//! More are in a `Vec`, which grows in place and which loops and Rust code can take as it is.

use std::hint::select_unpredictable;

use arrayvec::ArrayVec;

use crate::resource::drops_can_show;

/// As many as a `Vec` first makes room for, so that pushing allocates as often as it does on one.
pub(crate) const FEW: usize = 4;

/// One of the two is empty. As two variants, they would cost each look at the items a branch.
pub(crate) struct Store<T> {
    pub(crate) few: ArrayVec<T, FEW>,
    pub(crate) many: Vec<T>,
}

/// Calls a method on whichever of the two has the items.
macro_rules! either {
    ($store:expr, $($call:tt)*) => {{
        let store = &mut *$store;
        if store.few.is_empty() { store.many.$($call)* } else { store.few.$($call)* }
    }};
}

pub(crate) use either;

impl<T> Store<T> {
    #[inline]
    pub(crate) fn items(&self) -> &[T] {
        select_unpredictable(self.few.is_empty(), self.many.as_slice(), self.few.as_slice())
    }

    #[inline]
    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        select_unpredictable(self.few.is_empty(), self.many.as_mut_slice(), self.few.as_mut_slice())
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) -> &mut T {
        if self.many.len() == self.many.capacity() {
            if self.fits(1) {
                self.few.push(item);
                return self.few.last_mut().expect("an item has just been added");
            }
            self.grow();
        }
        self.many.push_mut(item)
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        self.vec(FEW).reserve(1);
    }

    /// Whether there is room among the few for `count` more. Items without a size always go into the `Vec`.
    #[inline]
    pub(crate) fn fits(&self, count: usize) -> bool {
        self.many.capacity() == 0 && count <= self.few.remaining_capacity()
    }

    /// The items as a `Vec`. If they have to move, it has room for `spare` more.
    #[inline]
    pub(crate) fn vec(&mut self, spare: usize) -> &mut Vec<T> {
        if !self.few.is_empty() {
            self.spill(spare);
        }
        &mut self.many
    }

    #[cold]
    #[inline(never)]
    fn spill(&mut self, spare: usize) {
        self.many.reserve_exact(self.few.len().saturating_add(spare));
        self.many.extend(self.few.drain(..));
    }
}

impl<T: Clone> Store<T> {
    /// Adds `more` at the end, and makes room for `spare` items after them.
    #[inline]
    pub(crate) fn extend_from_slice(&mut self, more: &[T], spare: usize) {
        let count = more.len().saturating_add(spare);
        if self.fits(count) {
            self.few.extend(more.iter().cloned());
        } else {
            self.vec(count.max(FEW)).reserve(count);
            self.many.extend_from_slice(more);
        }
    }
}

impl<T> Default for Store<T> {
    #[inline]
    fn default() -> Self {
        Self { few: ArrayVec::new(), many: Vec::new() }
    }
}

/// Ori drops the items of a list from the back to the front.
impl<T> Drop for Store<T> {
    #[inline]
    fn drop(&mut self) {
        if drops_can_show::<T>() {
            self.items_mut().reverse();
        }
    }
}
