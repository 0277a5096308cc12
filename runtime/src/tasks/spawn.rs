//! Tasks that nobody waits for. They are cancelled when the program ends.

use std::sync::{Arc, Condvar, LazyLock, Mutex};

use super::Task;
use super::group::{GRACE, Group, Policy};
use super::scope::{self, Scope};
use crate::arc::{CancellationReason, List};
use crate::program::{at_exit, lock};

static PROGRAM: LazyLock<Arc<Scope>> = LazyLock::new(|| {
    at_exit(cancel_all);
    Scope::new(None, false)
});

static UNFINISHED: Mutex<usize> = Mutex::new(0);
static ALL_FINISHED: Condvar = Condvar::new();

/// Starts the tasks and returns at once. Their results are dropped.
#[track_caller]
pub fn spawn<T: Send + 'static>(tasks: List<Task<T>>, max_concurrent: Option<i64>) {
    let policy = Policy { detached: true, ..Policy::limited(max_concurrent) };
    scope::checkpoint();
    *lock(&UNFINISHED) += tasks.len();
    Group::new(Some(Arc::clone(&PROGRAM)), policy).add(tasks.into());
}

/// Notes that a spawned task has ended.
pub(super) fn note_end() {
    let mut unfinished = lock(&UNFINISHED);
    *unfinished -= 1;
    if *unfinished == 0 {
        ALL_FINISHED.notify_all();
    }
}

fn cancel_all() {
    // A task ends by unwinding.
    if cfg!(panic = "unwind") {
        PROGRAM.cancel(CancellationReason::ExplicitCancel);
    }
    drop(ALL_FINISHED.wait_timeout_while(lock(&UNFINISHED), GRACE, |unfinished| *unfinished > 0));
}
