//! Checks that whatever is assigned to, or has a mutating method called on it, may change.

use foldhash::HashSet;
use la_arena::ArenaMap;

use super::capabilities;
use super::codes::{IMMUTABLE_BINDING, MUTATED_CAPABILITY, MUTATED_CAPTURE};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Body, ExprId, ExprKind, Function, Local, LocalId, LocalKind, Program, Receiver, Role};

/// Checks `body`, and gives the lambdas that change a captured `self`: the one capture that may change.
pub(super) fn check(program: &Program, body: &Body, diagnostics: &mut Vec<Diagnostic>) -> HashSet<ExprId> {
    let depths = body.lambda_depths();
    let mut checker =
        Checker { program, body, depths, lambdas: vec![], changing_self: HashSet::default(), diagnostics };
    checker.visit(body.value);
    checker.changing_self
}

struct Checker<'a> {
    program: &'a Program,
    body: &'a Body,
    depths: ArenaMap<LocalId, usize>,
    /// The lambdas around the current expression, outermost first.
    lambdas: Vec<ExprId>,
    changing_self: HashSet<ExprId>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

/// An assignment, or a call of a mutating method.
#[derive(Clone, Copy)]
struct Change<'a> {
    span: Span,
    method: Option<&'a Function>,
}

impl Change<'_> {
    fn label(self, name: &str) -> String {
        match self.method {
            Some(method) => format!("`{}` changes its receiver, so this assigns to `{name}`", method.name),
            None => format!("`{name}` is changed here"),
        }
    }
}

impl Checker<'_> {
    fn visit(&mut self, id: ExprId) {
        let expr = &self.body[id];
        match &expr.kind {
            ExprKind::Lambda(lambda) => {
                self.lambdas.push(id);
                self.visit(lambda.body);
                self.lambdas.pop();
                return;
            }
            ExprKind::Assign { place, .. } => self.change(*place, Change { span: expr.span, method: None }),
            ExprKind::Call { callee, args, .. } if self.program[*callee].receiver == Receiver::Mutable => {
                if let Some(&receiver) = args.first() {
                    self.change(receiver, Change { span: expr.span, method: Some(&self.program[*callee]) });
                }
            }
            _ => {}
        }
        expr.kind.for_each_child(|child| self.visit(child));
    }

    fn change(&mut self, place: ExprId, change: Change) {
        match self.body[place].kind {
            ExprKind::Field(base, _) | ExprKind::Index(base, _) => self.change(base, change),
            ExprKind::Local(local) => self.change_local(local, change),
            ExprKind::Call { callee, .. } if self.program[callee].role == Role::Constant => {
                let constant = &self.program[callee];
                self.diagnostics.push(
                    immutable(&constant.name, change)
                        .also(constant.span, "it is a constant")
                        .help(format!("change a copy of it: `let copy = {}`", constant.name)),
                );
            }
            _ => {}
        }
    }

    fn change_local(&mut self, id: LocalId, change: Change) {
        let local = &self.body[id];
        let depth = self.depths.get(id).copied().unwrap_or_default();
        let capturer = self.lambdas.last().copied().filter(|_| depth < self.lambdas.len());
        let fault = match (local.kind, capturer) {
            (LocalKind::Capability, _) => mutated_capability(&capabilities::name(self.program, local), change),
            (LocalKind::Receiver, Some(lambda)) => {
                self.changing_self.insert(lambda);
                return;
            }
            (_, Some(lambda)) => self.mutated_capture(local, lambda, change),
            (LocalKind::Mutable | LocalKind::Receiver | LocalKind::Temporary, None) => return,
            (LocalKind::Immutable, None) => immutable(&local.name, change)
                .also(local.span, "the `$` makes it immutable")
                .help(format!("to change it, declare it without the `$`: `let {} = …`", local.name)),
            (LocalKind::Param, None) => read_only(local, change, "a parameter"),
            (LocalKind::Pattern, None) => read_only(local, change, "a loop variable or a binding of a match arm"),
        };
        self.diagnostics.push(fault);
    }

    fn mutated_capture(&self, local: &Local, lambda: ExprId, change: Change) -> Diagnostic {
        let (name, lambda) = (&local.name, &self.body[lambda]);
        let capture = match &lambda.kind {
            ExprKind::Lambda(lambda) if !lambda.written => format!("this runs as a closure, with a copy of `{name}`"),
            _ => format!("this closure captures a copy of `{name}`"),
        };
        Diagnostic::new(MUTATED_CAPTURE, change.span, format!("cannot mutate captured binding `{name}`"))
            .label(change.label(name))
            .also(local.span, format!("`{name}` is declared here, outside the closure"))
            .also(lambda.span, capture)
            .note("a closure captures by value when it is created, and its captures never change")
            .help(format!("to change a copy during one call, shadow it in the closure: `let {name} = {name};`"))
            .help("to keep state between calls, pass it in as an argument and return the new value")
    }
}

fn immutable(name: &str, change: Change) -> Diagnostic {
    Diagnostic::new(IMMUTABLE_BINDING, change.span, format!("cannot assign to immutable binding `{name}`"))
        .label(change.label(name))
}

fn read_only(local: &Local, change: Change, what: &str) -> Diagnostic {
    let name = &local.name;
    immutable(name, change)
        .also(local.span, format!("`{name}` is declared here"))
        .note(format!("cannot assign to {what}"))
        .help(format!("to change a copy, shadow it first: `let {name} = {name};`"))
}

fn mutated_capability(name: &str, change: Change) -> Diagnostic {
    let label = change.method.map(|method| format!("an implementation of `{}` changes `self`", method.name));
    Diagnostic::new(MUTATED_CAPABILITY, change.span, format!("cannot change the provider of `{name}`"))
        .label(label.unwrap_or_default())
        .note("a provider is passed by value, so the change would be lost")
        .help("keep the state in a handler: `with Capability = handler(state: …) { operation: (state) -> … } in …`")
}
