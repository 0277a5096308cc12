//! The tokens that all three lexers make, and the limits on their nesting.
//!
//! With one token type the three grammars share their helpers, and chumsky is instantiated once.

use std::fmt;

use super::codes;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::{Name, limits};

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'s> {
    /// Punctuation, or a keyword.
    Symbol(&'s str),
    Name(&'s str),
    /// rill's `$name`, with the `$`.
    Variable(&'s str),
    Int(i64),
    Float(f64),
    Char(char),
    /// A string, or the text between a template's interpolations.
    Text(Name),
    /// A template holds `Text`s, and interpolations in braces.
    TemplateStart,
    TemplateEnd,
    /// The end of a rill statement.
    LineEnd,
}

pub type Tokens<'s> = Vec<(Token<'s>, Span)>;

impl<'s> Token<'s> {
    /// A keyword if it is one of the space-separated `keywords`, and otherwise a name.
    pub fn word(word: &'s str, keywords: &str) -> Self {
        if keywords.split(' ').any(|keyword| keyword == word) { Token::Symbol(word) } else { Token::Name(word) }
    }
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Token::Symbol(text) | Token::Name(text) | Token::Variable(text) => write!(f, "`{text}`"),
            Token::Int(_) | Token::Float(_) => f.write_str("a number"),
            Token::Char(_) => f.write_str("a character"),
            Token::Text(_) | Token::TemplateStart => f.write_str("a string"),
            Token::TemplateEnd => f.write_str("the end of the string"),
            Token::LineEnd => f.write_str("the end of the line"),
        }
    }
}

/// The error for text that begins no token.
pub fn stray(text: &str, span: Span) -> Diagnostic {
    let character = text.chars().next().unwrap_or_default();
    Diagnostic::new(codes::SYNTAX, span, format!("unexpected character `{}`", character.escape_debug()))
}

/// The error for a string or a comment that runs to the end of its line or file.
pub fn unterminated(what: &str, start: Span) -> Diagnostic {
    Diagnostic::new(codes::SYNTAX, start, format!("this {what} is never closed")).label("it starts here")
}

/// Refuses tokens whose tree could be deeper than the limits allow, before anything recurses over them.
///
/// A tree is no deeper than the number of operators, keywords and brackets in the statements and list items that
/// are open at some point. So it is enough to count those.
pub fn check_depth(tokens: &Tokens<'_>) -> Result<(), Diagnostic> {
    // For each open bracket, the count on entering it.
    let mut open: Vec<usize> = Vec::new();
    let (mut links, mut in_parameters) = (0, false);
    for (at, (token, span)) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1).map(|(next, _)| next);
        let separates = match token {
            Token::Symbol("(" | "[" | "?[" | "{" | "#{") | Token::TemplateStart => {
                links += 1;
                open.push(links);
                false
            }
            Token::Symbol(")" | "]") | Token::TemplateEnd => {
                links = open.pop().unwrap_or(links);
                false
            }
            Token::Symbol("}") => {
                links = open.pop().unwrap_or(links);
                match next {
                    Some(Token::Symbol(word)) => {
                        *word == "{" || (word.starts_with(char::is_alphabetic) && *word != "in")
                    }
                    _ => true,
                }
            }
            Token::Symbol(",") => !in_parameters,
            Token::Symbol(";") | Token::LineEnd => true,
            Token::Symbol(symbol) => {
                links += 1;
                in_parameters ^= *symbol == "|";
                false
            }
            _ => false,
        };
        if separates && next != Some(&Token::Symbol("else")) {
            (links, in_parameters) = (open.last().copied().unwrap_or(0), false);
        }
        if open.len() > limits::NESTING {
            return Err(limits::too_deep(*span));
        }
        if links > limits::CHAIN {
            return Err(limits::too_long(*span));
        }
    }
    Ok(())
}
