//! Lowers a Rhai script: its functions, variables and plain expressions.
//!
//! Rhai looks a name up only when it runs, so an unknown one becomes a run-time error that a script can catch.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::ast::{self, Connective, Kind};
use super::builtins::{self, *};
use super::control::Frame;
use super::methods::has_effects;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, SourceFile, Span};
use crate::dynamic::builder::Builder;
use crate::dynamic::builtin::Builtin;
use crate::dynamic::grammar::Ident;
use crate::dynamic::ir::{Argument, Expr, ExprKind, FunctionId, Literal, Program, VariableId};
use crate::dynamic::token::{Token, Tokens};
use crate::dynamic::{Language, codes};

pub fn lower(script: &[ast::Expr], survey: Survey, source: &SourceFile) -> Result<Program, Vec<Diagnostic>> {
    let mut lowering = Lowering {
        builder: Builder::new(Language::Rhai),
        source,
        survey,
        functions: HashMap::default(),
        pointed_at: BTreeSet::new(),
        scopes: vec![HashMap::default()],
        constants: HashSet::default(),
        frames: Vec::new(),
    };
    let definitions =
        script.iter().filter_map(|each| if let Kind::Function(function) = &each.kind { Some(function) } else { None });
    let declared: Vec<_> = definitions.map(|function| (function, lowering.declare_function(function))).collect();
    for (function, id) in declared {
        // A named function sees no variable of the script.
        let scopes = std::mem::take(&mut lowering.scopes);
        lowering.function(id, &function.parameters, &function.body);
        lowering.scopes = scopes;
    }
    let top_level = script.iter().filter(|statement| !matches!(statement.kind, Kind::Function(_)));
    let statements: Vec<_> = top_level.map(|statement| lowering.statement(statement)).collect();
    let statements = [lowering.registrations(), lowering.publishing_globals(statements)].concat();
    lowering.builder.finish(statements)
}

/// What lowering must know of the whole script beforehand. The tokens are enough to tell.
#[derive(Default)]
pub struct Survey {
    /// The names under which an object map may hold a function. A call of any other method needs no test for one.
    pub properties: HashSet<Name>,
    /// The names that are read through `global::`.
    globals: HashSet<Name>,
}

impl Survey {
    pub fn of(tokens: &Tokens<'_>) -> Self {
        let mut survey = Survey::default();
        for at in 0..tokens.len() {
            match &tokens[at..] {
                [(Token::Text(name), _), ..] => survey.properties.insert(name.clone()),
                [(Token::Name(name), _), (Token::Symbol(":"), _), ..]
                | [(Token::Symbol("." | "?."), _), (Token::Name(name), _), (Token::Symbol("="), _), ..] => {
                    survey.properties.insert(Name::from(*name))
                }
                [(Token::Symbol("::"), _), (Token::Name(name), _), ..] => survey.globals.insert(Name::from(*name)),
                _ => false,
            };
        }
        survey
    }
}

/// A function of the script.
#[derive(Clone)]
pub struct Declared {
    pub id: FunctionId,
    pub arity: usize,
    /// The name of the only type that it is a method of, if there is one.
    pub this_type: Option<Name>,
}

pub struct Lowering<'s> {
    pub builder: Builder,
    pub source: &'s SourceFile,
    pub survey: Survey,
    pub functions: HashMap<Name, Vec<Declared>>,
    /// The names that a function pointer may have.
    pub pointed_at: BTreeSet<Name>,
    pub scopes: Vec<HashMap<Name, VariableId>>,
    pub constants: HashSet<VariableId>,
    /// The loops and `try`s around this point in the current function, the innermost last.
    pub frames: Vec<Frame>,
}

