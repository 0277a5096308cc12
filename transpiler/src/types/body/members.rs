//! Finds the methods and the fields of a type, as one function sees them.

use super::call::Target;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtKind, FnId, ImplId, ImplKind, ModuleId, Owner, Predicate, Receiver, TraitId, TraitRef, Ty};
use crate::resolve::Def;
use crate::syntax::ast::Ident;
use crate::types::codes;
use crate::types::context::{Context, Head};
use crate::types::infer::Inference;

/// A search for members. It binds variables, but builds no expression.
pub(super) struct Members<'c, 'a> {
    pub(super) cx: &'c Context<'a>,
    pub(super) infer: &'c mut Inference,
    /// Its imports decide which traits and extensions are in sight.
    pub(super) module: ModuleId,
    pub(super) function: FnId,
}

/// Where a method comes from. An earlier source hides a later one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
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

impl<'a> Members<'_, 'a> {
    /// The best of the methods called `name`, and the error if another that the program declares is as good.
    pub(super) fn find_method(
        &mut self,
        ty: &Ty,
        name: &Ident,
        has_self: bool,
    ) -> Option<(Target<'a>, Option<Diagnostic>)> {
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
        let mut ambiguity = None;
        if let [(_, first), (_, second), ..] = found[..]
            && best < Rank::Builtin
        {
            let error = Diagnostic::new(
                codes::AMBIGUOUS,
                name.span,
                format!("ambiguous method `{}` on `{}`", name.name, self.infer.show(self.cx, ty)),
            );
            let error = error
                .also(self.cx.program[first].span, "it could be this")
                .also(self.cx.program[second].span, "or this");
            ambiguity = Some(match self.owning_trait(first) {
                Some(id) => error.help(format!("name the trait: `{}.{}(value)`", self.cx.program[id].name, name.name)),
                None => error,
            });
        }
        Some((self.target(found.first()?.1, ty), ambiguity))
    }

    pub(super) fn owning_trait(&self, method: FnId) -> Option<TraitId> {
        if let Owner::Trait(id) = self.cx.program[method].owner { Some(id) } else { None }
    }

    pub(super) fn target(&mut self, id: FnId, ty: &Ty) -> Target<'a> {
        let known = match self.cx.program[id].owner {
            Owner::Impl(block) => self.infer.fit(self.cx, block, ty, &[]).unwrap_or_default(),
            _ => vec![ty.clone()],
        };
        Target { known, ..Target::plain(id) }
    }

    pub(super) fn candidates(&mut self, ty: &Ty, name: &Name, has_self: bool) -> Vec<(Rank, FnId)> {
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
        let (cx, module) = (self.cx, self.module);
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
        let is_named = self.cx.input.scopes.type_name(self.module, &declared.name) == Some(Def::Trait(id));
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

    /// The more general type whose methods a value of `ty` has too.
    pub(super) fn generalized(&self, ty: &Ty) -> Option<Ty> {
        match ty {
            Ty::Iterator { item, double_ended: true, .. } => Some(Ty::iterator((**item).clone(), false)),
            _ => ty.args_of(self.cx.program.lang.fixed_list).map(|args| Ty::list(args[0].clone())),
        }
    }

    pub(super) fn has_builtin_method(&mut self, ty: &Ty, name: &str) -> bool {
        self.builtin_method(ty, name).is_some()
    }

    pub(super) fn builtin_method(&mut self, ty: &Ty, name: &str) -> Option<FnId> {
        self.candidates(ty, &name.into(), true).into_iter().find(|(rank, _)| *rank == Rank::Builtin).map(|(_, id)| id)
    }

    pub(super) fn is_iterator_method(&self, name: &Name) -> bool {
        [false, true]
            .into_iter()
            .any(|double_ended| self.cx.own_methods.contains_key(&(Head::Iterator { double_ended }, name.clone())))
    }

    /// The type that a method's name suggests, where nothing else tells the receiver's.
    pub(super) fn likely_receiver(&mut self, name: &Name) -> Option<Ty> {
        let has = |this: &Self, ty: &Ty| this.cx.own_methods.contains_key(&(Head::of(ty), name.clone()));
        let declared = self.cx.program.adts.iter().filter(|(_, adt)| adt.native.is_none());
        let owner = declared.map(|(id, _)| id).find(|id| has(self, &Ty::adt(*id, [])));
        if let Some(id) = owner {
            return Some(self.infer.fresh_adt(self.cx, id));
        }
        let item = self.infer.fresh();
        let common = [Ty::list(item.clone()), Ty::Str, Ty::Int, Ty::Float, self.cx.option(item), Ty::Char];
        common
            .into_iter()
            .find(|ty| has(self, ty))
            .or_else(|| self.cx.trait_methods.contains_key(name).then_some(Ty::Int))
    }

    /// The type that a field's name suggests, where nothing else tells.
    pub(super) fn likely_owner(&mut self, field: &Name) -> Option<Ty> {
        if let Ok(position) = field.parse::<u8>() {
            return Some(Ty::tuple(self.infer.fresh_for_each(usize::from(position.max(1)) + 1)));
        }
        let structs = self.cx.program.adts.iter().filter(|(_, adt)| adt.kind == AdtKind::Struct);
        let (id, _) = structs
            .rev()
            .find(|(_, adt)| adt.variants.iter().flat_map(|variant| &variant.fields).any(|own| own.name == *field))?;
        Some(self.infer.fresh_adt(self.cx, id))
    }

    /// The position and the type of the field `name`.
    pub(super) fn field_of(&mut self, ty: &Ty, name: &str, span: Span) -> Option<(usize, Ty)> {
        match ty {
            Ty::Tuple(parts) => {
                name.parse().ok().and_then(|position: usize| Some((position, parts.get(position)?.clone())))
            }
            Ty::Adt(id, args) if self.cx.program[*id].kind != AdtKind::Sum => {
                let adt = &self.cx.program[*id];
                let is_inner = adt.kind == AdtKind::Newtype && name == "0";
                let position = adt.variants.first()?.fields.iter().position(|field| is_inner || field.name == name)?;
                Some((
                    position,
                    self.infer.normalize(self.cx, &self.cx.program.field_type(*id, args, 0, position), span),
                ))
            }
            _ => None,
        }
    }

    /// The types of all fields of a variant of `ty`.
    pub(super) fn field_types(&mut self, ty: &Ty, variant: usize, span: Span) -> Vec<Ty> {
        let Ty::Adt(id, args) = ty else { return Vec::new() };
        let positions = 0..self.cx.program[*id].variants[variant].fields.len();
        positions
            .map(|position| {
                self.infer.normalize(self.cx, &self.cx.program.field_type(*id, args, variant, position), span)
            })
            .collect()
    }
}
