//! Spells Rust's tokens as Ori source, and remembers which token each part of the text came from.
//!
//! Tokens say nothing reliable about lines or blanks, since rust-analyzer's differ from rustc's. So the layout is made
//! up here, as a formatter would: Ori's grammar looks at it only where the usual style settles an ambiguity.

use std::ops::Range;

use ori2rs::diagnostic::Position;
use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

use crate::input::{is_punct, is_word};
use crate::literal;

/// Ori source that was spelled from tokens.
#[derive(Default)]
pub struct Spelling {
    pub text: String,
    /// In the order of the text.
    origins: Vec<(Range<usize>, Span)>,
    /// Whether the next token must follow without a blank.
    glue: bool,
    /// What has been appended to names, to tell them apart.
    marks: Vec<String>,
}

/// A group whose tokens are being spelled.
struct Open {
    tokens: Vec<TokenTree>,
    next: usize,
    closer: Option<(&'static str, Span)>,
}

impl Spelling {
    /// Adds source that no token stands for.
    pub fn push_str(&mut self, text: &str) {
        self.text.push_str(text);
        self.glue = true;
    }

    /// Adds tokens. It keeps its own stack, so that no depth of brackets can overflow the compiler's.
    pub fn push_tokens(&mut self, tokens: &[TokenTree]) {
        let mut stack = vec![Open { tokens: tokens.to_vec(), next: 0, closer: None }];
        while let Some(open) = stack.last_mut() {
            let (before, rest) = open.tokens.split_at(open.next);
            match rest {
                [] => {
                    if let Some((closer, span)) = stack.pop().and_then(|open| open.closer) {
                        self.glue = closer != "}";
                        self.push(closer, span);
                    }
                }
                [TokenTree::Group(group), ..] => {
                    let inner = self.open(group, before.last());
                    open.next += 1;
                    stack.push(inner);
                }
                _ => open.next += self.leaf(rest, before.last()),
            }
        }
    }

    /// The first and the last token within `range` of the text, or the nearest one before it.
    pub fn origin(&self, range: Range<usize>) -> (Span, Span) {
        let first = self.origins.partition_point(|(token, _)| token.end <= range.start);
        let last = self.origins.partition_point(|(token, _)| token.start < range.end.max(range.start + 1));
        let last = last.saturating_sub(1);
        let span = |index: usize| self.origins.get(index).map_or_else(Span::call_site, |(_, span)| *span);
        (span(first.min(last)), span(last))
    }

    /// The offset of each token, and where it stands in the Rust file.
    pub fn positions(&self) -> Vec<(usize, Position)> {
        self.origins.iter().map(|(token, span)| (token.start, position(*span))).collect()
    }

    /// The token that stands there in the Rust file.
    pub fn token_at(&self, line: usize, column: usize) -> Option<Span> {
        self.origins.iter().map(|(_, span)| *span).find(|span| position(*span) == Position { line, column })
    }

    /// Inserts `text` as a part of the token that comes before the offset `at`. It ends with the `mark` of a name.
    pub fn insert(&mut self, at: usize, text: &str, mark: &str) {
        self.text.insert_str(at, &format!("{text}{mark}"));
        for bound in self.origins.iter_mut().flat_map(|(token, _)| [&mut token.start, &mut token.end]) {
            *bound += if *bound >= at { text.len() + mark.len() } else { 0 };
        }
        self.marks.push(mark.to_owned());
    }

    /// `text`, with its names as the user wrote them.
    pub fn without_marks(&self, text: String) -> String {
        self.marks.iter().fold(text, |text, mark| text.replace(mark, ""))
    }

    /// That part of the text, without the blanks that the user did not type. It is for messages alone.
    pub fn as_typed(&self, range: Range<usize>) -> String {
        let first = self.origins.partition_point(|(token, _)| token.end <= range.start);
        let (mut typed, mut end) = (String::new(), None);
        for (token, span) in self.origins[first..].iter().take_while(|(token, _)| token.start < range.end) {
            let place = |span: proc_macro::Span| (span.line(), span.column());
            if end.replace(place(span.unwrap().end())).is_some_and(|end| end != place(span.unwrap())) {
                typed.push(' ');
            }
            typed += self.text.get(token.start.max(range.start)..token.end.min(range.end)).unwrap_or_default();
        }
        typed
    }

