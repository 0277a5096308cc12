//! Writes the functions and types of `extern` blocks. Each function becomes a small wrapper that has Ori's types.

mod c;
mod paths;
mod rust;

use proc_macro2::TokenStream;
use quote::quote;

pub(super) use paths::is_primitive;
pub(super) use rust::sendable_proof;

use super::Target;
use super::types::Scope;
use crate::ir::{Abi, Extern, FnId};

/// The Rust function through which Ori calls a foreign one.
pub(super) struct Header {
    /// All but its body.
    pub tokens: TokenStream,
    /// The names of its parameters.
    pub arguments: Vec<TokenStream>,
}

pub(super) fn function(scope: Scope, id: FnId, external: &Extern, header: &Header) -> TokenStream {
    let wrapper = match external.abi {
        Abi::C => c::function(scope, id, external, header),
        Abi::Rust => rust::function(scope, id, external, header),
    };
    // A conversion that fails should name the line of the call.
    let origin = scope.origin_mark(scope.program[id].span);
    quote!(#origin #[track_caller] #wrapper)
}

/// A whole program buffers what it prints, which must come before anything that the foreign function prints.
fn flush(scope: Scope) -> Option<TokenStream> {
    matches!(scope.layout.target, Target::Binary | Target::Batch).then(|| quote!(ori::flush();))
}
