//! Large source parses on a small stack, and source past a limit gets one refusal.

use ori2rs::limits::{CHAIN, FILE_SIZE, NESTING};

use crate::parse;

/// What comes before the innermost part, that part, and what comes after it.
type Shape = (&'static str, &'static str, &'static str);

const NESTS: [Shape; 10] = [
    ("(", "1", ")"),
    ("[", "1", ", 2]"),
    ("{ a; ", "1", "; b }"),
    ("{a: ", "1", "}"),
    ("f(x -> { ", "1", " })"),
    ("`{", "1", "}`"),
    ("if a then ", "1", " else 2"),
    ("match a { _ -> ", "1", " }"),
    ("x -> ", "1", ""),
    ("a = ", "1", ""),
];

const CHAINS: [Shape; 7] = [
    ("", "1", " + 1"),
    ("a ?? ", "1", ""),
    ("!", "a", ""),
    ("", "a", ".f()"),
    ("", "a", " |> f"),
    ("if a == 1 then f(1) else ", "0", ""),
    ("", "1", " + a * b"),
];

fn repeated((before, middle, after): Shape, count: usize) -> String {
    format!("{}{middle}{}", before.repeat(count), after.repeat(count))
}

fn codes(source: &str) -> Vec<String> {
    parse(source).errors.iter().map(|error| error.code.to_string()).collect()
}

#[test]
fn nesting() {
    let expressions = NESTS.map(|shape| ("@f () = ", shape, ""));
    let others = [("let a: ", ("[", "int", "]"), " = b"), ("let ", ("Some(", "a", ")"), " = b")];
    for (start, shape, end) in expressions.into_iter().chain(others) {
        parse(format!("{start}{}{end}", repeated(shape, 200))).valid();
        assert_eq!(codes(&format!("{start}{}{end}", repeated(shape, NESTING + 1))), ["E0021"], "{shape:?}");
    }
    assert_eq!(codes(&"(".repeat(100_000)), ["E0021"]);
}

#[test]
fn chains() {
    for shape in CHAINS {
        parse(repeated(shape, 5_000)).valid();
        assert_eq!(codes(&repeated(shape, CHAIN + 1)), ["E0022"], "{shape:?}");
    }
}

#[test]
fn chains_within_chains_count_together() {
    for (before, _, after) in CHAINS {
        let inner = repeated((before, "a", after), CHAIN / 3);
        let wrap = |inner: String| format!("{}({inner}){}", before.repeat(CHAIN / 3), after.repeat(CHAIN / 3));
        assert_eq!(codes(&wrap(wrap(wrap(inner)))), ["E0022"], "{before}{after}");
    }
}

#[test]
fn length_is_not_depth() {
    parse(format!("[{}]", "a.b + 1, ".repeat(50_000))).valid();
    parse(format!("{{ {} }}", "a.b + 1; ".repeat(CHAIN + 1))).valid();
}

#[test]
fn a_mistake_deep_within_brackets_is_not_tried_again() {
    for (before, _, after) in NESTS {
        assert_eq!(codes(&repeated((before, "1 1", after), 200)), ["E1001"], "{before}");
    }
}

#[test]
fn file_size() {
    assert_eq!(codes(&" ".repeat(FILE_SIZE + 1)), ["E0020"]);
}

#[test]
fn errors_are_capped() {
    assert_eq!(codes(&"a b;".repeat(10_000)).len(), 100);
}
