//! Makes a function assign its state to its first parameter, wherever it gave that state back.

use foldhash::HashSet;

use super::calls::spelled_out;
use super::shapes::Shape;
use crate::ir::{ExprId, ExprKind, LocalId, Stmt, Ty};
use crate::lower::facts::{any_node, as_local, children, diverges, passed_on, results};
use crate::lower::normalize::{Rewriter, binding, detach, spill};

/// Gives the calls that already have their new form.
pub(super) fn deliver(rewriter: &mut Rewriter, shape: &Shape) -> HashSet<ExprId> {
    let (state, result) = (rewriter.body.params[0], rewriter.program[rewriter.id].result.clone());
    let mut delivery = Delivery { rewriter, shape, state, result, done: HashSet::default() };
    for result in results(delivery.rewriter.body) {
        delivery.result(result, false);
    }
    delivery.done
}

struct Delivery<'a, 'r> {
    rewriter: &'a mut Rewriter<'r>,
    shape: &'a Shape,
    state: LocalId,
    /// The function's new result type.
    result: Ty,
    done: HashSet<ExprId>,
}

impl Delivery<'_, '_> {
    /// `expr` is the function's result, or with `is_payload` what stood in its `Some` or `Ok`.
    fn result(&mut self, expr: ExprId, is_payload: bool) {
        let body = &*self.rewriter.body;
        if diverges(body, expr) {
            return;
        }
        let is_open = !is_payload || self.shape.slot.is_some() && !matches!(body[expr].kind, ExprKind::Labeled { .. });
        if let Some(parts) = passed_on(body, expr).filter(|_| is_open) {
            self.rewriter.body[expr].ty = self.result.clone();
            return parts.into_iter().for_each(|part| self.result(part, is_payload));
        }
        match (&body[expr].kind, self.shape.success.filter(|_| !is_payload)) {
            (ExprKind::Call { callee, .. }, _) if *callee == self.rewriter.id && !is_payload => self.recursion(expr),
            (_, None) => self.payload(expr),
            (ExprKind::Construct { variant, fields, .. }, Some(success)) if *variant == success => {
                self.rewriter.replace(expr, fields[0].1);
                self.result(expr, true);
            }
            (ExprKind::Construct { .. }, Some(_)) => self.rewriter.body[expr].ty = self.result.clone(),
            (_, Some(success)) => {
                spelled_out(self.rewriter, expr, success);
                self.result(expr, false);
            }
        }
    }

    fn payload(&mut self, expr: ExprId) {
        let whole = detach(self.rewriter.body, expr);
        let (mut statements, state, others) = match (self.shape.slot, self.rewriter.body[whole].kind.clone()) {
            (None, _) => (Vec::new(), whole, Vec::new()),
            (Some(slot), ExprKind::Tuple(mut parts)) => (self.order(&parts, slot), parts.remove(slot), parts),
            (Some(slot), _) => self.take_apart(whole, slot),
        };
        let rewriter = &mut *self.rewriter;
        let place = rewriter.mention(self.state, expr);
        statements.push(Stmt::Expr(rewriter.assign(place, state)));
        let has_value = !others.is_empty();
        let rest = rewriter.group(others, expr);
        let value = match self.shape.success {
            Some(success) => Some(rewriter.variant(self.result.clone(), success, [rest], expr)),
            None => has_value.then_some(rest),
        };
        rewriter.set_block(expr, statements, value);
    }

