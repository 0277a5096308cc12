//! Calls of functions, constructors and function values.

use super::templates::TemplateId;
use crate::types::index::Symbol;

use super::Checker;
use super::callee::{Callee, Usage};
use super::formals::{Formal, Formals, Given, Labels};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Expr, ExprId, ExprKind, FnId, Intrinsic, Owner, Predicate, Role, Stmt, TraitRef, Ty, Tys};
use crate::syntax::ast::{self, ExprKind as Written, Ident};
use crate::types::codes;
use crate::types::constant::Evaluator;
use crate::types::context::{Signature, identity};
use crate::types::unmet::Cause;

/// A declared function, with what is known of a call before its arguments are looked at.
pub(super) struct Target<'a> {
    pub(super) id: FnId,
    /// The first of its type arguments.
    pub(super) known: Vec<Ty>,
    /// The type arguments in `name<…>(…)`.
    pub(super) written: &'a [ast::Type],
    pub(super) receiver: Option<ExprId>,
    pub(super) cause: Cause,
}

impl Target<'_> {
    pub(super) fn plain(id: FnId) -> Self {
        Self { id, known: Vec::new(), written: &[], receiver: None, cause: Cause::Bound }
    }
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn call(
        &mut self,
        callee: ast::ExprId,
        args: &'a [ast::Argument],
        piped: Option<ExprId>,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        let given = piped.map(Given::piped).into_iter().chain(args.iter().map(Given::written)).collect();
        if let Some(form) = self.form(callee) {
            return self.special(form, given, expected, span);
        }
        let mut statements = Vec::new();
        let (named_at, callee) =
            (self.ast(callee).span, self.callee(callee, Usage::Call(args), expected, &mut statements));
        let call = self.invoke(callee, given, expected, span);
        if self.index.is_on
            && let Some(ty) = self.out.callee_type(call)
        {
            self.index.ty(named_at, &ty);
        }
        self.out.after(statements, call)
    }

    pub(super) fn pipe(&mut self, value: ast::ExprId, step: ast::ExprId, expected: Option<&Ty>, span: Span) -> ExprId {
        let value = self.infer_expr(value);
        match &self.ast(step).kind {
            Written::Call(callee, args) => self.call(*callee, args, Some(value), expected, span),
            Written::Lambda { .. } => {
                let wanted = Ty::function([self.ty(value)], expected.cloned().unwrap_or_else(|| self.infer.fresh()));
                let step = self.check(step, &wanted);
                self.invoke(Callee::Value(step), vec![Given::piped(value)], expected, span)
            }
            _ => self.call(step, &[], Some(value), expected, span),
        }
    }

    /// What `id` means. `statements` gets what must run before the whole call or place.
    pub(super) fn callee(
        &mut self,
        id: ast::ExprId,
        usage: Usage<'a>,
        expected: Option<&Ty>,
        statements: &mut Vec<Stmt>,
    ) -> Callee<'a> {
        let ast::Expr { kind, span } = self.ast(id);
        match kind {
            Written::Name(name) => {
                let name = Ident { name: name.clone(), span: *span };
                let callee = self.named(&name, usage, expected);
                self.indexed(&name, callee)
            }
            Written::TypeArgs(inner, written) => match self.callee(*inner, usage, expected, statements) {
                Callee::Function(target) => Callee::Function(Target { written, ..target }),
                Callee::Constructor(Ty::Adt(adt, _), variant) => Callee::Constructor(
                    self.lower_with(*span, |cx, scope| cx.lower_adt(scope, adt, written, *span)),
                    variant,
                ),
                Callee::Value(value) if matches!(self.out.exprs[value].kind, ExprKind::Error) => Callee::Value(value),
                _ => Callee::Value(self.fail(Diagnostic::new(
                    codes::UNKNOWN_TYPE,
                    *span,
                    "this takes no type arguments",
                ))),
            },
            Written::Field(base, name) => {
                if let Some(prefix) = self.prefix(*base) {
                    let callee = self.member(prefix, name, usage);
                    return self.indexed(name, callee);
                }
                if let Some(callee) = self.standard_operation(*base, name) {
                    return callee;
                }
                self.reject_endless(*base, name);
                let base = self.place(*base, None, statements);
                match usage {
                    Usage::Call(args) => {
                        let meant = self.overload(base, name, args);
                        let callee = self.method(base, &meant);
                        self.indexed(name, callee)
                    }
                    Usage::Value => Callee::Value(self.field(base, name, *span)),
                }
            }
            _ => Callee::Value(self.place(id, None, statements)),
        }
    }

    /// Notes that `name` means `callee`. A value has been noted where it was found.
    fn indexed(&mut self, name: &Ident, callee: Callee<'a>) -> Callee<'a> {
        match &callee {
            _ if name.name == "Self" => {}
            Callee::Function(target) => self.index.name(name, Symbol::Function(target.id)),
            Callee::Constructor(Ty::Adt(id, _), variant) => {
                self.index.name(name, self.cx.variant_symbol(*id, *variant))
            }
            _ => {}
        }
        callee
    }

    pub(super) fn invoke(
        &mut self,
        callee: Callee<'a>,
        given: Vec<Given<'a>>,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        match callee {
            Callee::Function(target) => self.call_function(target, given, expected, span),
            Callee::Constructor(ty, variant) => self.call_constructor(ty, variant, given, expected, span),
            Callee::Conversion(ty) => {
                let name: Name = self.show(&ty).into();
                let formals = Formals::new(name, vec![Formal::new("value".into(), self.infer.fresh())], Labels::Loose);
                match self.arguments(&formals, given, span) {
                    Some(args) => self.convert(args.values[0], ty, &["Convert", "As"], span),
                    None => self.out.add(ExprKind::Error, ty, span),
                }
            }
            Callee::Getter(value) => {
                self.arguments(&Formals::new("unwrap".into(), Vec::new(), Labels::Strict), given, span);
                value
            }
            Callee::Template(template) => self.call_template(template, given, span),
            Callee::Value(value) => self.apply(value, given, span),
        }
    }

    /// Calls a function with arguments that are checked already.
    pub(super) fn call_checked(
        &mut self,
        id: FnId,
        known: Vec<Ty>,
        args: Vec<ExprId>,
        cause: Cause,
        span: Span,
    ) -> ExprId {
        self.call_function(
            Target { known, cause, ..Target::plain(id) },
            args.into_iter().map(Given::checked).collect(),
            None,
            span,
        )
    }

    /// Calls the prelude's function `name`.
    pub(super) fn call_core(&mut self, name: &str, args: Vec<ExprId>, span: Span) -> ExprId {
        self.call_checked(self.cx.core_function(name), Vec::new(), args, Cause::Bound, span)
    }

    pub(super) fn panic(&mut self, message: impl Into<Name>, span: Span) -> ExprId {
        let message = self.out.text(message, span);
        self.call_core("panic", vec![message], span)
    }

    pub(super) fn call_function(
        &mut self,
        target: Target<'a>,
        mut given: Vec<Given<'a>>,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        let id = target.id;
        let Some(signature) = self.cx.signatures.get(id).cloned() else { return self.abandon(given, span) };
        if signature.inferred && id != self.function {
            super::check(self.cx, id, span);
            if self.cx.progress.get(id) != Some(&super::Progress::Done) {
                return self.abandon(given, span);
            }
        }
        let Some(types) = self.type_arguments(&target, span) else { return self.abandon(given, span) };
        let (mut params, result) = self.instantiate(id, &signature, &types, span);
        let providers = params.split_off(signature.params.len().min(params.len()));
        let name = self.cx.program[id].name.clone();
        let is_builtin = self.cx.is_builtin(self.cx.program[id].module);
        let intrinsic = self.cx.program.builtins.intrinsic(id);
        let gathers_tasks =
            matches!(intrinsic, Some(Intrinsic::Parallel | Intrinsic::Nursery)) && self.cx.program[id].public;
        let drops_result =
            expected == Some(&Ty::Void) && (gathers_tasks || (is_builtin && name.starts_with("assert_")));
        match expected {
            Some(expected) if gathers_tasks => self.expect_task_results(&types[0], expected),
            Some(Ty::Object { .. } | Ty::Iterator { .. } | Ty::Never | Ty::Void) | None => {}
            Some(expected) => _ = self.infer.unify(&result, expected),
        }
        if intrinsic == Some(Intrinsic::Collect) && matches!(self.infer.shallow(&result), Ty::Var(_)) {
            self.infer.unify(&result, &Ty::list(types[0].clone()));
        }
        given.splice(0..0, target.receiver.map(Given::checked));
        let mut formals = Formals::of(self.cx, id, &signature, params, &types);
        formals.has_receiver = target.receiver.is_some();
        formals.bounds = self.bounds(id, &types, span).into_iter().map(|bound| (bound, target.cause.clone())).collect();
        let Some(mut args) = self.arguments(&formals, given, span) else {
            return self.out.add(ExprKind::Error, result, span);
        };
        // A faulty argument may have left a wrong type in the result.
        let is_faulty =
            |arg: &ExprId| matches!(self.out.exprs[*arg], Expr { kind: ExprKind::Error, ty: Ty::Error, .. });
        let result = if !types.is_empty() && args.values.iter().any(is_faulty) { Ty::Error } else { result };
        args.values.extend(self.providers(id, &signature, &providers, span));
        let call = if gathers_tasks {
            self.gather_tasks(id, types, args.values, result, span)
        } else if intrinsic == Some(Intrinsic::Cache) {
            self.cached(id, types, args.values, result, span)
        } else {
            self.out.add(ExprKind::Call { callee: id, types, args: args.values }, result, span)
        };
        let call = self.out.after(args.statements, call);
        if drops_result { self.discard(call) } else { call }
    }

    /// An argument for each of the callee's generic parameters.
    fn type_arguments(&mut self, target: &Target<'a>, span: Span) -> Option<Tys> {
        let function = &self.cx.program[target.id];
        let (name, params) = (function.name.clone(), function.generics.params.clone());
        if params.is_empty() && target.written.is_empty() {
            return Some(Tys::default());
        }
        let inherited = match function.owner {
            Owner::Module => 0,
            Owner::Trait(id) => self.cx.program[id].generics.params.len(),
            Owner::Impl(id) => self.cx.program[id].generics.params.len(),
        };
        let mut types = target.known.clone();
        types.extend(self.infer.fresh_for_each(params.len().saturating_sub(types.len())));
        if !target.written.is_empty() {
            let first = types[..inherited].to_vec();
            let lower = |cx: &mut crate::types::context::Context<'a>, scope: &_| {
                cx.lower_args(scope, &name, &params, first, target.written, span)
                    .map_or(Ty::Error, |args| Ty::Tuple(args.into()))
            };
            let Ty::Tuple(written) = self.lower_with(span, lower) else { return None };
            self.infer.unify_all(&types, &written);
        }
        let types: Tys = types.into();
        self.instantiations.note(self.cx, target.id, inherited, &types, span);
        Some(types)
    }

    /// The types of the parameters and of the result.
    fn instantiate(&mut self, id: FnId, signature: &Signature<'a>, types: &[Ty], span: Span) -> (Vec<Ty>, Ty) {
        let function = &self.cx.program[id];
        if signature.inferred && id == self.function {
            let own: Vec<Ty> = identity(&function.generics.params).collect();
            self.infer.unify_all(types, &own);
            return self.own_type.clone();
        }
        let mut apply = |ty: &Ty| self.infer.normalize(self.cx, &ty.substitute(&function.generics.params, types), span);
        (function.params.iter().map(|param| apply(&param.ty)).collect(), apply(&function.result))
    }

    /// What a call needs of its type arguments.
    fn bounds(&mut self, id: FnId, types: &[Ty], span: Span) -> Vec<Predicate> {
        let function = &self.cx.program[id];
        let mut apply = |ty: &Ty| self.infer.normalize(self.cx, &ty.substitute(&function.generics.params, types), span);
        let mut bounds = Vec::new();
        if let Owner::Trait(id) = function.owner {
            let args = types[1..self.cx.program[id].generics.params.len()].into();
            bounds.push(Predicate::new(types[0].clone(), TraitRef { id, args }));
        }
        bounds.extend(function.generics.predicates.iter().map(|predicate| predicate.map(&mut apply)));
        bounds
    }

    fn call_constructor(
        &mut self,
        ty: Ty,
        variant: usize,
        given: Vec<Given<'a>>,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        let Ty::Adt(id, _) = &ty else { return self.abandon(given, span) };
        expected.inspect(|expected| _ = self.infer.unify(&ty, expected));
        let types = self.members().field_types(&ty, variant, span);
        let adt = &self.cx.program[*id];
        let declared = &adt.variants[variant];
        let formal = |(at, ty): (usize, Ty)| {
            Formal::declared(declared.fields[at].name.clone(), ty, Symbol::Field(*id, variant, at))
        };
        let params = types.into_iter().enumerate().map(formal).collect();
        let labels = if adt.native.is_some() || adt.kind == crate::ir::AdtKind::Newtype {
            Labels::Loose
        } else {
            Labels::Strict
        };
        let formals = Formals::new(declared.name.clone(), params, labels);
        let Some(args) = self.arguments(&formals, given, span) else { return self.out.add(ExprKind::Error, ty, span) };
        self.infer.require_bounds_of(self.cx, &ty, span);
        let value = self.out.construct(variant, args.values, ty, span);
        self.out.after(args.statements, value)
    }

    fn call_template(&mut self, template: TemplateId, mut given: Vec<Given<'a>>, span: Span) -> ExprId {
        let labels = self.templates[template].labels.clone();
        let params = labels.iter().map(|label| Formal::of_lambda(Some(label), self.infer.fresh())).collect();
        let formals = Formals::new(self.templates[template].name.name.clone(), params, Labels::Loose);
        let Some(slots) = self.slots(&formals, &given, span) else { return self.abandon(given, span) };
        for (arg, slot) in given.iter_mut().zip(slots) {
            if let Some(value) = self.check_early(arg) {
                self.coerce(value, &formals.params[slot].ty);
            }
        }
        let local = self.instance(template, formals.params.iter().map(|formal| formal.ty.clone()).collect(), span);
        self.names.labels.insert(local, labels);
        let callee = self.out.read(local, span);
        self.apply(callee, given, span)
    }

    fn apply(&mut self, callee: ExprId, given: Vec<Given<'a>>, span: Span) -> ExprId {
        let ty = self.ty(callee);
        if matches!(ty, Ty::Var(_)) {
            let shape = Ty::function(self.infer.fresh_for_each(given.len()), self.infer.fresh());
            self.infer.unify(&ty, &shape);
        }
        let (types, result) = match self.ty(callee) {
            Ty::Function { params, result, .. } => (params, (*result).clone()),
            Ty::Error => return self.abandon(given, span),
            _ => {
                let message = format!("type mismatch: a value of type `{}` cannot be called", self.show(&ty));
                let error =
                    Diagnostic::new(codes::MISMATCH, self.span(callee), message).label("this is not a function");
                self.report.add(match self.cx.wrapped(&ty) {
                    Some(Ty::Function { .. }) => error.help("call the function inside the newtype: `.inner(…)`"),
                    _ => error,
                });
                return self.abandon(given, span);
            }
        };
        let (name, labels) = match self.out.exprs[callee].kind {
            ExprKind::Local(local) => (self.out.locals[local].name.clone(), self.names.labels.get(&local).cloned()),
            ExprKind::Call { callee: id, .. }
                if let Some((params, _)) = Evaluator::new(self.cx).callable(id)
                    && self.cx.program[id].role == Role::Constant =>
            {
                (self.cx.program[id].name.clone(), Some(params))
            }
            _ => (self.cx.input.sources.text(self.span(callee)).lines().next().unwrap_or_default().into(), None),
        };
        let label = |position: usize| labels.as_ref()?.get(position);
        let params = types.iter().enumerate().map(|(at, ty)| Formal::of_lambda(label(at), ty.clone())).collect();
        let Some(args) = self.arguments(&Formals::new(name, params, Labels::Loose), given, span) else {
            return self.out.add(ExprKind::Error, result, span);
        };
        let call = self.out.add(ExprKind::Apply { callee, args: args.values }, result, span);
        self.out.after(args.statements, call)
    }
}
