//! Matches any pattern by nested tests inside a labelled block, which the first arm that fits leaves.

use syn::{Expr, Stmt};

use super::patterns::Style;
use super::places::Place;
use super::{Destination, Expected, Writer};
use crate::emit::Target;
use crate::emit::nodes::{self, deref, let_, method, named, nested_if, statement};
use crate::ir::{Arm, Pattern, PatternKind, Ty};
use crate::lower::facts::{column, diverges};

/// Statements that run if a pattern matches.
struct Tested {
    code: Vec<Stmt>,
    /// They run whatever the value is.
    always: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn match_in_steps(
        &mut self,
        subjects: &[Place],
        arms: &'a [Arm],
        destination: &Destination,
    ) -> Vec<Stmt> {
        let target = self.push_target(None, false, None);
        let mut destination = destination.clone();
        let mut code = Vec::new();
        for arm in arms {
            let guard = arm.guard.map(|guard| self.expecting(guard, Expected::Exact));
            let body = self.branch(arm.body, &mut destination);
            let columns: Vec<&Pattern> =
                (0..subjects.len()).map(|at| column(&arm.pattern, at, subjects.len())).collect();
            let is_last = guard.is_none() && columns.iter().all(|pattern| self.always_matches(pattern));
            let mut then = match destination {
                _ if is_last || diverges(self.body, arm.body) => body,
                Destination::Return => body,
                Destination::Value(ref slot) if slot.ty != Ty::Void => {
                    let label = self.label_of(target);
                    self.break_with(Some(label), body)
                }
                _ => body.into_iter().chain([statement(nodes::break_(Some(self.label_of(target)), None))]).collect(),
            };
            if let Some(guard) = guard {
                then = vec![Stmt::Expr(nested_if(guard, then, self.chains_lets()), None)];
            }
            let mut tested = Tested { code: then, always: true };
            for (subject, pattern) in subjects.iter().zip(columns).rev() {
                tested = self.test(subject, pattern, tested);
            }
            if is_last {
                code.extend(tested.code);
                return self.close(code);
            }
            code.push(statement(nodes::sequence(tested.code)));
        }
        code.push(Stmt::Expr(nodes::unreachable(), None));
        self.close(code)
    }

    /// Whether conditions can be joined with a `let`, which a host of an older edition does not allow.
    pub(super) fn chains_lets(&self) -> bool {
        !matches!(self.scope.layout.target, Target::Embedded { .. })
    }

    fn close(&mut self, code: Vec<Stmt>) -> Vec<Stmt> {
        vec![Stmt::Expr(nodes::labeled(self.pop_target(), code), None)]
    }

    fn always_matches(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Wildcard => true,
            PatternKind::Bind(_, inner) => inner.as_deref().is_none_or(|inner| self.always_matches(inner)),
            PatternKind::Tuple(parts) => parts.iter().all(|part| self.always_matches(part)),
            PatternKind::List { before, rest, after } => before.is_empty() && rest.is_some() && after.is_empty(),
            PatternKind::Construct { fields, .. } => {
                matches!(pattern.ty, Ty::Adt(adt, _) if self.program[adt].variants.len() == 1)
                    && fields.iter().all(|field| self.always_matches(field))
            }
            PatternKind::Literal(_) | PatternKind::Range(..) | PatternKind::Or(_) => false,
        }
    }

    /// Wraps `then` in the tests and the bindings of one pattern.
    fn test(&mut self, place: &Place, pattern: &'a Pattern, then: Tested) -> Tested {
        let chains_lets = self.chains_lets();
        let conditional = |condition: Expr, code| Tested {
            code: vec![Stmt::Expr(nested_if(condition, code, chains_lets), None)],
            always: false,
        };
        match &pattern.kind {
            PatternKind::Wildcard => then,
            PatternKind::Bind(local, inner) => {
                let mut tested = match inner {
                    Some(inner) => self.test(place, inner, then),
                    None => then,
                };
                if self.is_used(*local) {
                    let value = self.acquire(*local, place.clone());
                    tested.code.insert(0, let_(self.declare(*local), value));
                }
                tested
            }
            PatternKind::Literal(_) => conditional(self.equals(place, pattern), then.code),
            PatternKind::Or(alternatives)
                if alternatives.iter().all(|part| matches!(part.kind, PatternKind::Literal(_))) =>
            {
                conditional(self.equals(place, pattern), then.code)
            }
            PatternKind::Or(alternatives) if self.defers(pattern, false, false) => {
                let each = alternatives
                    .iter()
                    .map(|part| self.test(place, part, Tested { code: then.code.clone(), always: true }));
                let tests: Vec<Tested> = each.collect();
                self.lints.extend(tests.iter().any(|tested| tested.always).then_some("unreachable_code"));
                Tested {
                    code: tests.into_iter().map(|tested| statement(nodes::sequence(tested.code))).collect(),
                    always: false,
                }
            }
            kind => {
                let opened = matches!(kind, PatternKind::List { .. });
                let lowered = self.lower(pattern, Style::Explicit, opened);
                let inner =
                    lowered.deferred.iter().rev().fold(then, |then, (place, part)| self.test(place, part, then));
                let code =
                    self.rests(&lowered.rests, place).into_iter().chain(lowered.prologue).chain(inner.code).collect();
                let subject =
                    if opened { deref(method(place.expr.clone(), "as_slice", [])) } else { place.clone().exact() };
                let rust = nodes::pattern(lowered.tokens);
                if lowered.refutable {
                    self.lints.extend(matches!(kind, PatternKind::Or(_)).then_some("irrefutable_let_patterns"));
                    return conditional(nodes::matches(rust, subject), code);
                }
                Tested { code: std::iter::once(let_(rust, subject)).chain(code).collect(), always: inner.always }
            }
        }
    }

    /// `let (a, b) = 'matched: { … break 'matched (a, b) … };`
    pub(super) fn let_in_steps(
        &mut self,
        pattern: &'a Pattern,
        place: Place,
        otherwise: Option<Vec<Stmt>>,
    ) -> Vec<Stmt> {
        let locals: Vec<_> = pattern.bindings().into_iter().filter(|local| self.is_used(*local)).collect();
        let declared: Vec<syn::Pat> = locals.iter().map(|local| self.declare(*local)).collect();
        let mut values = Vec::new();
        for local in locals {
            let state = self.locals.state(local);
            (state.read, state.changed) = (true, false);
            values.push(named(state.name.clone()));
        }
        let label = super::jumps::label(super::jumps::BOUND);
        let leave = statement(nodes::break_(Some(label.clone()), Some(nodes::group(values))));
        let mut tested = self.test(&place, pattern, Tested { code: vec![leave], always: true });
        if !tested.always {
            tested.code = vec![statement(nodes::sequence(tested.code))];
            tested.code.extend(otherwise.unwrap_or_else(|| vec![statement(nodes::unreachable())]));
        }
        let declared = match &declared[..] {
            [only] => only.clone(),
            all => nodes::pattern(quote::quote!((#(#all),*))),
        };
        vec![let_(declared, nodes::labeled(Some(label), tested.code))]
    }
}
