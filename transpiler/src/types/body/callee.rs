//! What a name or a dotted path means, where it is called and where it stands as a value.

use super::call::Target;
use super::formals::Given;
use super::names::Binding;
use super::templates::TemplateId;
use super::{Checker, advice};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtId, AdtKind, ExprId, ExprKind, FnId, LocalId, LocalKind, ModuleId, Role, TraitId, Ty, Tys};
use crate::resolve::{Def, config};
use crate::syntax::ast::{self, ExprKind as Written, Ident};
use crate::types::codes;
use crate::types::context::{Context, HOLE};
use crate::types::index::Symbol;

/// Something that a call can name.
pub(super) enum Callee<'a> {
    Function(Target<'a>),
    /// A variant or a newtype of this type.
    Constructor(Ty, usize),
    /// `int`, `float`, `str` and their kin.
    Conversion(Ty),
    Template(TemplateId),
    Value(ExprId),
    /// A method without parameters whose call is this expression: a newtype's `unwrap`.
    Getter(ExprId),
}

/// What may stand before a dot, other than a value.
pub(super) enum Prefix {
    Type(Ty),
    /// With its type arguments, if they are written.
    Trait(TraitId, Option<Tys>),
    Module(ModuleId),
}

/// How a name is used.
#[derive(Clone, Copy)]
pub(super) enum Usage<'a> {
    Value,
    Call(&'a [ast::Argument]),
}

