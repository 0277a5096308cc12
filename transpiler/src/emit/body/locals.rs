//! Names the locals of a function, and notes which are read and which are changed.

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;
use syn::{Ident, Pat};

use super::Writer;
use super::places::Layers;
use crate::emit::names::{Namespace, escape, is_snake_case, spelling, text_of};
use crate::emit::nodes::{binding, ident, wildcard};
use crate::emit::types::Scope;
use crate::ir::{ExprId, ExprKind, LocalId, LocalKind, Owner, Stmt};
use crate::lower::ownership::{Mode, Plan, Step};

pub(super) struct Locals<'a> {
    states: ArenaMap<LocalId, State>,
    /// Every name that the function has or must avoid.
    taken: Namespace,
    constructors: &'a Namespace,
    /// The receiver of a Rust method.
    receiver: Option<LocalId>,
}

/// How the code that is being written reaches a local.
#[derive(Clone, Debug)]
pub(super) struct State {
    pub name: Ident,
    pub layers: Layers,
    pub read: bool,
    pub changed: bool,
}

impl<'a> Locals<'a> {
    pub fn new(scope: Scope<'a>, plan: &Plan, method: bool) -> Self {
        let body = &plan.body;
        let receiver = body.params.first().copied().filter(|_| method);
        let (mut taken, constructors) = (Namespace::default(), &scope.emitter.names.constructors);
        let mut called = HashSet::default();
        body.walk(body.value, &mut |expr| {
            if let ExprKind::Call { callee, .. } = body[expr].kind
                && (scope.program[callee].owner == Owner::Module || scope.templates.is_detached(scope.program, callee))
            {
                called.extend(scope.names.functions.get(callee).map(text_of));
            }
        });
        let wanted = |local: LocalId| match &*body[local].name {
            "self" => "this".to_owned(),
            "_" | "" => "value".to_owned(),
            name if matches!(body[local].kind, LocalKind::Capability) => {
                spelling(&crate::emit::names::snake_case(name))
            }
            name => spelling(name),
        };
        let mut spellings: ArenaMap<LocalId, String> =
            body.locals.iter().map(|(local, _)| (local, wanted(local))).collect();
        spellings.values().chain(&called).for_each(|name| taken.reserve(name));

        let mut shadowing =
            Shadowing { plan, spellings: &spellings, visible: HashMap::default(), hiding: HashSet::default() };
        shadowing.declare(&body.params);
        shadowing.visit(body.value);
        let hiding = shadowing.hiding;

        let mut states = ArenaMap::default();
        for (local, spelled) in spellings.iter_mut() {
            let binding = plan.locals[local];
            let name = if receiver == Some(local) && binding.mode != Mode::Cloned {
                ident("self")
            } else if hiding.contains(&local) || called.contains(spelled) || constructors.contains(spelled) {
                taken.claim_beside(spelled, |name| constructors.contains(name))
            } else {
                escape(spelled)
            };
            states.insert(local, State { name, layers: Layers::of(binding), read: false, changed: false });
        }
        Self { states, taken, constructors, receiver }
    }

    pub fn name(&self, local: LocalId) -> Ident {
        self.states[local].name.clone()
    }

    pub fn is_self(&self, local: LocalId) -> bool {
        self.receiver == Some(local)
    }

    pub fn state(&mut self, local: LocalId) -> &mut State {
        &mut self.states[local]
    }

    /// A name for something that the emitter adds, which hides no local.
    pub fn fresh(&mut self, wanted: &str) -> Ident {
        self.taken.claim_beside(wanted, |name| self.constructors.contains(name))
    }

    /// As [`Locals::fresh`], for a name that may be used again: nothing that the emitter adds is in its scope.
    pub fn reusable(&self, wanted: &str) -> Ident {
        let mut names = std::iter::once(wanted.to_owned()).chain((2..).map(|suffix| format!("{wanted}{suffix}")));
        escape(&names.find(|name| !self.taken.contains(name) && !self.constructors.contains(name)).unwrap_or_default())
    }
}

