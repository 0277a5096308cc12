//! Expressions that make values: literals, names, collections, lambdas and templates.

use chumsky::prelude::*;

use super::combinators::{Ahead::*, *};
use super::operators::{Precedence, Suffixes, assignment, operators};
use super::state::State;
use super::{Rules, control, lookahead, pattern, types};
use crate::base::diagnostic::Span;
use crate::syntax::ast::{Argument, Element, ExprId, ExprKind, FieldInit, Literal, MapEntry, TemplatePart};
use crate::syntax::token::Kind;
use crate::syntax::{format_spec, literal};

/// Ties the knot: types hold expressions, and expressions hold types, patterns and each other.
pub(super) fn rules<'a>() -> Rules<'a> {
    let mut outer = None;
    let expr = recursive(|expr| {
        let expr = expr.boxed();
        let value = recursive(|value| {
            let rules = Rules::new(expr.clone(), value.boxed());
            nested(operators(&atom(&rules), Some(Suffixes::new(&rules)), Precedence::Pipe))
        })
        .boxed();
        assignment(outer.insert(value), &expr)
    })
    .boxed();
    Rules::new(expr.clone(), outer.unwrap_or(expr))
}

impl<'a> Rules<'a> {
    fn new(expr: Rule<'a, ExprId>, value: Rule<'a, ExprId>) -> Self {
        let simple = vec![
            (When(lookahead::literal), literal().node(ExprKind::Literal)),
            (Is(Kind::OpenParen), enclosed(Kind::OpenParen, &value).build(bracketed)),
            (Otherwise, variable()),
        ];
        let constant = operators(&cases("a constant", simple), None, Precedence::Sum);
        let (ty, type_argument, type_path) = types::rules(&constant);
        Rules { expr, value, ty, type_argument, type_path, pattern: pattern::pattern() }
    }
}

fn atom<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    use Kind::*;
    let element = spread_or(rules, Element::Spread, rules.expr.clone().make(Element::One));
    let named = vec![
        (When(lookahead::struct_literal), struct_literal(rules)),
        (When(lookahead::labeled_block), control::labeled_block(rules)),
        (When(|at| at.is_name("try") && at.next().is(OpenBrace)), control::try_block(rules)),
        (When(|at| at.is_name("with") && at.next().is(Name) && !at.next().opens_line), control::with(rules)),
        (When(|at| !at.is_name("return")), seen().node(|name| ExprKind::Name(name.text().into()))),
    ];
    let mut atoms = vec![
        (Given(lookahead::lambda), lambda(rules)),
        (Is(Name), cases("an expression", named)),
        (When(lookahead::literal), literal().node(ExprKind::Literal)),
        (Is(OpenParen), parenthesized(rules)),
        (Is(OpenBracket), list(OpenBracket, &element).node(ExprKind::List)),
        (When(lookahead::map), map(rules)),
        (Is(OpenTemplate), template(rules)),
        (When(|at| at.starts(&[Dollar, Name])), variable()),
        (When(|at| at.starts(&[At, Name, OpenParen]) && !lookahead::signature(at.next())), behind(At, &variable())),
        (
            When(|at| at.is(Hash) && (!at.next().is(Name) || at.next().is_name("div"))),
            seen().node(|_| ExprKind::Length),
        ),
    ];
    atoms.extend(control::atoms(rules));
    cases("an expression", atoms)
}

fn variable<'a>() -> Rule<'a, ExprId> {
    flag(Is(Kind::Dollar)).ignore_then(name()).node(|name| ExprKind::Name(name.name))
}

/// A literal that `lookahead::literal` has seen.
pub(super) fn literal<'a>() -> Rule<'a, Literal> {
    flag(Is(Kind::Minus))
        .then(seen())
        .build(|(negative, token), _, state| state.accept(literal::value(token, negative)).unwrap_or(Literal::Int(0)))
}

