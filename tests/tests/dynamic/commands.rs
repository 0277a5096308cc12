//! The command line and build scripts take the three languages by extension, and keep the limits.

use std::fs;

use ori2rs::Build;
use ori2rs::limits::{CHAIN, NESTING};
use ori2rs::project::native::Rust;
use ori2rs_tests::{Folder, Outcome, ori2rs};

use crate::{run_all, run_rust, translation};

const SCRIPTS: [(&str, &str); 3] = [
    ("copied.lox", "var n = 1;\nfun read() { return n; }\nn = 2;\nprint read();\n"),
    ("shared.rhai", "let n = 1;\nlet read = || n;\nn = 2;\nprint(read.call());\n"),
    ("late.rill", "||$n :> $read\n3 :> $n\n$read()\n"),
];

#[test]
fn run_build_and_check_go_by_extension() {
    let folder = Folder::with(&SCRIPTS);
    folder.run(ori2rs!("check", ".")).exits(0);
    folder.run(ori2rs!("run", "copied.lox")).prints("1\n");
    folder.run(ori2rs!("build", "shared.rhai", "-o", "built")).exits(0);
    Outcome::of(&mut std::process::Command::new(folder.join("built"))).prints("2\n");
    folder.write("arguments.rill", "log($ -> .len)\n$ARGS[1]");
    folder.run(ori2rs!("run", "arguments.rill", "--", "a", "b")).prints("2\nb\n");
    folder.run(ori2rs!("emit", "late.rill", "-o", "project")).exits(0);
    assert!(fs::read_to_string(folder.join("project/Cargo.toml")).unwrap().contains("\"dynamic\""));
}

#[test]
fn captures_shows_which_changes_a_closure_sees() {
    let folder = Folder::with(&SCRIPTS);
    folder.write("loop.rhai", "let all = [];\nfor i in 0..3 {\n    let own = i;\n    all.push(|| i + own);\n}\n");
    let facts = [
        ("copied.lox", "captures `n`, copied when the function is declared", "does not see this change to `n`"),
        ("shared.rhai", "captures `n`, shared in a counted cell", "sees this change to `n`"),
        ("late.rill", "captures `$n`, read from a counted cell at each call", "sees this change to `$n`"),
        ("loop.rhai", "captures `own`, shared in a counted cell", "sees this change to `i`"),
    ];
    for (file, capture, change) in facts {
        let shown = folder.run(ori2rs!("captures", file)).exits(0).stdout;
        assert!(
            shown.contains(capture) && shown.contains(change) && shown.matches("this change").count() == 1,
            "{shown}"
        );
    }
    folder.write("wrong.lox", "print missing;");
    folder.run(ori2rs!("captures", "wrong.lox")).exits(1).says("E6101");
}

#[test]
fn a_build_script_makes_each_a_function() {
    let folder = Folder::with(&[]);
    SCRIPTS.iter().for_each(|(name, text)| folder.write(&format!("scripts/{name}"), text));
    folder.write("scripts/failing.rhai", "\nthrow 7;");
    Build::new().file(folder.join("scripts")).out_dir(folder.join("out")).compile().unwrap();

    let module =
        |name| format!("mod {name} {{\n{}}}\n", fs::read_to_string(folder.join(&format!("out/{name}.rs"))).unwrap());
    let host = "pub const ORI_TESTS: &[fn()] = &[];
        pub fn main() -> std::process::ExitCode {
            copied::main().and(shared::main()).and(late::main()).unwrap();
            eprintln!(\"{}\", failing::main().unwrap_err());
            std::process::ExitCode::SUCCESS
        }";
    let text = ["copied", "shared", "late", "failing"].map(module).concat() + host;
    let rust = Rust { text, has_main: true, features: vec!["dynamic"], ..Rust::default() };
    let outcome = run_rust(&[(&("host.rs".into(), String::new()), &rust)]).remove(0).unwrap();
    outcome.prints("1\n2\n3\n").says("Runtime error: 7").says("failing.rhai:2");

    folder.write("wrong.lox", "var n;\nfun set() { n = 1; }");
    let error = Build::new().file(folder.join("wrong.lox")).out_dir(folder.join("out")).compile().unwrap_err();
    assert_eq!((error.messages()[0].code(), error.messages()[0].line_and_column()), ("E6100", Some((2, 13))));
}

#[test]
fn deep_and_long_expressions_are_taken_up_to_the_limits() {
    for (name, open, close) in [("a.lox", "print ", ";"), ("a.rhai", "print(", ");"), ("a.rill", "", "")] {
        let translate = |expression: String| translation(&(name.into(), format!("{open}{expression}{close}")));
        let nested = |depth: usize| translate(format!("{}1{}", "(".repeat(depth), ")".repeat(depth)));
        let chain = |links: usize| translate(format!("1{}", " + 1".repeat(links)));
        assert!(nested(NESTING - 1).is_ok(), "{name}");
        let size = |links: usize| translate(format!("1{}", " / 1".repeat(links))).unwrap().text.len();
        assert!(size(600) < 3 * size(300), "the Rust for {name} should grow no faster than the chain");
        assert!(nested(100 * NESTING).unwrap_err().contains("E0021"), "{name}");
        assert!(chain(CHAIN + 1).unwrap_err().contains("E0022"), "{name}");
        assert!(translate("- ".repeat(10 * CHAIN) + "1").unwrap_err().contains("E0022"), "{name}");
    }
}

#[test]
fn closures_are_taken_as_deep_as_rustc_takes_them() {
    let nested = |depth: usize| ("nested.rhai".into(), format!("print(type_of({}1));", "|| ".repeat(depth)));
    let [deepest, too_deep] = run_all(&[nested(100), nested(101)]).try_into().unwrap();
    deepest.unwrap().prints("Fn\n");
    assert!(too_deep.unwrap_err().contains("E0021"));
}

#[test]
fn endless_recursion_is_an_error_with_its_line() {
    let scripts = [
        ("endless.lox", "print 1;\nfun down(n) { return 1 + down(n + 1); }\ndown(0);"),
        ("endless.rhai", "print(1);\nfn down(n) { 1 + down(n + 1) }\ntry { down(0); } catch { print(2); }"),
        ("mapped.rhai", "print(1);\nfn down(n) { [n].map(|x| down(x)) }\ndown(0);"),
        ("endless.rill", "log(1)\n|n| (1 + $down($n + 1)) :> $down\n$down(0)"),
    ];
    let sources = scripts.map(|(name, text)| (name.into(), text.to_owned()));
    for ((name, _), outcome) in scripts.iter().zip(run_all(&sources)) {
        assert_eq!(outcome.unwrap().exits(1).says("Stack overflow").says(&format!("{name}:2")).stdout, "1\n");
    }
}
