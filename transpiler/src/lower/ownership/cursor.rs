//! Finds a function that rebuilds one path of a recursive value, as an insertion into a tree does.
//!
//! Each of its results is the matched value again with a few parts changed, of which one may be the function's own
//! result for that part. So a loop can walk down the value and change it where it is, with no call and no stack.

use foldhash::HashMap;

use super::usage::Usage;
use super::{Context, CursorLoop, Mode, Part, Passing, Plan, Step, tail_calls};
use crate::ir::{AdtKind, Arm, ExprId, ExprKind, FnId, LocalId, Pattern, PatternKind, Ty};
use crate::lower::facts::{any_node, is_jump, is_repeatable, leaves};

/// Plans the cursor loop, and tells whether there is one.
pub(crate) fn decide(context: &Context, id: FnId, usage: &Usage, plan: &mut Plan) -> bool {
    let Some((walk, bindings)) = find(context, id, usage, plan) else { return false };
    for local in bindings {
        plan.locals[local].mode = Mode::Mutable;
    }
    plan.tail_calls.extend(walk.steps.values().filter_map(Step::call));
    plan.cursor_loop = Some(walk);
    true
}

impl Step {
    fn call(&self) -> Option<ExprId> {
        if let Self::Change { call, .. } = self { *call } else { None }
    }
}

fn find(context: &Context, id: FnId, usage: &Usage, plan: &Plan) -> Option<(CursorLoop, Vec<LocalId>)> {
    let (body, types) = (&plan.body, context.types);
    let mut top = body.value;
    while let ExprKind::Block { value: Some(value), .. } = body[top].kind {
        top = value;
    }
    let ExprKind::Match { scrutinee, arms, .. } = &body[top].kind else { return None };
    let ExprKind::Local(param) = body[*scrutinee].kind else { return None };
    let position = body.params.iter().position(|other| *other == param)?;
    let bindings: Vec<LocalId> = arms.iter().flat_map(|arm| arm.pattern.bindings()).collect();
    let fits = context.signatures[id].params[position] == Passing::Owned
        && body[param].ty == context.program[id].result
        && plan.tail_calls.is_empty()
        && !body.locals.values().any(|local| types.runs_drop(&local.ty))
        && bindings.iter().chain([&param]).all(|local| !plan.written.contains(local))
        && bindings.iter().all(|local| plan.locals[*local].mode == Mode::Owned)
        && arms.iter().all(|arm| types.can_move_out(&arm.pattern))
        && !any_node(body, body.value, |kind| is_jump(kind) || matches!(kind, ExprKind::Labeled { .. }));
    if !fits {
        return None;
    }
    let mut finder = Finder { context, id, usage, plan, position, kept: vec![*scrutinee] };
    let steps = arms.iter().map(|arm| finder.steps(arm, param)).collect::<Option<Vec<_>>>()?;
    let steps: HashMap<ExprId, Step> = steps.into_iter().flatten().collect();
    let fits = steps.values().any(|step| step.call().is_some()) && finder.only_looks(param, &bindings);
    fits.then_some((CursorLoop { param, subject: *scrutinee, steps }, bindings))
}

struct Finder<'a> {
    context: &'a Context<'a>,
    id: FnId,
    usage: &'a Usage,
    plan: &'a Plan,
    /// Of the matched parameter.
    position: usize,
    /// The mentions of parts that stay where they are.
    kept: Vec<ExprId>,
}

