//! The rules on typed programs: what may change, what a lambda captures, and what may cross into a task.
//!
//! They also complete the core, with mutating receivers, captures and `send` flags, and take out the match arms
//! that can never run.

mod capabilities;
mod clones;
pub mod codes;
mod moves;
mod mutation;
mod patterns;
mod receiver_copies;
mod receivers;
mod sendable;
mod threads;
mod warnings;

use std::cell::LazyCell;

use foldhash::HashSet;

use crate::base::Config;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Body, Definition, EffectTable, FnId, Program};
pub use sendable::unsendable_lambdas;

/// Checks and completes `program`, which may hold the checker's error nodes.
pub fn check(program: &mut Program, config: &Config) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    receivers::infer(program);
    let effects = lazy_effects(program);
    program.bodies().for_each(|(_, body)| warnings::check(program, &effects, body, &mut diagnostics));
    drop(effects);
    let written: Vec<FnId> = program.bodies().map(|(id, _)| id).collect();
    for &id in &written {
        edit_body(program, id, |program, body| {
            let changing_self = mutation::check(program, body, &mut diagnostics);
            patterns::check(program, body, &mut diagnostics);
            receiver_copies::copy_receiver(body, &changing_self);
            body.record_captures();
        });
    }

    clones::check(program, &mut diagnostics);

    program.concurrency = threads::concurrency(program, config);
    let starts = sendable::check(program, config, &mut diagnostics);
    let effects = lazy_effects(program);
    program.bodies().for_each(|(_, body)| moves::check(program, &effects, &starts, body, &mut diagnostics));
    drop(effects);
    written.into_iter().for_each(|id| edit_body(program, id, threads::mark_single_calls));

    // The checker copies a lambda for each type that it is used at, and a fault in it is still one fault.
    let mut seen = HashSet::default();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.code, diagnostic.span())));
    diagnostics
}

/// The effects of functions, which few programs make the rules ask for.
type LazyEffects<'a> = LazyCell<EffectTable<'a>, Box<dyn FnOnce() -> EffectTable<'a> + 'a>>;

fn lazy_effects(program: &Program) -> LazyEffects<'_> {
    LazyCell::new(Box::new(|| EffectTable::new(program, program.bodies(), false)))
}

/// Lends out a function's body for changing, beside the rest of the program.
fn edit_body(program: &mut Program, id: FnId, edit: impl FnOnce(&Program, &mut Body)) {
    let mut definition = std::mem::replace(&mut program[id].definition, Definition::Omitted);
    if let Definition::Body(body) = &mut definition {
        edit(program, body);
    }
    program[id].definition = definition;
}
