//! What one pass over a body learns for the next.

use foldhash::{HashMap, HashSet};

use super::Checker;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, ExprKind, FnId, Ty};
use crate::types::codes;
use crate::types::context::HOLE;

/// The most passes that one body gets.
const PASSES: u32 = 64;
/// After this many, all guesses are made at once.
const CAREFUL_PASSES: u32 = 8;

/// A place in the source, and the uses through which a `let` lambda led there.
type Place = (Span, Vec<Span>);

#[derive(Default)]
pub(super) struct Hints {
    types: HashMap<Place, Ty>,
    /// The `let`s of a double-ended iterator that are later assigned one that is not.
    pub(super) widened: HashSet<Span>,
    /// `widened` has grown in this pass.
    pub(super) has_widened: bool,
    /// The function that holds the body of one that has `recurse(memo: true)`.
    pub(super) memo_worker: Option<FnId>,
    passes: u32,
}

/// A type that was needed before it was known.
pub(super) struct Stuck {
    place: Place,
    ty: Ty,
    /// What it most likely is, if nothing else settles it.
    guess: Option<Ty>,
}

impl Checker<'_, '_> {
    /// The outermost structure of `ty`. If that is not known yet, this pass must do without.
    pub(super) fn known(&mut self, ty: &Ty, span: Span, guess: impl FnOnce(&mut Self) -> Option<Ty>) -> Option<Ty> {
        if matches!(self.infer.shallow(ty), Ty::Var(_)) {
            self.infer.settle(self.cx);
        }
        if matches!(self.infer.shallow(ty), Ty::Var(_)) {
            let place = (span, self.template_uses());
            let Some(hint) = self.hints.types.get(&place) else {
                let guess = guess(self);
                self.stuck.push(Stuck { place, ty: ty.clone(), guess });
                return None;
            };
            let hint = self.infer.fill(hint);
            self.infer.unify(ty, &hint);
        }
        Some(self.infer.shallow(ty))
    }

    /// As [`Checker::known`], for the type of an expression.
    pub(super) fn known_type(&mut self, expr: ExprId, guess: impl FnOnce(&mut Self) -> Option<Ty>) -> Option<Ty> {
        let ty = self.ty(expr);
        self.known(&ty, self.span(expr), guess)
    }

    /// Stands for an expression that this pass cannot make sense of.
    pub(super) fn postponed(&mut self, span: Span) -> ExprId {
        let ty = self.infer.fresh();
        self.out.add(ExprKind::Error, ty, span)
    }

    /// Whether another pass would get further. If not, what is still stuck is reported.
    pub(super) fn learn(&mut self) -> bool {
        self.infer.settle(self.cx);
        self.hints.passes += 1;
        let known = self.hints.types.len();
        let stuck = std::mem::take(&mut self.stuck);
        for Stuck { place, ty, .. } in &stuck {
            let ty = self.infer.resolve(ty);
            if !matches!(ty, Ty::Var(_)) {
                self.hints.types.insert(place.clone(), with_holes(&ty));
            }
        }
        if self.hints.types.len() == known {
            let guesses =
                stuck.iter().filter_map(|stuck| Some((stuck.place.clone(), with_holes(stuck.guess.as_ref()?))));
            self.hints.types.extend(guesses.take(if self.hints.passes < CAREFUL_PASSES { 1 } else { usize::MAX }));
        }
        let has_learnt = std::mem::take(&mut self.hints.has_widened) || self.hints.types.len() > known;
        if has_learnt && self.hints.passes < PASSES {
            return true;
        }
        if let Some(first) = stuck.first().filter(|_| !self.errors.iter().any(Diagnostic::is_error)) {
            let error = Diagnostic::new(codes::CANNOT_INFER, first.place.0, "cannot infer the type of this expression");
            self.errors.push(error.label("type annotations needed").help("give its `let` or its parameter a type"));
        }
        false
    }
}

/// Variables mean nothing to another pass.
fn with_holes(ty: &Ty) -> Ty {
    if matches!(ty, Ty::Var(_)) { HOLE } else { ty.map_children(with_holes) }
}
