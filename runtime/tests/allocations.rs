//! How often the values allocate, how much they copy, and how much they keep alive.

// The counter is the global allocator, and there can be only one.
#![cfg(not(feature = "mimalloc"))]

use std::hint::black_box;

use allocation_counter::AllocationInfo;
use ori::{List, Map, Set, Str};
use ori_runtime::rc::prelude::*;

const LINE: &str = "a line of text that is too long to be stored inline";

/// What making a value allocates. The value is still alive at the end.
fn cost<T>(make: impl FnOnce() -> T) -> AllocationInfo {
    let mut value = None;
    allocation_counter::measure(|| value = Some(black_box(make())))
}

fn allocations<T>(make: impl FnOnce() -> T) -> u64 {
    cost(make).count_total
}

/// Some 100,000 bytes in 2,000 lines, which start with `first`.
fn document(first: &str) -> Str {
    Str::from(first) + format!("{LINE}\n").repeat(2000)
}

#[test]
fn empty_collections_and_short_strings_allocate_nothing() {
    let (mut list, mut map) = (List::<i64>::new(), Map::<i64, i64>::new());
    assert_eq!(allocations(|| (list.view_mut().len(), map.remove(&1), map.get_mut(&1).is_some())), 0);
    assert_eq!(allocations(|| (List::from_iter(0..0), Set::<i64>::from_iter([]), ori::lines_of(&Str::new()))), 0);
    assert_eq!(allocations(|| ori::format!("/articles/{}/page-{}", 36_i64, 9999_i64).upper().trimmed()), 0);
}

#[test]
fn a_string_is_one_allocation() {
    let (line, words) = (Str::from(LINE), ori::words(LINE));
    assert_eq!(allocations(|| Str::from(LINE)), 1);
    assert_eq!(allocations(|| ori::format!("<p id={}>{}</p>", 7_i64, line)), 1);
    assert_eq!(allocations(|| ori::str("- ") + &line + "."), 1);
    assert_eq!(allocations(|| words.joined(", ")), 1);
    assert_eq!(allocations(|| line.replaced("line", "piece")), 1);
    assert_eq!(allocations(|| line.replaced("absent", "")), 0);
}

#[test]
fn appending_copies_a_multiple_of_the_length() {
    for piece in ["a", "é", LINE] {
        let grown = cost(|| (0..10_000).fold(Str::new(), |text, _| text + piece));
        assert!(grown.count_total < 25 && grown.bytes_total < 50_000 * piece.len() as u64, "{grown:?}");
    }
}

#[test]
fn a_large_part_of_a_string_shares_its_buffer() {
    for text in [document(" "), document(" é")] {
        let parts = || (text.substring(1, 5), text.substring(9, i64::MAX), text.without_prefix(" "), text.trimmed());
        assert_eq!(allocations(parts), 0);
    }
}

#[test]
fn taking_the_rest_again_and_again_copies_a_multiple_of_the_length() {
    for text in [document(""), document("é")] {
        let len = text.length();
        let shrinking = cost(|| (0..len).fold(text.clone(), |rest, _| rest.substring(1, rest.length())));
        assert!(shrinking.bytes_total < 2 * len as u64, "{shrinking:?}");
        let suffixes = cost(|| (0..len).for_each(|start| drop(black_box(text.substring(start, len)))));
        assert!(suffixes.bytes_total < 600 * len as u64, "{suffixes:?}");
    }
}

#[test]
fn lines_share_allocations_and_one_that_is_kept_holds_little() {
    let text = document("é");
    assert!(allocations(|| ori::lines_of(&text)) < 2000 / 10);
    assert!(cost(|| ori::lines_of(&document(""))[1000].clone()).bytes_current < 2000);
    assert!(cost(|| document("").substring(5000, 5100)).bytes_current < 200);
}

#[test]
fn a_short_list_is_one_allocation() {
    assert_eq!(allocations(|| List::from([1, 2, 3])), 1);
    assert_eq!(allocations(|| (0..4).map(|item| item * 2).collect::<List<_>>()), 1);
    assert_eq!(allocations(|| ori::pieces_of(&ori::str("a,b,c"), ",").into_iter().count()), 1);
    let short = List::from([1, 2]);
    assert_eq!(allocations(|| short.clone().updated(0, 3).pushed(4)), 1);
}

#[test]
fn pushing_allocates_as_often_as_on_a_vec() {
    for count in [1, 4, 5, 9, 1000] {
        let on_vec = allocations(|| (0..count).fold(Vec::new(), |mut items, item| (items.push(item), items).1));
        assert_eq!(allocations(|| (0..count).fold(List::new(), List::pushed)), on_vec);
    }
}

#[test]
fn a_large_part_of_a_list_shares_its_buffer_and_a_small_one_lets_go_of_it() {
    let numbers = || List::from_iter(0..100_000_i64);
    let list = numbers();
    assert_eq!(allocations(|| (list.inner(1, 1), list.clone().slice(0, 50_000), list.clone().slice(7000, 9000))), 0);
    for (start, end) in [(0, 10), (500, 510), (99_990, 100_000)] {
        assert!(cost(|| numbers().slice(start, end)).bytes_current < 200);
        assert!(cost(|| numbers().inner(start as usize, 100_000 - end as usize)).bytes_current < 200);
    }
}

#[test]
fn a_shared_map_is_not_copied_for_a_change_that_changes_nothing() {
    let (map, set) = (Map::from_iter((0..100_i64).zip(0..)), Set::from_iter(0..100_i64));
    assert_eq!(allocations(|| (map.clone().removed(&-1), set.clone().inserted(5), set.clone().removed(&-1))), 0);
}

#[test]
fn a_map_that_is_used_as_a_queue_stays_small_and_seldom_allocates() {
    let churn = |map: Map<i64, ()>, key| map.inserted(key, ()).removed(&(key - 100));
    let churned = cost(|| (0..100_000).fold(Map::new(), churn));
    assert!(churned.bytes_max < 20_000 && churned.count_total < 100_000 / 25, "{churned:?}");
}
