//! Ori's `{K: V}`.

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

use super::{Counted, List};
use crate::Str;
use crate::format::{Debug, Printable, padded_format, write_sequence};
use crate::indexing::length;
use crate::iter::{collectable, iterable};
use crate::resource::drops_can_show;
use crate::table::{Slot, Table};
use crate::traits::{Hashable, Index, IndexSet, hash_in_order, measured};

/// A map that keeps insertion order. Cloning one is O(1), and changing one copies it only if it has another owner.
pub struct Map<K, V>(Option<Counted<Table<K, V>>>);

impl<K, V> Map<K, V> {
    /// The empty map, which allocates nothing.
    #[inline]
    pub const fn new() -> Self {
        Self(None)
    }

    /// The number of entries.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |table| table.len())
    }

    /// The number of entries, as an `int`.
    #[inline]
    pub fn length(&self) -> i64 {
        length(self.len())
    }

    /// Whether there are no entries.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The entries.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> + Clone {
        // Going by a count tells `collect` how much room to make.
        let mut entries = self.slots().iter().flatten();
        (0..self.len()).map(move |_| entries.next().map(|(key, value)| (key, value)).expect("the entries are counted"))
    }

    /// The keys.
    pub fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// The values.
    pub fn values(&self) -> impl Iterator<Item = &V> + Clone {
        self.iter().map(|(_, value)| value)
    }

    #[inline]
    fn slots(&self) -> &[Slot<K, V>] {
        self.0.as_ref().map_or(&[], |table| table.slots())
    }

    fn write_with(&self, out: &mut Str, write_key: fn(&K, &mut Str), write_value: fn(&V, &mut Str)) {
        write_sequence(out, ["{", "}"], self.iter(), |(key, value), out| {
            write_key(key, out);
            out.push_str(": ");
            write_value(value, out);
        });
    }
}

impl<K: Hashable, V> Map<K, V> {
    /// The value of `key`.
    #[inline]
    pub fn get<Q: Hashable + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.0.as_ref()?.get(key)
    }

    /// Whether `key` has a value.
    #[inline]
    pub fn contains_key<Q: Hashable + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.get(key).is_some()
    }
}

impl<K: Hashable + Clone, V: Clone> Map<K, V> {
    /// The value of `key`, to change it.
    #[inline]
    pub fn get_mut<Q: Hashable + ?Sized>(&mut self, key: &Q) -> Option<&mut V>
    where
        K: Borrow<Q>,
    {
        self.table_with(key)?.get_mut(key)
    }

    /// The value of `key`, to change it. A key that has none is given `default` first.
    #[inline]
    pub fn entry_or(&mut self, key: K, default: V) -> &mut V {
        self.get_or_insert(&key, default)
    }

    /// As [`Map::entry_or`], with a key that is cloned only if it is new.
    #[inline]
    pub fn get_or_insert(&mut self, key: &K, default: V) -> &mut V {
        self.table_mut().get_or_insert_with(key, || default)
    }

    /// The same, with a default that is made only if it is needed. After a panic of `make`, the map can only be dropped.
    #[inline]
    pub fn get_or_insert_with(&mut self, key: &K, make: impl FnOnce() -> V) -> &mut V {
        self.table_mut().get_or_insert_with(key, make)
    }

    /// Lets go of the value of `key`, if it has one, so that a copy of it is the only owner of its contents.
    #[inline]
    pub fn vacate(&mut self, key: &K, placeholder: V) {
        if let Some(value) = self.get_mut(key) {
            *value = placeholder;
        }
    }

    /// Gives `key` the value. A key that had one keeps its place.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        self.table_mut().insert(key, value);
    }

    /// Removes `key`, and gives the value that it had.
    pub fn remove<Q: Hashable + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.table_with(key)?.remove(key)
    }

    /// Inserts the entries of `other`.
    pub fn append(&mut self, other: &Self) {
        if self.is_empty() { self.clone_from(other) } else { self.extend(other.clone()) }
    }

    /// The map in which `key` has the value.
    #[inline]
    pub fn inserted(mut self, key: K, value: V) -> Self {
        self.insert(key, value);
        self
    }

    /// The map without `key`.
    pub fn removed(mut self, key: &K) -> Self {
        self.remove(key);
        self
    }

    /// The map with the entries of `other` inserted.
    pub fn merged(mut self, other: &Self) -> Self {
        self.append(other);
        self
    }

    /// The same keys, each with what `transform` gives for its value.
    pub fn map_values<U: Clone>(self, transform: impl Fn(V) -> U) -> Map<K, U> {
        Map(self.0.map(|table| Counted::new(Counted::unwrap_or_clone(table).map_values(transform))))
    }

    /// The entries that pass `test`.
    pub fn filtered(self, test: impl Fn(K, V) -> bool) -> Self {
        self.into_iter().filter(|(key, value)| test(key.clone(), value.clone())).collect()
    }

    /// The table, to change the entry of `key`. One that has another owner is not copied for a key that it lacks.
    #[inline]
    fn table_with<Q: Hashable + ?Sized>(&mut self, key: &Q) -> Option<&mut Table<K, V>>
    where
        K: Borrow<Q>,
    {
        (self.is_unique() || self.contains_key(key)).then(|| self.table_mut())
    }

    /// Whether the map has a table, and no other owner has that.
    #[inline]
    pub(super) fn is_unique(&mut self) -> bool {
        self.0.as_mut().and_then(Counted::get_mut).is_some()
    }

    #[inline]
    fn table_mut(&mut self) -> &mut Table<K, V> {
        Counted::make_mut(self.0.get_or_insert_with(|| Counted::new(Table::new())))
    }
}

