//! The methods of `int`, `float`, `bool`, `Duration` and `Size`, and `std.math`.

use ori2rs::ir::{BinaryOp, Ty};

use super::Call;
use super::traits::converted;
use crate::interpreter::machine::Flow;
use crate::interpreter::operators::narrowed;
use crate::interpreter::value::Value::{self, Bool, Duration, Float, Int, Size};

pub struct Unit {
    name: &'static str,
    pub suffix: &'static str,
    pub scale: i64,
}

const fn unit(name: &'static str, suffix: &'static str, scale: i64) -> Unit {
    Unit { name, suffix, scale }
}

pub const DURATION_UNITS: &[Unit] = &[
    unit("nanoseconds", "ns", 1),
    unit("microseconds", "us", 1_000),
    unit("milliseconds", "ms", 1_000_000),
    unit("seconds", "s", 1_000_000_000),
    unit("minutes", "m", 60_000_000_000),
    unit("hours", "h", 3_600_000_000_000),
];

pub const SIZE_UNITS: &[Unit] = &[
    unit("bytes", "b", 1),
    unit("kilobytes", "kb", 1_000),
    unit("megabytes", "mb", 1_000_000),
    unit("gigabytes", "gb", 1_000_000_000),
    unit("terabytes", "tb", 1_000_000_000_000),
];

pub(super) fn call(call: Call, args: &[Value]) -> Flow {
    Ok(match (call.name, args) {
        _ if call.owner == "Duration" => quantity(call, &args[0], DURATION_UNITS, &Duration(0))?,
        _ if call.owner == "Size" => quantity(call, &args[0], SIZE_UNITS, &Size(0))?,
        ("min", []) if call.owner == "int" => Int(i64::MIN),
        ("max", []) if call.owner == "int" => Int(i64::MAX),
        ("min", []) => Float(f64::MIN_POSITIVE),
        ("max", []) => Float(f64::MAX),
        ("inf", []) => Float(f64::INFINITY),
        ("neg_inf", []) => Float(f64::NEG_INFINITY),
        ("nan", []) => Float(f64::NAN),
        ("epsilon", []) => Float(f64::EPSILON),
        ("truncate" | "to_int" | "to_float" | "to_byte" | "byte", [value]) => {
            converted(call, value, &call.result_type())?
        }
        ("round" | "floor" | "ceil", _) => converted(call, &function(call, args)?, &Ty::Int)?,
        _ => function(call, args)?,
    })
}

fn quantity(call: Call, value: &Value, units: &[Unit], like: &Value) -> Flow {
    let Some(unit) = units.iter().find(|it| it.name == call.name.trim_start_matches("from_")) else {
        return call.unsupported();
    };
    match value {
        Int(count) => narrowed(i128::from(*count) * i128::from(unit.scale), like, "factory conversion", call.span),
        _ => Ok(Int(value.int() / unit.scale)),
    }
}

/// What is a function of `std.math`, a method, or both.
pub(super) fn function(call: Call, args: &[Value]) -> Flow {
    let Call { task, span, .. } = call;
    match (call.name, args) {
        ("pi", []) => Ok(Float(std::f64::consts::PI)),
        ("e", []) => Ok(Float(std::f64::consts::E)),
        ("clamp", [value, least, _]) if task.order(value, least)?.is_lt() => Ok(least.clone()),
        ("clamp", [value, _, most]) => Ok(if task.order(value, most)?.is_gt() { most } else { value }.clone()),
        ("pow", [base @ (Int(_) | Float(_)), exponent]) => task.binary(BinaryOp::Pow, base, exponent, span),
        (_, [Int(a)]) => of_integer(call, *a),
        (_, [Int(a), Int(b)]) => of_integers(call, *a, *b),
        (_, [Float(x)]) => of_float(call, *x),
        ("min", [Float(x), Float(y)]) => Ok(Float(x.min(*y))),
        ("max", [Float(x), Float(y)]) => Ok(Float(x.max(*y))),
        ("hypot", [Float(x), Float(y)]) => Ok(Float(x.hypot(*y))),
        ("atan2", [Float(y), Float(x)]) => Ok(Float(y.atan2(*x))),
        ("log", [Float(x), Float(base)]) => Ok(Float(x.log(*base))),
        _ => call.unsupported(),
    }
}

fn of_integer(call: Call, a: i64) -> Flow {
    Ok(match call.name {
        "abs" => narrowed(i128::from(a).abs(), &Int(a), "negation", call.span)?,
        "signum" | "sign" => Int(a.signum()),
        "is_positive" => Bool(a > 0),
        "is_negative" => Bool(a < 0),
        "is_zero" => Bool(a == 0),
        "is_even" => Bool(a % 2 == 0),
        "is_odd" => Bool(a % 2 != 0),
        "count_ones" => Int(a.count_ones().into()),
        "leading_zeros" => Int(a.leading_zeros().into()),
        "trailing_zeros" => Int(a.trailing_zeros().into()),
        _ => call.unsupported()?,
    })
}

fn of_integers(call: Call, a: i64, b: i64) -> Flow {
    fn gcd(a: i128, b: i128) -> i128 {
        if b == 0 { a.abs() } else { gcd(b, a % b) }
    }
    let (x, y) = (i128::from(a), i128::from(b));
    let (manner, operation) = call.name.split_once('_').unwrap_or(("", call.name));
    let exact = match operation {
        "add" => Some(x + y),
        "sub" => Some(x - y),
        "mul" => Some(x * y),
        "div" => x.checked_div(y),
        "min" => Some(x.min(y)),
        "max" => Some(x.max(y)),
        "gcd" => Some(gcd(x, y)),
        "lcm" => Some((x * y).abs() / gcd(x, y).max(1)),
        "combine" => return Ok(Int(a ^ (y + 0x9e37_79b9 + (x << 6) + (x >> 2)) as i64)),
        _ => call.unsupported()?,
    };
    match (manner, exact) {
        ("wrapping", Some(exact)) => Ok(Int(exact as i64)),
        ("saturating", Some(exact)) => Ok(Int(exact.clamp(i64::MIN.into(), i64::MAX.into()) as i64)),
        ("", Some(exact)) => narrowed(exact, &Int(a), operation, call.span),
        _ => Ok(call.task.option(exact.and_then(|exact| exact.try_into().ok()).map(Int))),
    }
}

fn of_float(call: Call, x: f64) -> Flow {
    let function = match call.name {
        "is_nan" => return Ok(Bool(x.is_nan())),
        "is_infinite" | "is_inf" => return Ok(Bool(x.is_infinite())),
        "is_finite" => return Ok(Bool(x.is_finite())),
        "is_positive" => return Ok(Bool(x > 0.0)),
        "is_negative" => return Ok(Bool(x < 0.0)),
        "is_zero" => return Ok(Bool(x == 0.0)),
        "abs" => f64::abs,
        "signum" => f64::signum,
        "round" => f64::round,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        "trunc" => f64::trunc,
        "fract" => f64::fract,
        "sqrt" => f64::sqrt,
        "cbrt" => f64::cbrt,
        "exp" => f64::exp,
        "ln" => f64::ln,
        "log2" => f64::log2,
        "log10" => f64::log10,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        _ => return call.unsupported(),
    };
    Ok(Float(function(x)))
}
