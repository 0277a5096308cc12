//! Patterns. `rules` checks that they cover their type.

use super::Checker;
use super::callee::Callee;
use super::names::Binding;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtKind, Literal, Local, LocalId, LocalKind, Pattern, PatternKind, Ty};
use crate::syntax::ast::{self, Ident, PatternKind as Written, TypePath};
use crate::types::codes;
use crate::types::index::Symbol;
use crate::types::unmet::count;

/// Checks one whole pattern, and gathers its bindings.
struct Binder<'b, 'c, 'a> {
    checker: &'b mut Checker<'c, 'a>,
    kind: LocalKind,
    bound: Vec<LocalId>,
    /// What the first alternative of an enclosing `|` binds.
    shared: Vec<LocalId>,
    /// An empty range, which keeps the pattern from matching anything.
    empty: Option<Span>,
}

impl Checker<'_, '_> {
    /// Checks a pattern for a `ty`, and brings its names into scope.
    pub(super) fn pattern(&mut self, written: &ast::Pattern, ty: &Ty, kind: LocalKind) -> Pattern {
        let (pattern, empty) = self.arm_pattern(written, ty, kind);
        self.report.extend(empty.map(|span| Diagnostic::new(codes::BAD_PATTERN, span, "this range pattern is empty")));
        pattern
    }

    /// As [`Checker::pattern`], where it need not match. An empty range becomes `_`, and its place is given too.
    pub(super) fn arm_pattern(&mut self, written: &ast::Pattern, ty: &Ty, kind: LocalKind) -> (Pattern, Option<Span>) {
        let mut binder = Binder { checker: self, kind, bound: Vec::new(), shared: Vec::new(), empty: None };
        let pattern = binder.subpattern(written, ty);
        let Binder { bound, empty, .. } = binder;
        for local in bound {
            let Local { name, span, .. } = &self.out.locals[local];
            self.bind(&Ident { name: name.clone(), span: *span }, Binding::Local(local));
        }
        (pattern, empty)
    }

    pub(super) fn warn_of_empty_range(&mut self, span: Span) {
        let warning = Diagnostic::new(codes::REDUNDANT_PATTERN, span, "this range pattern is empty");
        self.report.add(warning.label("it matches no value"));
    }
}

