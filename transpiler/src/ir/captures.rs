//! Finds what each lambda captures.

use foldhash::HashSet;
use la_arena::ArenaMap;

use super::{Body, ExprId, ExprKind, LocalId};

impl Body {
    /// Each lambda with its free variables, in order of first use.
    pub(crate) fn find_captures(&self) -> Vec<(ExprId, Vec<LocalId>)> {
        let mut finder = Finder { body: self, depths: self.lambda_depths(), open: vec![], closed: vec![] };
        finder.visit(self.value);
        finder.closed
    }

    /// Fills in `Lambda::captures`.
    pub(crate) fn record_captures(&mut self) {
        if !self.exprs.values().any(|expr| matches!(expr.kind, ExprKind::Lambda(_))) {
            return;
        }
        for (id, captures) in self.find_captures() {
            if let ExprKind::Lambda(lambda) = &mut self[id].kind {
                lambda.captures = captures;
            }
        }
    }

    /// For each local, the number of lambdas around its declaration. A use at a greater depth is a capture.
    pub(crate) fn lambda_depths(&self) -> ArenaMap<LocalId, usize> {
        fn visit(body: &Body, expr: ExprId, mut depth: usize, depths: &mut ArenaMap<LocalId, usize>) {
            let kind = &body[expr].kind;
            if let ExprKind::Lambda(lambda) = kind {
                depth += 1;
                depths.extend(lambda.params.iter().map(|&param| (param, depth)));
            }
            kind.for_each_pattern(|pattern| depths.extend(pattern.bindings().into_iter().map(|local| (local, depth))));
            kind.for_each_child(|child| visit(body, child, depth, depths));
        }
        let mut depths = self.params.iter().map(|&param| (param, 0)).collect();
        visit(self, self.value, 0, &mut depths);
        depths
    }
}

struct Finder<'a> {
    body: &'a Body,
    depths: ArenaMap<LocalId, usize>,
    /// The captures so far of the lambdas around the current expression, in order and as a set.
    open: Vec<(Vec<LocalId>, HashSet<LocalId>)>,
    closed: Vec<(ExprId, Vec<LocalId>)>,
}

impl Finder<'_> {
    fn visit(&mut self, expr: ExprId) {
        match &self.body[expr].kind {
            ExprKind::Local(local) => {
                let declared = self.depths.get(*local).copied().unwrap_or_default();
                // Once a lambda has the local, so have all those around it.
                for (captures, seen) in self.open.iter_mut().skip(declared).rev() {
                    if !seen.insert(*local) {
                        break;
                    }
                    captures.push(*local);
                }
            }
            ExprKind::Lambda(lambda) => {
                self.open.push(Default::default());
                self.visit(lambda.body);
                self.closed.extend(self.open.pop().map(|(captures, _)| (expr, captures)));
            }
            kind => kind.for_each_child(|child| self.visit(child)),
        }
    }
}
