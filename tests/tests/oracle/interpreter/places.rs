//! Indexing, and assignment to a local or a part of one.

use ori2rs::diagnostic::Span;
use ori2rs::ir::{BinaryOp, ExprId, ExprKind, LocalId};

use super::calls::Frame;
use super::machine::{Flow, Task, panic};
use super::value::Value;

/// A place whose indexes have been evaluated.
pub struct Place {
    root: LocalId,
    /// A field's position counts as an index.
    steps: Vec<(Value, Span)>,
}

/// The index as a position among `length` items.
pub fn position(index: &Value, length: usize, span: Span) -> Flow<usize> {
    match usize::try_from(index.int()) {
        Ok(position) if position < length => Ok(position),
        _ => panic(span, format!("index {} out of bounds for length {length}", index.int())),
    }
}

impl Task<'_> {
    pub fn index(&self, whole: &Value, key: &Value, span: Span) -> Flow {
        Ok(match whole {
            Value::Map(entries) => self.option(self.find_key(entries, key)?.map(|at| entries[at].1.clone())),
            Value::Str(text) => {
                let characters: Vec<char> = text.chars().collect();
                Value::text(characters[position(key, characters.len(), span)?].to_string())
            }
            _ => whole.parts()[position(key, whole.parts().len(), span)?].clone(),
        })
    }

    pub fn set_index(&self, whole: &mut Value, key: &Value, value: Value, span: Span) -> Flow<()> {
        if let Value::Map(_) = whole {
            return self.insert(whole, key.clone(), value);
        }
        let at = position(key, whole.parts().len(), span)?;
        whole.parts_mut()[at] = value;
        Ok(())
    }
}

impl Frame<'_> {
    /// The place that the expression is, if it is one.
    pub fn place(&mut self, id: ExprId) -> Flow<Option<Place>> {
        let expr = &self.body[id];
        let whole = match expr.kind {
            ExprKind::Local(root) => return Ok(Some(Place { root, steps: Vec::new() })),
            ExprKind::Field(whole, _) | ExprKind::Index(whole, _) => whole,
            _ => return Ok(None),
        };
        let Some(mut place) = self.place(whole)? else { return Ok(None) };
        let step = match expr.kind {
            ExprKind::Index(_, key) => self.evaluate(key)?,
            ExprKind::Field(_, at) => Value::count(at),
            _ => unreachable!("it has a whole"),
        };
        place.steps.push((step, expr.span));
        Ok(Some(place))
    }

    /// What is at a place that has no key of a map in it.
    pub fn reach(&mut self, place: &Place) -> Flow<&mut Value> {
        place.steps.iter().try_fold(self.local(place.root), |whole, (step, span)| {
            let at = position(step, whole.parts().len(), *span)?;
            Ok(&mut whole.parts_mut()[at])
        })
    }

    pub fn assign(&mut self, place: ExprId, op: Option<BinaryOp>, value: ExprId, span: Span) -> Flow {
        let task = self.task;
        let mut place = self.place(place)?.expect("only a place is assigned to");
        let value = match op {
            Some(op) => match self.reach(&place)?.clone() {
                old @ Value::Bool(settled) if op == [BinaryOp::And, BinaryOp::Or][usize::from(settled)] => old,
                old => task.binary(op, &old, &self.evaluate(value)?, span)?,
            },
            None => self.evaluate(value)?,
        };
        task.machine.output.on_time(|| {
            match place.steps.pop() {
                Some((key, span)) => task.set_index(self.reach(&place)?, &key, value, span)?,
                None => *self.local(place.root) = value,
            }
            Ok(Value::Void)
        })
    }
}
