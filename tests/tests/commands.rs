//! Each command of the command line, as a user types it.

use std::fs;
use std::process::Command;

use ori2rs_tests::{Folder, Outcome, cargo, ori2rs, shared_target};

const HELLO: &str = "@main () -> void = print(msg: \"hello\");\n";
const WRONG: &str = "@main () -> void = print(msg: missing);\n";

#[test]
fn run_hands_over_arguments_input_and_status() {
    let program = "use std.io { read_line };
        @main (args: [str]) -> int = { print(msg: `{args.join(separator: \"|\")} {read_line().unwrap_or(default: \"\")}`); 7 }";
    let folder = Folder::with(&[("echo.ori", program)]);
    let mut command = ori2rs!("run", folder.join("echo.ori"), "--", "--release", "two words");
    let outcome = Outcome::with_input(&mut command, "typed\n").exits(7);
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("--release|two words typed\n", ""));
}

#[test]
fn emit_shows_the_core_at_a_stage() {
    let program = "@main () -> void = { let xs = [1]; xs += [2]; let ys = xs; print(msg: `{[ys]}`) }";
    let shown = |stage: &str| Outcome::with_input(&mut ori2rs!("emit", "--stage", stage, "-"), program).exits(0).stdout;
    assert!(shown("check").contains("xs += [2];"), "{}", shown("check"));
    assert!(shown("desugar").contains("xs = [...xs, 2];"), "{}", shown("desugar"));
    assert!(shown("plan").contains("let ys: [int] = move xs;"), "{}", shown("plan"));
}

#[test]
fn a_dash_reads_the_program_from_stdin() {
    Outcome::with_input(&mut ori2rs!("run", "-"), HELLO).prints("hello\n");
    Outcome::with_input(&mut ori2rs!("check", "-"), WRONG).exits(1).says("<stdin>:1:31");
}

#[test]
fn a_panic_names_the_ori_position() {
    let folder = Folder::with(&[("boom.ori", "print(msg: \"before\")\npanic(msg: \"boom\")\n")]);
    assert_eq!(folder.run(ori2rs!("run", "boom.ori")).exits(1).says("boom\n").says("boom.ori:2:1").stdout, "before\n");
}

#[test]
fn a_library_has_nothing_to_run() {
    let folder = Folder::with(&[("one.ori", "pub @one () -> int = 1;")]);
    folder.run(ori2rs!("run", "one.ori")).exits(1).says("error[E7002]");
}

#[test]
fn wrong_usage_exits_with_2() {
    for mut command in [ori2rs!(), ori2rs!("run"), ori2rs!("check", "--fast", "a.ori"), ori2rs!("explain", "E9999")] {
        Outcome::of(&mut command).exits(2);
    }
}

#[test]
fn check_reports_on_every_file() {
    let folder = Folder::with(&[("good.ori", HELLO), ("all/first.ori", WRONG), ("all/deep/second.ori", WRONG)]);
    folder.run(ori2rs!("check", "good.ori")).prints("");
    Folder::with(&[]).run(ori2rs!("check", ".")).exits(1).says("no source file");
    let outcome = folder.run(ori2rs!("check", "absent.ori", "all", "good.ori")).exits(1);
    outcome.says("cannot read `absent.ori`").says("first.ori:1:31").says("second.ori:1:31");
}

#[test]
fn an_error_in_a_shared_import_is_shown_once() {
    let user = "use \"./shared\" { n };\n@t tests _ () -> void = assert(cond: n() > 0);";
    let folder = Folder::with(&[("a.ori", user), ("b.ori", user), ("shared.ori", "pub @n () -> int = true;")]);
    for command in ["check", "test"] {
        assert_eq!(folder.run(ori2rs!(command, ".")).exits(1).stderr.matches("error[E2001]").count(), 1);
    }
}

#[test]
fn colour_is_for_terminals_and_for_those_who_ask() {
    let folder = Folder::with(&[("wrong.ori", WRONG)]);
    folder.run(ori2rs!("check", "wrong.ori")).never_says("\x1b[");
    folder.run(ori2rs!("check", "wrong.ori", "--color", "always")).says("\x1b[");
}

