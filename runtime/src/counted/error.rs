//! `Error`, its trace, and what the `@panic` function is told.

use std::any::Any;
use std::fmt;

use super::{Link, List, Shared};
use crate::cancellation::CancellationError;
use crate::format::{Debug, Printable, debug_as_struct, debug_variant, padded_format};
use crate::program::{Panic, Position};
use crate::traits::{Hashable, convert};
use crate::{Str, ori_write};

/// The general error: a message, and the `?`s that it has passed.
#[derive(Clone, Debug, Default)]
pub struct Error {
    /// What went wrong.
    pub message: Str,
    /// Where the error has been. It takes no part in equality.
    pub history: History,
}

/// An error's trace, and the error that it was made from.
#[derive(Clone, Debug, Default)]
pub struct History {
    /// The oldest first, so that adding one is O(1).
    trace: List<TraceEntry>,
    source: Option<Shared<Error>>,
}

/// A place that an error or a panic has passed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TraceEntry {
    /// The function's name, with its `@`.
    pub function: Str,
    /// The file's path.
    pub file: Str,
    /// Counted from 1.
    pub line: i64,
    /// Counted from 1.
    pub column: i64,
}

/// A value that records where it has been propagated.
pub trait Traceable {
    /// The value with a newest entry.
    fn with_trace(self, entry: TraceEntry) -> Self;

    /// The entries, newest first.
    fn trace_entries(&self) -> List<TraceEntry>;

    /// The entries as text, one on each line.
    fn trace(&self) -> Str {
        let entries = self.trace_entries();
        let width = entries.iter().map(|entry| entry.function.chars().count()).max().unwrap_or(0);
        let lines = entries.iter().map(|entry| format!("{:width$} at {}", entry.function, entry.position()));
        lines.collect::<Vec<_>>().join("\n").into()
    }

    /// Whether there are any entries.
    fn has_trace(&self) -> bool {
        !self.trace_entries().is_empty()
    }
}

impl Link for Error {}

impl Error {
    /// An error without a trace.
    pub fn new(message: impl Into<Str>) -> Self {
        Self { message: message.into(), history: History::default() }
    }

    /// An error that stems from another, if there is a `source`.
    pub fn with_source(message: impl Into<Str>, source: Option<Self>) -> Self {
        Self { message: message.into(), history: History { trace: List::default(), source: source.map(Shared::new) } }
    }

    /// The error that [`context`](Self::context) made this one from.
    pub fn cause(&self) -> Option<&Self> {
        self.history.source.as_deref()
    }

    /// The error with `context` before its message, and the same trace.
    pub fn context(self, context: &str) -> Self {
        let message = crate::ori_format!("{}: {}", context, self.message);
        Self { message, history: History { trace: self.history.trace.clone(), source: Some(Shared::new(self)) } }
    }
}

/// The result, with the caller's position in its error's trace.
#[inline]
#[track_caller]
pub fn traced<T, E: Traceable>(result: Result<T, E>, function: &str) -> Result<T, E> {
    match result {
        Ok(value) => Ok(value),
        Err(error) => Err(error.with_trace(TraceEntry::new(function, Position::caller()))),
    }
}

/// The result, with `context` before its error's text. An `Error` keeps its trace.
pub fn context<T, E: Printable + 'static>(result: Result<T, E>, context: &str) -> Result<T, Error> {
    let general = |error: E| (&error as &dyn Any).downcast_ref().cloned().unwrap_or_else(|| Error::new(error.to_str()));
    result.map_err(|error| general(error).context(context))
}

impl Traceable for Error {
    fn with_trace(mut self, entry: TraceEntry) -> Self {
        self.history.trace.push(entry);
        self
    }

    fn trace_entries(&self) -> List<TraceEntry> {
        self.history.trace.items().rev().collect()
    }
}

impl<T, E: Traceable> Traceable for Result<T, E> {
    fn with_trace(self, entry: TraceEntry) -> Self {
        self.map_err(|error| error.with_trace(entry))
    }

    fn trace_entries(&self) -> List<TraceEntry> {
        self.as_ref().err().map(E::trace_entries).unwrap_or_default()
    }

    fn trace(&self) -> Str {
        self.as_ref().err().map(E::trace).unwrap_or_default()
    }

    fn has_trace(&self) -> bool {
        self.as_ref().is_err_and(E::has_trace)
    }
}

padded_format!([] Error, [] TraceEntry, [] PanicInfo);
debug_as_struct!(TraceEntry { function, file, line, column }, PanicInfo { message, location, stack_trace, thread_id });

impl Printable for Error {
    fn to_str(&self) -> Str {
        self.message.clone()
    }
}

impl Debug for Error {
    fn write_debug(&self, out: &mut Str) {
        debug_variant(out, "Error", &[&self.message]);
    }
}

impl Hashable for Error {
    fn hash(&self) -> i64 {
        self.message.hash()
    }
}

impl convert::Into<Error> for Str {
    fn into(self) -> Error {
        Error::new(self)
    }
}

impl convert::Into<Error> for CancellationError {
    fn into(self) -> Error {
        Error::new(self.to_str())
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.message == other.message
    }
}

impl Eq for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.message)
    }
}

impl std::error::Error for Error {}

impl TraceEntry {
    fn new(function: &str, Position { file, line, column }: Position) -> Self {
        Self { function: function.into(), file, line: line.into(), column: column.into() }
    }

    fn position(&self) -> Str {
        crate::ori_format!("{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Printable for TraceEntry {
    fn write_to(&self, out: &mut Str) {
        ori_write!(out, "{} at {}", self.function, self.position());
    }
}

/// What the `@panic` function is told.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PanicInfo {
    /// What went wrong.
    pub message: Str,
    /// Where. It has no function's name.
    pub location: TraceEntry,
    /// The location alone, since native code keeps no Ori frames.
    pub stack_trace: List<TraceEntry>,
    /// Always `None`.
    pub thread_id: Option<i64>,
}

impl From<Panic> for PanicInfo {
    fn from(panic: Panic) -> Self {
        let location = TraceEntry::new("", panic.position);
        Self { message: panic.message, stack_trace: [location.clone()].into(), location, thread_id: None }
    }
}

impl Printable for PanicInfo {
    fn write_to(&self, out: &mut Str) {
        ori_write!(out, "panic at {}: {}", self.location.position(), self.message);
    }
}

/// Gives a standard module's error type Ori's traits, from its Rust `Display` and `Debug`.
macro_rules! described_error {
    ($name:ty) => {
        impl std::error::Error for $name {}

        $crate::format::padded_format!([] $name);

        impl $crate::format::Printable for $name {
            fn write_to(&self, out: &mut Str) {
                out.push_fmt(format_args!("{self}"));
            }
        }

        impl $crate::format::Debug for $name {
            fn write_debug(&self, out: &mut Str) {
                out.push_fmt(format_args!("{self:?}"));
            }
        }

        impl $crate::traits::convert::Into<super::super::Error> for $name {
            fn into(self) -> super::super::Error {
                super::super::Error::new(self.to_string())
            }
        }
    };
}

pub(super) use described_error;
