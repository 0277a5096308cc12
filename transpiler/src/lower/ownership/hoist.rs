//! Finds the lists and strings that a loop uses only by index, and so can look at through one slice.
//!
//! Each write to a list must first check that it has one owner. Nothing in such a loop can share the list, so one
//! check before the loop serves for all. The same goes for a list that a tight loop also pushes on.

use crate::lower::facts::steps;
use foldhash::{HashMap, HashSet};

use super::{Access, Context, Hoist, Hold, Plan, Rows};
use crate::ir::{Body, Element, ExprId, ExprKind, Intrinsic, Ty};
use crate::lower::facts::{Numbering, Path, any_node, changed_place, indexes, measured};
use crate::lower::optimize::has_few_rounds;

/// The most lists of each kind that one loop holds. More would not stay in registers, and each costs a search.
const LISTS: usize = 32;

pub(crate) fn decide(context: &Context, numbering: &Numbering, plan: &mut Plan) {
    let Plan { body, tail_calls, hoists, rows, .. } = plan;
    Finder { context, numbering, body, tail_calls, outer: Vec::new(), in_rows: HashSet::default(), hoists, rows }
        .visit(body.value);
}

struct Finder<'a> {
    context: &'a Context<'a>,
    numbering: &'a Numbering,
    body: &'a Body,
    tail_calls: &'a HashSet<ExprId>,
    /// The lists that enclosing loops have hoisted.
    outer: Vec<Path>,
    /// The mentions of tables that a row serves.
    in_rows: HashSet<ExprId>,
    hoists: &'a mut HashMap<ExprId, Vec<Hoist>>,
    rows: &'a mut HashMap<ExprId, Vec<Rows>>,
}

