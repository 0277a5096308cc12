//! The program while the passes rewrite it.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;

use crate::ir::{Body, EffectTable, ExprId, ExprKind, FnId, LocalId, Program};
use crate::lower::facts::{Exposure, TypeFacts, can_leave, children, has_writes, outer_writes};

pub(crate) struct Core<'p> {
    /// The declarations. The bodies in here stay as they were checked, and only say which functions have one.
    pub program: Cow<'p, Program>,
    pub bodies: ArenaMap<FnId, Body>,
    /// Rust code calls the public functions.
    pub exports: bool,
    pub exposure: Exposure,
    /// For each function that now changes its first argument where it gave it back, what a failure leaves there.
    pub threaded: HashMap<FnId, OnFailure>,
    effects: EffectTable<'p>,
}

/// What a function that gives `None` or `Err` has done to the argument that it changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OnFailure {
    /// It is as it was.
    Keeps,
    /// It may be anything, since no caller looks at it again.
    Spoils,
}

/// One body that a pass is changing, and what is known of the program around it.
pub(crate) struct Rewriter<'a> {
    pub program: &'a Program,
    pub types: &'a TypeFacts<'a>,
    pub effects: &'a EffectTable<'a>,
    pub threaded: &'a HashMap<FnId, OnFailure>,
    pub id: FnId,
    pub body: &'a mut Body,
    /// The locals that must be whole whenever something may panic, at the node that is being rewritten.
    pub exposed: HashSet<LocalId>,
}

impl<'p> Core<'p> {
    pub fn new(program: &'p Program, exports: bool) -> Self {
        let bodies = program.bodies().map(|(id, body)| (id, body.clone())).collect();
        let exposure = Exposure::new(program, &TypeFacts::new(program), exports);
        let effects = EffectTable::new(program, program.bodies(), exports);
        Self { program: Cow::Borrowed(program), bodies, exports, exposure, threaded: HashMap::default(), effects }
    }

    /// Applies `rewrite` to each body, and then works out its lambdas' captures again.
    pub fn each_body(&mut self, mut rewrite: impl FnMut(&mut Rewriter)) {
        let all: Vec<FnId> = self.bodies.iter().map(|(id, _)| id).collect();
        self.bodies_in_turn(all, |rewriter| (rewrite(rewriter), None).1);
    }

    /// The same for the functions of `order`. What `rewrite` says of one is known when the next has its turn.
    pub fn bodies_in_turn(&mut self, order: Vec<FnId>, mut rewrite: impl FnMut(&mut Rewriter) -> Option<OnFailure>) {
        let program = &*self.program;
        let (types, effects) = (&TypeFacts::new(program), &self.effects.for_program(program));
        for id in order {
            let Some(body) = self.bodies.get_mut(id) else { continue };
            let exposed = self.exposure.locals(program, types, id, body);
            let found = rewrite(&mut Rewriter { program, types, effects, threaded: &self.threaded, id, body, exposed });
            self.threaded.extend(found.map(|on_failure| (id, on_failure)));
            body.record_captures();
        }
    }

    /// Applies `rewrite` to each node, after its operands.
    pub fn each_node(&mut self, mut rewrite: impl FnMut(&mut Rewriter, ExprId)) {
        self.each_body(|rewriter| rewriter.bottom_up(rewriter.body.value, &mut |it, expr| rewrite(it, expr)));
    }
}

impl Rewriter<'_> {
    /// Whether `expr` does nothing but give a value, so that it may run earlier or later than its neighbours.
    pub fn is_inert(&self, expr: ExprId) -> bool {
        self.effects.of(self.body, expr).is_pure() && self.is_contained(expr)
    }

    /// Whether `expr` changes no local from outside it, and no jump leaves it.
    pub fn is_contained(&self, expr: ExprId) -> bool {
        !has_writes(self.program, self.body, expr) && !can_leave(self.body, expr)
    }

    /// Whether `later` may run before all of `earlier`.
    pub fn can_overtake(&self, later: ExprId, earlier: &[ExprId]) -> bool {
        let passes = |first: &ExprId| {
            self.is_inert(*first) || self.is_inert(later) && !has_writes(self.program, self.body, *first)
        };
        !has_writes(self.program, self.body, later) && earlier.iter().all(passes)
    }

    /// Whether `call` changes its first argument only if it gives `Some` or `Ok`.
    pub fn keeps_on_failure(&self, call: ExprId) -> bool {
        matches!(self.body[call].kind, ExprKind::Call { callee, .. } if self.threaded.get(&callee) == Some(&OnFailure::Keeps))
    }

    pub fn bottom_up(&mut self, expr: ExprId, rewrite: &mut impl FnMut(&mut Self, ExprId)) {
        self.each_operand(expr, |rewriter, child| rewriter.bottom_up(child, rewrite));
        rewrite(self, expr);
    }

    /// Applies `rewrite` to `expr`, and then to the operands that it has afterwards.
    pub fn top_down(&mut self, expr: ExprId, rewrite: &mut impl FnMut(&mut Self, ExprId)) {
        rewrite(self, expr);
        self.each_operand(expr, |rewriter, child| rewriter.top_down(child, rewrite));
    }

    fn each_operand(&mut self, expr: ExprId, mut visit: impl FnMut(&mut Self, ExprId)) {
        let mut caught = match self.body[expr].kind {
            ExprKind::Catch(inner) => outer_writes(self.program, self.body, inner),
            _ => Vec::new(),
        };
        caught.retain(|local| self.exposed.insert(*local));
        children(self.body, expr).into_iter().for_each(|child| visit(self, child));
        caught.iter().for_each(|local| _ = self.exposed.remove(local));
    }
}
