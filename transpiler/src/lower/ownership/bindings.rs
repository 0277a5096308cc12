//! Decides for each local whether it owns its value or refers to another's.
//!
//! A binding refers to a part of its subject if neither changes while the binding is in use, and nobody wants to own
//! it. `liveness` then counts each use of the binding as a use of the subject, which so cannot move away under it.

use std::ops::Range;

use la_arena::ArenaMap;

use super::usage::{Usage, rest_bindings};
use super::{Binding, Capture, Context, Mode, Passing, Plan, is_unboxed};
use crate::ir::{Arm, Body, ExprId, ExprKind, FnId, Lambda, LocalId, Pattern, PatternKind, Stmt, Ty};
use crate::lower::facts::{
    Numbering, Path, borrowed_place, column, has_writes, is_callable, lent_params, lookup_in, subjects,
    success_bindings, unwrapped,
};
use crate::lower::optimize::Optimization;

/// For each local that borrows, the places that it borrows from.
pub(crate) type Owners = ArenaMap<LocalId, Vec<Path>>;

/// The place, and all that it borrows from at any remove. Closures can reach one owner in many ways, and it comes once.
pub(super) fn with_owners<'a>(owners: &'a Owners, path: &'a Path) -> impl Iterator<Item = &'a Path> {
    let (mut open, mut seen) = (Vec::new(), foldhash::HashSet::default());
    std::iter::successors(Some(path), move |path| {
        open.extend(owners.get(path.root).into_iter().flatten().filter(|owner| seen.insert(*owner)));
        open.pop()
    })
}

pub(crate) fn decide(context: &Context, id: FnId, numbering: &Numbering, usage: &Usage, plan: &mut Plan) -> Owners {
    let Plan { body, locals, captures, viewed, lent_lookups, .. } = plan;
    for (param, passing) in body.params.iter().zip(&context.signatures[id].params) {
        locals[*param].unboxed = passing.is_callback() || *passing == Passing::Kept;
        locals[*param].in_cell = *passing == Passing::Cell;
        locals[*param].mode = match passing {
            Passing::Borrowed if numbering.is_written(*param) => Mode::Cloned,
            Passing::Borrowed | Passing::CallbackRef | Passing::CallbackDyn => Mode::Borrowed,
            Passing::Mutable => Mode::Mutable,
            Passing::Owned | Passing::Cell | Passing::Callback | Passing::Kept => Mode::Owned,
        };
    }
    body.walk(body.value, &mut |expr| {
        context
            .arguments
            .of_lambda(id, body, expr)
            .into_iter()
            .for_each(|(_, param)| locals[param].mode = Mode::Borrowed);
    });
    let mut binder = Binder {
        context,
        numbering,
        usage,
        body,
        locals,
        captures,
        viewed,
        lent_lookups,
        owners: Owners::default(),
        aliases: ArenaMap::default(),
        frame: None,
    };
    binder.visit(body.value);
    binder.owners
}

struct Binder<'a> {
    context: &'a Context<'a>,
    numbering: &'a Numbering,
    usage: &'a Usage,
    body: &'a Body,
    locals: &'a mut ArenaMap<LocalId, Binding>,
    captures: &'a mut foldhash::HashMap<(ExprId, LocalId), Capture>,
    viewed: &'a mut foldhash::HashSet<ExprId>,
    lent_lookups: &'a mut foldhash::HashSet<ExprId>,
    owners: Owners,
    /// For each local through which a part of another is changed, that other.
    aliases: ArenaMap<LocalId, LocalId>,
    /// The innermost lambda, `catch` or guard.
    frame: Option<ExprId>,
}

