//! An interpreter of the checked core, which defines what a program must do.
//!
//! It shares nothing with `lower`, `emit` or the runtime, and knows a built-in by its owner and its Ori name. It does
//! the plainest thing everywhere: each use of a local copies the value, and each local lasts to the end of its block.
//! Copies are counted with `Rc`, so a destructor runs, and a channel closes, when the interpreter lets go of the last.

mod builtins;
mod calls;
mod compare;
mod evaluate;
mod iterator;
mod last_uses;
mod machine;
mod operators;
mod output;
mod patterns;
mod places;
mod scheduler;
mod show;
mod types;
mod value;

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use ori2rs::base::Config;
use ori2rs::diagnostic::Sources;
use ori2rs::driver::{Test, analyze};
use ori2rs::ir::{FnId, Lang, Program, Ty, Tys};
use ori2rs::project::DiskLoader;

use last_uses::LastUses;
use machine::{Exit, Flow, Machine, Task};
use output::Printed;
use value::Value;

/// All that a program was seen to do.
#[derive(Debug)]
pub struct Run {
    pub stdout: Printed,
    pub stderr: String,
    pub status: u8,
}

/// Why the interpreter has no answer for a program.
#[derive(Clone, Debug, PartialEq)]
pub enum Unsupported {
    /// It calls this function of an `extern` block.
    Extern(String),
    /// It calls this built-in, such as one that needs files or the real time.
    Builtin(String),
    /// All of its tasks wait for each other.
    Deadlock,
    /// A destructor panics while another panic unwinds.
    DoublePanic,
    /// It recurses too deeply, or runs for too long.
    TooCostly,
}

/// A program that has passed `check`.
pub struct Checked {
    pub program: Program,
    pub tests: Vec<Test>,
    sources: Sources,
    last_uses: RefCell<HashMap<FnId, LastUses>>,
    targets: RefCell<HashMap<(FnId, Tys), types::Target>>,
}

impl Checked {
    /// Checks the file and its tests, or else renders the errors.
    pub fn read(path: &Path) -> Result<Rc<Self>, String> {
        let analysis = analyze(&DiskLoader::default(), path, &Config { tests: true, ..Config::default() });
        let errors = analysis.diagnostics.iter().filter(|it| it.is_error());
        let errors: String = errors.map(|it| it.render(&analysis.sources, false) + "\n").collect();
        let program = analysis.program.filter(|_| errors.is_empty()).ok_or(errors)?;
        let (last_uses, targets) = Default::default();
        Ok(Rc::new(Self { program, tests: analysis.tests, sources: analysis.sources, last_uses, targets }))
    }

    /// Runs `@main` or a test.
    pub fn run(self: &Rc<Self>, entry: FnId, arguments: &[String], input: &str) -> Result<Run, Unsupported> {
        let machine = Rc::new(Machine::new(self.clone(), input));
        let arguments = Value::list(arguments.iter().map(Value::text));
        scheduler::run(&machine, move |task| {
            let arguments = task.program()[entry].params.iter().map(|_| arguments.clone()).collect();
            let result = task.call(entry, &Tys::default(), arguments);
            match result.and_then(|value| status(task, &value)) {
                Ok(status) => task.machine.end(status),
                Err(exit) => task.report(exit),
            }
        });
        machine.outcome()
    }
}

/// The exit status for what an entry gives. A test fails by `false` too.
fn status(task: &Task, result: &Value) -> Flow<u8> {
    Ok(match result {
        Value::Int(code) => *code as u8,
        Value::Bool(passed) => u8::from(!passed),
        Value::Data(data) if data.adt == task.program().lang.result && data.variant == Lang::OK => {
            status(task, &data.fields[0])?
        }
        Value::Data(data) if data.adt == task.program().lang.result => {
            task.machine.write_error(&format!("error: {}\n", task.text(&data.fields[0])?));
            1
        }
        _ => 0,
    })
}

impl Task<'_> {
    /// Tells of what has ended a task that nothing waits for.
    fn report(&self, exit: Exit) {
        let Exit::Panic(panic) = exit else { return };
        if let Some(handler) = self.machine.fail() {
            let (message, location) = (Value::text(&panic.message), self.trace_entry("", panic.span));
            let info = [message, location.clone(), Value::list([location]), self.option(None)];
            let Ty::Adt(adt, _) = self.program()[handler].params[0].ty else { unreachable!("it takes a `PanicInfo`") };
            self.machine.diverted(|| self.call(handler, &Tys::default(), vec![Value::data(adt, 0, info)]).ok());
        }
        self.machine.write_error(&format!("panic: {}\n  at {}\n", panic.message, self.place(panic.span)));
    }
}
