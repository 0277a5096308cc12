//! The one tree that the three front ends build and the emitter prints.
//!
//! Names are resolved and sugar is gone. Control flow is Rust's, and all else is a call of a [`Builtin`] in the
//! language's module of the runtime. So the only thing that later passes know of a language is its capture model.

use std::cell::Cell;

use la_arena::{Arena, Idx};

use super::builtin::Builtin;
use super::{CaptureModel, Language};
use crate::base::Name;
use crate::base::diagnostic::Span;

pub type VariableId = Idx<Variable>;
pub type FunctionId = Idx<Function>;

/// A whole script.
#[derive(Debug)]
pub struct Program {
    pub language: Language,
    pub variables: Arena<Variable>,
    pub functions: Arena<Function>,
    /// The statements of the top level.
    pub script: FunctionId,
}

#[derive(Debug)]
pub struct Variable {
    pub name: Name,
    pub span: Span,
    /// The function that declares it.
    pub owner: FunctionId,
    /// Whether any closure captures it.
    pub captured: bool,
    /// Where the source gives it a value after its declaration.
    pub assignments: Vec<Span>,
}

#[derive(Debug)]
pub struct Function {
    pub name: Name,
    pub span: Span,
    /// What a call passes besides the arguments: the Lox function itself, Rhai's `this`, or rill's `$`.
    /// It is always there once the function has been opened.
    pub receiver: Option<VariableId>,
    pub parameters: Vec<Parameter>,
    /// The variables of enclosing functions that it uses, each with its first use.
    pub captures: Vec<(VariableId, Span)>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub variable: VariableId,
    /// The name by which a rill call may give it.
    pub name: Name,
    /// Whether a rill call may leave it out.
    pub optional: bool,
}

/// How a variable is kept in Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// A local.
    Local,
    /// A local that holds a reference.
    Borrowed,
    /// A `Shared` cell.
    Cell,
    /// Rhai's `This`, which is used as a cell is.
    This,
}

impl Program {
    /// This is where the capture model decides: only a variable that a closure shares needs a cell.
    pub fn storage(&self, id: VariableId) -> Storage {
        let variable = &self.variables[id];
        let is_receiver = self.functions[variable.owner].receiver == Some(id);
        match (self.language.model(), is_receiver) {
            (CaptureModel::Shared, true) => Storage::This,
            (_, true) => Storage::Borrowed,
            (CaptureModel::Shared | CaptureModel::LateBound, false) if variable.captured => Storage::Cell,
            _ => Storage::Local,
        }
    }
}

impl Storage {
    /// Whether the value is reached through `get`, `set` and `with`.
    pub fn is_guarded(self) -> bool {
        matches!(self, Storage::Cell | Storage::This)
    }
}

/// What is known of a value before running. All but `Value` are kept unboxed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ty {
    /// No value arrives here.
    #[default]
    Never,
    Unit,
    Bool,
    Int,
    Float,
    Value,
}

#[derive(Clone, Debug, Default)]
pub struct Expr {
    pub kind: ExprKind,
    /// The source that a run-time error here is blamed on.
    pub span: Span,
    /// Filled in by `infer`.
    pub ty: Cell<Ty>,
}

/// Names a loop or a block that can be left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Read(VariableId),
    /// Whether a closure has captured the variable by now.
    IsShared(VariableId),
    /// Declares a variable for the rest of the enclosing block.
    Let(VariableId, Box<Expr>),
    Assign(VariableId, Box<Expr>),
    Call(Callee, Vec<Argument>),
    Closure(FunctionId),
    /// The operands of these three, and all conditions, are of type `Bool`.
    Not(Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Its value is that of its last expression.
    Block(Vec<Expr>),
    /// An expression that a `Break` with a value can leave.
    Labeled(Label, Box<Expr>),
    /// A loop with an optional condition, and its body.
    Loop(Label, Option<Box<Expr>>, Box<Expr>),
    For(Label, VariableId, Box<Source>, Box<Expr>),
    Break(Label, Option<Box<Expr>>),
    Continue(Label),
    Return(Box<Expr>),
    /// A body, the variable for what it throws, and a handler. The body is left by `LeaveTry`, never by a jump.
    Try(Box<Expr>, VariableId, Box<Expr>),
    LeaveTry,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Char(char),
    Text(Name),
}

#[derive(Clone, Debug)]
pub enum Callee {
    Builtin(Builtin),
    /// The compound assignment of this operator. Its arguments are a place and the right operand.
    Update(Builtin),
    /// A named function. A first argument that is a place or a receiver is its `this`.
    Function(FunctionId),
}

