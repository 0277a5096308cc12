//! `impl`, `def impl` and `extend` blocks.

use super::Declarer;
use super::functions::Site;
use super::traits::methods;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{
    Adt, AdtKind, FnId, Function, Generics, Impl, ImplId, ImplKind, Owner, Predicate, Receiver, TraitId, TraitRef, Ty,
    Variant,
};
use crate::library::METHOD_SYNONYMS;
use crate::resolve::Def;
use crate::syntax::ast::{self, Item, ItemKind, TypeKind};
use crate::types::codes;
use crate::types::context::{Context, HOLE, Head, TypeScope, trait_args};

/// An `impl` whose methods are still to be declared.
pub(super) struct Header<'a> {
    pub(super) id: ImplId,
    pub(super) scope: TypeScope,
    pub(super) members: &'a [Item],
}

impl Context<'_> {
    pub(in crate::types) fn add_impl(&mut self, new: Impl) -> ImplId {
        let key = implemented(&new).map(|id| (id, Head::of(&new.self_ty)));
        let id = self.program.impls.alloc(new);
        if let Some(key) = key {
            self.trait_impls.entry(key).or_default().push(id);
        }
        id
    }

    /// A struct that the program does not write, which is to implement a capability's trait.
    pub(in crate::types) fn provider_struct(
        &mut self,
        name: String,
        module: crate::ir::ModuleId,
        span: Span,
    ) -> crate::ir::AdtId {
        let variants = vec![Variant { name: name.as_str().into(), docs: Vec::new(), span, fields: Vec::new() }];
        self.program.adts.alloc(Adt { variants, ..Adt::blank(name.into(), module, span, AdtKind::Struct) })
    }
}

pub(super) fn implemented(block: &Impl) -> Option<TraitId> {
    match &block.kind {
        ImplKind::Trait(bound) => Some(bound.id),
        ImplKind::Derived(id) => Some(*id),
        ImplKind::Inherent | ImplKind::Extension => None,
    }
}

