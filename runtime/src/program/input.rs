//! Stdin. Stdout is flushed whenever the program may have to wait for it, so that a prompt shows, but not for each
//! line of input that has arrived already.

use std::io::{self, BufRead, Read, StdinLock};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::flush;

/// How many bytes Rust's buffer of stdin is known to hold. Stdin's lock guards it.
static ARRIVED: AtomicUsize = AtomicUsize::new(0);

/// Runs `read` with the lock on stdin.
pub(crate) fn reading<T>(read: impl FnOnce(&mut Input) -> T) -> T {
    read(&mut Input(io::stdin().lock()))
}

pub(crate) struct Input(StdinLock<'static>);

impl Read for Input {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if ARRIVED.load(Ordering::Relaxed) == 0 {
            flush();
        }
        self.0.fill_buf().inspect(|bytes| ARRIVED.store(bytes.len(), Ordering::Relaxed))
    }

    fn consume(&mut self, count: usize) {
        ARRIVED.store(ARRIVED.load(Ordering::Relaxed).saturating_sub(count), Ordering::Relaxed);
        self.0.consume(count);
    }
}
