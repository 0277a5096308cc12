//! What surrounds the body of a function: its parameters, clauses and contracts.

use super::Checker;
use super::names::Binding;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Arm, ExprId, ExprKind, LocalId, LocalKind, MatchOrigin, Pattern, PatternKind, Stmt, Ty, UnaryOp};
use crate::syntax::ast::{self, ItemKind};
use crate::types::codes;
use crate::types::unmet::{Cause, count};

/// A checked body, whose types still hold variables.
pub(super) struct Draft {
    pub(super) params: Vec<LocalId>,
    pub(super) value: ExprId,
    /// The type behind an `impl Trait` result.
    pub(super) hidden: Option<Ty>,
}

impl<'a> Checker<'_, 'a> {
    /// Checks the body, if the function has one.
    pub(super) fn function_body(&mut self) -> Option<Draft> {
        let clauses: Vec<&'a ast::Function> = self.signature.clauses().collect();
        let written = match &self.signature.items[0].kind {
            ItemKind::Constant { value, .. } => *value,
            _ => clauses.first()?.body?,
        };
        let (params, hidden) = self.enter(clauses.first().copied());
        self.recursion.params = params[..self.signature.params.len()].to_vec();
        let result = self.frame.result.clone();
        let is_plain = |clause: &ast::Function| {
            clause.guard.is_none() && clause.params.iter().all(|param| self.is_plain(&param.pattern))
        };
        let selects = clauses.len() > 1 || !clauses.iter().all(|clause| is_plain(clause));
        let mut statements = Vec::new();
        let contracts = || clauses.iter().flat_map(|clause| &clause.contracts);
        for contract in contracts().filter(|contract| contract.result.is_none()) {
            statements.push(self.contract(contract, "pre"));
        }
        let post = contracts().find(|contract| contract.result.is_some());
        if post.is_some() {
            self.frame.catch_failures(self.out.label(None));
        }
        let mut value = if selects { self.clauses(&clauses, &params, &result) } else { self.check(written, &result) };
        if let Some(label) = self.frame.release_failures() {
            value = self.out.add(ExprKind::Labeled { label, body: value }, result.clone(), self.span(value));
        }
        self.point_at_result(clauses.iter().find_map(|clause| clause.result.as_ref()), written);
        if let Some(post) = post {
            if self.infer.shallow(&result) == Ty::Void {
                let message = "`post` needs a result, but this function gives `void`";
                self.report.add(Diagnostic::new(codes::BAD_DECLARATION, self.ast(post.condition).span, message));
            }
            let local = self.out.local("result", result, LocalKind::Temporary, self.span(value));
            statements.push(self.out.bind(local, value));
            statements
                .extend(contracts().filter_map(|contract| self.postcondition(contract, local)).collect::<Vec<_>>());
            value = self.out.read(local, self.span(value));
        }
        Some(Draft { params, value: self.out.after(statements, value), hidden })
    }

    /// Brings the parameters into scope, and sets the result type.
    fn enter(&mut self, first: Option<&'a ast::Function>) -> (Vec<LocalId>, Option<Ty>) {
        let function = &self.cx.program[self.function];
        let (declared, written_result, span) = (function.params.clone(), function.result.clone(), function.span);
        let signature = std::rc::Rc::clone(&self.signature);
        let mut capabilities = signature.capabilities.iter().filter(|capability| capability.passed);
        let mut params = Vec::new();
        for (position, param) in declared.iter().enumerate() {
            let written =
                position.checked_sub(usize::from(signature.implicit_self)).and_then(|at| first?.params.get(at));
            let capability = if position < signature.params.len() { None } else { capabilities.next() };
            let kind = match capability {
                Some(_) => LocalKind::Capability,
                None if param.name == "self" => LocalKind::Receiver,
                None => LocalKind::Param,
            };
            let ty = self.infer.fill(&param.ty);
            let ty = self.infer.normalize(self.cx, &ty, span);
            if let Some(default) = written.and_then(|written| written.default) {
                self.names.hide(0);
                self.check(default, &ty);
                self.names.unhide();
            }
            let declared = self.cx.parameter_name(self.function, position).map_or(span, |name| name.span);
            let local = self.out.local(
                param.name.clone(),
                ty.clone(),
                kind,
                written.map_or(span, |written| written.pattern.span),
            );
            self.names.bind(
                capability.map_or(&param.name, |capability| &capability.name).clone(),
                Binding::Local(local),
                declared,
            );
            if let Some(ast::TypeKind::Function { uses, .. }) = written.and_then(|it| it.ty.as_ref()).map(|ty| &ty.kind)
            {
                self.names.pure.extend(uses.is_empty().then_some(local));
            }
            self.own_type.0.push(ty);
            params.push(local);
        }
        let written_types =
            first.into_iter().flat_map(|first| first.params.iter().map(|param| &param.ty).chain([&first.result]));
        written_types.flatten().for_each(|ty| self.grants.grant_from(ty));
        let result = self.infer.fill(&written_result);
        self.own_type.1 = self.infer.normalize(self.cx, &result, span);
        self.frame.result = self.own_type.1.clone();
        let promised = self.cx.opaque_bounds.get(&self.function).cloned();
        let hidden = promised.map(|promised| {
            let hidden = self.infer.fresh();
            for predicate in promised {
                let predicate = predicate.map(|ty| if *ty == written_result { hidden.clone() } else { ty.clone() });
                self.infer.require(
                    self.cx,
                    predicate,
                    Cause::Bound,
                    first.and_then(|f| f.result.as_ref()).map_or(span, |ty| ty.span),
                );
            }
            self.frame.result = hidden.clone();
            hidden
        });
        (params, hidden)
    }

    /// Shows why a type is expected, on each mismatch in an expression that gives the function's value.
    fn point_at_result(&mut self, result: Option<&ast::Type>, body: ast::ExprId) {
        let Some(result) = result.filter(|_| self.report.has_errors()) else { return };
        let shown = self.show(&self.frame.result.clone());
        let (mut open, mut ends) = (vec![body], Vec::new());
        while let Some(expr) = open.pop().map(|id| self.ast(id)) {
            match &expr.kind {
                ast::ExprKind::Block(ast::Block { value: Some(value), .. }) => open.push(*value),
                ast::ExprKind::If { then, otherwise: Some(otherwise), .. } => open.extend([*then, *otherwise]),
                ast::ExprKind::Match(_, arms) => open.extend(arms.iter().map(|arm| arm.body)),
                _ => ends.push(expr.span),
            }
        }
        self.report.blame_result(&shown, result.span, &ends);
    }

    fn is_plain(&self, pattern: &ast::Pattern) -> bool {
        match &pattern.kind {
            ast::PatternKind::Name { name, inner: None, .. } => {
                self.cx.input.scopes.variants(self.types.module, &name.name).is_empty()
            }
            other => matches!(other, ast::PatternKind::Wildcard),
        }
    }

    /// The clauses as one `match` on all parameters but `self`.
    fn clauses(&mut self, clauses: &[&'a ast::Function], params: &[LocalId], result: &Ty) -> ExprId {
        let span = clauses[0].name.span;
        let mut matched = params[..self.signature.params.len()].to_vec();
        matched.retain(|param| self.out.locals[*param].kind == LocalKind::Param);
        let reads = matched.iter().map(|param| self.out.read(*param, span)).collect();
        let scrutinee = self.out.group(reads, span);
        let mut arms = Vec::new();
        for clause in clauses {
            let (Some(body), true) = (clause.body, clause.params.len() == clauses[0].params.len()) else {
                let message = format!(
                    "each clause of `@{}` needs a body and {}",
                    clause.name.name,
                    count(clauses[0].params.len(), "parameter")
                );
                return self.fail(Diagnostic::new(codes::BAD_DECLARATION, clause.name.span, message));
            };
            let mark = self.names.mark();
            let written = &clause.params[clause.params.len() - matched.len()..];
            let mut parts = Vec::new();
            for (param, local) in written.iter().zip(&matched) {
                let ty = self.out.locals[*local].ty.clone();
                if let Some(annotation) = param.ty.as_ref().filter(|_| !param.variadic) {
                    let annotated = self.lower(annotation);
                    self.expect_type(&annotated, &ty, annotation.span);
                }
                parts.push(self.pattern(&param.pattern, &ty, LocalKind::Param));
            }
            let span = parts.iter().map(|part| part.span).reduce(Span::to).unwrap_or(clause.name.span);
            let pattern = match <[Pattern; 1]>::try_from(parts) {
                Ok([only]) => only,
                Err(parts) => Pattern { kind: PatternKind::Tuple(parts), ty: self.ty(scrutinee), span },
            };
            let guard = clause.guard.map(|guard| self.check(guard, &Ty::Bool));
            arms.push(Arm { pattern, guard, body: self.check(body, result) });
            self.names.leave(mark);
        }
        self.out.add(ExprKind::Match { scrutinee, arms, origin: MatchOrigin::Clauses }, result.clone(), span)
    }

    /// `if !condition then panic(…)`.
    fn contract(&mut self, contract: &'a ast::Contract, kind: &str) -> Stmt {
        let holds = self.check(contract.condition, &Ty::Bool);
        let span = self.span(holds);
        let message = contract
            .message
            .clone()
            .unwrap_or_else(|| format!("{kind} failed: {}", self.cx.input.sources.text(span)).into());
        let condition = self.out.add(ExprKind::Unary(UnaryOp::Not, holds), Ty::Bool, span);
        let then = self.panic(message, span);
        Stmt::Expr(self.out.add(ExprKind::If { condition, then, otherwise: None }, Ty::Void, span))
    }

    fn postcondition(&mut self, contract: &'a ast::Contract, result: LocalId) -> Option<Stmt> {
        let names = contract.result.as_ref()?;
        let span = self.ast(contract.condition).span;
        let mark = self.names.mark();
        let mut statements = Vec::new();
        if let [name] = &names[..] {
            self.bind(name, Binding::Local(result));
        } else if !names.is_empty() {
            let part = |name: &ast::Ident| ast::Pattern {
                kind: ast::PatternKind::Name { name: name.clone(), immutable: true, inner: None },
                span: name.span,
            };
            let written = ast::Pattern { kind: ast::PatternKind::Tuple(names.iter().map(part).collect()), span };
            let pattern = self.pattern(&written, &self.out.locals[result].ty.clone(), LocalKind::Pattern);
            statements.push(Stmt::Let { pattern, value: self.out.read(result, span), otherwise: None });
        }
        statements.push(self.contract(contract, "post"));
        self.names.leave(mark);
        Some(Stmt::Expr(self.out.add(ExprKind::Block { statements, value: None }, Ty::Void, span)))
    }
}
