//! Fills in the declarations: generic parameters first, since everything else refers to them, and signatures last.

mod adts;
mod builtins;
mod conformance;
mod functions;
mod generics;
mod implied;
mod impls;
mod judge;
mod outputs;
mod traits;

pub(super) use adts::is_derivable;
pub(super) use judge::judge;

use super::context::{Context, TypeScope};
use super::infer::Inference;
use crate::base::diagnostic::Span;
use crate::ir::{Predicate, Ty};

/// The written types of one declaration that wait to be judged, with the bounds in scope there.
type Unjudged = (Vec<Predicate>, Vec<(Ty, Span)>);

/// The state that the steps share.
struct Declarer<'c, 'a> {
    cx: &'c mut Context<'a>,
    unjudged: Vec<Unjudged>,
    /// The traits that some `uses`, `with` or `def impl` names.
    capabilities: foldhash::HashSet<crate::ir::TraitId>,
    /// The names that some `with` binds.
    provided: foldhash::HashSet<crate::base::Name>,
}

pub(super) fn all(cx: &mut Context<'_>) {
    let mut declarer =
        Declarer { cx, unjudged: Vec::new(), capabilities: Default::default(), provided: Default::default() };
    declarer.name_parameters();
    declarer.trait_headers();
    let mut impls = declarer.impl_headers();
    declarer.adts();
    impls.extend(declarer.implied_headers(&impls));
    declarer.trait_methods();
    declarer.impl_methods(&impls);
    declarer.functions();
    declarer.check_impls();
    let Declarer { cx, unjudged, .. } = declarer;
    for (predicates, types) in unjudged {
        let mut inference = Inference::new(cx, &predicates);
        let mut errors: Vec<_> = types.iter().filter_map(|(ty, span)| judge(cx, &mut inference, ty, *span)).collect();
        errors.extend(inference.take_errors(cx));
        cx.diagnostics.extend(errors);
    }
}

impl Declarer<'_, '_> {
    /// Files the types written since the last call under `scope`.
    fn file_written_types(&mut self, scope: &TypeScope) {
        if !self.cx.unjudged.is_empty() {
            self.unjudged.push((scope.predicates.clone(), std::mem::take(&mut self.cx.unjudged)));
        }
    }
}
