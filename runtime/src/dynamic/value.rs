//! The one value of the dynamically typed languages.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Instant;

use ecow::EcoString;

use super::Function;

/// A value of any type. Cloning one is cheap: collections are copied when they are written while shared.
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// Rhai's `()` and Lox's `nil`. rill has no such value, so there it marks what is missing.
    #[default]
    Unit,
    /// `true` or `false`.
    Bool(bool),
    /// An integer, which only Rhai has.
    Int(i64),
    /// Any number of Lox and rill.
    Float(f64),
    /// A Rhai character.
    Char(char),
    /// A string. A short one is inline.
    Str(EcoString),
    /// A Rhai array or a rill list.
    List(Rc<Vec<Value>>),
    /// A Rhai object map, which is sorted by key.
    Map(Rc<BTreeMap<EcoString, Value>>),
    /// A rill dict, which keeps its written order. Only literals make one, so it is short.
    Dict(Rc<Vec<(EcoString, Value)>>),
    /// A rill list or dict that a call unpacks into its arguments.
    Tuple(Rc<Value>),
    /// A closure or a function pointer.
    Function(Rc<Function>),
    /// A Rhai range.
    Sequence(Rc<Sequence>),
    /// What Rhai's `timestamp` gives.
    Timestamp(Rc<Instant>),
}

/// What Rhai calls a range.
#[derive(Clone, Debug)]
pub enum Sequence {
    /// `start..end`, or `start..=end`.
    Range {
        /// The first integer.
        start: i64,
        /// The bound.
        end: i64,
        /// Whether the bound is the last integer.
        inclusive: bool,
    },
    /// Integers from the first up to the second, by the third.
    IntSteps(i64, i64, i64),
    /// The same in floating point.
    FloatSteps(f64, f64, f64),
    /// The characters of a string.
    Chars(EcoString),
}

impl Value {
    /// A list of these items.
    pub fn list<const N: usize>(items: [Value; N]) -> Self {
        Vec::from(items).into()
    }

    /// Whether this is [`Value::Unit`].
    #[inline]
    pub fn is_unit(&self) -> bool {
        matches!(self, Value::Unit)
    }

    /// Replaces this value. The drop of a number is a call in general, which this spares the hottest stores.
    #[inline(always)]
    pub(super) fn store(&mut self, value: Value) {
        if matches!(self, Value::Unit | Value::Bool(_) | Value::Int(_) | Value::Float(_)) {
            std::mem::forget(std::mem::replace(self, value));
        } else {
            *self = value;
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Value::Str(text.into())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Value::Str(text.into())
    }
}

impl From<Vec<Value>> for Value {
    fn from(items: Vec<Value>) -> Self {
        Value::List(Rc::new(items))
    }
}

impl From<Function> for Value {
    fn from(function: Function) -> Self {
        Value::Function(Rc::new(function))
    }
}

impl From<Sequence> for Value {
    fn from(sequence: Sequence) -> Self {
        Value::Sequence(Rc::new(sequence))
    }
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

/// Where `index` points among `len` items. A negative index counts from the end.
#[inline]
pub(super) fn position(index: i64, len: usize) -> Option<usize> {
    let index = if index < 0 { index + len as i64 } else { index };
    usize::try_from(index).ok().filter(|index| *index < len)
}