#[test]
fn json_has_one_diagnostic_on_each_line() {
    let folder = Folder::with(&[("wrong.ori", WRONG)]);
    let stderr = folder.run(ori2rs!("check", "--message-format", "json", "wrong.ori", "absent.ori")).exits(1).stderr;
    let messages: Vec<serde_json::Value> = stderr.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(messages.len(), 2);
    assert_eq!(messages[0]["spans"][0]["column_start"], 31);
    assert_eq!(messages[1]["level"], "error");
}

#[test]
fn build_leaves_an_executable_and_spares_sources() {
    let folder = Folder::with(&[("hello.ori", HELLO)]);
    folder.run(ori2rs!("build", "hello.ori", "--release", "-o", "bin/greet")).prints("");
    Outcome::of(&mut Command::new(folder.join("bin/greet"))).prints("hello\n");
    folder.run(ori2rs!("build", "hello.ori", "-o", "./hello.ori")).exits(1).says("error[E7005]");
    assert_eq!(fs::read_to_string(folder.join("hello.ori")).unwrap(), HELLO);
}

#[test]
fn an_emitted_project_builds_wherever_it_is_moved() {
    let tested = "@double (n: int) -> int = n * 2;
        @doubles tests @double () -> void = assert(condition: double(n: 2) == 4);
        @main () -> void = print(msg: `{double(n: 21)}`);";
    let workspace = "[workspace]\nmembers = []\n";
    let folder = Folder::with(&[("test.ori", tested), ("theirs/Cargo.toml", workspace)]);
    folder.run(ori2rs!("emit", "test.ori", "-o", "project")).prints("");
    fs::rename(folder.join("project"), folder.join("theirs/moved")).unwrap();
    let cargo = |command| Outcome::of(&mut cargo(&folder.join("theirs/moved"), &shared_target!(), &[command]));
    cargo("run").prints("42\n").never_says("warning");
    assert!(cargo("test").exits(0).never_says("warning").stdout.contains("1 passed"));
}

#[test]
fn emit_replaces_only_what_it_wrote() {
    let folder = Folder::with(&[("tool.ori", HELLO), ("theirs/src/main.rs", "// Mine.")]);
    folder.run(ori2rs!("emit", "tool.ori", "-o", "theirs")).exits(1).says("refusing to overwrite");
    assert!(!folder.join("theirs/Cargo.toml").exists());

    folder.run(ori2rs!("emit", "tool.ori", "-o", "ours")).exits(0);
    folder.write("tool.ori", "pub @one () -> int = 1;");
    folder.run(ori2rs!("emit", "tool.ori", "-o", "ours")).exits(0);
    assert!(folder.join("ours/src/lib.rs").exists() && !folder.join("ours/src/main.rs").exists());

    folder.write("ours/src/lib.rs", "// Edited.");
    folder.run(ori2rs!("emit", "tool.ori", "-o", "ours")).exits(1).says("lib.rs");
    assert_eq!(fs::read_to_string(folder.join("ours/src/lib.rs")).unwrap(), "// Edited.");
}

#[test]
fn a_new_program_runs_and_passes_its_test() {
    let folder = Folder::with(&[]);
    folder.run(ori2rs!("new", "fresh")).exits(0);
    folder.run(ori2rs!("run", "fresh")).prints("Hello, world!\n");
    folder.run(ori2rs!("test", "fresh")).prints("1 passed, 0 failed, 0 skipped\n");
    folder.run(ori2rs!("new", "fresh")).exits(1).says("cannot create `fresh`");
}

#[test]
fn explain_and_completions_print_to_stdout() {
    assert!(Outcome::of(&mut ori2rs!("explain", "e7002")).exits(0).stdout.contains("`@main`"));
    assert!(Outcome::of(&mut ori2rs!("completions", "bash")).exits(0).stdout.contains("--no-ownership"));
}

