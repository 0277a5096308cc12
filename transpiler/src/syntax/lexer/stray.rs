//! Text that is no token of Ori, and what its author probably meant.

use super::Lexer;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::codes;
use crate::syntax::token::Kind;

const CURLY_DOUBLE_QUOTES: [char; 3] = ['“', '”', '„'];
const CURLY_SINGLE_QUOTES: [char; 2] = ['‘', '’'];

impl Lexer<'_> {
    /// Reports the character at which the scanner gave up.
    pub(super) fn stray(&mut self) {
        let start = self.scanner.span().start;
        let Some(character) = self.text[start..].chars().next() else { return };
        self.seek(start + character.len_utf8());
        let span = self.span(start..self.offset());
        let error = |message: String| Diagnostic::new(codes::STRAY_CHARACTER, span, message);
        let point = format!("U+{:04X}", u32::from(character));
        if let Some(name) = blank_name(character) {
            let error = error(format!("{name} ({point}) in code")).label("this is not an ordinary space");
            return self.errors.report_once(error.help("replace it with a space; it often comes with pasted text"));
        }
        match character {
            '"' => self.unterminated(span, "string", "end it with `\"`; only a template can span lines"),
            '\'' => self.unterminated(span, "character literal", "end it with `'`"),
            _ if CURLY_DOUBLE_QUOTES.contains(&character) => self.curly_quotes(span, &CURLY_DOUBLE_QUOTES, '"'),
            _ if CURLY_SINGLE_QUOTES.contains(&character) => self.curly_quotes(span, &CURLY_SINGLE_QUOTES, '\''),
            _ if character.is_alphabetic() => {
                let rest = self.scanner.remainder();
                self.scanner.bump(rest.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(rest.len()));
                let error = error(format!("`{character}` ({point}) cannot be part of a name"));
                self.errors.report_once(error.help("use ASCII letters, digits and `_`"));
            }
            _ => {
                let shown =
                    if character == '\\' { character.to_string() } else { character.escape_debug().to_string() };
                let error = error(format!("unexpected character `{shown}` ({point})"));
                self.errors.report_once(match look_alike(character) {
                    Some(ascii) => error.help(format!("it looks like `{ascii}`, but is another character")),
                    None => error.label("this means nothing outside a string or a comment"),
                });
            }
        }
        self.push(Kind::Invalid, start..self.offset());
    }

    fn unterminated(&mut self, quote: Span, what: &str, help: &str) {
        let error = Diagnostic::new(codes::UNTERMINATED, quote, format!("unterminated {what}"));
        self.errors.report(error.label(format!("this {what} does not end on its line")).help(help));
        self.skip_line();
    }

    /// Takes the quoted text too, so that its words are not read as code.
    fn curly_quotes(&mut self, quote: Span, curly: &[char], straight: char) {
        let rest = self.scanner.remainder();
        let end = rest.char_indices().find(|(_, next)| curly.contains(next) || [straight, '\n'].contains(next));
        self.scanner.bump(end.map_or(rest.len(), |(at, last)| if last == '\n' { at } else { at + last.len_utf8() }));
        let error = Diagnostic::new(codes::STRAY_CHARACTER, quote, "curly quote in code");
        let error = error.label("a typographic quotation mark, as word processors write");
        self.errors.report_once(error.help(format!("write the straight quote `{straight}`")));
    }

    /// Whether the `#` just read is followed by prose, and so is neither an attribute nor a length.
    pub(super) fn opens_comment(&self) -> bool {
        let Some(rest) = self.scanner.remainder().strip_prefix(' ') else { return false };
        let (word, rest) =
            rest.split_at(rest.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(rest.len()));
        let gap = &self.text[self.tokens.last().map_or(0, |token| token.end as usize)..self.offset()];
        let follows_statement = matches!(self.previous_kind(), None | Some(Kind::Semicolon)) || gap.contains('\n');
        follows_statement && !matches!(word, "" | "div") && !rest.trim_start_matches(' ').starts_with('(')
    }

    pub(super) fn hash_comment(&mut self) {
        let error = Diagnostic::new(codes::FOREIGN_SYNTAX, self.span(self.scanner.span()), "Ori has no `#` comments");
        self.errors.report_once(error.help("start a comment with `//`"));
        self.skip_line();
    }

    /// Reports another language's punctuation, and reads on as if it were Ori's.
    pub(super) fn foreign(&mut self) {
        let range = self.scanner.span();
        let written = self.scanner.slice();
        let (kind, help) = match written {
            "=>" => (Some(Kind::Arrow), "lambdas and match arms are written with `->`, as in `x -> x + 1`"),
            "===" => (Some(Kind::EqEq), "write `==`"),
            "!==" => (Some(Kind::NotEq), "write `!=`"),
            _ => (None, "start each line of a comment with `//`"),
        };
        let error = Diagnostic::new(codes::FOREIGN_SYNTAX, self.span(range.clone()), format!("Ori has no `{written}`"));
        self.errors.report_once(error.help(help));
        match kind {
            Some(kind) => self.push(kind, range),
            None => {
                let rest = self.scanner.remainder();
                self.scanner.bump(rest.find("*/").map_or(rest.len(), |end| end + "*/".len()));
            }
        }
    }
}

fn blank_name(character: char) -> Option<&'static str> {
    match character {
        '\u{A0}' | '\u{202F}' | '\u{2007}' => Some("no-break space"),
        '\u{FEFF}' => Some("byte-order mark"),
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => Some("invisible character"),
        _ => character.is_whitespace().then_some("unusual space"),
    }
}

fn look_alike(character: char) -> Option<String> {
    const FULL_WIDTH_OFFSET: u32 = '！' as u32 - '!' as u32;
    let ascii = match character {
        '‐'..='―' | '−' => "-",
        '×' => "*",
        '÷' => "/",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '→' => "->",
        '…' => "...",
        '´' => "'",
        '！'..='～' => return char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET).map(String::from),
        _ => return None,
    };
    Some(ascii.to_owned())
}
