//! Channels. They are crossbeam's, with ends that can be closed and waits that can be cancelled.
//!
//! A Rust clone of an end is the same end, since emitted code clones wherever Ori copies a value.

use std::fmt;
use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crossbeam_channel::{Receiver, Select, Sender};
use crossbeam_utils::Backoff;

use super::deadlock::{Direction, Wait};
use super::scope::{self, Interruption, Scope, checkpoint};
use super::signal::Signal;
use crate::iter::{Iter, Iterable};

/// A buffer is allocated whole, so a larger one than this grows as it fills, and has no bound.
const LARGEST_BUFFER: i64 = 1 << 22;

/// The sending end of a channel. `CLONEABLE` only keeps Ori's two types apart.
pub struct Producer<T, const CLONEABLE: bool = false>(Arc<SendingEnd<T>>);

/// The receiving end of a channel. Each message goes to one receiver.
pub struct Consumer<T, const CLONEABLE: bool = false>(Arc<ReceivingEnd<T>>);

/// A producer of which a program can make [`another`](Producer::another).
pub type CloneableProducer<T> = Producer<T, true>;

/// A consumer that a program can clone.
pub type CloneableConsumer<T> = Consumer<T, true>;

/// A channel from one task to one other, which holds up to `buffer` messages.
#[track_caller]
pub fn channel<T>(buffer: i64) -> (Producer<T>, Consumer<T>) {
    open(buffer)
}

/// A channel from many tasks to one.
#[track_caller]
pub fn channel_in<T>(buffer: i64) -> (CloneableProducer<T>, Consumer<T>) {
    open(buffer)
}

/// A channel from one task to many.
#[track_caller]
pub fn channel_out<T>(buffer: i64) -> (Producer<T>, CloneableConsumer<T>) {
    open(buffer)
}

/// A channel from many tasks to many.
#[track_caller]
pub fn channel_all<T>(buffer: i64) -> (CloneableProducer<T>, CloneableConsumer<T>) {
    open(buffer)
}

#[track_caller]
fn open<T, const IN: bool, const OUT: bool>(buffer: i64) -> (Producer<T, IN>, Consumer<T, OUT>) {
    let (sender, receiver) = match buffer {
        ..0 => panic!("a channel's buffer cannot be negative, but is {buffer}"),
        0..=LARGEST_BUFFER => crossbeam_channel::bounded(buffer as usize),
        _ => crossbeam_channel::unbounded(),
    };
    let producers = AtomicUsize::new(1);
    let channel = Arc::new(Channel { sender, receiver, producers, closed: Signal::new(), deserted: Signal::new() });
    let sending = SendingEnd { channel: Arc::clone(&channel), closed: AtomicBool::new(false) };
    (Producer(Arc::new(sending)), Consumer(Arc::new(ReceivingEnd(channel))))
}

/// Starts a wait with a short pause, in which the other end gets a few messages ahead. Without it the two ends meet
/// at each message, and pass its cache line back and forth.
fn stand_back() -> Backoff {
    let backoff = Backoff::new();
    (0..4).for_each(|_| backoff.spin());
    backoff
}

struct Channel<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
    /// The sending ends that are open.
    producers: AtomicUsize,
    /// Raised when none is.
    closed: Signal,
    /// Raised when the last consumer is dropped.
    deserted: Signal,
}

impl<T> Channel<T> {
    fn wait_to(&self, direction: Direction, location: &'static Location<'static>) -> Wait {
        Wait { channel: std::ptr::from_ref(self).addr(), direction, location }
    }
}

struct SendingEnd<T> {
    channel: Arc<Channel<T>>,
    closed: AtomicBool,
}

impl<T> SendingEnd<T> {
    fn close(&self) {
        if !self.closed.swap(true, Ordering::AcqRel) && self.channel.producers.fetch_sub(1, Ordering::AcqRel) == 1 {
            self.channel.closed.raise();
        }
    }
}

impl<T> Drop for SendingEnd<T> {
    fn drop(&mut self) {
        self.close();
    }
}

struct ReceivingEnd<T>(Arc<Channel<T>>);

impl<T> Drop for ReceivingEnd<T> {
    fn drop(&mut self) {
        self.0.deserted.raise();
    }
}

impl<T, const CLONEABLE: bool> Producer<T, CLONEABLE> {
    /// Sends `value`, and waits for room if the buffer is full. It panics if this end is closed.
    #[inline]
    #[track_caller]
    pub fn send(&self, value: T) {
        checkpoint();
        assert!(!self.is_closed(), "cannot send on a closed channel");
        if let Err(full) = self.0.channel.sender.try_send(value) {
            self.send_when_ready(full.into_inner());
        }
    }

