//! Refuses a `clone()` that ought to run a hand-written `clone` and would not.
//!
//! Rust clones wherever Ori copies, so its `Clone` is always derived, and a hand-written one runs only where it is
//! called on its own type. That cannot show if it copies field by field.

use foldhash::{HashMap, HashSet};

use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtId, Body, ExprId, ExprKind, ImplKind, Owner, Program, Ty};
use crate::types::codes::UNSUPPORTED;

pub(super) fn check(program: &Program, diagnostics: &mut Vec<Diagnostic>) {
    let special = special_clones(program);
    if special.is_empty() {
        return;
    }
    let clone = program.lang.clone;
    for (_, body) in program.bodies() {
        body.walk(body.value, &mut |expr| {
            let ExprKind::Call { callee, types, .. } = &body[expr].kind else { return };
            let generics = &program[*callee].generics;
            let is_clone = program[*callee].owner == Owner::Trait(clone);
            if is_clone && matches!(types[..], [Ty::Adt(adt, _)] if special.contains_key(&adt)) {
                return;
            }
            let bounded = generics.predicates.iter().filter(|predicate| predicate.bound.id == clone);
            let receiver = types.first().filter(|_| is_clone).cloned();
            let mut cloned = bounded.map(|predicate| predicate.ty.substitute(&generics.params, types)).chain(receiver);
            if let Some(adt) = cloned.find_map(|ty| find_in(program, &special, &ty, &mut HashSet::default())) {
                let name = &program[adt].name;
                let message = format!("reaching the `clone` of `{name}` through another type is not supported");
                let error = Diagnostic::new(UNSUPPORTED, body[expr].span, message)
                    .label("this would copy it without that call");
                let help = format!("call `clone()` on the `{name}` itself, or derive `Clone`");
                diagnostics.push(error.also(special[&adt], "the hand-written `clone`").help(help));
            }
        });
    }
}

/// The types whose `clone` may do more than copy, and where each is written.
fn special_clones(program: &Program) -> HashMap<AdtId, Span> {
    let special = program.impls.values().filter_map(|block| {
        let (ImplKind::Trait(bound), Ty::Adt(adt, _)) = (&block.kind, &block.self_ty) else { return None };
        let method = &program[*block.methods.first().filter(|_| bound.id == program.lang.clone)?];
        let body = method.body()?;
        (!copies(program, body, body.value, &[])).then_some((*adt, method.span))
    });
    special.collect()
}

/// Whether `expr` is evidently a copy of the part of `self` to which `fields` lead.
fn copies(program: &Program, body: &Body, expr: ExprId, fields: &[usize]) -> bool {
    match &body[expr].kind {
        ExprKind::Local(local) => fields.is_empty() && body.params.first() == Some(local),
        ExprKind::Field(base, field) => {
            fields.split_last().is_some_and(|(last, outer)| last == field && copies(program, body, *base, outer))
        }
        ExprKind::Block { statements, value: Some(value) } if statements.is_empty() => {
            copies(program, body, *value, fields)
        }
        ExprKind::Call { callee, args, .. } if program[*callee].owner == Owner::Trait(program.lang.clone) => {
            args.iter().all(|arg| copies(program, body, *arg, fields))
        }
        ExprKind::Construct { base, fields: given, .. } if base.is_some() || !given.is_empty() => {
            base.is_none_or(|base| copies(program, body, base, fields))
                && given.iter().all(|(at, value)| copies(program, body, *value, &[fields, &[*at]].concat()))
        }
        _ => false,
    }
}

/// One of the `special` types that a value of `ty` holds.
fn find_in(program: &Program, special: &HashMap<AdtId, Span>, ty: &Ty, seen: &mut HashSet<AdtId>) -> Option<AdtId> {
    let mut found = None;
    ty.contains(&mut |part| {
        found = match part {
            Ty::Adt(adt, _) if special.contains_key(adt) => Some(*adt),
            Ty::Adt(adt, _) if seen.insert(*adt) => (program[*adt].variants.iter().flat_map(|variant| &variant.fields))
                .find_map(|field| find_in(program, special, &field.ty, seen)),
            _ => None,
        };
        found.is_some()
    });
    found
}
