//! `uses` and `with … in`. A provider is a local under its capability's name, and a last argument of a call.

use super::Checker;
use super::call::Target;
use super::callee::Callee;
use super::names::Binding;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, FnId, LocalKind, ModuleId, Role, TraitId, Ty};
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::context::{Capability, Context, Signature};
use crate::types::unmet::Cause;

impl<'a> Checker<'_, 'a> {
    pub(super) fn with(
        &mut self,
        bindings: &'a [(Ident, ast::ExprId)],
        body: ast::ExprId,
        expected: Option<&Ty>,
    ) -> ExprId {
        let mark = self.names.mark();
        let mut statements = Vec::new();
        for (written, provider) in bindings {
            let of_trait = self.cx.capability_trait(self.types.module, &written.name);
            self.cx.index_type_names(self.types.module, std::slice::from_ref(written));
            let capability = Capability {
                name: of_trait.map_or(&written.name, |id| &self.cx.program[id].name).clone(),
                of_trait,
                passed: true,
            };
            if of_trait.is_none() && matches!(written.name.as_str(), "Suspend" | "Async" | "Unsafe") {
                self.report.add(Diagnostic::new(
                    codes::MARKER_CAPABILITY,
                    written.span,
                    format!("the marker capability `{}` cannot be bound", written.name),
                ));
            } else if of_trait.is_none() && written.name == "Print" {
                let error =
                    Diagnostic::new(codes::UNSUPPORTED, written.span, "replacing the built-in `Print` is unsupported");
                self.report.add(error.help("declare a capability of your own, and print in its `def impl`"));
            }
            let value = match &self.ast(*provider).kind {
                ast::ExprKind::Handler { state, operations } => {
                    self.handler(written, *state, operations, self.ast(*provider).span)
                }
                _ => self.infer_expr(*provider),
            };
            let ty = self.ty(value);
            if let Some(id) = of_trait.filter(|id| self.cx.program[*id].generics.params.len() == 1) {
                self.require(&ty, id, Cause::Bound, self.span(value));
            }
            let local = self.out.local(capability.local_name(), ty, LocalKind::Capability, written.span);
            statements.push(self.out.bind(local, value));
            self.names.bind(capability.name, Binding::Local(local), written.span);
        }
        let first = self.out.exprs.len();
        let (region, body) = (self.ast(body).span, self.expr(body, expected));
        self.names.leave(mark);
        bindings.iter().for_each(|(written, _)| self.reject_crossing(written, first, body, region));
        self.out.after(statements, body)
    }

    /// Checks that the caller has all that `callee` uses, and gives the arguments for its providers.
    pub(super) fn providers(
        &mut self,
        callee: FnId,
        signature: &Signature<'a>,
        types: &[Ty],
        span: Span,
    ) -> Vec<ExprId> {
        let function = &self.cx.program[callee];
        let (name, is_builtin) = (function.name.clone(), self.cx.is_builtin(function.module));
        let in_lambda = self.frame.depth > 0;
        if let Some(error) = self.grants.missing_suspend(self.cx, callee, in_lambda, span) {
            self.report.add_missing_suspend(error);
        }
        let (mut types, mut providers) = (types.iter(), Vec::new());
        for capability in signature.capabilities.iter().filter(|_| !is_builtin) {
            if capability.passed {
                let provider = self.provider(capability, span);
                providers.push(self.coerce(provider, types.next().unwrap_or(&Ty::Error)));
            } else if self.names.get(&capability.name).is_none()
                && !self.grants.has_marker(self.cx, &capability.name, in_lambda)
            {
                let error = Diagnostic::new(
                    codes::MISSING_CAPABILITY,
                    span,
                    format!("missing capability `{}`, which `{name}` uses", capability.name),
                );
                let error = self.grants.with_uses_advice(self.cx, error, &capability.name);
                self.report.add(error);
            }
        }
        providers
    }

    /// What `Print.println` and its kin mean, where the program has no meaning of its own for `base`.
    pub(super) fn standard_operation(&mut self, base: ast::ExprId, operation: &Ident) -> Option<Callee<'a>> {
        let ast::Expr { kind: ast::ExprKind::Name(name), span } = self.ast(base) else { return None };
        let (scopes, module) = (self.cx.input.scopes, self.types.module);
        let is_own = || {
            self.names.get(name).is_some()
                || scopes.value(module, name).is_some()
                || !scopes.variants(module, name).is_empty()
        };
        if !Capability::is_standard(name) || is_own() {
            return None;
        } else if name == "Print" && operation.name == "println" {
            return Some(Callee::Function(Target::plain(self.cx.core_function("print"))));
        }
        let message = format!("`{name}.{}` of the standard capability is unsupported", operation.name);
        let error = Diagnostic::new(codes::UNSUPPORTED, span.to(operation.span), message);
        let own = format!("declare `trait {name}` and a `def impl {name}` in the program");
        Some(Callee::Value(self.fail(error.help(match name.as_str() {
            "Print" => "call `print(msg: …)`".into(),
            "FileSystem" => format!("import the functions of `std.fs`, or {own}"),
            "Clock" => format!("import the functions of `std.time`, or {own}"),
            "Env" => format!("import the functions of `std.env`, or {own}"),
            _ => own,
        }))))
    }

    /// The provider of the capability that the trait `id` is.
    pub(super) fn trait_provider(&mut self, id: TraitId, span: Span) -> ExprId {
        self.provider(&Capability { name: self.cx.program[id].name.clone(), of_trait: Some(id), passed: true }, span)
    }

    /// The innermost `with` or the function's own parameter, or else a `def impl`.
    fn provider(&mut self, capability: &Capability, span: Span) -> ExprId {
        if let Some(Binding::Local(local)) = self.names.get(&capability.name) {
            return self.out.read(local, span);
        }
        if let Some(default) = capability.of_trait.and_then(|id| default_provider(self.cx, self.types.module, id)) {
            return self.out.construct(0, [], default, span);
        }
        let name = &capability.name;
        let error = Diagnostic::new(
            codes::MISSING_CAPABILITY,
            span,
            format!("missing capability `{name}`: nothing provides it here"),
        );
        let is_entry = self.cx.program.main == Some(self.function) || self.cx.program[self.function].role == Role::Test;
        let error = if is_entry { error } else { self.grants.with_uses_advice(self.cx, error, name) };
        self.fail(error.help(format!("provide it with `with {name} = … in …`, or write a `def impl {name}`")))
    }
}

fn default_provider(cx: &Context<'_>, module: ModuleId, id: TraitId) -> Option<Ty> {
    let providers = cx.default_providers.get(&id)?;
    let imported =
        Some(cx.program[id].module).filter(|_| !cx.input.scopes.modules[module].without_default.contains(&id));
    let of = |wanted| providers.iter().find(|(own, _)| *own == wanted);
    imported.and_then(of).or_else(|| of(module)).map(|(_, provider)| Ty::adt(*provider, []))
}