impl Binder<'_> {
    fn visit(&mut self, expr: ExprId) {
        let body = self.body;
        match &body[expr].kind {
            ExprKind::Lambda(lambda) => self.lambda(expr, lambda, &(0..0)),
            ExprKind::Catch(inner) => self.framed(expr, *inner),
            ExprKind::Block { statements, value } => self.block(statements, *value),
            ExprKind::Match { scrutinee, arms, .. } => {
                self.visit(*scrutinee);
                let subjects = subjects(body, *scrutinee, arms);
                let movable = arms.iter().all(|arm| self.context.types.can_move_out(&arm.pattern));
                for (at, subject) in subjects.iter().enumerate() {
                    let cases: Vec<_> = (arms.iter())
                        .map(|arm| (column(&arm.pattern, at, subjects.len()), self.numbering.extent(arm.body)))
                        .collect();
                    self.subject(*subject, &cases, movable, subjects.len() == 1);
                }
                if let Some(found) = success_bindings(self.context.program, arms) {
                    let extent = |arm: &Arm| {
                        self.numbering.extent(arm.guard.unwrap_or(arm.body)).start..self.numbering.extent(arm.body).end
                    };
                    self.reference(
                        *scrutinee,
                        &found.iter().map(|(local, arm)| (*local, extent(arm))).collect::<Vec<_>>(),
                    );
                }
                for arm in arms {
                    arm.guard.iter().for_each(|guard| self.framed(*guard, *guard));
                    self.visit(arm.body);
                }
            }
            ExprKind::For { pattern, source, body: inner, .. } => {
                self.visit(*source);
                self.source(*source, pattern, &self.numbering.extent(*inner));
                self.visit(*inner);
            }
            kind => {
                for param in lent_params(self.context.program, body, expr) {
                    self.locals[*param].mode = Mode::Borrowed;
                }
                kind.for_each_child(|child| self.visit(child));
            }
        }
    }

    fn framed(&mut self, frame: ExprId, inner: ExprId) {
        let outer = self.frame.replace(frame);
        self.visit(inner);
        self.frame = outer;
    }

    fn block(&mut self, statements: &[Stmt], value: Option<ExprId>) {
        let last_part = |statement: &Stmt| match *statement {
            Stmt::Let { value, otherwise, .. } => otherwise.unwrap_or(value),
            Stmt::Expr(expr) => expr,
        };
        let parts: Vec<ExprId> = statements.iter().map(last_part).chain(value).collect();
        let ends: Vec<usize> = parts.iter().map(|part| self.numbering.extent(*part).end).collect();
        for (statement, start) in statements.iter().zip(&ends) {
            let Stmt::Let { pattern, value, otherwise } = statement else {
                self.visit(last_part(statement));
                continue;
            };
            let last = pattern.bindings().into_iter().filter_map(|local| self.numbering.last_mention(local)).max();
            let end = last
                .and_then(|last| Some(self.end_of_borrow(*parts.get(ends.partition_point(|end| *end <= last))?, last)));
            // What such a binding holds must not go before the block's end, even if its original is replaced.
            let holds_on = self.context.types.runs_drop(&pattern.ty);
            let stretch = *start..if holds_on { ends.last().copied() } else { end }.unwrap_or(*start);
            if let (PatternKind::Bind(local, None), None) = (&pattern.kind, otherwise) {
                self.plain_let(*local, *value, &stretch);
            } else {
                self.visit(*value);
                self.subject(
                    *value,
                    &[(pattern, stretch)],
                    self.context.types.can_move_out(pattern),
                    otherwise.is_none(),
                );
                otherwise.iter().for_each(|otherwise| self.visit(*otherwise));
            }
        }
        value.iter().for_each(|value| self.visit(*value));
    }

    /// A borrow lasts to the end of the statement or the condition that holds its `last` mention.
    fn end_of_borrow(&self, statement: ExprId, last: usize) -> usize {
        match self.body[statement].kind {
            ExprKind::If { condition, .. } if self.numbering.extent(condition).contains(&last) => {
                self.numbering.extent(condition).end
            }
            _ => self.numbering.extent(statement).end,
        }
    }

    fn plain_let(&mut self, local: LocalId, value: ExprId, stretch: &Range<usize>) {
        let (body, types) = (self.body, self.context.types);
        match &body[value].kind {
            ExprKind::Lambda(lambda) => self.lambda(value, lambda, stretch),
            _ => self.visit(value),
        }
        let outcome = unwrapped(self.context.program, body, value);
        if !self.context.request.optimizations.has_moves()
            || self.reference(outcome.unwrap_or(value), &[(local, stretch.clone())]).is_some()
        {
            return;
        }
        let demand = self.usage.demand_of(body, local);
        self.locals[local].unboxed = demand != Passing::Owned
            && is_unboxed(body, value, self.context.signatures, &|local| self.locals[local].unboxed);
        if let ExprKind::Lambda(lambda) = &body[value].kind {
            let lent = |capture: &LocalId| self.captures[&(value, *capture)] == Capture::Lend;
            let copied = |capture: &LocalId| lent(capture) || types.is_copy(&body[*capture].ty);
            self.locals[local].copy_closure = self.locals[local].unboxed && lambda.captures.iter().all(copied);
            self.owners.insert(local, lambda.captures.iter().copied().filter(lent).map(Path::whole).collect());
        } else if let Some(path) = types.path(body, value) {
            let wants = self.usage.of(local);
            let lends = match body[local].ty {
                Ty::Function { .. } | Ty::Iterator { .. } => demand.is_callback(),
                _ if wants.written
                    || types.is_copy(&body[local].ty)
                    || self.would_block_move(local, &path, stretch) =>
                {
                    false
                }
                _ => !(wants.ownership() && (self.is_movable(&path) || self.numbering.is_taken(value))),
            };
            let outlives = self.is_lent(&path) || self.locals[path.root].unboxed;
            if lends && (outlives || !types.runs_drop(&body[local].ty)) && self.is_steady(&path, stretch) {
                self.viewed.insert(value);
                self.borrow(local, path);
            }
        }
        let wants = self.usage.of(local);
        self.locals[local].in_cell =
            wants.celled && !wants.written && !self.viewed.contains(&value) && self.can_keep_cell(value);
    }

    /// Makes references of `locals`, each in use in its stretch, if `source` can give them one to its value.
    fn reference(&mut self, source: ExprId, locals: &[(LocalId, Range<usize>)]) -> Option<()> {
        let Context { program, types, request, .. } = *self.context;
        let body = self.body;
        let is_payload = |ty: &Ty| locals.iter().all(|(local, _)| body[*local].ty == *ty);
        if let Some(owner) = borrowed_place(program, body, source).and_then(|place| body.place_root(place)) {
            for (local, _) in locals {
                self.locals[*local].mode = Mode::Mutable;
                self.aliases.insert(*local, owner);
            }
            return Some(());
        }
        let lookup = lookup_in(program, body, source).filter(|_| request.optimizations.has(Optimization::Aliases))?;
        let path = types
            .target(body, lookup)
            .filter(|_| !is_payload(&body[source].ty) && !has_writes(program, body, source))?;
        let lends = |(local, stretch): &(LocalId, Range<usize>)| {
            let ty = &body[*local].ty;
            !types.is_copy(ty)
                && !is_callable(ty)
                && !types.has_lifetime(ty)
                && self.numbering.last_mention(*local).is_some()
                && !self.usage.of(*local).written
                && !self.usage.of(*local).whole
                && !self.would_block_move(*local, &path, stretch)
                && self.is_steady(&path, stretch)
        };
        (locals.iter().all(lends) && !self.numbering.is_taken(lookup)).then(|| {
            self.lent_lookups.insert(lookup);
            locals.iter().for_each(|(local, _)| self.borrow(*local, path.clone()));
        })
    }

    /// Whether `value` is in a cell, or is made from one that it can go back into.
    fn can_keep_cell(&self, value: ExprId) -> bool {
        let body = self.body;
        match &body[value].kind {
            ExprKind::Local(local) => self.locals[*local].in_cell,
            ExprKind::Call { args, .. } => {
                args.iter().any(|arg| body[*arg].ty == body[value].ty && self.can_keep_cell(*arg))
            }
            _ => self.context.types.is_cell(body, value),
        }
    }

    /// `in_place` tells whether Rust can move the bindings out of the subject in just the arms that want them.
    fn subject(&mut self, subject: ExprId, cases: &[(&Pattern, Range<usize>)], movable: bool, in_place: bool) {
        let (body, types) = (self.body, self.context.types);
        for local in cases.iter().flat_map(|(pattern, _)| types.cell_bindings(pattern)) {
            self.locals[local].in_cell = !self.numbering.is_written(local);
        }
        let Some(path) = types.path(body, subject).filter(|_| !is_callable(&body[subject].ty)) else { return };
        if movable && self.numbering.is_taken(subject) && cases.iter().any(|(pattern, _)| self.is_wanted(pattern)) {
            return;
        }
        let movable = movable && self.is_movable(&path);
        let wanted: Vec<bool> = cases.iter().map(|(pattern, _)| movable && self.is_wanted(pattern)).collect();
        let in_cell = types.is_cell(body, subject) || self.locals[path.root].in_cell;
        if wanted.contains(&true) && (in_cell || !in_place) {
            return;
        }
        self.viewed.insert(subject);
        for ((pattern, stretch), _) in cases.iter().zip(wanted).filter(|(_, wanted)| !wanted) {
            let rests = rest_bindings(pattern);
            let steady = self.context.request.optimizations.has_moves()
                && self.is_steady(&path, stretch)
                && !self.may_release(&path, pattern, &rests);
            for local in pattern.bindings().into_iter().filter(|local| !types.is_copy(&body[*local].ty)) {
                if steady
                    && !self.numbering.is_written(local)
                    && !rests.contains(&local)
                    && !self.would_block_move(local, &path, stretch)
                {
                    self.borrow(local, path.clone());
                } else {
                    self.locals[local].mode = Mode::Cloned;
                }
            }
        }
    }

    /// Whether the subject may give up its value to the bindings, which then must not refer to it.
    fn may_release(&self, subject: &Path, pattern: &Pattern, rests: &[LocalId]) -> bool {
        match self.locals[subject.root].mode {
            Mode::Mutable => {
                !subject.indirect && self.is_wanted(pattern) && self.numbering.is_written_in(subject, &(0..usize::MAX))
            }
            _ => self.is_movable(subject) && rests.iter().any(|rest| self.usage.of(*rest).ownership()),
        }
    }

    fn source(&mut self, source: ExprId, pattern: &Pattern, stretch: &Range<usize>) {
        let (body, types) = (self.body, self.context.types);
        let Some(path) = types.path(body, source).filter(|_| matches!(body[source].ty, Ty::List(_))) else { return };
        let bindings: Vec<LocalId> =
            pattern.bindings().into_iter().filter(|local| !types.is_copy(&body[*local].ty)).collect();
        if self.context.request.optimizations.has_moves()
            && self.is_steady(&path, stretch)
            && !(self.is_movable(&path) && self.is_wanted(pattern))
            && !bindings.iter().any(|local| self.numbering.is_written(*local))
        {
            self.viewed.insert(source);
            bindings.into_iter().for_each(|local| self.borrow(local, path.clone()));
        }
    }

    /// `stretch` is where the lambda is in use, if a local holds it.
    fn lambda(&mut self, expr: ExprId, lambda: &Lambda, stretch: &Range<usize>) {
        let confined = self.usage.confined.contains(&expr);
        let steady: Vec<bool> =
            lambda.captures.iter().map(|local| self.is_steady(&Path::whole(*local), stretch)).collect();
        let all_steady = !steady.contains(&false);
        for (local, steady) in lambda.captures.iter().zip(steady) {
            // An unboxed function that nobody keeps may be one that cannot be cloned.
            let only_lends = self.locals[*local].unboxed && !self.usage.of(*local).whole;
            // A channel closes with its last holder, which must be the same with and without this stage.
            let is_end = !self.locals[*local].unboxed && self.context.types.holds_channel(&self.body[*local].ty);
            let lends = confined && !is_end && (all_steady || steady && only_lends);
            self.captures.insert((expr, *local), if lends { Capture::Lend } else { Capture::Clone });
        }
        self.framed(expr, lambda.body);
    }

    fn borrow(&mut self, local: LocalId, owner: Path) {
        self.locals[local].mode = Mode::Borrowed;
        self.owners.insert(local, vec![owner]);
    }

    fn is_wanted(&self, pattern: &Pattern) -> bool {
        let wanted =
            |local: &LocalId| !self.context.types.is_copy(&self.body[*local].ty) && self.usage.of(*local).ownership();
        pattern.bindings().iter().any(wanted)
    }

    /// Whether `local`, by borrowing from `owner`, would keep that from moving. The owner would then be cloned, and
    /// its next change would copy all of it.
    fn would_block_move(&self, local: LocalId, owner: &Path, stretch: &Range<usize>) -> bool {
        let in_use = stretch.start..self.numbering.last_mention(local).unwrap_or(0);
        self.is_movable(&Path::whole(owner.root)) && self.usage.is_given_in(owner, &in_use)
    }

    fn is_lent(&self, path: &Path) -> bool {
        self.locals[path.root].mode == Mode::Borrowed
    }

    fn is_movable(&self, path: &Path) -> bool {
        (self.context.request.optimizations.has_moves() || self.context.types.holds_channel(&self.body[path.root].ty))
            && !path.indirect
            && matches!(self.locals[path.root].mode, Mode::Owned | Mode::Cloned)
            && self.numbering.is_declared_in(path.root, self.frame)
            && !self.context.types.runs_drop(&self.body[path.root].ty)
    }

    /// Whether nothing changes the place, or what it borrows from, in the stretch.
    fn is_steady(&self, path: &Path, stretch: &Range<usize>) -> bool {
        // Any use of a collection ends the reference through which it is changed.
        let ends = |path: &Path| {
            let mut changed = std::iter::successors(self.aliases.get(path.root), |owner| self.aliases.get(**owner));
            changed.any(|owner| self.numbering.is_mentioned_in(*owner, stretch))
        };
        !with_owners(&self.owners, path).any(|path| self.numbering.is_written_in(path, stretch) || ends(path))
    }
}
