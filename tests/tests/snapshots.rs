//! Snapshots of the diagnostics of each file in `diagnostics/`, the Rust of each in `emitted/`, and the closures of
//! each in `captures/`.
//!
//! With `BLESS=1` the snapshots are written instead of compared.

use std::path::Path;
use std::{env, fs};

use ori2rs::project::native::parallel_map;
use ori2rs_tests::{Outcome, assert_no_faults, beside, cases, difference, ori2rs};

#[test]
fn diagnostics_match_their_snapshots() {
    compare("diagnostics", "stderr", |case| Outcome::of(&mut ori2rs!("check", case)).stderr);
}

#[test]
fn emitted_rust_matches_its_snapshots() {
    compare("emitted", "rs", |case| Outcome::of(&mut ori2rs!("emit", case)).exits(0).stdout);
}

#[test]
fn captures_match_their_snapshots() {
    compare("captures", "stdout", |case| Outcome::of(&mut ori2rs!("captures", case)).exits(0).stdout);
}

#[test]
fn copies_in_loops_are_reported() {
    compare("copies", "stderr", |case| Outcome::of(&mut ori2rs!("check", "--copies", case)).exits(0).stderr);
}

/// A case that gives no text needs no snapshot, so that cases can import helpers.
fn compare(folder: &str, extension: &str, produce: impl Fn(&Path) -> String + Sync) {
    let cases = cases(folder);
    let faults = parallel_map(&cases, |case| {
        let actual = produce(case);
        let fault = difference(&beside(case, extension).unwrap_or_default(), &actual)?;
        if env::var_os("BLESS").is_some() {
            return fs::write(case.with_extension(extension), actual).err().map(|error| error.to_string());
        }
        Some(fault + "\nIf the change is right, run the test again with BLESS=1.")
    });
    assert_no_faults(cases.iter().zip(faults));
}
