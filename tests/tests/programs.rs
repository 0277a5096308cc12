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
use ori2rs::{diagnostic::Sources, project::Fault};
use ori2rs_tests::{
    Outcome, assert_no_faults, beside, cases, is_ori, ori2rs, programs, shared_folder, tour, unexpected,
};

#[test]
fn programs_print_what_they_should() {
    run_programs(programs().into_iter().chain(tour(&shared_folder!("tour"))).collect(), &Settings::default());
}

#[test]
fn programs_print_the_same_without_ownership() {
    // The settings mean nothing to the other languages.
    let cases = programs().into_iter().chain(tour(&shared_folder!("tour"))).filter(|case| is_ori(case)).collect();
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
    unexpected(case, &Outcome::with_input(&mut command, &beside(case, "in").unwrap_or_default()))
}

fn show(fault: &Fault) -> String {
    fault.0.render(&Sources::default(), false)
}
