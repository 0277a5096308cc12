//! The rewrites of the core that can each be switched off.

mod keys;
mod lending;
mod reserve;
mod subjects;
mod switches;
mod updates;

pub(crate) use reserve::{has_few_rounds, insert as reserve};
pub use switches::{Optimization, Optimizations};

use super::facts::children;
use super::normalize::{Simplifier, cut_chains};
use crate::ir::{BinaryOp, ExprId, ExprKind};

/// Simplifies a body, and optimises each node on the way.
pub(crate) fn rewrite(mut simplifier: Simplifier, optimizations: Optimizations) {
    let root = simplifier.body.value;
    simplifier.visit(root, optimizations);
    cut_chains(simplifier.program, simplifier.body, root);
}

impl Simplifier<'_> {
    fn visit(&mut self, expr: ExprId, optimizations: Optimizations) {
        if matches!(self.body[expr].kind, ExprKind::For { .. }) {
            self.loop_pattern(expr);
        } else if optimizations.has(Optimization::Updates) {
            self.update_in_place(expr);
        }
        for child in children(self.body, expr) {
            self.visit(child, optimizations);
        }
        match self.body[expr].kind {
            ExprKind::Construct { base: Some(base), .. } => self.struct_update(expr, base),
            ExprKind::Assign { place, op: Some(op), value } => self.compound_assignment(expr, place, op, value),
            ExprKind::Assign { .. } => keys::share(self.program, self.body, expr),
            ExprKind::Binary(BinaryOp::Add, ..) => self.concatenation(expr),
            ExprKind::Call { .. } => {
                self.collection_method(expr);
                if optimizations.has(Optimization::Lending) {
                    self.lend_chain(expr);
                }
            }
            ExprKind::Match { .. } => {
                subjects::rewrite(self.program, self.types, self.body, expr);
                self.match_subjects(expr);
            }
            ExprKind::Block { .. } => self.let_subjects(expr),
            _ => {}
        }
    }
}
