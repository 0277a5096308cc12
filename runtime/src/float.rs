//! The operations on `float` that Rust lacks.

/// `a div b`.
#[inline]
pub fn floor_div(a: f64, b: f64) -> f64 {
    (a / b).floor()
}

/// `int(value)`, which rounds toward zero. It panics if no `int` is near.
#[inline]
#[track_caller]
pub fn to_int(value: f64) -> i64 {
    assert!(fits_int(value), "cannot convert {value} to int");
    value as i64
}

/// `value as? int`, for a whole number only.
#[inline]
pub fn to_exact_int(value: f64) -> Option<i64> {
    (fits_int(value) && value.fract() == 0.0).then_some(value as i64)
}

#[inline]
fn fits_int(value: f64) -> bool {
    const LEAST: f64 = i64::MIN as f64;
    (LEAST..-LEAST).contains(&value)
}