impl Writer<'_> {
    /// The pattern that declares a local whose scope has been written.
    pub(super) fn declare(&mut self, local: LocalId) -> Pat {
        let State { name, read, changed, .. } = self.locals.state(local).clone();
        self.allow_spelling(&name);
        let unraw = text_of(&name);
        if read || changed || name == "self" || unraw.starts_with('_') {
            if !read && changed {
                self.lints.extend(["unused_assignments", "unused_variables"]);
            }
            binding(name, changed)
        } else {
            binding(self.locals.reusable(&format!("_{unraw}")), false)
        }
    }

    /// Keeps rustc from remarking on the name of a local that is being declared.
    pub(super) fn allow_spelling(&mut self, name: &Ident) {
        self.lints.extend((!is_snake_case(name)).then_some("non_snake_case"));
    }

    /// As [`Writer::declare`], with `_` for a local that is never used.
    pub(super) fn declare_or_ignore(&mut self, local: LocalId) -> Pat {
        if self.is_used(local) { self.declare(local) } else { wildcard() }
    }

    pub(super) fn is_used(&mut self, local: LocalId) -> bool {
        let state = self.locals.state(local);
        state.read || state.changed
    }
}

/// Finds the locals that would hide an earlier one which is still used, as can happen in generated code.
struct Shadowing<'a> {
    plan: &'a Plan,
    spellings: &'a ArenaMap<LocalId, String>,
    /// The locals in scope under each name, innermost last.
    visible: HashMap<&'a str, Vec<LocalId>>,
    hiding: HashSet<LocalId>,
}

impl Shadowing<'_> {
    fn visit(&mut self, expr: ExprId) {
        let body = &self.plan.body;
        // A cursor loop assigns through its pattern's bindings, which the expression itself need not name.
        if let Some(Step::Change { parts, .. }) = self.plan.cursor_loop.as_ref().and_then(|it| it.steps.get(&expr)) {
            parts.iter().for_each(|(part, _)| self.mention(part.binding));
        }
        match &body[expr].kind {
            ExprKind::Local(local) => self.mention(*local),
            ExprKind::Lambda(lambda) => self.within(&lambda.params, [lambda.body]),
            ExprKind::For { pattern, source, body, .. } => {
                self.visit(*source);
                self.within(&pattern.bindings(), [*body]);
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.visit(*scrutinee);
                for arm in arms {
                    // A pattern that is matched in steps names its subject again after its first bindings.
                    let again = (!self.is_one_step(&arm.pattern)).then_some(*scrutinee);
                    self.within(&arm.pattern.bindings(), again.into_iter().chain(arm.guard).chain([arm.body]));
                }
            }
            ExprKind::Block { statements, value } => {
                let mut declared = Vec::new();
                for statement in statements {
                    match statement {
                        Stmt::Expr(inner) => self.visit(*inner),
                        Stmt::Let { pattern, value, otherwise } => {
                            std::iter::once(value).chain(otherwise).for_each(|part| self.visit(*part));
                            self.declare(&pattern.bindings());
                            declared.extend(pattern.bindings());
                            if !self.is_one_step(pattern) {
                                self.visit(*value);
                            }
                        }
                    }
                }
                value.iter().for_each(|value| self.visit(*value));
                self.forget(&declared);
            }
            kind => {
                kind.for_each_child(|child| self.visit(child));
                if self.plan.tail_calls.contains(&expr) {
                    body.params.iter().for_each(|param| self.mention(*param));
                }
            }
        }
    }

    fn is_one_step(&self, pattern: &crate::ir::Pattern) -> bool {
        use crate::ir::PatternKind::{Bind, List};
        let mut one = true;
        pattern.walk(&mut |part| one &= !matches!(part.kind, List { .. } | Bind(_, Some(_))));
        one
    }

    fn within(&mut self, locals: &[LocalId], parts: impl IntoIterator<Item = ExprId>) {
        self.declare(locals);
        parts.into_iter().for_each(|part| self.visit(part));
        self.forget(locals);
    }

    /// Locals that are declared together cannot share a name.
    fn declare(&mut self, locals: &[LocalId]) {
        for local in locals {
            let visible = self.visible.entry(&self.spellings[*local]).or_default();
            if visible.last().is_some_and(|last| locals.contains(last)) {
                self.hiding.insert(*local);
            } else if !self.hiding.contains(local) {
                visible.push(*local);
            }
        }
    }

    fn forget(&mut self, locals: &[LocalId]) {
        for local in locals.iter().rev() {
            self.visible.entry(&self.spellings[*local]).or_default().pop_if(|last| last == local);
        }
    }

    fn mention(&mut self, local: LocalId) {
        let visible = self.visible.entry(&self.spellings[local]).or_default();
        if let Some(at) = visible.iter().rposition(|other| *other == local) {
            self.hiding.extend(visible.drain(at + 1..));
        }
    }
}
