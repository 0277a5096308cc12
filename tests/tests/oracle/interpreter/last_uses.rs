//! Finds where a local is passed on or captured for the last time. A producer goes along there, and so does all that a
//! task takes.
//!
//! The body is walked backwards with the locals that are still to be used. Jumps are ignored, which only adds to them.

use std::collections::HashSet;

use ori2rs::ir::{Body, ExprId, ExprKind, LocalId, Stmt};

#[derive(Default)]
pub struct LastUses(HashSet<(ExprId, LocalId)>);

type Live = HashSet<LocalId>;

impl LastUses {
    pub fn of(body: &Body) -> Self {
        let mut found = Self::default();
        found.visit(body, body.value, &mut Live::new());
        found
    }

    /// Whether nothing uses `local` after this read or this lambda.
    pub fn contains(&self, expr: ExprId, local: LocalId) -> bool {
        self.0.contains(&(expr, local))
    }

    fn visit(&mut self, body: &Body, id: ExprId, live: &mut Live) {
        match &body[id].kind {
            ExprKind::Local(local) => self.uses(id, *local, live),
            ExprKind::Lambda(lambda) => {
                self.visit(body, lambda.body, &mut Live::new());
                lambda.captures.iter().for_each(|local| self.uses(id, *local, live));
            }
            ExprKind::Block { statements, value } => {
                value.iter().for_each(|value| self.visit(body, *value, live));
                for statement in statements.iter().rev() {
                    let (Stmt::Let { value, .. } | Stmt::Expr(value)) = statement;
                    if let Stmt::Let { pattern, otherwise, .. } = statement {
                        pattern.bindings().iter().for_each(|local| _ = live.remove(local));
                        otherwise.iter().for_each(|otherwise| self.visit(body, *otherwise, live));
                    }
                    self.visit(body, *value, live);
                }
            }
            ExprKind::If { condition, then, otherwise } => {
                self.branches(body, otherwise.iter().copied().chain([*then]), live);
                self.visit(body, *condition, live);
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.branches(body, arms.iter().map(|arm| arm.body), live);
                arms.iter().rev().filter_map(|arm| arm.guard).for_each(|guard| self.visit(body, guard, live));
                arms.iter().flat_map(|arm| arm.pattern.bindings()).for_each(|local| _ = live.remove(&local));
                self.visit(body, *scrutinee, live);
            }
            ExprKind::For { pattern, source, body: round, .. } => {
                // The second walk knows what the next round uses.
                for _ in 0..2 {
                    self.visit(body, *round, live);
                    pattern.bindings().iter().for_each(|local| _ = live.remove(local));
                }
                self.visit(body, *source, live);
            }
            ExprKind::While { .. } | ExprKind::Loop { .. } => (0..2).for_each(|_| self.operands(body, id, live)),
            ExprKind::Assign { place, op: None, value } if matches!(body[*place].kind, ExprKind::Local(_)) => {
                self.visit(body, *value, live);
            }
            ExprKind::Assign { place, .. } => {
                live.extend(body.place_root(*place));
                self.operands(body, id, live);
            }
            _ => self.operands(body, id, live),
        }
    }

    fn uses(&mut self, id: ExprId, local: LocalId, live: &mut Live) {
        if live.insert(local) {
            self.0.insert((id, local))
        } else {
            self.0.remove(&(id, local))
        };
    }

    fn operands(&mut self, body: &Body, id: ExprId, live: &mut Live) {
        let mut operands = Vec::new();
        body[id].kind.for_each_child(|operand| operands.push(operand));
        operands.into_iter().rev().for_each(|operand| self.visit(body, operand, live));
    }

    fn branches(&mut self, body: &Body, branches: impl Iterator<Item = ExprId>, live: &mut Live) {
        let after = live.clone();
        for branch in branches {
            let mut before = after.clone();
            self.visit(body, branch, &mut before);
            live.extend(before);
        }
    }
}
