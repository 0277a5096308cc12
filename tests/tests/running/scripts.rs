//! What the system around a program expects: `#!`, links, files that are in the way, and no process left behind.

#![cfg(unix)]

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use ori2rs_tests::{Folder, Outcome, ori2rs, shared_folder};

/// Writes an executable file. A process of its own does that, since a file that any has open cannot be executed.
fn write_script(folder: &Folder, name: &str, text: &str) {
    folder.write("draft", text);
    fs::set_permissions(folder.join("draft"), Permissions::from_mode(0o755)).unwrap();
    Outcome::of(Command::new("cp").arg(folder.join("draft")).arg(folder.join(name))).exits(0);
}

fn path_with(folder: &Folder) -> String {
    format!("{}:{}", folder.join("").display(), std::env::var("PATH").unwrap())
}

#[test]
fn a_script_gets_all_of_its_arguments() {
    let folder = Folder::with(&[]);
    symlink(ori2rs!().get_program(), folder.join("ori2rs")).unwrap();
    let body = "@main (args: [str]) -> void = print(msg: args.join(sep: \" \"));";
    write_script(&folder, "tool.ori", &format!("#!/usr/bin/env -S ori2rs run --color never\n{body}"));
    folder.write("plain.ori", body);
    let shell = |line: &str| {
        let mut command = Command::new("bash");
        command.args(["-c", line]).env("PATH", path_with(&folder)).env("ORI2RS_CACHE_DIR", shared_folder!("cache"));
        folder.run(command)
    };
    for arguments in ["a -v b", "--release --help", "-- -v --", "run tool.ori -v", ""] {
        shell(&format!("./tool.ori {arguments}")).prints(&format!("{arguments}\n"));
    }
    shell("tool.ori -v").prints("-v\n");
    shell("ori2rs run --color never ./tool.ori --arc -- -v").prints("-v\n");
    shell("ori2rs run tool.ori a -v b").prints("a -v b\n");
    shell("ori2rs run plain.ori ./tool.ori a --color never b").prints("./tool.ori a b\n");
}

#[test]
fn imports_follow_links_as_the_system_does() {
    let word = |word: &str| format!("pub @word () -> str = {word:?};");
    let main = "use \"../word\" { word };\nlet text: str = embed(\"text\");\nprint(msg: `{word()} {text}`)\n";
    let folder = Folder::with(&[
        ("real/app/main.ori", main),
        ("real/app/text", "beside"),
        ("real/word.ori", &word("real")),
        ("word.ori", &word("spelled")),
        ("bin/text", "linked"),
    ]);
    symlink("real/app", folder.join("app")).unwrap();
    symlink("../real/app/main.ori", folder.join("bin/tool.ori")).unwrap();
    folder.run(ori2rs!("run", "app/main.ori")).prints("real beside\n");
    folder.run(ori2rs!("run", "bin/tool.ori")).prints("real beside\n");
    fs::remove_file(folder.join("real/word.ori")).unwrap();
    folder.run(ori2rs!("run", "bin/tool.ori")).prints("spelled beside\n");
}

#[test]
fn build_replaces_only_an_executable_unless_it_is_told_to() {
    let folder = Folder::with(&[("notes.ori", "print(msg: \"named\")\n"), ("notes", "mine")]);
    folder.run(ori2rs!("build", "notes.ori")).exits(1).says("error[E7005]");
    assert_eq!(fs::read_to_string(folder.join("notes")).unwrap(), "mine");
    folder.run(ori2rs!("build", "notes.ori", "-o", "notes")).exits(0);
    folder.run(ori2rs!("build", "notes.ori")).exits(0);
    Outcome::of(&mut Command::new(folder.join("notes"))).prints("named\n");
}

#[test]
fn rustc_and_its_children_end_when_ori2rs_is_killed() {
    let folder = Folder::with(&[("main.ori", "print(msg: \"unbuilt\")\n")]);
    // The pipe stays open for as long as this rustc or its child lives.
    write_script(&folder, "rustc", "#!/bin/sh\n{ echo started; sleep 60; echo survived; } > \"$REPORT\"\n");
    Outcome::of(Command::new("mkfifo").arg(folder.join("report"))).exits(0);
    let mut command = ori2rs!("run", folder.join("main.ori"));
    command.env("PATH", path_with(&folder)).env("REPORT", folder.join("report"));
    let mut child = command.env("ORI2RS_CACHE_DIR", folder.join("cache")).stderr(Stdio::null()).spawn().unwrap();
    let (mut report, mut text) = (BufReader::new(fs::File::open(folder.join("report")).unwrap()), String::new());
    report.read_line(&mut text).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    report.read_to_string(&mut text).unwrap();
    assert_eq!(text, "started\n");
}
