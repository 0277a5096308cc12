//! One mistake gives one error, and leaves the rest of the file readable.

use ori2rs::syntax::ast::{ExprKind, ItemKind};

use crate::parse;

/// The errors of sources that hold one mistake each. A sound function after each must survive it.
fn errors(sources: &[&str]) -> String {
    let error = |source: &&str| {
        let parsed = parse(format!("{source}\n\n@after () -> str = `fine`;\n"));
        assert_eq!(parsed.errors.len(), 1, "{source}\n{}", parsed.rendered());
        assert!(parsed.summary().ends_with("body: Some(Template⟨`fine`⟩) }) }\n"), "{source}\n{}", parsed.summary());
        parsed.rendered()
    };
    sources.iter().map(error).collect()
}

#[test]
fn habits_from_other_languages() {
    insta::assert_snapshot!(errors(&[
        "fn add(a: int, b: int) -> int {\n    a + b\n}",
        "struct Point { x: int }",
        "import math",
        "let f = |x| x + 1;",
        "match n {\n    0 => 1,\n    _ => 2,\n}",
        "let mut n = 0;",
        "const limit = 3;",
        "@f () -> int = { return 1; }",
        "@f (mut n: int) -> int = n;",
        "if a { 1 } else { 2 }",
        "if a then 1 elif b then 2 else 3",
        "for x in xs { f(x) }",
        "let n = a ? 1 : 2;",
        "let both = a and b;",
        "n++;",
        "f(&n);",
        "println!(\"a\");",
        "let s = Shape::Dot;",
        "let s = 'text';",
        "# Don't do this.",
        "/* Nor\n   this. */",
    ]));
}

#[test]
fn slips() {
    insta::assert_snapshot!(errors(&[
        "@f () -> int {\n    1\n}",
        "@f (n int) -> int = n;",
        "main () -> void = f();",
        "@f () -> int =",
        "@f () -> int = {\n    let a = 1 +\n}",
        "@f () -> int = {\n    @inner () -> int = 1;\n    2\n}",
        "type Point = {\n    x: int\n    y: int\n}",
        "if a = 1 then b;",
        "if a then b;\nelse c;",
        "match n { 0 -> a; _ -> b }",
        "let match = 1;",
        "let f = ((a, b)) -> a;",
        "let [..a, ..b] = v;",
        "for(over: xs, default: 0)",
        "let half = .5;",
        "$if big then 1 else 2",
        "point.[field]",
    ]));
}

#[test]
fn brackets_and_quotes() {
    insta::assert_snapshot!(errors(&[
        "@f () -> int = {\n    if a then {\n        b();\n    c\n}",
        "@f () -> int = {\n    let a = g(1, 2;\n    a\n}",
        "@f () -> int = {\n    a();\n    }\n    b\n}",
        "impl P {\n    @f (self) -> int = {\n        1\n\n    @g (self) -> int = 2;\n}",
        "@f () -> int =\n    a();\n    b\n}",
        "let a = [1, 2);",
        "let a = g(1));",
        "print(msg: \"open);",
        "print(msg: `open {a});",
        "print(msg: `open {a`);",
        "print(msg: `{a and {b}`);",
    ]));
}

#[test]
fn pasted_characters() {
    insta::assert_snapshot!(errors(&[
        "print(msg: “it's here”);",
        "let\u{A0}a\u{A0}= 1;",
        "let a = 3 – 1;",
        "let größe = 1;",
        "let a = 1 \\ 2;",
    ]));
}

#[test]
fn independent_mistakes_are_all_reported() {
    let parsed = parse("@f () -> int = {\n    let a = ;\n    let b = * 2; g(1 2);\n    a\n}\ntype = 1;\n@g () = (;\n");
    assert_eq!(parsed.places(), ["E1001 2:13", "E1001 3:13", "E1001 3:22", "E1001 6:6", "E1003 7:9"]);
}

#[test]
fn a_mistake_in_a_body_stays_in_its_function() {
    for body in ["{ let = 1; 2 }", "{ g(1 }", "\"\\q\";", "1 2"] {
        let source = format!("#compile_fail(\"x\")\n@bad tests _ () -> void = {body}\n@good () -> int = 1;");
        let parsed = parse(source);
        let [bad, _] = &parsed.file.items[..] else { panic!("{}", parsed.summary()) };
        let ItemKind::Function(function) = &bad.kind else { panic!("{}", parsed.summary()) };
        assert!(matches!(parsed.file.exprs[function.body.unwrap()].kind, ExprKind::Error), "{body}");
        assert!(bad.span.contains(parsed.errors[0].span().unwrap()), "{body}");
    }
}

#[test]
fn a_broken_declaration_keeps_its_name() {
    let parsed = parse("a();\nfn helper() {}\n#skip(\"x\") @check tests (\ntype Point = { x }\nimpl P { @m (,) = 1; }");
    insta::assert_snapshot!(parsed.summary());
}

#[cfg(feature = "cli")]
#[test]
fn json_names_the_place_as_rustc_does() {
    let parsed = parse("let é = [1);");
    let lines: Vec<_> = parsed.errors.iter().map(|error| error.to_json(&parsed.sources)).collect();
    insta::assert_snapshot!(lines.join("\n"));
}
