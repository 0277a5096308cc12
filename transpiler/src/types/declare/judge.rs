//! The rules for a written type that depend on `impl`s and signatures: map keys, bounds and trait objects.

use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ImplKind, Predicate, Receiver, TraitId, TraitRef, Ty};
use crate::types::codes;
use crate::types::context::Context;
use crate::types::infer::Inference;
use crate::types::unmet::Cause;

/// Judges the outermost part of `ty`. A missing trait is left among the inference's failures.
pub(in crate::types) fn judge(cx: &Context<'_>, inference: &mut Inference, ty: &Ty, span: Span) -> Option<Diagnostic> {
    // What a generic type needs of its parameters is demanded where its values are used.
    let is_known = |ty: &Ty| !ty.contains(&mut |part| matches!(part, Ty::Param(_) | Ty::Var(_)));
    let key = match ty {
        Ty::Map(key, _) => Some(&**key),
        _ => ty.args_of(cx.program.lang.set).and_then(<[Ty]>::first),
    };
    match (key, ty) {
        (Some(key), _) if key.contains(&mut |part| matches!(part, Ty::Object { .. })) => {
            let message = format!("`{}` cannot be used as map key or set element", cx.program.show(key));
            return Some(
                Diagnostic::new(codes::MISSING_TRAIT, span, message).label("trait objects cannot be compared"),
            );
        }
        (Some(key), _) if is_known(key) => {
            inference.require(
                cx,
                Predicate::new(key.clone(), TraitRef::plain(cx.program.lang.hashable)),
                Cause::MapKey,
                span,
            );
        }
        (None, Ty::Adt(id, args)) => {
            let generics = &cx.program[*id].generics;
            for predicate in &generics.predicates {
                let predicate = predicate.map(|ty| ty.substitute(&generics.params, args));
                if is_known(&predicate.ty) {
                    let predicate = predicate.map(|ty| inference.normalize(cx, ty, span));
                    inference.require(cx, predicate, Cause::Bound, span);
                }
            }
        }
        (None, Ty::Object { traits, .. }) => {
            let unsafe_trait = traits.iter().find_map(|bound| object_safety(cx, bound, span));
            return unsafe_trait
                .or_else(|| repeated_trait(cx, traits, span))
                .or_else(|| partial_blanket(cx, traits, span));
        }
        _ => {}
    }
    None
}

fn object_safety(cx: &Context<'_>, bound: &TraitRef, span: Span) -> Option<Diagnostic> {
    let reason = cx.object_traits(&Ty::Error, bound).iter().find_map(|each| obstacle(cx, each.id));
    let open_args =
        bound.args.iter().any(crate::types::context::has_vars).then(|| "its type arguments are not given".to_owned());
    let name = &cx.program[bound.id].name;
    let error =
        Diagnostic::new(codes::NOT_OBJECT_SAFE, span, format!("the trait `{name}` cannot be made into an object"));
    Some(error.label(reason.or(open_args)?).help(format!("use a generic parameter: `<T: {name}>`")))
}

/// The Rust type of an object is generic over its traits' arguments, so its two `impl`s of one trait would overlap.
fn repeated_trait(cx: &Context<'_>, traits: &[TraitRef], span: Span) -> Option<Diagnostic> {
    let is_repeated = |(at, bound): &(usize, &TraitRef)| traits[..*at].iter().any(|other| other.id == bound.id);
    let (_, bound) = traits.iter().enumerate().filter(|(_, bound)| !bound.args.is_empty()).find(is_repeated)?;
    let message = format!("an object that has the trait `{}` twice is unsupported", cx.program[bound.id].name);
    Some(Diagnostic::new(codes::UNSUPPORTED, span, message).help("use a generic parameter in place of the object"))
}

/// One Rust type serves the objects of a generic trait, and a blanket `impl` must cover all of them or none.
fn partial_blanket(cx: &Context<'_>, traits: &[TraitRef], span: Span) -> Option<Diagnostic> {
    let ids: Vec<TraitId> = traits.iter().map(|bound| bound.id).collect();
    let is_open = |arg: &Ty| matches!(arg, Ty::Param(_));
    let own = traits.iter().flat_map(|bound| {
        let args = crate::types::context::identity(&cx.program[bound.id].generics.params[1..]).collect();
        cx.with_supertraits(&Ty::Error, &TraitRef { id: bound.id, args })
    });
    let block = own.filter(|bound| bound.args.iter().any(is_open)).find_map(|bound| {
        let block = cx.program.blanket_for_object(&ids, false, bound.id)?;
        matches!(&block.kind, ImplKind::Trait(given) if !given.args.iter().all(is_open)).then_some(block)
    })?;
    let message = "an object of a generic trait that has a blanket `impl` for some of its arguments is unsupported";
    let error = Diagnostic::new(codes::UNSUPPORTED, span, message).also(block.span, "this applies to the object too");
    Some(error.help("use a generic parameter in place of the object"))
}

/// Why the methods of a trait cannot be called without knowing the type, if they cannot.
fn obstacle(cx: &Context<'_>, id: TraitId) -> Option<String> {
    let declared = &cx.program[id];
    if let Some(assoc) = declared.assoc_types.first() {
        return Some(format!("`{}` has the associated type `{}`", declared.name, assoc.name));
    }
    let this = Ty::Param(declared.generics.params[0]);
    let mentions_self = |ty: &Ty| ty.contains(&mut |part| *part == this);
    declared.methods.iter().map(|method| &cx.program[*method]).find_map(|method| {
        let fault = if method.receiver == Receiver::None {
            "has no `self`"
        } else if mentions_self(&method.result) {
            "returns `Self`"
        } else if method.params[1..].iter().any(|param| mentions_self(&param.ty)) {
            "takes `Self` as a parameter"
        } else if method.generics.params.len() > declared.generics.params.len() {
            "is generic"
        } else {
            return None;
        };
        Some(format!("`{}.{}` {fault}", declared.name, method.name))
    })
}
