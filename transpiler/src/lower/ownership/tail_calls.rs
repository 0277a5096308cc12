//! Finds a function's calls of itself that are the last thing it does.

use super::bindings::Owners;
use super::usage::Usage;
use super::{Mode, Passing, Plan, Signature};
use crate::ir::{BinaryOp, Body, ExprId, ExprKind, FnId, Owner, Program, Receiver, Role, Ty};
use crate::lower::facts::TypeFacts;

/// The calls that can assign the parameters and jump to the start.
pub(crate) fn find(program: &Program, types: &TypeFacts, id: FnId, body: &Body) -> Vec<ExprId> {
    let mut finder = Finder { program, id, body, found: Vec::new() };
    if program[id].role == Role::Function && !types.needs_frame(body) {
        finder.tail(body.value);
        finder.returns(body.value);
    }
    finder.found
}

/// The parameters that cannot be assigned their arguments of `call`, because those live in the frame that ends.
pub(crate) fn obstacles(signature: &Signature, usage: &Usage, body: &Body, call: ExprId) -> Vec<usize> {
    let ExprKind::Call { args, .. } = &body[call].kind else { return Vec::new() };
    let fits = |at: usize| {
        let param = body.params[at];
        match signature.params[at] {
            Passing::Owned | Passing::Cell => true,
            Passing::Borrowed => usage.lies_in(body, args[at], param),
            _ => matches!(body[args[at]].kind, ExprKind::Local(local) if local == param),
        }
    };
    (0..args.len()).filter(|at| !fits(*at)).collect()
}

/// Whether each borrowed argument of `call` still refers into a parameter, now that some bindings have become clones.
pub(crate) fn lends_no_local(signature: &Signature, plan: &Plan, owners: &Owners, call: ExprId) -> bool {
    let ExprKind::Call { args, .. } = &plan.body[call].kind else { return false };
    let mut lent = args.iter().zip(&signature.params).filter(|(_, passing)| **passing == Passing::Borrowed);
    lent.all(|(arg, _)| {
        let mut chain =
            std::iter::successors(plan.body.place_root(*arg), |local| Some(owners.get(*local)?.first()?.root));
        chain.all(|local| plan.locals[local].mode == Mode::Borrowed)
    })
}

/// Whether a call in `id` reaches that very function, with the same type arguments.
pub(crate) fn is_own(program: &Program, id: FnId, callee: FnId, types: &[Ty]) -> bool {
    let function = &program[id];
    let own = function.generics.params.iter().map(|param| Ty::Param(*param));
    match function.owner {
        _ if callee == id => own.eq(types.iter().cloned()),
        Owner::Impl(block) if program.declaration_of(id) == Some(callee) => {
            matches!(types, [only] if *only == program[block].self_ty)
        }
        _ => false,
    }
}

struct Finder<'a> {
    program: &'a Program,
    id: FnId,
    body: &'a Body,
    found: Vec<ExprId>,
}

impl Finder<'_> {
    fn tail(&mut self, expr: ExprId) {
        match &self.body[expr].kind {
            ExprKind::Block { value: Some(value), .. } => self.tail(*value),
            ExprKind::If { then, otherwise, .. } => {
                std::iter::once(then).chain(otherwise).for_each(|end| self.tail(*end))
            }
            ExprKind::Match { arms, .. } => arms.iter().for_each(|arm| self.tail(arm.body)),
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, _, right) => self.tail(*right),
            ExprKind::Call { callee, types, args }
                if is_own(self.program, self.id, *callee, types) && self.keeps_receiver(args) =>
            {
                self.found.push(expr);
            }
            _ => {}
        }
    }

    fn returns(&mut self, expr: ExprId) {
        match &self.body[expr].kind {
            ExprKind::Lambda(_) => {}
            kind => {
                if let ExprKind::Return(value) = kind {
                    self.tail(*value);
                }
                kind.for_each_child(|child| self.returns(child));
            }
        }
    }

    fn keeps_receiver(&self, args: &[ExprId]) -> bool {
        self.program[self.id].receiver != Receiver::Mutable
            || matches!(self.body[args[0]].kind, ExprKind::Local(local) if local == self.body.params[0])
    }
}
