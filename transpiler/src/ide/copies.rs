//! Finds the changes of a collection that must copy it in each round of a loop, and the reference that forces that.
//!
//! It reads the plan: wherever a value is cloned, two references share its collections, and the next change through
//! either copies them.

use std::path::Path as FilePath;

use foldhash::{HashMap, HashSet};

use super::codes;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::loader::Loader;
use crate::base::with_deep_stack;
use crate::driver::{self, Analysis, Options};
use crate::ir::{BinaryOp, Element, Entry, ExprId, ExprKind, FnId, Intrinsic, LocalId, Stmt, Ty};
use crate::lower::facts::{Path, changed_place, children, indexes, lookup_in, parts_of, plain_let, steps, unwrapped};
use crate::lower::ownership::{Mode, Passing, Plan};
use crate::lower::{self, Ownership};

/// Checks a file, and adds a warning for each such change.
pub fn of_file(loader: &dyn Loader, entry: &FilePath, options: &Options) -> Analysis {
    let mut analysis = driver::check(loader, entry, options);
    if let Some(program) = &analysis.program {
        let request = lower::Request { optimizations: options.optimizations, exports: program.main.is_none() };
        let found = with_deep_stack(|| Ok(find(&lower::plan(&mut lower::rewrite(program, request)?, request)?)));
        analysis.diagnostics.extend(found.unwrap_or_else(|bug| vec![bug]));
        analysis.diagnostics.sort_by_key(Diagnostic::span);
        analysis.diagnostics.dedup_by_key(|it| (it.code, it.span()));
    }
    analysis
}

/// For a function and a parameter, the fields that lead to each collection in it that a call changes.
type Changes = HashMap<(FnId, usize), HashSet<Vec<usize>>>;

fn find(ownership: &Ownership) -> Vec<Diagnostic> {
    let (graph, mut changes, mut surveys) = (&ownership.graph, Changes::default(), Vec::new());
    for group in &graph.groups {
        // A second round carries the changes of a recursion to its own calls.
        for id in group.iter().filter(|_| graph.is_recursive(group)).chain(group) {
            let Some(plan) = ownership.plans.get(*id) else { continue };
            let survey = Survey::of(ownership, plan, &changes);
            for (at, param) in plan.body.params.iter().enumerate() {
                let own = survey.changes.iter().filter(|change| change.path.root == *param && !change.is_of_clone);
                changes.entry((*id, at)).or_default().extend(own.map(|change| change.path.fields.clone()));
            }
            surveys.push((*id, graph.is_recursive(group), survey));
        }
    }
    let in_loops = surveys
        .iter()
        .flat_map(|(id, recurses, survey)| survey.repeated_calls.iter().copied().chain(recurses.then_some(*id)));
    let repeated: HashSet<FnId> = graph.reached_from(in_loops).into_iter().collect();
    surveys.iter().flat_map(|(id, _, survey)| survey.report(repeated.contains(id))).collect()
}

/// Something that happens to a place.
#[derive(Clone)]
struct Event {
    at: ExprId,
    path: Path,
    /// Its position in the order of evaluation.
    time: usize,
    /// The innermost loop or lambda around it, and the time at which that starts.
    round: Option<(ExprId, usize)>,
    /// The change is made to a clone of the place.
    is_of_clone: bool,
}

struct Survey<'a> {
    ownership: &'a Ownership<'a>,
    plan: &'a Plan,
    changes: Vec<Event>,
    mentions: Vec<Event>,
    /// The clones that something keeps, each with the local that does, if one does.
    clones: Vec<(Event, Option<LocalId>)>,
    vacated: Vec<Event>,
    repeated_calls: Vec<FnId>,
    time: usize,
    round: Option<(ExprId, usize)>,
}

impl<'a> Survey<'a> {
    fn of(ownership: &'a Ownership<'a>, plan: &'a Plan, known: &Changes) -> Self {
        let (changes, mentions, clones, vacated, repeated_calls) = Default::default();
        let mut survey =
            Self { ownership, plan, changes, mentions, clones, vacated, repeated_calls, time: 0, round: None };
        survey.visit(plan.body.value, known);
        survey
    }

