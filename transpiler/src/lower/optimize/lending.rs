//! Lets a chain of iterator methods borrow its list, and lends the items to the chain's lambdas.
//!
//! An Ori iterator is a value that may outlive its list, and its lambdas own their items. But in
//! `xs.iter().filter(…).count()` the iterator ends where it is made, so nothing needs to be cloned.

use crate::ir::{Expr, ExprId, ExprKind, FnId, Intrinsic, Receiver, Ty};
use crate::lower::facts::outer_writes;
use crate::lower::facts::{Use, chain, has_writes, is_callable, takes_iterator, use_of};
use crate::lower::normalize::{Core, Rewriter, detach};

pub(crate) fn lending(core: &mut Core) {
    core.each_node(|rewriter, expr| _ = rewriter.lend_chain(expr));
}

impl Rewriter<'_> {
    /// Rewrites the call `expr`, if it ends a chain or is a list's method that takes a lambda.
    fn lend_chain(&mut self, expr: ExprId) -> Option<()> {
        let ExprKind::Call { callee, args, .. } = &self.body[expr].kind else { return None };
        let (function, first) = (&self.program[*callee], *args.first()?);
        self.program.builtins.get(*callee)?;
        match self.body[first].ty.clone() {
            // Such items go one by one, as the iterator that owns them gives them out.
            Ty::List(item) if self.types.has_lifetime(&item) => None,
            Ty::List(item) if !self.types.is_copy(&item) => self.list_method(expr, &item),
            _ if function.receiver == Receiver::None => None,
            _ if takes_iterator(self.program, *callee) && !self.body[expr].ty.contains(&mut is_callable) => {
                self.consumer(expr)
            }
            _ => None,
        }
    }

    /// `xs.any(…)` is `xs.iter().any(…)`, and `xs.filter(…)` is `xs.iter().filter(…).to_list()`.
    fn list_method(&mut self, expr: ExprId, item: &Ty) -> Option<()> {
        let ExprKind::Call { callee, args, .. } = self.body[expr].kind.clone() else { return None };
        let (program, list) = (self.program, self.body[args[0]].ty.clone());
        let (intrinsic, items) = (program.builtins.intrinsic(callee)?, Ty::iterator(item.clone(), false));
        let takes_lambda = matches!(self.body[*args.last()?].kind, ExprKind::Lambda(_));
        if !takes_lambda || !self.can_lend(expr) || has_writes(self.program, self.body, expr) {
            return None;
        }
        if intrinsic == Intrinsic::SortBy {
            return self.retarget(expr, program.intrinsic_for(Intrinsic::SortLent, &list)?);
        }
        let (ty, method) = (self.body[expr].ty.clone(), program.intrinsic_for(intrinsic, &items)?);
        let (source, to_list) = (program.intrinsic_for(Intrinsic::Items, &list)?, self.only(Intrinsic::ToList)?);
        let gathers = matches!(self.program[method].result, Ty::Iterator { .. });
        // These keep the list's own buffer.
        let is_in_place = matches!(intrinsic, Intrinsic::Map | Intrinsic::SkipWhile) && ty == list;
        if use_of(program, callee).is_none() || is_in_place || ty.contains(&mut is_callable) || !self.is_simple(expr) {
            return None;
        }
        self.wrap(args[0], source, item, Ty::iterator(item.clone(), true));
        self.retarget(expr, method);
        if let (true, Ty::List(gathered)) = (gathers, &ty) {
            self.body[expr].ty = Ty::iterator(Ty::clone(gathered), false);
            self.wrap(expr, to_list, gathered, ty.clone());
        }
        self.consumer(expr)
    }

    fn consumer(&mut self, expr: ExprId) -> Option<()> {
        let mut links: Vec<ExprId> = chain(self.program, self.body, expr).collect();
        let source = links.pop()?;
        let [list] = self.program.arguments(self.body, source, Intrinsic::Items)?;
        let Ty::List(item) = self.body[list].ty.clone() else { return None };
        if self.types.has_lifetime(&item)
            || !links.iter().all(|link| self.is_simple(*link))
            || has_writes(self.program, self.body, expr)
        {
            return None;
        }
        // Only a program's own collection needs an iterator that it can keep.
        if self.program.arguments::<1>(self.body, expr, Intrinsic::Collect).is_some() {
            let ExprKind::Call { types, .. } = &mut self.body[expr].kind else { return None };
            let [gathered, Ty::List(_)] = &types[..] else { return None };
            *types = [gathered.clone()].into();
            self.retarget(expr, self.only(Intrinsic::ToList)?);
        }
        self.retarget(source, self.only(Intrinsic::LentItems)?);
        let mut lent = source;
        for link in links.into_iter().rev() {
            let ExprKind::Call { callee, .. } = self.body[link].kind else { break };
            match use_of(self.program, callee).filter(|_| !self.types.is_copy(&item) && self.can_lend(link)) {
                Some(Use::Passes) => lent = link,
                Some(Use::Picks) => return self.clone_lent(link, Intrinsic::ClonedItem, &item),
                Some(Use::Looks) => return Some(()),
                None => break,
            }
        }
        self.clone_lent(lent, Intrinsic::ClonedItems, &item)
    }

    /// Whether no later pass has a reason to give a name to the iterator that `call` takes.
    fn is_simple(&self, call: ExprId) -> bool {
        let ExprKind::Call { args, .. } = &self.body[call].kind else { return false };
        let is_computed = |arg: &ExprId| {
            let kind = &self.body[*arg].kind;
            !matches!(kind, ExprKind::Lambda(_) | ExprKind::Literal(_) | ExprKind::Local(_))
        };
        !args.iter().skip(2).any(is_computed)
    }

    /// Whether each function that `call` takes is a lambda, whose parameters have no boxed form.
    fn can_lend(&self, call: ExprId) -> bool {
        let ExprKind::Call { callee, args, .. } = &self.body[call].kind else { return false };
        let is_function = |ty: &Ty| matches!(ty, Ty::Function { .. });
        let mut functions = args.iter().zip(&self.program[*callee].params).filter(|(_, param)| is_function(&param.ty));
        functions.all(|(arg, _)| match &self.body[*arg].kind {
            ExprKind::Lambda(lambda) => {
                let changed = outer_writes(self.program, self.body, lambda.body);
                lambda.params.iter().all(|param| !is_callable(&self.body[*param].ty) && !changed.contains(param))
            }
            _ => false,
        })
    }

    /// The one function that does the operation.
    fn only(&self, intrinsic: Intrinsic) -> Option<FnId> {
        self.program.builtins.all(intrinsic).next()
    }

    fn retarget(&mut self, call: ExprId, function: FnId) -> Option<()> {
        let ExprKind::Call { callee, .. } = &mut self.body[call].kind else { return None };
        *callee = function;
        Some(())
    }

    fn clone_lent(&mut self, expr: ExprId, how: Intrinsic, item: &Ty) -> Option<()> {
        self.wrap(expr, self.only(how)?, item, self.body[expr].ty.clone());
        Some(())
    }

    /// Makes `expr` a call of `function` with what it was.
    fn wrap(&mut self, expr: ExprId, function: FnId, item: &Ty, ty: Ty) {
        let args = vec![detach(self.body, expr)];
        let kind = ExprKind::Call { callee: function, types: [item.clone()].into(), args };
        self.body[expr] = Expr { kind, ty, span: self.body[expr].span };
    }
}
