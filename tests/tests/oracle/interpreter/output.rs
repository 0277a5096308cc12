//! What a program prints, and how much freedom the order of its lines has.
//!
//! A destructor has a fixed time where a block or a call ends, or an assignment or a statement lets go of a value. The
//! language does not say just when a built-in, a pattern or a field's access is done with a temporary, or which capture
//! of a closure drops first. What such a destructor prints may come anywhere within a stretch: the innermost call or
//! statement, or the dropping of the closure.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;

/// Lines of text, some of which may move.
#[derive(Clone, Debug, Default)]
pub struct Printed {
    pub text: String,
    /// The positions that each such line may take, by the one that it has.
    movable: BTreeMap<usize, Range<usize>>,
}

#[derive(Default)]
pub struct Output {
    printed: RefCell<Printed>,
    lines: Cell<usize>,
    /// Whether what is being dropped has a fixed time.
    is_on_time: Cell<bool>,
    /// Movable lines whose stretch has not ended yet.
    pending: RefCell<Vec<usize>>,
}

impl Printed {
    /// Whether `actual` has the same lines, in an order that is allowed.
    pub fn allows(&self, actual: &str) -> bool {
        let (fixed, movable): (Vec<_>, Vec<_>) =
            self.text.split_inclusive('\n').enumerate().partition(|(at, _)| !self.movable.contains_key(at));
        let mut movable: Vec<_> = movable.into_iter().map(|(at, line)| (line, self.movable[&at].clone())).collect();
        movable.sort_by_key(|(_, stretch)| stretch.end);
        let actual: Vec<_> = actual.split_inclusive('\n').collect();
        // Each attempt has matched that many lines, and has these left. A line that fits in two ways forks it.
        let mut attempts = vec![(0, &fixed[..], movable)];
        while let Some((at, fixed, movable)) = attempts.pop() {
            let Some(line) = actual.get(at) else { return fixed.is_empty() && movable.is_empty() };
            if movable.first().is_some_and(|(_, stretch)| stretch.end <= at) {
                continue;
            }
            if let Some(found) = movable.iter().position(|(text, stretch)| text == line && stretch.contains(&at)) {
                attempts.push((at + 1, fixed, [&movable[..found], &movable[found + 1..]].concat()));
            }
            if fixed.first().is_some_and(|(_, text)| text == line) {
                attempts.push((at + 1, &fixed[1..], movable));
            }
        }
        false
    }
}

impl Output {
    pub fn write(&self, text: &str) {
        self.lines.update(|lines| lines + text.matches('\n').count());
        self.printed.borrow_mut().text += text;
    }

    pub fn take(&self) -> Printed {
        self.printed.take()
    }

    /// Drops values whose time is fixed.
    pub fn on_time<T>(&self, work: impl FnOnce() -> T) -> T {
        self.timed(true, work)
    }

    /// Drops values whose order is open.
    pub fn in_any_order(&self, work: impl FnOnce()) {
        if self.is_on_time.get() { self.stretch(|| self.timed(false, work)) } else { work() }
    }

    pub fn destructor<T>(&self, work: impl FnOnce() -> T) -> T {
        let first = self.lines.get();
        let result = self.timed(false, work);
        if !self.is_on_time.get() {
            self.pending.borrow_mut().extend(first..self.lines.get());
        }
        result
    }

    /// Runs what the movable lines within it cannot leave.
    pub fn stretch<T>(&self, work: impl FnOnce() -> T) -> T {
        let first = self.lines.get();
        let result = work();
        while let Some(line) = self.pending.borrow_mut().pop_if(|line| *line >= first) {
            self.printed.borrow_mut().movable.insert(line, first..self.lines.get());
        }
        result
    }

    fn timed<T>(&self, is_on_time: bool, work: impl FnOnce() -> T) -> T {
        let outer = self.is_on_time.replace(is_on_time);
        let result = work();
        self.is_on_time.set(outer);
        result
    }
}

#[test]
fn only_a_movable_line_moves_and_only_within_its_stretch() {
    let printed = Printed { text: "a\ndrop\nb\nc\n".into(), movable: [(1, 0..3)].into() };
    let verdicts =
        ["drop\na\nb\nc\n", "a\nb\ndrop\nc\n", "a\nb\nc\ndrop\n", "b\ndrop\na\nc\n", "a\nb\nc\n", "a\ndrop\nb\n"];
    assert_eq!(verdicts.map(|actual| printed.allows(actual)), [true, true, false, false, false, false]);
}
