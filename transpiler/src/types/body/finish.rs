//! Ends the check of a body: settles what inference left open, and stores the result in the program.

use super::Checker;
use super::function::Outline;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Body, Definition, ExprKind, FnId, Literal, Owner, ParamId, Predicate, Role, TraitRef, Ty, Tys};
use crate::syntax::ast::Constraint;
use crate::types::codes;
use crate::types::constant::Evaluator;
use crate::types::context::{has_vars, identity};
use crate::types::solve::Selection;

impl Checker<'_, '_> {
    pub(super) fn finish(mut self, outline: Outline) {
        self.apply_defaults();
        let generalized = self.generalize();
        self.close_obligations();
        self.check_constant_bounds();
        self.excuse_folded_constants();
        let mut body = std::mem::take(&mut self.out).into_body(outline.params, outline.value);
        body.map_types(|ty| self.close(ty));
        self.resolve_calls(&mut body, &generalized);
        let result = self.close(&self.own_type.1.clone());
        if let Some(hidden) = outline.hidden {
            let hidden = self.close(&hidden);
            self.cx.hidden_types.insert(self.function, hidden);
        }
        let function = &mut self.cx.program[self.function];
        function.params.iter_mut().zip(&body.params).for_each(|(param, local)| param.ty = body[*local].ty.clone());
        function.result = result;
        if self.infer.overflowed {
            let message =
                format!("a type in `{}` has more than {} parts", function.name, crate::base::limits::TYPE_SIZE);
            self.errors = vec![
                Diagnostic::new(codes::TOO_COMPLEX, function.span, message).help("give the parts names with `type`"),
            ];
        } else {
            self.errors.extend(self.infer.take_errors(self.cx));
        }
        let body = self.split_memo_worker(body);
        self.cx.program[self.function].definition = Definition::Body(Box::new(body));
        self.cx.diagnostics.append(&mut self.errors);
    }

    /// `ty` without variables. What nothing has determined holds no value, so any type will do for it.
    pub(super) fn close(&mut self, ty: &Ty) -> Ty {
        fn void_vars(ty: &Ty) -> Ty {
            if matches!(ty, Ty::Var(_)) { Ty::Void } else { ty.map_children(void_vars) }
        }
        let ty = self.infer.resolve(ty);
        if has_vars(&ty) { void_vars(&ty) } else { ty }
    }

    fn apply_defaults(&mut self) {
        for (callee, param, ty, span) in std::mem::take(&mut self.type_args) {
            if !matches!(self.infer.shallow(&ty), Ty::Var(_)) {
                continue;
            }
            let is_closed = |default: &&Ty| !default.contains(&mut |part| matches!(part, Ty::Param(_)));
            if let Some(default) = self.cx.param_defaults.get(&param).filter(is_closed) {
                self.infer.unify(&ty, default);
            } else if self.cx.program[param].const_type.is_some() {
                let (name, callee) = (&self.cx.program[param].name, &self.cx.program[callee].name);
                let error = Diagnostic::new(
                    codes::CANNOT_INFER,
                    span,
                    format!("cannot infer the constant `{name}` of `{callee}`"),
                );
                self.errors.push(error.help(format!("write it: `{callee}<…>(…)`")));
            }
        }
        self.infer.settle(self.cx);
    }

    /// Makes a generic parameter of each variable that an inferred signature still has.
    fn generalize(&mut self) -> Vec<ParamId> {
        let function = &self.cx.program[self.function];
        if !self.signature.inferred
            || !matches!(function.role, Role::Function | Role::Constant)
            || self.cx.program.main == Some(self.function)
        {
            return Vec::new();
        }
        let (span, first) = (function.span, function.generics.params.len());
        let whole = Ty::function(self.own_type.0.clone(), self.own_type.1.clone());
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
            let predicate = obligation.predicate.map(|ty| self.close(ty));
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
        let is_sound = self.infer.unmet.is_empty() && !self.errors.iter().any(Diagnostic::is_error);
        if let Some(open) = self.infer.pending.first().cloned().filter(|_| is_sound) {
            let (ty, name) = (self.show(&open.predicate.ty), &self.cx.program[open.predicate.bound.id].name);
            let error = Diagnostic::new(
                codes::CANNOT_INFER,
                open.span,
                format!("cannot infer which `{name}` of `{ty}` is meant"),
            );
            self.errors.push(error.label("type annotations needed"));
        }
    }

    /// Checks `where N > 0` at each call whose constants are known.
    fn check_constant_bounds(&mut self) {
        for call in std::mem::take(&mut self.instantiations) {
            let mut known = Vec::new();
            for (param, ty) in self.cx.program[call.callee].generics.params.iter().zip(call.types.iter()) {
                let name = self.cx.program[*param].name.clone();
                match self.infer.shallow(ty) {
                    Ty::ConstInt(value) => known.push((name, Literal::Int(value))),
                    Ty::ConstBool(value) => known.push((name, Literal::Bool(value))),
                    _ => {}
                }
            }
            let signature = &self.cx.signatures[call.callee];
            let module = signature.scope.module;
            for constraint in signature.clauses().flat_map(|clause| &clause.generics.constraints) {
                let Constraint::Const(bound) = constraint else { continue };
                if Evaluator::new(self.cx).expr(module, *bound, &known) == Some(Literal::Bool(false)) {
                    let written = self.cx.unit(module).ast.exprs[*bound].span;
                    let message = format!("the const bound `{}` is not satisfied", self.cx.input.sources.text(written));
                    self.errors
                        .push(Diagnostic::new(codes::BAD_CONSTANT, call.span, message).also(written, "required here"));
                }
            }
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
        is_native.then(|| (method, args.iter().chain(own).map(|ty| self.close(ty)).collect()))
    }
}
