//! The limit on the rounds of a loop, which `^(limit: N)` sets for a statement and all that it calls.

use std::cell::Cell;

use super::fail;
use crate::dynamic::{Result, Value};

const DEFAULT: f64 = 10_000.0;

thread_local! {
    static LIMIT: Cell<f64> = const { Cell::new(DEFAULT) };
}

/// Sets the limit, and gives the one before.
pub fn set_limit(limit: &Value) -> f64 {
    LIMIT.replace(if let Value::Float(limit @ 1.0..) = limit { limit.floor() } else { DEFAULT })
}

/// The number of the round that a loop starts after `done` of them.
#[inline]
pub fn next_round(done: &Value) -> Result<f64> {
    let done = super::num(done);
    within_limit("While loop", done).map(|()| done + 1.0)
}

#[inline]
pub(super) fn within_limit(subject: &str, done: f64) -> Result<()> {
    if done < LIMIT.get() { Ok(()) } else { fail(format!("{subject} exceeded {} iterations", LIMIT.get())) }
}
