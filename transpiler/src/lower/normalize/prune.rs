//! Removes the code that cannot run, since rustc warns of it, and works out what each lambda then captures.
//!
//! Afterwards an expression has the type `Never` exactly if control does not come out of it, and such an expression
//! stands only at the end of a block, a branch or a body.

use foldhash::HashSet;

use super::Core;
use crate::ir::{BinaryOp, Body, ExprId, ExprKind, LabelId, Literal, Stmt, Ty};
use crate::lower::facts::{any_node, children, diverges};

pub(crate) fn prune(core: &mut Core) {
    for body in core.bodies.values_mut() {
        let root = body.value;
        Pruner { body, left: HashSet::default() }.visit(root);
        body.record_captures();
    }
}

struct Pruner<'a> {
    body: &'a mut Body,
    /// The labels that some reachable jump leaves.
    left: HashSet<LabelId>,
}

impl Pruner<'_> {
    /// Prunes `expr`, and tells whether it diverges.
    fn visit(&mut self, expr: ExprId) -> bool {
        let diverges = self.visit_kind(expr);
        if diverges {
            self.body[expr].ty = Ty::Never;
        }
        diverges
    }

    fn visit_kind(&mut self, expr: ExprId) -> bool {
        if matches!(self.body[expr].kind, ExprKind::Block { .. }) {
            return self.block(expr);
        }
        if let ExprKind::While { label, condition, body } = self.body[expr].kind
            && matches!(self.body[condition].kind, ExprKind::Literal(Literal::Bool(true)))
        {
            self.body[expr].kind = ExprKind::Loop { label, body };
        }
        let operands = children(self.body, expr);
        let (strict, lazy) = operands.split_at(strict_operands(&self.body[expr].kind).min(operands.len()));
        if let Some(at) = strict.iter().position(|operand| self.visit(*operand)) {
            let effects = strict[..at].iter().filter(|operand| self.body.place_root(**operand).is_none());
            let statements = effects.map(|operand| Stmt::Expr(*operand)).collect();
            self.body[expr].kind = ExprKind::Block { statements, value: Some(strict[at]) };
            return true;
        }
        let ends: Vec<bool> = lazy.iter().map(|operand| self.visit(*operand)).collect();
        match self.body[expr].kind {
            ExprKind::If { otherwise, .. } => otherwise.is_some() && ends.iter().all(|end| *end),
            ExprKind::Match { .. } => self.arms(expr),
            ExprKind::Loop { label, .. } => !self.left.contains(&label),
            ExprKind::Labeled { label, body } if !self.left.contains(&label) => {
                self.body[expr].kind = ExprKind::Block { statements: Vec::new(), value: Some(body) };
                ends[0]
            }
            ExprKind::While { label, condition, .. } if diverges(self.body, condition) => {
                self.body[expr].kind = ExprKind::Loop { label, body: condition };
                !self.left.contains(&label)
            }
            ExprKind::Collect { body, .. } if ends[0] && !self.yields(body) => {
                self.body[expr].kind = ExprKind::Block { statements: Vec::new(), value: Some(body) };
                true
            }
            ExprKind::Break { label, .. } => {
                self.left.insert(label);
                true
            }
            ExprKind::Propagate { exit, .. } => {
                self.left.extend(exit);
                diverges(self.body, expr)
            }
            ExprKind::Continue { .. } | ExprKind::Return(_) => true,
            _ => diverges(self.body, expr),
        }
    }

    fn block(&mut self, expr: ExprId) -> bool {
        let ExprKind::Block { mut statements, mut value } =
            std::mem::replace(&mut self.body[expr].kind, ExprKind::Error)
        else {
            return false;
        };
        let end = statements.iter().enumerate().find_map(|(at, statement)| {
            let (Stmt::Let { value, .. } | Stmt::Expr(value)) = *statement;
            if self.visit(value) {
                return Some((at, value));
            }
            if let Stmt::Let { otherwise: Some(otherwise), .. } = *statement {
                self.visit(otherwise);
            }
            None
        });
        let diverges = match end {
            Some((at, last)) => {
                statements.truncate(at);
                value = Some(last);
                true
            }
            None => value.is_some_and(|value| self.visit(value)),
        };
        if !diverges && value.is_none() {
            self.body[expr].ty = Ty::Void;
        }
        self.body[expr].kind = ExprKind::Block { statements, value };
        diverges
    }

    /// An arm whose guard diverges is its guard.
    fn arms(&mut self, expr: ExprId) -> bool {
        let ExprKind::Match { mut arms, scrutinee, origin } = self.body[expr].kind.clone() else { return false };
        for arm in &mut arms {
            if let Some(guard) = arm.guard.take_if(|guard| diverges(self.body, *guard)) {
                arm.body = guard;
            }
        }
        let all_diverge = arms.iter().all(|arm| diverges(self.body, arm.body));
        self.body[expr].kind = ExprKind::Match { scrutinee, arms, origin };
        all_diverge
    }

    fn yields(&self, expr: ExprId) -> bool {
        any_node(self.body, expr, |kind| matches!(kind, ExprKind::Yield { .. }))
    }
}

/// How many of a node's first operands always run, and run before the node does anything.
fn strict_operands(kind: &ExprKind) -> usize {
    match kind {
        ExprKind::Lambda(_)
        | ExprKind::While { .. }
        | ExprKind::Loop { .. }
        | ExprKind::Labeled { .. }
        | ExprKind::Collect { .. }
        | ExprKind::Catch(_) => 0,
        ExprKind::If { .. }
        | ExprKind::Match { .. }
        | ExprKind::For { .. }
        | ExprKind::Coalesce { .. }
        | ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..) => 1,
        _ => usize::MAX,
    }
}
