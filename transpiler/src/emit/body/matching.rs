//! Writes `match` and `let` with a pattern as Rust's own, wherever one Rust pattern and a guard can do the work.

use foldhash::HashSet;
use quote::{ToTokens, quote};
use syn::{Expr, Stmt};

use super::operators::compared_with_text;
use super::patterns::{Lowered, Style};
use super::places::{Layers, Place};
use super::{Destination, Expected, Writer};
use crate::emit::nodes::{self, arm, deref, let_else, method, number, sequence};
use crate::ir::{Arm, ExprId, ExprKind, Literal, LocalId, Pattern, PatternKind, Ty};
use crate::lower::facts::{column, outcome_source, subjects};
use crate::lower::ownership::{Mode, Transfer};

/// A value that patterns look at.
pub(super) struct Subject {
    expr: ExprId,
    pub place: Place,
    ty: Ty,
    /// It stays where it is, as opposed to being a temporary.
    viewed: bool,
    style: Style,
    /// It is a string or a list, and the patterns see its `&str` or its slice.
    opened: bool,
}

impl Subject {
    /// What Rust matches on. In a tuple, a place that is not `Copy` can only stand as a reference.
    fn scrutinee(&self, referenced: bool) -> Expr {
        let place = self.place.clone();
        match (&self.ty, self.style) {
            (Ty::Str, _) if self.opened => method(place.expr, "as_str", []),
            (_, style) if self.opened => {
                let slice = method(place.expr, "as_slice", []);
                if style == Style::Implicit || referenced { slice } else { deref(slice) }
            }
            (_, style) if style == Style::Implicit || referenced => place.borrowed(),
            _ => place.exact(),
        }
    }
}

