//! The interpreter on the programs that people wrote: those in `programs/`, the examples and the tour.

use std::env;
use std::path::{Path, PathBuf};

use ori2rs::driver::TestPlan;
use ori2rs::project::native::parallel_map;
use ori2rs::project::source_files;
use ori2rs_tests::{assert_no_faults, beside, is_ori, programs, repository, shared_folder, tour, unexpected};

use crate::interpreter::{Checked, Run, Unsupported};
use crate::judge::{Case, judge};

/// What the interpreter has no answer for: a file's `@main` or one of its tests, and the reason.
fn beyond_the_interpreter() -> Vec<(&'static str, &'static str, Unsupported)> {
    let (foreign, builtin) =
        (|name: &str| Unsupported::Extern(name.into()), |name: &str| Unsupported::Builtin(name.into()));
    vec![
        ("foreign/c.ori", "main", foreign("cube_root")),
        ("foreign/rust.ori", "main", foreign("path")),
        ("library/files.ori", "files_are_written_listed_and_removed", builtin("temp_dir")),
        ("library/scalars.ori", "dates_cross_a_leap_day", builtin("DateTime.from_timestamp")),
        ("names/foreign.ori", "main", foreign("repeated")),
    ]
}

#[test]
fn written_programs_do_what_is_expected_of_them() {
    let cases = cases();
    assert_no_faults(cases.iter().zip(parallel_map(&cases, |case| fault_of_interpreting(case))));
}

/// The expected files hold only parts of stderr, so the programs that panic are compiled to compare all of it.
#[test]
fn compiled_programs_agree_with_the_interpreter() {
    let is_answered = |case: &PathBuf| excuse(case, "main").is_none();
    let paths = match env::var("FILE") {
        Ok(path) => source_files(&repository().join(path), &["ori"]).expect("`FILE` names a file or a folder"),
        Err(_) => cases().into_iter().filter(|case| beside(case, "err").is_some()).filter(is_answered).collect(),
    };
    let cases: Vec<_> = paths.iter().map(|path| Case { path: path.clone(), runs: vec![Vec::new()] }).collect();
    let faults =
        judge(&cases).into_iter().map(|failures| failures.first().map(|it| format!("{}\n{}", it.kind, it.details)));
    assert_no_faults(paths.iter().zip(faults));
}

fn cases() -> Vec<PathBuf> {
    programs().into_iter().chain(tour(&shared_folder!("tour"))).filter(|case| is_ori(case)).collect()
}

fn excuse(case: &Path, entry: &str) -> Option<Unsupported> {
    let listed = beyond_the_interpreter().into_iter().find(|(file, name, _)| case.ends_with(file) && *name == entry);
    listed.map(|(.., reason)| reason)
}

fn fault_of_interpreting(case: &Path) -> Option<String> {
    let checked = match Checked::read(case) {
        Ok(checked) => checked,
        Err(errors) => return Some(errors),
    };
    let input = beside(case, "in").unwrap_or_default();
    let attempt = |name: &str, entry, fault: &dyn Fn(Run) -> Option<String>| {
        let fault = match (checked.run(entry, &[], &input), excuse(case, name)) {
            (Ok(run), None) => fault(run),
            (outcome, listed) if outcome.as_ref().err() == listed.as_ref() => None,
            (outcome, listed) => Some(format!("it is unsupported for {:?}, and listed for {listed:?}", outcome.err())),
        };
        fault.map(|fault| format!("@{name}: {fault}\n"))
    };
    let main = checked.program.main.filter(|_| beside(case, "out").or(beside(case, "err")).is_some());
    let main = main.and_then(|main| attempt("main", main, &|run| unexpected(case, &run.into())));
    let tests = checked.tests.iter().filter_map(|test| {
        let TestPlan::Run { function, fails_with } = &test.plan else { return None };
        attempt(&test.name, *function, &|run| {
            let passes = fails_with.as_ref().map_or(run.status == 0, |message| run.stderr.contains(&**message));
            (!passes).then(|| format!("the test fails\n{}", run.stderr))
        })
    });
    main.into_iter().chain(tests).reduce(|faults, fault| faults + &fault)
}
