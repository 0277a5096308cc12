//! Statements and control flow.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Lifetime;

use super::functions::has_dead_code;
use super::values::{Piece, convert};
use super::{Emitter, rust_type};
use crate::dynamic::ir::{Expr, ExprKind, Label, Literal, Source, Storage, Ty, VariableId};

/// What becomes of an expression's value. Blocks and branches pass it down to their last expressions.
#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    Discard,
    /// It is the value of the enclosing Rust block, in this type.
    Value(Ty),
    /// It is the function's result.
    Return,
}

/// The inside of a Rust block.
#[derive(Default)]
pub struct Code {
    pub statements: Vec<TokenStream>,
    pub value: Option<TokenStream>,
}

impl Code {
    /// The code as one operand.
    pub fn into_expression(self) -> TokenStream {
        match &self.value {
            Some(value) if self.statements.is_empty() => quote!((#value)),
            _ => quote!(({ #self })),
        }
    }
}

impl ToTokens for Code {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(self.statements.iter().chain(&self.value).cloned());
    }
}

/// A loop or a labelled block that is being emitted.
pub struct Exit {
    label: Label,
    /// Whether a jump here may go without a label. Rust allows that only from the body of the innermost loop.
    implicit: bool,
    named: bool,
}

impl Emitter<'_> {
    /// Adds the code of `expr` to `code`.
    pub(super) fn emit(&mut self, expr: &Expr, destination: Destination, code: &mut Code) {
        let destination = if destination == Destination::Value(Ty::Unit) { Destination::Discard } else { destination };
        if destination != Destination::Discard && ends_in_dead_code(expr) {
            self.emit(expr, Destination::Discard, code);
            code.value = Some(quote!(unreachable!()));
            return;
        }
        let statement = match &expr.kind {
            ExprKind::Block(all) if let Some((last, others)) = all.split_last() => {
                let scope = self.names.enter();
                others.iter().for_each(|statement| self.emit(statement, Destination::Discard, code));
                self.emit(last, destination, code);
                return self.names.leave(scope);
            }
            ExprKind::If(..) => {
                let branches = self.branches(expr, destination);
                return if destination == Destination::Discard {
                    code.statements.push(branches)
                } else {
                    code.value = Some(branches)
                };
            }
            ExprKind::Return(value) if destination == Destination::Return => {
                return self.emit(value, destination, code);
            }
            ExprKind::Block(_) | ExprKind::Literal(Literal::Unit) => None,
            ExprKind::Literal(_) if destination == Destination::Discard => None,
            ExprKind::Let(variable, value) => Some(self.declaration(*variable, value)),
            ExprKind::Assign(variable, value) => Some(self.assignment(*variable, value, expr)),
            ExprKind::Loop(label, condition, body) => Some(self.repeat(*label, condition.as_deref(), body)),
            ExprKind::For(label, item, source, body) => Some(self.iterate(*label, *item, source, body)),
            ExprKind::Try(body, caught, handler) => Some(self.attempt(body, *caught, handler, expr)),
            _ => {
                let piece = self.piece(expr);
                return self.deliver(piece, destination, code);
            }
        };
        code.statements.extend(statement);
        if expr.ty.get() != Ty::Never {
            code.value = self.unit(destination);
        }
    }

    /// The value of a statement.
    fn unit(&self, destination: Destination) -> Option<TokenStream> {
        match destination {
            Destination::Discard => None,
            Destination::Value(_) => Some(quote!(Value::Unit)),
            Destination::Return if self.returns == Ty::Unit => Some(quote!(Ok(()))),
            Destination::Return => Some(quote!(Ok(Value::Unit))),
        }
    }

    fn deliver(&self, piece: Piece, destination: Destination, code: &mut Code) {
        match (piece.ty, destination) {
            (ty, Destination::Return) if ty == self.returns && piece.fallible => code.value = Some(piece.tokens),
            (Ty::Never, Destination::Value(_) | Destination::Return) => code.value = Some(piece.value()),
            (ty @ (Ty::Unit | Ty::Never), _) | (ty, Destination::Discard) => {
                let value = piece.value();
                code.statements.push(if piece.acts { quote!(#value;) } else { quote!(let _ = #value;) });
                code.value = if ty == Ty::Unit { self.unit(destination) } else { None };
            }
            (ty, Destination::Value(wanted)) => code.value = Some(convert(piece.value(), ty, wanted)),
            (ty, Destination::Return) => {
                let value = convert(piece.value(), ty, self.returns);
                code.value = Some(quote!(Ok(#value)));
            }
        }
    }

    /// `expr` as a block of its own.
    pub(super) fn block(&mut self, expr: &Expr, destination: Destination) -> Code {
        let (scope, mut code) = (self.names.enter(), Code::default());
        self.emit(expr, destination, &mut code);
        self.names.leave(scope);
        code
    }

    /// An `if` with all of its `else if`s.
    fn branches(&mut self, mut expr: &Expr, destination: Destination) -> TokenStream {
        let mut chain = TokenStream::new();
        while let ExprKind::If(condition, then, otherwise) = &expr.kind
            && (chain.is_empty() || !ends_in_dead_code(expr))
        {
            let (condition, then) = (self.operand(condition, Ty::Bool), self.block(then, destination));
            let joint = (!chain.is_empty()).then(|| quote!(else));
            chain.extend(quote!(#joint if #condition { #then }));
            expr = otherwise;
        }
        let otherwise = self.block(expr, destination);
        if !otherwise.statements.is_empty() || otherwise.value.is_some() {
            chain.extend(quote!(else { #otherwise }));
        }
        chain
    }

    fn declaration(&mut self, variable: VariableId, value: &Expr) -> TokenStream {
        let ty = self.types.variables[variable];
        let annotation = (ty != Ty::Value || value.ty.get() == Ty::Never).then(|| rust_type(ty));
        let (value, pattern) = (self.operand(value, ty), self.pattern(variable));
        match annotation {
            _ if self.program.storage(variable) == Storage::Cell => quote!(let #pattern = Shared::new(#value);),
            Some(ty) => quote!(let #pattern: #ty = #value;),
            None => quote!(let #pattern = #value;),
        }
    }

    fn assignment(&mut self, variable: VariableId, value: &Expr, whole: &Expr) -> TokenStream {
        let (ty, is_itself) = (self.types.variables[variable], ends_in(value, variable));
        let value = self.operand(value, ty);
        // rustc warns of `x = x`.
        let value = if is_itself && ty != Ty::Value { quote!(std::convert::identity(#value)) } else { value };
        let name = &self.names.variables[variable];
        match self.program.storage(variable) {
            Storage::Cell | Storage::This => {
                let stored = self.blamed(quote!(#name.set(#value)), whole.span);
                quote!(#stored?;)
            }
            Storage::Local | Storage::Borrowed => {
                self.assigns = true;
                quote!(#name = #value;)
            }
        }
    }

    fn repeat(&mut self, label: Label, condition: Option<&Expr>, body: &Expr) -> TokenStream {
        self.leavable(label, false, |emitter| {
            let condition = condition.map(|condition| emitter.operand(condition, Ty::Bool));
            if let Some(exit) = emitter.exits.last_mut() {
                exit.implicit = true;
            }
            let body = emitter.block(body, Destination::Discard);
            condition.map_or_else(|| quote!(loop { #body }), |condition| quote!(while #condition { #body }))
        })
    }

    fn iterate(&mut self, label: Label, item: VariableId, source: &Source, body: &Expr) -> TokenStream {
        let (source, ty) = match source {
            Source::Range { start, end, inclusive } => {
                let (start, end) = (self.operand(start, Ty::Int), self.operand(end, Ty::Int));
                (if *inclusive { quote!(#start..=#end) } else { quote!(#start..#end) }, Ty::Int)
            }
            Source::Items(items) => (self.operand(items, items.ty.get()), items.ty.get()),
        };
        let boxed = ty == Ty::Int && self.types.variables[item] == Ty::Value;
        let source = if boxed { quote!((#source).map(Value::Int)) } else { source };
        self.leavable(label, true, |emitter| {
            let (scope, mut code) = (emitter.names.enter(), Code::default());
            let item = emitter.binding(item, &mut code);
            emitter.emit(body, Destination::Discard, &mut code);
            emitter.names.leave(scope);
            quote!(for #item in #source { #code })
        })
    }

    /// Emits something that a jump may leave, with its label if one does so by name.
    pub(super) fn leavable(
        &mut self,
        label: Label,
        implicit: bool,
        inner: impl FnOnce(&mut Self) -> TokenStream,
    ) -> TokenStream {
        self.exits.push(Exit { label, implicit, named: false });
        let inner = inner(self);
        let name = self.exits.pop().filter(|exit| exit.named).map(|_| lifetime(label)).into_iter();
        quote!(#(#name:)* #inner)
    }

    /// The label that a jump to `label` must give, if any.
    pub(super) fn target(&mut self, label: Label) -> Option<Lifetime> {
        if self.exits.last().is_some_and(|exit| exit.label == label && exit.implicit) {
            return None;
        }
        self.exits.iter_mut().filter(|exit| exit.label == label).for_each(|exit| exit.named = true);
        Some(lifetime(label))
    }

    /// Rust has no `try` block, so the body is a closure that `?` leaves.
    fn attempt(&mut self, body: &Expr, caught: VariableId, handler: &Expr, whole: &Expr) -> TokenStream {
        let outer = (std::mem::replace(&mut self.returns, Ty::Unit), std::mem::take(&mut self.exits));
        let mut attempted = self.block(body, Destination::Discard);
        attempted.value = (body.ty.get() != Ty::Never || has_dead_code(self.program, body)).then(|| quote!(Ok(())));
        (self.returns, self.exits) = outer;
        let (scope, mut code) = (self.names.enter(), Code::default());
        let caught = self.binding(caught, &mut code);
        self.emit(handler, Destination::Discard, &mut code);
        self.names.leave(scope);
        let outcome = self.blamed(quote!(rhai::attempt(|| { #attempted })), whole.span);
        quote!(if let Some(#caught) = #outcome? { #code })
    }
}

/// Whether what would give `expr` its value is never reached. Its type then has no bearing on any other.
fn ends_in_dead_code(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Block(all) => all.iter().rev().skip(1).any(|statement| statement.ty.get() == Ty::Never),
        ExprKind::If(condition, ..) => condition.ty.get() == Ty::Never,
        ExprKind::For(..) => expr.ty.get() == Ty::Never,
        _ => false,
    }
}

/// Whether the value of `expr` is just that of `variable`.
fn ends_in(expr: &Expr, variable: VariableId) -> bool {
    match &expr.kind {
        ExprKind::Block(all) => all.last().is_some_and(|last| ends_in(last, variable)),
        _ => matches!(expr.kind, ExprKind::Read(read) if read == variable),
    }
}

fn lifetime(label: Label) -> Lifetime {
    Lifetime::new(&format!("'exit_{}", label.0), Span::call_site())
}
