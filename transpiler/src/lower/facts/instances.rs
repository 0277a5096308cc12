//! Finds the generic parameters that some use fills with a type of a certain kind.
//!
//! Generic code is planned once for all its uses, so it must treat such a parameter as it would the type itself.

use foldhash::HashSet;

use crate::ir::{ExprKind, ImplKind, ParamId, Program, Ty};

/// The parameters that may stand for a type that holds one for which `is_special` holds.
pub(super) fn special_params(program: &Program, is_special: impl Fn(&Ty) -> bool) -> HashSet<ParamId> {
    let mut found = HashSet::default();
    loop {
        let fills = |ty: &Ty| is_special(ty) || mentions(ty, &found);
        let mut more: Vec<ParamId> = Vec::new();
        let mut holders = HashSet::default();
        for (_, body) in program.bodies() {
            for expr in body.exprs.values() {
                match (&expr.kind, &expr.ty) {
                    (ExprKind::Call { callee, types, .. }, _) => {
                        let pairs = program[*callee].generics.params.iter().zip(types.iter());
                        more.extend(pairs.filter(|(_, ty)| fills(ty)).map(|(param, _)| *param));
                    }
                    (ExprKind::Construct { .. }, Ty::Adt(adt, args)) if args.iter().any(fills) => {
                        _ = holders.insert(*adt)
                    }
                    (ExprKind::ToObject(value), Ty::Object { traits, .. }) if fills(&body[*value].ty) => {
                        more.extend(traits.iter().map(|bound| program[bound.id].generics.params[0]));
                    }
                    _ => {}
                }
            }
        }
        // No call names the methods of a trait's `impl`.
        for block in program.impls.values() {
            let ImplKind::Trait(bound) = &block.kind else { continue };
            let mut declared = program[bound.id].methods.iter().flat_map(|method| &program[*method].generics.params);
            if declared.any(|param| found.contains(param))
                || matches!(block.self_ty, Ty::Adt(adt, _) if holders.contains(&adt))
            {
                more.extend(block.methods.iter().flat_map(|method| &program[*method].generics.params));
            }
        }
        let known = found.len();
        found.extend(more);
        if found.len() == known {
            return found;
        }
    }
}

/// Whether a value of the type can hold a value of one of `params`, other than behind a function or an iterator.
pub(super) fn mentions(ty: &Ty, params: &HashSet<ParamId>) -> bool {
    match ty {
        _ if params.is_empty() => false,
        Ty::Param(param) => params.contains(param),
        Ty::Function { .. } | Ty::Iterator { .. } => false,
        _ => ty.any_child(|child| mentions(child, params)),
    }
}
