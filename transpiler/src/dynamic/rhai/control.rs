//! Lowers Rhai's blocks, branches, loops and jumps.

use super::ast::{self, Arm, Connective, Kind};
use super::builtins::{self, *};
use super::lower::Lowering;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::dynamic::builtin::Operator;
use crate::dynamic::codes;
use crate::dynamic::grammar::Ident;
use crate::dynamic::ir::{Argument, Expr, ExprKind, Label, Literal, Source, VariableId};

/// Something that a jump or a `throw` must know it is in.
pub enum Frame {
    /// A loop, with the variable for its value once a `break` has given one.
    Loop(Label, Option<VariableId>),
    /// The body of a `try`. It becomes a Rust closure, so a jump out of it is noted, and made after the `try`.
    Try(Vec<Deferred>),
    /// A `catch`, with what it caught.
    Catch(VariableId),
}

pub struct Deferred {
    jump: Jump,
    taken: VariableId,
    value: Option<VariableId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Jump {
    Break,
    Continue,
    Return,
}

impl Lowering<'_> {
    /// `expr` where its value is not wanted.
    pub fn statement(&mut self, expr: &ast::Expr) -> Expr {
        if matches!(expr.kind, Kind::Block(_) | Kind::Try(..)) { self.control(expr, false) } else { self.expr(expr) }
    }

    pub fn control(&mut self, expr: &ast::Expr, wanted: bool) -> Expr {
        let span = expr.span;
        match &expr.kind {
            // The last statement gives the block its value, with or without a `;`.
            Kind::Block(statements) => self.scoped(|this| {
                let (others, last) =
                    statements.split_at(statements.len() - usize::from(wanted && !statements.is_empty()));
                let mut lowered: Vec<_> = others.iter().map(|statement| this.statement(statement)).collect();
                lowered.extend(this.exprs(last));
                ExprKind::Block(lowered).at(span)
            }),
            Kind::If(condition, then, otherwise) => {
                self.condition(condition).branch(self.expr(then), self.optional(otherwise.as_deref()))
            }
            Kind::Switch(subject, arms) => self.switch(subject, arms, span),
            Kind::While(condition, body) => {
                let condition =
                    condition.as_ref().filter(|each| !matches!(each.kind, Kind::Literal(Literal::Bool(true))));
                let condition = condition.map(|condition| Box::new(self.condition(condition)));
                self.looping(|this, label| ExprKind::Loop(label, condition, Box::new(this.statement(body))).at(span))
            }
            Kind::Do(body, condition, ends_on) => self.looping(|this, label| {
                let (body, holds) = (this.statement(body), this.condition(condition));
                let ends = if *ends_on { holds } else { holds.negated() };
                let round = ends.branch(ExprKind::Break(label, None).at(span), Expr::default()).after(vec![body]);
                ExprKind::Loop(label, None, Box::new(round)).at(span)
            }),
            Kind::For(item, counter, source, body) => {
                let source = self.source(source);
                self.looping(|this, label| {
                    this.scoped(|this| this.for_loop(label, (item, counter.as_ref()), source, body, span))
                })
            }
            Kind::Try(body, caught, handler) => self.attempt(body, caught.as_ref(), handler, wanted, span),
            Kind::Continue => self.jump(Jump::Continue, None, span),
            Kind::Break(value) | Kind::Return(value) => {
                let value = value.as_ref().map(|value| self.expr(value));
                self.jump(if matches!(expr.kind, Kind::Break(_)) { Jump::Break } else { Jump::Return }, value, span)
            }
            Kind::Throw(value) => {
                let caught = self
                    .frames
                    .iter()
                    .rev()
                    .find_map(|frame| if let Frame::Catch(caught) = frame { Some(*caught) } else { None });
                let value = match (value, caught) {
                    (None, Some(caught)) => Expr::read(caught, span),
                    _ => self.optional(value.as_deref()),
                };
                THROW.call([Argument::Owned(value)], span)
            }
            _ => self.expr(expr),
        }
    }

