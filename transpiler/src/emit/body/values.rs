//! Writes an expression for a slot: finds the writer of its kind, and converts what that gives.

use syn::Expr;

use super::{Destination, Expected, Slot, Writer};
use crate::emit::nodes::{self, call, call_path, closure, match_, member, named, sequence};
use crate::ir::{ExprId, ExprKind, Ty};
use crate::lower::facts::{diverges, is_callable};
use crate::lower::ownership::is_unboxed;

impl Writer<'_> {
    /// The value of `expr`, which says its own type.
    pub(super) fn free(&mut self, expr: ExprId) -> Expr {
        self.expecting(expr, Expected::Free)
    }

    pub(super) fn expecting(&mut self, expr: ExprId, expected: Expected) -> Expr {
        self.value(expr, &Slot::new(&self.body[expr].ty, expected))
    }

    pub(super) fn value(&mut self, expr: ExprId, slot: &Slot) -> Expr {
        let ty = &self.body[expr].ty;
        if self.has_branches(expr) {
            if slot.unboxed && !matches!(self.body[expr].kind, ExprKind::Block { .. }) && !diverges(self.body, expr) {
                let boxed = self.free(expr);
                return self.convert_callable(boxed, ty, false, slot);
            }
            return sequence(self.statements(expr, &Destination::Value(slot.clone())));
        }
        match ty {
            Ty::Never if self.ends_by_itself(expr) => self.operation(expr, slot),
            Ty::Never => match_(self.operation(expr, &Slot::new(ty, Expected::Free)), Vec::new()),
            _ if is_callable(ty) => self.callable(expr, slot),
            Ty::Object { .. } if matches!(slot.ty, Ty::Object { .. }) && slot.ty != *ty => {
                let inner = match self.body[expr].kind {
                    ExprKind::ToObject(inner) => inner,
                    _ => expr,
                };
                self.object(inner, &slot.ty)
            }
            _ => self.operation(expr, slot),
        }
    }

    /// Whether `expr` passes its slot on to the expressions that it ends with.
    pub(super) fn has_branches(&self, expr: ExprId) -> bool {
        matches!(
            self.body[expr].kind,
            ExprKind::Block { .. }
                | ExprKind::If { .. }
                | ExprKind::Match { .. }
                | ExprKind::Loop { .. }
                | ExprKind::Labeled { .. }
        )
    }

    /// Whether Rust gives `expr` the type `!`. A value of the type `ori::Never` must be matched to become that.
    fn ends_by_itself(&self, expr: ExprId) -> bool {
        match self.body[expr].kind {
            ExprKind::Call { callee, .. } => self.program[callee].result == Ty::Never,
            ExprKind::Break { .. } | ExprKind::Continue { .. } | ExprKind::Return(_) => true,
            _ => false,
        }
    }

    pub(super) fn is_unboxed(&self, expr: ExprId) -> bool {
        is_unboxed(self.body, expr, &self.scope.ownership.signatures, &|local| self.plan.locals[local].unboxed)
    }

    /// An expression in the form that its own kind gives.
    pub(super) fn operation(&mut self, expr: ExprId, slot: &Slot) -> Expr {
        let node = &self.body[expr];
        match &node.kind {
            ExprKind::Literal(literal) => super::literals::literal(literal, !slot.is_known()),
            ExprKind::Template(pieces) => self.template("ori::format", None, pieces),
            ExprKind::ConstParam(param) => named(self.scope.param(*param)),
            ExprKind::Tuple(parts) => self.tuple(parts, &node.ty, slot),
            ExprKind::List(elements) => self.list(elements, &node.ty, slot),
            ExprKind::Map(entries) => self.map(entries, &node.ty, slot),
            ExprKind::Construct { variant, fields, .. } => self.construct(&node.ty, *variant, fields, slot),
            ExprKind::Range { .. } => self.range(expr),
            ExprKind::Index(base, key) if matches!(self.body[*base].ty, Ty::Map(..) | Ty::Str) => {
                self.lookup(expr, *base, *key)
            }
            ExprKind::Local(_) | ExprKind::Field(..) | ExprKind::Index(..) => self.read(expr),
            ExprKind::Call { callee, types, args } => self.call(expr, *callee, types, args, slot),
            ExprKind::Apply { callee, args } => self.apply(*callee, args),
            ExprKind::Lambda(lambda) => self.lambda(expr, lambda, slot),
            ExprKind::ToObject(inner) => self.object(*inner, &node.ty),
            ExprKind::Unary(op, operand) => self.unary(expr, *op, *operand, slot),
            ExprKind::Binary(op, left, right) => self.binary(expr, *op, *left, *right, slot),
            ExprKind::Coalesce { value, fallback, unwraps } => self.coalesce(expr, *value, *fallback, *unwraps),
            ExprKind::Propagate { value, exit } => self.propagate(*value, *exit),
            ExprKind::Assign { place, op, value } => self.assignment(*place, op.is_some(), *value),
            ExprKind::For { .. } | ExprKind::While { .. } => self.any_loop(expr, &Destination::Discard),
            ExprKind::Collect { label, body } => self.collect(*label, *body, &node.ty, slot),
            ExprKind::Yield { label, value } => self.yield_(*label, *value),
            ExprKind::Break { label, value } => self.break_(*label, *value),
            ExprKind::Continue { label } => nodes::continue_(self.jump_to(Some(*label))),
            ExprKind::Return(value) => self.return_(*value),
            ExprKind::Catch(inner) => self.catch(*inner, &node.ty),
            ExprKind::Block { .. }
            | ExprKind::If { .. }
            | ExprKind::Match { .. }
            | ExprKind::Loop { .. }
            | ExprKind::Labeled { .. } => self.value(expr, slot),
            ExprKind::Error => self.broken("an error node is left"),
        }
    }

    fn object(&mut self, inner: ExprId, ty: &Ty) -> Expr {
        let value = self.free(inner);
        let Ty::Object { traits, send } = ty else { return value };
        let args = traits.iter().flat_map(|bound| self.scope.args(&bound.args)).collect();
        let holder = nodes::with_args(self.scope.object_path(traits, *send), args);
        call(named(member(holder, nodes::ident("new"))), [value])
    }

    fn catch(&mut self, inner: ExprId, ty: &Ty) -> Expr {
        let value = ty.args_of(self.program.lang.result).map_or(&self.body[inner].ty, |args| &args[0]);
        let spelled = diverges(self.body, inner);
        let outer = std::mem::take(&mut self.targets);
        let code = self.statements(
            inner,
            &Destination::Value(Slot::new(value, if spelled { Expected::Exact } else { Expected::Free })),
        );
        self.targets = outer;
        call_path("ori::catch", [closure(false, Vec::new(), spelled.then(|| self.scope.ty(value)), code)])
    }
}
