//! Decides where values move, where they are borrowed or cloned, and how closures are held.
//!
//! Ori values behave as if every use were a copy. Cloning a counted value is cheap, but it makes the next update
//! copy the contents, so the aim is to leave one owner wherever the program needs only one. The passes run in
//! this order:
//!
//! | Pass | Finds |
//! |---|---|
//! | `prune` | a body without unreachable code, and with each lambda's captures |
//! | `simplify` | a body without struct updates and compound assignments, whose subjects can be matched |
//! | `updates` | a body in which `set`, `insert` and `swap` change their collection in place |
//! | `keys` | a body in which an update computes its key once |
//! | `subjects` | a body whose matches can move the parts out of their subjects |
//! | `lending` | a body whose iterator chains borrow their lists |
//! | `growth`, `reserve` | a body that makes room in a list before a loop fills it |
//! | `signatures` | how each parameter and result is passed, for the whole program |
//! | `sequence` | a body in which Rust's order of evaluation is Ori's, and no two borrows clash |
//! | `takes` | the items that can leave their collection, because they are about to be overwritten |
//! | `bindings` | whether each local owns its value or refers to another's |
//! | `liveness` | the last uses, which move |
//! | `reuse` | the cells that a rebuilt value goes back into |
//! | `descent` | the functions that rebuild one path of a tree, and can walk down it instead |
//! | `hoist`, `rows` | the lists and rows that are looked up and made unique once, before a loop |
//! | `unshared` | the function types whose values are never cloned, and so need no count |

mod bindings;
mod builtins;
mod calls;
mod demand;
mod descent;
mod growth;
mod hoist;
mod keys;
mod lending;
mod liveness;
mod outline;
mod places;
mod plan;
mod prune;
mod reserve;
mod reshape;
mod reuse;
mod rewrite;
mod rows;
mod sequence;
mod signatures;
mod simplify;
mod slots;
mod subjects;
mod tail_calls;
mod takes;
mod templates;
mod types;
mod unshared;
mod updates;
mod usage;

use foldhash::HashSet;
use la_arena::ArenaMap;

pub(crate) use calls::declaration_of;
pub(crate) use demand::{column, is_unboxed, subjects};
pub(crate) use places::{any_node, changed_place, has_writes, is_jump, is_repeatable, same_place};
pub(crate) use plan::*;
pub(crate) use prune::diverges;
pub(crate) use reuse::entry_update;
pub(crate) use rewrite::patterns;
pub(crate) use types::{TypeFacts, is_callable};

use crate::ir::{Body, FnId, Owner, Program, Role, Ty};

/// What is asked of this stage.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// Without this, every use is a clone and every closure is boxed.
    pub optimize: bool,
    /// Rust code calls the root's public functions, so their signatures must not depend on their bodies.
    pub exports: bool,
    pub without: Option<Lever>,
}

impl Options {
    fn uses(self, lever: Lever) -> bool {
        self.optimize && self.without != Some(lever)
    }
}

/// An optimisation that can be left out by itself, to measure it or to narrow down a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Lever {
    /// Changing the items of collections and the fields of `self` in place
    Updates,
    /// Iterator chains that borrow their lists
    Lending,
    /// Looking up lists and rows once, before a loop
    Hoisting,
    /// Making room in a list before a loop fills it
    Reserving,
    /// Reusing the cells of a recursive value that is rebuilt
    Reuse,
    /// `Box` in place of `Rc` for functions that are never shared
    Boxes,
}

/// All that this stage decided.
pub(crate) struct Ownership<'a> {
    pub types: TypeFacts<'a>,
    pub signatures: ArenaMap<FnId, Signature>,
    pub plans: ArenaMap<FnId, Plan>,
    /// The function types whose boxes have one owner throughout the program.
    pub unshared: HashSet<Ty>,
    /// The functions that each one calls.
    pub callees: ArenaMap<FnId, Vec<FnId>>,
    /// All functions, each after those that it calls unless they recurse.
    pub order: Vec<FnId>,
    /// The functions that can call themselves.
    pub recursive: foldhash::HashSet<FnId>,
    program: &'a Program,
    options: Options,
}

