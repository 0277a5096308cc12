//! Inference variables and unification.

use std::rc::Rc;

use ena::unify::{InPlaceUnificationTable, NoError, UnifyKey, UnifyValue};

use super::context::{Context, HOLE, has_vars, replace_vars};
use super::solve::Obligation;
use crate::base::limits::TYPE_SIZE;
use crate::ir::{AdtId, ParamId, Predicate, Ty};

/// The state of inference in one function or declaration.
pub(super) struct Inference {
    table: InPlaceUnificationTable<Var>,
    /// What the generic parameters in scope are known to satisfy, supertraits included.
    pub(super) assumptions: Vec<Predicate>,
    /// Obligations that wait for a variable.
    pub(super) pending: Vec<Obligation>,
    /// Obligations that do not hold, each with the innermost predicate at fault.
    pub(super) unmet: Vec<(Obligation, Predicate)>,
    /// A type has passed [`TYPE_SIZE`].
    pub(super) overflowed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Var(u32);

#[derive(Clone, Debug)]
struct Value(Option<Ty>);

impl UnifyKey for Var {
    type Value = Value;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Var(index)
    }

    fn tag() -> &'static str {
        "Var"
    }
}

impl UnifyValue for Value {
    type Error = NoError;

    /// Only unbound variables are ever joined or bound, so at most one side has a type.
    fn unify_values(a: &Self, b: &Self) -> Result<Self, NoError> {
        Ok(Value(a.0.clone().or_else(|| b.0.clone())))
    }
}

impl Inference {
    pub(super) fn new(cx: &Context<'_>, predicates: &[Predicate]) -> Self {
        let (table, pending, unmet) = Default::default();
        let mut inference =
            Self { table, assumptions: Self::elaborate(cx, predicates), pending, unmet, overflowed: false };
        // A bound on `C.Item` is a bound on the type that another predicate says `C.Item` is.
        for position in 0..inference.assumptions.len() {
            let written = inference.assumptions[position].clone();
            if matches!(written.ty, Ty::Assoc(_)) {
                inference.assumptions[position].ty = inference.normalize_now(cx, &written.ty);
            }
        }
        inference
    }

    /// The predicates, and those that their supertraits imply.
    pub(super) fn elaborate(cx: &Context<'_>, predicates: &[Predicate]) -> Vec<Predicate> {
        let implied = |predicate: &Predicate| {
            let bounds = cx.with_supertraits(&predicate.ty, &predicate.bound);
            bounds.into_iter().map(|bound| Predicate { bound, ..predicate.clone() }).collect::<Vec<_>>()
        };
        predicates.iter().flat_map(implied).collect()
    }

    pub(super) fn fresh(&mut self) -> Ty {
        Ty::Var(self.table.new_key(Value(None)).0)
    }

    pub(super) fn fresh_for(&mut self, params: &[ParamId]) -> Vec<Ty> {
        self.fresh_for_each(params.len())
    }