/// A tuple, or an expression in brackets.
fn parenthesized<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    tuple(&rules.expr).build(|parts, span, state| match parts.grouped() {
        Ok(inner) => bracketed(inner, span, state),
        Err(parts) => state.node(ExprKind::Tuple(parts), span),
    })
}

fn bracketed(inner: ExprId, span: Span, state: &mut State) -> ExprId {
    state.bracket(state.exprs[inner].span, span);
    inner
}

/// `...value`, or else `other`.
fn spread_or<'a, O: 'a>(rules: &Rules<'a>, spread: fn(ExprId) -> O, other: Rule<'a, O>) -> Rule<'a, O> {
    either(Is(Kind::Ellipsis), behind(Kind::Ellipsis, &rules.expr).make(spread), other)
}

fn map<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    let bare = word().node(|word| ExprKind::Literal(Literal::Str(word.name)));
    let key = cases(
        "a key",
        vec![
            (When(|at| lookahead::label(at) && !at.kind.is_literal()), bare),
            (Is(Kind::OpenBracket), enclosed(Kind::OpenBracket, &rules.expr)),
            (Otherwise, rules.value.clone()),
        ],
    );
    let entry = key.then(behind(Kind::Colon, &rules.expr)).make(|(key, value)| MapEntry::One(key, value));
    list(Kind::OpenBrace, &spread_or(rules, MapEntry::Spread, entry)).node(ExprKind::Map)
}

fn struct_literal<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    let field = word().then(after(Is(Kind::Colon), &rules.expr)).build(|(name, value), _, state| {
        let value = value.unwrap_or_else(|| state.pun(&name));
        FieldInit::One(name, value)
    });
    let fields = list(Kind::OpenBrace, &spread_or(rules, FieldInit::Spread, field));
    rules.type_path.clone().then(fields).node(|(path, fields)| ExprKind::Struct { path, fields })
}

/// The arguments of a call or an attribute, in their brackets.
pub(super) fn arguments<'a>(rules: &Rules<'a>) -> Rule<'a, Vec<Argument>> {
    let value = optional(When(|at| !matches!(at.kind, Kind::Comma | Kind::CloseParen)), &rules.expr);
    let labeled = word().then(behind(Kind::Colon, &value)).build(|(label, value), _, state| {
        let value = value.unwrap_or_else(|| state.pun(&label));
        Argument { label: Some(label), value, spread: false }
    });
    let positional = flag(Is(Kind::Ellipsis)).then(rules.expr.clone());
    let positional = positional.make(|(spread, value)| Argument { label: None, value, spread });
    list(Kind::OpenParen, &either(When(lookahead::label), labeled, positional))
}

fn lambda<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    let param = flag(Is(Kind::Dollar)).ignore_then(name()).then(after(Is(Kind::Colon), &rules.ty)).boxed();
    let params = either(Is(Kind::OpenParen), list(Kind::OpenParen, &param), name().make(|name| vec![(name, None)]));
    let result = rules.ty.clone().then_ignore(token(Kind::Eq)).make(Box::new);
    group((params, behind(Kind::Arrow, &optional(When(lookahead::lambda_result), &result)), rules.expr.clone()))
        .node(|(params, result, body)| ExprKind::Lambda { params, result, body })
}

fn template<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    let text =
        seen().build(|token, _, state| TemplatePart::Text(state.accept(literal::text(token)).unwrap_or_default()));
    let spec = seen().build(|token, _, state| state.accept(format_spec::parse(token)).unwrap_or_default());
    let hole = rules.expr.clone().then(optional(Is(Kind::FormatSpec), &spec));
    let hole = enclosed(Kind::OpenHole, &hole.make(|(value, spec)| TemplatePart::Value(value, spec)));
    let parts = repeat(When(|at| !at.kind.closes()), &either(Is(Kind::TemplateText), text, hole));
    enclosed(Kind::OpenTemplate, &parts).node(ExprKind::Template)
}
