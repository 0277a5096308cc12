//! Calls of Rust.
//!
//! A wrapper converts by the shape of the declaration alone, and leaves it to rustc to pick the integer, string or
//! collection type that the real function has.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::visit_mut::VisitMut;

use super::Header;
use super::paths::Anchor;
use crate::emit::types::Scope;
use crate::ir::{AdtId, Extern, FnId, ParamMode, Ty};

pub(super) fn function(scope: Scope, id: FnId, external: &Extern, header: &Header) -> TokenStream {
    let function = &scope.program[id];
    let (mut arguments, mut changed) = (Vec::new(), Vec::new());
    for (at, ((name, param), mode)) in header.arguments.iter().zip(&function.params).zip(&external.modes).enumerate() {
        arguments.push(match (mode, external.lends(at, &param.ty, &scope.program.lang), &param.ty) {
            (ParamMode::Mutable, ..) => {
                changed.push(name);
                quote!(&mut #name)
            }
            (_, true, Ty::Str) => quote!(#name.as_str()),
            (_, true, Ty::List(_)) => quote!(#name.as_slice()),
            (_, true, _) | (ParamMode::Owned, _, Ty::Int | Ty::Float) => name.clone(),
            (_, _, Ty::Function { params, result, .. }) => callback(scope, name, params, result, *mode),
            (.., ty) => convert(scope, Direction::ToRust, ty, name.clone()),
        });
    }
    // The checker has refused any path that is not Rust.
    let target = syn::parse_str(&external.rust_path()).map_or_else(syn::Error::into_compile_error, |mut target| {
        Anchor(scope).visit_expr_path_mut(&mut target);
        target.into_token_stream()
    });
    let call = quote!(#target(#(#arguments),*));
    // Through `identity`, only the result's type can say that it must be used, as that of a failure or a future does.
    let discard = quote! {
        #[deny(unused_must_use, reason = "the `extern` declaration leaves out this result")]
        #[allow(unreachable_code)]
        ::std::convert::identity(#call);
    };
    let from_rust = |ty| convert(scope, Direction::FromRust, ty, call.clone());
    let body = match (&changed[..], &function.result) {
        ([], Ty::Void) => discard,
        ([], result) => from_rust(result),
        ([only], result)
            if function
                .params
                .iter()
                .zip(&external.modes)
                .any(|(param, mode)| *mode == ParamMode::Mutable && param.ty == *result) =>
        {
            quote!(#discard #only)
        }
        // The result is the changed parameters, and then that of the call if there is a part left for it.
        (_, Ty::Tuple(parts)) if parts.len() > changed.len() => {
            let value = from_rust(&parts[changed.len()]);
            quote!(let _result = #value; (#(#changed,)* _result))
        }
        _ => quote!(#discard (#(#changed),*)),
    };
    let (signature, flush) = (&header.tokens, super::flush(scope));
    // Whether a conversion is needed depends on the real signature.
    quote! {
        #[allow(clippy::useless_conversion, clippy::into_iter_on_ref, clippy::redundant_closure)]
        #signature { #(let mut #changed = #changed;)* #flush #body }
    }
}

/// The proof that a Rust type which is declared `Sendable` is so.
pub(in crate::emit) fn sendable_proof(scope: Scope, id: AdtId) -> TokenStream {
    let adt = &scope.program[id];
    let ty = scope.ty(&Ty::adt(id, adt.generics.params.iter().map(|_| Ty::Int)));
    let is_sendable = adt.native.as_ref().is_some_and(|native| native.sendable);
    let origin = scope.origin_mark(adt.span);
    if is_sendable { quote!(#origin const _: () = ori::assert_sendable::<#ty>();) } else { TokenStream::new() }
}

/// A Rust closure that calls the Ori function `name`. With `owned` its values keep Ori's types, as a generic needs.
fn callback(scope: Scope, name: &TokenStream, params: &[Ty], result: &Ty, mode: ParamMode) -> TokenStream {
    let crossing =
        |direction, ty, value| if mode == ParamMode::Owned { value } else { convert(scope, direction, ty, value) };
    let names: Vec<_> = (0..params.len()).map(|at| format_ident!("_{at}")).collect();
    let values = params.iter().zip(&names).map(|(ty, name)| crossing(Direction::FromRust, ty, quote!(#name)));
    let value = crossing(Direction::ToRust, result, quote!(#name(#(#values),*)));
    quote!(move |#(#names),*| #value)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    ToRust,
    FromRust,
}

/// `value`, whose Ori type is `ty`, converted. It is an expression that a method call can follow.
fn convert(scope: Scope, direction: Direction, ty: &Ty, value: TokenStream) -> TokenStream {
    let lang = &scope.program.lang;
    let map =
        |method: TokenStream, part: &Ty| converter(scope, direction, part).map(|closure| quote!(.#method(#closure)));
    let collect = |item: &Ty| {
        // Rust's items may be references, which `adapt` clones.
        let mapped = match direction {
            Direction::FromRust if !needs_conversion(scope, item) => {
                let item = scope.ty(item);
                Some(quote!(.map(ori::adapt::<#item>)))
            }
            _ => map(quote!(map), item),
        };
        quote!(#value.into_iter() #mapped .collect())
    };
    match ty {
        _ if is_adapted(scope, ty) => {
            let adapt = converter(scope, direction, ty);
            quote!(#adapt(#value))
        }
        Ty::List(item) => collect(item),
        Ty::Map(key, item) => collect(&Ty::tuple([Ty::clone(key), Ty::clone(item)])),
        Ty::Adt(adt, args) if *adt == lang.set => collect(&args[0]),
        Ty::Adt(adt, args) if *adt == lang.option => {
            let some = map(quote!(map), &args[0]);
            quote!(#value #some)
        }
        Ty::Adt(adt, args) if *adt == lang.result => {
            let ok = map(quote!(map), &args[0]);
            let error = match (direction, &args[1]) {
                (Direction::FromRust, Ty::Str) => Some(quote!(.map_err(|error| ori::Str::from(error.to_string())))),
                (Direction::FromRust, Ty::Adt(error, _)) if *error == lang.error => {
                    Some(quote!(.map_err(|error| ori::Error::new(error.to_string()))))
                }
                (_, error) => map(quote!(map_err), error),
            };
            quote!(#value #ok #error)
        }
        Ty::Tuple(parts) if needs_conversion(scope, ty) => {
            let (names, converted) = parts_of(scope, direction, parts);
            quote!({ let #names = #value; #converted })
        }
        _ => value,
    }
}

/// The function that converts a value of `ty`, unless that is the same in both languages.
fn converter(scope: Scope, direction: Direction, ty: &Ty) -> Option<TokenStream> {
    needs_conversion(scope, ty).then(|| match ty {
        _ if is_adapted(scope, ty) && direction == Direction::FromRust => {
            let ty = scope.ty(ty);
            quote!(ori::adapt::<#ty>)
        }
        _ if is_adapted(scope, ty) => quote!(ori::adapt),
        Ty::Tuple(parts) => {
            let (names, converted) = parts_of(scope, direction, parts);
            quote!(|#names| #converted)
        }
        _ => {
            let converted = convert(scope, direction, ty, quote!(item));
            quote!(|item| #converted)
        }
    })
}

/// The pattern that takes a tuple apart, and the tuple of its converted parts.
fn parts_of(scope: Scope, direction: Direction, parts: &[Ty]) -> (TokenStream, TokenStream) {
    let names: Vec<_> = (0..parts.len()).map(|at| format_ident!("part{at}")).collect();
    let converted = parts.iter().zip(&names).map(|(part, name)| convert(scope, direction, part, quote!(#name)));
    (quote!((#(#names,)*)), quote!((#(#converted,)*)))
}

/// Whether the runtime's `adapt` converts the type as a whole.
fn is_adapted(scope: Scope, ty: &Ty) -> bool {
    matches!(ty, Ty::Int | Ty::Float | Ty::Str) || ty.args_of(scope.program.lang.duration).is_some()
}

fn needs_conversion(scope: Scope, ty: &Ty) -> bool {
    let lang = &scope.program.lang;
    match ty {
        Ty::List(_) | Ty::Map(..) => true,
        Ty::Adt(adt, _) if *adt == lang.set || *adt == lang.result => true,
        Ty::Adt(adt, parts) if *adt == lang.option => needs_conversion(scope, &parts[0]),
        Ty::Tuple(parts) => parts.iter().any(|part| needs_conversion(scope, part)),
        _ => is_adapted(scope, ty),
    }
}
