//! Infers which slots must hold Sendable values, and reports the values that cannot be.
//!
//! A function type does not say what its closures capture, and neither does an iterator or a trait object. So each
//! occurrence of such a type is a *slot* with a flag of its own, like a region in region inference. The program
//! becomes a graph in which an edge means "if this is Sendable, so must that be". Demand starts at tasks and at
//! `Sendable` bounds, and runs against the flow of values. Where it meets a type that cannot be sent, that is an error.

mod bodies;
mod bounds;
mod constraints;
mod graph;
mod report;
mod slots;

use foldhash::{HashMap, HashSet};

use crate::base::Config;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Definition, Expr, ExprKind, Generics, ModuleId, Program, Stmt, TraitRef, Ty};
use constraints::Constraints;
use graph::{Graph, Node, NodeId};

/// For each lambda that runs as a task, the nearest place where it is started.
pub(super) type TaskStarts = HashMap<Span, Span>;

/// Checks the program, and sets its `send` and `task` flags.
pub(super) fn check(program: &mut Program, config: &Config, diagnostics: &mut Vec<Diagnostic>) -> TaskStarts {
    if !program.concurrency.atomic && !mentions_sendable(program) {
        return TaskStarts::default();
    }
    let (mut graph, declared) = build(program);
    if config.threads {
        // A Rust host may send whatever it is given, so every declared slot that can be Sendable is.
        let blocked = graph.blocked(|_| true);
        graph.roots.extend(declared.into_iter().filter(|&slot| blocked.get(slot).is_none()));
    }
    let demanded = graph.reach(graph.roots.clone(), |_| true);
    diagnostics.extend(report::faults(program, &graph, &demanded));

    // Without threads nothing is `Send` in Rust, and the check above is all that a bound means.
    let atomic = program.concurrency.atomic;
    slots::untag_program(program, &|slot, _| atomic && demanded.get(slot).is_some());
    for (&param, &node) in &graph.params {
        program[param].send = atomic && demanded.get(node).is_some();
    }
    if atomic {
        convert_bound_objects(program);
    } else {
        drop_bounds(program);
    }
    mark_tasks(program, &graph)
}

/// The lambdas that capture something that is not Sendable, whether or not anything asks them to be.
pub fn unsendable_lambdas(program: &mut Program) -> HashSet<Span> {
    let (graph, _) = build(program);
    slots::untag_program(program, &|_, before| before);
    let blocked = graph.blocked(|_| true);
    let is_blocked = |&node: &NodeId| matches!(graph[node], Node::Site(_)) && blocked.get(node).is_some();
    let lambdas = graph.lambdas.iter().filter(|(.., slot)| graph.successors(*slot).iter().any(is_blocked));
    lambdas.filter_map(|&(function, lambda, _)| Some(program[function].body()?[lambda].span)).collect()
}

/// Tags the program's slots and relates them. It also gives the slots of declarations.
fn build(program: &mut Program) -> (Graph, Vec<NodeId>) {
    let mut graph = Graph::default();
    let declared = slots::tag_program(program, &mut graph);
    let mut constraints = Constraints::new(program, graph);
    constraints.declarations();
    for (id, body) in program.bodies() {
        bodies::relate(&mut constraints, id, body);
    }
    (constraints.graph, declared)
}

/// A lambda is a task if it flows, as itself, into a `#task` parameter.
fn mark_tasks(program: &mut Program, graph: &Graph) -> TaskStarts {
    let arguments: HashMap<NodeId, Span> = graph.task_slots.iter().copied().collect();
    let slots = graph.task_slots.iter().map(|(slot, _)| *slot).collect();
    let tasks = graph.reach(slots, |node| matches!(node, Node::Slot));
    let mut starts = TaskStarts::default();
    for &(function, expr, slot) in &graph.lambdas {
        if let Some(start) = tasks.back_from(slot).last()
            && let Definition::Body(body) = &mut program[function].definition
            && let Expr { kind: ExprKind::Lambda(lambda), span, .. } = &mut body[expr]
        {
            lambda.task = true;
            starts.insert(*span, arguments[&start]);
        }
    }
    starts
}

/// A Sendable object is another Rust type than a plain one, so a `let` that forgets the flag makes a new value.
fn convert_bound_objects(program: &mut Program) {
    for function in program.functions.values_mut() {
        let Definition::Body(body) = &mut function.definition else { continue };
        let mut changed = Vec::new();
        body.walk(body.value, &mut |expr| {
            let ExprKind::Block { statements, .. } = &body[expr].kind else { return };
            for statement in statements {
                if let Stmt::Let { pattern, value, .. } = statement
                    && body.place_root(*value).is_some()
                    && matches!(
                        (&body[*value].ty, &pattern.ty),
                        (Ty::Object { send: true, .. }, Ty::Object { send: false, .. })
                    )
                {
                    changed.push((*value, pattern.ty.clone()));
                }
            }
        });
        for (value, ty) in changed {
            let place = body.exprs.alloc(body[value].clone());
            (body[value].kind, body[value].ty) = (ExprKind::ToObject(place), ty);
        }
    }
}

fn mentions_sendable(program: &Program) -> bool {
    let is_sendable = |bound: &TraitRef| bound.id == program.lang.sendable;
    let bounds = |generics: &Generics| generics.predicates.iter().any(|predicate| is_sendable(&predicate.bound));
    let object =
        |ty: &Ty| ty.contains(&mut |ty| matches!(ty, Ty::Object { traits, .. } if traits.iter().any(is_sendable)));
    let written = |module: ModuleId| !program.modules[module].builtin;
    let mut functions = program.functions.values().filter(|it| written(it.module));
    let mut traits = program.traits.values().filter(|it| written(it.module));
    functions.any(|it| bounds(&it.generics) || it.params.iter().any(|param| object(&param.ty)))
        || program.adts.values().any(|it| written(it.module) && bounds(&it.generics))
        || traits
            .any(|it| it.supertraits.iter().chain(it.assoc_types.iter().flat_map(|it| &it.bounds)).any(is_sendable))
}

fn drop_bounds(program: &mut Program) {
    let sendable = program.lang.sendable;
    let drop_from = |generics: &mut Generics| generics.predicates.retain(|predicate| predicate.bound.id != sendable);
    program.functions.values_mut().for_each(|it| drop_from(&mut it.generics));
    program.adts.values_mut().for_each(|it| drop_from(&mut it.generics));
    program.impls.values_mut().for_each(|it| drop_from(&mut it.generics));
    for declaration in program.traits.values_mut() {
        drop_from(&mut declaration.generics);
        declaration.supertraits.retain(|bound| bound.id != sendable);
        declaration.assoc_types.iter_mut().for_each(|assoc| assoc.bounds.retain(|bound| bound.id != sendable));
    }
}
