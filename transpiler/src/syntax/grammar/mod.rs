//! The grammar, as chumsky parsers over tokens.
//!
//! chumsky does not memoize, so a rule that backtracks takes exponential time on nested input. Here none does: each
//! choice is made by a test in `lookahead` before any token is consumed, and the first failure is the error. Every
//! rule is boxed, which keeps both the types and the compile time small.

mod combinators;
mod control;
mod expr;
mod function;
mod item;
pub(super) mod lookahead;
mod operators;
mod pattern;
mod recovery;
mod state;
mod types;

use chumsky::Parser;
use chumsky::inspector::SimpleState;

use super::ast::{ExprId, File, Pattern, Type, TypePath};
use super::cursor::Tokens;
use super::{Errors, Extras, Keep};
use combinators::Rule;
use state::State;

/// The tree of a whole file.
pub(super) fn parse(tokens: &Tokens, keep: Keep, errors: &mut Errors) -> (File, Extras) {
    let mut state = SimpleState(State::new(tokens, keep, std::mem::take(errors)));
    // The rule for a file recovers from every fault, so it always has an output.
    let file = item::file(&expr::rules()).parse_with_state(&tokens.list, &mut state).into_output().unwrap_or_default();
    *errors = state.0.errors;
    (File { exprs: state.0.exprs, ..file }, state.0.extras)
}

/// The rules that recur, from which the others are made.
struct Rules<'a> {
    /// Any expression, assignments too.
    expr: Rule<'a, ExprId>,
    /// An expression that leaves a following `=` alone.
    value: Rule<'a, ExprId>,
    ty: Rule<'a, Type>,
    /// A type, or a constant that leaves a following `>` alone.
    type_argument: Rule<'a, Type>,
    type_path: Rule<'a, TypePath>,
    pattern: Rule<'a, Pattern>,
}
