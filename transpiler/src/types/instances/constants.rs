//! Refuses a constant that cannot be computed without its own value.
//!
//! Only the calls that are certain to run count. A table of lambdas may name itself, and a function that a constant
//! calls may read it for other arguments.

use foldhash::HashMap;

use super::{Instance, concrete, implementation, implicit_traits, methods};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{BinaryOp, Body, ExprId, ExprKind, FnId, Owner, Role, TraitRef, Ty};
use crate::types::codes;
use crate::types::context::Context;
use crate::types::infer::Inference;

pub(super) fn check(cx: &Context<'_>, is_used: &dyn Fn(FnId) -> bool) -> Vec<Diagnostic> {
    let is_plain = |id: &FnId| cx.program[*id].role == Role::Constant && cx.program[*id].generics.params.is_empty();
    let constants: Vec<FnId> = cx.program.bodies().map(|(id, _)| id).filter(is_plain).collect();
    let cycles = |wanted: &dyn Fn(FnId) -> bool| {
        let (seen, open, errors) = Default::default();
        let mut search = Search { cx, inference: Inference::new(cx, &[]), seen, open, errors };
        for &id in constants.iter().filter(|id| wanted(**id)) {
            search.visit(((id, Vec::new()), Entry::Call), cx.program[id].span);
        }
        search.errors
    };
    // Few programs have a cycle, and the others need not find out what is used.
    if cycles(&|_| true).is_empty() { Vec::new() } else { cycles(is_used) }
}

/// Which code of a function runs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Call,
    /// The body of the lambda that is its value.
    Lambda,
}

struct Search<'c, 'a> {
    cx: &'c Context<'a>,
    inference: Inference,
    /// With the position in `open`, while it is there.
    seen: HashMap<(Instance, Entry), Option<usize>>,
    /// The calls under way, outermost first.
    open: Vec<(FnId, Entry, Span)>,
    errors: Vec<Diagnostic>,
}

impl Search<'_, '_> {
    fn visit(&mut self, key: (Instance, Entry), span: Span) {
        let (instance, entry) = &key;
        let Some(body) = self.cx.program[instance.0].body() else { return };
        let start = match (entry, &body[body.value].kind) {
            (Entry::Call, _) => body.value,
            (Entry::Lambda, ExprKind::Lambda(lambda)) => lambda.body,
            (Entry::Lambda, _) => return,
        };
        if let Some(position) = self.seen.get(&key) {
            return self.errors.extend(position.and_then(|start| self.cycle(start, span)));
        }
        self.seen.insert(key.clone(), Some(self.open.len()));
        self.open.push((instance.0, *entry, span));
        let mut certain = Vec::new();
        certainly_run(body, start, &mut certain);
        for expr in certain {
            let (named, entry) = match body[expr].kind {
                ExprKind::Apply { callee, .. } => (callee, Entry::Lambda),
                _ => (expr, Entry::Call),
            };
            self.callees(instance, body, named)
                .into_iter()
                .for_each(|callee| self.visit((callee, entry), body[expr].span));
        }
        self.open.pop();
        self.seen.insert(key, None);
    }

    fn callees(&mut self, owner: &Instance, body: &Body, expr: ExprId) -> Vec<Instance> {
        let (cx, inference) = (self.cx, &mut self.inference);
        if let ExprKind::Call { callee, types, .. } = &body[expr].kind {
            let types: Vec<Ty> = types.iter().map(|ty| concrete(cx, inference, owner, ty)).collect();
            if cx.program[*callee].owner != Owner::Module && matches!(types[..], [Ty::Object { .. }, ..]) {
                return Vec::from_iter(only_implementation(cx, *callee));
            }
            return vec![implementation(cx, inference, *callee, &types).unwrap_or((*callee, types))];
        }
        let implicit = implicit_traits(cx, body, expr).into_iter().filter_map(|(ty, id)| {
            let ty = concrete(cx, inference, owner, ty);
            methods(cx, inference, &ty, &TraitRef::plain(id)).into_iter().next()
        });
        implicit.collect()
    }

    /// The error for the calls from `start` on, which lead back to the first at `span`, if one is of a constant.
    fn cycle(&self, start: usize, span: Span) -> Option<Diagnostic> {
        const MOST_SHOWN: usize = 8;
        let (program, cycle) = (&self.cx.program, &self.open[start..]);
        let first =
            cycle.iter().position(|(id, entry, _)| program[*id].role == Role::Constant && *entry == Entry::Call)?;
        let constant = &program[cycle[first].0];
        let is_reported = self.errors.iter().any(|error| error.span() == Some(constant.span));
        let mut steps: Vec<(FnId, Span)> =
            cycle[1..].iter().map(|(id, _, at)| (*id, *at)).chain([(cycle[0].0, span)]).collect();
        steps.rotate_left(first);
        let message = format!("the value of `{}` depends on itself, through a cycle", constant.name);
        let error = Diagnostic::new(codes::CYCLE, constant.span, message);
        let shown = steps.iter().rev().take(MOST_SHOWN);
        let error = shown.fold(error, |error, (id, at)| error.also(*at, format!("this needs `{}`", program[*id].name)));
        (!is_reported).then_some(error)
    }
}

/// What a method of a trait object runs, if just one type has the trait.
fn only_implementation(cx: &Context<'_>, method: FnId) -> Option<Instance> {
    let Owner::Trait(id) = cx.program[method].owner else { return None };
    let mut blocks = cx.trait_impls.iter().filter(|((each, _), _)| *each == id).flat_map(|(_, blocks)| blocks);
    let (Some(only), None) = (blocks.next(), blocks.next()) else { return None };
    let own = cx.named(&cx.program[*only].methods, &cx.program[method].name)?;
    cx.program[own].generics.params.is_empty().then_some((own, Vec::new()))
}

/// Adds the nodes that run whenever `expr` does. It tells whether that holds for what follows, too.
fn certainly_run(body: &Body, expr: ExprId, certain: &mut Vec<ExprId>) -> bool {
    let kind = &body[expr].kind;
    let always = match kind {
        ExprKind::Lambda(_) => return true,
        ExprKind::If { .. }
        | ExprKind::Match { .. }
        | ExprKind::For { .. }
        | ExprKind::While { .. }
        | ExprKind::Coalesce { .. }
        | ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..) => 1,
        _ => usize::MAX,
    };
    let (mut position, mut goes_on) = (0, true);
    kind.for_each_child(|child| {
        let is_certain = position < always;
        let before = certain.len();
        goes_on = goes_on && certainly_run(body, child, certain);
        if !is_certain {
            certain.truncate(before);
        }
        position += 1;
    });
    certain.extend(goes_on.then_some(expr));
    let leaves = matches!(
        kind,
        ExprKind::Break { .. } | ExprKind::Continue { .. } | ExprKind::Return(_) | ExprKind::Propagate { .. }
    );
    goes_on && !leaves
}
