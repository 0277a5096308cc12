//! From written types and bounds to those of the core.

use std::rc::Rc;

use super::codes;
use super::constant::Evaluator;
use super::context::{Context, HOLE, TypeScope, has_vars};
use super::index::Symbol;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtId, Literal, ModuleId, ParamId, Predicate, Projection, TraitId, TraitRef, Ty};
use crate::resolve::Def;
use crate::syntax::ast::{self, Ident, TypeKind, TypePath};

const PRIMITIVES: [&str; 8] = ["int", "float", "bool", "char", "byte", "str", "void", "Never"];

/// The type that a built-in name stands for. C's number types are `int` and `float` to Ori.
pub(super) fn primitive(name: &str) -> Option<Ty> {
    Some(match name {
        "int" | "c_char" | "c_short" | "c_int" | "c_long" | "c_longlong" | "c_size" => Ty::Int,
        "float" | "c_float" | "c_double" => Ty::Float,
        "bool" => Ty::Bool,
        "char" => Ty::Char,
        "byte" => Ty::Byte,
        "str" => Ty::Str,
        "void" => Ty::Void,
        "Never" => Ty::Never,
        _ => return None,
    })
}

impl Context<'_> {
    /// The type that `written` names, with a [`HOLE`] for each part that is left out.
    pub(super) fn lower(&mut self, scope: &TypeScope, written: &ast::Type) -> Ty {
        let ty = match &written.kind {
            TypeKind::Path(path) => self.lower_path(scope, path),
            TypeKind::List(item) => Ty::list(self.lower(scope, item)),
            TypeKind::FixedList(item, max) => {
                Ty::adt(self.program.lang.fixed_list, [self.lower(scope, item), self.lower_capacity(scope, max)])
            }
            TypeKind::Map(key, value) => Ty::Map(self.lower(scope, key).into(), self.lower(scope, value).into()),
            TypeKind::Tuple(parts) => Ty::tuple(self.lower_all(scope, parts)),
            TypeKind::Function { params, result, uses } => {
                self.note_uses(scope.module, uses);
                self.index_type_names(scope.module, uses);
                Ty::function(self.lower_all(scope, params), self.lower(scope, result))
            }
            TypeKind::Object(paths) => {
                let traits: Option<Rc<[TraitRef]>> =
                    paths.iter().map(|path| self.lower_bound(scope, &HOLE, path)).collect();
                traits.map_or(Ty::Error, |traits| Ty::Object { traits, send: false })
            }
            TypeKind::Impl { bounds, constraints } => {
                self.impl_iterator(scope, bounds, constraints).unwrap_or_else(|| {
                    let message = "`impl Trait` is allowed only as the result type of a function";
                    self.fail(
                        Diagnostic::new(codes::UNKNOWN_TYPE, written.span, message)
                            .help("use a generic parameter: `<T: Trait>`"),
                    )
                })
            }
            TypeKind::Const(_) => {
                self.fail(Diagnostic::new(codes::UNKNOWN_TYPE, written.span, "expected a type, found a value"))
            }
            TypeKind::Infer => HOLE,
        };
        let needs_judging = match &ty {
            Ty::Adt(_, args) => !args.is_empty(),
            other => matches!(other, Ty::Map(..) | Ty::Object { .. }),
        };
        if needs_judging && !self.is_builtin(scope.module) {
            self.unjudged.push((ty.clone(), written.span));
        }
        ty
    }

    /// Notes the capabilities of a function type, through its capsets.
    fn note_uses(&mut self, module: ModuleId, uses: &[Ident]) {
        let (mut open, mut seen) = (vec![(module, uses)], Vec::new());
        while let Some((module, names)) = open.pop() {
            for name in names {
                match self.input.scopes.type_name(module, &name.name) {
                    Some(Def::Capset(capset)) if !seen.contains(&capset) => {
                        seen.push(capset);
                        let (home, _, members) = self.input.declarations.capsets[capset];
                        open.push((home, members));
                    }
                    _ => self.used_by_values.extend(self.capability_trait(module, &name.name)),
                }
            }
        }
    }

    /// As [`Context::lower`], where nothing could fill a hole.
    pub(super) fn lower_complete(&mut self, scope: &TypeScope, written: &ast::Type) -> Ty {
        let ty = self.lower(scope, written);
        if has_vars(&ty) { self.incomplete(&ty, written.span) } else { ty }
    }

    fn incomplete(&mut self, ty: &Ty, span: Span) -> Ty {
        let message = format!("the type `{}` is incomplete", self.program.show(ty));
        self.fail(Diagnostic::new(codes::CANNOT_INFER, span, message).help("write all its type arguments"))
    }

    fn lower_all(&mut self, scope: &TypeScope, written: &[ast::Type]) -> Vec<Ty> {
        written.iter().map(|ty| self.lower(scope, ty)).collect()
    }

    /// `impl Iterator` is the built-in iterator type, which hides its source already.
    pub(super) fn impl_iterator(
        &mut self,
        scope: &TypeScope,
        bounds: &[TypePath],
        constraints: &[(Ident, ast::Type)],
    ) -> Option<Ty> {
        let kinds = bounds.iter().filter_map(|bound| match self.type_name(scope, &bound.segments) {
            Some(Def::Trait(id)) => self.iterator_kind(id).map(|double_ended| (double_ended, bound)),
            _ => None,
        });
        let (double_ended, bound) = kinds.max_by_key(|(double_ended, _)| *double_ended)?;
        bounds.iter().for_each(|bound| self.index_path(scope, &bound.segments));
        let item = constraints.iter().find(|(name, _)| name.name == "Item").map(|(_, ty)| ty).or(bound.args.first());
        Some(Ty::iterator(item.map_or(HOLE, |item| self.lower(scope, item)), double_ended))
    }

    /// Whether the trait is double-ended, if it is one of the two that also name the built-in iterator types.
    pub(super) fn iterator_kind(&self, id: TraitId) -> Option<bool> {
        let double_ended = self.is_core_trait(id, "DoubleEndedIterator");
        (double_ended || id == self.program.lang.iterator).then_some(double_ended)
    }

    /// What a name, or a module and a name, means as a type.
    pub(super) fn type_name(&self, scope: &TypeScope, segments: &[Ident]) -> Option<Def> {
        let (first, rest) = segments.split_first()?;
        rest.iter().try_fold(self.input.scopes.type_name(scope.module, &first.name)?, |def, name| match def {
            Def::Module(module) => self.input.scopes.modules[module]
                .types
                .get(&name.name)
                .filter(|entry| entry.public)
                .map(|entry| entry.def),
            Def::Broken => Some(Def::Broken),
            _ => None,
        })
    }

    pub(super) fn generic_param(&self, scope: &TypeScope, name: &str) -> Option<ParamId> {
        scope.params.iter().rev().copied().find(|param| self.program[*param].name == name)
    }

    /// `Self`, a generic parameter or a primitive type.
    pub(super) fn simple_type(&self, scope: &TypeScope, name: &str) -> Option<Ty> {
        if let Some((_, ty)) = scope.alias.as_ref().filter(|(alias, _)| alias == name) {
            return Some(ty.clone());
        }
        let param = || self.generic_param(scope, name).filter(|id| self.program[*id].const_type.is_none());
        scope.self_ty.clone().filter(|_| name == "Self").or_else(|| param().map(Ty::Param)).or_else(|| primitive(name))
    }

    pub(super) fn lower_path(&mut self, scope: &TypeScope, path: &TypePath) -> Ty {
        self.index_path(scope, &path.segments);
        if let Some(base) = self.simple_type(scope, &path.segments[0].name) {
            if !path.args.is_empty() {
                let message = format!("`{}` takes no type arguments", path.segments[0].name);
                return self.fail(Diagnostic::new(codes::UNKNOWN_TYPE, path.span, message));
            }
            return self.project_all(scope, base, &path.segments[1..]);
        }
        match self.type_name(scope, &path.segments) {
            Some(Def::Adt(id)) => self.lower_adt(scope, id, &path.args, path.span),
            Some(Def::Trait(id)) => match self.iterator_kind(id) {
                Some(double_ended) => {
                    Ty::iterator(path.args.first().map_or(HOLE, |item| self.lower(scope, item)), double_ended)
                }
                None => self
                    .lower_bound(scope, &HOLE, path)
                    .map_or(Ty::Error, |bound| Ty::Object { traits: [bound].into(), send: false }),
            },
            Some(Def::Broken) => Ty::Error,
            _ => match self.type_name(scope, &path.segments[..1]) {
                Some(Def::Adt(id)) => {
                    let base = self.lower_adt(scope, id, &[], path.span);
                    self.project_all(scope, base, &path.segments[1..])
                }
                _ => self.unknown(scope, path, "type"),
            },
        }
    }

    pub(super) fn lower_adt(&mut self, scope: &TypeScope, id: AdtId, args: &[ast::Type], span: Span) -> Ty {
        let params = self.program[id].generics.params.clone();
        let name = self.program[id].name.clone();
        self.lower_args(scope, &name, &params, Vec::new(), args, span).map_or(Ty::Error, |args| Ty::adt(id, args))
    }

    /// Arguments for `params`: those in `args` already, then the written ones, then defaults or holes.
    pub(super) fn lower_args(
        &mut self,
        scope: &TypeScope,
        name: &str,
        params: &[ParamId],
        mut args: Vec<Ty>,
        written: &[ast::Type],
        span: Span,
    ) -> Option<Vec<Ty>> {
        let open = &params[args.len()..];
        let required = open.iter().filter(|param| !self.param_defaults.contains_key(param)).count();
        if written.len() > open.len() || (1..required).contains(&written.len()) {
            let message = format!(
                "`{name}` takes {}, but has {}",
                super::unmet::count(open.len(), "type argument"),
                written.len()
            );
            self.fail(Diagnostic::new(codes::UNKNOWN_TYPE, span, message));
            return None;
        }
        for (position, param) in open.iter().enumerate() {
            args.push(match written.get(position) {
                Some(arg) if self.program[*param].const_type.is_some() => self.lower_constant(scope, arg),
                Some(arg) => self.lower(scope, arg),
                None => self.param_defaults.get(param).map_or(HOLE, |default| default.substitute(params, &args)),
            });
        }
        Some(args)
    }

    fn lower_capacity(&mut self, scope: &TypeScope, written: &ast::Type) -> Ty {
        match self.lower_constant(scope, written) {
            Ty::ConstInt(..=0) | Ty::ConstBool(_) => {
                self.fail(Diagnostic::new(codes::BAD_CONSTANT, written.span, "a capacity is a positive `int`"))
            }
            capacity => capacity,
        }
    }

    pub(super) fn lower_constant(&mut self, scope: &TypeScope, written: &ast::Type) -> Ty {
        match &written.kind {
            TypeKind::Path(path) => self.index_constant(scope, &path.segments[0]),
            TypeKind::Const(expr) => self.index_evaluated(scope, *expr),
            _ => {}
        }
        let name = match &written.kind {
            TypeKind::Path(path) if path.segments.len() == 1 => Some(&path.segments[0].name),
            TypeKind::Const(expr) => match &self.unit(scope.module).ast.exprs[*expr].kind {
                ast::ExprKind::Name(name) => Some(name),
                _ => None,
            },
            TypeKind::Infer => return HOLE,
            _ => None,
        };
        let param = name.and_then(|name| self.generic_param(scope, name));
        if let Some(param) = param.filter(|param| self.program[*param].const_type.is_some()) {
            return Ty::Param(param);
        }
        let value = match (&written.kind, name) {
            (_, Some(name)) => Evaluator::new(self).known_or_named(scope.module, name, &scope.constants),
            (TypeKind::Const(expr), _) => Evaluator::new(self).expr(scope.module, *expr, &scope.constants),
            _ => None,
        };
        match value {
            Some(Literal::Int(value)) => Ty::ConstInt(value),
            Some(Literal::Bool(value)) => Ty::ConstBool(value),
            _ => self.fail(
                Diagnostic::new(codes::BAD_CONSTANT, written.span, "expected a constant `int` or `bool`")
                    .note("a constant parameter can stand here alone, but arithmetic on one is not supported"),
            ),
        }
    }

    /// The trait that `path` names, as a bound on `ty`.
    pub(super) fn lower_bound(&mut self, scope: &TypeScope, ty: &Ty, path: &TypePath) -> Option<TraitRef> {
        self.index_path(scope, &path.segments);
        match self.type_name(scope, &path.segments) {
            Some(Def::Trait(id)) if self.iterator_kind(id).is_some() => Some(TraitRef::plain(id)),
            Some(Def::Trait(id)) => {
                let (name, params) = (self.program[id].name.clone(), self.program[id].generics.params.clone());
                let args = self.lower_args(scope, &name, &params, vec![ty.clone()], &path.args, path.span)?;
                if *ty != HOLE && args[1..].contains(&HOLE) {
                    self.fail(Diagnostic::new(
                        codes::UNKNOWN_TYPE,
                        path.span,
                        format!("the trait `{name}` needs type arguments"),
                    ));
                    return None;
                }
                if *ty != HOLE
                    && let Some(arg) = args[1..].iter().find(|arg| has_vars(arg))
                {
                    self.incomplete(arg, path.span);
                    return None;
                }
                Some(TraitRef { id, args: args[1..].into() })
            }
            Some(Def::Broken) => None,
            _ => {
                self.unknown(scope, path, "trait");
                None
            }
        }
    }

    /// `ty: path`. In a bound, `Iterator<T>` fixes the `Item`.
    pub(super) fn lower_predicate(&mut self, scope: &TypeScope, ty: &Ty, path: &TypePath) -> Option<Predicate> {
        let mut predicate = Predicate::new(ty.clone(), self.lower_bound(scope, ty, path)?);
        if let (Some(_), Some(item)) = (self.iterator_kind(predicate.bound.id), path.args.first()) {
            predicate.assoc.push(("Item".into(), self.lower_complete(scope, item)));
        }
        Some(predicate)
    }

    /// `base.A.B`, where a trait's name may stand before an associated type to say whose it is.
    fn project_all(&mut self, scope: &TypeScope, mut base: Ty, names: &[Ident]) -> Ty {
        let mut owner = None;
        for (position, name) in names.iter().enumerate() {
            match self.input.scopes.type_name(scope.module, &name.name) {
                Some(Def::Trait(id)) if position + 1 < names.len() => {
                    self.index.name(name, Symbol::Trait(id));
                    owner = Some(id);
                }
                _ => base = self.project(scope, base, owner.take(), name),
            }
        }
        base
    }

    fn project(&mut self, scope: &TypeScope, base: Ty, within: Option<TraitId>, name: &Ident) -> Ty {
        let own = scope.assoc_types.iter().find(|(own, _)| *own == name.name && scope.self_ty.as_ref() == Some(&base));
        if let Some((_, value)) = own {
            scope
                .predicates
                .iter()
                .filter(|own| own.ty == base)
                .for_each(|own| self.index_assoc_type(&own.bound, name));
            return value.clone();
        }
        let mut bounds: Vec<TraitRef> =
            scope.predicates.iter().filter(|p| p.ty == base).map(|p| p.bound.clone()).collect();
        match &base {
            Ty::Error => return Ty::Error,
            Ty::Param(_) => {}
            Ty::Assoc(projection) => bounds.extend(self.assoc_bounds(projection)),
            _ => bounds.extend(self.traits_with_impls_for(&base)),
        }
        let mut bounds = bounds.iter().filter(|bound| within.is_none_or(|id| id == bound.id));
        match bounds.find_map(|bound| self.assoc_owner(&base, bound, &name.name)) {
            Some(owner) => {
                self.index_assoc_type(&owner, name);
                Ty::Assoc(Rc::new(Projection { base, owner, name: name.name.clone() }))
            }
            None => {
                let message = format!("`{}` has no associated type `{}`", self.program.show(&base), name.name);
                self.fail(Diagnostic::new(codes::UNKNOWN_TYPE, name.span, message))
            }
        }
    }

    /// The bounds that a trait puts on its associated type.
    pub(super) fn assoc_bounds(&self, projection: &Projection) -> Vec<TraitRef> {
        let owner = &self.program[projection.owner.id];
        let args = super::context::trait_args(&projection.base, &projection.owner);
        let bounds =
            owner.assoc_types.iter().filter(|assoc| assoc.name == projection.name).flat_map(|assoc| &assoc.bounds);
        bounds.map(|bound| bound.map(|arg| arg.substitute(&owner.generics.params, &args))).collect()
    }

    fn traits_with_impls_for(&self, ty: &Ty) -> Vec<TraitRef> {
        let head = super::context::Head::of(ty);
        let plain = self.program.traits.iter().filter(|(_, declared)| declared.generics.params.len() == 1);
        plain.filter(|(id, _)| self.trait_impls.contains_key(&(*id, head))).map(|(id, _)| TraitRef::plain(id)).collect()
    }

    fn unknown(&mut self, scope: &TypeScope, path: &TypePath, kind: &str) -> Ty {
        let name = path.segments.iter().map(|segment| segment.name.as_str()).collect::<Vec<_>>().join(".");
        if self.lost.has_name(scope.module, &name) {
            return Ty::Error;
        }
        let error = Diagnostic::new(codes::UNKNOWN_TYPE, path.span, format!("unknown {kind} `{name}`"));
        let spelling = match name.as_str() {
            "i32" | "i64" | "u32" | "u64" | "usize" | "Int" | "Integer" => Some("int"),
            "f32" | "f64" | "double" => Some("float"),
            "String" | "string" => Some("str"),
            "u8" => Some("byte"),
            "Vec" | "List" | "Array" => Some("[T]"),
            "HashMap" | "Map" => Some("{K: V}"),
            _ => None,
        };
        let error = match (spelling, name.as_str()) {
            (Some(spelling), _) => error.help(format!("Ori writes this type as `{spelling}`")),
            (_, "JsValue" | "JsPromise" | "Mask") => Diagnostic::new(
                codes::UNSUPPORTED,
                path.span,
                format!("`{name}` is unsupported, as JavaScript and SIMD are"),
            ),
            _ => error.suggest(&name, self.input.scopes.names(scope.module, |scope| &scope.types).chain(PRIMITIVES)),
        };
        self.fail(error)
    }
}
