//! Warns of a binding that keeps the producer of a task open.
//!
//! Starting the tasks of a list does not move the list. If it is used again, it still holds their closures and so
//! their producers, and the channel does not close when the tasks end.

use foldhash::{HashMap, HashSet};

use super::flow::{Graph, Moves, Taker};
use super::late_uses;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Body, Effects, ExprId, ExprKind, LocalId, LocalKind, Program, Stmt, Ty};
use crate::rules::LazyEffects;
use crate::rules::codes::PRODUCER_KEPT_OPEN;
use crate::rules::sendable::TaskStarts;
use crate::rules::threads::is_producer;

pub(super) fn check(
    program: &Program,
    effects: &LazyEffects,
    task_starts: &TaskStarts,
    body: &Body,
    diagnostics: &mut Vec<Diagnostic>,
) {
    if !body.locals.values().any(|local| is_producer(program, &local.ty)) {
        return;
    }
    let holdings = Holdings::of(program, effects, body);
    let (mut starts, mut kept, mut spawns) = (Moves::default(), HashMap::default(), Vec::new());
    body.walk(body.value, &mut |expr| {
        let ExprKind::Call { callee, args, .. } = &body[expr].kind else { return };
        let callee = &program[*callee];
        for (param, &arg) in callee.params.iter().zip(args).filter(|(param, _)| param.task || callee.suspends) {
            let held = holdings.within([arg]);
            // Another call starts the tasks only if this body does not do so elsewhere.
            let is_here = |start: &Span| body[expr].span.contains(*start) || !body[body.value].span.contains(*start);
            if !param.task && !held.lambdas.iter().filter_map(|lambda| task_starts.get(lambda)).any(is_here) {
                continue;
            }
            // What a nursery's body holds goes when that ends, which is before the nursery waits.
            spawns.extend((!callee.suspends).then_some(body[arg].span));
            for local in held.closures.into_iter().filter(|&local| body[local].kind != LocalKind::Temporary) {
                if let Some(&producer) = holdings.within(holdings.values(local)).producers.first() {
                    kept.insert(local, producer);
                    starts.entry(expr).or_default().push((local, Taker::Task));
                }
            }
        }
    });
    let graph = Graph::of(program, body, &starts);
    for late in late_uses(&graph, |used| !spawns.iter().any(|spawn| spawn.contains(used))) {
        let (name, producer) = (&body[late.local].name, &body[kept[&late.local]].name);
        diagnostics.push(
            Diagnostic::new(PRODUCER_KEPT_OPEN, late.used, format!("`{name}` keeps the producer `{producer}` open"))
                .label(format!("`{name}` is used again here, so it still holds `{producer}`"))
                .also(late.moved, "the tasks start here")
                .note("a producer closes when its last holder ends, and until then its consumers wait for more")
                .help(format!("end the task with `{producer}.close()`, or use `{name}` only before the tasks start")),
        );
    }
}

/// What the locals of a body may hold, wherever they are assigned.
struct Holdings<'a> {
    program: &'a Program,
    body: &'a Body,
    values: HashMap<LocalId, Vec<ExprId>>,
    /// The locals that some call may close.
    closed: HashSet<LocalId>,
}

/// What a value is made of.
#[derive(Default)]
struct Held {
    /// The locals that it takes closures from.
    closures: Vec<LocalId>,
    /// The producers that nothing closes.
    producers: Vec<LocalId>,
    lambdas: Vec<Span>,
}

impl<'a> Holdings<'a> {
    fn of(program: &'a Program, effects: &LazyEffects, body: &'a Body) -> Self {
        let (mut values, mut closed) = (HashMap::<_, Vec<_>>::default(), HashSet::default());
        let mut assign = |locals: Vec<LocalId>, value| {
            locals.into_iter().for_each(|local| values.entry(local).or_default().push(value));
        };
        body.walk(body.value, &mut |expr| match &body[expr].kind {
            ExprKind::Block { statements, .. } => statements.iter().for_each(|statement| match statement {
                Stmt::Let { pattern, value, .. } => assign(pattern.bindings(), *value),
                Stmt::Expr(_) => {}
            }),
            ExprKind::For { pattern, source, .. } => assign(pattern.bindings(), *source),
            ExprKind::Assign { place, value, .. } => assign(body.place_root(*place).into_iter().collect(), *value),
            ExprKind::Call { callee, args, .. } => {
                let producers = args.iter().filter(|&&arg| is_producer(program, &body[arg].ty));
                let closes = |_: &&ExprId| effects.of_function(*callee).has(Effects::CLOSES);
                closed.extend(producers.filter(closes).filter_map(|&arg| body.place_root(arg)));
            }
            _ => {}
        });
        Self { program, body, values, closed }
    }

    fn values(&self, local: LocalId) -> impl Iterator<Item = ExprId> {
        self.values.get(&local).into_iter().flatten().copied()
    }

    fn within(&self, values: impl IntoIterator<Item = ExprId>) -> Held {
        let body = self.body;
        let has_closures = |ty: &Ty| ty.contains(&mut |ty| matches!(ty, Ty::Function { .. }));
        let (mut held, mut seen) = (Held::default(), HashSet::default());
        let mut pending: Vec<ExprId> = values.into_iter().collect();
        while let Some(id) = pending.pop() {
            let mut locals: &[LocalId] = &[];
            match &body[id].kind {
                ExprKind::Local(local) => locals = std::slice::from_ref(local),
                _ if !has_closures(&body[id].ty) => {}
                ExprKind::Lambda(lambda) => {
                    held.lambdas.push(body[id].span);
                    locals = &lambda.captures;
                }
                ExprKind::Block { value, .. } => pending.extend(value),
                ExprKind::Collect { label, body: rounds } => body.walk(*rounds, &mut |expr| match body[expr].kind {
                    ExprKind::Yield { label: target, value } if target == *label => pending.push(value),
                    _ => {}
                }),
                kind => kind.for_each_child(|child| pending.push(child)),
            }
            for &local in locals.iter().filter(|&&local| seen.insert(local)) {
                if is_producer(self.program, &body[local].ty) {
                    held.producers.extend((!self.closed.contains(&local)).then_some(local));
                } else if has_closures(&body[local].ty) {
                    held.closures.push(local);
                    pending.extend(self.values(local));
                }
            }
        }
        held
    }
}
