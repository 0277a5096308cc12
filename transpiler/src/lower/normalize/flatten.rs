//! Takes out the nesting that other passes leave when they put a block in the place of an expression.

use super::Rewriter;
use super::rewrite::prepend;
use crate::ir::{ExprId, ExprKind, LocalId, LocalKind, PatternKind, Stmt, Ty};
use crate::lower::facts::{
    any_node, as_local, changed_place, children, has_writes, indexes, is_repeatable, plain_let, same_place,
};

/// How many operands of a node are looked at, since each is compared with all before it.
const OPERANDS: usize = 16;

impl Rewriter<'_> {
    /// Flattens `expr`, whose operands are flat.
    pub fn flatten(&mut self, expr: ExprId) {
        match self.body[expr].kind.clone() {
            ExprKind::Block { statements, value } => self.flatten_block(expr, statements, value),
            ExprKind::Assign { place, op: None, value } if self.can_wait(place, value) => {
                let Some((mut statements, Some(value))) = self.opened(value, Some(place)) else { return };
                statements.push(Stmt::Expr(self.assign(place, value)));
                self.set_block(expr, statements, None);
            }
            ExprKind::Call { .. }
            | ExprKind::Construct { .. }
            | ExprKind::Tuple(_)
            | ExprKind::List(_)
            | ExprKind::Map(_)
            | ExprKind::Field(..) => self.lift(expr),
            _ => {}
        }
    }

    /// `f(a, { s; b })` is `{ s; f(a, b) }`, if `a` can wait.
    fn lift(&mut self, expr: ExprId) {
        let (operands, mut first) = (children(self.body, expr), Vec::new());
        let is_receiver = |at: usize| at == 0 && changed_place(self.program, &self.body[expr].kind).is_some();
        let blocks: Vec<usize> = (0..operands.len().min(OPERANDS)).filter(|at| !is_receiver(*at)).collect();
        for at in blocks {
            if let Some((statements, Some(value))) = self.opened(operands[at], None)
                && self.can_overtake(operands[at], &operands[..at])
            {
                first.extend(statements);
                self.replace(operands[at], value);
            }
        }
        if let ExprKind::Field(tuple, at) = self.body[expr].kind
            && let ExprKind::Tuple(parts) = &self.body[tuple].kind
            && parts.iter().all(|part| as_local(self.body, *part).is_some())
        {
            self.replace(expr, parts[at]);
        }
        prepend(self.body, first, expr);
    }

    /// Whether the indexes of `place` may be computed after the statements of the block `value`.
    fn can_wait(&self, place: ExprId, value: ExprId) -> bool {
        let ExprKind::Block { statements, .. } = &self.body[value].kind else { return false };
        let starts_there =
            statements.first().and_then(plain_let).is_some_and(|(_, read)| same_place(self.body, read, place));
        let indexes = indexes(self.body, place);
        indexes.iter().all(|index| is_repeatable(self.body, *index) && (starts_there || self.is_inert(*index)))
            && (indexes.is_empty() || !has_writes(self.program, self.body, value))
    }

    /// The parts of a block whose only locals are temporaries, which may as well live longer. Its value is
    /// assigned to `target`, if there is one.
    fn opened(&self, expr: ExprId, target: Option<ExprId>) -> Option<(Vec<Stmt>, Option<ExprId>)> {
        let ExprKind::Block { statements, value } = &self.body[expr].kind else { return None };
        // A copy that is only read would go on sharing what it holds with its original.
        let is_idle_copy = |(local, value): (LocalId, ExprId)| {
            let changes = |kind: &ExprKind| {
                changed_place(self.program, kind).is_some_and(|it| self.body.place_root(it) == Some(local))
            };
            target.is_none_or(|target| !same_place(self.body, target, value))
                && self.types.is_place(self.body, value)
                && !self.types.is_copy(&self.body[value].ty)
                && !any_node(self.body, expr, changes)
        };
        let is_light = |statement: &Stmt| match statement {
            Stmt::Let { pattern, .. } => {
                pattern.bindings().iter().all(|local| self.body[*local].kind == LocalKind::Temporary)
                    && !self.types.has_lifetime(&pattern.ty)
                    && !plain_let(statement).is_some_and(is_idle_copy)
            }
            Stmt::Expr(_) => true,
        };
        (self.body[expr].ty != Ty::Never && statements.iter().all(is_light)).then(|| (statements.clone(), *value))
    }

    fn flatten_block(&mut self, expr: ExprId, statements: Vec<Stmt>, mut value: Option<ExprId>) {
        let mut flat = Vec::with_capacity(statements.len());
        for statement in statements {
            match statement {
                Stmt::Expr(inner) if let Some((first, last)) = self.opened(inner, None) => {
                    flat.extend(first.into_iter().chain(last.map(Stmt::Expr)));
                }
                Stmt::Let { pattern, value, otherwise: None }
                    if let Some((first, Some(last))) = self.opened(value, None) =>
                {
                    flat.extend(first);
                    match (pattern.kind.clone(), &self.body[last].kind) {
                        (PatternKind::Tuple(patterns), ExprKind::Tuple(parts))
                            if parts.iter().all(|part| as_local(self.body, *part).is_some()) =>
                        {
                            let pairs = patterns
                                .into_iter()
                                .zip(parts)
                                .filter(|(it, _)| !matches!(it.kind, PatternKind::Wildcard));
                            flat.extend(pairs.map(|(pattern, value)| Stmt::Let {
                                pattern,
                                value: *value,
                                otherwise: None,
                            }));
                        }
                        _ => flat.push(Stmt::Let { pattern, value: last, otherwise: None }),
                    }
                }
                other => flat.push(other),
            }
        }
        if let Some((first, last)) = value.and_then(|value| self.opened(value, None)) {
            flat.extend(first);
            value = last;
        }
        match value {
            Some(only) if flat.is_empty() => self.replace(expr, only),
            _ => self.body[expr].kind = ExprKind::Block { statements: flat, value },
        }
    }
}
