//! Decides whether a type has a trait, and works out associated types.

use std::rc::Rc;

use super::context::{Context, HOLE, Head, replace_vars};
use super::infer::Inference;
use super::unmet::Cause;
use crate::base::diagnostic::Span;
use crate::ir::{ImplId, ImplKind, Predicate, Projection, TraitId, TraitRef, Ty};

/// How deep `impl`s may depend on further `impl`s.
const DEPTH: u32 = 256;
/// The longest tuple for which the runtime has the standard traits.
const TUPLE_LENGTH: usize = 12;

/// A predicate that must hold, and why.
#[derive(Clone)]
pub(super) struct Obligation {
    pub(super) predicate: Predicate,
    /// The predicate that the program asked for, from which this one follows.
    pub(super) root: Rc<Predicate>,
    pub(super) cause: Cause,
    pub(super) span: Span,
    depth: u32,
}

/// Why a type has a trait.
pub(super) enum Selection {
    /// An `impl`, with its arguments.
    Impl(ImplId, Vec<Ty>),
    /// A bound in scope, with the associated types that it fixes.
    Assumed(Vec<(crate::base::Name, Ty)>),
    /// A rule of the language, provided that these hold.
    Structural(Vec<Predicate>),
    /// Too little is known yet.
    Undecided,
    Missing,
}

impl Inference {
    /// Demands that `predicate` holds, now or once enough is known.
    pub(super) fn require(&mut self, cx: &Context<'_>, predicate: Predicate, cause: Cause, span: Span) {
        self.pursue(cx, Obligation { root: Rc::new(predicate.clone()), predicate, cause, span, depth: 0 });
    }

    /// Demands what a declared type asks of its arguments.
    pub(super) fn require_bounds_of(&mut self, cx: &Context<'_>, ty: &Ty, span: Span) {
        let Ty::Adt(id, args) = ty else { return };
        let generics = &cx.program[*id].generics;
        for predicate in &generics.predicates {
            let predicate = predicate.map(|ty| self.normalize(cx, &ty.substitute(&generics.params, args), span));
            self.require(cx, predicate, Cause::Bound, span);
        }
    }

    /// Tries the waiting obligations again, until none of them makes headway.
    pub(super) fn settle(&mut self, cx: &Context<'_>) {
        let mut advanced = true;
        while advanced {
            advanced = false;
            for obligation in std::mem::take(&mut self.pending) {
                advanced |= self.pursue(cx, obligation);
            }
        }
    }

    /// Whether `predicate` holds or still could. Nothing is bound.
    pub(super) fn may_hold(&mut self, cx: &Context<'_>, predicate: Predicate) -> bool {
        self.probe(|this| {
            this.require(cx, predicate, Cause::Bound, Span::default());
            this.unmet.is_empty()
        })
    }

    /// Whether `ty` has, or still could have, a trait that takes no arguments.
    pub(super) fn has(&mut self, cx: &Context<'_>, ty: &Ty, id: TraitId) -> bool {
        self.may_hold(cx, Predicate::new(ty.clone(), TraitRef::plain(id)))
    }

    /// As [`Inference::has`], with whatever arguments. The variables in `ty` may be those of another inference.
    pub(super) fn has_any(&mut self, cx: &Context<'_>, ty: &Ty, id: TraitId) -> bool {
        let ty = self.fill(&replace_vars(ty, &HOLE));
        let args = self.fresh_for(&cx.program[id].generics.params[1..]).into();
        self.may_hold(cx, Predicate::new(ty, TraitRef { id, args }))
    }

    /// `ty` with each associated type replaced by its value, or by a variable that will get it.
    pub(super) fn normalize(&mut self, cx: &Context<'_>, ty: &Ty, span: Span) -> Ty {
        self.normalize_at(cx, ty, span, 0)
    }

    /// As [`Inference::normalize`], for a type without variables.
    pub(super) fn normalize_now(&mut self, cx: &Context<'_>, ty: &Ty) -> Ty {
        let normal = self.normalize(cx, ty, Span::default());
        let normal = self.resolve(&normal);
        if super::context::has_vars(&normal) { Ty::Error } else { normal }
    }

