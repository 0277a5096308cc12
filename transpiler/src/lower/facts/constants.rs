//! Which constants rustc can evaluate without failing, and the values of those that are integers.

use crate::ir::Element;
use foldhash::HashMap;

use super::TypeFacts;
use crate::ir::{BinaryOp, Body, ExprId, ExprKind, FnId, Literal, Owner, Program, Role, Ty, UnaryOp};

/// What a `const` item is set to.
#[derive(Clone, Copy, Debug)]
enum Initializer {
    /// Its own expression, which has this value if it is an integer.
    Written(Option<i64>),
    /// This number, since its expression is no constant one in Rust.
    Folded(i64),
}

/// The constants that are `const` items.
#[derive(Default)]
pub(crate) struct Constants(HashMap<FnId, Initializer>);

impl Constants {
    /// `bodies` has each function after those that it calls.
    pub fn new<'b>(program: &Program, types: &TypeFacts, bodies: impl Iterator<Item = (FnId, &'b Body)>) -> Self {
        let mut constants = Self::default();
        for (id, body) in bodies {
            let function = &program[id];
            let is_plain = function.owner == Owner::Module && function.generics.params.is_empty();
            if function.role == Role::Constant && is_plain && function.params.is_empty() {
                let initializer = match constants.int(body, body.value) {
                    value if constants.is_spelled(types, body, body.value) => Some(Initializer::Written(value)),
                    value => value.map(Initializer::Folded),
                };
                constants.0.extend(initializer.map(|initializer| (id, initializer)));
            }
        }
        constants
    }

    pub fn is_const(&self, id: FnId) -> bool {
        self.0.contains_key(&id)
    }

    /// The number that stands for the constant's expression, if one must.
    pub fn folded(&self, id: FnId) -> Option<i64> {
        if let Some(Initializer::Folded(value)) = self.0.get(&id) { Some(*value) } else { None }
    }

    /// The value of an integer expression, if that is constant and does not fail.
    pub fn int(&self, body: &Body, expr: ExprId) -> Option<i64> {
        match body[expr].kind {
            ExprKind::Literal(Literal::Int(value)) => Some(value),
            ExprKind::Call { callee, .. } => match *self.0.get(&callee)? {
                Initializer::Written(value) => value,
                Initializer::Folded(value) => Some(value),
            },
            ExprKind::Unary(UnaryOp::Neg, operand) => self.int(body, operand)?.checked_neg(),
            ExprKind::Unary(UnaryOp::BitNot, operand) => Some(!self.int(body, operand)?),
            ExprKind::Binary(op, left, right) if body[expr].ty == Ty::Int => {
                let (right, left) = (self.int(body, right)?, self.int(body, left)?);
                let count = || u32::try_from(right).ok();
                match op {
                    BinaryOp::Add => left.checked_add(right),
                    BinaryOp::Sub => left.checked_sub(right),
                    BinaryOp::Mul => left.checked_mul(right),
                    BinaryOp::Div => left.checked_div(right),
                    BinaryOp::Rem => left.checked_rem(right),
                    BinaryOp::Pow => left.checked_pow(count()?),
                    BinaryOp::Shl => left.checked_mul(2_i64.checked_pow(count()?)?),
                    BinaryOp::Shr => left.checked_shr(count()?),
                    BinaryOp::BitAnd => Some(left & right),
                    BinaryOp::BitOr => Some(left | right),
                    BinaryOp::BitXor => Some(left ^ right),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Whether the Rust for `expr` is a constant expression as it stands.
    fn is_spelled(&self, types: &TypeFacts, body: &Body, expr: ExprId) -> bool {
        let (ty, spelled) = (&body[expr].ty, |part: &ExprId| self.is_spelled(types, body, *part));
        match &body[expr].kind {
            ExprKind::Literal(_) => true,
            ExprKind::Call { callee, .. } => self.is_const(*callee),
            ExprKind::Tuple(parts) => parts.iter().all(spelled),
            ExprKind::Construct { fields, .. } => types.is_copy(ty) && fields.iter().all(|(_, value)| spelled(value)),
            ExprKind::Unary(_, operand) if *ty == Ty::Int => spelled(operand) && self.int(body, expr).is_some(),
            ExprKind::Unary(_, operand) => *ty != Ty::Byte && spelled(operand),
            ExprKind::Binary(op, left, right) => {
                let fits = match (&body[*left].ty, op) {
                    (Ty::Int, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul) => self.int(body, expr).is_some(),
                    (Ty::Int, BinaryOp::Div | BinaryOp::Rem) => {
                        self.int(body, *right).is_some_and(|divisor| divisor > 0)
                    }
                    (_, BinaryOp::Pow | BinaryOp::FloorDiv | BinaryOp::Shl | BinaryOp::Shr) => false,
                    (operand, _) => matches!(operand, Ty::Int | Ty::Float | Ty::Bool),
                };
                fits && spelled(left) && spelled(right)
            }
            _ => false,
        }
    }
}

/// Whether `expr` spells out a list of a few single items.
pub(crate) fn fits_array(body: &Body, expr: ExprId) -> bool {
    matches!(&body[expr].kind, ExprKind::List(elements)
        if (1..=32).contains(&elements.len()) && elements.iter().all(|element| matches!(element, Element::One(_))))
}

/// Whether an array can stand for the list `expr` where that is only looked at: the order in which its items are
/// dropped cannot show.
pub(crate) fn is_short_list(types: &TypeFacts, body: &Body, expr: ExprId) -> bool {
    fits_array(body, expr) && matches!(&body[expr].ty, Ty::List(item) if types.is_copy(item) || **item == Ty::Str)
}
