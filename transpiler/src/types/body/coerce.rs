//! The few conversions that happen without being written, and the error where none applies.

use super::{Checker, advice};
use crate::base::diagnostic::Span;
use crate::ir::{ExprId, ExprKind, Literal, Predicate, Stmt, Ty};
use crate::types::unmet::Cause;

impl Checker<'_, '_> {
    /// Makes `expr` a `target`.
    pub(super) fn coerce(&mut self, expr: ExprId, target: &Ty) -> ExprId {
        let target = self.infer.shallow(target);
        if matches!(target, Ty::Object { .. } | Ty::Iterator { .. }) && matches!(self.ty(expr), Ty::Var(_)) {
            // An associated type that is still waiting may turn out to be one that converts to the target.
            self.infer.settle(self.cx);
        }
        let (actual, span) = (self.ty(expr), self.span(expr));
        if actual == Ty::Never || self.infer.unify(&actual, &target) {
            return expr;
        }
        match self.converted(expr, &actual, &target) {
            Some(converted) => {
                let ty = self.ty(converted);
                self.expect_type(&ty, &target, span);
                converted
            }
            None => {
                let blamed = self.span(self.out.last_value(expr));
                let error = advice::mismatch(self.cx, &mut self.infer, &actual, &target, blamed);
                let error = advice::for_literal(self.cx, error, &self.out.exprs[self.out.last_value(expr)], &target);
                self.report.add(error);
                // The expression stays, so that the rules can find their errors in it.
                self.out.add(ExprKind::Block { statements: vec![Stmt::Expr(expr)], value: None }, Ty::Error, span)
            }
        }
    }

    /// As [`Checker::coerce`], for one of several values that must share a type. `refused` holds the types that have
    /// been reported among them, since the shared type is then the likelier mistake.
    pub(super) fn coerce_sibling(&mut self, expr: ExprId, target: &Ty, refused: &mut Vec<Ty>) -> ExprId {
        let (reported, own) = (self.report.count(), self.out.exprs[expr].ty.clone());
        let coerced = self.coerce(expr, target);
        if self.report.count() > reported {
            let own = self.infer.resolve(&own);
            if refused.contains(&own) {
                self.report.retract(reported);
            }
            refused.push(own);
        }
        coerced
    }

    fn converted(&mut self, expr: ExprId, actual: &Ty, target: &Ty) -> Option<ExprId> {
        let span = self.span(expr);
        match (&self.out.exprs[expr].kind, actual, target) {
            (ExprKind::Literal(Literal::Int(value)), _, Ty::Byte) => {
                Some(self.literal(Literal::Byte((*value).try_into().ok()?), span))
            }
            (ExprKind::Map(entries), _, Ty::Void) if entries.is_empty() => Some(self.out.unit(span)),
            (_, Ty::Adt(id, _), Ty::List(_)) if *id == self.cx.program.lang.fixed_list => Some(self.dynamic(expr)),
            (_, Ty::Iterator { double_ended: true, .. }, Ty::Iterator { double_ended: false, .. }) => {
                Some(self.call_core("forward", vec![expr], span))
            }
            (_, Ty::Adt(..) | Ty::Param(_) | Ty::Assoc(_) | Ty::Opaque(..), Ty::Iterator { double_ended, .. }) => {
                let iterator = self.driven(expr)?;
                let has_both = matches!(self.ty(iterator), Ty::Iterator { double_ended: true, .. });
                Some(if has_both && !double_ended { self.call_core("forward", vec![iterator], span) } else { iterator })
            }
            (_, _, Ty::Object { traits, .. }) => {
                for bound in traits.iter() {
                    self.infer.require(self.cx, Predicate::new(actual.clone(), bound.clone()), Cause::Bound, span);
                }
                Some(self.out.add(ExprKind::ToObject(expr), target.clone(), span))
            }
            _ => None,
        }
    }

    /// The plain list of a fixed-capacity one. Any other value stays as it is.
    pub(super) fn dynamic(&mut self, expr: ExprId) -> ExprId {
        match self.ty(expr).args_of(self.cx.program.lang.fixed_list) {
            Some(_) => self.call_builtin_method(expr, "to_dynamic", Vec::new(), self.span(expr)),
            None => expr,
        }
    }

    /// The built-in iterator over a value whose type implements `Iterator` itself.
    pub(super) fn driven(&mut self, expr: ExprId) -> Option<ExprId> {
        let ty = self.ty(expr);
        let mut drivers =
            [(self.cx.core_trait("DoubleEndedIterator"), "drive_both"), (self.cx.program.lang.iterator, "drive")]
                .into_iter();
        let (_, driver) = drivers.find(|(id, _)| self.infer.has(self.cx, &ty, *id))?;
        Some(self.call_core(driver, vec![expr], self.span(expr)))
    }

    /// Runs `expr` for its effects.
    pub(super) fn discard(&mut self, expr: ExprId) -> ExprId {
        match (self.ty(expr), &self.out.exprs[expr].kind) {
            (Ty::Void | Ty::Never, _) => expr,
            (_, ExprKind::Map(entries)) if entries.is_empty() => self.out.unit(self.span(expr)),
            _ => self.out.add(
                ExprKind::Block { statements: vec![Stmt::Expr(expr)], value: None },
                Ty::Void,
                self.span(expr),
            ),
        }
    }

    /// Demands that two types are the same, and tells whether they are.
    pub(super) fn expect_type(&mut self, actual: &Ty, expected: &Ty, span: Span) -> bool {
        let is_same = self.infer.unify(actual, expected);
        if !is_same {
            let error = advice::mismatch(self.cx, &mut self.infer, actual, expected, span);
            self.report.add(error);
        }
        is_same
    }
}
