//! A place among a file's tokens, from which to look ahead and behind.

use std::iter;
use std::ops::{Deref, Range};

use super::ast::Ident;
use super::token::{Kind, Token};
use crate::base::Name;
use crate::base::diagnostic::{FileId, Span};

/// The tokens of a file. The last one is `Kind::End`.
pub(super) struct Tokens<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub list: Vec<Token>,
    /// The bytes of each declaration whose brackets were repaired. It has had its one error.
    pub repaired: Vec<Range<u32>>,
}

impl Tokens<'_> {
    /// The token at `index`, or the end.
    pub fn at(&self, index: usize) -> Cursor<'_> {
        Cursor { tokens: self, index: index.min(self.list.len() - 1) }
    }
}

/// One token among its neighbours. Moving past either end of the file stays there.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    tokens: &'a Tokens<'a>,
    pub index: usize,
}

impl Deref for Cursor<'_> {
    type Target = Token;

    fn deref(&self) -> &Token {
        &self.tokens.list[self.index]
    }
}

impl<'a> Cursor<'a> {
    pub fn next(self) -> Self {
        self.ahead(1)
    }

    pub fn ahead(self, count: usize) -> Self {
        self.tokens.at(self.index + count)
    }

    pub fn previous(self) -> Self {
        self.tokens.at(self.index.saturating_sub(1))
    }

    /// The token after this one, or after the whole group that this one opens.
    pub fn over(self) -> Self {
        self.tokens.at(self.group_end as usize + 1)
    }

    /// This token and those after it in the same group, without the insides of further groups.
    pub fn siblings(self) -> impl Iterator<Item = Self> {
        iter::successors(Some(self), |at| Some(at.over())).take_while(|at| !at.kind.closes())
    }

    pub fn is(self, kind: Kind) -> bool {
        self.kind == kind
    }

    /// Whether this is the name `word`.
    pub fn is_name(self, word: &str) -> bool {
        self.is(Kind::Name) && self.text() == word
    }

    /// Whether the tokens from here on are of these kinds.
    pub fn starts(self, kinds: &[Kind]) -> bool {
        kinds.iter().enumerate().all(|(offset, &kind)| self.ahead(offset).is(kind))
    }

    pub fn text(self) -> &'a str {
        &self.tokens.text[self.start as usize..self.end as usize]
    }

    pub fn span(self) -> Span {
        Span { file: self.tokens.file, start: self.start, end: self.end }
    }

    pub fn ident(self) -> Ident {
        Ident { name: self.text().into(), span: self.span() }
    }

    /// The comment lines directly above this token, without `//` and the space after it.
    pub fn docs(self) -> Vec<Name> {
        if !self.opens_line {
            return Vec::new();
        }
        let is_first = self.index == 0;
        let gap = &self.tokens.text[if is_first { 0 } else { self.previous().end as usize }..self.start as usize];
        // A comment on the line of the previous token is about that line.
        let whole_lines = if is_first { gap } else { gap.split_once('\n').map_or("", |(_, rest)| rest) };
        let comments = whole_lines.rsplit('\n').skip(1).map_while(|line| line.trim().strip_prefix("//"));
        let mut docs: Vec<Name> = comments.map(|line| line.strip_prefix(' ').unwrap_or(line).into()).collect();
        docs.reverse();
        docs
    }
}
