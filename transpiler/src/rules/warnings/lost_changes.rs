//! Warns of a change to a copy that nothing reads.

use foldhash::HashSet;

use super::discarded::assign_the_result;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Body, Effects, Expr, ExprId, ExprKind, FnId, LocalKind, Program, Receiver, Ty};
use crate::rules::LazyEffects;
use crate::rules::codes::LOST_CHANGE;

pub(super) fn check(
    program: &Program,
    effects: &LazyEffects,
    body: &Body,
    discarded: &HashSet<ExprId>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    Checker { program, effects, body, discarded, diagnostics }.visit(body.value, None);
}

struct Checker<'a, 'p> {
    program: &'a Program,
    effects: &'a LazyEffects<'p>,
    body: &'a Body,
    discarded: &'a HashSet<ExprId>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// The innermost lambda around an expression.
#[derive(Clone, Copy)]
struct Closure {
    lambda: ExprId,
    /// The outermost loop between the two.
    repeats: Option<ExprId>,
}

impl Checker<'_, '_> {
    fn visit(&mut self, id: ExprId, mut closure: Option<Closure>) {
        let expr = &self.body[id];
        let warning = match &expr.kind {
            ExprKind::Assign { place, .. } => closure.and_then(|closure| self.captured_self(expr, *place, closure)),
            ExprKind::Call { callee, args, .. } if expr.ty == Ty::Void || self.discarded.contains(&id) => {
                args.first().and_then(|&receiver| self.call(expr, *callee, receiver, closure))
            }
            _ => None,
        };
        self.diagnostics.extend(warning);
        match (&expr.kind, &mut closure) {
            (ExprKind::Lambda(_), _) => closure = Some(Closure { lambda: id, repeats: None }),
            (ExprKind::For { .. } | ExprKind::While { .. } | ExprKind::Loop { .. }, Some(closure)) => {
                closure.repeats.get_or_insert(id);
            }
            _ => {}
        }
        expr.kind.for_each_child(|child| self.visit(child, closure));
    }

    fn call(&self, call: &Expr, callee: FnId, receiver: ExprId, closure: Option<Closure>) -> Option<Diagnostic> {
        let (body, method) = (self.body, &self.program[callee]);
        let is_quiet = || !self.effects.of_function(callee).has(Effects::IO | Effects::ASSERTS);
        match method.receiver {
            Receiver::Mutable if body.place_root(receiver).is_some() => {
                // In a loop, the method's next call reads the change, and may show it.
                self.captured_self(call, receiver, closure.filter(|it| it.repeats.is_none() || is_quiet())?)
            }
            Receiver::Mutable if is_quiet() => Some(
                Diagnostic::new(LOST_CHANGE, call.span, format!("the change that `{}` makes is lost", method.name))
                    .label(format!("`{}` does nothing but change its receiver", method.name))
                    .also(body[receiver].span, "this is a temporary value, not a place")
                    .help("bind the value with `let`, call the method on that, and store it back"),
            ),
            Receiver::Value
                if !self.program[method.module].builtin
                    && method.params.first().is_some_and(|receiver| receiver.ty == method.result)
                    && is_quiet() =>
            {
                let message = format!("the new value that `{}` returns is discarded", method.name);
                Some(
                    Diagnostic::new(LOST_CHANGE, call.span, message)
                        .label("this leaves the receiver as it was")
                        .note("a method that returns `Self` changes only a copy")
                        .help(assign_the_result(body, receiver, &method.name)),
                )
            }
            _ => None,
        }
    }

    fn captured_self(&self, change: &Expr, place: ExprId, closure: Closure) -> Option<Diagnostic> {
        let body = self.body;
        let receiver = body.place_root(place).filter(|&root| body[root].kind == LocalKind::Receiver)?;
        let from = closure.repeats.map_or(change.span.end, |repeats| body[repeats].span.start);
        let mut is_read = false;
        body.walk(closure.lambda, &mut |expr| {
            let Expr { kind, span, .. } = &body[expr];
            let is_later = span.start >= from && !change.span.contains(*span);
            is_read |= is_later && matches!(kind, ExprKind::Local(local) if *local == receiver);
        });
        (!is_read).then(|| {
            Diagnostic::new(LOST_CHANGE, change.span, "the change to the captured `self` is lost")
                .label("nothing reads `self` after this")
                .also(body[closure.lambda].span, "each call of this closure changes its own copy of `self`")
                .help("make the change outside the closure, as in a `for` loop, or return the new value")
        })
    }
}
