//! Ends the check of a body: settles what inference left open, and stores the result in the program.

use super::Checker;
use super::function::Draft;
use super::report::Report;
use super::templates::Templates;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::TYPE_SIZE;
use crate::ir::{Body, Definition, ExprKind, FnId, Owner, ParamId, Predicate, Role, TraitRef, Ty, Tys};
use crate::types::codes;
use crate::types::context::{Context, identity};
use crate::types::infer::Inference;
use crate::types::solve::Selection;

/// What is left of a pass once its syntax is read.
struct Finisher<'c, 'a> {
    cx: &'c mut Context<'a>,
    function: FnId,
    infer: Inference,
    report: Report,
}

pub(super) fn finish(checker: Checker<'_, '_>, draft: Draft) {
    let Checker {
        cx,
        function,
        own_type,
        infer,
        report,
        mut out,
        mut names,
        instantiations,
        recursion,
        index,
        templates,
        ..
    } = checker;
    let mut finisher = Finisher { cx, function, infer, report };
    instantiations.apply_defaults(finisher.cx, &mut finisher.infer, &mut finisher.report);
    let generalized = finisher.generalize(&own_type);
    finisher.close_obligations();
    instantiations.check_constant_bounds(finisher.cx, &mut finisher.infer, &mut finisher.report);
    finisher.cx.index.absorb(index, &mut finisher.infer);
    names.constants.excuse_folded(&mut out);
    let mut body = out.into_body(draft.params, draft.value);
    body.map_types(|ty| finisher.infer.close(ty));
    finisher.resolve_calls(&mut body, &generalized);
    finisher.store_signature(&body, &own_type.1, draft.hidden.as_ref());
    let body = recursion.split_memo_worker(finisher.cx, function, body);
    finisher.store_body(body, &templates);
}

impl Finisher<'_, '_> {
    fn store_signature(&mut self, body: &Body, result: &Ty, hidden: Option<&Ty>) {
        self.cx.hidden_types.extend(hidden.map(|hidden| (self.function, self.infer.close(hidden))));
        let function = &mut self.cx.program[self.function];
        function.params.iter_mut().zip(&body.params).for_each(|(param, local)| param.ty = body[*local].ty.clone());
        function.result = self.infer.close(result);
    }

    fn store_body(mut self, body: Body, templates: &Templates<'_>) {
        let function = &mut self.cx.program[self.function];
        function.definition = Definition::Body(Box::new(body));
        if let Some(error) = templates.refusal() {
            self.cx.diagnostics.push(error);
        } else if self.infer.overflowed {
            let message = format!("a type in `{}` has more than {TYPE_SIZE} parts", function.name);
            let error = Diagnostic::new(codes::TOO_COMPLEX, function.span, message);
            self.cx.diagnostics.push(error.help("give the parts names with `type`"));
        } else {
            self.report.extend(self.infer.take_errors(self.cx));
            if !templates.is_empty() {
                self.report.drop_copies();
            }
            self.cx.diagnostics.extend(self.report.into_diagnostics());
        }
    }

    /// Makes a generic parameter of each variable that an inferred signature still has.
    fn generalize(&mut self, own_type: &(Vec<Ty>, Ty)) -> Vec<ParamId> {
        let function = &self.cx.program[self.function];
        if !self.cx.signatures[self.function].inferred
            || !matches!(function.role, Role::Function | Role::Constant)
            || self.cx.program.main == Some(self.function)
        {
            return Vec::new();
        }
        let (span, first) = (function.span, function.generics.params.len());
        let whole = Ty::function(own_type.0.clone(), own_type.1.clone());
        loop {
            let mut open = None;
            self.infer
                .resolve(&whole)
                .contains(&mut |part| matches!(part, Ty::Var(_)) && open.replace(part.clone()).is_none());
            let Some(var) = open else { break };
            let param = self.cx.unwritten_param(&self.cx.program[self.function].generics.params.clone(), span);
            self.cx.program[self.function].generics.params.push(param);
            self.infer.unify(&var, &Ty::Param(param));
        }
        let added = self.cx.program[self.function].generics.params[first..].to_vec();
        for obligation in std::mem::take(&mut self.infer.pending) {
            if !matches!(self.infer.shallow(&obligation.predicate.ty), Ty::Param(param) if added.contains(&param)) {
                self.infer.pending.push(obligation);
                continue;
            }
            let predicate = obligation.predicate.map(|ty| self.infer.close(ty));
            let predicates = &mut self.cx.program[self.function].generics.predicates;
            if !predicates.contains(&predicate) {
                predicates.push(predicate);
            }
        }
        added
    }

    /// Gives each variable that a trait is asked of the simplest type that has the trait.
    fn close_obligations(&mut self) {
        loop {
            let waiting: Vec<Predicate> =
                self.infer.pending.iter().map(|obligation| obligation.predicate.clone()).collect();
            let mut advanced = false;
            for predicate in waiting {
                if matches!(self.infer.shallow(&predicate.ty), Ty::Var(_)) {
                    let fits = self.infer.may_hold(self.cx, Predicate { ty: Ty::Void, ..predicate.clone() });
                    advanced |= self.infer.unify(&predicate.ty, if fits { &Ty::Void } else { &Ty::Int });
                }
            }
            self.infer.settle(self.cx);
            if !advanced {
                break;
            }
        }
        let is_sound = self.infer.unmet.is_empty() && !self.report.has_errors();
        if let Some(open) = self.infer.pending.first().cloned().filter(|_| is_sound) {
            let (ty, name) =
                (self.infer.show(self.cx, &open.predicate.ty), &self.cx.program[open.predicate.bound.id].name);
            let error = Diagnostic::new(
                codes::CANNOT_INFER,
                open.span,
                format!("cannot infer which `{name}` of `{ty}` is meant"),
            );
            self.report.add(error.label("type annotations needed"));
        }
    }

    /// Completes calls now that all types are known.
    fn resolve_calls(&mut self, body: &mut Body, generalized: &[ParamId]) {
        for expr in body.exprs.values_mut() {
            let ExprKind::Call { callee, types, .. } = &mut expr.kind else { continue };
            if *callee == self.function && !generalized.is_empty() {
                *types = types.iter().cloned().chain(identity(generalized)).collect();
            } else if let Some(direct) = self.native_method(*callee, types) {
                (*callee, *types) = direct;
            }
        }
    }

    /// The method of a built-in `impl` that has a template of its own for this call of a trait's method.
    fn native_method(&mut self, callee: FnId, types: &[Ty]) -> Option<(FnId, Tys)> {
        let Owner::Trait(id) = self.cx.program[callee].owner else { return None };
        self.cx.program[id].native.as_ref()?;
        let (of_trait, own) = types.split_at_checked(self.cx.program[id].generics.params.len())?;
        let Selection::Impl(block, args) =
            self.infer.select(self.cx, &of_trait[0], &TraitRef { id, args: of_trait[1..].into() })
        else {
            return None;
        };
        let method = self.cx.named(&self.cx.program[block].methods, &self.cx.program[callee].name)?;
        let is_native = matches!(self.cx.program[method].definition, Definition::Native(_));
        is_native.then(|| (method, args.iter().chain(own).map(|ty| self.infer.close(ty)).collect()))
    }
}
