//! Tests the whole translator on random, well-typed programs.
//!
//! `check` must accept each, rustc must compile it without a warning, and it must do what the interpreter does. A
//! mistake that is put into it must get the right error.

use std::collections::BTreeSet;
use std::env;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Instant;

use ori2rs::driver::{Options, Product};
use ori2rs::project::native::{Input, parallel_map};
use ori2rs::project::write_if_changed;
use ori2rs_tests::{assert_no_faults, shared_folder};

use crate::generator::{Bundle, MISTAKE, Program, modules};
use crate::interpreter::Checked;
use crate::judge::{Blame, Case, Failure, judge};
use crate::shrink::shrink;

/// How many programs are built at a time.
const ROUND: usize = 500;
const RETRIES: u32 = 2;

#[test]
fn generated_programs_agree_with_the_interpreter() {
    let (bundles, to_shrink, start) = (bundles(), setting("SHRINK", 1), Instant::now());
    let (mut done, mut faults) = (0, 0);
    for round in bundles.chunks(ROUND.div_ceil(setting("PER_FILE", PER_FILE))) {
        // A crash of the translator ends this process, and leaves its cause in this folder.
        let _ = std::fs::remove_dir_all(shared_folder!("generated/running"));
        failures(round, RETRIES, &mut |bundle, failure| {
            let (mut text, mut details) = (bundle.text(), failure.details.clone());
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
        });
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
        let mut faults = Vec::new();
        for error in checked.diagnostics.iter().filter(|it| it.is_error()) {
            let (sources, span) = (&checked.sources, error.span().unwrap_or_default());
            let found = (sources[span.file].path.clone(), sources.position(span).line, error.code.to_string());
            if expected.extract_if(.., |it| *it == found).next().is_none() {
                faults.push(error.render(sources, false) + "\n");
            }
        }
        faults.extend(expected.iter().map(|missing| format!("the error {missing:?} is missing\n")));
        (text.matches(MISTAKE).count(), (folder, faults.into_iter().reduce(|all, fault| all + &fault)))
    });
    assert_no_faults(inserted.iter().map(|(_, (folder, faults))| (folder, faults.clone())));
    let (inserted, programs) = (inserted.iter().map(|(count, _)| count).sum::<usize>(), setting("PROGRAMS", PROGRAMS));
    assert!(programs < 20 || inserted > programs / 10, "few programs had room for a mistake");
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    let text = "@unused () -> int = 1;\n@main () -> void = {\n let a = 1;\n let b = {\n let c = 2;\n c\n };\n print(msg: `{a}`);\n b;\n}";
    let is_valid = |text: &str| Checked::read(&write(&shared_folder!("generated/shrunk"), text)).is_ok();
    let shrunk = shrink(text, is_valid, |texts| texts.iter().map(|text| text.contains("print")).collect());
    assert_eq!(shrunk, "@main () -> void = {\n let a = 1;\n print(msg: `{a}`);\n}");
}

/// Each failing program, alone unless a compiler's message points at none. A bundle that a compiler rejects is tried
/// again without the suspects, `retries` times at most, and then fails as a whole.
fn failures(bundles: &[Bundle], retries: u32, report: &mut impl FnMut(Bundle, &Failure)) {
    let cases: Vec<_> = bundles.iter().map(|bundle| case(&bundle.text(), bundle)).collect();
    let mut again = Vec::new();
    for (bundle, failures) in bundles.iter().zip(judge(&cases)) {
        for failure in failures {
            let suspects: BTreeSet<u64> = match &failure.blame {
                Blame::Run(at) => [bundle.programs[*at].seed].into(),
                Blame::Source(sources) => sources.iter().filter_map(|source| Program::last_in(source)).collect(),
            };
            let is_rejected = failure.kind.starts_with("error");
            if suspects.is_empty() || is_rejected && retries == 0 {
                report(bundle.clone(), &failure);
                continue;
            }
            suspects.iter().for_each(|seed| report(bundle.only(|it| it.seed == *seed), &failure));
            let others = bundle.only(|it| !suspects.contains(&it.seed));
            if is_rejected && !others.programs.is_empty() {
                again.push(others);
            }
        }
    }
    if !again.is_empty() {
        failures(&again, retries - 1, report);
    }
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
