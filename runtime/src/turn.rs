//! Which thread holds a lock, so that it can be stopped before it waits for itself.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The thread whose turn it is, or zero. Only the holder of the lock beside it writes here.
#[derive(Default)]
pub(crate) struct Turn(AtomicUsize);

/// Ends the turn when it is dropped.
pub(crate) struct Taken<'a>(&'a Turn);

impl Turn {
    #[inline]
    pub fn is_mine(&self) -> bool {
        self.0.load(Relaxed) == this_thread()
    }

    #[inline]
    pub fn take(&self) -> Taken<'_> {
        self.0.store(this_thread(), Relaxed);
        Taken(self)
    }
}

impl Drop for Taken<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.0.store(0, Relaxed);
    }
}

/// A number that no other running thread has.
#[inline]
fn this_thread() -> usize {
    thread_local!(static MARKER: u8 = const { 0 });
    MARKER.with(|marker| std::ptr::from_ref(marker).addr())
}
