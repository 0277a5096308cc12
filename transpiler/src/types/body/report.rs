//! The diagnostics of one pass over a body. They are thrown away with the pass, if another follows it.

use foldhash::HashSet;

use crate::base::diagnostic::{Diagnostic, Span};
use crate::types::codes::{PATTERN_NEEDS_SUSPEND, SUSPENDING_CALL};

#[derive(Default)]
pub(super) struct Report {
    diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub(super) fn add(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub(super) fn count(&self) -> usize {
        self.diagnostics.len()
    }

    /// Takes back all but the first `count`.
    pub(super) fn retract(&mut self, count: usize) {
        self.diagnostics.truncate(count);
    }

    pub(super) fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// One `uses Suspend` mends every such call of a function, and the start of the tasks says it best.
    pub(super) fn add_missing_suspend(&mut self, error: Diagnostic) {
        let is_same = |earlier: &&mut Diagnostic| [PATTERN_NEEDS_SUSPEND, SUSPENDING_CALL].contains(&earlier.code);
        match self.diagnostics.iter_mut().find(is_same) {
            Some(earlier) if earlier.code == SUSPENDING_CALL && error.code == PATTERN_NEEDS_SUSPEND => *earlier = error,
            Some(_) => {}
            None => self.add(error),
        }
    }

    /// Points at the `result` type from each mismatch with it at one of the `ends` of a body.
    pub(super) fn blame_result(&mut self, shown: &str, result: Span, ends: &[Span]) {
        let expected = format!("type mismatch: expected `{shown}`,");
        for error in self.diagnostics.iter_mut().filter(|error| error.message.starts_with(&expected)) {
            if error.span().is_some_and(|span| ends.contains(&span)) {
                *error = error.clone().also(result, "expected because of this result type");
            }
        }
    }

    /// A lambda that is checked at several types may fail at each, but it has one fault in that place.
    pub(super) fn drop_copies(&mut self) {
        let mut seen = HashSet::default();
        self.diagnostics.retain(|diagnostic| seen.insert((diagnostic.code, diagnostic.span())));
    }

    pub(super) fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }
}

impl Extend<Diagnostic> for Report {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, diagnostics: I) {
        self.diagnostics.extend(diagnostics);
    }
}
