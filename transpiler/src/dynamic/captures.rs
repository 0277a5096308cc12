//! Describes each closure of a script: what it captures, and which changes it sees.

use super::CaptureModel;
use super::ir::{ExprKind, Function, Program, VariableId};
use crate::base::Name;
use crate::base::diagnostic::{Label, Sources, Span, describe};

/// A closure as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Closure {
    /// For a Lox function, where its name is.
    pub span: Span,
    pub model: CaptureModel,
    /// Each captured variable, with the later changes to it that are made outside the closure.
    pub captures: Vec<(Name, Vec<Span>)>,
}

pub(super) fn closures(program: &Program) -> Vec<Closure> {
    let (mut functions, mut loops) = (Vec::new(), Vec::new());
    let mut pending: Vec<_> = program.functions.values().map(|function| &function.body).collect();
    while let Some(expr) = pending.pop() {
        pending.extend(expr.children());
        match expr.kind {
            // A closure without a place wraps a named function, and is not the script's own.
            ExprKind::Closure(id) if expr.span != Span::default() => functions.push(&program.functions[id]),
            ExprKind::Loop(..) | ExprKind::For(..) => loops.push(expr.span),
            _ => {}
        }
    }
    functions.sort_by_key(|function| function.span);
    functions.dedup_by_key(|function| function.span);
    let model = program.language.model();
    let describe = |function: &&Function| {
        let capture = |(variable, _): &(VariableId, Span)| {
            let variable = &program.variables[*variable];
            // What stands before the closure may still run after it: in a loop's next round, or in another closure.
            let recurs = |change: Span| {
                let in_loop = |around: &Span| {
                    let is_fresh = around.contains(variable.span) && change != variable.span;
                    around.contains(change) && around.contains(function.span) && !is_fresh
                };
                let in_closure = |other: &&Function| other.span.contains(change) && !other.span.contains(variable.span);
                loops.iter().any(in_loop) || functions.iter().any(in_closure)
            };
            let is_later = |change: &Span| change.start >= function.span.end || recurs(*change);
            let outside = variable.assignments.iter().copied().filter(|change| !function.span.contains(*change));
            (variable.name.clone(), outside.filter(is_later).collect())
        };
        Closure { span: function.span, model, captures: function.captures.iter().map(capture).collect() }
    };
    functions.iter().map(describe).collect()
}

impl Closure {
    /// The description with its source lines, and with ANSI colours if `colored`. It ends without a line break.
    pub fn render(&self, sources: &Sources, colored: bool) -> String {
        let (title, manner, sees) = match self.model {
            CaptureModel::Copied => ("copies what it captures", "copied when the function is declared", "does not see"),
            CaptureModel::Shared => ("shares what it captures", "shared in a counted cell", "sees"),
            CaptureModel::LateBound => ("binds what it captures late", "read from a counted cell at each call", "sees"),
        };
        let changes = self.captures.iter().flat_map(|(name, changes)| {
            changes
                .iter()
                .map(move |span| Label { span: *span, text: format!("the closure {sees} this change to `{name}`") })
        });
        let changes: Vec<Label> = changes.collect();

        let mut facts: Vec<String> =
            self.captures.iter().map(|(name, _)| format!("captures `{name}`, {manner}")).collect();
        if facts.is_empty() {
            facts.push("captures nothing".into());
        }
        describe(sources, "closure", title, self.span, &changes, &facts, colored)
    }
}
