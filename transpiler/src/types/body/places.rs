//! Names, fields and indexes: the expressions that may be assigned to, or be the receiver of a mutating method.

use super::Checker;
use super::callee::Usage;
use super::frame::Indexed;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, ExprKind, Stmt, Ty};
use crate::syntax::ast::{self, ExprKind as Written, Ident};
use crate::types::codes;
use crate::types::index::Symbol;
use crate::types::unmet::Cause;

impl<'a> Checker<'_, 'a> {
    /// Checks an expression. What must run before it goes to `statements`, so that a place stays one.
    pub(super) fn place(&mut self, id: ast::ExprId, expected: Option<&Ty>, statements: &mut Vec<Stmt>) -> ExprId {
        let ast::Expr { kind, span } = self.ast(id);
        let place = match kind {
            Written::Name(_) | Written::TypeArgs(..) | Written::Field(..) => {
                let callee = self.callee(id, Usage::Value, expected, statements);
                self.as_value(callee, expected, *span)
            }
            Written::Index(base, key) => {
                let base = self.place(*base, None, statements);
                self.index(base, *key, *span, statements)
            }
            _ => return self.expr(id, expected),
        };
        self.typed(*span, place)
    }

    pub(super) fn field(&mut self, base: ExprId, name: &Ident, span: Span) -> ExprId {
        let Some(ty) = self.known_type(base, |this| this.members().likely_owner(&name.name)) else {
            return self.postponed(span);
        };
        if let Some((position, field)) = self.members().field_of(&ty, &name.name, span) {
            self.index_field(&ty, 0, position, name);
            return self.out.add(ExprKind::Field(base, position), field, span);
        } else if name.name == "source" && ty.args_of(self.cx.program.lang.error).is_some() {
            return self.call_builtin_method(base, "source", Vec::new(), span);
        } else if matches!(ty, Ty::Error | Ty::Never) {
            return base;
        }
        let error = self.members().unknown_field(&ty, name);
        self.fail(error)
    }

    pub(super) fn index_field(&mut self, ty: &Ty, variant: usize, position: usize, name: &Ident) {
        if let Ty::Adt(id, _) = ty {
            self.index.name(name, Symbol::Field(*id, variant, position));
        }
    }

    fn index(&mut self, base: ExprId, key: ast::ExprId, span: Span, statements: &mut Vec<Stmt>) -> ExprId {
        let is_keyed = matches!(self.ast(key).kind, Written::Literal(ast::Literal::Str(_)));
        let guess = |this: &mut Self| {
            Some(if is_keyed {
                Ty::Map(Ty::Str.into(), this.infer.fresh().into())
            } else {
                Ty::list(this.infer.fresh())
            })
        };
        let ty = self.known_type(base, guess);
        let (key_ty, value) = match &ty {
            Some(Ty::List(item)) => (Ty::Int, Some((**item).clone())),
            Some(Ty::Str) => (Ty::Int, Some(Ty::Str)),
            Some(Ty::Map(key, value)) => ((**key).clone(), Some(self.cx.option((**value).clone()))),
            _ => (self.infer.fresh(), None),
        };
        self.frame.indexed.push(Indexed { base, statements: Vec::new() });
        let key = self.check(key, &key_ty);
        statements.extend(self.frame.indexed.pop().into_iter().flat_map(|indexed| indexed.statements));
        match (ty, value) {
            (None, _) => self.postponed(span),
            (Some(ty), Some(value)) => {
                if matches!(ty, Ty::Map(..)) {
                    self.require(&key_ty, self.cx.program.lang.hashable, Cause::MapKey, self.span(key));
                }
                self.out.add(ExprKind::Index(base, key), value, span)
            }
            (Some(ty), None) => {
                let method = self.cx.program[self.cx.core_trait("Index")].methods[0];
                self.call_checked(method, vec![ty, key_ty], vec![base, key], Cause::Index, span)
            }
        }
    }

    /// `#`. A string is indexed by characters, so it counts those.
    pub(super) fn length(&mut self, span: Span) -> ExprId {
        let Some(Indexed { base, mut statements }) = self.frame.indexed.pop() else {
            return self.fail(Diagnostic::new(
                codes::MISPLACED,
                span,
                "`#` stands only inside an index, for the length",
            ));
        };
        self.out.stabilize(self.cx, base, &mut statements);
        self.frame.indexed.push(Indexed { base, statements });
        let indexed = self.out.copy_place(base);
        if self.ty(indexed) == Ty::Str {
            let characters = self.call_builtin_method(indexed, "iter", Vec::new(), span);
            let characters = self.call_core("forward", vec![characters], span);
            return self.call_builtin_method(characters, "count", Vec::new(), span);
        }
        let len = self.method(indexed, &Ident { name: "len".into(), span });
        let len = self.invoke(len, Vec::new(), None, span);
        self.coerce(len, &Ty::Int)
    }
}
