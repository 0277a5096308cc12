//! What the front ends share while they build a [`Program`]: its arenas, and the record of what closures capture.

use la_arena::Arena;

use super::ir::{Callee, Expr, ExprKind, Function, FunctionId, Label, Parameter, Program, Variable, VariableId};
use super::{Language, codes};
use crate::base::Name;
use crate::base::codes::TOO_DEEP;
use crate::base::diagnostic::{Diagnostic, Span};

/// How deep closures, `try`s and templates may lie within each other. rustc gives up on any of them at 128.
const DEEPEST: usize = 100;

pub struct Builder {
    pub program: Program,
    pub diagnostics: Vec<Diagnostic>,
    /// The functions that are being built, the innermost last.
    open: Vec<FunctionId>,
    labels: u32,
}

impl Builder {
    /// Starts with the script's top level open.
    pub fn new(language: Language) -> Self {
        let mut functions = Arena::new();
        let script = functions.alloc(empty_function("script", Span::default()));
        let program = Program { language, variables: Arena::new(), functions, script };
        Self { program, diagnostics: Vec::new(), open: vec![script], labels: 0 }
    }

    /// The program whose top level is `statements`, or its errors.
    pub fn finish(mut self, statements: Vec<Expr>) -> Result<Program, Vec<Diagnostic>> {
        self.program.functions[self.program.script].body = Expr::default().after(statements);
        let too_deep = self.program.functions.values().find_map(|function| too_deep(&self.program, &function.body, 0));
        if let Some(span) = too_deep {
            let message = format!("closures, `try`s and templates lie more than {DEEPEST} levels deep here");
            self.diagnostics.push(Diagnostic::new(TOO_DEEP, span, message).help("give the inner parts names"));
        }
        self.diagnostics.sort_by_key(Diagnostic::span);
        if self.diagnostics.is_empty() { Ok(self.program) } else { Err(self.diagnostics) }
    }

    /// The function that is being built.
    pub fn current(&self) -> FunctionId {
        self.open.last().copied().unwrap_or(self.program.script)
    }

    /// A function that can be called before it is built.
    pub fn function(&mut self, name: &str, span: Span) -> FunctionId {
        self.program.functions.alloc(empty_function(name, span))
    }

    /// Starts on `function`, and gives its receiver.
    pub fn open(&mut self, function: FunctionId, receiver: &str) -> VariableId {
        self.open.push(function);
        let receiver = self.variable(receiver, self.program.functions[function].span);
        self.program.functions[function].receiver = Some(receiver);
        receiver
    }

    /// Makes `variable` the next parameter of the current function.
    pub fn parameter(&mut self, variable: VariableId, name: &str, optional: bool) {
        let function = self.current();
        self.program.functions[function].parameters.push(Parameter { variable, name: name.into(), optional });
    }

    /// Ends the current function, and gives it as a closure.
    pub fn close(&mut self, body: Expr) -> Expr {
        let id = self.current();
        self.open.pop();
        self.program.functions[id].body = body;
        ExprKind::Closure(id).at(self.program.functions[id].span)
    }

    /// A new variable of the current function.
    pub fn variable(&mut self, name: &str, span: Span) -> VariableId {
        let owner = self.current();
        self.program.variables.alloc(Variable {
            name: Name::from(name),
            span,
            owner,
            captured: false,
            assignments: vec![],
        })
    }

    /// Adds a statement that keeps `value` in a new variable.
    pub fn keep(&mut self, name: &str, value: Expr, statements: &mut Vec<Expr>) -> VariableId {
        let variable = self.variable(name, value.span);
        statements.push(Expr::declare(variable, value));
        variable
    }

    /// Whether `variable` belongs to a function around the current one.
    pub fn is_outer(&self, variable: VariableId) -> bool {
        self.program.variables[variable].owner != self.current()
    }

    /// Records a use of `variable`. Each function between its owner and the use captures it.
    pub fn mention(&mut self, variable: VariableId, span: Span) {
        let owner = self.program.variables[variable].owner;
        for function in self.open.iter().rev().take_while(|function| **function != owner) {
            let captures = &mut self.program.functions[*function].captures;
            if captures.iter().any(|(captured, _)| *captured == variable) {
                break;
            }
            captures.push((variable, span));
            self.program.variables[variable].captured = true;
        }
    }

    pub fn read(&mut self, variable: VariableId, span: Span) -> Expr {
        self.mention(variable, span);
        Expr::read(variable, span)
    }

    /// Records that the source at `span` assigns to `variable`.
    pub fn assigned(&mut self, variable: VariableId, span: Span) {
        self.mention(variable, span);
        self.program.variables[variable].assignments.push(span);
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    /// Records an error, and gives an expression to go on with.
    pub fn error(&mut self, diagnostic: Diagnostic) -> Expr {
        self.diagnostics.push(diagnostic);
        Expr::default()
    }

    /// Refuses a part of the language by its name.
    pub fn unsupported(&mut self, what: &str, span: Span) -> Expr {
        self.error(unsupported(self.program.language, what, span))
    }
}

/// The refusal of a part of a language.
pub fn unsupported(language: Language, what: &str, span: Span) -> Diagnostic {
    Diagnostic::new(codes::UNSUPPORTED, span, format!("{what} is not supported"))
        .label(format!("ori2rs leaves this part of {} out", language.name()))
}

/// Where `expr` goes past [`DEEPEST`], if it does.
fn too_deep(program: &Program, expr: &Expr, depth: usize) -> Option<Span> {
    let (inner, depth) = match &expr.kind {
        ExprKind::Closure(function) => (vec![&program.functions[*function].body], depth + 1),
        ExprKind::Call(Callee::Builtin(builtin), _) if builtin.formats => (expr.children(), depth + 1),
        ExprKind::Try(..) => (expr.children(), depth + 1),
        _ => (expr.children(), depth),
    };
    if depth > DEEPEST { Some(expr.span) } else { inner.into_iter().find_map(|inner| too_deep(program, inner, depth)) }
}

fn empty_function(name: &str, span: Span) -> Function {
    Function { name: name.into(), span, receiver: None, parameters: vec![], captures: vec![], body: Expr::default() }
}
