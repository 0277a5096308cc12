//! Traits: their supertraits, associated types and methods.

use super::Declarer;
use super::functions::Site;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Function, ModuleId, Owner, Predicate, TraitId, TraitRef, Ty};
use crate::resolve::{Def, Origin};
use crate::syntax::ast::{self, ExprKind, Ident, Item, ItemKind};
use crate::types::codes;
use crate::types::context::{TypeScope, identity};

/// The functions among `members`.
pub(super) fn methods(members: &[Item]) -> impl Iterator<Item = (&Item, &ast::Function)> {
    members.iter().filter_map(|member| match &member.kind {
        ItemKind::Function(function) => Some((member, &**function)),
        _ => None,
    })
}

impl Declarer<'_, '_> {
    pub(super) fn trait_scope(&self, id: TraitId) -> TypeScope {
        let declared = &self.cx.program[id];
        let params = declared.generics.params.clone();
        let this = Ty::Param(params[0]);
        let mut predicates =
            vec![Predicate::new(this.clone(), TraitRef { id, args: identity(&params[1..]).collect() })];
        predicates.extend(declared.generics.predicates.iter().cloned());
        TypeScope { params, predicates, self_ty: Some(this), ..TypeScope::of(declared.module) }
    }

    pub(super) fn trait_headers(&mut self) {
        let traits = &self.cx.input.declarations.traits;
        for &(id, item, written) in traits {
            let scope = self.trait_scope(id);
            self.cx.program[id].native = self.rust_binding(scope.module, item);
            for path in &written.supertraits {
                let Some(parent) = self.cx.lower_bound(&scope, &Ty::Param(scope.params[0]), path) else { continue };
                if self.cx.with_supertraits(&Ty::Error, &parent).iter().any(|ancestor| ancestor.id == id) {
                    let message = format!("the trait `{}` is its own supertrait, through a cycle", written.name.name);
                    self.cx.fail(Diagnostic::new(codes::CYCLE, path.span, message));
                } else {
                    self.cx.program[id].supertraits.push(parent);
                }
            }
            self.file_written_types(&scope);
        }
        for &(id, _, written) in traits {
            let mut scope = self.trait_scope(id);
            self.cx.program[id].generics.predicates = self.predicates(&mut scope, &written.generics);
            let assoc_types = written.members.iter().filter_map(|member| match &member.kind {
                ItemKind::AssocType { name, bounds, value } => Some((name, bounds, value)),
                _ => None,
            });
            for (position, (name, bounds, default)) in assoc_types.enumerate() {
                let this = Ty::Assoc(std::rc::Rc::new(crate::ir::Projection {
                    base: Ty::Param(scope.params[0]),
                    owner: scope.predicates[0].bound.clone(),
                    name: name.name.clone(),
                }));
                let bounds = bounds.iter().filter_map(|path| self.cx.lower_bound(&scope, &this, path)).collect();
                self.cx.program[id].assoc_types[position].bounds = bounds;
                if let Some(default) = default {
                    let default = self.cx.lower_complete(&scope, default);
                    self.cx.assoc_defaults.insert((id, name.name.clone()), default);
                }
            }
            self.file_written_types(&scope);
        }
    }

    pub(super) fn trait_methods(&mut self) {
        self.find_capabilities();
        for &(id, _, written) in &self.cx.input.declarations.traits {
            let scope = self.trait_scope(id);
            let generics = self.cx.program[id].generics.clone();
            self.reject_duplicates(methods(&written.members).map(|(_, method)| &method.name), "method");
            for (item, method) in methods(&written.members) {
                let function = self.cx.program.functions.alloc(Function {
                    owner: Owner::Trait(id),
                    public: self.cx.program[id].public,
                    docs: item.docs.clone(),
                    ..Function::blank(method.name.name.clone(), scope.module, method.name.span)
                });
                // A capability's methods are called on its provider, whether or not they mention `self`.
                let site = Site {
                    scope: &scope,
                    generics: &generics,
                    implements: None,
                    needs_self: self.capabilities.contains(&id),
                };
                self.signature(function, vec![item], &site);
                self.cx.program[id].methods.push(function);
                self.cx.trait_methods.entry(method.name.name.clone()).or_default().push(function);
            }
        }
    }

    fn find_capabilities(&mut self) {
        for (module, unit) in self.cx.input.units.iter().filter(|(_, unit)| unit.origin == Origin::User) {
            for expr in unit.ast.exprs.values() {
                if let ExprKind::With(bindings, _) = &expr.kind {
                    bindings.iter().for_each(|(name, _)| self.note_capability(module, name));
                    self.provided.extend(bindings.iter().map(|(name, _)| name.name.clone()));
                }
            }
            for item in &unit.ast.items {
                let members = match &item.kind {
                    ItemKind::Impl(ast::Impl { members, .. }) | ItemKind::Trait(ast::Trait { members, .. }) => {
                        &members[..]
                    }
                    _ => std::slice::from_ref(item),
                };
                methods(members)
                    .flat_map(|(_, function)| &function.uses)
                    .for_each(|name| self.note_capability(module, name));
                match &item.kind {
                    ItemKind::Capset { members, .. } => {
                        members.iter().for_each(|name| self.note_capability(module, name))
                    }
                    ItemKind::Impl(ast::Impl { kind: ast::ImplKind::Default(path), .. }) => {
                        self.note_capability(module, &path.segments[0])
                    }
                    // An `impl` that takes `self` where its trait does not is written for a capability.
                    ItemKind::Impl(ast::Impl { kind: ast::ImplKind::Trait(_, path), members, .. })
                        if self.adds_self(module, path, members) =>
                    {
                        self.note_capability(module, &path.segments[0]);
                    }
                    _ => {}
                }
            }
        }
    }

    /// The members of the trait as they are written.
    pub(super) fn declared_members(&self, id: TraitId) -> &[Item] {
        let traits = &self.cx.input.declarations.traits;
        traits.binary_search_by_key(&id, |(id, ..)| *id).map_or(&[], |at| &traits[at].2.members)
    }

    fn adds_self(&self, module: ModuleId, path: &ast::TypePath, members: &[Item]) -> bool {
        let Some(id) = self.cx.capability_trait(module, &path.segments[0].name) else { return false };
        let declared = self.declared_members(id);
        let takes_self = super::functions::takes_self;
        !methods(declared).any(|(_, method)| takes_self(method))
            && methods(members).any(|(_, method)| takes_self(method))
    }

    fn note_capability(&mut self, module: ModuleId, name: &Ident) {
        self.capabilities.extend(self.cx.capability_trait(module, &name.name));
    }
}

impl crate::types::context::Context<'_> {
    /// The trait behind a capability's name, if the program declares one.
    pub(in crate::types) fn capability_trait(&self, module: ModuleId, name: &str) -> Option<TraitId> {
        match self.input.scopes.type_name(module, name)? {
            Def::Trait(id) if !self.is_builtin(self.program[id].module) => Some(id),
            _ => None,
        }
    }
}
