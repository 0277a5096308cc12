//! `cache` and `with(acquire:, action:, release:)`, where a failure needs more than the built-in function does.

use super::Checker;
use super::call::Target;
use super::formals::{Given, Value};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, ExprKind, FnId, Lang, Literal, LocalKind, Ty, Tys};
use crate::syntax::ast;
use crate::types::codes;

impl<'a> Checker<'_, 'a> {
    /// The call of `cache`, which keeps no `Err`.
    pub(super) fn cached(&mut self, callee: FnId, types: Tys, args: Vec<ExprId>, ty: Ty, span: Span) -> ExprId {
        let [_, _, ttl] = args[..] else { return self.broken(span) };
        if let ExprKind::Construct { fields, .. } = &self.out.exprs[ttl].kind
            && let [(_, time)] = fields[..]
            && matches!(self.out.exprs[time].kind, ExprKind::Literal(Literal::Duration(..0)))
        {
            self.report.add(Diagnostic::new(codes::BAD_CONSTANT, self.span(time), "`ttl` cannot be negative"));
        }
        let known = self.known(&ty, span, |_| Some(Ty::Void));
        let (callee, types) = match known.as_ref().and_then(|ty| ty.args_of(self.cx.program.lang.result)) {
            Some(outcome) => (self.cx.core_function("cache_ok"), types[..1].iter().chain(outcome).cloned().collect()),
            None => (callee, types),
        };
        self.out.add(ExprKind::Call { callee, types, args }, ty, span)
    }

    /// A `?` in the action leaves what encloses the whole form: the action gives an outcome, which is passed on.
    pub(super) fn resource(&mut self, mut given: Vec<Given<'a>>, expected: Option<&Ty>, span: Span) -> ExprId {
        let id = self.cx.core_function("with_resource");
        let (Some((acquire, action)), Some(Ty::Adt(kind, args))) = (self.failing_action(&given), self.way_out()) else {
            return self.call_function(Target::plain(id), given, expected, span);
        };
        let resource = self.check_early(&mut given[acquire]).map_or(Ty::Error, |resource| self.ty(resource));
        let value = expected.cloned().unwrap_or_else(|| self.infer.fresh());
        let outcome = Ty::adt(kind, std::iter::once(&value).chain(&args[1..]).cloned());
        if let Value::Written(written) = given[action].value
            && let ast::ExprKind::Lambda { params, body, .. } = &self.ast(written).kind
        {
            given[action].value = Value::Checked(self.scoped(|this| {
                let (name, annotation) = &params[0];
                let ty = annotation.as_ref().map_or(resource, |ty| this.lower(ty));
                let param = this.declare(name, ty, LocalKind::Param);
                let body = this.in_lambda(outcome.clone(), |this| this.check(*body, &value));
                let success = if kind == this.cx.program.lang.option { Lang::SOME } else { Lang::OK };
                let body = this.out.construct(success, [body], outcome.clone(), this.ast(written).span);
                this.out.lambda(vec![param], body, outcome)
            }));
        }
        let call = self.call_function(Target::plain(id), given, None, span);
        let Some((exit, _)) = self.exit(kind, "?", span) else { return self.broken(span) };
        self.out.add(ExprKind::Propagate { value: call, exit }, value, span)
    }

    /// The positions of `acquire` and of `action`, if that is a lambda that has a `?` and no result type.
    fn failing_action(&self, given: &[Given<'a>]) -> Option<(usize, usize)> {
        let position = |name: &str, plain: usize| {
            let labelled = given.iter().position(|arg| arg.label.is_some_and(|label| label.name == name));
            labelled.or_else(|| given.get(plain).filter(|arg| arg.label.is_none()).map(|_| plain))
        };
        let (acquire, action) = (position("acquire", 0)?, position("action", 1)?);
        let Value::Written(written) = given[action].value else { return None };
        let ast::Expr { kind: ast::ExprKind::Lambda { params, result: None, .. }, span } = self.ast(written) else {
            return None;
        };
        (params.len() == 1 && self.cx.unit(self.types.module).mentions().propagates(*span)).then_some((acquire, action))
    }

    /// The type of what a `?` here would leave, if that is an `Option` or a `Result`.
    fn way_out(&mut self) -> Option<Ty> {
        let (ty, lang) =
            (self.infer.shallow(self.frame.handler_type().unwrap_or(&self.frame.result)), self.cx.program.lang);
        matches!(ty, Ty::Adt(id, _) if id == lang.option || id == lang.result).then_some(ty)
    }
}
