//! A Rhai program that applies each built-in method and operator to a table of values.

use std::fmt::Write;

/// The tables, and `probe`, which prints what a closure makes of each combination of their values.
const PRELUDE: &str = r#"
fn is_one(x) { x == 1 }
fn joined(x, y) { if x == () { y } else { x + y } }
fn descending(x, y) { if x == y { 0 } else if x < y { 1 } else { -1 } }
fn probe(name, action, tables) {
    if tables.is_empty() {
        try { print(`${name} -> ${action.call()}`); } catch { print(`${name} fails`); }
        return;
    }
    for value in tables.shift() { probe(`${name} ${value.to_debug()}`, action.curry(value), tables); }
}
let numbers = [0, 1, -7, 9223372036854775807, 0.0, 2.5, -0.75];
let indices = [0, 1, -1, 3, 9, -9];
let ranges = [1..3, 0..=1, 2..9, 3..1];
let texts = [" héllo, Wörld ", "l", "12", "-1.5"];
let parts = ['l', "l", "lo", ", "];
let arrays = [[], [3, 1, 1, 2], ["b", "a", "c"], [1, "a", ()]];
let maps = [#{}, #{ l: 1, b: [2.0] }];
let any = [(), true, 0, 3, -2, 2.5, 'l', "l", "hello", [3], [3, ()], #{ l: 1 }];
let callbacks = [Fn("is_one"), Fn("joined")];
let sequences = texts + arrays;
let whole = sequences + maps;
let sortable = arrays.extract(0, 3);
"#;

/// Methods, with the tables for their receiver and their arguments.
const METHODS: &[(&str, &str)] = &[
    ("abs sign is_zero is_odd is_even to_int to_float to_hex to_octal to_binary", "numbers"),
    ("floor ceiling round int fraction sqrt exp ln log sin cos tan atan sinh is_nan is_finite to_degrees", "numbers"),
    ("min max atan log hypot", "numbers, numbers"),
    ("to_string to_debug len is_empty bytes keys values pop shift clear reverse dedup take", "any + whole"),
    ("trim to_upper to_lower make_upper make_lower to_chars split parse_int parse_float", "texts + ['é']"),
    ("sort sort_desc order order_desc", "arrays"),
    ("sort order", "sortable, [Fn(\"descending\")]"),
    ("start end is_inclusive is_exclusive is_empty", "ranges"),
    ("get remove truncate chop split extract sub_string crop pop", "sequences, indices"),
    ("extract sub_string crop drain retain", "sequences, ranges"),
    ("extract sub_string crop drain retain", "sequences, indices, [0, 2, 9]"),
    ("insert set", "sequences, indices, ['x']"),
    ("pad", "sequences, [0, 7], parts"),
    ("splice", "arrays, indices, [0, 2], [[7, 8]]"),
    ("contains index_of starts_with ends_with remove split split_rev append min max", "texts, parts"),
    ("index_of split split_rev", "texts, parts, indices"),
    ("replace", "texts, parts, parts"),
    ("contains index_of push append", "arrays, any"),
    ("contains get remove mixin fill_with", "maps, maps + [\"l\", \"z\"]"),
    ("map filter some all find find_map index_of reduce reduce_rev drain retain dedup", "sortable, callbacks"),
    ("reduce reduce_rev find index_of", "sortable, callbacks, [2]"),
    ("zip", "sortable, sortable, [Fn(\"joined\")]"),
    ("get_bit", "[-6, 5], indices + [64]"),
    ("get_bits", "[-6, 5], ranges"),
    ("set_bits", "[-6, 5], ranges, [0, 5]"),
];

const ASSIGNING: &str = "+ - * / % ** << >> & | ^";
const OTHER_OPERATORS: &str = "== != < <= > >= in ??";

pub fn program() -> String {
    let mut program = PRELUDE.to_owned();
    let mut probe = |name: &str, closure: String, tables: &str| {
        writeln!(program, "probe({name:?}, {closure}, [{tables}]);").unwrap();
    };
    for (names, tables) in METHODS {
        let parameters = &["a", "b", "c", "d"][..count(tables)];
        let (all, arguments) = (parameters.join(", "), parameters[1..].join(", "));
        for name in names.split(' ') {
            probe(name, format!("|{all}| {{ let result = a.{name}({arguments}); [result, a] }}"), tables);
        }
    }
    for operator in ASSIGNING.split(' ').chain(OTHER_OPERATORS.split(' ')) {
        probe(operator, format!("|a, b| a {operator} b"), "any + numbers, any + numbers");
    }
    for operator in ASSIGNING.split(' ') {
        probe(operator, format!("|a, b| {{ a {operator}= b; a }}"), "any.extract(0..any.len - 1), any");
    }
    probe("index", "|a, b| a[b]".into(), "whole, indices + ranges + texts");
    // The crate assigns to the wrong character for a negative index into a string.
    probe("assign", "|a, b, c| { a[b] = c; a }".into(), "arrays + maps, indices + texts, ['x']");
    probe("assign", "|a, b, c| { a[b] = c; a }".into(), "texts, [0, 3, 1..3, 0..=1], ['x', \"yz\"]");
    program
}

/// How many tables a list names.
fn count(tables: &str) -> usize {
    let mut depth = 0;
    let separates = |character: &char| {
        depth += i32::from(*character == '[') - i32::from(*character == ']');
        depth == 0 && *character == ','
    };
    tables.chars().filter(separates).count() + 1
}
