//! Finds the method or the associated function that a name means for a type.

use super::Checker;
use super::arguments::Given;
use super::call::Target;
use super::callee::{Callee, Usage};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{
    AdtKind, Definition, ExprId, ExprKind, FnId, Function, ImplId, ImplKind, Owner, Predicate, Receiver, TraitId,
    TraitRef, Ty, Tys,
};
use crate::resolve::Def;
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::context::Head;

/// Where a method comes from. An earlier source hides a later one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Inherent,
    Trait,
    /// Of a trait that the module does not import.
    DistantTrait,
    /// Of a built-in trait, on a type that the program declares.
    Implemented,
    Extension,
    Builtin,
    BuiltinTrait,
    BuiltinExtension,
    /// The method being checked, on a built-in type: `@len (self) = self.len()` means the built-in one.
    Enclosing,
    /// The type does not meet the bounds of its `impl`. Calling it reports which.
    Unmet,
}

impl<'a> Checker<'_, 'a> {
    /// What `receiver.name(…)` calls.
    pub(super) fn method(&mut self, receiver: ExprId, name: &Ident) -> Callee<'a> {
        let Some(ty) = self.known_type(receiver, |this| this.likely_receiver(&name.name)) else {
            return Callee::Value(self.postponed(name.span));
        };
        if matches!(ty, Ty::Error) {
            return Callee::Value(receiver);
        }
        let span = self.span(receiver).to(name.span);
        if let Some(callee) = self.method_through(receiver, name) {
            return callee;
        }
        if let Some((position, field)) = self.field_of(&ty, &name.name, span)
            && matches!(self.infer.shallow(&field), Ty::Function { .. } | Ty::Var(_) | Ty::Error)
        {
            return Callee::Value(self.out.add(ExprKind::Field(receiver, position), field, span));
        }
        if name.name == "unwrap" && matches!(ty, Ty::Adt(id, _) if self.cx.program[id].kind == AdtKind::Newtype) {
            let inner = self.field(receiver, &Ident { name: "inner".into(), span: name.span }, span);
            return Callee::Getter(inner);
        }
        let error = self.unknown_method(&ty, name);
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
            self.errors
                .push(Diagnostic::new(codes::BAD_OPERAND, name.span, message).also(*span, "this range has no end"));
        }
    }

    /// `xs.sort_by(key: …)` is another spelling of `xs.sort_by_key(…)`.
    pub(super) fn overload(&mut self, receiver: ExprId, name: &Ident, args: &[ast::Argument]) -> Ident {
        let takes_key = matches!(args, [only] if only.label.as_ref().is_some_and(|label| label.name == "key")
            || matches!(&self.ast(only.value).kind, ast::ExprKind::Lambda { params, .. } if params.len() == 1));
        let is_keyed = name.name == "sort_by" && takes_key && {
            let ty = self.ty(receiver);
            matches!(self.candidates(&ty, &name.name, true)[..], [(Rank::Builtin, _)])
        };
        Ident { name: if is_keyed { "sort_by_key".into() } else { name.name.clone() }, span: name.span }
    }

    /// The method on the receiver, or on the more general value that stands for it.
    fn method_through(&mut self, receiver: ExprId, name: &Ident) -> Option<Callee<'a>> {
        let ty = self.ty(receiver);
        let general = match &ty {
            Ty::Iterator { item, double_ended: true, .. } => Some(Ty::iterator((**item).clone(), false)),
            _ => ty.args_of(self.cx.program.lang.fixed_list).map(|args| Ty::list(args[0].clone())),
        };
        if let Some(target) = self.find_method(&ty, name, true) {
            return Some(Callee::Function(Target { receiver: Some(receiver), ..target }));
        }
        let receiver = match general {
            Some(general) if !self.candidates(&general, &name.name, true).is_empty() => self.coerce(receiver, &general),
            None if !matches!(ty, Ty::Iterator { .. }) && self.is_iterator_method(&name.name) => {
                self.driven(receiver)?
            }
            _ => return None,
        };
        self.method_through(receiver, name)
    }

    fn is_iterator_method(&self, name: &Name) -> bool {
        [false, true]
            .into_iter()
            .any(|double_ended| self.cx.own_methods.contains_key(&(Head::Iterator { double_ended }, name.clone())))
    }

    /// What `Type.name` means: an associated function, or a method that takes its receiver as an argument.
    pub(super) fn associated(&mut self, ty: &Ty, name: &Ident) -> Callee<'a> {
        if let Some(target) = self.find_method(ty, name, false).or_else(|| self.find_method(ty, name, true)) {
            return Callee::Function(target);
        }
        let shown = match ty {
            Ty::Adt(id, _) => self.cx.program[*id].name.to_string(),
            _ => self.show(ty),
        };
        let kind = if name.name.starts_with(char::is_uppercase) { "variant" } else { "function" };
        let error =
            Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, format!("`{shown}` has no {kind} `{}`", name.name));
        let mut known = self.method_names(ty);
        if let Ty::Adt(id, _) = ty {
            known.extend(self.cx.program[*id].variants.iter().map(|variant| variant.name.clone()));
        }
        let error = self.with_missing_trait(error, ty, &name.name).suggest(&name.name, known.iter().map(Name::as_str));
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

    pub(super) fn has_builtin_method(&mut self, ty: &Ty, name: &str) -> bool {
        self.builtin_method(ty, name).is_some()
    }

    fn builtin_method(&mut self, ty: &Ty, name: &str) -> Option<FnId> {
        self.candidates(ty, &name.into(), true).into_iter().find(|(rank, _)| *rank == Rank::Builtin).map(|(_, id)| id)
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
        let Some(id) = self.builtin_method(&ty, name) else { return self.broken(span) };
        let target = Target { receiver: Some(receiver), ..self.target(id, &ty) };
        self.call_function(target, args.into_iter().map(Given::checked).collect(), None, span)
    }

    pub(super) fn find_method(&mut self, ty: &Ty, name: &Ident, has_self: bool) -> Option<Target<'a>> {
        let mut found = self.candidates(ty, &name.name, has_self);
        let best = found.iter().map(|(rank, _)| *rank).min()?;
        found.retain(|(rank, _)| *rank == best);
        // A trait that declares the method again refines its supertrait's.
        let traits: Vec<TraitId> = found.iter().filter_map(|(_, id)| self.owning_trait(*id)).collect();
        let is_refined = |id: TraitId| {
            traits.iter().any(|other| {
                *other != id
                    && self.cx.with_supertraits(ty, &TraitRef::plain(*other)).iter().any(|parent| parent.id == id)
            })
        };
        found.retain(|(_, id)| !self.owning_trait(*id).is_some_and(is_refined));
        if let [(_, first), (_, second), ..] = found[..]
            && best < Rank::Builtin
        {
            let error = Diagnostic::new(
                codes::AMBIGUOUS,
                name.span,
                format!("ambiguous method `{}` on `{}`", name.name, self.show(ty)),
            );
            let error = error
                .also(self.cx.program[first].span, "it could be this")
                .also(self.cx.program[second].span, "or this");
            self.errors.push(match self.owning_trait(first) {
                Some(id) => error.help(format!("name the trait: `{}.{}(value)`", self.cx.program[id].name, name.name)),
                None => error,
            });
        }
        Some(self.target(found.first()?.1, ty))
    }

    fn owning_trait(&self, method: FnId) -> Option<TraitId> {
        if let Owner::Trait(id) = self.cx.program[method].owner { Some(id) } else { None }
    }

    fn target(&mut self, id: FnId, ty: &Ty) -> Target<'a> {
        let known = match self.cx.program[id].owner {
            Owner::Impl(block) => self.infer.fit(self.cx, block, ty, &[]).unwrap_or_default(),
            _ => vec![ty.clone()],
        };
        Target { known, ..Target::plain(id) }
    }

    fn candidates(&mut self, ty: &Ty, name: &Name, has_self: bool) -> Vec<(Rank, FnId)> {
        let own = Head::matching(ty).filter_map(|head| self.cx.own_methods.get(&(head, name.clone())));
        let mut all: Vec<FnId> = own.chain(self.cx.trait_methods.get(name)).flatten().copied().collect();
        all.retain(|id| (self.cx.program[*id].receiver != Receiver::None) == has_self);
        let current = &self.cx.program[self.function];
        let is_enclosing = current.name == *name
            && matches!(current.owner, Owner::Impl(block) if Head::of(&self.cx.program[block].self_ty) == Head::of(ty));
        let is_declared = matches!(ty, Ty::Adt(id, _) if self.cx.program[*id].native.is_none());
        let ranked = all.into_iter().filter_map(|id| {
            let rank = match self.cx.program[id].owner {
                Owner::Impl(block) => self.impl_rank(block, id, ty),
                Owner::Trait(owner) => self.trait_rank(owner, ty),
                Owner::Module => None,
            }?;
            Some((if is_enclosing && !is_declared && rank < Rank::Builtin { Rank::Enclosing } else { rank }, id))
        });
        let mut ranked: Vec<(Rank, FnId)> = ranked.collect();
        // Only a built-in method of the type itself takes the place of the enclosing one.
        if ranked.iter().any(|(rank, _)| *rank == Rank::Enclosing) {
            ranked.retain(|(rank, _)| *rank != Rank::BuiltinExtension);
        }
        ranked
    }

    fn impl_rank(&mut self, id: ImplId, method: FnId, ty: &Ty) -> Option<Rank> {
        let (cx, module) = (&*self.cx, self.types.module);
        let (block, function) = (&cx.program[id], &cx.program[method]);
        let is_met = self.infer.probe(|infer| {
            let args = infer.fit(cx, id, ty, &[])?;
            let mut bounds = block
                .generics
                .predicates
                .iter()
                .map(|bound| bound.map(|ty| ty.substitute(&block.generics.params, &args)));
            Some(bounds.all(|bound| matches!(bound.ty, Ty::Assoc(_)) || infer.may_hold(cx, bound)))
        })?;
        let is_visible = block.module == module
            || cx.input.scopes.modules[module].extensions.contains(&(block.module, function.name.clone()));
        match (&block.kind, cx.is_builtin(block.module)) {
            _ if !is_met && Head::of(&block.self_ty) == Head::Any => None,
            (ImplKind::Extension, false)
                if !is_visible && !matches!(ty, Ty::Adt(adt, _) if cx.program[*adt].module == block.module) =>
            {
                None
            }
            _ if !is_met => Some(Rank::Unmet),
            (ImplKind::Extension, true) => Some(Rank::BuiltinExtension),
            (ImplKind::Extension, false) => Some(Rank::Extension),
            (_, true) => Some(Rank::Builtin),
            (_, false) => Some(Rank::Inherent),
        }
    }

    fn trait_rank(&mut self, id: TraitId, ty: &Ty) -> Option<Rank> {
        let declared = &self.cx.program[id];
        let bound = TraitRef { id, args: self.infer.fresh_for(&declared.generics.params[1..]).into() };
        let is_builtin = self.cx.is_builtin(declared.module);
        if (is_builtin && !declared.public) || !self.infer.may_hold(self.cx, Predicate::new(ty.clone(), bound)) {
            return None;
        }
        let is_named = self.cx.input.scopes.type_name(self.types.module, &declared.name) == Some(Def::Trait(id));
        let is_declared = matches!(ty, Ty::Adt(id, _) if self.cx.program[*id].native.is_none());
        Some(if is_builtin && is_declared {
            Rank::Implemented
        } else if is_builtin {
            Rank::BuiltinTrait
        } else if is_named {
            Rank::Trait
        } else {
            Rank::DistantTrait
        })
    }

    /// The type that a method's name suggests, where nothing else tells the receiver's.
    fn likely_receiver(&mut self, name: &Name) -> Option<Ty> {
        let has = |this: &Self, ty: &Ty| this.cx.own_methods.contains_key(&(Head::of(ty), name.clone()));
        let declared = self.cx.program.adts.iter().filter(|(_, adt)| adt.native.is_none());
        let owner = declared.map(|(id, _)| id).find(|id| has(self, &Ty::adt(*id, [])));
        if let Some(id) = owner {
            return Some(self.fresh_adt(id));
        }
        let item = self.infer.fresh();
        let common = [Ty::list(item.clone()), Ty::Str, Ty::Int, Ty::Float, self.cx.option(item), Ty::Char];
        common
            .into_iter()
            .find(|ty| has(self, ty))
            .or_else(|| self.cx.trait_methods.contains_key(name).then_some(Ty::Int))
    }

    fn method_names(&mut self, ty: &Ty) -> Vec<Name> {
        let heads = [
            Head::of(ty),
            if matches!(ty, Ty::Iterator { .. }) { Head::Iterator { double_ended: false } } else { Head::Any },
        ];
        let own = self.cx.own_methods.keys().filter(|(head, _)| heads.contains(head)).map(|(_, name)| name.clone());
        let mut names: Vec<Name> = own.collect();
        let of_traits: Vec<Name> = self.cx.trait_methods.keys().cloned().collect();
        names.extend(of_traits.into_iter().filter(|name| !self.candidates(ty, name, true).is_empty()));
        names
    }

    pub(super) fn has_method(&mut self, ty: &Ty, name: &Name) -> bool {
        !self.candidates(ty, name, true).is_empty()
    }

    fn unknown_method(&mut self, ty: &Ty, name: &Ident) -> Diagnostic {
        let (shown, text) = (self.show(ty), &name.name);
        let error = Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, format!("`{shown}` has no method `{text}`"));
        if let Ty::Iterator { item, double_ended: false, .. } = ty
            && self.has_method(&Ty::iterator((**item).clone(), true), text)
        {
            let error = error.label(format!("`{text}` requires a DoubleEndedIterator"));
            return error.help("gather the items first: `.collect().iter()`");
        }
        let extensions = Head::matching(ty).filter_map(|head| self.cx.own_methods.get(&(head, text.clone()))).flatten();
        let elsewhere = extensions
            .map(|id| &self.cx.program[*id])
            .find(|method| !self.cx.is_builtin(method.module) && method.module != self.types.module);
        if let Some(hidden) = elsewhere {
            return error
                .also(hidden.span, "this one is not imported")
                .help(format!("import it: `extension \"./…\" {{ {shown}.{text} }}`"));
        }
        if !self.candidates(ty, text, false).is_empty() {
            return error.help(format!("it takes no `self`: call it as `{shown}.{text}(…)`"));
        } else if self.field_of(ty, text, name.span).is_some() {
            return error.help("it is a field: leave out the brackets");
        } else if self.is_iterator_method(text)
            && self.has_builtin_method(ty, "iter")
            && !matches!(ty, Ty::Iterator { .. })
        {
            return error.help(format!("iterators have it: `.iter().{text}(…)`"));
        } else if let Some([inner]) = ty.args_of(self.cx.program.lang.option)
            && let inner = self.infer.shallow(inner)
            && self.has_method(&inner, text)
        {
            return error.help("take the value out first, with `??`, `?` or `match`");
        }
        let known = self.method_names(ty);
        self.with_missing_trait(error, ty, text).suggest(text, known.iter().map(Name::as_str))
    }

    fn with_missing_trait(&mut self, error: Diagnostic, ty: &Ty, name: &Name) -> Diagnostic {
        let Some(id) = self.cx.trait_methods.get(name).and_then(|all| self.owning_trait(*all.last()?)) else {
            return error;
        };
        let (shown, missing) = (self.show(ty), &self.cx.program[id].name);
        let error = error.label(format!("`{shown}` does not implement `{missing}`"));
        crate::types::unmet::advise(self.cx, error, &self.infer.resolve(ty), id)
    }
}
