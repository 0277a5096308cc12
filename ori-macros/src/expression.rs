//! The expression form. The expression becomes the body of an Ori function whose parameters are the captured locals.

use ori2rs::analysis::Analysis;
use ori2rs::diagnostic::Code;
use ori2rs::ir::{Program, Ty};
use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::input::is_punct;
use crate::spelling::Spelling;

const FUNCTION: &str = "ori_expression";

const UNKNOWN_NAME: Code = Code::Error(2003);

/// Spells the function. The checker infers whichever types are left out.
pub fn wrap(captures: &[TokenTree], value: &[TokenTree]) -> syn::Result<Spelling> {
    if value.is_empty() {
        return Err(syn::Error::new(Span::call_site(), "expected an Ori expression after `=>`"));
    }
    let mut spelling = Spelling::default();
    spelling.push_str(&format!("pub @{FUNCTION} ("));
    spelling.push_tokens(captures);
    spelling.push_str(") = { ");
    spelling.push_tokens(value);
    spelling.push_str(" }");
    Ok(spelling)
}

/// Adds to `captures` each name that Ori does not know and that Rust may. Says whether there was any.
pub fn capture_free_names(captures: &mut Vec<TokenTree>, analysis: &Analysis, spelling: &Spelling) -> bool {
    let before = captures.len();
    for span in analysis.diagnostics.iter().filter(|it| it.code == UNKNOWN_NAME).filter_map(|it| it.span()) {
        let name = analysis.sources.text(span);
        let is_new = !captures.iter().any(|token| names(token, name).is_some());
        if is_new && !name.starts_with(char::is_uppercase) && syn::parse_str::<Ident>(&format!("r#{name}")).is_ok() {
            let local = Ident::new_raw(name, spelling.origin(span.range()).0);
            if captures.last().is_some_and(|last| !is_punct(last, ',')) {
                captures.push(Punct::new(',', Spacing::Alone).into());
            }
            captures.push(local.into());
        }
    }
    captures.len() > before
}

/// The Rust call of that function.
pub fn call(captures: &[TokenTree], analysis: &Analysis) -> syn::Result<TokenStream> {
    let misuse =
        || syn::Error::new(Span::call_site(), "only names of Rust locals, with or without types, go before `=>`");
    let program = analysis.program.as_ref().ok_or_else(misuse)?;
    let function = program.functions.values().find(|function| function.name == FUNCTION).ok_or_else(misuse)?;
    let arguments = function.params.iter().map(|param| {
        let local = captures.iter().find_map(|token| names(token, &param.name));
        local.map(|local| argument(&local, &param.ty, program)).ok_or_else(misuse)
    });
    let arguments = arguments.collect::<syn::Result<Vec<_>>>()?;
    let function = Ident::new(FUNCTION, Span::call_site());
    Ok(quote!(#function(#(#arguments),*)))
}

/// The user's own token if it is `name`, since that carries the hygiene of the local.
fn names(token: &TokenTree, name: &str) -> Option<Ident> {
    let ident: Ident = syn::parse2(token.clone().into()).ok()?;
    (ident.to_string().trim_start_matches("r#") == name).then_some(ident)
}

/// A copy of the local, converted as far as the Ori type is known.
fn argument(local: &Ident, ty: &Ty, program: &Program) -> TokenStream {
    let place = Span::call_site().located_at(local.span());
    let copy = quote_spanned!(place=> ::core::clone::Clone::clone(&#local));
    let is_open = ty.contains(&mut |part| matches!(part, Ty::Param(_) | Ty::Function { .. } | Ty::Iterator { .. }));
    let flavor = if program.concurrency.atomic { quote!(arc) } else { quote!(rc) };
    match ty {
        Ty::List(_) if is_open => quote_spanned!(place=> ::ori_runtime::#flavor::capture::AsList::as_list(&#local)),
        Ty::Param(_) => quote_spanned!(place=> {
            #[allow(unused_imports)]
            use ::ori_runtime::#flavor::capture::{Cloned as _, Converted as _};
            (&::ori_runtime::#flavor::capture::Local(&#local)).capture()
        }),
        _ if is_open => copy,
        _ => quote_spanned!(place=> ::ori_runtime::#flavor::adapt(#copy)),
    }
}
