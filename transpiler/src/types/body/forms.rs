//! The built-in forms that look like calls, but decide for themselves when their arguments run.

use super::Checker;
use super::formals::{Formal, Formals, Given, Labels, Value};
use super::frame::TargetKind;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::loader::beside;
use crate::ir::{Element, ExprId, ExprKind, Literal, Ty};
use crate::syntax::ast;
use crate::types::codes;
use crate::types::constant::Evaluator;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Catch,
    Recurse,
    /// `self(…)`, in the step of a `recurse`.
    Again,
    /// `with(acquire:, action:, release:)`.
    Resource,
    Embed,
    HasEmbed,
    CompileError,
    Reflection,
}

impl Form {
    pub(super) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "catch" => Self::Catch,
            "recurse" => Self::Recurse,
            "with" => Self::Resource,
            "embed" => Self::Embed,
            "has_embed" => Self::HasEmbed,
            "compile_error" => Self::CompileError,
            "fields_of" | "variants_of" | "name_of" => Self::Reflection,
            "is_struct" | "is_enum" | "is_primitive" | "is_collection" | "is_option" | "is_result" | "is_tuple" => {
                Self::Reflection
            }
            _ => return None,
        })
    }
}

impl<'a> Checker<'_, 'a> {
    /// The form that `callee` names, unless the program has its own meaning for that name.
    pub(super) fn form(&self, callee: ast::ExprId) -> Option<Form> {
        match &self.ast(callee).kind {
            ast::ExprKind::Name(name) if name == "self" => self.recursion.is_in_step.then_some(Form::Again),
            ast::ExprKind::Name(name) => Form::named(name).filter(|_| {
                self.names.get(name).is_none() && self.cx.input.scopes.value(self.types.module, name).is_none()
            }),
            ast::ExprKind::TypeArgs(inner, _) => self.form(*inner).filter(|form| *form == Form::Reflection),
            _ => None,
        }
    }

    /// The form that `expr` is a call of.
    pub(super) fn called_form(&self, expr: ast::ExprId) -> Option<Form> {
        if let ast::ExprKind::Call(callee, _) = self.ast(expr).kind { self.form(callee) } else { None }
    }

    pub(super) fn special(&mut self, form: Form, given: Vec<Given<'a>>, expected: Option<&Ty>, span: Span) -> ExprId {
        let checked = match form {
            Form::Catch => {
                self.parts("catch", ["expr"], [], &given, span).map(|([body], [])| self.catch(body, expected, span))
            }
            Form::Recurse => (self.parts("recurse", ["condition", "base", "step"], ["memo", "parallel"], &given, span))
                .map(|(parts, options)| self.recurse(parts, options, expected, span)),
            Form::Again => Some(self.call_again(given, span)),
            Form::Resource => Some(self.resource(given, expected, span)),
            Form::Embed | Form::HasEmbed => {
                self.constant_text(form, &given, span).map(|path| self.embed(form, &path, expected, span))
            }
            Form::CompileError => self
                .constant_text(form, &given, span)
                .map(|message| self.fail(Diagnostic::new(codes::REQUESTED, span, message))),
            Form::Reflection => {
                Some(self.fail(Diagnostic::new(codes::UNSUPPORTED, span, "compile-time reflection is unsupported")))
            }
        };
        checked.unwrap_or_else(|| self.broken(span))
    }

    /// The written arguments of a form, by its parameters.
    fn parts<const R: usize, const O: usize>(
        &mut self,
        name: &str,
        required: [&str; R],
        optional: [&str; O],
        given: &[Given<'a>],
        span: Span,
    ) -> Option<([ast::ExprId; R], [Option<ast::ExprId>; O])> {
        let params = required
            .map(|name| Formal::new(name.into(), Ty::Error))
            .into_iter()
            .chain(optional.map(|name| Formal::optional(name.into())));
        let slots = self.slots(&Formals::new(name.into(), params.collect(), Labels::Strict), given, span)?;
        let written = |slot: usize| match given[slots.iter().position(|own| *own == slot)?].value {
            Value::Written(written) => Some(written),
            Value::Checked(_) => None,
        };
        let Ok(parts) = (0..R).filter_map(written).collect::<Vec<_>>().try_into() else {
            self.report.add(Diagnostic::new(codes::BAD_ARGUMENTS, span, format!("`{name}` cannot be a step of `|>`")));
            return None;
        };
        Some((parts, std::array::from_fn(|position| written(R + position))))
    }

    fn catch(&mut self, body: ast::ExprId, expected: Option<&Ty>, span: Span) -> ExprId {
        let value = expected
            .and_then(|ty| ty.args_of(self.cx.program.lang.result))
            .map_or_else(|| self.infer.fresh(), |args| args[0].clone());
        let (body, label, is_left) =
            self.within(None, TargetKind::Catch(value.clone()), |this, _| this.check(body, &value));
        let body = if is_left { self.out.add(ExprKind::Labeled { label, body }, value.clone(), span) } else { body };
        self.out.add(ExprKind::Catch(body), self.cx.result(value, Ty::Str), span)
    }

    fn constant_text(&mut self, form: Form, given: &[Given<'a>], span: Span) -> Option<crate::base::Name> {
        let (name, param) = match form {
            Form::CompileError => ("compile_error", "msg"),
            Form::HasEmbed => ("has_embed", "path"),
            _ => ("embed", "path"),
        };
        let ([text], []) = self.parts(name, [param], [], given, span)?;
        self.cx.index_evaluated(&self.types, text);
        if let Some(Literal::Str(text)) = Evaluator::new(self.cx).expr(self.types.module, text, &[]) {
            return Some(text);
        }
        self.report.add(Diagnostic::new(
            codes::BAD_CONSTANT,
            self.ast(text).span,
            format!("`{name}` takes a constant string"),
        ));
        None
    }

    fn embed(&mut self, form: Form, written: &str, expected: Option<&Ty>, span: Span) -> ExprId {
        let error = |message: String| Diagnostic::new(codes::BAD_CONSTANT, span, message);
        if std::path::Path::new(written).is_absolute() {
            return self
                .fail(error(format!("`{written}` is absolute, but an embedded path starts at the source file")));
        }
        let path = beside(self.cx.input.loader, &self.cx.unit(self.types.module).path, written);
        let contents = self.cx.input.loader.read(&path);
        if !self.cx.embedded.contains(&path) && contents.is_ok() {
            self.cx.embedded.push(path.clone());
        }
        let bytes = match contents {
            _ if form == Form::HasEmbed => return self.literal(Literal::Bool(contents.is_ok()), span),
            Ok(bytes) if bytes.len() > crate::base::limits::FILE_SIZE => {
                return self
                    .fail(error(format!("`{written}` is larger than {} bytes", crate::base::limits::FILE_SIZE)));
            }
            Ok(bytes) => bytes,
            Err(cause) => return self.fail(error(format!("cannot embed `{}`: {cause}", path.display()))),
        };
        if self.cx.expected_item(expected).is_some_and(|item| self.infer.shallow(&item) == Ty::Byte) {
            let elements =
                bytes.into_iter().map(|byte| Element::One(self.literal(Literal::Byte(byte), span))).collect();
            return self.out.add(ExprKind::List(elements), Ty::list(Ty::Byte), span);
        }
        match String::from_utf8(bytes) {
            Ok(text) => self.out.text(text, span),
            Err(_) => {
                self.fail(error(format!("`{written}` is not UTF-8 text")).help("give the binding the type `[byte]`"))
            }
        }
    }
}