impl<T: Clone> List<T> {
    /// The items, under the key that each has.
    pub fn grouped_by<K: Hashable + Clone>(self, key: impl Fn(T) -> K) -> Map<K, Self> {
        let mut groups = Map::new();
        self.into_iter().for_each(|item| groups.entry_or(key(item.clone()), Self::new()).push(item));
        groups
    }
}

/// A map's entries, which are moved while the map has one owner, and otherwise cloned.
#[derive(Clone)]
pub struct Entries<K, V> {
    map: Map<K, V>,
    next_slot: usize,
    remaining: usize,
}

impl<K: Clone, V: Clone> Iterator for Entries<K, V> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.remaining = self.remaining.checked_sub(1)?;
        let gaps = self.map.slots()[self.next_slot..].iter().position(Slot::is_some)?;
        let at = self.next_slot + gaps;
        self.next_slot = at + 1;
        match self.map.0.as_mut().and_then(Counted::get_mut) {
            Some(table) if !drops_can_show::<(K, V)>() => table.slots_mut()[at].take(),
            _ => self.map.slots()[at].clone(),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for Entries<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.map.slots()[self.next_slot..].iter().flatten()).finish()
    }
}

impl<K: Clone, V: Clone> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = Entries<K, V>;

    fn into_iter(self) -> Entries<K, V> {
        Entries { next_slot: 0, remaining: self.len(), map: self }
    }
}

padded_format!([K: Printable, V: Printable] Map<K, V>);
measured!([K, V] Map<K, V>);
iterable!([K: Clone + 'static, V: Clone + 'static] Map<K, V>, (K, V): |map| map.into_iter(););
collectable!([K: Hashable + Clone, V: Clone] Map<K, V>, (K, V););

impl<'a, K, V> IntoIterator for &'a Map<K, V> {
    type Item = (&'a K, &'a V);
    type IntoIter = std::iter::FilterMap<std::slice::Iter<'a, Slot<K, V>>, fn(&'a Slot<K, V>) -> Option<Self::Item>>;

    fn into_iter(self) -> Self::IntoIter {
        self.slots().iter().filter_map(|slot| slot.as_ref().map(|(key, value)| (key, value)))
    }
}

/// It panics if the key has no value.
impl<K: Hashable + Borrow<Q>, V, Q: Hashable + ?Sized> std::ops::Index<&Q> for Map<K, V> {
    type Output = V;

    #[track_caller]
    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the map has no such key")
    }
}

impl<K: Printable, V: Printable> Printable for Map<K, V> {
    fn write_to(&self, out: &mut Str) {
        self.write_with(out, K::write_to, V::write_to);
    }
}

impl<K: Debug, V: Debug> Debug for Map<K, V> {
    fn write_debug(&self, out: &mut Str) {
        self.write_with(out, K::write_debug_key, V::write_debug);
    }
}

/// The order of the entries does not count, here or in equality.
impl<K: Hashable, V: Hashable> Hashable for Map<K, V> {
    fn hash(&self) -> i64 {
        self.iter().map(|(key, value)| hash_in_order([key.hash(), value.hash()])).fold(0, i64::wrapping_add)
    }
}

impl<K: Hashable, V: Clone> Index<K, Option<V>> for Map<K, V> {
    #[inline]
    fn index(&self, key: K) -> Option<V> {
        self.get(&key).cloned()
    }
}

impl<K: Hashable + Clone, V: Clone> IndexSet<K, V> for Map<K, V> {
    #[inline]
    fn updated(self, key: K, value: V) -> Self {
        self.inserted(key, value)
    }
}

impl<K, V> Clone for Map<K, V> {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K, V> Default for Map<K, V> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Hashable, V: PartialEq> PartialEq for Map<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<K: Hashable + Eq, V: Eq> Eq for Map<K, V> {}

impl<K: Hashable, V: Hashable> Hash for Map<K, V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_i64(Hashable::hash(self));
    }
}

impl<K: fmt::Debug, V: fmt::Debug> fmt::Debug for Map<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

impl<K: Hashable + Clone, V: Clone> Extend<(K, V)> for Map<K, V> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| self.insert(key, value));
    }
}

impl<K: Hashable + Clone, V: Clone> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<K: Hashable + Clone, V: Clone, const N: usize> From<[(K, V); N]> for Map<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        entries.into_iter().collect()
    }
}

/// The keys and values are converted too, so a `HashMap<String, _>` gives a `Map<Str, _>`.
impl<K: Hashable + Clone + From<A>, V: Clone + From<B>, A, B, S> From<HashMap<A, B, S>> for Map<K, V> {
    fn from(map: HashMap<A, B, S>) -> Self {
        map.into_iter().map(|(key, value)| (key.into(), value.into())).collect()
    }
}

impl<K: Hashable + Clone + From<A>, V: Clone + From<B>, A, B> From<BTreeMap<A, B>> for Map<K, V> {
    fn from(map: BTreeMap<A, B>) -> Self {
        map.into_iter().map(|(key, value)| (key.into(), value.into())).collect()
    }
}

impl<K: Clone, V: Clone, A: Eq + Hash + From<K>, B: From<V>, S: BuildHasher + Default> From<Map<K, V>>
    for HashMap<A, B, S>
{
    fn from(map: Map<K, V>) -> Self {
        map.into_iter().map(|(key, value)| (key.into(), value.into())).collect()
    }
}
