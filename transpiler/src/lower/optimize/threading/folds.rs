//! Turns a `fold` over a struct into a loop, in which the struct can change where it is.

use super::shapes::is_record;
use crate::ir::{ExprId, ExprKind, Intrinsic, Label, LocalKind, Stmt, Ty};
use crate::lower::facts::{any_node, has_writes};
use crate::lower::normalize::{Rewriter, binding, spill};

/// `xs.fold(initial, (state, x) -> next)` is `{ let state = initial; for x in xs do state = next; state }`.
pub(super) fn to_loop(rewriter: &mut Rewriter, expr: ExprId) -> Option<()> {
    let Rewriter { program, types, body, .. } = rewriter;
    let [items, initial, step] = program.arguments(body, expr, Intrinsic::Fold)?;
    let ExprKind::Lambda(lambda) = &body[step].kind else { return None };
    let (&[state, item], next) = (&lambda.params[..], lambda.body) else { return None };
    let returns = |kind: &ExprKind| matches!(kind, ExprKind::Return(_) | ExprKind::Propagate { exit: None, .. });
    if !is_record(program, types, &body[expr].ty)
        || types.has_lifetime(&body[item].ty)
        || body[next].ty == Ty::Never
        || any_node(body, next, returns)
        || has_writes(program, body, expr)
    {
        return None;
    }
    let source = program.arguments(body, items, Intrinsic::Items).map_or(items, |[list]| list);
    body.locals[state].kind = LocalKind::Temporary;
    body.locals[item].kind = LocalKind::Pattern;
    let mut statements = Vec::new();
    if !rewriter.can_overtake(initial, &[source]) {
        statements.push(spill(rewriter.body, "items", source));
    }
    let place = rewriter.mention(state, expr);
    let (label, pattern) = (rewriter.body.labels.alloc(Label { name: None }), Box::new(binding(rewriter.body, item)));
    let each = ExprKind::For { label, pattern, source, body: rewriter.assign(place, next) };
    statements.extend([rewriter.bind(state, initial), Stmt::Expr(rewriter.node(each, Ty::Void, expr))]);
    let value = rewriter.mention(state, expr);
    rewriter.set_block(expr, statements, Some(value));
    Some(())
}
