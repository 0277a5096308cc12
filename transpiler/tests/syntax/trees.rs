//! What valid source means. Each snapshot shows the source above its tree.

use crate::parse;

fn trees(sources: &[&str]) -> String {
    sources.iter().map(|source| format!("{source}\n{}\n", parse(source).valid().summary())).collect()
}

#[test]
fn operators() {
    insta::assert_snapshot!(trees(&[
        "a ?? b || c && d | e ^ f & g == h < i .. j << k + l * -m ** n",
        "a - b - c; a ** b ** c; a ?? b ?? c; (a + b) * c; 2 ** -x * y",
        "-3 ** 2; -1.abs(); a -1; !-x; -1kb",
        "a >> b >= c; a >>= 1; a @= b @ c div d; a &&= b; a = b = c",
        "0..n by 2; 10..=0 by -1; 0..; 0.. by 3; 0..by; for i in 0.. if odd(i) yield i",
        "a |> f(b: 1) |> .trim().len() |> parse? |> (n -> n + 1)",
        "n as float + 1.0; n as int < 5; s as? int ?? 0; xs as [int]; a??; a? ?? b",
        "t.0.1; 42.hash(); 1.5.floor(); xs[# - 1]; a.then(b).type; g(@f(1))",
    ]));
}

#[test]
fn look_alikes() {
    insta::assert_snapshot!(trees(&[
        "channel<int>(buffer: 1); Option<[int]>.none(); xs.to_fixed<10>(); f<Map<str, Set<int>>>()",
        "f(a < b, c > (d)); a < b && c > (d)",
        "{}; { a }; { a: 1 }; {1: \"a\", -2: \"b\"}; {[k]: v}; {...a, type: 1}; { Color.Red: 1 }; { a, b }",
        "{ break:outer }; { block:done { 1 } }; f(block: Point { x }, for: 1, loop:a { 1 })",
        "match p { Point { x } -> Point { x, y: 1, ...p } }; match None {  _ -> Unit {} }",
        "(); (a); (a,); (a, b); (a) -> a; (a, b: int) -> a; x -> y -> x",
        "() -> int = 100; () -> total = 100; (a: int) -> (int) -> int = b -> a; () -> () -> int = 1",
        "match n { m if m > limit -> 1, m if (ok) -> 2, m if any(x -> x) -> y -> y, m.match(m > 0) -> 3 }",
        "n.match(0 -> a, _ -> b); text.match(pattern: p)",
        "let def = tests + suspend; with(acquire: by, where: max, then:); div(a, b) div 2; extend(xs)",
    ]));
}

#[test]
fn control() {
    insta::assert_snapshot!(trees(&[
        "if a then x = 1 else if b then x = 2 else x = 3",
        "for:outer (a, b) in ps if a for c in b yield continue:outer c",
        "while:w go do loop { break 1 }; try { f()? }; unsafe { g() }; if a then let b = 1",
        "for(over: xs, map: f, match: Some(x) -> x, default: 0)",
        "with Http = Mock {}, Log = handler(state: 0) { say: (s) -> (s, ()) } in run()",
        "with FFI(\"m\") = handler { sin: x -> x } in run()",
        "`a{{{x:>5}}} {f(k: `{y}`)} { {k: 1}.len() }`",
    ]));
}

#[test]
fn statement_ends() {
    insta::assert_snapshot!(trees(&[
        "a\n- b\n.c()\n|> d",
        "f\n(a, b)\n[1]",
        "f\n    (a, b)\n    [1]",
        "if a\nthen b\nelse c\n!d",
        "for x in xs do\n    f(x)\n[1, 2].len()",
        "for x in xs do { f(x) }\n-1",
        "loop {\n    break\n    a\n}",
        "if a then { b } c",
        "a\n@ b\n@f () -> int = 1 @g () -> int = 2",
        "match a {\n    1 -> b\n    (c, d) -> { e } _ -> f\n}",
    ]));
}

#[test]
fn a_last_comma_keeps_the_value_and_a_semicolon_drops_it() {
    let has_value = |source: &str| format!("{:?}", parse(source).valid().file.exprs).contains("value: Some(");
    assert!(has_value("{ a; b }") && has_value("{ a, b, }") && has_value("{ a\n b\n }"));
    assert!(!has_value("{ a; b; }") && !has_value("{ let a = b }"));
}

#[test]
fn patterns_and_types() {
    insta::assert_snapshot!(trees(&[
        "let ($a, _, (b)) = v",
        "let { x, $y, z: [first, ..$rest, last], .. } = v",
        "let? [..all] | [a ..b] = v",
        "let? all @ Shape.Circle(radius:, at: Point { x: -1 }) | Color.Red = v",
        "let? 'a'..='z' | -5..$LIMIT | \"s\" = v",
        "let a: Result<Option<int>, {str: [byte, max 4]}>= v",
        "let f: (int, (str,)) -> () -> Eq + shapes.Named uses Http, Log = v",
        "let m: Matrix<_, $N * 2, true, T::Trait::Item> = v",
    ]));
}

#[test]
fn declarations() {
    insta::assert_snapshot!(trees(&[
        "#!target(os: \"linux\")\nuse std.math as m\npub use \"./a\" { ::b, $c, d as e, Log without def };",
        "extension std.iter { Iterator.count }\ncapset Net = Http, Dns;",
        "pub let $a: int = 1; $b = 2\n$twice (n: int) -> int = n * 2",
        "// Not this.\n\n// Adds.\n//\n// * a: any\n#[cfg(debug)]\npub @add<T: Add = int, $N: int> (a: T, b: ...T) -> T",
        "@f (0: int, n = 1) -> int uses Log where T: Eq, I.Item == int, N > 0 if n > 0 = 1",
        "@f (n: int) -> int pre(n > 0 | \"positive\") post(r -> r > n) = n + 1",
        "@f (g: () -> int uses A, h: int) -> (int) -> int uses B = g",
        "@f () -> impl Iterator where Item == int = xs",
        "#skip(\"slow\") @a tests @f tests @g () -> void = ()\n@b tests _ () -> void = ()",
        "type P<T>: Eq, Value = {\n    // Across.\n    x: T,\n}\ntype Id = int; type Ages = {str: int}; type Set<T>;",
        "type Shape =\n    // Small.\n    | Dot\n    | Line(int, int)\ntype One = One(n: int)",
        "trait A<T = Self>: B + C { type Item: Eq = int\n @as (self) -> T\n @b () -> int = 1; }",
        "impl<T> [T] {} impl P: Eq {} impl Eq for P {} def impl Log {} extend [int] {}",
        "extern \"c\" from \"m\" #error(errno) {\n @f (out a: owned CPtr, ...) -> int as \"g\" #error(none)\n}",
        "extern \"rust\" { type Regex: Sendable as \"regex::Regex\" }",
    ]));
}
