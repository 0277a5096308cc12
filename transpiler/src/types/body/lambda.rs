//! Lambdas, and the `let` lambdas that serve at several types.
//!
//! A Rust closure has one type. So a `let` of a lambda that leaves a parameter's type out is kept as a template,
//! and checked at each use, where the arguments are known. Every type at which it is used becomes one `let` at the
//! place of the original, so each captures at the same moment. A `let` of a generic function is a template too.

use super::names::Binding;
use super::{Checker, Frame};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, ExprKind, Lambda, LocalId, LocalKind, Pattern, PatternKind, Stmt, Ty};
use crate::resolve::Def;
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::context::has_vars;
use crate::types::unmet::count;

/// The most expressions that the templates of one function may grow to.
const EXPANSION: usize = 1_000_000;

pub(super) struct Template<'a> {
    pub(super) name: &'a Ident,
    lambda: ast::ExprId,
    pub(super) labels: Vec<Name>,
    kind: LocalKind,
    /// The scope and the depth of lambdas where it is written.
    mark: usize,
    depth: u32,
    instances: Vec<(LocalId, ExprId)>,
    /// The use for which it is being checked.
    open_for: Option<Span>,
}

impl<'a> Checker<'_, 'a> {
    /// Checks a lambda. With `drops_result`, its body may have a value where none is expected.
    pub(super) fn lambda(&mut self, id: ast::ExprId, expected: Option<&Ty>, drops_result: bool) -> ExprId {
        let ast::Expr { kind: ast::ExprKind::Lambda { params, result, body }, span } = self.ast(id) else {
            return self.expr(id, expected);
        };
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
                self.errors.push(Diagnostic::new(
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
    pub(super) fn declare_template(&mut self, binding: &'a ast::Let) -> Option<usize> {
        let ast::PatternKind::Name { name, immutable, inner: None } = &binding.pattern.kind else { return None };
        let labels = self.open_labels(binding.value)?;
        let is_open = binding.ty.is_none() && !binding.fallible;
        if !is_open || self.cx.unit(self.types.module).mentions().is_assigned(&name.name, self.region()) {
            return None;
        }
        self.names.templates.push(Template {
            name,
            lambda: binding.value,
            labels,
            kind: if *immutable { LocalKind::Immutable } else { LocalKind::Mutable },
            mark: self.names.mark(),
            depth: self.frame.depth,
            instances: Vec::new(),
            open_for: None,
        });
        let template = self.names.templates.len() - 1;
        self.names.bind(name.name.clone(), Binding::Template(template));
        Some(template)
    }

    /// The names of the parameters, if `value` is a lambda or a declared function that leaves a type of one open.
    fn open_labels(&self, value: ast::ExprId) -> Option<Vec<Name>> {
        match &self.ast(value).kind {
            ast::ExprKind::Lambda { params, .. } if params.iter().any(|(_, ty)| ty.is_none()) => {
                Some(params.iter().map(|(name, _)| name.name.clone()).collect())
            }
            ast::ExprKind::Name(name) if self.names.get(name).is_none() => {
                let Def::Function(id) = self.cx.input.scopes.value(self.types.module, name)? else { return None };
                let (params, signature) = (&self.cx.program[id].params, self.cx.signatures.get(id)?);
                let is_open = |part: &Ty| matches!(part, Ty::Param(_) | Ty::Var(_));
                let is_plain = signature.capabilities.is_empty()
                    && signature.params.iter().all(|param| param.default.is_none() && !param.variadic);
                (is_plain && params.iter().any(|param| param.ty.contains(&mut |part| is_open(part))))
                    .then(|| params.iter().map(|param| param.name.clone()).collect())
            }
            _ => None,
        }
    }

    /// The local that holds a template at these parameter types.
    pub(super) fn instance(&mut self, template: usize, params: Vec<Ty>, span: Span) -> LocalId {
        let params: Vec<Ty> = params.iter().map(|ty| self.infer.resolve(ty)).collect();
        if let Some(local) = self.find_instance(template, &params) {
            return local;
        }
        let Template { name, lambda, kind, mark, depth, .. } = self.names.templates[template];
        if self.out.exprs.len() > EXPANSION {
            self.infer.overflowed = true;
            return self.out.local(name.name.clone(), Ty::Error, kind, name.span);
        }
        self.names.templates[template].open_for = Some(span);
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
        let local = self.out.local(name.name.clone(), ty, kind, name.span);
        self.names.pure.insert(local);
        self.names.templates[template].open_for = None;
        self.names.templates[template].instances.push((local, value));
        local
    }

    fn find_instance(&mut self, template: usize, params: &[Ty]) -> Option<LocalId> {
        let mut instances = self.names.templates[template].instances.iter().map(|(local, _)| *local);
        instances.find(|local| match self.infer.resolve(&self.out.locals[*local].ty) {
            Ty::Function { params: known, .. } => {
                *known == *params || (!known.iter().any(has_vars) && params.iter().all(|ty| *ty == Ty::Error))
            }
            _ => false,
        })
    }

    /// The `let`s that a template comes to. One that is never used is still checked once.
    pub(super) fn template_bindings(&mut self, template: usize) -> Vec<Stmt> {
        let Template { name, ref labels, ref instances, .. } = self.names.templates[template];
        if instances.is_empty() {
            let params = (0..labels.len()).map(|_| self.infer.fresh()).collect();
            self.instance(template, params, name.span);
        }
        self.names.templates[template].instances.iter().map(|(local, value)| self.out.bind(*local, *value)).collect()
    }

    /// The uses for which templates are being checked.
    pub(super) fn template_uses(&self) -> Vec<Span> {
        self.names.templates.iter().filter_map(|template| template.open_for).collect()
    }
}
