//! The syntax tree of rill. What follows a `->` is an ordinary expression in which `$` is the piped value.

use crate::base::Name;
use crate::dynamic::builtin::Operator;
use crate::dynamic::grammar::{Ident, Node};
use crate::dynamic::ir::Literal;

pub type Expr = Node<Kind>;

#[derive(Clone, Debug)]
pub enum Kind {
    Literal(Literal),
    Template(Vec<Expr>),
    List(Vec<Expr>),
    Dict(Vec<Entry>),
    Closure(Vec<Parameter>, Box<Expr>),
    /// `$`.
    Piped,
    /// `$name` or `$@`, with the `$`.
    Variable(Name),
    Access(Box<Expr>, Vec<Node<Member>>, Option<Box<Ending>>),
    Operation(Operator, Vec<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Group(Box<Expr>),
    Block(Vec<Expr>),
    /// `^(limit: …)` and its statement.
    Limited(Box<Expr>, Box<Expr>),
    Pipe(Box<Expr>, Box<Expr>),
    Capture(Box<Expr>, Target),
    /// A call of a global function.
    Global(Name, Vec<Expr>),
    /// `$callee(arguments)`, which passes `$` if there are none.
    Call(Box<Expr>, Vec<Expr>),
    /// A call of any other expression.
    Invoke(Box<Expr>, Vec<Expr>),
    Method(Box<Expr>, Name, Vec<Expr>),
    /// `-> $variable`, or `-> |x| …`.
    Into(Box<Expr>),
    /// `-> @closures`.
    Chain(Box<Expr>),
    /// `-> [key: value] ?? default`.
    Dispatch(Vec<Entry>, Option<Box<Expr>>),
    Destructure(Vec<Pattern>),
    /// The start, the stop and the step.
    Slice(Vec<Option<Expr>>),
    Spread(Box<Expr>),
    /// `:type`, or `:?type` if the flag is set.
    Typed(Box<Expr>, bool, Name),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    While(Box<Expr>, Box<Expr>),
    /// A body, and then a condition.
    Do(Box<Expr>, Box<Expr>),
    /// An operator, its accumulator's first value, and its body.
    Collect(Collector, Option<Box<Expr>>, Box<Expr>),
    /// Leaves the loop with `$`.
    Break,
    /// Leaves the block with `$`.
    Return,
    Assert(Box<Expr>, Option<Box<Expr>>),
    Error(Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// Only a dispatch may have several.
    pub keys: Vec<Node<Literal>>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Ident,
    pub ty: Option<Name>,
    pub default: Option<Expr>,
}

#[derive(Clone, Debug)]
pub enum Member {
    Field(Name),
    Index(Expr),
    /// The first of these keys that is there.
    Computed(Vec<Expr>),
}

/// What may follow the members of a variable.
#[derive(Clone, Debug)]
pub enum Ending {
    /// `?? default`.
    Default(Expr),
    /// `.?key&type`.
    Exists(Expr, Option<Name>),
}

/// `$name:type`, where a value is captured.
#[derive(Clone, Debug)]
pub struct Target {
    pub name: Ident,
    pub ty: Option<Name>,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    Skip,
    Item(Target),
    Key(Name, Target),
    Nested(Vec<Pattern>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collector {
    Each,
    Map,
    Filter,
    Fold,
}
