//! The program while the passes rewrite it.

use std::borrow::Cow;

use la_arena::ArenaMap;

use crate::ir::{Body, EffectTable, ExprId, FnId, Program};
use crate::lower::facts::{TypeFacts, children};

pub(crate) struct Core<'p> {
    /// The declarations. The bodies in here stay as they were checked, and only say which functions have one.
    pub program: Cow<'p, Program>,
    pub bodies: ArenaMap<FnId, Body>,
    /// Rust code calls the public functions.
    pub exports: bool,
}

/// One body that a pass is changing, and what is known of the program around it.
pub(crate) struct Rewriter<'a> {
    pub program: &'a Program,
    pub types: &'a TypeFacts<'a>,
    pub effects: &'a EffectTable<'a>,
    pub body: &'a mut Body,
}

impl<'p> Core<'p> {
    pub fn new(program: &'p Program, exports: bool) -> Self {
        let bodies = program.bodies().map(|(id, body)| (id, body.clone())).collect();
        Self { program: Cow::Borrowed(program), bodies, exports }
    }

    /// Applies `rewrite` to each body, and then works out its lambdas' captures again.
    pub fn each_body(&mut self, mut rewrite: impl FnMut(&mut Rewriter)) {
        let program = &*self.program;
        let (types, effects) = (TypeFacts::new(program), EffectTable::new(program, self.bodies.iter(), self.exports));
        for body in self.bodies.values_mut() {
            rewrite(&mut Rewriter { program, types: &types, effects: &effects, body });
            body.record_captures();
        }
    }

    /// Applies `rewrite` to each node, after its operands.
    pub fn each_node(&mut self, mut rewrite: impl FnMut(&mut Rewriter, ExprId)) {
        self.each_body(|rewriter| rewriter.bottom_up(rewriter.body.value, &mut |it, expr| rewrite(it, expr)));
    }
}

impl Rewriter<'_> {
    pub fn bottom_up(&mut self, expr: ExprId, rewrite: &mut impl FnMut(&mut Self, ExprId)) {
        children(self.body, expr).into_iter().for_each(|child| self.bottom_up(child, rewrite));
        rewrite(self, expr);
    }

    /// Applies `rewrite` to `expr`, and then to the operands that it has afterwards.
    pub fn top_down(&mut self, expr: ExprId, rewrite: &mut impl FnMut(&mut Self, ExprId)) {
        rewrite(self, expr);
        children(self.body, expr).into_iter().for_each(|child| self.top_down(child, rewrite));
    }
}
