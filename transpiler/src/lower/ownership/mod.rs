//! Decides where values move, where they are borrowed or cloned, and how closures are held.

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

pub(crate) use demand::is_unboxed;
pub(crate) use plan::*;
use reuse::entry_update;
pub(crate) use verify::verify;

use crate::ir::{Body, CallGraph, FnId, Owner, Program, Role, Ty};
use crate::lower::facts::{Constants, Numbering, TypeFacts, is_callable};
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
            && signatures::is_exported(self.program, id, self.request)
            && (is_callable(&function.result) && !signature.unboxed_result
                || params.any(|(param, passing)| is_callable(&param.ty) && *passing == Passing::Owned))
    }
}

/// What the passes over one body know of the whole program.
struct Context<'a> {
    program: &'a Program,
    types: &'a TypeFacts<'a>,
    signatures: &'a ArenaMap<FnId, Signature>,
    request: Request,
}

/// Plans every function that has a body.
pub(crate) fn decide(program: &Program, bodies: ArenaMap<FnId, Body>, request: Request) -> Ownership<'_> {
    let (types, graph) = (TypeFacts::new(program), CallGraph::new(program, bodies.iter()));
    let signatures = signatures::infer(program, &types, &bodies, &graph, request);
    let panics_are_seen = bodies.values().any(|body| liveness::catches_updates(program, body));

    let context = Context { program, types: &types, signatures: &signatures, request };
    let mut plans: ArenaMap<FnId, Plan> =
        bodies.into_iter().map(|(id, body)| (id, plan_body(&context, id, body, panics_are_seen))).collect();
    let unshared = unshared::find(&context, &plans);
    let in_order = graph.groups.iter().flatten().filter_map(|id| Some((*id, &plans.get(*id)?.body)));
    let constants = Constants::new(program, &types, in_order);
    for group in &graph.groups {
        for &id in group {
            let Some(plan) = plans.get_mut(id) else { continue };
            idioms::choose(&context, &constants, id, graph.is_recursive(group), plan);
        }
    }
    Ownership { types, signatures, plans, unshared, graph, constants, program, request }
}

fn plan_body(context: &Context, id: FnId, mut body: Body, panics_are_seen: bool) -> Plan {
    if panics_are_seen {
        reuse::compute_before_entering(&mut body);
    }
    let mut plan = Plan::new(sequence::sequence(context, body));
    let can_take = context.request.optimizations.has(Optimization::Updates) && !panics_are_seen;
    let takes = if can_take { takes::find(context, &plan.body) } else { Default::default() };
    let numbering = Numbering::new(context.program, context.types, &plan.body, takes);
    let usage = usage::Usage::new(context, &context.signatures[id], &numbering, &plan.body);
    plan.written =
        plan.body.locals.iter().map(|(local, _)| local).filter(|local| numbering.is_written(*local)).collect();
    let owners = bindings::decide(context, id, &numbering, &usage, &mut plan);
    plan.tail_calls = (tail_calls::find(context.program, context.types, id, &plan.body).into_iter())
        .filter(|call| tail_calls::obstacles(&context.signatures[id], &usage, &plan.body, *call).is_empty())
        .filter(|call| tail_calls::lends_no_local(&context.signatures[id], &plan, &owners, *call))
        .collect();
    liveness::decide(context, id, &numbering, &owners, can_take, &mut plan);
    if context.request.optimizations.has(Optimization::Hoisting) {
        hoist::decide(context, &numbering, &mut plan);
    }
    if context.request.optimizations.has(Optimization::Reuse) && !cursor::decide(context, id, &usage, &mut plan) {
        reuse::decide(context, &mut plan);
    }
    plan
}