    fn switch(&mut self, subject: &ast::Expr, arms: &[Arm], span: Span) -> Expr {
        if let Some(extra) = arms.get(limits::CHAIN) {
            return self.builder.error(limits::too_long(extra.body.span));
        }
        let (mut statements, subject) = (Vec::new(), self.expr(subject));
        let subject = Expr::read(self.builder.keep("subject", subject, &mut statements), span);
        let mut lowered = Vec::new();
        for (at, arm) in arms.iter().enumerate() {
            if arm.cases.is_empty() && (arm.guard.is_some() || at + 1 < arms.len()) {
                self.misplaced("the default case must be the last, and have no condition", arm.body.span);
            }
            let tests: Vec<_> = arm.cases.iter().map(|case| self.case(subject.clone(), case)).collect();
            let test = tests.into_iter().reduce(|left, right| ExprKind::Or(left.into(), right.into()).at(span));
            let guard = arm.guard.as_ref().map(|guard| self.condition(guard));
            let test =
                test.into_iter().chain(guard).reduce(|left, right| ExprKind::And(left.into(), right.into()).at(span));
            lowered.push((test, self.scoped(|this| this.expr(&arm.body))));
        }
        let choose = |rest, (test, body): (Option<Expr>, Expr)| match test {
            Some(test) => test.branch(body, rest),
            None => body,
        };
        lowered.into_iter().rfold(Expr::default(), choose).after(statements)
    }

    fn case(&mut self, subject: Expr, case: &ast::Expr) -> Expr {
        match &case.kind {
            _ if !is_literal(case) => {
                self.builder.error(Diagnostic::new(codes::SYNTAX, case.span, "Expecting a literal expression"))
            }
            Kind::Binary(connective, start, end) => {
                let inclusive = Literal::Bool(*connective == Connective::Through).at(case.span);
                IN_CASE.apply([subject, self.expr(start), self.expr(end), inclusive], case.span)
            }
            _ => IS_CASE.apply([subject, self.expr(case)], case.span),
        }
    }

    fn looping(&mut self, inner: impl FnOnce(&mut Self, Label) -> Expr) -> Expr {
        let label = self.builder.label();
        self.frames.push(Frame::Loop(label, None));
        let repeated = inner(self, label);
        match self.frames.pop() {
            Some(Frame::Loop(_, Some(result))) => {
                Expr::read(result, repeated.span).after(vec![Expr::declare(result, Expr::default()), repeated])
            }
            _ => repeated,
        }
    }

    fn source(&mut self, source: &ast::Expr) -> Source {
        let mut bound = |end: &ast::Expr| BOUND.apply([self.expr(end)], source.span);
        match &source.kind {
            Kind::Binary(connective @ (Connective::Until | Connective::Through), start, end) => {
                Source::Range { start: bound(start), end: bound(end), inclusive: *connective == Connective::Through }
            }
            Kind::Call(name, arguments)
                if name == "range" && arguments.len() == 3 && !self.functions.contains_key(name) =>
            {
                Source::Items(STEPS.apply(self.exprs(arguments), source.span))
            }
            _ => Source::Items(ITERATE.call([Argument::Owned(self.expr(source))], source.span)),
        }
    }

    /// A loop has one variable for all of its rounds, which matters only if a closure captures it.
    fn for_loop(
        &mut self,
        label: Label,
        (item, counter): (&Ident, Option<&Ident>),
        source: Source,
        body: &ast::Expr,
        span: Span,
    ) -> Expr {
        let (mut item, counter) = (self.declare(item), counter.map(|counter| self.declare(counter)));
        let body = self.statement(body);
        let (mut before, mut round) = (Vec::new(), Vec::new());
        if self.builder.program.variables[item].captured {
            let shared = std::mem::replace(&mut item, self.builder.variable("item", span));
            before.push(Expr::declare(shared, Expr::default()));
            round.push(self.each_round(shared, Expr::read(item, span)));
        }
        if let Some(counter) = counter {
            let rounds = self.builder.keep("rounds", Literal::Int(0).at(span), &mut before);
            before.push(Expr::declare(counter, Literal::Int(0).at(span)));
            round.push(self.each_round(counter, Expr::read(rounds, span)));
            let next =
                builtins::operator(Operator::Add).apply([Expr::read(rounds, span), Literal::Int(1).at(span)], span);
            round.push(Expr::assign(rounds, next));
        }
        ExprKind::For(label, item, Box::new(source), Box::new(body.after(round))).at(span).after(before)
    }

