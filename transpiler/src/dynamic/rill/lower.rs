//! Lowers a rill script: its pipes and its plain expressions.

use super::ast::{self, Ending, Entry, Kind, Member, Pattern};
use super::builtins::{self, *};
use super::control::Exit;
use super::lexer::Survey;
use super::scopes::{Captured, Scope};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::dynamic::builder::Builder;
use crate::dynamic::builtin::{Builtin, Operator};
use crate::dynamic::grammar::Node;
use crate::dynamic::ir::{Argument, Expr, ExprKind, Literal, Program, VariableId};
use crate::dynamic::{Language, codes};

/// A closure may use a name that its scope captures only later. So the script is lowered twice: once to learn each
/// scope's names, and once in earnest.
pub fn lower(script: &[ast::Expr], survey: &Survey) -> Result<Program, Vec<Diagnostic>> {
    let pass = |captured| {
        let (builder, scopes, exits) = (Builder::new(Language::Rill), Vec::new(), Vec::new());
        let mut lowering = Lowering {
            builder,
            survey,
            captured,
            opened: 0,
            scopes,
            exits,
            piped: Piped::None,
            piped_reads: 0,
            discarded: None,
        };
        let body = lowering.scoped(|this, statements| match this.statements(script, statements, false) {
            Some(value) => PRINT.apply([value], Span::default()),
            None => Expr::default(),
        });
        (lowering, body)
    };
    let (lowering, body) = pass(pass(Captured::new()).0.captured);
    lowering.builder.finish(vec![body])
}

/// Where `$` is.
#[derive(Clone, Copy)]
pub enum Piped {
    None,
    Known(VariableId),
    /// In a closure, whose caller may have had none.
    Maybe(VariableId),
}

pub struct Lowering<'s> {
    pub builder: Builder,
    pub survey: &'s Survey,
    pub captured: Captured,
    /// How many scopes have been opened.
    pub opened: usize,
    pub scopes: Vec<Scope>,
    /// What a `break` or a `return` here could leave, the innermost last.
    pub exits: Vec<Exit>,
    pub piped: Piped,
    /// How often the current `$` has been read.
    piped_reads: usize,
    /// The expression whose value the current statement throws away.
    pub discarded: Option<Span>,
}

