//! Writes lambdas and their calls, and converts between the boxed and the unboxed form of functions and iterators.

use syn::{Expr, Stmt};

use super::places::{Layers, Place};
use super::{Destination, Expected, Slot, Writer};
use crate::emit::names::Namespace;
use crate::emit::nodes::{
    self, binding, call, call_path, cast, closure, deref, ident, let_, method, named, reference, typed,
};
use crate::emit::types::{Scope, iterator_box};
use crate::ir::{ExprId, ExprKind, FnId, Intrinsic, Lambda, LocalId, Ty};
use crate::lower::facts::{any_node, diverges, is_callable};
use crate::lower::ownership::{Capture, Mode, Passing};

/// Puts a closure or an iterator in the box for `ty`. Unless Rust `coerces` there, the box's type is spelled.
pub(in crate::emit) fn box_callable(scope: Scope, value: Expr, ty: &Ty, coerces: bool) -> Expr {
    let Ty::Function { .. } = ty else { return call_path(&format!("{}::new", iterator_box(ty)), [value]) };
    let boxed = call_path(&format!("{}::new", scope.function_box(ty)), [value]);
    if coerces { boxed } else { cast(boxed, scope.ty(ty)) }
}

/// A closure that owns a boxed function and calls it. Rust's counted pointers are not `Fn` themselves.
pub(in crate::emit) fn unbox_function(scope: Scope, value: Expr, ty: &Ty) -> Expr {
    let Ty::Function { params, .. } = ty else { return value };
    let mut code = Vec::new();
    let function = match value {
        Expr::Path(_) => value,
        _ => {
            code.push(let_(binding(ident("function"), false), value));
            named(ident("function"))
        }
    };
    let is_function = |name: &str| matches!(&function, Expr::Path(function) if function.path.is_ident(name));
    let mut taken = Namespace::default();
    let names: Vec<_> = (0..params.len()).map(|at| taken.claim_beside(&format!("argument{at}"), is_function)).collect();
    let typed_params =
        names.iter().zip(scope.argument_types(ty, params)).map(|(name, ty)| typed(binding(name.clone(), false), ty));
    let forward = nodes::tail(call(function, names.iter().cloned().map(named)));
    code.push(Stmt::Expr(closure(true, typed_params.collect(), None, forward), None));
    nodes::sequence(code)
}

