//! rill's variables: which ones a name may mean, and what a capture must check.
//!
//! A closure finds a name when it is called, in the nearest scope that has it by then. Each scope's names are known
//! beforehand, so the search becomes a read of one variable, or rarely of a few in turn. A variable that a closure
//! may read before its capture is declared, unset, at the start of its scope.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::ast::Target;
use super::builtins::*;
use super::lower::Lowering;
use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::dynamic::ir::{Argument, Expr, Place, VariableId};

/// The names that each scope captures into, with the scopes in the order in which they open.
pub type Captured = Vec<BTreeSet<Name>>;

pub struct Scope {
    /// Its place in [`Captured`].
    index: usize,
    bindings: HashMap<Name, Binding>,
    /// The variables that are declared before the scope's first statement.
    early: Vec<VariableId>,
    /// In a block, the number of the current statement. Each is a scope of its own to the ones after it.
    pub statement: usize,
    /// Whether the code being lowered may be skipped, as the right of a `&&` may.
    pub conditional: bool,
}

#[derive(Clone, Copy)]
struct Binding {
    variable: VariableId,
    state: State,
    is_declared: bool,
    /// The statement that first captures into it.
    statement: usize,
}

/// Whether a variable has a value when the code being lowered runs in the variable's own function.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Unset,
    Maybe,
    Set,
}

impl Lowering<'_> {
    /// Lowers `inner` in a new scope. It adds the scope's statements to the list, and gives the scope's value.
    pub fn scoped(&mut self, inner: impl FnOnce(&mut Self, &mut Vec<Expr>) -> Expr) -> Expr {
        let index = self.opened;
        self.opened += 1;
        if index == self.captured.len() {
            self.captured.push(BTreeSet::new());
        }
        let builder = &mut self.builder;
        let unset = |name: &Name| {
            let variable = builder.variable(name, Span::default());
            (name.clone(), Binding { variable, state: State::Unset, is_declared: false, statement: 0 })
        };
        let bindings = self.captured[index].iter().map(unset).collect();
        self.scopes.push(Scope { index, bindings, early: Vec::new(), statement: 0, conditional: false });
        let mut statements = Vec::new();
        let value = inner(self, &mut statements);
        let early = self.scopes.pop().map(|scope| scope.early).unwrap_or_default();
        statements.splice(..0, early.into_iter().map(|variable| Expr::declare(variable, Expr::default())));
        value.after(statements)
    }

    /// Gives a name to a variable that already has its value: a parameter, or `$@`.
    pub fn bind(&mut self, name: Name, variable: VariableId) {
        let binding = Binding { variable, state: State::Set, is_declared: true, statement: 0 };
        self.scopes.last_mut().and_then(|scope| scope.bindings.insert(name, binding));
    }

    /// Reads of the variables that `name` may mean in the outermost `depth` scopes, the nearest first, and whether
    /// the last is sure to be set.
    fn candidates(&mut self, name: &Name, depth: usize, span: Span) -> (Vec<Expr>, bool) {
        let mut reads = Vec::new();
        for scope in self.scopes[..depth].iter_mut().rev() {
            let Some(binding) = scope.bindings.get_mut(name) else { continue };
            if binding.state == State::Unset && !self.builder.is_outer(binding.variable) {
                continue;
            }
            if !std::mem::replace(&mut binding.is_declared, true) {
                scope.early.push(binding.variable);
            }
            reads.push(self.builder.read(binding.variable, span));
            if binding.state == State::Set {
                return (reads, true);
            }
        }
        (reads, false)
    }

    pub fn variable(&mut self, name: &Name, span: Span) -> Expr {
        let (reads, is_set) = self.candidates(name, self.scopes.len(), span);
        let found = reads.into_iter().reduce(|near, far| OR.call([Argument::Owned(near), Argument::Owned(far)], span));
        match (found, name.as_str()) {
            (Some(found), _) if is_set => found,
            (Some(found), _) => DEFINED.call([Argument::Owned(found), Argument::Text(name.clone())], span),
            (None, "$ARGS") => ARGUMENTS.call([], span),
            (None, "$ENV") => ENVIRONMENT.call([], span),
            (None, _) => UNDEFINED.call([Argument::Text(name.clone())], span),
        }
    }

    /// `value :> $name`. `at_top` says that `statements` are the scope's own, so that a `let` there lasts.
    pub fn capture(&mut self, target: &Target, mut value: Expr, statements: &mut Vec<Expr>, at_top: bool) -> Expr {
        let (name, span) = (&target.name.name, target.name.span);
        let text = || Argument::Text(name.clone());
        if let Some(ty) = &target.ty {
            value = DECLARED.call([Argument::Owned(value), text(), Argument::Text(ty.clone())], span);
        }
        let depth = self.scopes.len() - 1;
        let (mut outer, _) = self.candidates(name, depth, span);
        let scope = &mut self.scopes[depth];
        self.captured[scope.index].insert(name.clone());
        // The first pass only learns the names.
        let Some(binding) = scope.bindings.get_mut(name) else { return value };
        let (variable, was) = (binding.variable, *binding);
        if was.state == State::Unset {
            binding.statement = scope.statement;
            self.builder.program.variables[variable].span = span;
        } else if was.statement != scope.statement {
            outer.push(Expr::read(variable, span));
        }
        binding.state = if scope.conditional && was.state != State::Set { State::Maybe } else { State::Set };
        binding.is_declared = true;
        if !was.is_declared && !at_top {
            scope.early.push(variable);
        }
        if !outer.is_empty() {
            value = Expr::read(self.builder.keep("value", value, statements), span);
            statements
                .extend(outer.into_iter().map(|outer| FORBID_OUTER.call([Argument::Borrowed(outer), text()], span)));
        }
        self.builder.assigned(variable, span);
        statements.push(match was.state {
            State::Unset if at_top && !was.is_declared => Expr::declare(variable, value),
            State::Unset => Expr::assign(variable, value),
            _ => REBIND.call([Argument::Place(Place::variable(variable)), text(), Argument::Owned(value)], span),
        });
        Expr::read(variable, span)
    }

    /// Lowers code that may be skipped.
    pub fn conditionally<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.scopes.len() - 1;
        let outer = std::mem::replace(&mut self.scopes[depth].conditional, true);
        let result = inner(self);
        self.scopes[depth].conditional = outer;
        result
    }
}