    fn event(&self, at: ExprId, path: Path) -> Event {
        Event { at, path, time: self.time, round: self.round, is_of_clone: false }
    }

    /// The place that `expr` clones, or clones an item of.
    fn cloned(&self, expr: ExprId) -> Option<Path> {
        let (Ownership { program, types, .. }, plan, body) = (self.ownership, self.plan, &self.plan.body);
        let outcome = if let ExprKind::Coalesce { value, .. } = body[expr].kind {
            Some(value)
        } else {
            unwrapped(program, body, expr)
        };
        let read = lookup_in(program, body, outcome.unwrap_or(expr)).unwrap_or(expr);
        let is_given =
            plan.transfers.contains_key(&read) || plan.viewed.contains(&read) || plan.lent_lookups.contains(&read);
        types.target(body, read).filter(|_| !is_given && !types.is_copy(&body[expr].ty))
    }

    fn visit(&mut self, expr: ExprId, known: &Changes) {
        let (body, outer) = (&self.plan.body, self.round);
        let kind = &body[expr].kind;
        if matches!(kind, ExprKind::For { .. } | ExprKind::While { .. } | ExprKind::Loop { .. } | ExprKind::Lambda(_)) {
            self.round = Some((expr, self.time));
        }
        match (kind, self.ownership.types.path(body, expr)) {
            (_, Some(path)) => {
                indexes(body, expr).into_iter().for_each(|index| self.visit(index, known));
                self.mentions.push(self.event(expr, path));
            }
            (ExprKind::Block { statements, value }, _) => {
                for statement in statements {
                    parts_of(std::slice::from_ref(statement), None).for_each(|part| self.visit(part, known));
                    if let Stmt::Let { pattern, value, .. } = statement {
                        self.bind(pattern.bindings(), *value, plain_let(statement).is_some());
                    }
                }
                value.iter().for_each(|value| self.visit(*value, known));
            }
            (ExprKind::Match { scrutinee, arms, .. }, _) => {
                self.visit(*scrutinee, known);
                self.bind(arms.iter().flat_map(|arm| arm.pattern.bindings()).collect(), *scrutinee, false);
                children(body, expr).into_iter().skip(1).for_each(|part| self.visit(part, known));
            }
            _ => kind.for_each_child(|child| self.visit(child, known)),
        }
        self.round = outer;
        self.time += 1;
        self.node(expr, known);
    }

    fn bind(&mut self, locals: Vec<LocalId>, value: ExprId, is_whole: bool) {
        for local in locals {
            let source = match self.plan.locals[local].mode {
                Mode::Cloned if !is_whole => self.ownership.types.target(&self.plan.body, value),
                Mode::Owned if !self.ownership.types.is_copy(&self.plan.body[local].ty) => self.cloned(value),
                _ => None,
            };
            self.clones.extend(source.map(|path| (self.event(value, path), Some(local))));
        }
    }

