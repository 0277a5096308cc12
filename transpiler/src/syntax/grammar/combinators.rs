//! Combinators that commit to a branch by looking ahead, where chumsky's own would try it and backtrack.

use chumsky::input::InputRef;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use super::state::{Cause, Fault, State};
use crate::base::diagnostic::Span;
use crate::base::{Name, limits};
use crate::syntax::ast::{ExprId, ExprKind, Ident};
use crate::syntax::cursor::Cursor;
use crate::syntax::literal;
use crate::syntax::token::{Kind, Token};

pub(super) type Extra<'a> = extra::Full<Fault, SimpleState<State<'a>>, ()>;
pub(super) type Input<'a, 'p> = InputRef<'a, 'p, &'a [Token], Extra<'a>>;
pub(super) type Rule<'a, O> = Boxed<'a, 'a, &'a [Token], O, Extra<'a>>;

/// Any parser of tokens, with ways to make its output into a piece of the tree.
pub(super) trait Grammar<'a, O: 'a>: Parser<'a, &'a [Token], O, Extra<'a>> + Sized + 'a {
    /// Makes a value from the output and the source that it came from.
    fn build<T: 'a>(self, make: fn(O, Span, &mut State<'a>) -> T) -> Rule<'a, T> {
        let rule = self.boxed();
        custom(move |input: &mut Input<'a, '_>| {
            let first = here(input);
            let output = input.parse(&rule)?;
            Ok(make(output, span_since(first, input), input.state()))
        })
        .boxed()
    }

    /// Makes a value from the output alone.
    fn make<T: 'a>(self, make: fn(O) -> T) -> Rule<'a, T> {
        self.map(make).boxed()
    }

    /// Makes an expression of the output.
    fn node(self, make: fn(O) -> ExprKind) -> Rule<'a, ExprId> {
        self.map(make).build(|kind, span, state| state.node(kind, span))
    }
}

impl<'a, O: 'a, P: Parser<'a, &'a [Token], O, Extra<'a>> + 'a> Grammar<'a, O> for P {}

/// A rule that is written as a function of the input.
pub(super) fn rule<'a, O>(read: impl Fn(&mut Input<'a, '_>) -> Result<O, Fault> + 'a) -> Rule<'a, O>
where
    O: 'a,
{
    custom(read).boxed()
}

/// The next token, which is not consumed.
pub(super) fn here<'a>(input: &mut Input<'a, '_>) -> Cursor<'a> {
    let index = *input.cursor().inner();
    input.state().tokens.at(index)
}

/// Consumes the next token.
pub(super) fn bump<'a>(input: &mut Input<'a, '_>) -> Cursor<'a> {
    let at = here(input);
    input.skip();
    at
}

/// Consumes the next token if it is of this kind.
pub(super) fn eat(input: &mut Input, kind: Kind) -> bool {
    here(input).is(kind) && bump(input).is(kind)
}

pub(super) fn expect<'a>(input: &mut Input<'a, '_>, kind: Kind) -> Result<Cursor<'a>, Fault> {
    let at = here(input);
    if eat(input, kind) { Ok(at) } else { Err(Fault::expected(kind.describe(), at)) }
}

/// The source from `first` to the last token that was consumed.
pub(super) fn span_since(first: Cursor, input: &mut Input) -> Span {
    Span { end: here(input).previous().end.max(first.start), ..first.span() }
}

/// A test of the tokens ahead.
#[derive(Clone, Copy)]
pub(super) enum Ahead {
    Is(Kind),
    /// A name that is a keyword in this place.
    Word(&'static str),
    When(fn(Cursor) -> bool),
    /// A test that also depends on the enclosing rules.
    Given(fn(Cursor, &State) -> bool),
    Otherwise,
}

impl Ahead {
    fn holds(self, at: Cursor, state: &State) -> bool {
        match self {
            Ahead::Is(kind) => at.is(kind),
            Ahead::Word(word) => at.is_name(word),
            Ahead::When(test) => test(at),
            Ahead::Given(test) => test(at, state),
            Ahead::Otherwise => true,
        }
    }

