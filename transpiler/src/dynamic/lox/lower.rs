//! Resolves the names of a Lox script, and refuses assignment to what a function captured.
//!
//! A function copies its captures when it is declared, so each name must be declared by then, globals too.

use foldhash::HashMap;

use super::parser::{self, ExprKind as Syntax, Statement, StatementKind};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::dynamic::builder::Builder;
use crate::dynamic::builtin::{Builtin, Operator, Unboxed};
use crate::dynamic::grammar::Ident;
use crate::dynamic::ir::{Argument, Expr, ExprKind, Literal, Program, Ty, VariableId};
use crate::dynamic::{Language, codes};

const MOST_ARGUMENTS: usize = 255;

const CALL: Builtin = Builtin::fallible("call", Ty::Value);
const CLOCK: Builtin = Builtin::new("clock", Ty::Value);
const PRINT: Builtin = Builtin::new("print", Ty::Unit);
const TRUTHY: Builtin = Builtin::new("truthy", Ty::Bool).on_bools(Unboxed::Operand);

pub fn lower(script: &[Statement]) -> Result<Program, Vec<Diagnostic>> {
    let mut builder = Builder::new(Language::Lox);
    let clock = builder.variable("clock", Span::default());
    let globals = HashMap::from_iter([("clock".into(), clock)]);
    let mut lowering = Lowering { builder, scopes: vec![globals], initializing: None, clock, uses_clock: false };
    let mut statements = lowering.statements(script);
    if lowering.uses_clock {
        statements.insert(0, Expr::declare(clock, CLOCK.call([], Span::default())));
    }
    lowering.builder.finish(statements)
}

struct Lowering {
    builder: Builder,
    /// The globals, and then each open block and function.
    scopes: Vec<HashMap<Name, VariableId>>,
    /// The local whose initializer is being lowered.
    initializing: Option<Name>,
    /// The one native function. It is declared only if the script uses it.
    clock: VariableId,
    uses_clock: bool,
}

impl Lowering {
    fn statements(&mut self, statements: &[Statement]) -> Vec<Expr> {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(HashMap::default());
        let result = inner(self);
        self.scopes.pop();
        result
    }

