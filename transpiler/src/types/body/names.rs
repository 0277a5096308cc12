//! Local scopes.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::lambda::Template;
use crate::base::Name;
use crate::ir::{Literal, LocalId};
use crate::syntax::ast::Ident;

#[derive(Clone, Copy)]
pub(super) enum Binding {
    Local(LocalId),
    /// A `let` lambda that is checked anew for each type at which it is used, by its position among the templates.
    Template(usize),
}

/// The bindings in scope, innermost last.
#[derive(Default)]
pub(super) struct Names<'a> {
    stack: Vec<(Name, Binding)>,
    positions: HashMap<Name, Vec<usize>>,
    /// Parts of the stack that are out of sight, while code that was written before them is checked.
    hidden: Vec<Range<usize>>,
    pub(super) templates: Vec<Template<'a>>,
    /// The names whose `let` is being checked, each with the depth of lambdas at that `let`.
    pub(super) initializing: Vec<(&'a Ident, u32)>,
    /// The parameter names of the lambda that a local was bound to.
    pub(super) labels: HashMap<LocalId, Vec<Name>>,
    /// The locals that hold a function whose type has no `uses`.
    pub(super) pure: HashSet<LocalId>,
    /// The values of the immutable bindings that are constant.
    pub(super) constants: HashMap<LocalId, Literal>,
    /// Those of them whose value was taken during translation.
    pub(super) folded: HashSet<LocalId>,
    /// Bindings whose scope has ended, to explain why a name is unknown.
    pub(super) ended: HashMap<Name, LocalId>,
}

impl Names<'_> {
    /// The point to which [`Names::leave`] returns.
    pub(super) fn mark(&self) -> usize {
        self.stack.len()
    }

    pub(super) fn leave(&mut self, mark: usize) {
        for (name, binding) in self.stack.drain(mark..) {
            self.positions.get_mut(&name).and_then(Vec::pop);
            if let Binding::Local(local) = binding {
                self.constants.remove(&local);
                self.ended.insert(name, local);
            }
        }
    }

    pub(super) fn bind(&mut self, name: Name, binding: Binding) {
        self.positions.entry(name.clone()).or_default().push(self.stack.len());
        self.stack.push((name, binding));
    }

    pub(super) fn get(&self, name: &str) -> Option<Binding> {
        let visible = self
            .positions
            .get(name)?
            .iter()
            .rfind(|position| !self.hidden.iter().any(|range| range.contains(position)))?;
        Some(self.stack[*visible].1)
    }

    /// Hides all that was bound since `mark`, until [`Names::unhide`].
    pub(super) fn hide(&mut self, mark: usize) {
        self.hidden.push(mark..self.stack.len());
    }

    pub(super) fn unhide(&mut self) {
        self.hidden.pop();
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &str> {
        self.stack.iter().map(|(name, _)| name.as_str())
    }
}
