//! Expressions that give a value without statements of their own.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use super::control::Destination;
use crate::dynamic::ir::{Expr, ExprKind, Literal, Storage, Ty, VariableId};

/// One Rust expression.
pub struct Piece {
    pub tokens: TokenStream,
    pub ty: Ty,
    /// Whether `tokens` is a `Result` that still lacks its `?`.
    pub fallible: bool,
    /// Whether it may stand as a statement without a warning.
    pub acts: bool,
}

impl Piece {
    pub fn pure(tokens: TokenStream, ty: Ty) -> Self {
        Piece { tokens, ty, fallible: false, acts: false }
    }

    pub fn action(tokens: TokenStream, ty: Ty) -> Self {
        Piece { acts: true, ..Piece::pure(tokens, ty) }
    }

    pub fn result(tokens: TokenStream, ty: Ty) -> Self {
        Piece { fallible: true, ..Piece::action(tokens, ty) }
    }

    pub fn value(&self) -> TokenStream {
        let tokens = &self.tokens;
        if self.fallible { quote!(#tokens?) } else { tokens.clone() }
    }
}

impl Emitter<'_> {
    /// `expr` as an operand of type `ty`.
    pub(super) fn operand(&mut self, expr: &Expr, ty: Ty) -> TokenStream {
        match expr.kind {
            ExprKind::Literal(Literal::Int(number)) if ty == Ty::Float => float(number as f64),
            _ => self.block(expr, Destination::Value(ty)).into_expression(),
        }
    }

    /// `expr` as a `&Value`. A variable is lent without a copy.
    pub(super) fn borrowed(&mut self, expr: &Expr) -> TokenStream {
        match expr.kind {
            ExprKind::Read(id) if expr.ty.get() == Ty::Value && !self.program.storage(id).is_guarded() => {
                let (name, variable) = (&self.names.variables[id], &self.program.variables[id]);
                // A closure that captures a reference has a copy of its own, under the same name.
                if self.program.storage(id) == Storage::Borrowed && !variable.captured {
                    quote!(#name)
                } else {
                    quote!(&#name)
                }
            }
            _ => {
                let value = self.operand(expr, Ty::Value);
                // A `!` becomes any type, but a `&!` does not.
                if expr.ty.get() == Ty::Never { quote!(&(#value as Value)) } else { quote!(&#value) }
            }
        }
    }

    pub(super) fn piece(&mut self, expr: &Expr) -> Piece {
        let ty = expr.ty.get();
        let tokens = match &expr.kind {
            ExprKind::Call(callee, arguments) => return self.call(callee, arguments, expr),
            ExprKind::Read(variable) => return self.read(*variable, expr),
            ExprKind::Literal(value) => literal(value),
            ExprKind::Closure(function) => self.closure(*function),
            ExprKind::IsShared(variable) if self.program.storage(*variable) == Storage::Cell => {
                let name = &self.names.variables[*variable];
                quote!(#name.is_shared())
            }
            ExprKind::IsShared(_) => quote!(false),
            ExprKind::Not(operand) => {
                let operand = self.operand(operand, Ty::Bool);
                quote!(!#operand)
            }
            ExprKind::And(left, right) | ExprKind::Or(left, right) => {
                let (left, right) = (self.operand(left, Ty::Bool), self.operand(right, Ty::Bool));
                if matches!(expr.kind, ExprKind::And(..)) { quote!(#left && #right) } else { quote!(#left || #right) }
            }
            ExprKind::Labeled(label, body) => {
                let block = self.leavable(*label, false, |emitter| {
                    let body = emitter.block(body, Destination::Value(Ty::Value));
                    quote!({ #body })
                });
                return Piece::action(block, ty);
            }
            ExprKind::Break(label, value) => {
                let (target, value) = (self.target(*label), value.as_ref().map(|value| self.operand(value, Ty::Value)));
                return Piece::action(quote!(break #target #value), ty);
            }
            ExprKind::Continue(label) => {
                let target = self.target(*label);
                return Piece::action(quote!(continue #target), ty);
            }
            ExprKind::Return(value) => {
                let result = self.block(value, Destination::Return).into_expression();
                return Piece::action(quote!(return #result), ty);
            }
            ExprKind::LeaveTry => return Piece::action(quote!(return Ok(())), ty),
            ExprKind::Let(..)
            | ExprKind::Assign(..)
            | ExprKind::If(..)
            | ExprKind::Block(_)
            | ExprKind::Loop(..)
            | ExprKind::For(..)
            | ExprKind::Try(..) => self.operand(expr, ty),
        };
        // The tokens have their own type even if an operand never gives a value.
        let logical = matches!(expr.kind, ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..));
        Piece::pure(tokens, ty).diverging_as(if logical { Ty::Bool } else { ty })
    }

    fn read(&self, variable: VariableId, whole: &Expr) -> Piece {
        let (name, ty) = (&self.names.variables[variable], self.types.variables[variable]);
        match self.program.storage(variable) {
            Storage::Cell | Storage::This => Piece::result(self.blamed(quote!(#name.get()), whole.span), ty),
            Storage::Local if ty != Ty::Value || self.usage.moves(variable) => Piece::pure(quote!(#name), ty),
            Storage::Local | Storage::Borrowed => Piece::pure(quote!(#name.clone()), ty),
        }
    }
}

impl Piece {
    /// Makes a piece that never finishes, but whose tokens are of type `natural`, fit wherever it stands.
    pub fn diverging_as(self, natural: Ty) -> Self {
        if self.ty != Ty::Never || natural == Ty::Never {
            return self;
        }
        let value = self.value();
        Piece::action(quote!({ let _ = #value; }), Ty::Never)
    }
}

/// `value`, which is of type `from`, in the wider type `to`.
pub fn convert(value: TokenStream, from: Ty, to: Ty) -> TokenStream {
    match (from, to) {
        (Ty::Bool, Ty::Value) => quote!(Value::Bool(#value)),
        (Ty::Int, Ty::Value) => quote!(Value::Int(#value)),
        (Ty::Float, Ty::Value) => quote!(Value::Float(#value)),
        (Ty::Int, Ty::Float) => quote!((#value) as f64),
        _ => value,
    }
}

fn literal(value: &Literal) -> TokenStream {
    match value {
        Literal::Unit => quote!(()),
        Literal::Bool(value) => quote!(#value),
        // Without a suffix, a literal that nothing else gives a type would be an `i32`.
        Literal::Int(number) if i32::try_from(*number).is_err() => quote!(#number),
        Literal::Int(number) => {
            let number = proc_macro2::Literal::i64_unsuffixed(*number);
            quote!(#number)
        }
        Literal::Float(number) => float(*number),
        Literal::Char(character) => quote!(Value::Char(#character)),
        Literal::Text(text) => {
            let text = text.as_str();
            quote!(Value::from(#text))
        }
    }
}

fn float(number: f64) -> TokenStream {
    let sign = number.is_sign_negative().then(|| quote!(-));
    match format!("{:?}", number.abs()).parse::<proc_macro2::Literal>() {
        Ok(size) => quote!((#sign #size)),
        Err(_) => quote!((#sign f64::INFINITY)),
    }
}
