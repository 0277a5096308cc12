//! The tokens of Rhai.

use logos::{Lexer, Logos};

use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, FileId, Span};
use crate::dynamic::builder::unsupported;
use crate::dynamic::token::{Token, Tokens, stray, unterminated};
use crate::dynamic::{Language, codes};

const KEYWORDS: &str = "_ as break catch const continue do else export false fn for if in let loop private return \
    switch this throw true try until while";

#[derive(Logos)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[token("/*")]
    Comment,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Word,
    #[regex(r"[0-9][0-9_]*|0[xX][0-9a-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+")]
    Int,
    #[regex(r"[0-9][0-9_]*(\.[0-9][0-9_]*([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
    Float,
    #[regex(r#"["'`]"#)]
    Quote,
    #[regex(r##"#+""##)]
    RawQuote,
    #[regex(r"([-+*/%&|^=!<>]|\*\*|<<|>>|\.\.)=?|&&|\|\||\+\+|--|\?[?.\[]|=>|::|#\{|[(){}\[\],.:;]")]
    Symbol,
}

pub fn tokenize(file: FileId, text: &str) -> Result<Tokens<'_>, Diagnostic> {
    let mut scanner = Scanner { file, lexer: Lexeme::lexer(text), tokens: Vec::new(), braces: Vec::new() };
    if text.starts_with("#!") {
        scanner.lexer.bump(text.find('\n').unwrap_or(text.len()));
    }
    while let Some(lexeme) = scanner.lexer.next() {
        scanner.lexeme(lexeme.map_err(|()| stray(scanner.lexer.slice(), scanner.span()))?)?;
    }
    Ok(scanner.tokens)
}

struct Scanner<'s> {
    file: FileId,
    lexer: Lexer<'s, Lexeme>,
    tokens: Tokens<'s>,
    /// For each open brace, the start of the template that it interrupts, if any.
    braces: Vec<Option<Span>>,
}

impl<'s> Scanner<'s> {
    fn span(&self) -> Span {
        Span::new(self.file, self.lexer.span())
    }

    fn push(&mut self, token: Token<'s>) {
        self.tokens.push((token, self.span()));
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(codes::SYNTAX, self.span(), message)
    }

    fn take(&mut self, prefix: &str) -> bool {
        let found = self.lexer.remainder().starts_with(prefix);
        self.lexer.bump(if found { prefix.len() } else { 0 });
        found
    }

    fn next_char(&mut self) -> Option<char> {
        let character = self.lexer.remainder().chars().next()?;
        self.lexer.bump(character.len_utf8());
        Some(character)
    }

    fn lexeme(&mut self, lexeme: Lexeme) -> Result<(), Diagnostic> {
        let (slice, start) = (self.lexer.slice(), self.span());
        match lexeme {
            Lexeme::Comment => self.comment()?,
            Lexeme::Word if slice == "import" => {
                return Err(
                    unsupported(Language::Rhai, "`import`", start).note("a script is one file, without modules")
                );
            }
            Lexeme::Word => self.push(Token::word(slice, KEYWORDS)),
            Lexeme::Int | Lexeme::Float => self.number(matches!(lexeme, Lexeme::Float))?,
            Lexeme::Quote if slice == "`" => {
                self.push(Token::TemplateStart);
                self.take("\n");
                self.template(start)?;
            }
            Lexeme::Quote if slice == "'" => {
                let character =
                    self.quoted('\'')?.parse().map_err(|_| self.error("this is not exactly one character"))?;
                self.push(Token::Char(character));
            }
            Lexeme::Quote => self.quoted('"').map(|text| self.push(Token::Text(text)))?,
            Lexeme::RawQuote => {
                let (rest, close) = (self.lexer.remainder(), format!("\"{}", &slice[..slice.len() - 1]));
                let end = rest.find(&close).ok_or_else(|| unterminated("string", start))?;
                self.lexer.bump(end + close.len());
                self.push(Token::Text(rest[..end].into()));
            }
            Lexeme::Symbol => self.symbol(slice)?,
        }
        Ok(())
    }

