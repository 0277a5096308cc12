//! Writes assignments, in place where `ownership` found that possible.

use quote::ToTokens;
use syn::{BinOp, Expr};

use super::{Expected, Slot, Writer};
use crate::emit::nodes::{self, assign, method};
use crate::ir::{Element, ExprId, ExprKind, Piece, Ty};
use crate::lower::facts::{is_repeatable, same_place};

impl Writer<'_> {
    pub(super) fn assignment(&mut self, place: ExprId, appends: bool, value: ExprId) -> Expr {
        let body = self.body;
        if appends {
            return self.append(place, value);
        }
        if let ExprKind::Index(map, key) = body[place].kind
            && let Ty::Map(key_ty, value_ty) = &body[map].ty
        {
            let map = self.place_mut(map).expr;
            let key = self.value(key, &Slot::new(key_ty, Expected::Exact));
            return method(map, "insert", [key, self.value(value, &Slot::new(value_ty, Expected::Exact))]);
        }
        let slot = Slot::new(&body[place].ty, Expected::Exact);
        if matches!(body[place].kind, ExprKind::Index(row, _) if self.rows_of_cells.contains(&row)) {
            return method(self.holder_mut(place).expr, "set", [self.value(value, &slot)]);
        }
        let updates = matches!(body[value].kind, ExprKind::Binary(_, old, operand)
            if body[place].ty.is_scalar() && same_place(body, old, place) && !crate::lower::facts::has_writes(self.program, body, operand));
        let new = if self.types.is_cell(body, place) { self.cell(value, &slot) } else { self.value(value, &slot) };
        let was_read = body.place_root(place).map(|root| (root, self.locals.state(root).read));
        let mut target = self.holder_mut(place);
        // Assigning to a whole local is no use of it.
        if let (ExprKind::Local(_), Some((root, read)), false) = (&body[place].kind, was_read, target.layers.reference)
        {
            self.locals.state(root).read = read;
        }
        target.layers.cell = false;
        let target = target.exact();
        if is_same_place(&target, &new) {
            self.lints.extend(["dead_code", "clippy::self_assignment"]);
        }
        compound(target, new, updates)
    }

    fn append(&mut self, place: ExprId, value: ExprId) -> Expr {
        let target = self.place_mut(place);
        let is_plain = |piece: &Piece| !matches!(piece, Piece::Value(value, _) if !is_repeatable(self.body, *value));
        match (&self.body[value].kind, &self.body[place].ty) {
            (ExprKind::List(elements), Ty::List(item)) if let [Element::One(only)] = elements[..] => {
                method(target.expr, "push", [self.value(only, &Slot::new(item, Expected::Exact))])
            }
            (ExprKind::List(elements), Ty::List(item)) if self.plan.arrays.contains(&value) => {
                method(target.expr, "extend", [self.array(elements, item, Expected::Inferred)])
            }
            (_, Ty::List(_)) => method(target.expr, "append", [self.appended(value)]),
            (ExprKind::Template(pieces), _) if pieces.iter().all(is_plain) => {
                self.template("ori::write", Some(target.expr), pieces)
            }
            _ => nodes::binary(target.exact(), BinOp::AddAssign(Default::default()), self.appended(value)),
        }
    }
}

fn is_same_place(target: &Expr, value: &Expr) -> bool {
    matches!(value, Expr::Path(_) | Expr::Field(_) | Expr::Unary(_) | Expr::Index(_))
        && target.to_token_stream().to_string() == value.to_token_stream().to_string()
}

/// `target = value`, or `target += operand` if the value `updates` the target with one of Rust's own operators.
fn compound(target: Expr, value: Expr, updates: bool) -> Expr {
    let Expr::Binary(operation) = value else { return assign(target, value) };
    let op = match operation.op {
        _ if !updates => None,
        BinOp::Add(_) => Some(BinOp::AddAssign(Default::default())),
        BinOp::Sub(_) => Some(BinOp::SubAssign(Default::default())),
        BinOp::Mul(_) => Some(BinOp::MulAssign(Default::default())),
        BinOp::Div(_) => Some(BinOp::DivAssign(Default::default())),
        BinOp::Rem(_) => Some(BinOp::RemAssign(Default::default())),
        BinOp::BitAnd(_) => Some(BinOp::BitAndAssign(Default::default())),
        BinOp::BitOr(_) => Some(BinOp::BitOrAssign(Default::default())),
        BinOp::BitXor(_) => Some(BinOp::BitXorAssign(Default::default())),
        _ => None,
    };
    match op {
        Some(op) => nodes::binary(target, op, *operation.right),
        None => assign(target, Expr::Binary(operation)),
    }
}
