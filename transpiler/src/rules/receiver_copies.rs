//! Gives a lambda that changes a captured `self` a copy of it to change.

use foldhash::HashSet;

use crate::ir::{Body, Expr, ExprId, ExprKind, Local, LocalId, LocalKind, Pattern, PatternKind, Stmt};

/// Starts each of `lambdas` with `let self = self`, so that every call changes a copy of its own.
pub(super) fn copy_receiver(body: &mut Body, lambdas: &HashSet<ExprId>) {
    if let Some(&receiver) = body.params.first().filter(|_| !lambdas.is_empty()) {
        Copier { receiver, lambdas }.visit(body, body.value, receiver);
    }
}

struct Copier<'a> {
    receiver: LocalId,
    lambdas: &'a HashSet<ExprId>,
}

impl Copier<'_> {
    /// `current` is the local that `self` means at `expr`.
    fn visit(&self, body: &mut Body, expr: ExprId, current: LocalId) {
        match &mut body[expr].kind {
            ExprKind::Local(local) if *local == self.receiver => *local = current,
            ExprKind::Lambda(lambda) if self.lambdas.contains(&expr) => {
                let inner = lambda.body;
                let copy = body.locals.alloc(Local { kind: LocalKind::Mutable, ..body[current].clone() });
                self.visit(body, inner, copy);
                prepend_copy(body, inner, current, copy);
            }
            kind => {
                let mut children = Vec::new();
                kind.for_each_child(|child| children.push(child));
                children.into_iter().for_each(|child| self.visit(body, child, current));
            }
        }
    }
}

/// Turns `expr` into `{ let copy = original; expr }`.
fn prepend_copy(body: &mut Body, expr: ExprId, original: LocalId, copy: LocalId) {
    let (ty, span) = (body[original].ty.clone(), body[expr].span);
    let value = body.exprs.alloc(Expr { kind: ExprKind::Local(original), ty: ty.clone(), span });
    let pattern = Pattern { kind: PatternKind::Bind(copy, None), ty, span };
    let statement = Stmt::Let { pattern, value, otherwise: None };
    if let ExprKind::Block { statements, .. } = &mut body[expr].kind {
        statements.insert(0, statement);
    } else {
        let moved = body.exprs.alloc(body[expr].clone());
        body[expr].kind = ExprKind::Block { statements: vec![statement], value: Some(moved) };
    }
}
