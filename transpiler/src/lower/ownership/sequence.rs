//! Gives names to the operands that Rust would evaluate too late, or whose borrows would clash.
//!
//! Ori copies each operand when it is evaluated. Rust keeps a borrowed operand borrowed until the call, and computes
//! the place of an assignment after its value.

use la_arena::ArenaMap;

use super::{Context, Passing};
use crate::ir::{BinaryOp, Body, Element, ExprId, ExprKind, ImplKind, LocalId, LocalKind, Owner, Piece, Stmt, Ty};
use crate::lower::facts::{
    Path, any_node, changed_place, children, indexes, is_callable, is_repeatable, same_place, subjects,
};
use crate::lower::normalize::{detach, may_be_large, prepend, spill};

pub(crate) fn sequence(context: &Context, mut body: Body) -> Body {
    let root = body.value;
    Sequencer { context, body: &mut body, clock: 0, writes: ArenaMap::default(), reads: ArenaMap::default() }
        .visit(root);
    crate::lower::normalize::open_blocks(context.program, context.types, &mut body, root);
    body.record_captures();
    body
}

struct Sequencer<'a> {
    context: &'a Context<'a>,
    body: &'a mut Body,
    /// Counts the reads and writes so far.
    clock: usize,
    /// When each local was last changed, and last mentioned.
    writes: ArenaMap<LocalId, usize>,
    reads: ArenaMap<LocalId, usize>,
}

