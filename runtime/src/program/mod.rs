//! What surrounds a program's `@main`: its stack, its output, its panics and its exit status.

mod input;
mod output;
mod panic;
mod place;
mod source_map;
pub(crate) mod stack;
mod testing;

use std::cell::Cell;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

pub(crate) use input::reading;
pub use output::{flush, print, print_error, write_error, write_out};
pub use panic::{Panic, catch};
pub(crate) use panic::{is_whole, retrying};
pub use place::At;
pub use source_map::{Landmarks, Position, SourceMap};
pub use stack::{check_recursion, check_stack};
pub use testing::test;

use crate::Never;
use crate::format::Printable;

/// How long output may wait in the buffer. This also saves it from an unchecked overflow of the stack, which aborts.
const FLUSH_INTERVAL: Duration = Duration::from_millis(50);

/// Whether a panic has been reported, on any thread.
static FAILED: AtomicBool = AtomicBool::new(false);

static AT_EXIT: OnceLock<fn()> = OnceLock::new();

thread_local! {
    static RUNS_MAIN: Cell<bool> = const { Cell::new(false) };
}

/// A program that is about to run as the whole process.
#[must_use]
pub struct Program(());

impl Program {
    /// A program whose Rust positions `sources` maps back.
    pub fn new(sources: &'static SourceMap) -> Self {
        sources.install();
        Self(())
    }

    /// The same for a program whose Rust may have been reformatted.
    pub fn with_landmarks(landmarks: &'static Landmarks) -> Self {
        landmarks.install();
        Self(())
    }

    /// Has the program's `@panic` function called for the first panic that nothing catches.
    pub fn on_panic<Info: From<Panic> + 'static>(self, handler: impl Fn(Info) + Send + Sync + 'static) -> Self {
        panic::set_handler(Box::new(move |panic| handler(panic.into())));
        self
    }

    /// Runs `main`, and gives the exit status.
    pub fn run<S: Status>(self, main: impl FnOnce() -> S + Send) -> ExitCode {
        ExitCode::from(run_on_large_stack(Box::new(|| main().code())))
    }
}

fn run_on_large_stack(main: Box<dyn FnOnce() -> u8 + Send + '_>) -> u8 {
    panic::report_uncaught();
    output::start_buffering();
    let (finished, outcome) = mpsc::sync_channel(1);
    let main = Mutex::new(Some(main));
    let work = || {
        let main = lock(&main).take();
        let _ = finished.send(main.map_or(1, run_to_end));
    };
    let code = thread::scope(|scope| {
        if stack::spawn(scope, &work).is_none() {
            work();
        }
        loop {
            match outcome.recv_timeout(FLUSH_INTERVAL) {
                Err(RecvTimeoutError::Timeout) => flush(),
                result => break result.unwrap_or(1),
            }
        }
    });
    flush();
    if FAILED.load(Ordering::Relaxed) { 1 } else { code }
}

fn run_to_end(main: Box<dyn FnOnce() -> u8 + Send + '_>) -> u8 {
    RUNS_MAIN.set(true);
    let code = panic::reporting(main);
    let cleaned_up = AT_EXIT.get().map_or(Some(()), panic::reporting);
    cleaned_up.and(code).unwrap_or(1)
}

/// Whether this thread runs `@main`.
#[cfg(feature = "tasks")]
pub(crate) fn runs_main() -> bool {
    RUNS_MAIN.get()
}

/// Whether a panic here could be caught, or run any of the program's code on its way out.
fn unwinding_would_show() -> bool {
    !RUNS_MAIN.get() || panic::is_catching() || AT_EXIT.get().is_some() || crate::resource::has_destructors()
}

/// Has `cleanup` called when `@main` has ended. Only the first call counts.
pub fn at_exit(cleanup: fn()) {
    AT_EXIT.get_or_init(|| cleanup);
}

/// Ends the process with the low 8 bits of `code`. It fails a test.
#[track_caller]
pub fn exit(code: i64) -> ! {
    testing::refuse_exit(code);
    flush();
    std::process::exit(code.code().into())
}

/// No invariant of the runtime spans a panic, so a poisoned lock is as good as any.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What `@main` may give.
pub trait Status {
    /// The exit status.
    fn code(self) -> u8;
}

impl Status for () {
    fn code(self) -> u8 {
        0
    }
}

impl Status for i64 {
    fn code(self) -> u8 {
        self as u8
    }
}

impl Status for Never {
    fn code(self) -> u8 {
        match self {}
    }
}

impl<T: Status, E: Printable> Status for Result<T, E> {
    fn code(self) -> u8 {
        match self {
            Ok(value) => value.code(),
            Err(error) => {
                print_error(&crate::ori_format!("error: {}", error));
                1
            }
        }
    }
}
