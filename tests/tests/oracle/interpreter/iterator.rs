//! Lazy iterators. One is a value, so whatever goes through it works on a copy.

use std::collections::VecDeque;
use std::mem::take;
use std::rc::Rc;

use ori2rs::diagnostic::Span;
use ori2rs::ir::Ty;

use super::builtins::Consumer;
use super::machine::{Flow, Task, panic};
use super::value::{Range, Value};

#[derive(Clone)]
pub enum Iter {
    Items(VecDeque<Value>),
    /// The next number, the step, and how many are left.
    Numbers(i128, i128, i128),
    Repeat(Value),
    /// A value whose type has the program's own `next`.
    Own(Value, Ty, Span),
    Messages(Rc<Consumer>),
    Lines,
    Reverse(Box<Iter>),
    Map(Box<Iter>, Value),
    Filter(Box<Iter>, Value),
    /// The outer iterator, and what is left of its last item.
    Flatten(Box<Iter>, Box<Iter>),
    Take(Box<Iter>, i64),
    /// How many items to pass over now, and after each one.
    Skip(Box<Iter>, i64, i64),
    TakeWhile(Box<Iter>, Value),
    SkipWhile(Box<Iter>, Option<Value>),
    Zip(Box<Iter>, Box<Iter>),
    Chain(Option<Box<Iter>>, Box<Iter>),
    /// The original, and what is left of this time round.
    Cycle(Box<Iter>, Box<Iter>),
}

impl Range {
    /// How many values there are, if there is an end.
    pub fn length(&self) -> Option<i128> {
        let (start, step) = (i128::from(self.start.int()), i128::from(self.step));
        let distance = (i128::from(self.end.as_ref()?.int()) - start) * step.signum() + i128::from(self.inclusive);
        Some((distance.max(0) + step.abs() - 1) / step.abs())
    }
}

impl Task<'_> {
    /// An iterator over anything that is `Iterable`.
    pub fn iterate(&self, source: &Value) -> Flow<Iter> {
        Ok(match source {
            Value::Iter(iter) => iter.0.clone(),
            Value::Range(it) => Iter::Numbers(it.start.int().into(), it.step.into(), it.length().unwrap_or(1 << 64)),
            Value::Str(text) => Iter::Items(text.chars().map(Value::Char).collect()),
            Value::Map(_) => Iter::Items(source.entries().into()),
            Value::Consumer(consumer) => Iter::Messages(consumer.clone()),
            _ => match self.call_own(self.program().lang.iterable, &[source]) {
                Some(iter) => self.iterate(&iter?)?,
                None => Iter::Items(source.parts().to_vec().into()),
            },
        })
    }
}

impl Iter {
    pub fn empty() -> Self {
        Self::Items(VecDeque::new())
    }

    pub fn next(&mut self, task: &Task) -> Flow<Option<Value>> {
        self.pull(task, false)
    }

    pub fn rest(mut self, task: &Task) -> Flow<Vec<Value>> {
        std::iter::from_fn(|| self.next(task).transpose()).collect()
    }

    /// Takes an item from the front or the back.
    pub fn pull(&mut self, task: &Task, back: bool) -> Flow<Option<Value>> {
        Ok(match self {
            Self::Items(items) if back => items.pop_back(),
            Self::Items(items) => items.pop_front(),
            Self::Numbers(_, _, 0) | Self::Take(_, ..=0) => None,
            Self::Numbers(next, step, left) => {
                let number = if back { *next + *step * (*left - 1) } else { std::mem::replace(next, *next + *step) };
                *left -= 1;
                task.step()?;
                number.try_into().ok().map(Value::Int)
            }
            Self::Repeat(value) => task.step().map(|()| Some(value.clone()))?,
            Self::Own(state, ty, span) => {
                let (owner, name) = if back { ("DoubleEndedIterator", "next_back") } else { ("Iterator", "next") };
                let pair = task.call_method(owner, name, std::slice::from_ref(ty), vec![take(state)], *span)?;
                *state = pair.parts()[1].clone();
                pair.parts()[0].some()
            }
            Self::Messages(consumer) => consumer.receive(task)?,
            Self::Lines => task.read_line(),
            Self::Reverse(inner) => inner.pull(task, !back)?,
            Self::Map(inner, transform) => inner.pull(task, back)?.map(|it| task.apply(transform, [it])).transpose()?,
            Self::Filter(inner, predicate) => loop {
                match inner.pull(task, back)? {
                    Some(item) if !task.test(predicate, &item)? => {}
                    other => break other,
                }
            },
            Self::Flatten(outer, inner) => loop {
                if let Some(item) = inner.next(task)? {
                    break Some(item);
                }
                let Some(source) = outer.next(task)? else { break None };
                **inner = task.iterate(&source)?;
            },
            Self::Take(inner, left) => {
                *left -= 1;
                inner.next(task)?
            }
            Self::Skip(inner, now, later) => {
                for _ in 0..std::mem::replace(now, *later) {
                    let Some(_) = inner.next(task)? else { return Ok(None) };
                }
                inner.next(task)?
            }
            Self::TakeWhile(inner, predicate) => match inner.next(task)? {
                Some(item) if !task.test(predicate, &item)? => {
                    **inner = Self::empty();
                    None
                }
                other => other,
            },
            Self::SkipWhile(inner, predicate) => loop {
                match (inner.next(task)?, &*predicate) {
                    (Some(item), Some(predicate)) if task.test(predicate, &item)? => {}
                    (other, _) => break other.inspect(|_| *predicate = None),
                }
            },
            Self::Zip(left, right) => {
                let Some(first) = left.next(task)? else { return Ok(None) };
                right.next(task)?.map(|second| Value::pair(first, second))
            }
            Self::Chain(first, second) => match first.as_mut().map(|it| it.next(task)).transpose()?.flatten() {
                None => {
                    *first = None;
                    second.next(task)?
                }
                item => item,
            },
            Self::Cycle(original, left) => match left.next(task)? {
                None => {
                    left.clone_from(original);
                    left.next(task)?
                }
                item => item,
            },
        })
    }
}

/// A count of items for an adapter.
pub fn count(value: &Value, span: Span) -> Flow<i64> {
    match value.int() {
        count @ ..0 => panic(span, format!("count must not be negative, but is {count}")),
        count => Ok(count),
    }
}
