//! Prefix, infix and postfix operators.
//!
//! Operators wait on a stack of their own. chumsky's `pratt` would try each level of precedence after each operand,
//! and recurse once for each link of a chain.

use chumsky::Parser;

use super::combinators::{Ahead::*, *};
use super::state::{Cause, Fault, State};
use super::{Rules, lookahead};
use crate::base::diagnostic::Span;
use crate::base::limits;
use crate::syntax::ast::{Argument, Arm, BinaryOp, ExprId, ExprKind, Type, UnaryOp};
use crate::syntax::cursor::Cursor;
use crate::syntax::token::Kind;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Pipe,
    Coalesce,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Comparison,
    Range,
    Shift,
    Sum,
    Product,
    Prefix,
    Power,
}

#[derive(Clone, Copy)]
enum Infix {
    Binary(BinaryOp),
    Coalesce,
    Pipe,
    Range { inclusive: bool },
    Step,
}

impl Infix {
    fn precedence(self) -> Precedence {
        use BinaryOp::*;
        match self {
            Infix::Pipe => Precedence::Pipe,
            Infix::Coalesce => Precedence::Coalesce,
            Infix::Range { .. } | Infix::Step => Precedence::Range,
            Infix::Binary(Or) => Precedence::Or,
            Infix::Binary(And) => Precedence::And,
            Infix::Binary(BitOr) => Precedence::BitOr,
            Infix::Binary(BitXor) => Precedence::BitXor,
            Infix::Binary(BitAnd) => Precedence::BitAnd,
            Infix::Binary(Eq | Ne) => Precedence::Equality,
            Infix::Binary(Lt | Le | Gt | Ge) => Precedence::Comparison,
            Infix::Binary(Shl | Shr) => Precedence::Shift,
            Infix::Binary(Add | Sub) => Precedence::Sum,
            Infix::Binary(Mul | Div | FloorDiv | Rem | MatMul) => Precedence::Product,
            Infix::Binary(Pow) => Precedence::Power,
        }
    }
}

/// An operator that waits for its right operand, and the source from which its expression starts.
enum Waiting {
    Prefix(UnaryOp, Span),
    Infix(ExprId, Infix, Span),
}

/// Operands with operators between them that bind at least as tightly as `loosest`.
pub(super) fn operators<'a>(
    atom: &Rule<'a, ExprId>,
    suffixes: Option<Suffixes<'a>>,
    loosest: Precedence,
) -> Rule<'a, ExprId> {
    let (atom, after_atom) = (atom.clone(), suffixes.clone());
    let operand = rule(move |input| {
        let start = here(input).span();
        let value = input.parse(&atom)?;
        after_atom.as_ref().map_or(Ok(value), |suffixes| suffixes.apply(input, value, start))
    });
    rule(move |input| {
        let mut waiting = Vec::new();
        loop {
            while let Some(op) = prefix(here(input)) {
                waiting.push(Waiting::Prefix(op, bump(input).span()));
            }
            if waiting.len() > limits::CHAIN {
                return Err(Fault { at: here(input).index, cause: Cause::TooLong });
            }
            let mut start = here(input).span();
            let mut value = branch(input, &operand)?;
            loop {
                let at = here(input);
                let next = infix(at, input.state()).filter(|(op, _)| op.precedence() >= loosest);
                while let Some(top) = waiting.pop_if(|top| next.is_none_or(|(op, _)| binds_first(top, op))) {
                    input.state().raise(1, at.previous())?;
                    (value, start) = reduce(top, value, at.previous().span(), input.state());
                }
                let is_stepless = matches!(input.state().exprs[value].kind, ExprKind::Range { step: None, .. });
                let Some((op, width)) = next else { return Ok(value) };
                if matches!(op, Infix::Step) && !is_stepless {
                    return Err(Fault::expected("a range before `by`", at));
                }
                (0..width).for_each(|_| input.skip());
                match op {
                    Infix::Pipe
                        if at.next().is(Kind::Dot)
                            && let Some(suffixes) = &suffixes =>
                    {
                        value = suffixes.apply(input, value, start)?
                    }
                    Infix::Range { inclusive } if !has_range_end(at.next(), input.state()) => {
                        input.state().raise(1, at)?;
                        let range = ExprKind::Range { start: value, end: None, step: None, inclusive };
                        value = input.state().node(range, start.to(at.span()));
                    }
                    _ => break waiting.push(Waiting::Infix(value, op, start)),
                }
            }
        }
    })
}

fn binds_first(waiting: &Waiting, next: Infix) -> bool {
    match (waiting, next.precedence()) {
        (Waiting::Prefix(..), next) => Precedence::Prefix > next,
        (Waiting::Infix(_, op, _), next @ (Precedence::Power | Precedence::Coalesce)) => op.precedence() > next,
        (Waiting::Infix(_, op, _), next) => op.precedence() >= next,
    }
}

