//! The order of the passes, and the verifier between them.

use super::normalize::{self, Core};
use super::optimize::{self, Optimization};
use super::ownership::{self, Ownership, Request};
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Broken, FnId, Program};

/// The core as it is after one pass. They run in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Stage {
    /// As the checker and the rules leave it
    Check,
    /// Without the code that cannot run
    Prune,
    /// Without struct updates, compound assignments, `push` and `get`
    Desugar,
    /// With a box around each closure or iterator whose Rust type would be too large
    Nesting,
    /// With state that goes into a function and comes back as a mutable receiver
    Threading,
    /// With struct updates, `set`, `insert` and `swap` as changes in place
    Updates,
    /// With the bodies of the getters and setters through which an item is updated
    Accessors,
    /// With the key of an update computed once
    Keys,
    /// With references to the items that are read, changed and stored back
    Aliases,
    /// With a placeholder in the place of an item whose copy is being changed
    Vacate,
    /// With only the fields copied that are read of an item
    Projection,
    /// With iterator chains that borrow their lists
    Lending,
    /// With constants for the collections that never change
    Tables,
    /// With the errors of `ok_or` made only where they are needed
    Deferring,
    /// With matches that can move the parts out of their subjects
    Subjects,
    /// With a name for each subject that needs one, and for the parts of long chains
    Name,
    /// With room made in a list before a loop fills it
    Reserving,
    /// In Rust's order of evaluation, with each move and borrow
    Plan,
}

struct Pass {
    stage: Stage,
    /// What switches it off. A pass without one must run.
    switch: Option<Optimization>,
    run: fn(&mut Core),
}

const PASSES: &[Pass] = &[
    Pass { stage: Stage::Check, switch: None, run: |_| () },
    Pass { stage: Stage::Prune, switch: None, run: normalize::prune },
    Pass { stage: Stage::Desugar, switch: None, run: normalize::desugar },
    Pass { stage: Stage::Nesting, switch: None, run: normalize::nesting },
    Pass { stage: Stage::Threading, switch: Some(Optimization::Threading), run: optimize::threading },
    Pass { stage: Stage::Updates, switch: Some(Optimization::Updates), run: optimize::updates },
    Pass { stage: Stage::Accessors, switch: Some(Optimization::Aliases), run: optimize::accessors },
    Pass { stage: Stage::Keys, switch: Some(Optimization::Updates), run: optimize::keys },
    Pass { stage: Stage::Aliases, switch: Some(Optimization::Aliases), run: optimize::aliases },
    Pass { stage: Stage::Vacate, switch: Some(Optimization::Updates), run: optimize::vacate },
    Pass { stage: Stage::Projection, switch: Some(Optimization::Aliases), run: optimize::projection },
    Pass { stage: Stage::Lending, switch: Some(Optimization::Lending), run: optimize::lending },
    Pass { stage: Stage::Tables, switch: Some(Optimization::Tables), run: optimize::tables },
    Pass { stage: Stage::Deferring, switch: Some(Optimization::Deferring), run: optimize::deferring },
    Pass { stage: Stage::Subjects, switch: Some(Optimization::Reuse), run: optimize::subjects },
    Pass { stage: Stage::Name, switch: None, run: normalize::name },
    Pass { stage: Stage::Reserving, switch: Some(Optimization::Reserving), run: optimize::reserve },
];

/// Runs every pass before the plan. An error is a bug of ours.
pub(crate) fn rewrite(program: &Program, request: Request) -> Result<Core<'_>, Diagnostic> {
    rewrite_to(Stage::Plan, program, request)
}

fn rewrite_to(last: Stage, program: &Program, request: Request) -> Result<Core<'_>, Diagnostic> {
    let mut core = Core::new(program, request.exports);
    let is_on = |pass: &&Pass| pass.stage <= last && pass.switch.is_none_or(|it| request.optimizations.has(it));
    for pass in PASSES.iter().filter(is_on) {
        (pass.run)(&mut core);
        verify(pass.stage, core.bodies.iter(), |id, body| {
            core.program.verify(id, body)?;
            if pass.stage >= Stage::Desugar { normalize::verify(body) } else { Ok(()) }
        })?;
    }
    Ok(core)
}

/// Plans every function that has a body. The bodies move from `core` into the plans.
pub(crate) fn plan<'c>(core: &'c mut Core, request: Request) -> Result<Ownership<'c>, Diagnostic> {
    let bodies = std::mem::take(&mut core.bodies);
    let ownership = ownership::decide(core, bodies, request);
    verify(Stage::Plan, ownership.plans.iter(), |id, plan| {
        ownership.program.verify(id, &plan.body)?;
        ownership::verify(ownership.program, &ownership.types, plan)
    })?;
    Ok(ownership)
}

fn verify<T>(
    stage: Stage,
    mut functions: impl Iterator<Item = (FnId, T)>,
    check: impl Fn(FnId, T) -> Result<(), Broken>,
) -> Result<(), Diagnostic> {
    if !cfg!(debug_assertions) {
        return Ok(());
    }
    let when = || format!("after the pass `{}`", format!("{stage:?}").to_lowercase());
    functions.try_for_each(|(id, function)| check(id, function)).map_err(|broken| broken.report(&when()))
}

/// The text of the program's functions at a stage.
pub(crate) fn show(stage: Stage, program: &Program, request: Request) -> Result<String, Diagnostic> {
    let mut core = rewrite_to(stage, program, request)?;
    let functions: Vec<String> = if stage == Stage::Plan {
        let Ownership { program, plans, .. } = plan(&mut core, request)?;
        plans.iter().map(|(id, plan)| program.print_function(id, &plan.body, plan)).collect()
    } else {
        core.bodies.iter().map(|(id, body)| core.program.print_function(id, body, &())).collect()
    };
    Ok(functions.join("\n"))
}
