//! Computes a key once where an update spells it twice, as in `m[word.len()] = (m[word.len()] ?? 0) + 1`.
//!
//! The later passes can then see that the item which is read is the one that is replaced.

use crate::ir::{Body, Builtin, Effects, ExprId, ExprKind, Program, Ty};
use crate::lower::facts::{children, has_writes, indexes, is_repeatable, measured};
use crate::lower::normalize::{Core, prepend, spill};

pub(crate) fn keys(core: &mut Core) {
    core.each_node(|rewriter, expr| share(rewriter.program, rewriter.body, expr));
}

fn share(program: &Program, body: &mut Body, expr: ExprId) {
    let ExprKind::Assign { place, op: None, value } = body[expr].kind else { return };
    let keys = indexes(body, place);
    let mut first = Vec::new();
    if keys.iter().all(|key| is_same(program, body, *key, *key)) && !has_writes(program, body, value) {
        for key in keys {
            let mut again = Vec::new();
            if !is_repeatable(body, key) {
                find_keys(program, body, value, key, &mut again);
            }
            if !again.is_empty() {
                first.push(spill(body, "key", key));
                again.into_iter().for_each(|other| body[other].kind = body[key].kind.clone());
            }
        }
    }
    prepend(body, first, expr);
}

/// Gathers the indexes at or below `expr`, but in no lambda, that are the same as `key`.
fn find_keys(program: &Program, body: &Body, expr: ExprId, key: ExprId, found: &mut Vec<ExprId>) {
    match body[expr].kind {
        ExprKind::Lambda(_) => {}
        ExprKind::Index(base, index) if is_same(program, body, key, index) => {
            found.push(index);
            find_keys(program, body, base, key, found);
        }
        _ => children(body, expr).into_iter().for_each(|child| find_keys(program, body, child, key, found)),
    }
}

/// Whether the two are spelled alike, and run none of the program's own code.
fn is_same(program: &Program, body: &Body, first: ExprId, second: ExprId) -> bool {
    use ExprKind::{Binary, Call, Field, Index, Literal, Local, Tuple};
    let is_plain = |operand: &ExprId| body[*operand].ty.is_scalar() || body[*operand].ty == Ty::Str;
    let alike = match (&body[first].kind, &body[second].kind) {
        (Local(a), Local(b)) => a == b,
        (Literal(a), Literal(b)) => a == b,
        (Field(_, a), Field(_, b)) => a == b,
        (Index(base, _), Index(..)) => !matches!(body[*base].ty, Ty::Map(..)),
        (Tuple(a), Tuple(b)) => a.len() == b.len(),
        (Binary(a, left, _), Binary(b, ..)) => a == b && is_plain(left),
        (Call { callee: a, types: ours, args }, Call { callee: b, types: theirs, .. }) => {
            let is_steady = |builtin: &Builtin| !builtin.effects.has(Effects::IO);
            (a, ours) == (b, theirs)
                && program.builtins.get(*a).is_some_and(is_steady)
                && (measured(program, body, first).is_some() || args.iter().all(is_plain))
        }
        _ => false,
    };
    let mut operands = children(body, first).into_iter().zip(children(body, second));
    alike && operands.all(|(ours, theirs)| is_same(program, body, ours, theirs))
}
