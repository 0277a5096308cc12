//! Converts lists, maps and sets from and to Rust's collections, item by item.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};

use super::{List, Map, Set};
use crate::adapt::{Adapt, adapt, holders};
use crate::traits::Hashable;

macro_rules! collections {
    ($([$($generics:tt)*] $source:ty => $target:ty: |$items:ident| $adapted:expr;)*) => {$(
        impl<$($generics)*> Adapt<$target> for $source {
            fn adapt(self) -> $target {
                let $items = self;
                $adapted.collect()
            }
        }
    )*};
}

collections! {
    [A: Adapt<T>, T] Vec<A> => List<T>: |items| items.into_iter().map(adapt);
    [A: Adapt<T>, T, const N: usize] [A; N] => List<T>: |items| items.into_iter().map(adapt);
    [A: Adapt<T> + Clone, T] &[A] => List<T>: |items| items.iter().cloned().map(adapt);
    [A: Adapt<T> + Clone, T] &Vec<A> => List<T>: |items| items.iter().cloned().map(adapt);
    [A: Adapt<T> + Clone, T, const N: usize] &[A; N] => List<T>: |items| items.iter().cloned().map(adapt);
    [T: Adapt<A> + Clone, A] List<T> => Vec<A>: |items| items.into_iter().map(adapt);

    [A: Adapt<T>, T: Hashable + Clone, S] HashSet<A, S> => Set<T>: |items| items.into_iter().map(adapt);
    [T: Adapt<A> + Clone, A: Eq + Hash, S: BuildHasher + Default]
        Set<T> => HashSet<A, S>: |items| items.into_iter().map(adapt::<A>);

    [A: Adapt<K>, B: Adapt<V>, K: Hashable + Clone, V: Clone, S]
        HashMap<A, B, S> => Map<K, V>: |entries| entries.into_iter().map(entry);
    [A: Adapt<K>, B: Adapt<V>, K: Hashable + Clone, V: Clone]
        BTreeMap<A, B> => Map<K, V>: |entries| entries.into_iter().map(entry);
    [A: Adapt<K> + Clone, B: Adapt<V> + Clone, K: Hashable + Clone, V: Clone, S]
        &HashMap<A, B, S> => Map<K, V>: |entries| entries.iter().map(|(key, value)| entry((key.clone(), value.clone())));
    [K: Adapt<A> + Clone, V: Adapt<B> + Clone, A: Eq + Hash, B, S: BuildHasher + Default]
        Map<K, V> => HashMap<A, B, S>: |entries| entries.into_iter().map(entry);
    [K: Adapt<A> + Clone, V: Adapt<B> + Clone, A: Ord, B]
        Map<K, V> => BTreeMap<A, B>: |entries| entries.into_iter().map(entry);
}

holders! {
    [A, T,] Vec<A> => List<T>;
    [A, T,] List<T> => Vec<A>;
    [A, S, T,] HashSet<A, S> => Set<T>;
    [A, S, T,] Set<T> => HashSet<A, S>;
    [A, B, S, K, V,] HashMap<A, B, S> => Map<K, V>;
    [A, B, S, K, V,] Map<K, V> => HashMap<A, B, S>;
}

fn entry<K, V>((key, value): (impl Adapt<K>, impl Adapt<V>)) -> (K, V) {
    (key.adapt(), value.adapt())
}
