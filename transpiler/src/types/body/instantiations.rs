//! The calls whose type arguments need another look once the whole body is known.

use std::rc::Rc;

use super::report::Report;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{FnId, Literal, ParamId, Ty, Tys};
use crate::syntax::ast::Constraint;
use crate::types::codes;
use crate::types::constant::Evaluator;
use crate::types::context::Context;
use crate::types::infer::Inference;

#[derive(Default)]
pub(super) struct Instantiations {
    /// The arguments for parameters that have a default or are constants.
    optional: Vec<(FnId, ParamId, Ty, Span)>,
    with_constants: Vec<Call>,
}

struct Call {
    callee: FnId,
    types: Tys,
    span: Span,
}

impl Instantiations {
    /// Notes a call. The first `inherited` of its `types` are for the callee's trait or `impl`.
    pub(super) fn note(&mut self, cx: &Context<'_>, callee: FnId, inherited: usize, types: &Tys, span: Span) {
        let params = &cx.program[callee].generics.params;
        for (param, ty) in params.iter().zip(types.iter()).skip(inherited) {
            if cx.program[*param].const_type.is_some() || cx.param_defaults.contains_key(param) {
                self.optional.push((callee, *param, ty.clone(), span));
            }
        }
        if params.iter().any(|param| cx.program[*param].const_type.is_some()) {
            self.with_constants.push(Call { callee, types: Rc::clone(types), span });
        }
    }

    pub(super) fn apply_defaults(&self, cx: &Context<'_>, infer: &mut Inference, report: &mut Report) {
        for &(callee, param, ref ty, span) in &self.optional {
            if !matches!(infer.shallow(ty), Ty::Var(_)) {
                continue;
            }
            let is_closed = |default: &&Ty| !default.contains(&mut |part| matches!(part, Ty::Param(_)));
            if let Some(default) = cx.param_defaults.get(&param).filter(is_closed) {
                infer.unify(ty, default);
            } else if cx.program[param].const_type.is_some() {
                let (name, callee) = (&cx.program[param].name, &cx.program[callee].name);
                let error = Diagnostic::new(
                    codes::CANNOT_INFER,
                    span,
                    format!("cannot infer the constant `{name}` of `{callee}`"),
                );
                report.add(error.help(format!("write it: `{callee}<…>(…)`")));
            }
        }
        infer.settle(cx);
    }

    /// Checks `where N > 0` at each call whose constants are known.
    pub(super) fn check_constant_bounds(&self, cx: &Context<'_>, infer: &mut Inference, report: &mut Report) {
        for call in &self.with_constants {
            let mut known = Vec::new();
            for (param, ty) in cx.program[call.callee].generics.params.iter().zip(call.types.iter()) {
                let name = cx.program[*param].name.clone();
                match infer.shallow(ty) {
                    Ty::ConstInt(value) => known.push((name, Literal::Int(value))),
                    Ty::ConstBool(value) => known.push((name, Literal::Bool(value))),
                    _ => {}
                }
            }
            let signature = &cx.signatures[call.callee];
            let module = signature.scope.module;
            for constraint in signature.clauses().flat_map(|clause| &clause.generics.constraints) {
                let Constraint::Const(bound) = constraint else { continue };
                if Evaluator::new(cx).expr(module, *bound, &known) == Some(Literal::Bool(false)) {
                    let written = cx.unit(module).ast.exprs[*bound].span;
                    let message = format!("the const bound `{}` is not satisfied", cx.input.sources.text(written));
                    report.add(Diagnostic::new(codes::BAD_CONSTANT, call.span, message).also(written, "required here"));
                }
            }
        }
    }
}
