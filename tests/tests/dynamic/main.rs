//! Rhai, rill and Lox. Their plain cases are in `programs/`, `diagnostics/` and `emitted/`, beside those of Ori.

mod commands;
mod differential;
mod generated;
mod methods;
mod page;

use std::path::PathBuf;
use std::time::Duration;

use ori2rs::diagnostic::Sources;
use ori2rs::project::Fault;
use ori2rs::project::native::{
    Builder, Cache, Entry, Goal, Input, Profile, Rust, Settings, build_batches, parallel_map, translate,
};
use ori2rs_tests::{Outcome, shared_folder};

/// A program's path, which need not exist, and its text.
type Source = (PathBuf, String);

/// Translates a program for a batch, or gives its diagnostics.
fn translation((path, text): &Source) -> Result<Rust, String> {
    let translation = translate(&Input::new(path, text.as_str()), Goal::Batch, &Settings::default());
    let render = || translation.diagnostics.iter().map(|it| it.render(&translation.sources, false) + "\n").collect();
    translation.rust.clone().ok_or_else(render)
}

/// Builds the programs together and runs each. A warning of rustc's is a failure.
fn run_all(sources: &[Source]) -> Vec<Result<Outcome, String>> {
    let translations = parallel_map(sources, translation);
    let programs: Vec<_> =
        sources.iter().zip(&translations).filter_map(|(it, rust)| Some((it, rust.as_ref().ok()?))).collect();
    let mut outcomes = run_rust(&programs).into_iter();
    translations
        .iter()
        .map(|rust| rust.as_ref().map_err(String::clone).and_then(|_| outcomes.next().unwrap()))
        .collect()
}

fn run_rust(programs: &[(&Source, &Rust)]) -> Vec<Result<Outcome, String>> {
    let show = |fault: &Fault| fault.0.render(&Sources::default(), false);
    let programs: Vec<_> = programs.iter().map(|((path, _), rust)| (&**path, *rust)).collect();
    let builder = Builder { cache: Cache::at(&shared_folder!("cache")).unwrap(), progress: &|_| () };
    let members = build_batches(&builder, &programs, Profile::Debug).unwrap_or_else(|fault| panic!("{}", show(&fault)));
    parallel_map(&programs.iter().zip(members).collect::<Vec<_>>(), |((path, _), member)| {
        let member = member.as_ref().map_err(show)?;
        match member.executable.warning(path) {
            Some(warning) => Err(show(&warning.into())),
            None => Ok(Outcome::of(&mut member.command(Entry::Main, Duration::from_secs(120)))),
        }
    })
}
