//! The operators of built-in types. Integers are computed in 128 bits, and must then fit their own type.

use ori2rs::diagnostic::Span;
use ori2rs::ir::{BinaryOp, UnaryOp};

use super::compare::scalar_order;
use super::machine::{Flow, Task, panic};
use super::value::Value::{self, Bool, Byte, Duration, Float, Int, List, Size, Str};

pub fn unary(op: UnaryOp, operand: &Value, span: Span) -> Flow {
    Ok(match (op, operand) {
        (UnaryOp::Neg, Float(x)) => Float(-x),
        (UnaryOp::Neg, _) => narrowed(-i128::from(operand.int()), operand, "negation", span)?,
        (_, Bool(it)) => Bool(!it),
        (_, Byte(it)) => Byte(!it),
        _ => Int(!operand.int()),
    })
}

impl Task<'_> {
    pub fn binary(&self, op: BinaryOp, left: &Value, right: &Value, span: Span) -> Flow {
        use BinaryOp::{And, BitAnd, BitOr, BitXor, Div, Eq, Ge, Gt, Le, Lt, Ne, Or};
        Ok(match (op, left, right) {
            (Eq | Ne, ..) => Bool(self.equal(left, right)? == (op == Eq)),
            (Lt | Le | Gt | Ge, ..) => {
                let order =
                    if let Float(_) = left { scalar_order(left, right) } else { Some(self.order(left, right)?) };
                Bool(order.is_some_and(|it| match op {
                    Lt => it.is_lt(),
                    Le => it.is_le(),
                    Gt => it.is_gt(),
                    _ => it.is_ge(),
                }))
            }
            (And | BitAnd, Bool(a), Bool(b)) => Bool(a & b),
            (Or | BitOr, Bool(a), Bool(b)) => Bool(a | b),
            (BitXor, Bool(a), Bool(b)) => Bool(a ^ b),
            (_, Str(a), Str(b)) => Value::text(format!("{a}{b}")),
            (_, List(a), List(b)) => Value::list([&a[..], b].concat()),
            (_, Float(a), Float(b)) => Float(on_floats(op, *a, *b)),
            (_, Float(a), Int(b)) => Float(on_floats(op, *a, *b as f64)),
            (_, Int(a), Float(b)) => Float(on_floats(op, *a as f64, *b)),
            (Div, Duration(a), Duration(b)) | (Div, Size(a), Size(b)) => on_integers(op, &Int(*a), &Int(*b), span)?,
            (_, Int(_), Duration(_) | Size(_)) => on_integers(op, right, left, span)?,
            _ => on_integers(op, left, right, span)?,
        })
    }
}

fn on_floats(op: BinaryOp, a: f64, b: f64) -> f64 {
    match op {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Div => a / b,
        BinaryOp::FloorDiv => (a / b).floor(),
        BinaryOp::Rem => a % b,
        BinaryOp::Pow => a.powf(b),
        _ => unreachable!("floats have no {op:?}"),
    }
}

/// The result has the type of `left`.
pub fn on_integers(op: BinaryOp, left: &Value, right: &Value, span: Span) -> Flow {
    let wide = |value: &Value| i128::from(if let Byte(it) = value { i64::from(*it) } else { value.int() });
    let (a, b, bits) = (wide(left), wide(right), if let Byte(_) = left { 8 } else { 64 });
    let (result, operation) = match op {
        BinaryOp::Div | BinaryOp::FloorDiv if b == 0 => return panic(span, "division by zero"),
        BinaryOp::Rem if b == 0 => return panic(span, "modulo by zero"),
        BinaryOp::Pow if b < 0 => return panic(span, "negative exponent on integer"),
        BinaryOp::Shl | BinaryOp::Shr if !(0..bits).contains(&b) => {
            return panic(span, format!("shift count {b} out of range (0-{})", bits - 1));
        }
        BinaryOp::Add => (a + b, "addition"),
        BinaryOp::Sub => (a - b, "subtraction"),
        BinaryOp::Mul => (a * b, "multiplication"),
        BinaryOp::Div => (a / b, "division"),
        BinaryOp::FloorDiv => ((a * b.signum()).div_euclid(b.abs()), "division"),
        // A remainder overflows where its quotient does.
        BinaryOp::Rem => (if a / b > i64::MAX.into() { a / b } else { a % b }, "remainder"),
        BinaryOp::Pow => (a.saturating_pow(b.min(128 + b % 2) as u32), "exponentiation"),
        BinaryOp::Shl => (a << b, "left shift"),
        BinaryOp::Shr => (a >> b, "right shift"),
        BinaryOp::BitAnd => (a & b, "and"),
        BinaryOp::BitOr => (a | b, "or"),
        BinaryOp::BitXor => (a ^ b, "xor"),
        _ => unreachable!("integers have no {op:?}"),
    };
    narrowed(result, left, operation, span)
}

/// The number as a value of the type of `like`.
pub fn narrowed(number: i128, like: &Value, operation: &str, span: Span) -> Flow {
    let (value, noun) = match like {
        Byte(_) => (number.try_into().map(Byte), ""),
        Duration(_) => (number.try_into().map(Duration), "duration "),
        Size(_) if number < 0 => return panic(span, format!("size {operation} would result in negative value")),
        Size(_) => (number.try_into().map(Size), "size "),
        _ => (number.try_into().map(Int), ""),
    };
    value.or_else(|_| panic(span, format!("integer overflow in {noun}{operation}")))
}
