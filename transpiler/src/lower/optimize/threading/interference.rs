//! Finds the pairs of locals that cannot be one: something changes the first while the second is still needed.
//!
//! The walk goes backwards, and is repeated until no loop's head needs more.

use foldhash::{HashMap, HashSet};

use crate::ir::{Arm, BinaryOp, Body, ExprId, ExprKind, LabelId, LocalId, Receiver, Stmt};
use crate::lower::facts::{
    as_local, changed_place, children, diverges, failures, indexes, is_failure, outcome_source, outer_writes, plain_let,
};
use crate::lower::normalize::Rewriter;

type Live = HashSet<LocalId>;

/// For each of `locals`, the others that it interferes with.
pub(super) fn find(rewriter: &Rewriter, locals: &HashSet<LocalId>) -> HashMap<LocalId, Live> {
    let body = &*rewriter.body;
    let receiver = body.params.first().filter(|_| rewriter.program[rewriter.id].receiver == Receiver::Mutable);
    let at_exit: Live = receiver.copied().into_iter().collect();
    let is_threaded = rewriter.threaded.contains_key(&rewriter.id);
    let failures = if is_threaded { failures(rewriter.program, body) } else { Vec::new() }.into_iter().collect();
    let at_failure = if is_threaded { Live::default() } else { at_exit.clone() };
    let (live, after, heads, spared, pairs) = Default::default();
    let mut walker = Walker {
        rewriter,
        body,
        locals,
        live,
        at_exit,
        at_failure,
        failures,
        after,
        heads,
        spared,
        pairs,
        unsettled: true,
    };
    while std::mem::take(&mut walker.unsettled) {
        walker.live = walker.at_exit.clone();
        walker.visit(body.value);
        walker.declare(&body.params, None);
    }
    walker.pairs
}

struct Walker<'a> {
    rewriter: &'a Rewriter<'a>,
    body: &'a Body,
    locals: &'a HashSet<LocalId>,
    live: Live,
    /// What is needed when the function ends, and when it ends by `?` or with one of the `failures`.
    at_exit: Live,
    at_failure: Live,
    failures: HashSet<ExprId>,
    after: HashMap<LabelId, Live>,
    heads: HashMap<LabelId, Live>,
    /// A call that changes nothing if it fails, and what is needed only then.
    spared: Option<(ExprId, Live)>,
    pairs: HashMap<LocalId, Live>,
    unsettled: bool,
}

