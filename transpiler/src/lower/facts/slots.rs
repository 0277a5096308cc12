//! Sets of places, as bits.
//!
//! Each path that a body mentions has a bit of its own, followed by the bits of the paths below it.

use std::collections::BTreeSet;
use std::ops::Range;

use foldhash::HashMap;

use super::places::Path;
use super::types::TypeFacts;
use crate::ir::{Body, LocalId};

pub(crate) struct Slots {
    ranges: HashMap<(LocalId, Vec<usize>), Range<usize>>,
}

impl Slots {
    /// Numbers the paths whose roots are `tracked`.
    pub fn new(types: &TypeFacts, body: &Body, tracked: impl Fn(LocalId) -> bool) -> Self {
        let mut paths: BTreeSet<(LocalId, Vec<usize>)> =
            body.locals.iter().filter(|(local, _)| tracked(*local)).map(|(local, _)| (local, Vec::new())).collect();
        types.for_each_place(body, body.value, &mut |_, path| {
            if tracked(path.root) {
                paths.extend((1..=path.fields.len()).map(|length| (path.root, path.fields[..length].to_vec())));
            }
        });
        let paths: Vec<_> = paths.into_iter().collect();
        let range = |(at, (root, fields)): (usize, &(LocalId, Vec<usize>))| {
            let count =
                paths[at..].iter().take_while(|(other, below)| other == root && below.starts_with(fields)).count();
            ((*root, fields.clone()), at..at + count)
        };
        Self { ranges: paths.iter().enumerate().map(range).collect() }
    }

    /// The bits of a path and of all below it. A path that is not tracked has none.
    pub fn of(&self, path: &Path) -> Range<usize> {
        self.ranges.get(&(path.root, path.fields.clone())).cloned().unwrap_or(0..0)
    }

    /// The own bits of the values that hold `path`.
    pub fn holders<'a>(&'a self, path: &'a Path) -> impl Iterator<Item = usize> + 'a {
        (0..path.fields.len())
            .filter_map(|length| Some(self.ranges.get(&(path.root, path.fields[..length].to_vec()))?.start))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bits(Vec<u64>);

impl Bits {
    pub fn set(&mut self, bits: impl IntoIterator<Item = usize>) {
        for bit in bits {
            self.0.resize(self.0.len().max(bit / 64 + 1), 0);
            self.0[bit / 64] |= 1 << (bit % 64);
        }
    }

    pub fn clear(&mut self, bits: Range<usize>) {
        for bit in bits {
            if let Some(word) = self.0.get_mut(bit / 64) {
                *word &= !(1 << (bit % 64));
            }
        }
    }

    pub fn any(&self, mut bits: Range<usize>) -> bool {
        bits.any(|bit| self.0.get(bit / 64).is_some_and(|word| word & (1 << (bit % 64)) != 0))
    }

    /// Adds all of `other`, and tells whether that was anything new.
    pub fn merge(&mut self, other: &Self) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let mut grew = false;
        for (word, added) in self.0.iter_mut().zip(&other.0) {
            grew |= *added & !*word != 0;
            *word |= *added;
        }
        grew
    }
}
