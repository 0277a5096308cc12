//! Lowers Rhai's plain calls, and its function pointers.

use std::f64::consts;

use super::ast::{self, Kind};
use super::builtins::{self, *};
use super::lower::Lowering;
use super::methods::Receiver;
use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::dynamic::ir::{Argument, Callee, Expr, ExprKind, FunctionId, Literal, Place, VariableId};

/// The most arguments with which a built-in can be called through a pointer.
const MOST_ARGUMENTS: usize = 3;

impl Lowering<'_> {
    /// `name(arguments)`. A function of the script comes before a built-in.
    pub fn call(&mut self, name: &Name, arguments: &[ast::Expr], span: Span) -> Expr {
        if let Some(function) = self.untyped_function(name, arguments.len()) {
            let mut statements = Vec::new();
            let arguments: Vec<_> =
                self.in_call_order(arguments, &mut statements).into_iter().map(Argument::Owned).collect();
            return ExprKind::Call(Callee::Function(function), arguments).at(span).after(statements);
        }
        if let Some(special) = self.special(name, arguments, span) {
            return special;
        }
        let method = arguments.len().checked_sub(1).and_then(|count| builtins::method(name, count));
        let (Some(method), [first, rest @ ..]) = (method, arguments) else {
            return FUNCTION_NOT_FOUND
                .call([Argument::Text(name.clone()), Argument::Slice(self.exprs(arguments))], span);
        };
        // Written as a function, a method changes its first argument only if that is a variable which is not shared.
        let mut statements = Vec::new();
        let (receiver, rest) = match self.variable(first) {
            Some(variable) => {
                let (mut rest, mut copy) = (self.exprs(rest), Expr::read(variable, first.span));
                if self.builder.program.variables[variable].captured {
                    rest.iter_mut().for_each(|argument| self.settle("argument", argument, &mut statements));
                    self.settle("copy", &mut copy, &mut statements);
                } else if !self.constants.contains(&variable) {
                    return self.builtin_method(name, method, Receiver::Place(Place::variable(variable)), rest, span);
                }
                (copy, rest)
            }
            None => (self.expr(first), self.exprs(rest)),
        };
        self.builtin_method(name, method, Receiver::Value(receiver), rest, span).after(statements)
    }

    /// The function of the script that has this name and arity, and is no method of one type.
    pub fn untyped_function(&self, name: &str, arity: usize) -> Option<FunctionId> {
        self.functions
            .get(name)?
            .iter()
            .find(|each| each.arity == arity && each.this_type.is_none())
            .map(|each| each.id)
    }

    /// Rhai reads a variable that is the first argument after the others, which shows if they change it.
    fn in_call_order(&mut self, arguments: &[ast::Expr], statements: &mut Vec<Expr>) -> Vec<Expr> {
        let mut lowered = self.exprs(arguments);
        if let [Expr { kind: ExprKind::Read(first), .. }, rest @ ..] = lowered.as_mut_slice()
            && self.builder.program.variables[*first].captured
        {
            rest.iter_mut().for_each(|argument| self.settle("argument", argument, statements));
        }
        lowered
    }

    /// The built-ins that are more than a function of their arguments' values.
    fn special(&mut self, name: &str, arguments: &[ast::Expr], span: Span) -> Option<Expr> {
        let text = |expr: &ast::Expr| {
            if let Kind::Literal(Literal::Text(text)) = &expr.kind { Some(text.clone()) } else { None }
        };
        Some(match (name, arguments) {
            ("Fn", [name]) => {
                let name = self.expr(name);
                self.pointer(name)
            }
            ("call", [callee, rest @ ..]) => {
                CALL.call([Argument::Borrowed(self.expr(callee)), Argument::Array(self.exprs(rest))], span)
            }
            ("is_shared", [subject]) => match self.variable(subject) {
                Some(variable) => ExprKind::IsShared(variable).at(span),
                None => Literal::Bool(false).at(span).after(vec![self.expr(subject)]),
            },
            ("print", []) => builtins::method("print", 0)?.builtin.apply([Expr::default()], span),
            ("debug", [value]) => {
                let position = self.source.position(span.start);
                let position = Argument::Text(format!("{}:{}", position.line, position.column).into());
                DEBUG.call([position, Argument::Borrowed(self.expr(value))], span)
            }
            ("exit", [] | [_]) => EXIT.call([Argument::Slice(self.exprs(arguments))], span),
            ("timestamp", []) => TIMESTAMP.call([], span),
            ("PI", []) => Literal::Float(consts::PI).at(span),
            ("E", []) => Literal::Float(consts::E).at(span),
            ("is_def_var", [name]) if let Some(name) = text(name) => {
                Literal::Bool(self.lookup(&name).is_some()).at(span)
            }
            ("is_def_fn", [name, ast::Expr { kind: Kind::Literal(Literal::Int(arity)), .. }])
                if let Some(name) = text(name) =>
            {
                let function = usize::try_from(*arity).ok().and_then(|arity| self.untyped_function(&name, arity));
                Literal::Bool(function.is_some()).at(span)
            }
            ("is_def_var" | "is_def_fn", _) => {
                self.builder.unsupported(&format!("`{name}` with anything but literals"), span)
            }
            _ if UNSUPPORTED.contains(&name) => self.builder.unsupported(&format!("`{name}`"), span),
            _ => return None,
        })
    }

    /// `Fn(name)`. A name that is worked out may be that of any function of the script, or of a built-in that the
    /// script spells in a string.
    pub fn pointer(&mut self, name: Expr) -> Expr {
        match &name.kind {
            ExprKind::Literal(Literal::Text(name)) => self.pointed_at.extend([name.clone()]),
            _ => self.pointed_at.extend(self.functions.keys().chain(&self.survey.properties).cloned()),
        }
        let span = name.span;
        POINTER.apply([name], span)
    }

    /// The statements that give each function pointer something to call: a closure around the function.
    pub fn registrations(&mut self) -> Vec<Expr> {
        let mut statements = Vec::new();
        for name in std::mem::take(&mut self.pointed_at) {
            let mut closures = Vec::new();
            for arity in 1..=MOST_ARGUMENTS {
                let method =
                    builtins::method(&name, arity - 1).filter(|_| self.untyped_function(&name, arity).is_none());
                closures.extend(method.map(|method| {
                    self.wrapper(arity, |this, _, parameters| {
                        let rest = parameters[1..].iter().map(|each| Expr::read(*each, Span::default())).collect();
                        this.builtin_method(
                            &name,
                            method,
                            Receiver::Place(Place::variable(parameters[0])),
                            rest,
                            Span::default(),
                        )
                    })
                }));
            }
            let functions = self.functions.get(&name).cloned().unwrap_or_default();
            for function in functions.into_iter().filter(|function| function.this_type.is_none()) {
                closures.push(self.wrapper(function.arity, |_, receiver, parameters| {
                    let arguments = parameters.iter().map(|each| Argument::Owned(Expr::read(*each, Span::default())));
                    let arguments = std::iter::once(Argument::Receiver(receiver)).chain(arguments).collect();
                    ExprKind::Call(Callee::Function(function.id), arguments).at(Span::default())
                }));
            }
            let register =
                |closure| REGISTER.call([Argument::Text(name.clone()), Argument::Owned(closure)], Span::default());
            statements.extend(closures.into_iter().map(register));
        }
        statements
    }

    /// A closure that stands nowhere in the source.
    fn wrapper(&mut self, arity: usize, body: impl FnOnce(&mut Self, VariableId, &[VariableId]) -> Expr) -> Expr {
        let function = self.builder.function("wrapper", Span::default());
        let receiver = self.builder.open(function, "this");
        let parameters: Vec<_> = (0..arity).map(|_| self.builder.variable("argument", Span::default())).collect();
        parameters.iter().for_each(|parameter| self.builder.parameter(*parameter, "argument", false));
        let body = body(self, receiver, &parameters);
        self.builder.close(body)
    }
}
