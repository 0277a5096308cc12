//! Panicking on purpose: assertions, unwrapping and the developer's functions.

use crate::Str;
use crate::format::Debug;
use crate::program::{Position, catch, print_error};

/// Panics with `message`.
#[cold]
#[track_caller]
pub fn panic(message: &str) -> ! {
    panic!("{message}")
}

/// Panics with `what`, and with `reason` unless that is empty.
#[cold]
#[track_caller]
pub fn panic_because(what: &str, reason: &str) -> ! {
    if reason.is_empty() { panic(what) } else { panic!("{what}: {reason}") }
}

/// Panics unless `condition` holds.
#[inline]
#[track_caller]
pub fn assert(condition: bool, reason: &str) {
    if !condition {
        panic_because("assertion failed", reason);
    }
}

/// Panics unless `body` panics with a message that contains `expected`.
#[track_caller]
pub fn assert_panics<T>(body: impl FnOnce() -> T, expected: &str) {
    match catch(body) {
        Ok(_) => panic("assertion failed: expected panic but succeeded"),
        Err(message) if message.contains(expected) => {}
        Err(message) => panic!("assertion failed: expected a panic with {expected:?}, but it had {message:?}"),
    }
}

/// The error of an `Err`. It panics with `message` on an `Ok`.
#[inline]
#[track_caller]
pub fn unwrap_err<T, E>(result: Result<T, E>, message: &str) -> E {
    match result {
        Ok(_) => panic(message),
        Err(error) => error,
    }
}

/// Prints `value` on stderr with its position, and gives it back.
#[track_caller]
pub fn dbg<T: Debug>(value: T, label: &str) -> T {
    let Position { file, line, .. } = Position::caller();
    let gap = if label.is_empty() { "" } else { " " };
    print_error(&format!("[{file}:{line}]{gap}{label} = {}", value.debug()));
    value
}

/// Panics unless the two borrowed values are equal. The message shows them if they have Ori's `Debug`.
#[doc(hidden)]
#[macro_export]
macro_rules! ori_assert_eq {
    ($actual:expr, $expected:expr $(,)?) => {
        $crate::assert_comparison!($actual, $expected, true)
    };
}

/// Panics if the two borrowed values are equal. The message shows them if they have Ori's `Debug`.
#[doc(hidden)]
#[macro_export]
macro_rules! ori_assert_ne {
    ($actual:expr, $unexpected:expr $(,)?) => {
        $crate::assert_comparison!($actual, $unexpected, false)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! assert_comparison {
    ($left:expr, $right:expr, $equal:literal) => {
        $crate::Comparison { left: $left, right: $right }.assert($equal, |value| $crate::shown!(value))
    };
}

/// The value of an `Ok`. The panic for an `Err` begins with `$what`, and shows the error if it has Ori's `Debug`.
#[doc(hidden)]
#[macro_export]
macro_rules! ori_unwrap {
    ($result:expr) => {
        $crate::ori_unwrap!($result, "called unwrap on Err")
    };
    ($result:expr, $what:expr) => {
        $crate::unwrap_showing($result, $what, |error| $crate::shown!(error))
    };
}

/// The `Debug` text of a borrowed value, or else nothing. Rust prefers the method that needs no further borrow.
#[doc(hidden)]
#[macro_export]
macro_rules! shown {
    ($value:ident) => {{
        #[allow(unused_imports)]
        use $crate::{ShowsNothing as _, ShowsValue as _};
        (&$crate::Shown($value)).__shown()
    }};
}

#[doc(hidden)]
pub struct Shown<'a, T: ?Sized>(pub &'a T);

#[doc(hidden)]
pub trait ShowsValue {
    fn __shown(&self) -> Option<Str>;
}

impl<T: Debug + ?Sized> ShowsValue for Shown<'_, T> {
    fn __shown(&self) -> Option<Str> {
        Some(self.0.debug())
    }
}

#[doc(hidden)]
pub trait ShowsNothing {
    fn __shown(&self) -> Option<Str> {
        None
    }
}

impl<T: ?Sized> ShowsNothing for &Shown<'_, T> {}

#[doc(hidden)]
pub struct Comparison<'a, T: ?Sized> {
    pub left: &'a T,
    pub right: &'a T,
}

impl<T: PartialEq + ?Sized> Comparison<'_, T> {
    #[track_caller]
    pub fn assert(self, equal: bool, show: impl Fn(&T) -> Option<Str>) {
        if (self.left == self.right) != equal {
            comparison_failed(equal, show(self.left).zip(show(self.right)));
        }
    }
}

#[cold]
#[track_caller]
fn comparison_failed(equal: bool, values: Option<(Str, Str)>) -> ! {
    match values {
        Some((left, right)) => panic!("assertion failed: {left} {} {right}", if equal { "!=" } else { "==" }),
        None => panic!("assertion failed: the values {}", if equal { "differ" } else { "are equal" }),
    }
}

#[doc(hidden)]
#[inline]
#[track_caller]
pub fn unwrap_showing<T, E>(result: Result<T, E>, what: &str, show: impl Fn(&E) -> Option<Str>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic_because(what, &show(&error).unwrap_or_default()),
    }
}
