//! Refuses a function value that uses a capability and crosses a `with` for it.
//!
//! Such a value holds the provider of the place where it was made, and Ori means that of the place where it is called.

use super::Checker;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtId, Expr, ExprId, ExprKind, LocalKind, Role, Ty};
use crate::syntax::ast::Ident;
use crate::types::codes;
use crate::types::context::Context;

impl Checker<'_, '_> {
    /// Looks at the `body` of a `with`, which is written in `region` and made of the expressions from `first` on.
    pub(super) fn reject_crossing(&mut self, capability: &Ident, first: usize, body: ExprId, region: Span) {
        let id = self.cx.capability_trait(self.types.module, &capability.name);
        if !id.is_some_and(|id| self.cx.used_by_values.contains(&id)) {
            return;
        }
        let comes_in = |expr: &&Expr| match expr.kind {
            ExprKind::Local(id) => {
                let local = &self.out.locals[id];
                let is_plain = local.kind == LocalKind::Capability || self.names.pure.contains(&id);
                !is_plain && !region.contains(local.span)
            }
            ExprKind::Call { callee, .. } => {
                self.cx.program[callee].role == Role::Constant && !self.cx.signatures[callee].inferred
            }
            _ => false,
        };
        let goes_out = &self.out.exprs[self.out.last_value(body)];
        let mut crossing = self.out.exprs.values().skip(first).filter(comes_in).chain([goes_out]);
        let Some(value) = crossing.find(|expr| holds_function(self.cx, &self.infer.resolve(&expr.ty), &mut Vec::new()))
        else {
            return;
        };
        let name = &capability.name;
        let message = format!("a function value that may use `{name}` cannot cross `with {name}`: that is unsupported");
        let error = Diagnostic::new(codes::UNSUPPORTED, value.span, message).also(capability.span, "provided here");
        let error = error.note("a function value keeps the provider of the place where it is made");
        self.report.add(error.help("make it and call it inside one `with`, or give it the provider as a parameter"));
    }
}

fn holds_function(cx: &Context<'_>, ty: &Ty, seen: &mut Vec<AdtId>) -> bool {
    ty.contains(&mut |part| match part {
        Ty::Function { .. } => true,
        Ty::Adt(id, _) if !seen.contains(id) => {
            seen.push(*id);
            let mut fields = cx.program[*id].variants.iter().flat_map(|variant| &variant.fields);
            fields.any(|field| holds_function(cx, &field.ty, seen))
        }
        _ => false,
    })
}
