//! The messages for a type that lacks a trait.

use super::codes;
use super::context::{Context, has_error};
use super::infer::Inference;
use super::solve::Obligation;
use crate::base::Name;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{ImplKind, Predicate, Ty};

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
    advise(cx, diagnostic, &culprit.ty, culprit.bound.id)
}

/// Adds how `ty` could get the trait that it lacks.
pub(super) fn advise(cx: &Context<'_>, diagnostic: Diagnostic, ty: &Ty, lacking: crate::ir::TraitId) -> Diagnostic {
    let (program, missing) = (&cx.program, &cx.program[lacking].name);
    match ty {
        Ty::Adt(id, _) if [program.lang.option, program.lang.result].contains(id) => {
            diagnostic.help(match cx.is_core_trait(lacking, "Collect") {
                true => "to stop at the first failure, write `try { for item in items yield item? }`",
                false => "take the value out first, with `??`, `?` or `match`",
            })
        }
        Ty::Param(_) => diagnostic.help(format!("add the bound `{}: {missing}`", program.show(ty))),
        Ty::Adt(id, _) if program[*id].native.is_none() && super::declare::is_derivable(cx, lacking) => {
            diagnostic.help(format!("write `#derive({missing})` before `type {}`", program[*id].name))
        }
        _ => diagnostic,
    }
}

/// Whether the type has the trait with other arguments.
fn implements_otherwise(cx: &Context<'_>, predicate: &Predicate) -> bool {
    let filed = cx.trait_impls.get(&(predicate.bound.id, super::context::Head::of(&predicate.ty)));
    filed.into_iter().flatten().any(|id| matches!(cx.program[*id].kind, ImplKind::Trait(_)))
}
