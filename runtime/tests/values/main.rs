//! The runtime's values as Rust code sees them: sharing, reuse in place, and the edges of each operation.

mod lists;
mod maps;
mod numbers;
mod panics;
mod parts;
mod shared;
mod text;

use ori_runtime::rc::prelude::*;

/// The message with which `body` panics.
fn panic_of<T>(body: impl FnOnce() -> T) -> ori::Str {
    ori::catch(body).err().expect("it should have panicked")
}

/// A fixed sequence of numbers below `bound`, to compare a collection with a simple model.
fn choices(bound: i64) -> impl Iterator<Item = i64> {
    std::iter::successors(Some(1_i64), |seed| Some(seed * 48_271 % 2_147_483_647)).map(move |seed| seed / 7 % bound)
}

#[test]
fn arc_values_cross_threads() {
    use ori_runtime::arc::{Error, List, Map, Set, Shared, Str};
    let value = (Map::from([(Str::from("k"), List::from([Shared::new((1,))]))]), Set::from([2_i64]), Error::new("e"));
    let copy = value.clone();
    assert_eq!(std::thread::spawn(move || copy).join().unwrap(), value);
}