impl Sequencer<'_> {
    fn visit(&mut self, expr: ExprId) {
        let changed = changed_place(self.context.program, &self.body[expr].kind);
        let root = changed.and_then(|place| self.body.place_root(place));
        match (&self.body[expr].kind, self.context.operands(self.body, expr)) {
            (ExprKind::Local(local), _) => {
                self.clock += 1;
                self.reads.insert(*local, self.clock);
            }
            (ExprKind::Assign { place, value, .. }, _) => self.assignment(expr, *place, *value),
            (ExprKind::Match { scrutinee, arms, .. }, _) => {
                let rest = arms.iter().flat_map(|arm| arm.guard.into_iter().chain([arm.body]));
                let parts: Vec<ExprId> = subjects(self.body, *scrutinee, arms).into_iter().chain(rest).collect();
                parts.into_iter().for_each(|part| self.visit(part));
            }
            (_, Some(operands)) if root.is_some() => self.mutating_call(expr, &operands),
            (_, Some(operands)) => self.operation(expr, &operands),
            _ => children(self.body, expr).into_iter().for_each(|child| self.visit(child)),
        }
        if let Some(root) = root {
            self.clock += 1;
            self.writes.insert(root, self.clock);
        }
    }

    fn written_since(&self, local: LocalId, time: usize) -> bool {
        self.writes.get(local).is_some_and(|at| *at > time)
    }

    /// Visits each of `parts`, and gives the time after each.
    fn visit_all(&mut self, parts: impl IntoIterator<Item = ExprId>) -> Vec<usize> {
        let visit = |part| {
            self.visit(part);
            self.clock
        };
        parts.into_iter().map(visit).collect()
    }

    fn operation(&mut self, expr: ExprId, operands: &[(ExprId, Passing)]) {
        let times = self.visit_all(operands.iter().map(|(operand, _)| *operand));
        let overtaken = self.last_overtaken(operands, &times).max(self.last_short_lived(expr, operands));
        let first = match overtaken {
            Some(last) => self.spill_all(operands[..=last].iter().map(|(operand, _)| *operand)),
            None => self.spill_readers(operands, &times),
        };
        prepend(self.body, first, expr);
    }

    /// The last temporary that must go when the call returns, if one of them is lent. Rust would keep that one to
    /// the end of the statement.
    fn last_short_lived(&self, call: ExprId, operands: &[(ExprId, Passing)]) -> Option<usize> {
        let (types, body) = (self.context.types, &*self.body);
        let is_temporary = |operand: ExprId| {
            let ty = &body[operand].ty;
            // A lambda holds only copies, and stays where rustc can infer its type.
            let may_own = !is_callable(ty)
                || types.runs_drop(ty) && matches!(body[operand].kind, ExprKind::Call { .. } | ExprKind::Apply { .. });
            types.has_lifetime(ty) && may_own && !types.is_place(body, operand)
        };
        let is_lent = match body[call].kind {
            ExprKind::Template(_) => false,
            // Rust keeps the rest of a whole whose part is taken just as long.
            ExprKind::Index(whole, _) | ExprKind::Field(whole, _) => {
                is_temporary(whole) && types.runs_drop(&body[whole].ty)
            }
            // An argument that is boxed for the call counts as owned, but its box is lent. A receiver may be left out.
            ExprKind::Call { callee, .. } => {
                (operands.iter().rev().zip(self.context.signatures[callee].params.iter().rev()))
                    .any(|((operand, _), passing)| passing.lends() && is_temporary(*operand))
            }
            _ => operands.iter().any(|(operand, passing)| passing.lends() && is_temporary(*operand)),
        };
        operands.iter().rposition(|(operand, _)| is_lent && is_temporary(*operand))
    }

    /// The last operand that is lent, and that a later one changes.
    fn last_overtaken(&self, operands: &[(ExprId, Passing)], times: &[usize]) -> Option<usize> {
        // Rust compares the larger `Copy` values through references.
        let is_lent = |operand: ExprId, passing: Passing| {
            passing.lends() || !self.body[operand].ty.is_scalar() && self.context.types.is_copy(&self.body[operand].ty)
        };
        operands.iter().zip(times).rposition(|(&(operand, passing), time)| {
            is_lent(operand, passing)
                && match &self.body[operand].kind {
                    ExprKind::Lambda(lambda) => lambda.captures.iter().any(|local| self.written_since(*local, *time)),
                    _ => self.body.place_root(operand).is_some_and(|root| self.written_since(root, *time)),
                }
        })
    }

    /// In `xs.push(xs.len())` the list can move only if the length is read first.
    fn spill_readers(&mut self, operands: &[(ExprId, Passing)], times: &[usize]) -> Vec<Stmt> {
        let (types, body) = (self.context.types, &*self.body);
        let is_computed = |operand: ExprId| {
            !matches!(body[operand].kind, ExprKind::Lambda(_) | ExprKind::Literal(_))
                && (!types.is_place(body, operand) || types.is_copy(&body[operand].ty))
        };
        let last_reader = |at: usize| {
            let (operand, passing) = operands[at];
            let ty = &body[operand].ty;
            let path =
                types.path(body, operand).filter(|_| !passing.lends() && may_be_large(ty) && !types.is_copy(ty))?;
            self.reads.get(path.root).filter(|read| **read > times[at])?;
            (at + 1..operands.len())
                .rfind(|later| is_computed(operands[*later].0) && types.mentions(body, operands[*later].0, &path))
        };
        let start = times.first().copied().unwrap_or(0);
        let unchanged = || operands.iter().all(|(operand, _)| !self.reads_what_changed(*operand, start));
        // Long literals are left alone, since each of their items would be compared with all that follow.
        if !self.context.request.optimizations.has_moves() || operands.len() > 16 {
            return Vec::new();
        }
        let Some(last) = (0..operands.len()).filter_map(last_reader).max().filter(|_| unchanged()) else {
            return Vec::new();
        };
        let computed: Vec<ExprId> =
            operands[..=last].iter().map(|(operand, _)| *operand).filter(|operand| is_computed(*operand)).collect();
        self.spill_all(
            computed
                .into_iter()
                .filter(|operand| !matches!(self.body[*operand].kind, ExprKind::Local(_)))
                .collect::<Vec<_>>(),
        )
    }

    fn reads_what_changed(&self, expr: ExprId, since: usize) -> bool {
        any_node(self.body, expr, |kind| matches!(kind, ExprKind::Local(local) if self.written_since(*local, since)))
    }

    fn spill_all(&mut self, operands: impl IntoIterator<Item = ExprId>) -> Vec<Stmt> {
        let mut statements = Vec::new();
        for operand in operands {
            let name = match self.body[operand].kind {
                ExprKind::Literal(_) => continue,
                // It cannot change, and a recursion that passed on a copy of a callback would give it a new type.
                ExprKind::Local(local)
                    if self.body[local].kind == LocalKind::Param && is_callable(&self.body[local].ty) =>
                {
                    continue;
                }
                ExprKind::Local(local) => format!("old_{}", self.body[local].name),
                _ => "value".to_owned(),
            };
            statements.push(spill(self.body, &name, operand));
        }
        statements
    }

    /// The receiver is borrowed for the whole call, so arguments that use it come first.
    fn mutating_call(&mut self, expr: ExprId, operands: &[(ExprId, Passing)]) {
        let (receiver, args) = (operands[0].0, &operands[1..]);
        let start = self.clock;
        let indexes = indexes(self.body, receiver);
        self.visit_all(indexes.iter().copied());
        let times = self.visit_all(args.iter().map(|(arg, _)| *arg));
        self.mention(receiver);
        let Some(path) = self.context.types.target(self.body, receiver) else { return };

        // Rust lets the scalar arguments of `a.b(…)` read `a`.
        let two_phase = !path.indirect && !self.written_since(path.root, start) && self.calls_inherent(expr);
        let clashes = |&(arg, passing): &(ExprId, Passing)| {
            let harmless = two_phase && passing == Passing::Owned && self.body[arg].ty.is_scalar();
            !harmless && self.context.types.mentions(self.body, arg, &path)
        };
        let last = args
            .iter()
            .rposition(clashes)
            .max(self.last_overtaken(args, &times))
            .max(self.last_short_lived(expr, args));
        let mut first = self.spill_indexes(&indexes, &path, start, last.is_some());
        let can_wait = |arg: &ExprId| matches!(self.body[*arg].kind, ExprKind::Local(local) if local != path.root && !self.written_since(local, start));
        let early = args[..last.map_or(0, |last| last + 1)].iter().map(|(arg, _)| *arg).filter(|arg| !can_wait(arg));
        first.extend(self.spill_all(early.collect::<Vec<_>>()));
        prepend(self.body, first, expr);
    }

    fn calls_inherent(&self, call: ExprId) -> bool {
        let program = self.context.program;
        matches!(self.body[call].kind, ExprKind::Call { callee, .. }
            if program[callee].body().is_some() && program[callee].takes_self()
                && matches!(program[callee].owner, Owner::Impl(block) if program[block].kind == ImplKind::Inherent))
    }

    fn mention(&mut self, place: ExprId) {
        self.clock += 1;
        self.reads.extend(self.body.place_root(place).map(|root| (root, self.clock)));
    }

    /// Names the indexes of a place that is changed, if they use it or cannot wait until other code has run.
    fn spill_indexes(&mut self, indexes: &[ExprId], path: &Path, start: usize, delayed: bool) -> Vec<Stmt> {
        let must = |index: &ExprId| {
            delayed && !is_repeatable(self.body, *index)
                || self.reads_what_changed(*index, start)
                || self.context.types.mentions(self.body, *index, path)
        };
        let count = indexes.iter().rposition(must).map_or(0, |last| last + 1);
        indexes[..count].iter().map(|index| spill(self.body, "index", *index)).collect()
    }

    fn assignment(&mut self, expr: ExprId, place: ExprId, value: ExprId) {
        let start = self.clock;
        let indexes = indexes(self.body, place);
        let Some(path) = self.context.types.target(self.body, place) else { return };
        self.visit_all(indexes.iter().copied());
        let appends = self.context.request.optimizations.has_moves() && self.strip_own_prefix(place, value, &path);
        let was_block = matches!(self.body[value].kind, ExprKind::Block { .. });
        self.visit(value);
        self.mention(place);

        // These two are method calls, which borrow the place before they compute the value.
        let inserts =
            matches!(self.body[place].kind, ExprKind::Index(map, _) if matches!(self.body[map].ty, Ty::Map(..)));
        let clashes = (appends || inserts) && self.context.types.mentions(self.body, value, &path);
        let delayed = clashes || !inserts && !is_repeatable(self.body, value);
        let mut first = self.spill_indexes(&indexes, &path, start, delayed);
        if !was_block && let ExprKind::Block { statements, value: Some(inner) } = self.body[value].kind.clone() {
            first.extend(self.spill_indexes(&indexes, &path, start, true));
            first.extend(statements);
            let inner = detach(self.body, inner);
            (self.body[value].kind, self.body[value].span) = (self.body[inner].kind.clone(), self.body[inner].span);
        }
        if clashes || inserts && !first.is_empty() && self.context.types.mentions(self.body, value, &path) {
            let computed = match &self.body[value].kind {
                ExprKind::List(elements) if let [Element::One(item)] = elements[..] => item,
                _ => value,
            };
            first.push(spill(self.body, "value", computed));
        }
        self.body[expr].kind = ExprKind::Assign { place, op: appends.then_some(BinaryOp::Add), value };
        prepend(self.body, first, expr);
    }

    /// Turns the value of `xs = [...xs, x]`, `s = s + t` and ``s = `{s}…` `` into what they add.
    fn strip_own_prefix(&mut self, place: ExprId, value: ExprId, path: &Path) -> bool {
        let (program, body) = (self.context.program, &*self.body);
        let changes =
            |kind: &ExprKind| changed_place(program, kind).and_then(|place| body.place_root(place)) == Some(path.root);
        if !matches!(body[place].ty, Ty::List(_) | Ty::Str)
            || !self.context.types.is_place(body, place)
            || any_node(body, value, changes)
        {
            return false;
        }
        // What is added keeps its own place, which a panic in it names.
        let (moved, span) = (|rest: ExprId| (body[rest].kind.clone(), body[rest].span), body[value].span);
        let rest = match &body[value].kind {
            ExprKind::Binary(BinaryOp::Add, own, rest) if same_place(body, *own, place) => moved(*rest),
            ExprKind::List(elements) => match elements[..] {
                [Element::Spread(own), Element::Spread(rest)] if same_place(body, own, place) => moved(rest),
                [Element::Spread(own), _, ..] if same_place(body, own, place) => {
                    (ExprKind::List(elements[1..].to_vec()), span)
                }
                _ => return false,
            },
            ExprKind::Template(pieces) => match pieces[..] {
                [Piece::Value(own, None), _, ..] if same_place(body, own, place) => {
                    (ExprKind::Template(pieces[1..].to_vec()), span)
                }
                _ => return false,
            },
            _ => return false,
        };
        (self.body[value].kind, self.body[value].span) = rest;
        true
    }
}
