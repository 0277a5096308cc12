//! `parallel`, `nursery`, `spawn` and `timeout`.

use std::cell::{Cell, RefCell};
use std::mem::take;
use std::rc::Rc;

use ori2rs::ir::Lang;

use super::{Call, channels};
use crate::interpreter::machine::{Exit, Flow, Panic, Task};
use crate::interpreter::scheduler::{Reason, Scope};
use crate::interpreter::value::Value::{self, Int, Nursery, Void};

/// Tasks that are waited for together.
pub struct Group {
    scope: Rc<Scope>,
    limit: usize,
    /// What an `Err` of one task does, if the tasks give `Result`s and it does anything.
    on_error: Option<OnError>,
    /// A slot for each task, which is empty until that ends.
    results: RefCell<Vec<Option<Result<Value, Reason>>>>,
    started: Cell<usize>,
    ended: Cell<usize>,
    starts_no_more: Cell<bool>,
    is_over: Cell<bool>,
    /// Nothing waits for spawned tasks, so each reports its own panic.
    is_detached: bool,
    panic: Cell<Option<Panic>>,
}

#[derive(Clone, Copy)]
enum OnError {
    CancelRemaining,
    FailFast,
}

pub(super) fn call(call: Call, args: &mut [Value]) -> Flow {
    let (task, scheduler) = (call.task, &call.task.machine.scheduler);
    let scope = |timeout: &Value| scheduler.scope(&task.scope, timeout.some().map(|it| it.int()));
    match (call.name, args) {
        (_, [Int(buffer)]) => channels::new(call, *buffer),
        ("spawn", [Nursery(group), _]) if group.is_over.get() => {
            call.panic("cannot spawn a task in a nursery that has ended")
        }
        ("spawn", [Nursery(group), work]) => {
            group.start(task, take(work));
            Ok(Void)
        }
        ("spawn", [tasks, limit]) => {
            let group = Group { is_detached: true, ..Group::new(scheduler.background.clone()) };
            group.start_all(call, take(tasks), limit).map(|_| Void)
        }
        ("parallel" | "parallel_results", [tasks, limit, timeout, cancelled @ ..]) => {
            Group::new(scope(timeout)).start_all(call, take(tasks), limit)?.join(task, cancelled.first())
        }
        ("nursery" | "nursery_results", [body, mode, timeout, cancelled @ ..]) => {
            let on_error = [Some(OnError::CancelRemaining), None, Some(OnError::FailFast)][mode.variant()];
            let on_error = if cancelled.is_empty() { None } else { on_error };
            let group = Rc::new(Group { on_error, ..Group::new(scope(timeout)) });
            let outcome = task.apply(&take(body), [Nursery(group.clone())]);
            if outcome.is_err() {
                group.scope.cancel(Reason::NurseryExited);
            }
            outcome.and(group.join(task, cancelled.first()))
        }
        ("timeout", [op, after]) => {
            let scope = scheduler.scope(&task.scope, Some(after.int()));
            match (Task { machine: task.machine.clone(), pause: task.pause, scope }).apply(&take(op), []) {
                Err(Exit::Cancelled) => {
                    task.notice_cancellation().map(|()| Err(cancellation(task, Reason::Timeout, 0)))
                }
                other => other.map(Ok),
            }
            .map(|outcome| task.result(outcome))
        }
        _ => call.unsupported(),
    }
}

fn cancellation(task: &Task, reason: Reason, position: usize) -> Value {
    let reason = task.builtin("CancellationReason", reason as usize, []);
    task.builtin("CancellationError", 0, [reason, Value::count(position)])
}

impl Group {
    fn new(scope: Rc<Scope>) -> Self {
        let (on_error, results, started, ended, starts_no_more, is_over, is_detached, panic) = Default::default();
        Self {
            scope,
            limit: usize::MAX,
            on_error,
            results,
            started,
            ended,
            starts_no_more,
            is_over,
            is_detached,
            panic,
        }
    }

    fn start_all(self, call: Call, tasks: Value, limit: &Value) -> Flow<Rc<Self>> {
        call.task.notice_cancellation()?;
        let limit = match limit.some().map_or(i64::MAX, |it| it.int()) {
            limit @ ..=0 => call.panic(format!("max_concurrent must be at least 1, but is {limit}"))?,
            limit => limit as usize,
        };
        let group = Rc::new(Self { limit, ..self });
        tasks.parts().iter().for_each(|work| group.start(call.task, work.clone()));
        Ok(group)
    }

    fn start(self: &Rc<Self>, parent: &Task, work: Value) {
        let (group, position) = (self.clone(), self.results.borrow().len());
        self.results.borrow_mut().push(None);
        parent.start(self.scope.clone(), move |task| {
            task.wait_regardless(|| group.started.get() == position && position - group.ended.get() < group.limit);
            group.started.set(position + 1);
            let result = group.run(task, work);
            group.results.borrow_mut()[position] = Some(result);
            group.ended.update(|ended| ended + 1);
        });
    }

    /// A task lets go of its captures when it ends.
    fn run(&self, task: &Task, work: Value) -> Result<Value, Reason> {
        let outcome = if self.starts_no_more.get() { Err(Exit::Cancelled) } else { task.apply(&work, []) };
        match (outcome, self.on_error) {
            (Ok(_), _) if self.is_detached => return Ok(Void),
            (Ok(result), Some(on_error)) if result.variant() == Lang::ERR => {
                self.starts_no_more.set(true);
                if let OnError::FailFast = on_error {
                    self.scope.cancel(Reason::SiblingFailed);
                }
                return Ok(result);
            }
            (Ok(result), _) => return Ok(result),
            (Err(exit), _) if self.is_detached => task.report(exit),
            (Err(Exit::Panic(panic)), _) => {
                self.scope.cancel(Reason::SiblingFailed);
                self.panic.set(self.panic.take().or(Some(panic)));
            }
            (Err(_), _) => {}
        }
        Err(task.machine.scheduler.cancellation(&self.scope).unwrap_or(Reason::SiblingFailed))
    }

    /// The results in order. With `cancelled`, which makes an error of a cancellation, they are `Result`s already.
    fn join(&self, task: &Task, cancelled: Option<&Value>) -> Flow {
        task.wait_regardless(|| self.ended.get() == self.results.borrow().len());
        self.is_over.set(true);
        if let Some(panic) = self.panic.take() {
            return Err(Exit::Panic(panic));
        }
        task.notice_cancellation()?;
        let results = self.results.take().into_iter().flatten().enumerate().map(|(position, result)| {
            Ok(match (result.map_err(|reason| cancellation(task, reason, position)), cancelled) {
                (Ok(result), Some(_)) => result,
                (Err(error), Some(cancelled)) => task.result(Err(task.apply(cancelled, [error])?)),
                (result, None) => task.result(result),
            })
        });
        Ok(Value::list(results.collect::<Flow<Vec<_>>>()?))
    }
}
