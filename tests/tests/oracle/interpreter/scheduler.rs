//! Runs tasks in turn, each on a stack of its own.
//!
//! Time is imagined. It moves a little at each call and each round of a loop, and leaps when all tasks wait.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use corosensei::stack::{DefaultStack, Stack};
use corosensei::{Coroutine, CoroutineResult, Yielder};

use super::Unsupported;
use super::machine::{Exit, Flow, Machine, Task};

const MAIN_STACK: usize = 2 << 30;
const TASK_STACK: usize = 64 << 20;
/// What one call of an Ori function may take, at most.
const STACK_MARGIN: usize = 4 << 20;

const NANOSECONDS_PER_STEP: i64 = 10_000;
const STEPS_PER_TURN: u64 = 1_000;
const MOST_STEPS: u64 = 20_000_000;

/// A task says whether it got anywhere in its turn.
pub type Pause = Yielder<(), bool>;

#[derive(Default)]
pub struct Scheduler {
    waiting: RefCell<VecDeque<Fiber>>,
    now: Cell<i64>,
    alarms: RefCell<BTreeSet<i64>>,
    steps: Cell<u64>,
    /// The lowest address of the running task's stack.
    stack_end: Cell<usize>,
    /// What the spawned tasks run in.
    pub background: Rc<Scope>,
}

struct Fiber {
    coroutine: Coroutine<(), bool, ()>,
    stack_end: usize,
}

/// The variants of `CancellationReason`, in their order.
#[derive(Clone, Copy)]
pub enum Reason {
    Timeout,
    SiblingFailed,
    NurseryExited,
    ExplicitCancel,
}

/// What is cancelled as one, along with the scopes within it.
#[derive(Default)]
pub struct Scope {
    parent: Option<Rc<Scope>>,
    deadline: Option<i64>,
    reason: Cell<Option<Reason>>,
}

impl Scope {
    pub fn cancel(&self, reason: Reason) {
        self.reason.update(|first| first.or(Some(reason)));
    }
}

/// Runs `main` and all tasks that it starts to their ends.
pub fn run(machine: &Rc<Machine>, main: impl FnOnce(&Task) + 'static) {
    let scheduler = &machine.scheduler;
    start(machine, Rc::default(), MAIN_STACK, |task| {
        main(task);
        task.machine.scheduler.background.cancel(Reason::ExplicitCancel);
    });
    let mut idle_turns = 0;
    while let Some(mut fiber) = scheduler.next() {
        if machine.is_halted() {
            continue;
        }
        scheduler.stack_end.set(fiber.stack_end);
        idle_turns = match fiber.coroutine.resume(()) {
            CoroutineResult::Return(()) => 0,
            CoroutineResult::Yield(has_advanced) => {
                scheduler.waiting.borrow_mut().push_back(fiber);
                if has_advanced { 0 } else { idle_turns + 1 }
            }
        };
        if idle_turns > scheduler.waiting.borrow().len() {
            idle_turns = 0;
            match scheduler.alarms.borrow().range(scheduler.now() + 1..).next() {
                Some(&alarm) => scheduler.now.set(alarm),
                None => drop(machine.halt(Err(Unsupported::Deadlock))),
            }
        }
    }
}

fn start(machine: &Rc<Machine>, scope: Rc<Scope>, size: usize, work: impl FnOnce(&Task) + 'static) {
    let stack = DefaultStack::new(size).expect("there is address space for a stack");
    let (stack_end, own) = (stack.limit().get(), machine.clone());
    let coroutine =
        Coroutine::with_stack(stack, |pause: &Pause, ()| work(&Task { machine: own, pause: Some(pause), scope }));
    machine.scheduler.waiting.borrow_mut().push_back(Fiber { coroutine, stack_end });
}

impl Scheduler {
    pub fn now(&self) -> i64 {
        self.now.get()
    }

    /// The moment that much later, at which waiting tasks look again.
    pub fn alarm(&self, after: i64) -> i64 {
        let moment = self.now().saturating_add(after);
        self.alarms.borrow_mut().insert(moment);
        moment
    }

    pub fn scope(&self, parent: &Rc<Scope>, timeout: Option<i64>) -> Rc<Scope> {
        let deadline = timeout.map(|after| self.alarm(after));
        Rc::new(Scope { parent: Some(parent.clone()), deadline, reason: Cell::default() })
    }

    pub fn cancellation(&self, scope: &Scope) -> Option<Reason> {
        let expired = scope.deadline.is_some_and(|deadline| deadline <= self.now()).then_some(Reason::Timeout);
        scope.reason.get().or(expired).or_else(|| self.cancellation(scope.parent.as_ref()?))
    }

    fn next(&self) -> Option<Fiber> {
        self.waiting.borrow_mut().pop_front()
    }
}

impl Task<'_> {
    pub fn start(&self, scope: Rc<Scope>, work: impl FnOnce(&Task) + 'static) {
        start(&self.machine, scope, TASK_STACK, work);
    }

    pub fn notice_cancellation(&self) -> Flow<()> {
        self.machine.scheduler.cancellation(&self.scope).map_or(Ok(()), |_| Err(Exit::Cancelled))
    }

    /// Counts a call or a round of a loop, and now and then lets the other tasks run.
    pub fn step(&self) -> Flow<()> {
        let scheduler = &self.machine.scheduler;
        let steps = scheduler.steps.get() + 1;
        scheduler.steps.set(steps);
        scheduler.now.set(scheduler.now() + NANOSECONDS_PER_STEP);
        if steps > MOST_STEPS || (&raw const steps).addr() < scheduler.stack_end.get() + STACK_MARGIN {
            return self.unsupported(Unsupported::TooCostly);
        }
        if let Some(pause) = self.pause
            && steps.is_multiple_of(STEPS_PER_TURN)
        {
            pause.suspend(true);
        }
        Ok(())
    }

    /// Waits for the condition, unless the task is cancelled first.
    pub fn wait_until(&self, is_ready: impl Fn() -> bool) -> Flow<()> {
        self.notice_cancellation()?;
        self.wait_regardless(|| is_ready() || self.notice_cancellation().is_err());
        if is_ready() { Ok(()) } else { Err(Exit::Cancelled) }
    }

    pub fn wait_regardless(&self, is_ready: impl Fn() -> bool) {
        let mut has_advanced = true;
        while !is_ready() {
            self.pause.expect("a destructor does not suspend").suspend(std::mem::take(&mut has_advanced));
        }
    }
}
