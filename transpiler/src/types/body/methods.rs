//! Method calls and associated functions: what the receiver must become for the member that `members` finds.

use super::Checker;
use super::call::Target;
use super::callee::{Callee, Usage};
use super::formals::Given;
use super::members::{Members, Rank};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{
    AdtKind, Definition, ExprId, ExprKind, FnId, Function, ImplKind, Owner, Receiver, TraitId, TraitRef, Ty, Tys,
};
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::index::Symbol;

impl<'a> Checker<'_, 'a> {
    pub(super) fn members(&mut self) -> Members<'_, 'a> {
        Members { cx: self.cx, infer: &mut self.infer, module: self.types.module, function: self.function }
    }

    pub(super) fn find_method(&mut self, ty: &Ty, name: &Ident, has_self: bool) -> Option<Target<'a>> {
        let (target, ambiguity) = self.members().find_method(ty, name, has_self)?;
        self.report.extend(ambiguity);
        Some(target)
    }

    /// What `receiver.name(…)` calls.
    pub(super) fn method(&mut self, receiver: ExprId, name: &Ident) -> Callee<'a> {
        let Some(ty) = self.known_type(receiver, |this| this.members().likely_receiver(&name.name)) else {
            return Callee::Value(self.postponed(name.span));
        };
        if matches!(ty, Ty::Error) {
            return Callee::Value(receiver);
        }
        let span = self.span(receiver).to(name.span);
        if let Some(callee) = self.method_through(receiver, name) {
            return callee;
        }
        if let Some((position, field)) = self.members().field_of(&ty, &name.name, span)
            && matches!(self.infer.shallow(&field), Ty::Function { .. } | Ty::Var(_) | Ty::Error)
        {
            self.index_field(&ty, 0, position, name);
            return Callee::Value(self.out.add(ExprKind::Field(receiver, position), field, span));
        }
        if name.name == "unwrap" && matches!(ty, Ty::Adt(id, _) if self.cx.program[id].kind == AdtKind::Newtype) {
            let inner = self.field(receiver, &Ident { name: "inner".into(), span: name.span }, span);
            return Callee::Getter(inner);
        }
        if self.cx.lost.has_method(&name.name) {
            return Callee::Value(self.broken(name.span));
        }
        let error = self.members().unknown_method(&ty, name);
        Callee::Value(self.fail(error))
    }

    /// Reports a method that needs the end of `(start..).iter()`.
    pub(super) fn reject_endless(&mut self, receiver: ast::ExprId, name: &Ident) {
        if matches!(name.name.as_str(), "rev" | "last" | "next_back" | "rfind" | "rfold")
            && let ast::ExprKind::Call(callee, _) = self.ast(receiver).kind
            && let ast::ExprKind::Field(range, method) = &self.ast(callee).kind
            && method.name == "iter"
            && let ast::Expr { kind: ast::ExprKind::Range { end: None, .. }, span } = self.ast(*range)
        {
            let message = format!("`{}` requires a DoubleEndedIterator", name.name);
            self.report
                .add(Diagnostic::new(codes::BAD_OPERAND, name.span, message).also(*span, "this range has no end"));
        }
    }

    /// `xs.sort_by(key: …)` is another spelling of `xs.sort_by_key(…)`.
    pub(super) fn overload(&mut self, receiver: ExprId, name: &Ident, args: &[ast::Argument]) -> Ident {
        let takes_key = matches!(args, [only] if only.label.as_ref().is_some_and(|label| label.name == "key")
            || matches!(&self.ast(only.value).kind, ast::ExprKind::Lambda { params, .. } if params.len() == 1));
        let is_keyed = name.name == "sort_by" && takes_key && {
            let ty = self.ty(receiver);
            matches!(self.members().candidates(&ty, &name.name, true)[..], [(Rank::Builtin, _)])
        };
        Ident { name: if is_keyed { "sort_by_key".into() } else { name.name.clone() }, span: name.span }
    }

    /// The method on the receiver, or on the more general value that stands for it.
    fn method_through(&mut self, receiver: ExprId, name: &Ident) -> Option<Callee<'a>> {
        let ty = self.ty(receiver);
        let general = self.members().generalized(&ty);
        if let Some(target) = self.find_method(&ty, name, true) {
            return Some(Callee::Function(Target { receiver: Some(receiver), ..target }));
        }
        let receiver = match general {
            Some(general) if !self.members().candidates(&general, &name.name, true).is_empty() => {
                self.coerce(receiver, &general)
            }
            None if !matches!(ty, Ty::Iterator { .. }) && self.members().is_iterator_method(&name.name) => {
                self.driven(receiver)?
            }
            _ => return None,
        };
        self.method_through(receiver, name)
    }

    /// What `Type.name` means: an associated function, or a method that takes its receiver as an argument.
    pub(super) fn associated(&mut self, ty: &Ty, name: &Ident) -> Callee<'a> {
        if let Some(target) = self.find_method(ty, name, false).or_else(|| self.find_method(ty, name, true)) {
            return Callee::Function(target);
        }
        if self.cx.lost.has_method(&name.name) {
            return Callee::Value(self.broken(name.span));
        }
        let error = self.members().unknown_associated(ty, name);
        Callee::Value(self.fail(error))
    }

    /// What `Trait.name` means: a method of the capability's provider, or the trait's method by its full name.
    pub(super) fn trait_member(
        &mut self,
        id: TraitId,
        args: Option<Tys>,
        name: &Ident,
        usage: Usage<'a>,
    ) -> Callee<'a> {
        let this = self.infer.fresh();
        let args = args.unwrap_or_else(|| self.infer.fresh_for(&self.cx.program[id].generics.params[1..]).into());
        let bound = TraitRef { id, args };
        let owners = self.cx.with_supertraits(&this, &bound);
        let found = owners
            .iter()
            .find_map(|owner| Some((self.cx.named(&self.cx.program[owner.id].methods, &name.name)?, owner)));
        let Some((method, owner)) = found else {
            let declared = &self.cx.program[id];
            let error = Diagnostic::new(
                codes::UNKNOWN_MEMBER,
                name.span,
                format!("the trait `{}` has no method `{}`", declared.name, name.name),
            );
            let error =
                error.suggest(&name.name, declared.methods.iter().map(|method| self.cx.program[*method].name.as_str()));
            return Callee::Value(self.fail(error));
        };
        self.index.name(name, Symbol::Function(method));
        let (function, signature) = (&self.cx.program[method], &self.cx.signatures[method]);
        let has_type_of_self = |ty: &Ty| ty.contains(&mut |part| *part == Ty::Param(function.generics.params[0]));
        // Nothing could tell whose method is meant, so the trait is a capability that nobody provides.
        if !has_type_of_self(&function.result) && !function.params.iter().any(|param| has_type_of_self(&param.ty)) {
            return Callee::Value(self.trait_provider(id, name.span));
        }
        let leaves_self_out = matches!(usage, Usage::Call(args) if args.len() < signature.params.len() && args.iter().all(|arg| arg.label.as_ref().is_none_or(|label| label.name != "self")));
        let has_self =
            self.cx.program[method].receiver != Receiver::None && !self.cx.is_builtin(self.cx.program[id].module);
        let receiver =
            (signature.implicit_self || (has_self && leaves_self_out)).then(|| self.trait_provider(id, name.span));
        let method = self.overridden_default(method, usage).unwrap_or(method);
        Callee::Function(Target {
            known: crate::types::context::trait_args(&this, owner),
            receiver,
            ..Target::plain(method)
        })
    }

    /// Within an override of `method`, `Trait.method(self)` means the trait's default. That becomes a method of its own.
    fn overridden_default(&mut self, method: FnId, usage: Usage<'a>) -> Option<FnId> {
        let (Owner::Impl(block), Owner::Trait(id)) =
            (self.cx.program[self.function].owner, self.cx.program[method].owner)
        else {
            return None;
        };
        let is_override = self.cx.program[self.function].name == self.cx.program[method].name
            && matches!(&self.cx.program[block].kind, ImplKind::Trait(bound) if bound.id == id);
        let is_on_self = matches!(usage, Usage::Call([first, ..]) if matches!(&self.ast(first.value).kind, ast::ExprKind::Name(name) if name == "self"));
        let signature = std::rc::Rc::clone(&self.cx.signatures[method]);
        if !is_override || !is_on_self || signature.clauses().all(|clause| clause.body.is_none()) {
            return None;
        }
        let name: Name = format!("default_{}", self.cx.program[method].name).into();
        let mut own = self.cx.program[id].methods.iter().copied().filter(|other| *other != method);
        if let Some(copy) = own.find(|other| self.cx.program[*other].span == self.cx.program[method].span) {
            return Some(copy);
        }
        let copy = self.cx.program.functions.alloc(Function {
            name,
            definition: Definition::Omitted,
            ..self.cx.program[method].clone()
        });
        self.cx.program[id].methods.push(copy);
        self.cx.signatures.insert(copy, signature);
        super::check(self.cx, copy, self.cx.program[method].span);
        Some(copy)
    }

    /// Calls the prelude's own method, whatever the program has declared under that name.
    pub(super) fn call_builtin_method(
        &mut self,
        receiver: ExprId,
        name: &str,
        args: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        let ty = self.ty(receiver);
        let Some(id) = self.members().builtin_method(&ty, name) else { return self.broken(span) };
        let target = Target { receiver: Some(receiver), ..self.members().target(id, &ty) };
        self.call_function(target, args.into_iter().map(Given::checked).collect(), None, span)
    }
}