impl Finder<'_> {
    fn visit(&mut self, expr: ExprId) {
        let depth = self.outer.len();
        let kind = &self.body[expr].kind;
        let mut hoists = if is_loop(kind) { self.hoist(expr) } else { Vec::new() };
        kind.for_each_child(|child| self.visit(child));
        hoists.retain(|hoist| !hoist.mentions.iter().all(|mention| self.in_rows.contains(mention)));
        self.hoists.extend((!hoists.is_empty()).then_some((expr, hoists)));
        self.outer.truncate(depth);
    }

    fn hoist(&mut self, scope: ExprId) -> Vec<Hoist> {
        let mut hoists = self.growing_lists(scope);
        // Where nothing is stored, rustc moves the loads of a list out of the loop by itself, but not those of a row.
        let (mut lists, stores) = (self.indexed_lists(scope), self.stores(scope));
        self.body.walk(scope, &mut |expr| match self.body[expr].kind {
            ExprKind::Index(text, _) if self.body[text].ty == Ty::Str => self.note(scope, text, &mut lists),
            _ => {}
        });
        let written = self.written_lists(scope);
        lists.retain(|(_, path)| !self.numbering.is_written_in(path, &self.numbering.extent(scope)));
        let lists = written.into_iter().map(|list| (list, true)).chain(lists.into_iter().map(|list| (list, false)));
        for ((list, path), writes) in lists {
            let (hold, mut mentions) = (if writes { Hold::Change } else { Hold::Read }, Vec::new());
            if !self.can_serve(hold, scope, &path, &mut mentions) {
                continue;
            }
            mentions.sort_unstable();
            if matches!(&self.body[list].ty, Ty::List(row) if matches!(**row, Ty::List(_))) {
                self.hoist_rows(scope, &mentions, writes);
            }
            if (stores || writes || self.body[list].ty == Ty::Str) && !self.outer.contains(&path) {
                hoists.push(Hoist { list, hold, mentions });
                self.outer.push(path);
            }
        }
        hoists
    }

    /// The lists that an innermost loop pushes plain values on. Anywhere else, a push is a small part of the work.
    fn growing_lists(&self, scope: ExprId) -> Vec<Hoist> {
        let body = self.body;
        let mut is_tight = !matches!(body[scope].kind, ExprKind::For { source, .. } if has_few_rounds(body, source));
        let mut pushed = Vec::new();
        body.walk(scope, &mut |expr| {
            // A call that becomes a jump would assign to the parameters while the list is still held.
            is_tight &= expr == scope || !is_loop(&body[expr].kind) && !self.tail_calls.contains(&expr);
            pushed.extend(self.pushed_list(expr));
        });
        if !is_tight {
            return Vec::new();
        }
        let mut lists = Vec::new();
        pushed.into_iter().for_each(|list| self.note(scope, list, &mut lists));
        let hoist = |(list, path): (ExprId, Path)| {
            let (hold, mut mentions) = (Hold::Grow, Vec::new());
            self.can_serve(hold, scope, &path, &mut mentions).then_some(Hoist { list, hold, mentions })
        };
        lists.into_iter().filter_map(hoist).collect()
    }

    /// The list on which `expr` pushes one plain value.
    fn pushed_list(&self, expr: ExprId) -> Option<ExprId> {
        let ExprKind::Assign { place, op: Some(_), value } = self.body[expr].kind else { return None };
        let is_one = matches!(&self.body[value].kind, ExprKind::List(added) if matches!(added[..], [Element::One(_)]));
        (is_one && matches!(&self.body[place].ty, Ty::List(item) if self.context.types.is_copy(item))).then_some(place)
    }

    fn hoist_rows(&mut self, scope: ExprId, mentions: &[ExprId], writes: bool) {
        let body = self.body;
        let open: Vec<ExprId> = mentions.iter().copied().filter(|mention| !self.in_rows.contains(mention)).collect();
        let mut indexed = Vec::new();
        body.walk(scope, &mut |expr| match &body[expr].kind {
            ExprKind::Index(list, _) => indexed.push(*list),
            ExprKind::Call { args, .. } if self.is_length(expr) => indexed.push(args[0]),
            _ => {}
        });
        let Some(mut found) = super::rows::find(body, self.numbering, scope, &open, &indexed, writes) else { return };
        let mut lends_item = false;
        body.walk(scope, &mut |expr| {
            let changed = changed_place(self.context.program, &body[expr].kind);
            let is_call = matches!(body[expr].kind, ExprKind::Call { .. });
            lends_item |= is_call && changed.is_some_and(|place| steps(body, place).any(|step| open.contains(&step)));
            for step in changed.into_iter().flat_map(|place| steps(body, place)) {
                found.rows.iter_mut().for_each(|row| row.is_changed |= row.mentions.contains(&step));
            }
        });
        if lends_item && found.access == Access::Cells {
            return;
        }
        for row in found.rows.iter().flat_map(|row| &row.mentions) {
            if let ExprKind::Index(table, _) = body[*row].kind {
                self.in_rows.insert(table);
            }
        }
        self.rows.entry(scope).or_default().push(found);
    }

    /// Whether the loop writes to a list.
    fn stores(&self, scope: ExprId) -> bool {
        any_node(self.body, scope, |kind| match kind {
            ExprKind::Assign { place, op, .. } => op.is_some() || !indexes(self.body, *place).is_empty(),
            _ => matches!(kind, ExprKind::Yield { .. }),
        })
    }

    /// The lists from outside the loop whose items it changes.
    fn written_lists(&self, scope: ExprId) -> Vec<(ExprId, Path)> {
        let mut lists = Vec::new();
        self.body.walk(scope, &mut |expr| {
            if let Some(place) = changed_place(self.context.program, &self.body[expr].kind) {
                self.note_list(scope, place, &mut lists);
                if self.is_swap(expr) {
                    self.note(scope, place, &mut lists);
                }
            }
        });
        lists
    }

    /// The lists from outside the loop that it indexes.
    fn indexed_lists(&self, scope: ExprId) -> Vec<(ExprId, Path)> {
        let mut lists = Vec::new();
        self.context.types.for_each_place(self.body, scope, &mut |place, _| self.note_list(scope, place, &mut lists));
        lists
    }

    /// Adds the outermost list of which `place` lies in an item.
    fn note_list(&self, scope: ExprId, mut place: ExprId, lists: &mut Vec<(ExprId, Path)>) {
        while let ExprKind::Field(base, _) | ExprKind::Index(base, _) = self.body[place].kind {
            if matches!(self.body[base].ty, Ty::List(_)) {
                self.note(scope, base, lists);
            }
            place = base;
        }
    }

    fn note(&self, scope: ExprId, list: ExprId, lists: &mut Vec<(ExprId, Path)>) {
        if let Some(path) = self.context.types.path(self.body, list).filter(|path| !path.indirect)
            && !self.numbering.is_declared_in(path.root, Some(scope))
            && lists.len() < LISTS
            && lists.iter().all(|(_, known)| *known != path)
        {
            lists.push((list, path));
        }
    }

    fn is_swap(&self, call: ExprId) -> bool {
        self.context.program.arguments::<3>(self.body, call, Intrinsic::SwapItems).is_some()
    }

    /// Gathers the mentions of `list` below `expr`, and tells whether a view that is held so can serve each.
    fn can_serve(&self, hold: Hold, expr: ExprId, list: &Path, mentions: &mut Vec<ExprId>) -> bool {
        let (body, types) = (self.body, self.context.types);
        let is_list = |expr: ExprId| types.path(body, expr).as_ref() == Some(list);
        match &body[expr].kind {
            ExprKind::Lambda(lambda) => !lambda.captures.contains(&list.root),
            ExprKind::Call { args, .. } if (self.is_length(expr) || self.is_swap(expr)) && is_list(args[0]) => {
                mentions.push(args[0]);
                args[1..].iter().all(|arg| self.can_serve(hold, *arg, list, mentions))
            }
            ExprKind::Index(text, index) if body[*text].ty == Ty::Str && is_list(*text) => {
                mentions.push(*text);
                self.can_serve(hold, *index, list, mentions)
            }
            ExprKind::Assign { place, value, .. }
                if hold == Hold::Grow && self.pushed_list(expr).is_some_and(is_list) =>
            {
                mentions.push(*place);
                self.can_serve(hold, *value, list, mentions)
            }
            _ if let Some(path) = types.path(body, expr) => {
                if path.overlaps(list) {
                    let Some(mention) = steps(body, expr).skip(1).find(|step| is_list(*step)) else { return false };
                    mentions.push(mention);
                }
                indexes(body, expr).into_iter().all(|index| self.can_serve(hold, index, list, mentions))
            }
            kind => {
                let mut all = true;
                kind.for_each_child(|child| all = all && self.can_serve(hold, child, list, mentions));
                all
            }
        }
    }

    /// Whether `call` borrows a list or a string to ask for its length.
    fn is_length(&self, call: ExprId) -> bool {
        measured(self.context.program, self.body, call).is_some()
    }
}

fn is_loop(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::For { .. } | ExprKind::While { .. } | ExprKind::Loop { .. })
}
