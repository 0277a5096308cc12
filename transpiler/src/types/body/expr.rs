//! Sends each kind of expression to its rule, and has the rules of the simplest ones.

use super::Checker;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, ExprKind, Literal, Piece, TraitRef, Ty};
use crate::syntax::ast::{self, ExprKind as Written, TemplatePart};
use crate::types::codes;
use crate::types::unmet::Cause;

impl<'a> Checker<'_, 'a> {
    /// Checks an expression whose type the context leaves open.
    pub(super) fn infer_expr(&mut self, expr: ast::ExprId) -> ExprId {
        self.expr(expr, None)
    }

    /// Checks an expression, and makes it a `ty`.
    pub(super) fn check(&mut self, expr: ast::ExprId, ty: &Ty) -> ExprId {
        let checked = self.expr(expr, Some(ty));
        self.coerce(checked, ty)
    }

    /// Checks an expression that the caller will make an `expected`, if there is such a type.
    pub(super) fn expr(&mut self, id: ast::ExprId, expected: Option<&Ty>) -> ExprId {
        let expected = expected.map(|ty| self.infer.shallow(ty)).filter(|ty| !matches!(ty, Ty::Var(_)));
        let expected = expected.as_ref();
        let ast::Expr { kind, span } = self.ast(id);
        let span = *span;
        let checked = match kind {
            Written::Literal(literal) => self.literal(literal.clone(), span),
            Written::Template(parts) => self.template(parts, span),
            Written::Name(_) | Written::TypeArgs(..) | Written::Field(..) | Written::Index(..) => {
                let mut statements = Vec::new();
                let place = self.place(id, expected, &mut statements);
                self.out.after(statements, place)
            }
            Written::Length => self.length(span),
            Written::Tuple(parts) => self.tuple(parts, expected, span),
            Written::List(elements) => self.list(id, elements, expected),
            Written::Map(entries) => self.map(entries, expected, span),
            Written::Struct { path, fields } => self.struct_literal(path, fields, expected, span),
            Written::Call(callee, args) => self.call(*callee, args, None, expected, span),
            Written::Pipe(value, step) => self.pipe(*value, *step, expected, span),
            Written::Unary(op, operand) => self.unary(*op, *operand, span),
            Written::Binary(op, left, right) => self.binary(*op, *left, *right, expected, span),
            Written::Coalesce(value, fallback) => self.coalesce(*value, *fallback, span),
            Written::Range { start, end, step, inclusive } => self.range(*start, *end, *step, *inclusive, span),
            Written::Propagate(value) => {
                let value = self.infer_expr(*value);
                self.propagate(value, span)
            }
            Written::Cast { value, ty, fallible } => {
                let (value, ty) = (self.infer_expr(*value), self.lower(ty));
                self.convert(value, ty, if *fallible { &["TryAs"] } else { &["As"] }, span)
            }
            Written::Assign { target, op, value } => self.assign(*target, *op, *value, span),
            Written::Lambda { .. } => self.lambda(id, expected, false),
            Written::Block(block) => self.block(block, expected, span),
            Written::Labeled(label, body) => self.labeled(label, *body, expected, span),
            Written::Unsafe(body) => {
                self.grants.grant("Unsafe");
                let body = self.expr(*body, expected);
                self.grants.revoke("Unsafe");
                body
            }
            Written::Try(block) => self.try_block(block, expected, span),
            Written::If { condition, then, otherwise } => {
                self.conditional(*condition, *then, *otherwise, expected, span)
            }
            Written::Match(scrutinee, arms) => self.match_expr(*scrutinee, arms, expected, span),
            Written::For { label, clauses, yields: false, body } => self.for_do(label.as_ref(), clauses, *body, span),
            Written::For { label, clauses, body, .. } => self.for_yield(id, label.as_ref(), clauses, *body, expected),
            Written::FirstMatch { over, map, arm, default } => self.first_match(*over, *map, arm, *default, span),
            Written::Loop { label, body } => self.endless_loop(label.as_ref(), *body, expected, span),
            Written::While { label, condition, body } => self.while_loop(label.as_ref(), *condition, *body, span),
            Written::Break { label, value } => self.jump(super::frame::Jump::Break, label.as_ref(), *value, span),
            Written::Continue { label, value } => self.jump(super::frame::Jump::Continue, label.as_ref(), *value, span),
            Written::With(bindings, body) => self.with(bindings, *body, expected),
            Written::Handler { .. } => {
                self.fail(Diagnostic::new(codes::MISPLACED, span, "a handler stands only after `with Capability =`"))
            }
            Written::Error => self.broken(span),
        };
        self.typed(span, checked)
    }

    pub(super) fn literal(&mut self, literal: Literal, span: Span) -> ExprId {
        let ty = self.cx.literal_type(&literal);
        self.out.add(ExprKind::Literal(literal), ty, span)
    }

    fn template(&mut self, parts: &'a [TemplatePart], span: Span) -> ExprId {
        let lang = self.cx.program.lang;
        let piece = |part: &TemplatePart| match part {
            TemplatePart::Text(text) => Piece::Text(text.clone()),
            TemplatePart::Value(value, spec) => {
                let value = self.infer_expr(*value);
                let ty = self.ty(value);
                self.require(
                    &ty,
                    if spec.is_some() { lang.formattable } else { lang.printable },
                    Cause::Template,
                    self.span(value),
                );
                if let Some(format_type) = spec.and_then(|spec| spec.format_type) {
                    use ast::FormatType::{Binary, Hex, HexUpper, Octal};
                    let suits = if matches!(format_type, Binary | Octal | Hex | HexUpper) {
                        matches!(ty, Ty::Int | Ty::Byte)
                    } else {
                        ty == Ty::Float
                    };
                    if !suits && (ty.is_scalar() || ty == Ty::Str) {
                        let message = format!("this format type is not supported for `{}`", self.show(&ty));
                        let error = Diagnostic::new(codes::BAD_OPERAND, self.span(value), message);
                        self.report.add(
                            error.note("`b`, `o`, `x` and `X` are for `int`; `e`, `E`, `f` and `%` are for `float`"),
                        );
                    }
                }
                Piece::Value(value, *spec)
            }
        };
        let pieces = parts.iter().map(piece).collect();
        self.out.add(ExprKind::Template(pieces), Ty::Str, span)
    }

    /// The text of a `Printable` value.
    pub(super) fn printed(&mut self, value: ExprId, span: Span) -> ExprId {
        let ty = self.ty(value);
        self.require(&ty, self.cx.program.lang.printable, Cause::Template, self.span(value));
        self.out.add(ExprKind::Template(vec![Piece::Value(value, None)]), Ty::Str, span)
    }

    /// Converts `value` with the first of the named traits that its type has for `target`.
    pub(super) fn convert(&mut self, value: ExprId, target: Ty, traits: &[&str], span: Span) -> ExprId {
        let is_fallible = traits == ["TryAs"];
        let Some(source) = self.known_type(value, |_| Some(Ty::Int)) else {
            return self.out.add(ExprKind::Error, target, span);
        };
        for name in traits {
            let bound = TraitRef { id: self.cx.core_trait(name), args: [target.clone()].into() };
            if self.infer.may_hold(self.cx, crate::ir::Predicate::new(source.clone(), bound.clone())) {
                let method = self.cx.program[bound.id].methods[0];
                return self.call_checked(method, vec![source, target], vec![value], Cause::Bound, span);
            }
        }
        match target {
            _ if is_fallible && self.infer.unify(&source, &target) => {
                return self.out.construct(crate::ir::Lang::SOME, [value], self.cx.option(target), span);
            }
            _ if is_fallible => {}
            _ if source == Ty::Never || self.infer.unify(&source, &target) => return value,
            Ty::Str => return self.printed(value, span),
            Ty::Object { .. } => return self.coerce(value, &target),
            _ => {}
        }
        let (from, to) = (self.show(&source), self.show(&target));
        let error = Diagnostic::new(codes::BAD_OPERAND, span, format!("cannot convert `{from}` to `{to}`"));
        let mut converts = |name: &str| {
            let bound = TraitRef { id: self.cx.core_trait(name), args: [target.clone()].into() };
            self.infer.may_hold(self.cx, crate::ir::Predicate::new(source.clone(), bound))
        };
        let (may_fail, has_function, is_total) = (converts("TryAs"), converts("Convert"), converts("As"));
        self.fail(match (&source, &target) {
            (Ty::Float, Ty::Int) => {
                error.help("say how to drop the fraction: `int(x)`, `x.round()`, `x.floor()` or `x as? int`")
            }
            (Ty::Str, _) if may_fail => error.help(format!("parsing can fail: write `as? {to}`")),
            _ if is_total => error.help(format!("write `as {to}`")),
            _ if has_function => error.help(format!("write `{to}(x)`")),
            _ if may_fail => error.help(format!("it can fail: write `as? {to}`")),
            _ => error.label(format!("`{from}` does not implement `{}<{to}>`", traits[traits.len() - 1])),
        })
    }

    fn range(
        &mut self,
        start: ast::ExprId,
        end: Option<ast::ExprId>,
        step: Option<ast::ExprId>,
        inclusive: bool,
        span: Span,
    ) -> ExprId {
        let start = self.infer_expr(start);
        let bound = if self.ty(start) == Ty::Float && end.is_some() && step.is_none() { Ty::Float } else { Ty::Int };
        let start = self.coerce(start, &bound);
        let [end, step] = [end, step].map(|part| part.map(|part| self.check(part, &bound)));
        self.out.add(
            ExprKind::Range { start, end, step, inclusive },
            Ty::adt(self.cx.program.lang.range, [bound]),
            span,
        )
    }
}
