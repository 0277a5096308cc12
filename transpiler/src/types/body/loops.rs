//! Loops, labelled blocks, and the jumps out of them.

use super::Checker;
use super::branches::Join;
use super::frame::{Jump, Target, TargetKind};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Arm, ExprId, ExprKind, LabelId, LocalKind, MatchOrigin, Pattern, PatternKind, Stmt, TraitRef, Ty};
use crate::syntax::ast::{self, ForClause, Ident};
use crate::types::codes;
use crate::types::context::Head;
use crate::types::index::Symbol;
use crate::types::unmet::Cause;

impl<'a> Checker<'_, 'a> {
    /// Runs `check` inside a new target. It gives that target's label, and whether a `break` leaves it.
    pub(super) fn within<T>(
        &mut self,
        name: Option<&Ident>,
        kind: TargetKind,
        check: impl FnOnce(&mut Self, LabelId) -> T,
    ) -> (T, LabelId, bool) {
        let label = self.out.label(name.map(|name| name.name.clone()));
        name.inspect(|name| self.index.name(name, Symbol::Label(name.span)));
        self.report.extend(self.frame.enter(name, label, kind));
        let checked = check(self, label);
        (checked, label, self.frame.leave())
    }

    fn statement(&mut self, body: ast::ExprId) -> ExprId {
        let body = self.infer_expr(body);
        self.discard(body)
    }

    pub(super) fn endless_loop(
        &mut self,
        name: Option<&Ident>,
        body: ast::ExprId,
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        let ty = expected.cloned().unwrap_or_else(|| self.infer.fresh());
        let (body, label, is_left) = self.within(name, TargetKind::Loop(ty.clone()), |this, _| this.statement(body));
        self.out.add(ExprKind::Loop { label, body }, if is_left { ty } else { Ty::Never }, span)
    }

    pub(super) fn while_loop(
        &mut self,
        name: Option<&Ident>,
        condition: ast::ExprId,
        body: ast::ExprId,
        span: Span,
    ) -> ExprId {
        let ((condition, body), label, _) =
            self.within(name, TargetKind::Repeat, |this, _| (this.check(condition, &Ty::Bool), this.statement(body)));
        self.out.add(ExprKind::While { label, condition, body }, Ty::Void, span)
    }

    pub(super) fn labeled(&mut self, name: &Ident, body: ast::ExprId, expected: Option<&Ty>, span: Span) -> ExprId {
        let ty = expected.cloned().unwrap_or_else(|| self.infer.fresh());
        let (body, label, is_left) =
            self.within(Some(name), TargetKind::Block(ty.clone()), |this, _| this.check(body, &ty));
        if is_left { self.out.add(ExprKind::Labeled { label, body }, ty, span) } else { body }
    }

    pub(super) fn for_do(
        &mut self,
        name: Option<&Ident>,
        clauses: &'a [ForClause],
        body: ast::ExprId,
        span: Span,
    ) -> ExprId {
        self.for_loop(name, TargetKind::Repeat, clauses, span, &mut |this| this.statement(body))
    }

    pub(super) fn for_yield(
        &mut self,
        id: ast::ExprId,
        name: Option<&Ident>,
        clauses: &'a [ForClause],
        body: ast::ExprId,
        expected: Option<&Ty>,
    ) -> ExprId {
        let span = self.ast(id).span;
        let collect = self.cx.core_trait("Collect");
        let other = expected.filter(|ty| self.cx.expected_item(Some(ty)).is_none() && !matches!(ty, Ty::Map(..)));
        let other = other.filter(|ty| self.cx.trait_impls.contains_key(&(collect, Head::of(ty))));
        let item = match expected {
            Some(Ty::Map(key, value)) => Ty::tuple([(**key).clone(), (**value).clone()]),
            _ => self.cx.expected_item(expected).unwrap_or_else(|| self.infer.fresh()),
        };
        if let Some(other) = other {
            self.infer.select(self.cx, other, &TraitRef { id: collect, args: [item.clone()].into() });
        }
        let (label, are_tasks) = (self.out.label(None), self.task_list == Some(id));
        let body = self.for_loop(name, TargetKind::Yield(label, item.clone()), clauses, span, &mut |this| {
            let value = if are_tasks { this.deferred(body, &item) } else { this.check(body, &item) };
            this.out.add(ExprKind::Yield { label, value }, Ty::Void, this.span(value))
        });
        let ty = expected.filter(|ty| matches!(ty, Ty::Map(..))).cloned().unwrap_or_else(|| Ty::list(item));
        let collected = self.out.add(ExprKind::Collect { label, body }, ty, span);
        let Some(other) = other else { return self.with_capacity(collected, expected) };
        let items = self.call_builtin_method(collected, "iter", Vec::new(), span);
        self.call_checked(self.cx.program[collect].methods[0], vec![other.clone()], vec![items], Cause::Bound, span)
    }

    fn for_loop(
        &mut self,
        name: Option<&Ident>,
        kind: TargetKind,
        clauses: &'a [ForClause],
        span: Span,
        body: &mut dyn FnMut(&mut Self) -> ExprId,
    ) -> ExprId {
        let Some(first) = clauses.first() else { return self.broken(span) };
        let source = self.source(first.source);
        self.within(name, kind, |this, label| this.for_clauses(label, source, clauses, span, body)).0
    }

    /// The loop of the first clause, whose source is checked already, around those of the others.
    fn for_clauses(
        &mut self,
        label: LabelId,
        (source, item): (ExprId, Ty),
        clauses: &'a [ForClause],
        span: Span,
        body: &mut dyn FnMut(&mut Self) -> ExprId,
    ) -> ExprId {
        let mark = self.names.mark();
        self.frame.continue_at(label);
        let mut pattern = self.pattern(&clauses[0].pattern, &item, LocalKind::Pattern);
        let filter = clauses[0].filter.map(|filter| self.check(filter, &Ty::Bool));
        let mut inner = match clauses.get(1) {
            Some(next) => {
                let (source, label) = (self.source(next.source), self.out.label(None));
                self.for_clauses(label, source, &clauses[1..], span, body)
            }
            None => body(self),
        };
        self.names.leave(mark);
        if let Some(condition) = filter {
            inner = self.out.add(ExprKind::If { condition, then: inner, otherwise: None }, Ty::Void, span);
        }
        if let Some(panic) = self.length_check(&pattern) {
            let local = self.out.local("item", item, LocalKind::Temporary, pattern.span);
            let value = self.out.read(local, pattern.span);
            let pattern = std::mem::replace(&mut pattern, self.out.binding(local));
            inner = self.out.after(vec![Stmt::Let { pattern, value, otherwise: Some(panic) }], inner);
        }
        self.out.add(ExprKind::For { label, pattern: Box::new(pattern), source, body: inner }, Ty::Void, span)
    }

    /// What a `for` runs over, as a list, a range or an iterator, and the type of an item.
    fn source(&mut self, written: ast::ExprId) -> (ExprId, Ty) {
        let source = self.infer_expr(written);
        let (source, span, lang) = (self.dynamic(source), self.span(source), self.cx.program.lang);
        let Some(ty) = self.known_type(source, |this| Some(Ty::list(this.infer.fresh()))) else {
            return (source, self.infer.fresh());
        };
        let iterator = match &ty {
            Ty::List(item) | Ty::Iterator { item, .. } => return (source, (**item).clone()),
            Ty::Adt(id, args) if *id == lang.range && self.infer.unify(&args[0], &Ty::Int) => return (source, Ty::Int),
            Ty::Error => return (source, Ty::Error),
            Ty::Never => return (source, self.infer.fresh()),
            _ if self.members().has_builtin_method(&ty, "iter") => {
                self.call_builtin_method(source, "iter", Vec::new(), span)
            }
            _ => {
                match (self.infer.has(self.cx, &ty, lang.iterable)).then_some(source).ok_or_else(|| self.driven(source))
                {
                    Err(Some(iterator)) => iterator,
                    _ => self.call_checked(
                        self.cx.program[lang.iterable].methods[0],
                        vec![ty],
                        vec![source],
                        Cause::Iteration,
                        span,
                    ),
                }
            }
        };
        match self.ty(iterator) {
            Ty::Iterator { item, .. } => (iterator, (*item).clone()),
            _ => (iterator, Ty::Error),
        }
    }

    /// `for(over:, map:, match:, default:)`: the first item that the pattern takes.
    pub(super) fn first_match(
        &mut self,
        over: ast::ExprId,
        map: Option<ast::ExprId>,
        arm: &'a ast::Arm,
        default: ast::ExprId,
        span: Span,
    ) -> ExprId {
        let (source, item) = self.source(over);
        let local = self.out.local("item", item.clone(), LocalKind::Temporary, span);
        let mut scrutinee = self.out.read(local, span);
        let mut statements = Vec::new();
        if let Some(map) = map {
            let mapped = self.infer.fresh();
            let transform = self.check(map, &Ty::function([item], mapped.clone()));
            let transform = self.out.temporary("transform", transform, &mut statements);
            let callee = self.out.read(transform, span);
            scrutinee = self.out.add(ExprKind::Apply { callee, args: vec![scrutinee] }, mapped, span);
        }
        let (mut join, matched) = (Join::new(None), self.ty(scrutinee));
        let mut found = self.arm(arm, &matched, &mut join);
        let mut default = self.branch(&mut join, default);
        let ty = self.unite(join, [&mut found.body, &mut default]);
        let (exit, label) = (self.out.label(Some("found".into())), self.out.label(None));
        found.body = self.out.add(ExprKind::Break { label: exit, value: Some(found.body) }, Ty::Never, span);
        let other = Arm {
            pattern: Pattern { kind: PatternKind::Wildcard, ty: matched, span },
            guard: None,
            body: self.out.unit(span),
        };
        let body = self.out.add(
            ExprKind::Match { scrutinee, arms: vec![found, other], origin: MatchOrigin::Generated },
            Ty::Void,
            span,
        );
        let pattern = Box::new(self.out.binding(local));
        statements.push(Stmt::Expr(self.out.add(ExprKind::For { label, pattern, source, body }, Ty::Void, span)));
        let body = self.out.after(statements, default);
        self.out.add(ExprKind::Labeled { label: exit, body }, ty, span)
    }

    pub(super) fn jump(&mut self, jump: Jump, name: Option<&Ident>, value: Option<ast::ExprId>, span: Span) -> ExprId {
        let Target { name: declared, label, innermost, kind, .. } = match self.frame.jump(jump, name, span) {
            Ok(target) => target,
            Err(error) => return self.fail(error),
        };
        if let (Some(name), Some(declared)) = (name, declared) {
            self.index.name(name, Symbol::Label(declared.span));
        }
        let plain = if jump == Jump::Break {
            ExprKind::Break { label, value: None }
        } else {
            ExprKind::Continue { label: innermost }
        };
        let mut statements = Vec::new();
        let kind = match (jump, kind, value) {
            (_, TargetKind::Catch(_), _) => {
                return self.fail(Diagnostic::new(
                    codes::STRAY_JUMP,
                    span,
                    format!("`{}` cannot leave `catch`", jump.word()),
                ));
            }
            (Jump::Continue, TargetKind::Block(_), _) => {
                return self.fail(Diagnostic::new(codes::STRAY_JUMP, span, "`continue` cannot target a labeled block"));
            }
            (_, TargetKind::Yield(collection, item), Some(value)) => {
                let value = self.check(value, &item);
                statements.push(Stmt::Expr(self.out.add(ExprKind::Yield { label: collection, value }, Ty::Void, span)));
                plain
            }
            (Jump::Break, TargetKind::Loop(ty) | TargetKind::Block(ty), Some(value)) => {
                ExprKind::Break { label, value: Some(self.check(value, &ty)) }
            }
            (Jump::Break, TargetKind::Loop(ty) | TargetKind::Block(ty), None) => {
                self.expect_type(&Ty::Void, &ty, span);
                plain
            }
            (_, _, None) => plain,
            (Jump::Break, _, Some(_)) => {
                let error = Diagnostic::new(codes::BREAK_VALUE, span, "`break` with a value in a loop that gives none");
                return self.fail(
                    error.help("use `loop`, `for … yield`, or a label: `block:found { … break:found value … }`"),
                );
            }
            (Jump::Continue, _, Some(_)) => {
                return self.fail(Diagnostic::new(
                    codes::CONTINUE_VALUE,
                    span,
                    "`continue` with a value outside of `for … yield`",
                ));
            }
        };
        let jump = self.out.add(kind, Ty::Never, span);
        self.out.after(statements, jump)
    }
}
