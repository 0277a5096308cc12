//! Rewrites the arms of a match so that a local is used either whole or by its parts, and so can move.
//!
//! An arm that takes a tree apart and also hands it on would have to clone it, and the clone would make each later
//! change copy a node. Building the tree again from its parts costs nothing.

use crate::ir::{Arm, Body, Expr, ExprId, ExprKind, Local, LocalId, LocalKind, Pattern, PatternKind, Program, Ty};
use crate::lower::facts::{self, TypeFacts, any_node, changed_place, children, is_captured};
use crate::lower::normalize::{Core, binding};

pub(crate) fn subjects(core: &mut Core) {
    core.each_node(|rewriter, expr| rewrite(rewriter.program, rewriter.types, rewriter.body, expr));
}

fn rewrite(program: &Program, types: &TypeFacts, body: &mut Body, expr: ExprId) {
    let ExprKind::Match { scrutinee, arms, .. } = &body[expr].kind else { return };
    let subjects = facts::subjects(body, *scrutinee, arms);
    let holds_value = |subject: &ExprId| {
        let ty = &body[*subject].ty;
        matches!(ty, Ty::Adt(..))
            && !types.is_copy(ty)
            && !types.runs_drop(ty)
            && body[expr].ty.contains(&mut |part| part == ty)
    };
    let locals: Vec<(usize, LocalId)> = (subjects.iter().enumerate())
        .filter(|(_, subject)| holds_value(subject))
        .filter_map(
            |(at, subject)| if let ExprKind::Local(local) = body[*subject].kind { Some((at, local)) } else { None },
        )
        .collect();
    if locals.is_empty() || any_node(body, expr, |kind| changed_place(program, kind).is_some()) {
        return;
    }
    let mut arms = arms.clone();
    let in_steps = arms.iter().any(|arm| !types.can_move_out(&arm.pattern));
    for arm in arms.iter_mut().filter(|arm| arm.guard.is_none()) {
        let inner = arm.body;
        for &(at, subject) in &locals {
            let Some(pattern) = column_mut(arm, at, subjects.len()) else { continue };
            let mut rewriter = ArmRewriter { program, body, arm: inner, subject };
            match pattern.kind {
                PatternKind::Bind(alias, None) if in_steps => rewriter.unname(pattern, alias),
                _ if in_steps => {}
                PatternKind::Wildcard if subjects.len() > 1 => rewriter.name(pattern),
                _ => rewriter.rebuild(pattern, subjects.len() > 1),
            }
        }
    }
    if let ExprKind::Match { arms: old, .. } = &mut body[expr].kind {
        *old = arms;
    }
}

fn column_mut(arm: &mut Arm, position: usize, count: usize) -> Option<&mut Pattern> {
    match (count, &mut arm.pattern) {
        (1, whole) => Some(whole),
        (_, Pattern { kind: PatternKind::Tuple(parts), .. }) => parts.get_mut(position),
        _ => None,
    }
}

struct ArmRewriter<'a> {
    program: &'a Program,
    body: &'a mut Body,
    /// The arm's body.
    arm: ExprId,
    subject: LocalId,
}

impl ArmRewriter<'_> {
    /// A match in steps only looks at its subject, so the arm uses that in place of a second name for it.
    fn unname(&mut self, pattern: &mut Pattern, alias: LocalId) {
        if self.rename(alias, self.subject) {
            pattern.kind = PatternKind::Wildcard;
        }
    }

    /// A tuple of subjects moves them, so the arm gets the one that it wants back by a binding.
    fn name(&mut self, pattern: &mut Pattern) {
        let alias = self.temporary(self.body[self.subject].name.clone(), pattern);
        if self.rename(self.subject, alias) {
            *pattern = binding(self.body, alias);
        }
    }

    /// Replaces each mention of a local in the arm, unless there is none or a lambda has one.
    fn rename(&mut self, old: LocalId, new: LocalId) -> bool {
        let mut mentions = Vec::new();
        self.body.walk(self.arm, &mut |part| mentions.extend(self.is(part, old).then_some(part)));
        if mentions.is_empty() || is_captured(self.body, self.arm, old) {
            return false;
        }
        mentions.into_iter().for_each(|mention| self.body[mention].kind = ExprKind::Local(new));
        true
    }

    /// Where the arm hands on the subject and also some of its parts, it hands on the parts in both places.
    fn rebuild(&mut self, pattern: &mut Pattern, is_moved: bool) {
        let ty = pattern.ty.clone();
        let (PatternKind::Construct { variant, fields }, Ty::Adt(adt, _)) = (&mut pattern.kind, &ty) else { return };
        let mut results = Vec::new();
        self.results(self.arm, &ty, &mut results);
        let has_parts = results.iter().any(|result| !matches!(self.body[*result].kind, ExprKind::Local(_)));
        results.retain(|result| self.is(*result, self.subject));
        let is_flat = |field: &Pattern| matches!(field.kind, PatternKind::Wildcard | PatternKind::Bind(_, None));
        if results.is_empty() || !(is_moved || has_parts && !fields.is_empty()) || !fields.iter().all(is_flat) {
            return;
        }
        for (field, declared) in fields.iter_mut().zip(&self.program[*adt].variants[*variant].fields) {
            if matches!(field.kind, PatternKind::Wildcard) {
                let local = self.temporary(declared.name.clone(), field);
                *field = binding(self.body, local);
            }
        }
        for result in results {
            let span = self.body[result].span;
            let part = |local: LocalId| {
                let ty = self.body[local].ty.clone();
                self.body.exprs.alloc(Expr { kind: ExprKind::Local(local), ty, span })
            };
            let fields = fields.iter().flat_map(Pattern::bindings).map(part).enumerate().collect();
            self.body[result].kind = ExprKind::Construct { variant: *variant, base: None, fields };
        }
    }

    /// Gathers the values of the type `ty` that may become part of the value of `expr`.
    fn results(&self, expr: ExprId, ty: &Ty, found: &mut Vec<ExprId>) {
        let node = &self.body[expr];
        if !node.ty.contains(&mut |part| part == ty) {
            return;
        }
        let parts = match &node.kind {
            ExprKind::Match { arms, .. } => arms.iter().map(|arm| arm.body).collect(),
            ExprKind::Block { .. } | ExprKind::If { .. } | ExprKind::Tuple(_) => children(self.body, expr),
            kind => {
                found.extend((node.ty == *ty).then_some(expr));
                let builds = matches!(kind, ExprKind::Call { .. } | ExprKind::Construct { .. });
                if builds { children(self.body, expr) } else { Vec::new() }
            }
        };
        parts.into_iter().for_each(|part| self.results(part, ty, found));
    }

    fn is(&self, expr: ExprId, local: LocalId) -> bool {
        matches!(self.body[expr].kind, ExprKind::Local(found) if found == local)
    }

    fn temporary(&mut self, name: crate::base::Name, like: &Pattern) -> LocalId {
        self.body.locals.alloc(Local { name, ty: like.ty.clone(), kind: LocalKind::Temporary, span: like.span })
    }
}
