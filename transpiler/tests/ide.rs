//! Definitions, types and references, in sound programs and in broken ones.
//!
//! In a test's source, `‹` and `›` stand around each name of one definition.

use std::path::Path;

use ori2rs::analysis::{Options, analyze};
use ori2rs::diagnostic::Span;
use ori2rs::driver::{Inspection, inspect, inspect_body};
use ori2rs::ide::{Symbol, definition_at, references, type_at};
use ori2rs::loader::MemoryLoader;
use ori2rs::project::{DiskLoader, source_files};
use ori2rs::syntax::{self, ast};

const MAIN: &str = "main.ori";
const SHAPES: &str = "pub type Shape = Dot | Circle(radius: int);\npub @area (shape: Shape) -> int = 0;\n\
                      pub extend int { @twice (self) -> int = self * 2; }";

fn options() -> Options {
    Options { tests: true, ..Options::default() }
}

fn loader(source: &str) -> MemoryLoader {
    MemoryLoader::default().with(MAIN, source.replace(['‹', '›'], "")).with("shapes.ori", SHAPES)
}

fn inspected(source: &str) -> Inspection {
    inspect(&loader(source), Path::new(MAIN), &options())
}

fn marks(inspection: &Inspection, source: &str) -> Vec<Span> {
    let file = inspection.file(Path::new(MAIN)).unwrap();
    let offset = |(at, _)| source[..at].replace(['‹', '›'], "").len();
    let (starts, ends) = (source.match_indices('‹').map(offset), source.match_indices('›').map(offset));
    starts.zip(ends).map(|(start, end)| Span::new(file, start..end)).collect()
}

/// The marked names, and no others of the file, mean what the first of them does.
#[track_caller]
fn assert_one_definition(source: &str, errors: usize) {
    let inspection = inspected(source);
    let found = inspection.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    assert_eq!(found, errors, "{source}\n{:#?}", inspection.diagnostics);
    let marks = marks(&inspection, source);
    let definition = definition_at(&inspection, marks[0].file, marks[0].start).expect(source);
    let all = references(&inspection, definition);
    let here: Vec<Span> = all.iter().map(|each| each.span).filter(|span| span.file == marks[0].file).collect();
    assert_eq!(here, marks, "{source}");
    assert_eq!(all.iter().filter(|each| each.is_declaration()).count(), 1, "{source}");
}

#[track_caller]
fn assert_types(source: &str, expected: &[&str]) {
    let inspection = inspected(source);
    let shown = |mark: Span| type_at(&inspection, mark.file, mark.start).map(|(_, ty)| inspection.program.show(ty));
    let found: Vec<String> =
        marks(&inspection, source).into_iter().map(|mark| shown(mark).unwrap_or_default()).collect();
    assert_eq!(found, expected, "{source}");
}