    pub fn sees(self, input: &mut Input) -> bool {
        let at = here(input);
        self.holds(at, input.state())
    }

    /// Consumes one token if the test holds.
    pub(super) fn eat(self, input: &mut Input) -> bool {
        let holds = self.sees(input);
        if holds {
            input.skip();
        }
        holds
    }
}

/// The first rule whose test holds. If none does, `what` was expected.
pub(super) fn cases<'a, O: 'a>(what: &'static str, cases: Vec<(Ahead, Rule<'a, O>)>) -> Rule<'a, O> {
    rule(move |input| {
        let at = here(input);
        let state = input.state();
        match cases.iter().find(|(ahead, _)| ahead.holds(at, state)) {
            Some((_, rule)) => input.parse(rule),
            None => Err(Fault::expected(what, at)),
        }
    })
}

/// `then` if the test holds, and else `otherwise`.
pub(super) fn either<'a, O: 'a>(ahead: Ahead, then: Rule<'a, O>, otherwise: Rule<'a, O>) -> Rule<'a, O> {
    rule(move |input| if ahead.sees(input) { input.parse(&then) } else { input.parse(&otherwise) })
}

/// Whatever token comes next, in a rule whose test has seen it.
pub(super) fn seen<'a>() -> Rule<'a, Cursor<'a>> {
    rule(|input| Ok(bump(input)))
}

/// The next token, without consuming it.
pub(super) fn peek<'a>() -> Rule<'a, Cursor<'a>> {
    rule(|input| Ok(here(input)))
}

pub(super) fn token<'a>(kind: Kind) -> Rule<'a, Cursor<'a>> {
    rule(move |input| expect(input, kind))
}

/// Whether a token that passes the test comes next. It is consumed.
pub(super) fn flag<'a>(ahead: Ahead) -> Rule<'a, bool> {
    rule(move |input| Ok(ahead.eat(input)))
}

