//! What a program needs of threads, which follows from the built-ins that it calls and the types that it names.

use crate::base::Config;
use crate::ir::{Body, Concurrency, Effects, ExprId, ExprKind, FnId, Intrinsic, IntrinsicType, Program, Ty};

/// Marks the body of a `nursery` and the operation of a `timeout`, where they start tasks.
pub(super) fn mark_single_calls(program: &Program, body: &mut Body) {
    let mut marked = Vec::new();
    body.walk(body.value, &mut |expr| {
        let ExprKind::Call { callee, args, .. } = &body[expr].kind else { return };
        if let (Some(param), Some(&arg)) = (program[*callee].params.first(), args.first())
            && needs_tasks(program, *callee)
            && !param.task
        {
            body.walk(arg, &mut |inner| {
                marked.extend(matches!(&body[inner].kind, ExprKind::Lambda(lambda) if lambda.task).then_some(arg));
            });
        }
    });
    for expr in marked {
        if let ExprKind::Lambda(lambda) = &mut body[expr].kind {
            lambda.once = true;
        }
    }
}

pub(super) fn is_producer(program: &Program, ty: &Ty) -> bool {
    program.builtins.intrinsic_type(ty) == Some(IntrinsicType::Producer)
}

/// Whether a task can start while `body` runs: it calls something that suspends, or has a nursery or a channel.
pub(super) fn can_start_tasks(program: &Program, body: &Body) -> bool {
    body.exprs.values().any(|expr| match expr.kind {
        ExprKind::Call { callee, .. } => program[callee].suspends,
        ExprKind::Local(_) => is_for_tasks(program, &expr.ty),
        _ => false,
    })
}

fn is_for_tasks(program: &Program, ty: &Ty) -> bool {
    ty.contains(&mut |ty| program.builtins.intrinsic_type(ty).is_some_and(|kind| kind != IntrinsicType::Pointer))
}

pub(super) fn concurrency(program: &Program, config: &Config) -> Concurrency {
    let is_for_tasks = |ty: &Ty| is_for_tasks(program, ty);
    let adts = program.adts.values().filter(|adt| !program[adt.module].builtin);
    let fields = adts.flat_map(|adt| &adt.variants).flat_map(|variant| &variant.fields).map(|field| &field.ty);
    let functions = program.functions.values().filter(|function| !program[function.module].builtin);
    let signatures = functions.flat_map(|it| it.params.iter().map(|param| &param.ty).chain([&it.result]));
    let mut tasks = fields.chain(signatures).any(is_for_tasks);
    let mut cancels = false;
    for (_, body) in program.bodies() {
        body.walk(body.value, &mut |expr| match &body[expr].kind {
            ExprKind::Call { callee, args, types } => {
                tasks |= needs_tasks(program, *callee) || types.iter().any(is_for_tasks);
                cancels |= can_cancel(program, body, *callee, args);
            }
            ExprKind::Construct { .. } | ExprKind::List(_) => tasks |= is_for_tasks(&body[expr].ty),
            // A task's panic cancels its siblings, and nothing else could end this one.
            ExprKind::Loop { .. } => cancels |= body[expr].ty == Ty::Never,
            _ => {}
        });
    }
    Concurrency { atomic: tasks || config.threads, tasks, cancels: tasks && cancels }
}

/// `spawn` and `timeout` cancel what they start. The other two do if they have a `timeout`, or an `on_error` other than
/// `CollectAll`.
fn can_cancel(program: &Program, body: &Body, callee: FnId, args: &[ExprId]) -> bool {
    let is_variant = |arg: ExprId, name: &str| match (&body[arg].kind, &body[arg].ty) {
        (ExprKind::Construct { variant, .. }, Ty::Adt(adt, _)) => program[*adt].variants[*variant].name == name,
        _ => false,
    };
    match program.builtins.intrinsic(callee) {
        Some(Intrinsic::Spawn | Intrinsic::Timeout) => true,
        Some(Intrinsic::Parallel | Intrinsic::Nursery) => {
            program[callee].params.iter().zip(args).any(|(param, &arg)| match param.name.as_str() {
                "timeout" => !is_variant(arg, "None"),
                "on_error" => !is_variant(arg, "CollectAll"),
                _ => false,
            })
        }
        _ => false,
    }
}

fn needs_tasks(program: &Program, function: FnId) -> bool {
    program.builtins.get(function).is_some_and(|builtin| builtin.effects.has(Effects::TASKS))
}
