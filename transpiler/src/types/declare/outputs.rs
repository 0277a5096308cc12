//! `T: Add` means `Output == T`, unless the declaration itself speaks of `T.Output`.

use super::Declarer;
use crate::ir::Ty;
use crate::syntax::ast::{self, Constraint, Item, ItemKind, TypeKind};
use crate::types::context::{TypeScope, trait_args};

impl Declarer<'_, '_> {
    /// Gives the built-in traits among the bounds from `first` on the defaults of their associated types.
    pub(super) fn assume_outputs(&self, scope: &mut TypeScope, first: usize, generics: &ast::Generics, items: &[Item]) {
        if self.cx.is_builtin(scope.module) {
            return;
        }
        for predicate in &mut scope.predicates[first..] {
            let declared = &self.cx.program[predicate.bound.id];
            let (Ty::Param(param), [assoc], true) =
                (&predicate.ty, &declared.assoc_types[..], self.cx.is_builtin(declared.module))
            else {
                continue;
            };
            let Some(default) = self.cx.assoc_defaults.get(&(predicate.bound.id, assoc.name.clone())) else { continue };
            let path = Projected { base: &self.cx.program[*param].name, name: &assoc.name };
            if !path.is_in_generics(generics) && !items.iter().any(|item| path.is_in_item(item)) {
                let args = trait_args(&predicate.ty, &predicate.bound);
                predicate.assoc.push((assoc.name.clone(), default.substitute(&declared.generics.params, &args)));
            }
        }
    }
}

/// `base.name`, as it would be written.
struct Projected<'n> {
    base: &'n str,
    name: &'n str,
}

impl Projected<'_> {
    fn is_in_item(&self, item: &Item) -> bool {
        match &item.kind {
            // A result that is left out may be just this type.
            ItemKind::Function(function) => {
                function.result.as_ref().is_none_or(|result| self.is_in(result))
                    || function.params.iter().filter_map(|param| param.ty.as_ref()).any(|ty| self.is_in(ty))
                    || self.is_in_generics(&function.generics)
            }
            ItemKind::AssocType { value: Some(value), .. } => self.is_in(value),
            _ => false,
        }
    }

    fn is_in_generics(&self, generics: &ast::Generics) -> bool {
        generics.params.iter().flat_map(|param| &param.bounds).any(|bound| self.is_in_path(bound))
            || generics.constraints.iter().any(|constraint| match constraint {
                Constraint::Bounds(ty, bounds) => self.is_in(ty) || bounds.iter().any(|bound| self.is_in_path(bound)),
                Constraint::Equal(left, right) => self.is_in(left) || self.is_in(right),
                Constraint::Const(_) => false,
            })
    }

    fn is_in_path(&self, path: &ast::TypePath) -> bool {
        matches!(&path.segments[..], [base, rest @ ..] if base.name == self.base && rest.iter().any(|part| part.name == self.name))
            || path.args.iter().any(|arg| self.is_in(arg))
    }

    fn is_in(&self, ty: &ast::Type) -> bool {
        match &ty.kind {
            TypeKind::Path(path) => self.is_in_path(path),
            TypeKind::List(item) | TypeKind::FixedList(item, _) => self.is_in(item),
            TypeKind::Map(key, value) => self.is_in(key) || self.is_in(value),
            TypeKind::Tuple(parts) => parts.iter().any(|part| self.is_in(part)),
            TypeKind::Function { params, result, .. } => params.iter().chain([&**result]).any(|part| self.is_in(part)),
            TypeKind::Object(bounds) => bounds.iter().any(|bound| self.is_in_path(bound)),
            TypeKind::Impl { bounds, constraints } => {
                bounds.iter().any(|bound| self.is_in_path(bound)) || constraints.iter().any(|(_, ty)| self.is_in(ty))
            }
            TypeKind::Const(_) | TypeKind::Infer => false,
        }
    }
}
