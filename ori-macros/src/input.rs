//! Tells the forms of the macros' input apart.

use ori2rs::driver::{Options, Product};
use ori2rs::emit::Format;
use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{LitStr, Token};

use crate::configuration::Configuration;

/// The input, less its options.
pub enum Form {
    /// Declarations in a string literal.
    Text(LitStr),
    Declarations(Vec<TokenTree>),
    Expression {
        captures: Vec<TokenTree>,
        value: Vec<TokenTree>,
    },
}

/// What stands before the rest of the input, as `#![…]`.
pub struct Settings {
    pub options: Options,
    pub configuration: Configuration,
    pub warns: bool,
}

/// Reads any leading options, and then the rest.
pub fn parse(input: TokenStream) -> syn::Result<(Settings, Form)> {
    let tokens: Vec<TokenTree> = input.into_iter().collect();
    let mut options = Options::new(Product::Embedded(Format::Tokens));
    // rustc looks for no dead code in what a macro writes.
    (options.host.names_places, options.host.forbids_dead_code) = (true, true);
    let (mut configuration, mut warns) = (Configuration::default(), true);
    let mut rest = &tokens[..];
    while let [hash, bang, TokenTree::Group(option), after @ ..] = rest
        && is_punct(hash, '#')
        && is_punct(bang, '!')
    {
        match &option.stream().into_iter().collect::<Vec<_>>()[..] {
            [word, TokenTree::Group(when)] if is_word(word, &["arc"]) && when.stream().to_string() == "never" => {
                options.rc = true
            }
            [word, ..] if is_word(word, &["arc"]) => options.config.threads = true,
            [word] if is_word(word, &["rust_traits"]) => options.host.rust_traits = true,
            [word, TokenTree::Group(lints)]
                if is_word(word, &["allow"]) && lints.stream().to_string() == "warnings" =>
            {
                warns = false;
            }
            [word, TokenTree::Group(answer)] if is_word(word, &["configured"]) => {
                let parts = Punctuated::<LitStr, Token![,]>::parse_terminated.parse2(answer.stream())?;
                let mut parts = parts.iter().map(LitStr::value);
                configuration.learn(parts.next().unwrap_or_default(), parts.next().unwrap_or_default(), &mut options);
            }
            // This is a `//!` comment.
            [word, ..] if is_word(word, &["doc"]) => {}
            _ => {
                return Err(syn::Error::new(
                    option.span(),
                    "unknown option; expected `arc`, `arc(never)`, `rust_traits` or `allow(warnings)`",
                ));
            }
        }
        rest = after;
    }
    Ok((Settings { options, configuration, warns }, form(rest)))
}

fn form(tokens: &[TokenTree]) -> Form {
    if let [only] = tokens
        && let Ok(text) = syn::parse2(only.clone().into())
    {
        return Form::Text(text);
    }
    if starts_declaration(tokens) {
        return Form::Declarations(tokens.to_vec());
    }
    let is_arrow = |pair: &[TokenTree]| {
        matches!(&pair[0], TokenTree::Punct(first) if first.as_char() == '=' && first.spacing() == Spacing::Joint)
            && is_punct(&pair[1], '>')
    };
    let (captures, value) = match tokens.windows(2).position(is_arrow) {
        Some(arrow) => (&tokens[..arrow], &tokens[arrow + 2..]),
        None => (&[][..], tokens),
    };
    Form::Expression { captures: captures.to_vec(), value: value.to_vec() }
}

fn starts_declaration(tokens: &[TokenTree]) -> bool {
    match tokens {
        [] => true,
        // A `macro_rules!` passes a visibility or an item as an invisible group, which may be empty.
        [TokenTree::Group(group), rest @ ..] if group.delimiter() == proc_macro2::Delimiter::None => {
            starts_declaration(&group.stream().into_iter().chain(rest.iter().take(2).cloned()).collect::<Vec<_>>())
        }
        [first, ..] if is_punct(first, '@') || is_punct(first, '#') => true,
        [first, ..] if is_word(first, &["pub", "type", "trait", "impl", "use", "extern"]) => true,
        // Statements that end in a value are an expression.
        [first, .., last] if is_word(first, &["let"]) => {
            is_punct(last, ';') || tokens.iter().any(|token| is_word(token, &["pub"]))
        }
        // `$debug` and its kin may start an expression.
        [first, TokenTree::Ident(_), next, ..] if is_punct(first, '$') => match next {
            TokenTree::Punct(mark) if mark.as_char() == '=' => tokens.get(3).is_none_or(|after| !is_punct(after, '=')),
            TokenTree::Punct(mark) => ":<".contains(mark.as_char()),
            _ => true,
        },
        // These words may also name a variable, but then no `;` or block of members ends the input.
        [first, .., last] if is_word(first, &["def", "extend", "extension", "capset"]) => {
            is_punct(last, ';')
                || matches!(last, TokenTree::Group(it) if it.delimiter() == proc_macro2::Delimiter::Brace)
        }
        _ => false,
    }
}

pub fn is_punct(token: &TokenTree, character: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == character)
}

pub fn is_word(token: &TokenTree, words: &[&str]) -> bool {
    matches!(token, TokenTree::Ident(ident) if words.iter().any(|word| ident == word))
}
