//! The prelude's declarations that the rules treat specially, and what a program's use of them needs of threads.

use foldhash::{HashMap, HashSet};

use crate::base::Config;
use crate::ir::{AdtId, Body, Concurrency, Definition, ExprId, ExprKind, FnId, Program, Ty};

/// What is bound under this path needs the runtime's `tasks` feature.
const TASKS_PATH: &str = "ori::tasks::";

/// What a built-in function does beyond its signature.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// Its last argument is dropped.
    Drops,
    /// Its last argument goes into a channel.
    Sends,
    /// It closes a producer.
    Closes,
    /// It cancels what it starts: at a deadline, or when the program ends.
    Cancels,
    /// It cancels its tasks if it has a `timeout`, or an `on_error` other than `CollectAll`.
    MayCancel,
}

pub(super) struct Builtins {
    effects: HashMap<FnId, Effect>,
    task_functions: HashSet<FnId>,
    task_types: HashSet<AdtId>,
    /// The types of the ends that send.
    producers: HashSet<AdtId>,
}

impl Builtins {
    pub fn find(program: &Program) -> Self {
        let task_types: HashSet<AdtId> = (program.adts.iter())
            .filter(|(_, adt)| adt.native.as_ref().is_some_and(|native| native.path.starts_with(TASKS_PATH)))
            .map(|(id, _)| id)
            .collect();
        let (mut effects, mut task_functions) = (HashMap::default(), HashSet::default());
        let mut producers = HashSet::default();
        for (id, function) in program.functions.iter() {
            let Definition::Native(template) = &function.definition else { continue };
            let for_tasks = template.contains(TASKS_PATH);
            if for_tasks {
                task_functions.insert(id);
            }
            let receiver = match function.params.first().map(|param| &param.ty) {
                Some(Ty::Adt(id, _)) if task_types.contains(id) => Some(*id),
                _ => None,
            };
            let effect = match function.name.as_str() {
                "drop_early" => Effect::Drops,
                "send" if receiver.is_some() => {
                    producers.extend(receiver);
                    Effect::Sends
                }
                "close" if receiver.is_some() => Effect::Closes,
                _ if !for_tasks => continue,
                "spawn" | "timeout" => Effect::Cancels,
                _ => Effect::MayCancel,
            };
            effects.insert(id, effect);
        }
        Self { effects, task_functions, task_types, producers }
    }

    /// Marks the body of a `nursery` and the operation of a `timeout`, where they start tasks.
    pub fn mark_single_calls(&self, program: &Program, body: &mut Body) {
        let mut marked = Vec::new();
        body.walk(body.value, &mut |expr| {
            let ExprKind::Call { callee, args, .. } = &body[expr].kind else { return };
            if let (Some(param), Some(&arg)) = (program[*callee].params.first(), args.first())
                && self.task_functions.contains(callee)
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

    pub fn effect(&self, function: FnId) -> Option<Effect> {
        self.effects.get(&function).copied()
    }

    pub fn is_producer(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(id, _) if self.producers.contains(id))
    }

    /// Whether a task can start while `body` runs: it calls something that suspends, or has a nursery or a channel.
    pub fn can_start_tasks(&self, program: &Program, body: &Body) -> bool {
        body.exprs.values().any(|expr| match expr.kind {
            ExprKind::Call { callee, .. } => program[callee].suspends,
            ExprKind::Local(_) => self.is_for_tasks(&expr.ty),
            _ => false,
        })
    }

    fn is_for_tasks(&self, ty: &Ty) -> bool {
        ty.contains(&mut |ty| matches!(ty, Ty::Adt(id, _) if self.task_types.contains(id)))
    }

    pub fn concurrency(&self, program: &Program, config: &Config) -> Concurrency {
        let is_for_tasks = |ty: &Ty| self.is_for_tasks(ty);
        let adts = program.adts.values().filter(|adt| !program[adt.module].builtin);
        let fields = adts.flat_map(|adt| &adt.variants).flat_map(|variant| &variant.fields).map(|field| &field.ty);
        let functions = program.functions.values().filter(|function| !program[function.module].builtin);
        let signatures = functions.flat_map(|it| it.params.iter().map(|param| &param.ty).chain([&it.result]));
        let mut tasks = fields.chain(signatures).any(is_for_tasks);
        let mut cancels = false;
        for (_, body) in super::bodies(program) {
            body.walk(body.value, &mut |expr| match &body[expr].kind {
                ExprKind::Call { callee, args, types } => {
                    tasks |= self.task_functions.contains(callee) || types.iter().any(is_for_tasks);
                    cancels |= self.can_cancel(program, body, *callee, args);
                }
                ExprKind::Construct { .. } | ExprKind::List(_) => tasks |= is_for_tasks(&body[expr].ty),
                // A task's panic cancels its siblings, and nothing else could end this one.
                ExprKind::Loop { .. } => cancels |= body[expr].ty == Ty::Never,
                _ => {}
            });
        }
        Concurrency { atomic: tasks || config.threads, tasks, cancels: tasks && cancels }
    }

    fn can_cancel(&self, program: &Program, body: &Body, callee: FnId, args: &[ExprId]) -> bool {
        let is_variant = |arg: ExprId, name: &str| match (&body[arg].kind, &body[arg].ty) {
            (ExprKind::Construct { variant, .. }, Ty::Adt(adt, _)) => program[*adt].variants[*variant].name == name,
            _ => false,
        };
        match self.effect(callee) {
            Some(Effect::Cancels) => true,
            Some(Effect::MayCancel) => {
                program[callee].params.iter().zip(args).any(|(param, &arg)| match param.name.as_str() {
                    "timeout" => !is_variant(arg, "None"),
                    "on_error" => !is_variant(arg, "CollectAll"),
                    _ => false,
                })
            }
            _ => false,
        }
    }
}
