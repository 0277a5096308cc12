//! What all tasks of a run share, and the ways in which control leaves an expression.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use ori2rs::diagnostic::Span;
use ori2rs::ir::{FnId, LabelId, Program, Tys};

use super::output::Output;
use super::scheduler::{Pause, Scheduler, Scope};
use super::value::Value;
use super::{Checked, Run, Unsupported};

pub type Flow<T = Value> = Result<T, Exit>;

/// Why an expression has no value.
pub enum Exit {
    Break(LabelId, Value),
    Continue(LabelId),
    Return(Value),
    Panic(Panic),
    Cancelled,
    /// The run is over, by `exit` or for something unsupported.
    Halted,
}

pub struct Panic {
    pub message: String,
    pub span: Span,
}

pub fn panic<T>(span: Span, message: impl Into<String>) -> Flow<T> {
    Err(Exit::Panic(Panic { message: message.into(), span }))
}

/// Turns a panic into its message, and lets other exits pass.
pub fn caught(outcome: Flow) -> Flow<Result<Value, String>> {
    match outcome {
        Err(Exit::Panic(panic)) => Ok(Err(panic.message)),
        other => other.map(Ok),
    }
}

pub struct Machine {
    pub checked: Rc<Checked>,
    pub scheduler: Scheduler,
    /// What has not been read yet.
    pub input: RefCell<String>,
    pub cache: RefCell<Vec<CacheEntry>>,
    /// The panic of a destructor, until the expression that let go of its value takes it up.
    pub destructor_panic: Cell<Option<Panic>>,
    pub output: Output,
    stderr: RefCell<String>,
    status: Cell<u8>,
    /// Whether `print` goes to stderr, as it does in `@panic`.
    diverted: Cell<bool>,
    failed: Cell<bool>,
    halted: RefCell<Option<Result<(), Unsupported>>>,
}

#[derive(Clone)]
pub struct CacheEntry {
    pub types: Tys,
    pub key: Value,
    pub value: Value,
    pub made: i64,
}

/// What running code knows of its task.
pub struct Task<'a> {
    pub machine: Rc<Machine>,
    /// A destructor has none, since it cannot wait.
    pub pause: Option<&'a Pause>,
    pub scope: Rc<Scope>,
}

impl Machine {
    pub fn new(checked: Rc<Checked>, input: &str) -> Self {
        let (scheduler, cache, destructor_panic, output, stderr, status, diverted, failed, halted) = Default::default();
        let input = RefCell::new(input.to_owned());
        Self { checked, scheduler, input, cache, destructor_panic, output, stderr, status, diverted, failed, halted }
    }

    pub fn write(&self, text: &str) {
        if self.diverted.get() { self.write_error(text) } else { self.output.write(text) }
    }

    pub fn write_error(&self, text: &str) {
        *self.stderr.borrow_mut() += text;
    }

    pub fn diverted<T>(&self, work: impl FnOnce() -> T) {
        self.diverted.set(true);
        work();
        self.diverted.set(false);
    }

    pub fn end(&self, status: u8) {
        self.status.set(status);
    }

    /// Makes the status 1, and gives the `@panic` function the first time.
    pub fn fail(&self) -> Option<FnId> {
        if self.failed.replace(true) { None } else { self.checked.program.panic_handler }
    }

    /// Ends the run at once. Nothing is dropped after that.
    pub fn halt(&self, reason: Result<(), Unsupported>) -> Exit {
        self.halted.borrow_mut().get_or_insert(reason);
        Exit::Halted
    }

    pub fn is_halted(&self) -> bool {
        self.halted.borrow().is_some()
    }

    pub fn outcome(&self) -> Result<Run, Unsupported> {
        self.halted.borrow().clone().unwrap_or(Ok(()))?;
        let status = if self.failed.get() { 1 } else { self.status.get() };
        Ok(Run { stdout: self.output.take(), stderr: self.stderr.take(), status })
    }
}

impl Task<'_> {
    pub fn program(&self) -> &Program {
        &self.machine.checked.program
    }

    pub fn unsupported<T>(&self, reason: Unsupported) -> Flow<T> {
        Err(self.machine.halt(Err(reason)))
    }

    /// The file, the line and the column at which `span` starts.
    pub fn position(&self, span: Span) -> (String, usize, usize) {
        let sources = &self.machine.checked.sources;
        let position = sources.position(span);
        (sources[span.file].path.display().to_string(), position.line, position.column)
    }

    pub fn place(&self, span: Span) -> String {
        let (file, line, column) = self.position(span);
        format!("{file}:{line}:{column}")
    }
}
