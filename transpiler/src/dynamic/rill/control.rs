//! Lowers rill's loops, collection operators and jumps.

use super::ast::{self, Collector, Kind, Parameter};
use super::builtins::*;
use super::lower::{Lowering, Piped, checked_condition};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::dynamic::codes;
use crate::dynamic::ir::{Argument, Expr, ExprKind, Label, Literal, Place, Source, VariableId};

/// Something that a `break` or a `return` leaves, or must know that it passes.
pub enum Exit {
    /// A block, and whether a `return` has left it.
    Block(Label, bool),
    /// A loop, with the variable that takes the value of a `break`, if it has one.
    Loop(Label, Option<VariableId>),
    /// `map` or `filter`, whose rounds rill runs in no order.
    Parallel,
    /// A statement with a limit, and the variable that holds the limit from before.
    Limit(VariableId),
}

impl Lowering<'_> {
    fn within<T>(&mut self, exit: Exit, inner: impl FnOnce(&mut Self) -> T) -> (T, Option<Exit>) {
        self.exits.push(exit);
        (inner(self), self.exits.pop())
    }

    /// Lowers something that a `return` within it leaves.
    pub fn returnable(&mut self, inner: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let label = self.builder.label();
        match self.within(Exit::Block(label, false), inner) {
            (body, Some(Exit::Block(_, true))) => {
                Expr { span: body.span, ..ExprKind::Labeled(label, Box::new(body)).at(Span::default()) }
            }
            (body, _) => body,
        }
    }

    /// `break` or `return`, with `$`.
    pub fn jump(&mut self, is_break: bool, span: Span) -> Expr {
        let (value, mut statements) = (self.passed_value(span), Vec::new());
        for exit in self.exits.iter_mut().rev() {
            match exit {
                Exit::Limit(outer) => statements.push(SET_LIMIT.apply([Expr::read(*outer, span)], span)),
                Exit::Block(label, is_left) if !is_break => {
                    *is_left = true;
                    return ExprKind::Break(*label, Some(Box::new(value))).at(span).after(statements);
                }
                Exit::Loop(label, result) if is_break => {
                    statements.push(match result {
                        Some(result) => Expr::assign(*result, value),
                        None => value,
                    });
                    return ExprKind::Break(*label, None).at(span).after(statements);
                }
                Exit::Parallel if is_break => break,
                _ => {}
            }
        }
        if is_break {
            let error = Diagnostic::new(codes::MISPLACED, span, "`break` has no loop to leave");
            self.builder.error(
                error.note(
                    "it works in a `@` loop, `each` and `fold`, but not in `map` or `filter`, nor out of a closure",
                ),
            )
        } else if self.builder.current() == self.builder.program.script {
            ExprKind::Return(Box::default()).at(span).after(vec![PRINT.apply([value], span)])
        } else {
            ExprKind::Return(Box::new(value)).at(span).after(statements)
        }
    }

    /// What a jump carries. Unlike a statement's own value, it is never thrown away.
    fn passed_value(&mut self, span: Span) -> Expr {
        self.discarded.take_if(|discarded| *discarded == span);
        self.passed_on(span)
    }

    pub fn limited(
        &mut self,
        limit: &ast::Expr,
        statement: &ast::Expr,
        statements: &mut Vec<Expr>,
        at_top: bool,
    ) -> Expr {
        let (span, limit) = (limit.span, self.expr(limit));
        let outer = self.builder.keep("outer_limit", SET_LIMIT.apply([limit], span), statements);
        let (value, _) = self.within(Exit::Limit(outer), |this| this.flow(statement, statements, at_top));
        let value = self.builder.keep("value", value, statements);
        statements.push(SET_LIMIT.apply([Expr::read(outer, span)], span));
        Expr::read(value, span)
    }

    /// `(condition) @ body`, or `@ body ? condition`. The body's value is the next `$`.
    pub fn repeat(&mut self, condition: &ast::Expr, body: &ast::Expr, tests_first: bool, span: Span) -> Expr {
        let (mut statements, label, start) = (Vec::new(), self.builder.label(), self.context(span));
        let state = self.builder.keep("state", start, &mut statements);
        let rounds = self.builder.keep("rounds", Literal::Float(0.0).at(span), &mut statements);
        let piped = if matches!(self.piped, Piped::Known(_)) { Piped::Known(state) } else { Piped::Maybe(state) };
        let ((holds, body), _) = self.piping(piped, |this| {
            let holds = checked_condition(
                this.body(condition),
                if tests_first { "While loop condition" } else { "Do-while condition" },
            );
            (holds, this.within(Exit::Loop(label, Some(state)), |this| this.body(body)).0)
        });
        let mut round =
            vec![Expr::assign(rounds, NEXT_ROUND.apply([Expr::read(rounds, span)], span)), Expr::assign(state, body)];
        let is_endless =
            matches!(&condition.kind, Kind::Group(inner) if matches!(inner.kind, Kind::Literal(Literal::Bool(true))));
        let test = match (is_endless, tests_first) {
            (true, _) => None,
            (false, true) => Some(Box::new(holds)),
            (false, false) => {
                round.push(holds.negated().branch(ExprKind::Break(label, None).at(span), Expr::default()));
                None
            }
        };
        statements.push(ExprKind::Loop(label, test, Box::new(ExprKind::Block(round).at(span))).at(span));
        Expr::read(state, span).after(statements)
    }

    /// `each`, `map`, `filter` or `fold`, as a `for` loop with the body inside it.
    pub fn collect(&mut self, collector: Collector, start: Option<&ast::Expr>, body: &ast::Expr, span: Span) -> Expr {
        let (mut statements, source) = (Vec::new(), ITEMS.apply([self.read_piped(span)], span));
        let items = self.builder.variable("item", span);
        let default = match (&body.kind, collector) {
            (Kind::Closure(parameters, _), Collector::Each | Collector::Fold)
                if let [_, .., last] = parameters.as_slice() =>
            {
                last.default.as_ref()
            }
            _ => None,
        };
        let start = match (start.or(default), collector, &body.kind) {
            (Some(start), ..) => Some(self.expr(start)),
            (None, Collector::Fold, Kind::Variable(_)) => Some(START_OF.apply([self.expr(body)], span)),
            (None, Collector::Fold, _) => {
                let error = Diagnostic::new(codes::ARGUMENT_COUNT, span, "`fold` needs a value to start from");
                return self.builder.error(error.help("write `fold(0) { $@ + $ }`, or `fold |item, total = 0| …`"));
            }
            (None, ..) => None,
        };
        let total = start.map(|start| self.builder.keep("total", start, &mut statements));
        let results = match (collector, total) {
            (Collector::Fold, Some(total)) => total,
            _ => self.builder.keep("results", LIST.call([Argument::Array(Vec::new())], span), &mut statements),
        };

        let label = self.builder.label();
        let exit = match collector {
            Collector::Each => Exit::Loop(label, None),
            Collector::Fold => Exit::Loop(label, total),
            Collector::Map | Collector::Filter => Exit::Parallel,
        };
        let ((result, _), _) =
            self.within(exit, |this| this.piping(Piped::Known(items), |this| this.round(body, items, total)));
        let add = |value| COLLECT.call([Argument::Place(Place::variable(results)), Argument::Owned(value)], span);
        let round = match (collector, total) {
            (Collector::Filter, _) => {
                checked_condition(result, "Filter predicate").branch(add(Expr::read(items, span)), Expr::default())
            }
            (Collector::Fold, _) => Expr::assign(results, result),
            (_, Some(total)) => add(Expr::read(total, span)).after(vec![Expr::assign(total, result)]),
            (_, None) => add(result),
        };
        statements.push(ExprKind::For(label, items, Box::new(Source::Items(source)), Box::new(round)).at(span));
        Expr::read(results, span).after(statements)
    }

    /// The body of a collection operator for one item. A closure that is written in place is inlined.
    fn round(&mut self, body: &ast::Expr, item: VariableId, total: Option<VariableId>) -> Expr {
        let span = body.span;
        let arguments: Vec<_> = std::iter::once(item).chain(total).map(|variable| Expr::read(variable, span)).collect();
        self.scoped(|this, statements| {
            if let Some(total) = total {
                let so_far = this.builder.keep("$so_far", Expr::read(total, span), statements);
                this.bind("$@".into(), so_far);
            }
            match &body.kind {
                Kind::Closure(parameters, inner) => {
                    let mut arguments = arguments.into_iter();
                    for (at, parameter) in parameters.iter().enumerate() {
                        let variable = this.parameter(
                            parameter,
                            arguments.next().unwrap_or_else(|| missing(parameter, at)),
                            statements,
                        );
                        this.bind(format!("${}", parameter.name.name).into(), variable);
                    }
                    this.returnable(|this| this.body(inner))
                }
                Kind::Variable(name) if name != "$@" => {
                    let callee = this.expr(body);
                    this.invoke(callee, arguments, span)
                }
                Kind::Access(base, _, None) if matches!(base.kind, Kind::Variable(_)) => {
                    PIPE_INTO.apply([this.context(span), this.expr(body)], span)
                }
                _ => this.expr(body),
            }
        })
    }
}

/// The argument for a parameter that the operator does not fill.
fn missing(parameter: &Parameter, position: usize) -> Expr {
    let (name, span) = (&parameter.name.name, parameter.name.span);
    match parameter.default {
        Some(_) => Expr::default(),
        None => ERROR.apply(
            [Literal::Text(format!("Missing argument for parameter '{name}' at position {position}").into()).at(span)],
            span,
        ),
    }
}
