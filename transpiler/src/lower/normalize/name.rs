//! Gives names to the values that Rust's patterns cannot take apart as they stand.

use super::reshape::cut_chains;
use super::rewrite::{binding, prepend, spill};
use super::{Core, Rewriter};
use crate::ir::{Expr, ExprId, ExprKind, Local, LocalKind, Pattern, PatternKind, Stmt};
use crate::lower::facts::{column, has_writes, subjects};

pub(crate) fn name(core: &mut Core) {
    core.each_body(|rewriter| {
        let root = rewriter.body.value;
        rewriter.top_down(root, &mut Rewriter::loop_pattern);
        rewriter.bottom_up(root, &mut |rewriter, expr| {
            rewriter.let_subjects(expr);
            rewriter.match_subjects(expr);
        });
        cut_chains(rewriter.program, rewriter.body, root);
    });
}

impl Rewriter<'_> {
    /// A loop's pattern that Rust cannot spell is matched by a `let` in its body.
    fn loop_pattern(&mut self, expr: ExprId) {
        let ExprKind::For { pattern, body: inner, .. } = &self.body[expr].kind else { return };
        if self.types.can_move_out(pattern) && self.types.cell_bindings(pattern).is_empty() {
            return;
        }
        let (pattern, inner) = (Pattern::clone(pattern), *inner);
        let (ty, span) = (pattern.ty.clone(), pattern.span);
        let item =
            self.body.locals.alloc(Local { name: "item".into(), ty: ty.clone(), kind: LocalKind::Temporary, span });
        let value = self.body.exprs.alloc(Expr { kind: ExprKind::Local(item), ty, span });
        let simple = binding(self.body, item);
        if let ExprKind::For { pattern, .. } = &mut self.body[expr].kind {
            **pattern = simple;
        }
        prepend(self.body, vec![Stmt::Let { pattern, value, otherwise: None }], inner);
    }

    /// Gives a name to each subject that is looked at more than once, or that something could change meanwhile.
    fn match_subjects(&mut self, expr: ExprId) {
        let ExprKind::Match { scrutinee, arms, .. } = &self.body[expr].kind else { return };
        let subjects = subjects(self.body, *scrutinee, arms);
        let writes = |part: ExprId| has_writes(self.program, self.body, part);
        let in_steps = arms.iter().any(|arm| {
            (0..subjects.len()).any(|at| !self.types.can_move_out(column(&arm.pattern, at, subjects.len())))
        });
        let has_place = subjects.iter().any(|subject| self.types.is_place(self.body, *subject));
        let changes = (has_place || in_steps)
            && subjects.iter().copied().chain(arms.iter().filter_map(|arm| arm.guard)).any(writes);
        let named: Vec<ExprId> = subjects
            .into_iter()
            .filter(|subject| changes || in_steps && !self.types.is_repeatable_place(self.body, *subject))
            .collect();
        let first = named.into_iter().map(|subject| spill(self.body, "subject", subject)).collect();
        prepend(self.body, first, expr);
    }

    fn let_subjects(&mut self, expr: ExprId) {
        let ExprKind::Block { statements, .. } = &mut self.body[expr].kind else { return };
        let mut rewritten = Vec::with_capacity(statements.len());
        for statement in std::mem::take(statements) {
            if let Stmt::Let { pattern, value, otherwise } = &statement
                && (otherwise.is_some() || !matches!(pattern.kind, PatternKind::Bind(_, None)))
                && !self.types.is_repeatable_place(self.body, *value)
                && (!self.types.can_move_out(pattern) || self.types.is_place(self.body, *value))
            {
                rewritten.push(spill(self.body, "subject", *value));
            }
            // The checker leaves such a statement for a base whose fields are all replaced.
            let is_idle = matches!(statement, Stmt::Expr(inner) if matches!(self.body[inner].kind, ExprKind::Local(_)));
            rewritten.extend((!is_idle).then_some(statement));
        }
        if let ExprKind::Block { statements, .. } = &mut self.body[expr].kind {
            *statements = rewritten;
        }
    }
}
