//! Finds the updates that can put a new value where the old one was: in its cell, or in its entry of a map.

use super::{Context, Mode, Passing, Plan, Transfer};
use crate::ir::{BinaryOp, Body, Element, ExprId, ExprKind, PatternKind, Stmt, Ty};
use crate::lower::facts::{any_node, is_captured, is_jump, is_repeatable, same_place};
use crate::lower::normalize::{prepend, spill};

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

/// The parts of `m[k] = (m[k] ?? initial) + operand`, which needs to look for the key only once, and never shares
/// the old value.
#[derive(Debug)]
pub(crate) struct EntryUpdate {
    pub initial: ExprId,
    pub operand: ExprId,
    /// The operator. Without one, the operand is pushed on a list.
    pub op: Option<BinaryOp>,
}

/// Makes each [`EntryUpdate`] do all that can panic before it adds its entry, which a `catch` would otherwise see.
pub(crate) fn compute_before_entering(body: &mut Body) {
    let mut updates = Vec::new();
    body.walk(body.value, &mut |expr| {
        if let ExprKind::Assign { place, op: None, value } = body[expr].kind
            && let Some(update) = entry_update(body, place, value)
        {
            updates.push((expr, if body[value].ty.is_scalar() { value } else { update.operand }));
        }
    });
    for (assignment, fallible) in updates.into_iter().rev() {
        let first = spill(body, "value", fallible);
        prepend(body, vec![first], assignment);
    }
}

/// Recognises an [`EntryUpdate`]. Nothing in it may leave it or use the map otherwise.
pub(crate) fn entry_update(body: &Body, place: ExprId, value: ExprId) -> Option<EntryUpdate> {
    let ExprKind::Index(map, key) = body[place].kind else { return None };
    let (old, op, operand) = match &body[value].kind {
        ExprKind::Binary(op, old, operand) if !matches!(op, BinaryOp::And | BinaryOp::Or) => {
            (*old, Some(*op), *operand)
        }
        ExprKind::List(elements) if let [Element::Spread(old), Element::One(item)] = elements[..] => (old, None, item),
        _ => return None,
    };
    let ExprKind::Coalesce { value: lookup, fallback: initial, unwraps: true } = body[old].kind else { return None };
    let root = body.place_root(map)?;
    let is_apart = |part: ExprId| {
        !any_node(body, part, |kind| is_jump(kind) || matches!(kind, ExprKind::Local(local) if *local == root))
    };
    let is_ready = match &body[initial].kind {
        ExprKind::List(elements) => elements.is_empty(),
        kind => matches!(kind, ExprKind::Literal(_)),
    };
    let fits = matches!(body[map].ty, Ty::Map(..))
        && body[old].ty == body[value].ty
        && same_place(body, place, lookup)
        && is_repeatable(body, key)
        && is_ready
        && is_apart(key)
        && is_apart(operand);
    fits.then_some(EntryUpdate { initial, operand, op })
}
