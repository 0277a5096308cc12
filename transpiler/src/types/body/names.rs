//! Local scopes.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::constants::Constants;
use super::templates::TemplateId;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::LocalId;
use crate::syntax::ast::Ident;
use crate::types::codes;

#[derive(Clone, Copy)]
pub(super) enum Binding {
    Local(LocalId),
    /// A `let` lambda that is checked anew for each type at which it is used.
    Template(TemplateId),
}

/// The bindings in scope, innermost last.
#[derive(Default)]
pub(super) struct Names<'a> {
    stack: Vec<(Name, Binding, Span)>,
    positions: HashMap<Name, Vec<usize>>,
    /// Parts of the stack that are out of sight, while code that was written before them is checked.
    hidden: Vec<Range<usize>>,
    /// The names whose `let` is being checked, each with the depth of lambdas at that `let`.
    pub(super) initializing: Vec<(&'a Ident, u32)>,
    /// The parameter names of the lambda that a local was bound to.
    pub(super) labels: HashMap<LocalId, Vec<Ident>>,
    /// The locals that hold a function whose type has no `uses`.
    pub(super) pure: HashSet<LocalId>,
    pub(super) constants: Constants,
    /// Bindings whose scope has ended, to explain why a name is unknown.
    ended: HashMap<Name, Span>,
}

impl Names<'_> {
    /// The point to which [`Names::leave`] returns.
    pub(super) fn mark(&self) -> usize {
        self.stack.len()
    }

    pub(super) fn leave(&mut self, mark: usize) {
        for (name, binding, span) in self.stack.drain(mark..) {
            self.positions.get_mut(&name).and_then(Vec::pop);
            if let Binding::Local(local) = binding {
                self.constants.forget(local);
                self.ended.insert(name, span);
            }
        }
    }

    pub(super) fn bind(&mut self, name: Name, binding: Binding, declared: Span) {
        self.positions.entry(name.clone()).or_default().push(self.stack.len());
        self.stack.push((name, binding, declared));
    }

    pub(super) fn get(&self, name: &str) -> Option<Binding> {
        self.declaration(name).map(|(binding, _)| binding)
    }

    /// The binding called `name`, and where it is declared.
    pub(super) fn declaration(&self, name: &str) -> Option<(Binding, Span)> {
        self.declarations(name).next()
    }

    /// As [`Names::declaration`], and then those that it shadows.
    pub(super) fn declarations(&self, name: &str) -> impl Iterator<Item = (Binding, Span)> {
        let positions = self.positions.get(name).map_or(&[][..], Vec::as_slice).iter().rev();
        let visible = positions.filter(|position| !self.hidden.iter().any(|range| range.contains(position)));
        visible.map(|position| (self.stack[*position].1, self.stack[*position].2))
    }

    /// Where a binding of this name was declared whose scope has ended.
    pub(super) fn ended(&self, name: &str) -> Option<Span> {
        self.ended.get(name).copied()
    }

    /// Hides all that was bound since `mark`, until [`Names::unhide`].
    pub(super) fn hide(&mut self, mark: usize) {
        self.hidden.push(mark..self.stack.len());
    }

    pub(super) fn unhide(&mut self) {
        self.hidden.pop();
    }

    /// The error for a use of `name` inside a lambda of its own `let`. `within` is the depth of lambdas at the use.
    pub(super) fn self_capture(&self, name: &Ident, within: u32) -> Option<Diagnostic> {
        let mut open = self.initializing.iter();
        let (own, _) = open.rfind(|(own, depth)| own.name == name.name && *depth < within)?;
        let error =
            Diagnostic::new(codes::SELF_CAPTURE, name.span, format!("closure cannot capture itself: `{}`", name.name));
        let error = error.label("a closure captures values that exist when it is created");
        Some(error.also(own.span, "this has no value until then").help("for recursion, declare a function with `@`"))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &str> {
        self.stack.iter().map(|(name, ..)| name.as_str())
    }
}
