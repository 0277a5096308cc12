//! Function bodies. Operands are evaluated in the order in which their node lists them.

use std::ops::{Index, IndexMut};

use la_arena::{Arena, Idx};

use super::{BinaryOp, FnId, FormatSpec, Literal, ParamId, Ty, Tys, UnaryOp};
use crate::base::Name;
use crate::base::diagnostic::Span;

pub type ExprId = Idx<Expr>;
pub type LocalId = Idx<Local>;
pub type LabelId = Idx<Label>;

/// The code of one function, its lambdas included.
///
/// The expressions reachable from `value` form a tree. The arenas may also hold nodes that nothing refers to.
#[derive(Clone, Debug)]
pub struct Body {
    pub exprs: Arena<Expr>,
    pub locals: Arena<Local>,
    pub labels: Arena<Label>,
    /// One for each parameter of the function.
    pub params: Vec<LocalId>,
    pub value: ExprId,
}

/// One binding. Shadowing makes a new one, and a lambda refers to the very locals that it captures.
#[derive(Clone, Debug)]
pub struct Local {
    /// A local may be used where a later one of the same name is in scope.
    pub name: Name,
    pub ty: Ty,
    pub kind: LocalKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LocalKind {
    /// `let x`.
    Mutable,
    /// `let $x`.
    Immutable,
    /// Of a function or a lambda.
    Param,
    /// `self`.
    Receiver,
    /// Bound by a `for` or a match arm.
    Pattern,
    /// The provider of a capability.
    Capability,
    /// Made up by a stage.
    Temporary,
}

/// A target of `break`, `continue` or `yield`. Every loop has one.
#[derive(Clone, Debug)]
pub struct Label {
    pub name: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// Text, and values that are `Printable` or, with a spec, `Formattable`.
    Template(Vec<Piece>),
    Local(LocalId),
    /// The value of a constant generic parameter.
    ConstParam(ParamId),
    /// `()` is the empty one.
    Tuple(Vec<ExprId>),
    List(Vec<Element>),
    Map(Vec<Entry>),
    /// A value of the declared type `ty`. `fields` holds positions and values; a struct takes the rest from `base`,
    /// which is evaluated first.
    Construct {
        variant: usize,
        base: Option<ExprId>,
        fields: Vec<(usize, ExprId)>,
    },
    /// Of `int`, or of `float` with an end and no step.
    Range {
        start: ExprId,
        end: Option<ExprId>,
        step: Option<ExprId>,
        inclusive: bool,
    },
    /// Of a struct, a newtype or a tuple, by position.
    Field(ExprId, usize),
    /// Of a list, a map (which gives an `Option`) or a string.
    Index(ExprId, ExprId),
    /// `types` has an argument for each of the callee's `generics.params`. A call of a trait's method names the
    /// trait's declaration of it, unless the `impl` is known and has a `Native` definition of its own.
    Call {
        callee: FnId,
        types: Tys,
        args: Vec<ExprId>,
    },
    /// Calls a value of a function type.
    Apply {
        callee: ExprId,
        args: Vec<ExprId>,
    },
    /// A named function that is used as a value becomes one of these too.
    Lambda(Box<Lambda>),
    /// Makes a trait object of the type `ty`, from a value or from an object that has those traits.
    ToObject(ExprId),
    /// On a scalar.
    Unary(UnaryOp, ExprId),
    /// On two scalars of one type (a shift's count is an `int`), `+` on strings and lists, and comparisons on any
    /// type that has `Eq` or `Comparable`. Other operators are calls.
    Binary(BinaryOp, ExprId, ExprId),
    /// `value ?? fallback`, on an `Option` or a `Result`. Unless it `unwraps`, the whole has the value's type.
    Coalesce {
        value: ExprId,
        fallback: ExprId,
        unwraps: bool,
    },
    /// `value?`. A `None` or `Err` leaves the `Labeled` block `exit`, or else the innermost lambda or function,
    /// whose type is of the same kind and has the same error type.
    Propagate {
        value: ExprId,
        exit: Option<LabelId>,
    },
    /// The place is a `Local`, or a `Field` or an `Index` of a place. An index of a map is its last step, and takes
    /// a plain value, not an `Option`. The place's indexes are evaluated once, before the value.
    /// With `op`, which is one that `Binary` allows, the old value is read before `value` is evaluated.
    Assign {
        place: ExprId,
        op: Option<BinaryOp>,
        value: ExprId,
    },
    /// Without a value, the type is `void` or `Never`.
    Block {
        statements: Vec<Stmt>,
        value: Option<ExprId>,
    },
    /// Without `otherwise`, the type is `void`, and `then` is `void` or `Never`.
    If {
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
    },
    Match {
        scrutinee: ExprId,
        arms: Vec<Arm>,
        origin: MatchOrigin,
    },
    /// The source is a list, a `Range<int>` or an iterator. The body of each kind of loop is `void` or `Never`.
    For {
        label: LabelId,
        pattern: Box<Pattern>,
        source: ExprId,
        body: ExprId,
    },
    While {
        label: LabelId,
        condition: ExprId,
        body: ExprId,
    },
    Loop {
        label: LabelId,
        body: ExprId,
    },
    /// A block that `Break` and `Propagate` can leave.
    Labeled {
        label: LabelId,
        body: ExprId,
    },
    /// Runs a `void` body, and gives the list of all that it yields, or the map if `ty` is one.
    Collect {
        label: LabelId,
        body: ExprId,
    },
    /// Adds to the enclosing `Collect` of that label. For a map, the value is a pair.
    Yield {
        label: LabelId,
        value: ExprId,
    },
    /// Only a `Loop` and a `Labeled` take a value.
    Break {
        label: LabelId,
        value: Option<ExprId>,
    },
    Continue {
        label: LabelId,
    },
    /// Leaves the innermost lambda or function.
    Return(ExprId),
    /// Gives `Ok` of the body, or `Err` of its panic's message. The body may assign to locals, but no jump leaves it.
    Catch(ExprId),
    /// What has an error. It occurs in no checked program.
    Error,
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub params: Vec<LocalId>,
    pub body: ExprId,
    /// The free variables, in order of first use. `rules` fills this in.
    pub captures: Vec<LocalId>,
    /// It runs as a task, so its captures are moved. `rules` sets this.
    pub task: bool,
    /// It is called at most once, and hands captures on to tasks, so it must not keep them. `rules` sets this.
    pub once: bool,
    /// It is written as a lambda in the source.
    pub written: bool,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    /// `otherwise` has the type `Never`, and runs if the pattern does not match. Without it, the pattern must match.
    Let { pattern: Pattern, value: ExprId, otherwise: Option<ExprId> },
    /// Of any type. The value is dropped.
    Expr(ExprId),
}

#[derive(Clone, Debug)]
pub enum Piece {
    Text(Name),
    Value(ExprId, Option<FormatSpec>),
}

#[derive(Clone, Copy, Debug)]
pub enum Element {
    One(ExprId),
    /// Of a list.
    Spread(ExprId),
}

#[derive(Clone, Copy, Debug)]
pub enum Entry {
    One(ExprId, ExprId),
    /// Of a map.
    Spread(ExprId),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub pattern: Pattern,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

/// What a `Match` was written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchOrigin {
    Written,
    /// The clauses of a function.
    Clauses,
    /// Made by the checker. It is exhaustive, and its last arm may be unreachable.
    Generated,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    /// The alternatives of an `Or` bind the same locals.
    Bind(LocalId, Option<Box<Pattern>>),
    Literal(Literal),
    /// Of `int`, `char` or `byte`. It is not empty, and includes both ends.
    Range(Literal, Literal),
    /// A variant, struct or newtype of `ty`, with a pattern for every field.
    Construct {
        variant: usize,
        fields: Vec<Pattern>,
    },
    /// `()` is the empty one.
    Tuple(Vec<Pattern>),
    /// The rest is a `Wildcard` or a plain `Bind`. Without it, `after` is empty.
    List {
        before: Vec<Pattern>,
        rest: Option<Box<Pattern>>,
        after: Vec<Pattern>,
    },
    Or(Vec<Pattern>),
}

impl Index<ExprId> for Body {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id]
    }
}

impl IndexMut<ExprId> for Body {
    fn index_mut(&mut self, id: ExprId) -> &mut Expr {
        &mut self.exprs[id]
    }
}

impl Index<LocalId> for Body {
    type Output = Local;

    fn index(&self, id: LocalId) -> &Local {
        &self.locals[id]
    }
}
