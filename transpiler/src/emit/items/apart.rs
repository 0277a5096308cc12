//! Writes what a declaration needs that stands [apart](crate::emit::apart).
//!
//! A trait is in scope within itself and its `impl`s, so the bodies of its methods are free functions.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Item, parse_quote};

use super::functions::{self, Header};
use super::{module_item, parse, with_imports};
use crate::emit::Emitter;
use crate::emit::names::{Declaration, Namespace, text_of};
use crate::emit::nodes::{self, allow, docs};
use crate::emit::types::Scope;
use crate::ir::{FnId, Owner, Ty};

pub(super) fn module(emitter: &Emitter, name: &Ident, items: Vec<Item>) -> Item {
    let doc = " This is out of the other code's scope, where its names would hide some of Rust's.";
    module_item(parse_quote!(#[doc = #doc] pub mod #name {}), with_imports(emitter, items, false))
}

/// The free functions for those of `methods` that have one.
pub(super) fn bodies(scope: Scope, methods: &[FnId]) -> Vec<Item> {
    let write = |id: &FnId| {
        let name = scope.names.bodies.get(*id)?.clone();
        let params = &scope.program[*id].generics.params;
        let mut taken = Namespace::default();
        params.iter().for_each(|param| taken.reserve(&text_of(&scope.param(*param))));
        let this = matches!(scope.program[*id].owner, Owner::Trait(_))
            .then(|| (params[0], taken.claim_beside("This", |name| scope.names.is_type(scope.program, name))));
        let scope = Scope { renamed: this.as_slice(), ..scope };
        let header = Header::declared(scope, *id, name).free();
        let mut function = functions::with_header(scope, *id, header, functions::within_program(scope), true);
        function.attrs.retain(|attribute| !attribute.path().is_ident("doc"));
        Some(Item::Fn(function))
    };
    methods.iter().filter_map(write).collect()
}

/// The method `id`, as a call of the free function `body`.
pub(super) fn forwarder(scope: Scope, id: FnId, name: Ident, body: &Ident) -> syn::ItemFn {
    let (function, header) = (&scope.program[id], Header::declared(scope, id, name));
    let types = function.generics.params.iter().map(|param| scope.arg(&Ty::Param(*param))).collect();
    let target = nodes::with_args(scope.item(function.module, body), types);
    let arguments = header.method.then(|| quote!(self)).into_iter().chain(header.arguments());
    let (docs, lints) = (docs(&function.docs), allow(header.lints(scope, id)));
    let signature = header.signature(scope, id, &Ty::clone);
    parse_quote!(#docs #lints #signature { #target(#(#arguments),*) })
}

/// A library's `items` in a private module, and around it the paths that they would have if none stood apart.
pub(super) fn library(root: Scope, items: Vec<Item>) -> Vec<Item> {
    let (program, names) = (root.program, &root.names);
    let holder = root.objects.borrow_mut().names.claim("items");
    let mut apart: Vec<Declaration> = names.apart.keys().copied().collect();
    apart.sort_by_key(|declaration| &names.apart[declaration]);
    let exports = |module, start: TokenStream| {
        let own = apart.iter().filter(|declaration| declaration.module(program) == module);
        let (own, inner) = (own.map(|declaration| root.declared(*declaration)), names.modules.get(module).into_iter());
        quote!(#[allow(unused_imports)] pub use #start::{#(#inner::)* * #(, #own)*};)
    };
    let mut face = exports(program.root, quote!(self::#holder));
    for (module, name) in names.modules.iter() {
        let exports = exports(module, quote!(super::#holder));
        face.extend(quote!(#[allow(non_snake_case)] pub mod #name { #exports }));
    }
    parse(face).into_iter().chain([module_item(parse_quote!(mod #holder {}), items)]).collect()
}
