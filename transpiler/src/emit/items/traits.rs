//! Writes traits, their implementations, inherent methods and extensions.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Item, parse_quote};

use super::functions::{self, Header};
use super::{apart, derives, parse};
use crate::emit::names::{Declaration, Names, is_camel_case};
use crate::emit::nodes::{allow, docs};
use crate::emit::types::Scope;
use crate::ir::{AdtKind, FnId, ImplId, ImplKind, Predicate, TraitId, Ty};
use crate::lower::ownership::Passing;

pub(super) fn declaration(scope: Scope, id: TraitId) -> Vec<Item> {
    let (declared, name) = (&scope.program[id], &scope.names.traits[id]);
    let (this, params) = (declared.generics.params[0], &declared.generics.params[1..]);
    let predicates: Vec<Predicate> =
        declared.generics.predicates.iter().filter(|predicate| predicate.ty != Ty::Param(this)).cloned().collect();
    let generics = scope.generics(params, &predicates);
    let supertraits = declared.supertraits.iter().filter_map(|bound| scope.bound(bound, &[]));
    let supertraits = scope.value_bounds(scope.program[this].send, supertraits);
    let types = declared.assoc_types.iter().map(|assoc| {
        let (name, bounds) = (
            scope.names.assoc_type(&assoc.name),
            scope.value_bounds(false, assoc.bounds.iter().filter_map(|bound| scope.bound(bound, &[]))),
        );
        quote!(type #name: #bounds;)
    });

    let is_styled = declared.assoc_types.iter().all(|assoc| is_camel_case(&scope.names.assoc_type(&assoc.name)));
    let lints = allow((!is_styled || !is_camel_case(name)).then_some("non_camel_case_types"));
    let docs = docs(&declared.docs);
    let (params, clause) = (generics.params, generics.clause);
    let mut item: syn::ItemTrait =
        parse_quote!(#docs #lints pub trait #name #params: #supertraits #clause { #(#types)* });
    item.items.extend(declared.methods.iter().map(|method| match scope.program[*method].body() {
        Some(_) => {
            let function =
                functions::function(scope, *method, scope.names.functions[*method].clone(), TokenStream::new(), true);
            let mut provided: syn::TraitItemFn = parse_quote!(
                fn placeholder();
            );
            (provided.attrs, provided.sig, provided.default, provided.semi_token) =
                (function.attrs, function.sig, Some(*function.block), None);
            syn::TraitItem::Fn(provided)
        }
        None => required(scope, *method),
    }));
    vec![Item::Trait(item)]
}

/// The trait that holds the methods of `id`, if that is an extension.
pub(super) fn extension(scope: Scope, id: ImplId) -> Vec<Item> {
    let (block, Some(name)) = (&scope.program[id], scope.names.extensions.get(id)) else { return Vec::new() };
    let generics = scope.generics(&block.generics.params, &block.generics.predicates);
    let (params, clause) = (generics.params, generics.clause);
    let lints = allow((!is_camel_case(name)).then_some("non_camel_case_types"));
    let mut holder: syn::ItemTrait = parse_quote!(#lints pub trait #name #params: Sized #clause {});
    let methods = block.methods.iter().filter(|method| scope.program[**method].body().is_some());
    holder.items.extend(methods.map(|method| required(scope, *method)));
    vec![Item::Trait(holder)]
}

fn required(scope: Scope, id: FnId) -> syn::TraitItem {
    let header = Header::declared(scope, id, scope.names.functions[id].clone());
    let (docs, lints) = (docs(&scope.program[id].docs), allow(header.lints(scope, id)));
    let signature = header.signature(scope, id, &Ty::clone);
    parse_quote!(#docs #lints #signature;)
}

/// The name that a trait's method, or an implementation of one, has in Rust. A detached method has none.
pub(super) fn method_name(scope: Scope, id: FnId) -> Option<Ident> {
    let declaration = scope.program.declaration_of(id).unwrap_or(id);
    match scope.names.functions.get(declaration) {
        Some(name) => Some(name.clone()),
        None => scope.templates.trait_method(scope.program, declaration),
    }
}

pub(super) fn block(scope: Scope, id: ImplId) -> Vec<Item> {
    let (block, lang) = (&scope.program[id], &scope.program.lang);
    let generics = scope.generics(&block.generics.params, &block.generics.predicates);
    let (params, clause, ty) = (&generics.params, &generics.clause, scope.ty(&block.self_ty));
    let mut items = Vec::new();
    let (head, visibility) = match &block.kind {
        ImplKind::Derived(bound) => return derives::block(scope, id, *bound),
        ImplKind::Trait(bound) if bound.id == lang.drop => {
            return destructor(scope, id, quote!(impl #params Drop for #ty #clause));
        }
        ImplKind::Trait(bound) if [lang.clone, lang.sendable, lang.value].contains(&bound.id) => return items,
        ImplKind::Inherent => (quote!(impl #params #ty #clause), quote!(pub)),
        ImplKind::Trait(bound) => {
            let name = scope.trait_path(bound);
            (quote!(impl #params #name for #ty #clause), TokenStream::new())
        }
        ImplKind::Extension => {
            let name = scope.declared(Declaration::Impl(id));
            let args: Vec<Ident> = block.generics.params.iter().map(|param| scope.param(*param)).collect();
            let args = (!args.is_empty()).then(|| quote!(<#(#args),*>));
            (quote!(impl #params #name #args for #ty #clause), TokenStream::new())
        }
    };

    let types = block.assoc_types.iter().map(|(name, ty)| {
        let (name, ty) = (scope.names.assoc_type(name), scope.ty(ty));
        quote!(type #name = #ty;)
    });
    let mut item: syn::ItemImpl = parse_quote!(#head { #(#types)* });
    for &method in block.methods.iter().filter(|method| scope.program[**method].body().is_some()) {
        let Some(name) = method_name(scope, method) else { continue };
        let function = functions::function(scope, method, name, visibility.clone(), true);
        let mut member: syn::ImplItemFn = parse_quote!(
            fn placeholder() {}
        );
        (member.attrs, member.vis, member.sig, member.block) =
            (function.attrs, function.vis, function.sig, *function.block);
        item.items.push(syn::ImplItem::Fn(member));
    }
    items.push(Item::Impl(item));
    items.extend(apart::bodies(scope, &block.methods));
    if let ImplKind::Trait(bound) = &block.kind {
        items.extend(derives::companions(scope, id, bound.id));
    }
    items
}

/// Rust drops every copy of a value. The program's `drop` runs for the last one.
fn destructor(scope: Scope, id: ImplId, head: TokenStream) -> Vec<Item> {
    let block = &scope.program[id];
    let (Ty::Adt(adt, _), Some(&method)) = (&block.self_ty, block.methods.first()) else { return Vec::new() };
    let owners = |variant: usize| -> syn::Member {
        let count = scope.program[*adt].variants[variant].fields.len();
        if scope.is_positional(*adt, variant) {
            count.into()
        } else {
            Names::hidden_field(&scope.program[*adt], "_owners").into()
        }
    };
    let is_last = if scope.program[*adt].kind == AdtKind::Sum {
        let cases = (0..scope.program[*adt].variants.len()).map(|variant| {
            let (path, member) = (scope.variant_path(*adt, variant, &[]), owners(variant));
            quote!(#path { #member: owners, .. })
        });
        quote!(match self { #(#cases)|* => owners.release() })
    } else {
        let member = owners(0);
        quote!(self.#member.release())
    };
    let function = scope.function_path(method);
    let mut run = match scope.ownership.signatures[method].params[0] {
        Passing::Owned => quote!(#function(self.clone())),
        _ => quote!(#function(self)),
    };
    if scope.program.concurrency.cancels {
        run = quote!(ori::tasks::uncancellable(|| #run));
    }
    parse(quote!(#head { fn drop(&mut self) { if #is_last { #run; } } }))
}