    fn symbol(&mut self, symbol: &'s str) -> Result<(), Diagnostic> {
        // A range without an end reaches as far as an integer does.
        if matches!((self.tokens.last(), symbol), (Some((Token::Symbol(".."), _)), ")" | "]" | "," | ";" | "=>")) {
            self.push(Token::Int(i64::MAX));
        }
        let rest = self.lexer.remainder().strip_prefix("in");
        let not_in = symbol == "!"
            && rest.is_some_and(|rest| !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_'));
        let symbol = if not_in && self.take("in") { "!in" } else { symbol };
        self.push(Token::Symbol(symbol));
        match symbol {
            "++" | "--" => {
                return Err(self
                    .error(format!("Unknown operator: '{symbol}'"))
                    .help(format!("write `{}= 1`", &symbol[..1])));
            }
            "{" | "#{" => self.braces.push(None),
            "}" if let Some(start) = self.braces.pop().flatten() => self.template(start)?,
            _ => {}
        }
        Ok(())
    }

    fn comment(&mut self) -> Result<(), Diagnostic> {
        let (start, mut depth) = (self.span(), 1);
        while depth > 0 {
            if self.take("/*") {
                depth += 1;
            } else if self.take("*/") {
                depth -= 1;
            } else {
                self.next_char().ok_or_else(|| unterminated("comment", start))?;
            }
        }
        Ok(())
    }

    fn number(&mut self, is_float: bool) -> Result<(), Diagnostic> {
        let digits = self.lexer.slice().replace('_', "").to_lowercase();
        let radix = [("0x", 16), ("0o", 8), ("0b", 2)].into_iter().find(|(prefix, _)| digits.starts_with(prefix));
        let after_dot = self.lexer.remainder().strip_prefix('.');
        let bare_dot =
            after_dot.is_some_and(|rest| !rest.starts_with(|next: char| next.is_alphabetic() || "._".contains(next)));
        let is_float = is_float || (radix.is_none() && bare_dot && self.take("."));
        let minus = self.take_sign();
        let signed = if minus.is_some() { format!("-{digits}") } else { digits.clone() };
        let token = match radix {
            Some((_, radix)) => u64::from_str_radix(&digits[2..], radix).ok().map(|bits| {
                Token::Int(if minus.is_some() { bits.cast_signed().wrapping_neg() } else { bits.cast_signed() })
            }),
            None if is_float => signed.parse().ok().map(Token::Float),
            None => signed.parse().map(Token::Int).or_else(|_| signed.parse().map(Token::Float)).ok(),
        };
        let token = token.ok_or_else(|| self.error("this number is malformed, or too large"))?;
        self.tokens.push((token, minus.map_or(self.span(), |minus| minus.to(self.span()))));
        Ok(())
    }

    /// Takes back a `-` that touches this number and follows no operand. It is part of the number: `-1.abs()` is 1.
    fn take_sign(&mut self) -> Option<Span> {
        let (Token::Symbol("-"), minus) = *self.tokens.last()? else { return None };
        let is_unary = match self.tokens.iter().nth_back(1) {
            Some((Token::Symbol(before), _)) => !matches!(*before, ")" | "]" | "}" | "this" | "true" | "false"),
            before => before.is_none(),
        };
        (is_unary && minus.end == self.span().start).then(|| self.tokens.pop()).map(|_| minus)
    }

    fn quoted(&mut self, quote: char) -> Result<Name, Diagnostic> {
        let (start, mut text) = (self.span(), Name::new());
        loop {
            match self.next_char() {
                None | Some('\n') => {
                    return Err(unterminated(if quote == '"' { "string" } else { "character" }, start));
                }
                Some('"') if quote == '"' && self.take("\"") => text.push('"'),
                Some(character) if character == quote => return Ok(text),
                Some('\\') if self.take("\n") => self.skip_indentation(start),
                Some('\\') => {
                    text.push(self.escape().ok_or_else(|| self.error("this string has a malformed escape sequence"))?)
                }
                Some(character) => text.push(character),
            }
        }
    }

    /// A continued line may be indented as far as the string's text begins.
    fn skip_indentation(&mut self, quote: Span) {
        let before = &self.lexer.source()[..quote.end as usize];
        for _ in before.chars().rev().take_while(|character| *character != '\n') {
            if !self.take(" ") && !self.take("\t") {
                break;
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        let digits = match self.next_char()? {
            'n' => return Some('\n'),
            'r' => return Some('\r'),
            't' => return Some('\t'),
            character @ ('\\' | '"' | '\'') => return Some(character),
            'x' => 2,
            'u' => 4,
            'U' => 8,
            _ => return None,
        };
        char::from_u32((0..digits).try_fold(0, |code: u32, _| Some(code << 4 | self.next_char()?.to_digit(16)?))?)
    }

    /// The text of a template, up to its end or its next interpolation.
    fn template(&mut self, start: Span) -> Result<(), Diagnostic> {
        let mut text = Name::new();
        let ending = loop {
            match self.next_char().ok_or_else(|| unterminated("string", start))? {
                '`' if self.take("`") => text.push('`'),
                '`' => break Token::TemplateEnd,
                '\\' if self.take("${") => text.push_str("${"),
                '$' if self.take("{") => {
                    self.braces.push(Some(start));
                    break Token::Symbol("{");
                }
                character => text.push(character),
            }
        };
        if !text.is_empty() {
            self.push(Token::Text(text));
        }
        self.push(ending);
        Ok(())
    }
}
