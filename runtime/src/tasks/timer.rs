//! One thread that calls functions when their time has come.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Condvar, LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::program::lock;

/// The time since the timer started, and a serial number that tells equal times apart.
type Key = (Duration, u64);

static PENDING: Mutex<BTreeMap<Key, Box<dyn FnOnce() + Send>>> = Mutex::new(BTreeMap::new());
static EARLIER: Condvar = Condvar::new();

/// Whether a call is under way. It changes only under the lock of `PENDING`.
static CALLING: AtomicBool = AtomicBool::new(false);

static STARTED: LazyLock<Instant> = LazyLock::new(|| {
    let timer = thread::Builder::new().name("ori-timer".into()).spawn(run);
    assert!(timer.is_ok(), "cannot start a thread for tasks");
    Instant::now()
});

/// A call that is called off when this is dropped.
pub(super) struct Alarm(Key);

impl Alarm {
    pub fn after(delay: Duration, action: impl FnOnce() + Send + 'static) -> Self {
        Self(schedule(delay, Box::new(action)))
    }
}

impl Drop for Alarm {
    fn drop(&mut self) {
        lock(&PENDING).remove(&self.0);
    }
}

/// Calls `action` after `delay`.
pub(super) fn later(delay: Duration, action: fn()) {
    schedule(delay, Box::new(action));
}

/// Whether no call is pending or under way.
pub(super) fn is_idle() -> bool {
    let pending = lock(&PENDING);
    pending.is_empty() && !CALLING.load(Ordering::Relaxed)
}

fn schedule(delay: Duration, action: Box<dyn FnOnce() + Send>) -> Key {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    let key = (STARTED.elapsed().saturating_add(delay), SERIAL.fetch_add(1, Ordering::Relaxed));
    let mut pending = lock(&PENDING);
    if pending.first_key_value().is_none_or(|(first, _)| key < *first) {
        EARLIER.notify_one();
    }
    pending.insert(key, action);
    key
}

fn run() {
    let mut pending = lock(&PENDING);
    loop {
        let Some(first) = pending.first_entry() else {
            pending = EARLIER.wait(pending).unwrap_or_else(PoisonError::into_inner);
            continue;
        };
        let left = first.key().0.saturating_sub(STARTED.elapsed());
        if left.is_zero() {
            let action = first.remove();
            CALLING.store(true, Ordering::Relaxed);
            drop(pending);
            action();
            pending = lock(&PENDING);
            CALLING.store(false, Ordering::Relaxed);
        } else {
            pending = EARLIER.wait_timeout(pending, left).unwrap_or_else(PoisonError::into_inner).0;
        }
    }
}
