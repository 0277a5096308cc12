//! Makes room in a list before a loop that adds to it in each of a known number of rounds.
//!
//! A list that grows by doubling is copied about once in all, and the allocator may hold on to each block that it
//! has outgrown.

use std::cell::LazyCell;

use crate::ir::{
    BinaryOp, Body, CallGraph, Element, Expr, ExprId, ExprKind, Intrinsic, Literal, Program, Role, Stmt, Ty,
};
use crate::lower::facts::{Growth, Numbering, Path, TypeFacts, measured};
use crate::lower::normalize::{Core, duplicate, prepend};

pub(crate) fn reserve(core: &mut Core) {
    let (program, bodies) = (&*core.program, &mut core.bodies);
    let types = &TypeFacts::new(program);
    let mut growth = Growth::new(program, types);
    for id in CallGraph::new(program, bodies.iter()).groups.concat() {
        let Some(body) = bodies.get_mut(id) else { continue };
        growth.learn(id, body);
        let mut reserver = Reserver { program, types, growth: &growth, body };
        for (scope, source, lists) in reserver.growing_loops() {
            let first = lists.iter().filter_map(|list| reserver.reservation(list, source)).collect();
            prepend(reserver.body, first, scope);
        }
        body.record_captures();
    }
}

struct Reserver<'a> {
    program: &'a Program,
    types: &'a TypeFacts<'a>,
    growth: &'a Growth<'a>,
    body: &'a mut Body,
}

impl Reserver<'_> {
    /// Each loop whose rounds can be counted, its source, and the lists from outside it that every round adds to.
    fn growing_loops(&self) -> Vec<(ExprId, ExprId, Vec<Path>)> {
        let (body, mut found) = (&*self.body, Vec::new());
        let numbering = LazyCell::new(|| Numbering::new(self.program, self.types, body, Default::default()));
        body.walk(body.value, &mut |scope| {
            if let ExprKind::For { source, body: round, .. } = body[scope].kind
                && self.can_count(source)
            {
                let mut lists = self.growth.lengthened_by(body, round);
                lists.retain(|list| !numbering.is_declared_in(list.root, Some(scope)));
                found.push((scope, source, lists));
            }
        });
        found
    }

    fn can_count(&self, source: ExprId) -> bool {
        match self.body[source].kind {
            ExprKind::Range { start, end: Some(end), step, .. } => {
                !has_few_rounds(self.body, source)
                    && [start, end].into_iter().chain(step).all(|bound| self.is_cheap(bound))
            }
            _ => matches!(self.body[source].ty, Ty::List(_)) && self.is_cheap(source),
        }
    }

    /// Whether computing `expr` once more takes constant time, and does nothing that can be seen.
    fn is_cheap(&self, expr: ExprId) -> bool {
        let body = &*self.body;
        match &body[expr].kind {
            ExprKind::Literal(_) | ExprKind::ConstParam(_) => true,
            ExprKind::Unary(_, operand) => self.is_cheap(*operand),
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div, left, right) => {
                body[expr].ty == Ty::Int && self.is_cheap(*left) && self.is_cheap(*right)
            }
            ExprKind::Call { callee, .. } => {
                self.program[*callee].role == Role::Constant
                    || measured(self.program, body, expr).is_some_and(|list| self.is_cheap(list))
            }
            _ => self.types.is_repeatable_place(body, expr),
        }
    }

    /// The statement that gives `list` room for an item for each one of `source`.
    fn reservation(&mut self, list: &Path, source: ExprId) -> Option<Stmt> {
        let mut place = self.node(ExprKind::Local(list.root), self.body[list.root].ty.clone(), source);
        for field in &list.fields {
            let (_, ty) = self.growth.field_types(&self.body[place].ty).into_iter().find(|(at, _)| at == field)?;
            place = self.node(ExprKind::Field(place, *field), ty, source);
        }
        let rounds = self.rounds(source)?;
        self.call(Intrinsic::Reserve, vec![place, rounds], Ty::Void).map(Stmt::Expr)
    }

    fn rounds(&mut self, source: ExprId) -> Option<ExprId> {
        let count = match self.body[source].kind {
            ExprKind::Range { start, end: Some(end), step: None, inclusive }
                if literal(self.body, start) == Some(inclusive.into()) =>
            {
                return Some(duplicate(self.body, end));
            }
            ExprKind::Range { .. } => Intrinsic::Rounds,
            _ => Intrinsic::Length,
        };
        let source = duplicate(self.body, source);
        self.call(count, vec![source], Ty::Int)
    }

    /// A call of a built-in that is generic over the items of its first argument, if that is a list.
    fn call(&mut self, intrinsic: Intrinsic, args: Vec<ExprId>, result: Ty) -> Option<ExprId> {
        let first = args[0];
        let item = if let Ty::List(item) = &self.body[first].ty { Some(Ty::clone(item)) } else { None };
        let kind = ExprKind::Call {
            callee: self.program.intrinsic_for(intrinsic, &self.body[first].ty)?,
            types: item.into_iter().collect(),
            args,
        };
        Some(self.node(kind, result, first))
    }

    fn node(&mut self, kind: ExprKind, ty: Ty, beside: ExprId) -> ExprId {
        let span = self.body[beside].span;
        self.body.exprs.alloc(Expr { kind, ty, span })
    }
}

/// Whether a loop's source spells out so few items that preparing for the loop is not worth a line.
pub(crate) fn has_few_rounds(body: &Body, source: ExprId) -> bool {
    const FEW: u8 = 16;
    match &body[source].kind {
        ExprKind::Range { start, end: Some(end), .. } => {
            literal(body, *start).zip(literal(body, *end)).is_some_and(|(start, end)| start.abs_diff(end) <= FEW.into())
        }
        ExprKind::List(items) => items.len() <= FEW.into() && items.iter().all(|item| matches!(item, Element::One(_))),
        _ => false,
    }
}

fn literal(body: &Body, expr: ExprId) -> Option<i64> {
    if let ExprKind::Literal(Literal::Int(value)) = body[expr].kind { Some(value) } else { None }
}
