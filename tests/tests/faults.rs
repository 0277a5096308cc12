//! Builds in hostile surroundings: races, kills, damage, missing tools and awkward paths.

#![cfg(unix)]

use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, SystemTime};

use ori2rs_tests::{Folder, Outcome, cargo, ori2rs, shared_target};

fn printing(text: &str) -> String {
    format!("print(msg: {text:?})\n")
}

/// A folder for programs, with a cache of its own.
struct Sandbox(Folder);

impl Sandbox {
    fn command(&self, mut command: Command) -> Command {
        command.current_dir(self.0.join("")).env("ORI2RS_CACHE_DIR", self.0.join("cache"));
        command
    }

    /// Checks that a program which prints `text` does so.
    #[track_caller]
    fn runs(&self, path: &str, text: &str) {
        self.0.write(path, printing(text));
        Outcome::of(&mut self.command(ori2rs!("run", path))).prints(&format!("{text}\n"));
    }

    fn entries(&self, kind: &str) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.0.join("cache")).unwrap().flatten();
        entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(kind)).map(|it| it.path()).collect()
    }

    /// Starts a build, and kills it and its children once it announces `step`.
    fn kill_at(&self, path: &str, step: &str) {
        let mut command = self.command(ori2rs!("run", "--verbose", path));
        let mut child = command.process_group(0).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(progress.any(|line| line.unwrap().contains(step)));
        thread::sleep(Duration::from_millis(30));
        Command::new("sh").args(["-c", &format!("kill -9 -{}", child.id())]).output().unwrap();
        child.wait().unwrap();
    }
}

/// The steps share one cache, because filling one is what takes the time.
#[test]
fn a_cache_survives_kills_races_and_damage() {
    let sandbox = Sandbox(Folder::with(&[("main.ori", &printing("first")), ("cache/program-notes.txt", "mine")]));
    sandbox.kill_at("main.ori", "the runtime");
    thread::scope(|scope| {
        for number in 0..8 {
            let (sandbox, name) = (&sandbox, if number < 4 { "same".to_owned() } else { format!("own{number}") });
            scope.spawn(move || sandbox.runs(&format!("{name}/main.ori"), &name));
        }
    });
    assert_eq!(sandbox.entries("libraries-").len(), 1);

    sandbox.runs("main.ori", "first");
    sandbox.0.write("main.ori", printing("second"));
    sandbox.kill_at("main.ori", "main.ori");
    sandbox.runs("main.ori", "second");

    damaged_entries_are_made_again(&sandbox);
    old_entries_make_room(&sandbox);

    Outcome::of(&mut sandbox.command(ori2rs!("clean"))).exits(0);
    assert_eq!(sandbox.entries(""), [sandbox.0.join("cache/program-notes.txt")]);
}

fn damaged_entries_are_made_again(sandbox: &Sandbox) {
    let programs: Vec<_> = sandbox.entries("program-").into_iter().filter(|entry| entry.is_dir()).collect();
    for entry in programs {
        fs::write(entry.join("program"), "#!/bin/sh\necho wrong\n").unwrap();
    }
    let libraries = Outcome::of(Command::new("find").arg(sandbox.0.join("cache")).args(["-name", "*.rlib"])).stdout;
    assert!(libraries.contains("/cargo-") && libraries.contains("/libraries-"));
    for library in libraries.lines() {
        fs::write(library, "damaged").unwrap();
    }
    sandbox.runs("main.ori", "second");
}

fn old_entries_make_room(sandbox: &Sandbox) {
    let last_week = SystemTime::now() - Duration::from_secs(7 * 24 * 3600);
    for entry in sandbox.entries("") {
        File::open(entry).unwrap().set_modified(last_week).unwrap();
    }
    sandbox.0.write("main.ori", printing("third"));
    Outcome::of(sandbox.command(ori2rs!("run", "main.ori")).env("ORI2RS_CACHE_LIMIT_MB", "0")).prints("third\n");
    assert_eq!(sandbox.entries("program-").into_iter().filter(|entry| entry.is_dir()).count(), 1);
    assert!(sandbox.entries("cargo-").is_empty() && sandbox.entries("scratch-").is_empty());
}

#[test]
fn an_unchanged_program_needs_no_toolchain_and_a_changed_one_says_so() {
    let main = "use \"./word\" { word };\nprint(msg: word())\n";
    let folder = Folder::with(&[("main.ori", main), ("word.ori", "pub @word () -> str = \"cached\";")]);
    let without_tools = || Outcome::of(ori2rs!("run", "main.ori").current_dir(folder.join("")).env("PATH", ""));
    folder.run(ori2rs!("run", "main.ori")).prints("cached\n");
    without_tools().prints("cached\n");
    folder.write("word.ori", "pub @word () -> str = \"never built\";");
    without_tools().exits(1).says("cannot find `rustc`").says("rustup.rs");
}

