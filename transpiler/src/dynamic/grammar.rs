//! The pieces that the three grammars are made of, and the wording of a syntax error.

use chumsky::error::{RichPattern, RichReason};
use chumsky::input::{MapExtra, MappedInput};
use chumsky::prelude::*;

use super::builtin::Operator;
use super::codes;
use super::ir::Literal;
use super::token::{Token, Tokens};
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, FileId, Span};

type Extent = SimpleSpan<usize, FileId>;
pub type Stream<'t> = MappedInput<'t, Token<'t>, Extent, &'t [(Token<'t>, Extent)]>;
pub type Extra<'t> = extra::Err<Rich<'t, Token<'t>, Extent>>;

/// A rule of a grammar. Boxing each one keeps the types, and so the compile time, small.
pub type Rule<'t, T> = Boxed<'t, 't, Stream<'t>, T, Extra<'t>>;

/// A name, and where it stands.
#[derive(Clone, Debug)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

/// Runs `grammar` over all of `tokens`, and reports the first mistake.
pub fn parse<T>(tokens: Tokens<'_>, file: FileId, grammar: for<'t> fn(&'t ()) -> Rule<'t, T>) -> Result<T, Diagnostic> {
    let extent = |start: u32, end: u32| Extent { start: start as usize, end: end as usize, context: file };
    let last = tokens.last().map_or(0, |(_, span)| span.end);
    let tokens: Vec<_> = tokens.into_iter().map(|(token, span)| (token, extent(span.start, span.end))).collect();
    let result = grammar(&()).parse(tokens.as_slice().split_token_span(extent(last, last))).into_result();
    result.map_err(|errors| match errors.first() {
        Some(error) => report(error),
        None => Diagnostic::unplaced(codes::SYNTAX, "this file cannot be parsed"),
    })
}

fn report(error: &Rich<'_, Token<'_>, Extent>) -> Diagnostic {
    let span = to_span(*error.span());
    if let RichReason::Custom(message) = error.reason() {
        return Diagnostic::new(codes::SYNTAX, span, message);
    }
    let mut expected: Vec<String> = Vec::new();
    for pattern in error.expected() {
        let text = match pattern {
            RichPattern::Token(token) => token.to_string(),
            RichPattern::Label(label) => label.to_string(),
            _ => continue,
        };
        if !expected.contains(&text) {
            expected.push(text);
        }
    }
    let found = error.found().map_or_else(|| "the end of the file".to_owned(), Token::to_string);
    let expected = match expected.as_slice() {
        [] => return Diagnostic::new(codes::SYNTAX, span, format!("did not expect {found} here")),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    };
    Diagnostic::new(codes::SYNTAX, span, format!("expected {expected}, found {found}"))
}

pub fn to_span(extent: Extent) -> Span {
    // An empty match runs from the next token's start back to the last one's end.
    Span::new(extent.context, extent.start.min(extent.end)..extent.end)
}

/// A piece of punctuation or a keyword.
pub fn symbol<'t>(text: &'static str) -> Rule<'t, Span> {
    just(Token::Symbol(text)).map_with(|_, extra| to_span(extra.span())).boxed()
}

/// The same where it could go on an expression. Messages name all of those as one.
pub fn infix_symbol<'t>(text: &'static str) -> Rule<'t, Span> {
    symbol(text).labelled("an operator").boxed()
}

/// Any of these operators.
pub fn operator<'t>(operators: &'static [Operator]) -> Rule<'t, (Operator, Span)> {
    let spelled = |text: &str| operators.iter().copied().find(|operator| operator.spelling().1 == text);
    let found =
        chumsky::primitive::select(move |token, extra: &mut MapExtra<'t, '_, Stream<'t>, Extra<'t>>| match token {
            Token::Symbol(text) => Some((spelled(text)?, to_span(extra.span()))),
            _ => None,
        });
    found.labelled("an operator").boxed()
}

pub fn ident<'t>() -> Rule<'t, Ident> {
    select! { Token::Name(name) = extra => Ident { name: name.into(), span: to_span(extra.span()) } }
        .labelled("a name")
        .boxed()
}

/// A number, a character, a string without interpolations, `true` or `false`.
pub fn literal<'t>() -> Rule<'t, Literal> {
    let literal = select! {
        Token::Int(number) => Literal::Int(number),
        Token::Float(number) => Literal::Float(number),
        Token::Char(character) => Literal::Char(character),
        Token::Text(text) => Literal::Text(text),
        Token::Symbol("true") => Literal::Bool(true),
        Token::Symbol("false") => Literal::Bool(false),
    };
    literal.labelled("a literal").boxed()
}

/// `inner` between two symbols.
pub fn within<'t, T: 't>(open: &'static str, inner: Rule<'t, T>, close: &'static str) -> Rule<'t, T> {
    inner.delimited_by(symbol(open), symbol(close)).boxed()
}

/// Items between two symbols, with commas between them and perhaps after the last.
pub fn list<'t, T: 't>(open: &'static str, item: Rule<'t, T>, close: &'static str) -> Rule<'t, Vec<T>> {
    within(open, item.separated_by(symbol(",")).allow_trailing().collect().boxed(), close)
}

/// The parts of a template.
pub fn template<'t, T: 't>(part: Rule<'t, T>) -> Rule<'t, Vec<T>> {
    part.repeated().collect().delimited_by(just(Token::TemplateStart), just(Token::TemplateEnd)).boxed()
}

/// A node of a syntax tree.
#[derive(Clone, Debug)]
pub struct Node<K> {
    pub kind: K,
    /// Where it is. For an operation, that is where its operator or name is.
    pub span: Span,
}

/// Makes nodes that span all that `rule` matches.
pub fn node<'t, K: 't>(rule: impl Parser<'t, Stream<'t>, K, Extra<'t>> + 't) -> Rule<'t, Node<K>> {
    rule.map_with(|kind, extra| Node { kind, span: to_span(extra.span()) }).boxed()
}
