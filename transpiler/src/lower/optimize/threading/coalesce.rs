//! Merges a local with the one that it is a copy or an update of, where the two do not interfere.
//!
//! `let next = Vm { ...vm, pc: 0 }` becomes `vm = Vm { ...vm, pc: 0 }`, which `updates` turns into `vm.pc = 0`.

use std::ops::Range;

use foldhash::HashMap;

use super::interference;
use super::shapes::is_record;
use crate::ir::{Arm, Body, ExprId, ExprKind, LocalId, LocalKind, Pattern, PatternKind, Stmt};
use crate::lower::facts::{as_local, children, leaves, parts_of, plain_let, success_variant};
use crate::lower::normalize::Rewriter;

/// The locals from `first_new` on are this pass's own. A copy between two that the program declares stays.
pub(super) fn merge(rewriter: &mut Rewriter, first_new: usize) {
    let mut survey =
        Survey { rewriter, first_new, scopes: HashMap::default(), copies: Vec::new(), clock: 0, frame: None };
    survey.within(&rewriter.body.params, rewriter.body.value);
    let Survey { scopes, copies, .. } = survey;
    let mut outers: HashMap<LocalId, LocalId> = HashMap::default();
    if copies.is_empty() {
        return;
    }
    let mut pairs = interference::find(rewriter, &copies.iter().flatten().copied().collect());
    for copy in copies {
        let [first, second] = copy.map(|local| outermost(&outers, local));
        let (Some(ours), Some(theirs)) = (scopes.get(&first), scopes.get(&second)) else { continue };
        let (outer, inner) = if ours.can_absorb(theirs) { (first, second) } else { (second, first) };
        let interferes = pairs.get(&inner).into_iter().flatten().any(|other| outermost(&outers, *other) == outer);
        if outer == inner || !scopes[&outer].can_absorb(&scopes[&inner]) || interferes {
            continue;
        }
        outers.insert(inner, outer);
        let others = pairs.remove(&inner).unwrap_or_default();
        pairs.entry(outer).or_default().extend(others);
        if rewriter.body[outer].kind == LocalKind::Temporary && rewriter.body[inner].kind != LocalKind::Temporary {
            rewriter.body.locals[outer] = rewriter.body[inner].clone();
        }
    }
    if !outers.is_empty() {
        rewriter.bottom_up(rewriter.body.value, &mut |rewriter, expr| rename(rewriter, &outers, expr));
    }
}

fn outermost(outers: &HashMap<LocalId, LocalId>, local: LocalId) -> LocalId {
    std::iter::successors(Some(local), |local| outers.get(local).copied()).last().unwrap_or(local)
}

/// Where a local can be named.
struct Scope {
    extent: Range<usize>,
    /// The innermost lambda, `catch` or guard.
    frame: Option<ExprId>,
    /// Its declaration can become an assignment.
    is_let: bool,
}

impl Scope {
    fn can_absorb(&self, inner: &Self) -> bool {
        inner.is_let
            && self.frame == inner.frame
            && self.extent.start < inner.extent.start
            && inner.extent.end <= self.extent.end
    }
}

struct Survey<'a> {
    rewriter: &'a Rewriter<'a>,
    first_new: usize,
    /// Of the locals that may be merged. Those of a lambda or a loop may be references, and so may not.
    scopes: HashMap<LocalId, Scope>,
    copies: Vec<[LocalId; 2]>,
    clock: usize,
    frame: Option<ExprId>,
}

