//! Finds the locals whose values something wants to own.
//!
//! Scopes are walked before the bindings that open them, so that what is wanted of a binding is known when its value
//! is reached: a lambda escapes only if the local that holds it does.

use std::ops::Range;

use foldhash::HashSet;
use la_arena::ArenaMap;

use super::{Context, Passing, Signature};
use crate::ir::{Body, ExprId, ExprKind, LocalId, Pattern, PatternKind, Stmt, Ty};
use crate::lower::facts::{Numbering, Path, column, indexes, is_callable, overlaps_in, subjects};

/// What is wanted of one local.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wants {
    /// Its whole value is kept somewhere.
    pub whole: bool,
    /// A part that could be moved out is.
    pub part: bool,
    /// What is kept goes into a new value of the same type, which a sole owner makes in place.
    pub updated: bool,
    /// Its whole value goes into a cell.
    pub celled: bool,
    /// It is a function or an iterator that is needed in its box.
    pub boxed: bool,
    pub written: bool,
}

impl Wants {
    pub fn ownership(self) -> bool {
        self.whole || self.part || self.written
    }
}

pub(crate) struct Usage {
    wants: ArenaMap<LocalId, Wants>,
    /// For a binding that never changes, the local of which it is a part.
    origins: ArenaMap<LocalId, LocalId>,
    /// For each local, in order, where the numbering has it or a field of it given away.
    gifts: ArenaMap<LocalId, Vec<(usize, Path)>>,
    /// The lambdas that do not outlive the call or the scope in which they are made.
    pub confined: HashSet<ExprId>,
}

impl Usage {
    pub fn new(context: &Context, signature: &Signature, numbering: &Numbering, body: &Body) -> Self {
        let wants = (body.locals.iter())
            .map(|(local, _)| (local, Wants { written: numbering.is_written(local), ..Wants::default() }))
            .collect();
        let usage =
            Self { wants, origins: ArenaMap::default(), gifts: ArenaMap::default(), confined: HashSet::default() };
        let mut walker = Walker { context, numbering, body, frame: None, usage };
        walker.visit(body.value, if signature.unboxed_result { Passing::Kept } else { Passing::Owned }, false);
        walker.usage.gifts.values_mut().for_each(|gifts| gifts.sort_by_key(|(at, _)| *at));
        walker.usage
    }

    /// Whether something that overlaps `path` is given away in the stretch.
    pub fn is_given_in(&self, path: &Path, stretch: &Range<usize>) -> bool {
        overlaps_in(self.gifts.get(path.root), path, stretch)
    }

    pub fn of(&self, local: LocalId) -> Wants {
        self.wants[local]
    }

    /// Whether `place` is `param` or a part of it, perhaps by way of bindings.
    pub fn lies_in(&self, body: &Body, mut place: ExprId, param: LocalId) -> bool {
        while let ExprKind::Field(base, _) | ExprKind::Index(base, _) = body[place].kind {
            if matches!(body[base].ty, Ty::Map(..) | Ty::Str) {
                return false;
            }
            place = base;
        }
        let ExprKind::Local(root) = body[place].kind else { return false };
        !self.wants[param].written
            && std::iter::successors(Some(root), |local| self.origins.get(*local).copied()).any(|local| local == param)
    }

    /// How the value of `let local = …` is needed.
    pub fn demand_of(&self, body: &Body, local: LocalId) -> Passing {
        let wants = self.wants[local];
        match body[local].ty {
            _ if wants.written || wants.boxed => Passing::Owned,
            Ty::Function { .. } if !wants.whole => Passing::Callback,
            Ty::Function { .. } | Ty::Iterator { .. } => Passing::Kept,
            _ if wants.whole => Passing::Owned,
            _ => Passing::Borrowed,
        }
    }
}

struct Walker<'a> {
    context: &'a Context<'a>,
    numbering: &'a Numbering,
    body: &'a Body,
    /// The innermost lambda or `catch`. Nothing can move out of a local that is declared outside it.
    frame: Option<ExprId>,
    usage: Usage,
}

