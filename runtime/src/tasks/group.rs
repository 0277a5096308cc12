//! The tasks of one `parallel`, `spawn` or `nursery`: starting them in order, and gathering how they end.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::pool::{self, Work};
use super::scope::{self, Scope};
use super::{Task, deadlock, spawn};
use crate::arc::{CancellationError, CancellationReason, NurseryErrorMode};
use crate::program::{Panic, lock};

/// How long a panic, or the end of the program, waits for cancelled tasks. One may never reach a checkpoint.
pub(super) const GRACE: Duration = Duration::from_secs(1);

/// How many turns at the group's lock without a collision make up for one with.
const COLLISION_WEIGHT: u32 = 8;

/// How long a worker that collides more often than that pauses.
const STEP_BACK: Duration = Duration::from_micros(200);

/// How a group treats its tasks.
pub(super) struct Policy<T> {
    /// How many may run at once.
    pub limit: usize,
    pub on_error: NurseryErrorMode,
    pub is_error: fn(&T) -> bool,
    /// Nobody waits for them: results are dropped, and a panic is reported at once.
    pub detached: bool,
}

impl<T> Policy<T> {
    #[track_caller]
    pub fn limited(max_concurrent: Option<i64>) -> Self {
        let limit = max_concurrent.unwrap_or(i64::MAX);
        assert!(limit > 0, "max_concurrent must be at least 1, but is {limit}");
        let limit = limit.try_into().unwrap_or(usize::MAX);
        Self { limit, on_error: NurseryErrorMode::CollectAll, is_error: |_| false, detached: false }
    }
}

pub(super) struct Group<T> {
    scope: Arc<Scope>,
    policy: Policy<T>,
    state: Mutex<State<T>>,
    /// Tells of a panic, and of the end of the last task.
    settled: Condvar,
}

struct State<T> {
    unstarted: VecDeque<Task<T>>,
    /// One for each task that has started. It is an error until the task gives a value.
    results: Vec<Result<T, CancellationError>>,
    running: usize,
    /// Whether the pool has been asked for a thread, and has not yet given it.
    requested: bool,
    /// A task has failed, and the others are not to start.
    halted: bool,
    /// No task can be added any more.
    ended: bool,
    /// The pool counts the parent as waiting for the tasks.
    parked: bool,
    panic: Option<Panic>,
}

/// A task that a thread has taken on.
struct Started<T> {
    position: usize,
    task: Option<Task<T>>,
    value: Option<T>,
}

impl<T> State<T> {
    fn is_idle(&self) -> bool {
        self.running == 0 && self.unstarted.is_empty()
    }
}