impl<'a> Declarer<'_, 'a> {
    pub(super) fn impl_headers(&mut self) -> Vec<Header<'a>> {
        let impls = &self.cx.input.declarations.impls;
        let declare = |&(module, item, written): &(_, &Item, &'a ast::Impl)| {
            let header = self.impl_header(TypeScope::of(module), item, written);
            if header.is_none() {
                methods(&written.members).for_each(|(_, method)| self.cx.lost.add_method(&method.name.name));
            }
            header
        };
        impls.iter().filter_map(declare).collect()
    }

    fn impl_header(&mut self, mut scope: TypeScope, item: &Item, written: &'a ast::Impl) -> Option<Header<'a>> {
        scope.params = self.params(&written.generics);
        let (self_ty, span) = match &written.kind {
            ast::ImplKind::Default(path) => (self.default_provider(&scope, item, path)?, path.span),
            ast::ImplKind::Extension(ty) => (self.extended_type(&mut scope, ty), ty.span),
            ast::ImplKind::Inherent(ty) | ast::ImplKind::Trait(ty, _) => (self.cx.lower(&scope, ty), ty.span),
        };
        let self_ty = self.name_holes(&mut scope, &self_ty, span);
        if self_ty == Ty::Error {
            return None;
        }
        scope.self_ty = Some(self_ty.clone());
        if let (ast::ImplKind::Extension(_), Ty::Iterator { item, .. }) = (&written.kind, &self_ty) {
            scope.assoc_types.push(("Item".into(), (**item).clone()));
        }
        self.predicates(&mut scope, &written.generics);
        self.assume_outputs(&mut scope, 0, &written.generics, &written.members);
        let generics = Generics { params: scope.params.clone(), predicates: scope.predicates.clone() };
        let is_own = matches!(self_ty, Ty::Adt(id, _) if !self.is_native(id)) || self.cx.is_builtin(scope.module);
        let (kind, span) = match &written.kind {
            ast::ImplKind::Trait(_, path) | ast::ImplKind::Default(path) => {
                (ImplKind::Trait(self.cx.lower_bound(&scope, &self_ty, path)?), span.to(path.span))
            }
            ast::ImplKind::Inherent(_) if is_own => (ImplKind::Inherent, span),
            _ => (ImplKind::Extension, span),
        };
        self.assoc_values(&mut scope, &kind, &written.members, span);
        self.file_written_types(&scope);
        let assoc_types = self.own_assoc_types(&scope, &kind);
        let id = self.cx.add_impl(Impl {
            module: scope.module,
            span,
            generics,
            self_ty,
            kind,
            assoc_types,
            methods: Vec::new(),
        });
        Some(Header { id, scope, members: &written.members })
    }

    /// The values that belong to the block's own trait. It may give those of a supertrait too.
    pub(super) fn own_assoc_types(&self, scope: &TypeScope, kind: &ImplKind) -> Vec<(crate::base::Name, Ty)> {
        let ImplKind::Trait(bound) = kind else { return Vec::new() };
        let declared = &self.cx.program[bound.id].assoc_types;
        scope.assoc_types.iter().filter(|(name, _)| declared.iter().any(|assoc| assoc.name == *name)).cloned().collect()
    }

    fn default_provider(&mut self, scope: &TypeScope, item: &Item, path: &ast::TypePath) -> Option<Ty> {
        let id = self.cx.lower_bound(scope, &Ty::Error, path)?.id;
        let name = self.cx.program[id].name.clone();
        if self
            .cx
            .default_providers
            .get(&id)
            .is_some_and(|known| known.iter().any(|(module, _)| *module == scope.module))
        {
            self.cx.fail(Diagnostic::new(
                codes::DUPLICATE_IMPL,
                path.span,
                format!("duplicate default implementation of `{name}`"),
            ));
            return None;
        }
        let provider = self.cx.provider_struct(format!("Default{name}"), scope.module, path.span);
        self.cx.program[provider].public = item.public;
        self.cx.default_providers.entry(id).or_default().push((scope.module, provider));
        Some(Ty::adt(provider, []))
    }

    /// `extend [T]` declares `T` by using it, and `extend Trait` extends every type that has the trait.
    fn extended_type(&mut self, scope: &mut TypeScope, written: &ast::Type) -> Ty {
        let parts: Vec<&ast::Type> = match &written.kind {
            TypeKind::Path(path) if self.cx.simple_type(scope, &path.segments[0].name).is_some() => Vec::new(),
            TypeKind::Path(path) => match self.cx.type_name(scope, &path.segments) {
                Some(Def::Trait(id)) if self.cx.iterator_kind(id).is_none() => {
                    let this = self.name_holes(scope, &HOLE, written.span);
                    let predicate = self.cx.lower_predicate(scope, &this, path);
                    scope.predicates.extend(predicate);
                    return this;
                }
                _ if path.args.is_empty() && path.segments[0].name.len() == 1 => vec![written],
                _ => path.args.iter().collect(),
            },
            TypeKind::List(item) => vec![item],
            TypeKind::Map(key, value) => vec![key, value],
            TypeKind::Tuple(parts) => parts.iter().collect(),
            _ => Vec::new(),
        };
        for part in parts {
            if let TypeKind::Path(ast::TypePath { segments, .. }) = &part.kind
                && let [name] = &segments[..]
                && self.cx.simple_type(scope, &name.name).is_none()
                && self.cx.type_name(scope, segments).is_none()
            {
                scope.params.push(self.cx.new_param(name.name.clone(), name.span));
            }
        }
        self.cx.lower(scope, written)
    }

    /// Makes a new generic parameter of each type argument that was left out.
    fn name_holes(&mut self, scope: &mut TypeScope, ty: &Ty, span: Span) -> Ty {
        if *ty != HOLE {
            return ty.map_children(|child| self.name_holes(scope, child, span));
        }
        let param = self.cx.unwritten_param(&scope.params, span);
        scope.params.push(param);
        Ty::Param(param)
    }

    pub(super) fn assoc_values(&mut self, scope: &mut TypeScope, kind: &ImplKind, members: &[Item], span: Span) {
        let bound = if let ImplKind::Trait(bound) = kind { Some(bound) } else { None };
        let declared = bound.map(|bound| self.cx.program[bound.id].assoc_types.clone()).unwrap_or_default();
        for member in members {
            let ItemKind::AssocType { name, value, .. } = &member.kind else { continue };
            bound.inspect(|bound| self.cx.index_assoc_type(bound, name));
            let is_declared = bound.is_some_and(|bound| self.cx.assoc_owner(&Ty::Error, bound, &name.name).is_some());
            match value.as_ref().filter(|_| is_declared) {
                Some(value) => {
                    let value = self.cx.lower_complete(scope, value);
                    scope.assoc_types.push((name.name.clone(), value));
                }
                None => {
                    let message =
                        format!("`type {}` does not give a value to an associated type of the trait", name.name);
                    self.cx.fail(Diagnostic::new(codes::BAD_IMPL, name.span, message));
                }
            }
        }
        let (Some(bound), Some(this)) = (bound, scope.self_ty.clone()) else { return };
        for assoc in declared {
            if scope.assoc_types.iter().any(|(name, _)| *name == assoc.name) {
                continue;
            }
            let value = match self.cx.assoc_defaults.get(&(bound.id, assoc.name.clone())) {
                Some(default) => {
                    default.substitute(&self.cx.program[bound.id].generics.params, &trait_args(&this, bound))
                }
                None => {
                    let error =
                        Diagnostic::new(codes::BAD_IMPL, span, format!("missing associated type `{}`", assoc.name));
                    self.cx.fail(error.help(format!("add `type {} = …` to the `impl`", assoc.name)))
                }
            };
            scope.assoc_types.push((assoc.name, value));
        }
        scope.predicates.push(Predicate { ty: this, bound: bound.clone(), assoc: scope.assoc_types.clone() });
    }

    pub(super) fn impl_methods(&mut self, headers: &[Header<'a>]) {
        for header in headers {
            if !self.cx.is_builtin(header.scope.module) {
                self.reject_duplicates(methods(header.members).map(|(_, method)| &method.name), "method");
            }
            for (item, method) in methods(header.members) {
                match self.cx.program[header.id].kind.clone() {
                    ImplKind::Extension if let Some((block, scope)) = self.narrowed(header, method) => {
                        self.method(block, &scope, item, method);
                    }
                    ImplKind::Trait(bound) if self.trait_method(bound.id, &method.name.name).is_none() => {
                        self.foreign_method(headers, header, &bound, item, method);
                    }
                    _ => self.method(header.id, &header.scope, item, method),
                }
            }
        }
    }

    /// The method that an `impl` of the trait means by `name`.
    fn trait_method(&self, id: TraitId, name: &str) -> Option<FnId> {
        self.cx.named(&self.cx.program[id].methods, self.declared_name(id, name))
    }

    pub(super) fn declared_name<'n>(&self, id: TraitId, name: &'n str) -> &'n str {
        let synonym = METHOD_SYNONYMS.iter().find(|(other, _)| *other == name && self.cx.program[id].native.is_some());
        synonym.map_or(name, |(_, own)| own)
    }

    /// A block of its own for a method of `extend Iterator` that has `where Self.Item == T`: one on `Iterator<T>`.
    fn narrowed(&mut self, header: &Header<'a>, method: &ast::Function) -> Option<(ImplId, TypeScope)> {
        let Some(Ty::Iterator { item, double_ended, .. }) = &header.scope.self_ty else { return None };
        let Ty::Param(open) = **item else { return None };
        let value = method.generics.constraints.iter().find_map(|constraint| match constraint {
            ast::Constraint::Equal(ast::Type { kind: TypeKind::Path(path), .. }, value)
                if path.segments[0].name == "Self" =>
            {
                Some(value)
            }
            _ => None,
        })?;
        let value = self.cx.lower_complete(&header.scope, value);
        let (self_ty, mut scope) = (Ty::iterator(value.clone(), *double_ended), header.scope.clone());
        scope.params.retain(|param| *param != open);
        scope.predicates.retain(|predicate| predicate.ty != **item);
        (scope.self_ty, scope.assoc_types) = (Some(self_ty.clone()), vec![("Item".into(), value)]);
        let generics = Generics { params: scope.params.clone(), predicates: scope.predicates.clone() };
        Some((
            self.cx.add_impl(Impl { self_ty, generics, methods: Vec::new(), ..self.cx.program[header.id].clone() }),
            scope,
        ))
    }

    /// A method that the trait does not declare. One of a supertrait overrides it there, and is the type's own too.
    fn foreign_method(
        &mut self,
        headers: &[Header<'a>],
        header: &Header<'a>,
        bound: &TraitRef,
        item: &'a Item,
        method: &'a ast::Function,
    ) {
        let own = self.cx.program[header.id].clone();
        let mut parents = self.cx.with_supertraits(&own.self_ty, bound);
        parents.retain(|parent| self.trait_method(parent.id, &method.name.name).is_some());
        let overridden = headers.iter().filter(|other| {
            let block = &self.cx.program[other.id];
            Head::of(&block.self_ty) == Head::of(&own.self_ty)
                && block.module == own.module
                && parents.iter().any(|parent| implemented(block) == Some(parent.id))
                && methods(other.members).all(|(_, written)| written.name.name != method.name.name)
        });
        let overridden: Vec<&Header<'a>> = overridden.collect();
        if overridden.is_empty() {
            let name = &self.cx.program[bound.id].name;
            let error = Diagnostic::new(
                codes::BAD_IMPL,
                method.name.span,
                format!("`{}` is not a method of the trait `{name}`", method.name.name),
            );
            let known = self.cx.program[bound.id].methods.iter().map(|id| self.cx.program[*id].name.as_str());
            let error = error.suggest(&method.name.name, known);
            self.cx.lost.misspelt.extend((!error.helps.is_empty()).then_some(own.span));
            self.cx.lost.add_method(&method.name.name);
            let error = match error.helps.is_empty() {
                true => error.help(format!(
                    "move it to a block of its own: `impl {} {{ … }}`",
                    self.cx.program.show(&own.self_ty)
                )),
                false => error,
            };
            self.cx.fail(error);
        }
        overridden.iter().for_each(|other| self.method(other.id, &other.scope, item, method));
        if overridden.len() > 1 {
            let block = self.cx.add_impl(Impl {
                kind: ImplKind::Extension,
                methods: Vec::new(),
                assoc_types: Vec::new(),
                ..own
            });
            self.method(block, &header.scope, item, method);
        }
    }

    fn method(&mut self, block: ImplId, scope: &TypeScope, item: &'a Item, written: &ast::Function) {
        let Impl { generics, kind, self_ty, .. } = self.cx.program[block].clone();
        let name = &written.name.name;
        let implements = match &kind {
            ImplKind::Trait(bound) => self.trait_method(bound.id, name).map(|id| (id, trait_args(&self_ty, bound))),
            _ => None,
        };
        let name = implements.as_ref().map_or(name, |(id, _)| &self.cx.program[*id].name).clone();
        let needs_self = implements.as_ref().is_some_and(|(id, _)| self.cx.signatures[*id].implicit_self)
            || (implements.is_some()
                && matches!(self_ty, Ty::Adt(id, _) if self.cx.default_providers.values().flatten().any(|(_, adt)| *adt == id)));
        let id = self.cx.program.functions.alloc(Function {
            owner: Owner::Impl(block),
            public: item.public || matches!(self_ty, Ty::Adt(id, _) if self.cx.program[id].public),
            docs: item.docs.clone(),
            ..Function::blank(name.clone(), scope.module, written.name.span)
        });
        let is_own = implements.is_none();
        self.signature(id, vec![item], &Site { scope, generics: &generics, implements, needs_self });
        self.cx.program[block].methods.push(id);
        if is_own {
            self.cx.own_methods.entry((Head::of(&self_ty), name.clone())).or_default().push(id);
        }
        if matches!(kind, ImplKind::Extension)
            && self.cx.program[id].receiver == Receiver::None
            && !matches!(self_ty, Ty::Adt(..))
        {
            self.cx.fail(Diagnostic::new(
                codes::BAD_DECLARATION,
                written.name.span,
                "an extension method needs `self`",
            ));
        }
    }
}

impl Context<'_> {
    /// A generic parameter that the program does not write, named unlike those in `taken`.
    pub(in crate::types) fn unwritten_param(&mut self, taken: &[crate::ir::ParamId], span: Span) -> crate::ir::ParamId {
        let names = ["T", "U", "V", "W"].map(String::from).into_iter().chain((1..).map(|number| format!("T{number}")));
        let name = names.into_iter().find(|name| taken.iter().all(|param| self.program[*param].name != name.as_str()));
        self.new_param(name.unwrap_or_default().into(), span)
    }
}
