//! Runs through the scope of a local as if it referred to the place that it was read from, and sees whether that shows.
//!
//! It shows if anything looks at the collection, or control leaves the scope, while a change has not been stored
//! back. And Rust lets nothing else use the collection while the reference is still needed.

use std::collections::BTreeSet;

use foldhash::HashSet;

use crate::ir::{BinaryOp, ExprId, ExprKind, LocalId, Receiver, Stmt};
use crate::lower::facts::{
    Flow, Forward, Path, State, as_local, changed_place, children, failures, indexes, outcome_source, outer_writes,
    parts_of, same_place, steps,
};
use crate::lower::normalize::{OnFailure, Rewriter};

pub(super) struct Alias {
    pub local: LocalId,
    pub place: ExprId,
    /// What holds the place, and then what that in turn refers into.
    pub collections: Vec<Path>,
    /// Making the reference may add an entry, which only a store would have done.
    pub adds: bool,
}

/// What must change for the local to be a reference.
#[derive(Default)]
pub(super) struct Changes {
    /// The assignments to the place that become assignments to the local.
    pub stores: BTreeSet<ExprId>,
    /// The reads of the place that become reads of the local.
    pub reads: BTreeSet<ExprId>,
    /// Some value that is stored back was made from the old one.
    pub pays: bool,
}

/// What may hold on some way to a point.
#[derive(Clone, Copy, Default, PartialEq)]
struct Status {
    /// The local has a change that the place should not have yet.
    is_ahead: bool,
    /// The place has been given another value, which the local should not have.
    is_behind: bool,
    /// Something else has used the collection, or an index has changed, so the reference is gone.
    has_ended: bool,
}

impl State for Status {
    fn join(&mut self, other: &Self) {
        self.is_ahead |= other.is_ahead;
        self.is_behind |= other.is_behind;
        self.has_ended |= other.has_ended;
    }
}

/// The scope is a guard, some statements and a value. Gives nothing if the reference would show.
pub(super) fn run(
    rewriter: &Rewriter,
    alias: &Alias,
    guard: Option<ExprId>,
    statements: &[Stmt],
    value: Option<ExprId>,
) -> Option<Changes> {
    let (program, body, root) = (rewriter.program, &*rewriter.body, alias.collections[0].root);
    let is_exposed =
        alias.collections.iter().map(|path| &path.root).chain([&alias.local]).any(|it| rewriter.exposed.contains(it));
    if is_exposed && !parts_of(statements, value).chain(guard).all(|part| rewriter.effects.of(body, part).is_pure()) {
        return None;
    }
    let is_receiver = program[rewriter.id].receiver == Receiver::Mutable && body.params[0] == root;
    let is_own = alias.collections.len() == 1 && !is_receiver;
    let spoils = is_own || is_receiver && rewriter.threaded.get(&rewriter.id) == Some(&OnFailure::Spoils);
    let mut keys = Vec::new();
    indexes(body, alias.place)
        .into_iter()
        .for_each(|it| rewriter.types.for_each_place(body, it, &mut |_, path| keys.push(path)));
    let mut trial = Trial {
        rewriter,
        alias,
        flow: Flow::new(program, body, Status { is_ahead: alias.adds, ..Status::default() }),
        keys,
        is_own,
        spoiling: spoils.then(|| failures(program, body).into_iter().collect()),
        before: None,
        counts: [0; 2],
        changes: Changes::default(),
        shows: false,
    };
    guard.into_iter().for_each(|guard| trial.visit(guard));
    trial.statements(statements, value);
    trial.changes.pays &= !trial.changes.stores.is_empty();
    (!trial.shows && !trial.status().is_ahead).then_some(trial.changes)
}

struct Trial<'a> {
    rewriter: &'a Rewriter<'a>,
    alias: &'a Alias,
    flow: Flow<'a, Status>,
    /// What the place's indexes read.
    keys: Vec<Path>,
    /// The collection goes when the function ends.
    is_own: bool,
    /// If nothing looks at the collection after the function fails, the results with which it does.
    spoiling: Option<HashSet<ExprId>>,
    /// The last call that changes the local only if it succeeds, and how things stood before it.
    before: Option<(ExprId, Status)>,
    /// How often the local has been used, and how often the collection.
    counts: [usize; 2],
    changes: Changes,
    shows: bool,
}

