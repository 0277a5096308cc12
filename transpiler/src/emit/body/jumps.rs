//! Writes `break`, `return` and `?`, and names the labels that they need.

use quote::quote;
use syn::{Expr, Lifetime, Stmt};

use super::{Destination, Expected, Slot, Writer};
use crate::emit::names::{Namespace, is_keyword, spelling};
use crate::emit::nodes::{self, arm, call, match_, named, pattern, statement};
use crate::ir::{ExprId, LabelId, Lang, Ty};

/// The label of the block in which a `let` matches its pattern in steps.
pub(super) const BOUND: &str = "bound";

pub(super) fn label(name: &str) -> Lifetime {
    Lifetime::new(&format!("'{name}"), proc_macro2::Span::call_site())
}

/// A loop or a labelled block that is being written.
pub(super) struct Target {
    /// `None` for the loop of the tail calls, and for the blocks that the emitter adds.
    label: Option<LabelId>,
    is_loop: bool,
    /// Where the value of a `break` goes.
    slot: Option<Slot>,
    /// Its label, once a jump needs one.
    name: Option<Lifetime>,
    /// The labels within it, which may be named before it is.
    inner: Vec<String>,
}

impl Writer<'_> {
    /// Opens a target, and gives its position.
    pub(super) fn push_target(&mut self, label: Option<LabelId>, is_loop: bool, slot: Option<Slot>) -> usize {
        self.targets.push(Target { label, is_loop, slot, name: None, inner: Vec::new() });
        self.targets.len() - 1
    }

    /// Closes the innermost target, and gives its label if it needs one.
    pub(super) fn pop_target(&mut self) -> Option<Lifetime> {
        self.targets.pop().and_then(|target| target.name)
    }

    /// The label that a jump must name: none for the innermost loop, unless a block stands between.
    pub(super) fn jump_to(&mut self, label: Option<LabelId>) -> Option<Lifetime> {
        let at =
            self.targets.iter().rposition(|target| target.label == label && (label.is_some() || target.is_loop))?;
        (at + 1 < self.targets.len() || !self.targets[at].is_loop).then(|| self.label_of(at))
    }

    pub(super) fn label_of(&mut self, at: usize) -> Lifetime {
        if let Some(name) = &self.targets[at].name {
            return name.clone();
        }
        let written = self.targets[at].label.and_then(|label| self.body.labels[label].name.as_deref()).map(spelling);
        let wanted = match (written, self.targets[at].label, self.targets[at].is_loop) {
            (Some(written), ..) if !is_keyword(&written) => written,
            (_, None, true) => "call".to_owned(),
            (_, None, false) => "matched".to_owned(),
            (_, Some(_), true) => "outer".to_owned(),
            (_, Some(_), false) => "block".to_owned(),
        };
        let is_taken = |name: &str| {
            name == BOUND
                || self.targets.iter().filter_map(|target| target.name.as_ref()).any(|other| other.ident == name)
                || self.targets[at].inner.iter().any(|other| other == name)
        };
        let name = Namespace::default().claim_beside(&wanted, is_taken).to_string();
        self.targets[..at].iter_mut().for_each(|outer| outer.inner.push(name.clone()));
        self.targets[at].name.insert(label(&name)).clone()
    }

    fn slot_of(&self, label: LabelId) -> Option<Slot> {
        self.targets.iter().rfind(|target| target.label == Some(label)).and_then(|target| target.slot.clone())
    }

    pub(super) fn break_(&mut self, label: LabelId, value: Option<ExprId>) -> Expr {
        let Some(value) = value else { return nodes::break_(self.jump_to(Some(label)), None) };
        match self.slot_of(label) {
            Some(slot) => {
                let value = self.value(value, &slot);
                let label = self.jump_to(Some(label));
                nodes::sequence(self.break_with(label, nodes::tail(value)))
            }
            None => {
                let mut code = self.statements(value, &Destination::Discard);
                code.push(statement(nodes::break_(self.jump_to(Some(label)), None)));
                nodes::sequence(code)
            }
        }
    }

    /// `code`, with a `break` that carries its value.
    pub(super) fn break_with(&mut self, label: Option<Lifetime>, mut code: Vec<Stmt>) -> Vec<Stmt> {
        let value = match code.pop_if(|last| matches!(last, Stmt::Expr(_, None))) {
            Some(Stmt::Expr(Expr::Block(inner), _)) if inner.label.is_none() => {
                code.extend(self.break_with(label, inner.block.stmts));
                return code;
            }
            Some(Stmt::Expr(value, _)) => value,
            _ => nodes::tuple([]),
        };
        // Rust wants brackets around a loop or a block there, and also finds them needless.
        self.lints.extend(matches!(value, Expr::Block(_) | Expr::Loop(_)).then_some("unused_parens"));
        let value = match value {
            Expr::Loop(_) if label.is_some() => nodes::bracketed(value),
            _ => value,
        };
        code.push(statement(nodes::break_(label, Some(value))));
        code
    }

    pub(super) fn return_(&mut self, value: ExprId) -> Expr {
        if self.result.ty == Ty::Void {
            let mut code = self.statements(value, &Destination::Discard);
            code.extend((!self.ends_in_tail_call(value)).then(|| statement(nodes::return_(None))));
            return nodes::sequence(code);
        }
        if self.ends_in_tail_call(value) {
            return nodes::sequence(self.statements(value, &Destination::Return));
        }
        nodes::return_(Some(self.value(value, &self.result.clone())))
    }

    fn ends_in_tail_call(&self, value: ExprId) -> bool {
        let mut found = false;
        if !self.plan.tail_calls.is_empty() {
            self.body.walk(value, &mut |part| found |= self.plan.tail_calls.contains(&part));
        }
        found
    }

    pub(super) fn propagate(&mut self, value: ExprId, exit: Option<LabelId>) -> Expr {
        let checked = self.free(value);
        let Some(exit) = exit else { return nodes::try_(checked) };
        let Ty::Adt(adt, _) = self.body[value].ty else { return checked };
        let spelled = match self.slot_of(exit) {
            Some(Slot { ty: Ty::Adt(_, args), expected, .. }) if expected < Expected::Inferred => args,
            _ => Default::default(),
        };
        let (found, error) = (nodes::ident("found"), nodes::ident("error"));
        let (present, absent, left) = if adt == self.program.lang.option {
            (quote!(Some(#found)), quote!(None), named(self.scope.variant_path(adt, Lang::NONE, &spelled)))
        } else {
            let failure = call(named(self.scope.variant_path(adt, Lang::ERR, &spelled)), [named(error.clone())]);
            (quote!(Ok(#found)), quote!(Err(#error)), failure)
        };
        let leave = nodes::break_(self.jump_to(Some(exit)), Some(left));
        match_(checked, vec![arm(pattern(present), None, named(found)), arm(pattern(absent), None, leave)])
    }
}