impl Lowering<'_> {
    fn declare_function(&mut self, function: &ast::Function) -> FunctionId {
        let (Ident { name, span }, arity) = (&function.name, function.parameters.len());
        let this_type = function.this_type.as_deref().map(|written| match written {
            "int" => Name::from("i64"),
            "float" => Name::from("f64"),
            other => Name::from(other),
        });
        let id = self.builder.function(name, *span);
        let overloads = self.functions.entry(name.clone()).or_default();
        if let Some(earlier) = overloads.iter().find(|each| each.arity == arity && each.this_type == this_type) {
            let plural = if arity == 1 { "" } else { "s" };
            let message = format!("Function {name} with {arity} parameter{plural} already exists");
            let first = self.builder.program.functions[earlier.id].span;
            self.builder.error(Diagnostic::new(codes::DUPLICATE, *span, message).also(first, "first defined here"));
        }
        overloads.push(Declared { id, arity, this_type });
        id
    }

    fn function(&mut self, id: FunctionId, parameters: &[Ident], body: &ast::Expr) -> Expr {
        self.builder.open(id, "this");
        let frames = std::mem::take(&mut self.frames);
        self.refuse_repeats("parameter", parameters.iter());
        let body = self.scoped(|this| {
            for parameter in parameters {
                let variable = this.declare(parameter);
                this.builder.parameter(variable, &parameter.name, false);
            }
            this.expr(body)
        });
        self.frames = frames;
        self.builder.close(body)
    }

    fn refuse_repeats<'a>(&mut self, what: &str, names: impl Iterator<Item = &'a Ident>) {
        let mut seen = HashMap::default();
        for Ident { name, span } in names.filter(|each| each.name != "_") {
            if let Some(first) = seen.insert(name, *span) {
                let error = Diagnostic::new(codes::DUPLICATE, *span, format!("Duplicated {what} {name}"));
                self.builder.error(error.also(first, "first given here"));
            }
        }
    }

    /// Follows each constant of the top level that a function reads by a statement that records it.
    fn publishing_globals(&mut self, statements: Vec<Expr>) -> Vec<Expr> {
        let publish = |statement: &Expr| {
            let ExprKind::Let(variable, _) = statement.kind else { return None };
            let name = &self.builder.program.variables[variable].name;
            let arguments = [Argument::Text(name.clone()), Argument::Owned(Expr::read(variable, statement.span))];
            (self.constants.contains(&variable) && self.survey.globals.contains(name))
                .then(|| SET_GLOBAL.call(arguments, statement.span))
        };
        let with_record = |statement: Expr| {
            let record = publish(&statement);
            std::iter::once(statement).chain(record)
        };
        statements.into_iter().flat_map(with_record).collect()
    }

    pub fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(HashMap::default());
        let result = inner(self);
        self.scopes.pop();
        result
    }

    pub fn declare(&mut self, name: &Ident) -> VariableId {
        let variable = self.builder.variable(&name.name, name.span);
        self.scopes.last_mut().and_then(|scope| scope.insert(name.name.clone(), variable));
        variable
    }

    pub fn lookup(&self, name: &str) -> Option<VariableId> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name).copied())
    }

    /// The variable that `expr` is, if it is one. This records the use.
    pub fn variable(&mut self, expr: &ast::Expr) -> Option<VariableId> {
        let variable = match &expr.kind {
            Kind::Variable(name) => self.lookup(name)?,
            Kind::This => self.builder.program.functions[self.builder.current()].receiver?,
            _ => return None,
        };
        self.builder.mention(variable, expr.span);
        Some(variable)
    }

    pub fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    pub fn optional(&mut self, expr: Option<&ast::Expr>) -> Expr {
        expr.map(|expr| self.expr(expr)).unwrap_or_default()
    }

    pub fn condition(&mut self, expr: &ast::Expr) -> Expr {
        CONDITION.apply([self.expr(expr)], expr.span)
    }

    pub fn expr(&mut self, expr: &ast::Expr) -> Expr {
        let span = expr.span;
        match &expr.kind {
            Kind::Literal(literal) => literal.clone().at(span),
            Kind::Template(parts) => {
                Builtin::template(parts.iter().map(|part| self.interpolated(part)).collect(), span)
            }
            Kind::Array(items) => ARRAY.call([Argument::Array(self.exprs(items))], span),
            Kind::Map(properties) => {
                self.refuse_repeats("property", properties.iter().map(|(key, _)| key));
                let entries = properties.iter().map(|(key, value)| (key.name.clone(), self.expr(value))).collect();
                MAP_OF.call([Argument::Entries(entries)], span)
            }
            Kind::Variable(_) | Kind::This if let Some(variable) = self.variable(expr) => Expr::read(variable, span),
            Kind::Variable(name) if self.functions.contains_key(name) => {
                self.pointer(Literal::Text(name.clone()).at(span))
            }
            Kind::Variable(name) => VARIABLE_NOT_FOUND.call([Argument::Text(name.clone())], span),
            Kind::This => self.misplaced("'this' can only be used in functions", span),
            Kind::Global(name) => GLOBAL.call([Argument::Text(name.clone())], span),
            Kind::Operation(operator, operands) => builtins::operator(*operator).apply(self.exprs(operands), span),
            Kind::Binary(connective, left, right) => self.binary(*connective, left, right, span),
            Kind::Call(name, arguments) => self.call(name, arguments, span),
            Kind::Chain(root, links) => self.chain(root, links),
            Kind::Closure(parameters, body) => {
                let id = self.builder.function("closure", span);
                self.function(id, parameters, body)
            }
            Kind::Let { constant, name, value } => {
                let value = Expr { span, ..self.optional(value.as_deref()) };
                let variable = self.declare(name);
                self.constants.extend(constant.then_some(variable));
                Expr::declare(variable, value)
            }
            Kind::Assign(target, operator, value) => self.assignment(target, *operator, value, span),
            Kind::Function(function) => {
                self.misplaced("Function definitions must be at global level", function.name.span)
            }
            Kind::Unsupported(what) => self.builder.unsupported(what, span),
            _ => self.control(expr, true),
        }
    }

    /// A part of a template. An interpolation is a block, but mostly holds just a variable.
    fn interpolated(&mut self, part: &ast::Expr) -> Expr {
        match &part.kind {
            Kind::Block(statements)
                if let [only @ ast::Expr { kind: Kind::Variable(_), .. }] = statements.as_slice() =>
            {
                self.expr(only)
            }
            _ => self.expr(part),
        }
    }

    pub fn misplaced(&mut self, message: &str, span: Span) -> Expr {
        self.builder.error(Diagnostic::new(codes::MISPLACED, span, message))
    }

    fn binary(&mut self, connective: Connective, left: &ast::Expr, right: &ast::Expr, span: Span) -> Expr {
        let builtin = match connective {
            Connective::And => {
                return ExprKind::And(self.condition(left).into(), self.condition(right).into()).at(span);
            }
            Connective::Or => return ExprKind::Or(self.condition(left).into(), self.condition(right).into()).at(span),
            Connective::Default => {
                let (mut statements, left) = (Vec::new(), self.expr(left));
                let left = Expr::read(self.builder.keep("given", left, &mut statements), span);
                return IS_UNIT.apply([left.clone()], span).branch(self.expr(right), left).after(statements);
            }
            Connective::In | Connective::NotIn => IS_IN,
            Connective::Until => UNTIL,
            Connective::Through => THROUGH,
        };
        let (mut statements, left, mut right) = (Vec::new(), self.expr(left), self.expr(right));
        // `in` is a method of its right side, which comes first unless it is a variable.
        let is_method = builtin.name == IS_IN.name && !matches!(right.kind, ExprKind::Read(_));
        if is_method && (has_effects(&left) || has_effects(&right)) {
            self.settle("collection", &mut right, &mut statements);
        }
        let result = builtin.apply([left, right], span).after(statements);
        if connective == Connective::NotIn { result.negated() } else { result }
    }
}