/// Gives a waiting operator its right operand, whose last token is at `end`.
fn reduce(waiting: Waiting, right: ExprId, end: Span, state: &mut State) -> (ExprId, Span) {
    let (Waiting::Prefix(_, start) | Waiting::Infix(_, _, start)) = waiting;
    let span = start.to(end);
    let kind = match waiting {
        Waiting::Prefix(op, _) => ExprKind::Unary(op, right),
        Waiting::Infix(left, Infix::Binary(op), _) => ExprKind::Binary(op, left, right),
        Waiting::Infix(left, Infix::Coalesce, _) => ExprKind::Coalesce(left, right),
        Waiting::Infix(left, Infix::Pipe, _) => match state.exprs[right].kind {
            // The `?` of `text |> parse?` is about the result of the step.
            ExprKind::Propagate(step) => {
                ExprKind::Propagate(state.node(ExprKind::Pipe(left, step), start.to(state.exprs[step].span)))
            }
            _ => ExprKind::Pipe(left, right),
        },
        Waiting::Infix(start, Infix::Range { inclusive }, _) => {
            ExprKind::Range { start, end: Some(right), step: None, inclusive }
        }
        Waiting::Infix(range, Infix::Step, _) => match state.exprs[range].kind {
            ExprKind::Range { start, end, inclusive, .. } => {
                ExprKind::Range { start, end, step: Some(right), inclusive }
            }
            _ => ExprKind::Error,
        },
    };
    (state.node(kind, span), start)
}

fn prefix(at: Cursor) -> Option<UnaryOp> {
    match at.kind {
        Kind::Minus if !lookahead::negative_number(at) => Some(UnaryOp::Neg),
        Kind::Bang => Some(UnaryOp::Not),
        Kind::Tilde => Some(UnaryOp::BitNot),
        _ => None,
    }
}

/// The operator that starts here, and how many tokens it takes.
fn infix(at: Cursor, state: &State) -> Option<(Infix, usize)> {
    use Kind::*;
    let binary = match at.kind {
        Coalesce => return Some((Infix::Coalesce, 1)),
        Pipe => return Some((Infix::Pipe, 1)),
        DotDot | DotDotEq => return Some((Infix::Range { inclusive: at.is(DotDotEq) }, 1)),
        Name if is_word_operator(at, "by") => return Some((Infix::Step, 1)),
        Name if is_word_operator(at, "div") => BinaryOp::FloorDiv,
        Greater if joins(at, &[Greater, Eq]) => return None,
        Greater if joins(at, &[Greater]) => return Some((Infix::Binary(BinaryOp::Shr), 2)),
        Greater if joins(at, &[Eq]) => return Some((Infix::Binary(BinaryOp::Ge), 2)),
        Greater => BinaryOp::Gt,
        Minus if opens_value_after_block(at, state) => return None,
        At if lookahead::declaration(at) => return None,
        // This is the message of a contract: `pre(n > 0 | "positive")`.
        Bar if at.next().starts(&[Str, CloseParen]) => return None,
        Less => BinaryOp::Lt,
        LessEq => BinaryOp::Le,
        EqEq => BinaryOp::Eq,
        NotEq => BinaryOp::Ne,
        Plus | Minus | Star | StarStar | Slash | Percent | At | Amp | AmpAmp | Bar | BarBar | Caret | ShiftLeft => {
            assignable(at.text())?
        }
        _ => return None,
    };
    Some((Infix::Binary(binary), 1))
}

/// The operator with this symbol, among those that have a compound assignment.
fn assignable(symbol: &str) -> Option<BinaryOp> {
    use BinaryOp::*;
    [Add, Sub, Mul, Div, Rem, And, Or, Pow, MatMul, BitAnd, BitOr, BitXor, Shl]
        .into_iter()
        .find(|op| op.symbol() == symbol)
}

/// Whether tokens of these kinds follow with no space between them.
fn joins(at: Cursor, kinds: &[Kind]) -> bool {
    at.next().starts(kinds) && (1..=kinds.len()).all(|offset| at.ahead(offset).touches)
}

/// At the start of a line, `by` and `div` may also be a variable or a function.
fn is_word_operator(at: Cursor, word: &str) -> bool {
    let next = at.next();
    at.is_name(word) && (!at.opens_line || lookahead::expression(next) && !next.touches && !next.opens_line)
}

/// The `-1` on the line after `for … do { … }`: a statement that ends with a block needs no `;`.
fn opens_value_after_block(minus: Cursor, state: &State) -> bool {
    minus.previous().is(Kind::CloseBrace)
        && minus.next().touches
        && !lookahead::continues(minus, state)
        && matches!(state.statement.kind, Kind::For | Kind::While | Kind::Loop | Kind::If | Kind::Match)
}

/// Whether `expr` is a block without a value, or a statement that ends in one. Such cannot be called or indexed.
fn is_void_block(mut expr: ExprId, state: &State) -> bool {
    loop {
        expr = match &state.exprs[expr].kind {
            ExprKind::Block(block) => return block.value.is_none(),
            ExprKind::If { then, otherwise, .. } => otherwise.unwrap_or(*then),
            ExprKind::For { yields: false, .. } | ExprKind::While { .. } => return true,
            _ => return false,
        }
    }
}

