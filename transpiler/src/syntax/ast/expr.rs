//! Expressions and statements.

use super::{ExprId, Ident, Literal, Pattern, Type, TypePath};
use crate::base::Name;
use crate::base::diagnostic::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A `-` directly before a number is part of it, unless `**` follows: `-1.abs()` is 1, and `-3 ** 2` is -9.
    Literal(Literal),
    Template(Vec<TemplatePart>),
    /// `x`, `$x`, `self`, `Self`, `int`.
    Name(Name),
    /// `channel<int>`, `Option<int>`, `list.to_fixed<10>`: a `Name` or a `Field`, before a `(` or a `.`.
    TypeArgs(ExprId, Vec<Type>),
    /// `#`, inside an index.
    Length,
    /// `()` is the empty one. Brackets around one expression leave no node.
    Tuple(Vec<ExprId>),
    List(Vec<Element>),
    /// `{}` is the empty one. A bare name as a key becomes a string literal.
    Map(Vec<MapEntry>),
    /// `Point { x, y: 1, ...other }`. A pun is expanded.
    Struct {
        path: TypePath,
        fields: Vec<FieldInit>,
    },
    /// `value.name` and `tuple.0`. A method call is a `Call` of one of these.
    Field(ExprId, Ident),
    Index(ExprId, ExprId),
    /// Also the forms that look like calls: `catch`, `recurse`, `parallel`, `with(acquire: …)`, `embed`, `int(x)`.
    Call(ExprId, Vec<Argument>),
    /// `value |> step`, where the step is a call, a name or a lambda. `value |> .m()` is parsed as `value.m()`.
    Pipe(ExprId, ExprId),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// `a ?? b`.
    Coalesce(ExprId, ExprId),
    Range {
        start: ExprId,
        end: Option<ExprId>,
        step: Option<ExprId>,
        inclusive: bool,
    },
    /// `value?`.
    Propagate(ExprId),
    /// `as` and, if fallible, `as?`.
    Cast {
        value: ExprId,
        ty: Box<Type>,
        fallible: bool,
    },
    /// `=`, or `+=` and its kin.
    Assign {
        target: ExprId,
        op: Option<BinaryOp>,
        value: ExprId,
    },
    Lambda {
        params: Vec<(Ident, Option<Type>)>,
        result: Option<Box<Type>>,
        body: ExprId,
    },
    Block(Block),
    /// `block:name { … }`.
    Labeled(Ident, ExprId),
    Unsafe(ExprId),
    Try(Block),
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
    },
    /// `match value { … }` and `value.match(…)`.
    Match(ExprId, Vec<Arm>),
    For {
        label: Option<Ident>,
        clauses: Vec<ForClause>,
        yields: bool,
        body: ExprId,
    },
    /// `for(over: …, map: …, match: pattern -> value, default: …)`.
    FirstMatch {
        over: ExprId,
        map: Option<ExprId>,
        arm: Box<Arm>,
        default: ExprId,
    },
    Loop {
        label: Option<Ident>,
        body: ExprId,
    },
    While {
        label: Option<Ident>,
        condition: ExprId,
        body: ExprId,
    },
    Break {
        label: Option<Ident>,
        value: Option<ExprId>,
    },
    Continue {
        label: Option<Ident>,
        value: Option<ExprId>,
    },
    /// `with Capability = provider, … in body`.
    With(Vec<(Ident, ExprId)>, ExprId),
    /// `handler(state: …) { operation: …, … }`, as a provider. The state may be left out, with its brackets.
    Handler {
        state: Option<ExprId>,
        operations: Vec<(Ident, ExprId)>,
    },
    /// Source with a syntax error, which has been reported.
    Error,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub statements: Vec<Stmt>,
    /// The last expression, unless a `;` follows it.
    pub value: Option<ExprId>,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    Let(Box<Let>),
    Expr(ExprId),
}

/// `let` and `let?`. Where an expression is expected, one is parsed as a block of that statement.
#[derive(Clone, Debug)]
pub struct Let {
    pub pattern: Pattern,
    pub ty: Option<Type>,
    pub value: ExprId,
    pub fallible: bool,
    pub span: Span,
}

/// An argument of a call or an attribute. A pun, `f(x:)`, is expanded.
#[derive(Clone, Debug)]
pub struct Argument {
    pub label: Option<Ident>,
    pub value: ExprId,
    pub spread: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Element {
    One(ExprId),
    Spread(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub enum MapEntry {
    One(ExprId, ExprId),
    Spread(ExprId),
}

#[derive(Clone, Debug)]
pub enum FieldInit {
    One(Ident, ExprId),
    Spread(ExprId),
}

/// `pattern if guard -> body`. The older guard, `pattern.match(guard)`, is the same.
#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

/// `for pattern in source if filter`.
#[derive(Clone, Debug)]
pub struct ForClause {
    pub pattern: Pattern,
    pub source: ExprId,
    pub filter: Option<ExprId>,
}

#[derive(Clone, Debug)]
pub enum TemplatePart {
    Text(Name),
    Value(ExprId, Option<FormatSpec>),
}

/// `[[fill]align][sign][#][0][width][.precision][type]`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FormatSpec {
    pub fill: Option<char>,
    pub align: Option<Alignment>,
    pub sign: Option<Sign>,
    pub alternate: bool,
    pub zero_pad: bool,
    pub width: Option<u32>,
    pub precision: Option<u32>,
    pub format_type: Option<FormatType>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    Left,
    Center,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
    Space,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormatType {
    Binary,
    Octal,
    Hex,
    HexUpper,
    Exp,
    ExpUpper,
    Fixed,
    Percent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Neg,
    Not,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Rem,
    Pow,
    MatMul,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    And,
    Or,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl UnaryOp {
    /// The operator as it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Neg => "-",
            Self::Not => "!",
            Self::BitNot => "~",
        }
    }
}

impl BinaryOp {
    /// The operator as it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::FloorDiv => "div",
            Self::Rem => "%",
            Self::Pow => "**",
            Self::MatMul => "@",
            Self::BitAnd => "&",
            Self::BitOr => "|",
            Self::BitXor => "^",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::And => "&&",
            Self::Or => "||",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
        }
    }
}
