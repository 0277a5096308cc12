//! Places: a local, or a chain of fields and list indexes of one.

use foldhash::HashSet;

use super::types::TypeFacts;
use crate::ir::{Access, Body, ExprId, ExprKind, Intrinsic, LocalId, Pattern, Program, Receiver, Ty};
use crate::ir::{PatternKind, Stmt};

/// A local and the fields that lead from it towards a place, as far as Rust tells them apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Path {
    pub root: LocalId,
    pub fields: Vec<usize>,
    /// The place lies further in, behind an index or a cell.
    pub indirect: bool,
}

impl Path {
    pub fn whole(root: LocalId) -> Self {
        Self { root, fields: Vec::new(), indirect: false }
    }

    /// The path that goes on through `fields`.
    pub fn join(&self, fields: &[usize]) -> Self {
        Self { fields: [&self.fields, fields].concat(), ..*self }
    }

    pub fn is_whole(&self) -> bool {
        self.fields.is_empty() && !self.indirect
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.root == other.root && self.fields.iter().zip(&other.fields).all(|(ours, theirs)| ours == theirs)
    }
}

impl TypeFacts<'_> {
    /// The path to `expr`, if that is a place. An index of a map or a string computes a value, and is none.
    pub(crate) fn path(&self, body: &Body, expr: ExprId) -> Option<Path> {
        match body[expr].kind {
            ExprKind::Local(root) => Some(Path::whole(root)),
            ExprKind::Field(base, field) => self.path(body, base).map(|mut path| {
                path.indirect |= self.is_cell(body, base) || self.hides_fields(&body[base].ty);
                if !path.indirect {
                    path.fields.push(field);
                }
                path
            }),
            ExprKind::Index(base, _) if !matches!(body[base].ty, Ty::Map(..) | Ty::Str) => {
                self.path(body, base).map(|path| Path { indirect: true, ..path })
            }
            _ => None,
        }
    }

    /// Whether `expr` is a local, or a chain of fields and list indexes of one.
    pub fn is_place(&self, body: &Body, expr: ExprId) -> bool {
        self.path(body, expr).is_some()
    }

    /// Whether `expr` is a place that can be named again and again.
    pub(crate) fn is_repeatable_place(&self, body: &Body, expr: ExprId) -> bool {
        self.is_place(body, expr) && indexes(body, expr).iter().all(|at| is_repeatable(body, *at))
    }

    /// Whether `expr` is a field that is held in a cell.
    pub fn is_cell(&self, body: &Body, expr: ExprId) -> bool {
        matches!(body[expr].kind, ExprKind::Field(base, field) if self.in_cell(&body[base].ty, 0, field))
    }

    /// The path that an assignment to `place` changes.
    pub(crate) fn target(&self, body: &Body, place: ExprId) -> Option<Path> {
        match body[place].kind {
            ExprKind::Index(base, _) => self.path(body, base).map(|path| Path { indirect: true, ..path }),
            _ => self.path(body, place),
        }
    }

    /// Visits each place at or below `expr` that is not just a step towards another.
    pub(crate) fn for_each_place(&self, body: &Body, expr: ExprId, visit: &mut impl FnMut(ExprId, Path)) {
        match self.path(body, expr) {
            Some(path) => {
                indexes(body, expr).into_iter().for_each(|index| self.for_each_place(body, index, visit));
                visit(expr, path);
            }
            None => body[expr].kind.for_each_child(|child| self.for_each_place(body, child, visit)),
        }
    }

    /// Whether `expr`, or anything below it, uses a place that overlaps `path`. A lambda uses its captures whole.
    pub(crate) fn mentions(&self, body: &Body, expr: ExprId, path: &Path) -> bool {
        let mut found = is_captured(body, expr, path.root);
        self.for_each_place(body, expr, &mut |_, other| found |= path.overlaps(&other));
        found
    }
}

/// Whether `test` holds for `expr` or for anything below it.
pub(crate) fn any_node(body: &Body, expr: ExprId, mut test: impl FnMut(&ExprKind) -> bool) -> bool {
    let mut found = false;
    body.walk(expr, &mut |part| found = found || test(&body[part].kind));
    found
}

/// Whether `expr`, or anything below it, changes a local from outside it.
pub(crate) fn has_writes(program: &Program, body: &Body, expr: ExprId) -> bool {
    !outer_writes(program, body, expr).is_empty()
}

/// The locals from outside `expr` that it changes.
pub(crate) fn outer_writes(program: &Program, body: &Body, expr: ExprId) -> Vec<LocalId> {
    let mut written = Vec::new();
    body.walk(expr, &mut |part| {
        written.extend(changed_place(program, &body[part].kind).and_then(|place| body.place_root(place)));
    });
    if !written.is_empty() {
        let mut declared = HashSet::default();
        body.walk(expr, &mut |part| match &body[part].kind {
            ExprKind::Lambda(lambda) => declared.extend(lambda.params.iter().copied()),
            kind => kind.for_each_pattern(|pattern| declared.extend(pattern.bindings())),
        });
        written.retain(|local| !declared.contains(local));
    }
    written
}

/// The local that `expr` is, if it is one.
pub(crate) fn as_local(body: &Body, expr: ExprId) -> Option<LocalId> {
    if let ExprKind::Local(local) = body[expr].kind { Some(local) } else { None }
}

/// The local and the value of a statement `let local = value`.
pub(crate) fn plain_let(statement: &Stmt) -> Option<(LocalId, ExprId)> {
    match statement {
        Stmt::Let { pattern: Pattern { kind: PatternKind::Bind(local, None), .. }, value, otherwise: None } => {
            Some((*local, *value))
        }
        _ => None,
    }
}

