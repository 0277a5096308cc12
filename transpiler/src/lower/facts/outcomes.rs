//! `Option` and `Result`: the ways to get the value out of one, and the ways in which code ends with one.

use super::diverges;
use crate::ir::{Arm, Body, ExprId, ExprKind, Intrinsic, LabelId, Lang, LocalId, Pattern, PatternKind, Program, Ty};

/// The position of `Some` or `Ok`, if `ty` has one.
pub(crate) fn success_variant(program: &Program, ty: &Ty) -> Option<usize> {
    match ty {
        Ty::Adt(id, _) if *id == program.lang.option => Some(Lang::SOME),
        Ty::Adt(id, _) if *id == program.lang.result => Some(Lang::OK),
        _ => None,
    }
}

/// The `inner` of a pattern `Some(inner)` or `Ok(inner)`.
pub(crate) fn success_pattern<'p>(program: &Program, pattern: &'p Pattern) -> Option<&'p Pattern> {
    match &pattern.kind {
        PatternKind::Construct { variant, fields } if success_variant(program, &pattern.ty) == Some(*variant) => {
            fields.first()
        }
        _ => None,
    }
}

/// Whether `arm`, one of `arms`, runs for `None` or `Err` alone.
pub(crate) fn is_failure(program: &Program, arms: &[Arm], arm: &Arm) -> bool {
    let is_total = |inner: &Pattern| {
        let mut total = true;
        inner.walk(&mut |part| {
            total &= matches!(part.kind, PatternKind::Wildcard | PatternKind::Bind(..) | PatternKind::Tuple(_))
        });
        total
    };
    let takes_successes =
        |other: &Arm| other.guard.is_none() && success_pattern(program, &other.pattern).is_some_and(is_total);
    match arm.pattern.kind {
        PatternKind::Construct { variant, .. } => {
            success_variant(program, &arm.pattern.ty).is_some_and(|it| it != variant)
        }
        _ => arms.iter().take_while(|other| other.body != arm.body).any(takes_successes),
    }
}

/// `expr`, and each operand that it only gives another kind of failure, from the outermost to the first to run.
pub(crate) fn rewrapped<'a>(program: &'a Program, body: &'a Body, expr: ExprId) -> impl Iterator<Item = ExprId> + 'a {
    std::iter::successors(Some(expr), |link| match program.intrinsic_call(body, *link)? {
        (Intrinsic::Rewrap | Intrinsic::OkOr | Intrinsic::OkOrElse, args) => args.first().copied(),
        _ => None,
    })
}

/// The `Option` or `Result` that gives `expr` its value, however its failure is changed on the way.
pub(crate) fn outcome_source(program: &Program, body: &Body, expr: ExprId) -> ExprId {
    rewrapped(program, body, expr).last().unwrap_or(expr)
}

/// The operand of `expr`, if it gives that operand's value and does not end where there is none.
pub(crate) fn unwrapped(program: &Program, body: &Body, expr: ExprId) -> Option<ExprId> {
    match body[expr].kind {
        ExprKind::Propagate { value, .. } => Some(value),
        ExprKind::Coalesce { value, fallback, unwraps: true } if diverges(body, fallback) => Some(value),
        _ => program.intrinsic_call(body, expr).filter(|(it, _)| *it == Intrinsic::Unwrap)?.1.first().copied(),
    }
}

/// The operands whose value is that of `expr`, if it only passes one on.
pub(crate) fn passed_on(body: &Body, expr: ExprId) -> Option<Vec<ExprId>> {
    let breaks = |target: LabelId| {
        let mut values = Vec::new();
        body.walk(expr, &mut |part| match body[part].kind {
            ExprKind::Break { label, value } if label == target => values.extend(value),
            _ => {}
        });
        values
    };
    match &body[expr].kind {
        ExprKind::Block { value: Some(value), .. } => Some(vec![*value]),
        ExprKind::If { then, otherwise: Some(otherwise), .. } => Some(vec![*then, *otherwise]),
        ExprKind::Match { arms, .. } => Some(arms.iter().map(|arm| arm.body).collect()),
        ExprKind::Loop { label, .. } => Some(breaks(*label)),
        ExprKind::Labeled { label, body } => Some([breaks(*label), vec![*body]].concat()),
        _ => None,
    }
}

/// The expressions that `expr` can get its value from.
pub(crate) fn leaves(body: &Body, expr: ExprId) -> Vec<ExprId> {
    match passed_on(body, expr) {
        _ if diverges(body, expr) => Vec::new(),
        Some(parts) => parts.into_iter().flat_map(|part| leaves(body, part)).collect(),
        None => vec![expr],
    }
}

/// The body's own value, and each that a `Return` gives.
pub(crate) fn results(body: &Body) -> Vec<ExprId> {
    fn visit(body: &Body, expr: ExprId, found: &mut Vec<ExprId>) {
        match &body[expr].kind {
            ExprKind::Lambda(_) => return,
            ExprKind::Return(value) => found.push(*value),
            _ => {}
        }
        body[expr].kind.for_each_child(|child| visit(body, child, found));
    }
    let mut found = vec![body.value];
    visit(body, body.value, &mut found);
    found
}

/// The expressions `None` and `Err(…)` with which the function can end.
pub(crate) fn failures(program: &Program, body: &Body) -> Vec<ExprId> {
    let fails = |leaf: &ExprId| {
        matches!(body[*leaf].kind, ExprKind::Construct { variant, .. }
            if success_variant(program, &body[*leaf].ty).is_some_and(|success| success != variant))
    };
    results(body).into_iter().flat_map(|result| leaves(body, result)).filter(fails).collect()
}

/// The place that `value` refers into, if `value` is a reference through which that is changed.
pub(crate) fn borrowed_place(program: &Program, body: &Body, value: ExprId) -> Option<ExprId> {
    if let ExprKind::Block { value: Some(inner), .. } = body[value].kind {
        return borrowed_place(program, body, inner).filter(|_| body[inner].ty == body[value].ty);
    }
    let source = outcome_source(program, body, unwrapped(program, body, value).unwrap_or(value));
    match program.intrinsic_call(body, source)? {
        (Intrinsic::PlaceMut | Intrinsic::LookupMut | Intrinsic::EntryMut | Intrinsic::LazyEntryMut, args) => {
            Some(args[0])
        }
        _ => None,
    }
}

/// The index of a map that gives the `Option` or `Result` at `expr` its value, if the map is a place.
pub(crate) fn lookup_in(program: &Program, body: &Body, expr: ExprId) -> Option<ExprId> {
    let source = outcome_source(program, body, expr);
    let ExprKind::Index(map, _) = body[source].kind else { return None };
    (matches!(body[map].ty, Ty::Map(..)) && body.place_root(map).is_some()).then_some(source)
}

/// The locals that `arms` bind the value of a `Some` or an `Ok` to, each with its arm, if none does more with that.
pub(crate) fn success_bindings<'a>(program: &Program, arms: &'a [Arm]) -> Option<Vec<(LocalId, &'a Arm)>> {
    let mut found = Vec::new();
    for arm in arms {
        match (success_pattern(program, &arm.pattern).map(|inner| &inner.kind), &arm.pattern.kind) {
            (Some(PatternKind::Bind(local, None)), _) => found.push((*local, arm)),
            (Some(PatternKind::Wildcard), _) | (None, PatternKind::Wildcard) => {}
            (None, PatternKind::Construct { fields, .. })
                if fields
                    .iter()
                    .all(|field| matches!(field.kind, PatternKind::Wildcard | PatternKind::Bind(_, None))) => {}
            _ => return None,
        }
    }
    Some(found)
}
