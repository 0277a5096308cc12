//! Chains of iterator methods, and what they do with items that are only lent to them.

use crate::ir::{Body, ExprId, ExprKind, FnId, Intrinsic, LocalId, Program, Ty};

/// What a method of an iterator does with items that are references.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// It gives an iterator over some of them.
    Passes,
    /// It gives one of them.
    Picks,
    /// It only hands them to its lambda.
    Looks,
}

pub(crate) fn use_of(program: &Program, function: FnId) -> Option<Use> {
    use Intrinsic::*;
    match program.builtins.intrinsic(function)? {
        Filter | Take | Skip | TakeWhile | SkipWhile | StepBy | Reverse | Forward => Some(Use::Passes),
        Find | FindLast | MinBy | MaxBy => Some(Use::Picks),
        Map | FilterMap | Fold | FoldBack | ForEach | Any | All | Position | Count => Some(Use::Looks),
        _ => None,
    }
}

/// `expr` and the built-in calls on iterators that lead to it, from the last to the one that makes the first iterator.
pub(crate) fn chain<'a>(program: &'a Program, body: &'a Body, expr: ExprId) -> impl Iterator<Item = ExprId> + 'a {
    std::iter::successors(Some(expr), |link| match &body[*link].kind {
        ExprKind::Call { callee, args, .. } if takes_iterator(program, *callee) => Some(args[0]),
        _ => None,
    })
}

pub(crate) fn takes_iterator(program: &Program, function: FnId) -> bool {
    program.builtins.get(function).is_some()
        && matches!(program[function].params.first(), Some(first) if matches!(first.ty, Ty::Iterator { .. }))
}

/// The list that stays borrowed until the call `expr` is done.
pub(crate) fn lent_list(program: &Program, body: &Body, expr: ExprId) -> Option<ExprId> {
    program.arguments(body, chain(program, body, expr).last()?, Intrinsic::LentItems).map(|[list]| list)
}

/// The parameters that are references, of a lambda among the arguments of `call`.
pub(crate) fn lent_params<'b>(program: &Program, body: &'b Body, call: ExprId) -> &'b [LocalId] {
    let ExprKind::Call { callee, args, .. } = &body[call].kind else { return &[] };
    let Some(ExprKind::Lambda(lambda)) = args.last().map(|last| &body[*last].kind) else { return &[] };
    let passes = |link: &ExprId| matches!(body[*link].kind, ExprKind::Call { callee, .. } if takes_iterator(program, callee) && use_of(program, callee) == Some(Use::Passes));
    let source = chain(program, body, call).skip(1).find(|link| !passes(link));
    match source.and_then(|source| program.arguments::<1>(body, source, Intrinsic::LentItems)) {
        _ if program.builtins.intrinsic(*callee) == Some(Intrinsic::SortLent) => &lambda.params,
        Some(_) => &lambda.params[lambda.params.len().saturating_sub(1)..],
        None => &[],
    }
}
