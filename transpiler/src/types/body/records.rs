//! Literals of structs, and of variants that are written with braces.

use super::Checker;
use super::call::Target;
use super::callee::Callee;
use super::formals::Given;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtKind, ExprId, ExprKind, Literal, Stmt, Ty};
use crate::syntax::ast::{self, FieldInit, MapEntry, TypePath};
use crate::types::codes;

impl<'a> Checker<'_, 'a> {
    /// The type and the variant that a path before `{` or in a pattern names. `None` has been reported.
    pub(super) fn record(&mut self, path: &TypePath, expected: Option<&Ty>) -> Option<(Ty, usize)> {
        let (ty, variant) = self.find_record(path, expected)?;
        self.index_variant(&ty, variant, &path.segments);
        Some((ty, variant))
    }

    pub(super) fn index_variant(&mut self, ty: &Ty, variant: usize, path: &[ast::Ident]) {
        if let (Ty::Adt(id, _), Some((name, qualifier))) = (ty, path.split_last())
            && name.name != "Self"
        {
            self.cx.index_path(&self.types, qualifier);
            self.index.name(name, self.cx.variant_symbol(*id, variant));
        }
    }

    fn find_record(&mut self, path: &TypePath, expected: Option<&Ty>) -> Option<(Ty, usize)> {
        let (name, qualifier) = path.segments.split_last()?;
        let is_type = self.cx.type_name(&self.types, &path.segments).is_some()
            || (qualifier.is_empty() && self.cx.simple_type(&self.types, &name.name).is_some());
        let variant = expected.and_then(|ty| Some((ty.clone(), self.cx.variant_of(ty, &name.name)?)));
        if qualifier.is_empty() && variant.is_some() {
            return variant;
        } else if !is_type
            && qualifier.is_empty()
            && let Some(Callee::Constructor(ty, variant)) = self.constructor(name, true, None)
        {
            return Some((ty, variant));
        }
        let owner = if is_type || qualifier.is_empty() { &path.segments[..] } else { qualifier };
        if let (Some(crate::resolve::Def::Module(module)), false) = (self.cx.type_name(&self.types, owner), is_type)
            && let Some(&(id, variant)) =
                self.cx.input.scopes.modules[module].variants.get(&name.name).and_then(|all| all.first())
        {
            return Some((self.infer.fresh_adt(self.cx, id), variant));
        }
        let written = TypePath { segments: owner.to_vec(), args: path.args.clone(), span: path.span };
        let ty = self.lower_with(path.span, |cx, scope| cx.lower_path(scope, &written));
        let position = match &ty {
            Ty::Error => return None,
            Ty::Adt(id, _) if is_type && matches!(self.cx.program[*id].kind, AdtKind::Struct | AdtKind::Newtype) => {
                Some(0)
            }
            _ => self.cx.variant_of(&ty, &name.name),
        };
        if position.is_none() {
            let shown = self.show(&ty);
            let message = if is_type {
                format!("`{shown}` is not a struct")
            } else {
                format!("`{shown}` has no variant `{}`", name.name)
            };
            self.report.add(Diagnostic::new(codes::UNKNOWN_MEMBER, path.span, message));
        }
        position.map(|position| (ty, position))
    }

    /// The position of a field that a literal or a pattern names. `None` has been reported.
    pub(super) fn named_field(&mut self, ty: &Ty, variant: usize, name: &ast::Ident) -> Option<usize> {
        let Ty::Adt(id, _) = ty else { return None };
        let declared = &self.cx.program[*id].variants[variant];
        let position = declared.fields.iter().position(|field| field.name == name.name);
        if position.is_none() {
            let error = Diagnostic::new(
                codes::UNKNOWN_MEMBER,
                name.span,
                format!("`{}` has no field `{}`", declared.name, name.name),
            );
            self.report.add(error.suggest(&name.name, declared.fields.iter().map(|field| field.name.as_str())));
        }
        position.inspect(|position| self.index_field(ty, variant, *position, name))
    }

    pub(super) fn struct_literal(
        &mut self,
        path: &TypePath,
        written: &'a [FieldInit],
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        let (ty, variant) = self.record(path, expected).unwrap_or((Ty::Error, 0));
        expected.inspect(|expected| _ = self.infer.unify(&ty, expected));
        if let ([FieldInit::One(first, message), FieldInit::One(second, source)], Some(_)) =
            (written, ty.args_of(self.cx.program.lang.error))
        {
            let given = [(first, message), (second, source)].map(|(label, value)| Given::labelled(label, *value));
            return self.call_function(Target::plain(self.cx.core_function("caused_error")), given.into(), None, span);
        }
        self.fill_fields((ty, variant), None, written, span)
    }

    /// `{ ...point, x: 1 }`, and `{ x: 1, y: 2 }` where a struct is expected. Otherwise such braces are a map.
    pub(super) fn unnamed_struct(
        &mut self,
        ty: Option<&Ty>,
        base: Option<ExprId>,
        entries: &[MapEntry],
        span: Span,
    ) -> Option<ExprId> {
        let ty = ty.filter(|ty| matches!(ty, Ty::Adt(id, _) if self.cx.program[*id].kind == AdtKind::Struct))?;
        let init = |entry: &MapEntry| match *entry {
            MapEntry::Spread(other) => Some(FieldInit::Spread(other)),
            MapEntry::One(key, value) => match self.ast(key) {
                ast::Expr { kind: ast::ExprKind::Literal(Literal::Str(name)), span } => {
                    Some(FieldInit::One(ast::Ident { name: name.clone(), span: *span }, value))
                }
                _ => None,
            },
        };
        let written: Vec<FieldInit> = entries.iter().map(init).collect::<Option<_>>()?;
        Some(self.fill_fields((ty.clone(), 0), base, &written, span))
    }

    fn fill_fields(
        &mut self,
        (ty, variant): (Ty, usize),
        mut base: Option<ExprId>,
        written: &[FieldInit],
        span: Span,
    ) -> ExprId {
        let types = self.members().field_types(&ty, variant, span);
        let (mut statements, mut fields) = (Vec::new(), Vec::<(usize, ExprId)>::new());
        let mut is_valid = ty != Ty::Error;
        let granted = self.grants.mark();
        self.grants.grant_from_fields(self.cx, &ty);
        for init in written {
            match init {
                FieldInit::Spread(other) => {
                    // It overrides all that came before, which still runs.
                    statements.extend(base.into_iter().chain(fields.drain(..).map(|(_, value)| value)).map(Stmt::Expr));
                    base = Some(self.check(*other, &ty));
                }
                FieldInit::One(name, value) => {
                    let position = self.named_field(&ty, variant, name);
                    if fields.iter().any(|(earlier, _)| Some(*earlier) == position) {
                        self.report.add(Diagnostic::new(
                            crate::resolve::codes::DUPLICATE_NAME,
                            name.span,
                            format!("duplicate field `{}`", name.name),
                        ));
                    }
                    let value = self.check(*value, position.map_or(&Ty::Error, |position| &types[position]));
                    is_valid &= position.is_some();
                    fields.extend(position.map(|position| (position, value)));
                }
            }
        }
        self.grants.leave(granted);
        let (Ty::Adt(id, _), true) = (&ty, is_valid) else { return self.out.add(ExprKind::Error, ty, span) };
        let adt = &self.cx.program[*id];
        let declared = &adt.variants[variant];
        let missing = declared
            .fields
            .iter()
            .enumerate()
            .filter(|(position, _)| fields.iter().all(|(given, _)| given != position));
        let missing: Vec<String> = missing.map(|(_, field)| format!("`{}`", field.name)).collect();
        if !missing.is_empty() && (base.is_none() || adt.kind == AdtKind::Sum) {
            let message = format!(
                "missing field{} {} in `{}`",
                if missing.len() == 1 { "" } else { "s" },
                missing.join(", "),
                declared.name
            );
            self.report.add(Diagnostic::new(codes::UNKNOWN_MEMBER, span, message));
            return self.out.add(ExprKind::Error, ty, span);
        }
        if missing.is_empty() {
            statements.extend(base.take().map(Stmt::Expr));
        }
        self.infer.require_bounds_of(self.cx, &ty, span);
        let value = match (base, &fields[..]) {
            (Some(base), []) if self.cx.program[*id].native.is_some() => base,
            (None, [(_, message)]) if *id == self.cx.program.lang.error => {
                self.call_core("new_error", vec![*message], span)
            }
            _ => self.out.add(ExprKind::Construct { variant, base, fields }, ty, span),
        };
        self.out.after(statements, value)
    }
}
