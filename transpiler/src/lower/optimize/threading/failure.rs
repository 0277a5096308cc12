//! Finds out whether a function has left its state alone wherever it fails.
//!
//! Most check first and change afterwards. A caller that goes on with the old state then needs no copy of it.

use foldhash::HashSet;

use crate::ir::{BinaryOp, Element, Entry, ExprId, ExprKind, LocalId};
use crate::lower::facts::{
    Flow, Forward, changed_place, failures, leaves, outcome_source, plain_let, results, success_variant,
};
use crate::lower::normalize::{OnFailure, Rewriter};

pub(super) fn judge(rewriter: &Rewriter) -> OnFailure {
    let (program, body) = (rewriter.program, &*rewriter.body);
    let is_success = |end: &ExprId| matches!(body[*end].kind, ExprKind::Construct { variant, .. } if success_variant(program, &body[*end].ty) == Some(variant));
    let ends = results(body).into_iter().flat_map(|result| leaves(body, result));
    let doubtful = ends.filter(|end| !is_success(end)).chain(failures(program, body)).collect();
    let flow = Flow::new(program, body, false);
    let mut walk = Walk { rewriter, flow, state: body.params[0], doubtful, before: None, spoils: false };
    walk.visit(body.value);
    if walk.spoils || success_variant(program, &body[body.value].ty).is_none() {
        OnFailure::Spoils
    } else {
        OnFailure::Keeps
    }
}

/// The state of the walk is whether the function's own has been changed, or has given a part away.
struct Walk<'a> {
    rewriter: &'a Rewriter<'a>,
    flow: Flow<'a, bool>,
    state: LocalId,
    /// The results that may be failures.
    doubtful: HashSet<ExprId>,
    /// The last call that changes the state only if it succeeds, and how things stood before it.
    before: Option<(ExprId, bool)>,
    spoils: bool,
}

impl<'a> Forward<'a> for Walk<'a> {
    type State = bool;

    fn flow(&mut self) -> &mut Flow<'a, bool> {
        &mut self.flow
    }

    fn visit(&mut self, expr: ExprId) {
        let (program, body) = (self.flow.program, self.flow.body);
        if let ExprKind::Block { statements, value } = &body[expr].kind {
            for statement in statements {
                self.statements(std::slice::from_ref(statement), None);
                self.touch(plain_let(statement).is_some_and(|(_, value)| self.is_part(value)));
            }
            return self.statements(&[], *value);
        }
        self.follow(expr);
        if changed_place(program, &body[expr].kind).and_then(|place| body.place_root(place)) == Some(self.state) {
            self.before = self.flow.now.filter(|_| self.rewriter.keeps_on_failure(expr)).map(|before| (expr, before));
            self.touch(true);
        } else {
            self.touch(self.updates_part(expr));
        }
        if self.doubtful.contains(&expr) {
            self.spoils |= self.on_failure(expr).or(self.flow.now) == Some(true);
        }
    }

    fn leave(&mut self, jump: ExprId) {
        self.spoils |= matches!(self.flow.body[jump].kind, ExprKind::Propagate { .. }) && self.flow.now == Some(true);
    }

    fn on_failure(&mut self, subject: ExprId) -> Option<bool> {
        let (call, before) = self.before?;
        (outcome_source(self.flow.program, self.flow.body, subject) == call).then_some(before)
    }
}

impl Walk<'_> {
    fn touch(&mut self, touches: bool) {
        self.flow.now = self.flow.now.map(|touched| touched || touches);
    }

    /// Whether `expr` is a part of the state that could move.
    fn is_part(&self, expr: ExprId) -> bool {
        let (types, body) = (self.rewriter.types, self.flow.body);
        types.path(body, expr).is_some_and(|path| path.root == self.state && !path.indirect)
            && !types.is_copy(&body[expr].ty)
    }

    /// Whether `expr` makes a changed value from such a part. To keep the part as well would cost a copy.
    fn updates_part(&self, expr: ExprId) -> bool {
        let body = self.flow.body;
        match &body[expr].kind {
            ExprKind::List(elements) => matches!(elements.first(), Some(Element::Spread(list)) if self.is_part(*list)),
            ExprKind::Map(entries) => matches!(entries.first(), Some(Entry::Spread(map)) if self.is_part(*map)),
            ExprKind::Binary(BinaryOp::Add, first, _) => self.is_part(*first),
            ExprKind::Construct { fields, .. } => {
                !self.doubtful.contains(&expr)
                    && fields.iter().any(|(_, value)| self.is_part(*value) && body[expr].ty == body[self.state].ty)
            }
            ExprKind::Call { args, .. } | ExprKind::Apply { args, .. } => {
                args.iter().any(|arg| self.is_part(*arg) && body[expr].ty.contains(&mut |part| *part == body[*arg].ty))
            }
            _ => false,
        }
    }
}
