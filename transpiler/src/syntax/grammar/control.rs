//! Blocks, statements and the expressions that steer a program.

use chumsky::prelude::*;

use super::combinators::{Ahead::*, *};
use super::recovery::{anchored, attempt, terminator};
use super::state::{Cause, Fault, State};
use super::{Rules, lookahead, types};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits;
use crate::syntax::ast::{Arm, Block, ExprId, ExprKind, ForClause, Ident, Let, Pattern, PatternKind, Stmt};
use crate::syntax::cursor::Cursor;
use crate::syntax::token::Kind;
use crate::syntax::{Keep, codes, mistakes};

/// The expressions that start with a keyword or a block's brace.
pub(super) fn atoms<'a>(rules: &Rules<'a>) -> Vec<(Ahead, Rule<'a, ExprId>)> {
    use Kind::*;
    let Rules { expr, value, .. } = rules;
    let matching = behind(Match, value).then(arms(OpenBrace, rules));
    let looping = behind(Loop, &label()).then(either(Is(OpenBrace), block(rules).node(ExprKind::Block), expr.clone()));
    let repeating = group((behind(While, &label()), value.clone(), behind(Do, expr)));
    let operand = optional(Given(|at, state| lookahead::expression(at) && lookahead::continues(at, state)), expr);
    let jump = seen().ignore_then(label()).then(operand).boxed();
    let binding = binding(rules).node(|binding| ExprKind::Block(Block { statements: vec![binding], value: None }));
    vec![
        (Is(OpenBrace), block(rules).node(ExprKind::Block)),
        (Is(If), conditional(rules)),
        (Is(Match), matching.node(|(value, arms)| ExprKind::Match(value, arms))),
        (When(|at| at.starts(&[For, OpenParen]) && lookahead::label(at.ahead(2))), first_match(rules)),
        (Is(For), for_loop(rules)),
        (Is(While), repeating.node(|(label, condition, body)| ExprKind::While { label, condition, body })),
        (Is(Loop), looping.node(|(label, body)| ExprKind::Loop { label, body })),
        (Is(Break), jump.clone().node(|(label, value)| ExprKind::Break { label, value })),
        (Is(Continue), jump.node(|(label, value)| ExprKind::Continue { label, value })),
        (When(|at| at.is(Let) && !mistakes::is_in_condition(at)), binding),
        (Is(Unsafe), behind(Unsafe, &braced_or_value(rules)).node(ExprKind::Unsafe)),
    ]
}

fn label<'a>() -> Rule<'a, Option<Ident>> {
    after(Is(Kind::Colon), &name())
}

fn braced_or_value<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    either(Is(Kind::OpenBrace), block(rules).node(ExprKind::Block), enclosed(Kind::OpenParen, &rules.expr))
}

fn block<'a>(rules: &Rules<'a>) -> Rule<'a, Block> {
    let statements = repeat(When(|at| !at.kind.closes()), &statement(rules));
    enclosed(Kind::OpenBrace, &statements).make(|statements| {
        let has_value = matches!(statements.last(), Some(Some((_, false))));
        let mut statements: Vec<Stmt> = statements.into_iter().flatten().map(|(statement, _)| statement).collect();
        let value = match statements.last() {
            Some(&Stmt::Expr(value)) if has_value => statements.pop().map(|_| value),
            _ => None,
        };
        Block { statements, value }
    })
}

/// A statement and whether a `;` ends it, or `None` for one with a fault that is not to be kept.
pub(super) fn statement<'a>(rules: &Rules<'a>) -> Rule<'a, Option<(Stmt, bool)>> {
    let statement = either(Is(Kind::Let), binding(rules), rules.expr.clone().make(Stmt::Expr));
    anchored(attempt(statement.then(terminator()).boxed()).build(|attempt, span, state| match attempt.output {
        output if attempt.is_whole => output,
        _ if state.keep == Keep::Meaning => None,
        output => output.or_else(|| Some((placeholder(attempt.first, span, state), false))),
    }))
}

