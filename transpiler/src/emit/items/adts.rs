//! Writes structs and enums, and the expressions that construct them.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Ident, Item};

use super::{derives, parse};
use crate::emit::names::{Names, is_camel_case, is_snake_case};
use crate::emit::nodes::{self, allow, call, call_path, docs, named, path};
use crate::emit::types::Scope;
use crate::ir::{AdtId, AdtKind, ParamId, Ty};

/// A field that Rust needs and Ori does not have.
pub(in crate::emit) struct HiddenField {
    name: Ident,
    ty: TokenStream,
    value: Expr,
}

impl Scope<'_> {
    pub(in crate::emit) fn hidden_fields(&self, id: AdtId) -> Vec<HiddenField> {
        let adt = &self.program[id];
        let mut hidden = Vec::new();
        if adt.native.is_some() {
            return hidden;
        }
        if self.ownership.types.drop_impl(id).is_some() {
            hidden.push(HiddenField {
                name: Names::hidden_field(adt, "_owners"),
                ty: quote!(ori::Owners),
                value: call_path("ori::Owners::default", []),
            });
        }
        let is_unused = |param: &&ParamId| {
            let mut fields = adt.variants.iter().flat_map(|variant| &variant.fields);
            self.program[**param].const_type.is_none() && !fields.any(|field| holds(&field.ty, **param, id))
        };
        let unused: Vec<Ident> = adt.generics.params.iter().filter(is_unused).map(|param| self.param(*param)).collect();
        if !unused.is_empty() {
            let ty = quote!(std::marker::PhantomData<(#(#unused,)*)>);
            hidden.push(HiddenField {
                name: Names::hidden_field(adt, "_marker"),
                ty,
                value: named(path("std::marker::PhantomData")),
            });
        }
        hidden
    }

    /// A value of `ty`, from fields in the order of their evaluation. `args` are spelled if there are any.
    pub(in crate::emit) fn construct(
        &self,
        id: AdtId,
        ty: &Ty,
        variant: usize,
        args: &[Ty],
        fields: Vec<(usize, Expr)>,
    ) -> Expr {
        let (adt, path) = (&self.program[id], self.variant_path(id, variant, args));
        let (hidden, positional, count) = (self.hidden_fields(id), self.is_positional(id, variant), fields.len());
        if fields.is_empty() && hidden.is_empty() && adt.kind == AdtKind::Sum {
            return named(path);
        }
        if positional && fields.is_sorted_by_key(|(at, _)| *at) {
            return call(
                named(path),
                fields.into_iter().map(|(_, value)| value).chain(hidden.into_iter().map(|field| field.value)),
            );
        }
        let own = fields.into_iter().map(|(at, value)| (self.field_name(ty, variant, at), value));
        let added = (hidden.into_iter().enumerate())
            .map(|(at, field)| (if positional { (count + at).into() } else { field.name.into() }, field.value));
        let rest = (id == self.program.lang.error).then(|| call_path("Default::default", []));
        nodes::record(path, own.chain(added).collect(), rest)
    }
}

/// Whether `ty` uses `param` other than by handing it back to the type `own`.
fn holds(ty: &Ty, param: ParamId, own: AdtId) -> bool {
    match ty {
        Ty::Param(found) => *found == param,
        Ty::Adt(adt, _) if *adt == own => false,
        _ => ty.any_child(|child| holds(child, param, own)),
    }
}

pub(super) fn adt(scope: Scope, id: AdtId) -> Vec<Item> {
    let (adt, name) = (&scope.program[id], &scope.names.adts[id]);
    if adt.native.is_some() {
        return super::parse(crate::emit::foreign::sendable_proof(scope, id));
    }
    let variants = || 0..adt.variants.len();
    let names = variants().filter(|_| adt.kind == AdtKind::Sum).map(|at| Names::variant(adt, at));
    let odd_types = !names.chain([name.clone()]).all(|name| is_camel_case(&name));
    let odd_fields = variants().any(|variant| {
        (0..adt.variants[variant].fields.len()).any(|at| !is_snake_case(&Names::field(adt, variant, at)))
    });
    let lints =
        allow(odd_types.then_some("non_camel_case_types").into_iter().chain(odd_fields.then_some("non_snake_case")));

    let (docs, derives, repr) = (docs(&adt.docs), derives::attribute(scope, id), repr(scope, id));
    let (params, clause) = generics(scope, id);
    let attributes = scope.type_attributes(id);
    let head = quote!(#docs #derives #attributes #repr #lints pub);
    parse(match adt.kind {
        AdtKind::Sum => {
            let variants = adt.variants.iter().enumerate().map(|(at, variant)| {
                let (docs, name, fields) =
                    (nodes::docs(&variant.docs), Names::variant(adt, at), fields(scope, id, at, None));
                let attributes = scope.variant_attributes(id, at);
                quote!(#docs #attributes #name #fields)
            });
            quote!(#head enum #name #params #clause { #(#variants),* })
        }
        AdtKind::Opaque => quote!(#head enum #name {}),
        AdtKind::Struct | AdtKind::Newtype => {
            let fields = fields(scope, id, 0, Some(quote!(pub)));
            if adt.kind == AdtKind::Newtype {
                quote!(#head struct #name #params #fields #clause;)
            } else {
                quote!(#head struct #name #params #clause #fields)
            }
        }
    })
}

/// Whether the declaration spells the type's own bounds. An `impl Drop` must have the very bounds of its type.
pub(super) fn has_bounds(scope: Scope, id: AdtId) -> bool {
    let mut fields = scope.program[id].variants.iter().flat_map(|variant| &variant.fields);
    scope.ownership.types.drop_impl(id).is_some()
        || fields.any(|field| field.ty.contains(&mut |ty| matches!(ty, Ty::Assoc(_))))
}

/// A type's parameters have no bounds, other than those that its fields' types need.
fn generics(scope: Scope, id: AdtId) -> (Option<TokenStream>, Option<TokenStream>) {
    let adt = &scope.program[id];
    let mentions = |test: &dyn Fn(&Ty) -> bool| {
        adt.variants.iter().flat_map(|variant| &variant.fields).any(|field| field.ty.contains(&mut |ty| test(ty)))
    };
    let bounded = |ty: &Ty| match ty {
        Ty::Adt(held, args) => !args.is_empty() && scope.program[*held].native.is_none(),
        _ => matches!(ty, Ty::Object { .. }),
    };
    if has_bounds(scope, id) {
        let generics = scope.generics(&adt.generics.params, &adt.generics.predicates);
        return (generics.params, generics.clause);
    }
    let bound = mentions(&bounded).then(|| quote!(: Clone + 'static));
    let params =
        adt.generics.params.iter().map(|param| match (scope.param(*param), &scope.program[*param].const_type) {
            (name, Some(ty)) => {
                let ty = scope.ty(ty);
                quote!(const #name: #ty)
            }
            (name, None) => quote!(#name #bound),
        });
    ((!adt.generics.params.is_empty()).then(|| quote!(<#(#params),*>)), None)
}

/// Whether the fields are declared from the last to the first. Ori drops them in that order, and Rust as declared.
pub(super) fn is_reversed(scope: Scope, id: AdtId) -> bool {
    let shows_order = |variant: &crate::ir::Variant| {
        variant.fields.iter().filter(|field| scope.ownership.types.runs_drop(&field.ty)).count() > 1
    };
    scope.program[id].repr.is_empty() && scope.program[id].variants.iter().any(shows_order)
}

fn fields(scope: Scope, id: AdtId, variant: usize, visibility: Option<TokenStream>) -> TokenStream {
    let (adt, positional) = (&scope.program[id], scope.is_positional(id, variant));
    let own = Ty::adt(id, []);
    let declare = |name: TokenStream, ty: TokenStream| {
        if positional { quote!(#visibility #ty) } else { quote!(#visibility #name: #ty) }
    };
    let declared = adt.variants[variant].fields.iter().enumerate().map(|(at, field)| {
        let (docs, name, ty) = (docs(&field.docs), scope.field_name(&own, variant, at), scope.ty(&field.ty));
        let field = declare(
            quote!(#name),
            if scope.ownership.types.in_cell(&own, variant, at) { quote!(ori::Shared<#ty>) } else { quote!(#ty) },
        );
        let attributes = scope.field_attributes(id, variant, at);
        quote!(#docs #attributes #field)
    });
    let hidden = scope.hidden_fields(id).into_iter().map(|HiddenField { name, ty, .. }| {
        let (attributes, field) = (scope.hidden_field_attributes(id), declare(quote!(#name), ty));
        quote!(#attributes #field)
    });
    let mut declared: Vec<TokenStream> = declared.collect();
    if is_reversed(scope, id) && !positional {
        declared.reverse();
    }
    match &declared.into_iter().chain(hidden).collect::<Vec<_>>()[..] {
        [] if adt.kind == AdtKind::Sum => TokenStream::new(),
        all if positional => quote!((#(#all),*)),
        all => quote!({ #(#all),* }),
    }
}

/// `#[repr(…)]`. `packed` is left out, since Rust cannot borrow the fields of such a struct.
fn repr(scope: Scope, id: AdtId) -> Option<TokenStream> {
    let words = &scope.program[id].repr;
    let hints: Vec<TokenStream> = (words.iter().enumerate())
        .filter_map(|(at, word)| match &**word {
            "c" => Some(quote!(C)),
            "transparent" if scope.hidden_fields(id).is_empty() => Some(quote!(transparent)),
            "aligned" => words.get(at + 1)?.parse::<u32>().ok().map(nodes::number).map(|bytes| quote!(align(#bytes))),
            _ => None,
        })
        .collect();
    (!hints.is_empty()).then(|| quote!(#[repr(#(#hints),*)]))
}
