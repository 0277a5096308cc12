//! The hash table behind maps and sets.
//!
//! Entries stand in a vector in insertion order, and a hash table holds their positions. A removed entry leaves a
//! gap, and the gaps are closed once they outnumber the entries, so removal keeps the order and is O(1) amortised.
//! A few entries need no hash table, since comparing each key is as quick.

use std::mem;

use std::borrow::Borrow;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::traits::{Hashable, mix};

/// An entry, or the gap that one left.
pub(crate) type Slot<K, V> = Option<(K, V)>;

#[derive(Clone)]
pub(crate) struct Table<K, V> {
    slots: Vec<Slot<K, V>>,
    /// It is empty while the slots are few, and then they have no gaps.
    places: HashTable<u32>,
    /// The slots before this one are gaps. A worklist that takes its first entry does not pass them again.
    first: usize,
}

impl<K, V> Table<K, V> {
    /// The most entries that go without a hash table. Keys that own memory take longer to compare.
    const FEW: usize = if mem::needs_drop::<K>() { 4 } else { 8 };

    pub(crate) fn new() -> Self {
        Self { slots: Vec::new(), places: HashTable::new(), first: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        if self.places.is_empty() { self.slots.len() } else { self.places.len() }
    }

    #[inline]
    pub(crate) fn slots(&self) -> &[Slot<K, V>] {
        &self.slots[self.first..]
    }

    /// The slots, to take their entries. The table is good for nothing else after that.
    #[inline]
    pub(crate) fn slots_mut(&mut self) -> &mut [Slot<K, V>] {
        &mut self.slots[self.first..]
    }

    /// The same keys, each with what `transform` gives for its value.
    pub(crate) fn map_values<U>(self, transform: impl Fn(V) -> U) -> Table<K, U> {
        let slots = self.slots.into_iter().map(|slot| slot.map(|(key, value)| (key, transform(value)))).collect();
        Table { slots, places: self.places, first: self.first }
    }
}

impl<K: Hashable, V> Table<K, V> {
    #[inline]
    pub(crate) fn get<Q: Hashable + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.slots[self.position(key)?].as_ref().map(|(_, value)| value)
    }

    #[inline]
    pub(crate) fn get_mut<Q: Hashable + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        let position = self.position(key)?;
        self.slots[position].as_mut().map(|(_, value)| value)
    }

    /// Replaces the key as well as the value, and keeps the entry's place.
    #[inline]
    pub(crate) fn insert(&mut self, key: K, value: V) {
        match self.claim(&key) {
            Some(position) => self.slots[position] = Some((key, value)),
            None => self.slots.push(Some((key, value))),
        }
    }

    /// If `make` panics, the table is fit only to be dropped.
    #[inline]
    pub(crate) fn get_or_insert_with(&mut self, key: &K, make: impl FnOnce() -> V) -> &mut V
    where
        K: Clone,
    {
        let slot = match self.claim(key) {
            Some(position) => &mut self.slots[position],
            None => self.slots.push_mut(Some((key.clone(), make()))),
        };
        &mut slot.as_mut().expect("a key's slot is no gap").1
    }

    pub(crate) fn remove<Q: Hashable + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        if self.places.is_empty() {
            return self.slots.remove(self.position(key)?).map(|(_, value)| value);
        }
        let found = self.places.find_entry(spread(key), |&at| is_of(&self.slots[at as usize], key)).ok()?;
        let (_, value) = self.slots[found.remove().0 as usize].take()?;
        self.first += self.slots().iter().take_while(|slot| slot.is_none()).count();
        if self.places.is_empty() || self.slots.len() > 2 * self.places.len() + 8 {
            self.close_gaps();
        }
        Some(value)
    }

    #[inline]
    fn position<Q: Hashable + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        if self.places.is_empty() {
            return self.slots.iter().position(|slot| is_of(slot, key));
        }
        self.places.find(spread(key), |&at| is_of(&self.slots[at as usize], key)).map(|&at| at as usize)
    }

    /// The position of the key's slot. If the key is new, the caller must push its slot.
    #[inline]
    fn claim(&mut self, key: &K) -> Option<usize> {
        if self.places.is_empty() {
            let position = self.position(key);
            if position.is_some() || self.slots.len() < Self::FEW {
                return position;
            }
            self.place_all();
        } else if self.places.len() == self.places.capacity() {
            self.place_all();
        }
        match self.places.entry(spread(key), |&at| is_of(&self.slots[at as usize], key), has_room) {
            Entry::Occupied(found) => Some(*found.get() as usize),
            Entry::Vacant(free) => {
                free.insert(self.slots.len().try_into().expect("a map holds fewer than 2^32 entries"));
                None
            }
        }
    }

    /// Makes a hash table with room to grow. Left to itself, the table would read the keys in no order.
    #[cold]
    fn place_all(&mut self) {
        let mut places = HashTable::with_capacity(2 * self.len());
        for (at, slot) in (0..).zip(&self.slots) {
            if let Some((key, _)) = slot {
                places.entry(spread(key), |_| false, has_room).insert(at);
            }
        }
        self.places = places;
    }

    fn close_gaps(&mut self) {
        let mut gaps = 0;
        let count_gaps = |slot: &Slot<K, V>| {
            gaps += u32::from(slot.is_none());
            gaps
        };
        let gaps: Vec<_> = self.slots.iter().map(count_gaps).collect();
        self.slots.retain(Option::is_some);
        self.first = 0;
        self.places.iter_mut().for_each(|at| *at -= gaps[*at as usize]);
        // Going through a table takes as long as it is large.
        if self.places.capacity() / 8 > self.places.len() {
            self.place_all();
        }
    }
}

/// What a hash table would call to grow.
fn has_room(_: &u32) -> u64 {
    unreachable!("the table is replaced before it is full")
}

#[inline]
fn is_of<K: Borrow<Q>, V, Q: PartialEq + ?Sized>(slot: &Slot<K, V>, key: &Q) -> bool {
    matches!(slot, Some((held, _)) if held.borrow() == key)
}

/// An integer is its own hash, and the table needs all 64 bits to vary.
#[inline]
fn spread<K: Hashable + ?Sized>(key: &K) -> u64 {
    mix(0, key.hash()).cast_unsigned()
}
