//! The tokens of rill.

use foldhash::HashSet;
use logos::{Lexer, Logos};

use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, FileId, Span};
use crate::dynamic::builder::unsupported;
use crate::dynamic::token::{Token, Tokens, stray, unterminated};
use crate::dynamic::{Language, codes};

const KEYWORDS: &str = "assert break each error false filter fold map return true";

#[derive(Logos)]
#[logos(skip r"[ \t\r]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
enum Lexeme {
    #[regex(r"[\n;]")]
    LineEnd,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*(::[A-Za-z_][A-Za-z0-9_]*)*")]
    Word,
    #[regex(r"\$([A-Za-z_][A-Za-z0-9_]*|@)")]
    Variable,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    #[regex(r#""|""""#)]
    Quote,
    #[regex(r"->|:>|\?\?|\.\?|\*<|/<|&&|\|\||[=!<>]=?|[-+*/%?@^&|$.,:(){}\[\]]")]
    Symbol,
    /// The syntax of other versions of rill.
    #[regex(r"=>|\.\.\.|\.\^|<<")]
    Foreign,
}

pub fn tokenize(file: FileId, text: &str) -> Result<Tokens<'_>, Diagnostic> {
    let mut scanner =
        Scanner { file, lexer: Lexeme::lexer(text), tokens: Vec::new(), open: Vec::new(), in_branches: false };
    // Front matter is for a host to read.
    if let Some(end) = text.strip_prefix("---\n").and_then(|_| text[3..].find("\n---")) {
        if let Some(at) = text[..3 + end].find("\nuse:") {
            return Err(unsupported(Language::Rill, "importing modules with `use:`", Span::new(file, at + 1..at + 5)));
        }
        scanner.lexer.bump("---".len() + end + "\n---".len());
    }
    while let Some(lexeme) = scanner.lexer.next() {
        scanner.lexeme(lexeme.map_err(|()| stray(scanner.lexer.slice(), scanner.span()))?)?;
    }
    match scanner
        .open
        .iter()
        .find_map(|open| if let Open::Interpolation(_, start) = open { Some(*start) } else { None })
    {
        Some(start) => Err(unterminated("string", start)),
        None => Ok(scanner.tokens),
    }
}

/// What lowering must know of the whole script beforehand. The tokens are enough to tell.
pub struct Survey {
    /// The names that may be keys of a dict. A call of any other method needs no test for a closure of that name.
    pub keys: HashSet<Name>,
    /// Whether there is a `fold $closure`, which asks the closure for its first value.
    pub folds_by_name: bool,
}

