//! The capabilities without a provider that the code being checked may use.

use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{FnId, Owner, Role, Ty};
use crate::syntax::ast::{self, TypeKind};
use crate::types::codes::{PATTERN_NEEDS_SUSPEND, SUSPENDING_CALL};
use crate::types::context::Context;

pub(super) struct Grants {
    function: FnId,
    /// What enclosing `unsafe` blocks and function types grant, beyond the function's own `uses`.
    granted: Vec<Name>,
}

impl Grants {
    pub(super) fn new(function: FnId) -> Self {
        Self { function, granted: Vec::new() }
    }

    /// The point to which [`Grants::leave`] returns.
    pub(super) fn mark(&self) -> usize {
        self.granted.len()
    }

    pub(super) fn leave(&mut self, mark: usize) {
        self.granted.truncate(mark);
    }

    pub(super) fn grant(&mut self, name: &str) {
        self.granted.push(name.into());
    }

    /// Undoes the last [`Grants::grant`] of `name`.
    pub(super) fn revoke(&mut self, name: &str) {
        if let Some(last) = self.granted.iter().rposition(|granted| granted == name) {
            self.granted.remove(last);
        }
    }

    /// Grants what the function types within `written` use: a lambda of such a type may use that too.
    pub(super) fn grant_from(&mut self, written: &ast::Type) {
        match &written.kind {
            TypeKind::Function { result, uses, .. } => {
                self.granted.extend(uses.iter().map(|name| name.name.clone()));
                self.grant_from(result);
            }
            TypeKind::List(inner) | TypeKind::FixedList(inner, _) | TypeKind::Map(_, inner) => self.grant_from(inner),
            TypeKind::Tuple(parts) | TypeKind::Path(ast::TypePath { args: parts, .. }) => {
                parts.iter().for_each(|part| self.grant_from(part))
            }
            _ => {}
        }
    }

    /// Grants what the function types in the fields of the struct `ty` use.
    pub(super) fn grant_from_fields(&mut self, cx: &Context<'_>, ty: &Ty) {
        let Ty::Adt(id, _) = ty else { return };
        let declared = cx.input.declarations.adts.iter().find(|(adt, ..)| adt == id);
        if let Some(ast::TypeBody::Struct(fields)) = declared.map(|(.., declared)| &declared.body) {
            fields.iter().for_each(|field| self.grant_from(&field.ty));
        }
    }

    fn is_granted(&self, cx: &Context<'_>, name: &str, in_lambda: bool) -> bool {
        // Tests and scripts have no caller to tell.
        let function = &cx.program[self.function];
        let is_script = function.span.start == function.span.end;
        let is_in_reach = in_lambda || name == "Unsafe";
        function.role == Role::Test || is_script || (is_in_reach && self.granted.iter().any(|granted| granted == name))
    }

    pub(super) fn has_marker(&self, cx: &Context<'_>, name: &Name, in_lambda: bool) -> bool {
        name == "Print"
            || self.is_granted(cx, name, in_lambda)
            || cx.signatures[self.function].capabilities.iter().any(|own| own.name == *name)
    }

    /// The error for a call of `callee`, if that suspends and the code here may not.
    pub(super) fn missing_suspend(
        &self,
        cx: &Context<'_>,
        callee: FnId,
        in_lambda: bool,
        span: Span,
    ) -> Option<Diagnostic> {
        let (function, name) = (&cx.program[callee], &cx.program[callee].name);
        if !function.suspends || cx.program[self.function].suspends || self.is_granted(cx, "Suspend", in_lambda) {
            return None;
        }
        let (code, message) = if cx.is_builtin(function.module) && function.owner == Owner::Module {
            (PATTERN_NEEDS_SUSPEND, format!("`{name}` requires the `Suspend` capability"))
        } else {
            (SUSPENDING_CALL, format!("cannot call `{name}`, which uses `Suspend`, from a function that does not"))
        };
        Some(self.with_uses_advice(cx, Diagnostic::new(code, span, message), "Suspend"))
    }

    pub(super) fn with_uses_advice(&self, cx: &Context<'_>, error: Diagnostic, capability: &str) -> Diagnostic {
        let function = &cx.program[self.function];
        match function.role {
            Role::Constant => error.note("a constant is pure, so it has no capabilities"),
            _ if let Some(declared) = cx.program.declaration_of(self.function).map(|id| &cx.program[id]) => {
                let name = &declared.name;
                match cx.is_builtin(declared.module) {
                    true => error.note(format!("`@{name}` belongs to a built-in trait, so it has no capabilities")),
                    false => error
                        .also(declared.span, "the trait decides what its methods use")
                        .help(format!("add `uses {capability}` after the result type of `@{name}` in the trait")),
                }
            }
            _ => error
                .also(function.span, "in this function")
                .help(format!("add `uses {capability}` after the result type of `@{}`", function.name)),
        }
    }
}
