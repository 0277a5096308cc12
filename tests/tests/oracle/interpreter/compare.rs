//! `Eq` and `Comparable`: the program's own method where a type has one, and otherwise part by part.

use std::cmp::Ordering;

use super::machine::{Flow, Task};
use super::value::Value::{self, Bool, Byte, Char, Data, Duration, Float, Int, Map, Range, Set, Size, Str};

/// Nothing for a NaN, or for values that have parts.
pub fn scalar_order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Int(a), Int(b)) | (Duration(a), Duration(b)) | (Size(a), Size(b)) => a.partial_cmp(b),
        (Float(a), Float(b)) => a.partial_cmp(b),
        (Bool(a), Bool(b)) => a.partial_cmp(b),
        (Char(a), Char(b)) => a.partial_cmp(b),
        (Byte(a), Byte(b)) => a.partial_cmp(b),
        (Str(a), Str(b)) => a.partial_cmp(b),
        _ => None,
    }
}

impl Value {
    /// A value of the prelude's `Ordering` as Rust's.
    pub fn ordering(&self) -> Ordering {
        self.variant().cmp(&1)
    }
}

impl Task<'_> {
    pub fn ordering(&self, order: Ordering) -> Value {
        self.builtin("Ordering", (order as i8 + 1) as usize, [])
    }

    pub fn equal(&self, a: &Value, b: &Value) -> Flow<bool> {
        if let Some(order) = scalar_order(a, b) {
            return Ok(order.is_eq());
        } else if let Some(answer) = self.call_own(self.program().lang.eq, &[a, b]) {
            return Ok(answer?.is_true());
        }
        Ok(match (a, b) {
            (Float(_), _) => false,
            (Range(_), _) => self.debug(a)? == self.debug(b)?,
            (Data(x), Data(y)) if x.variant != y.variant => false,
            (Data(x), _) if x.adt == self.program().lang.error => self.equal(&x.fields[0], &b.parts()[0])?,
            (Set(x), Set(y)) => x.len() == y.len() && all(x.iter(), |item| Ok(self.find(y.iter(), item)?.is_some()))?,
            (Map(x), Map(y)) => {
                let has = |(key, value): &(Value, Value)| {
                    self.find_key(y, key)?.map_or(Ok(false), |at| self.equal(value, &y[at].1))
                };
                x.len() == y.len() && all(x.iter(), has)?
            }
            _ => a.parts().len() == b.parts().len() && all(a.parts().iter().zip(b.parts()), |(a, b)| self.equal(a, b))?,
        })
    }

    /// NaN comes after every other float.
    pub fn order(&self, a: &Value, b: &Value) -> Flow<Ordering> {
        if let Some(order) = scalar_order(a, b) {
            return Ok(order);
        } else if let Some(answer) = self.call_own(self.program().lang.comparable, &[a, b]) {
            return Ok(answer?.ordering());
        }
        match (a, b) {
            (Float(a), Float(b)) => return Ok(a.is_nan().cmp(&b.is_nan())),
            (Data(a), Data(b)) if a.variant != b.variant => return Ok(a.variant.cmp(&b.variant)),
            _ => {}
        }
        for (a, b) in a.parts().iter().zip(b.parts()) {
            if let order @ (Ordering::Less | Ordering::Greater) = self.order(a, b)? {
                return Ok(order);
            }
        }
        Ok(a.parts().len().cmp(&b.parts().len()))
    }

    /// The position of the first item that equals `wanted`.
    pub fn find<'v>(&self, items: impl IntoIterator<Item = &'v Value>, wanted: &Value) -> Flow<Option<usize>> {
        for (at, item) in items.into_iter().enumerate() {
            if self.equal(item, wanted)? {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    pub fn find_key(&self, entries: &[(Value, Value)], key: &Value) -> Flow<Option<usize>> {
        self.find(entries.iter().map(|(key, _)| key), key)
    }
}

fn all<T>(items: impl Iterator<Item = T>, test: impl FnMut(T) -> Flow<bool>) -> Flow<bool> {
    items.map(test).find(|answer| !matches!(answer, Ok(true))).unwrap_or(Ok(true))
}
