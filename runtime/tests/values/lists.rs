//! Lists, and iterators over them.

use ori::List;
use ori_runtime::rc::prelude::*;

use crate::{choices, panic_of};

#[test]
fn every_copy_keeps_the_items_that_a_vec_would() {
    let (mut list, mut model) = (List::new(), Vec::new());
    let mut snapshots = Vec::new();
    for (value, choice) in (0..4000_i64).zip(choices(27)) {
        let middle = model.len() / 2;
        match choice {
            0 => snapshots.push((list.clone(), model.clone())),
            1 | 2 if !model.is_empty() => (list, _) = (list.removed(0), model.remove(0)),
            3 if !model.is_empty() => (list, _) = (list.removed(middle as i64), model.remove(middle)),
            4 => (list, _) = (list.without_ends(0, 1), model.pop()),
            5 => (list, ()) = (list.inserted(middle as i64, value), model.insert(middle, value)),
            6 if !model.is_empty() => (list[middle as i64], model[middle]) = (value, value),
            7 => (list, ()) = (list.reversed(), model.reverse()),
            8 => (list, ()) = (list.filtered(|item| item % 5 != 0), model.retain(|item| item % 5 != 0)),
            9 => (list, ()) = (list.mapped(|item| item + 1), model.iter_mut().for_each(|item| *item += 1)),
            10 => (list, ()) = (list + &List::from([value]), model.push(value)),
            11 if model.len() > 2 => {
                snapshots.push((list.clone(), model.clone()));
                (list, model) = (list.inner(1, 1), model[1..model.len() - 1].to_vec());
                snapshots.truncate(snapshots.len() - value as usize % 2);
            }
            12 if value % 3 == 0 => (list, ()) = (list.slice(0, 3), model.truncate(3)),
            13 => (_, _) = (list.growing().push(value), model.push(value)),
            14 => (_, _) = (list.make_mut().push(value), model.push(value)),
            15 => (_, _) = (list.extend(0..value % 7), model.extend(0..value % 7)),
            16 => list.reserve(value % 6),
            17 => list = list.into_iter().collect(),
            _ => (list, ()) = (list.pushed(value), model.push(value)),
        }
        assert_eq!(list, model);
    }
    for (list, model) in snapshots {
        assert_eq!(list.into_iter().collect::<Vec<_>>(), model);
    }
}

#[test]
fn a_list_with_one_owner_keeps_its_buffer() {
    let list = List::from(vec![3_i64, 1, 2, 4]);
    let buffer = list.as_ptr();
    let list = list.sorted().updated(0, 9).filtered(|item| item != 4).pushed(5).reversed().mapped(|item| item * 2);
    assert_eq!(list, [10, 6, 4, 18]);
    assert_eq!(list.as_ptr(), buffer);
}

#[test]
fn a_tail_shares_the_buffer_until_it_changes() {
    let list = List::from([1, 2, 3]);
    let mut tail = list.inner(1, 0);
    assert!(std::ptr::eq(tail.at(0), list.at(1)));
    tail[0] = 7;
    assert_eq!((tail, list), ([7, 3].into(), [1, 2, 3].into()));
}

#[test]
fn a_queue_lets_go_of_the_items_that_have_left() {
    let item = std::rc::Rc::new(());
    let mut queue = List::filled(item.clone(), 10);
    for _ in 0..1000 {
        queue = queue.slice(1, i64::MAX).pushed(item.clone());
    }
    assert_eq!(queue.len(), 10);
    assert!(std::rc::Rc::strong_count(&item) <= 21);
}

#[test]
fn slices_are_clamped_and_indexes_are_not() {
    let list = List::from([1, 2, 3]);
    assert_eq!(list.clone().slice(-4, 2), [1, 2]);
    assert_eq!(list.clone().slice(2, 9), [3]);
    assert!(list.clone().slice(2, 1).is_empty());
    assert_eq!(panic_of(|| list[3]), "index 3 out of bounds for length 3");
    assert_eq!(panic_of(|| list.inner(1, 0)[-1]), "index -1 out of bounds for length 2");
    assert_eq!(panic_of(|| list.clone().inserted(4, 0)), "index 4 out of bounds for length 3");
}

#[test]
fn going_through_a_list_with_one_owner_moves_its_items() {
    let item = std::rc::Rc::new(());
    for moved in List::from([item.clone()]) {
        assert_eq!(std::rc::Rc::strong_count(&moved), 2);
    }
}

#[test]
fn a_fixed_list_keeps_to_its_capacity() {
    let mut list = List::from([1, 2]).to_fixed::<3>();
    assert_eq!((list.try_push(3), list.try_push(4)), (true, false));
    list.push_or_oldest(5);
    assert_eq!(*list, [2, 3, 5]);
    assert_eq!(panic_of(|| list.push(6)), "the list is full: its capacity is 3");
}

#[test]
fn copies_of_an_iterator_go_on_apart() {
    let items = ori::DoubleEndedIter::new(List::from([1, 2, 3]).into_items());
    let (last, rest) = ori::PersistentDoubleEnded::next_back(items.clone());
    assert_eq!((last, rest.collect(), items.collect()), (Some(3), vec![1, 2], vec![1, 2, 3]));
}

#[test]
fn boxing_an_iterator_again_and_again_stacks_nothing_up() {
    let items = (0..1_000_000).fold(ori::Iter::new(0..3), |items, _| ori::Iter::new(items));
    assert_eq!(items.collect::<Vec<_>>(), [0, 1, 2]);
}

#[test]
fn sorting_takes_a_comparison_that_contradicts_itself() {
    use ori::Ordering::{Greater, Less};
    let items: ori::List<i64> = (0..3000).map(|n| n * 7919 % 101).collect();
    let sorted = items.clone().sorted();
    assert_eq!(items.clone().sorted_by(|a, b| if a <= b { Less } else { Greater }), sorted);
    let calls = std::cell::Cell::new(1_u64);
    let erratic = |_, _| {
        calls.set(calls.get().wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        if calls.get() >> 63 == 0 { Less } else { Greater }
    };
    assert_eq!(items.sorted_by(erratic).sorted(), sorted);
}

#[test]
fn copies_of_a_few_moved_items_go_on_apart() {
    let mut items = List::from(["a", "b", "c", "d"].map(String::from)).into_iter();
    assert_eq!((items.next().unwrap(), items.next_back().unwrap(), items.len()), ("a".into(), "d".into(), 2));
    assert_eq!([items.clone().collect::<String>(), items.rev().collect()], ["bc", "cb"]);
}

#[test]
fn items_without_a_size_are_counted() {
    let mut list = List::from([(), ()]);
    (0..5).for_each(|_| list.growing().push(()));
    assert_eq!(list.clone().inserted(1, ()).slice(2, 7).into_iter().count(), 5);
    assert_eq!(list.len(), 7);
}
