//! The syntax tree of Rhai. A statement is an expression too.

use crate::base::Name;
use crate::dynamic::builtin::Operator;
use crate::dynamic::grammar::{Ident, Node};
use crate::dynamic::ir::Literal;

pub type Expr = Node<Kind>;

#[derive(Clone, Debug)]
pub enum Kind {
    Literal(Literal),
    Template(Vec<Expr>),
    Array(Vec<Expr>),
    Map(Vec<(Ident, Expr)>),
    Variable(Name),
    This,
    /// `global::name`.
    Global(Name),
    Operation(Operator, Vec<Expr>),
    Binary(Connective, Box<Expr>, Box<Expr>),
    Call(Name, Vec<Expr>),
    /// A value, and the properties, indices and method calls that follow it.
    Chain(Box<Expr>, Vec<Link>),
    Closure(Vec<Ident>, Box<Expr>),
    Block(Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Switch(Box<Expr>, Vec<Arm>),
    /// `while`, or `loop` without the condition.
    While(Option<Box<Expr>>, Box<Expr>),
    /// A body, and then a condition. The loop ends when that has the given value.
    Do(Box<Expr>, Box<Expr>, bool),
    /// The item, the counter, what is gone through, and the body.
    For(Ident, Option<Ident>, Box<Expr>, Box<Expr>),
    Try(Box<Expr>, Option<Ident>, Box<Expr>),
    Let {
        constant: bool,
        name: Ident,
        value: Option<Box<Expr>>,
    },
    Assign(Box<Expr>, Option<Operator>, Box<Expr>),
    Break(Option<Box<Expr>>),
    Continue,
    Return(Option<Box<Expr>>),
    Throw(Option<Box<Expr>>),
    Function(Box<Function>),
    /// A part of Rhai that is left out, by name.
    Unsupported(&'static str),
}

/// A binary operator that is no plain [`Operator`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    /// `??`.
    Default,
    In,
    NotIn,
    /// `..`.
    Until,
    /// `..=`.
    Through,
}

pub type Link = Node<(Access, bool)>;

/// One link of a chain. In a [`Link`], the flag says that `()` ends the chain there, as with `?.`.
#[derive(Clone, Debug)]
pub enum Access {
    Index(Expr),
    Property(Name),
    Method(Name, Vec<Expr>),
}

impl Access {
    /// The index, or the arguments.
    pub fn operands(&self) -> &[Expr] {
        match self {
            Access::Index(key) => std::slice::from_ref(key),
            Access::Property(_) => &[],
            Access::Method(_, arguments) => arguments,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// None for `_`.
    pub cases: Vec<Expr>,
    pub guard: Option<Expr>,
    pub body: Expr,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Ident,
    /// The `int` of `fn int.double()`.
    pub this_type: Option<Name>,
    pub parameters: Vec<Ident>,
    pub body: Expr,
}
