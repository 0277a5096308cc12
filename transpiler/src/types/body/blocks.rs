//! Blocks and their statements.

use super::Checker;
use super::names::Binding;
use super::templates::TemplateId;
use crate::base::diagnostic::Span;
use crate::ir::{ExprId, ExprKind, LocalKind, Pattern, PatternKind, Stmt, Ty};
use crate::syntax::ast;

/// A statement, or the place of the `let`s that a template will need.
enum Entry {
    Statement(Stmt),
    Template(TemplateId),
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn block(&mut self, block: &'a ast::Block, expected: Option<&Ty>, span: Span) -> ExprId {
        self.block_with(block, span, false, |this, value| this.expr(value, expected))
    }

    /// Checks a block whose last expression goes through `last`. With `unwraps`, each `let` of a `Result` propagates.
    pub(super) fn block_with(
        &mut self,
        block: &'a ast::Block,
        span: Span,
        unwraps: bool,
        last: impl FnOnce(&mut Self, ast::ExprId) -> ExprId,
    ) -> ExprId {
        let mark = self.names.mark();
        let mut entries = Vec::with_capacity(block.statements.len());
        let mut diverges = false;
        for statement in &block.statements {
            let entry = match statement {
                ast::Stmt::Let(binding) => match self.declare_template(binding) {
                    Some(template) => Entry::Template(template),
                    None => Entry::Statement(self.binding(binding, unwraps)),
                },
                ast::Stmt::Expr(expr) => Entry::Statement(Stmt::Expr(self.infer_expr(*expr))),
            };
            if let Entry::Statement(Stmt::Expr(value) | Stmt::Let { value, .. }) = entry {
                diverges |= self.ty(value) == Ty::Never;
            }
            entries.push(entry);
        }
        let value = block.value.map(|value| last(self, value));
        // From the last to the first, since checking an unused template may use an earlier one.
        let mut statements = Vec::with_capacity(entries.len());
        for entry in entries.into_iter().rev() {
            match entry {
                Entry::Statement(statement) => statements.push(statement),
                Entry::Template(template) => statements.extend(self.template_bindings(template).into_iter().rev()),
            }
        }
        statements.reverse();
        self.names.leave(mark);
        let ty = value.map_or(if diverges { Ty::Never } else { Ty::Void }, |value| self.ty(value));
        self.out.add(ExprKind::Block { statements, value }, ty, span)
    }

    fn binding(&mut self, binding: &'a ast::Let, unwraps: bool) -> Stmt {
        let annotation = binding.ty.as_ref().map(|written| {
            self.grants.grant_from(written);
            self.lower(written)
        });
        let name = match &binding.pattern.kind {
            ast::PatternKind::Name { name, .. } => Some(name),
            _ => None,
        };
        let initializing = self.names.initializing.len();
        self.names.initializing.extend(name.map(|name| (name, self.frame.depth)));
        let result = self.cx.program.lang.result;
        let unwraps = unwraps && annotation.as_ref().is_none_or(|ty| ty.args_of(result).is_none());
        let mut value = self.expr(binding.value, annotation.as_ref().filter(|_| !unwraps));
        self.names.initializing.truncate(initializing);
        if unwraps && self.ty(value).args_of(result).is_some() {
            value = self.propagate(value, self.span(value));
        }
        if matches!(binding.pattern.kind, ast::PatternKind::List { .. }) && annotation.is_none() {
            value = self.dynamic(value);
        }
        let ty = annotation.unwrap_or_else(|| match self.ty(value) {
            Ty::Iterator { item, .. } if self.hints.is_widened(binding.pattern.span) => {
                Ty::iterator((*item).clone(), false)
            }
            Ty::Never => self.infer.fresh(),
            ty => ty,
        });
        let value = self.coerce(value, &ty);
        let is_immutable = matches!(binding.pattern.kind, ast::PatternKind::Name { immutable: true, .. });
        let constant =
            is_immutable.then(|| self.names.constant_value(self.cx, self.types.module, binding.value)).flatten();
        let pattern = self.pattern(&binding.pattern, &ty, LocalKind::Mutable);
        if let (PatternKind::Bind(local, _), Some(constant)) = (&pattern.kind, constant) {
            self.names.constants.define(*local, constant);
        }
        if let (PatternKind::Bind(local, _), ast::ExprKind::Lambda { params, .. }) =
            (&pattern.kind, &self.ast(binding.value).kind)
        {
            self.names.labels.insert(*local, params.iter().map(|(name, _)| name.clone()).collect());
            self.names.pure.extend(binding.ty.is_none().then_some(*local));
        }
        let otherwise =
            if binding.fallible { Some(self.give_up(&pattern, binding.span)) } else { self.length_check(&pattern) };
        Stmt::Let { pattern, value, otherwise }
    }

    /// The panic for a list of the wrong length, if the pattern takes a list apart.
    pub(super) fn length_check(&mut self, pattern: &Pattern) -> Option<ExprId> {
        let (mut has_list, mut has_choice) = (false, false);
        pattern.walk(&mut |part| match &part.kind {
            PatternKind::List { .. } => has_list = true,
            PatternKind::Literal(_) | PatternKind::Range(..) => has_choice = true,
            PatternKind::Construct { .. } => {
                has_choice |=
                    matches!(self.infer.shallow(&part.ty), Ty::Adt(id, _) if self.cx.program[id].variants.len() > 1)
            }
            _ => {}
        });
        (has_list && !has_choice).then(|| self.panic("the list's length does not match the pattern", pattern.span))
    }

    /// Runs `check` in a scope of its own.
    pub(super) fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.names.mark();
        let checked = check(self);
        self.names.leave(mark);
        checked
    }

    pub(super) fn declare(&mut self, name: &ast::Ident, ty: Ty, kind: LocalKind) -> crate::ir::LocalId {
        let local = self.out.local(name.name.clone(), ty, kind, name.span);
        self.bind(name, Binding::Local(local));
        local
    }
}
