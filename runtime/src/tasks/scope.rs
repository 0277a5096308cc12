//! Cancellation. Code runs in a chain of scopes, and is cancelled when any of them is.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use crossbeam_channel::{Select, SelectedOperation};

use super::deadlock::{self, Wait};
use super::pool;
use super::signal::Signal;
use super::timer::Alarm;
use crate::arc::{CancellationReason, Duration};

/// The number of cancelled scopes that still exist. While it is zero, a checkpoint is one load and one branch.
static CANCELLED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static CURRENT: RefCell<Option<Arc<Scope>>> = const { RefCell::new(None) };
}

/// The payload that a cancelled task unwinds with. It has no message, so `catch` lets it pass.
struct Cancelled;

/// Ends the current task if it has been cancelled.
#[inline]
pub fn checkpoint() {
    if CANCELLED.load(Ordering::Relaxed) != 0 {
        stop_if_cancelled();
    }
}

#[cold]
fn stop_if_cancelled() {
    if !thread::panicking() && is_cancelled() {
        stop();
    }
}

/// Ends the current task.
pub(super) fn stop() -> ! {
    if cfg!(panic = "abort") {
        panic!("a task cannot be cancelled in a build with `panic = \"abort\"`");
    }
    panic::resume_unwind(Box::new(Cancelled))
}

/// Whether the current task has been told to end.
pub fn is_cancelled() -> bool {
    CURRENT.try_with(|current| current.borrow().as_ref().is_some_and(|scope| scope.reason().is_some())).unwrap_or(false)
}

/// Runs `body` to its end even if the task is cancelled, as a destructor must.
pub fn uncancellable<T>(body: impl FnOnce() -> T) -> T {
    within(None, body)
}

/// Runs `body` in `scope`.
pub(super) fn within<T>(scope: Option<Arc<Scope>>, body: impl FnOnce() -> T) -> T {
    struct Restore(Option<Arc<Scope>>);

    impl Drop for Restore {
        fn drop(&mut self) {
            replace_current(self.0.take());
        }
    }

    let _restore = Restore(replace_current(scope));
    body()
}

/// A destructor may run while its thread ends, and then there is no scope.
fn replace_current(scope: Option<Arc<Scope>>) -> Option<Arc<Scope>> {
    CURRENT.try_with(|current| current.replace(scope)).ok().flatten()
}

/// The value of `body`, unless a checkpoint ends it.
#[inline]
pub(super) fn until_cancelled<T>(body: impl FnOnce() -> T) -> Option<T> {
    match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(value) => Some(value),
        Err(payload) if payload.is::<Cancelled>() => None,
        Err(payload) => panic::resume_unwind(payload),
    }
}

/// What a blocking operation watches besides its own channel.
pub(super) struct Interruption(Option<Arc<Scope>>);

impl Interruption {
    /// A destructor that runs because of a cancellation is not interrupted by it.
    pub fn current() -> Self {
        Self(Scope::current().filter(|_| !thread::panicking()))
    }

    /// Waits for the operation that `select` holds at index 0, unless `end` or a cancellation comes first.
    pub fn wait<'a>(&'a self, mut select: Select<'a>, end: &'a Signal, wait: Wait) -> Option<SelectedOperation<'a>> {
        let signals = || std::iter::once(end).chain(self.signals());
        signals().for_each(|signal| signal.watch(&mut select));
        let chosen = pool::blocking(|| deadlock::select(&mut select, wait));
        match chosen.index().checked_sub(1).and_then(|at| signals().nth(at)) {
            Some(signal) => {
                signal.acknowledge(chosen);
                None
            }
            None => Some(chosen),
        }
    }

    /// Waits for `duration`, unless a cancellation comes first.
    pub fn sleep(&self, duration: std::time::Duration) {
        let mut select = Select::new();
        self.signals().for_each(|signal| signal.watch(&mut select));
        pool::blocking(|| select.ready_timeout(duration)).ok();
    }

    fn signals(&self) -> impl Iterator<Item = &Signal> {
        self.0.iter().flat_map(|scope| scope.chain()).map(|scope| &scope.signal)
    }
}

pub(super) struct Scope {
    parent: Option<Arc<Scope>>,
    reason: OnceLock<CancellationReason>,
    signal: Signal,
    /// Nobody waits for the tasks of this very scope.
    pub detached: bool,
}

impl Scope {
    pub fn new(parent: Option<Arc<Self>>, detached: bool) -> Arc<Self> {
        Arc::new(Self { parent, reason: OnceLock::new(), signal: Signal::new(), detached })
    }

    pub fn current() -> Option<Arc<Self>> {
        CURRENT.try_with(|current| current.borrow().clone()).ok().flatten()
    }

    /// Only the first reason counts.
    pub fn cancel(&self, reason: CancellationReason) {
        if self.reason.set(reason).is_ok() {
            CANCELLED.fetch_add(1, Ordering::SeqCst);
            self.signal.raise();
        }
    }

    /// Why this scope, or one around it, was cancelled.
    #[inline]
    pub fn reason(&self) -> Option<CancellationReason> {
        if CANCELLED.load(Ordering::Acquire) == 0 {
            return None;
        }
        self.chain().find_map(|scope| scope.reason.get().copied())
    }

    fn chain(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |scope| scope.parent.as_deref())
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        if self.reason.get().is_some() {
            CANCELLED.fetch_sub(1, Ordering::SeqCst);
        }
    }
}

/// A scope inside the current one that is cancelled when its time is up.
pub(super) struct Deadline {
    scope: Arc<Scope>,
    _alarm: Alarm,
}

impl Deadline {
    pub fn after(duration: Duration) -> Self {
        let scope = Scope::new(Scope::current(), false);
        if duration.nanoseconds() <= 0 {
            scope.cancel(CancellationReason::Timeout);
        }
        let expiring = Arc::clone(&scope);
        let expire = move || expiring.cancel(CancellationReason::Timeout);
        Self { scope, _alarm: Alarm::after(super::to_std(duration), expire) }
    }

    pub fn scope(&self) -> Arc<Scope> {
        Arc::clone(&self.scope)
    }
}
