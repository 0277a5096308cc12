//! Tests the whole translator on random, well-typed programs.
//!
//! `check` must accept each, rustc must compile it without a warning, and it must print the same with `ownership` on
//! and `Rc` as with it off and `Arc`. A mistake that is put into it must get the right error.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `PROGRAMS` | How many programs run. |
//! | `SEED` | The number of the first. |
//! | `PER_FILE` | How many share a file, and with it the cost of the types and functions that all of them use. |
//! | `SHRINK` | How many of the failing programs are shrunk. |

mod control;
mod expressions;
mod generator;
mod in_place;
mod judge;
mod shrink;
mod statements;
mod types;

use std::env;
use std::path::{Path, PathBuf};

use generator::{MISTAKE, Program};
use judge::{Failure, PATH, judge};
use ori2rs::diagnostic::Diagnostic;
use ori2rs::project::native::{Goal, Input, Settings, parallel_map, translate};
use ori2rs::project::write_if_changed;
use ori2rs_tests::shared_folder;

/// How many programs are built at a time.
const ROUND: usize = 500;

#[test]
fn generated_programs_compile_and_behave_alike() {
    let (programs, to_shrink, mut faults) = (programs(), setting("SHRINK", 1), 0);
    let files = files(&programs);
    for round in files.chunks(ROUND.div_ceil(files[0].len())) {
        for (seed, mut text, mut failure) in failures(round) {
            if faults < to_shrink {
                (text, failure) = shrink::shrink(text, failure, judge);
            }
            keep(&format!("{seed}.txt"), &failure.details);
            eprintln!("{}: {}", keep(&format!("{seed}.ori"), &text).display(), failure.kind);
            faults += 1;
        }
        eprintln!("{} more programs have run", round.iter().map(|file| file.len()).sum::<usize>());
    }
    assert_eq!(faults, 0, "each failing program has its details in the `.txt` beside it");
}

#[test]
fn an_inserted_mistake_gets_its_error_and_no_other() {
    let programs = programs();
    let inserted = parallel_map(&files(&programs), |programs| {
        let (text, seed) = (generator::file(programs), programs[0].seed);
        let (mut lines, mut expected) = (Vec::new(), Vec::new());
        for line in text.lines() {
            let mistake = line.trim().strip_prefix(MISTAKE).and_then(|mistake| mistake.split_once(' '));
            lines.push(mistake.map_or(line, |(_, statement)| statement));
            expected.extend(mistake.map(|(code, _)| (code.to_owned(), Some(lines.len()))));
        }
        let text = lines.join("\n");
        let checked = translate(&Input::new(Path::new(PATH), &*text), Goal::Check, &Settings::default());
        let line = |error: &Diagnostic| error.span().map(|span| checked.sources.position(span).line);
        let errors = checked.diagnostics.iter().filter(|it| it.is_error());
        let errors: Vec<_> = errors.map(|error| (error.code.to_string(), line(error))).collect();
        if errors != expected {
            let path = keep(&format!("{seed}-mistaken.ori"), &text);
            panic!("{} should have the errors {expected:?}, and has {errors:?}", path.display());
        }
        expected.len()
    });
    let inserted: usize = inserted.into_iter().sum();
    eprintln!("{inserted} mistakes were inserted");
    assert!(programs.len() < 20 || inserted > programs.len() / 10, "few programs had room for a mistake");
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    let text = "@unused () -> int = 1;\n@main () -> void = {\nlet a = 1;\nlet b = {\nlet c = 2;\nc\n};\nprint(msg: `{a}`);\nb;\n}";
    let failure = || Failure { kind: "prints".into(), details: String::new(), suspects: vec![], hides_others: true };
    let fails = |text: &String| {
        let checked = translate(&Input::new(Path::new(PATH), &**text), Goal::Check, &Settings::default());
        (text.contains("print") && !checked.diagnostics.iter().any(Diagnostic::is_error)).then(failure)
    };
    let (shrunk, _) = shrink::shrink(text.into(), failure(), |texts| texts.iter().map(fails).collect());
    assert_eq!(shrunk, "@main () -> void = {\nlet a = 1;\nprint(msg: `{a}`);\n}");
}

/// Each failing program, alone if it fails alone, with its seed.
fn failures(files: &[&[Program]]) -> Vec<(u64, String, Failure)> {
    let texts: Vec<String> = files.iter().map(|programs| generator::file(programs)).collect();
    // A crash of the translator ends this process, and should leave its cause behind.
    let _ = std::fs::remove_dir_all(shared_folder!("generated/running"));
    for (programs, text) in files.iter().zip(&texts) {
        keep(&format!("running/{}.ori", programs[0].seed), text);
    }
    let (mut found, mut again) = (Vec::new(), Vec::new());
    for ((programs, failure), text) in files.iter().zip(judge(&texts)).zip(texts) {
        let Some(failure) = failure else { continue };
        let (suspects, others): (Vec<_>, Vec<_>) =
            programs.iter().cloned().partition(|program| failure.suspects.contains(&program.seed));
        let alone: Vec<_> = suspects.chunks(1).collect();
        let confirmed = if programs.len() > 1 && !alone.is_empty() { failures(&alone) } else { vec![] };
        if confirmed.is_empty() {
            found.push((programs[0].seed, text, failure));
        } else {
            found.extend(confirmed);
            again.extend((failure.hides_others && !others.is_empty()).then_some(others));
        }
    }
    if !again.is_empty() {
        found.extend(failures(&again.iter().map(Vec::as_slice).collect::<Vec<_>>()));
    }
    found
}

/// Those with tasks come last, since they make a whole file use `Arc`.
fn programs() -> Vec<Program> {
    let first = setting("SEED", 0) as u64;
    let mut programs: Vec<_> = (first..).take(setting("PROGRAMS", 100)).map(Program::new).collect();
    programs.sort_by_key(|program| program.has_tasks);
    programs
}

fn files(programs: &[Program]) -> Vec<&[Program]> {
    let kinds = programs.chunk_by(|a, b| a.has_tasks == b.has_tasks);
    kinds.flat_map(|kind| kind.chunks(setting("PER_FILE", 50))).collect()
}

fn keep(name: &str, text: &str) -> PathBuf {
    let path = shared_folder!("generated").join(name);
    write_if_changed(&path, text.as_bytes()).unwrap();
    path
}

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |text| text.parse().expect("the setting is a number"))
}
