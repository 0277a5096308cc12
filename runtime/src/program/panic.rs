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

use super::{FAILED, Position, lock, output, stack};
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

/// Rust's message for a destructor that panics during an unwinding, just before it aborts.
const DOUBLE_PANIC: &str = "panic in a destructor during cleanup";

type Handler = Box<dyn Fn(Panic) + Send + Sync>;

static HANDLER: Mutex<Option<Handler>> = Mutex::new(None);

static WHOLE_PROGRAM: AtomicBool = AtomicBool::new(false);

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    /// The panic that is on its way to a `catch`.
    static IN_FLIGHT: Cell<Option<Panic>> = const { Cell::new(None) };
    /// That panic has its Ori position.
    static RELOCATED: Cell<bool> = const { Cell::new(false) };
    /// The start of the message of a panic that the runtime is about to recover from.
    static FORESEEN: Cell<Option<&'static str>> = const { Cell::new(None) };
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

/// The payload of a new panic that knows its position. That of a resumed one is the bare [`Panic`].
struct Raised(Panic);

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
        if CATCHING.get() || is_whole() {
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
            thread::scope(|scope| stack::spawn(scope, &handle).map(|handling| handling.join().ok()));
        }
        output::print_error(&format!("panic: {}\n  at {}", self.message, self.position));
    }

    /// A panic that is blamed on the call of the runtime at `location`.
    pub(crate) fn at(location: &Location<'_>, message: &str) -> Self {
        Self { message: message.into(), position: Position::of(location) }
    }

    /// Starts to unwind, as `panic!` does.
    pub(crate) fn raise(self) -> ! {
        if CATCHING.get() || is_whole() { panic::panic_any(Raised(self)) } else { self.resume() }
    }

    /// Reports a panic that cannot unwind, and ends the process.
    pub(crate) fn end_program(&self) -> ! {
        self.report();
        std::process::exit(1)
    }

    fn of(payload: &dyn Any, location: Option<&Location<'_>>) -> Option<Self> {
        if let Some(Raised(panic)) = payload.downcast_ref() {
            return Some(panic.clone());
        }
        let text = text_of(payload)?;
        let message = REWORDINGS.iter().find(|(rust, _)| *rust == text).map_or(text, |(_, ori)| ori);
        Some(Self { message: message.into(), position: location.map(Position::of).unwrap_or_default() })
    }
}

fn text_of(payload: &dyn Any) -> Option<&str> {
    payload.downcast_ref::<&str>().copied().or_else(|| payload.downcast_ref().map(String::as_str))
}

/// Runs `body`, and says whether it must be tried another way, because it panicked with a message that starts with
/// `foreseen`. Such a panic shows nowhere, and any other goes on.
pub(crate) fn retrying(foreseen: &'static str, body: &mut dyn FnMut()) -> bool {
    install_hook();
    let outer = FORESEEN.replace(Some(foreseen));
    let result = panic::catch_unwind(AssertUnwindSafe(body));
    FORESEEN.set(outer);
    match result {
        Ok(()) => false,
        Err(payload) if text_of(&*payload).is_some_and(|text| text.starts_with(foreseen)) => true,
        Err(payload) => panic::resume_unwind(payload),
    }
}

/// Whether the process is an Ori program, and not a Rust host.
pub(crate) fn is_whole() -> bool {
    WHOLE_PROGRAM.load(Ordering::Relaxed)
}

pub(super) fn is_catching() -> bool {
    CATCHING.get()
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
            Some(panic) if FORESEEN.get().is_some_and(|foreseen| panic.message.starts_with(foreseen)) => {}
            // Under `panic = "abort"` nothing is caught, and this is all that runs.
            Some(panic) if cfg!(panic = "abort") && is_whole() => panic.end_program(),
            Some(panic) if panic.message == DOUBLE_PANIC && is_whole() => end_twice_panicked(),
            Some(panic) if CATCHING.get() && cfg!(panic = "unwind") => note(panic),
            Some(panic) if is_whole() => panic.report(),
            _ => previous(info),
        }));
    });
}

/// Gives an Ori `file:line` to the panic that is unwinding. Says whether the runtime is going to catch that.
pub(super) fn relocate(place: &'static str) -> bool {
    if CATCHING.get()
        && !RELOCATED.replace(true)
        && let Some((file, line)) = place.rsplit_once(':')
    {
        let position = Position { file: file.into(), line: line.parse().unwrap_or_default(), column: 1 };
        IN_FLIGHT.set(IN_FLIGHT.take().map(|panic| Panic { position, ..panic }));
    }
    CATCHING.get() || FORESEEN.get().is_some()
}

fn note(panic: Panic) {
    RELOCATED.set(false);
    // A second panic while the first unwinds aborts the process, so this is the last chance to show either.
    if let Some(first) = IN_FLIGHT.replace(Some(panic.clone())) {
        first.report();
        panic.report();
    }
}

/// Both panics have been reported.
fn end_twice_panicked() -> ! {
    output::print_error("a destructor panicked during an unwinding, so the program ends at once");
    std::process::exit(1)
}