#[test]
fn each_kind_of_name_leads_to_its_definition() {
    for source in [
        "@f () -> int = { let ‹x› = 1; let y = { let x = ‹x› + 1; x }; ‹x› = y; (() -> $‹x›)() }",
        "@f (‹n›: int) -> int = if ‹n› == 0 then 0 else f(‹n›: ‹n› - 1);",
        "@f () -> str = { let ‹same› = x -> x; `{‹same›(1)}{‹same›(\"a\")}` }",
        "@f () -> int = { let same = ‹x› -> ‹x›; same(‹x›: true); same(‹x›: 1) }",
        "@f (pair: (int, int)) -> int = match pair { (‹a›, 0) | (0, ‹a›) -> ‹a›, _ -> 0 };",
        "@f () -> int post(‹r› -> ‹r› > 0) = 1;",
        "@f () -> void = loop:‹outer› { loop { break:‹outer› } };",
        "@‹fib› (0: int) -> int = 1;\n@‹fib› (n) = ‹fib›(n - 1);\n@t tests @‹fib› () -> void = { [1].map(‹fib›); }",
        "let $‹N› = 2;\n@f (xs: [int, max ‹N›] = [], n: int = ‹N›) -> int = match n { ‹N› -> f(), _ -> $‹N› };",
        "@f () -> int = { let $‹n› = 2; let xs: [int, max ‹n›] = []; xs.len() }",
        "type P = { ‹x›: int }\n@f (x: int) -> int = { let P { ‹x›: y } = P { ‹x› }; P { ‹x›: y }.‹x› }",
        "type P = { x: int }\n@f (‹x›: int) -> P = P { ‹x› };",
        "type ‹P› = { x: int }\nimpl ‹P› { @new () -> Self = ‹P› { x: 1 }; }\n@f () -> [‹P›] = [‹P›.new()];",
        "type S = ‹A›(n: int) | B;\n@f (s: S) -> S = match s { ‹A›(0) -> S.‹A›(1), S.‹A›(n) -> ‹A›(n:), B -> B };",
        "type S = A(‹n›: int) | B;\n@f (s: S) -> S = match s { A(‹n›: m) -> A(‹n›: m), B -> B };",
        "trait T { @‹m› (self) -> int }\nimpl int: T { @‹m› (self) -> int = 1; }\n@f () -> int = 1.‹m›() + T.‹m›(2);",
        "trait ‹T› { @m () -> int }\n@f () -> int uses ‹T› = ‹T›.m();\n@g () -> int = with ‹T› = handler { m: () -> 1 } in f();",
        "trait T { type ‹A›; @m (self) -> Self.‹A› }\nimpl int: T { type ‹A› = int; @m (self) -> Self.‹A› = 1; }",
        "@f<‹T›: Clone> (x: ‹T›) -> [‹T›] where ‹T›: Eq = { let y: ‹T› = x; [y] }\n@g<T> (x: T) -> T = x;",
        "use \"./shapes\" { ‹area› as ‹size›, Shape };\n@f () -> int = ‹size›(shape: Dot);",
        "use \"./shapes\" as s;\n@f () -> int = s.area(‹shape›: s.Dot);",
        "extension \"./shapes\" { int.‹twice› };\n@f () -> int = 1.‹twice›();",
    ] {
        assert_one_definition(source, 0);
    }
}

#[test]
fn modules_and_built_ins_have_definitions_in_other_files() {
    let source = "use \"./shapes\" as ‹s›;\n@f () -> int = ‹s›.area(shape: s.Dot).‹abs›();";
    let inspection = inspected(source);
    let found = marks(&inspection, source).into_iter().map(|mark| definition_at(&inspection, mark.file, mark.end));
    let [Some(alias), Some(module), Some(method)] = found.collect::<Vec<_>>()[..] else { panic!("a name is missing") };
    assert!(alias == module && matches!(module.symbol, Symbol::Module(_)));
    assert_eq!(Some(module.span.file), inspection.file(Path::new("shapes.ori")));
    assert_eq!(inspection.sources.text(method.span), "abs");
}

#[test]
fn names_are_found_in_spite_of_errors() {
    for source in [
        "@f (‹n›: int) -> str = { let a: str = ‹n›; `{‹n›}` }",
        "@f (‹n›: int) -> int = missing(‹n›, x -> x + ‹n›) ?? ‹n›;",
        "@f (‹n›: int) -> int = f(‹n›: 1, other: ‹n›);",
        "@f (‹n›: int) -> [int] = [1].map((a, b) -> ‹n›);",
        "use \"./absent\" { g };\n@f (‹n›: int) -> int = g(‹n›);",
        "@f (‹n›: int) -> int = {\n    let a = ‹n›;\n    let b = 1 +;\n    a + b + ‹n›\n}",
        "@f () -> int = {\n    let ‹b› = 1 +;\n    if true then { print(msg: ; ‹b› } else 0;\n    ‹b›\n}",
        "let ‹a› = 1;\nlet b = * 2;\nprint(msg: `{‹a› + b}`);",
        "type = 3\n@‹f› () -> int = 1;\n@g () -> int = ‹f›();",
    ] {
        let errors = analyze(&loader(source), Path::new(MAIN), &options()).diagnostics.len();
        assert!(errors > 0, "{source}");
        assert_one_definition(source, errors);
    }
}

