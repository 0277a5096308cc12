//! Checks the prelude as a whole: its reference is current, its examples hold, and rustc accepts every template,
//! whatever the arguments are and whatever names the program declares.
//!
//! With `BLESS=1` the reference is written instead of compared.

mod calls;
mod examples;
mod literals;
mod names;
mod reference;

use std::{env, fs};

use ori2rs::diagnostic::{Sources, Span};
use ori2rs::prelude::{CORE, STD_MODULES, std_module};
use ori2rs::syntax::{ast, parse};
use ori2rs_tests::{Folder, Outcome, difference, ori2rs, repository};

#[test]
fn the_reference_is_current() {
    let (path, page) = (repository().join("docs/reference/library.md"), reference::page(&files()));
    if env::var_os("BLESS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    if let Some(difference) = difference(&fs::read_to_string(path).unwrap(), &page) {
        panic!("{difference}\nIf the change is right, run the test again with BLESS=1.");
    }
}

#[test]
fn rustc_accepts_a_call_of_every_built_in() {
    compile(&plain_files().iter().map(calls::program).collect::<Vec<_>>());
}

#[test]
fn rustc_finds_the_types_of_literals_in_a_call_of_every_built_in() {
    compile(&plain_files().iter().map(literals::program).collect::<Vec<_>>());
}

/// Asserts that rustc has nothing to say of the programs, and that the one test of each passes.
fn compile(programs: &[String]) {
    let folder = Folder::with(&[]);
    for (number, program) in programs.iter().enumerate() {
        folder.write(&format!("calls/part{number}.ori"), program);
    }
    let summary = format!("{} passed, 0 failed, 0 skipped\n", programs.len());
    let outcome = Outcome::of(&mut ori2rs!("test", folder.join("calls")));
    assert!(outcome.stdout.ends_with(&summary), "{}{}", outcome.stdout, outcome.stderr);
    outcome.never_says("bug in ori2rs");
}

/// All files but that of the forms for tasks, which are not plain calls and have tests of their own.
fn plain_files() -> Vec<File> {
    files().into_iter().filter(|file| file.name != "tasks.ori").collect()
}

/// A file of the prelude, or a standard module.
struct File {
    name: &'static str,
    /// It must be imported, as `std.name`.
    is_module: bool,
    text: &'static str,
    items: Vec<ast::Item>,
}

fn files() -> Vec<File> {
    let core = CORE.iter().map(|&(name, text)| (name, false, text));
    let modules = STD_MODULES.iter().map(|&name| (name, true, std_module(name).unwrap()));
    let read = |(name, is_module, text): (&'static str, bool, &'static str)| {
        let mut sources = Sources::default();
        let (tree, errors) = parse(sources.add(name, text.into()), text);
        assert!(errors.is_empty(), "{}", errors[0].render(&sources, false));
        File { name, is_module, text, items: tree.items }
    };
    core.chain(modules).map(read).collect()
}

impl File {
    fn source(&self, span: Span) -> &'static str {
        &self.text[span.range()]
    }
}
