//! Finds the locals that the program can still look at after a panic.
//!
//! A value that is changed in place is half done for a while. That shows only through a `catch` around the change, or
//! through a `Drop` that runs as the panic unwinds.

use foldhash::HashSet;

use super::{TypeFacts, changed_place, outer_writes, steps};
use crate::ir::{Body, CallGraph, ExprKind, FnId, LocalId, Owner, Program, Receiver, Role};

#[derive(Default)]
pub(crate) struct Exposure {
    /// The methods that may be called on such a local.
    receivers: HashSet<FnId>,
}

impl Exposure {
    pub fn new(program: &Program, types: &TypeFacts, exports: bool) -> Self {
        let mut exposure = Self::default();
        let catches = |body: &Body| body.exprs.values().any(|expr| matches!(expr.kind, ExprKind::Catch(_)));
        if !types.has_drop() && !program.bodies().any(|(_, body)| catches(body)) {
            return exposure;
        }
        let graph = CallGraph::new(program, program.bodies());
        let is_entry = |id: &FnId| {
            let function = &program[*id];
            [program.main, program.panic_handler].contains(&Some(*id))
                || function.role == Role::Test
                || exports && (function.public || function.owner != Owner::Module)
                || program.declaration_of(*id).is_some_and(|it| program[program[it].module].builtin)
        };
        let mut pending = graph.reached_from(program.bodies().map(|(id, _)| id).filter(is_entry));
        while let Some(id) = pending.pop() {
            let mut called: Vec<FnId> =
                graph.callees(id).filter(|it| program.declaration_of(*it) == Some(id)).collect();
            called.retain(|_| exposure.receivers.contains(&id));
            called.extend(
                program[id].body().into_iter().flat_map(|body| exposure.exposed_calls(program, types, id, body)),
            );
            pending.extend(called.into_iter().filter(|callee| exposure.receivers.insert(*callee)));
        }
        exposure
    }

    fn exposed_calls(&self, program: &Program, types: &TypeFacts, id: FnId, body: &Body) -> Vec<FnId> {
        let (mut scopes, mut called) =
            (vec![(body.value, Vec::from_iter(self.receiver(program, id, body)))], Vec::new());
        body.walk(body.value, &mut |expr| {
            if let ExprKind::Catch(inner) = body[expr].kind {
                scopes.push((inner, outer_writes(program, body, inner)));
            }
        });
        for (scope, exposed) in scopes {
            body.walk(scope, &mut |expr| {
                if let (ExprKind::Call { callee, .. }, Some(place)) =
                    (&body[expr].kind, changed_place(program, &body[expr].kind))
                    && (body.place_root(place).is_some_and(|root| exposed.contains(&root))
                        || steps(body, place).any(|step| types.hides_fields(&body[step].ty)))
                {
                    called.push(*callee);
                }
            });
        }
        called
    }

    fn receiver(&self, program: &Program, id: FnId, body: &Body) -> Option<LocalId> {
        body.params
            .first()
            .copied()
            .filter(|_| program[id].receiver == Receiver::Mutable && self.receivers.contains(&id))
    }

    /// The locals of one function that must be whole whenever something may panic. Within a `catch`, so must
    /// those from outside that it changes.
    pub fn locals(&self, program: &Program, types: &TypeFacts, id: FnId, body: &Body) -> HashSet<LocalId> {
        let dropped = body.locals.iter().filter(|(_, local)| types.runs_drop(&local.ty)).map(|(local, _)| local);
        self.receiver(program, id, body).into_iter().chain(dropped).collect()
    }
}
