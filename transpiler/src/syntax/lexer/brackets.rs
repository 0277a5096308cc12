//! Pairs brackets, and repairs a file in which they do not pair.
//!
//! Counting alone blames the wrong bracket: a missing `}` is noticed only at the end of the file. So each top-level
//! declaration is looked at alone, and within a faulty one the indentation says which bracket was meant to close which.

use std::ops::Range;

use crate::base::diagnostic::Diagnostic;
use crate::base::limits;
use crate::syntax::cursor::{Cursor, Tokens};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Errors, codes};

/// Sets each token's `group_end`. Wherever a bracket had to be added or dropped, there is an invalid token.
pub(super) fn pair<'a>(mut tokens: Tokens<'a>, errors: &mut Errors) -> Tokens<'a> {
    if link(&mut tokens.list) {
        return tokens;
    }
    let end = tokens.list.len() - 1;
    let is_boundary = |&index: &usize| index == end || tokens.list[index].indent == 0 && declares(tokens.at(index));
    let boundaries: Vec<usize> = (1..=end).filter(is_boundary).collect();
    let (mut list, mut repaired, mut start) = (Vec::new(), Vec::new(), 0);
    for boundary in boundaries {
        if link(&mut tokens.list[start..boundary]) {
            list.extend_from_slice(&tokens.list[start..boundary]);
        } else {
            list.append(&mut repair(&tokens, start..boundary, errors));
            repaired.push(tokens.list[start].start..tokens.list[boundary].start + u32::from(boundary == end));
        }
        start = boundary;
    }
    list.push(tokens.list[end]);
    link(&mut list);
    Tokens { list, repaired, ..tokens }
}

/// The tokens of one declaration, with brackets added and dropped until they pair.
fn repair(tokens: &Tokens, declaration: Range<usize>, errors: &mut Errors) -> Vec<Token> {
    let mut repair = Repair::default();
    for at in declaration.clone().map(|index| tokens.at(index)) {
        repair.take(at);
        let added = repair.output.len().saturating_sub(at.index + 1 - declaration.start);
        if repair.open.len().max(added) > limits::NESTING {
            errors.report(repair.error.unwrap_or_else(|| limits::too_deep(at.span())));
            return vec![Token { kind: Kind::Invalid, ..tokens.list[declaration.start] }];
        }
    }
    repair.close_down_to(0, tokens.at(declaration.end));
    // An unterminated string swallows the brackets on its line, and has been reported.
    let is_explained = tokens.list[declaration].iter().any(|token| token.kind == Kind::Invalid);
    if let Some(error) = repair.error.filter(|_| !is_explained) {
        errors.report(error);
    }
    repair.output
}

/// Returns whether all brackets pair.
fn link(tokens: &mut [Token]) -> bool {
    let mut open = Vec::new();
    for index in 0..tokens.len() {
        let kind = tokens[index].kind;
        tokens[index].group_end = index as u32;
        if kind.closer().is_some() {
            open.push(index);
        } else if kind.closes() && kind != Kind::End {
            match open.pop() {
                Some(opener) if tokens[opener].kind.closer() == Some(kind) => tokens[opener].group_end = index as u32,
                _ => return false,
            }
        }
    }
    open.is_empty()
}

fn declares(at: Cursor) -> bool {
    use Kind::*;
    at.opens_line
        && match at.kind {
            At | Hash => at.next().touches,
            Pub | Type | Trait | Impl | Use => !at.next().is(Colon),
            Name => ["def", "extend", "extern"].contains(&at.text()),
            _ => false,
        }
}

/// The error for a closing bracket that has no partner.
fn unmatched(closer: Cursor) -> Diagnostic {
    let error = Diagnostic::new(codes::UNBALANCED, closer.span(), format!("unmatched {}", closer.kind.describe()))
        .label("this closes nothing")
        .help("remove it, or add the bracket that opens it");
    let mut header = closer.previous();
    while header.index > 0 && header.indent > closer.indent {
        header = header.previous();
    }
    let follows_indented_lines = closer.opens_line && header.index + 1 < closer.index && header.indent == closer.indent;
    if follows_indented_lines && header.kind.closer().is_none() {
        error.also(header.span(), "the indentation suggests that it opens after this")
    } else {
        error
    }
}

#[derive(Default)]
struct Repair<'a> {
    open: Vec<Cursor<'a>>,
    output: Vec<Token>,
    /// The first fault. Later ones may be no more than its echo.
    error: Option<Diagnostic>,
}

impl<'a> Repair<'a> {
    /// How many open brackets a closing one may skip to find its partner. It keeps the time linear.
    const REACH: usize = 16;

    fn take(&mut self, at: Cursor<'a>) {
        if declares(at) {
            let enclosing = self.open.iter().rposition(|opener| opener.indent < at.indent);
            self.close_down_to(enclosing.map_or(0, |depth| depth + 1), at);
        }
        if at.is(Kind::Semicolon) {
            let block =
                self.open.iter().rposition(|opener| !matches!(opener.kind, Kind::OpenParen | Kind::OpenBracket));
            self.close_down_to(block.map_or(0, |depth| depth + 1), at);
        }
        if at.kind.closes() {
            return self.close(at);
        }
        if at.kind.closer().is_some() {
            self.open.push(at);
        }
        self.output.push(*at);
    }

    fn close(&mut self, at: Cursor<'a>) {
        let nearest = self.open.iter().enumerate().rev().take(Self::REACH);
        let mut candidates = nearest.filter(|(_, opener)| opener.kind.closer() == Some(at.kind));
        let partner = if at.opens_line {
            candidates.find(|(_, opener)| opener.indent == at.indent)
        } else {
            candidates.next().filter(|(depth, opener)| depth + 1 == self.open.len() || opener.indent == at.indent)
        };
        if let Some((depth, _)) = partner {
            self.close_down_to(depth + 1, at);
            self.open.pop();
            return self.output.push(*at);
        }
        let found = at.kind.describe();
        match self.open.last().filter(|opener| opener.indent == at.indent) {
            Some(&opener) => {
                let wanted = opener.kind.closer().unwrap_or(Kind::End).describe();
                self.error.get_or_insert_with(|| {
                    Diagnostic::new(codes::UNBALANCED, at.span(), format!("expected {wanted}, found {found}"))
                        .also(opener.span(), "to close this")
                });
                self.close_down_to(self.open.len() - 1, at);
            }
            None => {
                self.error.get_or_insert_with(|| unmatched(at));
                self.output.push(Token { kind: Kind::Invalid, ..*at });
            }
        }
    }

    /// Closes brackets before the token `at`, until only `depth` are open.
    fn close_down_to(&mut self, depth: usize, at: Cursor) {
        for opener in self.open.split_off(depth).into_iter().rev() {
            let closer = opener.kind.closer().unwrap_or(Kind::End);
            self.error.get_or_insert_with(|| {
                let last = if at.opens_line { at.previous() } else { at };
                let side = if at.opens_line { "after" } else { "before" };
                let error = Diagnostic::new(codes::UNBALANCED, opener.span(), format!("unclosed `{}`", opener.text()));
                let error = error.label("this is never closed");
                if last.index == opener.index {
                    return error;
                }
                error.also(last.span(), format!("expected {} {side} this", closer.describe()))
            });
            self.insert(Kind::Invalid);
            self.insert(closer);
        }
    }

    fn insert(&mut self, kind: Kind) {
        let (end, indent) = self.output.last().map_or((0, 0), |token| (token.end, token.indent));
        self.output.push(Token { kind, opens_line: false, touches: true, indent, start: end, end, group_end: 0 });
    }
}