/// An argument, in the form that the callee takes it.
#[derive(Clone, Debug)]
pub enum Argument {
    /// `Value`.
    Owned(Expr),
    /// `&Value`.
    Borrowed(Expr),
    /// `&Value`, for the receiver of a method. If it is a shared variable, the call holds it.
    Held(Expr),
    /// `&mut Value`. Like `Held`, it can only be the first argument.
    Place(Place),
    /// The caller's own `this`.
    Receiver(VariableId),
    /// `&str`.
    Text(Name),
    /// `[Value; N]`.
    Array(Vec<Expr>),
    /// `&[Value]`.
    Slice(Vec<Expr>),
    /// `[(&str, Value); N]`.
    Entries(Vec<(Name, Expr)>),
}

/// A variable, or a part of one.
#[derive(Clone, Debug)]
pub struct Place {
    pub root: VariableId,
    pub steps: Vec<Step>,
    /// Whether it is the receiver of a method, which may also be something that cannot be assigned.
    pub is_receiver: bool,
}

#[derive(Clone, Debug)]
pub enum Step {
    Index(Expr),
    Property(Name),
}

/// What a `for` loop goes through.
#[derive(Clone, Debug)]
pub enum Source {
    /// Integers. Both ends are of type `Int`.
    Range { start: Expr, end: Expr, inclusive: bool },
    /// A call that gives an iterator. The call's type is that of the items.
    Items(Expr),
}

impl Default for ExprKind {
    fn default() -> Self {
        ExprKind::Literal(Literal::Unit)
    }
}

impl ExprKind {
    pub fn at(self, span: Span) -> Expr {
        Expr { kind: self, span, ty: Cell::default() }
    }
}

impl Literal {
    pub fn at(self, span: Span) -> Expr {
        ExprKind::Literal(self).at(span)
    }
}

impl Place {
    pub fn variable(root: VariableId) -> Self {
        Place { root, steps: Vec::new(), is_receiver: false }
    }
}

impl Expr {
    pub fn read(variable: VariableId, span: Span) -> Expr {
        ExprKind::Read(variable).at(span)
    }

    pub fn declare(variable: VariableId, value: Expr) -> Expr {
        let span = value.span;
        ExprKind::Let(variable, Box::new(value)).at(span)
    }

    pub fn assign(variable: VariableId, value: Expr) -> Expr {
        let span = value.span;
        ExprKind::Assign(variable, Box::new(value)).at(span)
    }

    pub fn negated(self) -> Expr {
        let span = self.span;
        ExprKind::Not(Box::new(self)).at(span)
    }

    /// `if self { then } else { otherwise }`.
    pub fn branch(self, then: Expr, otherwise: Expr) -> Expr {
        let span = self.span;
        ExprKind::If(Box::new(self), Box::new(then), Box::new(otherwise)).at(span)
    }

    /// `statements`, and then `self`.
    pub fn after(self, mut statements: Vec<Expr>) -> Expr {
        if statements.is_empty() {
            return self;
        }
        let span = self.span;
        statements.push(self);
        ExprKind::Block(statements).at(span)
    }
}

/// The two forms of each walk differ only in `mut`.
macro_rules! children {
    ($method:ident, $iter:ident $(, $mutable:tt)?) => {
        impl Expr {
            /// The expressions directly within this one, in the order of evaluation. A closure has none.
            pub fn $method(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                use ExprKind::*;
                match &$($mutable)? self.kind {
                    Literal(_) | Read(_) | IsShared(_) | Closure(_) | Break(_, None) | Continue(_) | LeaveTry => vec![],
                    Let(_, only) | Assign(_, only) | Not(only) | Labeled(_, only) | Return(only) => vec![only],
                    Break(_, Some(only)) | Loop(_, None, only) => vec![only],
                    And(first, second) | Or(first, second) | Try(first, _, second) => vec![first, second],
                    Loop(_, Some(condition), body) => vec![condition, body],
                    If(condition, then, otherwise) => vec![condition, then, otherwise],
                    Block(all) => all.$iter().collect(),
                    Call(_, arguments) => arguments.$iter().flat_map(Argument::$method).collect(),
                    For(_, _, source, body) => match &$($mutable)? **source {
                        Source::Range { start, end, .. } => vec![start, end, body],
                        Source::Items(items) => vec![items, body],
                    },
                }
            }
        }

        impl Argument {
            /// The expressions of this argument.
            pub fn $method(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                match self {
                    Argument::Owned(only) | Argument::Borrowed(only) | Argument::Held(only) => vec![only],
                    Argument::Array(all) | Argument::Slice(all) => all.$iter().collect(),
                    Argument::Entries(entries) => entries.$iter().map(|(_, value)| value).collect(),
                    Argument::Place(Place { steps, .. }) => {
                        steps.$iter().filter_map(|step| if let Step::Index(key) = step { Some(key) } else { None }).collect()
                    }
                    Argument::Receiver(_) | Argument::Text(_) => vec![],
                }
            }
        }
    };
}

children!(children, iter);
children!(children_mut, iter_mut, mut);
