//! Lowers rill's closures, and its calls of closures, methods and global functions.

use super::ast::{self, Entry, Kind, Parameter};
use super::builtins::{self, *};
use super::lower::{Lowering, Piped};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::dynamic::builtin::Operator;
use crate::dynamic::codes;
use crate::dynamic::ir::{Argument, Expr, ExprKind, Literal, VariableId};

const GLOBALS: [&str; 7] = ["log", "type", "json", "identity", "range", "repeat", "enumerate"];

impl Lowering<'_> {
    pub fn closure(&mut self, parameters: &[Parameter], body: &ast::Expr, span: Span) -> Expr {
        let function = self.builder.function("closure", span);
        let piped = Piped::Maybe(self.builder.open(function, "piped"));
        let exits = std::mem::take(&mut self.exits);
        let (body, _) = self.piping(piped, |this| {
            this.scoped(|this, statements| {
                for parameter in parameters {
                    let (name, is_plain) = (&parameter.name, parameter.ty.is_none() && parameter.default.is_none());
                    let given = this
                        .builder
                        .variable(&format!("${}{}", if is_plain { "" } else { "given_" }, name.name), name.span);
                    this.builder.parameter(given, &name.name, parameter.default.is_some());
                    let variable = if is_plain {
                        given
                    } else {
                        this.parameter(parameter, Expr::read(given, name.span), statements)
                    };
                    this.bind(format!("${}", name.name).into(), variable);
                }
                this.body(body)
            })
        });
        self.exits = exits;
        let closure = self.builder.close(body);
        match parameters {
            [_, .., Parameter { default: Some(start), .. }] if self.survey.folds_by_name => {
                STARTING_FROM.call([Argument::Owned(self.expr(start)), Argument::Owned(closure)], span)
            }
            _ => closure,
        }
    }

    /// Declares a parameter with the value `given`, or its default if that is unset, and checks its type.
    pub fn parameter(&mut self, parameter: &Parameter, given: Expr, statements: &mut Vec<Expr>) -> VariableId {
        let (name, span) = (&parameter.name.name, parameter.name.span);
        let implied = parameter.default.as_ref().and_then(|default| match default.kind {
            Kind::Literal(Literal::Float(_)) => Some("number"),
            Kind::Literal(Literal::Bool(_)) => Some("bool"),
            Kind::Literal(_) | Kind::Template(_) => Some("string"),
            _ => None,
        });
        let mut value = given;
        if let Some(default) = &parameter.default {
            value = OR.call([Argument::Owned(value), Argument::Owned(self.expr(default))], span);
        }
        if let Some(ty) = parameter.ty.as_deref().or(implied) {
            value =
                PARAMETER.call([Argument::Owned(value), Argument::Text(name.clone()), Argument::Text(ty.into())], span);
        }
        self.builder.keep(&format!("${name}"), Expr { span, ..value }, statements)
    }

    pub fn invoke(&mut self, callee: Expr, arguments: Vec<Expr>, span: Span) -> Expr {
        INVOKE.call(
            [Argument::Borrowed(callee), Argument::Borrowed(self.context(span)), Argument::Array(arguments)],
            span,
        )
    }

    /// A global function. Without arguments it takes `$`.
    pub fn global(&mut self, name: &Name, arguments: &[ast::Expr], span: Span) -> Expr {
        let mut arguments = if arguments.is_empty() { vec![self.read_piped(span)] } else { self.exprs(arguments) };
        match (name.as_str(), arguments.len()) {
            ("identity", 1) => arguments.remove(0),
            ("log", 1) => LOG.call([Argument::Owned(arguments.remove(0))], span),
            ("type", 1) => TYPE_OF.apply(arguments, span),
            ("json", 1) => JSON.apply(arguments, span),
            ("enumerate", 1) => ENUMERATE.apply(arguments, span),
            ("repeat", 2) => REPETITION.apply(arguments, span),
            ("range", 2 | 3) => RANGE.call([Argument::Slice(arguments)], span),
            (name, count) if GLOBALS.contains(&name) => self.wrong_count(name, count, span),
            _ if name.starts_with("parse_") => self.builder.unsupported(&format!("`{name}`"), span),
            _ if name.contains("::") => self.builder.unsupported(&format!("the host function `{name}`"), span),
            _ => {
                let error = Diagnostic::new(codes::UNSUPPORTED, span, format!("Unknown function: {name}"));
                let error = error.note("host functions are not supported").suggest(name, GLOBALS);
                self.builder.error(error.help(format!("a closure is called as `${name}(…)`")))
            }
        }
    }

    fn wrong_count(&mut self, name: &str, count: usize, span: Span) -> Expr {
        let plural = if count == 1 { "" } else { "s" };
        self.builder.error(Diagnostic::new(
            codes::ARGUMENT_COUNT,
            span,
            format!("`{name}` does not take {count} argument{plural}"),
        ))
    }

    /// A closure that the receiver holds comes first, then a built-in method, then a field.
    pub fn method(&mut self, receiver: &ast::Expr, name: &Name, arguments: &[ast::Expr], span: Span) -> Expr {
        let (mut receiver, mut arguments) = (self.expr(receiver), self.exprs(arguments));
        let held = |receiver, arguments| {
            METHOD.call([Argument::Borrowed(receiver), Argument::Text(name.clone()), Argument::Array(arguments)], span)
        };
        let (may_be_held, count) = (self.survey.keys.contains(name), arguments.len());
        let method = match builtins::method(name) {
            Some(method) if (method.least..=method.most).contains(&count) => method,
            Some(_) if !may_be_held => return self.wrong_count(&format!(".{name}"), count, span),
            _ => return held(receiver, arguments),
        };
        let mut statements = Vec::new();
        let choice = may_be_held.then(|| {
            let mut keep = |name, value: &mut Expr| {
                *value = Expr::read(self.builder.keep(name, std::mem::take(value), &mut statements), span)
            };
            keep("receiver", &mut receiver);
            arguments.iter_mut().for_each(|argument| keep("argument", argument));
            let test = HAS_METHOD.call([Argument::Borrowed(receiver.clone()), Argument::Text(name.clone())], span);
            (test, held(receiver.clone(), arguments.clone()))
        });
        arguments.resize_with(method.most, Expr::default);
        let builtin = method.builtin.apply(std::iter::once(receiver).chain(arguments), span);
        choice.into_iter().fold(builtin, |builtin, (test, held)| test.branch(held, builtin)).after(statements)
    }

    /// `-> [key: value]`. Only the value that is chosen is evaluated, and it is called if it is a closure.
    pub fn dispatch(&mut self, entries: &[Entry], default: Option<&ast::Expr>, span: Span) -> Expr {
        let mut choices = Vec::new();
        for Entry { keys, value } in entries {
            let equals =
                |key: Literal| builtins::operator(Operator::Eq).apply([self.context(span), key.at(span)], span);
            let tests = keys.iter().map(|key| key.kind.clone()).map(equals);
            let test = tests.reduce(|left, right| ExprKind::Or(left.into(), right.into()).at(span));
            let mut chosen = self.conditionally(|this| this.expr(value));
            if !matches!(value.kind, Kind::Literal(_) | Kind::Template(_) | Kind::List(_) | Kind::Dict(_)) {
                chosen = PIPE_INTO.apply([self.context(span), chosen], span);
            }
            choices.push((test.unwrap_or_else(|| Literal::Bool(false).at(span)), chosen));
        }
        let otherwise = match default {
            Some(default) => self.conditionally(|this| this.expr(default)),
            None => NO_MATCH.apply([self.context(span)], span),
        };
        choices.into_iter().rfold(otherwise, |rest, (test, chosen)| test.branch(chosen, rest))
    }
}
