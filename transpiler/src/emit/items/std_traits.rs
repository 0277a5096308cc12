//! Gives the types that Rust code sees Rust's own traits for operators and errors.

use quote::quote;
use syn::Item;

use super::{derives, parse};
use crate::emit::nodes::ident;
use crate::emit::types::Scope;
use crate::ir::{AdtId, Impl, ImplId, ImplKind, Program, TraitId, TraitRef, Ty};

/// Ori's trait, and the trait and the method in `std::ops`.
const OPERATORS: &[(&str, &str, &str)] = &[
    ("Add", "Add", "add"),
    ("Sub", "Sub", "sub"),
    ("Mul", "Mul", "mul"),
    ("Div", "Div", "div"),
    ("Rem", "Rem", "rem"),
    ("BitAnd", "BitAnd", "bitand"),
    ("BitOr", "BitOr", "bitor"),
    ("BitXor", "BitXor", "bitxor"),
    ("Shl", "Shl", "shl"),
    ("Shr", "Shr", "shr"),
    ("Neg", "Neg", "neg"),
    ("Not", "Not", "not"),
    ("BitNot", "Not", "not"),
];

/// What follows for Rust from the `impl` block `id`.
pub(super) fn beside(scope: Scope, id: ImplId) -> Vec<Item> {
    let block = &scope.program[id];
    match (&block.kind, trait_of(block)) {
        _ if !scope.layout.adds_rust_traits() => Vec::new(),
        (_, Some(bound)) if bound == scope.program.lang.printable => error(scope, block).unwrap_or_default(),
        (ImplKind::Trait(bound), _) => operator(scope, block, bound).unwrap_or_default(),
        _ => Vec::new(),
    }
}

fn trait_of(block: &Impl) -> Option<TraitId> {
    match &block.kind {
        ImplKind::Trait(bound) => Some(bound.id),
        ImplKind::Derived(bound) => Some(*bound),
        ImplKind::Inherent | ImplKind::Extension => None,
    }
}

/// The program's own type that `ty` is.
fn declared(program: &Program, ty: &Ty) -> Option<AdtId> {
    match ty {
        Ty::Adt(id, _) if program[*id].native.is_none() => Some(*id),
        _ => None,
    }
}

fn operator(scope: Scope, block: &Impl, bound: &TraitRef) -> Option<Vec<Item>> {
    let program = scope.program;
    let name_of = |id: TraitId| Some(&*program[id].name).filter(|_| program[program[id].module].builtin);
    let &(ori, rust, method) = OPERATORS.iter().find(|(ori, ..)| name_of(bound.id) == Some(ori))?;
    let own = declared(program, &block.self_ty);
    // Rust has one operator for Ori's `!` and `~`.
    let is_not =
        |other: &Impl| trait_of(other).and_then(name_of) == Some("Not") && declared(program, &other.self_ty) == own;
    let is_operand_own = bound.args.iter().any(|arg| declared(program, arg).is_some());
    let is_allowed = own.is_some() || is_operand_own && !matches!(block.self_ty, Ty::Param(_));
    if !is_allowed || ori == "BitNot" && program.impls.values().any(is_not) {
        return None;
    }
    let generics = scope.generics(&block.generics.params, &block.generics.predicates);
    let (params, clause, ty) = (generics.params, generics.clause, scope.ty(&block.self_ty));
    let (rust, method, path) = (ident(rust), ident(method), scope.trait_path(bound));
    let applied = super::traits::method_name(scope, *program[bound.id].methods.first()?)?;
    let operand: Vec<_> = bound.args.iter().map(|arg| scope.ty(arg)).collect();
    let argument = operand.first().map(|_| quote!(, rhs));
    Some(parse(quote! {
        impl #params std::ops::#rust #(<#operand>)* for #ty #clause {
            type Output = <Self as #path>::Output;
            fn #method(self #(, rhs: #operand)*) -> <Self as #path>::Output { <Self as #path>::#applied(self #argument) }
        }
    }))
}

/// A type is an error if it is named as one, or a function fails with it. `block` gives it `Printable`.
fn error(scope: Scope, block: &Impl) -> Option<Vec<Item>> {
    let (program, id) = (scope.program, declared(scope.program, &block.self_ty)?);
    let mut fails_with_it =
        |ty: &Ty| matches!(ty.args_of(program.lang.result), Some([_, error]) if declared(program, error) == Some(id));
    let is_error = program[id].name.ends_with("Error")
        || program.functions.values().any(|function| function.result.contains(&mut fails_with_it));
    if !is_error || !derives::has_std(scope, id, program.lang.debug, &mut Vec::new()) {
        return None;
    }
    let generics = scope.generics(&block.generics.params, &block.generics.predicates);
    let (params, ty) = (generics.params, scope.ty(&block.self_ty));
    let clause = params.as_ref().map(|_| quote!(where Self: std::fmt::Debug + std::fmt::Display));
    Some(parse(quote!(impl #params std::error::Error for #ty #clause {})))
}
