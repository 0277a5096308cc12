//! Operators. On scalars, strings and lists they are built in, and on other types they call a trait's method.

use super::formals::Given;
use super::{Checker, advice};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{BinaryOp, ExprId, ExprKind, Predicate, Stmt, TraitRef, Ty, UnaryOp};
use crate::syntax::ast;
use crate::types::codes;
use crate::types::unmet::Cause;

impl Checker<'_, '_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: ast::ExprId, span: Span) -> ExprId {
        let operand = self.infer_expr(operand);
        let Some(ty) = self.known_type(operand, |_| Some(if op == UnaryOp::Not { Ty::Bool } else { Ty::Int })) else {
            return self.postponed(span);
        };
        match (op, &ty) {
            (UnaryOp::Neg, Ty::Int | Ty::Float) | (UnaryOp::Not, Ty::Bool) | (UnaryOp::BitNot, Ty::Int | Ty::Byte) => {
                self.out.add(ExprKind::Unary(op, operand), ty, span)
            }
            (_, Ty::Error | Ty::Never) => operand,
            _ if ty.is_scalar() || ty == Ty::Str => {
                let error = Diagnostic::new(
                    codes::BAD_OPERAND,
                    span,
                    format!("cannot apply `{}` to `{}`", op.symbol(), self.show(&ty)),
                );
                self.fail(
                    error
                        .label("type mismatch")
                        .note("`-` is for `int` and `float`, `!` for `bool`, and `~` for `int` and `byte`"),
                )
            }
            _ => {
                let name = match op {
                    UnaryOp::Neg => "Neg",
                    UnaryOp::Not => "Not",
                    UnaryOp::BitNot => "BitNot",
                };
                let method = self.cx.program[self.cx.core_trait(name)].methods[0];
                self.call_checked(method, vec![ty], vec![operand], Cause::Operator(op.symbol()), span)
            }
        }
    }

    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        left: ast::ExprId,
        right: ast::ExprId,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        let left = self.expr(left, expected.filter(|ty| op == BinaryOp::Add && matches!(ty, Ty::List(_))));
        self.operate(op, left, right, span)
    }

    pub(super) fn operate(&mut self, op: BinaryOp, left: ExprId, right: ast::ExprId, span: Span) -> ExprId {
        let lang = self.cx.program.lang;
        match op {
            BinaryOp::And | BinaryOp::Or => self.logical(op, left, right, span),
            BinaryOp::Eq | BinaryOp::Ne => self.comparison(op, lang.eq, left, right, span),
            BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => {
                self.comparison(op, lang.comparable, left, right, span)
            }
            _ => self.arithmetic(op, left, right, span),
        }
    }

    fn logical(&mut self, op: BinaryOp, left: ExprId, right: ast::ExprId, span: Span) -> ExprId {
        let ty = self.ty(left);
        let is_valid = ty == Ty::Never || self.infer.unify(&ty, &Ty::Bool);
        if !is_valid {
            let error = advice::mismatch(self.cx, &mut self.infer, &ty, &Ty::Bool, self.out.exprs[left].span);
            self.report.add(error.note("the left operand of logical operator must be `bool`"));
        }
        let right = self.check(right, if is_valid { &Ty::Bool } else { &Ty::Error });
        self.out.add(ExprKind::Binary(op, left, right), Ty::Bool, span)
    }

    fn comparison(
        &mut self,
        op: BinaryOp,
        needed: crate::ir::TraitId,
        left: ExprId,
        right: ast::ExprId,
        span: Span,
    ) -> ExprId {
        let hint = Some(self.ty(left)).filter(|ty| *ty != Ty::Never);
        let right = self.expr(right, hint.as_ref());
        let ty = match (self.ty(left), self.ty(right)) {
            (Ty::Never, ty) | (Ty::Adt(..), ty @ Ty::List(_)) => ty,
            (Ty::Int, Ty::Byte) if self.out.is_int_literal(left) => Ty::Byte,
            (ty, _) => ty,
        };
        let (left, right) = (self.coerce(left, &ty), self.coerce(right, &ty));
        if !ty.is_scalar() && self.ty(right) != Ty::Error {
            self.require(&ty, needed, Cause::Operator(op.symbol()), span);
        }
        self.out.add(ExprKind::Binary(op, left, right), Ty::Bool, span)
    }

    fn arithmetic(&mut self, op: BinaryOp, left: ExprId, right: ast::ExprId, span: Span) -> ExprId {
        let left = self.dynamic(left);
        let hint = Some(self.ty(left)).filter(|ty| matches!(ty, Ty::List(_)));
        let right = self.expr(right, hint.as_ref());
        let right_ty = self.ty(right);
        let guess = if matches!(right_ty, Ty::Var(_) | Ty::Never) { Ty::Int } else { right_ty.clone() };
        let Some(mut ty) = self.known_type(left, |_| Some(guess)) else { return self.postponed(span) };
        if ty == Ty::Error || right_ty == Ty::Error || ty == Ty::Never {
            let ty = if ty == Ty::Never { ty } else { Ty::Error };
            return self.out.add(
                ExprKind::Block { statements: vec![Stmt::Expr(left), Stmt::Expr(right)], value: None },
                ty,
                span,
            );
        }
        let is_shift = matches!(op, BinaryOp::Shl | BinaryOp::Shr);
        if right_ty == Ty::Byte && self.out.is_int_literal(left) && !is_shift {
            ty = Ty::Byte;
        }
        let is_builtin = ty.is_scalar() || matches!(ty, Ty::Str | Ty::List(_));
        let bound = TraitRef { id: self.cx.core_trait(trait_name(op)), args: [right_ty.clone()].into() };
        let operand = if is_shift { Ty::Int } else { ty.clone() };
        let is_mixed = !is_builtin || (!matches!(right_ty, Ty::Var(_) | Ty::List(_)) && right_ty != operand);
        if !is_builtin || (is_mixed && self.infer.may_hold(self.cx, Predicate::new(ty.clone(), bound.clone()))) {
            let method = self.cx.program[bound.id].methods[0];
            let known = if right_ty == Ty::Never { vec![ty] } else { vec![ty, right_ty] };
            return self.call_checked(method, known, vec![left, right], Cause::Operator(op.symbol()), span);
        }
        let is_bitwise = is_shift || matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor);
        let applies = match ty {
            Ty::Int | Ty::Byte => op != BinaryOp::MatMul,
            Ty::Float => !is_bitwise && !matches!(op, BinaryOp::MatMul | BinaryOp::Rem),
            Ty::Str | Ty::List(_) => op == BinaryOp::Add,
            _ => false,
        };
        if !applies {
            let (shown, other) = (self.show(&ty), self.show(&right_ty));
            let error = Diagnostic::new(
                codes::BAD_OPERAND,
                span,
                format!("type mismatch: cannot apply operator `{}` to `{shown}` and `{other}`", op.symbol()),
            );
            return self.fail(match (&ty, op) {
                (Ty::Bool, BinaryOp::BitAnd | BinaryOp::BitOr) => {
                    error.note("the left operand of bitwise operator must be `int`").help("write `&&` or `||`")
                }
                _ if is_bitwise => error.note("the left operand of bitwise operator must be `int`"),
                (Ty::Float, BinaryOp::Rem) => error.help("call `x.remainder(rhs: y)`"),
                (Ty::Str, BinaryOp::Mul) => error.help("call `text.repeat(count: n)`"),
                (Ty::Char, _) => error.help("convert it with `as int` or `str(c)`"),
                _ => error,
            });
        }
        let (left, right) = (self.coerce(left, &ty), self.coerce(right, &operand));
        let ty = if self.ty(right) == Ty::Error { Ty::Error } else { ty };
        self.out.add(ExprKind::Binary(op, left, right), ty, span)
    }

    pub(super) fn coalesce(&mut self, value: ast::ExprId, fallback: ast::ExprId, span: Span) -> ExprId {
        let value = self.infer_expr(value);
        let guess = |this: &mut Self| Some(this.infer.fresh_adt(this.cx, this.cx.program.lang.option));
        let Some(ty) = self.known_type(value, guess) else {
            self.infer_expr(fallback);
            return self.postponed(span);
        };
        let lang = self.cx.program.lang;
        let (id, inner) = match &ty {
            Ty::Adt(id, args) if *id == lang.option || *id == lang.result => (*id, self.infer.shallow(&args[0])),
            Ty::Never => return value,
            Ty::Error => return self.abandon(vec![Given::checked(value), Given::unlabelled(fallback)], span),
            _ => {
                let message =
                    format!("type mismatch: `??` needs an `Option` or a `Result`, but this is `{}`", self.show(&ty));
                return self.fail(
                    Diagnostic::new(codes::MISMATCH, self.span(value), message).label("this always has a value"),
                );
            }
        };
        // A branching fallback would take a hint as a demand, and it may yet turn out to be another `Option`.
        let branches = matches!(self.ast(fallback).kind, ast::ExprKind::If { .. } | ast::ExprKind::Match(..));
        let fallback = self.expr(fallback, Some(&inner).filter(|_| !branches));
        let fallback_ty = self.ty(fallback);
        let is_inner = !matches!(inner, Ty::Var(_)) && self.infer.unify(&fallback_ty, &inner);
        let unwraps = is_inner || fallback_ty.args_of(id).is_none();
        let ty = if unwraps { inner } else { ty };
        let fallback = self.coerce(fallback, &ty);
        self.out.add(ExprKind::Coalesce { value, fallback, unwraps }, ty, span)
    }
}

fn trait_name(op: BinaryOp) -> &'static str {
    match op {
        BinaryOp::Add => "Add",
        BinaryOp::Sub => "Sub",
        BinaryOp::Mul => "Mul",
        BinaryOp::Div => "Div",
        BinaryOp::FloorDiv => "FloorDiv",
        BinaryOp::Rem => "Rem",
        BinaryOp::Pow => "Pow",
        BinaryOp::MatMul => "MatMul",
        BinaryOp::BitAnd | BinaryOp::And => "BitAnd",
        BinaryOp::BitOr | BinaryOp::Or => "BitOr",
        BinaryOp::BitXor => "BitXor",
        BinaryOp::Shl => "Shl",
        BinaryOp::Shr => "Shr",
        BinaryOp::Eq | BinaryOp::Ne => "Eq",
        BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => "Comparable",
    }
}
