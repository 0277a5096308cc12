//! Run-time errors, and the source line that they belong to.

use super::Value;

/// The outcome of an operation of a script.
pub type Result<T = Value> = std::result::Result<T, Error>;

/// Why a script stopped. It is one pointer wide, to keep a [`Result`] small.
#[derive(Debug)]
pub struct Error(pub(super) Box<Stop>);

#[derive(Debug)]
pub(super) struct Stop {
    pub cause: Cause,
    pub line: Option<u32>,
}

#[derive(Debug)]
pub(super) enum Cause {
    /// An operation failed. A Rhai `catch` sees `class` as its name, and `details` as further properties.
    Fault { class: &'static str, message: String, details: Vec<(&'static str, Value)> },
    /// Rhai's `throw`.
    Thrown(Value),
    /// Calls went too deep. This cannot be caught.
    StackOverflow,
    /// Rhai's `exit`, which is no failure.
    Exit,
}

impl Error {
    #[cold]
    pub(super) fn new(cause: Cause) -> Self {
        Error(Box::new(Stop { cause, line: None }))
    }

    /// A failed operation of the given class.
    #[cold]
    pub(super) fn fault(class: &'static str, message: impl Into<String>) -> Self {
        Self::new(Cause::Fault { class, message: message.into(), details: Vec::new() })
    }

    /// Adds a detail to a failed operation.
    pub(super) fn with(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        if let Cause::Fault { details, .. } = &mut self.0.cause {
            details.push((name, value.into()));
        }
        self
    }

    /// A failed operation of a language that cannot catch it.
    #[cold]
    pub(super) fn message(message: impl Into<String>) -> Self {
        Self::fault("ErrorRuntime", message)
    }

    /// The use of a variable that a method call holds.
    #[cold]
    pub(super) fn data_race() -> Self {
        Self::fault("ErrorDataRace", "Data race detected: a method call holds this shared variable")
    }

    #[cold]
    #[inline(never)]
    fn on_line(mut self, line: u32) -> Self {
        self.0.line.get_or_insert(line);
        self
    }
}

/// Gives a failure its place in the source.
pub trait At {
    /// Blames `line`, unless something deeper in the call has been blamed.
    #[must_use]
    fn at(self, line: u32) -> Self;
}

impl<T> At for Result<T> {
    #[inline(always)]
    fn at(self, line: u32) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.on_line(line)),
        }
    }
}