#[test]
fn test_judges_each_kind_of_test_on_its_own() {
    let kinds = r#"
        @forever (n: int) -> int = forever(n: n + 1) + 1;
        @passes tests _ () -> void = assert(condition: true);
        @panics tests _ () -> void = { print(msg: "got here"); panic(msg: "too bad") }
        @overflows tests _ () -> void = assert(condition: forever(n: 0) > 0);
        #fail("as planned")
        @fails_as_planned tests _ () -> void = panic(msg: "it went as planned");
        #fail("kinds")
        @fails_otherwise tests _ () -> void = panic(msg: "unplanned");
        #fail("anything")
        @does_not_fail tests _ () -> void = ();
        #compile_fail("missing")
        @is_rejected tests _ () -> void = print(msg: missing);
        #skip("not yet")
        @waits tests _ () -> void = panic(msg: "ran");
    "#;
    let broken = "@helper () -> int = \"text\";
        @blocked tests _ () -> void = ();
        #skip(\"later\")
        @still_skipped tests _ () -> void = ();";
    let folder = Folder::with(&[("kinds.ori", kinds), ("broken.ori", broken)]);
    let stdout = folder.run(ori2rs!("test", "broken.ori", "kinds.ori")).exits(1).says("broken.ori:1:21").stdout;
    let failures: Vec<_> = stdout.lines().filter_map(|line| line.strip_prefix("FAIL ")).collect();
    let of_kinds = ["panics", "overflows", "fails_otherwise", "does_not_fail"].map(|name| format!("kinds.ori::{name}"));
    assert_eq!((failures[0], &failures[1..]), ("broken.ori::blocked", &of_kinds.each_ref().map(|it| &**it)[..]));
    assert!(stdout.contains("    got here\n    panic: too bad\n      at kinds.ori:4:"), "{stdout}");
    assert!(stdout.ends_with("\n3 passed, 5 failed, 2 skipped\n"), "{stdout}");
    folder.run(ori2rs!("test", "kinds.ori", "--filter", "as_planned")).prints("1 passed, 0 failed, 0 skipped\n");
}

#[test]
fn an_expected_error_in_a_type_passes_its_test_and_stops_emit() {
    let expected = "type Pair = { left: Absent }\n#compile_fail(\"Absent\")\n@is_rejected tests _ () -> void = ();";
    let folder = Folder::with(&[("pair.ori", expected)]);
    folder.run(ori2rs!("test")).prints("1 passed, 0 failed, 0 skipped\n");
    folder.run(ori2rs!("emit", "pair.ori")).exits(1).says("pair.ori:1:21");
}

#[test]
fn a_test_that_never_ends_is_stopped() {
    let folder = Folder::with(&[("spin.ori", "@spins tests _ () -> void = loop { () }")]);
    assert!(folder.run(ori2rs!("test", "--timeout", "1")).exits(1).stdout.contains("ran out of time"));
}

#[test]
fn a_file_that_rustc_rejects_fails_alone() {
    let unsound = "extern \"rust\" from \"std::process\" { @no_such_function () -> int }
        @calls_it tests _ () -> void = assert(condition: no_such_function() == 0);";
    let sound = "@passes tests _ () -> void = ();";
    let folder = Folder::with(&[("a.ori", sound), ("b.ori", unsound), ("c.ori", sound)]);
    let stdout = folder.run(ori2rs!("test", "a.ori", "b.ori", "c.ori")).exits(1).says("error[E7007]").stdout;
    assert_eq!(stdout, "FAIL b.ori::calls_it\n    the file does not compile\n2 passed, 1 failed, 0 skipped\n");
}

#[test]
fn a_faulty_file_without_tests_fails_only_if_it_is_named_or_may_hide_some() {
    let folder = Folder::with(&[("a.ori", "@passes tests _ () -> void = ();"), ("b.ori", "@wrong () -> int = true;")]);
    folder.run(ori2rs!("test")).says("type mismatch").prints("1 passed, 0 failed, 0 skipped\n");
    assert!(folder.run(ori2rs!("test", "b.ori")).exits(1).stdout.ends_with("0 passed, 1 failed, 0 skipped\n"));
    folder.write("b.ori", "@unclosed () -> int = (1;");
    assert!(folder.run(ori2rs!("test")).exits(1).stdout.ends_with("1 passed, 1 failed, 0 skipped\n"));
}
