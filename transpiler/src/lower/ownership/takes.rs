//! Finds the items that can be taken out of a list or a map, because they are overwritten before anything looks again.
//!
//! In `let row = grid[i]; row[j] = 1; grid[i] = row`, a clone would leave the row with two owners, and the change
//! would copy it. The walk goes backwards, and carries the places that are sure to be overwritten.

use foldhash::HashSet;

use super::{Context, Passing};
use crate::ir::{BinaryOp, Body, ExprId, ExprKind, LocalId, Stmt, Ty};
use crate::lower::facts::{
    Path, any_node, changed_place, children, indexes, is_jump, is_repeatable, outer_writes, same_place,
};

/// The most places that are followed at once, which keeps the walk linear.
const LIMIT: usize = 4;

pub(crate) fn find(context: &Context, body: &Body, exposed: &HashSet<LocalId>) -> HashSet<ExprId> {
    let mut finder = Finder { context, body, exposed: exposed.clone(), doomed: Vec::new(), found: HashSet::default() };
    finder.visit(body.value);
    finder.found
}

/// A place that is overwritten before anything but its `needed` parts is read.
#[derive(Clone)]
struct Doomed {
    place: ExprId,
    collection: Path,
    /// Each is a chain of fields.
    needed: Vec<Vec<usize>>,
}

struct Finder<'a> {
    context: &'a Context<'a>,
    body: &'a Body,
    /// The locals that must be whole whenever something may panic.
    exposed: HashSet<LocalId>,
    doomed: Vec<Doomed>,
    found: HashSet<ExprId>,
}

