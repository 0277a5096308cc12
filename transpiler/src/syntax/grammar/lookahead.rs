//! The tests by which the grammar tells look-alike forms apart, before it consumes any of their tokens.

use super::state::State;
use crate::syntax::cursor::Cursor;
use crate::syntax::literal;
use crate::syntax::token::Kind::*;

/// How many tokens and groups a test may pass over. It keeps the time linear.
const REACH: usize = 128;

/// Whether an expression can start here.
pub fn expression(at: Cursor) -> bool {
    at.kind.is_literal()
        || matches!(at.kind, Name | Dollar | Hash | Minus | Bang | Tilde)
        || matches!(at.kind, OpenParen | OpenBracket | OpenBrace | OpenTemplate)
        || matches!(at.kind, If | Match | For | While | Loop | Break | Continue | Let | Unsafe)
}

/// Whether a token that could start a statement belongs to the one before it.
pub(super) fn continues(at: Cursor, state: &State) -> bool {
    !at.opens_line || at.indent > state.statement.indent
}

/// A `-` that is part of the number after it.
pub(super) fn negative_number(at: Cursor) -> bool {
    at.starts(&[Minus, Number]) && !at.ahead(2).is(StarStar) && !literal::is_size(at.next().text())
}

pub(super) fn literal(at: Cursor) -> bool {
    at.kind.is_literal() || negative_number(at)
}

/// `x ->` or `(…) ->`.
pub(super) fn lambda(at: Cursor, state: &State) -> bool {
    matches!(at.kind, Name | OpenParen) && at.over().is(Arrow) && state.guard_end != Some(at.over().index)
}

/// The `int =` of `() -> int = 1`, as against the assignment in `() -> total = 1`.
pub(super) fn lambda_result(mut at: Cursor) -> bool {
    for _ in 0..REACH {
        let end = match at.kind {
            Name if names_type(path_end(at)) => skip_type_arguments(path_end(at).next()),
            OpenParen | OpenBracket | OpenBrace => at.over(),
            _ => return false,
        };
        // In `() -> () -> int = 1` the type belongs to the inner lambda, unless a lambda follows the `=`.
        let is_function = at.is(OpenParen) && end.is(Arrow) && (!at.next().is(CloseParen) || yields_lambda(end));
        if !(is_function && !label(at.next()) || at.is(Name) && end.is(Plus)) {
            return end.is(Eq);
        }
        at = end.next();
    }
    false
}

/// Whether the first `=` from here on has a lambda after it.
fn yields_lambda(at: Cursor) -> bool {
    let equals = at.siblings().take(REACH).find(|at| at.is(Eq));
    equals.is_some_and(|equals| equals.next().over().is(Arrow))
}

/// The last name of `a.b.c`.
pub(super) fn path_end(mut at: Cursor) -> Cursor {
    while at.next().starts(&[Dot, Name]) {
        at = at.ahead(2);
    }
    at
}

pub fn is_primitive(at: Cursor) -> bool {
    matches!(at.text(), "int" | "float" | "bool" | "str" | "char" | "byte" | "void")
}

fn is_capitalized(at: Cursor) -> bool {
    at.text().trim_start_matches('_').starts_with(|first: char| first.is_ascii_uppercase())
}

fn names_type(at: Cursor) -> bool {
    is_capitalized(at) || is_primitive(at)
}

/// The token after `<…>`, if what starts here can be type arguments or parameters. Else this token.
fn skip_type_arguments(open: Cursor) -> Cursor {
    if !open.is(Less) {
        return open;
    }
    let mut depth = 0;
    for at in open.siblings().take(REACH) {
        match at.kind {
            Less => depth += 1,
            Greater if depth == 1 => return at.next(),
            Greater => depth -= 1,
            Name | Number | True | False | Impl | Dollar | Dot | Comma | Colon | ColonColon | Eq | Arrow => {}
            Plus | Minus | Star | Slash | OpenParen | OpenBracket | OpenBrace => {}
            _ => break,
        }
    }
    open
}

/// The `<` of `channel<int>(…)` or `Option<int>.some(…)`, as against that of `f(a < b, c > (d))`.
pub(super) fn type_arguments(open: Cursor) -> bool {
    let end = skip_type_arguments(open);
    if end.index == open.index || !matches!(end.kind, OpenParen | Dot) {
        return false;
    }
    let inside = || open.siblings().take_while(|at| at.index < end.index);
    let is_variable = |at: Cursor| at.is(Name) && !names_type(path_end(at)) && !at.previous().is(Dollar);
    inside().all(|at| !matches!(at.kind, Colon | Eq))
        && (open.touches && end.touches || !inside().any(|at| at.is(Comma)) || !inside().any(is_variable))
}

