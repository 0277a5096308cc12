//! `if` and `match`, and the type that several branches share.

use super::Checker;
use super::forms::Form;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Arm, ExprId, ExprKind, Literal, LocalKind, MatchOrigin, Ty};
use crate::syntax::ast;
use crate::types::codes;
use crate::types::constant::Evaluator;

/// Expressions that must all have one type.
pub(super) struct Join {
    expected: Option<Ty>,
    /// The type of the first that has a value.
    first: Option<Ty>,
}

impl Join {
    pub(super) fn new(expected: Option<&Ty>) -> Self {
        Self { expected: expected.cloned(), first: None }
    }

    /// Counts in a value of the type `ty` that is not one of the expressions.
    pub(super) fn offer(&mut self, ty: &Ty) {
        self.first.get_or_insert_with(|| ty.clone());
    }
}

impl<'a> Checker<'_, 'a> {
    /// Checks one of the expressions. [`Checker::unite`] then makes them all the shared type.
    pub(super) fn branch(&mut self, join: &mut Join, expr: ast::ExprId) -> ExprId {
        let hint = join.expected.clone().or_else(|| join.first.clone().filter(|ty| !matches!(ty, Ty::Iterator { .. })));
        let checked = self.expr(expr, hint.as_ref());
        // `{}` may be an empty block or an empty map, so it decides nothing.
        let is_undecided = matches!(&self.out.exprs[checked].kind, ExprKind::Map(entries) if entries.is_empty());
        match self.ty(checked) {
            Ty::Never => {}
            ty @ Ty::Iterator { double_ended: false, .. } if matches!(join.first, Some(Ty::Iterator { .. })) => {
                join.first = Some(ty)
            }
            ty if join.first.is_none() && !is_undecided => join.first = Some(ty),
            _ => {}
        }
        checked
    }

    pub(super) fn shared_type(&mut self, join: Join) -> Ty {
        join.expected.or(join.first).unwrap_or_else(|| self.infer.fresh())
    }

    pub(super) fn unite<'e>(&mut self, join: Join, branches: impl IntoIterator<Item = &'e mut ExprId>) -> Ty {
        let shared = self.shared_type(join);
        let (mut diverges, mut refused) = (true, Vec::new());
        for branch in branches {
            diverges &= self.ty(*branch) == Ty::Never;
            *branch = self.coerce_sibling(*branch, &shared, &mut refused);
        }
        if diverges { Ty::Never } else { shared }
    }

    pub(super) fn conditional(
        &mut self,
        condition: ast::ExprId,
        then: ast::ExprId,
        otherwise: Option<ast::ExprId>,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        if let Some(holds) = self.decided_early(condition, [Some(then), otherwise]) {
            self.cx.index_evaluated(&self.types, condition);
            // The branch for another configuration is not even checked.
            return match (holds, otherwise) {
                (true, _) => self.expr(then, expected),
                (false, Some(otherwise)) => self.expr(otherwise, expected),
                (false, None) => self.out.unit(span),
            };
        }
        let condition = self.check(condition, &Ty::Bool);
        let Some(otherwise) = otherwise else {
            let then = self.infer_expr(then);
            let ty = self.ty(then);
            let is_empty = matches!(&self.out.exprs[then].kind, ExprKind::Map(entries) if entries.is_empty());
            if !is_empty && ty != Ty::Never && !self.infer.unify(&ty, &Ty::Void) {
                let message =
                    format!("type mismatch: an `if` without `else` gives `void`, but this is `{}`", self.show(&ty));
                return self.fail(
                    Diagnostic::new(codes::MISMATCH, self.span(then), message)
                        .help("add an `else`, or discard the value: `{ …; }`"),
                );
            }
            let then = self.discard(then);
            return self.out.add(ExprKind::If { condition, then, otherwise: None }, Ty::Void, span);
        };
        let mut join = Join::new(expected);
        let [mut then, mut otherwise] = [then, otherwise].map(|branch| self.branch(&mut join, branch));
        let ty = self.unite(join, [&mut then, &mut otherwise]);
        self.out.add(ExprKind::If { condition, then, otherwise: Some(otherwise) }, ty, span)
    }

    /// The value of a condition that chooses code: `has_embed`, or a constant one that reads `$debug`, `$target_os`
    /// or their kin, itself or through a constant, or that guards a `compile_error`.
    fn decided_early(&mut self, condition: ast::ExprId, branches: [Option<ast::ExprId>; 2]) -> Option<bool> {
        if self.called_form(condition) == Some(Form::HasEmbed) {
            let exists = self.infer_expr(condition);
            return Some(matches!(self.out.exprs[exists].kind, ExprKind::Literal(Literal::Bool(true))));
        }
        let mut parts = vec![condition];
        let mut is_configured =
            branches.into_iter().flatten().any(|branch| self.called_form(branch) == Some(Form::CompileError));
        while let Some(part) = parts.pop() {
            match &self.ast(part).kind {
                ast::ExprKind::Literal(_) => {}
                ast::ExprKind::Name(name) if self.names.get(name).is_none() => {
                    is_configured |= self.cx.input.scopes.value(self.types.module, name).is_none();
                }
                ast::ExprKind::Unary(_, operand) => parts.push(*operand),
                ast::ExprKind::Binary(_, left, right) => parts.extend([*left, *right]),
                _ => return None,
            }
        }
        let mut evaluator = Evaluator::new(self.cx);
        match evaluator.expr(self.types.module, condition, &[])? {
            Literal::Bool(holds) if is_configured || evaluator.is_configured => Some(holds),
            _ => None,
        }
    }

    pub(super) fn match_expr(
        &mut self,
        scrutinee: ast::ExprId,
        arms: &'a [ast::Arm],
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        let mut scrutinee = self.infer_expr(scrutinee);
        if arms.iter().any(|arm| matches!(arm.pattern.kind, ast::PatternKind::List { .. })) {
            scrutinee = self.dynamic(scrutinee);
        }
        let ty = match self.ty(scrutinee) {
            Ty::Never if !arms.is_empty() => self.infer.fresh(),
            ty => ty,
        };
        let mut join = Join::new(expected);
        let mut arms: Vec<Arm> = arms.iter().map(|arm| self.arm(arm, &ty, &mut join)).collect();
        let ty = self.unite(join, arms.iter_mut().map(|arm| &mut arm.body));
        self.out.add(ExprKind::Match { scrutinee, arms, origin: MatchOrigin::Written }, ty, span)
    }

    pub(super) fn arm(&mut self, arm: &'a ast::Arm, ty: &Ty, join: &mut Join) -> Arm {
        self.scoped(|this| {
            let (pattern, empty) = this.arm_pattern(&arm.pattern, ty, LocalKind::Pattern);
            let mut guard = arm.guard.map(|guard| this.check(guard, &Ty::Bool));
            if let Some(span) = empty {
                this.warn_of_empty_range(span);
                guard = Some(this.literal(Literal::Bool(false), span));
            }
            Arm { pattern, guard, body: this.branch(join, arm.body) }
        })
    }
}
