//! Compiles and runs all that is in `programs/`, the examples and the tour, with `ownership` on and again with it off
//! and `Arc` for `Rc`.
//!
//! A program with a `.out` beside it must print exactly that, given the `.in` as input. With a `.err` it must exit with
//! status 1, and each line of that file must occur on stderr. The Ori tests in any file must pass. A warning of rustc's
//! is a failure.

use std::path::{Path, PathBuf};
use std::time::Duration;

use ori2rs::emit::Lever;
use ori2rs::project::native::{
    Builder, Cache, Entry, Goal, Input, Member, Profile, Rust, Settings, build_batches, parallel_map, translate,
};
use ori2rs::{diagnostic::Sources, project::Fault, project::write_if_changed};
use ori2rs_tests::{Outcome, assert_no_faults, beside, cases, difference, ori2rs, repository, shared_folder};

#[test]
fn programs_print_what_they_should() {
    run_programs(programs().into_iter().chain(tour()).collect(), &Settings::default());
}

#[test]
fn programs_print_the_same_without_ownership() {
    // The settings mean nothing to the other languages.
    let cases = programs().into_iter().chain(tour()).filter(|case| is_ori(case)).collect();
    run_programs(cases, &Settings { no_ownership: true, arc: true, ..Settings::default() });
}

#[test]
fn programs_print_the_same_without_each_lever() {
    for lever in [Lever::Updates, Lever::Lending, Lever::Hoisting, Lever::Reserving, Lever::Reuse, Lever::Boxes] {
        run_programs(cases("programs/ownership"), &Settings { without: Some(lever), ..Settings::default() });
    }
}

#[test]
fn ori_tests_pass() {
    run_ori_tests(&[]);
}

#[test]
fn ori_tests_pass_without_ownership() {
    run_ori_tests(&["--no-ownership", "--arc"]);
}

fn run_ori_tests(flags: &[&str]) {
    let files: Vec<_> = programs().into_iter().filter(|case| is_ori(case)).collect();
    if !files.is_empty() {
        Outcome::of(ori2rs!("test").args(flags).args(files)).exits(0).never_says("bug in ori2rs");
    }
}

/// The cases in `programs/`, and the examples that are one file.
fn programs() -> Vec<PathBuf> {
    let examples = Path::new("../examples");
    let is_example = |case: &PathBuf| case.parent() == Some(examples);
    cases("programs").into_iter().chain(cases("../examples").into_iter().filter(is_example)).collect()
}

/// Each example of the tour as a case, named after its section.
fn tour() -> Vec<PathBuf> {
    let page = std::fs::read_to_string(repository().join("docs/tour.md")).unwrap();
    let folder = shared_folder!("tour");
    for section in page.split("\n## ").skip(1) {
        let name = section.lines().next().unwrap().to_lowercase().replace(' ', "-");
        for (tag, extension) in [("```ori\n", "ori"), ("```text\n", "out")] {
            let [_, block] = section.split(tag).collect::<Vec<_>>()[..] else { panic!("{name} needs one {tag}") };
            let text = block.split("```").next().unwrap();
            write_if_changed(&folder.join(&name).with_extension(extension), text.as_bytes()).unwrap();
        }
    }
    cases(folder.to_str().unwrap())
}

fn is_ori(case: &Path) -> bool {
    case.extension().is_some_and(|extension| extension == "ori")
}

fn run_programs(mut cases: Vec<PathBuf>, settings: &Settings) {
    cases.retain(|case| beside(case, "out").or(beside(case, "err")).is_some());
    let translations = parallel_map(&cases, |case| translation(case, settings));
    let translated = || cases.iter().zip(&translations).filter_map(|(case, rust)| Some((case, rust.as_ref().ok()?)));
    let programs: Vec<_> = translated().map(|(case, rust)| (&**case, rust)).collect();
    let builder = Builder { cache: Cache::at(&shared_folder!("cache")).unwrap(), progress: &|_| () };
    let members = build_batches(&builder, &programs, Profile::Debug).unwrap_or_else(|fault| panic!("{}", show(&fault)));
    let members: Vec<_> = translated().map(|(case, _)| case).zip(members).collect();
    let faults = parallel_map(&members, |(case, member)| match member {
        Ok(member) => (*case, fault_of_running(case, member)),
        Err(fault) => (*case, Some(show(fault))),
    });
    assert_no_faults(cases.iter().zip(translations.iter().map(|rust| rust.clone().err())).chain(faults));
}

fn translation(case: &Path, settings: &Settings) -> Result<Rust, String> {
    let translation = translate(&Input::read(case).map_err(|fault| show(&fault))?, Goal::Batch, settings);
    let rendered = translation.diagnostics.iter().map(|it| it.render(&translation.sources, false) + "\n").collect();
    translation.rust.ok_or(rendered)
}

fn fault_of_running(case: &Path, member: &Member) -> Option<String> {
    if let Some(warning) = member.executable.warning(case) {
        return Some(show(&warning.into()));
    }
    let mut command = member.command(Entry::Main, Duration::from_secs(120));
    let Outcome { status, stdout, stderr } = Outcome::with_input(&mut command, &beside(case, "in").unwrap_or_default());
    let errors = beside(case, "err");
    if status != Some(errors.is_some().into()) {
        return Some(format!("the exit status is {status:?}:\n{stdout}{stderr}"));
    }
    if let Some(missing) = errors.iter().flat_map(|errors| errors.lines()).find(|line| !stderr.contains(line)) {
        return Some(format!("stderr lacks {missing:?}:\n{stderr}"));
    }
    difference(&beside(case, "out").unwrap_or_default(), &stdout)
}

fn show(fault: &Fault) -> String {
    fault.0.render(&Sources::default(), false)
}
