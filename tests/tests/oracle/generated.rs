//! Tests the whole translator on random, well-typed programs.
//!
//! `check` must accept each, rustc must compile it without a warning, and it must do what the interpreter does. A
//! mistake that is put into it must get the right error.

use std::env;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Instant;

use ori2rs::driver::{Options, Product};
use ori2rs::project::native::{Input, parallel_map};
use ori2rs::project::write_if_changed;
use ori2rs_tests::shared_folder;

use crate::generator::{Bundle, MISTAKE, Program, modules};
use crate::interpreter::Checked;
use crate::judge::{Blame, Case, Failure, judge};
use crate::shrink::shrink;

/// How many programs are built at a time.
const ROUND: usize = 1000;

#[test]
fn generated_programs_agree_with_the_interpreter() {
    let (bundles, to_shrink, start) = (bundles(), setting("SHRINK", 1), Instant::now());
    let (mut done, mut faults) = (0, 0);
    for round in bundles.chunks(ROUND.div_ceil(setting("PER_FILE", PER_FILE))) {
        // A crash of the translator ends this process, and leaves its cause in this folder.
        let _ = std::fs::remove_dir_all(shared_folder!("generated/running"));
        for (bundle, failure) in failures(round) {
            let (mut text, mut details) = (bundle.text(), failure.details);
            if faults < to_shrink {
                let alike = |texts: &[String]| -> Vec<Option<Failure>> {
                    let cases: Vec<_> = texts.iter().map(|text| case(text, &bundle)).collect();
                    judge(&cases).into_iter().map(|it| it.into_iter().find(|it| it.kind == failure.kind)).collect()
                };
                let is_valid = |text: &str| Checked::read(&case(text, &bundle).path).is_ok();
                text = shrink(&text, is_valid, |texts| alike(texts).iter().map(Option::is_some).collect());
                details = alike(&[text.clone()]).remove(0).map_or(details, |it| it.details);
            }
            let folder = shared_folder!("generated").join(bundle.programs[0].seed.to_string());
            write_if_changed(&folder.join("details.txt"), details.as_bytes()).unwrap();
            eprintln!("{}: {}", write(&folder, &text).display(), failure.kind);
            faults += 1;
        }
        done += round.iter().map(|bundle| bundle.programs.len()).sum::<usize>();
        eprintln!("{done} programs have run in {} s, and {faults} failed", start.elapsed().as_secs());
    }
    assert_eq!(faults, 0, "each failing program has a `details.txt` beside it");
}

#[test]
fn an_inserted_mistake_gets_its_error_and_no_other() {
    let bundles = bundles();
    let inserted = parallel_map(&bundles, |bundle| {
        let (text, mut expected) = (bundle.text(), Vec::new());
        let folder = shared_folder!("generated/mistaken").join(bundle.programs[0].seed.to_string());
        for (name, source) in modules(&text) {
            let mut lines = Vec::new();
            for line in source.lines() {
                let mistake = line.trim().strip_prefix(MISTAKE).and_then(|mistake| mistake.split_once(' '));
                lines.push(mistake.map_or(line, |(_, statement)| statement));
                expected.extend(mistake.map(|(code, _)| (folder.join(name), lines.len(), code.to_owned())));
            }
            write_if_changed(&folder.join(name), lines.join("\n").as_bytes()).unwrap();
        }
        let checked = Input::read(&folder).unwrap().translate(&Options::new(Product::Diagnostics));
        let errors = checked.diagnostics.iter().filter(|it| it.is_error()).map(|error| {
            let span = error.span().unwrap_or_default();
            (checked.sources[span.file].path.clone(), checked.sources.position(span).line, error.code.to_string())
        });
        let mut errors: Vec<_> = errors.collect();
        errors.sort();
        expected.sort();
        assert_eq!(errors, expected);
        expected.len()
    });
    let (inserted, programs) = (inserted.into_iter().sum::<usize>(), setting("PROGRAMS", PROGRAMS));
    assert!(programs < 20 || inserted > programs / 10, "few programs had room for a mistake");
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    let text = "@unused () -> int = 1;\n@main () -> void = {\n let a = 1;\n let b = {\n let c = 2;\n c\n };\n print(msg: `{a}`);\n b;\n}";
    let is_valid = |text: &str| Checked::read(&write(&shared_folder!("generated/shrunk"), text)).is_ok();
    let shrunk = shrink(text, is_valid, |texts| texts.iter().map(|text| text.contains("print")).collect());
    assert_eq!(shrunk, "@main () -> void = {\n let a = 1;\n print(msg: `{a}`);\n}");
}

/// Each failing program, alone unless a compiler's message points at none.
fn failures(bundles: &[Bundle]) -> Vec<(Bundle, Failure)> {
    let cases: Vec<_> = bundles.iter().map(|bundle| case(&bundle.text(), bundle)).collect();
    let (mut found, mut again) = (Vec::new(), Vec::new());
    for (bundle, failures) in bundles.iter().zip(judge(&cases)) {
        let has_run = failures.iter().all(|it| !it.kind.starts_with("error"));
        for failure in failures {
            let suspects: Vec<u64> = match &failure.blame {
                Blame::Run(at) => {
                    found.push((bundle.only(|it| it.seed == bundle.programs[*at].seed), failure));
                    continue;
                }
                Blame::Source(sources) => sources.iter().filter_map(|source| Program::last_in(source)).collect(),
            };
            if bundle.programs.len() == 1 || suspects.is_empty() {
                found.push((bundle.clone(), failure));
                continue;
            }
            let is_suspect = |it: &Program| suspects.contains(&it.seed);
            let alone = bundle.programs.iter().filter(|it| is_suspect(it));
            let confirmed = self::failures(&alone.map(|one| bundle.only(|it| it.seed == one.seed)).collect::<Vec<_>>());
            if confirmed.is_empty() {
                found.push((bundle.clone(), failure));
            } else if !has_run {
                again.push(bundle.only(|it| !is_suspect(it)));
            }
            found.extend(confirmed);
        }
    }
    again.retain(|bundle| !bundle.programs.is_empty());
    if !again.is_empty() {
        found.extend(failures(&again));
    }
    found
}

const PROGRAMS: usize = 100;
const PER_FILE: usize = 50;

fn bundles() -> Vec<Bundle> {
    let (first, count) = (setting("SEED", 0) as u64, setting("PROGRAMS", PROGRAMS));
    Bundle::all((first..).take(count).map(Program::new).collect(), setting("PER_FILE", PER_FILE))
}

/// Each program of a bundle runs in a process of its own, since it may end in a panic.
fn case(text: &str, bundle: &Bundle) -> Case {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let path = write(&shared_folder!("generated/running").join(format!("{:x}", hasher.finish())), text);
    Case { path, runs: bundle.programs.iter().map(|program| vec![program.seed.to_string()]).collect() }
}

/// Writes the modules of a text, and gives the path of the one that has `@main`.
fn write(folder: &Path, text: &str) -> PathBuf {
    modules(text).for_each(|(name, source)| write_if_changed(&folder.join(name), source.as_bytes()).unwrap());
    folder.join("main.ori")
}

fn setting(name: &str, default: usize) -> usize {
    env::var(name).map_or(default, |text| text.parse().expect("the setting is a number"))
}
