//! What a file has beyond its tree, in tables by span. With the text, they say how each node was written.
//!
//! A node's span leaves out the brackets around it. A literal's span covers its spelling, so `0xFF` stays `0xFF`. Where
//! Ori has two spellings of one node, such as `match x { … }` and `x.match(…)`, the tokens in its span tell which.

use super::cursor::Tokens;
use super::token::Kind;
use crate::base::diagnostic::Span;

/// Each table is in source order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Extras {
    /// All but blanks and comments. A template is a token for each piece of text, each mark and each token in a hole.
    pub tokens: Vec<Span>,
    pub comments: Vec<Comment>,
    /// A first line such as `#!/usr/bin/env ori2rs`.
    pub shebang: Option<Span>,
    /// The offset of the first of each run of empty lines between tokens or comments.
    pub empty_lines: Vec<u32>,
    /// Round brackets that only group an expression, a type or a pattern. Of several pairs, the inner comes first.
    pub brackets: Vec<Brackets>,
    /// The names that stand for both a label and a value: the `x` of `f(x:)` and of `Point { x }`.
    pub puns: Vec<Span>,
    /// The bodies that have a syntax error, and the statements of a script that has one.
    pub damaged: Vec<Span>,
    /// The tokens that are names or keywords.
    pub(crate) words: Vec<Span>,
}

/// From `//` to the end of the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comment {
    pub span: Span,
    /// A token stands before it on its line.
    pub trails: bool,
}

/// One pair of brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Brackets {
    /// The span of the node inside.
    pub inner: Span,
    /// From `(` to `)`.
    pub outer: Span,
}

impl Extras {
    /// The brackets around the node at `span`, innermost first.
    pub fn brackets_around(&self, span: Span) -> &[Brackets] {
        let rest = &self.brackets[self.brackets.partition_point(|pair| pair.inner < span)..];
        &rest[..rest.partition_point(|pair| pair.inner == span)]
    }

    /// Whether the label at `span` is a pun.
    pub fn is_pun(&self, span: Span) -> bool {
        self.puns.binary_search(&span).is_ok()
    }

    /// The tokens that start at `offset` or later.
    pub fn tokens_from(&self, offset: u32) -> &[Span] {
        &self.tokens[self.tokens.partition_point(|token| token.start < offset)..]
    }

    /// Adds the tokens and what lies between them to the tables that the grammar has filled.
    pub(super) fn complete(&mut self, tokens: &Tokens) {
        self.brackets.sort_by_key(|pair| (pair.inner, pair.outer.end));
        self.puns.sort();
        self.damaged.sort();
        let mut end = 0;
        for at in (0..tokens.list.len()).map(|index| tokens.at(index)) {
            self.read_gap(tokens, end..at.start.max(end));
            end = at.end.max(end);
            // The token leaves out the `:` that the grammar has no use for.
            let start = at.start - u32::from(at.is(Kind::FormatSpec));
            if start < at.end {
                self.tokens.push(Span { start, ..at.span() });
            }
        }
    }

    fn read_gap(&mut self, tokens: &Tokens, gap: std::ops::Range<u32>) {
        let (mut offset, mut follows_empty_line) = (gap.start as usize, false);
        for (number, line) in tokens.text[offset..gap.end as usize].split_inclusive('\n').enumerate() {
            let (text, trails) = (line.trim(), number == 0 && gap.start > 0);
            let start = offset + line.len() - line.trim_start().len();
            let span = Span::new(tokens.file, start..start + text.len());
            let is_empty = text.is_empty() && line.ends_with('\n') && !trails;
            if text.starts_with("//") {
                self.comments.push(Comment { span, trails });
            } else if offset == 0 && text.starts_with("#!") {
                self.shebang = Some(span);
            } else if is_empty && !follows_empty_line {
                self.empty_lines.push(offset as u32);
            }
            (offset, follows_empty_line) = (offset + line.len(), is_empty);
        }
    }
}
