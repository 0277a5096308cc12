//! `handler(state: …) { … }`, as a struct of closures that implements the capability's trait.

use super::Checker;
use super::handler_types::{handled_methods, handler_struct, operation_type, state_struct};
use crate::base::diagnostic::Span;
use crate::ir::{ExprId, ExprKind, FnId, LocalId, LocalKind, Stmt, Ty};
use crate::syntax::ast::{self, Ident};
use crate::types::index::Symbol;

impl Checker<'_, '_> {
    pub(super) fn handler(
        &mut self,
        capability: &Ident,
        state: Option<ast::ExprId>,
        operations: &[(Ident, ast::ExprId)],
        span: Span,
    ) -> ExprId {
        let module = self.types.module;
        let Some((id, methods)) = handled_methods(self.cx, module, &mut self.report, capability, operations, span)
        else {
            return self.broken(span);
        };
        let mut statements = Vec::new();
        let state = state.map(|initial| {
            let initial = match state_struct(self.cx, module, initial, id).map(|adt| self.infer.fresh_adt(self.cx, adt))
            {
                Some(ty) => self.check(initial, &ty),
                None => self.infer_expr(initial),
            };
            let cell = self.call_core("new_state", vec![initial], span);
            (self.out.temporary("state", cell, &mut statements), self.ty(initial))
        });
        let mut fields = Vec::new();
        for ((name, written), method) in operations.iter().zip(&methods) {
            self.index.name(name, Symbol::Function(*method));
            let (params, result) = operation_type(self.cx, *method);
            fields.push(match &state {
                Some((cell, state)) => {
                    let takes = std::iter::once(state.clone()).chain(params.iter().cloned());
                    let operation =
                        self.check(*written, &Ty::function(takes, Ty::tuple([state.clone(), result.clone()])));
                    self.threaded(operation, (*cell, state), *method, &mut statements)
                }
                None => self.check(*written, &Ty::function(params, result)),
            });
        }
        let adt = handler_struct(self.cx, id, methods, span);
        let handler = self.out.construct(0, fields, Ty::adt(adt, []), span);
        self.out.after(statements, handler)
    }

    /// `(args) -> step_state(cell, state -> operation(state, args))`.
    fn threaded(
        &mut self,
        operation: ExprId,
        (cell, state): (LocalId, &Ty),
        method: FnId,
        statements: &mut Vec<Stmt>,
    ) -> ExprId {
        let span = self.span(operation);
        let (types, result) = operation_type(self.cx, method);
        let function = &self.cx.program[method];
        let operation = self.out.temporary(function.name.clone(), operation, statements);
        let names = function.params[1..].iter().map(|param| param.name.clone());
        let params: Vec<LocalId> =
            names.zip(types).map(|(name, ty)| self.out.local(name, ty, LocalKind::Temporary, span)).collect();
        let current = self.out.local("current", state.clone(), LocalKind::Temporary, span);
        let callee = self.out.read(operation, span);
        let args = std::iter::once(&current).chain(&params).map(|local| self.out.read(*local, span)).collect();
        let outcome = Ty::tuple([state.clone(), result.clone()]);
        let step = self.out.add(ExprKind::Apply { callee, args }, outcome.clone(), span);
        let args = vec![self.out.read(cell, span), self.out.lambda(vec![current], step, outcome)];
        let body = self.call_core("step_state", args, span);
        self.out.lambda(params, body, result)
    }
}