    fn normalize_at(&mut self, cx: &Context<'_>, ty: &Ty, span: Span, depth: u32) -> Ty {
        if !ty.contains(&mut |part| matches!(part, Ty::Assoc(_))) {
            return ty.clone();
        }
        let ty = ty.map_children(|child| self.normalize_at(cx, child, span, depth));
        let Ty::Assoc(projection) = ty else { return ty };
        let value = self.fresh();
        let assoc = vec![(projection.name.clone(), value.clone())];
        let predicate = Predicate { ty: projection.base.clone(), bound: projection.owner.clone(), assoc };
        self.pursue(cx, Obligation { root: Rc::new(predicate.clone()), predicate, cause: Cause::Bound, span, depth });
        self.shallow(&value)
    }

    /// Decides an obligation, or leaves it waiting and gives false.
    fn pursue(&mut self, cx: &Context<'_>, obligation: Obligation) -> bool {
        let Predicate { ty, bound, assoc } = &obligation.predicate;
        let depth = obligation.depth + 1;
        let selection = if depth > DEPTH { Selection::Missing } else { self.select(cx, ty, bound) };
        let (nested, values) = match selection {
            Selection::Undecided => {
                self.pending.push(obligation);
                return false;
            }
            Selection::Missing => return self.refuse(obligation),
            Selection::Structural(nested) => (nested, Vec::new()),
            Selection::Assumed(values) => (Vec::new(), values),
            Selection::Impl(id, args) => {
                let found = &cx.program[id];
                let mut apply = |ty: &Ty| {
                    self.normalize_at(cx, &ty.substitute(&found.generics.params, &args), obligation.span, depth)
                };
                let nested = found.generics.predicates.iter().map(|predicate| predicate.map(&mut apply)).collect();
                let wanted = found.assoc_types.iter().filter(|(name, _)| assoc.iter().any(|(asked, _)| asked == name));
                (nested, wanted.map(|(name, value)| (name.clone(), apply(value))).collect())
            }
        };
        for predicate in nested {
            self.pursue(cx, Obligation { predicate, depth, ..obligation.clone() });
        }
        for (name, expected) in assoc {
            let base = self.shallow(ty);
            let actual = match (values.iter().find(|(known, _)| known == name), cx.assoc_owner(&base, bound, name)) {
                (Some((_, value)), _) => value.clone(),
                (None, Some(owner)) if base != Ty::Error => {
                    let inherited = owner != *bound;
                    let projection = Ty::Assoc(Rc::new(Projection { base, owner, name: name.clone() }));
                    if inherited { self.normalize_at(cx, &projection, obligation.span, depth) } else { projection }
                }
                (None, _) => Ty::Error,
            };
            if !self.unify(&actual, expected) {
                return self.refuse(obligation);
            }
        }
        true
    }

    /// Records a failure. What waited for its outcome gets the error type, so that it is not reported as well.
    fn refuse(&mut self, obligation: Obligation) -> bool {
        let culprit = obligation.predicate.map(|ty| self.resolve(ty));
        let root = Rc::new(obligation.root.map(|ty| self.resolve(ty)));
        for output in obligation.predicate.assoc.iter().map(|(_, ty)| ty).chain(obligation.predicate.bound.args.iter())
        {
            if matches!(self.shallow(output), Ty::Var(_)) {
                self.unify(output, &Ty::Error);
            }
        }
        self.unmet.push((Obligation { root, ..obligation }, culprit));
        true
    }

    /// Finds why `ty` has `bound`. If there is just one way, variables are bound to fit it.
    pub(super) fn select(&mut self, cx: &Context<'_>, ty: &Ty, bound: &TraitRef) -> Selection {
        let ty = self.shallow(ty);
        match ty {
            Ty::Var(_) => return Selection::Undecided,
            Ty::Error => {
                bound.args.iter().for_each(|arg| _ = self.unify(arg, &Ty::Error));
                return Selection::Structural(Vec::new());
            }
            _ => {}
        }
        let mut assumed = self.bounds_of(cx, &ty);
        assumed.retain(|known| {
            known.bound.id == bound.id && self.probe(|this| this.unify_all(&known.bound.args, &bound.args))
        });
        if let Some(first) = assumed.first() {
            if assumed.iter().any(|other| other.bound != first.bound) {
                return Selection::Undecided;
            }
            self.unify_all(&first.bound.args, &bound.args);
            return Selection::Assumed(assumed.into_iter().flat_map(|known| known.assoc).collect());
        }
        let filed = Head::matching(&ty).filter_map(|head| cx.trait_impls.get(&(bound.id, head))).flatten();
        let fitting: Vec<ImplId> =
            filed.copied().filter(|id| self.probe(|this| this.fit(cx, *id, &ty, &bound.args).is_some())).collect();
        match fitting[..] {
            [only] => {
                self.fit(cx, only, &ty, &bound.args).map_or(Selection::Missing, |args| Selection::Impl(only, args))
            }
            [] => structural(cx, &ty, bound.id).map_or(Selection::Missing, Selection::Structural),
            _ => Selection::Undecided,
        }
    }

