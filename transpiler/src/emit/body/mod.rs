//! Writes the expressions of one function.
//!
//! A scope is written before the pattern or the label that opens it. By then it is known whether a name was used or
//! changed, so `mut`, `_` and labels appear exactly where rustc wants them.

mod assignments;
mod blocks;
mod calls;
mod closures;
mod data;
mod hoists;
mod inference;
mod jumps;
mod literals;
mod locals;
mod loops;
mod matching;
mod natives;
mod operators;
mod patterns;
mod places;
mod recursion;
mod stepwise;
mod values;

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use syn::Stmt;

use super::nodes;
use super::types::Scope;
use crate::ir::{Body, ExprId, FnId, LabelId, LocalId, Program, Ty};
use crate::lower::facts::TypeFacts;
use crate::lower::ownership::{Mode, Plan};
pub(super) use closures::{box_callable, unbox_function};
use inference::{Expected, Slot};
pub(super) use literals::integer;

/// A function's code.
pub(super) struct Written {
    /// The pattern of each parameter.
    pub params: Vec<syn::Pat>,
    pub statements: Vec<Stmt>,
    /// The lints that the Ori program itself would set off.
    pub lints: BTreeSet<&'static str>,
}

/// Writes the body of `id`. The first parameter is `self` only if the function is a Rust `method`.
pub(super) fn write(scope: Scope, id: FnId, method: bool) -> Written {
    let plan = &scope.emitter.ownership.plans[id];
    let result =
        Slot::new(&scope.program[id].result, Expected::Exact).unboxed(scope.ownership.signatures[id].unboxed_result);
    let mut writer = Writer {
        scope,
        program: scope.emitter.program,
        types: &scope.emitter.ownership.types,
        id,
        plan,
        body: &plan.body,
        locals: locals::Locals::new(scope, plan, method),
        targets: Vec::new(),
        result,
        renamed: HashMap::default(),
        rows_of_cells: HashSet::default(),
        cursor: None,
        collections: HashMap::default(),
        guarded: HashSet::default(),
        lints: plan.dead_stores.then_some(["unused_assignments", "unused_variables"]).into_iter().flatten().collect(),
    };
    writer.function()
}

/// Where the value of an expression goes.
#[derive(Clone, Debug)]
enum Destination {
    /// It is the value of the statements.
    Value(Slot),
    /// Nowhere.
    Discard,
    /// Out of the function, from the loop that its tail calls form.
    Return,
}

struct Writer<'a> {
    scope: Scope<'a>,
    program: &'a Program,
    types: &'a TypeFacts<'a>,
    id: FnId,
    plan: &'a Plan,
    body: &'a Body,
    locals: locals::Locals<'a>,
    /// The loops and labelled blocks around the code that is being written, within its closure.
    targets: Vec<jumps::Target>,
    /// The result of the innermost lambda or function.
    result: Slot,
    /// The places that a name stands for: the view of a list in a loop, or the contents of a reused cell.
    renamed: HashMap<ExprId, syn::Ident>,
    /// The mentions of rows whose items are `Cell`s.
    rows_of_cells: HashSet<ExprId>,
    /// In a cursor loop, the reference to the part that it has reached.
    cursor: Option<syn::Ident>,
    /// The local in which each `Collect` gathers, and its type.
    collections: HashMap<LabelId, (syn::Ident, Ty)>,
    /// The bindings that a guard reads before the arm has made them its own.
    guarded: HashSet<LocalId>,
    lints: BTreeSet<&'static str>,
}

impl Writer<'_> {
    /// As [`Emitter::broken`](super::Emitter::broken), for something in this function.
    fn broken(&self, what: &str) -> syn::Expr {
        self.scope.broken(self.program[self.id].span, what)
    }

    fn function(&mut self) -> Written {
        let code = if self.plan.tail_calls.is_empty() {
            self.statements(self.body.value, &Destination::Value(self.result.clone()))
        } else {
            self.tail_loop()
        };
        let mut statements = Vec::new();
        let mut params = Vec::new();
        for &param in &self.body.params {
            if self.plan.locals[param].mode == Mode::Cloned {
                let outer = if self.locals.is_self(param) { nodes::ident("self") } else { self.locals.name(param) };
                params.push(nodes::binding(outer.clone(), false));
                statements.push(nodes::let_(self.declare(param), nodes::method(nodes::named(outer), "clone", [])));
            } else {
                params.push(self.declare(param));
            }
        }
        statements.extend(code);
        Written { params, statements, lints: std::mem::take(&mut self.lints) }
    }
}
