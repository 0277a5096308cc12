//! Chooses among Rust's ways to write the same thing, once moves and borrows are settled.

use super::{Context, Mode, Passing, Plan, Transfer};
use crate::ir::{Body, ExprId, ExprKind, FnId, Intrinsic, LabelId, Lambda, LocalId, Owner, Role, Ty};
use crate::lower::facts::{
    Constants, any_node, changed_place, diverges, fits_array, is_callable, is_jump, is_short_list,
};

pub(crate) fn choose(context: &Context, constants: &Constants, id: FnId, is_recursive: bool, plan: &mut Plan) {
    let (function, mut nodes) = (&context.program[id], Vec::new());
    plan.body.walk(plan.body.value, &mut |expr| nodes.push(expr));
    for expr in nodes {
        let body = &plan.body;
        match &body[expr].kind {
            ExprKind::Field(..) if is_part_of_temporary(context, body, expr) => {
                plan.transfers.insert(expr, Transfer::Move);
            }
            ExprKind::Collect { label, body: inner } if matches!(body[expr].ty, Ty::List(_)) => {
                plan.mappings.extend(mapped_value(context, body, *label, *inner).map(|value| (*inner, value)));
            }
            ExprKind::Lambda(lambda) => {
                let target = forwarded(context, plan, expr, lambda).filter(|callee| !constants.is_const(*callee));
                plan.forwards.extend(target.map(|callee| (expr, callee)));
            }
            ExprKind::For { source, .. } => {
                plan.arrays.extend(is_short_list(context.types, body, *source).then_some(*source))
            }
            ExprKind::Call { .. }
                if let Some([list, _]) = context.program.arguments(body, expr, Intrinsic::Contains) =>
            {
                plan.arrays.extend(is_short_list(context.types, body, list).then_some(list));
            }
            ExprKind::Assign { op: Some(_), value, .. } => {
                plan.arrays.extend(fits_array(body, *value).then_some(*value))
            }
            _ => {}
        }
    }
    let body = &plan.body;
    // A lambda costs nothing to make again, and may refer to its own constant.
    let is_cheap =
        matches!(body[body.value].kind, ExprKind::Lambda(_)) || matches!(function.result, Ty::Void | Ty::Never);
    plan.is_cached = function.role == Role::Constant
        && !is_cheap
        && function.generics.params.is_empty()
        && function.params.is_empty();
    // Entering a `match` is a checkpoint too, and only in a recursion can the next one be far off.
    let matches = || any_node(body, body.value, |kind| matches!(kind, ExprKind::Match { .. }));
    plan.is_checkpoint = context.program.concurrency.cancels && (function.suspends || is_recursive && matches());
    plan.is_recursive = is_recursive;
}

/// Whether Rust can move the field `expr` out of a value that nothing else has.
fn is_part_of_temporary(context: &Context, body: &Body, mut expr: ExprId) -> bool {
    while let ExprKind::Field(inner, _) = body[expr].kind {
        if context.types.is_cell(body, inner) || context.types.hides_fields(&body[inner].ty) {
            return false;
        }
        expr = inner;
    }
    !matches!(body[expr].kind, ExprKind::Local(_) | ExprKind::Index(..))
}

/// What the loop `inner` yields, if it does so once for each item and does nothing that a closure cannot.
fn mapped_value(context: &Context, body: &Body, label: LabelId, inner: ExprId) -> Option<ExprId> {
    let ExprKind::For { body: step, .. } = body[inner].kind else { return None };
    let ExprKind::Yield { label: to, value } = body[step].kind else { return None };
    let mut leaves = false;
    body.walk(value, &mut |part| {
        let yields_here = matches!(body[part].kind, ExprKind::Yield { label: to, .. } if to == label);
        leaves |= is_jump(&body[part].kind) || diverges(body, part) || yields_here;
        // A closure cannot move a value out of a local from outside it, even to put another back.
        leaves |= changed_place(context.program, &body[part].kind)
            .and_then(|place| body.place_root(place))
            .is_some_and(|root| !context.types.is_copy(&body[root].ty));
    });
    (to == label && !leaves && !context.program.concurrency.cancels).then_some(value)
}

/// The function that a lambda only hands its parameters to, if Rust can use that function as it is.
fn forwarded(context: &Context, plan: &Plan, expr: ExprId, lambda: &Lambda) -> Option<FnId> {
    let body = &plan.body;
    let (ExprKind::Call { callee, types, args }, Ty::Function { result, .. }) =
        (&body[lambda.body].kind, &body[expr].ty)
    else {
        return None;
    };
    let (function, signature) = (&context.program[*callee], &context.signatures[*callee]);
    let is_param =
        |(arg, param): (&ExprId, &LocalId)| matches!(body[*arg].kind, ExprKind::Local(local) if local == *param);
    let fits = function.owner == Owner::Module
        && function.body().is_some()
        && types.is_empty()
        && args.len() == lambda.params.len()
        && args.iter().zip(&lambda.params).all(is_param)
        && signature.params.iter().zip(&lambda.params).all(|(passing, param)| {
            *passing == if plan.locals[*param].mode == Mode::Borrowed { Passing::Borrowed } else { Passing::Owned }
        })
        && function.params.iter().map(|param| &param.ty).eq(lambda.params.iter().map(|param| &body[*param].ty))
        && function.result == **result
        && !is_callable(&function.result)
        && function.result != Ty::Never;
    fits.then_some(*callee)
}
