//! Follows trait bounds to the implementations that Rust will pick, which may need Sendable arguments.

use std::mem::{Discriminant, discriminant};

use foldhash::HashMap;

use super::constraints::Constraints;
use super::graph::SiteKind;
use super::slots::{self, bare, plain};
use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::ir::{AdtId, Impl, ImplId, ImplKind, ParamId, Predicate, Program, Projection, TraitId, TraitRef, Ty};

/// The checker has proved every bound, but may have done so by a cycle, or by another of two blanket `impl`s.
const MAX_DEPTH: usize = 32;

/// The outermost part of a type, or `None` for a generic parameter.
type Head = Option<(Discriminant<Ty>, Option<AdtId>)>;

/// The `impl`s of traits, by what they are for.
pub(super) struct Impls {
    by_head: HashMap<(TraitId, Head), Vec<ImplId>>,
    /// The bounds that the outermost call of `satisfy` has come across so far.
    seen: Vec<(Ty, TraitRef)>,
}

impl Impls {
    pub fn of(program: &Program) -> Self {
        let mut by_head: HashMap<_, Vec<ImplId>> = HashMap::default();
        for (id, block) in program.impls.iter() {
            if let ImplKind::Trait(TraitRef { id: implemented, .. }) | ImplKind::Derived(implemented) = block.kind {
                by_head.entry((implemented, head(&block.self_ty))).or_default().push(id);
            }
        }
        Self { by_head, seen: vec![] }
    }

    /// The `impl` of `bound` for `ty`, and its arguments.
    fn find<'a>(&self, program: &'a Program, ty: &Ty, bound: &TraitRef) -> Option<(&'a Impl, Vec<Ty>)> {
        let mut candidates =
            [head(ty), None].into_iter().filter_map(|head| self.by_head.get(&(bound.id, head))).flatten();
        candidates.find_map(|&id| {
            let block = &program[id];
            let mut args = vec![Ty::Error; block.generics.params.len()];
            let mut pairs = std::iter::once((&block.self_ty, ty)).chain(trait_args(block).iter().zip(&*bound.args));
            pairs.all(|(general, ty)| bind(general, ty, &block.generics.params, &mut args)).then_some((block, args))
        })
    }
}

impl Constraints<'_> {
    /// `ty` with `args` for `params`, and with the associated types that are then known replaced.
    pub fn substitute(&self, ty: &Ty, params: &[ParamId], args: &[Ty]) -> Ty {
        self.normalize(&ty.substitute(params, args), 0)
    }

    fn normalize(&self, ty: &Ty, depth: usize) -> Ty {
        let ty = ty.map_children(|child| self.normalize(child, depth));
        let Ty::Assoc(projection) = &ty else { return ty };
        let value = |assoc: &[(Name, Ty)]| assoc.iter().find(|(name, _)| *name == projection.name).cloned();
        let mut assumed = self.assumed.iter().filter(|predicate| predicate.ty == projection.base);
        if let Some((_, value)) = assumed.find_map(|predicate| value(&predicate.assoc)) {
            return value;
        }
        if let Ty::Iterator { item, .. } = bare(&projection.base) {
            return Ty::clone(item);
        }
        let found = self.impls.find(self.program, &projection.base, &projection.owner).filter(|_| depth < MAX_DEPTH);
        let known = found
            .and_then(|(block, args)| Some(value(&block.assoc_types)?.1.substitute(&block.generics.params, &args)));
        known.map_or(ty.clone(), |known| self.normalize(&known, depth + 1))
    }

    /// The code at `span` relies on `predicates`, with `args` for `params`.
    pub fn satisfy_all(&mut self, predicates: &[Predicate], params: &[ParamId], args: &[Ty], span: Span) {
        self.satisfy_each(predicates, params, args, span, 0);
        self.impls.seen.clear();
    }

    /// The code at `span` relies on `ty` having the trait `bound`.
    pub fn satisfy(&mut self, ty: &Ty, bound: &TraitRef, span: Span) {
        self.satisfy_one(ty, bound, span, 0);
        self.impls.seen.clear();
    }

    fn satisfy_each(&mut self, predicates: &[Predicate], params: &[ParamId], args: &[Ty], span: Span, depth: usize) {
        for predicate in predicates {
            let Predicate { ty, bound, assoc } = predicate.map(|ty| self.substitute(ty, params, args));
            self.satisfy_one(&ty, &bound, span, depth);
            for (name, expected) in assoc {
                let projection = Projection { base: ty.clone(), owner: bound.clone(), name };
                let actual = self.normalize(&Ty::Assoc(projection.into()), 0);
                self.merge(&actual, &expected);
            }
        }
    }

    fn satisfy_one(&mut self, ty: &Ty, bound: &TraitRef, span: Span, depth: usize) {
        let program = self.program;
        if bound.id == program.lang.sendable {
            return self.require(None, ty, span, SiteKind::Bound);
        }
        let goal = (ty.clone(), bound.clone());
        if depth > MAX_DEPTH || self.impls.seen.contains(&goal) {
            return;
        }
        self.impls.seen.push(goal);

        let mut given: Vec<&TraitRef> = self.assumed.iter().filter(|it| it.ty == *ty).map(|it| &it.bound).collect();
        if let Ty::Object { traits, .. } = bare(ty) {
            given.extend(traits.iter());
        }
        if let Some(given) = given.into_iter().find(|given| given.map(plain) == bound.map(plain)) {
            self.merge_all(&given.args, &bound.args);
        } else if let Some((block, args)) = self.impls.find(program, ty, bound) {
            let params = &block.generics.params;
            let pairs = std::iter::once((&block.self_ty, ty)).chain(trait_args(block).iter().zip(&*bound.args));
            let builtin = program[block.module].builtin;
            for (general, ty) in pairs {
                // The runtime has the trait for every form of an iterator, Sendable or not.
                let general = if builtin { slots::tag(general, &mut self.graph) } else { general.clone() };
                self.merge(&general.substitute(params, &args), ty);
            }
            if !builtin {
                self.instantiate(params, &args, span);
            }
            self.satisfy_each(&block.generics.predicates, params, &args, span, depth + 1);
        } else if let (None, Ty::Tuple(parts)) = slots::open(ty) {
            parts.iter().for_each(|part| self.satisfy_one(part, bound, span, depth + 1));
        } else {
            // It holds by way of a supertrait or an associated type's bound, and those have no tags.
            bound.args.iter().for_each(|arg| self.fix(arg));
        }
    }
}

fn head(ty: &Ty) -> Head {
    match bare(ty) {
        Ty::Param(_) => None,
        ty @ Ty::Adt(id, _) => Some((discriminant(ty), Some(*id))),
        ty => Some((discriminant(ty), None)),
    }
}

fn trait_args(block: &Impl) -> &[Ty] {
    match &block.kind {
        ImplKind::Trait(bound) => &bound.args,
        _ => &[],
    }
}

/// Whether `ty` is an instance of `general`. If so, `args` has what each of `params` stands for.
fn bind(general: &Ty, ty: &Ty, params: &[ParamId], args: &mut [Ty]) -> bool {
    if let Some(at) = params.iter().position(|param| *general == Ty::Param(*param)) {
        args[at] = ty.clone();
        return true;
    }
    let (general, ty) = (bare(general), bare(ty));
    let mut parts = slots::children(general).into_iter().zip(slots::children(ty));
    slots::same_head(general, ty) && parts.all(|(general, ty)| bind(&general, &ty, params, args))
}
