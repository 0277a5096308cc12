//! The `let $name`s of a body that a type or a pattern may use.

use crate::types::echoes::is_in_word;
use foldhash::{HashMap, HashSet};

use super::build::Builder;
use super::names::{Binding, Names};
use crate::base::Name;
use crate::base::diagnostic::{Sources, Span};
use crate::ir::{self, Literal, LocalId, LocalKind, ModuleId};
use crate::syntax::ast::{self, ExprKind};
use crate::types::constant::Evaluator;
use crate::types::context::Context;

#[derive(Default)]
pub(super) struct Constants {
    /// The values of the immutable bindings in scope that are constant.
    values: HashMap<LocalId, Literal>,
    /// The bindings whose value was taken during translation.
    folded: HashSet<LocalId>,
}

impl Constants {
    pub(super) fn define(&mut self, local: LocalId, value: Literal) {
        self.values.insert(local, value);
    }

    pub(super) fn forget(&mut self, local: LocalId) {
        self.values.remove(&local);
    }

    fn fold(&mut self, local: LocalId) -> Option<Literal> {
        self.values.get(&local).cloned().inspect(|_| _ = self.folded.insert(local))
    }

    /// Keeps a constant that only types and patterns use from counting as unused.
    pub(super) fn excuse_folded(&mut self, out: &mut Builder) {
        let mut folded = std::mem::take(&mut self.folded);
        for expr in out.exprs.values() {
            if let ir::ExprKind::Local(local) = expr.kind {
                folded.remove(&local);
            }
        }
        folded.into_iter().for_each(|local| out.locals[local].kind = LocalKind::Temporary);
    }
}

impl Names<'_> {
    /// The value of an expression that has only literals, operators and constants.
    pub(super) fn constant_value(&mut self, cx: &Context<'_>, module: ModuleId, expr: ast::ExprId) -> Option<Literal> {
        let (mut parts, mut known) = (vec![expr], Vec::new());
        while let Some(part) = parts.pop() {
            match &cx.unit(module).ast.exprs[part].kind {
                ExprKind::Literal(_) => {}
                ExprKind::Name(name) => known.push((name.clone(), self.constant_named(cx, module, name)?)),
                ExprKind::Unary(_, operand) => parts.push(*operand),
                ExprKind::Binary(_, left, right) => parts.extend([*left, *right]),
                _ => return None,
            }
        }
        Evaluator::new(cx).expr(module, expr, &known)
    }

    /// The value of `name`, if it is a constant here.
    pub(super) fn constant_named(&mut self, cx: &Context<'_>, module: ModuleId, name: &str) -> Option<Literal> {
        match self.get(name) {
            Some(Binding::Local(local)) => self.constants.fold(local),
            Some(Binding::Template(_)) => None,
            None => Evaluator::new(cx).named(module, name),
        }
    }

    /// The local constants that the type written at `span` names.
    pub(super) fn local_constants(&mut self, cx: &Context<'_>, module: ModuleId, span: Span) -> Vec<(Name, Literal)> {
        if self.constants.values.is_empty() {
            return Vec::new();
        }
        let words = words(cx.input.sources, span).map(|(word, _)| word);
        let locals: Vec<&str> = words.filter(|word| self.get(word).is_some()).collect();
        locals.into_iter().filter_map(|name| Some((name.into(), self.constant_named(cx, module, name)?))).collect()
    }
}

/// The runs of letters and digits at `span`, each with its place.
pub(super) fn words(sources: &Sources, span: Span) -> impl Iterator<Item = (&str, Span)> {
    let mut start = span.range().start;
    sources.text(span).split_inclusive(|letter: char| !is_in_word(letter)).map(move |piece| {
        let (word, at) = (piece.trim_end_matches(|letter| !is_in_word(letter)), start);
        start += piece.len();
        (word, Span::new(span.file, at..at + word.len()))
    })
}