impl<T: Send + 'static> Group<T> {
    pub fn new(parent: Option<Arc<Scope>>, policy: Policy<T>) -> Arc<Self> {
        let state = State {
            unstarted: VecDeque::new(),
            results: Vec::new(),
            running: 0,
            requested: false,
            halted: false,
            ended: false,
            parked: false,
            panic: None,
        };
        let scope = Scope::new(parent, policy.detached);
        Arc::new(Self { scope, policy, state: Mutex::new(state), settled: Condvar::new() })
    }

    #[track_caller]
    pub fn add(self: &Arc<Self>, tasks: Vec<Task<T>>) {
        let mut state = lock(&self.state);
        assert!(!state.ended, "cannot spawn a task in a nursery that has ended");
        if state.unstarted.is_empty() {
            state.unstarted = tasks.into();
        } else {
            state.unstarted.extend(tasks);
        }
        let count = state.unstarted.len();
        state.results.reserve(count);
        self.request_thread(&mut state);
    }

    /// Waits for all tasks, and gives their results. If one panicked, so does this.
    #[track_caller]
    pub fn finish(self: &Arc<Self>) -> Vec<Result<T, CancellationError>> {
        // Nested groups would otherwise need a thread for each level.
        if pool::is_worker() {
            self.run_tasks();
        }
        let mut state = self.wait(|state| state.panic.is_some());
        let (panic, results) = (state.panic.take(), std::mem::take(&mut state.results));
        drop(state);
        if let Some(panic) = panic {
            panic.resume();
        }
        scope::checkpoint();
        results
    }

    /// Cancels all tasks and waits for them, because the code that started them is unwinding.
    pub fn abandon(&self) {
        self.scope.cancel(CancellationReason::NurseryExited);
        drop(self.wait(|_| true));
    }

    /// Waits until the group is idle, but no longer than `GRACE` once it is `failing`.
    fn wait(&self, failing: fn(&State<T>) -> bool) -> MutexGuard<'_, State<T>> {
        let is_busy = |state: &mut State<T>| !state.is_idle();
        if is_busy(&mut lock(&self.state)) {
            pool::blocking(|| {
                let is_unsettled = |state: &mut State<T>| is_busy(state) && !failing(state);
                let mut state = lock(&self.state);
                if is_unsettled(&mut state) && deadlock::is_watched() {
                    state.parked = true;
                    pool::note_parked(true);
                }
                let state = self.settled.wait_while(state, is_unsettled);
                drop(self.settled.wait_timeout_while(state.unwrap_or_else(PoisonError::into_inner), GRACE, is_busy));
            });
        }
        let mut state = lock(&self.state);
        state.ended = true;
        state
    }

    /// While a task could start, one request is with the pool. So no task waits for a sibling that is blocked.
    fn request_thread(self: &Arc<Self>, state: &mut State<T>) {
        if !state.requested && !state.unstarted.is_empty() && state.running < self.policy.limit {
            state.requested = true;
            pool::request(Arc::clone(self) as Arc<dyn Work>);
        }
    }

    /// Runs tasks until none can start, or the pool is crowded.
    fn run_tasks(self: &Arc<Self>) {
        // Catching an unwinding costs more than a tiny task, so one catch serves until something does unwind.
        let mut current = None;
        scope::within(Some(Arc::clone(&self.scope)), || {
            loop {
                match scope::until_cancelled(|| Panic::capture(|| self.run_in_turn(&mut current))) {
                    Some(Ok(())) => return,
                    Some(Err(panic)) => self.note_panic(panic),
                    None => {}
                }
            }
        });
    }

    /// Winds up `current` and goes on to the next. A task is dropped only after its siblings have learnt of its
    /// failure, so that they do not take the closing of its channels for a proper end.
    fn run_in_turn(self: &Arc<Self>, current: &mut Option<Started<T>>) {
        let mut collisions = 0;
        loop {
            drop(current.as_mut().and_then(|started| started.task.take()));
            let mut state = self.lock_politely(&mut collisions);
            if let Some(started) = current.take() {
                self.record(&mut state, started);
                if pool::is_crowded() {
                    return self.request_thread(&mut state);
                }
            }
            let Some(started) = self.claim(&mut state) else { return };
            let halted = state.halted;
            drop(state);

            let started = current.insert(started);
            let Some(task) = &started.task else { continue };
            if self.policy.detached {
                // It starts even if the program is ending, and gets as far as its first checkpoint.
                drop(task());
            } else if !halted && self.scope.reason().is_none() && (self.policy.is_error)(started.value.insert(task())) {
                self.note_error();
            }
        }
    }

    /// Workers that keep colliding have tasks so short that one alone is faster, so the loser steps back for a while.
    fn lock_politely(&self, collisions: &mut u32) -> MutexGuard<'_, State<T>> {
        if let Ok(state) = self.state.try_lock() {
            *collisions = collisions.saturating_sub(1);
            return state;
        }
        *collisions += COLLISION_WEIGHT;
        if *collisions > 2 * COLLISION_WEIGHT {
            *collisions = 2 * COLLISION_WEIGHT;
            thread::sleep(STEP_BACK);
        }
        lock(&self.state)
    }

    fn claim(self: &Arc<Self>, state: &mut State<T>) -> Option<Started<T>> {
        let task = state.unstarted.pop_front_if(|_| state.running < self.policy.limit)?;
        let position = state.results.len();
        state
            .results
            .push(Err(CancellationError { reason: CancellationReason::SiblingFailed, task_id: position as i64 }));
        state.running += 1;
        self.request_thread(state);
        Some(Started { position, task: Some(task), value: None })
    }

    fn record(&self, state: &mut State<T>, started: Started<T>) {
        state.running -= 1;
        if state.is_idle() {
            self.settle(state);
        }
        if self.policy.detached {
            spawn::note_end();
        }
        // After a panic, the parent may have left with the list.
        match (state.results.get_mut(started.position), started.value) {
            (Some(slot), Some(value)) => *slot = Ok(value),
            (Some(Err(error)), None) => error.reason = self.scope.reason().unwrap_or(error.reason),
            _ => {}
        }
    }

    fn note_error(&self) {
        match self.policy.on_error {
            NurseryErrorMode::FailFast => self.scope.cancel(CancellationReason::SiblingFailed),
            NurseryErrorMode::CancelRemaining => lock(&self.state).halted = true,
            NurseryErrorMode::CollectAll => {}
        }
    }

    fn note_panic(&self, panic: Panic) {
        if self.policy.detached {
            return panic.report();
        }
        lock(&self.state).panic.get_or_insert(panic);
        self.scope.cancel(CancellationReason::SiblingFailed);
        self.settle(&mut lock(&self.state));
    }

    /// Wakes the parent. It counts as running from here, however long it takes to start.
    fn settle(&self, state: &mut State<T>) {
        if std::mem::take(&mut state.parked) {
            pool::note_parked(false);
        }
        self.settled.notify_all();
    }
}

impl<T: Send + 'static> Work for Group<T> {
    fn work(self: Arc<Self>) {
        lock(&self.state).requested = false;
        self.run_tasks();
    }
}
