//! The tokens of Lox.

use logos::Logos;

use crate::base::diagnostic::{Diagnostic, FileId, Span};
use crate::dynamic::Language;
use crate::dynamic::builder::unsupported;
use crate::dynamic::token::{Token, Tokens, stray, unterminated};

const KEYWORDS: &str = "and else false for fun if nil or print return true var while";

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    #[regex(r#""[^"]*""#)]
    Text,
    #[regex(r"[!=<>]=?|[(){},.;*/+-]")]
    Symbol,
}

pub fn tokenize(file: FileId, text: &str) -> Result<Tokens<'_>, Diagnostic> {
    let token = |(lexeme, range): (Result<Lexeme, ()>, std::ops::Range<usize>)| {
        let (slice, span) = (&text[range.clone()], Span::new(file, range));
        let token = match lexeme {
            Ok(Lexeme::Word) if matches!(slice, "class" | "this" | "super") => {
                return Err(unsupported(Language::Lox, &format!("`{slice}`"), span).note("this dialect has no classes"));
            }
            Ok(Lexeme::Word) => Token::word(slice, KEYWORDS),
            Ok(Lexeme::Number) => Token::Float(slice.parse().unwrap_or_default()),
            Ok(Lexeme::Text) => Token::Text(slice[1..slice.len() - 1].into()),
            Ok(Lexeme::Symbol) => Token::Symbol(slice),
            Err(()) if slice.starts_with('"') => {
                return Err(unterminated("string", Span { end: span.start + 1, ..span }));
            }
            Err(()) => return Err(stray(slice, span)),
        };
        Ok((token, span))
    };
    Lexeme::lexer(text).spanned().map(token).collect()
}
