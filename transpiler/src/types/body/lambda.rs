//! Lambdas.

use super::Checker;
use super::frame::Frame;
use super::names::Binding;
use super::templates::{Instance, Template, TemplateId, open_labels};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, ExprKind, Lambda, LocalId, LocalKind, Pattern, PatternKind, Stmt, Ty};
use crate::syntax::ast::{self};
use crate::types::codes;
use crate::types::unmet::count;

impl<'a> Checker<'_, 'a> {
    /// Checks a lambda. With `drops_result`, its body may have a value where none is expected.
    pub(super) fn lambda(&mut self, id: ast::ExprId, expected: Option<&Ty>, drops_result: bool) -> ExprId {
        let ast::Expr { kind: ast::ExprKind::Lambda { params, result, body }, span } = self.ast(id) else {
            return self.expr(id, expected);
        };
        // The lambda is no value of a newtype, but it needs no further error for lack of its parameters' types.
        let wrapped = expected.and_then(|ty| self.cx.wrapped(&self.infer.shallow(ty)));
        let expected = wrapped.as_ref().or(expected);
        let pair = self.unpacked_parameter(expected, params.len());
        let (given, given_result) = match expected.map(|ty| self.infer.shallow(ty)) {
            Some(Ty::Function { result, .. }) if let Some(Ty::Tuple(parts)) = &pair => {
                (parts.to_vec(), Some((*result).clone()))
            }
            Some(Ty::Function { params: given, result, .. }) if given.len() == params.len() => {
                (given.to_vec(), Some((*result).clone()))
            }
            Some(Ty::Function { params: given, .. }) => {
                let message = format!(
                    "type mismatch: expected a function of {}, but this takes {}",
                    count(given.len(), "parameter"),
                    params.len()
                );
                self.lambda(id, Some(&Ty::Error), drops_result);
                return self.fail(Diagnostic::new(codes::MISMATCH, *span, message));
            }
            Some(Ty::Error) => (vec![Ty::Error; params.len()], Some(Ty::Error)),
            _ => (Vec::new(), None),
        };
        let mark = self.names.mark();
        let mut locals = Vec::new();
        for (position, (name, annotation)) in params.iter().enumerate() {
            let ty = annotation
                .as_ref()
                .map(|ty| self.lower(ty))
                .or_else(|| given.get(position).cloned())
                .unwrap_or_else(|| self.infer.fresh());
            if let Some(given) = given.get(position) {
                self.infer.unify(&ty, given);
            }
            if name.name != "_" && params[..position].iter().any(|(earlier, _)| earlier.name == name.name) {
                self.report.add(Diagnostic::new(
                    crate::resolve::codes::DUPLICATE_NAME,
                    name.span,
                    format!("duplicate parameter `{}`", name.name),
                ));
            }
            locals.push(self.declare(name, ty, LocalKind::Param));
        }
        let result = result.as_deref().map(|ty| self.lower(ty)).or(given_result).unwrap_or_else(|| self.infer.fresh());
        let mut is_stranded = false;
        let mut body = self.in_lambda(result.clone(), |this| {
            if drops_result && this.infer.shallow(&result) == Ty::Void {
                let body = this.infer_expr(*body);
                return this.discard(body);
            }
            let body = this.expr(*body, Some(&result));
            is_stranded = this.report_stranded_failure(body);
            if is_stranded { body } else { this.coerce(body, &result) }
        });
        self.names.leave(mark);
        if is_stranded {
            return self.broken(*span);
        }
        if let Some(ty) = pair {
            let whole = self.out.local("parts", ty.clone(), LocalKind::Temporary, *span);
            let parts =
                std::mem::replace(&mut locals, vec![whole]).into_iter().map(|local| self.out.binding(local)).collect();
            let (pattern, value) =
                (Pattern { kind: PatternKind::Tuple(parts), ty, span: *span }, self.out.read(whole, *span));
            body = self.out.after(vec![Stmt::Let { pattern, value, otherwise: None }], body);
        }
        let ty = Ty::function(locals.iter().map(|local| self.out.locals[*local].ty.clone()), result);
        let lambda = Lambda { params: locals, body, captures: Vec::new(), task: false, once: false, written: true };
        self.out.add(ExprKind::Lambda(Box::new(lambda)), ty, *span)
    }

    /// The tuple that a lambda of several parameters takes apart, where a function of that one tuple is expected.
    fn unpacked_parameter(&mut self, expected: Option<&Ty>, arity: usize) -> Option<Ty> {
        let Ty::Function { params, .. } = self.infer.shallow(expected?) else { return None };
        let [only] = &params[..] else { return None };
        Some(self.infer.shallow(only)).filter(|ty| arity > 1 && matches!(ty, Ty::Tuple(parts) if parts.len() == arity))
    }

    pub(super) fn in_lambda(&mut self, result: Ty, check: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let inner = Frame::new(result, self.frame.depth + 1);
        let outer = std::mem::replace(&mut self.frame, inner);
        let body = check(self);
        self.frame = outer;
        body
    }

    /// Checks `expr` as a `() -> T`. One that is not a function already is put off until it is called.
    pub(super) fn deferred(&mut self, expr: ast::ExprId, ty: &Ty) -> ExprId {
        if matches!(self.ast(expr).kind, ast::ExprKind::Lambda { .. }) {
            return self.check(expr, ty);
        }
        let result = self.infer.fresh();
        self.infer.unify(ty, &Ty::function([], result.clone()));
        let value = self.in_lambda(result.clone(), |this| this.infer_expr(expr));
        if matches!(self.ty(value), Ty::Function { params, .. } if params.is_empty()) {
            return self.coerce(value, ty);
        }
        let body = self.coerce(value, &result);
        self.out.lambda(Vec::new(), body, result)
    }

    /// Binds the name to a template, if this `let` is one.
    pub(super) fn declare_template(&mut self, binding: &'a ast::Let) -> Option<TemplateId> {
        let ast::PatternKind::Name { name, immutable, inner: None } = &binding.pattern.kind else { return None };
        let labels = open_labels(self.cx, self.types.module, &self.names, binding.value)?;
        let is_open = binding.ty.is_none() && !binding.fallible;
        if !is_open || self.cx.unit(self.types.module).mentions().is_assigned(&name.name, self.signature.region()) {
            return None;
        }
        let template = self.templates.declare(Template {
            name,
            lambda: binding.value,
            labels,
            kind: if *immutable { LocalKind::Immutable } else { LocalKind::Mutable },
            mark: self.names.mark(),
            depth: self.frame.depth,
        });
        self.bind(name, Binding::Template(template));
        Some(template)
    }

    /// The local that holds a template at these parameter types.
    pub(super) fn instance(&mut self, template: TemplateId, params: Vec<Ty>, span: Span) -> LocalId {
        let params: Vec<Ty> = params.iter().map(|ty| self.infer.resolve(ty)).collect();
        if let Some(local) = self.templates.find(&mut self.infer, template, &params) {
            return local;
        }
        let Template { name, lambda, kind, mark, depth, .. } = self.templates[template];
        if !self.templates.admits(template, self.out.exprs.len()) {
            return self.out.local(name.name.clone(), Ty::Error, kind, name.span);
        }
        self.templates.open(span);
        self.names.hide(mark);
        let outer = (
            std::mem::replace(&mut self.frame.depth, depth),
            std::mem::replace(&mut self.names.initializing, vec![(name, depth)]),
        );
        let expected = Ty::function(params, self.infer.fresh());
        let value = self.lambda(lambda, Some(&expected), false);
        (self.frame.depth, self.names.initializing) = outer;
        self.names.unhide();
        let ty = self.ty(value);
        let local = self.out.local(name.name.clone(), ty.clone(), kind, name.span);
        self.names.pure.insert(local);
        self.index.ty(name.span, &ty);
        self.typed(self.ast(lambda).span, value);
        self.templates.close(template, Instance { local, value, ty });
        local
    }

    /// The `let`s that a template comes to. One that is never used is still checked once.
    pub(super) fn template_bindings(&mut self, template: TemplateId) -> Vec<Stmt> {
        let Template { name, ref labels, .. } = self.templates[template];
        if self.templates.instances(template).is_empty() {
            let params = (0..labels.len()).map(|_| self.infer.fresh()).collect();
            self.instance(template, params, name.span);
        }
        self.templates
            .instances(template)
            .iter()
            .map(|instance| self.out.bind(instance.local, instance.value))
            .collect()
    }
}
