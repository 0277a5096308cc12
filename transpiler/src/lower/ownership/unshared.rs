//! Finds the function types whose boxed values are only ever moved and called.
//!
//! Such a value needs no count, and a call through a `Box` is quicker than one through an `Rc`.

use foldhash::HashSet;
use la_arena::ArenaMap;

use super::{Capture, Context, Mode, Passing, Plan, Transfer, is_unboxed};
use crate::ir::{ExprId, ExprKind, FnId, Owner, PatternKind, Role, Stmt, Ty};
use crate::lower::optimize::Optimization;

pub(crate) fn find(context: &Context, plans: &ArenaMap<FnId, Plan>) -> HashSet<Ty> {
    let program = context.program;
    let mut finder = Finder { context, seen: HashSet::default(), shared: HashSet::default() };
    if !context.request.optimizations.has(Optimization::Boxes) || context.request.exports || program.concurrency.atomic
    {
        return finder.seen;
    }
    let fields = program.adts.values().flat_map(|adt| &adt.variants).flat_map(|variant| &variant.fields);
    fields.for_each(|field| finder.share(&field.ty));
    for block in program.impls.values() {
        block.assoc_types.iter().map(|(_, ty)| ty).chain([&block.self_ty]).for_each(|ty| finder.share(ty));
    }
    for function in program.functions.values().filter(|function| !program[function.module].builtin) {
        let is_plain = function.owner == Owner::Module && function.role == Role::Function && function.body().is_some();
        for ty in function.params.iter().map(|param| &param.ty).chain([&function.result]) {
            if is_plain { finder.note(ty) } else { finder.share(ty) }
        }
    }
    plans.iter().for_each(|(id, plan)| finder.body(id, plan));
    let is_generic = |ty: &Ty| ty.contains(&mut |part| matches!(part, Ty::Param(_) | Ty::Assoc(_)));
    // A generic function type is always shared, and may stand for any that takes as many parameters.
    let arity = |ty: &Ty| if let Ty::Function { params, .. } = ty { params.len() } else { 0 };
    let generic: HashSet<usize> = finder.shared.iter().filter(|ty| is_generic(ty)).map(arity).collect();
    finder
        .seen
        .difference(&finder.shared)
        .filter(|ty| !is_generic(ty) && !generic.contains(&arity(ty)))
        .cloned()
        .collect()
}

struct Finder<'a> {
    context: &'a Context<'a>,
    seen: HashSet<Ty>,
    shared: HashSet<Ty>,
}

impl Finder<'_> {
    /// Whatever holds a function can be cloned, and clones it too.
    fn note(&mut self, ty: &Ty) {
        if matches!(ty, Ty::Function { .. }) && !self.seen.insert(ty.clone()) {
            return;
        }
        ty.any_child(|child| (self.share(child), false).1);
    }

    fn share(&mut self, ty: &Ty) {
        ty.contains(&mut |part| {
            self.shared.extend(matches!(part, Ty::Function { .. }).then(|| part.clone()));
            false
        });
    }

    fn body(&mut self, id: FnId, plan: &Plan) {
        let (body, signatures) = (&plan.body, self.context.signatures);
        if signatures[id].unboxed_result {
            self.kept(plan, body.value);
        }
        for (local, _) in plan.locals.iter().filter(|(_, binding)| binding.mode == Mode::Cloned) {
            self.share(&body[local].ty);
        }
        let mut called = HashSet::default();
        body.walk(body.value, &mut |expr| {
            self.note(&body[expr].ty);
            match &body[expr].kind {
                ExprKind::Local(local) if !plan.locals[*local].unboxed && !called.contains(&expr) => {
                    let is_cloned = plan.transfers.get(&expr) != Some(&Transfer::Move) && !plan.viewed.contains(&expr);
                    is_cloned.then(|| self.share(&body[expr].ty));
                }
                ExprKind::Lambda(lambda) => {
                    let cloned =
                        lambda.captures.iter().filter(|local| plan.captures[&(expr, **local)] == Capture::Clone);
                    cloned.filter(|local| !plan.locals[**local].unboxed).for_each(|local| self.share(&body[*local].ty));
                }
                ExprKind::Apply { callee, .. } => _ = called.insert(*callee),
                ExprKind::Call { callee, types, args } => {
                    let (function, signature) = (&self.context.program[*callee], &signatures[*callee]);
                    types.iter().for_each(|ty| self.share(ty));
                    if (function.result != body[expr].ty || function.body().is_none()) && !signature.unboxed_result {
                        self.share(&body[expr].ty);
                    }
                    for ((&arg, param), passing) in args.iter().zip(&function.params).zip(&signature.params) {
                        match passing {
                            _ if passing.is_callback() => _ = called.insert(arg),
                            Passing::Kept => self.kept(plan, arg),
                            _ if param.ty != body[arg].ty => self.share(&body[arg].ty),
                            _ => {}
                        }
                    }
                }
                ExprKind::Block { statements, .. } => {
                    for statement in statements {
                        if let Stmt::Let { pattern, value, .. } = statement
                            && matches!(pattern.kind, PatternKind::Bind(local, _) if plan.locals[local].unboxed)
                        {
                            self.kept(plan, *value);
                        }
                    }
                }
                _ => {}
            }
        });
    }

    /// `expr` gives a closure that must be `Clone`, and so must be all that it owns.
    fn kept(&mut self, plan: &Plan, expr: ExprId) {
        let body = &plan.body;
        match &body[expr].kind {
            ExprKind::Block { value: Some(value), .. } => self.kept(plan, *value),
            ExprKind::Lambda(lambda) => {
                let owned = lambda.captures.iter().filter(|local| plan.captures[&(expr, **local)] != Capture::Lend);
                owned.filter(|local| !plan.locals[**local].unboxed).for_each(|local| self.share(&body[*local].ty));
            }
            _ if is_unboxed(body, expr, self.context.signatures, &|local| plan.locals[local].unboxed) => {}
            _ => self.share(&body[expr].ty),
        }
    }
}