impl Binder<'_, '_, '_> {
    fn subpattern(&mut self, written: &ast::Pattern, ty: &Ty) -> Pattern {
        let (ty, span) = (self.checker.infer.shallow(ty), written.span);
        self.checker.index.ty(span, &ty);
        let kind = match &written.kind {
            Written::Wildcard => Some(PatternKind::Wildcard),
            Written::Name { name, immutable, inner } => self.name_pattern(name, *immutable, inner.as_deref(), &ty),
            Written::Literal(literal) => self.pattern_literal(literal.clone(), &ty, span).map(PatternKind::Literal),
            Written::Range { start, end, inclusive } => {
                let range = self.range_pattern([start, end], *inclusive, &ty, span);
                if matches!(range, Some(PatternKind::Wildcard)) {
                    self.empty = Some(span);
                }
                range
            }
            Written::Variant { path, fields } => {
                let fields = fields.iter().map(|(label, pattern)| (label.as_ref(), pattern)).collect();
                self.record_pattern(path, fields, false, (&ty, span))
            }
            Written::Struct { path, fields } => {
                let fields = fields.iter().map(|(label, pattern)| (Some(label), pattern)).collect();
                self.record_pattern(path, fields, true, (&ty, span))
            }
            Written::Tuple(parts) => {
                let types = self.checker.infer.fresh_for_each(parts.len());
                let fits = self.pattern_fits(&Ty::tuple(types.clone()), &ty, span);
                let parts = parts.iter().zip(&types).map(|(part, ty)| self.subpattern(part, ty)).collect();
                fits.then_some(PatternKind::Tuple(parts))
            }
            Written::List { before, rest, after } => {
                let item = self.checker.infer.fresh();
                let list = Ty::list(item.clone());
                let fits = self.pattern_fits(&list, &ty, span);
                let before = before.iter().map(|part| self.subpattern(part, &item)).collect();
                let rest = rest.as_ref().map(|rest| Box::new(self.subpattern(rest, &list)));
                let after = after.iter().map(|part| self.subpattern(part, &item)).collect();
                fits.then_some(PatternKind::List { before, rest, after })
            }
            Written::Or(alternatives) => self.alternatives(alternatives, &ty),
        };
        kind.map_or(Pattern { kind: PatternKind::Wildcard, ty: Ty::Error, span }, |kind| Pattern { kind, ty, span })
    }

    /// Whether a pattern of the type `own` can match a `ty`. If not, its parts get the error type.
    fn pattern_fits(&mut self, own: &Ty, ty: &Ty, span: Span) -> bool {
        if self.checker.infer.unify(own, ty) {
            return *ty != Ty::Error;
        }
        let message = format!(
            "type mismatch: this pattern is for `{}`, but the value is `{}`",
            self.checker.show(own),
            self.checker.show(ty)
        );
        self.checker.report.add(Diagnostic::new(codes::MISMATCH, span, message));
        self.checker.infer.unify(own, &Ty::Error);
        false
    }

    fn name_pattern(
        &mut self,
        name: &Ident,
        immutable: bool,
        inner: Option<&ast::Pattern>,
        ty: &Ty,
    ) -> Option<PatternKind> {
        let is_capital = name.name.starts_with(char::is_uppercase);
        if inner.is_none() && (is_capital || self.checker.cx.variant_of(ty, &name.name).is_some()) {
            let is_variant = self.checker.cx.variant_of(ty, &name.name).is_some()
                || !self.checker.cx.input.scopes.variants(self.checker.types.module, &name.name).is_empty();
            if is_variant && !immutable {
                return self.record_pattern(std::slice::from_ref(name), Vec::new(), false, (ty, name.span));
            }
            let constant = self.checker.names.constant_named(self.checker.cx, self.checker.types.module, &name.name);
            match (self.kind, constant, ty) {
                (LocalKind::Mutable, ..) => {}
                (_, Some(literal), _) => {
                    self.index_constant(name);
                    return self.pattern_literal(literal, ty, name.span).map(PatternKind::Literal);
                }
                (_, _, Ty::Adt(id, _)) if !immutable && self.checker.cx.program[*id].kind == AdtKind::Sum => {
                    return self.unknown_variant(name, ty);
                }
                _ => {}
            }
        }
        let has_name = |local: &&LocalId| self.checker.out.locals[**local].name == name.name;
        let (earlier, shared) = (self.bound.iter().find(has_name).copied(), self.shared.iter().find(has_name).copied());
        if let Some(earlier) = earlier {
            let error = Diagnostic::new(
                codes::BAD_PATTERN,
                name.span,
                format!("`{}` is bound twice in one pattern", name.name),
            );
            self.checker.report.add(error.also(self.checker.out.locals[earlier].span, "first bound here"));
        }
        let kind = if immutable { LocalKind::Immutable } else { self.kind };
        let local = shared.unwrap_or_else(|| self.checker.out.local(name.name.clone(), ty.clone(), kind, name.span));
        self.checker.index.name(name, Symbol::Local(self.checker.out.locals[local].span));
        if shared.is_some() {
            self.checker.expect_type(ty, &self.checker.out.locals[local].ty.clone(), name.span);
        }
        self.bound.push(local);
        Some(PatternKind::Bind(local, inner.map(|inner| Box::new(self.subpattern(inner, ty)))))
    }

    fn index_constant(&mut self, name: &Ident) {
        match self.checker.names.declaration(&name.name) {
            Some((_, declared)) => self.checker.index.name(name, Symbol::Local(declared)),
            None => self
                .checker
                .cx
                .index_def(name, self.checker.cx.input.scopes.value(self.checker.types.module, &name.name)),
        }
    }

    fn unknown_variant(&mut self, name: &Ident, ty: &Ty) -> Option<PatternKind> {
        let Ty::Adt(id, _) = ty else { return None };
        let adt = &self.checker.cx.program[*id];
        let error =
            Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, format!("`{}` has no variant `{}`", adt.name, name.name));
        self.checker.report.add(error.suggest(&name.name, adt.variants.iter().map(|variant| variant.name.as_str())));
        None
    }

    fn pattern_literal(&mut self, literal: Literal, ty: &Ty, span: Span) -> Option<Literal> {
        let literal = match (literal, ty) {
            (Literal::Int(value), Ty::Byte) if let Ok(byte) = value.try_into() => Literal::Byte(byte),
            (literal, _) => literal,
        };
        self.pattern_fits(&self.checker.cx.literal_type(&literal), ty, span).then_some(literal)
    }

    fn range_pattern(&mut self, ends: [&ast::Pattern; 2], inclusive: bool, ty: &Ty, span: Span) -> Option<PatternKind> {
        let [start, end] = ends.map(|end| match &end.kind {
            Written::Literal(literal) => Some(literal.clone()),
            Written::Name { name, .. } => {
                self.index_constant(name);
                self.checker.names.constant_named(self.checker.cx, self.checker.types.module, &name.name)
            }
            _ => None,
        });
        let last = |end: Literal| match end {
            Literal::Int(_) | Literal::Byte(_) | Literal::Char(_) if inclusive => Some(end),
            Literal::Int(value) => value.checked_sub(1).map(Literal::Int),
            Literal::Byte(value) => value.checked_sub(1).map(Literal::Byte),
            Literal::Char(value) => ('\0'..value).next_back().map(Literal::Char),
            _ => None,
        };
        let (Some(start), Some(end)) = (start, end.and_then(last)) else {
            self.checker.report.add(Diagnostic::new(
                codes::BAD_PATTERN,
                span,
                "the ends of a range pattern are constant `int`s, `char`s or `byte`s",
            ));
            return None;
        };
        let start = self.pattern_literal(start, ty, span)?;
        let end = self.pattern_literal(end, &self.checker.cx.literal_type(&start), span)?;
        let is_empty = match (&start, &end) {
            (Literal::Int(start), Literal::Int(end)) => start > end,
            (Literal::Byte(start), Literal::Byte(end)) => start > end,
            (Literal::Char(start), Literal::Char(end)) => start > end,
            _ => true,
        };
        Some(if is_empty { PatternKind::Wildcard } else { PatternKind::Range(start, end) })
    }

    /// The type and the variant that a pattern takes apart.
    fn matched_variant(
        &mut self,
        path: &[Ident],
        first_label: Option<&Ident>,
        has_fields: bool,
        ty: &Ty,
        span: Span,
    ) -> Option<(Ty, usize)> {
        // The value's type decides between a variant and a type of one name, so a waiting one is worked out first.
        if matches!(ty, Ty::Var(_)) {
            self.checker.infer.settle(self.checker.cx);
        }
        let ty = &self.checker.infer.shallow(ty);
        let is_known_name = |this: &Self, name: &Ident| {
            !this.checker.cx.input.scopes.variants(this.checker.types.module, &name.name).is_empty()
                || this.checker.cx.type_name(&this.checker.types, path).is_some()
        };
        let (own, variant) = match (path, ty) {
            (_, Ty::Error) => return None,
            ([], _) => {
                match self.checker.known(ty, span, |checker| checker.members().likely_owner(&first_label?.name))? {
                    ty @ Ty::Adt(id, _)
                        if matches!(self.checker.cx.program[id].kind, AdtKind::Struct | AdtKind::Newtype) =>
                    {
                        (ty, 0)
                    }
                    ty => {
                        let message = format!(
                            "type mismatch: this pattern is for a struct, but the value is `{}`",
                            self.checker.show(&ty)
                        );
                        self.checker.report.add(Diagnostic::new(codes::MISMATCH, span, message));
                        return None;
                    }
                }
            }
            ([name], _) if let Some(variant) = self.checker.cx.variant_of(ty, &name.name) => (ty.clone(), variant),
            ([name], Ty::Adt(id, _))
                if self.checker.cx.program[*id].kind == AdtKind::Sum && !is_known_name(self, name) =>
            {
                self.unknown_variant(name, ty);
                return None;
            }
            ([name], _)
                if self.checker.cx.type_name(&self.checker.types, path).is_none()
                    && let Some(found) = self.checker.constructor(name, has_fields, Some(ty)) =>
            {
                match found {
                    Callee::Constructor(own, variant) => (own, variant),
                    Callee::Value(open) => {
                        let open = match self.checker.ty(open) {
                            Ty::Function { result, .. } => (*result).clone(),
                            open => open,
                        };
                        self.checker.infer.unify(&open, ty);
                        return None;
                    }
                    _ => return None,
                }
            }
            _ => self.checker.record(&TypePath { segments: path.to_vec(), args: Vec::new(), span }, None)?,
        };
        self.checker.index_variant(&own, variant, path);
        self.pattern_fits(&own, ty, span).then_some((own, variant))
    }

    fn record_pattern(
        &mut self,
        path: &[Ident],
        written: Vec<(Option<&Ident>, &ast::Pattern)>,
        may_omit: bool,
        (ty, span): (&Ty, Span),
    ) -> Option<PatternKind> {
        let first_label = written.first().and_then(|(label, _)| *label);
        let Some((ty, variant)) = self.matched_variant(path, first_label, !written.is_empty(), ty, span) else {
            let is_postponed =
                matches!(self.checker.infer.shallow(ty), Ty::Var(_)) && self.checker.hints.has_postponed();
            for (_, pattern) in written {
                let ty = if is_postponed { self.checker.infer.fresh() } else { Ty::Error };
                self.subpattern(pattern, &ty);
            }
            return None;
        };
        let types = self.checker.members().field_types(&ty, variant, span);
        let is_native = matches!(&ty, Ty::Adt(id, _) if self.checker.cx.program[*id].native.is_some()) && !may_omit;
        let is_named = may_omit || written.iter().any(|(label, _)| label.is_some());
        let mut is_valid = written.len() == types.len() || (is_named && written.len() < types.len()) || may_omit;
        if !is_valid {
            let name = path.last().map_or("", |name| name.name.as_str());
            self.checker.report.add(Diagnostic::new(
                codes::BAD_PATTERN,
                span,
                format!("`{name}` has {}, but this pattern has {}", count(types.len(), "field"), written.len()),
            ));
        }
        let mut fields: Vec<Option<Pattern>> = vec![None; types.len()];
        for (position, (label, pattern)) in written.into_iter().enumerate() {
            let position = label
                .filter(|_| !is_native)
                .map_or(Some(position), |label| self.checker.named_field(&ty, variant, label));
            let checked = self.subpattern(pattern, position.and_then(|at| types.get(at)).unwrap_or(&Ty::Error));
            match position.and_then(|at| fields.get_mut(at)) {
                Some(Some(_)) => self.checker.report.add(Diagnostic::new(
                    codes::BAD_PATTERN,
                    pattern.span,
                    "this field has a pattern already",
                )),
                Some(field) => *field = Some(checked),
                None => is_valid = false,
            }
        }
        let fields = fields
            .into_iter()
            .zip(types)
            .map(|(field, ty)| field.unwrap_or(Pattern { kind: PatternKind::Wildcard, ty, span }))
            .collect();
        is_valid.then_some(PatternKind::Construct { variant, fields })
    }

    fn alternatives(&mut self, written: &[ast::Pattern], ty: &Ty) -> Option<PatternKind> {
        let (outer, outer_shared) = (self.bound.len(), self.shared.len());
        let mut first: Option<Vec<LocalId>> = None;
        let mut alternatives = Vec::new();
        let mut empty = self.empty.take();
        for (position, alternative) in written.iter().enumerate() {
            let pattern = self.subpattern(alternative, ty);
            match self.empty.take() {
                Some(span) if position + 1 < written.len() || !alternatives.is_empty() => {
                    self.checker.warn_of_empty_range(span)
                }
                own => {
                    alternatives.push(pattern);
                    empty = empty.or(own);
                }
            }
            let bound = self.bound.split_off(outer);
            let Some(first) = &mut first else {
                self.shared.extend(&bound);
                first = Some(bound);
                continue;
            };
            if let Some(&odd) =
                bound.iter().chain(first.iter()).find(|local| !bound.contains(local) || !first.contains(local))
            {
                let message = format!(
                    "`{}` is not bound in every alternative of this pattern",
                    self.checker.out.locals[odd].name
                );
                self.checker.report.add(Diagnostic::new(codes::BAD_PATTERN, alternative.span, message));
                first.extend(bound.into_iter().filter(|local| *local == odd));
            }
        }
        self.empty = empty;
        self.shared.truncate(outer_shared);
        self.bound.extend(first.into_iter().flatten());
        Some(if alternatives.len() == 1 { alternatives.remove(0).kind } else { PatternKind::Or(alternatives) })
    }
}
