//! serde's traits for the counted values. Each has the form of its counterpart in Rust, and keeps its order.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Error, FixedList, Link, List, Map, Set, Shared};
use crate::Str;
use crate::traits::Hashable;

macro_rules! serialize {
    ($([$($generics:tt)*] $ty:ty: |$value:ident, $serializer:ident| $write:expr;)*) => {$(
        impl<$($generics)*> Serialize for $ty {
            fn serialize<S: Serializer>(&self, $serializer: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                $write
            }
        }
    )*};
}

serialize! {
    [T: Serialize] List<T>: |items, serializer| serializer.collect_seq(items.iter());
    [T: Serialize, const N: i64] FixedList<T, N>: |items, serializer| serializer.collect_seq(items.iter());
    [T: Serialize] Set<T>: |items, serializer| serializer.collect_seq(items.iter());
    [K: Serialize, V: Serialize] Map<K, V>: |entries, serializer| serializer.collect_map(entries.iter());
    [T: Serialize + Link] Shared<T>: |cell, serializer| T::serialize(cell, serializer);
    [] Error: |error, serializer| error.message.serialize(serializer);
}

macro_rules! deserialize {
    ($de:lifetime: $([$($generics:tt)*] $ty:ty: |$deserializer:ident| $read:expr;)*) => {$(
        impl<$de, $($generics)*> Deserialize<$de> for $ty {
            fn deserialize<D: Deserializer<$de>>($deserializer: D) -> Result<Self, D::Error> {
                $read
            }
        }
    )*};
}

deserialize! { 'de:
    [T: Deserialize<'de>] List<T>: |deserializer| Vec::deserialize(deserializer).map(Self::from);
    [T: Deserialize<'de>, const N: i64] FixedList<T, N>: |deserializer| List::deserialize(deserializer)?
        .try_to_fixed()
        .ok_or_else(|| D::Error::custom(format_args!("expected at most {N} items")));
    [T: Deserialize<'de> + Hashable + Clone] Set<T>: |deserializer| Vec::<T>::deserialize(deserializer).map(Self::from_iter);
    [K: Deserialize<'de> + Hashable + Clone, V: Deserialize<'de> + Clone]
        Map<K, V>: |deserializer| deserializer.deserialize_map(Entries(PhantomData));
    [T: Deserialize<'de> + Link] Shared<T>: |deserializer| T::deserialize(deserializer).map(Self::new);
    [] Error: |deserializer| Str::deserialize(deserializer).map(Self::new);
}

struct Entries<K, V>(PhantomData<(K, V)>);

impl<'de, K: Deserialize<'de> + Hashable + Clone, V: Deserialize<'de> + Clone> Visitor<'de> for Entries<K, V> {
    type Value = Map<K, V>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| entries.next_entry().transpose()).collect()
    }
}
