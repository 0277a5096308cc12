//! The operator traits. Rust's own would not do for generic code, since their integers may wrap.

use super::{Comparable, Ordering};
use crate::int::{self, byte};
use crate::{Str, float};

macro_rules! declare {
    (binary: $($name:ident::$method:ident<$default:ty> $operator:literal,)*) => {$(
        #[doc = concat!("`a ", $operator, " b`.")]
        pub trait $name<Rhs = $default> {
            /// The result's type.
            type Output: Clone + 'static;

            /// Applies the operator.
            fn $method(self, rhs: Rhs) -> Self::Output;
        }
    )*};
    (unary: $($name:ident::$method:ident $operator:literal,)*) => {$(
        #[doc = concat!("`", $operator, "a`.")]
        pub trait $name {
            /// The result's type.
            type Output: Clone + 'static;

            /// Applies the operator.
            fn $method(self) -> Self::Output;
        }
    )*};
}

declare! {
    binary:
    Add::add<Self> "+",
    Sub::subtract<Self> "-",
    Mul::multiply<Self> "*",
    Div::divide<Self> "/",
    FloorDiv::floor_divide<Self> "div",
    Rem::remainder<Self> "%",
    Pow::power<Self> "**",
    MatMul::matrix_multiply<Self> "@",
    BitAnd::bit_and<Self> "&",
    BitOr::bit_or<Self> "|",
    BitXor::bit_xor<Self> "^",
    Shl::shift_left<i64> "<<",
    Shr::shift_right<i64> ">>",
}

declare! {
    unary:
    Neg::negate "-",
    Not::not "!",
    BitNot::bit_not "~",
}

/// Implements binary operators, each from an expression.
macro_rules! binary {
    ($($name:ident::$method:ident($a:ident: $left:ty, $b:ident: $right:ty) -> $output:ty = $value:expr;)*) => {$(
        impl $name<$right> for $left {
            type Output = $output;

            #[inline]
            #[track_caller]
            fn $method(self, $b: $right) -> $output {
                let $a = self;
                $value
            }
        }
    )*};
}

pub(crate) use binary;

macro_rules! unary {
    ($($name:ident::$method:ident($a:ident: $operand:ty) = $value:expr;)*) => {$(
        impl $name for $operand {
            type Output = Self;

            #[inline]
            #[track_caller]
            fn $method(self) -> Self {
                let $a = self;
                $value
            }
        }
    )*};
}

macro_rules! integers {
    ($($int:ty: $module:ident),*) => {$(
        binary! {
            Add::add(a: $int, b: $int) -> $int = a.strict_add(b);
            Sub::subtract(a: $int, b: $int) -> $int = a.strict_sub(b);
            Mul::multiply(a: $int, b: $int) -> $int = a.strict_mul(b);
            Div::divide(a: $int, b: $int) -> $int = $module::div(a, b);
            FloorDiv::floor_divide(a: $int, b: $int) -> $int = $module::floor_div(a, b);
            Rem::remainder(a: $int, b: $int) -> $int = $module::rem(a, b);
            Pow::power(a: $int, b: $int) -> $int = $module::pow(a, b);
            BitAnd::bit_and(a: $int, b: $int) -> $int = a & b;
            BitOr::bit_or(a: $int, b: $int) -> $int = a | b;
            BitXor::bit_xor(a: $int, b: $int) -> $int = a ^ b;
            Shl::shift_left(a: $int, b: i64) -> $int = $module::shl(a, b);
            Shr::shift_right(a: $int, b: i64) -> $int = $module::shr(a, b);
        }

        unary!(BitNot::bit_not(a: $int) = !a;);
    )*};
}

integers!(i64: int, u8: byte);

binary! {
    Add::add(a: f64, b: f64) -> f64 = a + b;
    Sub::subtract(a: f64, b: f64) -> f64 = a - b;
    Mul::multiply(a: f64, b: f64) -> f64 = a * b;
    Div::divide(a: f64, b: f64) -> f64 = a / b;
    FloorDiv::floor_divide(a: f64, b: f64) -> f64 = float::floor_div(a, b);
    Rem::remainder(a: f64, b: f64) -> f64 = a % b;
    Pow::power(a: f64, b: f64) -> f64 = a.powf(b);
    Pow::power(a: f64, b: i64) -> f64 = a.powf(b as f64);
    Pow::power(a: i64, b: f64) -> f64 = (a as f64).powf(b);
    Add::add(a: Str, b: Str) -> Str = a + b;
}

unary! {
    Neg::negate(a: i64) = a.strict_neg();
    Neg::negate(a: f64) = -a;
    Not::not(a: bool) = !a;
}

/// The distance of a number from zero.
#[inline]
#[track_caller]
pub fn abs<T: Comparable + Default + Neg<Output = T>>(number: T) -> T {
    if number.compare(&T::default()) == Ordering::Less { number.negate() } else { number }
}
