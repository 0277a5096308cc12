//! Finds the updates that can put a new value where the old one was, in its cell.

use super::{Context, Mode, Passing, Plan, Transfer};
use crate::ir::{ExprId, ExprKind, PatternKind, Stmt, Ty};
use crate::lower::facts::{any_node, is_captured, is_jump};

/// In `Node(left: insert(left, x), …)`, the new subtree goes into the cell that the old one came out of.
pub(crate) fn decide(context: &Context, plan: &mut Plan) {
    let body = &plan.body;
    let mut found = Vec::new();
    body.walk(body.value, &mut |expr| {
        for value in cell_values(context, plan, expr) {
            let donor = opened_operand(context, plan, value, &body[value].ty).filter(|donor| *donor != value);
            found
                .extend(donor.filter(|donor| can_open_first(context, plan, value, *donor)).map(|donor| (value, donor)));
        }
    });
    plan.reuses.extend(found);
}

/// The operands that `expr` puts into cells.
fn cell_values(context: &Context, plan: &Plan, expr: ExprId) -> Vec<ExprId> {
    match &plan.body[expr].kind {
        ExprKind::Assign { place, value, .. } if context.types.is_cell(&plan.body, *place) => vec![*value],
        ExprKind::Block { statements, .. } => (statements.iter())
            .filter_map(|statement| match statement {
                Stmt::Let { pattern, value, .. } => Some((&pattern.kind, *value)),
                Stmt::Expr(_) => None,
            })
            .filter(|(pattern, _)| matches!(pattern, PatternKind::Bind(local, None) if plan.locals[*local].in_cell))
            .map(|(_, value)| value)
            .collect(),
        _ => (context.operands(&plan.body, expr).into_iter().flatten())
            .filter_map(|(operand, passing)| (passing == Passing::Cell).then_some(operand))
            .collect(),
    }
}

/// An operand of the type `ty`, always evaluated, that moves out of its cell.
fn opened_operand(context: &Context, plan: &Plan, expr: ExprId, ty: &Ty) -> Option<ExprId> {
    let (body, types) = (&plan.body, context.types);
    match &body[expr].kind {
        ExprKind::Call { .. } | ExprKind::Apply { .. } | ExprKind::Construct { .. } => {
            let mut owned = context.operands(body, expr)?.into_iter().filter(|(_, passing)| *passing == Passing::Owned);
            owned.find_map(|(operand, _)| opened_operand(context, plan, operand, ty))
        }
        kind => {
            let in_cell =
                matches!(kind, ExprKind::Local(local) if plan.locals[*local].in_cell) || types.is_cell(body, expr);
            (in_cell && body[expr].ty == *ty && plan.transfers.get(&expr) == Some(&Transfer::Move)).then_some(expr)
        }
    }
}

/// Whether `value` can become a closure that is given `donor`: nothing else in it looks at that, or leaves it.
fn can_open_first(context: &Context, plan: &Plan, value: ExprId, donor: ExprId) -> bool {
    let (body, types) = (&plan.body, context.types);
    let Some(path) = types.path(body, donor) else { return false };
    let mut alone = true;
    types.for_each_place(body, value, &mut |place, other| {
        let is_alias = plan.locals[other.root].mode == Mode::Borrowed || plan.locals[other.root].unboxed;
        alone &= place == donor || !other.overlaps(&path) && (!is_alias || body.params.contains(&other.root));
    });
    alone
        && !is_captured(body, value, path.root)
        && !any_node(body, value, |kind| is_jump(kind) || matches!(kind, ExprKind::Assign { .. }))
}
