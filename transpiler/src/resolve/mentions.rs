//! Where a file uses and assigns each name, without regard to scopes.

use foldhash::HashMap;

use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::syntax::ast::{self, ExprKind};

/// An answer may be a false yes, for a name that is shadowed, but never a false no.
#[derive(Default)]
pub(crate) struct Mentions {
    uses: HashMap<Name, Vec<Span>>,
    assignments: HashMap<Name, Vec<Span>>,
    propagations: Vec<Span>,
}

impl Mentions {
    pub(super) fn of(file: &ast::File) -> Self {
        let mut mentions = Self::default();
        for expr in file.exprs.values() {
            mentions.propagations.extend(matches!(expr.kind, ExprKind::Propagate(_)).then_some(expr.span));
            let (table, named) = match expr.kind {
                ExprKind::Assign { target, .. } => (&mut mentions.assignments, &file.exprs[target]),
                _ => (&mut mentions.uses, expr),
            };
            if let ExprKind::Name(name) = &named.kind {
                table.entry(name.clone()).or_default().push(named.span);
            }
        }
        mentions.uses.values_mut().chain(mentions.assignments.values_mut()).for_each(|spans| spans.sort());
        mentions.propagations.sort();
        mentions
    }

    /// Whether there is a `?` within `region`.
    pub(crate) fn propagates(&self, region: Span) -> bool {
        any_within(&self.propagations, region)
    }

    /// Whether an expression within `region` is just this name.
    pub(crate) fn is_used(&self, name: &str, region: Span) -> bool {
        self.uses.get(name).is_some_and(|spans| any_within(spans, region))
    }

    /// Whether the name as a whole is assigned within `region`.
    pub(crate) fn is_assigned(&self, name: &str, region: Span) -> bool {
        self.assignments.get(name).is_some_and(|spans| any_within(spans, region))
    }
}

fn any_within(sorted: &[Span], region: Span) -> bool {
    sorted.get(sorted.partition_point(|span| span.start < region.start)).is_some_and(|span| region.contains(*span))
}
