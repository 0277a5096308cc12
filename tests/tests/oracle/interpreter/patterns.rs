//! Matches values against patterns.

use ori2rs::ir::{ExprId, Literal, Pattern, PatternKind};

use super::calls::Frame;
use super::compare::scalar_order;
use super::machine::Flow;
use super::value::Value;

impl Frame<'_> {
    /// Whether the value matches. Its locals are then in scope.
    pub fn bind(&mut self, pattern: &Pattern, value: &Value) -> bool {
        let outer = self.locals.len();
        let order = |literal: &Literal| scalar_order(value, &literal.into());
        let fits = match &pattern.kind {
            PatternKind::Wildcard => true,
            PatternKind::Bind(local, inner) => {
                self.locals.push((*local, value.clone()));
                inner.as_ref().is_none_or(|inner| self.bind(inner, value))
            }
            PatternKind::Literal(literal) => order(literal).is_some_and(|it| it.is_eq()),
            PatternKind::Range(first, last) => {
                order(first).is_some_and(|it| it.is_ge()) && order(last).is_some_and(|it| it.is_le())
            }
            PatternKind::Construct { variant, fields } => {
                value.variant() == *variant && self.bind_each(fields, value.parts())
            }
            PatternKind::Tuple(parts) => self.bind_each(parts, value.parts()),
            PatternKind::List { before, rest, after } => {
                let items = value.parts();
                items.len().checked_sub(before.len() + after.len()).is_some_and(|spare| {
                    let (middle, back) = items[before.len()..].split_at(spare);
                    self.bind_each(before, items)
                        && rest.as_ref().map_or(spare == 0, |rest| self.bind(rest, &Value::list(middle.to_vec())))
                        && self.bind_each(after, back)
                })
            }
            PatternKind::Or(choices) => choices.iter().any(|choice| self.bind(choice, value)),
        };
        if !fits {
            self.leave(outer);
        }
        fits
    }

    /// The guard runs once, for the first alternative that matches.
    pub fn bind_where(&mut self, pattern: &Pattern, value: &Value, guard: Option<ExprId>) -> Flow<bool> {
        Ok(self.bind(pattern, value)
            && guard.map(|guard| self.evaluate(guard)).transpose()?.is_none_or(|it| it.is_true()))
    }

    fn bind_each(&mut self, patterns: &[Pattern], values: &[Value]) -> bool {
        patterns.iter().zip(values).all(|(pattern, value)| self.bind(pattern, value))
    }
}
