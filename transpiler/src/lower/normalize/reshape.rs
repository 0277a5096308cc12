//! Keeps a body from nesting deeper than it must.
//!
//! rustc recurses once for each link of a chain of operators or methods, so a long one is cut into `let`s. The blocks
//! that only give names to operands are opened into the block around them, as a person would write them.

use super::rewrite::{prepend, spill};
use crate::ir::{Body, Element, ExprId, ExprKind, LocalKind, Program, Stmt};
use crate::lower::facts::{TypeFacts, borrowed_place, children, is_callable, lent_list, plain_let};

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

/// Opens the blocks at and below `expr` whose only locals are temporaries that own nothing, and so may as well live
/// longer.
pub(crate) fn open_blocks(program: &Program, types: &TypeFacts, body: &mut Body, expr: ExprId) {
    children(body, expr).into_iter().for_each(|child| open_blocks(program, types, body, child));
    let ExprKind::Block { statements, mut value } = body[expr].kind.clone() else { return };
    let is_light = |inner: &Stmt| match plain_let(inner) {
        Some((local, value)) => {
            body[local].kind == LocalKind::Temporary
                && (types.is_copy(&body[local].ty) || borrowed_place(program, body, value).is_some())
        }
        None => matches!(inner, Stmt::Expr(_)),
    };
    let parts = |block: ExprId| match &body[block].kind {
        ExprKind::Block { statements, value } if statements.iter().all(is_light) => Some((statements, *value)),
        _ => None,
    };
    let mut opened = Vec::with_capacity(statements.len());
    for mut statement in statements {
        match &mut statement {
            Stmt::Expr(inner) if let Some((first, None)) = parts(*inner) => opened.extend(first.iter().cloned()),
            Stmt::Let { value, .. } | Stmt::Expr(value) => {
                if let Some((first, Some(last))) = parts(*value) {
                    opened.extend(first.iter().cloned());
                    *value = last;
                }
                opened.push(statement);
            }
        }
    }
    // A last block ends where its parent does, whatever it holds.
    if value.is_none()
        && let Some(Stmt::Expr(last)) = opened.last()
        && let ExprKind::Block { statements, value: None } = &body[*last].kind
    {
        opened.pop();
        opened.extend(statements.iter().cloned());
    }
    if let Some((first, last)) = value.and_then(parts) {
        opened.extend(first.iter().cloned());
        value = last;
    }
    body[expr].kind = ExprKind::Block { statements: opened, value };
}
