//! The syntax tree. It records what was written, and knows nothing of names or types.

mod expr;
mod item;

use la_arena::{Arena, Idx};

pub use expr::*;
pub use item::*;

use crate::base::Name;
use crate::base::diagnostic::Span;

pub type ExprId = Idx<Expr>;

/// One source file.
#[derive(Debug, Default)]
pub struct File {
    /// `#!name(…)`.
    pub attributes: Vec<Attribute>,
    pub items: Vec<Item>,
    /// Statements at the top of the file, in order. `let $name = …` is an item, not one of these.
    pub script: Vec<Stmt>,
    /// Backtracking may leave nodes here that nothing refers to.
    pub exprs: Arena<Expr>,
}

/// A name where it is written, without any `@` or `$`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// A written type.
#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `int`, `void`, `Never`, `Self`, `Option<T>`, `shapes.Point`, `Self.Item`, `T::Trait::Item`.
    Path(TypePath),
    List(Box<Type>),
    /// `[T, max N]`. The capacity is a `Const`, or a `Path` that names a constant.
    FixedList(Box<Type>, Box<Type>),
    Map(Box<Type>, Box<Type>),
    /// `()` is the empty one.
    Tuple(Vec<Type>),
    Function {
        params: Vec<Type>,
        result: Box<Type>,
        uses: Vec<Ident>,
    },
    /// `Printable + Hashable`.
    Object(Vec<TypePath>),
    /// `impl Iterator where Item == int`.
    Impl {
        bounds: Vec<TypePath>,
        constraints: Vec<(Ident, Type)>,
    },
    /// A constant as a type argument: `10`, `$N`, `true`, `$N * 2`.
    Const(ExprId),
    /// `_`.
    Infer,
}

#[derive(Clone, Debug)]
pub struct TypePath {
    /// Never empty.
    pub segments: Vec<Ident>,
    pub args: Vec<Type>,
    pub span: Span,
}

/// A pattern of a `let`, a `for`, a match arm or a function clause.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    /// `x`, `$x`, `x @ pattern`, and a bare variant such as `None`.
    Name {
        name: Ident,
        immutable: bool,
        inner: Option<Box<Pattern>>,
    },
    /// A leading `-` is part of the literal.
    Literal(Literal),
    /// Each end is a `Literal`, or a `Name` for `$LIMIT`.
    Range {
        start: Box<Pattern>,
        end: Box<Pattern>,
        inclusive: bool,
    },
    /// `Some(x)`, `Shape.Circle(radius:)`, `Color.Red`. A pun is expanded.
    Variant {
        path: Vec<Ident>,
        fields: Vec<(Option<Ident>, Pattern)>,
    },
    /// `{ x, y: 0, .. }`, `Point { $x }`. A pun is expanded, and fields may be left out with or without `..`.
    Struct {
        path: Vec<Ident>,
        fields: Vec<(Ident, Pattern)>,
    },
    Tuple(Vec<Pattern>),
    /// `[a, ..rest, z]`. The rest is a `Name`, or a `Wildcard` for a bare `..`.
    List {
        before: Vec<Pattern>,
        rest: Option<Box<Pattern>>,
        after: Vec<Pattern>,
    },
    Or(Vec<Pattern>),
}

/// A literal's value, with escapes and units worked out.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(i64),
    Float(f64),
    Bool(bool),
    Char(char),
    Byte(u8),
    Str(Name),
    /// In nanoseconds.
    Duration(i64),
    /// In bytes.
    Size(u64),
}
