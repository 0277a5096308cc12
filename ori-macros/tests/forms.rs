//! Each form of the macros, in each place where Rust allows one.

#![deny(warnings)]

use std::collections::HashMap;
use std::thread;

use ori_macros::{include_ori, ori};
use ori_runtime::rc::{List, Str, adapt};

ori! { pub @add (a: int, b: int) -> int = a + b; }
ori![pub @negate (n: int) -> int = -n;];
ori!(
    /// A point of the plane.
    #derive(Eq, Debug, Hashable, Comparable, Default)
    pub type Point = { x: int, y: int }

    pub type Reply = Silence | Words(text: str);

    impl Point {
        pub @shift (self, dx: int) -> void = { self.x += dx; }
    }

    pub @shout (reply: Reply) -> str = match reply {
        Silence -> "",
        Words(text) -> $"{text}!",
    }

    pub @twice (step: (int) -> int, start: int) -> int = step(step(start));

    pub @lengths (words: [str]) -> {str: int} = {
        let found: {str: int} = {};
        for word in words do found[word] = word.len();
        found
    }
);
ori! {}
include_ori!("ori/shapes.ori");

#[test]
fn several_invocations_share_a_module() {
    assert_eq!(negate(add(1, 2)), -3);
    assert_eq!(area(3), "9 m²");
}

#[test]
fn types_are_plain_rust_types() {
    let mut point = Point::default();
    point.shift(2);
    assert_eq!(point, Point { x: 2, y: 0 });
    assert!(point < Point { x: 2, y: 1 });
    assert_eq!(format!("{point:?}"), "Point { x: 2, y: 0 }");
    assert_eq!(HashMap::from([(point, 1)])[&Point { x: 2, y: 0 }], 1);
    assert_eq!(shout(Reply::Words { text: "go".into() }), "go!");
    assert_eq!(shout(Reply::Silence), "");
}

#[test]
fn closures_and_collections_cross_both_ways() {
    let offset = 10;
    assert_eq!(twice(move |n| n + offset, 1), 21);
    let found: HashMap<String, usize> = adapt(lengths(adapt(["a", "abc"])));
    assert_eq!(found, HashMap::from([("a".to_owned(), 1), ("abc".to_owned(), 3)]));
}

#[test]
fn declarations_stand_in_a_function_or_a_macro() {
    macro_rules! scaler {
        ($(#[$docs:meta])* $visibility:vis $name:ident: $ty:ty, $factor:expr) => {
            ori! { $(#[$docs])* $visibility @$name (n: $ty) -> $ty = n * $factor; }
        };
    }
    scaler!(#[doc = "Triples."] pub triple: int, 1 + 2);
    scaler!(pub halve: float, 0.5);
    assert_eq!((triple(5), halve(5.0)), (15, 2.5));
}

#[test]
#[rustfmt::skip] // It would indent the second line of a string.
fn tokens_mean_what_they_do_in_a_file() {
    ori! {
        use "./ori/square" { square };

        let $limit = 3;

        @first<T> (items: [T]) -> Option<T> = if items.len() > 0 then Some(items[0]) else None;

        pub @medley () -> [int] = {
            let pair = ((1, 2), 3);
            let found = 0;
            for:rows row in 0..$limit do for column in 0..=row do {
                if column == 2 then break:rows;
                found += 1;
            };
            let ranked = match found { 0..3 -> 0, 3..=9 -> 1, _ -> 2 };
            let shifted = 64 >> 2;
            shifted >>= 1;
            [pair.0.1, found, ranked, shifted, [4, 5][# - 1], first(items: [6]) ?? -1, 3 |> square(), 1.5s.milliseconds()]
        }

        pub @texts (n: int) -> [str] = [r"a\b", "two
lines", $"`{n:>3}` {{n}} \\", $r#"{if n > 0 then "}" else "{"}"#, $r"{'\''}"];
    }
    assert_eq!(medley(), [2, 5, 1, 8, 5, 6, 9, 1500]);
    assert_eq!(texts(7), ["a\\b", "two\nlines", "`  7` {n} \\", "}", "'"]);
}

#[test]
fn expressions_capture_snapshots() {
    let mut factor = 3_usize;
    let scale = ori!(factor: int => (x: int) -> x * factor);
    factor += 1;
    assert_eq!((1..=2).map(scale).collect::<Vec<_>>(), [3, 6]);
    assert_eq!(ori!(factor => factor + 1), 5);

    let (name, scores) = (String::from("Ada"), HashMap::from([("Ada", 7_u8)]));
    assert_eq!(ori!(name: str, scores: {str: int} => $"{name}: {scores[name] ?? 0}"), "Ada: 7");
    assert_eq!(name.len(), 3);

    let point = Point { x: 1, y: 2 };
    assert_eq!(ori!(point => [point, point]), [Point { x: 1, y: 2 }, Point { x: 1, y: 2 }]);

    let increment = |n: i64| n + 1;
    assert_eq!(ori!(increment: (int) -> int => increment(increment(0))), 2);
}

#[test]
fn free_names_are_captured_and_their_types_inferred() {
    let (step, name, items) = (2, String::from("Ada"), vec![1.5, 2.5]);
    assert_eq!((1..=2).map(ori!(x -> x * step + 1)).collect::<Vec<_>>(), [3, 5]);
    assert_eq!(ori!(name: str => $"{name.len()} {step + 1}"), "3 3");
    assert_eq!(ori!(items.len()), 2);
    let (count, word) = (7, "of");
    assert_eq!(ori!($"{count:>2} {word} {name}: {items}"), " 7 of Ada: [1.5, 2.5]");
    assert_eq!(ori! { let doubled = step * 2; doubled + 1 }, 5);
    assert_eq!(ori!(negate(step + 1) + 1), -2);
}

#[test]
fn an_ori_value_is_captured_without_a_copy() {
    let words: List<Str> = adapt(["shared"]);
    assert_eq!(ori!(words: [str] => words).as_ptr(), words.as_ptr());
}

#[test]
fn an_expression_respects_hygiene() {
    macro_rules! plus_ten {
        ($local:ident) => {{
            let ten = 10;
            ori!($local: int, ten: int => $local + ten)
        }};
    }
    let one = 1;
    assert_eq!(plus_ten!(one), 11);
}

#[test]
fn a_sendable_lambda_goes_to_a_thread() {
    let (base, name) = (40, "sum");
    assert_eq!(thread::spawn(ori!(base: int, name: str => () -> $"{name} {base + 2}")).join().unwrap(), "sum 42");

    let items = vec![1, 2];
    let pick = ori!(#![arc] items: [int] => if items.len() > 1 then (() -> items[1]) else (() -> 0));
    assert_eq!(thread::spawn(pick).join().unwrap(), 2);
}

#[test]
fn tasks_run_within_a_rust_program() {
    ori! {
        pub @squares (count: int) -> [int] uses Suspend =
            for result in parallel(tasks: for n in 0..count yield () -> n * n) yield result.unwrap_or(default: -1);
    }
    assert_eq!(squares(3), [0, 1, 4]);
}

#[test]
#[should_panic(expected = "overflow")]
fn overflow_panics_in_the_host_too() {
    add(i64::MAX, 1);
}

fn initials(names: &[Str]) -> String {
    names.iter().filter_map(|name| name.chars().next()).collect()
}

#[test]
fn ori_calls_the_crate_that_hosts_it() {
    ori! {
        extern "rust" from "crate" {
            @initials (names: [str]) -> str
        }

        pub @monogram () -> str = initials(names: ["Ada", "Lovelace"]);
    }
    assert_eq!(monogram(), "AL");
}
