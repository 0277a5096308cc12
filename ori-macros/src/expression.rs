//! The expression form. The expression becomes the body of an Ori function whose parameters are the captured locals.

use ori2rs::analysis::Analysis;
use ori2rs::diagnostic::{Code, Sources};
use ori2rs::ir::{Program, Ty};
use ori2rs::syntax::ast::{self, ExprKind, ItemKind, PatternKind};
use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

use crate::hygiene;
use crate::input::is_punct;
use crate::spelling::Spelling;

const FUNCTION: &str = "ori_expression";

const UNKNOWN_NAME: Code = Code::Error(2003);

/// The function. The checker infers whichever types are left out.
pub struct Expression {
    pub spelling: Spelling,
    tree: ast::File,
}

impl Expression {
    pub fn new(captures: &[TokenTree], value: &[TokenTree]) -> syn::Result<Self> {
        if value.is_empty() {
            return Err(syn::Error::new(Span::call_site(), "expected an Ori expression after `=>`"));
        }
        let mut spelling = Spelling::default();
        spelling.push_str(&format!("pub @{FUNCTION} ("));
        spelling.push_tokens(captures);
        spelling.push_str(") = { ");
        spelling.push_tokens(value);
        spelling.push_str(" }");
        let plain = parse(&spelling.text);
        hygiene::separate(&mut spelling, &plain);
        Ok(Self { tree: parse(&spelling.text), spelling })
    }

    /// Adds to `captures` each name that Ori does not know and that Rust may. Says whether there was any.
    pub fn capture_free_names(&self, captures: &mut Vec<TokenTree>, analysis: &Analysis) -> bool {
        let before = captures.len();
        for span in analysis.diagnostics.iter().filter(|it| it.code == UNKNOWN_NAME).filter_map(|it| it.span()) {
            let Some(local) = self.local(analysis.sources.text(span), span) else { continue };
            if !captures.iter().any(|token| is_same(token, &local)) && !plain(&local).starts_with(char::is_uppercase) {
                if captures.last().is_some_and(|last| !is_punct(last, ',')) {
                    captures.push(Punct::new(',', Spacing::Alone).into());
                }
                captures.push(local.into());
            }
        }
        captures.len() > before
    }

    /// The Rust call of the function.
    pub fn call(&self, analysis: &Analysis) -> syn::Result<TokenStream> {
        let misuse =
            || syn::Error::new(Span::call_site(), "only names of Rust locals, with or without types, go before `=>`");
        let program = analysis.program.as_ref().ok_or_else(misuse)?;
        let function = program.functions.values().find(|function| function.name == FUNCTION).ok_or_else(misuse)?;
        let arguments = function.params.iter().map(|param| {
            let local = self.capture(&param.name).and_then(|name| self.local(&name.name, name.span));
            local.map(|local| argument(&local, &param.ty, program)).ok_or_else(misuse)
        });
        let arguments = arguments.collect::<syn::Result<Vec<_>>>()?;
        let function = Ident::new(FUNCTION, Span::call_site());
        Ok(quote!(#function(#(#arguments),*)))
    }

    /// The parameter of that name.
    fn capture(&self, wanted: &str) -> Option<&ast::Ident> {
        let ItemKind::Function(function) = &self.tree.items.first()?.kind else { return None };
        function.params.iter().find_map(|param| match &param.pattern.kind {
            PatternKind::Name { name, .. } if name.name == wanted => Some(name),
            _ => None,
        })
    }

    /// The Rust name for `name` at `span`. It has the span of the user's token, which carries the local's hygiene.
    fn local(&self, name: &str, span: ori2rs::diagnostic::Span) -> Option<Ident> {
        let name = self.spelling.without_marks(name.to_owned());
        syn::parse_str::<Ident>(&format!("r#{name}")).ok()?;
        Some(Ident::new_raw(&name, self.spelling.origin(span.range()).0))
    }

    /// A macro cannot see the parameters of a Rust function, so the arguments go in the order written, whatever their labels.
    pub fn unchecked_labels(&self) -> Vec<syn::Error> {
        let (exprs, mut found) = (&self.tree.exprs, Vec::new());
        for (id, expr) in exprs.iter() {
            let ExprKind::Call(callee, args) = &expr.kind else { continue };
            let ExprKind::Name(name) = &exprs[*callee].kind else { continue };
            let is_piped = || exprs.values().any(|other| matches!(other.kind, ExprKind::Pipe(_, step) if step == id));
            if let Some(label) = args.iter().find_map(|arg| arg.label.as_ref())
                && self.capture(name).is_some()
                && (args.len() > 1 || is_piped())
            {
                let message = format!(
                    "the labels in this call cannot be checked, since `{name}` comes from Rust: the arguments go in the order written\n\
                     help: pass the arguments without labels, in the order of the parameters"
                );
                found.push(syn::Error::new(
                    self.spelling.origin(label.span.range()).0,
                    self.spelling.without_marks(message),
                ));
            }
        }
        found
    }
}

/// The translation reports any syntax error.
fn parse(text: &str) -> ast::File {
    ori2rs::syntax::parse(Sources::default().add("", text.to_owned()), text).0
}

fn plain(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

fn is_same(token: &TokenTree, local: &Ident) -> bool {
    syn::parse2::<Ident>(token.clone().into()).is_ok_and(|name| {
        plain(&name) == plain(local) && hygiene::context(name.span()) == hygiene::context(local.span())
    })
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
