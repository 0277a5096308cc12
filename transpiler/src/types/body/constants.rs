//! The `let $name`s of a body that a type or a pattern may use.

use super::Checker;
use super::names::Binding;
use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::ir::{self, Literal, LocalKind};
use crate::syntax::ast::{self, ExprKind};
use crate::types::constant::Evaluator;

impl Checker<'_, '_> {
    /// The value of an expression that has only literals, operators and constants.
    pub(super) fn constant_value(&mut self, expr: ast::ExprId) -> Option<Literal> {
        let (mut parts, mut known) = (vec![expr], Vec::new());
        while let Some(part) = parts.pop() {
            match &self.ast(part).kind {
                ExprKind::Literal(_) => {}
                ExprKind::Name(name) => known.push((name.clone(), self.constant_named(name)?)),
                ExprKind::Unary(_, operand) => parts.push(*operand),
                ExprKind::Binary(_, left, right) => parts.extend([*left, *right]),
                _ => return None,
            }
        }
        Evaluator::new(self.cx).expr(self.types.module, expr, &known)
    }

    /// The value of `name`, if it is a constant here.
    pub(super) fn constant_named(&mut self, name: &str) -> Option<Literal> {
        match self.names.get(name) {
            Some(Binding::Local(local)) => {
                self.names.constants.get(&local).cloned().inspect(|_| _ = self.names.folded.insert(local))
            }
            Some(Binding::Template(_)) => None,
            None => Evaluator::new(self.cx).named(self.types.module, name),
        }
    }

    /// The local constants that the type written at `span` names.
    pub(super) fn local_constants(&mut self, span: Span) -> Vec<(Name, Literal)> {
        if self.names.constants.is_empty() {
            return Vec::new();
        }
        let words = self.cx.input.sources.text(span).split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let locals: Vec<&str> = words.filter(|word| self.names.get(word).is_some()).collect();
        locals.into_iter().filter_map(|name| Some((name.into(), self.constant_named(name)?))).collect()
    }

    /// Keeps a constant that only types and patterns use from counting as unused.
    pub(super) fn excuse_folded_constants(&mut self) {
        let mut folded = std::mem::take(&mut self.names.folded);
        for expr in self.out.exprs.values() {
            if let ir::ExprKind::Local(local) = expr.kind {
                folded.remove(&local);
            }
        }
        folded.into_iter().for_each(|local| self.out.locals[local].kind = LocalKind::Temporary);
    }
}