/// A token of this kind, and then `inner`.
pub(super) fn behind<'a, O: 'a>(kind: Kind, inner: &Rule<'a, O>) -> Rule<'a, O> {
    token(kind).ignore_then(inner.clone()).boxed()
}

/// `inner` between a bracket and its partner.
pub(super) fn enclosed<'a, O: 'a>(open: Kind, inner: &Rule<'a, O>) -> Rule<'a, O> {
    inner.clone().delimited_by(token(open), token(open.closer().unwrap_or(Kind::End))).boxed()
}

/// `inner`, if the test holds.
pub(super) fn optional<'a, O: 'a>(ahead: Ahead, inner: &Rule<'a, O>) -> Rule<'a, Option<O>> {
    let inner = inner.clone();
    rule(move |input| ahead.sees(input).then(|| input.parse(&inner)).transpose())
}

/// One token and then `inner`, if the test holds.
pub(super) fn after<'a, O: 'a>(ahead: Ahead, inner: &Rule<'a, O>) -> Rule<'a, Option<O>> {
    let inner = inner.clone();
    rule(move |input| ahead.eat(input).then(|| input.parse(&inner)).transpose())
}

/// `inner`, for as long as the test holds.
pub(super) fn repeat<'a, O: 'a>(ahead: Ahead, inner: &Rule<'a, O>) -> Rule<'a, Vec<O>> {
    let inner = inner.clone();
    rule(move |input| {
        let mut outputs = Vec::new();
        while ahead.sees(input) {
            outputs.push(input.parse(&inner)?);
        }
        Ok(outputs)
    })
}

/// One or more of `inner`, with a token that passes the test between them.
pub(super) fn separated<'a, O: 'a>(separator: Ahead, inner: &Rule<'a, O>) -> Rule<'a, Vec<O>> {
    let inner = inner.clone();
    rule(move |input| {
        let mut outputs = vec![input.parse(&inner)?];
        while separator.eat(input) {
            outputs.push(input.parse(&inner)?);
        }
        Ok(outputs)
    })
}

/// Any number of `inner` in brackets, with commas between them and perhaps after the last.
pub(super) fn list<'a, O: 'a>(open: Kind, inner: &Rule<'a, O>) -> Rule<'a, Vec<O>> {
    loose_list(open, |_| false, inner)
}

/// A `list` in which the comma may be left out before a token that is `separate`.
pub(super) fn loose_list<'a, O: 'a>(open: Kind, separate: fn(Cursor) -> bool, inner: &Rule<'a, O>) -> Rule<'a, Vec<O>> {
    let (close, expected) = match open {
        Kind::OpenParen => (Kind::CloseParen, "`,` or `)`"),
        Kind::OpenBracket => (Kind::CloseBracket, "`,` or `]`"),
        Kind::Less => (Kind::Greater, "`,` or `>`"),
        _ => (Kind::CloseBrace, "`,` or `}`"),
    };
    let inner = inner.clone();
    rule(move |input| {
        expect(input, open)?;
        let mut outputs = Vec::new();
        while !eat(input, close) {
            outputs.push(input.parse(&inner)?);
            let at = here(input);
            if !eat(input, Kind::Comma) && !at.is(close) && !separate(at) {
                return Err(Fault::expected(expected, at));
            }
        }
        Ok(outputs)
    })
}

/// What stands in round brackets.
pub(super) struct Parenthesized<O> {
    pub parts: Vec<O>,
    ends_with_comma: bool,
}

impl<O> Parenthesized<O> {
    /// The one part that the brackets group, or else the parts of a tuple.
    pub fn grouped(mut self) -> Result<O, Vec<O>> {
        if self.parts.len() == 1 && !self.ends_with_comma { Ok(self.parts.remove(0)) } else { Err(self.parts) }
    }
}

pub(super) fn tuple<'a, O: 'a>(inner: &Rule<'a, O>) -> Rule<'a, Parenthesized<O>> {
    list(Kind::OpenParen, inner)
        .then(peek())
        .make(|(parts, next)| Parenthesized { parts, ends_with_comma: next.previous().previous().is(Kind::Comma) })
}

/// `inner`, as one level towards the limit on nesting.
pub(super) fn nested<'a, O: 'a>(inner: Rule<'a, O>) -> Rule<'a, O> {
    rule(move |input| {
        if input.state().nesting >= limits::NESTING {
            return Err(Fault { at: here(input).index, cause: Cause::TooDeep });
        }
        input.state().nesting += 1;
        let output = branch(input, &inner);
        input.state().nesting -= 1;
        output
    })
}

/// Runs `inner` as a subtree beside those that were read before it, so that its height is not added to theirs.
pub(super) fn branch<'a, O>(input: &mut Input<'a, '_>, inner: &Rule<'a, O>) -> Result<O, Fault> {
    let (first, beside) = (here(input), std::mem::take(&mut input.state().height));
    let output = input.parse(inner).and_then(|output| input.state().raise(1, first).map(|()| output));
    let state = input.state();
    state.height = if output.is_ok() { beside.max(state.height) } else { beside };
    output
}

pub(super) fn name<'a>() -> Rule<'a, Ident> {
    rule(|input| expect(input, Kind::Name).map(Cursor::ident))
}

/// A name or a keyword, where there is no doubt that it names something.
pub(super) fn word<'a>() -> Rule<'a, Ident> {
    either(Ahead::When(|at| at.kind.is_word()), seen().make(Cursor::ident), name())
}

/// `a.b.c`.
pub(super) fn dotted_names<'a>() -> Rule<'a, Vec<Ident>> {
    separated(Ahead::When(|at| at.starts(&[Kind::Dot, Kind::Name])), &name())
}

/// The contents of a string literal.
pub(super) fn string<'a>() -> Rule<'a, Name> {
    token(Kind::Str).build(|token, _, state| state.accept(literal::text(token)).unwrap_or_default())
}