#[test]
fn expressions_have_the_types_that_inference_ends_with() {
    assert_types(
        "@‹f› (‹n›: int) -> int = { let ‹xs› = []; xs = ‹[›n]; xs.‹map›(‹x› -> ‹`›{x}`)[0].len() ‹+› 1 }",
        &["(int) -> int", "int", "[int]", "[int]", "([int], (int) -> str) -> [str]", "int", "str", "int"],
    );
    assert_types(
        "@f () -> int = {\n  let ‹a› = [1.5];\n  let ‹b› = 1 +;\n  let ‹c› = (‹a›, nope);\n}",
        &["[float]", "_", "([float], _)", "[float]"],
    );
    assert_types("‹// Nothing.›\ntype P = { ‹x›: int }", &["", "int"]);
}

#[test]
fn a_file_that_cannot_be_read_is_an_empty_program() {
    let inspection = inspect(&MemoryLoader::default(), Path::new(MAIN), &options());
    assert_eq!(inspection.diagnostics.len(), 1);
    assert!(inspection.index.occurrences.is_empty() && inspection.program.main.is_none());
}

#[test]
fn one_body_is_checked_alone() {
    let source = "@inferred () = 1.5;\n@other () -> int = \"a\";\n@f () -> int = { let ‹x› = inferred(); other() + x }";
    let offset = source.find('‹').unwrap() as u32;
    let inspection = inspect_body(&loader(source), Path::new(MAIN), &options(), Path::new(MAIN), offset);
    let mark = marks(&inspection, source)[0];
    assert_eq!(type_at(&inspection, mark.file, offset).map(|(_, ty)| inspection.program.show(ty)).unwrap(), "float");
    let places = inspection.diagnostics.iter().map(|error| inspection.sources.text(error.span().unwrap()));
    assert_eq!(places.collect::<Vec<_>>(), ["x"]);
    let checked = inspection.program.functions.values().filter(|function| function.body().is_some());
    assert_eq!(checked.map(|function| function.name.as_str()).collect::<Vec<_>>(), ["inferred", "f"]);
}

fn files(folder: &str) -> Vec<std::path::PathBuf> {
    source_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder), &["ori"]).unwrap()
}

#[test]
fn an_editor_gets_the_diagnostics_of_the_command_line() {
    for path in files("tests/diagnostics") {
        let (loader, options) = (DiskLoader::default(), options());
        assert_eq!(inspect(&loader, &path, &options).diagnostics, analyze(&loader, &path, &options).diagnostics);
    }
}

#[test]
fn every_name_in_an_expression_of_the_examples_has_a_definition() {
    let mut missing = Vec::new();
    for path in files("examples").into_iter().chain(std::env::var("ORI_FILES").iter().flat_map(|it| files(it))) {
        let inspection = inspect(&DiskLoader::default(), &path, &options());
        let file = inspection.file(&path).unwrap();
        let (tree, _) = syntax::parse(file, &inspection.sources[file].text);
        for expr in tree.exprs.values() {
            let spans = match &expr.kind {
                ast::ExprKind::Name(_) => vec![expr.span],
                ast::ExprKind::Field(_, name) if name.name.parse::<u8>().is_err() => vec![name.span],
                ast::ExprKind::Call(_, args) => args.iter().filter_map(|arg| Some(arg.label.as_ref()?.span)).collect(),
                _ => continue,
            };
            let unknown = spans.into_iter().filter(|span| definition_at(&inspection, file, span.end).is_none());
            missing.extend(unknown.map(|span| inspection.sources.text(span).to_owned()));
        }
    }
    // The language itself defines these: nothing declares them.
    let built_in = ["int", "float", "str", "byte", "char", "catch", "expr", "Serialize", "Deserialize"];
    missing.retain(|name| !built_in.contains(&name.as_str()));
    missing.sort();
    missing.dedup();
    assert!(missing.is_empty(), "{missing:?}");
}
