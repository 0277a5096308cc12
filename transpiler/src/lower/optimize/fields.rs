//! Turns the assignment of a struct that is made from the old one into assignments of the fields that change.

use crate::ir::{AdtKind, Effects, ExprId, ExprKind, Stmt, Ty, UnaryOp};
use crate::lower::facts::{Path, can_leave, diverges, has_writes, indexes, leaves, same_place, subjects};
use crate::lower::normalize::{Rewriter, duplicate, spill};

impl Rewriter<'_> {
    /// Rewrites `place = value`, at `expr`.
    pub(super) fn assign_in_parts(&mut self, expr: ExprId, place: ExprId, value: ExprId) -> Option<()> {
        let ty = &self.body[place].ty;
        let is_plain = !self.types.is_copy(ty) && !self.types.has_lifetime(ty) && indexes(self.body, place).is_empty();
        let path = self.types.path(self.body, place).filter(|_| is_plain)?;
        self.split(expr, place, &path, value).or_else(|| self.distribute(expr, place, &path, value))
    }

    /// `s = if done then s else S { ...s, n: 0 }` is `if !done then s = S { ...s, n: 0 }`.
    fn distribute(&mut self, expr: ExprId, place: ExprId, path: &Path, value: ExprId) -> Option<()> {
        let body = &*self.body;
        let parts = match &body[value].kind {
            ExprKind::Block { value: Some(value), .. } => vec![*value],
            ExprKind::If { then, otherwise: Some(otherwise), .. } => vec![*then, *otherwise],
            ExprKind::Match { scrutinee, arms, .. } => {
                // Bindings cannot move out of a subject that their arm assigns to.
                let binds =
                    arms.iter().flat_map(|arm| arm.pattern.bindings()).any(|it| !self.types.is_copy(&body[it].ty));
                let is_old = |subject: ExprId| self.types.path(body, subject).is_some_and(|it| it.overlaps(path));
                let takes_apart = binds && subjects(body, *scrutinee, arms).into_iter().any(is_old);
                arms.iter().map(|arm| (!takes_apart).then_some(arm.body)).collect::<Option<_>>()?
            }
            _ => return None,
        };
        let is_update = |leaf: ExprId| same_place(body, leaf, place) || !self.kept_fields(place, leaf).is_empty();
        if !leaves(body, value).into_iter().any(is_update) {
            return None;
        }
        if let ExprKind::If { condition, then, otherwise: Some(otherwise) } = self.body[value].kind
            && same_place(self.body, then, place)
        {
            let condition = self.node(ExprKind::Unary(UnaryOp::Not, condition), Ty::Bool, condition);
            self.body[value].kind = ExprKind::If { condition, then: otherwise, otherwise: None };
        }
        for part in parts {
            if same_place(self.body, part, place) {
                self.set_block(part, Vec::new(), None);
            } else if !diverges(self.body, part) {
                let (place, value) = (
                    duplicate(self.body, place),
                    self.node(self.body[part].kind.clone(), self.body[part].ty.clone(), part),
                );
                let assignment = self.assign(place, value);
                self.replace(part, assignment);
            }
        }
        self.replace(expr, value);
        self.body[expr].ty = Ty::Void;
        Some(())
    }

    /// The fields that the struct `value` takes from `place` as they are.
    fn kept_fields(&self, place: ExprId, value: ExprId) -> Vec<usize> {
        let ExprKind::Construct { fields, .. } = &self.body[value].kind else { return Vec::new() };
        let is_kept = |(at, value): &&(usize, ExprId)| matches!(self.body[*value].kind, ExprKind::Field(base, field) if field == *at && same_place(self.body, base, place));
        fields.iter().filter(is_kept).map(|(at, _)| *at).collect()
    }

    fn split(&mut self, expr: ExprId, place: ExprId, path: &Path, value: ExprId) -> Option<()> {
        let (ExprKind::Construct { fields, .. }, Ty::Adt(adt, _)) = (&self.body[value].kind, &self.body[value].ty)
        else {
            return None;
        };
        let (declared, kept) = (&self.program[*adt], self.kept_fields(place, value));
        let (mut reads_part, mut reads_whole) = (false, false);
        self.types.for_each_place(self.body, value, &mut |_, other| {
            *if other.fields.len() > path.fields.len() { &mut reads_part } else { &mut reads_whole } |=
                other.overlaps(path);
        });
        if declared.kind != AdtKind::Struct
            || declared.native.is_some()
            || has_writes(self.program, self.body, value)
            || kept.is_empty() && (reads_whole || !reads_part)
        {
            return None;
        }
        let changed: Vec<(usize, ExprId)> = fields.iter().copied().filter(|(at, _)| !kept.contains(at)).collect();
        let early = self.early_values(path, &changed);
        let name = |value: ExprId| {
            changed
                .iter()
                .find(|(_, other)| *other == value)
                .map_or("value", |(at, _)| &declared.variants[0].fields[*at].name)
        };
        let mut statements: Vec<Stmt> = early.into_iter().map(|value| spill(self.body, name(value), value)).collect();
        for (at, value) in changed {
            let holder = duplicate(self.body, place);
            let field = self.node(ExprKind::Field(holder, at), self.body[value].ty.clone(), value);
            statements.push(Stmt::Expr(self.assign(field, value)));
        }
        self.set_block(expr, statements, None);
        Some(())
    }

    /// The new values that must be computed before any field is assigned: those that read an earlier field, or that
    /// could leave the struct half changed where that shows. Those before them come along, unless they can wait.
    fn early_values(&self, path: &Path, changed: &[(usize, ExprId)]) -> Vec<ExprId> {
        let mut is_early = vec![false; changed.len()];
        for (position, &(_, value)) in changed.iter().enumerate().rev() {
            let field = |at: usize| if path.indirect { path.clone() } else { path.join(&[at]) };
            let reads = changed[..position].iter().any(|(at, _)| self.types.mentions(self.body, value, &field(*at)));
            let stops = can_leave(self.body, value)
                || self.exposed.contains(&path.root) && self.effects.of(self.body, value).has(Effects::PANICS);
            let mut later = changed.iter().zip(&is_early).skip(position + 1).filter(|(_, is_early)| **is_early);
            is_early[position] =
                reads || stops && position > 0 || later.any(|((_, later), _)| !self.can_overtake(*later, &[value]));
        }
        changed.iter().zip(is_early).filter(|(_, is_early)| *is_early).map(|((_, value), _)| *value).collect()
    }
}
