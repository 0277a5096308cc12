//! The decisions that `emit` reads.

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;

use crate::ir::{Body, ExprId, FnId, LocalId, Notes, Ty};

/// How a function takes its arguments and gives its result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub params: Vec<Passing>,
    /// The result is a closure or an iterator of one shape, and needs no box.
    pub unboxed_result: bool,
}

/// How one argument is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    /// `T`. A function or an iterator is boxed.
    Owned,
    /// `ori::Shared<T>`: a value of a recursive type that would go into a cell anyway, and so stays in its own.
    Cell,
    /// `&T`.
    Borrowed,
    /// `&mut self`.
    Mutable,
    /// `impl Fn`, which is only called while the function runs, and so may borrow.
    Callback,
    /// `&impl Fn`: a callback that a recursion hands down unchanged.
    CallbackRef,
    /// `&dyn Fn`: a callback that a recursion may wrap, which would otherwise instantiate without end.
    CallbackDyn,
    /// `impl Fn + Clone + 'static`, or the same of an iterator.
    Kept,
}

impl Passing {
    /// Whether the argument is a function that is not kept after the call.
    pub fn is_callback(self) -> bool {
        matches!(self, Self::Callback | Self::CallbackRef | Self::CallbackDyn)
    }

    /// Whether the caller keeps its value.
    pub fn lends(self) -> bool {
        !matches!(self, Self::Owned | Self::Cell | Self::Kept)
    }
}

/// A body that is ready to print, and what was decided about it.
#[derive(Debug)]
pub(crate) struct Plan {
    /// In this body, an `Assign` with an operator appends to a list or a string in place.
    pub body: Body,
    pub locals: ArenaMap<LocalId, Binding>,
    /// The locals that change after they are bound.
    pub written: HashSet<LocalId>,
    /// The places whose value is given away. Any other that is needed by value is copied or cloned.
    pub transfers: HashMap<ExprId, Transfer>,
    /// How each lambda gets each of its captures.
    pub captures: HashMap<(ExprId, LocalId), Capture>,
    /// The subjects of patterns, and the sources of loops, that are looked at where they are.
    pub viewed: HashSet<ExprId>,
    /// The viewed subjects that an arm, known by its body, lets go of so that its bindings are the only owners.
    pub releases: HashMap<(ExprId, ExprId), Transfer>,
    /// The function's calls of itself that become jumps.
    pub tail_calls: HashSet<ExprId>,
    /// For a loop, the lists that are made unique before it.
    pub hoists: HashMap<ExprId, Vec<Hoist>>,
    /// For a loop, the rows of tables that are looked up before it.
    pub rows: HashMap<ExprId, Vec<Rows>>,
    /// The function rebuilds one path of a recursive value, and so walks down it and changes it in place.
    pub cursor_loop: Option<CursorLoop>,
    /// For a value that goes into a cell, the operand whose cell it takes over.
    pub reuses: HashMap<ExprId, ExprId>,
    /// The indexes of maps that give a reference to the item, and no clone.
    pub lent_lookups: HashSet<ExprId>,
    /// For a loop that is written as `map` and `collect`, what it yields.
    pub mappings: HashMap<ExprId, ExprId>,
    /// For a lambda that is written as a function's name, that function.
    pub forwards: HashMap<ExprId, FnId>,
    /// The lists that are written as arrays, which allocate nothing.
    pub arrays: HashSet<ExprId>,
    /// The function is a constant that each thread computes once.
    pub is_cached: bool,
    /// The function starts by looking whether its task has been cancelled.
    pub is_checkpoint: bool,
    /// The function can call itself, perhaps through others.
    pub is_recursive: bool,
    /// Some value is assigned and never read.
    pub dead_stores: bool,
}

/// How a place gives its value away.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transfer {
    Move,
    /// The place is behind a reference or in a collection, and about to be overwritten, so a placeholder stands in until then.
    Take,
}

/// How a lambda gets a capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Capture {
    /// By reference: the lambda does not escape, and the local does not change while it lives.
    Lend,
    Move,
    /// A copy, or a clone.
    Clone,
}

