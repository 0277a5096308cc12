//! Maps, sets and hashes.

use std::collections::{HashMap, HashSet};

use ori::{Hashable, Map, Set, Str};
use ori_runtime::rc::prelude::*;

use crate::choices;

#[test]
fn every_copy_keeps_its_entries_in_insertion_order() {
    [3, 13, 97].into_iter().for_each(compare_with_a_model);
}

fn compare_with_a_model(keys: i64) {
    let (mut map, mut model) = (Map::new(), Vec::<(i64, i64)>::new());
    let mut snapshots = Vec::new();
    for (value, (key, choice)) in (0..6000).zip(choices(keys).zip(choices(11).skip(1))) {
        match (choice, model.iter().position(|&(held, _)| held == key)) {
            (0, _) => snapshots.push((map.clone(), model.clone())),
            (1..=5, position) => assert_eq!(map.remove(&key), position.map(|at| model.remove(at).1)),
            (_, Some(at)) => (*map.entry_or(key, -1), model[at].1) = (value, value),
            (_, None) => (map, ()) = (map.inserted(key, value), model.push((key, value))),
        }
        assert_eq!(map.len(), model.len());
        assert!(model.iter().all(|(key, value)| map.get(key) == Some(value)));
    }
    for (map, model) in snapshots {
        assert_eq!(map.into_iter().collect::<Vec<_>>(), model);
    }
}

#[test]
fn order_does_not_count_in_equality_or_hashes() {
    let (a, b) = (Map::from([(1_i64, 'a'), (2, 'b')]), Map::from([(2_i64, 'b'), (1, 'a')]));
    assert_eq!((&a, a.hash()), (&b, b.hash()));
    assert_ne!(a.hash(), Map::from([(1_i64, 'b'), (2, 'a')]).hash());
}

#[test]
fn the_two_zeros_are_one_key() {
    assert_eq!(Set::from([0.0, -0.0, 1.5]).len(), 2);
}

#[test]
fn the_points_of_a_grid_have_distinct_hashes() {
    let hashes: HashSet<_> = (0..200_i64).flat_map(|x| (0..200_i64).map(move |y| (x, y).hash())).collect();
    assert_eq!(hashes.len(), 40_000);
}

#[test]
fn a_map_converts_from_and_to_rusts() {
    let rusts = HashMap::from([("a".to_string(), vec![1_i64])]);
    let map: Map<Str, ori::List<i64>> = rusts.clone().into();
    assert_eq!(map.get(&ori::str("a")), Some(&[1].into()));
    assert_eq!(HashMap::<String, Vec<i64>>::from(map), rusts);
}

#[test]
fn a_map_that_has_been_emptied_fills_again() {
    let mut map: Map<i64, i64> = (0..1000).map(|key| (key, key)).collect();
    assert!((0..1000).all(|key| map.remove(&key) == Some(key)) && map.is_empty());
    map.extend((0..20).rev().map(|key| (key, key)));
    let doubled = map.removed(&7).map_values(|value| value * 2);
    assert!(doubled.keys().copied().eq((0..20).rev().filter(|&key| key != 7)));
    assert_eq!((doubled.get(&9), doubled.get(&7)), (Some(&18), None));
}

#[test]
fn going_through_a_map_with_one_owner_moves_its_entries() {
    let value = std::rc::Rc::new(());
    let mut entries = Map::from([(1_i64, value.clone()), (2, value.clone()), (3, value.clone())]).into_iter();
    drop(entries.next());
    assert_eq!(std::rc::Rc::strong_count(&value), 3);
    assert_eq!([entries.clone().count(), entries.count()], [2, 2]);
}
