//! Boxes the closures and iterators whose Rust types would grow too large.
//!
//! The type of a closure holds those of the closures that it captures, and an iterator's holds those of its source
//! and its lambda. So a type doubles with each `compose(f, f)`, and rustc's time and memory with it. A box starts
//! afresh. Sizes are estimated from above, as if nothing else were ever boxed.

use la_arena::ArenaMap;

use super::{Core, detach};
use crate::ir::{Body, CallGraph, ExprId, ExprKind, FnId, Intrinsic, LocalId, PatternKind, Program, Stmt, Ty};
use crate::lower::facts::{children, is_callable};

/// The most closures and adapters that one type may be made of. rustc's own limit on nesting is not far above.
const PARTS: usize = 48;

/// What an adapter that tests its items counts in addition. Its type names its source twice, and so doubles.
const TEST_PARTS: usize = 6;

pub(crate) fn nesting(core: &mut Core) {
    let program: &Program = &core.program;
    let Some(boxer) = program.builtins.all(Intrinsic::Boxed).next() else { return };
    let mut summaries = ArenaMap::default();
    for id in CallGraph::new(program, core.bodies.iter()).groups.concat() {
        let Some(body) = core.bodies.get_mut(id) else { continue };
        let callables = body.params.iter().enumerate().filter(|(_, param)| is_callable(&body[**param].ty));
        let locals = callables.map(|(at, param)| (*param, Size::of_param(at))).collect();
        let root = body.value;
        let mut measurer = Measurer { program, boxer, summaries: &summaries, body, locals, largest: Size::default() };
        let summary = Summary { result: measurer.visit(root), largest: measurer.largest };
        summaries.insert(id, summary);
    }
}

/// How many parts a type has: some of its own, and so many times those of each parameter of the function.
#[derive(Clone, Default)]
struct Size {
    own: usize,
    params: Vec<usize>,
}

impl Size {
    const ONE: Self = Self { own: 1, params: Vec::new() };

    fn of_param(at: usize) -> Self {
        Self { own: 0, params: (0..=at).map(|other| usize::from(other == at)).collect() }
    }

    /// The size if each argument has one part.
    fn total(&self) -> usize {
        self.own + self.params.iter().sum::<usize>()
    }

    fn merge(&mut self, other: &Self, combine: impl Fn(usize, usize) -> usize) {
        self.own = combine(self.own, other.own);
        self.params.resize(self.params.len().max(other.params.len()), 0);
        self.params.iter_mut().zip(&other.params).for_each(|(ours, theirs)| *ours = combine(*ours, *theirs));
    }

    /// This size within a callee, in the terms of a caller whose arguments have the sizes `args`.
    fn given(&self, args: &[Self]) -> Self {
        let mut size = Self { own: self.own, params: Vec::new() };
        self.params.iter().zip(args).for_each(|(times, arg)| size.merge(arg, |sum, part| sum + times * part));
        size
    }

    fn holding<'s>(parts: impl IntoIterator<Item = &'s Self>) -> Self {
        let mut size = Self::ONE;
        parts.into_iter().for_each(|part| size.merge(part, |sum, part| sum + part));
        size
    }
}

struct Summary {
    result: Size,
    /// No type that the function or its callees make of its arguments is larger.
    largest: Size,
}

struct Measurer<'a> {
    program: &'a Program,
    /// The built-in that gives back its argument, in a box.
    boxer: FnId,
    summaries: &'a ArenaMap<FnId, Summary>,
    body: &'a mut Body,
    locals: ArenaMap<LocalId, Size>,
    largest: Size,
}

impl Measurer<'_> {
    /// The size of the type of `expr`, which is none unless that is a function or an iterator.
    fn visit(&mut self, expr: ExprId) -> Size {
        let size = match &self.body[expr].kind {
            ExprKind::Local(local) => self.locals.get(*local).cloned().unwrap_or(Size::ONE),
            ExprKind::Call { callee, .. } => self.call(expr, *callee),
            ExprKind::Block { statements, .. } => self.block(expr, statements.iter().filter_map(plain_let).collect()),
            ExprKind::Lambda(lambda) => {
                let size = Size::holding(lambda.captures.iter().filter_map(|local| self.locals.get(*local)));
                self.visit(lambda.body);
                size
            }
            _ => {
                children(self.body, expr).into_iter().for_each(|child| _ = self.visit(child));
                Size::ONE
            }
        };
        if !is_callable(&self.body[expr].ty) {
            return Size::default();
        }
        self.note(&size);
        size
    }

    /// `lets` are the values of the block's `let`s in order, each with its local.
    fn block(&mut self, expr: ExprId, lets: Vec<(ExprId, LocalId)>) -> Size {
        let (mut lets, mut last) = (lets.into_iter().peekable(), Size::ONE);
        for part in children(self.body, expr) {
            last = self.visit(part);
            if let Some((_, local)) = lets.next_if(|(value, _)| *value == part)
                && is_callable(&self.body[local].ty)
            {
                let size = self.within_limit(part, last.clone());
                self.locals.insert(local, size);
            }
        }
        last
    }

    fn call(&mut self, expr: ExprId, callee: FnId) -> Size {
        let args = children(self.body, expr);
        let mut sizes: Vec<Size> = args.iter().map(|arg| self.visit(*arg)).collect();
        let result = match self.summaries.get(callee) {
            Some(summary) => {
                if summary.largest.given(&sizes).total() > PARTS {
                    let large = args.iter().zip(&mut sizes).filter(|(_, size)| size.total() > 1);
                    large.for_each(|(arg, size)| *size = self.put_in_box(*arg, size.clone()));
                }
                self.note(&summary.largest.given(&sizes));
                summary.result.given(&sizes)
            }
            None if let Some(builtin) = self.program.builtins.get(callee) => {
                let tests =
                    matches!(builtin.intrinsic, Some(Intrinsic::Filter | Intrinsic::TakeWhile | Intrinsic::SkipWhile));
                sizes.extend(tests.then_some(Size { own: TEST_PARTS, params: Vec::new() }));
                Size::holding(&sizes)
            }
            // A trait's method, or a function that is part of a recursion.
            None => Size::ONE,
        };
        if is_callable(&self.body[expr].ty) { self.within_limit(expr, result) } else { result }
    }

    fn note(&mut self, size: &Size) {
        if !size.params.is_empty() {
            self.largest.merge(size, usize::max);
        }
    }

    fn within_limit(&mut self, expr: ExprId, size: Size) -> Size {
        if size.total() > PARTS { self.put_in_box(expr, size) } else { size }
    }

    /// Gives the size that is left of `size`.
    fn put_in_box(&mut self, expr: ExprId, size: Size) -> Size {
        // A box can be called again, so its closure could not hand on its captures.
        if matches!(&self.body[expr].kind, ExprKind::Lambda(lambda) if lambda.once || lambda.task) {
            return size;
        }
        let (types, args) = ([Ty::clone(&self.body[expr].ty)].into(), vec![detach(self.body, expr)]);
        self.body[expr].kind = ExprKind::Call { callee: self.boxer, types, args };
        Size::ONE
    }
}

/// The value and the local of a `let` that only binds a name.
fn plain_let(statement: &Stmt) -> Option<(ExprId, LocalId)> {
    match statement {
        Stmt::Let { pattern, value, otherwise: None } if let PatternKind::Bind(local, None) = pattern.kind => {
            Some((*value, local))
        }
        _ => None,
    }
}
