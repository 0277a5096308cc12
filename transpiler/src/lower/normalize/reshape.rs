//! Keeps a body from nesting deeper than it must.
//!
//! rustc recurses once for each link of a chain of operators or methods, so a long one is cut into `let`s. The blocks
//! that only give names to operands are opened into the block around them, as a person would write them.

use super::rewrite::{prepend, spill};
use crate::ir::{Body, Element, ExprId, ExprKind, LocalKind, PatternKind, Program, Stmt};
use crate::lower::facts::{TypeFacts, children, is_callable, lent_list};

/// The most links that a chain keeps in one expression.
const LINKS: usize = 64;

/// Cuts the long chains at and below `expr`.
pub(crate) fn cut_chains(program: &Program, body: &mut Body, expr: ExprId) {
    let chain: Vec<ExprId> = std::iter::successors(Some(expr), |link| first_operand(body, *link)).collect();
    for (at, link) in chain.iter().enumerate() {
        let others = children(body, *link).into_iter().skip(usize::from(at + 1 < chain.len()));
        others.for_each(|operand| cut_chains(program, body, operand));
    }
    let borrows = |link: &ExprId| is_callable(&body[*link].ty) && lent_list(program, body, *link).is_some();
    let cuts = chain[1..].iter().rev().skip(LINKS).step_by(LINKS);
    let cuts: Vec<ExprId> = cuts.copied().filter(|link| body.place_root(*link).is_none() && !borrows(link)).collect();
    let statements = cuts.into_iter().map(|link| spill(body, "partial", link)).collect();
    prepend(body, statements, expr);
}

/// The operand that a link of a chain evaluates before anything else.
fn first_operand(body: &Body, expr: ExprId) -> Option<ExprId> {
    match &body[expr].kind {
        ExprKind::Binary(_, first, _)
        | ExprKind::Coalesce { value: first, .. }
        | ExprKind::Apply { callee: first, .. } => Some(*first),
        ExprKind::Call { args, .. } => args.first().copied(),
        ExprKind::List(elements) => elements.first().map(|(Element::One(first) | Element::Spread(first))| *first),
        _ => None,
    }
}

/// Opens the blocks at and below `expr` whose only locals are scalar temporaries, which may as well live longer.
pub(crate) fn open_blocks(types: &TypeFacts, body: &mut Body, expr: ExprId) {
    children(body, expr).into_iter().for_each(|child| open_blocks(types, body, child));
    let ExprKind::Block { statements, .. } = &mut body[expr].kind else { return };
    let mut opened = Vec::with_capacity(statements.len());
    for mut statement in std::mem::take(statements) {
        let (Stmt::Let { value, .. } | Stmt::Expr(value)) = &mut statement;
        let is_light = |inner: &Stmt| {
            matches!(inner, Stmt::Let { pattern, otherwise: None, .. } if matches!(pattern.kind,
                PatternKind::Bind(local, None) if body[local].kind == LocalKind::Temporary && types.is_copy(&pattern.ty)))
        };
        if let ExprKind::Block { statements: inner, value: Some(last) } = &body[*value].kind
            && inner.iter().all(is_light)
        {
            opened.extend(inner.iter().cloned());
            *value = *last;
        }
        opened.push(statement);
    }
    if let ExprKind::Block { statements, .. } = &mut body[expr].kind {
        *statements = opened;
    }
}
