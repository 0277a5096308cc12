//! Large programs go through every stage, on a thread with a small stack, and those past a limit are refused.

use ori2rs::limits::{CHAIN, NESTING};
use ori2rs_tests::{Folder, ori2rs};

/// What comes before the innermost part, that part, and what comes after it.
type Shape = (&'static str, &'static str, &'static str);

const APPLY: &str = "@apply (f: (int) -> int) -> int = f(1);\n";

const BLOCKS: Shape = ("{ let b = a; b + ", "a", " }");
const SUM: Shape = ("", "a", " + 1");
const ELSE_IFS: Shape = ("if a == 2 then 0 else ", "a", "");

const NESTS: [Shape; 9] = [
    BLOCKS,
    ("[", "a", "]"),
    ("(1, ", "a", ")"),
    ("Some(", "a", ")"),
    ("apply(x -> ", "a", ")"),
    ("(x: int) -> ", "a", ""),
    ("`{", "a", "}`"),
    ("match a { 0 -> 0, _ -> ", "a", " }"),
    ("for i in 0..a do ", "print(msg: \"\")", ""),
];

const CHAINS: [Shape; 5] = [SUM, ELSE_IFS, ("", "\"\"", " + \"b\""), ("", "a", ".abs()"), ("Some(a) ?? ", "a", "")];

fn repeated((before, middle, after): Shape, count: usize) -> String {
    format!("{}{middle}{}", before.repeat(count), after.repeat(count))
}

/// The codes of the errors in a function with this body.
fn refusals(body: &str) -> Vec<String> {
    let source = format!("{APPLY}pub @large (a: int) = {body};");
    let error = ori2rs::translate(&source).err();
    error.iter().flat_map(ori2rs::Error::messages).map(|message| message.code().to_owned()).collect()
}

#[test]
fn nesting() {
    for shape in NESTS {
        assert_eq!(refusals(&repeated(shape, 200)), [""; 0], "{shape:?}");
        assert_eq!(refusals(&repeated(shape, NESTING + 1)), ["E0021"], "{shape:?}");
    }
}

#[test]
fn chains() {
    for shape in CHAINS {
        assert_eq!(refusals(&repeated(shape, 5_000)), [""; 0], "{shape:?}");
        assert_eq!(refusals(&repeated(shape, CHAIN + 1)), ["E0022"], "{shape:?}");
    }
}

#[test]
fn lambdas_that_each_use_the_last_at_two_types() {
    let lambdas: String = (1..=30).map(|n| format!("let f{n} = x -> f{0}(1) + f{0}(\"a\");\n", n - 1)).collect();
    assert_eq!(refusals(&format!("{{ let f0 = x -> a;\n{lambdas}f30(1) }}")), [""; 0]);
}

#[test]
fn types_that_double_at_each_step() {
    let steps = |step: fn(usize) -> String| (0..40).map(step).collect::<String>();
    let pairs = steps(|n| format!("let v{} = (v{n}, v{n}); ", n + 1));
    assert_eq!(refusals(&format!("{{ let v0 = a; {pairs} v40 }}")), ["E2091"]);
    let lambdas = steps(|n| format!("let f{} = x -> f{n}(f{n}(x)); ", n + 1));
    assert_eq!(refusals(&format!("{{ let f0 = x -> (x, x); {lambdas} f40(a) }}")), ["E2091"]);
}

/// rustc has limits of its own, which the emitted code must keep within.
#[test]
fn large_programs_run() {
    let values = [
        (repeated(BLOCKS, 200), 201),
        (repeated(("apply(x -> ", "a", ")"), 200), 1),
        (repeated(("`{", "a", "}.`"), 200) + ".len()", 201),
        (repeated(("[", "a", "]"), 200) + ".len()", 1),
        (repeated(SUM, 5_000), 5_001),
        (repeated(ELSE_IFS, 5_000), 1),
        (format!("[{}].len()", "7, ".repeat(50_000)), 50_000),
    ];
    let (mut source, mut expected) = (APPLY.to_owned(), String::new());
    for (number, (body, value)) in values.iter().enumerate() {
        source += &format!("@f{number} (a: int) -> int = {body};\nprint(msg: `{{f{number}(1)}}`);\n");
        expected += &format!("{value}\n");
    }
    Folder::with(&[("large.ori", &source)]).run(ori2rs!("run", "large.ori")).prints(&expected);
}

/// Each of these would give rustc a type, or an expression, that it cannot handle.
#[test]
fn types_that_would_grow_in_rust_stay_small() {
    let lines = |count: usize, line: fn(usize, usize) -> String| (0..count).map(|n| line(n, n + 1)).collect::<String>();
    let source = [
        "@compose (f: (int) -> int, g: (int) -> int) -> (int) -> int = x -> g(f(x));\n".to_owned(),
        "@made0 () -> (int) -> int = x -> x + 1;\n@passed0 (f: (int) -> int) -> int = f(0);\n".to_owned(),
        lines(22, |n, next| format!("@made{next} () -> (int) -> int = compose(made{n}(), made{n}());\n")),
        lines(22, |n, next| format!("@passed{next} (f: (int) -> int) -> int = passed{n}(compose(f, f));\n")),
        "let step = 1;\nlet twice0 = (x: int) -> x + step;\nlet next0 = twice0;\n".to_owned(),
        lines(22, |n, next| format!("let twice{next} = compose(twice{n}, twice{n});\n")),
        lines(300, |n, next| format!("let next{next} = (x: int) -> next{n}(x) + 1;\n")),
        "print(msg: `{twice22(0)} {made22()(0)} {passed22(twice0)} {next300(0)}`);\n".to_owned(),
        format!("print(msg: `{{[\"\"].iter(){}.to_list()[0].len()}}`);\n", ".map(s -> s + \"a\")".repeat(300)),
        format!(
            "print(msg: `{{(0..9).iter(){}.count()}}`);\n",
            ".filter(n -> n > 0).skip_while(n -> n < 2)".repeat(20)
        ),
        format!("let text = `{0}`;\ntext = `{{text}}{0}`;\n", "{step},".repeat(2_500)),
        format!("print(msg: `{{text.len()}}{}`);\n", "{step}".repeat(200)),
    ];
    let expected = format!("4194304 4194304 4194304 301\n300\n7\n10000{}\n", "1".repeat(200));
    Folder::with(&[("grown.ori", &source.concat())]).run(ori2rs!("run", "grown.ori")).prints(&expected);
}

#[test]
fn recursion_without_end_stops_with_a_message() {
    let endless = "@down (n: int) -> int = if n < 0 then 0 else down(n + 1) + 1;\ndown(0);\n";
    let outcome = Folder::with(&[("endless.ori", endless)]).run(ori2rs!("run", "endless.ori"));
    assert_ne!(outcome.says("stack overflow").status, Some(0));
}
