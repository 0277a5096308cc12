//! Assignments. `rules` decides whether the binding may change.

use super::Checker;
use super::callee::Callee;
use super::formals::Given;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{BinaryOp, ExprId, ExprKind, Role, Stmt, Ty};
use crate::syntax::ast::{self, Ident};
use crate::types::codes;

impl Checker<'_, '_> {
    pub(super) fn assign(
        &mut self,
        target: ast::ExprId,
        op: Option<BinaryOp>,
        value: ast::ExprId,
        span: Span,
    ) -> ExprId {
        let mut statements = Vec::new();
        let place = self.place(target, None, &mut statements);
        let root = self.out.root(self.cx, place);
        let stored = match self.unassignable(place, root, op.is_some()) {
            Some(error) => self.fail(error),
            None => place,
        };
        let ty = match self.out.exprs[stored].kind.clone() {
            ExprKind::Index(base, _) if let Ty::Map(_, value) = self.ty(base) => (*value).clone(),
            _ => self.ty(stored),
        };
        if !matches!(self.out.exprs[root].kind, ExprKind::Local(_)) || ty == Ty::Error {
            statements.push(Stmt::Expr(self.check(value, &ty)));
            return self.out.add(ExprKind::Block { statements, value: None }, Ty::Void, span);
        }
        let is_direct = self.out.first_trait_index(self.cx, place).is_none();
        if !is_direct {
            self.out.stabilize(self.cx, place, &mut statements);
        }
        let value = match op {
            None => self.assigned_value(place, value, &ty),
            Some(op) => {
                let combined = self.operate(op, place, value, span);
                match self.out.exprs[combined].kind {
                    ExprKind::Binary(_, old, value)
                        if is_direct && old == place && !matches!(op, BinaryOp::And | BinaryOp::Or) =>
                    {
                        let assignment = self.out.add(ExprKind::Assign { place, op: Some(op), value }, Ty::Void, span);
                        return self.out.after(statements, assignment);
                    }
                    _ => self.out.stabilize(self.cx, place, &mut statements),
                }
                self.coerce(combined, &ty)
            }
        };
        let place = if op.is_some() { self.out.copy_place(place) } else { place };
        let assignment = self.store(place, value, span, &mut statements);
        self.out.after(statements, assignment)
    }

    fn assigned_value(&mut self, place: ExprId, value: ast::ExprId, ty: &Ty) -> ExprId {
        let is_both_ways = matches!(ty, Ty::Iterator { double_ended: true, .. });
        let value = self.expr(value, Some(ty).filter(|_| !is_both_ways));
        // `let it = xs.iter(); it = it.skip(…)` needs the type that both have.
        if let (true, ExprKind::Local(local), Ty::Iterator { double_ended: false, .. }) =
            (is_both_ways, self.out.exprs[place].kind.clone(), self.ty(value))
        {
            self.hints.widen(self.out.locals[local].span);
        }
        self.coerce(value, ty)
    }

    fn unassignable(&mut self, place: ExprId, root: ExprId, is_compound: bool) -> Option<Diagnostic> {
        let span = self.span(place);
        match &self.out.exprs[root].kind {
            ExprKind::Local(_) => {}
            ExprKind::Error => return None,
            ExprKind::Tuple(_) => {
                let error = Diagnostic::new(codes::MISPLACED, span, "cannot assign to a tuple of bindings");
                return Some(error.help("assign them one at a time, or bind them anew: `let (a, b) = …`"));
            }
            _ if self.out.exprs[root].ty == Ty::Error => return None,
            ExprKind::Call { callee, .. } if self.cx.program[*callee].role == Role::Constant => {
                let constant = &self.cx.program[*callee];
                let error = Diagnostic::new(
                    codes::IMMUTABLE_BINDING,
                    span,
                    format!("cannot assign to immutable binding `{}`", constant.name),
                );
                return Some(error.also(constant.span, "it is a constant"));
            }
            _ => {
                return Some(
                    Diagnostic::new(codes::MISPLACED, span, "cannot assign to this expression")
                        .note("only a binding, or a field or an element of one, can be assigned"),
                );
            }
        }
        let ExprKind::Index(base, _) = self.out.exprs[place].kind else { return None };
        match self.ty(base) {
            Ty::Str => Some(
                Diagnostic::new(codes::BAD_OPERAND, span, "cannot assign to a character of a `str`")
                    .help("build a new string from its parts"),
            ),
            Ty::Map(..) if is_compound => {
                let error = Diagnostic::new(
                    codes::MISMATCH,
                    span,
                    "type mismatch: a map's entry is an `Option`, since the key may be missing",
                );
                Some(error.help("say what a missing entry counts as: `m[k] = (m[k] ?? 0) + 1`"))
            }
            _ => None,
        }
    }

    /// `place = value`. Through the `Index` trait, `v[i] = x` is `v = v.updated(i, x)`.
    fn store(&mut self, place: ExprId, mut value: ExprId, span: Span, statements: &mut Vec<Stmt>) -> ExprId {
        let Some((step, (base, key))) = self
            .out
            .first_trait_index(self.cx, place)
            .and_then(|step| Some((step, self.out.trait_index(self.cx, step)?)))
        else {
            return self.out.add(ExprKind::Assign { place, op: None, value }, Ty::Void, span);
        };
        if step != place {
            let old = self.out.copy_place(step);
            let element = self.out.temporary("element", old, statements);
            self.out.exprs[step].kind = ExprKind::Local(element);
            statements.push(Stmt::Expr(self.out.add(ExprKind::Assign { place, op: None, value }, Ty::Void, span)));
            value = self.out.read(element, span);
        }
        let (receiver, ty) = (self.out.copy_place(base), self.ty(base));
        let Some(target) = self.find_method(&ty, &Ident { name: "updated".into(), span }, true) else {
            let error = Diagnostic::new(
                codes::BAD_OPERAND,
                span,
                format!("`{}` does not support index assignment", self.show(&ty)),
            );
            return self.fail(error.help("implement `IndexSet`"));
        };
        let updated =
            self.invoke(Callee::Function(target), [receiver, key, value].map(Given::checked).into(), None, span);
        let updated = self.coerce(updated, &ty);
        self.store(base, updated, span, statements)
    }
}