    /// Makes an `impl` apply to `ty` and to the trait's arguments, and gives its own arguments.
    pub(super) fn fit(&mut self, cx: &Context<'_>, id: ImplId, ty: &Ty, trait_args: &[Ty]) -> Option<Vec<Ty>> {
        let candidate = &cx.program[id];
        let args = self.fresh_for(&candidate.generics.params);
        let apply = |ty: &Ty| ty.substitute(&candidate.generics.params, &args);
        let own_args = match &candidate.kind {
            ImplKind::Trait(bound) => bound.args.iter().map(apply).collect(),
            _ => Vec::new(),
        };
        (self.unify(&apply(&candidate.self_ty), ty) && self.unify_all(&own_args, trait_args)).then_some(args)
    }

    /// What is promised of a type whose `impl`s are out of sight: a parameter, an object, an `impl Trait` result.
    pub(super) fn bounds_of(&mut self, cx: &Context<'_>, ty: &Ty) -> Vec<Predicate> {
        let of = |bounds: &[TraitRef]| bounds.iter().map(|bound| Predicate::new(ty.clone(), bound.clone())).collect();
        let declared: Vec<Predicate> = match ty {
            Ty::Object { traits, .. } => {
                return traits
                    .iter()
                    .flat_map(|bound| -> Vec<Predicate> { of(&cx.object_traits(ty, bound)) })
                    .collect();
            }
            Ty::Assoc(projection) => of(&cx.assoc_bounds(projection)),
            Ty::Opaque(function, args) => {
                let apply = |ty: &Ty| ty.substitute(&cx.program[*function].generics.params, args);
                cx.opaque_bounds.get(function).into_iter().flatten().map(|bound| bound.map(apply)).collect()
            }
            _ => Vec::new(),
        };
        let mut bounds = Self::elaborate(cx, &declared);
        if !self.assumptions.is_empty() {
            let ty = self.resolve(ty);
            bounds.extend(self.assumptions.iter().filter(|known| known.ty == ty).cloned());
        }
        bounds
    }
}

/// The traits that types have without an `impl`, and what that takes.
fn structural(cx: &Context<'_>, ty: &Ty, id: TraitId) -> Option<Vec<Predicate>> {
    let lang = &cx.program.lang;
    let each = |parts: &[Ty], id: TraitId| {
        parts.iter().map(|part| Predicate::new(part.clone(), TraitRef::plain(id))).collect()
    };
    let standard = [lang.eq, lang.comparable, lang.hashable, lang.printable, lang.debug, lang.clone, lang.default];
    match ty {
        // `rules` decides what is Sendable, since that depends on the closures that flow into a value.
        _ if id == lang.sendable => Some(Vec::new()),
        _ if id == lang.formattable => Some(each(std::slice::from_ref(ty), lang.printable)),
        Ty::Tuple(parts) if id == lang.value => Some(each(parts, id)),
        Ty::Tuple(parts) if parts.len() > TUPLE_LENGTH => None,
        Ty::Tuple(parts) if standard.contains(&id) => Some(each(parts, id)),
        Ty::Tuple(_) if cx.is_core_trait(id, "Len") => Some(Vec::new()),
        Ty::Void if standard.contains(&id) => Some(Vec::new()),
        Ty::Never if standard.contains(&id) && id != lang.default => Some(Vec::new()),
        Ty::Function { .. } | Ty::Iterator { .. } | Ty::Object { .. } if id == lang.clone => Some(Vec::new()),
        _ if id == lang.value && (ty.is_scalar() || *ty == Ty::Void) => Some(Vec::new()),
        Ty::Adt(adt, args) if id == lang.value => {
            cx.program[*adt].native.as_ref().filter(|native| native.copy).map(|_| each(args, id))
        }
        _ => None,
    }
}
