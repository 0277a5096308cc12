//! Writes the built-in operators.

use syn::{BinOp, Expr, UnOp};

use super::places::{Layers, Place};
use super::{Expected, Slot, Writer};
use crate::emit::nodes::{self, arm, call, generic_method, ident, match_, method, named, path, pattern, text};
use crate::ir::{BinaryOp, ExprId, ExprKind, Intrinsic, Literal, Ty, UnaryOp};
use crate::lower::facts::diverges;

impl Writer<'_> {
    pub(super) fn unary(&mut self, expr: ExprId, op: UnaryOp, operand: ExprId, slot: &Slot) -> Expr {
        match (op, &self.body[operand].kind, &self.body[operand].ty) {
            (UnaryOp::Neg, ExprKind::Literal(Literal::Int(value)), _) if *value != i64::MIN => {
                super::integer(-value, !slot.is_known())
            }
            (UnaryOp::Neg, _, Ty::Int | Ty::Byte) => {
                let operand = self.free(operand);
                generic_method(operand, self.scope.site(ident("strict_neg"), self.body[expr].span), Vec::new(), [])
            }
            (UnaryOp::Neg, ..) => {
                let operand = self.free(operand);
                if matches!(operand, Expr::Unary(syn::ExprUnary { op: UnOp::Neg(_), .. })) {
                    self.lints.insert("double_negations");
                }
                nodes::unary(UnOp::Neg(Default::default()), operand)
            }
            (UnaryOp::Not | UnaryOp::BitNot, ..) => nodes::not(self.free(operand)),
        }
    }

    pub(super) fn binary(&mut self, expr: ExprId, op: BinaryOp, left: ExprId, right: ExprId, slot: &Slot) -> Expr {
        let ty = &self.body[left].ty;
        if is_comparison(op) {
            return self.comparison(op, left, right);
        }
        if matches!(ty, Ty::Str | Ty::List(_)) {
            let left = self.free(left);
            return nodes::binary(left, BinOp::Add(Default::default()), self.appended(right));
        }
        if matches!(op, BinaryOp::And | BinaryOp::Or) && diverges(self.body, right) {
            self.lints.insert("clippy::diverging_sub_expression");
        }
        let expected = match self.form(op, ty, right) {
            Form::Function(_) => Expected::Exact,
            Form::Operator if slot.is_known() || !self.wants_annotation(right) => self.beside(left),
            Form::Operator | Form::Method(_) => Expected::Free,
        };
        let left = self.expecting(left, expected);
        self.arithmetic(expr, op, left, right)
    }

    /// What rustc knows of an operand whose neighbour has the type. Only a bare number can wait for it.
    fn beside(&self, operand: ExprId) -> Expected {
        let is_number = matches!(self.body[operand].kind, ExprKind::Literal(Literal::Int(_) | Literal::Float(_)));
        if is_number { Expected::Inferred } else { Expected::Free }
    }

    /// The operation `expr` on scalars, whose left operand is written already.
    pub(super) fn arithmetic(&mut self, expr: ExprId, op: BinaryOp, left: Expr, right: ExprId) -> Expr {
        let span = self.body[expr].span;
        match self.form(op, &self.body[expr].ty, right) {
            Form::Operator => {
                let typed = !matches!(left, Expr::Lit(_) | Expr::Unary(_)) || !self.wants_annotation(right);
                let right = self.expecting(right, if typed { self.beside(right) } else { Expected::Free });
                nodes::binary(left, operator(op), right)
            }
            Form::Method(name) => {
                let right = self.expecting(right, Expected::Exact);
                let left = match left {
                    Expr::Unary(syn::ExprUnary { op: UnOp::Deref(_), expr: reference, .. }) => *reference,
                    plain => plain,
                };
                generic_method(left, self.scope.site(ident(name), span), Vec::new(), [right])
            }
            Form::Function(name) => {
                let right = self.expecting(right, Expected::Exact);
                call(named(self.scope.site_path(path(&name), span)), [left, right])
            }
        }
    }

    fn form(&self, op: BinaryOp, ty: &Ty, right: ExprId) -> Form {
        let checked =
            |name: &str| Form::Function(format!("ori::{}{name}", if *ty == Ty::Byte { "byte::" } else { "" }));
        match (op, ty) {
            (BinaryOp::FloorDiv, Ty::Float) => Form::Function("ori::float::floor_div".into()),
            (BinaryOp::Pow, Ty::Float) => Form::Method("powf"),
            (_, Ty::Float | Ty::Bool) => Form::Operator,
            (BinaryOp::Add, _) => Form::Method("strict_add"),
            (BinaryOp::Sub, _) => Form::Method("strict_sub"),
            (BinaryOp::Mul, _) => Form::Method("strict_mul"),
            // A positive divisor cannot fail.
            (BinaryOp::Div | BinaryOp::Rem, _)
                if self.scope.ownership.constants.int(self.body, right).is_some_and(|divisor| divisor > 0) =>
            {
                Form::Operator
            }
            (BinaryOp::Div, _) => checked("div"),
            (BinaryOp::Rem, _) => checked("rem"),
            (BinaryOp::FloorDiv, _) => checked("floor_div"),
            (BinaryOp::Pow, _) => checked("pow"),
            (BinaryOp::Shl, _) => checked("shl"),
            (BinaryOp::Shr, _) => checked("shr"),
            _ => Form::Operator,
        }
    }

    /// What is added to a string or a list, by reference.
    pub(super) fn appended(&mut self, expr: ExprId) -> Expr {
        match &self.body[expr].kind {
            ExprKind::Literal(Literal::Str(literal)) => text(literal),
            _ => self.place(expr, Expected::Free).borrowed(),
        }
    }

    fn comparison(&mut self, op: BinaryOp, left: ExprId, right: ExprId) -> Expr {
        let (body, ty) = (self.body, &self.body[left].ty);
        for operand in [left, right] {
            match body[operand].kind {
                ExprKind::Literal(Literal::Byte(0 | u8::MAX)) => _ = self.lints.insert("unused_comparisons"),
                ExprKind::Call { callee, .. } if self.program.builtins.intrinsic(callee) == Some(Intrinsic::Nan) => {
                    self.lints.insert("invalid_nan_comparisons");
                }
                _ => {}
            }
        }
        if self.types.is_copy(ty) {
            let right_says = !self.wants_annotation(right);
            let left = self.expecting(left, if right_says { self.beside(left) } else { Expected::Free });
            let right = self.expecting(right, if right_says { Expected::Free } else { Expected::Inferred });
            return nodes::binary(left, operator(op), right);
        }
        if self.is_character(left) && self.is_character(right) {
            return nodes::binary(self.character(left), operator(op), self.character(right));
        }
        let first = self.place(left, Expected::Free);
        if let (ExprKind::Literal(Literal::Str(literal)), BinaryOp::Eq | BinaryOp::Ne) = (&body[right].kind, op) {
            return nodes::binary(compared_with_text(first), operator(op), text(literal));
        }
        let second = self
            .place(right, if matches!(ty, Ty::Adt(..) | Ty::Tuple(_)) { Expected::Inferred } else { Expected::Free });
        if first.layers == Layers::REFERENCE && second.layers == Layers::REFERENCE {
            return nodes::binary(first.expr, operator(op), second.expr);
        }
        nodes::binary(first.exact(), operator(op), second.exact())
    }

    /// Whether `expr` is sure to be a string of one code point, which compares as that does.
    fn is_character(&self, expr: ExprId) -> bool {
        match &self.body[expr].kind {
            ExprKind::Index(text, _) => self.body[*text].ty == Ty::Str,
            kind => matches!(kind, ExprKind::Literal(Literal::Str(text)) if text.chars().count() == 1),
        }
    }

    fn character(&mut self, expr: ExprId) -> Expr {
        match &self.body[expr].kind {
            ExprKind::Index(text, index) => self.code_point("char", expr, *text, *index),
            ExprKind::Literal(Literal::Str(text)) if let Some(only) = text.chars().next() => {
                super::literals::literal(&Literal::Char(only), false)
            }
            _ => self.broken("a character is compared with something else"),
        }
    }

    pub(super) fn coalesce(&mut self, expr: ExprId, value: ExprId, fallback: ExprId, unwraps: bool) -> Expr {
        let optional = self.body[value].ty.args_of(self.program.lang.option).is_some();
        let is_ready = match self.body[fallback].kind {
            ExprKind::Literal(_) => true,
            ExprKind::Local(_) => self.body[fallback].ty.is_scalar(),
            _ => false,
        };
        let is_empty = match &self.body[fallback].kind {
            ExprKind::List(elements) => elements.is_empty(),
            ExprKind::Map(entries) => entries.is_empty(),
            _ => false,
        };
        let value = self.free(value);
        if unwraps && is_empty {
            return method(value, "unwrap_or_default", []);
        }
        let fallback = self.value(fallback, &Slot::new(&self.body[expr].ty, Expected::Inferred));
        if unwraps && is_ready {
            return method(value, "unwrap_or", [fallback]);
        }
        let name = self.locals.reusable("found");
        let (present, absent) =
            if optional { (path("Some"), quote::quote!(None)) } else { (path("Ok"), quote::quote!(Err(_))) };
        let (found, kept) = match unwraps {
            true => (quote::quote!(#present(#name)), named(name)),
            false => (quote::quote!(#name @ #present(_)), named(name)),
        };
        match_(value, vec![arm(pattern(found), None, kept), arm(pattern(absent), None, fallback)])
    }
}

/// The string at `place`, in the form that compares with a literal.
pub(super) fn compared_with_text(place: Place) -> Expr {
    if place.layers == Layers::REFERENCE { place.expr } else { place.exact() }
}

/// How Rust spells an operation.
enum Form {
    Operator,
    Method(&'static str),
    Function(String),
}

fn is_comparison(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge)
}

fn operator(op: BinaryOp) -> BinOp {
    match op {
        BinaryOp::Add => BinOp::Add(Default::default()),
        BinaryOp::Sub => BinOp::Sub(Default::default()),
        BinaryOp::Mul | BinaryOp::MatMul | BinaryOp::Pow => BinOp::Mul(Default::default()),
        BinaryOp::Div | BinaryOp::FloorDiv => BinOp::Div(Default::default()),
        BinaryOp::Rem => BinOp::Rem(Default::default()),
        BinaryOp::BitAnd => BinOp::BitAnd(Default::default()),
        BinaryOp::BitOr => BinOp::BitOr(Default::default()),
        BinaryOp::BitXor => BinOp::BitXor(Default::default()),
        BinaryOp::Shl => BinOp::Shl(Default::default()),
        BinaryOp::Shr => BinOp::Shr(Default::default()),
        BinaryOp::And => BinOp::And(Default::default()),
        BinaryOp::Or => BinOp::Or(Default::default()),
        BinaryOp::Eq => BinOp::Eq(Default::default()),
        BinaryOp::Ne => BinOp::Ne(Default::default()),
        BinaryOp::Lt => BinOp::Lt(Default::default()),
        BinaryOp::Le => BinOp::Le(Default::default()),
        BinaryOp::Gt => BinOp::Gt(Default::default()),
        BinaryOp::Ge => BinOp::Ge(Default::default()),
    }
}