    pub(super) fn fresh_for_each(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// The declared type `id`, with arguments to be inferred.
    pub(super) fn fresh_adt(&mut self, cx: &Context<'_>, id: AdtId) -> Ty {
        Ty::adt(id, self.fresh_for(&cx.program[id].generics.params))
    }

    /// `ty` as a message shows it.
    pub(super) fn show(&mut self, cx: &Context<'_>, ty: &Ty) -> String {
        cx.program.show(&self.resolve(ty))
    }

    /// `ty` without variables. What nothing has determined holds no value, so any type will do for it.
    pub(super) fn close(&mut self, ty: &Ty) -> Ty {
        let ty = self.resolve(ty);
        if has_vars(&ty) { replace_vars(&ty, &Ty::Void) } else { ty }
    }

    /// `ty` with a new variable in each hole.
    pub(super) fn fill(&mut self, ty: &Ty) -> Ty {
        match ty {
            _ if *ty == HOLE => self.fresh(),
            _ if has_vars(ty) => ty.map_children(|child| self.fill(child)),
            _ => ty.clone(),
        }
    }

    /// `ty`, or what it is bound to. An unbound variable comes back as its representative.
    pub(super) fn shallow(&mut self, ty: &Ty) -> Ty {
        let Ty::Var(index) = ty else { return ty.clone() };
        let root = self.table.find(Var(*index));
        self.table.probe_value(root).0.unwrap_or(Ty::Var(root.0))
    }

    /// `ty` with all that is known of its variables filled in.
    pub(super) fn resolve(&mut self, ty: &Ty) -> Ty {
        if self.fits(ty) { self.resolve_fitting(ty) } else { Ty::Error }
    }

    fn resolve_fitting(&mut self, ty: &Ty) -> Ty {
        let ty = self.shallow(ty);
        if ty.any_child(has_vars) { ty.map_children(|child| self.resolve_fitting(child)) } else { ty }
    }

    /// Whether `ty` is within the limit on size.
    pub(super) fn fits(&mut self, ty: &Ty) -> bool {
        let mut budget = if self.overflowed { 100 } else { TYPE_SIZE };
        !self.search(ty, None, &mut budget)
    }

    /// Whether `ty` contains the variable, or has more parts than the budget.
    fn search(&mut self, ty: &Ty, var: Option<u32>, budget: &mut usize) -> bool {
        let Some(left) = budget.checked_sub(1) else {
            self.overflowed = true;
            return true;
        };
        *budget = left;
        match ty {
            Ty::Var(_) => match self.shallow(ty) {
                Ty::Var(root) => var == Some(root),
                bound => bound.any_child(|child| self.search(child, var, budget)),
            },
            _ => ty.any_child(|child| self.search(child, var, budget)),
        }
    }

    /// Makes two types the same, or changes nothing and gives false.
    pub(super) fn unify(&mut self, a: &Ty, b: &Ty) -> bool {
        self.attempt(|this| this.equate(a, b, &mut { TYPE_SIZE }))
    }

    pub(super) fn unify_all(&mut self, a: &[Ty], b: &[Ty]) -> bool {
        self.attempt(|this| this.equate_all(a, b, &mut { TYPE_SIZE }))
    }

    /// Keeps the bindings that `action` makes only if it gives true.
    pub(super) fn attempt(&mut self, action: impl FnOnce(&mut Self) -> bool) -> bool {
        let snapshot = self.table.snapshot();
        let succeeded = action(self);
        if succeeded {
            self.table.commit(snapshot)
        } else {
            self.table.rollback_to(snapshot)
        }
        succeeded
    }

    /// Runs `question`, and undoes all that it did.
    pub(super) fn probe<T>(&mut self, question: impl FnOnce(&mut Self) -> T) -> T {
        let snapshot = self.table.snapshot();
        let lists = (std::mem::take(&mut self.pending), std::mem::take(&mut self.unmet));
        let answer = question(self);
        self.table.rollback_to(snapshot);
        (self.pending, self.unmet) = lists;
        answer
    }

    fn equate_all(&mut self, a: &[Ty], b: &[Ty], budget: &mut usize) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.equate(a, b, budget))
    }

    fn equate(&mut self, a: &Ty, b: &Ty, budget: &mut usize) -> bool {
        let Some(left) = budget.checked_sub(1) else {
            self.overflowed = true;
            return true;
        };
        *budget = left;
        match (self.shallow(a), self.shallow(b)) {
            (Ty::Var(a), Ty::Var(b)) => {
                self.table.union(Var(a), Var(b));
                true
            }
            (Ty::Var(var), ty) | (ty, Ty::Var(var)) => {
                let endless = self.search(&ty, Some(var), &mut { TYPE_SIZE });
                if !endless || self.overflowed {
                    self.table.union_value(Var(var), Value(Some(if endless { Ty::Error } else { ty })));
                }
                !endless || self.overflowed
            }
            (Ty::Error, other) | (other, Ty::Error) => {
                !other.any_child(|child| !self.equate(child, &Ty::Error, budget))
            }
            (Ty::List(a), Ty::List(b)) => Rc::ptr_eq(&a, &b) || self.equate(&a, &b, budget),
            (Ty::Map(k1, v1), Ty::Map(k2, v2)) => self.equate(&k1, &k2, budget) && self.equate(&v1, &v2, budget),
            (Ty::Tuple(a), Ty::Tuple(b)) => self.equate_all(&a, &b, budget),
            (Ty::Adt(id1, a), Ty::Adt(id2, b)) => id1 == id2 && self.equate_all(&a, &b, budget),
            (Ty::Opaque(id1, a), Ty::Opaque(id2, b)) => id1 == id2 && self.equate_all(&a, &b, budget),
            (Ty::Function { params: p1, result: r1, .. }, Ty::Function { params: p2, result: r2, .. }) => {
                self.equate_all(&p1, &p2, budget) && self.equate(&r1, &r2, budget)
            }
            (Ty::Iterator { item: a, double_ended: d1, .. }, Ty::Iterator { item: b, double_ended: d2, .. }) => {
                d1 == d2 && self.equate(&a, &b, budget)
            }
            (Ty::Object { traits: a, .. }, Ty::Object { traits: b, .. }) => {
                a.len() == b.len()
                    && a.iter().zip(b.iter()).all(|(a, b)| a.id == b.id && self.equate_all(&a.args, &b.args, budget))
            }
            (Ty::Assoc(a), Ty::Assoc(b)) => {
                (a.owner.id, &a.name) == (b.owner.id, &b.name)
                    && self.equate(&a.base, &b.base, budget)
                    && self.equate_all(&a.owner.args, &b.owner.args, budget)
            }
            (a, b) => a == b,
        }
    }
}
