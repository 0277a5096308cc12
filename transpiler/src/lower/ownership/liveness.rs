//! Walks a body backwards to learn which places are still needed. A place that is not may move.
//!
//! What a loop needs at its head depends on its own body, so the walk is repeated until no head gains a place.

use foldhash::{HashMap, HashSet};

use super::bindings::{Owners, with_owners};
use super::{Capture, Context, Mode, Passing, Plan, Transfer};
use crate::ir::{
    Arm, BinaryOp, Body, ExprId, ExprKind, FnId, Intrinsic, LabelId, Lambda, LocalId, Pattern, PatternKind, Stmt, Ty,
};
use crate::lower::facts::{Bits, Numbering, Path, Slots, column, diverges, failures, indexes, lent_list, subjects};
use crate::lower::optimize::Optimization;

/// Nothing is taken from the `exposed` locals. A function that `spoils` its receiver need not keep it whole when it fails.
pub(crate) fn decide(
    context: &Context,
    id: FnId,
    numbering: &Numbering,
    owners: &Owners,
    exposed: &HashSet<LocalId>,
    spoils: bool,
    plan: &mut Plan,
) {
    let Plan { body, locals, transfers, captures, viewed, releases, dead_stores, tail_calls, .. } = plan;
    let tracked = |local: LocalId| numbering.is_written(local) || !context.types.is_copy(&body[local].ty);
    let slots = Slots::new(context.types, body, tracked);
    let mut always = Bits::default();
    for (alias, _) in locals.iter().filter(|(local, it)| it.mode == Mode::Mutable && !body.params.contains(local)) {
        always.set(slots.of(&Path::whole(alias)));
    }
    let mut at_exit = always.clone();
    if context.signatures[id].params.first() == Some(&Passing::Mutable) {
        at_exit.set(slots.of(&Path::whole(body.params[0])));
    }
    let mut walker = Walker {
        context,
        numbering,
        owners,
        body,
        slots,
        locals,
        transfers,
        captures,
        viewed,
        releases,
        tail_calls,
        exposed,
        failures: if spoils { failures(context.program, body) } else { Vec::new() }.into_iter().collect(),
        live: Bits::default(),
        at_failure: if spoils { always.clone() } else { at_exit.clone() },
        always,
        at_exit,
        after: HashMap::default(),
        heads: HashMap::default(),
        frame: None,
        unsettled: true,
        dead_stores: false,
    };
    while std::mem::take(&mut walker.unsettled) {
        walker.dead_stores = false;
        walker.live = walker.at_exit.clone();
        walker.visit(body.value);
        body.params.iter().for_each(|param| walker.declare(*param));
    }
    *dead_stores = walker.dead_stores
        || !tail_calls.is_empty()
            && body
                .params
                .iter()
                .any(|param| numbering.is_written(*param) && walker.locals[*param].mode != Mode::Mutable);
}

struct Walker<'a> {
    context: &'a Context<'a>,
    numbering: &'a Numbering,
    owners: &'a Owners,
    body: &'a Body,
    slots: Slots,
    locals: &'a mut la_arena::ArenaMap<LocalId, super::Binding>,
    transfers: &'a mut HashMap<ExprId, Transfer>,
    captures: &'a mut HashMap<(ExprId, LocalId), Capture>,
    viewed: &'a HashSet<ExprId>,
    releases: &'a mut HashMap<(ExprId, ExprId), Transfer>,
    tail_calls: &'a HashSet<ExprId>,
    exposed: &'a HashSet<LocalId>,
    /// The results after which the receiver is not needed.
    failures: HashSet<ExprId>,
    /// What a reference into a collection refers to. That is needed everywhere, until it is assigned.
    always: Bits,
    /// What is needed when `?` leaves the function or lambda.
    at_failure: Bits,
    /// What is needed after the node that is being visited.
    live: Bits,
    /// What is needed when the function or lambda returns, after each labelled node, and at each loop's head.
    at_exit: Bits,
    after: HashMap<LabelId, Bits>,
    heads: HashMap<LabelId, Bits>,
    /// The innermost lambda, `catch` or guard. Nothing can move out of a local that is declared outside it.
    frame: Option<ExprId>,
    unsettled: bool,
    dead_stores: bool,
}

