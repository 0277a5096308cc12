//! The flow graph of a body, reduced to what happens to the locals that it moves.

use foldhash::{HashMap, HashSet};

use super::is_scalar;
use crate::base::diagnostic::Span;
use crate::ir::{Arm, BinaryOp, Body, ExprId, ExprKind, LabelId, Lambda, LocalId, Pattern, Program, Stmt, Ty};

pub(super) struct Graph {
    /// In the order of the source.
    pub steps: Vec<Step>,
}

pub(super) struct Step {
    /// A step without an event is a place where paths meet.
    pub event: Option<(LocalId, Action)>,
    /// The steps that can come just before this one.
    pub previous: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Assign,
    Use(Span),
    Move(Taker, Span),
}

/// What a value moves into.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Taker {
    Task,
    Channel,
    Drop,
}

/// The locals that each expression itself gives away.
pub(super) type Moves = HashMap<ExprId, Vec<(LocalId, Taker)>>;

impl Graph {
    pub fn of(program: &Program, body: &Body, moves: &Moves) -> Self {
        let tracked = moves.values().flatten().map(|&(local, _)| local).collect();
        let mut builder =
            Builder { program, body, moves, tracked, steps: vec![], last: None, jumps: HashMap::default() };
        if !builder.tracked.is_empty() {
            builder.visit(body.value);
        }
        Self { steps: builder.steps }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Break(LabelId),
    Continue(LabelId),
    Return,
}

struct Builder<'a> {
    program: &'a Program,
    body: &'a Body,
    moves: &'a Moves,
    tracked: HashSet<LocalId>,
    steps: Vec<Step>,
    /// The step before the current point. Nothing is moved on the way to a point that has none.
    last: Option<usize>,
    /// The steps that jump to a place that is not built yet.
    jumps: HashMap<Target, Vec<usize>>,
}

