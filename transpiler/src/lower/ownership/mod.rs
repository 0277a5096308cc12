//! Decides where values move, where they are borrowed or cloned, and how closures are held.

mod arguments;
mod bindings;
mod cursor;
mod demand;
mod hoist;
mod idioms;
mod liveness;
mod plan;
mod reuse;
mod rows;
mod sequence;
mod signatures;
mod tail_calls;
mod takes;
mod unshared;
mod usage;
mod verify;

use foldhash::HashSet;
use la_arena::ArenaMap;

use arguments::LentArguments;
pub(crate) use demand::is_unboxed;
pub(crate) use plan::*;
pub(crate) use verify::verify;

use crate::ir::{Body, CallGraph, FnId, Owner, Program, Role, Ty};
use crate::lower::facts::{Constants, Numbering, TypeFacts, is_callable};
use crate::lower::normalize::{Core, OnFailure};
use crate::lower::optimize::{Optimization, Optimizations};

/// What is asked of this stage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub optimizations: Optimizations,
    /// Rust code calls the root's public functions, so their signatures must not depend on their bodies.
    pub exports: bool,
}

/// All that this stage decided.
pub(crate) struct Ownership<'a> {
    pub types: TypeFacts<'a>,
    pub signatures: ArenaMap<FnId, Signature>,
    pub plans: ArenaMap<FnId, Plan>,
    /// The function types whose boxes have one owner throughout the program.
    pub unshared: HashSet<Ty>,
    pub arguments: LentArguments,
    pub graph: CallGraph,
    pub constants: Constants,
    pub program: &'a Program,
    request: Request,
}

impl Ownership<'_> {
    /// Whether a function that Rust code calls holds its closures boxed, though its callers are promised `impl Fn`.
    pub fn needs_wrapper(&self, id: FnId) -> bool {
        let (function, signature) = (&self.program[id], &self.signatures[id]);
        let mut params = function.params.iter().zip(&signature.params);
        function.owner == Owner::Module
            && function.role == Role::Function
            && function.body().is_some()
            && self.program.is_exported(id, self.request.exports)
            && (is_callable(&function.result) && !signature.unboxed_result
                || params.any(|(param, passing)| is_callable(&param.ty) && *passing == Passing::Owned))
    }
}

/// What the passes over one body know of the whole program.
struct Context<'a> {
    program: &'a Program,
    types: &'a TypeFacts<'a>,
    signatures: &'a ArenaMap<FnId, Signature>,
    arguments: &'a LentArguments,
    request: Request,
}

/// Plans every function that has a body.
pub(crate) fn decide<'a>(core: &'a Core, bodies: ArenaMap<FnId, Body>, request: Request) -> Ownership<'a> {
    let program = &*core.program;
    let (types, graph) = (TypeFacts::new(program), CallGraph::new(program, bodies.iter()));
    let lends = request.optimizations.has(Optimization::Lending) && !request.exports;
    let mut arguments = if lends { LentArguments::new(program, &types, &bodies) } else { LentArguments::default() };
    // What a closure wants of its argument depends on the functions that it calls, and the other way round.
    let signatures = loop {
        let signatures = signatures::infer(program, &types, &arguments, &bodies, &graph, request);
        let context = Context { program, types: &types, signatures: &signatures, arguments: &arguments, request };
        let wanted = arguments::wanted(&context, &bodies);
        if !arguments.withdraw(&wanted) {
            break signatures;
        }
    };

    let context = Context { program, types: &types, signatures: &signatures, arguments: &arguments, request };
    let mut plans: ArenaMap<FnId, Plan> =
        bodies.into_iter().map(|(id, body)| (id, plan_body(&context, core, id, body))).collect();
    let unshared = unshared::find(&context, &plans);
    let in_order = graph.groups.iter().flatten().filter_map(|id| Some((*id, &plans.get(*id)?.body)));
    let constants = Constants::new(program, &types, in_order);
    for group in &graph.groups {
        for &id in group {
            let Some(plan) = plans.get_mut(id) else { continue };
            idioms::choose(&context, &constants, id, graph.is_recursive(group), plan);
        }
    }
    Ownership { types, signatures, plans, unshared, arguments, graph, constants, program, request }
}

fn plan_body(context: &Context, core: &Core, id: FnId, body: Body) -> Plan {
    let mut plan = Plan::new(sequence::sequence(context, body));
    let exposed = core.exposure.locals(context.program, context.types, id, &plan.body);
    let can_take = context.request.optimizations.has(Optimization::Updates);
    let takes = if can_take { takes::find(context, &plan.body, &exposed) } else { Default::default() };
    let numbering = Numbering::new(context.program, context.types, &plan.body, takes);
    let usage = usage::Usage::new(context, &context.signatures[id], &numbering, &plan.body);
    plan.written =
        plan.body.locals.iter().map(|(local, _)| local).filter(|local| numbering.is_written(*local)).collect();
    let owners = bindings::decide(context, id, &numbering, &usage, &mut plan);
    plan.tail_calls = (tail_calls::find(context.program, context.types, id, &plan.body).into_iter())
        .filter(|call| tail_calls::obstacles(&context.signatures[id], &usage, &plan.body, *call).is_empty())
        .filter(|call| tail_calls::lends_no_local(&context.signatures[id], &plan, &owners, *call))
        .collect();
    let spoils = core.threaded.get(&id) == Some(&OnFailure::Spoils);
    liveness::decide(context, id, &numbering, &owners, &exposed, spoils, &mut plan);
    if context.request.optimizations.has(Optimization::Hoisting) {
        hoist::decide(context, &numbering, &mut plan);
    }
    if context.request.optimizations.has(Optimization::Reuse) && !cursor::decide(context, id, &usage, &mut plan) {
        reuse::decide(context, &mut plan);
    }
    plan
}
