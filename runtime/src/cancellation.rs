//! The plain data of cancellation, which a program can name without starting a task.

use std::fmt;

use crate::Str;
use crate::format::{Debug, Printable, debug_struct, padded_format, shown_by_name};
use crate::traits::{Hashable, convert};

/// Why a task was cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CancellationReason {
    /// Its time ran out.
    Timeout,
    /// Another task of its group failed or panicked.
    SiblingFailed,
    /// The body of its nursery was cut short.
    NurseryExited,
    /// The program ended.
    ExplicitCancel,
    /// It could not be started.
    ResourceExhausted,
}

/// What a nursery does when a task gives an `Err`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NurseryErrorMode {
    /// It cancels the tasks that have not started.
    CancelRemaining,
    /// Nothing.
    CollectAll,
    /// It cancels all other tasks.
    FailFast,
}

shown_by_name!(CancellationReason, NurseryErrorMode);

/// The result of a task that was cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CancellationError {
    /// Why.
    pub reason: CancellationReason,
    /// The task's position in its group.
    pub task_id: i64,
}

impl fmt::Display for CancellationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "task {} was cancelled: {:?}", self.task_id, self.reason)
    }
}

impl std::error::Error for CancellationError {}

impl Printable for CancellationError {
    fn write_to(&self, out: &mut Str) {
        out.push_fmt(format_args!("{self}"));
    }
}

padded_format!([] CancellationError);

impl Debug for CancellationError {
    fn write_debug(&self, out: &mut Str) {
        debug_struct(out, "CancellationError", &[("reason", &self.reason), ("task_id", &self.task_id)]);
    }
}

impl convert::Into<Str> for CancellationError {
    fn into(self) -> Str {
        self.to_str()
    }
}

impl Hashable for CancellationError {
    fn hash(&self) -> i64 {
        (self.reason, self.task_id).hash()
    }
}

impl Hashable for CancellationReason {
    fn hash(&self) -> i64 {
        *self as i64
    }
}

impl Hashable for NurseryErrorMode {
    fn hash(&self) -> i64 {
        *self as i64
    }
}
