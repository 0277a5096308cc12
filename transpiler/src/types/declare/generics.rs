//! Generic parameters, their defaults and their bounds.

use super::Declarer;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AssocType, GenericParam, Literal, ParamId, Predicate, TraitRef, Ty};
use crate::syntax::ast::{self, Constraint, Ident, ItemKind, TypeKind};
use crate::types::codes;
use crate::types::constant::Evaluator;
use crate::types::context::{Context, TypeScope};
use crate::types::written::primitive;

impl Context<'_> {
    pub(in crate::types) fn new_param(&mut self, name: Name, span: Span) -> ParamId {
        self.program.params.alloc(GenericParam { name, const_type: None, send: false, span })
    }
}

impl Declarer<'_, '_> {
    /// Gives every type and trait its parameters, and every trait the names of its associated types.
    pub(super) fn name_parameters(&mut self) {
        let declarations = self.cx.input.declarations;
        for &(id, _, written) in &declarations.adts {
            self.cx.program[id].generics.params = self.params(&written.generics);
        }
        for &(id, _, written) in &declarations.traits {
            let this = self.cx.new_param("Self".into(), written.name.span);
            self.cx.program[id].generics.params = [vec![this], self.params(&written.generics)].concat();
            for member in &written.members {
                if let ItemKind::AssocType { name, .. } = &member.kind {
                    self.cx.program[id].assoc_types.push(AssocType { name: name.name.clone(), bounds: Vec::new() });
                }
            }
        }
        for &(id, _, written) in &declarations.adts {
            self.defaults(&self.adt_scope(id), &written.generics);
        }
        for &(id, _, written) in &declarations.traits {
            self.defaults(&self.trait_scope(id), &written.generics);
        }
    }

    pub(super) fn params(&mut self, written: &ast::Generics) -> Vec<ParamId> {
        self.reject_duplicates(written.params.iter().map(|param| &param.name), "type parameter");
        let mut optional = written
            .params
            .iter()
            .filter(|param| param.const_type.is_none())
            .skip_while(|param| param.default.is_none());
        if let Some(ast::GenericParam { name, .. }) = optional.find(|param| param.default.is_none()) {
            let message = format!("`{}` needs a default, as it follows a type parameter that has one", name.name);
            self.cx.fail(Diagnostic::new(codes::BAD_DECLARATION, name.span, message));
        }
        let declare = |param: &ast::GenericParam| {
            let id = self.cx.new_param(param.name.name.clone(), param.name.span);
            self.cx.program[id].const_type = param.const_type.as_ref().map(|ty| match &ty.kind {
                TypeKind::Path(path) if matches!(path.segments[0].name.as_str(), "int" | "bool") => {
                    primitive(&path.segments[0].name).unwrap_or(Ty::Error)
                }
                _ => self.cx.fail(Diagnostic::new(
                    codes::BAD_DECLARATION,
                    ty.span,
                    "a constant parameter is an `int` or a `bool`",
                )),
            });
            id
        };
        written.params.iter().map(declare).collect()
    }

    pub(super) fn defaults(&mut self, scope: &TypeScope, written: &ast::Generics) {
        let mut constants = Vec::new();
        for param in &written.params {
            let (Some(default), Some(id)) = (&param.default, self.cx.generic_param(scope, &param.name.name)) else {
                continue;
            };
            let ty = match param.const_type {
                Some(_) => self.cx.lower_constant(scope, default),
                None => self.cx.lower_complete(scope, default),
            };
            match ty {
                Ty::ConstInt(value) => constants.push((param.name.name.clone(), Literal::Int(value))),
                Ty::ConstBool(value) => constants.push((param.name.name.clone(), Literal::Bool(value))),
                _ => {}
            }
            self.cx.param_defaults.insert(id, ty);
        }
        for constraint in written.constraints.iter().filter(|_| !constants.is_empty()) {
            if let Constraint::Const(bound) = constraint
                && Evaluator::new(self.cx).expr(scope.module, *bound, &constants) == Some(Literal::Bool(false))
            {
                let span = self.cx.unit(scope.module).ast.exprs[*bound].span;
                self.cx.fail(Diagnostic::new(codes::BAD_CONSTANT, span, "a default value breaks this const bound"));
            }
        }
        self.file_written_types(scope);
    }

    /// Adds the written bounds to `scope`, and gives them.
    pub(super) fn predicates(&mut self, scope: &mut TypeScope, written: &ast::Generics) -> Vec<Predicate> {
        let first = scope.predicates.len();
        for param in &written.params {
            let ty = self.cx.simple_type(scope, &param.name.name).unwrap_or(Ty::Error);
            self.bound_by(scope, &ty, &param.bounds);
        }
        for constraint in &written.constraints {
            match constraint {
                Constraint::Bounds(ty, bounds) => {
                    let ty = self.cx.lower_complete(scope, ty);
                    self.bound_by(scope, &ty, bounds);
                }
                Constraint::Equal(left, right) => self.fix_assoc_type(scope, first, left, right),
                Constraint::Const(_) => {}
            }
        }
        scope.predicates[first..].to_vec()
    }

    fn bound_by(&mut self, scope: &mut TypeScope, ty: &Ty, bounds: &[ast::TypePath]) {
        for path in bounds {
            let predicate = self.cx.lower_predicate(scope, ty, path);
            let lang = self.cx.program.lang;
            if predicate.as_ref().is_some_and(|predicate| predicate.bound.id == lang.value) {
                scope
                    .predicates
                    .extend([lang.clone, lang.eq].map(|id| Predicate::new(ty.clone(), TraitRef::plain(id))));
            }
            scope.predicates.extend(predicate);
        }
    }

    fn fix_assoc_type(&mut self, scope: &mut TypeScope, first: usize, left: &ast::Type, right: &ast::Type) {
        let value = self.cx.lower_complete(scope, right);
        match self.cx.lower_complete(scope, left) {
            Ty::Assoc(projection) => {
                let fixed = (projection.name.clone(), value);
                let mut own = scope.predicates[first..].iter_mut();
                match own.find(|known| known.ty == projection.base && known.bound == projection.owner) {
                    Some(known) => known.assoc.push(fixed),
                    None => scope.predicates.push(Predicate {
                        ty: projection.base.clone(),
                        bound: projection.owner.clone(),
                        assoc: vec![fixed],
                    }),
                }
            }
            known if known == Ty::Error || known == value => {}
            _ => {
                let message = "only an associated type of a generic parameter can be fixed with `==`";
                self.cx.fail(Diagnostic::new(codes::BAD_DECLARATION, left.span, message));
            }
        }
    }

    pub(super) fn reject_duplicates<'n>(&mut self, names: impl Iterator<Item = &'n Ident>, kind: &str) {
        let mut seen = foldhash::HashMap::<&str, Span>::default();
        for name in names {
            if let Some(first) = seen.insert(&name.name, name.span) {
                let error = Diagnostic::new(
                    crate::resolve::codes::DUPLICATE_NAME,
                    name.span,
                    format!("duplicate {kind} `{}`", name.name),
                );
                self.cx.fail(error.also(first, "first declared here"));
            }
        }
    }
}