/// An `if` or a `for` after `0..` goes on with the loop whose source that is.
fn has_range_end(at: Cursor, state: &State) -> bool {
    let is_step = at.is_name("by") && lookahead::expression(at.next()) && !at.next().opens_line;
    lookahead::expression(at) && lookahead::continues(at, state) && !is_step && !matches!(at.kind, Kind::If | Kind::For)
}

/// `value`, or an assignment to it.
pub(super) fn assignment<'a>(value: &Rule<'a, ExprId>, expr: &Rule<'a, ExprId>) -> Rule<'a, ExprId> {
    let (target, expr) = (value.clone(), nested(expr.clone()));
    rule(move |input| {
        let first = here(input);
        let target = input.parse(&target)?;
        let at = here(input);
        let (op, width) = match at.kind {
            Kind::Eq => (None, 1),
            Kind::CompoundEq => (assignable(at.text().trim_end_matches('=')), 1),
            Kind::Greater if joins(at, &[Kind::Greater, Kind::Eq]) => (Some(BinaryOp::Shr), 3),
            _ => return Ok(target),
        };
        (0..width).for_each(|_| input.skip());
        let value = input.parse(&expr)?;
        let span = span_since(first, input);
        Ok(input.state().node(ExprKind::Assign { target, op, value }, span))
    })
}

/// The rules for what may follow an operand and binds tighter than any operator.
#[derive(Clone)]
pub(super) struct Suffixes<'a> {
    arguments: Rule<'a, Vec<Argument>>,
    index: Rule<'a, ExprId>,
    arms: Rule<'a, Vec<Arm>>,
    type_arguments: Rule<'a, Vec<Type>>,
    cast: Rule<'a, (bool, Type)>,
}

impl<'a> Suffixes<'a> {
    pub fn new(rules: &Rules<'a>) -> Self {
        // The `+` of `count as float + 1.0` does not join traits.
        let target = either(Is(Kind::Name), rules.type_path.clone().make(super::types::named), rules.ty.clone());
        Self {
            arguments: super::expr::arguments(rules),
            index: enclosed(Kind::OpenBracket, &rules.expr),
            arms: super::control::arms(Kind::OpenParen, rules),
            type_arguments: list(Kind::Less, &rules.type_argument),
            cast: behind(Kind::As, &flag(Is(Kind::Question)).then(target).boxed()),
        }
    }

    /// Reads all suffixes of `value`, whose source begins at `start`.
    fn apply(&self, input: &mut Input<'a, '_>, mut value: ExprId, start: Span) -> Result<ExprId, Fault> {
        use Kind::*;
        loop {
            let at = here(input);
            let kind = match at.kind {
                Dot => self.member(input, value)?,
                OpenParen | OpenBracket if !lookahead::continues(at, input.state()) => return Ok(value),
                OpenParen | OpenBracket if at.previous().is(CloseBrace) && is_void_block(value, input.state()) => {
                    return Ok(value);
                }
                OpenParen => ExprKind::Call(value, input.parse(&self.arguments)?),
                OpenBracket => ExprKind::Index(value, input.parse(&self.index)?),
                Question if eat(input, Question) => ExprKind::Propagate(value),
                Coalesce
                    if at.touches && matches!(at.next().kind, Semicolon | Dot | Comma | CloseParen | CloseBrace) =>
                {
                    input.skip();
                    ExprKind::Propagate(input.state().node(ExprKind::Propagate(value), start.to(at.span())))
                }
                As => {
                    let (fallible, ty) = input.parse(&self.cast)?;
                    ExprKind::Cast { value, ty: Box::new(ty), fallible }
                }
                Less if at.previous().kind.is_word() && lookahead::type_arguments(at) => {
                    ExprKind::TypeArgs(value, input.parse(&self.type_arguments)?)
                }
                _ => return Ok(value),
            };
            let span = start.to(here(input).previous().span());
            input.state().raise(1, at)?;
            value = input.state().node(kind, span);
        }
    }

    fn member(&self, input: &mut Input<'a, '_>, value: ExprId) -> Result<ExprKind, Fault> {
        if bump(input).next().starts(&[Kind::Dollar, Kind::Name]) {
            input.skip();
        }
        let name = here(input);
        let is_position = name.is(Kind::Number) && name.text().bytes().all(|byte| byte.is_ascii_digit());
        if !name.kind.is_word() && !is_position {
            return Err(Fault::expected("the name of a field or a method", name));
        }
        input.skip();
        let has_arms = || name.ahead(2).siblings().any(|at| at.is(Kind::Arrow)) && !lookahead::label(name.ahead(2));
        if name.starts(&[Kind::Match, Kind::OpenParen]) && has_arms() {
            return Ok(ExprKind::Match(value, input.parse(&self.arms)?));
        }
        Ok(ExprKind::Field(value, name.ident()))
    }
}
