//! `recurse`. With `memo: true`, the body moves to a function that also takes the table of results.

use super::Checker;
use super::branches::Join;
use super::build::Builder;
use super::call::Target;
use super::formals::Given;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{
    Body, Definition, ExprId, ExprKind, FnId, Function, ImplKind, Literal, LocalId, LocalKind, Owner, Param, Receiver,
    Ty,
};
use crate::syntax::ast;
use crate::types::codes;
use crate::types::constant::Evaluator;
use crate::types::context::{Context, identity, trait_args};

#[derive(Default)]
pub(super) struct Recursion {
    /// The function's parameters, without its capabilities.
    pub(super) params: Vec<LocalId>,
    pub(super) is_in_step: bool,
    /// The table, and the function that takes it.
    memo: Option<(LocalId, FnId)>,
}

impl<'a> Checker<'_, 'a> {
    /// The calls of a `parallel` recursion run one after another, which gives the same result.
    pub(super) fn recurse(
        &mut self,
        [condition, base, step]: [ast::ExprId; 3],
        [memo, parallel]: [Option<ast::ExprId>; 2],
        expected: Option<&Ty>,
        span: Span,
    ) -> ExprId {
        parallel.inspect(|parallel| _ = self.infer_expr(*parallel));
        let has_memo = memo.is_some_and(|memo| self.is_memoized(memo));
        let key = has_memo.then(|| {
            let function = &self.cx.program[self.function];
            let blank = Function::blank(format!("{}_memoized", function.name).into(), function.module, function.span);
            let worker = *self.hints.memo_worker.get_or_insert_with(|| self.cx.program.functions.alloc(blank));
            let result = self.infer.fresh();
            (self.recursion.memo_key(self.cx, &mut self.out, worker, &result, span), result)
        });
        let result = key.as_ref().map(|(_, result)| result);
        let condition = self.check(condition, &Ty::Bool);
        let mut join = Join::new(expected.or(result));
        let mut then = self.branch(&mut join, base);
        let outer = std::mem::replace(&mut self.recursion.is_in_step, true);
        let mut otherwise = self.branch(&mut join, step);
        self.recursion.is_in_step = outer;
        let ty = self.unite(join, [&mut then, &mut otherwise]);
        let computed = self.out.add(ExprKind::If { condition, then, otherwise: Some(otherwise) }, ty.clone(), span);
        let (Some((key, _)), Some((table, _))) = (key, self.recursion.memo) else { return computed };
        let args = vec![self.out.read(table, span), key];
        let value = self.call_core("recall", args, span);
        let args = vec![self.out.read(table, span), self.recursion.arguments_as_key(&mut self.out, span), computed];
        let fallback = self.call_core("remember", args, span);
        self.out.add(ExprKind::Coalesce { value, fallback, unwraps: true }, ty, span)
    }

    fn is_memoized(&mut self, memo: ast::ExprId) -> bool {
        let span = self.ast(memo).span;
        self.cx.index_evaluated(&self.types, memo);
        let error = match Evaluator::new(self.cx).expr(self.types.module, memo, &[]) {
            Some(Literal::Bool(true))
                if matches!(self.cx.program[self.function].owner, Owner::Trait(_)) || self.frame.depth > 0 =>
            {
                Diagnostic::new(
                    codes::UNSUPPORTED,
                    span,
                    "`memo` is unsupported in a lambda and in a trait's default method",
                )
            }
            Some(Literal::Bool(is_on)) => return is_on,
            _ => Diagnostic::new(codes::BAD_CONSTANT, span, "`memo` takes a constant `bool`"),
        };
        self.report.add(error);
        false
    }

    /// `self(…)`.
    pub(super) fn call_again(&mut self, given: Vec<Given<'a>>, span: Span) -> ExprId {
        let function = &self.cx.program[self.function];
        let mut target =
            Target { known: identity(&function.generics.params).collect(), ..Target::plain(self.function) };
        if let (Owner::Impl(block), None) = (function.owner, self.recursion.memo)
            && let ImplKind::Trait(bound) = &self.cx.program[block].kind
            && let Some(id) = self.cx.named(&self.cx.program[bound.id].methods, &function.name)
        {
            target = Target { known: trait_args(&self.cx.program[block].self_ty, bound), ..Target::plain(id) };
        }
        let call = self.call_function(target, given, None, span);
        if let Some((table, worker)) = self.recursion.memo {
            let (table, last) = (self.out.read(table, span), self.out.last_value(call));
            if let ExprKind::Call { callee, args, .. } = &mut self.out.exprs[last].kind {
                *callee = worker;
                args.push(table);
            }
        }
        call
    }
}

impl Recursion {
    fn arguments_as_key(&self, out: &mut Builder, span: Span) -> ExprId {
        let reads = self.params.iter().map(|param| out.read(*param, span)).collect();
        out.group(reads, span)
    }

    /// Declares the table. Gives the key of this call.
    fn memo_key(&mut self, cx: &Context<'_>, out: &mut Builder, worker: FnId, result: &Ty, span: Span) -> ExprId {
        let key = self.arguments_as_key(out, span);
        if self.memo.is_none() {
            let new = &cx.program[cx.core_function("new_memo")];
            let ty = new.result.substitute(&new.generics.params, &[out.exprs[key].ty.clone(), result.clone()]);
            self.memo = Some((out.local("memo", ty, LocalKind::Temporary, span), worker));
        }
        key
    }

    /// Hands `body` to the memoized function, if there is one, and gives the body that calls it.
    pub(super) fn split_memo_worker(&self, cx: &mut Context<'_>, id: FnId, mut body: Body) -> Body {
        let Some((table, worker)) = self.memo else { return body };
        let function = cx.program[id].clone();
        let (span, types): (_, crate::ir::Tys) = (function.span, identity(&function.generics.params).collect());
        let mut out = Builder::default();
        let params: Vec<LocalId> = body.params.iter().map(|param| out.locals.alloc(body[*param].clone())).collect();
        let mut args: Vec<ExprId> = params.iter().map(|param| out.read(*param, span)).collect();
        let table_ty = body[table].ty.clone();
        let table_args = if let Ty::Adt(_, args) = &table_ty { args.clone() } else { Default::default() };
        args.push(out.add(
            ExprKind::Call { callee: cx.core_function("new_memo"), types: table_args, args: Vec::new() },
            table_ty,
            span,
        ));
        let call =
            out.add(ExprKind::Call { callee: worker, types: types.clone(), args }, function.result.clone(), span);

        for expr in body.exprs.values_mut() {
            match &mut expr.kind {
                ExprKind::Call { callee, types: own, .. } if *callee == worker => own.clone_from(&types),
                _ => {}
            }
        }
        for receiver in body.locals.values_mut().filter(|local| local.kind == LocalKind::Receiver) {
            (receiver.name, receiver.kind) = ("this".into(), LocalKind::Temporary);
        }
        body.params.push(table);
        cx.program[worker] = Function {
            name: cx.program[worker].name.clone(),
            owner: Owner::Module,
            public: false,
            docs: Vec::new(),
            receiver: Receiver::None,
            params: body
                .params
                .iter()
                .map(|param| Param { name: body[*param].name.clone(), ty: body[*param].ty.clone(), task: false })
                .collect(),
            definition: Definition::Body(Box::new(body)),
            ..function
        };
        out.into_body(params, call)
    }
}