    fn each_round(&mut self, variable: VariableId, value: Expr) -> Expr {
        self.builder.assigned(variable, self.builder.program.variables[variable].span);
        Expr::assign(variable, value)
    }

    /// The value of a `try` is that of its body, or `()` if that failed.
    fn attempt(
        &mut self,
        body: &ast::Expr,
        name: Option<&Ident>,
        handler: &ast::Expr,
        wanted: bool,
        span: Span,
    ) -> Expr {
        let mut statements = Vec::new();
        let result = wanted.then(|| self.builder.keep("result", Expr::default(), &mut statements));
        self.frames.push(Frame::Try(Vec::new()));
        let body = match result {
            Some(result) => Expr::assign(result, self.expr(body)),
            None => self.statement(body),
        };
        let deferred = if let Some(Frame::Try(deferred)) = self.frames.pop() { deferred } else { Vec::new() };

        let caught = self.builder.variable("caught", span);
        self.frames.push(Frame::Catch(caught));
        let handler = self.scoped(|this| {
            let named = name.map(|name| Expr::declare(this.declare(name), Expr::read(caught, span)));
            this.statement(handler).after(named.into_iter().collect())
        });
        self.frames.pop();

        for Deferred { taken, value, .. } in &deferred {
            statements.push(Expr::declare(*taken, Literal::Bool(false).at(span)));
            statements.extend(value.map(|value| Expr::declare(value, Expr::default())));
        }
        statements.push(ExprKind::Try(Box::new(body), caught, Box::new(handler)).at(span));
        for Deferred { jump, taken, value } in deferred {
            let jump = self.jump(jump, value.map(|value| Expr::read(value, span)), span);
            statements.push(Expr::read(taken, span).branch(jump, Expr::default()));
        }
        result.map(|result| Expr::read(result, span)).unwrap_or_default().after(statements)
    }

    fn jump(&mut self, jump: Jump, value: Option<Expr>, span: Span) -> Expr {
        let stops = |frame: &&mut Frame| {
            matches!(frame, Frame::Try(_)) || (jump != Jump::Return && matches!(frame, Frame::Loop(..)))
        };
        let in_loop = self.frames.iter().any(|frame| matches!(frame, Frame::Loop(..)));
        let builder = &mut self.builder;
        match self.frames.iter_mut().rev().find(stops) {
            _ if jump != Jump::Return && !in_loop => {
                self.misplaced("`break` and `continue` can only be used inside a loop", span)
            }
            Some(Frame::Try(deferred)) => {
                let (taken, kept) =
                    (builder.variable("jumped", span), value.as_ref().map(|_| builder.variable("carried", span)));
                deferred.push(Deferred { jump, taken, value: kept });
                let mut statements: Vec<_> =
                    kept.zip(value).map(|(kept, value)| Expr::assign(kept, value)).into_iter().collect();
                statements.push(Expr::assign(taken, Literal::Bool(true).at(span)));
                ExprKind::LeaveTry.at(span).after(statements)
            }
            Some(Frame::Loop(label, _)) if jump == Jump::Continue => ExprKind::Continue(*label).at(span),
            Some(Frame::Loop(label, result)) => {
                let kept = value
                    .map(|value| Expr::assign(*result.get_or_insert_with(|| builder.variable("result", span)), value));
                ExprKind::Break(*label, None).at(span).after(kept.into_iter().collect())
            }
            // Nothing uses the value that the script itself returns.
            _ if builder.current() == builder.program.script => {
                ExprKind::Return(Box::default()).at(span).after(value.into_iter().collect())
            }
            _ => ExprKind::Return(Box::new(value.unwrap_or_default())).at(span),
        }
    }
}

/// Whether `expr` may be a case of a `switch`.
fn is_literal(expr: &ast::Expr) -> bool {
    match &expr.kind {
        Kind::Literal(_) => true,
        Kind::Array(parts) | Kind::Template(parts) | Kind::Operation(Operator::Neg, parts) => {
            parts.iter().all(is_literal)
        }
        Kind::Map(properties) => properties.iter().all(|(_, value)| is_literal(value)),
        Kind::Binary(Connective::Until | Connective::Through, start, end) => is_literal(start) && is_literal(end),
        _ => false,
    }
}
