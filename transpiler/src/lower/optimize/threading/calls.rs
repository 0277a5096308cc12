//! Gives each call a copy of its state to change, and hands that copy to whatever takes the call's result.

use foldhash::HashSet;

use super::Shapes;
use super::shapes::Shape;
use crate::base::Name;
use crate::ir::{Arm, ExprId, ExprKind, LocalId, MatchOrigin, Pattern, PatternKind, Stmt, Ty};
use crate::lower::facts::{children, outcome_source, rewrapped, success_pattern, success_variant, unwrapped};
use crate::lower::normalize::{Rewriter, binding, detach, prepend, spill};

pub(super) fn rewrite(rewriter: &mut Rewriter, shapes: &Shapes, done: HashSet<ExprId>) {
    let mut calls = Calls { shapes, done };
    rewriter.top_down(rewriter.body.value, &mut |rewriter, expr| _ = calls.rewrite(rewriter, expr));
}

struct Calls<'a> {
    shapes: &'a Shapes,
    done: HashSet<ExprId>,
}

impl Calls<'_> {
    fn shape(&self, rewriter: &Rewriter, call: ExprId) -> Option<Shape> {
        let ExprKind::Call { callee, .. } = rewriter.body[call].kind else { return None };
        self.shapes.get(&callee).copied().filter(|_| !self.done.contains(&call))
    }

    /// The shape of the call that gives the `Option` or `Result` at `expr`.
    fn fallible(&self, rewriter: &Rewriter, expr: ExprId) -> Option<Shape> {
        self.shape(rewriter, outcome_source(rewriter.program, rewriter.body, expr))
            .filter(|shape| shape.success.is_some())
    }

    fn rewrite(&mut self, rewriter: &mut Rewriter, expr: ExprId) -> Option<()> {
        let ty = rewriter.body[expr].ty.clone();
        if let Some(outcome) = unwrapped(rewriter.program, rewriter.body, expr) {
            let shape = self.fallible(rewriter, outcome)?;
            let (first, state) = self.prepare(rewriter, shape, outcome);
            let rest = detach(rewriter.body, expr);
            retype(rewriter, rest, shape.rest(&ty), &shape.rest(&ty));
            rejoin(rewriter, shape, expr, first, state, rest);
            return Some(());
        }
        match rewriter.body[expr].kind.clone() {
            ExprKind::Match { scrutinee, arms, .. } => {
                let shape = self.fallible(rewriter, scrutinee)?;
                arms.iter()
                    .all(|arm| can_narrow(rewriter, shape, arm))
                    .then(|| self.narrow_match(rewriter, shape, expr))?
            }
            ExprKind::Coalesce { value, fallback, unwraps: true } => {
                let shape = self.fallible(rewriter, value)?;
                let (outcome, span) = (rewriter.body[value].ty.clone(), rewriter.body[expr].span);
                let (pattern, found) =
                    variant_pattern(rewriter, &outcome, success_variant(rewriter.program, &outcome)?, expr);
                let otherwise = Pattern { kind: PatternKind::Wildcard, ty: outcome, span };
                let arms = [(pattern, found[0]), (otherwise, fallback)].map(|(pattern, body)| Arm {
                    pattern,
                    guard: None,
                    body,
                });
                rewriter.body[expr].kind =
                    ExprKind::Match { scrutinee: value, arms: arms.into(), origin: MatchOrigin::Generated };
                self.narrow_match(rewriter, shape, expr)
            }
            _ => {
                let shape = self.shape(rewriter, expr)?;
                if let Some(success) = shape.success {
                    spelled_out(rewriter, expr, success);
                    return self.narrow_match(rewriter, shape, expr);
                }
                let call = detach(rewriter.body, expr);
                let (first, state) = self.prepare(rewriter, shape, call);
                rejoin(rewriter, shape, expr, first, state, call);
                Some(())
            }
        }
    }

    /// Rewrites the call that gives `outcome`. Gives the statements that must run before it, and the copy that it changes.
    fn prepare(&mut self, rewriter: &mut Rewriter, shape: Shape, outcome: ExprId) -> (Vec<Stmt>, LocalId) {
        let links: Vec<ExprId> = rewrapped(rewriter.program, rewriter.body, outcome).collect();
        let (call, wrappers) = links.split_last().map_or((outcome, &[][..]), |(call, wrappers)| (*call, wrappers));
        for link in wrappers {
            let ty = &rewriter.body[*link].ty;
            retype(rewriter, *link, shape.narrowed(ty), &shape.rest(shape.payload(ty)));
        }
        let mut args = children(rewriter.body, call);
        let argument = args.remove(shape.param);
        let mut first = Vec::new();
        if !rewriter.can_overtake(argument, &args[..shape.param]) {
            first.extend(args[..shape.param].iter().map(|arg| spill(rewriter.body, "value", *arg)));
        }
        let state =
            rewriter.temporary(state_name(rewriter, call, argument), rewriter.body[argument].ty.clone(), argument);
        first.push(rewriter.bind(state, argument));
        args.insert(0, rewriter.mention(state, argument));
        let node = &mut rewriter.body[call];
        node.ty = shape.narrowed(&node.ty);
        if let ExprKind::Call { args: old, .. } = &mut node.kind {
            *old = args;
        }
        self.done.insert(call);
        (first, state)
    }

    fn narrow_match(&mut self, rewriter: &mut Rewriter, shape: Shape, expr: ExprId) -> Option<()> {
        let ExprKind::Match { scrutinee, mut arms, origin } = rewriter.body[expr].kind.clone() else { return None };
        let (first, state) = self.prepare(rewriter, shape, scrutinee);
        for arm in &mut arms {
            let inner = success_pattern(rewriter.program, &arm.pattern).cloned();
            let rest = inner.map(|inner| narrow_pattern(rewriter, shape, state, inner, arm));
            arm.pattern.ty = rewriter.body[scrutinee].ty.clone();
            if let (PatternKind::Construct { fields, .. }, Some(rest)) = (&mut arm.pattern.kind, rest) {
                fields[0] = rest;
            }
        }
        rewriter.body[expr].kind = ExprKind::Match { scrutinee, arms, origin };
        prepend(rewriter.body, first, expr);
        Some(())
    }
}

