//! Functions, methods, tests and the signatures in `extern` blocks.

use crate::syntax::Keep;
use chumsky::prelude::*;

use super::combinators::{Ahead::*, *};
use super::recovery::{attempt, terminator};
use super::{Rules, lookahead, types};
use crate::base::diagnostic::Span;
use crate::syntax::ast::{
    Constraint, Contract, ExprId, ExprKind, Function, Generics, Ident, ItemKind, Param, Pattern, PatternKind, Type,
    TypeKind,
};
use crate::syntax::cursor::Cursor;
use crate::syntax::token::Kind;

/// A function of Ori, from its sigil to its end.
pub(super) fn function<'a>(rules: &Rules<'a>) -> Rule<'a, ItemKind> {
    let body = either(Is(Kind::Eq), behind(Kind::Eq, &body(rules)).make(Some), no_body());
    signature(rules, false)
        .then(body)
        .make(|(function, body)| ItemKind::Function(Box::new(Function { body, ..function })))
}

/// A function in an `extern` block, up to any attributes that follow it.
pub(super) fn foreign_function<'a>(rules: &Rules<'a>) -> Rule<'a, ItemKind> {
    signature(rules, true)
        .then(after(Is(Kind::As), &string()))
        .make(|(function, symbol)| ItemKind::Function(Box::new(Function { symbol, ..function })))
}

/// The value of a function or a constant, with what ends it. A fault anywhere in it makes all of it an error, because
/// the rest would only show what is missing from it. An editor gets that rest.
pub(super) fn body<'a>(rules: &Rules<'a>) -> Rule<'a, ExprId> {
    attempt(rules.expr.clone().then_ignore(terminator()).boxed()).build(|body, span, state| {
        if !body.is_whole {
            state.extras.damaged.push(span);
        }
        match body.output {
            Some(value) if body.is_whole || state.keep == Keep::Everything => value,
            _ => state.node(ExprKind::Error, span),
        }
    })
}

fn no_body<'a>() -> Rule<'a, Option<ExprId>> {
    let ends =
        |at: Cursor| at.is(Kind::Semicolon) || at.is(Kind::Comma) || at.kind.closes() || lookahead::declaration(at);
    cases("`=` and the function's body", vec![(When(ends), terminator().make(|_| None))])
}

/// What may stand between a function's result and its body, in any order.
enum Clause {
    Uses(Vec<Ident>),
    Where(Vec<Constraint>),
    Guard(ExprId),
    Contract(Contract),
}

fn signature<'a>(rules: &Rules<'a>, is_foreign: bool) -> Rule<'a, Function> {
    let target = either(Word("_"), seen().make(|_| None), behind(Kind::At, &word()).make(Some));
    let tests = after(Word("tests"), &separated(Word("tests"), &target));
    let c_variadic = seen().make(|_| None);
    let param = param(rules, is_foreign).make(Some);
    let params = list(Kind::OpenParen, &if is_foreign { either(Is(Kind::Ellipsis), c_variadic, param) } else { param });
    let result = modifiers(is_foreign).ignore_then(rules.ty.clone()).then(peek()).make(|(mut ty, next)| {
        let uses = take_last_uses(&mut ty, next.previous().span());
        (ty, uses)
    });
    let head = (seen().ignore_then(word()).boxed(), types::generic_params(rules), tests, params);
    group(head).then(after(Is(Kind::Arrow), &result)).then(clauses(rules)).make(|((head, result), clauses)| {
        let (name, generic_params, tests, params) = head;
        let (result, uses) = result.unzip();
        let mut function = Function {
            name,
            tests: tests.map(|targets| targets.into_iter().flatten().collect()),
            generics: Generics { params: generic_params, constraints: Vec::new() },
            c_variadic: params.iter().any(Option::is_none),
            params: params.into_iter().flatten().collect(),
            result,
            uses: uses.unwrap_or_default(),
            guard: None,
            contracts: Vec::new(),
            body: None,
            symbol: None,
        };
        for clause in clauses {
            match clause {
                Clause::Uses(uses) => function.uses.extend(uses),
                Clause::Where(constraints) => function.generics.constraints.extend(constraints),
                Clause::Guard(guard) => function.guard = Some(guard),
                Clause::Contract(contract) => function.contracts.push(contract),
            }
        }
        function
    })
}

/// In `@f () -> (int) -> int uses Http`, the capability is the declaration's. Brackets give it to the result.
fn take_last_uses(ty: &mut Type, last_token: Span) -> Vec<Ident> {
    match &mut ty.kind {
        TypeKind::Function { result, uses, .. } if ty.span.end == last_token.end => {
            if uses.is_empty() {
                take_last_uses(result, last_token)
            } else {
                std::mem::take(uses)
            }
        }
        _ => Vec::new(),
    }
}

fn clauses<'a>(rules: &Rules<'a>) -> Rule<'a, Vec<Clause>> {
    let check = rules.value.clone().then(after(Is(Kind::Bar), &string())).boxed();
    let pre = check.clone().make(|(condition, message)| Contract { result: None, condition, message });
    let names = either(Is(Kind::OpenParen), list(Kind::OpenParen, &name()), name().make(|name| vec![name]));
    let post = names.then(behind(Kind::Arrow, &check));
    let post = post.make(|(names, (condition, message))| Contract { result: Some(names), condition, message });
    let contract = |inner| behind(Kind::Name, &enclosed(Kind::OpenParen, inner)).make(Clause::Contract);
    let clause = cases(
        "a clause",
        vec![
            (Word("uses"), behind(Kind::Name, &types::capabilities()).make(Clause::Uses)),
            (Word("where"), types::constraints(rules).make(Clause::Where)),
            (Word("pre"), contract(&pre)),
            (Word("post"), contract(&post)),
        ],
    );
    let others = repeat(When(|at| matches!(at.text(), "uses" | "where" | "pre" | "post")), &clause);
    group((others.clone(), after(Is(Kind::If), &rules.value), others))
        .make(|(before, guard, rest)| before.into_iter().chain(guard.map(Clause::Guard)).chain(rest).collect())
}

/// `out`, `mut`, `owned` and `borrowed`, which only a foreign function has.
fn modifiers<'a>(is_foreign: bool) -> Rule<'a, Vec<Ident>> {
    let is_modifier = |at: Cursor| {
        matches!(at.text(), "out" | "mut" | "owned" | "borrowed")
            && matches!(at.next().kind, Kind::Name | Kind::OpenBracket)
    };
    repeat(When(if is_foreign { is_modifier } else { |_| false }), &name())
}

fn param<'a>(rules: &Rules<'a>, is_foreign: bool) -> Rule<'a, Param> {
    let keyword =
        word().build(|name, span, _| Pattern { kind: PatternKind::Name { name, immutable: false, inner: None }, span });
    let is_keyword =
        |at: Cursor| !at.is(Kind::Name) && !at.kind.is_literal() && at.kind.is_word() && at.next().is(Kind::Colon);
    let pattern = either(When(is_keyword), keyword, rules.pattern.clone());
    let ty = group((modifiers(is_foreign), flag(Is(Kind::Ellipsis)), rules.ty.clone().make(Some))).boxed();
    group((modifiers(is_foreign), pattern, after(Is(Kind::Colon), &ty), after(Is(Kind::Eq), &rules.expr))).make(
        |(mut modifiers, pattern, ty, default)| {
            let (more, variadic, ty) = ty.unwrap_or_default();
            modifiers.extend(more);
            Param { pattern, ty, default, variadic, modifiers }
        },
    )
}
