//! Finds what each lambda captures.

use foldhash::HashSet;
use la_arena::ArenaMap;

use crate::ir::{Body, Expr, ExprId, ExprKind, Local, LocalId, LocalKind, Pattern, PatternKind, Stmt};

/// Fills in `Lambda::captures`.
pub(super) fn record(body: &mut Body) {
    let mut finder = Finder { body, depths: depths(body), open: vec![], closed: vec![] };
    finder.visit(body.value);
    for (id, captures) in finder.closed {
        if let ExprKind::Lambda(lambda) = &mut body[id].kind {
            lambda.captures = captures;
        }
    }
}

/// For each local, the number of lambdas around its declaration. A use at a greater depth is a capture.
pub(super) fn depths(body: &Body) -> ArenaMap<LocalId, usize> {
    fn visit(body: &Body, expr: ExprId, mut depth: usize, depths: &mut ArenaMap<LocalId, usize>) {
        let kind = &body[expr].kind;
        if let ExprKind::Lambda(lambda) = kind {
            depth += 1;
            depths.extend(lambda.params.iter().map(|&param| (param, depth)));
        }
        for_each_pattern(kind, |pattern| depths.extend(pattern.bindings().into_iter().map(|local| (local, depth))));
        kind.for_each_child(|child| visit(body, child, depth, depths));
    }
    let mut depths = body.params.iter().map(|&param| (param, 0)).collect();
    visit(body, body.value, 0, &mut depths);
    depths
}

/// Visits the patterns that a node holds itself.
pub(super) fn for_each_pattern<'a>(kind: &'a ExprKind, mut visit: impl FnMut(&'a Pattern)) {
    match kind {
        ExprKind::Block { statements, .. } => statements.iter().for_each(|statement| match statement {
            Stmt::Let { pattern, .. } => visit(pattern),
            Stmt::Expr(_) => {}
        }),
        ExprKind::Match { arms, .. } => arms.iter().for_each(|arm| visit(&arm.pattern)),
        ExprKind::For { pattern, .. } => visit(pattern),
        _ => {}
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

/// Starts each of `lambdas` with `let self = self`, so that every call changes a copy of its own.
pub(super) fn copy_receiver(body: &mut Body, lambdas: &HashSet<ExprId>) {
    if let Some(&receiver) = body.params.first().filter(|_| !lambdas.is_empty()) {
        Copier { receiver, lambdas }.visit(body, body.value, receiver);
    }
}

struct Copier<'a> {
    receiver: LocalId,
    lambdas: &'a HashSet<ExprId>,
}

impl Copier<'_> {
    /// `current` is the local that `self` means at `expr`.
    fn visit(&self, body: &mut Body, expr: ExprId, current: LocalId) {
        match &mut body[expr].kind {
            ExprKind::Local(local) if *local == self.receiver => *local = current,
            ExprKind::Lambda(lambda) if self.lambdas.contains(&expr) => {
                let inner = lambda.body;
                let copy = body.locals.alloc(Local { kind: LocalKind::Mutable, ..body[current].clone() });
                self.visit(body, inner, copy);
                prepend_copy(body, inner, current, copy);
            }
            kind => {
                let mut children = Vec::new();
                kind.for_each_child(|child| children.push(child));
                children.into_iter().for_each(|child| self.visit(body, child, current));
            }
        }
    }
}

/// Turns `expr` into `{ let copy = original; expr }`.
fn prepend_copy(body: &mut Body, expr: ExprId, original: LocalId, copy: LocalId) {
    let (ty, span) = (body[original].ty.clone(), body[expr].span);
    let value = body.exprs.alloc(Expr { kind: ExprKind::Local(original), ty: ty.clone(), span });
    let pattern = Pattern { kind: PatternKind::Bind(copy, None), ty, span };
    let statement = Stmt::Let { pattern, value, otherwise: None };
    if let ExprKind::Block { statements, .. } = &mut body[expr].kind {
        statements.insert(0, statement);
    } else {
        let moved = body.exprs.alloc(body[expr].clone());
        body[expr].kind = ExprKind::Block { statements: vec![statement], value: Some(moved) };
    }
}
