//! Checks that matches are exhaustive and that bindings cannot fail, and takes out the patterns that never match.

mod cases;
mod coverage;

use super::codes::{MATCH_TOO_COMPLEX, NON_EXHAUSTIVE, REDUNDANT_PATTERN, REFUTABLE_PATTERN};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Arm, Body, ExprKind, MatchOrigin, Pattern, PatternKind, Program, Stmt, Ty};
use coverage::{Coverage, SHOWN};

/// Checks every pattern of `body`.
pub(super) fn check(program: &Program, body: &mut Body, diagnostics: &mut Vec<Diagnostic>) {
    let mut exprs = Vec::new();
    body.walk(body.value, &mut |expr| exprs.push(expr));
    let mut checker = Checker { program, diagnostics };
    for expr in exprs {
        let subject = match body[expr].kind {
            ExprKind::Match { scrutinee, .. } => Some((body[scrutinee].ty.clone(), body[scrutinee].span)),
            _ => None,
        };
        match (&mut body[expr].kind, subject) {
            (ExprKind::Match { arms, origin, .. }, Some((ty, span))) => checker.arms(arms, *origin, &ty, span),
            (ExprKind::For { pattern, .. }, _) => checker.irrefutable(pattern, "for"),
            (ExprKind::Block { statements, .. }, _) => statements.iter_mut().for_each(|it| checker.statement(it)),
            _ => {}
        }
    }
}

struct Checker<'a> {
    program: &'a Program,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Checker<'_> {
    fn arms(&mut self, arms: &mut Vec<Arm>, origin: MatchOrigin, ty: &Ty, span: Span) {
        let rows: Vec<_> = arms.iter().map(|arm| (&arm.pattern, arm.guard.is_some())).collect();
        let Some(coverage) = self.cover(&rows, ty, span) else { return };
        let written = origin != MatchOrigin::Generated;
        if written && !coverage.missing.is_empty() {
            self.diagnostics.push(non_exhaustive(self.program, arms, origin, ty, span, &coverage));
        }
        let catch_all = arms.iter().find(|arm| arm.guard.is_none() && coverage::is_wild(&arm.pattern));
        let catch_all = catch_all.map(|arm| arm.pattern.span);
        let mut reached = coverage.reached.iter();
        arms.retain_mut(|arm| {
            let reached = reached.next().is_some_and(|reached| *reached);
            if reached {
                self.prune_alternatives(&mut arm.pattern, &coverage);
            } else if written {
                self.diagnostics.push(redundant(arm.pattern.span, catch_all));
            }
            reached
        });
    }

    fn statement(&mut self, statement: &mut Stmt) {
        match statement {
            Stmt::Let { pattern, otherwise: None, .. } => self.irrefutable(pattern, "let"),
            Stmt::Let { pattern, otherwise, .. } => {
                if self.missing(pattern).is_some_and(|missing| missing.is_empty()) {
                    *otherwise = None;
                }
            }
            Stmt::Expr(_) => {}
        }
    }

    fn irrefutable(&mut self, pattern: &mut Pattern, keyword: &str) {
        let Some(missing) = self.missing(pattern).filter(|missing| !missing.is_empty()) else { return };
        let mut has_result = false;
        pattern.walk(&mut |part| has_result |= part.ty.args_of(self.program.lang.result).is_some());
        let help = match keyword {
            "for" => "bind the item to a name, and `match` on that in the body",
            _ if has_result => "use `match`, or pass an `Err` on with `?`",
            _ => "use `match`, or `let?` where `None` can be returned",
        };
        self.diagnostics.push(
            Diagnostic::new(REFUTABLE_PATTERN, pattern.span, format!("refutable pattern in a `{keyword}` binding"))
                .label(not_covered(&missing))
                .note(format!("a `{keyword}` must match every value, and this pattern is non-exhaustive"))
                .help(help),
        );
    }

    /// What a pattern that stands alone does not match.
    fn missing(&mut self, pattern: &mut Pattern) -> Option<Vec<String>> {
        if coverage::is_wild(pattern) {
            return Some(vec![]);
        }
        let coverage = self.cover(&[(pattern, false)], &pattern.ty, pattern.span)?;
        self.prune_alternatives(pattern, &coverage);
        Some(coverage.missing)
    }

    /// `None` if the patterns have errors, or are too many to check.
    fn cover(&mut self, rows: &[(&Pattern, bool)], ty: &Ty, span: Span) -> Option<Coverage> {
        let mut broken = ty.contains(&mut |ty| *ty == Ty::Error);
        rows.iter().for_each(|(pattern, _)| pattern.walk(&mut |pattern| broken |= pattern.ty == Ty::Error));
        if broken {
            return None;
        }
        let coverage = coverage::of(self.program, ty, rows);
        if coverage.is_none() {
            self.diagnostics.push(
                Diagnostic::new(MATCH_TOO_COMPLEX, span, "this match has too many combinations to check")
                    .help("split it into nested matches, or move some of its tests into guards"),
            );
        }
        coverage
    }

    fn prune_alternatives(&mut self, pattern: &mut Pattern, coverage: &Coverage) {
        pattern.walk_mut(&mut |pattern| {
            let PatternKind::Or(alternatives) = &mut pattern.kind else { return };
            alternatives.retain(|alternative| {
                let reached = coverage.alternatives.contains(&alternative.span);
                if !reached {
                    self.diagnostics.push(redundant(alternative.span, None));
                }
                reached
            });
        });
    }
}

fn non_exhaustive(
    program: &Program,
    arms: &[Arm],
    origin: MatchOrigin,
    ty: &Ty,
    span: Span,
    coverage: &Coverage,
) -> Diagnostic {
    let (what, part) = match origin {
        MatchOrigin::Clauses => ("function clauses", "a clause"),
        _ => ("match", "an arm"),
    };
    let missing = not_covered(&coverage.missing);
    let error = Diagnostic::new(NON_EXHAUSTIVE, span, format!("non-exhaustive {what}: {missing}"))
        .label(format!("this has the type `{}`", program.show(ty)))
        .help(format!("add {part} for each missing pattern, or one for `_`"));
    if arms.iter().any(|arm| arm.guard.is_some()) { error.note("a pattern with a guard covers nothing") } else { error }
}

fn redundant(span: Span, catch_all: Option<Span>) -> Diagnostic {
    let warning = Diagnostic::new(REDUNDANT_PATTERN, span, "redundant pattern");
    match catch_all.filter(|earlier| earlier.start < span.start) {
        Some(earlier) => warning.label("this is unreachable").also(earlier, "this matches every value"),
        None => warning.label("this is unreachable: earlier patterns match all that it does"),
    }
}

fn not_covered(missing: &[String]) -> String {
    let mut shown: Vec<String> = missing.iter().take(SHOWN).map(|pattern| format!("`{pattern}`")).collect();
    if missing.len() > SHOWN {
        shown.push("more".into());
    }
    let last = shown.pop().unwrap_or_default();
    if shown.is_empty() {
        format!("{last} is not covered")
    } else {
        format!("{} and {last} are not covered", shown.join(", "))
    }
}