/// How a local holds its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Binding {
    pub mode: Mode,
    /// It is a recursive field that is still in its cell.
    pub in_cell: bool,
    /// It is a closure or an iterator of its own Rust type.
    pub unboxed: bool,
    /// It is a closure that Rust copies.
    pub copy_closure: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mode {
    /// It owns a value that was moved or copied in.
    #[default]
    Owned,
    /// It owns a clone of what its pattern matched, or of a borrowed argument.
    Cloned,
    /// `&T`.
    Borrowed,
    /// `&mut T`.
    Mutable,
}

/// A list that a loop uses by index, and never shortens, shares or replaces.
#[derive(Clone, Debug)]
pub(crate) struct Hoist {
    /// One mention of the list.
    pub list: ExprId,
    pub hold: Hold,
    /// All its mentions in the loop.
    pub mentions: Vec<ExprId>,
}

/// The most that a loop does to a hoisted list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hold {
    Read,
    /// It changes items.
    Change,
    /// It pushes items.
    Grow,
}

/// The rows of a list of lists that a loop uses by index.
#[derive(Clone, Debug)]
pub(crate) struct Rows {
    /// One mention of the table.
    pub table: ExprId,
    pub access: Access,
    pub rows: Vec<Row>,
}

/// How a loop holds the rows of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read,
    /// The rows are distinct, and in rising order.
    Change,
    /// Two of the rows may be the same, so each item, a scalar, is read and set as a `Cell`.
    Cells,
}

/// The row at `anchor + offset`.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// A mention of a local.
    pub anchor: Option<ExprId>,
    pub offset: i64,
    pub is_changed: bool,
    pub mentions: Vec<ExprId>,
}

/// A function whose body matches on a parameter and gives it back with few changes.
#[derive(Debug)]
pub(crate) struct CursorLoop {
    pub param: LocalId,
    /// The parameter's mention as the subject.
    pub subject: ExprId,
    /// What each expression that the body can end with does to the value at hand.
    pub steps: HashMap<ExprId, Step>,
}

#[derive(Debug)]
pub(crate) enum Step {
    /// Puts the expression in its place.
    Replace,
    /// Assigns to some of its parts, and goes on with the part that `call` is given, if there is one.
    Change { parts: Vec<(Part, ExprId)>, call: Option<ExprId> },
}

/// A pattern's binding, and the fields that lead on from it, each with the type that has it.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub binding: LocalId,
    pub fields: Vec<(Ty, usize)>,
}

impl Plan {
    pub(crate) fn new(body: Body) -> Self {
        Self {
            locals: body.locals.iter().map(|(id, _)| (id, Binding::default())).collect(),
            body,
            written: HashSet::default(),
            transfers: HashMap::default(),
            captures: HashMap::default(),
            viewed: HashSet::default(),
            releases: HashMap::default(),
            tail_calls: HashSet::default(),
            hoists: HashMap::default(),
            rows: HashMap::default(),
            cursor_loop: None,
            reuses: HashMap::default(),
            lent_lookups: HashSet::default(),
            mappings: HashMap::default(),
            forwards: HashMap::default(),
            arrays: HashSet::default(),
            is_cached: false,
            is_checkpoint: false,
            is_recursive: false,
            dead_stores: false,
        }
    }
}

/// A place without a word is copied or cloned where its value is needed.
impl Notes for Plan {
    fn expr(&self, expr: ExprId) -> Option<&'static str> {
        match self.transfers.get(&expr) {
            Some(Transfer::Move) => Some("move"),
            Some(Transfer::Take) => Some("take"),
            None if self.viewed.contains(&expr) || self.lent_lookups.contains(&expr) => Some("view"),
            None if self.tail_calls.contains(&expr) => Some("jump"),
            None if self.reuses.contains_key(&expr) => Some("reuse"),
            None => (self.hoists.contains_key(&expr) || self.rows.contains_key(&expr)).then_some("hoist"),
        }
    }

    fn local(&self, local: LocalId) -> Option<&'static str> {
        match self.locals[local] {
            Binding { mode: Mode::Borrowed, .. } => Some("ref"),
            Binding { mode: Mode::Mutable, .. } => Some("ref mut"),
            Binding { mode: Mode::Cloned, .. } => Some("clone"),
            Binding { unboxed, .. } => unboxed.then_some("unboxed"),
        }
    }

    fn capture(&self, lambda: ExprId, local: LocalId) -> Option<&'static str> {
        match self.captures.get(&(lambda, local))? {
            Capture::Lend => Some("ref"),
            Capture::Move => Some("move"),
            Capture::Clone => None,
        }
    }
}
