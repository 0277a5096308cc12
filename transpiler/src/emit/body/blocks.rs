//! Writes blocks and `if`, whose last expressions go to the destination of the whole.

use syn::{Expr, Stmt};

use super::{Destination, Expected, Slot, Writer};
use crate::emit::nodes::{self, if_, let_, statement, tail, typed, wildcard};
use crate::ir::{self, BinaryOp, ExprId, ExprKind, LocalId, PatternKind, Ty};
use crate::lower::facts::{diverges, is_callable};

/// A statement whose value is written, and whose pattern must wait for the rest of the block.
enum Pending<'a> {
    Done(Vec<Stmt>),
    Let(LocalId, Option<Box<syn::Type>>, Box<Expr>),
    Pattern(&'a ir::Pattern, Box<super::matching::Subject>, Option<Vec<Stmt>>),
}

impl<'a> Writer<'a> {
    /// The statements that compute `expr` and hand it to `destination`.
    pub(super) fn statements(&mut self, expr: ExprId, destination: &Destination) -> Vec<Stmt> {
        let body = self.body;
        match (&body[expr].kind, destination) {
            (ExprKind::Block { statements, value }, _) => self.block(statements, *value, destination),
            _ if let Some(step) = self.plan.cursor_loop.as_ref().and_then(|walk| walk.steps.get(&expr)) => {
                self.step(expr, step)
            }
            _ if self.plan.tail_calls.contains(&expr) => self.tail_call(expr, Vec::new()),
            (_, Destination::Value(slot)) if slot.ty == Ty::Void => self.statements(expr, &Destination::Discard),
            (_, Destination::Value(slot)) if slot.unboxed && self.has_branches(expr) && !diverges(body, expr) => {
                tail(self.value(expr, slot))
            }
            (ExprKind::Return(value), Destination::Return) => self.statements(*value, destination),
            (ExprKind::If { condition, then, otherwise }, _) => {
                let condition = self.expecting(*condition, Expected::Exact);
                let mut destination = destination.clone();
                let then = self.branch(*then, &mut destination);
                let otherwise = match otherwise {
                    Some(otherwise) => self.branch(*otherwise, &mut destination),
                    None => self.nothing(&destination),
                };
                let choice = match otherwise.is_empty() {
                    true => nodes::nested_if(condition, then, self.chains_lets()),
                    false => if_(condition, then, otherwise),
                };
                vec![Stmt::Expr(choice, None)]
            }
            (ExprKind::Match { scrutinee, arms, .. }, _) => self.match_(*scrutinee, arms, destination),
            (ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right), Destination::Return) => {
                let decided = vec![statement(nodes::return_(Some(super::literals::literal(
                    &ir::Literal::Bool(*op == BinaryOp::Or),
                    false,
                ))))];
                let (left, right) = (self.expecting(*left, Expected::Exact), self.statements(*right, destination));
                let (then, otherwise) = if *op == BinaryOp::Or { (decided, right) } else { (right, decided) };
                vec![Stmt::Expr(if_(left, then, otherwise), None)]
            }
            (_, Destination::Return) if diverges(body, expr) => self.statements(expr, &Destination::Discard),
            (_, Destination::Return) if body[expr].ty == Ty::Void => {
                self.statements(expr, &Destination::Discard).into_iter().chain(self.nothing(destination)).collect()
            }
            (_, Destination::Return) => vec![statement(nodes::return_(Some(self.value(expr, &self.result.clone()))))],
            (_, Destination::Discard) if !matches!(body[expr].ty, Ty::Void | Ty::Never) => {
                let slot = Slot::new(&body[expr].ty, Expected::Free).unboxed(self.is_unboxed(expr));
                vec![let_(wildcard(), self.value(expr, &slot))]
            }
            (ExprKind::Loop { .. } | ExprKind::Labeled { .. }, _) => {
                vec![Stmt::Expr(self.any_loop(expr, destination), None)]
            }
            (_, Destination::Value(slot)) => tail(self.value(expr, slot)),
            (_, Destination::Discard) => match self.free(expr) {
                Expr::Tuple(unit) if unit.elems.is_empty() => Vec::new(),
                idle @ (Expr::Path(_) | Expr::Field(_) | Expr::Unary(_)) => {
                    vec![let_(nodes::pattern(quote::quote!(())), idle)]
                }
                Expr::Block(inner) if inner.label.is_none() && body[expr].ty == Ty::Void => inner.block.stmts,
                effect => vec![statement(effect)],
            },
        }
    }

    /// One of several branches. Those after the first that has a value can rely on its type.
    pub(super) fn branch(&mut self, expr: ExprId, destination: &mut Destination) -> Vec<Stmt> {
        let code = self.statements(expr, destination);
        if let Destination::Value(slot) = destination
            && !diverges(self.body, expr)
        {
            slot.expected = slot.expected.max(Expected::Inferred);
        }
        code
    }

    /// Hands `void` to the destination.
    fn nothing(&self, destination: &Destination) -> Vec<Stmt> {
        matches!(destination, Destination::Return).then(|| statement(nodes::return_(None))).into_iter().collect()
    }

    fn block(&mut self, statements: &'a [ir::Stmt], value: Option<ExprId>, destination: &Destination) -> Vec<Stmt> {
        let pending: Vec<Pending> = statements.iter().map(|statement| self.begin(statement)).collect();
        let last = match value {
            Some(value) => self.statements(value, destination),
            None => self.nothing(destination),
        };
        // A pattern can use its subject, so later statements are finished first.
        let mut parts: Vec<Vec<Stmt>> = pending.into_iter().rev().map(|pending| self.finish(pending)).collect();
        parts.reverse();
        let mut code: Vec<Stmt> = parts.into_iter().flatten().chain(last).collect();
        if let [.., Stmt::Local(_), Stmt::Expr(Expr::Path(_), None)] = code[..] {
            inline_last_let(&mut code);
        }
        code
    }

    fn begin(&mut self, statement: &'a ir::Stmt) -> Pending<'a> {
        match statement {
            ir::Stmt::Expr(expr) => {
                let code = self.statements(*expr, &Destination::Discard);
                let declares = code.iter().any(
                    |statement| matches!(statement, Stmt::Local(local) if !matches!(local.pat, syn::Pat::Wild(_))),
                );
                Pending::Done(if declares { vec![Stmt::Expr(nodes::labeled(None, code), None)] } else { code })
            }
            ir::Stmt::Let {
                pattern: ir::Pattern { kind: PatternKind::Bind(local, None), .. },
                value,
                otherwise: None,
            } => {
                let ty = &self.body[*local].ty;
                if self.plan.viewed.contains(value) {
                    return Pending::Let(*local, None, Box::new(self.place(*value, Expected::Free).borrowed()));
                }
                if self.plan.locals[*local].in_cell {
                    return Pending::Let(*local, None, Box::new(self.cell(*value, &Slot::new(ty, Expected::Free))));
                }
                let unboxed = self.plan.locals[*local].unboxed;
                let spelled = !unboxed && (self.wants_annotation(*value) || is_callable(ty) && self.is_unboxed(*value));
                let slot = Slot::new(ty, if spelled { Expected::Exact } else { Expected::Free }).unboxed(unboxed);
                Pending::Let(*local, spelled.then(|| Box::new(self.scope.ty(ty))), Box::new(self.value(*value, &slot)))
            }
            ir::Stmt::Let { pattern, value, otherwise } => {
                let subject = self.subject(*value, &[pattern]);
                let stepwise = self.push_target(None, false, None);
                let otherwise = otherwise.map(|otherwise| self.statements(otherwise, &Destination::Discard));
                self.targets.truncate(stepwise);
                Pending::Pattern(pattern, Box::new(subject), otherwise)
            }
        }
    }

    fn finish(&mut self, pending: Pending<'a>) -> Vec<Stmt> {
        match pending {
            Pending::Done(code) => code,
            Pending::Let(local, None, value) => vec![let_(self.declare(local), *value)],
            Pending::Let(local, Some(ty), value) => vec![let_(typed(self.declare(local), *ty), *value)],
            Pending::Pattern(pattern, subject, otherwise) => self.let_pattern(pattern, *subject, otherwise),
        }
    }
}

/// `let x = value; x` as `value`.
fn inline_last_let(code: &mut Vec<Stmt>) {
    if let [.., Stmt::Local(local), Stmt::Expr(Expr::Path(result), None)] = &mut code[..]
        && matches!(&local.pat, syn::Pat::Ident(name) if name.by_ref.is_none() && result.path.is_ident(&name.ident))
        && let Some(init) = local.init.take()
    {
        code.truncate(code.len() - 2);
        code.extend(tail(*init.expr));
    }
}