impl<'a> Writer<'a> {
    pub(super) fn subject(&mut self, expr: ExprId, patterns: &[&'a Pattern]) -> Subject {
        let ty = self.body[expr].ty.clone();
        self.lints.extend(ranges_touch(patterns).then_some("overlapping_range_endpoints"));
        if let (Some(walk), Some(cursor)) = (&self.plan.cursor_loop, &self.cursor)
            && walk.subject == expr
        {
            let place = Place { expr: nodes::named(cursor.clone()), layers: Layers::REFERENCE };
            return Subject { expr, place, ty, viewed: true, style: Style::Implicit, opened: false };
        }
        if self.plan.lent_lookups.contains(&outcome_source(self.program, self.body, expr)) {
            let place = Place { expr: self.free(expr), layers: Layers::REFERENCE };
            return Subject { expr, place, ty, viewed: false, style: Style::Implicit, opened: false };
        }
        let viewed = self.plan.viewed.contains(&expr);
        let place = if viewed { self.place(expr, Expected::Free) } else { Place::plain(self.free(expr)) };
        let binds_whole = |pattern: &Pattern| match &pattern.kind {
            PatternKind::Or(alternatives) => alternatives.iter().any(|part| matches!(part.kind, PatternKind::Bind(..))),
            kind => matches!(kind, PatternKind::Bind(..)),
        };
        let opened = matches!(ty, Ty::Str | Ty::List(_)) && !patterns.iter().any(|pattern| binds_whole(pattern));

        // What a borrowed parameter refers to outlives the function, so even scalars can stay references to it.
        let lasting = matches!(self.body[expr].kind, ExprKind::Local(local)
            if self.body.params.contains(&local) && self.plan.locals[local].mode == Mode::Borrowed);
        let bindings: Vec<_> = patterns.iter().flat_map(|pattern| pattern.bindings()).collect();
        let (referring, copied): (Vec<_>, Vec<_>) =
            bindings.into_iter().partition(|local| self.binds_by_reference(*local));
        let stays = |local: &LocalId| lasting && !self.plan.written.contains(local);
        let implicit = viewed
            && !self.types.is_copy(&ty)
            && patterns.iter().all(|pattern| self.deferred_parts(pattern, opened).is_empty())
            && copied.iter().all(stays)
            && (!referring.is_empty() || place.layers == Layers::REFERENCE);
        if implicit {
            copied.into_iter().for_each(|local| self.locals.state(local).layers = Layers::REFERENCE);
        }
        Subject { expr, place, ty, viewed, style: if implicit { Style::Implicit } else { Style::Explicit }, opened }
    }

    /// Whether all that a Rust pattern leaves open can be said in a guard, without changing what is exhaustive.
    fn is_one_test(&self, pattern: &Pattern, opened: bool) -> bool {
        let is_literal = |part: &Pattern| matches!(part.kind, PatternKind::Literal(_)) && !part.ty.is_scalar();
        self.deferred_parts(pattern, opened).into_iter().all(|part| match &part.kind {
            PatternKind::Or(alternatives) => alternatives.iter().all(is_literal),
            _ => is_literal(part),
        })
    }

    /// Whether the value at `place` is the literal, or one of the literals.
    pub(super) fn equals(&self, place: &Place, pattern: &Pattern) -> Expr {
        let eq = syn::BinOp::Eq(Default::default());
        match &pattern.kind {
            PatternKind::Literal(Literal::Str(text)) => {
                nodes::binary(compared_with_text(place.clone()), eq, nodes::text(text))
            }
            PatternKind::Literal(value) => {
                nodes::binary(place.clone().exact(), eq, super::literals::literal(value, false))
            }
            PatternKind::Or(alternatives) => (alternatives.iter().map(|alternative| self.equals(place, alternative)))
                .reduce(|left, right| nodes::binary(left, syn::BinOp::Or(Default::default()), right))
                .unwrap_or_else(|| self.broken("a pattern has no alternatives")),
            _ => self.broken("a pattern is no literal"),
        }
    }

    pub(super) fn match_(&mut self, scrutinee: ExprId, arms: &'a [Arm], destination: &Destination) -> Vec<Stmt> {
        let parts = subjects(self.body, scrutinee, arms);
        let columns = |at: usize| arms.iter().map(|arm| column(&arm.pattern, at, parts.len())).collect::<Vec<_>>();
        let has_rest = |pattern: &Pattern| matches!(&pattern.kind, PatternKind::List { rest: Some(rest), .. } if !rest.bindings().is_empty());
        let mut subjects: Vec<Subject> =
            parts.iter().enumerate().map(|(at, part)| self.subject(*part, &columns(at))).collect();
        let at_once = subjects.iter().enumerate().all(|(at, subject)| {
            (columns(at).into_iter().zip(arms)).all(|(pattern, arm)| {
                self.is_one_test(pattern, subject.opened) && !(arm.guard.is_some() && has_rest(pattern))
            })
        });
        if !at_once {
            for local in arms.iter().flat_map(|arm| arm.pattern.bindings()) {
                self.locals.state(local).layers = Layers::of(self.plan.locals[local]);
            }
            let places: Vec<Place> = subjects.drain(..).map(|subject| subject.place).collect();
            return self.match_in_steps(&places, arms, destination);
        }

        let referenced = |subject: &Subject| parts.len() > 1 && subject.viewed && !self.types.is_copy(&subject.ty);
        let referenced: Vec<bool> = subjects.iter().map(referenced).collect();
        let mut destination = destination.clone();
        let mut written: Vec<syn::Arm> =
            arms.iter().map(|arm| self.arm(arm, &subjects, &referenced, &mut destination)).collect();
        // Ori needs no arm for a variant that holds `Never`, but Rust does behind a reference.
        let is_catch_all = |arm: &Arm| {
            arm.guard.is_none() && matches!(arm.pattern.kind, PatternKind::Wildcard | PatternKind::Bind(_, None))
        };
        if subjects.iter().any(|subject| self.holds_never(&subject.ty, 0)) && !arms.iter().any(is_catch_all) {
            self.lints.insert("unreachable_patterns");
            written.push(arm(nodes::wildcard(), None, nodes::unreachable()));
        }
        let scrutinee = nodes::group(
            subjects.iter().zip(referenced).map(|(subject, referenced)| subject.scrutinee(referenced)).collect(),
        );
        vec![Stmt::Expr(if_let_or_match(scrutinee, written), None)]
    }

    fn holds_never(&self, ty: &Ty, depth: usize) -> bool {
        let in_fields = |adt: &crate::ir::Adt| {
            depth < 2
                && adt
                    .variants
                    .iter()
                    .flat_map(|variant| &variant.fields)
                    .any(|field| self.holds_never(&field.ty, depth + 1))
        };
        ty.contains(&mut |part| *part == Ty::Never || matches!(part, Ty::Adt(adt, _) if in_fields(&self.program[*adt])))
    }

    fn arm(
        &mut self,
        source: &'a Arm,
        subjects: &[Subject],
        referenced: &[bool],
        destination: &mut Destination,
    ) -> syn::Arm {
        let guard = source.guard.map(|guard| self.guard(guard, &source.pattern));
        let body = self.branch(source.body, destination);
        let (mut tests, mut tokens, mut code, mut rests) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (at, (subject, referenced)) in subjects.iter().zip(referenced).enumerate() {
            let pattern = column(&source.pattern, at, subjects.len());
            let lowered = self.lower(pattern, subject.style, subject.opened);
            let (inner, is_text) = (&lowered.tokens, subject.opened && subject.ty == Ty::Str);
            tokens.push(match pattern.kind {
                _ if !referenced || is_text || subject.style == Style::Implicit || inner.to_string() == "_" => {
                    inner.clone()
                }
                PatternKind::Or(_) | PatternKind::Bind(..) => quote!(&(#inner)),
                _ => quote!(&#inner),
            });
            self.lints
                .extend((*referenced && matches!(pattern.kind, PatternKind::Bind(..))).then_some("unused_parens"));
            tests.extend(lowered.deferred.iter().map(|(place, part)| self.equals(place, part)));
            code.extend(lowered.prologue);
            match self.plan.releases.get(&(source.body, subject.expr)).filter(|_| self.cursor.is_none()) {
                Some(transfer) => code.extend(self.release(subject, *transfer, &lowered.rests)),
                None => rests.extend(self.rests(&lowered.rests, &subject.place)),
            }
        }
        let pattern = match &tokens[..] {
            [only] => only.clone(),
            all if all.iter().all(|part| part.to_string() == "_") => quote!(_),
            all => quote!((#(#all),*)),
        };
        let code = rests.into_iter().chain(code).chain(body).collect();
        arm(nodes::pattern(pattern), tests.into_iter().chain(guard).reduce(nodes::and), sequence(code))
    }

    /// Lets go of a subject once the arm has its bindings. A list becomes its own rest.
    fn release(&mut self, subject: &Subject, transfer: Transfer, rests: &[(LocalId, usize, usize)]) -> Option<Stmt> {
        if let [(rest, before, after)] = *rests {
            let kept = method(self.give(subject.expr, transfer), "without_ends", [number(before), number(after)]);
            return Some(nodes::let_(self.declare(rest), kept));
        }
        (transfer == Transfer::Take).then(|| {
            nodes::statement(nodes::assign(self.place_mut(subject.expr).exact(), self.spelled_placeholder(&subject.ty)))
        })
    }

    /// A guard sees the names as the Rust pattern binds them, before the arm's prologue has converted any.
    fn guard(&mut self, guard: ExprId, pattern: &Pattern) -> Expr {
        let cells = self.types.cell_bindings(pattern);
        let mut outer = Vec::new();
        for local in pattern.bindings() {
            let (cloned, state) = (self.plan.locals[local].mode == Mode::Cloned, self.locals.state(local));
            outer.push((local, state.clone()));
            state.layers.reference |= cloned;
            state.layers.cell = cells.contains(&local);
        }
        let written = self.expecting(guard, Expected::Exact);
        for (local, state) in outer {
            let inside = std::mem::replace(self.locals.state(local), state);
            self.guarded.extend(inside.read.then_some(local));
        }
        written
    }

    pub(super) fn let_pattern(
        &mut self,
        pattern: &'a Pattern,
        subject: Subject,
        otherwise: Option<Vec<Stmt>>,
    ) -> Vec<Stmt> {
        if !self.deferred_parts(pattern, subject.opened).is_empty() {
            return self.let_in_steps(pattern, subject.place, otherwise);
        }
        let Lowered { tokens, prologue, rests, refutable, .. } = self.lower(pattern, subject.style, subject.opened);
        let mut has_alternatives = false;
        pattern.walk(&mut |part| has_alternatives |= matches!(part.kind, PatternKind::Or(_)));
        if (otherwise.is_some() && !refutable) || has_alternatives || otherwise.is_none() && refutable {
            self.lints.insert("irrefutable_let_patterns");
        }
        let otherwise = otherwise.or_else(|| refutable.then(|| vec![nodes::statement(nodes::unreachable())]));
        let tokens = if matches!(pattern.kind, PatternKind::Or(_)) { quote!((#tokens)) } else { tokens };
        let first = let_else(nodes::pattern(tokens), subject.scrutinee(false), otherwise);
        std::iter::once(first).chain(self.rests(&rests, &subject.place)).chain(prologue).collect()
    }
}

/// Whether one range ends where another starts, as `0..=5` and `5..=9` do.
fn ranges_touch(patterns: &[&Pattern]) -> bool {
    let (mut starts, mut ends) = (HashSet::default(), HashSet::default());
    for pattern in patterns {
        pattern.walk(&mut |part| match &part.kind {
            PatternKind::Range(low, high) if low != high => {
                starts.insert(super::literals::literal(low, false).into_token_stream().to_string());
                ends.insert(super::literals::literal(high, false).into_token_stream().to_string());
            }
            _ => {}
        });
    }
    !starts.is_disjoint(&ends)
}

/// `if let` for a match that acts in only its first arm.
fn if_let_or_match(scrutinee: Expr, mut arms: Vec<syn::Arm>) -> Expr {
    let is_idle = |arm: &syn::Arm| matches!(&*arm.body, Expr::Block(inner) if inner.block.stmts.is_empty());
    if matches!(&arms[..], [first, second] if is_idle(second) && !matches!(first.pat, syn::Pat::Guard(_)) && !matches!(second.pat, syn::Pat::Guard(_)))
    {
        let first = arms.swap_remove(0);
        return nodes::if_(nodes::matches(first.pat, scrutinee), nodes::tail(*first.body), Vec::new());
    }
    nodes::match_(scrutinee, arms)
}
