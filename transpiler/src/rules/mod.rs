//! The rules on typed programs: what may change, what a lambda captures, and what may cross into a task.
//!
//! They also complete the core, with mutating receivers, captures and `send` flags, and take out the match arms
//! that can never run.

mod builtins;
mod capabilities;
mod captures;
mod clones;
pub mod codes;
mod moves;
mod mutation;
mod patterns;
mod receivers;
mod sendable;
mod warnings;

use foldhash::HashSet;

use crate::base::Config;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Body, Definition, FnId, Program};
use builtins::Builtins;
pub use sendable::unsendable_lambdas;

/// Checks and completes `program`, which may hold the checker's error nodes.
pub fn check(program: &mut Program, config: &Config) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    receivers::infer(program);
    let written: Vec<FnId> = bodies(program).map(|(id, _)| id).collect();
    for &id in &written {
        edit_body(program, id, |program, body| {
            let changing_self = mutation::check(program, body, &mut diagnostics);
            warnings::check(program, body, &mut diagnostics);
            patterns::check(program, body, &mut diagnostics);
            captures::copy_receiver(body, &changing_self);
            captures::record(body);
        });
    }

    clones::check(program, &mut diagnostics);

    let builtins = Builtins::find(program);
    program.concurrency = builtins.concurrency(program, config);
    let starts = sendable::check(program, config, &mut diagnostics);
    for &id in &written {
        edit_body(program, id, |program, body| {
            moves::check(program, &builtins, &starts, body, &mut diagnostics);
            builtins.mark_single_calls(program, body);
        });
    }

    // The checker copies a lambda for each type that it is used at, and a fault in it is still one fault.
    let mut seen = HashSet::default();
    diagnostics.retain(|diagnostic| seen.insert((diagnostic.code, diagnostic.span())));
    diagnostics
}

/// The functions that are written in Ori.
fn bodies(program: &Program) -> impl Iterator<Item = (FnId, &Body)> {
    program.functions.iter().filter_map(|(id, function)| Some((id, function.body()?)))
}

/// Lends out a function's body for changing, beside the rest of the program.
fn edit_body(program: &mut Program, id: FnId, edit: impl FnOnce(&Program, &mut Body)) {
    let mut definition = std::mem::replace(&mut program[id].definition, Definition::Omitted);
    if let Definition::Body(body) = &mut definition {
        edit(program, body);
    }
    program[id].definition = definition;
}