    fn open(&mut self, group: &Group, previous: Option<&TokenTree>) -> Open {
        let tokens: Vec<_> = group.stream().into_iter().collect();
        let brackets = match group.delimiter() {
            Delimiter::Brace => Some(("{", "}")),
            Delimiter::Bracket => Some(("[", "]")),
            Delimiter::Parenthesis => Some(("(", ")")),
            // What a `macro_rules!` matched as one expression stays one operand.
            Delimiter::None => is_compound_expression(group.stream()).then_some(("(", ")")),
        };
        if let Some((opener, _)) = brackets {
            self.glue |= opener != "{" && previous.is_some_and(|previous| is_punct(previous, '>'));
            self.push(opener, group.span_open());
            self.glue = opener != "{";
        }
        Open { tokens, next: 0, closer: brackets.map(|(_, closer)| (closer, group.span_close())) }
    }

    /// Spells what `tokens` start with, and gives how many that took.
    fn leaf(&mut self, tokens: &[TokenTree], previous: Option<&TokenTree>) -> usize {
        match tokens {
            [hash, TokenTree::Group(attribute), ..]
                if is_punct(hash, '#')
                    && let Some(docs) = literal::doc_comment(attribute) =>
            {
                self.push_str(&format!("{}{docs}", if self.text.ends_with('\n') { "" } else { "\n" }));
                return 2;
            }
            [dollar, text, ..]
                if is_punct(dollar, '$')
                    && let Some(template) = literal::template(text) =>
            {
                self.push(&template, text.span());
                return 2;
            }
            [token @ TokenTree::Punct(punct), rest @ ..] => {
                let after_word = matches!(previous, Some(TokenTree::Ident(_) | TokenTree::Literal(_)));
                let next_is_word = matches!(rest.first(), Some(TokenTree::Ident(_)));
                let after_punct = matches!(previous, Some(TokenTree::Punct(_)));
                self.glue |= after_word && ":<".contains(punct.as_char()) || is_punct(token, '?') && !after_punct;
                self.push(&punct.to_string(), punct.span());
                // The body of a `macro_rules!` forgets which marks touch, unless they are an operator of Rust's.
                let is_operator = [('*', '*'), ('?', '?'), ('|', '>'), ('@', '=')].iter().any(|(first, second)| {
                    is_punct(token, *first) && rest.first().is_some_and(|next| is_punct(next, *second))
                });
                self.glue =
                    is_operator || punct.spacing() == Spacing::Joint || next_is_word && "@$#".contains(punct.as_char());
            }
            [token, ..] => {
                self.push(&literal::spell(token), token.span());
                // A label follows the colon of its keyword directly.
                if is_word(token, &["break", "continue", "for", "while", "loop", "block"])
                    && let [_, colon, TokenTree::Ident(_), ..] = tokens
                    && is_punct(colon, ':')
                {
                    self.glue = true;
                    self.push(":", colon.span());
                    self.glue = true;
                    return 2;
                }
            }
            [] => {}
        }
        1
    }

    fn push(&mut self, text: &str, span: Span) {
        if !std::mem::take(&mut self.glue) && !self.text.is_empty() {
            self.text.push(' ');
        }
        self.origins.push((self.text.len()..self.text.len() + text.len(), span));
        self.text.push_str(text);
    }
}

fn position(span: Span) -> Position {
    Position { line: span.unwrap().line(), column: span.unwrap().column() }
}

/// Whether the tokens have an operator at their top, as against being a name, a type, a visibility or an attribute.
fn is_compound_expression(tokens: TokenStream) -> bool {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let is_attribute = tokens.first().is_some_and(|first| is_word(first, &["doc"]));
    !is_attribute && tokens.iter().any(|token| matches!(token, TokenTree::Punct(_)) || is_word(token, &["as"]))
}
