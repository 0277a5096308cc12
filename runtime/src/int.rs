//! The integer operations whose rules or messages differ from Rust's.

#[cold]
#[inline(never)]
#[track_caller]
pub(crate) fn overflow(operation: &str) -> ! {
    panic!("integer overflow in {operation}")
}

/// The result of a checked operation, or the panic that names it.
#[inline]
#[track_caller]
pub(crate) fn checked<T>(result: Option<T>, operation: &str) -> T {
    match result {
        Some(value) => value,
        None => overflow(operation),
    }
}

macro_rules! checked_operations {
    ($int:ty) => {
        /// `a / b`, which rounds toward zero.
        #[inline]
        #[track_caller]
        pub fn div(a: $int, b: $int) -> $int {
            assert!(b != 0, "division by zero");
            $crate::int::checked(a.checked_div(b), "division")
        }

        /// `a % b`, which has the sign of `a`.
        #[inline]
        #[track_caller]
        pub fn rem(a: $int, b: $int) -> $int {
            assert!(b != 0, "modulo by zero");
            $crate::int::checked(a.checked_rem(b), "remainder")
        }

        /// `base ** exponent`.
        #[inline]
        #[track_caller]
        pub fn pow(base: $int, exponent: $int) -> $int {
            let wide = i64::from(exponent);
            assert!(wide >= 0, "negative exponent on integer");
            // Only 0, 1 and -1 survive so large an exponent, and for them its parity is all that counts.
            let exponent = u32::try_from(wide).unwrap_or(u32::MAX - u32::from(wide % 2 == 0));
            $crate::int::checked(base.checked_pow(exponent), "exponentiation")
        }

        /// `a << count`, which must lose no bit and keep the sign.
        #[inline]
        #[track_caller]
        pub fn shl(a: $int, count: i64) -> $int {
            let count = $crate::int::shift_count(count, <$int>::BITS);
            let shifted = a << count;
            $crate::int::checked((shifted >> count == a).then_some(shifted), "left shift")
        }

        /// `a >> count`.
        #[inline]
        #[track_caller]
        pub fn shr(a: $int, count: i64) -> $int {
            a >> $crate::int::shift_count(count, <$int>::BITS)
        }
    };
}

checked_operations!(i64);

/// The operations on `byte`.
pub mod byte {
    checked_operations!(u8);

    pub use div as floor_div;

    /// `value as byte`.
    #[inline]
    #[track_caller]
    pub fn from_int(value: i64) -> u8 {
        match u8::try_from(value) {
            Ok(byte) => byte,
            Err(_) => panic!("{value} is out of range for a byte"),
        }
    }
}

#[inline]
#[track_caller]
fn shift_count(count: i64, bits: u32) -> i64 {
    assert!((0..bits.into()).contains(&count), "shift count {count} out of range (0-{})", bits - 1);
    count
}

/// `a div b`, which rounds toward negative infinity.
#[inline]
#[track_caller]
pub fn floor_div(a: i64, b: i64) -> i64 {
    let quotient = div(a, b);
    if a % b != 0 && (a < 0) != (b < 0) { quotient - 1 } else { quotient }
}

/// The greatest common divisor, which is never negative.
#[track_caller]
pub fn gcd(a: i64, b: i64) -> i64 {
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    checked(a.try_into().ok(), "gcd")
}

/// The least common multiple, which is never negative.
#[track_caller]
pub fn lcm(a: i64, b: i64) -> i64 {
    if a == 0 { 0 } else { checked((a / gcd(a, b)).checked_mul(b).and_then(i64::checked_abs), "lcm") }
}