impl Builder<'_> {
    fn visit(&mut self, id: ExprId) {
        let expr = &self.body[id];
        match &expr.kind {
            ExprKind::Local(local) => self.event(*local, Action::Use(expr.span)),
            ExprKind::Assign { place, op: None, value } if let ExprKind::Local(local) = self.body[*place].kind => {
                self.visit(*value);
                self.event(local, Action::Assign);
            }
            ExprKind::Lambda(lambda) => self.lambda(lambda, expr.span),
            ExprKind::Block { statements, value } => {
                statements.iter().for_each(|statement| self.statement(statement));
                value.iter().for_each(|value| self.visit(*value));
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, first, second)
            | ExprKind::Coalesce { value: first, fallback: second, .. } => self.branch(*first, *second, None),
            ExprKind::If { condition, then, otherwise } => self.branch(*condition, *then, *otherwise),
            ExprKind::Match { scrutinee, arms, .. } => self.arms(*scrutinee, arms),
            ExprKind::For { label, pattern, source, body } => {
                self.visit(*source);
                self.repeat(*label, *body, |builder| {
                    builder.may_jump(Target::Break(*label));
                    builder.bind(pattern);
                });
            }
            ExprKind::While { label, condition, body } => self.repeat(*label, *body, |builder| {
                builder.visit(*condition);
                builder.may_jump(Target::Break(*label));
            }),
            ExprKind::Loop { label, body } => self.repeat(*label, *body, |_| {}),
            ExprKind::Catch(body) => self.catch(*body),
            ExprKind::Call { args, .. } => {
                // The checker may reorder named arguments that have no effects, but a move is one.
                let mut written = args.clone();
                written.sort_by_key(|&arg| self.body[arg].span);
                written.into_iter().for_each(|arg| self.visit(arg));
            }
            kind => kind.for_each_child(|child| self.visit(child)),
        }
        for &(local, taker) in self.moves.get(&id).into_iter().flatten() {
            self.event(local, Action::Move(taker, expr.span));
        }
        match expr.kind {
            ExprKind::Labeled { label, .. } | ExprKind::Collect { label, .. } => self.land(Target::Break(label)),
            ExprKind::Propagate { exit, .. } => self.may_jump(exit.map_or(Target::Return, Target::Break)),
            ExprKind::Break { label, .. } => self.jump(Target::Break(label)),
            ExprKind::Continue { label } => self.jump(Target::Continue(label)),
            ExprKind::Return(_) => self.jump(Target::Return),
            _ if expr.ty == Ty::Never => self.last = None,
            _ => {}
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Let { pattern, value, otherwise } => {
                self.visit(*value);
                let matched = self.last;
                otherwise.iter().for_each(|otherwise| self.visit(*otherwise));
                self.last = matched;
                self.bind(pattern);
            }
            Stmt::Expr(expr) => self.visit(*expr),
        }
    }

    /// A task starts afresh with what it took. Any other lambda counts as running where it stands, so that a task
    /// which it starts, as the body of a `nursery` does, takes the binding from the function too.
    fn lambda(&mut self, lambda: &Lambda, span: Span) {
        if lambda.task {
            // Several tasks may capture the same scalar.
            let taken: Vec<LocalId> =
                lambda.captures.iter().copied().filter(|&it| !is_scalar(self.program, &self.body[it].ty)).collect();
            let uses = self.first_uses(lambda.body);
            for local in taken {
                self.event(local, Action::Use(uses.get(&local).copied().unwrap_or(span)));
            }
        }
        let before = if lambda.task { self.last.take() } else { self.last };
        let outer_returns = self.jumps.remove(&Target::Return);
        lambda.params.iter().for_each(|&param| self.event(param, Action::Assign));
        self.visit(lambda.body);
        self.land(Target::Return);
        self.jumps.extend(outer_returns.map(|steps| (Target::Return, steps)));
        if lambda.task {
            self.last = None;
        }
        self.join(before);
    }

    fn first_uses(&self, expr: ExprId) -> HashMap<LocalId, Span> {
        let mut uses = HashMap::default();
        self.body.walk(expr, &mut |expr| {
            if let ExprKind::Local(local) = self.body[expr].kind {
                uses.entry(local).or_insert(self.body[expr].span);
            }
        });
        uses
    }

    fn branch(&mut self, condition: ExprId, then: ExprId, otherwise: Option<ExprId>) {
        self.visit(condition);
        let fork = self.last;
        self.visit(then);
        let end = std::mem::replace(&mut self.last, fork);
        otherwise.iter().for_each(|otherwise| self.visit(*otherwise));
        self.join(end);
    }

    fn arms(&mut self, scrutinee: ExprId, arms: &[Arm]) {
        self.visit(scrutinee);
        let mut ends = Vec::new();
        for arm in arms {
            let unmatched = self.last;
            self.bind(&arm.pattern);
            let refused = arm.guard.and_then(|guard| {
                self.visit(guard);
                self.last
            });
            self.visit(arm.body);
            ends.extend(std::mem::replace(&mut self.last, unmatched));
            self.join(refused);
        }
        self.last = None;
        self.join(ends);
    }

    fn repeat(&mut self, label: LabelId, body: ExprId, enter: impl FnOnce(&mut Self)) {
        let head = self.push(None);
        enter(self);
        self.visit(body);
        self.land(Target::Continue(label));
        self.steps[head].previous.extend(self.last.take());
        self.land(Target::Break(label));
    }

    /// A panic can leave the body after any of its steps.
    fn catch(&mut self, body: ExprId) {
        let first = self.push(None);
        self.visit(body);
        self.join(first..self.steps.len());
    }

    fn bind(&mut self, pattern: &Pattern) {
        pattern.bindings().into_iter().for_each(|local| self.event(local, Action::Assign));
    }

    fn event(&mut self, local: LocalId, action: Action) {
        if self.tracked.contains(&local) {
            self.push(Some((local, action)));
        }
    }

    fn push(&mut self, event: Option<(LocalId, Action)>) -> usize {
        self.steps.push(Step { event, previous: self.last.into_iter().collect() });
        *self.last.insert(self.steps.len() - 1)
    }

    /// Lets `others` lead to the current point too.
    fn join(&mut self, others: impl IntoIterator<Item = usize>) {
        let others: Vec<usize> = others.into_iter().filter(|&step| Some(step) != self.last).collect();
        if !others.is_empty() {
            let meeting = self.push(None);
            self.steps[meeting].previous.extend(others);
        }
    }

    fn may_jump(&mut self, target: Target) {
        self.jumps.entry(target).or_default().extend(self.last);
    }

    fn jump(&mut self, target: Target) {
        self.may_jump(target);
        self.last = None;
    }

    fn land(&mut self, target: Target) {
        let arriving = self.jumps.remove(&target).unwrap_or_default();
        self.join(arriving);
    }
}