/// `Point { x: 1 }`, as against the `value { … }` of a `match`. No arm starts as a field does.
pub(super) fn struct_literal(at: Cursor) -> bool {
    if !at.is(Name) {
        return false;
    }
    let name = path_end(at);
    let brace = if is_capitalized(name) { skip_type_arguments(name.next()) } else { name.next() };
    if !brace.is(OpenBrace) {
        return false;
    }
    let first = brace.next();
    let has_value = first.is(Ellipsis) || label(first);
    let has_pun = first.is(CloseBrace) || first.is(Name) && matches!(first.next().kind, Comma | CloseBrace);
    if brace.opens_line { has_value && is_capitalized(name) } else { has_value || has_pun && is_capitalized(name) }
}

/// `name:`, where the name may be a keyword, as against the start of `break:outer` or `block:done { … }`.
pub(super) fn label(at: Cursor) -> bool {
    if !at.kind.is_word() || !at.next().is(Colon) {
        return false;
    }
    match at.kind {
        Break | Continue => !at.ahead(2).is(Name),
        For | While | Loop => !(at.ahead(2).is(Name) && expression(at.ahead(3)) && !at.ahead(3).touches),
        _ => !labeled_block(at),
    }
}

pub(super) fn labeled_block(at: Cursor) -> bool {
    at.starts(&[Name, Colon, Name, OpenBrace]) && at.is_name("block") && !is_capitalized(at.ahead(2))
}

/// The `{` of a map, as against that of a block.
pub(super) fn map(at: Cursor) -> bool {
    let first = at.next();
    if !at.is(OpenBrace) {
        return false;
    }
    if first.kind.is_word() && first.next().is(Colon) {
        return label(first);
    }
    let is_in_key = |at: &Cursor| {
        (at.index == first.index || !at.opens_line && !labeled_block(*at))
            && (at.kind.is_literal() || matches!(at.kind, Name | Dollar | Dot | Minus) || at.kind.closer().is_some())
    };
    let key_end = first.siblings().take(REACH).take_while(is_in_key).last();
    matches!(first.kind, CloseBrace | Ellipsis) || key_end.is_some_and(|last| last.over().is(Colon))
}

/// The `{` of `type Ages = {str: int}`, as against that of a struct.
pub(super) fn map_type(at: Cursor) -> bool {
    let key = at.next();
    if !label(key) {
        return !key.is(CloseBrace) && key.siblings().take(REACH).any(|at| at.is(Colon)) && !key.next().is(Name);
    }
    let is_type = key.is_name("str") || key.is_name("int") || key.touches && names_type(key);
    is_type && !key.ahead(2).siblings().any(|at| at.is(Colon))
}

/// The `name (…) ->` of a declaration, as against a call or the right side of the operator `@`.
pub fn signature(name: Cursor) -> bool {
    let params = skip_type_arguments(name.next());
    let rest = params.over();
    name.kind.is_word()
        && (params.is_name("tests")
            || params.is(OpenParen) && (matches!(rest.kind, Arrow | Eq) || rest.is_name("uses")))
}

/// Whether a declaration starts here, as against a statement of a script.
pub fn declaration(at: Cursor) -> bool {
    let next = at.next();
    match at.kind {
        Pub | Type | Trait | Impl | Use => !next.is(Colon) && !at.previous().is(Dot),
        Hash => matches!(next.kind, Name | OpenBracket | Bang),
        At => at.opens_line && next.touches || at.previous().is(Semicolon) || signature(next),
        Let => next.starts(&[Dollar, Name]) && matches!(at.ahead(3).kind, Eq | Colon),
        Dollar => next.is(Name) && (matches!(at.ahead(2).kind, Eq | Colon) || signature(next)),
        Name if next.opens_line => false,
        Name => match at.text() {
            "def" => next.is(Impl),
            "extern" => next.is(Str),
            "capset" => next.is(Name),
            "extension" => matches!(next.kind, Name | Str),
            "extend" if next.is(OpenParen) && next.over().is(Arrow) => !next.touches,
            "extend" => matches!(next.kind, Name | Less) || next.kind.closer().is_some() && opens_members(next.over()),
            _ => false,
        },
        _ => false,
    }
}

fn opens_members(at: Cursor) -> bool {
    at.is(OpenBrace) || at.is_name("where")
}
