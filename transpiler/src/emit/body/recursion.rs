//! Writes a function that calls itself last, or that rebuilds one path of a tree, as a loop.

use syn::{Expr, Stmt};

use super::{Destination, Expected, Slot, Writer};
use crate::emit::nodes::{self, binding, deref, let_, named, reference, statement};
use crate::ir::{ExprId, ExprKind};
use crate::lower::ownership::{Mode, Part, Passing, Step};

impl Writer<'_> {
    /// The body of a function that has tail calls.
    pub(super) fn tail_loop(&mut self) -> Vec<Stmt> {
        let walked = self.plan.cursor_loop.as_ref().map(|walk| walk.param);
        self.cursor = walked.map(|_| self.locals.fresh("at"));
        self.push_target(None, true, None);
        let mut code = self.checkpoint();
        code.extend(self.statements(self.body.value, &Destination::Return));
        drop_last_continue(&mut code);
        let repeated = Stmt::Expr(nodes::loop_(self.pop_target(), code), None);
        let (Some(param), Some(cursor)) = (walked, self.cursor.clone()) else { return vec![repeated] };
        self.locals.state(param).changed = true;
        let whole = self.local(param).expr;
        vec![let_(binding(cursor, true), reference(whole.clone(), true)), repeated, Stmt::Expr(whole, None)]
    }

    /// Assigns the arguments to the parameters, all at once and with `others`, and starts the function again.
    pub(super) fn tail_call(&mut self, call: ExprId, mut others: Vec<(Expr, Expr)>) -> Vec<Stmt> {
        let body = self.body;
        let ExprKind::Call { args, .. } = &body[call].kind else { return Vec::new() };
        let passings = &self.scope.emitter.ownership.signatures[self.id].params;
        let mut changed: Vec<_> = (body.params.iter().zip(args).zip(passings))
            .filter(|((param, arg), _)| !matches!(body[**arg].kind, ExprKind::Local(local) if local == **param))
            .map(|((param, arg), passing)| (*param, *arg, *passing))
            .collect();
        // The cursor borrows what the other arguments may read.
        let walked = self.plan.cursor_loop.as_ref().map(|walk| walk.param);
        changed.sort_by_key(|(param, ..)| walked == Some(*param));
        let coerces = changed.len() + others.len() == 1;
        for (param, arg, passing) in changed {
            if let Some(cursor) = self.cursor.clone().filter(|_| walked == Some(param)) {
                others.push((named(cursor), self.place_mut(arg).borrowed_mut()));
                continue;
            }
            let slot = Slot::new(&body[param].ty, Expected::Inferred);
            let value = match passing {
                Passing::Borrowed if self.plan.locals[param].mode == Mode::Borrowed => {
                    match self.place(arg, Expected::Free) {
                        place if coerces => place.coerced(),
                        place => place.borrowed(),
                    }
                }
                Passing::Cell => self.cell(arg, &slot),
                _ => self.value(arg, &slot),
            };
            self.locals.state(param).changed = true;
            others.push((named(self.locals.name(param)), value));
        }
        assign_all(others).into_iter().chain([statement(nodes::continue_(self.jump_to(None)))]).collect()
    }

    /// One end of a cursor loop, which changes the value at the cursor.
    pub(super) fn step(&mut self, end: ExprId, step: &Step) -> Vec<Stmt> {
        let (assignments, call) = match step {
            Step::Replace => {
                let target = self.cursor.clone().map_or_else(|| self.broken("a step has no cursor"), named);
                (vec![(deref(target), self.expecting(end, Expected::Exact))], None)
            }
            Step::Change { parts, call } => (
                parts
                    .iter()
                    .map(|(part, value)| (self.changed_part(part), self.expecting(*value, Expected::Inferred)))
                    .collect(),
                *call,
            ),
        };
        match call {
            Some(call) => self.tail_call(call, assignments),
            None => assign_all(assignments)
                .into_iter()
                .chain([statement(nodes::break_(self.jump_to(None), None))])
                .collect(),
        }
    }

    fn changed_part(&mut self, part: &Part) -> Expr {
        let whole = self.local(part.binding);
        if part.fields.is_empty() {
            return whole.exact();
        }
        part.fields.iter().fold(whole.expr, |base, (ty, at)| nodes::field(base, self.scope.field_name(ty, 0, *at)))
    }
}

fn assign_all(assignments: Vec<(Expr, Expr)>) -> Option<Stmt> {
    let (targets, values): (Vec<_>, Vec<_>) = assignments.into_iter().unzip();
    (!targets.is_empty()).then(|| statement(nodes::assign(nodes::group(targets), nodes::group(values))))
}

/// Removes each plain `continue` that ends the body of its loop.
fn drop_last_continue(code: &mut Vec<Stmt>) {
    fn within(expr: &mut Expr) {
        match expr {
            Expr::Continue(jump) if jump.label.is_none() => *expr = nodes::labeled(None, Vec::new()),
            Expr::Block(inner) if inner.label.is_none() => drop_last_continue(&mut inner.block.stmts),
            Expr::Match(choice) => choice.arms.iter_mut().for_each(|arm| within(&mut arm.body)),
            Expr::If(choice) => {
                drop_last_continue(&mut choice.then_branch.stmts);
                choice.else_branch.iter_mut().for_each(|(_, otherwise)| within(otherwise));
            }
            _ => {}
        }
    }
    if code.pop_if(|last| matches!(last, Stmt::Expr(Expr::Continue(jump), _) if jump.label.is_none())).is_none()
        && let Some(Stmt::Expr(last, _)) = code.last_mut()
    {
        within(last);
    }
}