/// The expressions of some statements, and then the value of their block.
pub(crate) fn parts_of(statements: &[Stmt], value: Option<ExprId>) -> impl Iterator<Item = ExprId> {
    let parts = statements.iter().flat_map(|statement| match *statement {
        Stmt::Let { value, otherwise, .. } => [Some(value), otherwise],
        Stmt::Expr(expr) => [Some(expr), None],
    });
    parts.flatten().chain(value)
}

/// Whether a lambda at or below `expr` captures `local`.
pub(crate) fn is_captured(body: &Body, expr: ExprId, local: LocalId) -> bool {
    any_node(body, expr, |kind| matches!(kind, ExprKind::Lambda(lambda) if lambda.captures.contains(&local)))
}

/// Whether control can leave a node other than by its end.
pub(crate) fn is_jump(kind: &ExprKind) -> bool {
    matches!(
        kind,
        ExprKind::Break { .. } | ExprKind::Continue { .. } | ExprKind::Return(_) | ExprKind::Propagate { .. }
    )
}

/// The index expressions of a place, in the order of evaluation.
pub(crate) fn indexes(body: &Body, mut place: ExprId) -> Vec<ExprId> {
    let mut found = Vec::new();
    loop {
        match body[place].kind {
            ExprKind::Field(base, _) => place = base,
            ExprKind::Index(base, index) => {
                found.insert(0, index);
                place = base;
            }
            _ => return found,
        }
    }
}

/// The place that this node itself changes: the target of an assignment, or the receiver of a mutating method.
pub(crate) fn changed_place(program: &Program, kind: &ExprKind) -> Option<ExprId> {
    match kind {
        ExprKind::Assign { place, .. } => Some(*place),
        ExprKind::Call { callee, args, .. } => {
            let writes = program.builtins.get(*callee).is_some_and(|it| it.access.first() == Some(&Access::Writes));
            args.first().copied().filter(|_| writes || program[*callee].receiver == Receiver::Mutable)
        }
        _ => None,
    }
}

/// Whether two expressions are spelled alike, from locals, literals, fields, indexes and arithmetic alone.
pub(crate) fn same_place(body: &Body, first: ExprId, second: ExprId) -> bool {
    use ExprKind::{Binary, Field, Index, Literal, Local};
    match (&body[first].kind, &body[second].kind) {
        (Local(a), Local(b)) => a == b,
        (Literal(a), Literal(b)) => a == b,
        (Field(a, x), Field(b, y)) => x == y && same_place(body, *a, *b),
        (Index(a, x), Index(b, y)) => same_place(body, *a, *b) && same_place(body, *x, *y),
        (Binary(op, a, x), Binary(other, b, y)) => op == other && same_place(body, *a, *b) && same_place(body, *x, *y),
        _ => false,
    }
}

/// Whether evaluating `expr` twice, or later, changes nothing as long as the locals that it reads keep their values.
pub(crate) fn is_repeatable(body: &Body, expr: ExprId) -> bool {
    match body[expr].kind {
        ExprKind::Local(_) | ExprKind::Literal(_) => true,
        ExprKind::Field(base, _) => is_repeatable(body, base),
        ExprKind::Index(left, right) | ExprKind::Binary(_, left, right) => {
            body[expr].ty.is_scalar() && is_repeatable(body, left) && is_repeatable(body, right)
        }
        _ => false,
    }
}

/// Whether control never comes out of `expr`.
pub(crate) fn diverges(body: &Body, expr: ExprId) -> bool {
    body[expr].ty == Ty::Never
}

/// The direct operands of `expr`.
pub(crate) fn children(body: &Body, expr: ExprId) -> Vec<ExprId> {
    let mut found = Vec::new();
    body[expr].kind.for_each_child(|child| found.push(child));
    found
}

/// The patterns that a node holds itself.
pub(crate) fn patterns(kind: &ExprKind) -> Vec<&Pattern> {
    let mut found = Vec::new();
    kind.for_each_pattern(|pattern| found.push(pattern));
    found
}

/// The list or the string whose length `call` asks for.
pub(crate) fn measured(program: &Program, body: &Body, call: ExprId) -> Option<ExprId> {
    match program.intrinsic_call(body, call)? {
        (Intrinsic::Length | Intrinsic::IsEmpty, &[only]) if matches!(body[only].ty, Ty::List(_) | Ty::Str) => {
            Some(only)
        }
        _ => None,
    }
}

/// A place, and then each that it is a part of.
pub(crate) fn steps(body: &Body, place: ExprId) -> impl Iterator<Item = ExprId> {
    std::iter::successors(Some(place), |step| match body[*step].kind {
        ExprKind::Field(base, _) | ExprKind::Index(base, _) => Some(base),
        _ => None,
    })
}

/// Whether a jump inside `expr` may lead out of it.
pub(crate) fn can_leave(body: &Body, expr: ExprId) -> bool {
    let mut inner = HashSet::default();
    any_node(body, expr, |kind| match kind {
        ExprKind::For { label, .. }
        | ExprKind::While { label, .. }
        | ExprKind::Loop { label, .. }
        | ExprKind::Labeled { label, .. }
        | ExprKind::Collect { label, .. } => {
            inner.insert(*label);
            false
        }
        ExprKind::Break { label, .. } | ExprKind::Continue { label } => !inner.contains(label),
        ExprKind::Propagate { exit, .. } => exit.is_none_or(|label| !inner.contains(&label)),
        _ => matches!(kind, ExprKind::Return(_)),
    })
}