impl<'a> Forward<'a> for Trial<'a> {
    type State = Status;

    fn flow(&mut self) -> &mut Flow<'a, Status> {
        &mut self.flow
    }

    fn visit(&mut self, expr: ExprId) {
        let (body, [uses, others]) = (self.flow.body, self.counts);
        match &body[expr].kind {
            _ if self.shows => return,
            ExprKind::Assign { place, value, .. } if same_place(body, *place, self.alias.place) => {
                self.store(expr, *value)
            }
            kind if let Some(place) = changed_place(self.flow.program, kind) => self.change(expr, place),
            ExprKind::Catch(inner) => {
                let is_ours = |local: &LocalId| *local == self.alias.local || *local == self.alias.collections[0].root;
                self.shows |= outer_writes(self.flow.program, body, *inner).iter().any(is_ours);
                self.visit(*inner);
            }
            ExprKind::Lambda(lambda) => lambda.captures.iter().for_each(|local| self.mention(&Path::whole(*local))),
            _ if let Some(path) = self.rewriter.types.target(body, expr) => self.read(expr, &path),
            _ => self.follow(expr),
        }
        let is_control = match &body[expr].kind {
            ExprKind::Match { arms, .. } => arms.iter().all(|arm| arm.guard.is_none()),
            kind => matches!(
                kind,
                ExprKind::Block { .. }
                    | ExprKind::If { .. }
                    | ExprKind::Labeled { .. }
                    | ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)
                    | ExprKind::Return(_)
                    | ExprKind::Break { .. }
            ),
        };
        // An operation may borrow all its operands at once, and a loop may look its lists up before it starts.
        self.shows |= !is_control && self.counts[0] > uses && self.counts[1] > others;
        if self.spoiling.as_ref().is_some_and(|failures| failures.contains(&expr)) {
            self.flow.now = None;
        }
    }

    fn leave(&mut self, jump: ExprId) {
        let is_unseen = match self.flow.body[jump].kind {
            ExprKind::Propagate { exit: None, .. } => self.spoiling.is_some(),
            ExprKind::Return(_) => self.is_own,
            _ => false,
        };
        self.shows |= self.status().is_ahead && !is_unseen;
    }

    fn on_failure(&mut self, subject: ExprId) -> Option<Status> {
        let (call, before) = self.before?;
        (outcome_source(self.flow.program, self.flow.body, subject) == call).then_some(before)
    }
}

impl Trial<'_> {
    fn status(&self) -> Status {
        self.flow.now.unwrap_or_default()
    }

    fn update(&mut self, change: impl FnOnce(&mut Status)) {
        if let Some(status) = &mut self.flow.now {
            change(status);
        }
    }

    fn end(&mut self) {
        self.shows |= self.status().is_ahead;
        self.update(|status| status.has_ended = true);
    }

    fn mention(&mut self, path: &Path) {
        if path.root == self.alias.local {
            self.counts[0] += 1;
            self.shows |= self.status().is_behind || self.status().has_ended;
        } else if self.alias.collections.iter().any(|collection| collection.overlaps(path)) {
            self.counts[1] += 1;
            self.end();
        }
    }

    fn read(&mut self, expr: ExprId, path: &Path) {
        let (body, place) = (self.flow.body, self.alias.place);
        let again =
            steps(body, expr).find(|step| same_place(body, *step, place) && self.rewriter.types.is_place(body, place));
        indexes(body, expr).into_iter().for_each(|index| self.visit(index));
        match again {
            Some(step) if self.status() == Status::default() => {
                self.changes.reads.insert(step);
                self.mention(&Path::whole(self.alias.local));
            }
            _ => {
                self.changes.reads.retain(|read| Some(*read) != again);
                self.mention(path);
            }
        }
    }

    fn change(&mut self, expr: ExprId, place: ExprId) {
        let body = self.flow.body;
        let Some(path) = self.rewriter.types.target(body, place) else { return self.follow(expr) };
        let operands = children(body, expr).into_iter().skip(1);
        indexes(body, place).into_iter().chain(operands).for_each(|operand| self.visit(operand));
        self.mention(&path);
        if path.root == self.alias.local {
            self.before = self.rewriter.keeps_on_failure(expr).then(|| (expr, self.status()));
            self.changes.pays = true;
            self.update(|status| status.is_ahead = true);
        }
        if self.keys.iter().any(|key| key.overlaps(&path)) {
            self.end();
        }
    }

    fn store(&mut self, expr: ExprId, value: ExprId) {
        let uses = self.counts[0];
        self.visit(value);
        if self.status().has_ended {
            self.changes.stores.remove(&expr);
            self.counts[1] += 1;
            return self.update(|status| status.is_ahead = false);
        }
        let is_same = as_local(self.flow.body, value) == Some(self.alias.local);
        self.changes.pays |= !is_same && self.counts[0] > uses;
        self.changes.stores.insert(expr);
        self.counts[0] += 1;
        self.update(|status| *status = Status { is_behind: !is_same, ..Status::default() });
    }
}