impl Writer<'_> {
    /// A function or an iterator, in the form that the slot takes.
    pub(super) fn callable(&mut self, expr: ExprId, slot: &Slot) -> Expr {
        let ty = &self.body[expr].ty;
        let unboxed = self.is_unboxed(expr);
        let expected = match slot.expected {
            _ if slot.unboxed || !unboxed => slot.expected,
            // The box's type is spelled if Rust does not have it, and tells the closure its own.
            _ if matches!(self.body[expr].kind, ExprKind::Lambda(_)) && slot.expected == Expected::Exact => {
                Expected::Exact
            }
            _ => Expected::Free,
        };
        let value =
            self.operation(expr, &Slot::new(ty, if slot.unboxed && !unboxed { Expected::Free } else { expected }));
        if unboxed && !slot.unboxed {
            self.scope.boxed.borrow_mut().push((self.id, expr));
        }
        self.convert_callable(value, ty, unboxed, slot)
    }

    pub(super) fn convert_callable(&self, value: Expr, ty: &Ty, unboxed: bool, slot: &Slot) -> Expr {
        let wanted = if is_callable(&slot.ty) { &slot.ty } else { ty };
        match (unboxed, slot.unboxed) {
            (true, true) => value,
            (false, true) => unbox_function(self.scope, value, ty),
            (false, false) if wanted == ty => value,
            (false, false) => box_callable(
                self.scope,
                unbox_function(self.scope, value, ty),
                wanted,
                slot.expected == Expected::Exact,
            ),
            (true, false) => box_callable(self.scope, value, wanted, slot.expected == Expected::Exact),
        }
    }

    /// The argument for a parameter that only calls it.
    pub(super) fn callback(&mut self, expr: ExprId, passing: Passing, expected: Expected) -> Expr {
        let ty = &self.body[expr].ty;
        let unboxed = self.is_unboxed(expr);
        let local = match self.body[expr].kind {
            ExprKind::Local(local) => Some(local),
            _ => None,
        };
        if unboxed && local.is_none() {
            let expected = if passing == Passing::Callback { expected } else { Expected::Free };
            let value = self.value(expr, &Slot::new(ty, expected).unboxed(true));
            return if passing == Passing::Callback { value } else { reference(value, false) };
        }
        let place = self.place(expr, Expected::Free);
        if !unboxed {
            let function = reference(deref(place.exact()), false);
            return if passing == Passing::CallbackRef { reference(function, false) } else { function };
        }
        let own = local.and_then(|local| self.body.params.iter().position(|param| *param == local));
        let own = own.map(|at| self.scope.ownership.signatures[self.id].params[at]);
        match passing {
            Passing::Callback if local.is_some_and(|local| self.plan.locals[local].copy_closure) => place.expr,
            // A reference to a `dyn Fn` is sized, which an `impl Fn` must be.
            Passing::CallbackRef | Passing::CallbackDyn if place.layers.reference && own != Some(passing) => {
                reference(place.expr, false)
            }
            _ => place.borrowed(),
        }
    }

    pub(super) fn apply(&mut self, callee: ExprId, args: &[ExprId]) -> Expr {
        let ty = &self.body[callee].ty;
        let function = match self.is_unboxed(callee) && !self.types.is_place(self.body, callee) {
            true => self.value(callee, &Slot::new(ty, Expected::Free).unboxed(true)),
            false => self.place(callee, Expected::Free).expr,
        };
        if matches!(self.body[callee].kind, ExprKind::Lambda(_)) {
            self.lints.insert("clippy::redundant_closure_call");
        }
        let Ty::Function { params, .. } = ty else { return function };
        let argument = |(at, (arg, param))| {
            let passing = if self.scope.ownership.arguments.lends(ty, at) { Passing::Borrowed } else { Passing::Owned };
            self.argument(arg, passing, &Slot::new(param, Expected::Exact), false)
        };
        call(function, args.iter().copied().zip(params.iter()).enumerate().map(argument))
    }

    pub(super) fn lambda(&mut self, expr: ExprId, lambda: &Lambda, slot: &Slot) -> Expr {
        let Ty::Function { result, .. } = &self.body[expr].ty else {
            return self.broken("a lambda has no function type");
        };
        if let Some(function) = self.plan.forwards.get(&expr) {
            return named(self.scope.function_path(*function));
        }
        let capture = |local: &LocalId| self.plan.captures[&(expr, *local)];
        let moves = lambda.captures.iter().any(|local| capture(local) != Capture::Lend);
        let mut code = Vec::new();
        let mut shadowed = Vec::new();
        for local in lambda.captures.iter().filter(|_| moves) {
            if let Some((value, layers)) = self.capture(*local, capture(local)) {
                let name = if self.locals.name(*local) == "self" {
                    self.locals.reusable("this")
                } else {
                    self.locals.name(*local)
                };
                let state = self.locals.state(*local);
                shadowed.push((*local, state.clone()));
                (state.name, state.layers) = (name.clone(), layers);
                code.push(let_(binding(name, false), value));
            }
        }

        let leaves = |kind: &ExprKind| matches!(kind, ExprKind::Return(_) | ExprKind::Propagate { exit: None, .. });
        let spelled = slot.expected != Expected::Exact
            && (diverges(self.body, lambda.body) || is_callable(result) || any_node(self.body, lambda.body, leaves));
        let result_slot = Slot::new(
            result,
            if spelled || slot.expected == Expected::Exact { Expected::Exact } else { Expected::Free },
        );
        let outer = (std::mem::take(&mut self.targets), std::mem::replace(&mut self.result, result_slot.clone()));
        let mut inner = self.statements(lambda.body, &Destination::Value(result_slot));
        // Rust would capture only the fields that the body names, and drop the others early.
        for &local in lambda.captures.iter().filter(|local| capture(local) != Capture::Lend) {
            if self.types.has_parts_with_lifetimes(&self.body[local].ty) {
                inner.insert(0, let_(nodes::wildcard(), reference(named(self.locals.name(local)), false)));
            }
        }
        // Only through a function value can a lambda reach itself without entering a function.
        if self.scope.layout.checks_stack && any_node(self.body, lambda.body, |it| matches!(it, ExprKind::Apply { .. }))
        {
            inner.splice(..0, self.scope.stack_check(self.id, Some(self.body[expr].span)));
        }
        (self.targets, self.result) = outer;
        for (local, state) in shadowed {
            *self.locals.state(local) = state;
        }

        let knows_params = matches!(slot.expected, Expected::Params | Expected::Exact);
        let params = (lambda.params.iter())
            .map(|param| match self.declare_or_ignore(*param) {
                name if knows_params => name,
                name if self.plan.locals[*param].mode == Mode::Borrowed => {
                    let ty = self.scope.ty(&self.body[*param].ty);
                    typed(name, syn::parse_quote!(&#ty))
                }
                name => typed(name, self.scope.ty(&self.body[*param].ty)),
            })
            .collect();
        let written = closure(moves, params, spelled.then(|| self.scope.ty(result)), inner);
        code.push(Stmt::Expr(self.without_wrapping(written, lambda.body), None));
        nodes::sequence(code)
    }

    /// Whether `expr` is written as a closure, without a block around it that prepares its captures.
    pub(super) fn is_bare_closure(&mut self, expr: ExprId) -> bool {
        let ExprKind::Lambda(lambda) = &self.body[expr].kind else { return false };
        let capture = |local: &LocalId| self.plan.captures[&(expr, *local)];
        lambda.captures.iter().all(|local| capture(local) == Capture::Lend)
            || lambda.captures.iter().all(|local| self.capture(*local, capture(local)).is_none())
    }

    /// `f` for the closure `|x| f(x)`, whose body is `inner`. A built-in keeps its closure, as the place of its panics.
    pub(super) fn without_wrapping(&self, written: Expr, inner: ExprId) -> Expr {
        let is_own = |id: FnId| {
            !self.program[self.program[id].module].builtin
                || self.program.builtins.intrinsic(id) == Some(Intrinsic::Into)
        };
        let is_same = |(arg, param): (&Expr, &syn::Pat)| matches!((arg, param), (Expr::Path(arg), syn::Pat::Ident(param)) if arg.path.is_ident(&param.ident));
        if let ExprKind::Call { callee, .. } = self.body[inner].kind
            && let Expr::Closure(wrapper) = &written
            && let Expr::Call(call) = &*wrapper.body
            && is_own(callee)
            && !is_callable(&self.body[inner].ty)
            && !diverges(self.body, inner)
            && call.args.len() == wrapper.inputs.len()
            && call.args.iter().zip(&wrapper.inputs).all(is_same)
        {
            return Expr::clone(&call.func);
        }
        written
    }

    /// What a `move` closure must be given in place of the local itself, and how its body then reaches the value.
    fn capture(&mut self, local: LocalId, capture: Capture) -> Option<(Expr, Layers)> {
        let place: Place = self.local(local);
        let layers = place.layers;
        let copy = self.types.is_copy(&self.body[local].ty) || self.plan.locals[local].copy_closure;
        match capture {
            Capture::Lend if layers.reference => None,
            Capture::Lend => Some((reference(place.expr, false), Layers { reference: true, ..layers })),
            _ if copy => layers.reference.then(|| (place.exact(), Layers::default())),
            Capture::Move => None,
            Capture::Clone => {
                Some((method(place.expr, "clone", []), Layers { cell: layers.cell, ..Layers::default() }))
            }
        }
    }
}
