//! The rows of a list of lists, which a loop looks up once beforehand.

use std::cell::Cell;
use std::ops::{Deref, DerefMut, Index, IndexMut};

use crate::indexing::{Indexing, View, out_of_bounds, position};

/// One row of a table. Looking it up cannot fail, since the loop may never use it: a row that does not exist panics
/// when it is first used.
#[derive(Debug)]
pub struct Row<Slice> {
    items: Slice,
    /// The row's index, and the number of rows.
    origin: (i64, usize),
}

impl<Rows: 'static, Slice: Deref<Target = [Rows]>> View<Slice> {
    /// The row at `index`.
    #[inline]
    pub fn row<T>(&self, index: i64) -> Row<&[T]>
    where
        Rows: AsRef<[T]>,
    {
        Row::of(self, index)
    }
}

impl<Rows: 'static, Slice: DerefMut<Target = [Rows]>> View<Slice> {
    /// The rows at `indexes`, which must rise, to change their items.
    #[inline]
    pub fn rows_mut<T, const N: usize>(&mut self, indexes: [i64; N]) -> [Row<&mut [T]>; N]
    where
        Rows: AsMut<[T]>,
    {
        Row::several(self, indexes)
    }

    /// The rows at `indexes`, of which some may be the same, to change their items.
    #[inline]
    pub fn rows_of_cells<T, const N: usize>(&mut self, indexes: [i64; N]) -> [Row<&[Cell<T>]>; N]
    where
        Rows: AsMut<[T]>,
    {
        Row::of_cells(self, indexes)
    }
}

impl<'a, T> Row<&'a [T]> {
    #[inline]
    pub(crate) fn of(rows: &'a [impl AsRef<[T]>], index: i64) -> Self {
        Self { items: rows.try_at(index).map_or(&[], AsRef::as_ref), origin: (index, rows.len()) }
    }
}

impl<'a, T> Row<&'a mut [T]> {
    #[inline]
    pub(crate) fn several<const N: usize>(rows: &'a mut [impl AsMut<[T]>], indexes: [i64; N]) -> [Self; N] {
        let count = rows.len();
        let mut rest = rows.iter_mut();
        indexes.map(|index| {
            let skipped = position(index).checked_sub(count - rest.len()).filter(|_| index >= 0);
            let row = skipped.and_then(|skipped| rest.nth(skipped));
            Self { items: row.map_or(&mut [], AsMut::as_mut), origin: (index, count) }
        })
    }
}

impl<'a, T> Row<&'a [Cell<T>]> {
    #[inline]
    pub(crate) fn of_cells<const N: usize>(rows: &'a mut [impl AsMut<[T]>], indexes: [i64; N]) -> [Self; N] {
        let (count, mut rising) = (rows.len(), indexes);
        rising.sort_unstable();
        let cells = Row::several(rows, rising).map(|row| Cell::from_mut(row.items).as_slice_of_cells());
        // Of two equal indexes, the first has the row.
        indexes
            .map(|index| Self { items: cells[rising.partition_point(|other| *other < index)], origin: (index, count) })
    }
}

impl<T, Slice: Deref<Target = [T]>> Row<Slice> {
    /// The number of items.
    #[inline]
    #[track_caller]
    pub fn length(&self) -> i64 {
        check_exists(self.origin);
        self.items.length()
    }

    /// Whether there are no items.
    #[inline]
    #[track_caller]
    pub fn is_empty(&self) -> bool {
        self.length() == 0
    }
}

impl<T, Slice: Deref<Target = [T]>> Index<i64> for Row<Slice> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, index: i64) -> &T {
        match self.items.get(position(index)) {
            Some(item) => item,
            None => missed(self.origin, index, self.items.len()),
        }
    }
}

impl<T, Slice: DerefMut<Target = [T]>> IndexMut<i64> for Row<Slice> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, index: i64) -> &mut T {
        let len = self.items.len();
        match self.items.get_mut(position(index)) {
            Some(item) => item,
            None => missed(self.origin, index, len),
        }
    }
}

#[inline]
#[track_caller]
fn check_exists((index, count): (i64, usize)) {
    if position(index) >= count {
        out_of_bounds(index, count);
    }
}

#[cold]
#[inline(never)]
#[track_caller]
fn missed(origin: (i64, usize), index: i64, len: usize) -> ! {
    check_exists(origin);
    out_of_bounds(index, len)
}
