//! Follows a body forwards along every way that control can take, and joins the states where ways meet.

use foldhash::{HashMap, HashSet};

use super::{diverges, is_failure};
use crate::ir::{Arm, BinaryOp, Body, ExprId, ExprKind, LabelId, Pattern, Program, Stmt};

/// What a walk knows at one point of the code.
pub(crate) trait State: Clone + PartialEq {
    /// Adds what is known on another way to the same point.
    fn join(&mut self, other: &Self);
}

impl State for bool {
    fn join(&mut self, other: &Self) {
        *self |= other;
    }
}

/// Where a jump goes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    After(LabelId),
    Head(LabelId),
}

pub(crate) struct Flow<'a, S> {
    pub program: &'a Program,
    pub body: &'a Body,
    /// `None` where control cannot be.
    pub now: Option<S>,
    jumps: HashMap<Point, Option<S>>,
    /// The labels within the code that is walked.
    inner: HashSet<LabelId>,
}

impl<'a, S: State> Flow<'a, S> {
    pub fn new(program: &'a Program, body: &'a Body, start: S) -> Self {
        Self { program, body, now: Some(start), jumps: HashMap::default(), inner: HashSet::default() }
    }

    fn jump(&mut self, to: Point) {
        join(self.jumps.entry(to).or_default(), &self.now);
    }

    fn arrive(&mut self, at: Point) {
        join(&mut self.now, self.jumps.entry(at).or_default());
    }
}

fn join<S: State>(into: &mut Option<S>, other: &Option<S>) {
    match (into, other) {
        (Some(into), Some(other)) => into.join(other),
        (into @ None, _) => into.clone_from(other),
        (_, None) => {}
    }
}

/// A forward analysis. A loop's body is visited until its state settles.
pub(crate) trait Forward<'a>: Sized {
    type State: State;

    fn flow(&mut self) -> &mut Flow<'a, Self::State>;

    /// Does what `expr` does to the state, and calls [`Forward::follow`] for the nodes that are not its concern.
    fn visit(&mut self, expr: ExprId);

    fn declare(&mut self, _: &Pattern) {}

    /// Called where `jump` leaves the code that is walked.
    fn leave(&mut self, _jump: ExprId) {}

    /// The state where `subject`, which was just visited, has given `None` or `Err`, if less has happened there.
    fn on_failure(&mut self, _subject: ExprId) -> Option<Self::State> {
        None
    }

    /// Visits the operands of `expr` as they run. A lambda's body does not.
    fn follow(&mut self, expr: ExprId) {
        let body = self.flow().body;
        match &body[expr].kind {
            ExprKind::Lambda(_) => {}
            ExprKind::Block { statements, value } => self.statements(statements, *value),
            ExprKind::If { condition, then, otherwise } => {
                self.visit(*condition);
                self.either([Some(*then), *otherwise]);
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, first, second)
            | ExprKind::Coalesce { value: first, fallback: second, .. } => {
                self.visit(*first);
                self.either([Some(*second), None]);
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.visit(*scrutinee);
                self.arms(*scrutinee, arms);
            }
            ExprKind::For { label, pattern, source, body } => {
                self.visit(*source);
                self.repeat(*label, *body, |walk| {
                    walk.flow().jump(Point::After(*label));
                    walk.declare(pattern);
                });
            }
            ExprKind::While { label, condition, body } => self.repeat(*label, *body, |walk| {
                walk.visit(*condition);
                walk.flow().jump(Point::After(*label));
            }),
            ExprKind::Loop { label, body } => self.repeat(*label, *body, |_| ()),
            ExprKind::Labeled { label, body } | ExprKind::Collect { label, body } => {
                self.flow().inner.insert(*label);
                self.visit(*body);
                self.flow().arrive(Point::After(*label));
            }
            ExprKind::Propagate { value, exit } => {
                self.visit(*value);
                let failed = self.on_failure(*value).or_else(|| self.flow().now.clone());
                let succeeded = std::mem::replace(&mut self.flow().now, failed);
                self.go(expr, *exit, Point::After);
                self.flow().now = succeeded;
            }
            kind => {
                kind.for_each_child(|child| self.visit(child));
                match *kind {
                    ExprKind::Break { label, .. } => self.go(expr, Some(label), Point::After),
                    ExprKind::Continue { label } => self.go(expr, Some(label), Point::Head),
                    ExprKind::Return(_) => self.go(expr, None, Point::After),
                    _ => {}
                }
            }
        }
        if diverges(body, expr) {
            self.flow().now = None;
        }
    }

    /// Visits the end of a block.
    fn statements(&mut self, statements: &[Stmt], value: Option<ExprId>) {
        for statement in statements {
            let (Stmt::Let { value, .. } | Stmt::Expr(value)) = statement;
            self.visit(*value);
            if let Stmt::Let { pattern, otherwise, .. } = statement {
                otherwise.iter().for_each(|otherwise| self.either([Some(*otherwise), None]));
                self.declare(pattern);
            }
        }
        value.into_iter().for_each(|value| self.visit(value));
    }
}

/// The steps that [`Forward::follow`] is made of.
trait Steps<'a>: Forward<'a> {
    fn go(&mut self, jump: ExprId, label: Option<LabelId>, point: fn(LabelId) -> Point) {
        match label.filter(|label| self.flow().inner.contains(label)) {
            Some(label) => self.flow().jump(point(label)),
            None => self.leave(jump),
        }
    }

    fn either(&mut self, branches: [Option<ExprId>; 2]) {
        let (before, mut after) = (self.flow().now.clone(), None);
        for branch in branches {
            self.flow().now.clone_from(&before);
            branch.into_iter().for_each(|branch| self.visit(branch));
            join(&mut after, &self.flow().now);
        }
        self.flow().now = after;
    }

    fn arms(&mut self, subject: ExprId, arms: &[Arm]) {
        let failed = self.on_failure(subject).filter(|_| arms.iter().all(|arm| arm.guard.is_none()));
        let (mut untried, mut after) = (self.flow().now.clone(), None);
        for arm in arms {
            let fails = failed.is_some() && is_failure(self.flow().program, arms, arm);
            self.flow().now = if fails { failed.clone() } else { untried.clone() };
            self.declare(&arm.pattern);
            if let Some(guard) = arm.guard {
                self.visit(guard);
                join(&mut untried, &self.flow().now);
            }
            self.visit(arm.body);
            join(&mut after, &self.flow().now);
        }
        self.flow().now = after;
    }

    /// `head` is what runs before the body. What an earlier round of an outer loop found spares this one a round.
    fn repeat(&mut self, label: LabelId, body: ExprId, head: impl Fn(&mut Self)) {
        self.flow().inner.insert(label);
        self.flow().jump(Point::Head(label));
        let mut known = None;
        while self.flow().jumps[&Point::Head(label)] != known {
            known.clone_from(&self.flow().jumps[&Point::Head(label)]);
            self.flow().now.clone_from(&known);
            head(self);
            self.visit(body);
            self.flow().jump(Point::Head(label));
        }
        self.flow().now = None;
        self.flow().arrive(Point::After(label));
    }
}

impl<'a, T: Forward<'a>> Steps<'a> for T {}
