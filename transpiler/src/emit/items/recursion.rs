//! Finds the functions of which rustc would say that they cannot return without calling themselves.

use crate::emit::types::Scope;
use crate::ir::{BinaryOp, ExprId, ExprKind, FnId, ImplKind, Owner, Ty};
use crate::lower::facts::{any_node, diverges, is_jump};
use crate::lower::ownership::Plan;

pub(super) fn is_unconditional(scope: Scope, id: FnId) -> bool {
    let (program, plan) = (scope.program, &scope.ownership.plans[id]);
    let block = match program[id].owner {
        Owner::Impl(block) => Some(&program[block]),
        Owner::Module | Owner::Trait(_) => None,
    };
    let search = Search {
        plan,
        id,
        declaration: program.declaration_of(id),
        self_ty: block.map(|block| &block.self_ty),
        is_equality: block.is_some_and(|it| matches!(&it.kind, ImplKind::Trait(bound) if bound.id == program.lang.eq)),
    };
    search.always_recurses(plan.body.value)
}

struct Search<'a> {
    plan: &'a Plan,
    id: FnId,
    /// The trait's method that the function implements for `self_ty`.
    declaration: Option<FnId>,
    self_ty: Option<&'a Ty>,
    /// The function is what `==` calls.
    is_equality: bool,
}

impl Search<'_> {
    /// Whether rustc may find no way through `expr` that avoids a call of the function itself.
    fn always_recurses(&self, expr: ExprId) -> bool {
        let body = &self.plan.body;
        let ends = |branch: &ExprId| self.always_recurses(*branch) || diverges(body, *branch);
        let some_recurses =
            |branches: &[ExprId]| branches.iter().any(|branch| self.holds_call(*branch)) && branches.iter().all(ends);
        match &body[expr].kind {
            _ if self.is_call(expr) => true,
            ExprKind::If { condition, then, otherwise } => {
                self.always_recurses(*condition)
                    || otherwise.is_some_and(|otherwise| some_recurses(&[*then, otherwise]))
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.always_recurses(*scrutinee) || some_recurses(&arms.iter().map(|arm| arm.body).collect::<Vec<_>>())
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, first, _)
            | ExprKind::Coalesce { value: first, .. }
            | ExprKind::For { source: first, .. }
            | ExprKind::While { condition: first, .. } => self.always_recurses(*first),
            ExprKind::Lambda(_) | ExprKind::Catch(_) => false,
            kind => {
                let (mut found, mut left) = (false, false);
                kind.for_each_child(|child| {
                    found = found || !left && self.always_recurses(child);
                    left = left || matches!(kind, ExprKind::Block { .. }) && any_node(body, child, is_jump);
                });
                found
            }
        }
    }

    fn holds_call(&self, expr: ExprId) -> bool {
        let mut found = false;
        self.plan.body.walk(expr, &mut |part| found |= self.is_call(part));
        found
    }

    fn is_call(&self, expr: ExprId) -> bool {
        match &self.plan.body[expr].kind {
            ExprKind::Call { callee, .. } if *callee == self.id => !self.plan.tail_calls.contains(&expr),
            ExprKind::Call { callee, types, .. } => Some(*callee) == self.declaration && types.first() == self.self_ty,
            ExprKind::Binary(BinaryOp::Eq, left, _) => {
                self.is_equality && Some(&self.plan.body[*left].ty) == self.self_ty
            }
            _ => false,
        }
    }
}
