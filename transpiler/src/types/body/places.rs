//! Names, fields and indexes: the expressions that may be assigned to, or be the receiver of a mutating method.

use super::Checker;
use super::callee::Usage;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtKind, ExprId, ExprKind, Owner, Stmt, Ty};
use crate::syntax::ast::{self, ExprKind as Written, Ident};
use crate::types::codes;
use crate::types::unmet::Cause;

/// The value whose index is being checked. A `#` in the index reads it a second time.
pub(super) struct Indexed {
    base: ExprId,
    statements: Vec<Stmt>,
}

impl<'a> Checker<'_, 'a> {
    /// Checks an expression. What must run before it goes to `statements`, so that a place stays one.
    pub(super) fn place(&mut self, id: ast::ExprId, expected: Option<&Ty>, statements: &mut Vec<Stmt>) -> ExprId {
        let ast::Expr { kind, span } = self.ast(id);
        match kind {
            Written::Name(_) | Written::TypeArgs(..) | Written::Field(..) => {
                let callee = self.callee(id, Usage::Value, expected, statements);
                self.as_value(callee, expected, *span)
            }
            Written::Index(base, key) => {
                let base = self.place(*base, None, statements);
                self.index(base, *key, *span, statements)
            }
            _ => self.expr(id, expected),
        }
    }

    pub(super) fn field(&mut self, base: ExprId, name: &Ident, span: Span) -> ExprId {
        let Some(ty) = self.known_type(base, |this| this.likely_owner(&name.name)) else { return self.postponed(span) };
        if let Some((position, field)) = self.field_of(&ty, &name.name, span) {
            return self.out.add(ExprKind::Field(base, position), field, span);
        } else if name.name == "source" && ty.args_of(self.cx.program.lang.error).is_some() {
            return self.call_builtin_method(base, "source", Vec::new(), span);
        } else if matches!(ty, Ty::Error | Ty::Never) {
            return base;
        }
        let error = Diagnostic::new(
            codes::UNKNOWN_MEMBER,
            name.span,
            format!("`{}` has no field `{}`", self.show(&ty), name.name),
        );
        let error = match &ty {
            _ if self.has_method(&ty, &name.name) => {
                error.help(format!("it is a method: call it, as in `.{}()`", name.name))
            }
            Ty::Map(..) => error.help(format!("this is a map: write `[\"{}\"]`", name.name)),
            Ty::Adt(id, _) if self.cx.program[*id].kind == AdtKind::Sum => {
                error.help("take a sum type apart with `match`")
            }
            Ty::Adt(id, _) => error.suggest(
                &name.name,
                self.cx.program[*id]
                    .variants
                    .iter()
                    .flat_map(|variant| &variant.fields)
                    .map(|field| field.name.as_str()),
            ),
            _ => error,
        };
        self.fail(error)
    }

    /// The position and the type of the field `name`.
    pub(super) fn field_of(&mut self, ty: &Ty, name: &str, span: Span) -> Option<(usize, Ty)> {
        match ty {
            Ty::Tuple(parts) => {
                name.parse().ok().and_then(|position: usize| Some((position, parts.get(position)?.clone())))
            }
            Ty::Adt(id, args) if self.cx.program[*id].kind != AdtKind::Sum => {
                let adt = &self.cx.program[*id];
                let is_inner = adt.kind == AdtKind::Newtype && name == "0";
                let position = adt.variants.first()?.fields.iter().position(|field| is_inner || field.name == name)?;
                Some((
                    position,
                    self.infer.normalize(self.cx, &self.cx.program.field_type(*id, args, 0, position), span),
                ))
            }
            _ => None,
        }
    }

    /// The types of all fields of a variant of `ty`.
    pub(super) fn field_types(&mut self, ty: &Ty, variant: usize, span: Span) -> Vec<Ty> {
        let Ty::Adt(id, args) = ty else { return Vec::new() };
        let positions = 0..self.cx.program[*id].variants[variant].fields.len();
        positions
            .map(|position| {
                self.infer.normalize(self.cx, &self.cx.program.field_type(*id, args, variant, position), span)
            })
            .collect()
    }

    /// The type that a field's name suggests, where nothing else tells.
    pub(super) fn likely_owner(&mut self, field: &Name) -> Option<Ty> {
        if let Ok(position) = field.parse::<u8>() {
            return Some(Ty::tuple(self.infer.fresh_for_each(usize::from(position.max(1)) + 1)));
        }
        let structs = self.cx.program.adts.iter().filter(|(_, adt)| adt.kind == AdtKind::Struct);
        let (id, _) = structs
            .rev()
            .find(|(_, adt)| adt.variants.iter().flat_map(|variant| &variant.fields).any(|own| own.name == *field))?;
        Some(self.fresh_adt(id))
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
        self.stabilize(base, &mut statements);
        self.frame.indexed.push(Indexed { base, statements });
        let indexed = self.copy_place(base);
        if self.ty(indexed) == Ty::Str {
            let characters = self.call_builtin_method(indexed, "iter", Vec::new(), span);
            let characters = self.call_core("forward", vec![characters], span);
            return self.call_builtin_method(characters, "count", Vec::new(), span);
        }
        let len = self.method(indexed, &Ident { name: "len".into(), span });
        let len = self.invoke(len, Vec::new(), None, span);
        self.coerce(len, &Ty::Int)
    }

    /// The value and the key, if `expr` indexes through the `Index` trait.
    pub(super) fn trait_index(&self, expr: ExprId) -> Option<(ExprId, ExprId)> {
        let ExprKind::Call { callee, args, .. } = &self.out.exprs[expr].kind else { return None };
        let is_index = matches!(self.cx.program[*callee].owner, Owner::Trait(id) if self.cx.is_core_trait(id, "Index"));
        if let (true, &[base, key]) = (is_index, &args[..]) { Some((base, key)) } else { None }
    }

    /// Moves the parts of `expr` that compute something to `statements`, so that it can be read twice.
    pub(super) fn stabilize(&mut self, expr: ExprId, statements: &mut Vec<Stmt>) {
        let (base, key) = match self.out.exprs[expr].kind {
            ExprKind::Local(_) | ExprKind::Literal(_) | ExprKind::Error => return,
            ExprKind::Field(base, _) => return self.stabilize(base, statements),
            ExprKind::Index(base, key) => (base, key),
            _ if let Some(parts) = self.trait_index(expr) => parts,
            _ => return self.out.hoist("value", expr, statements),
        };
        self.stabilize(base, statements);
        if !matches!(self.out.exprs[key].kind, ExprKind::Local(_) | ExprKind::Literal(_)) {
            self.out.hoist("index", key, statements);
        }
    }

    /// A second read of an expression that [`Checker::stabilize`] has seen.
    pub(super) fn copy_place(&mut self, expr: ExprId) -> ExprId {
        let mut copy = self.out.exprs[expr].clone();
        match &mut copy.kind {
            ExprKind::Field(base, _) => *base = self.copy_place(*base),
            ExprKind::Index(base, key) => (*base, *key) = (self.copy_place(*base), self.copy_place(*key)),
            ExprKind::Call { args, .. } => args.iter_mut().for_each(|arg| *arg = self.copy_place(*arg)),
            _ => {}
        }
        self.out.exprs.alloc(copy)
    }
}
