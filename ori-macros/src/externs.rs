//! Has rustc report a wrong `extern` declaration at that declaration, and not over the whole macro.

use std::path::Path;

use ori2rs::emit::Origin;
use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::errors::Anchor;
use crate::input::{is_punct, is_word};
use crate::literal;

/// `items`, in which each wrapper of an `extern` declaration is tied to its origin.
pub fn place(items: TokenStream, entry: &Path, anchor: &Anchor) -> TokenStream {
    let mut placed: Vec<TokenTree> = Vec::new();
    // The origin of the wrapper that is being passed, and its token if it has one.
    let mut open: Option<(Origin, Option<Span>)> = None;
    for mut tree in items {
        let body = if let TokenTree::Group(group) = &tree { Some(group) } else { None };
        let body = body.filter(|group| group.delimiter() == Delimiter::Brace).map(Group::stream);
        let ends_item = body.is_some() || is_punct(&tree, ';');
        match (&open, &tree, body) {
            (Some((_, Some(span))), _, body) => tree = relocate(tree, *span, body.is_some()),
            (Some((origin, None)), _, Some(body)) => tree = named_after(origin, &body),
            (None, _, Some(body)) if matches!(&placed[..], [.., keyword, _] if is_word(keyword, &["mod"])) => {
                tree = Group::new(Delimiter::Brace, place(body, entry, anchor)).into();
            }
            (None, TokenTree::Group(attribute), None) => {
                open = literal::doc(attribute).as_deref().and_then(Origin::of_doc).map(|origin| match anchor {
                    Anchor::Tokens(spelling) if Path::new(&origin.file) == entry => {
                        let token = spelling.token_at(origin.line, origin.column);
                        (origin, token)
                    }
                    _ => (origin, None),
                });
            }
            _ => {}
        }
        open.take_if(|_| ends_item);
        placed.push(tree);
    }
    placed.into_iter().collect()
}

/// A lint points at the whole macro unless its statement starts and ends with the user's own tokens.
fn relocate(mut tree: TokenTree, span: Span, is_body: bool) -> TokenTree {
    if let TokenTree::Group(group) = &tree {
        tree = Group::new(
            group.delimiter(),
            group.stream().into_iter().map(|tree| relocate(tree, span, is_body)).collect(),
        )
        .into();
    }
    let is_name = matches!(tree, TokenTree::Ident(_));
    tree.set_span(if is_body && !is_name { span } else { Span::call_site().located_at(span) });
    tree
}

/// No span leads into a string or another file, but rustc does name the macro in which an error originates.
fn named_after(origin: &Origin, body: &TokenStream) -> TokenTree {
    let file = Path::new(&origin.file).file_name().unwrap_or_default().to_string_lossy();
    let file = file.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    let name = format_ident!("extern_in_{file}_at_line_{}", origin.line);
    Group::new(Delimiter::Brace, quote!(macro_rules! #name { () => {{ #body }} } #name!())).into()
}