/// Stands for a statement that could not be read. A `let` still binds its name.
fn placeholder(first: Cursor, span: Span, state: &mut State) -> Stmt {
    let value = state.node(ExprKind::Error, span);
    let immutable = first.next().is(Kind::Dollar);
    let name = first.ahead(1 + usize::from(immutable));
    if !first.is(Kind::Let) || !name.is(Kind::Name) {
        return Stmt::Expr(value);
    }
    let pattern = Pattern { kind: PatternKind::Name { name: name.ident(), immutable, inner: None }, span: name.span() };
    Stmt::Let(Box::new(Let { pattern, ty: None, value, fallible: false, span }))
}

fn binding<'a>(rules: &Rules<'a>) -> Rule<'a, Stmt> {
    let fallible = behind(Kind::Let, &flag(Is(Kind::Question)));
    let mutable = seen().build(|_, span, state| state.errors.report(mistakes::let_mut(span)));
    let mutable = optional(When(|at| at.is_name("mut") && at.next().is(Kind::Name)), &mutable);
    let ty = after(Is(Kind::Colon), &rules.ty);
    group((fallible, mutable, rules.pattern.clone(), ty, behind(Kind::Eq, &rules.expr))).build(
        |(fallible, _, pattern, ty, value), span, _| Stmt::Let(Box::new(Let { pattern, ty, value, fallible, span })),
    )
}

pub(super) fn labeled_block<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    let label = seen().ignore_then(behind(Kind::Colon, &name()));
    label.then(block(rules).node(ExprKind::Block)).node(|(label, body)| ExprKind::Labeled(label, body))
}

pub(super) fn try_block<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    seen().ignore_then(block(rules)).node(ExprKind::Try)
}

/// A chain of `else if`s is read in a loop, so that its length is not nesting.
fn conditional<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    let branch = group((seen(), rules.value.clone(), behind(Kind::Then, &rules.expr))).boxed();
    let goes_on = When(|at| at.starts(&[Kind::Else, Kind::If]));
    chain(goes_on, branch, after(Is(Kind::Else), &rules.expr)).build(|(branches, last), span, state| {
        let outermost = branches.into_iter().rfold(last, |otherwise, (keyword, condition, then)| {
            Some(state.node(ExprKind::If { condition, then, otherwise }, Span { start: keyword.start, ..span }))
        });
        outermost.unwrap_or_else(|| state.node(ExprKind::Error, span))
    })
}

/// One or more of `link` and then `last`, which are written in a row and which later stages nest.
fn chain<'a, L: 'a, O: 'a>(separator: Ahead, link: Rule<'a, L>, last: Rule<'a, O>) -> Rule<'a, (Vec<L>, O)> {
    rule(move |input| {
        let first = here(input);
        let mut links = vec![input.parse(&link)?];
        while separator.eat(input) {
            if links.len() > limits::CHAIN {
                return Err(Fault { at: first.index, cause: Cause::TooLong });
            }
            links.push(input.parse(&link)?);
        }
        let last = input.parse(&last)?;
        input.state().raise(links.len(), first)?;
        Ok((links, last))
    })
}

/// The arms of a `match`, in brackets of this kind.
pub(super) fn arms<'a>(open: Kind, rules: &Rules<'a>) -> Rule<'a, Vec<Arm>> {
    loose_list(open, |at| at.opens_line || at.previous().is(Kind::CloseBrace), &anchored(arm(rules)))
}

fn arm<'a>(rules: &Rules<'a>) -> Rule<'a, Arm> {
    let condition = rules.value.clone();
    let guard = rule(move |input| {
        let arrow = here(input).siblings().find(|at| at.is(Kind::Arrow)).map(|arrow| arrow.index);
        let outer = std::mem::replace(&mut input.state().guard_end, arrow);
        let guard = input.parse(&condition);
        input.state().guard_end = outer;
        guard
    });
    let older_guard = behind(Kind::Match, &enclosed(Kind::OpenParen, &rules.value));
    let guard = either(Is(Kind::If), after(Is(Kind::If), &guard), after(Is(Kind::Dot), &older_guard));
    group((rules.pattern.clone(), guard, behind(Kind::Arrow, &rules.expr))).make(|(pattern, guard, body)| Arm {
        pattern,
        guard,
        body,
    })
}

