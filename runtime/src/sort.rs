//! Stable sorting by a comparison that may contradict itself, as `if a <= b then Less else Greater` does.
//!
//! Rust's sort is the fastest, but may panic when it notices. The items are then sorted again by a plain merge, which
//! ends with some order of them whatever it is told.

use std::cmp::Ordering;

use crate::program::retrying;

const RUST_NOTICED: &str = "user-provided comparison function";

/// Rust sorts this many items by insertion, which notices nothing.
const FEW: usize = 20;

#[inline]
pub(crate) fn sort<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let is_few = items.len() <= FEW;
    let mut quickly = || items.sort_by(&compare);
    if is_few {
        quickly();
    } else if cfg!(panic = "abort") || retrying(RUST_NOTICED, &mut quickly) {
        let order = merged_order(items.len(), &|a, b| compare(&items[a], &items[b]).is_lt());
        arrange(items, order);
    }
}

/// For each position, that of the item which belongs there.
fn merged_order(count: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    let mut run = 1;
    while run < count {
        let mut merged = Vec::with_capacity(count);
        for pair in order.chunks(2 * run) {
            let (mut left, mut right) = pair.split_at(run.min(pair.len()));
            while let (Some(&first), Some(&second)) = (left.first(), right.first()) {
                merged.extend(if is_less(second, first) { &mut right } else { &mut left }.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        (order, run) = (merged, 2 * run);
    }
    order
}

/// Follows each cycle of the `order`.
fn arrange<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..order.len() {
        let mut at = start;
        loop {
            let from = std::mem::replace(&mut order[at], at);
            if from == start {
                break;
            }
            items.swap(at, from);
            at = from;
        }
    }
}
