//! Catching and reporting panics.
//!
//! Rust calls the panic hook before it unwinds. Inside `catch` the hook only notes the position. Elsewhere in a whole
//! program it reports the panic in Ori's terms, and in a Rust host it leaves that to the hook that was there before.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, Once};
use std::thread;

use super::{FAILED, Position, lock, output};
use crate::Str;

/// Rust's messages for the integer faults that it checks for us, and Ori's.
const REWORDINGS: &[(&str, &str)] = &[
    ("attempt to add with overflow", "integer overflow in addition"),
    ("attempt to subtract with overflow", "integer overflow in subtraction"),
    ("attempt to multiply with overflow", "integer overflow in multiplication"),
    ("attempt to negate with overflow", "integer overflow in negation"),
    ("attempt to divide with overflow", "integer overflow in division"),
    ("attempt to calculate the remainder with overflow", "integer overflow in remainder"),
    ("attempt to divide by zero", "division by zero"),
    ("attempt to calculate the remainder with a divisor of zero", "modulo by zero"),
];

type Handler = Box<dyn Fn(Panic) + Send + Sync>;

static HANDLER: Mutex<Option<Handler>> = Mutex::new(None);

/// Whether the process is an Ori program, and not a Rust host.
static WHOLE_PROGRAM: AtomicBool = AtomicBool::new(false);

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    /// The panic that is on its way to a `catch`.
    static IN_FLIGHT: Cell<Option<Panic>> = const { Cell::new(None) };
}

/// `catch(expr: …)`: the value of `body`, or the message of its panic.
pub fn catch<T>(body: impl FnOnce() -> T) -> Result<T, Str> {
    Panic::capture(body).map_err(|panic| panic.message)
}

/// A panic that has been caught, and not yet reported.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Panic {
    /// What went wrong.
    pub message: Str,
    /// Where.
    pub position: Position,
}

impl Panic {
    /// Runs `body`, and prints nothing if it panics. An unwinding that carries no message passes through.
    pub fn capture<T>(body: impl FnOnce() -> T) -> Result<T, Self> {
        install_hook();
        // A destructor may catch a panic of its own while another is in flight.
        let outer = (CATCHING.replace(true), IN_FLIGHT.take());
        let result = panic::catch_unwind(AssertUnwindSafe(body));
        CATCHING.set(outer.0);
        let noted = IN_FLIGHT.replace(outer.1);
        result.map_err(|payload| match payload.downcast::<Self>() {
            Ok(resumed) => *resumed,
            Err(payload) => {
                noted.or_else(|| Self::of(&*payload, None)).unwrap_or_else(|| panic::resume_unwind(payload))
            }
        })
    }

    /// Goes on unwinding, perhaps on another thread than the one that panicked.
    #[track_caller]
    pub fn resume(self) -> ! {
        if CATCHING.get() || WHOLE_PROGRAM.load(Ordering::Relaxed) {
            panic::resume_unwind(Box::new(self))
        }
        panic!("{} at {}", self.message, self.position)
    }

    /// Calls the program's `@panic` function, prints the panic, and makes the exit status 1.
    pub fn report(&self) {
        FAILED.store(true, Ordering::Relaxed);
        let handler = lock(&HANDLER).take();
        if let Some(handler) = handler {
            // Rust aborts on a panic inside the hook, even a caught one, so the handler gets a thread.
            let handle = || output::diverted(|| handler(self.clone()));
            thread::scope(|scope| {
                thread::Builder::new().spawn_scoped(scope, handle).map(|handling| handling.join().ok())
            })
            .ok();
        }
        output::print_error(&format!("panic: {}\n  at {}", self.message, self.position));
    }

    fn of(payload: &dyn Any, location: Option<&Location<'_>>) -> Option<Self> {
        let text = payload.downcast_ref::<&str>().copied().or_else(|| payload.downcast_ref().map(String::as_str))?;
        let message = REWORDINGS.iter().find(|(rust, _)| *rust == text).map_or(text, |(_, ori)| ori);
        Some(Self { message: message.into(), position: location.map(Position::of).unwrap_or_default() })
    }
}

pub(super) fn set_handler(handler: Handler) {
    *lock(&HANDLER) = Some(handler);
}

/// From now on, a panic outside `catch` is reported in Ori's terms.
pub(super) fn report_uncaught() {
    WHOLE_PROGRAM.store(true, Ordering::Relaxed);
    install_hook();
}

/// Runs `body`, and sees to it that a panic in it is reported once.
pub(super) fn reporting<T>(body: impl FnOnce() -> T) -> Option<T> {
    // The hook has reported any other kind of payload.
    panic::catch_unwind(AssertUnwindSafe(body)).map_err(|payload| payload.downcast_ref().map(Panic::report)).ok()
}

fn install_hook() {
    static INSTALLED: Once = Once::new();
    // Rust forbids changing the hook during a panic.
    if thread::panicking() {
        return;
    }
    INSTALLED.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| match Panic::of(info.payload(), info.location()) {
            Some(panic) if CATCHING.get() => note(panic),
            Some(panic) if WHOLE_PROGRAM.load(Ordering::Relaxed) => panic.report(),
            _ => previous(info),
        }));
    });
}

fn note(panic: Panic) {
    // A second panic while the first unwinds aborts the process, so this is the last chance to show either.
    if let Some(first) = IN_FLIGHT.replace(Some(panic.clone())) {
        first.report();
        panic.report();
    }
}
