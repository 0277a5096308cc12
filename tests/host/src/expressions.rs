//! The expression form, and the crate's configuration.

use std::collections::{BTreeMap, HashMap};
use std::env::consts::{ARCH, FAMILY, OS};

use ori_macros::ori;
use ori_runtime::rc::{List, Map, Str, adapt};

#[test]
fn locals_of_one_name_stay_apart() {
    macro_rules! plus_ten {
        ($value:expr) => {{
            let x = 10;
            (ori!($value + x), ori! { let x = 100; $value + x }, ori!([1].map(transform: x -> x + $value)))
        }};
    }
    let x = 1;
    assert_eq!(plus_ten!(x), (11, 101, [2].into()));
    assert_eq!(plus_ten!(x * 2), (12, 102, [3].into()));

    macro_rules! at_least {
        ($value:expr) => {{
            let (left, text) = (5, "of");
            (ori!(max(left:, right: $value)), ori!(text + "-" + str($value)))
        }};
    }
    let (left, text) = (9, 2);
    assert_eq!((at_least!(left), at_least!(text)), ((9, "of-9".into()), (5, "of-2".into())));
}

#[test]
fn operators_that_rust_lacks_survive_a_macro() {
    macro_rules! medley {
        ($n:expr) => {
            ori!((Some($n ** 2) ?? 0) |> (square -> square + 1))
        };
    }
    assert_eq!(medley!(3), 10);
}

#[test]
fn one_label_needs_no_check() {
    let twice = |n: i64| n * 2;
    assert_eq!(ori!(twice(n: 4) + 0), 8);
}

#[test]
fn conversions_reach_into_options_results_tuples_and_maps() {
    let (name, outcome) = (Some("Ada".to_owned()), Err::<u8, _>("no"));
    let (pair, ages) = ((true, vec![1_u32]), HashMap::from([("Ada", Some(36_usize))]));
    let text = ori!(name: Option<str>, outcome: Result<int, str>, pair: (bool, [int]), ages: {str: Option<int>} =>
        $"{name.debug()} {outcome.debug()} {pair.1} {ages.debug()}");
    assert_eq!(text, r#"Some("Ada") Err("no") [1] {Ada: Some(36)}"#);

    let rows: List<(Str, Option<Str>, i64)> = adapt(vec![("a", Some("b"), 1_u16)]);
    assert_eq!(adapt::<Vec<(String, Option<String>, u16)>>(rows), [("a".into(), Some("b".into()), 1)]);
    let found: Result<Map<Str, i64>, Str> = Ok([("a".into(), 1)].into());
    assert_eq!(adapt::<Result<HashMap<String, i32>, String>>(found.clone()), Ok([("a".into(), 1)].into()));
    assert_eq!(adapt::<BTreeMap<String, u8>>(found.unwrap()), [("a".into(), 1)].into());
}

#[test]
fn a_macro_knows_its_target() {
    assert_eq!(crate::system().to_string(), format!("{OS} {ARCH} {FAMILY}"));
}
