//! A flag that is raised once, and that a `Select` can wait for.

use std::convert::Infallible;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, Select, SelectedOperation, Sender};

use crate::program::lock;

/// Raising it disconnects a channel, which wakes all who wait on that.
pub(super) struct Signal {
    raised: AtomicBool,
    sender: Mutex<Option<Sender<Infallible>>>,
    receiver: Receiver<Infallible>,
}

impl Signal {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(0);
        Self { raised: AtomicBool::new(false), sender: Mutex::new(Some(sender)), receiver }
    }

    pub fn raise(&self) {
        self.raised.store(true, Ordering::Release);
        *lock(&self.sender) = None;
    }

    #[inline]
    pub fn is_raised(&self) -> bool {
        self.raised.load(Ordering::Acquire)
    }

    /// Makes `select` ready once this is raised.
    pub fn watch<'a>(&'a self, select: &mut Select<'a>) {
        select.recv(&self.receiver);
    }

    /// Completes the operation that `watch` added, as crossbeam requires of the one that it chose.
    pub fn acknowledge(&self, chosen: SelectedOperation<'_>) {
        chosen.recv(&self.receiver).ok();
    }
}