#[test]
fn whatever_a_build_looked_at_is_looked_at_again() {
    let main = "use \"./word\" { word };\nlet text: str = embed(\"text\");\nprint(msg: `{word()} {text}`)\n";
    let word = |word: &str| format!("pub @word () -> str = {word:?};");
    let folder = Folder::with(&[("main.ori", main), ("word/mod.ori", &word("far")), ("text", "old")]);
    folder.run(ori2rs!("run", "main.ori")).prints("far old\n");
    folder.write("text", "new");
    folder.run(ori2rs!("run", "main.ori")).prints("far new\n");
    folder.write("word.ori", word("near"));
    folder.run(ori2rs!("run", "main.ori")).prints("near new\n");
    folder.write("word.ori", "pub @word () -> str = { let unused = 1; \"warned\" }");
    for _ in 0..2 {
        folder.run(ori2rs!("run", "main.ori")).prints("warned new\n").says("`unused`");
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[("endless.ori", "loop { print(msg: \"again\") }\n")]);
    let mut command = ori2rs!("run", folder.join("endless.ori"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "again");
    assert_eq!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr), "");
}

#[test]
fn any_name_will_do_for_a_file() {
    let names = ["2048", "my-tool", "test", "std", "fn", "ori-runtime", "déjà vu/año nuevo", "日本", "a\"b\n[c]"];
    let folder = Folder::with(&[("script", &format!("#!/usr/bin/env -S ori2rs run\n{}", printing("named")))]);
    folder.run(ori2rs!("run", "script")).prints("named\n");
    for (number, name) in names.iter().enumerate() {
        let (file, project) = (format!("{name}.ori"), format!("project {number}"));
        folder.write(&file, printing("named"));
        folder.run(ori2rs!("run", &file)).prints("named\n");
        folder.run(ori2rs!("emit", &file, "-o", &project)).exits(0);
        let metadata = ["metadata", "--no-deps", "--format-version=1"];
        Outcome::of(&mut cargo(&folder.join(&project), &shared_target!(), &metadata)).exits(0).never_says("warn");
    }
}

#[test]
fn nothing_around_a_source_matters_or_is_touched() {
    let folder = Folder::with(&[
        ("Cargo.toml", "[workspace]\nmembers = [\"absent\"]\n"),
        ("rust-toolchain.toml", "[toolchain]\npath = \"/absent\"\n"),
        (".cargo/config.toml", "[build]\ntarget = \"absent\"\nrustflags = [\"--absent\"]\n"),
    ]);
    // The text is new each time, so that it is really built.
    let text = folder.join("").display().to_string();
    folder.write("locked/main.ori", printing(&text));
    fs::set_permissions(folder.join("locked"), Permissions::from_mode(0o555)).unwrap();
    let mut command = ori2rs!("run", "main.ori");
    Outcome::of(command.current_dir(folder.join("locked")).env("RUSTFLAGS", "--absent")).prints(&format!("{text}\n"));
    assert_eq!(fs::read_dir(folder.join("locked")).unwrap().count(), 1);
    fs::set_permissions(folder.join("locked"), Permissions::from_mode(0o755)).unwrap();
}

#[test]
fn an_output_that_is_no_plain_file_stays_what_it_is() {
    let folder = Folder::with(&[("main.ori", &printing("named")), ("real", ""), ("folder/kept", "")]);
    symlink("real", folder.join("link")).unwrap();
    Outcome::of(Command::new("mkfifo").arg(folder.join("pipe"))).exits(0);
    let pipe = folder.join("pipe");
    let reader = thread::spawn(move || fs::read(pipe).unwrap());
    folder.run(ori2rs!("build", "main.ori", "-o", "pipe")).exits(0);
    folder.run(ori2rs!("build", "main.ori", "-o", "link")).exits(0);
    folder.run(ori2rs!("build", "main.ori", "-o", "folder")).exits(1).says("cannot write `folder`");
    assert!(fs::metadata(folder.join("pipe")).unwrap().file_type().is_fifo() && folder.join("link").is_symlink());
    assert!(reader.join().unwrap() == fs::read(folder.join("real")).unwrap());
}

#[test]
fn a_cache_that_cannot_be_written_says_what_to_do() {
    let sandbox = Sandbox(Folder::with(&[("main.ori", &printing("unbuilt")), ("cache", "This is a file.")]));
    Outcome::of(&mut sandbox.command(ori2rs!("run", "main.ori"))).exits(1).says("set ORI2RS_CACHE_DIR");
}