impl Lowering<'_> {
    /// Lowers the statements of the current scope, and gives the value of the last.
    pub fn statements(&mut self, all: &[ast::Expr], statements: &mut Vec<Expr>, in_block: bool) -> Option<Expr> {
        let (last, others) = all.split_last()?;
        for statement in others {
            let mut end = statement;
            while let Kind::Pipe(_, next) = &end.kind {
                end = next;
            }
            self.discarded = Some(end.span);
            let value = self.flow(statement, statements, true);
            self.discard(value, statements);
            if let Some(scope) = self.scopes.last_mut() {
                scope.statement += usize::from(in_block);
            }
        }
        Some(self.flow(last, statements, true))
    }

    fn discard(&self, value: Expr, statements: &mut Vec<Expr>) {
        if !matches!(value.kind, ExprKind::Read(variable) if !self.builder.is_outer(variable)) {
            statements.push(value);
        }
    }

    /// Lowers a pipe chain into `statements` and a value. `at_top` says that those are the scope's own.
    pub fn flow(&mut self, expr: &ast::Expr, statements: &mut Vec<Expr>, at_top: bool) -> Expr {
        match &expr.kind {
            Kind::Pipe(source, target) => {
                let source = self.flow(source, statements, at_top);
                let (piped, mut inner) = (self.builder.variable("piped", source.span), Vec::new());
                let (mut value, reads) = self.piping(Piped::Known(piped), |this| this.flow(target, &mut inner, at_top));
                match (reads, first_read(inner.first_mut().unwrap_or(&mut value), piped)) {
                    (0, _) => self.discard(source, statements),
                    (1, Some(read)) => *read = source,
                    _ => statements.push(Expr::declare(piped, source)),
                }
                statements.append(&mut inner);
                value
            }
            Kind::Capture(value, target) => {
                let value = self.flow(value, statements, at_top);
                self.capture(target, value, statements, at_top)
            }
            Kind::Destructure(patterns) => {
                let whole = self.read_piped(expr.span);
                self.destructure(whole, patterns, statements, at_top)
            }
            Kind::Limited(limit, statement) => self.limited(limit, statement, statements, at_top),
            _ => self.expr(expr),
        }
    }

    /// Lowers `inner` with another `$`, and counts its reads of that.
    pub fn piping<T>(&mut self, piped: Piped, inner: impl FnOnce(&mut Self) -> T) -> (T, usize) {
        let outer = (std::mem::replace(&mut self.piped, piped), std::mem::take(&mut self.piped_reads));
        let result = (inner(self), self.piped_reads);
        (self.piped, self.piped_reads) = outer;
        result
    }

    /// `$`, which is unset if there is none.
    pub fn context(&mut self, span: Span) -> Expr {
        self.piped_reads += 1;
        match self.piped {
            Piped::None => Expr::default(),
            Piped::Known(piped) | Piped::Maybe(piped) => Expr::read(piped, span),
        }
    }

    /// `$`, where it is read. At the top of a script that is the program's arguments.
    pub fn read_piped(&mut self, span: Span) -> Expr {
        match self.piped {
            Piped::None => ARGUMENTS.call([], span),
            Piped::Known(_) => self.context(span),
            Piped::Maybe(_) => DEFINED.call([Argument::Owned(self.context(span)), Argument::Text("$".into())], span),
        }
    }

    /// The value of what has none of its own, such as a conditional without an else: `$`, or an empty string.
    pub fn passed_on(&mut self, span: Span) -> Expr {
        let empty = Literal::Text(Name::new()).at(span);
        match self.piped {
            _ if self.discarded == Some(span) => Expr::default(),
            Piped::None => empty,
            Piped::Known(_) => self.context(span),
            Piped::Maybe(_) => OR.call([Argument::Owned(self.context(span)), Argument::Owned(empty)], span),
        }
    }

    pub fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    pub fn condition(&mut self, expr: &ast::Expr, subject: &str) -> Expr {
        checked_condition(self.expr(expr), subject)
    }

    pub fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            Kind::Pipe(..) | Kind::Capture(..) | Kind::Destructure(_) | Kind::Limited(..) => {
                let mut statements = Vec::new();
                self.flow(expr, &mut statements, false).after(statements)
            }
            Kind::Literal(literal) => literal.clone().at(span),
            Kind::Template(parts) => Builtin::template(self.exprs(parts), span),
            Kind::List(items) => LIST.call([Argument::Array(self.exprs(items))], span),
            Kind::Dict(entries) => {
                DICT.call([Argument::Entries(entries.iter().map(|entry| self.entry(entry, span)).collect())], span)
            }
            Kind::Piped => self.read_piped(span),
            Kind::Variable(name) => self.variable(name, span),
            Kind::Access(base, members, ending) => self.access(base, members, ending.as_deref()),
            Kind::Operation(Operator::Not, operands) => self.condition(&operands[0], "Negation operand").negated(),
            Kind::Operation(operator, operands) => builtins::operator(*operator).apply(self.exprs(operands), span),
            Kind::And(left, right) | Kind::Or(left, right) => {
                let left = Box::new(TRUTHY.apply([self.expr(left)], span));
                let right = Box::new(TRUTHY.apply([self.conditionally(|this| this.expr(right))], span));
                if matches!(expr.kind, Kind::And(..)) { ExprKind::And(left, right) } else { ExprKind::Or(left, right) }
                    .at(span)
            }
            Kind::Group(_) => self.body(expr),
            Kind::Block(_) => self.returnable(|this| this.body(expr)),
            Kind::Slice(bounds) => {
                let mut operands = vec![self.read_piped(span)];
                operands.extend((0..3).map(|at| {
                    bounds.get(at).and_then(Option::as_ref).map(|bound| self.expr(bound)).unwrap_or_default()
                }));
                SLICE.apply(operands, span)
            }
            Kind::Spread(packed) => SPREAD.call([Argument::Owned(self.expr(packed))], span),
            Kind::Typed(value, true, ty) => {
                HAS_TYPE.call([Argument::Borrowed(self.expr(value)), Argument::Text(ty.clone())], span)
            }
            Kind::Typed(value, false, ty) => {
                ASSERT_TYPE.call([Argument::Owned(self.expr(value)), Argument::Text(ty.clone())], span)
            }
            Kind::Closure(parameters, body) => self.closure(parameters, body, span),
            Kind::Global(name, arguments) => self.global(name, arguments, span),
            Kind::Call(callee, arguments) if arguments.is_empty() => {
                PIPE.apply([self.context(span), self.expr(callee)], span)
            }
            Kind::Call(callee, arguments) | Kind::Invoke(callee, arguments) => {
                let (callee, arguments) = (self.expr(callee), self.exprs(arguments));
                self.invoke(callee, arguments, span)
            }
            Kind::Method(receiver, name, arguments) => self.method(receiver, name, arguments, span),
            Kind::Into(target) => PIPE_INTO.apply([self.context(span), self.expr(target)], span),
            Kind::Chain(closures) => {
                CHAIN.call([Argument::Owned(self.context(span)), Argument::Borrowed(self.expr(closures))], span)
            }
            Kind::Dispatch(entries, default) => self.dispatch(entries, default.as_deref(), span),
            Kind::If(condition, then, otherwise) => {
                let (condition, then) = (self.condition(condition, "Conditional expression"), self.body(then));
                condition.branch(
                    then,
                    if let Some(otherwise) = otherwise { self.body(otherwise) } else { self.passed_on(span) },
                )
            }
            Kind::While(condition, body) => self.repeat(condition, body, true, span),
            Kind::Do(body, condition) => self.repeat(condition, body, false, span),
            Kind::Collect(collector, start, body) => self.collect(*collector, start.as_deref(), body, span),
            Kind::Break | Kind::Return => self.jump(matches!(expr.kind, Kind::Break), span),
            Kind::Assert(condition, message) => {
                let fails = self.condition(condition, "Assert condition").negated();
                let message = self.conditionally(|this| message.iter().map(|message| this.expr(message)).collect());
                let check = fails.branch(ASSERTION_FAILED.call([Argument::Slice(message)], span), Expr::default());
                self.passed_on(span).after(vec![check])
            }
            Kind::Error(message) => ERROR.apply([self.expr(message)], span),
        }
    }

    /// A block, a group or any other expression as a scope of its own. A `return` passes through it.
    pub fn body(&mut self, body: &ast::Expr) -> Expr {
        self.scoped(|this, statements| match &body.kind {
            Kind::Block(all) => this.statements(all, statements, true).unwrap_or_default(),
            Kind::Group(inner) => this.flow(inner, statements, true),
            _ => this.flow(body, statements, true),
        })
    }

    fn entry(&mut self, entry: &Entry, span: Span) -> (Name, Expr) {
        let key = match entry.keys.as_slice() {
            [Node { kind: Literal::Text(key), span }] if matches!(key.as_str(), "keys" | "values" | "entries") => {
                let message = format!("Cannot use reserved method name '{key}' as dict key");
                self.builder.error(
                    Diagnostic::new(codes::DUPLICATE, *span, message).label("every dict has a method of this name"),
                );
                key.clone()
            }
            [Node { kind: Literal::Text(key), .. }] => key.clone(),
            _ => {
                let error = Diagnostic::new(
                    codes::SYNTAX,
                    entry.keys.first().map_or(span, |key| key.span),
                    "a dict's key must be a name",
                );
                self.builder.error(error.note("only a dict that follows a `->` may have other keys"));
                Name::new()
            }
        };
        (key, self.expr(&entry.value))
    }

    /// A variable's members. Before a `??` or a `.?`, one that is missing is no error.
    fn access(&mut self, base: &ast::Expr, members: &[Node<Member>], ending: Option<&Ending>) -> Expr {
        let mut value = self.expr(base);
        for Node { kind: member, span } in members {
            let (whole, span) = (Argument::Borrowed(value), *span);
            value = match (member, ending) {
                (Member::Field(name), None) => FIELD.call([whole, Argument::Text(name.clone())], span),
                (Member::Index(key), None) => INDEX.call([whole, Argument::Borrowed(self.expr(key))], span),
                _ => {
                    let keys = match member {
                        Member::Field(name) => vec![Literal::Text(name.clone()).at(span)],
                        Member::Index(key) => vec![self.expr(key)],
                        Member::Computed(keys) => self.exprs(keys),
                    };
                    if ending.is_some() { OPTIONAL_MEMBER } else { MEMBER }.call([whole, Argument::Slice(keys)], span)
                }
            };
        }
        let span = base.span;
        match ending {
            None => value,
            Some(Ending::Exists(key, ty)) => {
                let types = ty.iter().map(|ty| Literal::Text(ty.clone()).at(span)).collect();
                EXISTS
                    .call([Argument::Borrowed(value), Argument::Borrowed(self.expr(key)), Argument::Slice(types)], span)
            }
            Some(Ending::Default(default)) => {
                let mut statements = Vec::new();
                let found = Expr::read(self.builder.keep("found", value, &mut statements), span);
                IS_UNSET
                    .apply([found.clone()], span)
                    .branch(self.conditionally(|this| this.expr(default)), found)
                    .after(statements)
            }
        }
    }

    fn destructure(&mut self, whole: Expr, patterns: &[Pattern], statements: &mut Vec<Expr>, at_top: bool) -> Expr {
        let span = whole.span;
        let whole = Expr::read(self.builder.keep("whole", whole, statements), span);
        let number = |number: usize| Literal::Float(number as f64).at(span);
        if !patterns.iter().all(|pattern| matches!(pattern, Pattern::Key(..))) {
            statements.push(EXPECT_ITEMS.apply([whole.clone(), number(patterns.len())], span));
        }
        for (at, pattern) in patterns.iter().enumerate() {
            let item = INDEX.apply([whole.clone(), number(at)], span);
            match pattern {
                Pattern::Skip => continue,
                Pattern::Item(target) => self.capture(target, item, statements, at_top),
                Pattern::Key(key, target) => {
                    let field = EXPECT_KEY.call([Argument::Borrowed(whole.clone()), Argument::Text(key.clone())], span);
                    self.capture(target, field, statements, at_top)
                }
                Pattern::Nested(patterns) => self.destructure(item, patterns, statements, at_top),
            };
        }
        whole
    }
}

/// `value` as a condition. `subject` says whose it is, in case it is no `bool`.
pub fn checked_condition(value: Expr, subject: &str) -> Expr {
    let span = value.span;
    CONDITION.call([Argument::Borrowed(value), Argument::Text(subject.into())], span)
}

/// The read of `variable` that is the very first thing that `expr` evaluates, if there is one.
fn first_read(expr: &mut Expr, variable: VariableId) -> Option<&mut Expr> {
    match expr.kind {
        ExprKind::Read(read) => (read == variable).then_some(expr),
        ExprKind::Loop(..) | ExprKind::Labeled(..) => None,
        _ => first_read(expr.children_mut().into_iter().next()?, variable),
    }
}