    fn statement(&mut self, statement: &Statement) -> Expr {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Expr(expr) => self.effect(expr),
            StatementKind::Print(value) => PRINT.apply([self.expr(value)], span),
            StatementKind::Var(name, value) => {
                self.initializing = (self.scopes.len() > 1).then(|| name.name.clone());
                let value = self.optional(value.as_ref());
                self.initializing = None;
                Expr::declare(self.declare(name), value)
            }
            StatementKind::Fun(name, parameters, body) => {
                let function = self.function(name, parameters, body);
                Expr::declare(self.declare(name), function)
            }
            StatementKind::Block(body) => ExprKind::Block(self.scoped(|this| this.statements(body))).at(span),
            StatementKind::If(condition, then, otherwise) => {
                let (condition, then) = (self.condition(condition), self.statement(then));
                condition
                    .branch(then, otherwise.as_ref().map(|otherwise| self.statement(otherwise)).unwrap_or_default())
            }
            StatementKind::Loop { start, condition, step, body } => self.scoped(|this| {
                let start = start.iter().map(|start| this.statement(start)).collect();
                let condition =
                    condition.as_ref().filter(|each| !matches!(each.kind, Syntax::Literal(Literal::Bool(true))));
                let condition = condition.map(|condition| Box::new(this.condition(condition)));
                let mut round = vec![this.statement(body)];
                round.extend(step.iter().map(|step| this.effect(step)));
                ExprKind::Loop(this.builder.label(), condition, Box::new(ExprKind::Block(round).at(span)))
                    .at(span)
                    .after(start)
            }),
            StatementKind::Return(_) if self.builder.current() == self.builder.program.script => {
                self.builder.error(Diagnostic::new(codes::MISPLACED, span, "Can't return from top-level code"))
            }
            StatementKind::Return(value) => ExprKind::Return(Box::new(self.optional(value.as_ref()))).at(span),
        }
    }

    fn function(&mut self, name: &Ident, parameters: &[Ident], body: &[Statement]) -> Expr {
        self.limit_count("parameters", parameters.get(MOST_ARGUMENTS).map(|extra| extra.span));
        let function = self.builder.function(&name.name, name.span);
        // Within its body, a function's name is the function itself, which the call passes in.
        let itself = self.builder.open(function, &name.name);
        self.scopes.push(HashMap::from_iter([(name.name.clone(), itself)]));
        let statements = self.scoped(|this| {
            for parameter in parameters {
                let variable = this.declare(parameter);
                this.builder.parameter(variable, &parameter.name, false);
            }
            this.statements(body)
        });
        self.scopes.pop();
        let ends = body.last().is_some_and(always_returns);
        let body = if ends { ExprKind::Block(statements).at(name.span) } else { Expr::default().after(statements) };
        self.builder.close(body)
    }

    fn limit_count(&mut self, what: &str, extra: Option<Span>) {
        if let Some(span) = extra {
            let message = format!("Can't have more than {MOST_ARGUMENTS} {what}");
            self.builder.error(Diagnostic::new(codes::ARGUMENT_COUNT, span, message));
        }
    }

    fn declare(&mut self, name: &Ident) -> VariableId {
        let variable = self.builder.variable(&name.name, name.span);
        let earlier = self.scopes.last_mut().and_then(|scope| scope.insert(name.name.clone(), variable));
        match earlier {
            Some(earlier) if self.scopes.len() > 1 => {
                let error =
                    Diagnostic::new(codes::DUPLICATE, name.span, "Already a variable with this name in this scope");
                let first = self.builder.program.variables[earlier].span;
                self.builder.error(error.label("declared again here").also(first, "first declared here"));
            }
            // To a function that copied the earlier global, declaring it again is one more change that it misses.
            Some(earlier) => self.builder.program.variables[earlier].assignments.push(name.span),
            None => {}
        }
        variable
    }

    fn resolve(&mut self, name: &Ident) -> Option<VariableId> {
        let found = self.scopes.iter().rev().find_map(|scope| scope.get(&name.name).copied());
        self.uses_clock |= found == Some(self.clock);
        let error = if self.initializing.as_ref() == Some(&name.name) {
            Diagnostic::new(codes::UNDECLARED, name.span, "Can't read local variable in its own initializer")
        } else if found.is_none() {
            Diagnostic::new(codes::UNDECLARED, name.span, format!("Undefined variable '{}'", name.name))
                .label("nothing of this name has been declared yet")
                .note("a function copies what it uses when it is declared, so a later declaration is too late")
                .suggest(&name.name, self.scopes.iter().flat_map(|scope| scope.keys().map(Name::as_str)))
        } else {
            return found;
        };
        self.builder.error(error);
        None
    }

    fn optional(&mut self, expr: Option<&parser::Expr>) -> Expr {
        expr.map(|expr| self.expr(expr)).unwrap_or_default()
    }

    /// `expr` where its value is not wanted.
    fn effect(&mut self, expr: &parser::Expr) -> Expr {
        match &expr.kind {
            Syntax::Assign(target, value) => {
                self.assignment(target, value).map(|(_, assignment)| assignment).unwrap_or_default()
            }
            _ => self.expr(expr),
        }
    }

    /// Whether `expr` is truthy.
    fn condition(&mut self, expr: &parser::Expr) -> Expr {
        match &expr.kind {
            Syntax::Group(inner) => self.condition(inner),
            Syntax::And(left, right) => {
                ExprKind::And(self.condition(left).into(), self.condition(right).into()).at(expr.span)
            }
            Syntax::Or(left, right) => {
                ExprKind::Or(self.condition(left).into(), self.condition(right).into()).at(expr.span)
            }
            _ => TRUTHY.apply([self.expr(expr)], expr.span),
        }
    }

    fn expr(&mut self, expr: &parser::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            Syntax::Literal(literal) => literal.clone().at(span),
            Syntax::Variable(name) => {
                self.resolve(name).map(|variable| self.builder.read(variable, span)).unwrap_or_default()
            }
            Syntax::Group(inner) => self.expr(inner),
            Syntax::Assign(target, value) => {
                let assigned = self.assignment(target, value);
                assigned
                    .map(|(variable, assignment)| Expr::read(variable, span).after(vec![assignment]))
                    .unwrap_or_default()
            }
            Syntax::Operation(Operator::Not, operands) => self.condition(&operands[0]).negated(),
            Syntax::Operation(operator, operands) => {
                let mut builtin = operator.on_numbers();
                if *operator == Operator::Add {
                    builtin.returns = Ty::Value;
                }
                builtin.apply(operands.iter().map(|operand| self.expr(operand)), span)
            }
            Syntax::And(left, right) | Syntax::Or(left, right) => {
                let (mut statements, left) = (Vec::new(), self.expr(left));
                let left = Expr::read(self.builder.keep("left", left, &mut statements), span);
                let (holds, right) = (TRUTHY.apply([left.clone()], span), self.expr(right));
                let chosen = if matches!(expr.kind, Syntax::And(..)) {
                    holds.branch(right, left)
                } else {
                    holds.branch(left, right)
                };
                chosen.after(statements)
            }
            Syntax::Call(callee, arguments) => {
                self.limit_count("arguments", arguments.get(MOST_ARGUMENTS).map(|extra| extra.span));
                let callee = Argument::Borrowed(self.expr(callee));
                CALL.call(
                    [callee, Argument::Array(arguments.iter().map(|argument| self.expr(argument)).collect())],
                    span,
                )
            }
            Syntax::Property => self.builder.unsupported("a property", span),
        }
    }

    fn assignment(&mut self, target: &parser::Expr, value: &parser::Expr) -> Option<(VariableId, Expr)> {
        let value = self.expr(value);
        let name = match &target.kind {
            Syntax::Variable(name) => name,
            Syntax::Property => {
                self.expr(target);
                return None;
            }
            _ => {
                let error = Diagnostic::new(codes::NOT_ASSIGNABLE, target.span, "Invalid assignment target");
                self.builder.error(error.label("only a variable can be assigned"));
                return None;
            }
        };
        let variable = self.resolve(name)?;
        let function = &self.builder.program.functions[self.builder.current()];
        if self.builder.is_outer(variable) || function.receiver == Some(variable) {
            let error = Diagnostic::new(
                codes::CAPTURE_MUTATED,
                name.span,
                format!("cannot mutate captured binding `{}`", name.name),
            )
            .label("assigned here")
            .also(function.span, format!("`{}` copies `{}` when it is declared", function.name, name.name))
            .note("the assignment could only change the function's own copy")
            .help("return the new value, and assign it where the function is called");
            self.builder.error(error);
            return None;
        }
        self.builder.assigned(variable, name.span);
        Some((variable, Expr::assign(variable, value)))
    }
}

/// Whether `statement` ends in a `return` on every path, so that no `nil` need follow it.
fn always_returns(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Return(_) => true,
        StatementKind::Block(statements) => statements.last().is_some_and(always_returns),
        StatementKind::If(_, then, Some(otherwise)) => always_returns(then) && always_returns(otherwise),
        _ => false,
    }
}
