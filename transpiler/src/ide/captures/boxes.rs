//! Traces the values that the emitter boxes back to the lambdas that they can be.

use foldhash::{HashMap, HashSet};

use crate::base::diagnostic::Span;
use crate::ir::{ExprId, ExprKind, FnId, LocalId, PatternKind, Stmt};
use crate::lower::ownership::Ownership;

/// The lambdas that reach one of the `boxed` expressions without a box.
pub(super) fn lambdas(ownership: &Ownership, mut boxed: Vec<(FnId, ExprId)>) -> HashSet<Span> {
    let mut origins = origins(ownership);
    let (mut lambdas, mut entered) = (HashSet::default(), HashSet::default());
    while let Some((function, expr)) = boxed.pop() {
        let expr = &ownership.plans[function].body[expr];
        match expr.kind {
            ExprKind::Lambda(_) => lambdas.extend([expr.span]),
            ExprKind::Local(local) => boxed.extend(origins.remove(&(function, local)).unwrap_or_default()),
            ExprKind::Block { value, .. } => boxed.extend(value.map(|value| (function, value))),
            ExprKind::Call { callee, .. } if entered.insert(callee) => {
                boxed.extend(ownership.plans.get(callee).map(|plan| (callee, plan.body.value)));
            }
            _ => {}
        }
    }
    lambdas
}

/// For each local, the values that a `let` or a call gives it.
fn origins(ownership: &Ownership) -> HashMap<(FnId, LocalId), Vec<(FnId, ExprId)>> {
    let mut origins: HashMap<_, Vec<_>> = HashMap::default();
    for (function, plan) in ownership.plans.iter() {
        plan.body.walk(plan.body.value, &mut |expr| match &plan.body[expr].kind {
            ExprKind::Block { statements, .. } => {
                for statement in statements {
                    if let Stmt::Let { pattern, value, .. } = statement
                        && let PatternKind::Bind(local, None) = pattern.kind
                    {
                        origins.entry((function, local)).or_default().push((function, *value));
                    }
                }
            }
            ExprKind::Call { callee, args, .. } => {
                let params = ownership.plans.get(*callee).into_iter().flat_map(|plan| &plan.body.params);
                params
                    .zip(args)
                    .for_each(|(&param, &arg)| origins.entry((*callee, param)).or_default().push((function, arg)));
            }
            _ => {}
        });
    }
    origins
}