    #[track_caller]
    fn send_when_ready(&self, mut value: T) {
        let channel = &*self.0.channel;
        let backoff = stand_back();
        while !backoff.is_completed() {
            backoff.snooze();
            match channel.sender.try_send(value) {
                Ok(()) => return,
                Err(full) => value = full.into_inner(),
            }
        }
        let interruption = Interruption::current();
        let mut select = Select::new();
        select.send(&channel.sender);
        let wait = channel.wait_to(Direction::Send, Location::caller());
        if let Some(sending) = interruption.wait(select, &channel.deserted, wait) {
            return drop(sending.send(&channel.sender, value));
        }
        checkpoint();
        // Whether the last consumer left before or after there was room is a race, which must not show.
        if channel.sender.try_send(value).is_ok() {
            return;
        }
        // A spawned generator has no other way to learn that it is no longer needed.
        if Scope::current().is_some_and(|scope| scope.detached) && !std::thread::panicking() {
            scope::stop();
        }
        panic!("cannot send on a closed channel: its buffer is full, and its consumers are gone");
    }

    /// Closes this end. The channel closes with the last of its producers.
    pub fn close(&self) {
        self.0.close();
    }

    /// Whether this end is closed.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.0.closed.load(Ordering::Acquire)
    }
}

impl<T> CloneableProducer<T> {
    /// Ori's `clone`: a further end, which is closed by itself.
    pub fn another(&self) -> Self {
        let channel = Arc::clone(&self.0.channel);
        let join = |open: usize| (open > 0 && !self.is_closed()).then_some(open + 1);
        let closed = channel.producers.fetch_update(Ordering::AcqRel, Ordering::Acquire, join).is_err();
        Self(Arc::new(SendingEnd { channel, closed: AtomicBool::new(closed) }))
    }
}

impl<T, const CLONEABLE: bool> Consumer<T, CLONEABLE> {
    /// Waits for the next message. It gives `None` once the channel is closed and empty.
    #[inline]
    #[track_caller]
    pub fn receive(&self) -> Option<T> {
        self.receive_for(Location::caller())
    }

    #[inline]
    fn receive_for(&self, location: &'static Location<'static>) -> Option<T> {
        checkpoint();
        self.0.0.receiver.try_recv().ok().or_else(|| self.receive_when_ready(location))
    }

    fn receive_when_ready(&self, location: &'static Location<'static>) -> Option<T> {
        let channel = &*self.0.0;
        let backoff = stand_back();
        while !backoff.is_completed() && !channel.closed.is_raised() {
            backoff.snooze();
            if let Ok(value) = channel.receiver.try_recv() {
                return Some(value);
            }
        }
        if !channel.closed.is_raised() {
            let interruption = Interruption::current();
            let mut select = Select::new();
            select.recv(&channel.receiver);
            let wait = channel.wait_to(Direction::Receive, location);
            if let Some(receiving) = interruption.wait(select, &channel.closed, wait) {
                return receiving.recv(&channel.receiver).ok();
            }
        }
        checkpoint();
        channel.receiver.try_recv().ok()
    }

    /// Whether all producers are closed. Messages may still be waiting.
    pub fn is_closed(&self) -> bool {
        self.0.0.closed.is_raised()
    }
}

/// The messages of a channel, until it is closed and empty. Its clones share them out.
pub struct Messages<T> {
    consumer: Consumer<T>,
    /// The place to name if a wait for the next never ends.
    origin: &'static Location<'static>,
}

impl<T> Iterator for Messages<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.consumer.receive_for(self.origin)
    }
}

impl<T> Clone for Messages<T> {
    fn clone(&self) -> Self {
        Self { consumer: self.consumer.clone(), origin: self.origin }
    }
}

impl<T, const CLONEABLE: bool> IntoIterator for Consumer<T, CLONEABLE> {
    type Item = T;
    type IntoIter = Messages<T>;

    #[track_caller]
    fn into_iter(self) -> Messages<T> {
        Messages { consumer: Consumer(self.0), origin: Location::caller() }
    }
}

impl<T: Clone + 'static, const CLONEABLE: bool> Iterable for Consumer<T, CLONEABLE> {
    type Item = T;

    #[track_caller]
    fn iter(self) -> Iter<T> {
        Iter::new(self.into_iter())
    }
}

macro_rules! handles {
    ($($end:ident),*) => {$(
        impl<T, const CLONEABLE: bool> Clone for $end<T, CLONEABLE> {
            fn clone(&self) -> Self {
                Self(Arc::clone(&self.0))
            }
        }

        impl<T, const CLONEABLE: bool> fmt::Debug for $end<T, CLONEABLE> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($end)).finish_non_exhaustive()
            }
        }
    )*};
}

handles!(Producer, Consumer);
