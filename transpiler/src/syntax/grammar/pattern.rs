//! Patterns. One grammar serves `let`, `for`, arms and parameters; the checker says which may fail to match.

use chumsky::prelude::*;

use super::combinators::{Ahead::*, *};
use super::state::State;
use super::{expr, lookahead};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::{Ident, Pattern, PatternKind};
use crate::syntax::codes;
use crate::syntax::cursor::Cursor;
use crate::syntax::token::Kind;

pub(super) fn pattern<'a>() -> Rule<'a, Pattern> {
    recursive(|pattern| {
        let pattern = pattern.boxed();
        let single = recursive(|single| nested(single_pattern(&pattern, &single.boxed()))).boxed();
        separated(Is(Kind::Bar), &single).build(|mut alternatives, span, _| match alternatives.len() {
            1 => alternatives.remove(0),
            _ => Pattern { kind: PatternKind::Or(alternatives), span },
        })
    })
    .boxed()
}

/// A pattern without a `|` outside brackets.
fn single_pattern<'a>(pattern: &Rule<'a, Pattern>, single: &Rule<'a, Pattern>) -> Rule<'a, Pattern> {
    use Kind::*;
    let literal = located(expr::literal().make(PatternKind::Literal));
    let bound = either(When(lookahead::literal), literal.clone(), binding());
    let range = group((bound.clone(), seen(), bound)).make(|(start, dots, end)| PatternKind::Range {
        start: Box::new(start),
        end: Box::new(end),
        inclusive: dots.is(DotDotEq),
    });
    let named = group((flag(Is(Dollar)), name(), after(Is(At), single)));
    let named = named.make(|(immutable, name, inner)| name_pattern(name, immutable, inner));
    let tuple = tuple(pattern).build(|parts, span, state| match parts.grouped() {
        Ok(inner) => {
            state.bracket(inner.span, span);
            inner
        }
        Err(parts) => Pattern { kind: PatternKind::Tuple(parts), span },
    });
    cases(
        "a pattern",
        vec![
            (When(is_range), located(range)),
            (When(|at| at.is(OpenBrace) || is_struct(at)), struct_pattern(pattern)),
            (When(|at| at.starts(&[Name, OpenParen]) || at.starts(&[Name, Dot, Name])), variant(pattern)),
            (When(|at| matches!(at.kind, Name | Dollar)), located(named)),
            (When(lookahead::literal), literal),
            (Is(OpenParen), tuple),
            (Is(OpenBracket), list_pattern(pattern)),
        ],
    )
}

fn located<'a>(kind: Rule<'a, PatternKind>) -> Rule<'a, Pattern> {
    kind.build(|kind, span, _| Pattern { kind, span })
}

fn is_range(at: Cursor) -> bool {
    let last = if matches!(at.kind, Kind::Minus | Kind::Dollar) { at.next() } else { at };
    let (dots, end) = (last.next(), last.ahead(2));
    // The `first ..rest` of a list may have no comma.
    matches!(dots.kind, Kind::DotDot | Kind::DotDotEq)
        && (last.kind.is_literal() || last.is(Kind::Name))
        && (last.kind.is_literal() || dots.is(Kind::DotDotEq) || dots.touches == end.touches && !end.kind.closes())
}

fn is_struct(at: Cursor) -> bool {
    at.is(Kind::Name) && lookahead::path_end(at).next().is(Kind::OpenBrace)
}

fn name_pattern(name: Ident, immutable: bool, inner: Option<Pattern>) -> PatternKind {
    match inner {
        None if name.name == "_" => PatternKind::Wildcard,
        _ => PatternKind::Name { name, immutable, inner: inner.map(Box::new) },
    }
}

/// `x`, `$x` or `_`.
fn binding<'a>() -> Rule<'a, Pattern> {
    located(flag(Is(Kind::Dollar)).then(name()).make(|(immutable, name)| name_pattern(name, immutable, None)))
}

/// The pattern of a field, or the binding that a pun stands for.
fn field_pattern(name: &Ident, immutable: bool, written: Option<Pattern>, state: &mut State) -> Pattern {
    written.unwrap_or_else(|| {
        state.extras.puns.push(name.span);
        Pattern { kind: name_pattern(name.clone(), immutable, None), span: name.span }
    })
}

fn variant<'a>(pattern: &Rule<'a, Pattern>) -> Rule<'a, Pattern> {
    let value = optional(When(|at| !matches!(at.kind, Kind::Comma | Kind::CloseParen)), pattern);
    let labeled = word().then(behind(Kind::Colon, &value)).build(|(name, value), _, state| {
        let pattern = field_pattern(&name, false, value, state);
        (Some(name), pattern)
    });
    let field = either(When(lookahead::label), labeled, pattern.clone().make(|pattern| (None, pattern)));
    let variant = dotted_names().then(optional(Is(Kind::OpenParen), &list(Kind::OpenParen, &field)));
    located(variant.make(|(path, fields)| PatternKind::Variant { path, fields: fields.unwrap_or_default() }))
}

fn is_rest(at: Cursor) -> bool {
    matches!(at.kind, Kind::DotDot | Kind::Ellipsis)
}

fn struct_pattern<'a>(pattern: &Rule<'a, Pattern>) -> Rule<'a, Pattern> {
    let field = group((flag(Is(Kind::Dollar)), word(), after(Is(Kind::Colon), pattern))).build(
        |(immutable, name, value), _, state| {
            let pattern = field_pattern(&name, immutable, value, state);
            Some((name, pattern))
        },
    );
    let fields = loose_list(Kind::OpenBrace, is_rest, &either(When(is_rest), seen().make(|_| None), field));
    located(optional(Is(Kind::Name), &dotted_names()).then(fields).make(|(path, fields)| PatternKind::Struct {
        path: path.unwrap_or_default(),
        fields: fields.into_iter().flatten().collect(),
    }))
}

enum Element {
    One(Pattern),
    Rest(Pattern),
}

fn list_pattern<'a>(pattern: &Rule<'a, Pattern>) -> Rule<'a, Pattern> {
    let name = optional(When(|at| matches!(at.kind, Kind::Name | Kind::Dollar)), &binding());
    let rest = seen().ignore_then(name);
    let rest = rest.build(|name, span, _| Element::Rest(name.unwrap_or(Pattern { kind: PatternKind::Wildcard, span })));
    let element = either(When(is_rest), rest, pattern.clone().make(Element::One));
    loose_list(Kind::OpenBracket, is_rest, &element).build(split_at_rest)
}

fn split_at_rest(elements: Vec<Element>, span: Span, state: &mut State) -> Pattern {
    let (mut before, mut rest, mut after) = (Vec::new(), None::<Box<Pattern>>, Vec::new());
    for element in elements {
        match (element, &rest) {
            (Element::One(pattern), None) => before.push(pattern),
            (Element::One(pattern), Some(_)) => after.push(pattern),
            (Element::Rest(pattern), None) => rest = Some(Box::new(pattern)),
            (Element::Rest(second), Some(first)) => state.refuse(
                Diagnostic::new(codes::UNEXPECTED, second.span, "a list pattern can have only one `..`")
                    .also(first.span, "the first is here"),
            ),
        }
    }
    Pattern { kind: PatternKind::List { before, rest, after }, span }
}
