//! The stacks that Ori runs on, and noticing that one is nearly full.
//!
//! Each thread that we start notes where its stack ends. A debug build compares that with the address of a local as
//! it enters a function, and so can panic while there is still room to do so.

use std::cell::Cell;
use std::panic::Location;
use std::thread::{self, Scope, ScopedJoinHandle};

use super::Panic;

/// The stack of `@main` and of each task. Only what is used takes memory.
pub(crate) const SIZE: usize = if cfg!(target_pointer_width = "64") { 512 << 20 } else { 64 << 20 };

/// What is left for the frames between two checks, and for reporting the overflow.
const RESERVE: usize = SIZE / 512;

thread_local! {
    /// The lowest address of this thread's stack, or zero on a host's thread.
    static END: Cell<usize> = const { Cell::new(0) };
}

/// Panics if the stack is nearly full. `function` says what is being entered.
#[inline]
#[track_caller]
pub fn check_stack(function: &str) {
    require(RESERVE, function);
}

/// As [`check_stack`], for a function that is known to recurse. It gives up sooner, so that it takes the blame from
/// the functions that it calls on the way down.
#[inline]
#[track_caller]
pub fn check_recursion(function: &str) {
    require(2 * RESERVE, function);
}

#[track_caller]
fn require(room: usize, function: &str) {
    // The destructors that an overflow runs have the reserve to themselves.
    if here().abs_diff(END.get()) < room && !thread::panicking() {
        overflow(function);
    }
}

#[cold]
#[track_caller]
fn overflow(function: &str) -> ! {
    let panic = Panic::at(Location::caller(), &format!("stack overflow in {function}"));
    // Unwinding millions of frames takes seconds.
    if super::unwinding_would_show() { panic.raise() } else { panic.end_program() }
}

#[inline(always)]
fn here() -> usize {
    let local = 0_u8;
    std::ptr::from_ref(&local).addr()
}

/// Notes that this thread has just started, on a stack of `size` bytes.
pub(crate) fn begin(size: usize) {
    END.set(here().saturating_sub(size));
}

/// The sizes to try in turn, since a limit on the address space may refuse the `largest`.
pub(crate) fn sizes(largest: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(largest.max(8 * RESERVE)), |size| Some(size / 2)).take_while(|size| *size >= 4 * RESERVE)
}

/// Starts `work` on as large a stack as the system gives.
pub(super) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: &'scope (dyn Fn() -> T + Sync),
) -> Option<ScopedJoinHandle<'scope, T>> {
    sizes(SIZE).find_map(|size| {
        let run = move || {
            begin(size);
            work()
        };
        thread::Builder::new().name("ori".into()).stack_size(size).spawn_scoped(scope, run).ok()
    })
}