/// The callee's name for the state, or else that of its type.
fn state_name(rewriter: &Rewriter, call: ExprId, argument: ExprId) -> Name {
    match (&rewriter.body[call].kind, &rewriter.body[argument].ty) {
        (ExprKind::Call { callee, .. }, _) if !rewriter.program[*callee].takes_self() => {
            rewriter.program[*callee].params[0].name.clone()
        }
        (_, Ty::Adt(adt, _)) => heck::ToSnakeCase::to_snake_case(rewriter.program[*adt].name.as_str()).into(),
        _ => "state".into(),
    }
}

/// Gives `expr` a new type. If it is a call, its first type argument is the `payload`.
fn retype(rewriter: &mut Rewriter, expr: ExprId, ty: Ty, payload: &Ty) {
    rewriter.body[expr].ty = ty;
    if let ExprKind::Call { types, .. } = &mut rewriter.body[expr].kind {
        *types = std::iter::once(payload).chain(&types[1..]).cloned().collect();
    }
}

/// Makes `expr` run `first` and then `rest`, and give what it gave before.
fn rejoin(rewriter: &mut Rewriter, shape: Shape, expr: ExprId, mut first: Vec<Stmt>, state: LocalId, rest: ExprId) {
    let (pattern, whole) = rebuilt(rewriter, shape, state, &rewriter.body[expr].ty.clone(), expr);
    first.push(if shape.slot.is_some() {
        Stmt::Let { pattern, value: rest, otherwise: None }
    } else {
        Stmt::Expr(rest)
    });
    rewriter.set_block(expr, first, Some(whole));
}

