//! Tasks on real threads, and the channels between them.
//!
//! Each task form makes a group of tasks. The pool lends threads to groups, and one more for each task that blocks.
//! A cancelled task unwinds from its next checkpoint, so its destructors run.

mod channel;
mod deadlock;
mod group;
mod pool;
mod scope;
mod signal;
mod spawn;
mod timer;

use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::Arc;

pub use channel::{
    CloneableConsumer, CloneableProducer, Consumer, Messages, Producer, channel, channel_all, channel_in, channel_out,
};
pub use scope::{checkpoint, is_cancelled, uncancellable};
pub use spawn::spawn;

use crate::arc::{CancellationError, CancellationReason, Duration, List, NurseryErrorMode};
use group::{Group, Policy};
use scope::{Deadline, Interruption, Scope};

/// A closure that can run on another thread.
pub type Task<T> = Arc<dyn Fn() -> T + Send + Sync>;

/// Runs all tasks, and gives their results in the order of the list.
#[track_caller]
pub fn parallel<T: Send + 'static>(
    tasks: List<Task<T>>,
    max_concurrent: Option<i64>,
    timeout: Option<Duration>,
) -> List<Result<T, CancellationError>> {
    run_all(tasks, max_concurrent, timeout).into()
}

/// [`parallel`] for tasks that give a `Result`. `cancelled` makes the error of one that was cancelled.
#[track_caller]
pub fn parallel_results<T: Send + 'static, E: Send + 'static>(
    tasks: List<Task<Result<T, E>>>,
    max_concurrent: Option<i64>,
    timeout: Option<Duration>,
    cancelled: impl Fn(CancellationError) -> E,
) -> List<Result<T, E>> {
    flatten(run_all(tasks, max_concurrent, timeout), cancelled)
}

#[track_caller]
fn run_all<T: Send + 'static>(
    tasks: List<Task<T>>,
    max_concurrent: Option<i64>,
    timeout: Option<Duration>,
) -> Vec<Result<T, CancellationError>> {
    let policy = Policy::limited(max_concurrent);
    checkpoint();
    let deadline = timeout.map(Deadline::after);
    let group = Group::new(deadline.as_ref().map(Deadline::scope).or_else(Scope::current), policy);
    group.add(tasks.into());
    group.finish()
}

/// Runs `body`, waits for all tasks that it spawned, and gives their results in that order.
#[track_caller]
pub fn nursery<T: Send + 'static>(
    body: impl FnOnce(Nursery<T>),
    on_error: NurseryErrorMode,
    timeout: Option<Duration>,
) -> List<Result<T, CancellationError>> {
    run_nursery(body, Policy { on_error, ..Policy::limited(None) }, timeout).into()
}

/// [`nursery`] for tasks that give a `Result`. `cancelled` makes the error of one that was cancelled.
#[track_caller]
pub fn nursery_results<T: Send + 'static, E: Send + 'static>(
    body: impl FnOnce(Nursery<Result<T, E>>),
    on_error: NurseryErrorMode,
    timeout: Option<Duration>,
    cancelled: impl Fn(CancellationError) -> E,
) -> List<Result<T, E>> {
    flatten(
        run_nursery(body, Policy { on_error, is_error: Result::is_err, ..Policy::limited(None) }, timeout),
        cancelled,
    )
}

#[track_caller]
fn run_nursery<T: Send + 'static>(
    body: impl FnOnce(Nursery<T>),
    policy: Policy<T>,
    timeout: Option<Duration>,
) -> Vec<Result<T, CancellationError>> {
    checkpoint();
    // The body is inside the deadline but outside the group, so that an early error does not keep it from spawning.
    let deadline = timeout.map(Deadline::after);
    let outer = deadline.as_ref().map(Deadline::scope).or_else(Scope::current);
    let group = Group::new(outer.clone(), policy);
    let nursery = Nursery { group: Arc::clone(&group), home: PhantomData };
    let run_body = || scope::within(outer, || scope::until_cancelled(|| body(nursery)));
    if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(run_body)) {
        group.abandon();
        panic::resume_unwind(payload);
    }
    group.finish()
}

fn flatten<T, E>(
    results: Vec<Result<Result<T, E>, CancellationError>>,
    cancelled: impl Fn(CancellationError) -> E,
) -> List<Result<T, E>> {
    results.into_iter().map(|result| result.unwrap_or_else(|error| Err(cancelled(error)))).collect()
}

/// What the body of a `nursery` spawns tasks with. It stays on that body's thread.
pub struct Nursery<T> {
    group: Arc<Group<T>>,
    home: PhantomData<Rc<()>>,
}

impl<T: Send + 'static> Nursery<T> {
    /// Starts `task`.
    #[track_caller]
    pub fn spawn(&self, task: impl Fn() -> T + Send + Sync + 'static) {
        self.group.add(vec![Arc::new(task)]);
    }
}

impl<T> Clone for Nursery<T> {
    fn clone(&self) -> Self {
        Self { group: Arc::clone(&self.group), home: PhantomData }
    }
}

impl<T> std::fmt::Debug for Nursery<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Nursery").finish_non_exhaustive()
    }
}

/// Runs `op` on this thread, and cancels it at the first checkpoint after the time is up.
pub fn timeout<T>(op: impl FnOnce() -> T, after: Duration) -> Result<T, CancellationError> {
    checkpoint();
    let deadline = Deadline::after(after);
    let result = scope::within(Some(deadline.scope()), || scope::until_cancelled(op));
    result.ok_or_else(|| {
        // The cancellation may have come from further out.
        checkpoint();
        CancellationError { reason: CancellationReason::Timeout, task_id: 0 }
    })
}

/// Waits without holding up other tasks, and notices cancellation.
pub fn sleep(duration: Duration) {
    Interruption::current().sleep(to_std(duration));
    checkpoint();
}

/// A negative duration is no time at all.
fn to_std(duration: Duration) -> std::time::Duration {
    std::time::Duration::from_nanos(duration.nanoseconds().try_into().unwrap_or(0))
}
