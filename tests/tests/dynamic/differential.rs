//! Runs Rhai programs through both the `rhai` crate and ori2rs. They must print the same, and fail alike.
//!
//! `RHAI_SEEDS=100..900` tries other generated programs than the usual few.

use std::cell::RefCell;
use std::rc::Rc;
use std::{env, fs, thread};

use ori2rs::project::write_if_changed;
use ori2rs_tests::{Outcome, assert_no_faults, cases, difference, shared_folder};

use crate::{Source, generated, methods, run_all};

#[test]
fn written_programs_agree() {
    let read = |path| (fs::read_to_string(&path).unwrap(), path);
    compare(&cases("differential").into_iter().map(read).map(|(text, path)| (path, text)).collect::<Vec<_>>());
}

#[test]
fn built_in_methods_and_operators_agree() {
    compare(&[kept("methods", methods::program())]);
}

#[test]
fn generated_programs_agree() {
    let seeds = env::var("RHAI_SEEDS").unwrap_or_else(|_| "0..30".into());
    let (first, end) = seeds.split_once("..").expect("RHAI_SEEDS is a range");
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    compare(&seeds.map(|seed| kept(&format!("seed-{seed}"), generated::program(seed))).collect::<Vec<_>>());
}

/// Writes a generated program to disk, so that a failure can be looked into.
fn kept(name: &str, text: String) -> Source {
    let path = shared_folder!("differential").join(name).with_extension("rhai");
    write_if_changed(&path, text.as_bytes()).unwrap();
    (path, text)
}

fn compare(sources: &[Source]) {
    let faults = sources.iter().zip(run_all(sources)).map(|((path, text), outcome)| match outcome {
        Ok(outcome) => (path, disagreement(text, &outcome)),
        Err(fault) => (path, Some(fault)),
    });
    assert_no_faults(faults);
}

fn disagreement(program: &str, outcome: &Outcome) -> Option<String> {
    let (printed, failure) = thread::scope(|scope| {
        thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, || interpret(program)).unwrap().join().unwrap()
    });
    let ends_alike = match &failure {
        Some(message) => outcome.status == Some(1) && outcome.stderr.contains(message),
        None => outcome.status == Some(0),
    };
    let ending =
        || format!("the crate ends with {failure:?}, and ori2rs with {:?}:\n{}", outcome.status, outcome.stderr);
    difference(&printed, &outcome.stdout).or_else(|| (!ends_alike).then(ending))
}

/// What the crate prints, and the message of its failure.
fn interpret(program: &str) -> (String, Option<String>) {
    let printed = Rc::new(RefCell::new(String::new()));
    let (prints, debugs) = (Rc::clone(&printed), Rc::clone(&printed));
    let mut engine = rhai::Engine::new();
    engine.set_max_expr_depths(0, 0).set_max_call_levels(200);
    // The optimizer drops operations whose results go unused, and with them their errors.
    engine.set_optimization_level(rhai::OptimizationLevel::None);
    engine.on_print(move |line| *prints.borrow_mut() += &format!("{line}\n"));
    engine.on_debug(move |line, _, position| *debugs.borrow_mut() += &format!("{position:?} | {line}\n"));
    let without_shebang = program.strip_prefix("#!").map_or_else(|| program.to_owned(), |rest| format!("//{rest}"));
    let failure = engine.run(&without_shebang).err().map(|error| {
        let message = error.unwrap_inner().to_string();
        message.rsplit_once(" (line ").map_or(&*message, |(message, _)| message).to_owned()
    });
    (printed.take(), failure)
}
