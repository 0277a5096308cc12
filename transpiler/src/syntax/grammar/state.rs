//! What the rules share while they run, and how they fail.

use chumsky::error::{Error, LabelError};
use chumsky::span::SimpleSpan;
use chumsky::util::MaybeRef;
use la_arena::Arena;

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::syntax::ast::{Expr, ExprId, ExprKind, Ident};
use crate::syntax::cursor::{Cursor, Tokens};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Brackets, Errors, Extras, Keep, mistakes};

pub(super) struct State<'a> {
    pub tokens: &'a Tokens<'a>,
    pub exprs: Arena<Expr>,
    pub errors: Errors,
    pub keep: Keep,
    pub extras: Extras,
    /// How many faults the rules have recovered from.
    pub faults: usize,
    /// The first token of the innermost statement, arm or declaration.
    pub statement: Cursor<'a>,
    /// The index of the `->` that ends the guard being read. It starts no lambda.
    pub guard_end: Option<usize>,
    /// How many rules enclose the one that runs.
    pub nesting: usize,
    /// An upper bound on the depth of the tree that the running rule has built so far.
    pub height: usize,
}

impl<'a> State<'a> {
    pub fn new(tokens: &'a Tokens<'a>, keep: Keep, errors: Errors) -> Self {
        let (exprs, statement) = (Arena::new(), tokens.at(0));
        Self {
            tokens,
            exprs,
            errors,
            keep,
            extras: Extras::default(),
            faults: 0,
            statement,
            guard_end: None,
            nesting: 0,
            height: 0,
        }
    }

    pub fn node(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.exprs.alloc(Expr { kind, span })
    }

    /// The value that a pun, such as the `x` of `Point { x }`, stands for.
    pub fn pun(&mut self, name: &Ident) -> ExprId {
        self.extras.puns.push(name.span);
        self.node(ExprKind::Name(name.name.clone()), name.span)
    }

    /// Notes the brackets at `outer`, which only group the node at `inner`.
    pub fn bracket(&mut self, inner: Span, outer: Span) {
        self.extras.brackets.push(Brackets { inner, outer });
    }

    /// Puts `count` more levels on top of the tree, at the token `at`.
    pub fn raise(&mut self, count: usize, at: Cursor) -> Result<(), Fault> {
        self.height += count;
        if self.height > limits::CHAIN { Err(Fault { at: at.index, cause: Cause::TooLong }) } else { Ok(()) }
    }

    /// Reports a literal that has no value. The declaration around it then counts as faulty.
    pub fn accept<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.refuse(error)).ok()
    }

    /// Reports an error after which the rule can go on.
    pub fn refuse(&mut self, error: Diagnostic) {
        self.faults += 1;
        let offset = error.span().map_or(0, |span| span.start);
        let repaired = &self.tokens.repaired;
        let around = repaired.get(repaired.partition_point(|range| range.end <= offset));
        if !around.is_some_and(|range| range.contains(&offset)) {
            self.errors.report(error);
        }
    }

    /// Reports the failure of a rule.
    pub fn report(&mut self, fault: Fault) {
        let at = self.tokens.at(fault.at);
        match fault.cause {
            _ if at.is(Kind::Invalid) => self.faults += 1,
            Cause::Expected(what) => self.refuse(mistakes::explain(at, what, self.statement)),
            Cause::TooDeep => self.refuse(limits::too_deep(at.span())),
            Cause::TooLong => self.refuse(limits::too_long(at.span())),
        }
    }
}

/// Why a rule failed, and the index of the token at which it did.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub at: usize,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    Expected(&'static str),
    TooDeep,
    TooLong,
}

impl Fault {
    pub fn expected(what: &'static str, at: Cursor) -> Self {
        Self { at: at.index, cause: Cause::Expected(what) }
    }
}

impl<'a> Error<'a, &'a [Token]> for Fault {}

impl<'a, L> LabelError<'a, &'a [Token], L> for Fault {
    /// Only chumsky's own check for the end of the input fails this way.
    fn expected_found<E: IntoIterator<Item = L>>(_: E, _: Option<MaybeRef<'a, Token>>, span: SimpleSpan) -> Self {
        Self { at: span.start, cause: Cause::Expected(Kind::End.describe()) }
    }
}
