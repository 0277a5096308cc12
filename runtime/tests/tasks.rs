//! The task runtime. A test that hangs has found a task that starves, or a cancellation that does not arrive.

#![cfg(feature = "tasks")]

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};

use ori_runtime::arc::CancellationReason::{SiblingFailed, Timeout};
use ori_runtime::arc::tasks::{self, Task};
use ori_runtime::arc::{self as ori, CancellationError, Duration, List, NurseryErrorMode};

const MOMENT: Duration = Duration::from_milliseconds(20);
const FOREVER: Duration = Duration::from_hours(1);

fn task<T>(body: impl Fn() -> T + Send + Sync + 'static) -> Task<T> {
    Arc::new(body)
}

fn parallel<T: Clone + Send + 'static>(all: impl IntoIterator<Item = Task<T>>) -> Vec<T> {
    tasks::parallel(all.into_iter().collect(), None, None).into_iter().map(Result::unwrap).collect()
}

fn spin<T>() -> T {
    loop {
        tasks::checkpoint();
    }
}

#[test]
fn results_keep_the_order_of_the_list() {
    assert_eq!(parallel((0..5000).map(|n| task(move || n * 2))), (0..5000).map(|n| n * 2).collect::<Vec<_>>());
    assert_eq!(parallel::<i64>([]), []);
}

#[test]
fn a_limit_of_one_runs_tasks_in_turn() {
    let log = Arc::new(Mutex::new(Vec::new()));
    let logging = |n: i64| {
        let log = Arc::clone(&log);
        task(move || {
            log.lock().unwrap().push(n);
            tasks::sleep(Duration::from_microseconds(200));
            log.lock().unwrap().push(n);
        })
    };
    tasks::parallel((0..20).map(logging).collect(), Some(1), None);
    assert_eq!(*log.lock().unwrap(), (0..20).flat_map(|n| [n, n]).collect::<Vec<_>>());
}

#[test]
fn nested_groups_finish() {
    fn leaves(depth: i64) -> i64 {
        if depth == 0 { 1 } else { parallel([0, 1].map(|_| task(move || leaves(depth - 1)))).into_iter().sum() }
    }
    assert_eq!(leaves(12), 4096);
}

#[test]
fn blocked_tasks_leave_room_for_the_one_that_frees_them() {
    for buffer in [0, 1] {
        let (head, mut tail) = tasks::channel::<i64>(buffer);
        let mut stages = Vec::new();
        for _ in 0..200 {
            let (output, next) = tasks::channel(buffer);
            let input = std::mem::replace(&mut tail, next);
            stages.push(task(move || input.clone().into_iter().map(|n| output.send(n + 1)).count() as i64));
        }
        stages.push(task(move || (0..10).map(|n| head.send(n)).count() as i64));
        stages.push(task(move || tail.clone().into_iter().sum()));
        assert_eq!(parallel(stages).last(), Some(&2045));
    }
}

#[test]
fn a_timeout_reaches_loops_channels_and_sleep_and_runs_destructors() {
    static DROPPED: AtomicUsize = AtomicUsize::new(0);
    struct Noisy;
    impl Drop for Noisy {
        fn drop(&mut self) {
            tasks::checkpoint();
            DROPPED.fetch_add(1, SeqCst);
        }
    }
    let (producer, consumer) = tasks::channel::<i64>(0);
    let waits: [&dyn Fn(); 4] = [&spin, &|| producer.send(1), &|| _ = consumer.receive(), &|| tasks::sleep(FOREVER)];
    for wait in waits {
        let result = tasks::timeout(|| ori::catch(|| (Noisy, wait()).1), MOMENT);
        assert_eq!(result, Err(CancellationError { reason: Timeout, task_id: 0 }));
    }
    assert_eq!(DROPPED.load(SeqCst), 4);
    assert_eq!(tasks::timeout(tasks::is_cancelled, FOREVER), Ok(false));
}

#[test]
fn an_outer_timeout_passes_through_inner_forms() {
    let inner = || tasks::timeout(|| parallel([task(spin::<i64>), task(spin)]), FOREVER);
    assert_eq!(tasks::timeout(inner, MOMENT), Err(CancellationError { reason: Timeout, task_id: 0 }));
}

#[test]
fn fail_fast_reaches_a_task_behind_more_loops_than_cores() {
    let spinners = std::thread::available_parallelism().map_or(1, usize::from) + 2;
    let body = |nursery: tasks::Nursery<Result<i64, String>>| {
        (0..spinners).for_each(|_| nursery.spawn(spin));
        nursery.spawn(|| Err("broken".into()));
    };
    let results = tasks::nursery_results(body, NurseryErrorMode::FailFast, None, |error| format!("{:?}", error.reason));
    assert_eq!(results.last(), Some(&Err("broken".into())));
    assert!(results.iter().take(spinners).all(|result| *result == Err(format!("{SiblingFailed:?}"))));
}

#[test]
fn the_other_modes_let_running_tasks_finish() {
    for mode in [NurseryErrorMode::CollectAll, NurseryErrorMode::CancelRemaining] {
        let (started, wait_for_start) = tasks::channel::<()>(1);
        let (failing, wait_for_failure) = tasks::channel::<()>(1);
        let body = move |nursery: tasks::Nursery<Result<bool, i64>>| {
            nursery.spawn(move || Ok((started.send(()), wait_for_failure.receive(), tasks::is_cancelled()).2));
            wait_for_start.receive();
            nursery.spawn(move || Err(i64::from(failing.is_closed())));
        };
        assert_eq!(tasks::nursery_results(body, mode, None, |_| -1), List::from([Ok(false), Err(0)]));
    }
}

#[test]
fn a_panic_cancels_the_siblings_and_reaches_the_parent() {
    let caught = ori::catch(|| parallel([task(spin::<i64>), task(|| panic!("broken"))]));
    assert_eq!(caught, Err("broken".into()));
}

#[test]
fn a_channel_closes_with_its_last_producer() {
    let (first, consumer) = tasks::channel_in::<i64>(4);
    let second = first.another();
    first.send(1);
    first.close();
    assert_eq!(ori::catch(|| first.send(2)), Err("cannot send on a closed channel".into()));
    assert!(!consumer.is_closed());
    second.send(3);
    drop(second);
    assert!(consumer.is_closed());
    assert_eq!(consumer.into_iter().collect::<Vec<_>>(), [1, 3]);
}

#[test]
fn a_send_that_nobody_can_receive_panics_and_does_not_hang() {
    let (producer, _) = tasks::channel::<i64>(1);
    producer.send(1);
    assert!(ori::catch(|| producer.send(2)).is_err_and(|message| message.contains("consumers are gone")));
}

#[test]
fn a_spawned_generator_ends_with_its_consumer() {
    let (producer, consumer) = tasks::channel::<i64>(1);
    let (alive, ended) = tasks::channel::<()>(1);
    let generator = move || (0..).take_while(|_| !alive.is_closed()).for_each(|n| producer.send(n));
    tasks::spawn([task(generator)].into(), None);
    assert_eq!(consumer.into_iter().take(3).collect::<Vec<_>>(), [0, 1, 2]);
    assert_eq!(ended.receive(), None);
}
