//! Lends threads to groups that have tasks to start.
//!
//! Rayon's pool has a thread for each core. It cannot tell that a task is blocked, so we count the threads that are
//! really running, and start a spare one whenever that falls below the number of cores. A group that has waited a
//! while behind tasks which only compute gets a spare thread too, since those may be waiting for it to cancel them.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

use super::timer;
use crate::program::{lock, stack};

/// Under a limit on the address space, each task's stack takes no more than this part of it.
const STACKS_IN_LIMIT: usize = 64;

/// How long a group waits before it gets a thread beyond the number of cores.
const PATIENCE: Duration = Duration::from_millis(2);

/// How much longer it waits for each such thread that there is already.
const PATIENCE_PER_SPARE: Duration = Duration::from_micros(500);

static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

/// The stack of a task.
static STACK_SIZE: LazyLock<usize> = LazyLock::new(|| {
    let share = address_space_limit().map_or(stack::SIZE, |limit| stack::SIZE.min(limit / STACKS_IN_LIMIT));
    stack::sizes(share).next().unwrap_or(share)
});

static RAYON: LazyLock<Option<ThreadPool>> = LazyLock::new(|| {
    let builder = ThreadPoolBuilder::new().num_threads(*CORES).stack_size(*STACK_SIZE);
    builder.thread_name(|_| "ori-task".into()).build().ok()
});

static STATE: Mutex<State> =
    Mutex::new(State { waiting: VecDeque::new(), starting: 0, on_rayon: 0, workers: 0, parked: 0, watched: false });

/// The workers that are not blocked. It changes only under the lock of `STATE`.
static RUNNING: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
}

/// A group with tasks to start.
pub(super) trait Work: Send + Sync {
    /// Runs tasks until none can start, or the pool is crowded.
    fn work(self: Arc<Self>);
}

struct State {
    /// The groups that want a thread, and since when.
    waiting: VecDeque<(Arc<dyn Work>, Instant)>,
    /// The workers that have been asked for, and have not yet looked for a group.
    starting: usize,
    /// The workers that hold one of rayon's threads.
    on_rayon: usize,
    /// All workers, from when they are asked for.
    workers: usize,
    /// The threads that wait for a group whose tasks have not ended.
    parked: usize,
    /// Whether `watch` is due to run.
    watched: bool,
}

/// Has one more thread work for `group`.
pub(super) fn request(group: Arc<dyn Work>) {
    let mut state = lock(&STATE);
    state.waiting.push_back((group, Instant::now()));
    state.fill_cores();
    state.watch_if_needed();
}

/// Lets another thread use this one's core during `wait`.
pub(super) fn blocking<T>(wait: impl FnOnce() -> T) -> T {
    if !is_worker() {
        return wait();
    }
    let mut state = lock(&STATE);
    RUNNING.fetch_sub(1, Relaxed);
    state.fill_cores();
    drop(state);
    let value = wait();
    let _state = lock(&STATE);
    RUNNING.fetch_add(1, Relaxed);
    value
}

/// Notes that a thread starts to wait for a group, or has no more to wait for.
pub(super) fn note_parked(parked: bool) {
    let mut state = lock(&STATE);
    state.parked = if parked { state.parked + 1 } else { state.parked - 1 };
}

/// How many of the program's threads, that of `@main` among them, are not waiting for a group.
pub(super) fn unparked_threads() -> usize {
    let state = lock(&STATE);
    1 + state.workers - state.parked
}

/// Whether this thread runs tasks.
pub(super) fn is_worker() -> bool {
    IS_WORKER.get()
}

/// Whether more workers are running than there are cores.
#[inline]
pub(super) fn is_crowded() -> bool {
    RUNNING.load(Relaxed) > *CORES
}

impl State {
    fn wants_worker(&self) -> bool {
        self.waiting.len() > self.starting
    }

    /// Whether a group has waited long enough to get a thread in a crowded pool.
    fn is_overdue(&self) -> bool {
        self.waiting.front().is_some_and(|(_, since)| since.elapsed() >= patience())
    }

    fn watch_if_needed(&mut self) {
        if self.wants_worker() && !std::mem::replace(&mut self.watched, true) {
            timer::later(patience(), watch);
        }
    }

    fn fill_cores(&mut self) {
        while self.wants_worker() && RUNNING.load(Relaxed) < *CORES && self.add_worker() {}
    }

    /// If the system has no thread to give, the group waits for a worker that finishes, or for `watch` to try again.
    fn add_worker(&mut self) -> bool {
        match RAYON.as_ref().filter(|_| self.on_rayon < *CORES) {
            Some(rayon) => {
                self.on_rayon += 1;
                rayon.spawn(|| serve(true, *STACK_SIZE));
            }
            None => {
                let builder = |size| thread::Builder::new().name("ori-task".into()).stack_size(size);
                if !stack::sizes(*STACK_SIZE).any(|size| builder(size).spawn(move || serve(false, size)).is_ok()) {
                    return false;
                }
            }
        }
        self.starting += 1;
        self.workers += 1;
        RUNNING.fetch_add(1, Relaxed);
        true
    }
}

/// A worker's life. It does some work even in a crowded pool, since that is what `watch` starts it for.
fn serve(on_rayon: bool, stack_size: usize) {
    stack::begin(stack_size);
    IS_WORKER.set(true);
    let mut state = lock(&STATE);
    state.starting -= 1;
    while let Some((group, _)) = state.waiting.pop_front() {
        drop(state);
        group.work();
        state = lock(&STATE);
        if is_crowded() && !state.is_overdue() {
            break;
        }
    }
    state.on_rayon -= usize::from(on_rayon);
    state.workers -= 1;
    RUNNING.fetch_sub(1, Relaxed);
}

fn watch() {
    let mut state = lock(&STATE);
    state.watched = false;
    if state.wants_worker() && state.is_overdue() {
        state.add_worker();
    }
    state.watch_if_needed();
}

fn patience() -> Duration {
    let spare = RUNNING.load(Relaxed).saturating_sub(*CORES);
    PATIENCE + PATIENCE_PER_SPARE * u32::try_from(spare).unwrap_or(u32::MAX)
}

/// What `ulimit -v` has set, where the system tells.
fn address_space_limit() -> Option<usize> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    limits.split_once("Max address space")?.1.split_whitespace().next()?.parse().ok()
}
