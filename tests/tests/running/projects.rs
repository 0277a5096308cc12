//! An emitted project keeps its promises under Cargo's own commands and settings.

use std::fs;
use std::process::Command;

use ori2rs_tests::{Folder, Outcome, cargo, ori2rs, shared_target};

use crate::place;
use crate::places::Places;

/// Emits `program` as the project `name`, and gives the way to run Cargo in it.
fn project(name: &str, program: &str) -> (Folder, impl Fn(&[&str]) -> Outcome + use<>) {
    let file = format!("{name}.ori");
    let folder = Folder::with(&[(&file, program)]);
    folder.run(ori2rs!("emit", &file, "-o", "project")).exits(0);
    let project = folder.join("project");
    (folder, move |arguments: &[&str]| Outcome::of(&mut cargo(&project, &shared_target!(), arguments)))
}

#[test]
fn places_survive_formatting_and_comments() {
    let places = Places::new();
    let (folder, cargo) = project("cases", &places.program);
    let emitted = fs::read_to_string(folder.join("project/src/main.rs")).unwrap();
    folder.write("project/src/main.rs", format!("//! A new first line.\n\n{emitted}"));
    folder.write("project/rustfmt.toml", "max_width = 70\nhard_tabs = true\n");
    cargo(&["fmt"]).exits(0);
    assert!(fs::read_to_string(folder.join("project/src/main.rs")).unwrap().contains("\n\t\t"));
    cargo(&["build"]).exits(0).never_says("warning");
    places.assert_named_by(|| Command::new(shared_target!().join("debug/cases")));
}

#[test]
fn cargo_fails_the_tests_that_ori2rs_does() {
    let (_folder, cargo) = project("verdicts", &format!("{}@main () -> void = ();\n", include_str!("verdicts.ori")));
    let stdout = cargo(&["test"]).exits(101).never_says("warning").stdout;
    assert!(stdout.contains("5 passed; 4 failed"), "{stdout}");
    assert!(stdout.contains("the test called `exit(code: 0)` at verdicts.ori:6:29"), "{stdout}");
}

#[test]
fn a_panic_that_cannot_be_caught_is_shown() {
    let program = "let sorted = (0..500).map(transform: n -> n * 7 % 10).sort_by(compare: (a, b) -> if a <= b then Less else Greater)
        print(msg: `before {sorted[0]} {sorted[499]}`)
        print(msg: catch(expr: panic(msg: \"lost\")).debug())\n";
    let (_folder, cargo) = project("aborting", program);
    let outcome = cargo(&["run", "--config", "profile.dev.panic='abort'"]).exits(1);
    let at = place(program, "panic(").replace("cases", "aborting");
    assert_eq!(outcome.says(&format!("panic: lost\n  at {at}")).stdout, "before 0 9\n");
}

#[test]
fn a_comment_stays_text() {
    let blocks = [
        "```\n// not Rust\n// ```",
        "```rust\n//     not Rust\n// ```",
        "~~~~\n// ~~~\n// not Rust\n// ~~~~",
        "Indented:\n//\n//     not Rust\n//\n//\tnor this",
        ">      not Rust",
        "1.     not Rust",
        "- ```\n//   not Rust\n//   ```",
        "> ~~~\n// > not Rust",
        "<div>\n// ```\n//\n// not Rust\n// ```\n// nor this",
        "```\n// never closed",
        "a \u{202b}turn\u{202c} and \u{2066}another",
    ];
    let item = |(number, block)| format!("// {block}\npub @item_{number} () -> int = {number};\n");
    let (_folder, cargo) = project("commented", &blocks.iter().enumerate().map(item).collect::<String>());
    let stdout = cargo(&["test", "--doc"]).exits(0).never_says("warning").stdout;
    assert!(stdout.contains("running 0 tests"), "{stdout}");
}