impl Survey {
    pub fn of(tokens: &Tokens<'_>) -> Self {
        let key = |pair: &[(Token<'_>, Span)]| match pair {
            [(Token::Name(key), _), (Token::Symbol(":"), _)] => Some(Name::from(*key)),
            [(Token::Text(key), _), (Token::Symbol(":"), _)] => Some(key.clone()),
            _ => None,
        };
        let folds = |pair: &[(Token<'_>, Span)]| matches!(pair, [(Token::Symbol("fold"), _), (Token::Variable(_), _)]);
        Survey { keys: tokens.windows(2).filter_map(key).collect(), folds_by_name: tokens.windows(2).any(folds) }
    }
}

enum Open<'s> {
    /// A round or square bracket, within which line breaks mean nothing.
    Bracket,
    Block,
    /// The quotes and the start of the string that goes on after it.
    Interpolation(&'s str, Span),
}

struct Scanner<'s> {
    file: FileId,
    lexer: Lexer<'s, Lexeme>,
    tokens: Tokens<'s>,
    open: Vec<Open<'s>>,
    /// Whether the last line began with a conditional's `?` or `!`, so that a `!` on the next is its else.
    in_branches: bool,
}

impl<'s> Scanner<'s> {
    fn span(&self) -> Span {
        Span::new(self.file, self.lexer.span())
    }

    fn push(&mut self, token: Token<'s>) {
        if matches!(self.tokens.last(), Some((Token::LineEnd, _))) {
            self.in_branches = token == Token::Symbol("?") || (self.in_branches && token == Token::Symbol("!"));
            if self.in_branches || matches!(token, Token::Symbol("->" | ":>") | Token::LineEnd) {
                self.tokens.pop();
            }
        }
        self.tokens.push((token, self.span()));
    }

    fn lexeme(&mut self, lexeme: Lexeme) -> Result<(), Diagnostic> {
        let slice = self.lexer.slice();
        let before = self.tokens.last().map(|(token, _)| token);
        match lexeme {
            Lexeme::LineEnd => {
                let goes_on =
                    matches!(before, None | Some(Token::LineEnd | Token::Symbol("{" | "->" | "?" | "!" | "&&")));
                if !goes_on && matches!(self.open.last(), None | Some(Open::Block)) {
                    self.push(Token::LineEnd);
                }
            }
            Lexeme::Word => {
                let is_key = self.lexer.remainder().starts_with(": ") && !matches!(slice, "true" | "false");
                let is_member = matches!(before, Some(Token::Symbol("." | ".?")));
                self.push(Token::word(slice, if is_key || is_member { "" } else { KEYWORDS }));
            }
            Lexeme::Variable => self.push(Token::Variable(slice)),
            Lexeme::Number => self.push(Token::Float(slice.parse().unwrap_or_default())),
            Lexeme::Quote => {
                let start = self.span();
                self.lexer.bump(usize::from(slice.len() > 1 && self.lexer.remainder().starts_with('\n')));
                self.string(slice, start, true)?;
            }
            Lexeme::Symbol => self.symbol(slice)?,
            Lexeme::Foreign => {
                let what = match slice {
                    "=>" => "capturing with `=>` in place of `:>`",
                    "..." => "spreading into a list with `...`",
                    ".^" => "reading an annotation with `.^`",
                    _ => "a heredoc in place of `\"\"\"`",
                };
                return Err(unsupported(Language::Rill, what, self.span()).note("rill 0.2.4 does not have it"));
            }
        }
        Ok(())
    }

    fn symbol(&mut self, symbol: &'s str) -> Result<(), Diagnostic> {
        self.push(Token::Symbol(symbol));
        match symbol {
            "(" | "[" => self.open.push(Open::Bracket),
            "{" => self.open.push(Open::Block),
            ")" | "]" | "}" if let Some(Open::Interpolation(quotes, start)) = self.open.pop() => {
                self.string(quotes, start, false)?
            }
            "=" if matches!(self.tokens.iter().nth_back(1), Some((Token::Variable(_), _))) => {
                let error = Diagnostic::new(codes::SYNTAX, self.span(), "rill has no `=` for assignment");
                return Err(error.help("capture the value instead: `5 :> $x`"));
            }
            _ => {}
        }
        Ok(())
    }

    /// The text of a string, up to its end or its next interpolation.
    fn string(&mut self, quotes: &'s str, start: Span, is_first: bool) -> Result<(), Diagnostic> {
        let (mut text, mut rest) = (Name::new(), self.lexer.remainder().chars());
        let ends = loop {
            if let Some(after) = rest.as_str().strip_prefix(quotes) {
                rest = after.chars();
                break true;
            }
            match rest
                .next()
                .filter(|next| *next != '\n' || quotes.len() > 1)
                .ok_or_else(|| unterminated("string", start))?
            {
                brace @ ('{' | '}') if rest.as_str().starts_with(brace) => text.extend(rest.next()),
                '{' => break false,
                '\\' => text.push(match rest.next() {
                    Some('n') => '\n',
                    Some('r') => '\r',
                    Some('t') => '\t',
                    Some(plain @ ('\\' | '"')) => plain,
                    _ => {
                        return Err(Diagnostic::new(
                            codes::SYNTAX,
                            start,
                            "this string has an unknown escape sequence",
                        ));
                    }
                }),
                character => text.push(character),
            }
        };
        self.lexer.bump(self.lexer.remainder().len() - rest.as_str().len());
        let is_plain = is_first && ends;
        if is_first && !ends {
            self.push(Token::TemplateStart);
        }
        if is_plain || !text.is_empty() {
            self.push(Token::Text(text));
        }
        if !ends {
            self.open.push(Open::Interpolation(quotes, start));
        }
        if !is_plain {
            self.push(if ends { Token::TemplateEnd } else { Token::Symbol("{") });
        }
        Ok(())
    }
}
