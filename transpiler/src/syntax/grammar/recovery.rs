//! Where statements and declarations end, and how reading goes on after one that has a fault.

use super::combinators::{Grammar, Input, Rule, eat, here, rule};
use super::lookahead;
use super::state::{Cause, Fault};
use crate::syntax::cursor::Cursor;
use crate::syntax::token::Kind;

/// `inner`, as a statement, an arm or a declaration: lines that are indented further than its first continue it.
pub(super) fn anchored<'a, O: 'a>(inner: Rule<'a, O>) -> Rule<'a, O> {
    rule(move |input| {
        let first = here(input);
        let outer = std::mem::replace(&mut input.state().statement, first);
        let output = input.parse(&inner);
        input.state().statement = outer;
        output
    })
}

/// What ends a statement or a declaration. The output says whether it was a `;`.
pub(super) fn terminator<'a>() -> Rule<'a, bool> {
    rule(|input| {
        let at = here(input);
        if eat(input, Kind::Semicolon) {
            while eat(input, Kind::Semicolon) {}
            return Ok(true);
        }
        let is_separate = at.opens_line || at.kind.closes() || at.previous().is(Kind::CloseBrace);
        if eat(input, Kind::Comma) || is_separate && !at.is(Kind::Invalid) || lookahead::declaration(at) {
            return Ok(false);
        }
        Err(Fault::expected("`;` or a line break", at))
    })
}

/// `inner`, or `None` if it has a fault. That is reported, and the rest of the statement or declaration is skipped.
pub(super) fn recovering<'a, O: 'a>(inner: Rule<'a, O>) -> Rule<'a, Option<O>> {
    attempt(inner).make(|attempt| if attempt.is_whole { attempt.output } else { None })
}

/// What became of a rule.
pub(super) struct Attempt<'a, O> {
    pub first: Cursor<'a>,
    /// Absent if the rule itself failed, and not only a statement within it.
    pub output: Option<O>,
    pub is_whole: bool,
}

/// As [`recovering`], for a caller that has a use for what is faulty.
pub(super) fn attempt<'a, O: 'a>(inner: Rule<'a, O>) -> Rule<'a, Attempt<'a, O>> {
    rule(move |input| {
        let (start, first, faults) = (input.save(), here(input), input.state().faults);
        match input.parse(&inner) {
            Ok(output) => Ok(Attempt { first, output: Some(output), is_whole: input.state().faults == faults }),
            // The neighbours of a statement that is past a limit are likely past it too, and one refusal is enough.
            Err(fault) if !matches!(fault.cause, Cause::Expected(_)) && input.state().nesting > 0 => Err(fault),
            Err(fault) => {
                input.rewind(start);
                resume(input, first, fault);
                Ok(Attempt { first, output: None, is_whole: false })
            }
        }
    })
}

/// Reports `fault`, and skips from `first` to the next statement or declaration in the same brackets.
pub(super) fn resume(input: &mut Input, first: Cursor, fault: Fault) {
    input.state().report(fault);
    let (statement, gives_up) = (input.state().statement, input.state().errors.is_full());
    let is_boundary = |at: Cursor| {
        let is_outdented = at.opens_line && at.indent <= statement.indent;
        let follows_semicolon = at.previous().is(Kind::Semicolon) && at.index > fault.at && !at.opens_line;
        let starts = lookahead::declaration(at) || lookahead::expression(at) && !at.is(Kind::OpenBrace);
        at.index > statement.index && at.index >= fault.at && starts && (is_outdented || follows_semicolon)
    };
    let mut target = first;
    while !target.kind.closes() && (gives_up || !is_boundary(target)) {
        target = target.over();
    }
    (first.index..target.index).for_each(|_| input.skip());
}