impl Walker<'_> {
    /// Visits an expression whose value is needed.
    fn visit(&mut self, expr: ExprId) {
        let body = self.body;
        if diverges(body, expr) || self.failures.contains(&expr) {
            self.live = self.always.clone();
        }
        if let Some(path) = self.context.types.path(body, expr) {
            return self.consume(expr, &path, false);
        }
        if let Some(operands) = self.context.operands(body, expr) {
            self.transfers.extend(self.numbering.is_taken(expr).then_some((expr, Transfer::Take)));
            return self.operation(expr, &operands);
        }
        match &body[expr].kind {
            ExprKind::Lambda(lambda) => self.lambda(expr, lambda),
            ExprKind::Assign { place, op, value } => self.assignment(*place, op.is_some(), *value),
            ExprKind::Block { statements, value } => {
                value.iter().for_each(|value| self.visit(*value));
                statements.iter().rev().for_each(|statement| self.statement(statement));
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, first, second)
            | ExprKind::Coalesce { value: first, fallback: second, .. } => self.branches(*first, *second, None),
            ExprKind::If { condition, then, otherwise } => self.branches(*condition, *then, *otherwise),
            ExprKind::Match { scrutinee, arms, .. } => self.arms(&subjects(body, *scrutinee, arms), arms),
            ExprKind::For { label, pattern, source, body: inner } => {
                let after = self.enter_loop(*label);
                self.visit(*inner);
                pattern.bindings().into_iter().for_each(|local| self.declare(local));
                self.live.merge(&after);
                if self.viewed.contains(source) {
                    self.lend(*source);
                }
                self.leave_loop(*label);
                self.subject(*source);
            }
            ExprKind::While { label, condition, body: inner } => {
                let after = self.enter_loop(*label);
                self.visit(*inner);
                self.live.merge(&after);
                self.visit(*condition);
                self.leave_loop(*label);
            }
            ExprKind::Loop { label, body: inner } => {
                self.enter_loop(*label);
                self.visit(*inner);
                self.leave_loop(*label);
            }
            ExprKind::Labeled { label, body: inner } | ExprKind::Collect { label, body: inner } => {
                self.after.insert(*label, self.live.clone());
                self.visit(*inner);
            }
            ExprKind::Break { label, value } => {
                self.live = self.after.get(label).cloned().unwrap_or_default();
                value.iter().for_each(|value| self.visit(*value));
            }
            ExprKind::Continue { label } => self.live = self.heads.get(label).cloned().unwrap_or_default(),
            ExprKind::Return(value) => {
                self.live = self.at_exit.clone();
                self.visit(*value);
            }
            ExprKind::Propagate { value, exit } => {
                self.live.merge(exit.and_then(|label| self.after.get(&label)).unwrap_or(&self.at_failure));
                self.visit(*value);
            }
            ExprKind::Catch(inner) => {
                // The body is a closure, which borrows all that it mentions, and a panic can skip its assignments.
                let after = self.live.clone();
                self.framed(expr, *inner);
                self.live.merge(&after);
                self.context.types.for_each_place(body, *inner, &mut |_, path| {
                    if !self.numbering.is_declared_in(path.root, Some(expr)) {
                        self.need(&path);
                    }
                });
            }
            _ => {}
        }
    }

    fn framed(&mut self, frame: ExprId, inner: ExprId) {
        let outer = self.frame.replace(frame);
        self.visit(inner);
        self.frame = outer;
    }

    fn need(&mut self, path: &Path) {
        with_owners(self.owners, path).for_each(|path| self.live.set(self.slots.of(path)));
    }

    fn is_live(&self, path: &Path) -> bool {
        self.live.any(self.slots.of(path))
    }

    fn declare(&mut self, local: LocalId) {
        let path = Path::whole(local);
        self.dead_stores |=
            self.numbering.is_written(local) && !self.is_live(&path) && self.locals[local].mode != Mode::Mutable;
        self.live.clear(self.slots.of(&path));
        if self.locals[local].mode == Mode::Mutable {
            self.live.set(self.slots.of(&path));
        }
    }

    /// How a place that is not needed later can give its value away. Only a `forced` move ends a `Drop` value early.
    fn transfer(&self, path: &Path, ty: &Ty, forced: bool) -> Option<Transfer> {
        let (types, binding) = (self.context.types, self.locals[path.root]);
        let allowed = forced
            || types.holds_channel(ty)
            || self.context.request.optimizations.has_moves() && !types.runs_drop(&self.body[path.root].ty);
        let reachable = !path.indirect && (path.is_whole() || !binding.in_cell);
        let is_given = |frame: ExprId| {
            matches!(&self.body[frame].kind, ExprKind::Lambda(lambda) if types.gives_away(lambda, ty))
                && binding.mode != Mode::Mutable
        };
        let is_own = self.numbering.is_declared_in(path.root, self.frame) || self.frame.is_some_and(is_given);
        if !allowed || !reachable || self.is_live(path) || !is_own {
            return None;
        }
        match binding.mode {
            Mode::Owned | Mode::Cloned => Some(Transfer::Move),
            Mode::Mutable => {
                let can_take =
                    self.context.request.optimizations.has(Optimization::Updates) && !self.exposed.contains(&path.root);
                (can_take && types.has_placeholder(ty)).then_some(Transfer::Take)
            }
            Mode::Borrowed => None,
        }
    }

    fn consume(&mut self, expr: ExprId, path: &Path, forced: bool) {
        let ty = &self.body[expr].ty;
        let transfer = match self.numbering.is_taken(expr) {
            _ if self.context.types.is_copy(ty) => None,
            true => Some(Transfer::Take),
            false => self.transfer(path, ty, forced),
        };
        match transfer {
            Some(transfer) => self.transfers.insert(expr, transfer),
            None => self.transfers.remove(&expr),
        };
        self.need(path);
        self.visit_indexes(expr);
    }

    fn visit_indexes(&mut self, place: ExprId) {
        indexes(self.body, place).into_iter().rev().for_each(|index| self.visit(index));
    }

    /// Keeps alive what `expr` refers to when it is passed without being given away.
    fn lend(&mut self, expr: ExprId) {
        if let Some(path) = self.context.types.path(self.body, expr) {
            self.need(&path);
        } else if let ExprKind::Lambda(lambda) = &self.body[expr].kind {
            for local in &lambda.captures {
                if self.captures[&(expr, *local)] == Capture::Lend {
                    self.need(&Path::whole(*local));
                }
            }
        }
    }

    fn visit_lent(&mut self, expr: ExprId) {
        self.lend(expr);
        if self.context.types.is_place(self.body, expr) { self.visit_indexes(expr) } else { self.visit(expr) }
    }

    fn subject(&mut self, expr: ExprId) {
        if self.viewed.contains(&expr) { self.visit_lent(expr) } else { self.visit(expr) }
    }

    fn operation(&mut self, expr: ExprId, operands: &[(ExprId, Passing)]) {
        let program = self.context.program;
        let ends_a_life =
            matches!(program.intrinsic_call(self.body, expr), Some((Intrinsic::DropEarly | Intrinsic::Send, _)));
        operands.iter().filter(|(_, passing)| passing.lends()).for_each(|(operand, _)| self.lend(*operand));
        lent_list(program, self.body, expr).into_iter().for_each(|list| self.lend(list));
        // A tail call leaves a parameter that it passes on where it is, so no other argument can have it.
        for ((operand, _), param) in operands.iter().zip(&self.body.params).filter(|_| self.tail_calls.contains(&expr))
        {
            if matches!(self.body[*operand].kind, ExprKind::Local(local) if local == *param) {
                self.need(&Path::whole(*param));
            }
        }
        for &(operand, passing) in operands.iter().rev() {
            match self.context.types.path(self.body, operand) {
                _ if passing.lends() => self.visit_lent(operand),
                Some(path) => self.consume(operand, &path, ends_a_life),
                None => self.visit(operand),
            }
        }
    }

    fn lambda(&mut self, expr: ExprId, lambda: &Lambda) {
        let outer = [&mut self.live, &mut self.at_exit, &mut self.at_failure]
            .map(|it| std::mem::replace(it, self.always.clone()));
        self.framed(expr, lambda.body);
        lambda.params.iter().for_each(|param| self.declare(*param));
        [self.live, self.at_exit, self.at_failure] = outer;

        self.lend(expr);
        for local in lambda.captures.iter().rev() {
            let path = Path::whole(*local);
            if self.captures[&(expr, *local)] != Capture::Lend {
                let moves = self.transfer(&path, &self.body[*local].ty, lambda.task) == Some(Transfer::Move);
                self.captures.insert((expr, *local), if moves { Capture::Move } else { Capture::Clone });
            }
            self.need(&path);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(expr) => self.visit(*expr),
            Stmt::Let { pattern, value, otherwise } => {
                if !matches!(pattern.kind, PatternKind::Bind(_, None)) || otherwise.is_some() {
                    self.bind(*value, pattern);
                }
                pattern.bindings().into_iter().for_each(|local| self.declare(local));
                if let Some(otherwise) = otherwise {
                    let matched = std::mem::take(&mut self.live);
                    self.visit(*otherwise);
                    self.live.merge(&matched);
                }
                self.subject(*value);
            }
        }
    }

    /// Bindings that were to move out of a subject clone instead if the subject is still needed.
    fn bind(&mut self, subject: ExprId, pattern: &Pattern) {
        let path = self.context.types.path(self.body, subject).filter(|_| self.viewed.contains(&subject));
        if path.is_some_and(|path| self.is_live(&path)) {
            for local in pattern.bindings() {
                if self.locals[local].mode == Mode::Owned && !self.context.types.is_copy(&self.body[local].ty) {
                    self.locals[local].mode = Mode::Cloned;
                }
            }
        }
    }

    /// How a subject that its arm no longer needs gives way to the rest of a list, or to bindings that cannot move.
    fn release(&self, subject: ExprId, pattern: &Pattern, arm: ExprId, subjects: &[ExprId]) -> Option<Transfer> {
        let (body, types, ty) = (self.body, self.context.types, &self.body[subject].ty);
        let path = types.path(body, subject).filter(|_| self.viewed.contains(&subject) && !types.holds_channel(ty))?;
        let transfer = self.transfer(&path, ty, false)?;
        let mut clones = pattern.bindings();
        clones.retain(|local| self.locals[*local].mode == Mode::Cloned);
        let is_worthwhile = match pattern.kind {
            PatternKind::List { rest: Some(_), .. } => !clones.is_empty(),
            _ => transfer == Transfer::Take && clones.iter().any(|local| self.is_used_up(*local, arm)),
        };
        let is_alone = subjects.iter().all(|other| *other == subject || !types.mentions(body, *other, &path));
        (is_worthwhile && is_alone).then_some(transfer)
    }

    /// Whether `local` changes, or gives away its value or a part of it within `scope`.
    fn is_used_up(&self, local: LocalId, scope: ExprId) -> bool {
        let mut found = self.numbering.is_written(local);
        self.context.types.for_each_place(self.body, scope, &mut |place, path| {
            found |= path.root == local && self.transfers.contains_key(&place);
        });
        found
    }

    fn branches(&mut self, condition: ExprId, then: ExprId, otherwise: Option<ExprId>) {
        let after = self.live.clone();
        self.visit(then);
        let before_then = std::mem::replace(&mut self.live, after);
        otherwise.iter().for_each(|otherwise| self.visit(*otherwise));
        self.live.merge(&before_then);
        self.visit(condition);
    }

    fn arms(&mut self, subjects: &[ExprId], arms: &[Arm]) {
        let after = self.live.clone();
        let mut before = Bits::default();
        for arm in arms.iter().rev() {
            self.live.clone_from(&after);
            self.visit(arm.body);
            for (at, subject) in subjects.iter().enumerate() {
                let pattern = column(&arm.pattern, at, subjects.len());
                self.bind(*subject, pattern);
                match self.release(*subject, pattern, arm.body, subjects) {
                    Some(transfer) => self.releases.insert((arm.body, *subject), transfer),
                    None => self.releases.remove(&(arm.body, *subject)),
                };
            }
            if let Some(guard) = arm.guard {
                self.live.merge(&before);
                self.framed(guard, guard);
            }
            arm.pattern.bindings().into_iter().for_each(|local| self.declare(local));
            before.merge(&self.live);
        }
        self.live = before;
        subjects.iter().filter(|subject| self.viewed.contains(subject)).for_each(|subject| self.lend(*subject));
        subjects.iter().rev().for_each(|subject| self.subject(*subject));
    }

    /// Moves to the end of a loop's body, and gives what is needed after the loop.
    fn enter_loop(&mut self, label: LabelId) -> Bits {
        let head = self.heads.entry(label).or_insert_with(|| self.always.clone());
        let after = std::mem::replace(&mut self.live, head.clone());
        self.after.insert(label, after.clone());
        after
    }

    fn leave_loop(&mut self, label: LabelId) {
        self.unsettled |= self.heads.entry(label).or_default().merge(&self.live);
    }

    fn assignment(&mut self, place: ExprId, appends: bool, value: ExprId) {
        let (body, types) = (self.body, self.context.types);
        let Some(path) = types.target(body, place) else { return };
        if appends || !types.is_place(body, place) {
            // A method call: the place and its indexes come before the value.
            self.need(&path);
            if appends {
                self.visit_lent(value)
            } else {
                self.visit(value)
            }
            return self.visit_indexes(place);
        }
        if path.indirect {
            // To rustc, assigning to a field of a value with `Drop` is no use of that value.
            self.dead_stores |= types.holds_drop(&body[path.root].ty) && !self.is_live(&path);
            self.need(&path);
        } else {
            self.dead_stores |= !self.is_live(&path) || self.only_feeds_itself(&path, value);
            self.live.clear(self.slots.of(&path));
            self.live.set(self.slots.holders(&path));
        }
        self.visit_indexes(place);
        self.visit(value);
    }

    /// rustc does not count `x = x + 1.0` as a use of `x`, so in a loop it can be a dead store though `x` is live.
    fn only_feeds_itself(&self, path: &Path, value: ExprId) -> bool {
        self.body[value].ty.is_scalar()
            && self.locals[path.root].mode != Mode::Mutable
            && self.numbering.is_only_updated(path.root)
    }
}
