//! What surrounds a script: its stack, its output, and the report of its failure.

use std::cell::Cell;
use std::fmt::Display;
use std::process::ExitCode;

use super::error::Cause;
use super::{Error, Result, rhai};
use crate::program::{self, Program, SourceMap, stack};

/// How much stack a script's calls may take. The rest is left for dropping and printing nested values.
const CALL_STACK: usize = stack::SIZE / 4;

/// Errors carry their own lines, so no Rust position is mapped back.
static NO_SOURCES: SourceMap = SourceMap { rust_file: "", files: &[], sites: &[] };

thread_local! {
    /// The address below which calls have gone too deep.
    static FLOOR: Cell<usize> = const { Cell::new(0) };
}

/// Runs the script from `file` as the whole process. A failure goes to stderr, and makes the exit status 1.
pub fn run(file: &str, script: fn() -> Result<()>) -> ExitCode {
    Program::new(&NO_SOURCES).run(|| match outcome(file, script) {
        Ok(()) => 0_i64,
        Err(message) => {
            program::print_error(&format!("error: {message}"));
            1
        }
    })
}

/// Runs the script from `file` for a Rust host, on a thread with a large stack. A failure gives its message.
pub fn run_embedded(file: &'static str, script: fn() -> Result<()>) -> std::result::Result<(), String> {
    let thread = std::thread::Builder::new().stack_size(stack::SIZE).spawn(move || outcome(file, script));
    let thread = thread.map_err(|error| format!("cannot start {file}: {error}"))?;
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn outcome(file: &str, script: fn() -> Result<()>) -> std::result::Result<(), String> {
    FLOOR.set(stack_position().saturating_sub(CALL_STACK));
    let Err(Error(stop)) = script() else { return Ok(()) };
    let message = match stop.cause {
        Cause::Fault { message, .. } => message,
        Cause::Thrown(value) => rhai::uncaught(&value),
        Cause::StackOverflow => "Stack overflow".to_owned(),
        Cause::Exit => return Ok(()),
    };
    let line = stop.line.map(|line| format!(":{line}")).unwrap_or_default();
    Err(format!("{message}\n --> {file}{line}"))
}

/// Fails if calls have gone too deep. Comparing addresses needs no bookkeeping on the way back.
#[inline(always)]
pub fn check_stack() -> Result<()> {
    if stack_position() < FLOOR.get() { Err(Error::new(Cause::StackOverflow)) } else { Ok(()) }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

pub(super) fn print_line(line: impl Display) {
    program::print(&ecow::eco_format!("{line}"));
}
