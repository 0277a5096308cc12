//! Numbers the nodes of a body in order, to answer at once whether a local changes within some stretch of it.

use std::ops::Range;

use foldhash::HashSet;
use la_arena::ArenaMap;

use super::places::{Path, changed_place, patterns};
use super::types::TypeFacts;
use crate::ir::{Body, ExprId, ExprKind, LocalId, Program};

#[derive(Default)]
pub(crate) struct Numbering {
    /// The numbers of each node and of all below it.
    extents: ArenaMap<ExprId, Range<usize>>,
    /// For each local, in order, where it changes and which part does.
    writes: ArenaMap<LocalId, Vec<(usize, Path)>>,
    /// The reads that leave a placeholder behind, and so count as changes.
    takes: HashSet<ExprId>,
    /// For each local, in order, where it is mentioned.
    mentions: ArenaMap<LocalId, Vec<usize>>,
    /// The number of the node that declares each local. The function's parameters have none.
    declarations: ArenaMap<LocalId, usize>,
    /// The locals that are read outside the assignments to themselves.
    read: ArenaMap<LocalId, ()>,
    /// The local of the assignment that is being visited.
    assigned: Option<LocalId>,
    count: usize,
}

impl Numbering {
    pub fn new(program: &Program, types: &TypeFacts, body: &Body, takes: HashSet<ExprId>) -> Self {
        let mut numbering = Self { takes, ..Self::default() };
        numbering.visit(program, types, body, body.value);
        numbering
    }

    pub fn extent(&self, expr: ExprId) -> Range<usize> {
        self.extents[expr].clone()
    }

    pub fn is_taken(&self, expr: ExprId) -> bool {
        self.takes.contains(&expr)
    }

    pub fn last_mention(&self, local: LocalId) -> Option<usize> {
        self.mentions.get(local)?.last().copied()
    }

    pub fn is_mentioned_in(&self, local: LocalId, stretch: &Range<usize>) -> bool {
        let mentions = self.mentions.get(local).map_or(&[][..], Vec::as_slice);
        mentions.get(mentions.partition_point(|at| *at < stretch.start)).is_some_and(|at| *at < stretch.end)
    }

    /// Whether `local` is declared at or below `scope`. All are inside the function, for which `None` stands.
    pub fn is_declared_in(&self, local: LocalId, scope: Option<ExprId>) -> bool {
        scope.is_none_or(|scope| self.declarations.get(local).is_some_and(|at| self.extents[scope].contains(at)))
    }

    /// Whether the local is mentioned in assignments to itself alone.
    pub fn is_only_updated(&self, local: LocalId) -> bool {
        !self.read.contains_idx(local)
    }

    pub fn is_written(&self, local: LocalId) -> bool {
        self.writes.contains_idx(local)
    }

    /// Whether something that overlaps `path` changes in the stretch.
    pub fn is_written_in(&self, path: &Path, stretch: &Range<usize>) -> bool {
        overlaps_in(self.writes.get(path.root), path, stretch)
    }

    fn visit(&mut self, program: &Program, types: &TypeFacts, body: &Body, expr: ExprId) {
        let start = self.count;
        self.count += 1;
        let kind = &body[expr].kind;
        match kind {
            ExprKind::Local(local) => {
                self.mentions.entry(*local).or_default().push(start);
                self.read.extend((self.assigned != Some(*local)).then_some((*local, ())));
            }
            ExprKind::Lambda(lambda) => self.declarations.extend(lambda.params.iter().map(|param| (*param, start))),
            _ => {
                let declared = patterns(kind).into_iter().flat_map(|pattern| pattern.bindings());
                self.declarations.extend(declared.map(|local| (local, start)));
            }
        }
        let changed = changed_place(program, kind).or(self.is_taken(expr).then_some(expr));
        if let Some(path) = changed.and_then(|place| types.target(body, place)) {
            self.writes.entry(path.root).or_default().push((start, path));
        }
        let outer = self.assigned;
        if let ExprKind::Assign { place, .. } = kind {
            self.assigned = body.place_root(*place);
        }
        kind.for_each_child(|child| self.visit(program, types, body, child));
        self.assigned = outer;
        self.extents.insert(expr, start..self.count);
    }
}

/// Whether one of the `events`, which are in order, lies in the stretch and concerns something that overlaps `path`.
pub(crate) fn overlaps_in(events: Option<&Vec<(usize, Path)>>, path: &Path, stretch: &Range<usize>) -> bool {
    let events = events.map_or(&[][..], Vec::as_slice);
    let first = events.partition_point(|(at, _)| *at < stretch.start);
    events[first..].iter().take_while(|(at, _)| *at < stretch.end).any(|(_, other)| other.overlaps(path))
}