impl Ownership<'_> {
    /// Whether a function that Rust code calls holds its closures boxed, though its callers are promised `impl Fn`.
    pub fn needs_wrapper(&self, id: FnId) -> bool {
        let (function, signature) = (&self.program[id], &self.signatures[id]);
        let mut params = function.params.iter().zip(&signature.params);
        function.owner == Owner::Module
            && function.role == Role::Function
            && function.body().is_some()
            && signatures::is_exported(self.program, id, self.options)
            && (is_callable(&function.result) && !signature.unboxed_result
                || params.any(|(param, passing)| is_callable(&param.ty) && *passing == Passing::Owned))
    }
}

/// What the passes over one body know of the whole program.
struct Context<'a> {
    program: &'a Program,
    types: &'a TypeFacts<'a>,
    signatures: &'a ArenaMap<FnId, Signature>,
    options: Options,
}

/// Plans every function that has a body.
pub(crate) fn decide(program: &Program, options: Options) -> Ownership<'_> {
    let types = TypeFacts::new(program);
    let builtins = builtins::Builtins::new(program);
    let mut bodies: ArenaMap<FnId, Body> = (program.functions.iter())
        .filter_map(|(id, function)| Some((id, prune::prune(function.body()?.clone()))))
        .map(|(id, body)| (id, simplify::simplify(program, &types, &builtins, options, body)))
        .collect();
    let graph = calls::CallGraph::new(program, &bodies);
    let order = graph.groups.concat();
    if options.uses(Lever::Reserving) {
        reserve::insert(program, &types, &builtins, &order, &mut bodies);
    }
    let signatures = signatures::infer(program, &types, &bodies, &graph, options);
    let panics_are_seen = bodies.values().any(|body| liveness::catches_updates(program, body));

    let context = Context { program, types: &types, signatures: &signatures, options };
    let plans = bodies.into_iter().map(|(id, body)| (id, plan_body(&context, id, body, panics_are_seen))).collect();
    let recursive = graph.groups.iter().filter(|group| graph.is_recursive(group)).flatten().copied().collect();
    let unshared = unshared::find(&context, &plans);
    Ownership { types, signatures, plans, unshared, callees: graph.callees, order, recursive, program, options }
}

fn plan_body(context: &Context, id: FnId, mut body: Body, panics_are_seen: bool) -> Plan {
    if panics_are_seen {
        reuse::compute_before_entering(&mut body);
    }
    let mut plan = Plan::new(sequence::sequence(context, body));
    let can_take = context.options.uses(Lever::Updates) && !panics_are_seen;
    let takes = if can_take { takes::find(context, &plan.body) } else { Default::default() };
    let outline = outline::Outline::new(context.program, context.types, &plan.body, takes);
    let usage = usage::Usage::new(context, &context.signatures[id], &outline, &plan.body);
    plan.written = plan.body.locals.iter().map(|(local, _)| local).filter(|local| outline.is_written(*local)).collect();
    let owners = bindings::decide(context, id, &outline, &usage, &mut plan);
    plan.tail_calls = (tail_calls::find(context.program, context.types, id, &plan.body).into_iter())
        .filter(|call| tail_calls::obstacles(&context.signatures[id], &usage, &plan.body, *call).is_empty())
        .filter(|call| tail_calls::lends_no_local(&context.signatures[id], &plan, &owners, *call))
        .collect();
    liveness::decide(context, id, &outline, &owners, can_take, &mut plan);
    if context.options.uses(Lever::Hoisting) {
        hoist::decide(context, &outline, &mut plan);
    }
    if context.options.uses(Lever::Reuse) && !descent::decide(context, id, &usage, &mut plan) {
        reuse::decide(context, &mut plan);
    }
    plan
}
