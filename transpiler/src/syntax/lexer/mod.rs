//! Makes text into tokens, with their layout. Templates become groups of tokens, so the grammar reads them in place.

mod brackets;
mod stray;
mod template;

use std::ops::Range;

use logos::Logos;

use super::Errors;
use super::cursor::Tokens;
use super::token::{Kind, Token};
use crate::base::diagnostic::{FileId, Span};

/// The tokens of `text`, with balanced brackets.
pub(super) fn lex<'a>(file: FileId, text: &'a str, errors: &mut Errors) -> Tokens<'a> {
    let mut lexer = Lexer::new(file, text, None).run();
    if let Some(culprit) = lexer.unterminated_template() {
        lexer = Lexer::new(file, text, Some(culprit)).run();
    }
    lexer.finish_templates();
    lexer.push(Kind::End, text.len()..text.len());
    *errors = lexer.errors;
    brackets::pair(Tokens { file, text, list: lexer.tokens, repaired: Vec::new() }, errors)
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    scanner: logos::Lexer<'a, Kind>,
    tokens: Vec<Token>,
    errors: Errors,
    templates: template::Templates,
}

impl<'a> Lexer<'a> {
    /// `unterminated` is the offset of a backtick that an earlier run found to have no partner.
    fn new(file: FileId, text: &'a str, unterminated: Option<usize>) -> Self {
        let templates = template::Templates::new(unterminated);
        Self { file, text, scanner: Kind::lexer(text), tokens: Vec::new(), errors: Errors::default(), templates }
    }

    fn run(mut self) -> Self {
        // `#!target(…)` is an attribute.
        if self.text.strip_prefix("#!").is_some_and(|rest| rest.trim_start_matches(' ').starts_with('/')) {
            self.skip_line();
        }
        while let Some(scanned) = self.scanner.next() {
            match scanned {
                Ok(Kind::Number) => self.number(),
                Ok(Kind::OpenTemplate) => self.backtick(),
                Ok(Kind::Foreign) => self.foreign(),
                Ok(Kind::Hash) if self.opens_comment() => self.hash_comment(),
                Ok(kind) if self.templates.is_open() => self.token_in_hole(kind),
                Ok(kind) => self.push(kind, self.scanner.span()),
                Err(()) => self.stray(),
            }
        }
        self
    }

    /// Takes in a fraction and an exponent's sign, except after a dot: `pair.0.1` names two fields.
    fn number(&mut self) {
        if self.previous_kind() != Some(Kind::Dot) && !self.scanner.slice().contains(['x', 'X']) {
            self.take_digits_after(&['.']);
            if self.scanner.slice().ends_with(['e', 'E']) {
                self.take_digits_after(&['+', '-']);
            }
        }
        self.push(Kind::Number, self.scanner.span());
    }

    fn take_digits_after(&mut self, marks: &[char]) {
        if let Some(rest) = self.scanner.remainder().strip_prefix(marks)
            && rest.starts_with(|first: char| first.is_ascii_digit())
        {
            self.scanner
                .bump(1 + rest.bytes().take_while(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').count());
        }
    }

    fn push(&mut self, kind: Kind, range: Range<usize>) {
        const TAB_WIDTH: usize = 4;
        let previous = self.tokens.last();
        let gap = &self.text[previous.map_or(0, |token| token.end as usize)..range.start];
        let line_break = gap.bytes().rposition(|byte| byte == b'\n');
        let indent = match (line_break, previous) {
            (None, Some(previous)) => previous.indent,
            _ => {
                let blanks = gap[line_break.map_or(0, |at| at + 1)..].chars();
                let width: usize = blanks.map(|blank| if blank == '\t' { TAB_WIDTH } else { 1 }).sum();
                width.try_into().unwrap_or(u16::MAX)
            }
        };
        self.tokens.push(Token {
            kind,
            opens_line: line_break.is_some() || previous.is_none(),
            touches: gap.is_empty(),
            indent,
            start: range.start as u32,
            end: range.end as u32,
            group_end: 0,
        });
    }

    fn previous_kind(&self) -> Option<Kind> {
        self.tokens.last().map(|token| token.kind)
    }

    /// The offset up to which the text has been read.
    fn offset(&self) -> usize {
        self.scanner.span().end
    }

    /// Goes on reading at `offset`, which may lie behind.
    fn seek(&mut self, offset: usize) {
        self.scanner = Kind::lexer(self.text);
        self.scanner.bump(offset);
    }

    fn skip_line(&mut self) {
        let rest = self.scanner.remainder();
        self.scanner.bump(rest.find('\n').unwrap_or(rest.len()));
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }
}