impl Survey<'_> {
    fn visit(&mut self, expr: ExprId) {
        let body = &*self.rewriter.body;
        match &body[expr].kind {
            ExprKind::Block { statements, value } => {
                let mut declared = Vec::new();
                for statement in statements {
                    parts_of(std::slice::from_ref(statement), None).for_each(|part| self.visit(part));
                    let Stmt::Let { pattern, .. } = statement else { continue };
                    plain_let(statement).into_iter().for_each(|(local, value)| self.copy(local, value));
                    self.open(&pattern.bindings(), plain_let(statement).is_some());
                    declared.extend(pattern.bindings());
                }
                value.iter().for_each(|value| self.visit(*value));
                self.close(&declared);
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.visit(*scrutinee);
                for arm in arms {
                    arm.guard.iter().for_each(|guard| self.framed(*guard, *guard));
                    self.within(&arm.pattern.bindings(), arm.body);
                }
            }
            ExprKind::Lambda(lambda) => self.framed(expr, lambda.body),
            ExprKind::Catch(inner) => self.framed(expr, *inner),
            kind => {
                kind.for_each_child(|child| self.visit(child));
                if let ExprKind::Assign { place, value, .. } = *kind
                    && let Some(local) = as_local(body, place)
                {
                    self.copy(local, value);
                }
            }
        }
    }

    fn framed(&mut self, frame: ExprId, inner: ExprId) {
        let outer = self.frame.replace(frame);
        self.visit(inner);
        self.frame = outer;
    }

    fn within(&mut self, locals: &[LocalId], scope: ExprId) {
        self.open(locals, false);
        self.visit(scope);
        self.close(locals);
    }

    fn open(&mut self, locals: &[LocalId], is_let: bool) {
        self.clock += 1;
        let Rewriter { types, body, exposed, .. } = self.rewriter;
        for &local in locals.iter().filter(|local| !exposed.contains(local) && !types.has_lifetime(&body[**local].ty)) {
            self.scopes.insert(local, Scope { extent: self.clock..usize::MAX, frame: self.frame, is_let });
        }
    }

    fn close(&mut self, locals: &[LocalId]) {
        for local in locals {
            self.scopes.entry(*local).and_modify(|scope| scope.extent.end = self.clock);
        }
    }

    /// Notes each local that `value` may be a copy or an update of.
    fn copy(&mut self, local: LocalId, value: ExprId) {
        let Rewriter { program, types, body, threaded, id, .. } = self.rewriter;
        let is_ours = |local: LocalId| {
            local.into_raw().into_u32() as usize >= self.first_new
                || body[local].kind == LocalKind::Temporary && is_record(program, types, &body[local].ty)
                || threaded.contains_key(id) && body.params[0] == local
        };
        let (ty, ends) = (&body[local].ty, leaves(body, value));
        let updated = ends.iter().filter(|_| is_record(program, types, ty)).filter_map(|end| updated_local(body, *end));
        let mut sources: Vec<LocalId> = updated.collect();
        let copied = ends.iter().filter_map(|end| as_local(body, *end));
        let is_update = !sources.is_empty();
        sources.extend(copied.filter(|source| is_update || is_ours(local) || is_ours(*source)));
        self.copies.extend(
            sources
                .into_iter()
                .filter(|source| *source != local && body[*source].ty == *ty)
                .map(|source| [source, local]),
        );
    }
}

/// The local that a struct takes some field from, as it is or changed.
fn updated_local(body: &Body, expr: ExprId) -> Option<LocalId> {
    let ExprKind::Construct { fields, .. } = &body[expr].kind else { return None };
    fields.iter().rev().find_map(|&(at, value)| {
        let mut spine = std::iter::successors(Some(value), |part| children(body, *part).first().copied());
        spine.find_map(|part| match body[part].kind {
            ExprKind::Field(base, field) if field == at && body[base].ty == body[expr].ty => as_local(body, base),
            _ => None,
        })
    })
}

/// Rewrites one node, after its operands.
fn rename(rewriter: &mut Rewriter, outers: &HashMap<LocalId, LocalId>, expr: ExprId) {
    match rewriter.body[expr].kind.clone() {
        ExprKind::Local(local) => rewriter.body[expr].kind = ExprKind::Local(outermost(outers, local)),
        ExprKind::Assign { place, value, .. } if is_same_local(rewriter.body, place, value) => {
            rewriter.set_block(expr, Vec::new(), None)
        }
        ExprKind::Block { statements, value } => {
            let rewrite = |statement: Stmt| match plain_let(&statement) {
                Some((local, value)) if outers.contains_key(&local) => {
                    let place = rewriter.mention(outermost(outers, local), value);
                    (!is_same_local(rewriter.body, place, value)).then(|| Stmt::Expr(rewriter.assign(place, value)))
                }
                _ => Some(statement),
            };
            rewriter.body[expr].kind =
                ExprKind::Block { statements: statements.into_iter().filter_map(rewrite).collect(), value };
            rewriter.flatten(expr);
        }
        ExprKind::Match { scrutinee, arms, .. }
            if success_variant(rewriter.program, &rewriter.body[expr].ty).is_some()
                && rewriter.body[scrutinee].ty == rewriter.body[expr].ty
                && arms
                    .iter()
                    .all(|Arm { pattern, guard, body }| guard.is_none() && rebuilds(rewriter.body, pattern, *body)) =>
        {
            rewriter.replace(expr, scrutinee);
        }
        _ => {}
    }
}

fn is_same_local(body: &Body, first: ExprId, second: ExprId) -> bool {
    as_local(body, first).is_some_and(|local| as_local(body, second) == Some(local))
}

/// Whether `value` is just what `pattern` matched.
fn rebuilds(body: &Body, pattern: &Pattern, value: ExprId) -> bool {
    let all =
        |parts: &[Pattern]| parts.iter().zip(children(body, value)).all(|(part, value)| rebuilds(body, part, value));
    match (&pattern.kind, &body[value].kind) {
        (PatternKind::Bind(bound, None), ExprKind::Local(local)) => bound == local,
        (PatternKind::Tuple(parts), ExprKind::Tuple(_)) => all(parts),
        (PatternKind::Construct { variant, fields }, ExprKind::Construct { variant: built, .. }) => {
            variant == built && fields.len() <= 1 && all(fields)
        }
        _ => false,
    }
}
