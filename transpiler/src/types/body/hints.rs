//! What one pass over a body learns for the next.

use foldhash::{HashMap, HashSet};

use super::report::Report;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{FnId, Ty};
use crate::types::codes;
use crate::types::context::{Context, HOLE, replace_vars};
use crate::types::infer::Inference;

/// The most passes that one body gets.
const PASSES: u32 = 64;
/// After this many, all guesses are made at once.
const CAREFUL_PASSES: u32 = 8;

/// A place in the source, and the uses through which a `let` lambda led there.
type Place = (Span, Vec<Span>);

#[derive(Default)]
pub(super) struct Hints {
    /// Variables mean nothing to another pass, so these have holes in their place.
    types: HashMap<Place, Ty>,
    /// The `let`s of a double-ended iterator that are later assigned one that is not.
    widened: HashSet<Span>,
    /// `widened` has grown in this pass.
    has_widened: bool,
    /// The function that holds the body of one that has `recurse(memo: true)`.
    pub(super) memo_worker: Option<FnId>,
    passes: u32,
    stuck: Vec<Stuck>,
}

/// A type that was needed before it was known.
struct Stuck {
    place: Place,
    ty: Ty,
    /// What it most likely is, if nothing else settles it.
    guess: Option<Ty>,
}

impl Hints {
    /// What an earlier pass has learnt of the type at `place`.
    pub(super) fn get(&self, place: &Place) -> Option<&Ty> {
        self.types.get(place)
    }

    /// Notes that this pass needed `ty` at `place`, and had to do without.
    pub(super) fn postpone(&mut self, place: Place, ty: Ty, guess: Option<Ty>) {
        self.stuck.push(Stuck { place, ty, guess });
    }

    pub(super) fn has_postponed(&self) -> bool {
        !self.stuck.is_empty()
    }

    /// Asks the next pass to give the binding at `span` the type of an iterator that has one end.
    pub(super) fn widen(&mut self, span: Span) {
        self.has_widened |= self.widened.insert(span);
    }

    pub(super) fn is_widened(&self, span: Span) -> bool {
        self.widened.contains(&span)
    }

    /// Whether another pass would get further. If not, what is still stuck is reported.
    pub(super) fn learn(&mut self, cx: &Context<'_>, infer: &mut Inference, report: &mut Report) -> bool {
        infer.settle(cx);
        self.passes += 1;
        let known = self.types.len();
        let stuck = std::mem::take(&mut self.stuck);
        for Stuck { place, ty, .. } in &stuck {
            let ty = infer.resolve(ty);
            if !matches!(ty, Ty::Var(_)) {
                self.types.insert(place.clone(), replace_vars(&ty, &HOLE));
            }
        }
        if self.types.len() == known {
            let guesses = stuck
                .iter()
                .filter_map(|stuck| Some((stuck.place.clone(), replace_vars(stuck.guess.as_ref()?, &HOLE))));
            self.types.extend(guesses.take(if self.passes < CAREFUL_PASSES { 1 } else { usize::MAX }));
        }
        let has_learnt = std::mem::take(&mut self.has_widened) || self.types.len() > known;
        if has_learnt && self.passes < PASSES {
            return true;
        }
        if let Some(first) = stuck.first().filter(|_| !report.has_errors()) {
            let error = Diagnostic::new(codes::CANNOT_INFER, first.place.0, "cannot infer the type of this expression");
            report.add(error.label("type annotations needed").help("give its `let` or its parameter a type"));
        }
        false
    }
}
