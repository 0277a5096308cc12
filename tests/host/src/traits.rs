//! Ori's values under Rust's traits.

use std::error::Error;

use ori_runtime::rc::{List, Map, Set, Str};

use crate::values::{self, Entry, Tree, Vector};

const ENTRY: &str =
    r#"{"name":"a","tags":["y","x"],"counts":{"z":[1],"b":[]},"pause":{"secs":1,"nanos":5},"pair":[1]}"#;

#[test]
fn serde_reads_and_writes_values_in_order() {
    let entry: Entry = serde_json::from_str(ENTRY).unwrap();
    assert_eq!((entry.label.as_str(), entry.counts["z"][0]), ("a", 1));
    assert_eq!(serde_json::to_string(&entry).unwrap(), ENTRY);
    let refusal = |old, new| serde_json::from_str::<Entry>(&ENTRY.replace(old, new)).unwrap_err().to_string();
    assert!(refusal(r#""pair":[1]"#, r#""pair":[1,2,3]"#).contains("at most 2"));
    assert!(refusal(r#""secs":1"#, r#""secs":99999999999"#).contains("too long"));
    assert!(refusal("pause", "rest").contains("unknown field"));

    let text = r#"{"Node":{"left":"leaf","value":"v","right":"leaf"}}"#;
    assert_eq!(serde_json::to_string(&serde_json::from_str::<Tree<Str>>(text).unwrap()).unwrap(), text);
}

#[test]
fn collections_behave_as_those_of_rust() {
    let mut map: Map<Str, i64> = [("a".into(), 1), ("b".into(), 2), ("c".into(), 3)].into();
    assert_eq!((map.remove("b"), map.get("a"), map.contains_key("b")), (Some(2), Some(&1), false));
    let set: Set<Str> = map.keys().cloned().collect();
    let mut seen = String::new();
    for (key, value) in &map {
        seen += &format!("{key}{value}");
    }
    for item in &set {
        seen += item;
    }
    assert!(seen == "a1c3ac" && set.contains("c"));

    let original = List::from([1_i64, 2, 3]);
    let (mut list, last) = (original.clone(), original.len() - 1);
    list[last] = list[0].pow(2) + list[1_i64];
    list[..2].reverse();
    for item in &mut list {
        *item *= 10;
    }
    assert_eq!((&list[..], &original[1..]), (&[20, 10, 30][..], &[2, 3][..]));
}

#[test]
fn declared_types_have_eq_operators_and_error() {
    fn is_exact(value: impl Eq + Clone) -> bool {
        value == value.clone()
    }
    assert!(is_exact(serde_json::from_str::<Entry>(ENTRY).unwrap()));
    assert_eq!(-(Vector { x: 1, y: 2 } + Vector { x: 1, y: 0 } * 2), Vector { x: -3, y: -2 });
    let failure: Box<dyn Error> = values::positive(-2).unwrap_err().into();
    assert_eq!(failure.to_string(), "Negative(2)");
}

#[derive(Clone)]
struct Square(i64);

impl values::Shape for Square {
    fn area(&self) -> i64 {
        self.0 * self.0
    }
}

impl values::Source<i64> for Square {
    fn get(&self) -> i64 {
        self.0
    }
}

#[test]
fn a_type_of_the_host_becomes_an_object_or_a_provider() {
    assert_eq!(values::total([Square(2).into(), values::AnyShape::new(Square(3))].into()), 13);
    assert_eq!((values::drain(Square(4).into()), values::ambient(Square(5).into())), (4, 25));
}
