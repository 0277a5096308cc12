//! Chains of iterator methods, and what they do with items that are only lent to them.

use super::builtins::{self, LENT_ITEMS, SORT_LENT, template};
use crate::ir::{Body, ExprId, ExprKind, Function, LocalId, Program, Ty};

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

pub(crate) fn use_of(function: &Function) -> Option<Use> {
    match &*function.name {
        "filter" | "take" | "skip" | "take_while" | "skip_while" | "step_by" | "rev" | "forward" => Some(Use::Passes),
        "find" | "rfind" | "min_by" | "max_by" => Some(Use::Picks),
        "map" | "filter_map" | "fold" | "rfold" | "for_each" | "any" | "all" | "position" | "count" => Some(Use::Looks),
        _ => None,
    }
}

/// `expr` and the built-in calls on iterators that lead to it, from the last to the one that makes the first iterator.
pub(crate) fn chain<'a>(program: &'a Program, body: &'a Body, expr: ExprId) -> impl Iterator<Item = ExprId> + 'a {
    std::iter::successors(Some(expr), |link| match &body[*link].kind {
        ExprKind::Call { callee, args, .. } if takes_iterator(&program[*callee]) => Some(args[0]),
        _ => None,
    })
}

pub(crate) fn takes_iterator(function: &Function) -> bool {
    template(function).is_some()
        && matches!(function.params.first(), Some(first) if matches!(first.ty, Ty::Iterator { .. }))
}

/// The list that stays borrowed until the call `expr` is done.
pub(crate) fn lent_list(program: &Program, body: &Body, expr: ExprId) -> Option<ExprId> {
    Some(builtins::arguments(program, body, chain(program, body, expr).last()?, LENT_ITEMS)?[0])
}

/// The parameters that are references, of a lambda among the arguments of `call`.
pub(crate) fn lent_params<'b>(program: &Program, body: &'b Body, call: ExprId) -> &'b [LocalId] {
    let ExprKind::Call { callee, args, .. } = &body[call].kind else { return &[] };
    let Some(ExprKind::Lambda(lambda)) = args.last().map(|last| &body[*last].kind) else { return &[] };
    let passes = |link: &ExprId| matches!(body[*link].kind, ExprKind::Call { callee, .. } if takes_iterator(&program[callee]) && use_of(&program[callee]) == Some(Use::Passes));
    let source = chain(program, body, call).skip(1).find(|link| !passes(link));
    match source.and_then(|source| builtins::arguments(program, body, source, LENT_ITEMS)) {
        _ if template(&program[*callee]) == Some(SORT_LENT) => &lambda.params,
        Some(_) => &lambda.params[lambda.params.len().saturating_sub(1)..],
        None => &[],
    }
}
