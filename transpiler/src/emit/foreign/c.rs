//! Calls of C, the one place where the output is `unsafe`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Header;
use crate::emit::nodes::{ident, path};
use crate::emit::types::Scope;
use crate::ir::{Extern, FnId, Ty};

pub(super) fn function(scope: Scope, id: FnId, external: &Extern, header: &Header) -> TokenStream {
    let (function, Header { tokens, arguments }) = (&scope.program[id], header);
    let form = |at: usize, ty| Form::of(scope, ty, external.c_types.get(at).and_then(Option::as_deref));
    let params: Vec<Form> = function.params.iter().enumerate().map(|(at, param)| form(at, &param.ty)).collect();
    let types = params.iter().map(|form| form.c_type(scope));
    let copies = params.iter().zip(arguments).filter_map(|(form, name)| form.copy(name));
    let values = params.iter().zip(arguments).map(|(form, name)| form.to_c(name));
    let call = quote!(unsafe { c_function(#(#values),*) });

    // Rust links the C library by itself. Only its mathematics are known to print nothing.
    let is_silent = matches!(external.from.as_deref(), Some("m" | "libm"));
    let library = external.from.as_deref().filter(|name| !is_silent && !matches!(*name, "c" | "libc")).into_iter();
    let before = super::flush(scope).filter(|_| !is_silent);
    let flushes = before.is_some() && function.result != Ty::Never;
    let fflush = flushes.then(|| {
        quote!(
            #[link_name = "fflush"]
            fn c_flush(stream: *mut std::ffi::c_void) -> std::ffi::c_int;
        )
    });
    let after = flushes.then(|| quote!(unsafe { c_flush(std::ptr::null_mut()) };));
    let (result, body) = match &function.result {
        Ty::Void => (None, quote!(#call; #after)),
        Ty::Never => (Some(quote!(-> !)), call),
        ty => {
            let form = form(params.len(), ty);
            let (ty, converted) = (form.c_type(scope), form.to_ori());
            let is_plain = converted.is_none() && after.is_none();
            let converted = converted.unwrap_or_else(|| quote!(result));
            (Some(quote!(-> #ty)), if is_plain { call } else { quote!(let result = #call; #after #converted) })
        }
    };
    let symbol = &*external.symbol;
    quote! {
        #[allow(unsafe_code, clashing_extern_declarations)]
        #tokens {
            #(#[link(name = #library)])*
            unsafe extern "C" {
                #[link_name = #symbol]
                fn c_function(#(#arguments: #types),*) #result;
                #fflush
            }
            #(#copies)*
            #before
            #body
        }
    }
}

/// How a value crosses. The checker has refused any other type.
enum Form<'a> {
    /// Ori and C lay it out alike.
    Same(&'a Ty),
    /// The integer type of C's with this name.
    Integer(&'a str),
    Float,
    Char,
    Bytes,
    Text,
    NullableText,
    NullablePointer,
}

impl<'a> Form<'a> {
    fn of(scope: Scope, ty: &'a Ty, written: Option<&'a str>) -> Self {
        match (ty, written, ty.args_of(scope.program.lang.option)) {
            (Ty::Int, Some(name), _) => Self::Integer(name),
            (Ty::Float, Some("c_float"), _) => Self::Float,
            (Ty::Char, ..) => Self::Char,
            (Ty::List(_), ..) => Self::Bytes,
            (Ty::Str, ..) => Self::Text,
            (.., Some([Ty::Str])) => Self::NullableText,
            (.., Some(_)) => Self::NullablePointer,
            _ => Self::Same(ty),
        }
    }

    fn c_type(&self, scope: Scope) -> TokenStream {
        match self {
            Self::Same(ty) => scope.ty(ty).into_token_stream(),
            Self::Integer("c_size") => quote!(usize),
            Self::Integer(name) => {
                let name = ident(name);
                quote!(std::ffi::#name)
            }
            Self::Float => scope.rust_path(path("f32")).into_token_stream(),
            Self::Char => scope.rust_path(path("u32")).into_token_stream(),
            Self::Bytes => quote!(*const u8),
            Self::Text | Self::NullableText => quote!(*const std::ffi::c_char),
            Self::NullablePointer => quote!(ori::CPtr),
        }
    }

    /// The statement that makes a C string of the parameter, which must outlive the call.
    fn copy(&self, name: &TokenStream) -> Option<TokenStream> {
        let copied = |text| quote!(std::ffi::CString::new(#text.as_str()).expect("a C string cannot hold a NUL"));
        let value = match self {
            Self::Text => copied(name.clone()),
            Self::NullableText => {
                let copied = copied(quote!(text));
                quote!(#name.map(|text| #copied))
            }
            _ => return None,
        };
        Some(quote!(let #name = #value;))
    }

    fn to_c(&self, name: &TokenStream) -> TokenStream {
        match self {
            Self::Same(_) => name.clone(),
            Self::Integer(_) | Self::Float => quote!(ori::adapt(#name)),
            Self::Char => quote!(#name.into()),
            Self::Bytes | Self::Text => quote!(#name.as_ptr()),
            Self::NullableText => quote!(#name.as_ref().map_or(std::ptr::null(), |text| text.as_ptr())),
            Self::NullablePointer => quote!(#name.unwrap_or(ori::CPtr::NULL)),
        }
    }

    /// What turns C's `result` into Ori's.
    fn to_ori(&self) -> Option<TokenStream> {
        let text = quote!(ori::adapt(unsafe { std::ffi::CStr::from_ptr(result) }.to_string_lossy()));
        Some(match self {
            Self::Same(_) | Self::Bytes => return None,
            Self::Integer(_) | Self::Float => quote!(ori::adapt(result)),
            Self::Char => quote!(char::from_u32(result).expect("C gave no character")),
            Self::Text => quote!(assert!(!result.is_null(), "C gave a null string"); #text),
            Self::NullableText => quote!((!result.is_null()).then(|| #text)),
            Self::NullablePointer => quote!((result != ori::CPtr::NULL).then_some(result)),
        })
    }
}
