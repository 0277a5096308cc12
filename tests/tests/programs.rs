//! Compiles and runs all that is in `programs/`, the examples and the tour, with `ownership` on and again with it off
//! and `Arc` for `Rc`.
//!
//! A program with a `.out` beside it must print exactly that, given the `.in` as input. With a `.err` it must exit with
//! status 1, and each line of that file must occur on stderr. The Ori tests in any file must pass. A warning of rustc's
//! is a failure.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ValueEnum;
use ori2rs::driver::{Options, Product};
use ori2rs::lower::{Optimization, Optimizations};
use ori2rs::project::native::{Builder, Cache, Entry, Input, Member, Profile, Rust, build_batches, parallel_map};
use ori2rs::{diagnostic::Sources, project::Fault};
use ori2rs_tests::{
    Outcome, assert_no_faults, beside, cases, is_ori, ori2rs, programs, shared_folder, tour, unexpected,
};

#[test]
fn programs_print_what_they_should() {
    run_programs(programs().into_iter().chain(tour(&shared_folder!("tour"))).collect(), &Options::new(Product::Batch));
}

#[test]
fn programs_print_the_same_without_ownership() {
    // The options mean nothing to the other languages.
    let cases = programs().into_iter().chain(tour(&shared_folder!("tour"))).filter(|case| is_ori(case)).collect();
    let mut options = options(Optimizations::NONE);
    options.config.threads = true;
    run_programs(cases, &options);
}

#[test]
fn programs_print_the_same_without_each_optimisation() {
    let cases = cases("programs/ownership");
    let without = |optimization: &Optimization| options(Optimizations::default().without(*optimization));
    // A program that the optimisation leaves alone is not built again.
    for options in Optimization::value_variants().iter().map(without) {
        let text = |case: &Path, options: &Options| translation(case, options).map(|rust| rust.text);
        let changed = cases.iter().filter(|case| text(case, &options) != text(case, &Options::new(Product::Batch)));
        run_programs(changed.cloned().collect(), &options);
    }
}

/// A comment `// NAME: text` before a function says that its Rust has the text, and only thanks to that optimisation.
#[test]
fn optimisations_fire_where_they_are_tested() {
    let mut tested = Vec::new();
    for case in cases("programs/ownership") {
        let source = std::fs::read_to_string(&case).unwrap();
        let rust = |optimizations| translation(&case, &options(optimizations)).unwrap().text;
        let optimized = rust(Optimizations::default());
        for (at, line) in source.lines().enumerate() {
            let Some((name, text)) = line.trim().strip_prefix("// ").and_then(|it| it.split_once(": ")) else {
                continue;
            };
            let Ok(optimization) = Optimization::from_str(name, false) else { continue };
            let declaration = source.lines().skip(at).find_map(|line| line.trim().strip_prefix('@')).unwrap();
            let function = declaration.split([' ', '<']).next().unwrap();
            let (with, without) = (
                code_of(&optimized, function),
                code_of(&rust(Optimizations::default().without(optimization)), function),
            );
            let wanted: String = text.split_whitespace().collect();
            assert!(with.contains(&wanted), "{}:{}: `{name}` did not fire:\n{with}", case.display(), at + 1);
            assert!(!without.contains(&wanted), "{}:{}: this does not need `{name}`", case.display(), at + 1);
            tested.push(optimization);
        }
    }
    let untested: Vec<_> = Optimization::value_variants().iter().filter(|it| !tested.contains(it)).collect();
    assert!(untested.is_empty() || std::env::var_os("ONLY").is_some(), "nothing shows that {untested:?} fire");
}

/// The Rust of a function, without its spaces.
fn code_of(rust: &str, function: &str) -> String {
    let name = if function == "main" { "program" } else { function };
    let mut lines =
        rust.lines().skip_while(|line| !["(", "<"].iter().any(|next| line.contains(&format!("fn {name}{next}"))));
    let first = lines.next().unwrap_or_else(|| panic!("there is no `fn {name}`"));
    let end = format!("{}}}", &first[..first.len() - first.trim_start().len()]);
    std::iter::once(first).chain(lines.take_while(|line| *line != end)).flat_map(str::split_whitespace).collect()
}

fn options(optimizations: Optimizations) -> Options {
    let mut options = Options::new(Product::Batch);
    options.optimizations = optimizations;
    options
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

fn run_programs(mut cases: Vec<PathBuf>, options: &Options) {
    cases.retain(|case| beside(case, "out").or(beside(case, "err")).is_some());
    let translations = parallel_map(&cases, |case| translation(case, options));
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

fn translation(case: &Path, options: &Options) -> Result<Rust, String> {
    let translation = Input::read(case).map_err(|fault| show(&fault))?.translate(options);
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
