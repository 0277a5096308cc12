//! Finds which patterns of a match can be reached, and which values none of them matches.
//!
//! The patterns form a matrix, with a row for each arm and a column for each part of the value that is still to be
//! tested. We walk the decision tree of that matrix (Maranget, "Compiling pattern matching to good decision trees").
//! A row that comes first at a leaf is reachable, and a leaf without rows is a missing pattern.

use foldhash::HashSet;

use super::cases::{self, Case};
use crate::base::diagnostic::Span;
use crate::ir::{Pattern, PatternKind, Program, Ty};

/// How many missing patterns a message names.
pub(super) const SHOWN: usize = 4;

/// The problem is NP-hard, so the number of cells that one match may visit is limited.
const BUDGET: usize = 5_000_000;

pub(super) struct Coverage {
    /// For each arm, whether some value gets to it.
    pub reached: Vec<bool>,
    /// The alternatives of or-patterns that some value gets to.
    pub alternatives: HashSet<Span>,
    /// Some of the patterns that no arm matches, in Ori's syntax.
    pub missing: Vec<String>,
}

/// The coverage of `arms`, each a pattern and whether it has a guard. `None` if that is too much work.
pub(super) fn of(program: &Program, ty: &Ty, arms: &[(&Pattern, bool)]) -> Option<Coverage> {
    let coverage = Coverage { reached: vec![false; arms.len()], alternatives: HashSet::default(), missing: vec![] };
    let mut search = Search { program, coverage, budget: BUDGET };
    let row = |(arm, &(pattern, guarded))| Row { arm, guarded, cells: vec![cell(pattern)], chosen: vec![] };
    let missing = search.explore(&arms.iter().enumerate().map(row).collect::<Vec<_>>(), 1)?;
    if cases::is_inhabited(program, ty) {
        search.coverage.missing = missing.into_iter().flatten().collect();
    }
    Some(search.coverage)
}

/// Whether `pattern` matches without looking at the value.
pub(super) fn is_wild(pattern: &Pattern) -> bool {
    cell(pattern).is_none()
}

/// What is left to test of one part of the value.
pub(super) type Cell<'a> = Option<&'a Pattern>;

pub(super) fn cell(pattern: &Pattern) -> Cell<'_> {
    match &pattern.kind {
        PatternKind::Wildcard => None,
        PatternKind::Bind(_, inner) => inner.as_deref().and_then(cell),
        _ => Some(pattern),
    }
}

#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    guarded: bool,
    cells: Vec<Cell<'a>>,
    /// The alternatives of or-patterns that this row stands for.
    chosen: Vec<Span>,
}

/// A missing value: a pattern's text for each column.
type Witness = Vec<String>;

struct Search<'a> {
    program: &'a Program,
    coverage: Coverage,
    budget: usize,
}

impl Search<'_> {
    fn explore(&mut self, rows: &[Row], width: usize) -> Option<Vec<Witness>> {
        self.budget = self.budget.checked_sub((rows.len() + 1) * (width + 1))?;
        for (at, row) in rows.iter().enumerate() {
            if let Some((column, pattern)) = row.cells.iter().enumerate().find_map(|(at, cell)| Some((at, (*cell)?))) {
                return self.branch(&rows[at..], width, column, &pattern.ty);
            }
            self.coverage.reached[row.arm] = true;
            self.coverage.alternatives.extend(&row.chosen);
            if !row.guarded {
                return Some(vec![]);
            }
        }
        Some(vec![vec!["_".into(); width]])
    }

    /// Explores each kind of value that `column` can hold.
    fn branch(&mut self, rows: &[Row], width: usize, column: usize, ty: &Ty) -> Option<Vec<Witness>> {
        let mut expanded = Vec::with_capacity(rows.len());
        rows.iter().for_each(|row| expand_alternatives(row.clone(), column, &mut expanded));
        let heads: Vec<Cell> = expanded.iter().map(|row| row.cells[column]).collect();
        let wild: Vec<usize> = (0..heads.len()).filter(|&at| heads[at].is_none()).collect();
        let split = cases::split(self.program, ty, &heads);

        let mut witnesses = Vec::new();
        if !split.unnamed.is_empty() {
            let rows: Vec<Row> = wild.iter().map(|&at| specialize(&expanded[at], column, 0)).collect();
            let rest = self.explore(&rows, width - 1)?;
            for case in &split.unnamed {
                for witness in rest.iter().filter(|_| case.inhabited) {
                    let mut witness = witness.clone();
                    witness.splice(column..column, vec!["_".into(); case.arity]);
                    self.keep(&mut witnesses, witness, column, case, ty);
                }
            }
        }
        for case in &split.named {
            let mut members = [&case.rows[..], &wild].concat();
            members.sort();
            let rows: Vec<Row> = members.iter().map(|&at| specialize(&expanded[at], column, case.arity)).collect();
            for witness in self.explore(&rows, width - 1 + case.arity)?.into_iter().filter(|_| case.inhabited) {
                self.keep(&mut witnesses, witness, column, case, ty);
            }
        }
        Some(witnesses)
    }

    /// Folds the columns of `case`'s parts back into one.
    fn keep(&self, witnesses: &mut Vec<Witness>, mut witness: Witness, column: usize, case: &Case, ty: &Ty) {
        if witnesses.len() <= SHOWN {
            let parts: Vec<String> = witness.drain(column..column + case.arity).collect();
            witness.insert(column, case.show(self.program, ty, parts));
            witnesses.push(witness);
        }
    }
}

fn expand_alternatives<'a>(row: Row<'a>, column: usize, rows: &mut Vec<Row<'a>>) {
    let Some(Pattern { kind: PatternKind::Or(alternatives), .. }) = row.cells[column] else { return rows.push(row) };
    for alternative in alternatives {
        let mut row = row.clone();
        row.cells[column] = cell(alternative);
        row.chosen.push(alternative.span);
        expand_alternatives(row, column, rows);
    }
}

/// The row with `column` replaced by the patterns for its `arity` parts.
fn specialize<'a>(row: &Row<'a>, column: usize, arity: usize) -> Row<'a> {
    let mut parts = vec![None; arity];
    let (front, back): (&[Pattern], &[Pattern]) = match row.cells[column].map(|pattern| &pattern.kind) {
        Some(PatternKind::Construct { fields, .. } | PatternKind::Tuple(fields)) => (fields, &[]),
        Some(PatternKind::List { before, after, .. }) => (before, after),
        _ => (&[], &[]),
    };
    parts.iter_mut().zip(front).for_each(|(part, pattern)| *part = cell(pattern));
    parts.iter_mut().rev().zip(back.iter().rev()).for_each(|(part, pattern)| *part = cell(pattern));
    let mut row = row.clone();
    row.cells.splice(column..=column, parts);
    row
}
