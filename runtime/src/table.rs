//! The hash table behind maps and sets.
//!
//! Entries stand in a vector in insertion order, and a hash table holds their positions. A removed entry leaves a
//! gap, and the gaps are closed once they outnumber the entries, so removal keeps the order and is O(1) amortised.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::traits::{Hashable, mix};

/// An entry, or the gap that one left.
pub(crate) type Slot<K, V> = Option<(K, V)>;

#[derive(Clone)]
pub(crate) struct Table<K, V> {
    slots: Vec<Slot<K, V>>,
    positions: HashTable<u32>,
    /// The slots before this one are gaps. A worklist that takes its first entry does not pass them again.
    first: usize,
}

impl<K, V> Table<K, V> {
    pub(crate) fn new() -> Self {
        Self { slots: Vec::new(), positions: HashTable::new(), first: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.positions.len()
    }

    #[inline]
    pub(crate) fn slots(&self) -> &[Slot<K, V>] {
        &self.slots[self.first..]
    }
}

impl<K: Hashable, V> Table<K, V> {
    #[inline]
    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        self.slots[self.position(key)?].as_ref().map(|(_, value)| value)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let position = self.position(key)?;
        self.slots[position].as_mut().map(|(_, value)| value)
    }

    /// Replaces the key as well as the value, and keeps the entry's place.
    #[inline]
    pub(crate) fn insert(&mut self, key: K, value: V) {
        let position = self.claim(&key);
        self.slots[position] = Some((key, value));
    }

    #[inline]
    pub(crate) fn entry_or(&mut self, key: K, default: V) -> &mut V {
        let position = self.claim(&key);
        &mut self.slots[position].get_or_insert((key, default)).1
    }

    pub(crate) fn remove(&mut self, key: &K) -> Option<V> {
        let found = self.positions.find_entry(spread(key), |&at| holds(&self.slots, at, key)).ok()?;
        let (_, value) = self.slots[found.remove().0 as usize].take()?;
        self.first += self.slots().iter().take_while(|slot| slot.is_none()).count();
        if self.slots.len() > 2 * self.len() + 8 {
            self.close_gaps();
        }
        Some(value)
    }

    #[inline]
    fn position(&self, key: &K) -> Option<usize> {
        self.positions.find(spread(key), |&at| holds(&self.slots, at, key)).map(|&at| at as usize)
    }

    /// The position of the key's slot, which is a new and empty one if the key is new.
    #[inline]
    fn claim(&mut self, key: &K) -> usize {
        let slots = &mut self.slots;
        match self.positions.entry(spread(key), |&at| holds(slots, at, key), |&at| spread_at(slots, at)) {
            Entry::Occupied(found) => *found.get() as usize,
            Entry::Vacant(free) => {
                free.insert(slots.len().try_into().expect("a map holds fewer than 2^32 entries"));
                slots.push(None);
                slots.len() - 1
            }
        }
    }

    fn close_gaps(&mut self) {
        self.slots.retain(Option::is_some);
        self.first = 0;
        self.positions = HashTable::with_capacity(self.slots.len());
        for at in (0..).take(self.slots.len()) {
            self.positions.insert_unique(spread_at(&self.slots, at), at, |&at| spread_at(&self.slots, at));
        }
    }
}

#[inline]
fn holds<K: PartialEq, V>(slots: &[Slot<K, V>], at: u32, key: &K) -> bool {
    matches!(&slots[at as usize], Some((held, _)) if held == key)
}

/// An integer is its own hash, and the table needs all 64 bits to vary.
#[inline]
fn spread<K: Hashable>(key: &K) -> u64 {
    mix(0, key.hash()).cast_unsigned()
}

fn spread_at<K: Hashable, V>(slots: &[Slot<K, V>], at: u32) -> u64 {
    slots[at as usize].as_ref().map_or(0, |(key, _)| spread(key))
}