impl Walker<'_> {
    fn visit(&mut self, expr: ExprId) {
        let body = self.body;
        if diverges(body, expr) || self.failures.contains(&expr) {
            self.live.clear();
        }
        match &body[expr].kind {
            ExprKind::Local(local) => self.read(*local),
            ExprKind::Assign { place, value, .. } if let Some(local) = as_local(body, *place) => {
                self.declare(&[local], as_local(body, *value));
                self.visit(*value);
            }
            kind if let Some(place) =
                changed_place(self.rewriter.program, kind).filter(|it| body.place_root(*it).is_some()) =>
            {
                let spared =
                    self.spared.take_if(|(call, _)| *call == expr).map(|(_, spared)| spared).unwrap_or_default();
                if let Some(root) = body.place_root(place) {
                    self.change(root, |other| spared.contains(&other));
                    self.read(root);
                }
                let operands = indexes(body, place).into_iter().chain(children(body, expr).into_iter().skip(1));
                operands.rev().for_each(|operand| self.visit(operand));
            }
            ExprKind::Lambda(lambda) => {
                let outer = [&mut self.live, &mut self.at_exit, &mut self.at_failure].map(std::mem::take);
                self.visit(lambda.body);
                self.declare(&lambda.params, None);
                self.live.extend(outer[0].iter().copied());
                [_, self.at_exit, self.at_failure] = outer;
            }
            ExprKind::Block { statements, value } => {
                value.iter().for_each(|value| self.visit(*value));
                statements.iter().rev().for_each(|statement| self.statement(statement));
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, first, second)
            | ExprKind::Coalesce { value: first, fallback: second, .. } => {
                let otherwise = self.aside(*second);
                self.fails(*first, otherwise);
            }
            ExprKind::If { condition, then, otherwise } => {
                let then = self.aside(*then);
                otherwise.iter().for_each(|otherwise| self.visit(*otherwise));
                self.live.extend(then);
                self.visit(*condition);
            }
            ExprKind::Match { scrutinee, arms, .. } => self.arms(*scrutinee, arms),
            ExprKind::For { label, pattern, source, body: inner } => {
                self.repeat(*label, *inner, |walker| {
                    walker.declare(&pattern.bindings(), None);
                    walker.live.extend(&walker.after[label]);
                });
                self.visit(*source);
            }
            ExprKind::While { label, condition, body: inner } => self.repeat(*label, *inner, |walker| {
                walker.live.extend(&walker.after[label]);
                walker.visit(*condition);
            }),
            ExprKind::Loop { label, body: inner } => self.repeat(*label, *inner, |_| ()),
            ExprKind::Propagate { value, exit } => {
                self.fails(*value, exit.and_then(|label| self.after.get(&label)).unwrap_or(&self.at_failure).clone());
            }
            ExprKind::Catch(inner) => {
                // A panic can come after any of these changes, and before any other.
                outer_writes(self.rewriter.program, body, *inner)
                    .into_iter()
                    .for_each(|local| self.change(local, |_| false));
                let before = self.aside(*inner);
                self.live.extend(before);
            }
            kind => {
                match kind {
                    ExprKind::Labeled { label, .. } | ExprKind::Collect { label, .. } => {
                        _ = self.after.insert(*label, self.live.clone())
                    }
                    ExprKind::Break { label, .. } => self.live = self.after.get(label).cloned().unwrap_or_default(),
                    ExprKind::Continue { label } => self.live = self.heads.get(label).cloned().unwrap_or_default(),
                    ExprKind::Return(_) => self.live = self.at_exit.clone(),
                    _ => {}
                }
                children(body, expr).into_iter().rev().for_each(|child| self.visit(child));
            }
        }
    }

    fn read(&mut self, local: LocalId) {
        self.live.extend(self.locals.get(&local));
        self.spared.iter_mut().for_each(|(_, spared)| _ = spared.remove(&local));
    }

    fn change(&mut self, local: LocalId, is_spared: impl Fn(LocalId) -> bool) {
        for &other in
            self.live.iter().filter(|other| **other != local && !is_spared(**other) && self.locals.contains(&local))
        {
            self.pairs.entry(local).or_default().insert(other);
            self.pairs.entry(other).or_default().insert(local);
        }
    }

    /// A copy of `original` has the same value, and so does not interfere with it.
    fn declare(&mut self, locals: &[LocalId], original: Option<LocalId>) {
        locals.iter().for_each(|local| self.change(*local, |other| Some(other) == original));
        locals.iter().for_each(|local| _ = self.live.remove(local));
    }

    /// What is needed before a branch that is one way to here.
    fn aside(&mut self, branch: ExprId) -> Live {
        let after = self.live.clone();
        self.visit(branch);
        std::mem::replace(&mut self.live, after)
    }

    /// Visits `subject`, after which `otherwise` is needed if it fails.
    fn fails(&mut self, subject: ExprId, otherwise: Live) {
        let call = outcome_source(self.rewriter.program, self.body, subject);
        if self.rewriter.keeps_on_failure(call) {
            self.spared = Some((call, &otherwise - &self.live));
        }
        self.live.extend(otherwise);
        self.visit(subject);
    }

    fn statement(&mut self, statement: &Stmt) {
        let (Stmt::Let { value, .. } | Stmt::Expr(value)) = *statement;
        if let Stmt::Let { pattern, otherwise, .. } = statement {
            let original = plain_let(statement).and_then(|_| as_local(self.body, value));
            self.declare(&pattern.bindings(), original);
            let needed = otherwise.map(|otherwise| self.aside(otherwise));
            self.live.extend(needed.into_iter().flatten());
        }
        self.visit(value);
    }

    fn arms(&mut self, subject: ExprId, arms: &[Arm]) {
        let (after, mut succeeded, mut failed) = (self.live.clone(), Live::default(), Live::default());
        for arm in arms.iter().rev() {
            self.live.clone_from(&after);
            self.visit(arm.body);
            if let Some(guard) = arm.guard {
                self.live.extend(succeeded.iter().chain(&failed));
                self.visit(guard);
            }
            self.declare(&arm.pattern.bindings(), None);
            if is_failure(self.rewriter.program, arms, arm) { &mut failed } else { &mut succeeded }.extend(&self.live);
        }
        self.live = succeeded;
        self.fails(subject, failed);
    }

    /// `head` is what runs before the body.
    fn repeat(&mut self, label: LabelId, body: ExprId, head: impl Fn(&mut Self)) {
        let after = std::mem::replace(&mut self.live, self.heads.entry(label).or_default().clone());
        self.after.insert(label, after);
        self.visit(body);
        head(self);
        let known = self.heads.entry(label).or_default();
        self.unsettled |= !self.live.is_subset(known);
        known.extend(&self.live);
    }
}