/// A pattern for what stands beside the state in a `payload`, and the payload as it is made from that.
fn rebuilt(rewriter: &mut Rewriter, shape: Shape, state: LocalId, payload: &Ty, at: ExprId) -> (Pattern, ExprId) {
    let mut locals: Vec<LocalId> =
        shape.others(payload).into_iter().map(|ty| rewriter.temporary("value".into(), ty, at)).collect();
    let pattern = rewriter.group_pattern(locals.iter().map(|local| binding(rewriter.body, *local)).collect(), at);
    locals.insert(shape.slot.unwrap_or(0), state);
    let parts = locals.into_iter().map(|local| rewriter.mention(local, at)).collect();
    (pattern, rewriter.group(parts, at))
}

fn is_plain(pattern: &Pattern) -> bool {
    matches!(pattern.kind, PatternKind::Wildcard | PatternKind::Bind(_, None))
}

/// Whether the arm's pattern can do without the state.
fn can_narrow(rewriter: &Rewriter, shape: Shape, arm: &Arm) -> bool {
    match (success_pattern(rewriter.program, &arm.pattern), shape.slot) {
        (None, _) => matches!(arm.pattern.kind, PatternKind::Wildcard | PatternKind::Construct { .. }),
        (Some(Pattern { kind: PatternKind::Tuple(parts), .. }), Some(slot)) => is_plain(&parts[slot]),
        (Some(inner), slot) => is_plain(inner) && (slot.is_none() || arm.guard.is_none()),
    }
}

/// The pattern `inner` without the state, which the arm gets by a `let`.
fn narrow_pattern(rewriter: &mut Rewriter, shape: Shape, state: LocalId, inner: Pattern, arm: &Arm) -> Pattern {
    let (rest, bound, value) = match (inner.kind.clone(), shape.slot) {
        (PatternKind::Tuple(mut parts), Some(slot)) => {
            let bound = parts.remove(slot);
            (rewriter.group_pattern(parts, arm.body), bound, rewriter.mention(state, arm.body))
        }
        _ => {
            let (rest, whole) = rebuilt(rewriter, shape, state, &inner.ty, arm.body);
            (rest, inner, whole)
        }
    };
    if let PatternKind::Bind(local, _) = bound.kind {
        if let Some(guard) = arm.guard {
            rewriter.bottom_up(guard, &mut |rewriter, part| match &mut rewriter.body[part].kind {
                ExprKind::Local(found) if *found == local => *found = state,
                _ => {}
            });
        }
        let inner = detach(rewriter.body, arm.body);
        rewriter.body[arm.body].kind =
            ExprKind::Block { statements: vec![rewriter.bind(local, value)], value: Some(inner) };
    }
    rest
}

/// The pattern that binds each field of a variant of `Option` or `Result`, and a mention of each.
fn variant_pattern(rewriter: &mut Rewriter, ty: &Ty, variant: usize, at: ExprId) -> (Pattern, Vec<ExprId>) {
    let (program, mut locals) = (rewriter.program, Vec::new());
    if let Ty::Adt(adt, args) = ty {
        let fields = program[*adt].variants[variant].fields.iter().enumerate();
        locals.extend(fields.map(|(field, it)| {
            rewriter.temporary(it.name.clone(), program.field_type(*adt, args, variant, field), at)
        }));
    }
    let kind =
        PatternKind::Construct { variant, fields: locals.iter().map(|local| binding(rewriter.body, *local)).collect() };
    (
        Pattern { kind, ty: ty.clone(), span: rewriter.body[at].span },
        locals.into_iter().map(|local| rewriter.mention(local, at)).collect(),
    )
}

/// Turns the `Option` or `Result` at `expr` into `match expr { Ok(value) -> Ok(value), Err(error) -> Err(error) }`.
pub(super) fn spelled_out(rewriter: &mut Rewriter, expr: ExprId, success: usize) {
    let (ty, scrutinee) = (rewriter.body[expr].ty.clone(), detach(rewriter.body, expr));
    let arms = [success, 1 - success].map(|variant| {
        let (pattern, values) = variant_pattern(rewriter, &ty, variant, expr);
        Arm { pattern, guard: None, body: rewriter.variant(ty.clone(), variant, values, expr) }
    });
    rewriter.body[expr].kind = ExprKind::Match { scrutinee, arms: arms.into(), origin: MatchOrigin::Generated };
}