fn for_loop<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    let clause = group((rules.pattern.clone(), behind(Kind::In, &rules.value), after(Is(Kind::If), &rules.value)));
    let clause = clause.make(|(pattern, source, filter)| ForClause { pattern, source, filter });
    let yields = vec![(When(|at| matches!(at.kind, Kind::Do | Kind::Yield)), seen().make(|at| at.is(Kind::Yield)))];
    let body = cases("`do` or `yield`", yields).then(rules.expr.clone()).boxed();
    behind(Kind::For, &label())
        .then(chain(Is(Kind::For), clause, body))
        .node(|(label, (clauses, (yields, body)))| ExprKind::For { label, clauses, yields, body })
}

/// `for(over: …, map: …, match: pattern -> value, default: …)`.
fn first_match<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    enum Part {
        Value(Ident, ExprId),
        Arm(Arm),
    }
    let is_value = |at: Cursor| ["over", "map", "default"].contains(&at.text());
    let value = word().then(behind(Kind::Colon, &rules.expr)).make(|(label, value)| Part::Value(label, value));
    let arm = behind(Kind::Match, &behind(Kind::Colon, &arm(rules))).make(Part::Arm);
    let part = cases("`over:`, `map:`, `match:` or `default:`", vec![(When(is_value), value), (Is(Kind::Match), arm)]);
    behind(Kind::For, &list(Kind::OpenParen, &part)).build(|parts, span, state| {
        let count = parts.len();
        let (mut over, mut map, mut arm, mut default) = (None, None, None, None);
        for part in parts {
            match part {
                Part::Arm(only) => arm = Some(Box::new(only)),
                Part::Value(label, value) if label.name == "over" => over = Some(value),
                Part::Value(label, value) if label.name == "map" => map = Some(value),
                Part::Value(_, value) => default = Some(value),
            }
        }
        let kind = match (over, arm, default) {
            (Some(over), Some(arm), Some(default)) if count == 3 + usize::from(map.is_some()) => {
                ExprKind::FirstMatch { over, map, arm, default }
            }
            _ => {
                let message = "`for(…)` takes `over:`, `match:` and `default:` once each, and may take `map:`";
                state.refuse(Diagnostic::new(codes::UNEXPECTED, span, message));
                ExprKind::Error
            }
        };
        state.node(kind, span)
    })
}

/// `with Capability = provider, … in body`.
pub(super) fn with<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    let state_label = rule(|input| match bump(input) {
        label if label.is_name("state") => Ok(()),
        other => Err(Fault::expected("`state:`", other)),
    });
    let state = enclosed(Kind::OpenParen, &state_label.ignore_then(behind(Kind::Colon, &rules.expr)).boxed());
    let operation = word().then(behind(Kind::Colon, &rules.expr)).boxed();
    let handler = seen().ignore_then(optional(Is(Kind::OpenParen), &state)).then(list(Kind::OpenBrace, &operation));
    let handler = handler.node(|(state, operations)| ExprKind::Handler { state, operations });
    let is_handler = |at: Cursor| {
        let next = at.next();
        at.is_name("handler") && (if next.is(Kind::OpenParen) { next.over() } else { next }).is(Kind::OpenBrace)
    };
    let provider = either(When(is_handler), handler, rules.value.clone());
    let binding = types::capability().then(behind(Kind::Eq, &provider)).boxed();
    seen()
        .ignore_then(chain(Is(Kind::Comma), binding, behind(Kind::In, &rules.expr)))
        .node(|(bindings, body)| ExprKind::With(bindings, body))
}