impl Finder<'_> {
    fn steps(&mut self, arm: &Arm, param: LocalId) -> Option<Vec<(ExprId, Step)>> {
        let body = &self.plan.body;
        let step = |end: ExprId| {
            let mut changes = Vec::new();
            if matches!(body[end].kind, ExprKind::Local(local) if local == param) {
                self.kept.push(end);
            } else if arm.pattern.bindings().is_empty() {
                return Some((end, Step::Replace));
            } else {
                self.compare(&arm.pattern, end, &mut changes)?;
            }
            Some((end, self.change(changes)?))
        };
        leaves(body, arm.body).into_iter().map(step).collect()
    }

    /// Gathers the parts in which `value` differs from what `pattern` matched.
    fn compare(&mut self, pattern: &Pattern, value: ExprId, changes: &mut Vec<(Part, ExprId)>) -> Option<()> {
        match (&pattern.kind, &self.plan.body[value].kind) {
            (PatternKind::Bind(binding, None), _) => {
                self.compare_part(Part { binding: *binding, fields: Vec::new() }, value, changes);
                Some(())
            }
            (PatternKind::Construct { variant, fields: parts }, ExprKind::Construct { variant: built, fields, .. })
                if variant == built =>
            {
                fields.iter().try_for_each(|(at, field)| self.compare(&parts[*at], *field, changes))
            }
            _ => None,
        }
    }

    fn compare_part(&mut self, part: Part, value: ExprId, changes: &mut Vec<(Part, ExprId)>) {
        let node = &self.plan.body[value];
        match (&node.kind, &node.ty) {
            _ if self.is_at(value, part.binding, &part.fields) => self.kept.push(value),
            (ExprKind::Construct { fields, .. }, Ty::Adt(adt, _))
                if self.context.program[*adt].kind == AdtKind::Struct && !self.is_cell(&part) =>
            {
                for &(at, field) in fields {
                    let mut inner = part.clone();
                    inner.fields.push((node.ty.clone(), at));
                    self.compare_part(inner, field, changes);
                }
            }
            _ => changes.push((part, value)),
        }
    }

    fn is_at(&self, expr: ExprId, binding: LocalId, fields: &[(Ty, usize)]) -> bool {
        match (&self.plan.body[expr].kind, fields.split_last()) {
            (ExprKind::Local(local), None) => *local == binding,
            (ExprKind::Field(base, at), Some(((_, last), rest))) => at == last && self.is_at(*base, binding, rest),
            _ => false,
        }
    }

    fn is_cell(&self, part: &Part) -> bool {
        let in_cell = |(ty, at): &(Ty, usize)| self.context.types.in_cell(ty, 0, *at);
        part.fields.last().map_or(self.plan.locals[part.binding].in_cell, in_cell)
    }

    /// The other parts are assigned before the cursor loop goes on, so beside a call they must have no effects.
    fn change(&mut self, mut parts: Vec<(Part, ExprId)>) -> Option<Step> {
        let (context, body) = (self.context, &self.plan.body);
        let recursion = parts.iter().position(|(part, _)| self.is_cell(part)).map(|at| parts.remove(at));
        if parts.iter().any(|(part, _)| self.is_cell(part)) {
            return None;
        }
        let Some((part, call)) = recursion else { return Some(Step::Change { parts, call: None }) };
        let ExprKind::Call { callee, types, args } = &body[call].kind else { return None };
        let fits = tail_calls::is_own(context.program, self.id, *callee, types)
            && self.is_at(args[self.position], part.binding, &part.fields)
            && tail_calls::obstacles(&context.signatures[self.id], self.usage, body, call).is_empty()
            && args.iter().enumerate().all(|(at, arg)| at == self.position || self.leaves_params(*arg, args))
            && parts.iter().all(|(_, value)| body[*value].ty.is_scalar() && is_repeatable(body, *value));
        self.kept.push(*args.get(self.position)?);
        fits.then_some(Step::Change { parts, call: Some(call) })
    }

    /// Whether `arg` is one of the parameters that `args` pass on unchanged, or mentions none that it could move.
    fn leaves_params(&self, arg: ExprId, args: &[ExprId]) -> bool {
        let body = &self.plan.body;
        let is_passed_on = |local: LocalId| {
            let mut pairs = args.iter().zip(&body.params);
            pairs.any(|(arg, param)| *param == local && self.is_at(*arg, local, &[]))
        };
        let moves = |kind: &ExprKind| matches!(kind, ExprKind::Local(local) if is_passed_on(*local) && !self.context.types.is_copy(&body[*local].ty));
        args.iter().zip(&body.params).any(|(own, param)| *own == arg && self.is_at(arg, *param, &[]))
            || !any_node(body, arg, moves)
    }

    /// Whether all else that the body does with the bindings works through a reference, and it ignores `param`.
    fn only_looks(&self, param: LocalId, bindings: &[LocalId]) -> bool {
        let (plan, body) = (self.plan, &self.plan.body);
        let mut looks = true;
        self.context.types.for_each_place(body, body.value, &mut |place, path| {
            let is_used_up = plan.transfers.contains_key(&place) || plan.viewed.contains(&place);
            looks &= self.kept.contains(&place) || path.root != param && !(is_used_up && bindings.contains(&path.root));
        });
        let captures = |kind: &ExprKind| matches!(kind, ExprKind::Lambda(lambda) if lambda.captures.iter().any(|local| bindings.contains(local)));
        looks && !any_node(body, body.value, captures)
    }
}
