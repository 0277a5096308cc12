//! The messages for a type that lacks a trait.

use super::codes;
use super::context::{Context, Head, has_error, has_vars};
use super::declare::is_derivable;
use super::infer::Inference;
use super::solve::Obligation;
use crate::base::Name;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{AdtId, AdtKind, ImplKind, Predicate, TraitId, Ty};

/// The label on the declaration that a missing `#derive` belongs to.
pub(super) const DERIVE_HERE: &str = "the type is declared here, without it";

/// Why a trait is needed.
#[derive(Clone)]
pub(super) enum Cause {
    /// A bound of a function, a type or an `impl`.
    Bound,
    /// An operator, by its symbol.
    Operator(&'static str),
    /// A value in a template.
    Template,
    MapKey,
    Index,
    /// The source of a `for`.
    Iteration,
    /// A field of a type that derives the trait.
    Derive {
        owner: Name,
        field: Name,
    },
    /// An `impl` of a trait that has this supertrait.
    Supertrait(Name),
}

/// "1 argument", "2 arguments".
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl Inference {
    /// The errors for all obligations that have failed so far.
    pub(super) fn take_errors(&mut self, cx: &Context<'_>) -> Vec<Diagnostic> {
        let mut unmet = std::mem::take(&mut self.unmet);
        unmet.retain(|(obligation, _)| {
            !has_error(&obligation.root.ty) && !obligation.root.bound.args.iter().any(has_error)
        });
        let is_misspelt = |culprit: &Predicate| {
            matches!(culprit.ty, Ty::Adt(id, _) if cx.lost.derives.contains(&id)) && is_derivable(cx, culprit.bound.id)
        };
        unmet.retain(|(_, culprit)| !is_misspelt(culprit));
        // An operator's result type is asked for before the operator itself, which has more to say.
        unmet.sort_by_key(|(obligation, _)| (obligation.span, matches!(obligation.cause, Cause::Bound)));
        unmet.dedup_by_key(|(obligation, _)| obligation.span);
        unmet.iter().map(|(obligation, culprit)| describe(cx, obligation, culprit)).collect()
    }
}

fn describe(cx: &Context<'_>, obligation: &Obligation, culprit: &Predicate) -> Diagnostic {
    let (program, root) = (&cx.program, &obligation.root);
    let (ty, part) = (program.show(&root.ty), program.show(&culprit.ty));
    let bound = if root.bound.args.iter().all(|arg| matches!(arg, Ty::Var(_))) {
        program[root.bound.id].name.to_string()
    } else {
        program.show_trait(&root.bound)
    };
    let missing = &program[culprit.bound.id].name;
    let is_closure = matches!(culprit.ty, Ty::Function { .. });
    let lacks = format!("`{ty}` does not implement `{bound}`");
    let error = |code, message: String| Diagnostic::new(code, obligation.span, message);
    let mut diagnostic = match &obligation.cause {
        Cause::Operator(symbol) if is_closure => {
            error(codes::MISSING_TRAIT, format!("closures do not implement {missing}"))
                .label(format!("`{symbol}` cannot compare values of type `{ty}`"))
                .note("two closures with the same code may hold different captures")
        }
        Cause::Operator(symbol) => match root.bound.args.first() {
            Some(right) => error(
                codes::BAD_OPERAND,
                format!("cannot apply operator `{symbol}` to `{ty}` and `{}`", program.show(right)),
            ),
            None => error(codes::BAD_OPERAND, format!("cannot apply operator `{symbol}` to `{ty}`")),
        }
        .label(lacks),
        Cause::Template => error(codes::MISSING_TRAIT, format!("`{ty}` does not implement `Printable`"))
            .label("this cannot be turned into text"),
        Cause::MapKey => {
            error(codes::MISSING_TRAIT, format!("`{ty}` cannot be used as map key or set element")).label(lacks)
        }
        Cause::Index if implements_otherwise(cx, culprit) => {
            let key = root.bound.args.first().map(|key| program.show(key)).unwrap_or_default();
            return error(codes::MISMATCH, format!("type mismatch: `{ty}` cannot be indexed by `{key}`"));
        }
        Cause::Index => error(codes::BAD_OPERAND, format!("`{ty}` does not support indexing")).label(lacks),
        Cause::Iteration => error(codes::BAD_OPERAND, format!("`{ty}` is not iterable")).label(lacks),
        Cause::Derive { owner, field } => {
            let message = format!(
                "cannot derive `{bound}` for `{owner}`: field type does not implement trait required by derive"
            );
            error(codes::BAD_DERIVE, message).label(format!("`{field}` has the type `{ty}`"))
        }
        Cause::Supertrait(name) => error(codes::BAD_IMPL, lacks).note(format!("`{name}` requires `{bound}`")),
        Cause::Bound => {
            let mut diagnostic =
                error(codes::MISSING_TRAIT, format!("`{ty}` does not satisfy trait bound `{bound}`")).label(lacks);
            if let Some((name, value)) = root.assoc.iter().find(|(_, value)| !matches!(value, Ty::Var(_))) {
                diagnostic = diagnostic.label(format!("needs `{bound}` with `{name} == {}`", program.show(value)));
            }
            diagnostic
        }
    };
    if is_closure && !matches!(obligation.cause, Cause::Operator(_)) {
        diagnostic = diagnostic.note(format!("closures do not implement {missing}"));
    } else if !is_closure && culprit.ty != root.ty {
        diagnostic = diagnostic.note(format!("its part `{part}` does not implement `{missing}`"));
    }
    advise(cx, diagnostic, culprit)
}

/// Adds how a type could get the trait that it lacks.
pub(super) fn advise(cx: &Context<'_>, diagnostic: Diagnostic, lacking: &Predicate) -> Diagnostic {
    let (program, ty, id) = (&cx.program, &lacking.ty, lacking.bound.id);
    let missing = &program[id].name;
    let holds_for = |inner: &Ty| Inference::new(cx, &[]).has_any(cx, inner, id);
    match ty {
        Ty::Adt(adt, _)
            if [program.lang.option, program.lang.result].contains(adt) && cx.is_core_trait(id, "Collect") =>
        {
            diagnostic.help("to stop at the first failure, write `try { for item in items yield item? }`")
        }
        Ty::Adt(adt, args) if [program.lang.option, program.lang.result].contains(adt) && holds_for(&args[0]) => {
            diagnostic.help("take the value out first, with `??`, `?` or `match`")
        }
        Ty::Param(param) if program[*param].name == "Self" => diagnostic.help(format!("make `{missing}` a supertrait")),
        Ty::Param(_) if program[id].public || !cx.is_builtin(program[id].module) => {
            let params = &program[id].generics.params[1..];
            let has_defaults = params.iter().all(|param| cx.param_defaults.contains_key(param));
            let args = &lacking.bound.args;
            let bound = if has_defaults && args.iter().all(|arg| arg == ty || has_vars(arg)) {
                missing.to_string()
            } else {
                let shown =
                    |at: usize| args.get(at).filter(|arg| !has_vars(arg)).map_or("…".into(), |arg| program.show(arg));
                format!("{missing}<{}>", (0..params.len()).map(shown).collect::<Vec<_>>().join(", "))
            };
            diagnostic.help(format!("add the bound `{}: {bound}`", program.show(ty)))
        }
        Ty::Adt(adt, _) if program[*adt].native.is_none() && is_derivable(cx, id) => {
            let help = derives(cx, *adt, id).unwrap_or_else(|| {
                format!("it cannot be derived for this type: write `impl {}: {missing} {{ … }}`", program[*adt].name)
            });
            diagnostic.also(program[*adt].span, DERIVE_HERE).help(help)
        }
        Ty::Tuple(_) if cx.is_core_trait(id, "Index") => {
            diagnostic.help("the parts of a tuple are `.0`, `.1` and so on")
        }
        _ if cx.wrapped(ty).is_some_and(|inner| holds_for(&inner)) => {
            diagnostic.help("take the value out of the newtype with `.inner`")
        }
        _ => diagnostic,
    }
}

/// The `#derive`s that give `adt` a trait, with those that it rests on, unless some field can never have it.
fn derives(cx: &Context<'_>, adt: AdtId, id: TraitId) -> Option<String> {
    let (program, lang) = (&cx.program, &cx.program.lang);
    let wanted = if id == lang.hashable || id == lang.comparable { vec![lang.eq, id] } else { vec![id] };
    let lacks = |adt: AdtId, id: TraitId| !cx.trait_impls.contains_key(&(id, Head::Adt(adt)));
    let (mut inference, mut types, mut steps) = (Inference::new(cx, &[]), vec![adt], Vec::new());
    while let Some(&adt) = types.get(steps.len()) {
        if id == lang.default && program[adt].kind == AdtKind::Sum {
            return None;
        }
        // A derived `Clone` asks nothing of the fields.
        let fields = program[adt].variants.iter().flat_map(|variant| &variant.fields).filter(|_| id != lang.clone);
        for field in fields {
            let assumed = assume_derived(&field.ty, &mut |inner| {
                let can_derive = program[inner].native.is_none() && lacks(inner, id);
                types.extend((can_derive && !types.contains(&inner)).then_some(inner));
                can_derive
            });
            if !inference.has(cx, &assumed, id) {
                return None;
            }
        }
        let names: Vec<&str> =
            wanted.iter().filter(|id| lacks(adt, **id)).map(|id| program[*id].name.as_str()).collect();
        steps.push(format!("`#derive({})` before `type {}`", names.join(", "), program[adt].name));
    }
    Some(format!("write {}", steps.join(", and ")))
}

/// `ty` with `int`, which has every trait that can be derived, for each parameter and each type that `will_derive`.
fn assume_derived(ty: &Ty, will_derive: &mut impl FnMut(AdtId) -> bool) -> Ty {
    match ty {
        Ty::Param(_) | Ty::Assoc(_) => Ty::Int,
        Ty::Adt(id, args) if will_derive(*id) => {
            Ty::tuple(args.iter().map(|arg| assume_derived(arg, will_derive)).chain([Ty::Int]))
        }
        _ => ty.map_children(|child| assume_derived(child, will_derive)),
    }
}

/// Whether the type has the trait with other arguments.
fn implements_otherwise(cx: &Context<'_>, predicate: &Predicate) -> bool {
    let filed = cx.trait_impls.get(&(predicate.bound.id, Head::of(&predicate.ty)));
    filed.into_iter().flatten().any(|id| matches!(cx.program[*id].kind, ImplKind::Trait(_)))
}
