//! The parts of a list. One that has a single owner shrinks in place, and a large part of another shares its buffer.

use std::ops::Range;

use super::List;
use crate::cut::{Cut, SMALL, is_large_part};
use crate::indexing::clamped;
use crate::resource::drops_can_show;
use crate::store::{Store, either};

/// Cloning an item costs far more than copying a byte, so lists share sooner than strings do.
const THRIFT: usize = 16;

impl<T: Clone> List<T> {
    /// The items from `start` up to `end`. Both are clamped to the list.
    #[inline]
    pub fn slice(self, start: i64, end: i64) -> Self {
        let len = self.len();
        self.without_ends(clamped(start, len), len - clamped(end, len))
    }

    /// The list without `front` items at its front and `back` items at its back, as the rest of a pattern binds it.
    #[inline]
    pub fn inner(&self, front: usize, back: usize) -> Self {
        self.clone().without_ends(front, back)
    }

    /// The same as [`inner`](Self::inner), in place if the list has one owner.
    #[inline]
    pub fn without_ends(mut self, front: usize, back: usize) -> Self {
        // A stack keeps its buffer, even while it is empty.
        if (front, back) == (0, 1)
            && let Some(items) = self.unique_and_whole()
        {
            drop(either!(items, pop()));
            return self;
        }
        self.part(front, back)
    }

    /// Removes the last item, if there is one.
    #[inline]
    pub fn discard_last(&mut self) {
        match self.unique_and_whole() {
            Some(items) => drop(either!(items, pop())),
            None => self.shorten(),
        }
    }

    #[cold]
    fn shorten(&mut self) {
        *self = std::mem::take(self).part(0, 1);
    }

    fn part(mut self, front: usize, back: usize) -> Self {
        let whole = self.store.as_ref().map_or(0, |store| store.items().len());
        let own = self.cut.range(whole);
        let start = own.start + front.min(own.len());
        let kept = start..own.end.saturating_sub(back).max(start);
        let cut = match self.unique() {
            Some(store) => Some(shrink(store, kept.clone())),
            None => Cut::leaving(kept.clone(), whole).filter(|&cut| shares::<T>(cut, whole)),
        };
        match cut {
            Some(cut) => Self { cut, ..self },
            None => self.as_slice()[start - own.start..][..kept.len()].into(),
        }
    }
}

/// Drops the items after `kept`, and gives the cut that leaves out those before it.
fn shrink<T>(store: &mut Store<T>, kept: Range<usize>) -> Cut {
    let whole = store.items().len();
    either!(store, truncate(kept.end));
    // Moving the items once they are the lesser half keeps a queue's memory and time linear.
    let cut = Cut::leaving(kept.clone(), kept.end).filter(|_| kept.start <= kept.len());
    if cut.is_none() {
        either!(store, drain(..kept.start).for_each(drop));
    }
    if whole > SMALL && kept.len() < whole / 4 {
        store.vec(0).shrink_to_fit();
    }
    cut.unwrap_or(Cut::NONE)
}

/// Whether a part shares a buffer that has another owner.
///
/// While it does, a change to the other owner copies all of that. This risk is worth taking for the rest of a short
/// list, which a recursion takes at each step, but not for a few items from its middle.
fn shares<T>(cut: Cut, whole: usize) -> bool {
    let kept = cut.range(whole).len();
    let is_large = is_large_part(kept, whole, THRIFT);
    kept > 0 && if cut.back() == 0 { is_large || whole <= SMALL } else { is_large && !drops_can_show::<T>() }
}
