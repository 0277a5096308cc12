//! Warns of code that is valid but does nothing.

mod discarded;
mod lost_changes;
mod placeholders;
mod precision;

use foldhash::HashSet;

use super::LazyEffects;
use super::codes::{UNREACHABLE_CODE, UNUSED_BINDING};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Body, ExprId, ExprKind, LocalKind, MatchOrigin, Program, Stmt, Ty};

/// Warns about `body`, unless it has an error, which may hide a use.
pub(super) fn check(program: &Program, effects: &LazyEffects, body: &Body, diagnostics: &mut Vec<Diagnostic>) {
    let mut exprs = Vec::new();
    body.walk(body.value, &mut |expr| exprs.push(expr));
    if exprs.iter().any(|&expr| matches!(body[expr].kind, ExprKind::Error) || body[expr].ty == Ty::Error) {
        return;
    }
    unused_bindings(program, body, &exprs, diagnostics);
    for &expr in &exprs {
        let ExprKind::Block { statements, value } = &body[expr].kind else { continue };
        diagnostics.extend(unreachable_code(body, statements, *value));
    }
    let discarded = discarded::find(program, body, &exprs);
    discarded::check(program, body, &exprs, &discarded, diagnostics);
    lost_changes::check(program, effects, body, &discarded, diagnostics);
    precision::check(program, body, &exprs, diagnostics);
    placeholders::check(program, body, &exprs, diagnostics);
}

/// Parameters are left alone: callers name them, so an underscore would change the function's interface.
fn unused_bindings(program: &Program, body: &Body, exprs: &[ExprId], diagnostics: &mut Vec<Diagnostic>) {
    let mut declared = Vec::new();
    let mut overwritten: HashSet<ExprId> = HashSet::default();
    // Locals are told apart by their place in the source, since the checker may have copied a declaration.
    let (mut read, mut assigned) = (HashSet::<Span>::default(), HashSet::<Span>::default());
    for &expr in exprs {
        match &body[expr].kind {
            ExprKind::Assign { place, op: None, .. } => overwritten.extend([*place]),
            ExprKind::Local(local) if overwritten.contains(&expr) => assigned.extend([body[*local].span]),
            ExprKind::Local(local) => read.extend([body[*local].span]),
            ExprKind::Match { origin, .. } if *origin != MatchOrigin::Written => {}
            // Such a loop only counts, and its variable's name says what.
            ExprKind::For { source, .. } if body[*source].ty.args_of(program.lang.range).is_some() => {}
            kind => kind.for_each_pattern(|pattern| declared.extend(pattern.bindings())),
        }
    }
    for local in declared.into_iter().map(|local| &body[local]) {
        let written = matches!(local.kind, LocalKind::Mutable | LocalKind::Immutable | LocalKind::Pattern);
        if written && !local.name.starts_with('_') && !read.contains(&local.span) {
            let label = if assigned.contains(&local.span) { "assigned to, but never read" } else { "never read" };
            diagnostics.push(
                Diagnostic::new(UNUSED_BINDING, local.span, format!("unused binding `{}`", local.name))
                    .label(label)
                    .help(format!("if that is intended, name it `_{}` or `_`", local.name)),
            );
        }
    }
}

fn unreachable_code(body: &Body, statements: &[Stmt], value: Option<ExprId>) -> Option<Diagnostic> {
    let statements = statements.iter().map(|statement| match statement {
        Stmt::Let { pattern, value, .. } => (*value, pattern.span.to(body[*value].span)),
        Stmt::Expr(expr) => (*expr, body[*expr].span),
    });
    let mut steps = statements.chain(value.map(|value| (value, body[value].span)));
    let end = body[steps.find(|(expr, _)| body[*expr].ty == Ty::Never)?.0].span;
    // What the checker adds after a statement borrows a span from it or from before it.
    let (_, next) = steps.find(|(_, span)| span.file == end.file && span.start >= end.end)?;
    let warning = Diagnostic::new(UNREACHABLE_CODE, next, "unreachable code");
    Some(warning.label("this never runs").also(end, "control never gets past this"))
}