    fn node(&mut self, expr: ExprId, known: &Changes) {
        let (Ownership { program, types, signatures, .. }, body) = (self.ownership, &self.plan.body);
        let (kind, operands) = (&body[expr].kind, children(body, expr));
        let mut updated = Vec::new();
        match kind {
            ExprKind::List(elements) if matches!(elements[..], [Element::Spread(_), _, ..]) => {
                updated.push((operands[0], Vec::new()))
            }
            ExprKind::Map(entries) if matches!(entries[..], [Entry::Spread(_), _, ..]) => {
                updated.push((operands[0], Vec::new()))
            }
            ExprKind::Binary(BinaryOp::Add, list, _) if matches!(body[*list].ty, Ty::List(_)) => {
                updated.push((*list, Vec::new()))
            }
            ExprKind::Call { callee, args, .. } => {
                self.repeated_calls.extend(self.round.map(|_| *callee));
                match program.builtins.intrinsic(*callee) {
                    Some(Intrinsic::Set | Intrinsic::Swap | Intrinsic::Edit) => updated.push((args[0], Vec::new())),
                    Some(Intrinsic::Vacate) => {
                        self.vacated.extend(types.path(body, args[0]).map(|path| self.event(expr, path)))
                    }
                    _ => {}
                }
                let passed = args
                    .iter()
                    .zip(&signatures[*callee].params)
                    .enumerate()
                    .filter(|(_, (_, it))| **it != Passing::Borrowed);
                updated.extend(passed.flat_map(|(at, (arg, _))| {
                    known.get(&(*callee, at)).into_iter().flatten().map(|it| (*arg, it.clone()))
                }));
            }
            _ => {}
        }
        let changed = changed_place(program, kind);
        if let Some(place) = changed {
            let is_whole = matches!(kind, ExprKind::Assign { op: Some(_), .. })
                || matches!(kind, ExprKind::Call { callee, .. } if program.builtins.get(*callee).is_some());
            let in_collection = steps(body, place).any(|step| matches!(body[step].kind, ExprKind::Index(..)));
            updated.extend(
                (in_collection || is_whole && matches!(body[place].ty, Ty::List(_) | Ty::Map(..) | Ty::Str))
                    .then_some((place, Vec::new())),
            );
        }
        for (operand, fields) in &updated {
            let clone = self.cloned(*operand).filter(|_| changed != Some(*operand));
            let Some(path) = clone.clone().or_else(|| types.target(body, *operand)) else { continue };
            let path = if path.indirect { path } else { path.join(fields) };
            self.changes.push(Event { is_of_clone: clone.is_some(), ..self.event(expr, path) });
        }
        if matches!(
            kind,
            ExprKind::List(_)
                | ExprKind::Map(_)
                | ExprKind::Tuple(_)
                | ExprKind::Construct { .. }
                | ExprKind::Yield { .. }
                | ExprKind::Assign { op: None, .. }
        ) {
            let kept = operands
                .iter()
                .filter(|operand| changed != Some(**operand) && updated.iter().all(|(other, _)| other != *operand));
            let found: Vec<_> =
                kept.filter_map(|operand| Some((self.event(*operand, self.cloned(*operand)?), None))).collect();
            self.clones.extend(found);
        }
    }

    fn report(&self, is_repeated: bool) -> Vec<Diagnostic> {
        let body = &self.plan.body;
        let warning = |change: &Event| {
            let (other, why) = if change.is_of_clone {
                self.still_needed(change, is_repeated)?
            } else {
                self.shared_before(change, is_repeated)?
            };
            let message =
                format!("a collection in `{}` is copied in each round of a loop", body[change.path.root].name);
            Some(
                Diagnostic::new(codes::COPIED_IN_LOOP, body[change.at].span, message)
                    .label("this change copies it")
                    .also(other, why),
            )
        };
        self.changes.iter().filter_map(warning).collect()
    }

    /// Why the place that `change` clones cannot give its value away.
    fn still_needed(&self, change: &Event, is_repeated: bool) -> Option<(Span, &'static str)> {
        let body = &self.plan.body;
        let mut uses = self.mentions.iter().filter(|it| it.path.overlaps(&change.path) && it.time >= change.time);
        let found = match uses.next() {
            _ if change.path.indirect => (body[change.path.root].span, "this still holds the item"),
            Some(later) => (body[later.at].span, "the old value is needed here"),
            None => (body[change.path.root].span, "this keeps the old value"),
        };
        (is_repeated || change.round.is_some()).then_some(found)
    }

    /// The clone that shares what `change` changes, if that is made again in each round.
    fn shared_before(&self, change: &Event, is_repeated: bool) -> Option<(Span, &'static str)> {
        let body = &self.plan.body;
        self.clones.iter().find_map(|(clone, holder)| {
            let is_again = is_repeated && clone.time <= change.time
                || clone.round.is_some_and(|(round, start)| {
                    start <= change.time && body[round].span.contains(body[change.at].span)
                });
            let is_vacated = self
                .vacated
                .iter()
                .any(|it| it.path.overlaps(&clone.path) && (clone.time..change.time).contains(&it.time));
            let why = match holder {
                Some(local) if *local == change.path.root && !is_vacated => "this keeps the original",
                _ if clone.path.overlaps(&change.path) && !clone.path.indirect => "this copy shares it",
                _ => return None,
            };
            is_again.then_some((body[clone.at].span, why))
        })
    }
}