impl Finder<'_> {
    fn visit(&mut self, expr: ExprId) {
        let body = self.body;
        let kind = &body[expr].kind;
        if is_jump(kind) {
            self.doomed.clear();
        }
        self.forget_changed(kind);
        if let Some(path) = self.context.types.target(body, expr).filter(|_| !self.is_character(expr)) {
            return self.read(expr, &path, true);
        }
        if let Some(operands) = self.context.operands(body, expr) {
            return self.operation(&operands);
        }
        match kind {
            ExprKind::Assign { place, op, value } => self.assignment(*place, op.is_some(), *value),
            ExprKind::Block { statements, value } => {
                value.iter().for_each(|value| self.visit(*value));
                for statement in statements.iter().rev() {
                    let (Stmt::Let { value, .. } | Stmt::Expr(value)) = *statement;
                    if let Stmt::Let { otherwise: Some(otherwise), .. } = *statement {
                        self.apart(otherwise);
                    }
                    self.visit(value);
                }
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, first, second)
            | ExprKind::Coalesce { value: first, fallback: second, .. } => self.branches(*first, [Some(*second), None]),
            ExprKind::If { condition, then, otherwise } => self.branches(*condition, [Some(*then), *otherwise]),
            ExprKind::Match { scrutinee, arms, .. } if arms.iter().all(|arm| arm.guard.is_none()) => {
                self.branches(*scrutinee, arms.iter().map(|arm| Some(arm.body)));
            }
            ExprKind::Propagate { value, .. } => self.visit(*value),
            ExprKind::Catch(inner) => {
                let outer = self.exposed.clone();
                self.exposed.extend(outer_writes(self.context.program, body, *inner));
                self.apart(*inner);
                self.exposed = outer;
            }
            _ => children(body, expr).into_iter().for_each(|child| self.apart(child)),
        }
    }

    fn operation(&mut self, operands: &[(ExprId, Passing)]) {
        let (body, types) = (self.body, self.context.types);
        let lent = |&(operand, passing): &(ExprId, Passing)| types.path(body, operand).filter(|_| passing.lends());
        // What is lent stays borrowed while the later operands run, so none of those may take from it.
        if let Some(first) = operands.iter().position(|operand| lent(operand).is_some()) {
            self.doomed.retain(|doomed| {
                !operands.iter().filter_map(lent).any(|path| path.overlaps(&doomed.collection))
                    || !operands[first + 1..].iter().any(|(later, _)| types.mentions(body, *later, &doomed.collection))
            });
        }
        for operand in operands.iter().rev() {
            match lent(operand) {
                Some(path) => self.read(operand.0, &path, false),
                None => self.visit(operand.0),
            }
        }
    }

    fn is_character(&self, expr: ExprId) -> bool {
        matches!(self.body[expr].kind, ExprKind::Index(text, _) if self.body[text].ty == Ty::Str)
    }

    /// Visits code that may run any number of times.
    fn apart(&mut self, expr: ExprId) {
        let (body, types) = (self.body, self.context.types);
        if !self.doomed.is_empty() {
            self.doomed
                .retain(|doomed| !types.mentions(body, expr, &doomed.collection) && !any_node(body, expr, is_jump));
            body.walk(expr, &mut |part| self.forget_changed(&body[part].kind));
        }
        let outer = std::mem::take(&mut self.doomed);
        self.visit(expr);
        self.doomed = outer;
    }

    fn branches(&mut self, first: ExprId, branches: impl IntoIterator<Item = Option<ExprId>>) {
        let (body, after) = (self.body, self.doomed.clone());
        let mut common: Option<Vec<Doomed>> = None;
        for branch in branches {
            self.doomed.clone_from(&after);
            branch.iter().for_each(|branch| self.visit(*branch));
            let common = common.get_or_insert_with(|| self.doomed.clone());
            common.retain_mut(|ours| {
                let theirs = self.doomed.iter().find(|theirs| same_place(body, theirs.place, ours.place));
                let more: Vec<_> =
                    theirs.iter().flat_map(|it| &it.needed).filter(|it| !ours.needed.contains(it)).collect();
                ours.needed.extend(more.into_iter().cloned());
                theirs.is_some()
            });
        }
        self.doomed = common.unwrap_or_default();
        self.visit(first);
    }

    /// Before a change to a local, a place that is spelled with it is another place.
    fn forget_changed(&mut self, kind: &ExprKind) {
        let body = self.body;
        let Some(root) = changed_place(self.context.program, kind).and_then(|place| body.place_root(place)) else {
            return;
        };
        let names_root = |kind: &ExprKind| matches!(kind, ExprKind::Local(local) if *local == root);
        self.doomed.retain(|doomed| !any_node(body, doomed.place, names_root));
    }

    fn assignment(&mut self, place: ExprId, appends: bool, value: ExprId) {
        let (body, types) = (self.body, self.context.types);
        let indexes = indexes(body, place);
        indexes.iter().for_each(|index| self.apart(*index));
        if let Some(collection) = types.target(body, place).filter(|_| !appends && !indexes.is_empty())
            && !types.is_copy(&body[place].ty)
            && !types.has_lifetime(&body[place].ty)
            && indexes.iter().all(|index| is_repeatable(body, *index) && !types.mentions(body, *index, &collection))
            && !self.exposed.contains(&collection.root)
            && self.doomed.len() < LIMIT
        {
            self.doomed.push(Doomed { place, collection, needed: Vec::new() });
        }
        self.visit(value);
    }

    fn read(&mut self, expr: ExprId, path: &Path, owned: bool) {
        let (body, types) = (self.body, self.context.types);
        let ty = &body[expr].ty;
        let held = match body[expr].kind {
            ExprKind::Index(map, _) if let Ty::Map(_, value) = &body[map].ty => value,
            _ => ty,
        };
        let can_leave = owned && !types.is_copy(held) && types.has_placeholder(held) && !types.is_cell(body, expr);
        self.doomed.retain_mut(|doomed| {
            if !doomed.collection.overlaps(path) {
                return true;
            }
            let Some((fields, is_direct)) = fields_within(body, expr, doomed.place) else { return false };
            let overlaps = |other: &Vec<usize>| other.iter().zip(&fields).all(|(ours, theirs)| ours == theirs);
            if can_leave && is_direct && !doomed.needed.iter().any(overlaps) {
                self.found.insert(expr);
            }
            doomed.needed.push(fields);
            true
        });
        indexes(body, expr).into_iter().for_each(|index| self.apart(index));
    }
}

/// The fields that lead from `outer` towards `place`, and whether they lead all the way.
fn fields_within(body: &Body, place: ExprId, outer: ExprId) -> Option<(Vec<usize>, bool)> {
    match body[place].kind {
        _ if same_place(body, place, outer) => Some((Vec::new(), true)),
        ExprKind::Field(base, field) => fields_within(body, base, outer).map(|(mut fields, is_direct)| {
            fields.extend(is_direct.then_some(field));
            (fields, is_direct)
        }),
        ExprKind::Index(base, _) => fields_within(body, base, outer).map(|(fields, _)| (fields, false)),
        _ => None,
    }
}
