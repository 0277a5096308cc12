//! One mistake gives one error, what its help suggests checks, and a warning fires only where it should.

use std::path::Path;

use ori2rs::analysis::{Options, analyze};
use ori2rs::diagnostic::Diagnostic;
use ori2rs::loader::MemoryLoader;

const COMMON: &str =
    "type P = { x: int }\ntype S = A(n: int, m: int) | B;\ntype Id = int;\ntype Test = (int) -> bool;\n";
const SHAPES: &str = "pub type Shape = Dot | Ring;\npub trait Sized { @size (self) -> int }\n\
                      impl int: Sized { @size (self) -> int = self; }\n@secret () -> int = 1;\n\
                      pub extend<T> [T] { @second (self) -> T = self[1]; }";

fn check(source: &str) -> Vec<Diagnostic> {
    let loader = MemoryLoader::default().with("main.ori", source).with("shapes.ori", SHAPES);
    analyze(&loader, Path::new("main.ori"), &Options { tests: true, ..Options::default() }).diagnostics
}

fn codes(source: &str) -> Vec<String> {
    check(source).iter().map(|diagnostic| diagnostic.code.to_string()).collect()
}

/// Fails with all of the cases that `fault` objects to.
#[track_caller]
fn assert_each<T>(cases: &[T], fault: impl Fn(&T) -> Option<String>) {
    let faults: Vec<String> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[track_caller]
fn assert_codes(cases: &[(&str, &[&str])]) {
    assert_each(cases, |(source, expected)| {
        Some(codes(source)).filter(|found| found != expected).map(|found| format!("{source}\n  gives {found:?}"))
    });
}

/// Each case is a program, a part of its one error's help, and the replacement that this help asks for.
#[test]
fn following_the_help_mends_the_program() {
    let cases = [
        (
            "@f (o: Option<int>) = if let Some(x) = o then x else 0;",
            "match value",
            "if let Some(x) = o then x else 0",
            "match o { Some(x) -> x, _ -> 0 }",
        ),
        (
            "@f (o: Option<int>) = while let Some(x) = o do ();",
            "loop { match",
            "while let Some(x) = o do ()",
            "loop { match o { Some(x) -> (), _ -> break } }",
        ),
        (
            "@f (o: Option<int>) = { let Some(x) = o else 0; x };",
            "let x = match",
            "Some(x) = o else 0",
            "x = match o { Some(x) -> x, _ -> 0 }",
        ),
        ("@f (s: S) = match s { A(n, ..) -> n, B -> 0 };", "in braces", "(n, ..)", " { n, .. }"),
        ("@f (s: S) = match s { A(..) -> 1, B -> 0 };", "`_` for each", "..", "_, _"),
        (
            "#derive(Eq, Hashable)\ntype D = N | W;\n@f () -> {D: int} = { N: 1, W: 2 };",
            "`[N]`",
            "N: 1, W:",
            "[N]: 1, [W]:",
        ),
        ("@f () -> Test = n -> n.is_even();", "`Test(…)`", "n -> n.is_even()", "Test(n -> n.is_even())"),
        ("@f (test: Test) = test(1);", "`.inner(…)`", "test(1)", "test.inner(1)"),
        ("@f (id: Id) -> int = id;", "`.inner`", "= id;", "= id.inner;"),
        ("@f (id: Id) = id + 1;", "`.inner`", "id +", "id.inner +"),
        ("@f (id: Id) = id.abs();", "`.inner.abs(…)`", ".abs", ".inner.abs"),
        (
            "@f (p: P) = p < p;",
            "`#derive(Eq, Comparable)` before `type P`",
            "type P",
            "#derive(Eq, Comparable)\ntype P",
        ),
        (
            "@f (p: [P]) = { let s: Set<P> = p.iter().collect(); s.contains(p[0]) };",
            "`#derive(Eq, Hashable)`",
            "type P",
            "#derive(Eq, Hashable)\ntype P",
        ),
        (
            "type Q1 = { n: int }\ntype Q2 = { all: [Q1] }\n@f (q: Q2) = `{q}`;",
            "`type Q2`, and `#derive(Printable)` before `type Q1`",
            "type Q",
            "#derive(Printable)\ntype Q",
        ),
        ("@f () = S.default();", "`impl S: Default", "@f", "impl S: Default { @default () -> S = B; }\n@f"),
        (
            "@f (t: Test) = t == t;",
            "`impl Test: Eq",
            "@f",
            "impl Test: Eq { @equals (self, other: Test) -> bool = true; }\n@f",
        ),
        ("#derive(PartialEq)\ntype D = N | W;\n@f () = N == W;", "`Eq`", "PartialEq", "Eq"),
        ("@f<X> (x: X) = x + 1;", "`X: Add<int>`", "<X>", "<X: Add<int>>"),
        ("@f (s: str) = s as byte;", "`byte(x)`", "s as byte", "byte(s)"),
        ("@f (s: str) = s as int;", "`as? int`", "as int", "as? int"),
        ("@f (c: char) = c == \"a\";", "single quotes", "\"a\"", "'a'"),
        ("@f (s: str) = s.rev();", "`.iter().rev(…)`", ".rev", ".iter().rev"),
        ("@f (r: Result<int, str>) = r.abs();", "`??`", "r.abs", "(r ?? 0).abs"),
        ("@f (xs: [int]) = xs.iter().len();", "`.count()`", "len", "count"),
        ("@f (pair: (int, int)) = pair[0];", "`.0`", "[0]", ".0"),
        ("@f () -> [int] = 0..3;", "`.collect()`", "0..3", "(0..3).collect()"),
        ("@f (xs: [int]) = xs[0..1];", "`.slice(start: a, end: b)`", "[0..1]", ".slice(start: 0, end: 1)"),
        ("@f (x: float) = x % 2.0;", "remainder(rhs:", " % 2.0", ".remainder(rhs: 2.0)"),
        ("@f (r: Result<int, str>) -> Result<int, str> = { let Ok(n) = r; Ok(n) };", "`?`", "Ok(n) = r", "n = r?"),
        (
            "use \"./shapes\" {};\n@f () = [1, 2].second();",
            "{ List.second }",
            "@f",
            "extension \"./shapes\" { List.second };\n@f",
        ),
        (
            "trait T { @m (self) -> int }\nimpl P: T { @m (self) -> int = g(); }\n@g () -> int uses Suspend = 1;",
            "in the trait",
            "int }\nimpl",
            "int uses Suspend }\nimpl",
        ),
        ("trait T { @first (self) -> int }\nimpl P: T { @frist (self) -> int = 1; }", "`first`", "frist", "first"),
    ];
    assert_each(&cases, |(source, help, before, after)| {
        let source = format!("{COMMON}{source}");
        let found = check(&source);
        if !matches!(&found[..], [only] if only.helps.iter().any(|each| each.contains(help))) {
            let found: Vec<_> = found.iter().map(|each| (&each.message, &each.helps)).collect();
            return Some(format!("{}\n  gives {found:?}", &source[COMMON.len()..]));
        }
        let mended = source.replace(before, after);
        check(&mended)
            .into_iter()
            .find(Diagnostic::is_error)
            .map(|error| format!("{mended}\n  gives {}", error.message))
    });
}

#[test]
fn no_help_leads_to_another_error() {
    let cases = [
        "@f (ps: [P]) = ps.summ();",
        "@f (xs: [int]) = xs.flaten();",
        "@f (m: {str: int}) = m.rev();",
        "@f (ps: Set<int>) = ps.next_back();",
        "@f (m: {int: int}) = m.size;",
        "@f (s: str) = s as P;",
        "@f (xs: [int]) -> [str] = xs.iter();",
        "@f (o: Option<P>) = o + 1;",
    ];
    assert_each(&cases, |source| match &check(&format!("{COMMON}{source}"))[..] {
        [only] if only.helps.is_empty() => None,
        found => Some(format!("{source}\n  gives {:?}", found.iter().map(|each| &each.helps).collect::<Vec<_>>())),
    });
}

#[test]
fn one_mistake_gives_one_error() {
    assert_codes(&[
        ("@f (x: Nope) -> Nope = { let y: Nope = x; y };", &["E2002"]),
        ("@f () -> float = sqrt(1.0);\n@g () -> float = sqrt(2.0);", &["E2003"]),
        ("@f () -> int = one + two;", &["E2003", "E2003"]),
        ("@f () -> [str] = [1, 2, 3];", &["E2001"]),
        ("@f (n: int) = match n { 1 -> \"a\", 2 -> 3, _ -> 4 };", &["E2001"]),
        ("@f () = { let g = x -> x.nope(); g(1); g(\"a\") };", &["E2011"]),
        ("type V = { a: int }\nimpl V { @y (self) int = 1; }\n@f (v: V) = v.y();", &["E1001"]),
        ("trait T { @m (self) -> int }\nimpl int: T { @m (self) int = 1; }", &["E1001"]),
        ("type V = { a: int }\nimpl V: Nope { @w (self) -> int = 1; }\n@f (v: V) = v.w();", &["E2002"]),
        ("type W = X | Y(int int);\n@f () = X;", &["E1001"]),
        ("use \"./absent\" { Shape };\n@f () = Dot;", &["E1100"]),
        ("use std.math { sqrt sin };\n@f () = sqrt(1.0);", &["E1001"]),
    ]);
}

#[test]
fn an_expected_error_hides_no_other() {
    let test = "\n#compile_fail(\"type mismatch\")\n@t tests _ () -> void = ();";
    assert_codes(&[
        (&format!("@f () -> int = true;{test}"), &[]),
        (&format!("@f () -> int = true;\n@g () -> int = absent;{test}"), &["E2003"]),
        (&format!("@f () -> int = true;\n@g () -> int = 1.5;{test}"), &["E2001"]),
    ]);
}

#[test]
fn types_that_grow_for_ever_are_refused_however_they_are_reached() {
    let wrapper = "type W<T> = { v: T }\n@wrap<T> (v: T) -> W<[T]> = W { v: [v] };\n";
    let case = |block: &str, call: &str| {
        format!("{wrapper}{block}\n@main () -> void = {{ let w = wrap(1); let _ = {call}; }}")
    };
    let depth = "trait D { @d (self) -> int }\n";
    assert_codes(&[
        (&case("impl<T> W<T>: Printable { @to_str (self) -> str = `{wrap(self.v)}`; }", "`{w}`"), &["E2090"]),
        (&case("impl<T> W<T>: Printable { @to_str (self) -> str = [wrap(self.v)].join(\"\"); }", "str(w)"), &["E2090"]),
        (
            &case(
                "impl<T> W<T>: Eq { @equals (self, other: Self) -> bool = (wrap(self.v), 1) == (wrap(other.v), 1); }",
                "w == w",
            ),
            &["E2090"],
        ),
        (
            &case(
                "#derive(Debug)\ntype B<T> = { w: T }\nimpl<T> W<T>: Debug { @debug (self) -> str = B { w: wrap(self.v) }.debug(); }",
                "w.debug()",
            ),
            &["E2090"],
        ),
        (
            &case("impl<T> W<T>: Drop { @drop (self) -> void = { let _ = W { v: (self.v, self.v) }; } }", "w"),
            &["E2090"],
        ),
        (
            &case(
                &format!("{depth}impl<T> W<T>: D {{ @d (self) -> int = {{ let o: D = wrap(self.v); o.d() }} }}"),
                "w.d()",
            ),
            &["E2090"],
        ),
        (
            &case(
                &format!(
                    "{depth}@of<X: D> (x: X) -> int = x.d();\nimpl<T> W<T>: D {{ @d (self) -> int = of(wrap(self.v)); }}"
                ),
                "w.d()",
            ),
            &["E2090"],
        ),
        (
            &format!(
                "{wrapper}impl<T> W<T>: Printable {{ @to_str (self) -> str = `{{wrap(self.v)}}`; }}\n@main () -> Result<void, W<[int]>> = Err(wrap(1));"
            ),
            &["E2090"],
        ),
        (
            &case(
                "trait G { type Next: G }\nimpl<T> W<T>: G { type Next = W<[T]>; }\ntype N<T: G> = { at: T, next: [N<T.Next>] }",
                "N { at: w, next: [] }",
            ),
            &["E2090"],
        ),
        // These shrink, stay as they are, or never run.
        (
            &case(
                "trait G { type Next: G }\nimpl<T> W<T>: G { type Next = W<int>; }\ntype N<T: G> = { at: T, next: [N<T.Next>] }",
                "N { at: w, next: [] }",
            ),
            &[],
        ),
        (
            &case(
                "impl<T: Printable> W<T>: Printable { @to_str (self) -> str = `{self.v}`; }",
                "`{W { v: W { v: w } }}`",
            ),
            &[],
        ),
        (&case("impl<T> W<T>: Printable { @to_str (self) -> str = `{wrap(self.v)}`; }", "w"), &[]),
    ]);
}

#[test]
fn copies_that_multiply_are_refused() {
    let lambdas: String = (1..=30).map(|n| format!("let f{n} = x -> f{0}([x]) + f{0}(Some(x));\n", n - 1)).collect();
    let functions: String =
        (1..=30).map(|n| format!("@f{n}<T> (x: T) -> int = f{0}([x]) + f{0}(Some(x));\n", n - 1)).collect();
    let pairs: String = (1..=30).map(|n| format!("@f{n}<T> (x: T) -> int = f{}((x, x));\n", n - 1)).collect();
    let generic = |chain: &str| format!("@f0<T> (x: T) -> int = 1;\n{chain}@main () -> int = f30(1);");
    assert_codes(&[
        (&format!("@main () -> int = {{ let f0 = x -> 1;\n{lambdas}f30(1) }}"), &["E2093"]),
        (&generic(&functions), &["E2093"]),
        (&generic(&pairs), &["E2091"]),
    ]);
}

#[test]
fn a_constant_that_needs_its_own_value_is_refused() {
    let get = "type T = { n: int }\ntrait G { @g (self) -> int }\nimpl T: G { @g (self) -> int = a; }\n";
    assert_codes(&[
        ("let $a: int = b;\nlet $b: int = a;", &["E2008"]),
        ("let $a = f();\n@f () -> int = a + 1;", &["E2008"]),
        (&format!("{get}@of<X: G> (x: X) -> int = x.g();\nlet $a: int = of(T {{ n: 1 }});"), &["E2008"]),
        (&format!("{get}@of (x: G) -> int = x.g();\nlet $a: int = of(T {{ n: 1 }});"), &["E2008"]),
        (
            "type T = { n: int }\nimpl T: Printable { @to_str (self) -> str = a; }\nlet $a: str = `{T { n: 1 }}`;",
            &["E2008"],
        ),
        ("let $f = (n: int) -> int = a + n;\nlet $a: int = f(1);", &["E2008"]),
        ("let $f = (n: int) -> int = if n == 0 then 1 else f(n - 1);\nlet $a: int = f(1);", &[]),
        ("let $a = f(0);\n@f (n: int) -> int = if n == 0 then 1 else a;", &[]),
        ("let $a = f();\n@f () -> Option<int> = { let n: int = None?; a };", &["W3001"]),
        ("let $a: [() -> int] = [() -> a.len()];", &[]),
    ]);
}

#[test]
fn unused_imports_and_functions_get_a_warning() {
    let case = |items: &str, body: &str| format!("{items}\n@main () -> void = {{ let _ = {body}; }}");
    assert_codes(&[
        (&case("use std.math { sqrt, sin as sine }; // sine", "sqrt(1.0)"), &["W1106"]),
        (&case("use std.math as m;", "1"), &["W1106"]),
        (&case("use \"./shapes\" { Shape, Sized, ::secret };", "(Dot, 1.size(), secret())"), &[]),
        (&case("use \"./shapes\" { Shape, Sized };", "1"), &["W1106", "W1106", "W1107"]),
        (&case("pub use std.math { sqrt };", "1"), &[]),
        (&case("@ping () -> int = pong();\n@pong () -> int = ping();", "1"), &["W1107", "W1107"]),
        (
            &case(
                "@inner () -> int = 1;\n@outer () -> int = inner();\npub @open () -> int = 1;\n@_spare () -> int = 1;",
                "outer",
            ),
            &[],
        ),
        (
            &case(
                "use std.math { sqrt };\n@fast () -> float = sqrt(1.0);\n#cfg(release)\npub @f () -> float = fast();",
                "1",
            ),
            &[],
        ),
        (&case("@tested () -> int = 1;\n@t tests @tested () -> void = ();", "1"), &[]),
        ("@helper () -> int = 1;", &[]),
    ]);
}

#[test]
fn lost_failures_hidden_constants_and_cut_text_get_a_warning() {
    let fails = "@g () -> Result<int, str> = Ok(1);\n";
    let money = "#derive(Printable)\ntype M = float;\n@f (m: M) -> str = `{m:.2}`;\n";
    assert_codes(&[
        (&format!("{fails}@f (c: bool) -> void = {{ if c then g() else g(); for _ in 0..2 do g(); }}"), &["W3009"; 3]),
        (&format!("{fails}@f () -> Result<int, str> = {{ let _ = g(); g()?; dbg(g()); g() }}"), &[]),
        ("let $n = 1;\n@f (n: int) -> int = n + $n;", &["W2003"]),
        ("@f () -> [int] = { let $n = 1; [n].map(n -> n + $n) }", &["W2003"]),
        ("let $n = 1;\n@f (n: int) -> int = n;\n@g () -> int = { let $n = 2; $n }\n@h ($n: int) -> int = $n;", &[]),
        ("@f (xs: [float], c: bool) -> str = `{xs:.2} {c:.1} {xs[0]:.2} {\"abc\":.2} {xs:>9}`;", &["W3010"; 2]),
        (money, &["W3010"]),
        (
            &format!(
                "{money}impl M: Formattable {{ @format (self, spec: FormatSpec) -> str = self.inner.format(spec); }}"
            ),
            &[],
        ),
    ]);
}

#[test]
fn an_object_gets_no_second_impl_of_its_trait() {
    assert_codes(&[
        ("trait T { @m (self) -> int }\nimpl T: T { @m (self) -> int = 1; }", &["E2010"]),
        (
            "trait C<X> { @c (self) -> X }\nimpl<T> T: C<int> { @c (self) -> int = 1; }\n@f (c: C<int>) -> int = c.c();",
            &["E2090"],
        ),
    ]);
}
