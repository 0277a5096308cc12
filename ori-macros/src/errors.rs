//! Turns Ori's diagnostics, and any panic of ours, into those of rustc.

use std::fmt::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use ori2rs::diagnostic::{Diagnostic, Sources};
use ori2rs::project::Fault;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::spelling::Spelling;

/// What an error can underline in the Rust file.
pub enum Anchor<'a> {
    /// The tokens that the source was spelled from.
    Tokens(&'a Spelling),
    /// Only the literal that holds or names the source, so the message brings its own snippet.
    Literal(Span),
}

/// Runs an expansion, and gives errors in its place if it fails in any way.
pub fn guard(expand: impl FnOnce() -> syn::Result<TokenStream>) -> TokenStream {
    let outcome = catch_unwind(AssertUnwindSafe(expand)).unwrap_or_else(|payload| {
        let cause = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
        let fault = Fault::our_bug("ori2rs stopped on an internal error", cause.unwrap_or_default());
        Err(syn::Error::new(Span::call_site(), with_snippet(&fault.0, &Sources::default())))
    });
    outcome.unwrap_or_else(syn::Error::into_compile_error)
}

/// The place and the words of an error or a warning.
pub fn report(diagnostic: &Diagnostic, sources: &Sources, entry: &Path, anchor: &Anchor) -> syn::Error {
    match (anchor, diagnostic.span().filter(|span| sources[span.file].path == entry)) {
        (Anchor::Tokens(spelling), Some(span)) => {
            let (first, last) = spelling.origin(span.range());
            let (first, last) = (Ident::new("first", first), Ident::new("last", last));
            let text = without_snippet(diagnostic, entry, sources, spelling);
            syn::Error::new_spanned(quote!(#first #last), spelling.without_marks(text))
        }
        (Anchor::Tokens(_), None) => syn::Error::new(Span::call_site(), with_snippet(diagnostic, sources)),
        (Anchor::Literal(span), _) => syn::Error::new(*span, with_snippet(diagnostic, sources)),
    }
}

/// An item that makes rustc warn. Using something deprecated is the one way to do that on stable Rust.
///
/// It stays a warning under `#![deny(warnings)]`, so that a new warning of Ori's breaks no build.
pub fn warning(report: syn::Error) -> TokenStream {
    let (note, name) = (report.to_string(), Ident::new("Ori", Span::call_site().located_at(report.span())));
    quote! {
        #[warn(warnings, deprecated)]
        const _: () = {
            #[deprecated(note = #note)]
            struct Ori;
            let _ = #name;
        };
    }
}

/// rustc writes the word `error` or `warning` itself.
fn with_snippet(error: &Diagnostic, sources: &Sources) -> String {
    error.render(sources, false).trim_start_matches(char::is_alphabetic).replacen("]:", "]", 1)
}

/// A macro's error has one place and no labels, so those become further lines.
fn without_snippet(error: &Diagnostic, entry: &Path, sources: &Sources, spelling: &Spelling) -> String {
    let mut text = format!("[{}] {}", error.code, error.message);
    for label in error.primary.iter().filter(|label| !error.message.contains(&label.text)) {
        let _ = write!(text, "\n{}", label.text);
    }
    for label in error.secondary.iter().filter(|label| !label.text.is_empty()) {
        let is_spelled = sources[label.span.file].path == entry;
        let quoted = if is_spelled { &spelling.as_typed(label.span.range()) } else { sources.text(label.span) };
        let _ = write!(text, "\nat `{}`: {}", abridge(quoted), label.text);
    }
    let notes = error.notes.iter().map(|note| format!("\nnote: {note}"));
    text.extend(notes.chain(error.helps.iter().map(|help| format!("\nhelp: {help}"))));
    text
}

fn abridge(source: &str) -> String {
    let end = source.floor_char_boundary(40).min(source.find('\n').unwrap_or(source.len()));
    format!("{}{}", &source[..end], if end < source.len() { "…" } else { "" })
}
