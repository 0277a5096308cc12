//! Stdout and stderr. A whole program buffers stdout. Inside a Rust host, Ori prints as the host does.

use std::cell::Cell;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::Mutex;

use super::lock;

const CAPACITY: usize = 32 << 10;

static BUFFER: Mutex<Option<Buffer>> = Mutex::new(None);

thread_local! {
    /// Set while the `@panic` function runs, whose `print` goes to stderr.
    static DIVERTED: Cell<bool> = const { Cell::new(false) };
}

struct Buffer {
    bytes: Vec<u8>,
    /// The length at which it is written out: zero on a terminal.
    limit: usize,
}

/// Prints a line on stdout.
pub fn print(text: &str) {
    write(text.as_bytes(), "\n");
}

/// Writes to stdout, with no line break after.
pub fn write_out(bytes: impl AsRef<[u8]>) {
    write(bytes.as_ref(), "");
}

/// Prints a line on stderr, after all that was printed on stdout.
pub fn print_error(text: &str) {
    write_error(format!("{text}\n"));
}

/// Writes to stderr, after all that was printed on stdout.
pub fn write_error(bytes: impl AsRef<[u8]>) {
    let whole_program = lock(&BUFFER).as_mut().map(Buffer::flush).is_some();
    match std::str::from_utf8(bytes.as_ref()) {
        Ok(text) if !whole_program => eprint!("{text}"),
        // There is nowhere left to report a failure of stderr.
        _ => drop(io::stderr().write_all(bytes.as_ref())),
    }
}

/// Writes out what is waiting for stdout.
pub fn flush() {
    match &mut *lock(&BUFFER) {
        Some(buffer) => buffer.flush(),
        // The host's next write meets the same failure, and handles it in the host's way.
        None => drop(io::stdout().flush()),
    }
}

fn write(bytes: &[u8], end: &str) {
    if DIVERTED.get() {
        return write_error([bytes, end.as_bytes()].concat());
    }
    let mut guard = lock(&BUFFER);
    let Some(buffer) = &mut *guard else {
        // Printing can panic, and reporting that needs the lock.
        drop(guard);
        return match std::str::from_utf8(bytes) {
            Ok(text) => print!("{text}{end}"),
            Err(_) => io::stdout().write_all(bytes).expect("failed printing to stdout"),
        };
    };
    buffer.bytes.extend_from_slice(bytes);
    buffer.bytes.extend_from_slice(end.as_bytes());
    if buffer.bytes.len() >= buffer.limit {
        buffer.flush();
    }
}

pub(super) fn start_buffering() {
    let limit = if io::stdout().is_terminal() { 0 } else { CAPACITY };
    lock(&BUFFER).get_or_insert(Buffer { bytes: Vec::new(), limit });
}

/// Runs `action` with this thread's printing sent to stderr.
pub(super) fn diverted(action: impl FnOnce()) {
    let before = DIVERTED.replace(true);
    action();
    DIVERTED.set(before);
}

impl Buffer {
    fn flush(&mut self) {
        if self.bytes.is_empty() {
            return;
        }
        let mut stdout = io::stdout().lock();
        match stdout.write_all(&self.bytes).and_then(|()| stdout.flush()) {
            Ok(()) => self.bytes.clear(),
            // The reader has all that it wants, as `head` does.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
            Err(error) => {
                let _ = writeln!(io::stderr(), "error: cannot write to stdout: {error}");
                std::process::exit(1)
            }
        }
    }
}
