//! Running Ori's tests. A test passes by returning, so one that ends the process has failed.

use std::panic::Location;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use super::{Panic, Program, is_whole, stack};

static TESTING: AtomicBool = AtomicBool::new(false);

impl Program {
    /// Runs one test as the whole process, and gives the exit status.
    pub fn run_test(self, body: fn()) -> ExitCode {
        TESTING.store(true, Ordering::Relaxed);
        self.run(body)
    }
}

/// Runs a test for Rust's harness, on a stack like that of `@main`. Its failure names the place of the panic.
#[track_caller]
pub fn test(body: impl Fn() + Sync) {
    TESTING.store(true, Ordering::Relaxed);
    let run = || Panic::capture(&body);
    match thread::scope(|scope| stack::spawn(scope, &run).map_or_else(|| Ok(run()), |running| running.join())) {
        Ok(Ok(())) => {}
        Ok(Err(panic)) => panic.resume(),
        Err(payload) => std::panic::resume_unwind(payload),
    }
}

/// Fails the test that is running, if one is, since it has called `exit`.
#[track_caller]
pub(super) fn refuse_exit(code: i64) {
    if TESTING.load(Ordering::Relaxed) {
        let message = format!("the test called `exit(code: {code})`");
        // Rust's harness has other tests to run in this process.
        if is_whole() { Panic::at(Location::caller(), &message).end_program() } else { panic!("{message}") }
    }
}
