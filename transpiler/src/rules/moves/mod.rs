//! Finds uses of a binding after a task, a channel or `drop_early` took its value.
//!
//! A body becomes a flow graph of what happens to the locals that are moved somewhere. From each use we search
//! backwards: an assignment ends the search, and a move is an error. So a local costs only the length of its life.

mod flow;
mod producers;

use super::codes::USE_AFTER_MOVE;
use super::sendable::TaskStarts;
use super::{LazyEffects, threads};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Body, ExprId, ExprKind, Intrinsic, LocalId, LocalKind, PatternKind, Program, Stmt, Ty};
use flow::{Action, Graph, Moves, Taker};

/// A use of a local that a move can come before.
struct LateUse {
    local: LocalId,
    used: Span,
    taker: Taker,
    moved: Span,
    /// The move is in an earlier round of a loop.
    in_loop: bool,
}

/// Reports the first use of each local after a move.
pub(super) fn check(
    program: &Program,
    effects: &LazyEffects,
    starts: &TaskStarts,
    body: &Body,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let graph = Graph::of(program, body, &moves(program, body));
    for late in late_uses(&graph, |_| true) {
        let error = use_after_move(body, &late);
        diagnostics.push(match starts.get(&late.moved).filter(|start| !start.contains(late.moved)) {
            Some(&start) => error.also(start, "the closure becomes a task here"),
            None => error,
        });
    }
    producers::check(program, effects, starts, body, diagnostics);
}

fn moves(program: &Program, body: &Body) -> Moves {
    // A function that only makes closures has ended before any of them becomes a task, so it loses nothing.
    let starts_tasks = threads::can_start_tasks(program, body);
    let mut all = Moves::default();
    body.walk(body.value, &mut |expr| {
        let mut moves = match &body[expr].kind {
            ExprKind::Lambda(lambda) if lambda.task && starts_tasks => {
                lambda.captures.iter().map(|&it| (it, Taker::Task)).collect()
            }
            ExprKind::Call { callee, args, .. } => {
                match (program.builtins.intrinsic(*callee), args.last().map(|&arg| &body[arg].kind)) {
                    (Some(Intrinsic::DropEarly), Some(&ExprKind::Local(local))) => vec![(local, Taker::Drop)],
                    (Some(Intrinsic::Send), Some(&ExprKind::Local(local))) if !is_scalar(program, &body[local].ty) => {
                        vec![(local, Taker::Channel)]
                    }
                    _ => return,
                }
            }
            _ => return,
        };
        // The program cannot name these, so it could not make a copy either.
        moves.retain(|(local, _)| !matches!(body[*local].kind, LocalKind::Capability | LocalKind::Temporary));
        // What has an error might have been a scalar.
        moves.retain(|(local, _)| body[*local].ty != Ty::Error);
        all.insert(expr, moves);
    });
    all
}

fn is_scalar(program: &Program, ty: &Ty) -> bool {
    ty.is_scalar() || matches!(ty, Ty::Adt(id, _) if [program.lang.duration, program.lang.size].contains(id))
}

/// For each local, the first use after a move among those that `count`.
fn late_uses(graph: &Graph, count: impl Fn(Span) -> bool) -> Vec<LateUse> {
    let mut uses: Vec<(LocalId, usize, Span)> = (graph.steps.iter().enumerate())
        .filter_map(|(at, step)| match step.event? {
            (local, Action::Use(span)) if count(span) => Some((local, at, span)),
            _ => None,
        })
        .collect();
    uses.sort();
    let mut searched_for = vec![None; graph.steps.len()];
    let mut late = |&(local, at, used): &(LocalId, usize, Span)| {
        let (moved_at, taker, moved) = find_move(graph, local, at, &mut searched_for)?;
        Some(LateUse { local, used, taker, moved, in_loop: moved_at > at })
    };
    uses.chunk_by(|a, b| a.0 == b.0).filter_map(|uses| uses.iter().find_map(&mut late)).collect()
}

/// A move of `local` from which the step `start` is reached with no assignment between.
fn find_move(
    graph: &Graph,
    local: LocalId,
    start: usize,
    searched_for: &mut [Option<LocalId>],
) -> Option<(usize, Taker, Span)> {
    let mut pending = graph.steps[start].previous.clone();
    while let Some(at) = pending.pop() {
        if searched_for[at].replace(local) == Some(local) {
            continue;
        }
        match graph.steps[at].event.filter(|(subject, _)| *subject == local) {
            Some((_, Action::Move(taker, span))) => return Some((at, taker, span)),
            Some((_, Action::Assign)) => {}
            _ => pending.extend(&graph.steps[at].previous),
        }
    }
    None
}

fn use_after_move(body: &Body, &LateUse { local, used, taker, moved, in_loop }: &LateUse) -> Diagnostic {
    let name = &body[local].name;
    let keep_copy = |give: &str| match in_loop {
        true => {
            format!("to keep `{name}`, {give} a copy that is made inside the loop: `{{ let {name}_copy = {name}; … }}`")
        }
        false => format!("to keep `{name}`, {give} a copy: `let {name}_copy = {name};`"),
    };
    let (what, why, help) = match taker {
        Taker::Task => {
            let help = if is_plain_function(body, local) {
                format!(
                    "`{name}` captures nothing, so declare it as a function, which all can call: `@{name} (…) -> … = …`"
                )
            } else {
                keep_copy("let the task capture")
            };
            ("moved into this task", "a task takes the values that it captures", help)
        }
        Taker::Channel => ("sent here", "`send` takes its value", keep_copy("send")),
        Taker::Drop => {
            ("dropped here", "`drop_early` ends a binding's life", format!("drop `{name}` after its last use"))
        }
    };
    let when = if in_loop { ", in an earlier round of the loop" } else { "" };
    Diagnostic::new(USE_AFTER_MOVE, used, format!("`{name}` is no longer accessible"))
        .label(if taker == Taker::Drop { "used here after the drop" } else { "used here after the move" })
        .also(moved, format!("`{name}` is {what}{when}"))
        .note(why)
        .help(help)
}

/// Whether `local` is bound to a lambda that captures nothing, and never to anything else.
fn is_plain_function(body: &Body, local: LocalId) -> bool {
    let is_plain =
        |value: ExprId| matches!(&body[value].kind, ExprKind::Lambda(it) if it.written && it.captures.is_empty());
    let (mut bound, mut assigned) = (false, false);
    body.walk(body.value, &mut |expr| match &body[expr].kind {
        ExprKind::Block { statements, .. } => {
            bound |= statements.iter().any(|statement| {
                matches!(statement, Stmt::Let { pattern, value, .. }
                    if matches!(pattern.kind, PatternKind::Bind(it, _) if it == local) && is_plain(*value))
            });
        }
        ExprKind::Assign { place, .. } => assigned |= body.place_root(*place) == Some(local),
        _ => {}
    });
    bound && !assigned
}