impl<'a> Checker<'_, 'a> {
    /// What the bare `name` means. `expected` is the type of the value, or of the call.
    pub(super) fn named(&mut self, name: &Ident, usage: Usage<'a>, expected: Option<&Ty>) -> Callee<'a> {
        let (module, span, is_called) = (self.types.module, name.span, matches!(usage, Usage::Call(_)));
        let declared = self.cx.input.scopes.value(module, &name.name);
        match self.names.declaration(&name.name) {
            Some((Binding::Template(template), bound_at)) => {
                self.index.name(name, Symbol::Local(bound_at));
                return Callee::Template(template);
            }
            Some((Binding::Local(local), bound_at)) => {
                let ty = self.infer.shallow(&self.out.locals[local].ty);
                let is_data = !matches!(ty, Ty::Function { .. } | Ty::Var(_) | Ty::Error);
                // `let len = len(xs)` leaves `len(ys)` a call of the function.
                if !(is_called && is_data && (declared.is_some() || self.simple_type(name).is_some())) {
                    match self.out.locals[local].kind {
                        LocalKind::Capability => self.cx.index_type_names(module, std::slice::from_ref(name)),
                        _ => self.index.name(name, Symbol::Local(bound_at)),
                    }
                    self.report.extend(self.hidden_constant(name, local, declared));
                    return Callee::Value(self.out.read(local, span));
                }
            }
            None => {}
        }
        if let Some(param) = self.cx.generic_param(&self.types, &name.name)
            && let Some(ty) = self.cx.program[param].const_type.clone()
        {
            self.index.name(name, Symbol::GenericParam(param));
            return Callee::Value(self.out.add(ExprKind::ConstParam(param), ty, span));
        }
        let is_builtin = matches!(declared, Some(Def::Function(id)) if self.cx.is_builtin(self.cx.program[id].module));
        if let Some(error) =
            self.names.self_capture(name, self.frame.depth).filter(|_| declared.is_none() || (is_builtin && !is_called))
        {
            return Callee::Value(self.fail(error));
        }
        if let Some(def) = declared {
            return self.declared(def, name);
        }
        if let Some(constructor) = self.constructor(name, is_called, expected) {
            return constructor;
        }
        if let Some(ty) = self.simple_type(name).filter(|ty| ty.is_scalar() || *ty == Ty::Str) {
            return Callee::Conversion(ty);
        }
        if let Some(literal) = config::constant(&name.name, self.cx.input.config) {
            return Callee::Value(self.literal(literal, span));
        }
        if let Some(id) = self.cx.capability_trait(module, &name.name) {
            self.index.name(name, Symbol::Trait(id));
            return Callee::Value(self.trait_provider(id, span));
        }
        if self.cx.lost.has_name(module, &name.name) {
            return Callee::Value(self.broken(span));
        }
        let error = advice::unknown_name(self.cx, module, &self.names, name, is_called, self.report.count());
        Callee::Value(self.fail(error))
    }

    /// The warning for a `$name` that means `local`, which has no `$` and hides a binding that has.
    fn hidden_constant(&self, name: &Ident, local: LocalId, declared: Option<Def>) -> Option<Diagnostic> {
        let local = &self.out.locals[local];
        if local.kind == LocalKind::Immutable || !self.cx.input.sources.text(name.span).starts_with('$') {
            return None;
        }
        let has_sigil =
            |declared: Span| self.cx.input.sources[declared.file].text[..declared.range().start].ends_with('$');
        let mut declarations = self.names.declarations(&name.name).map(|(_, declared)| declared);
        if declarations.next().is_some_and(has_sigil) {
            return None;
        }
        let constant = match declared {
            Some(Def::Function(id)) if self.cx.program[id].role == Role::Constant => Some(self.cx.program[id].span),
            _ => None,
        };
        let hidden = declarations.find(|declared| has_sigil(*declared)).or(constant)?;
        let message = format!("`${0}` is the local `{0}` here, not the constant", name.name);
        let warning = Diagnostic::new(codes::HIDDEN_CONSTANT, name.span, message);
        let warning = warning.also(local.span, "this local").also(hidden, "hides this constant");
        Some(warning.help("rename the local, or leave out the `$` if it is meant"))
    }

    fn declared(&mut self, def: Def, name: &Ident) -> Callee<'a> {
        let span = name.span;
        match def {
            Def::Function(id) if self.cx.program[id].role == Role::Constant => {
                self.index.name(name, Symbol::Function(id));
                Callee::Value(self.call_checked(id, Vec::new(), Vec::new(), crate::types::unmet::Cause::Bound, span))
            }
            Def::Function(id) => Callee::Function(Target::plain(id)),
            _ => Callee::Value(self.broken(span)),
        }
    }

    /// `Self`, a generic parameter or a primitive type.
    fn simple_type(&mut self, name: &Ident) -> Option<Ty> {
        let ty = self.cx.simple_type(&self.types, &name.name)?;
        Some(self.lower_with(name.span, |_, _| ty))
    }

    /// The variant or the newtype called `name`. The expected type decides between namesakes.
    pub(super) fn constructor(&mut self, name: &Ident, has_fields: bool, expected: Option<&Ty>) -> Option<Callee<'a>> {
        let (scopes, module) = (self.cx.input.scopes, self.types.module);
        let expected = match expected.map(|ty| self.infer.shallow(ty)) {
            Some(Ty::Function { result, .. }) if !has_fields => Some(self.infer.shallow(&result)),
            other => other,
        };
        if let Some(ty @ Ty::Adt(id, _)) = &expected
            && let Some(variant) = self.cx.variant_of(ty, &name.name)
        {
            return Some(Callee::Constructor(self.infer.fresh_adt(self.cx, *id), variant));
        }
        let own_type = match (scopes.type_name(module, &name.name), self.simple_type(name)) {
            (_, Some(ty @ Ty::Adt(..))) => Some(ty),
            (Some(Def::Adt(id)), _) => Some(self.infer.fresh_adt(self.cx, id)),
            _ => None,
        };
        let mut variants = scopes.variants(module, &name.name).to_vec();
        if let Some(ty @ Ty::Adt(id, _)) = &own_type {
            let is_hidden = scopes.modules[module].variants.contains_key(&name.name);
            let is_meant = !is_hidden || expected.is_some_and(|expected| expected.args_of(*id).is_some());
            if is_meant && *id == self.cx.program.lang.error {
                return Some(Callee::Function(Target::plain(self.cx.core_function("new_error"))));
            } else if is_meant && self.cx.program[*id].kind == AdtKind::Newtype {
                return Some(Callee::Constructor(ty.clone(), 0));
            }
        }
        let suits =
            |(id, variant): &(AdtId, usize)| self.cx.program[*id].variants[*variant].fields.is_empty() != has_fields;
        if variants.iter().any(suits) {
            variants.retain(suits);
        }
        let &(last, variant) = variants.last()?;
        if variants.len() == 1 {
            return Some(Callee::Constructor(self.infer.fresh_adt(self.cx, last), variant));
        }
        let open = self.infer.fresh();
        let known = self.known(&open, name.span, |this| Some(this.infer.fresh_adt(this.cx, last)));
        Some(match known {
            Some(ty) => match self.cx.variant_of(&ty, &name.name) {
                Some(variant) => Callee::Constructor(ty, variant),
                None => Callee::Constructor(self.infer.fresh_adt(self.cx, last), variant),
            },
            None if has_fields => {
                let params = self.infer.fresh_for_each(self.cx.program[last].variants[variant].fields.len());
                Callee::Value(self.out.add(ExprKind::Error, Ty::function(params, open), name.span))
            }
            None => Callee::Value(self.out.add(ExprKind::Error, open, name.span)),
        })
    }

    /// The type, trait or module that `id` names, unless it is a value.
    pub(super) fn prefix(&mut self, id: ast::ExprId) -> Option<Prefix> {
        let ast::Expr { kind, span } = self.ast(id);
        let (scopes, module) = (self.cx.input.scopes, self.types.module);
        let (def, name) = match kind {
            Written::Name(name) if self.names.get(name).is_none() => {
                let written = Ident { name: name.clone(), span: *span };
                if let Some(ty) = self.simple_type(&written) {
                    self.cx.index_path(&self.types, &[written]);
                    return Some(Prefix::Type(ty));
                }
                let is_constant = matches!(scopes.value(module, name), Some(Def::Function(id)) if self.cx.program[id].role == Role::Constant);
                (scopes.type_name(module, name).filter(|_| !is_constant)?, written)
            }
            Written::Field(base, name) if name.name.starts_with(char::is_uppercase) => match self.prefix(*base)? {
                Prefix::Module(module) => {
                    (scopes.modules[module].types.get(&name.name).filter(|entry| entry.public)?.def, name.clone())
                }
                _ => return None,
            },
            Written::TypeArgs(base, args) => {
                return match self.prefix(*base)? {
                    Prefix::Type(Ty::Adt(adt, _)) => {
                        Some(Prefix::Type(self.lower_with(*span, |cx, scope| cx.lower_adt(scope, adt, args, *span))))
                    }
                    Prefix::Trait(id, None) => Some(self.trait_prefix(id, args, *span)),
                    _ => None,
                };
            }
            _ => return None,
        };
        self.cx.index_def(&name, Some(def));
        Some(match def {
            Def::Adt(id) => Prefix::Type(self.infer.fresh_adt(self.cx, id)),
            Def::Trait(id) => Prefix::Trait(id, None),
            Def::Module(id) => Prefix::Module(id),
            _ => Prefix::Type(Ty::Error),
        })
    }

    /// `Trait<…>` before a dot.
    fn trait_prefix(&mut self, id: TraitId, written: &[ast::Type], span: Span) -> Prefix {
        let (name, params) = (self.cx.program[id].name.clone(), self.cx.program[id].generics.params.clone());
        let all = self.lower_with(span, |cx, scope| {
            cx.lower_args(scope, &name, &params, vec![HOLE], written, span).map_or(Ty::Error, Ty::tuple)
        });
        match all {
            Ty::Tuple(all) => Prefix::Trait(id, Some(all[1..].into())),
            _ => Prefix::Type(Ty::Error),
        }
    }

    /// What `prefix.name` means.
    pub(super) fn member(&mut self, prefix: Prefix, name: &Ident, usage: Usage<'a>) -> Callee<'a> {
        match prefix {
            Prefix::Type(Ty::Error) => Callee::Value(self.broken(name.span)),
            Prefix::Type(ty) => match self.cx.variant_of(&ty, &name.name) {
                Some(variant) => Callee::Constructor(ty, variant),
                None => self.associated(&ty, name),
            },
            Prefix::Trait(id, args) => self.trait_member(id, args, name, usage),
            Prefix::Module(module) => self.exported(module, name),
        }
    }

    fn exported(&mut self, module: ModuleId, name: &Ident) -> Callee<'a> {
        let scopes = self.cx.input.scopes;
        let has = |scope: &crate::resolve::Scope| {
            scope.values.contains_key(&name.name)
                || scope.variants.contains_key(&name.name)
                || scope.types.contains_key(&name.name)
        };
        let own = &scopes.modules[module];
        let scope = if self.cx.is_builtin(module) && !has(own) { &scopes.core } else { own };
        let entry = scope.values.get(&name.name).or_else(|| scope.types.get(&name.name));
        let error = match (entry, scope.variants.get(&name.name).and_then(|all| all.first())) {
            (Some(entry), _) if !entry.public => {
                Diagnostic::new(crate::resolve::codes::PRIVATE_IMPORT, name.span, format!("`{}` is private", name.name))
                    .also(entry.span, "declared here without `pub`")
            }
            (Some(entry), _) if matches!(entry.def, Def::Function(_) | Def::Broken) => {
                return self.declared(entry.def, name);
            }
            (_, Some(&(id, variant))) => return Callee::Constructor(self.infer.fresh_adt(self.cx, id), variant),
            (entry, _) => match entry.map(|entry| entry.def) {
                Some(Def::Adt(id)) if self.cx.program[id].kind == AdtKind::Newtype => {
                    return Callee::Constructor(self.infer.fresh_adt(self.cx, id), 0);
                }
                _ => {
                    let message =
                        format!("`{}` is not found in the module `{}`", name.name, self.cx.program[module].name);
                    Diagnostic::new(codes::UNKNOWN_NAME, name.span, message)
                        .suggest(&name.name, own.values.keys().map(|name| name.as_str()))
                }
            },
        };
        Callee::Value(self.fail(error))
    }

    /// `callee` where it is not called: a value, or a lambda that calls it.
    pub(super) fn as_value(&mut self, callee: Callee<'a>, expected: Option<&Ty>, span: Span) -> ExprId {
        let (given, result) = match expected {
            Some(Ty::Function { params, result, .. }) => (Some(params.to_vec()), Some(self.infer.shallow(result))),
            _ => (None, None),
        };
        let names =
            match &callee {
                Callee::Value(value) | Callee::Getter(value) => return *value,
                Callee::Template(template) => {
                    let arity = self.templates[*template].labels.len();
                    let params =
                        given.filter(|given| given.len() == arity).unwrap_or_else(|| self.infer.fresh_for_each(arity));
                    let local = self.instance(*template, params, span);
                    return self.out.read(local, span);
                }
                Callee::Constructor(ty @ Ty::Adt(id, _), variant) => {
                    let fields = &self.cx.program[*id].variants[*variant].fields;
                    if fields.is_empty() {
                        expected.inspect(|expected| _ = self.infer.unify(ty, expected));
                        return self.out.construct(*variant, [], ty.clone(), span);
                    }
                    fields
                        .iter()
                        .map(|field| {
                            if field.name.starts_with(char::is_alphabetic) {
                                field.name.clone()
                            } else {
                                "value".into()
                            }
                        })
                        .collect()
                }
                Callee::Function(target) if given.is_none() && is_builtin_constant(self.cx, target.id) => {
                    return self.invoke(callee, Vec::new(), expected, span);
                }
                Callee::Function(target) => open_parameters(self.cx, target, given.as_ref().map(Vec::len)),
                Callee::Constructor(..) | Callee::Conversion(_) => vec!["value".into()],
            };
        let types =
            given.filter(|given| given.len() == names.len()).unwrap_or_else(|| self.infer.fresh_for_each(names.len()));
        let params: Vec<_> = names
            .into_iter()
            .zip(types)
            .map(|(name, ty)| self.out.local(name, ty, LocalKind::Temporary, span))
            .collect();
        let mut args: Vec<Given<'a>> = params.iter().map(|param| Given::checked(self.out.read(*param, span))).collect();
        // As a value, a variadic function takes a list.
        if let (Callee::Function(target), Some(last)) = (&callee, args.last_mut()) {
            last.spread =
                self.cx.signatures.get(target.id).and_then(|it| it.params.last()).is_some_and(|param| param.variadic);
        }
        let body = self.invoke(callee, args, result.as_ref().filter(|ty| !matches!(ty, Ty::Var(_))), span);
        let result = result.unwrap_or_else(|| self.ty(body));
        let body = self.coerce(body, &result);
        self.out.lambda(params, body, result)
    }
}

/// `int.max` and `float.nan` are declared as functions without parameters.
fn is_builtin_constant(cx: &Context<'_>, id: FnId) -> bool {
    let function = &cx.program[id];
    let of_scalar = matches!(function.owner, crate::ir::Owner::Impl(block) if cx.program[block].self_ty.is_scalar());
    of_scalar && function.params.is_empty() && cx.is_builtin(function.module)
}

/// The names of the parameters that a function takes as a value. Those beyond `wanted` may keep their defaults.
fn open_parameters(cx: &Context<'_>, target: &Target<'_>, wanted: Option<usize>) -> Vec<crate::base::Name> {
    let Some(signature) = cx.signatures.get(target.id) else { return Vec::new() };
    let first = usize::from(target.receiver.is_some());
    let rest_has_defaults = |wanted: &usize| {
        signature.params.get(first + wanted..).is_some_and(|rest| rest.iter().all(|param| param.default.is_some()))
    };
    let end = wanted.filter(rest_has_defaults).map_or(signature.params.len(), |wanted| first + wanted);
    let params = cx.program[target.id].params.get(first..end).unwrap_or_default();
    params.iter().map(|param| if param.name == "self" { "value".into() } else { param.name.clone() }).collect()
}
