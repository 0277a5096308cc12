//! Respells the tokens that Rust and Ori write differently: strings, templates and doc comments.

use proc_macro2::{Group, TokenTree};
use syn::{Expr, ExprLit, Lit, LitStr, MetaNameValue};

/// An identifier or a literal, as Ori writes it.
pub fn spell(token: &TokenTree) -> String {
    match token {
        TokenTree::Ident(ident) => ident.to_string().trim_start_matches("r#").to_owned(),
        // Rust has raw strings and strings of several lines, and Ori has neither.
        _ => match string(token) {
            Some(text) => format!("\"{}\"", text.chars().map(|character| escape(character, '"')).collect::<String>()),
            None => token.to_string(),
        },
    }
}

/// The Ori template for the string in `$"…"`. What stands in braces is code, and is left as it is.
pub fn template(token: &TokenTree) -> Option<String> {
    let text = string(token)?;
    let mut template = String::from('`');
    let mut characters = text.chars().peekable();
    let (mut depth, mut quote) = (0, None);
    while let Some(character) = characters.next() {
        match (character, quote) {
            ('{', _) if depth == 0 && characters.next_if_eq(&'{').is_some() => template.push('{'),
            ('{', None) => depth += 1,
            _ if depth == 0 => {
                template += &escape(character, '`');
                continue;
            }
            ('}', None) => depth -= 1,
            ('"' | '\'', None) => quote = Some(character),
            ('\\', Some(_)) => {
                template.extend([character].into_iter().chain(characters.next()));
                continue;
            }
            _ if quote == Some(character) => quote = None,
            _ => {}
        }
        template.push(character);
    }
    Some(template + "`")
}

/// The Ori comment lines for the `[doc = "…"]` that Rust makes of a doc comment.
pub fn doc_comment(attribute: &Group) -> Option<String> {
    Some(doc(attribute)?.split(['\n', '\r']).map(|line| format!("//{line}\n")).collect())
}

/// The text in `[doc = "…"]`.
pub fn doc(attribute: &Group) -> Option<String> {
    let MetaNameValue { path, value, .. } = syn::parse2(attribute.stream()).ok()?;
    let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = value else { return None };
    path.is_ident("doc").then(|| text.value())
}

fn string(token: &TokenTree) -> Option<String> {
    syn::parse2::<LitStr>(token.clone().into()).ok().filter(|text| text.suffix().is_empty()).map(|text| text.value())
}

fn escape(character: char, quote: char) -> String {
    match character {
        _ if character == quote || character == '\\' => format!("\\{character}"),
        _ if character.is_control() => character.escape_unicode().to_string(),
        _ => character.to_string(),
    }
}