impl Walker<'_> {
    fn visit(&mut self, expr: ExprId, passing: Passing, updated: bool) {
        let body = self.body;
        if self.context.types.is_place(body, expr) {
            return self.place(expr, passing, updated);
        }
        if let Some(operands) = self.context.operands(body, expr) {
            let rebuilds = matches!(body[expr].kind, ExprKind::Call { .. } | ExprKind::Binary(..));
            for (operand, passing) in operands {
                let ty = &body[operand].ty;
                let updated = body[expr].ty == *ty || rebuilds && body[expr].ty.contains(&mut |part| part == ty);
                let is_boxed =
                    matches!(body[operand].kind, ExprKind::Local(_)) && self.context.needs_box(body, expr, operand);
                self.visit(operand, if is_boxed { Passing::Owned } else { passing }, updated);
            }
            return;
        }
        match &body[expr].kind {
            ExprKind::Lambda(lambda) => {
                let outer = self.frame.replace(expr);
                self.visit(lambda.body, Passing::Owned, false);
                self.frame = outer;
                let gives = lambda.captures.iter().any(|it| self.context.types.gives_away(lambda, &body[*it].ty));
                if passing.is_callback() && self.context.request.optimizations.has_moves() && !lambda.task && !gives {
                    self.usage.confined.insert(expr);
                } else {
                    lambda.captures.iter().for_each(|capture| self.keep(*capture, Passing::Kept));
                }
            }
            ExprKind::Catch(inner) => {
                let outer = self.frame.replace(expr);
                self.visit(*inner, Passing::Owned, false);
                self.frame = outer;
            }
            ExprKind::Block { statements, value } => {
                let kept = passing.is_callback() || passing == Passing::Kept;
                value
                    .iter()
                    .for_each(|value| self.visit(*value, if kept { Passing::Kept } else { Passing::Owned }, updated));
                statements.iter().rev().for_each(|statement| self.statement(statement));
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                for part in arms.iter().flat_map(|arm| arm.guard.into_iter().chain([arm.body])) {
                    self.visit(part, Passing::Owned, false);
                }
                let subjects = subjects(body, *scrutinee, arms);
                for (at, subject) in subjects.iter().enumerate() {
                    self.subject(*subject, arms.iter().map(|arm| column(&arm.pattern, at, subjects.len())));
                }
            }
            ExprKind::For { pattern, source, body: inner, .. } => {
                self.visit(*inner, Passing::Owned, false);
                // Items that are updated can be changed in place if they move out of their list.
                if pattern.bindings().iter().any(|local| self.usage.wants[*local].updated) {
                    self.inherit(*source, pattern);
                }
                self.visit(
                    *source,
                    if is_callable(&body[*source].ty) { Passing::Kept } else { Passing::Borrowed },
                    false,
                );
            }
            ExprKind::Assign { place, op, value } => {
                self.visit(*value, if op.is_some() { Passing::Borrowed } else { Passing::Owned }, false);
                indexes(body, *place).into_iter().for_each(|index| self.visit(index, Passing::Owned, false));
            }
            kind => kind.for_each_child(|child| self.visit(child, Passing::Owned, false)),
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Expr(expr) => self.visit(*expr, Passing::Owned, false),
            Stmt::Let {
                pattern: pattern @ Pattern { kind: PatternKind::Bind(local, None), .. },
                value,
                otherwise: None,
            } => {
                self.visit(*value, self.usage.demand_of(self.body, *local), self.usage.wants[*local].updated);
                self.inherit(*value, pattern);
            }
            Stmt::Let { pattern, value, otherwise } => {
                otherwise.iter().for_each(|otherwise| self.visit(*otherwise, Passing::Owned, false));
                self.subject(*value, std::iter::once(pattern));
            }
        }
    }

    fn subject<'p>(&mut self, subject: ExprId, patterns: impl Iterator<Item = &'p Pattern>) {
        let callable = is_callable(&self.body[subject].ty);
        self.visit(subject, if callable { Passing::Owned } else { Passing::Borrowed }, false);
        patterns.for_each(|pattern| self.inherit(subject, pattern));
    }

    /// What is wanted of a pattern's bindings is wanted of a part of its subject.
    fn inherit(&mut self, subject: ExprId, pattern: &Pattern) {
        let Some(path) = self.context.types.path(self.body, subject) else { return };
        let movable = !path.indirect
            && self.numbering.is_declared_in(path.root, self.frame)
            && self.context.types.can_move_out(pattern);
        let rests = rest_bindings(pattern);
        for local in pattern.bindings() {
            let (ty, wants) = (&self.body[local].ty, self.usage.wants[local]);
            if self.context.types.is_copy(ty) {
                continue;
            }
            if !wants.written && !rests.contains(&local) && !is_callable(ty) {
                self.usage.origins.insert(local, path.root);
            }
            if movable && wants.ownership() {
                let root = &mut self.usage.wants[path.root];
                root.part = true;
                root.updated |= wants.updated || wants.written;
                let is_alias =
                    path.is_whole() && matches!(pattern.kind, PatternKind::Bind(..)) && *ty == self.body[subject].ty;
                root.whole |= wants.whole && is_alias;
                root.celled |= wants.celled && is_alias;
            }
        }
    }

    fn place(&mut self, expr: ExprId, passing: Passing, updated: bool) {
        indexes(self.body, expr).into_iter().for_each(|index| self.visit(index, Passing::Owned, false));
        let Some(path) = self.context.types.path(self.body, expr) else { return };
        if passing.lends() || self.context.types.is_copy(&self.body[expr].ty) {
            return;
        }
        if path.is_whole() {
            self.keep(path.root, passing);
            self.usage.wants[path.root].celled |= passing == Passing::Cell;
        }
        if !path.indirect && self.numbering.is_declared_in(path.root, self.frame) {
            self.usage.wants[path.root].part = true;
            self.usage.wants[path.root].updated |= updated;
            self.usage.gifts.entry(path.root).or_default().push((self.numbering.extent(expr).start, path));
        }
    }

    /// A captured function must be one that can be cloned and kept. Other captures are cloned whatever their mode.
    fn keep(&mut self, local: LocalId, passing: Passing) {
        let callable = is_callable(&self.body[local].ty);
        let wants = &mut self.usage.wants[local];
        wants.whole |= callable || self.numbering.is_declared_in(local, self.frame);
        wants.boxed |= callable && passing == Passing::Owned;
    }
}

/// The locals that a pattern binds to the rest of a list. Each is a new value, not a part of the subject.
pub(crate) fn rest_bindings(pattern: &Pattern) -> Vec<LocalId> {
    let mut found = Vec::new();
    pattern.walk(&mut |part| {
        if let PatternKind::List { rest: Some(rest), .. } = &part.kind {
            found.extend(rest.bindings());
        }
    });
    found
}
