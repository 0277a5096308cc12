//! The values that a `match` looks at.

use crate::ir::{Arm, Body, ExprId, ExprKind, Pattern, PatternKind};

/// What a match looks at. A tuple that is written in place and only taken apart is never built.
pub(crate) fn subjects(body: &Body, scrutinee: ExprId, arms: &[Arm]) -> Vec<ExprId> {
    let takes_apart = |arm: &Arm| matches!(arm.pattern.kind, PatternKind::Tuple(_) | PatternKind::Wildcard);
    match &body[scrutinee].kind {
        ExprKind::Tuple(parts) if parts.len() > 1 && arms.iter().all(takes_apart) => parts.clone(),
        _ => vec![scrutinee],
    }
}

/// The part of an arm's pattern that tests the subject at `position` among `count`.
pub(crate) fn column(pattern: &Pattern, position: usize, count: usize) -> &Pattern {
    match &pattern.kind {
        PatternKind::Tuple(parts) if count > 1 => &parts[position],
        _ => pattern,
    }
}
