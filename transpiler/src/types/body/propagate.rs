//! `?`, `let?` and `try`.

use super::Checker;
use super::frame::TargetKind;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtId, ExprId, ExprKind, LabelId, Lang, LocalKind, Pattern, PatternKind, Predicate, TraitRef, Ty};
use crate::syntax::ast;
use crate::types::codes;
use crate::types::unmet::Cause;

impl<'a> Checker<'_, 'a> {
    pub(super) fn propagate(&mut self, mut value: ExprId, span: Span) -> ExprId {
        let lang = self.cx.program.lang;
        let guess = |this: &mut Self| {
            let is_option = this.infer.shallow(&this.frame.result).args_of(lang.option).is_some();
            Some(this.infer.fresh_adt(this.cx, if is_option { lang.option } else { lang.result }))
        };
        let (id, args) = match self.known_type(value, guess) {
            None => return self.postponed(span),
            Some(Ty::Error | Ty::Never) => return value,
            Some(Ty::Adt(id, args)) if id == lang.option || id == lang.result => (id, args),
            Some(ty) => {
                let message =
                    format!("type mismatch: `?` needs an `Option` or a `Result`, but this is `{}`", self.show(&ty));
                return self.fail(Diagnostic::new(codes::MISMATCH, span, message));
            }
        };
        let Some((exit, leaves_as)) = self.exit(id, "?", span) else {
            return self.out.add(ExprKind::Error, args[0].clone(), span);
        };
        if let (Some(own), Some([_, wanted])) = (args.get(1), leaves_as.args_of(id)) {
            if !self.infer.unify(own, wanted) {
                let Some(transform) = self.conversion(own, wanted, span) else {
                    let (own, wanted) = (self.show(own), self.show(wanted));
                    let error = Diagnostic::new(
                        codes::MISMATCH,
                        span,
                        format!("type mismatch: `?` cannot turn the error `{own}` into `{wanted}`"),
                    );
                    self.report.add(
                        error
                            .label(format!("`{own}` does not implement `Into<{wanted}>`"))
                            .help("convert it with `.map_err(…)`"),
                    );
                    return self.out.add(ExprKind::Error, args[0].clone(), span);
                };
                value = self.call_builtin_method(value, "map_err", vec![transform], span);
            }
            let is_declared = matches!(self.infer.shallow(wanted), Ty::Adt(id, _) if id != lang.result);
            if is_declared && self.infer.has(self.cx, wanted, self.cx.core_trait("Traceable")) {
                let function = self.out.text(format!("@{}", self.cx.program[self.function].name), span);
                value = self.call_core("traced", vec![value, function], span);
            }
        }
        self.out.add(ExprKind::Propagate { value, exit }, args[0].clone(), span)
    }

    /// A lambda that makes an error of the type `from` one of the type `to`, if there is a way.
    pub(super) fn conversion(&mut self, from: &Ty, to: &Ty, span: Span) -> Option<ExprId> {
        let into = TraitRef { id: self.cx.core_trait("Into"), args: [to.clone()].into() };
        let error = self.out.local("error", from.clone(), LocalKind::Temporary, span);
        let read = self.out.read(error, span);
        let body = if self.infer.unify(from, to) || matches!(self.infer.shallow(to), Ty::Object { .. }) {
            self.coerce(read, to)
        } else if self.infer.may_hold(self.cx, Predicate::new(from.clone(), into.clone())) {
            self.call_checked(
                self.cx.program[into.id].methods[0],
                vec![from.clone(), to.clone()],
                vec![read],
                Cause::Bound,
                span,
            )
        } else {
            return None;
        };
        Some(self.out.lambda(vec![error], body, to.clone()))
    }

    /// The `try` or `catch` that a failure leaves, if not the function, and the type of that. It must be of the `kind`.
    pub(super) fn exit(&mut self, kind: AdtId, symbol: &str, span: Span) -> Option<(Option<LabelId>, Ty)> {
        let (exit, ty) = self.frame.fail(span);
        let shape = self.infer.fresh_adt(self.cx, kind);
        if self.infer.unify(&ty, &shape) {
            return Some((exit, shape));
        }
        let place = if self.frame.handler_type().is_some() {
            "enclosing `try` or `catch`"
        } else if self.frame.depth > 0 {
            "lambda"
        } else {
            "function"
        };
        let (shown, name) = (self.show(&ty), &self.cx.program[kind].name);
        let error = Diagnostic::new(
            codes::MISMATCH,
            span,
            format!("type mismatch: `{symbol}` needs the {place} to give some `{name}`, but it gives `{shown}`"),
        );
        let lang = self.cx.program.lang;
        self.report.add(error.help(match self.infer.shallow(&ty) {
            Ty::Adt(id, _) if id == lang.result => "give the missing value an error: `.ok_or(err: …)?`",
            Ty::Adt(id, _) if id == lang.option => "drop the error: `.ok()?`",
            _ => "change the result type, or handle the failure here with `??` or `match`",
        }));
        None
    }

    /// Reports a lambda whose `?` gives a failure while its `body` gives a bare value, and tells whether it is one.
    pub(super) fn report_stranded_failure(&mut self, body: ExprId) -> bool {
        let (ty, result, lang) = (self.ty(body), self.infer.shallow(&self.frame.result), self.cx.program.lang);
        let (Some(span), Ty::Adt(kind, _)) = (self.frame.first_failure(), &result) else { return false };
        let may_fit = matches!(ty, Ty::Var(_) | Ty::Never | Ty::Error) || ty.args_of(*kind).is_some();
        if may_fit || ![lang.option, lang.result].contains(kind) {
            return false;
        }
        let success = if *kind == lang.option { "Some" } else { "Ok" };
        let label = format!("the lambda gives `{}`, not some `{}`", self.show(&ty), self.cx.program[*kind].name);
        let error = Diagnostic::new(codes::MISMATCH, span, "this `?` leaves the lambda, not the function around it");
        let error =
            error.label(label).help("to leave the function, write a loop: `for item in items yield step(item)?`");
        self.report.add(error.help(format!("to keep each outcome, wrap the lambda's value in `{success}(…)`")));
        self.infer.unify(&result, &Ty::Error);
        true
    }

    /// What a `let?` does if its pattern does not match: it passes on `None`.
    pub(super) fn give_up(&mut self, pattern: &Pattern, span: Span) -> ExprId {
        let lang = self.cx.program.lang;
        let mut loses_error = false;
        pattern.walk(&mut |part| {
            let takes_every_error = |error: &Pattern| matches!(error.kind, PatternKind::Wildcard | PatternKind::Bind(_, None));
            loses_error |= matches!(&part.kind, PatternKind::Construct { variant, fields } if *variant == Lang::OK || !fields.iter().all(takes_every_error)) && self.infer.shallow(&part.ty).args_of(lang.result).is_some();
        });
        if loses_error {
            return self.fail(
                Diagnostic::new(codes::BAD_PATTERN, pattern.span, "this `let?` could lose an `Err`")
                    .help("write `let value = result?`"),
            );
        }
        let Some((exit, ty)) = self.exit(lang.option, "let?", span) else { return self.broken(span) };
        let none = self.out.construct(Lang::NONE, [], ty, span);
        self.out.add(
            exit.map_or(ExprKind::Return(none), |label| ExprKind::Break { label, value: Some(none) }),
            Ty::Never,
            span,
        )
    }

    /// In the older style, which has no `?`, each `let` of a `Result` propagates. The last value may be bare.
    pub(super) fn try_block(&mut self, block: &'a ast::Block, expected: Option<&Ty>, span: Span) -> ExprId {
        let lang = self.cx.program.lang;
        let is_outcome = |ty: &Ty| matches!(ty, Ty::Adt(id, _) if *id == lang.option || *id == lang.result);
        let ty = expected.filter(|ty| is_outcome(ty)).cloned().unwrap_or_else(|| self.infer.fresh());
        let unwraps = !self.cx.unit(self.types.module).mentions().propagates(span);
        let (mut body, label, is_left) = self.within(None, TargetKind::Try(ty.clone()), |this, _| {
            this.block_with(block, span, unwraps, |this, last| {
                let last = this.infer_expr(last);
                this.succeed(last, &ty)
            })
        });
        if block.value.is_none() && self.ty(body) != Ty::Never {
            let unit = self.out.unit(span);
            let success = self.succeed(unit, &ty);
            body = self.out.after(vec![crate::ir::Stmt::Expr(body)], success);
        }
        if is_left { self.out.add(ExprKind::Labeled { label, body }, ty, span) } else { body }
    }

    /// The last value of a `try` of the type `ty`, in `Ok` or `Some` unless it is such already.
    fn succeed(&mut self, value: ExprId, ty: &Ty) -> ExprId {
        let (lang, own) = (self.cx.program.lang, self.ty(value));
        if matches!(self.infer.shallow(ty), Ty::Var(_)) {
            let shape = self
                .infer
                .fresh_adt(self.cx, if own.args_of(lang.option).is_some() { lang.option } else { lang.result });
            self.infer.unify(ty, &shape);
        }
        match self.infer.shallow(ty) {
            Ty::Adt(id, args) if own.args_of(id).is_none() && own != Ty::Never => {
                let value = self.coerce(value, &args[0]);
                self.out.construct(
                    if id == lang.option { Lang::SOME } else { Lang::OK },
                    [value],
                    ty.clone(),
                    self.span(value),
                )
            }
            _ => self.coerce(value, ty),
        }
    }
}