    /// Computes beforehand the parts of a tuple that cannot wait until the state at `slot` has been assigned.
    fn order(&mut self, parts: &[ExprId], slot: usize) -> Vec<Stmt> {
        let (rewriter, ty) = (&*self.rewriter, &self.rewriter.body[self.state].ty);
        let looks = |kind: &ExprKind| matches!(kind, ExprKind::Local(local) if rewriter.body[*local].ty == *ty);
        let is_early = |at: &usize| {
            let part = parts[*at];
            any_node(rewriter.body, part, looks)
                || !rewriter.is_contained(part)
                || !rewriter.can_overtake(parts[slot], &parts[*at..=*at]) && *at < slot
        };
        let Some(last) = (0..parts.len()).filter(|at| *at != slot).rfind(is_early) else { return Vec::new() };
        let mut statements = Vec::new();
        for (at, part) in parts[..=last].iter().enumerate() {
            if at == slot {
                self.make_inert(*part, &parts[slot + 1..=last], &mut statements);
            } else {
                statements.push(spill(self.rewriter.body, "value", *part));
            }
        }
        statements
    }

    /// Computes beforehand those fields of the new state that `later` cannot overtake.
    fn make_inert(&mut self, expr: ExprId, later: &[ExprId], statements: &mut Vec<Stmt>) {
        let body = &*self.rewriter.body;
        if later.iter().all(|later| self.rewriter.can_overtake(*later, &[expr])) {
            return;
        }
        match body[expr].kind {
            ExprKind::Construct { .. } if self.rewriter.is_contained(expr) => {
                let are_contained = later.iter().all(|later| self.rewriter.is_contained(*later));
                for field in children(body, expr) {
                    if !are_contained || !self.rewriter.is_inert(field) {
                        statements.push(spill(self.rewriter.body, "value", field));
                    }
                }
            }
            _ => statements.push(spill(self.rewriter.body, "next", expr)),
        }
    }

    fn take_apart(&mut self, tuple: ExprId, slot: usize) -> (Vec<Stmt>, ExprId, Vec<ExprId>) {
        let rewriter = &mut *self.rewriter;
        let mut types = self.shape.others(&rewriter.body[tuple].ty);
        types.insert(slot, rewriter.body[self.state].ty.clone());
        let locals: Vec<LocalId> = types.into_iter().map(|ty| rewriter.temporary("value".into(), ty, tuple)).collect();
        let pattern =
            rewriter.group_pattern(locals.iter().map(|local| binding(rewriter.body, *local)).collect(), tuple);
        let mut parts: Vec<ExprId> = locals.into_iter().map(|local| rewriter.mention(local, tuple)).collect();
        (vec![Stmt::Let { pattern, value: tuple, otherwise: None }], parts.remove(slot), parts)
    }

    /// A call of the function itself stays in last place, where it needs no stack.
    fn recursion(&mut self, expr: ExprId) {
        let rewriter = &mut *self.rewriter;
        let ExprKind::Call { callee, types, mut args } = rewriter.body[expr].kind.clone() else { return };
        let (mut statements, next) = (Vec::new(), args[self.shape.param]);
        if as_local(rewriter.body, next) != Some(self.state) || !rewriter.is_contained(expr) {
            let is_constant = |arg: &&ExprId| {
                matches!(rewriter.body[**arg].kind, ExprKind::Literal(_))
                    || as_local(rewriter.body, **arg)
                        .is_some_and(|local| local != self.state && rewriter.is_contained(expr))
            };
            let computed: Vec<ExprId> =
                args.iter().filter(|arg| **arg != next).filter(|arg| !is_constant(arg)).copied().collect();
            let later: Vec<ExprId> =
                args[self.shape.param..].iter().filter(|arg| computed.contains(arg)).copied().collect();
            for arg in args.clone() {
                if arg == next {
                    self.make_inert(next, &later, &mut statements);
                } else if computed.contains(&arg) {
                    statements.push(spill(self.rewriter.body, "value", arg));
                }
            }
            let place = self.rewriter.mention(self.state, expr);
            statements.push(Stmt::Expr(self.rewriter.assign(place, next)));
        }
        args.remove(self.shape.param);
        args.insert(0, self.rewriter.mention(self.state, expr));
        let call = self.rewriter.node(ExprKind::Call { callee, types, args }, self.result.clone(), expr);
        self.done.insert(call);
        self.rewriter.set_block(expr, statements, Some(call));
    }
}
