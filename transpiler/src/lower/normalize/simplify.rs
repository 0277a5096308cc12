//! Rewrites a few constructs in terms of others, so that the later passes see each move and each borrow as a node.

use super::rewrite::{binding, duplicate, node_like, prepend, spill};
use crate::ir::{
    BinaryOp, Body, EffectTable, Element, Expr, ExprId, ExprKind, Intrinsic, Local, LocalKind, Pattern, PatternKind,
    Program, Stmt, Ty,
};
use crate::lower::facts::{Path, TypeFacts, column, has_writes, indexes, is_repeatable, subjects};

/// Rewrites one node at a time.
pub(crate) struct Simplifier<'a> {
    pub program: &'a Program,
    pub types: &'a TypeFacts<'a>,
    pub effects: &'a EffectTable<'a>,
    pub body: &'a mut Body,
}

impl Simplifier<'_> {
    /// `{ ...p, x: 1 }` is `{ x: 1, y: p.y }`.
    pub fn struct_update(&mut self, expr: ExprId, base: ExprId) {
        let ExprKind::Construct { variant, mut fields, .. } = self.body[expr].kind.clone() else { return };
        let Ty::Adt(adt, args) = self.body[expr].ty.clone() else { return };
        let count = self.program[adt].variants[variant].fields.len();
        let reads_again = |path: &Path| fields.iter().any(|(_, value)| self.types.mentions(self.body, *value, path));
        let stays = (self.types.path(self.body, base)).is_some_and(|path| {
            !path.indirect || self.types.is_repeatable_place(self.body, base) && reads_again(&path)
        }) && !fields.iter().any(|(_, value)| has_writes(self.program, self.body, *value));
        let first = if stays { Vec::new() } else { vec![spill(self.body, "base", base)] };
        let missing: Vec<usize> = (0..count).filter(|at| fields.iter().all(|(given, _)| given != at)).collect();
        for at in missing {
            let kind = ExprKind::Field(duplicate(self.body, base), at);
            let node = Expr { kind, ty: self.program.field_type(adt, &args, variant, at), span: self.body[base].span };
            fields.push((at, self.body.exprs.alloc(node)));
        }
        self.body[expr].kind = ExprKind::Construct { variant, base: None, fields };
        prepend(self.body, first, expr);
    }

    /// `xs[i] += 1` is `xs[i] = xs[i] + 1`, once the indexes are safe to evaluate twice.
    pub fn compound_assignment(&mut self, expr: ExprId, place: ExprId, op: BinaryOp, value: ExprId) {
        let mut indexes = indexes(self.body, place);
        if indexes.iter().all(|index| is_repeatable(self.body, *index)) {
            indexes.clear();
        }
        let first = indexes.into_iter().map(|index| spill(self.body, "index", index)).collect();
        let old = duplicate(self.body, place);
        let value = node_like(self.body, place, ExprKind::Binary(op, old, value));
        self.body[value].span = self.body[expr].span;
        self.concatenation(value);
        self.body[expr].kind = ExprKind::Assign { place, op: None, value };
        prepend(self.body, first, expr);
    }

    /// `xs + [x]` is `[...xs, x]`, which builds no second list.
    pub fn concatenation(&mut self, expr: ExprId) {
        let ExprKind::Binary(BinaryOp::Add, left, right) = self.body[expr].kind else { return };
        if let (ExprKind::List(added), Ty::List(_)) = (&self.body[right].kind, &self.body[right].ty)
            && let [only @ Element::One(_)] = added[..]
        {
            self.body[expr].kind = ExprKind::List(vec![Element::Spread(left), only]);
        }
    }

    /// `xs.push(x)` is `[...xs, x]` too, and `m.get(k)` is `m[k]`.
    pub fn collection_method(&mut self, expr: ExprId) {
        if let Some([list, item]) = self.program.arguments(self.body, expr, Intrinsic::Push) {
            self.body[expr].kind = ExprKind::List(vec![Element::Spread(list), Element::One(item)]);
        } else if let Some([map, key]) = self.program.arguments(self.body, expr, Intrinsic::Lookup) {
            self.body[expr].kind = ExprKind::Index(map, key);
        }
    }

    /// A loop's pattern that Rust cannot spell is matched by a `let` in its body.
    pub fn loop_pattern(&mut self, expr: ExprId) {
        let ExprKind::For { pattern, body: inner, .. } = &self.body[expr].kind else { return };
        if self.types.can_move_out(pattern) && self.types.cell_bindings(pattern).is_empty() {
            return;
        }
        let (pattern, inner) = (Pattern::clone(pattern), *inner);
        let (ty, span) = (pattern.ty.clone(), pattern.span);
        let item =
            self.body.locals.alloc(Local { name: "item".into(), ty: ty.clone(), kind: LocalKind::Temporary, span });
        let value = self.body.exprs.alloc(Expr { kind: ExprKind::Local(item), ty, span });
        let simple = binding(self.body, item);
        if let ExprKind::For { pattern, .. } = &mut self.body[expr].kind {
            **pattern = simple;
        }
        prepend(self.body, vec![Stmt::Let { pattern, value, otherwise: None }], inner);
    }

    /// Gives a name to each subject that is looked at more than once, or that something could change meanwhile.
    pub fn match_subjects(&mut self, expr: ExprId) {
        let ExprKind::Match { scrutinee, arms, .. } = &self.body[expr].kind else { return };
        let subjects = subjects(self.body, *scrutinee, arms);
        let writes = |part: ExprId| has_writes(self.program, self.body, part);
        let in_steps = arms.iter().any(|arm| {
            (0..subjects.len()).any(|at| !self.types.can_move_out(column(&arm.pattern, at, subjects.len())))
        });
        let has_place = subjects.iter().any(|subject| self.types.is_place(self.body, *subject));
        let changes = (has_place || in_steps)
            && subjects.iter().copied().chain(arms.iter().filter_map(|arm| arm.guard)).any(writes);
        let named: Vec<ExprId> = subjects
            .into_iter()
            .filter(|subject| changes || in_steps && !self.types.is_repeatable_place(self.body, *subject))
            .collect();
        let first = named.into_iter().map(|subject| spill(self.body, "subject", subject)).collect();
        prepend(self.body, first, expr);
    }

    pub fn let_subjects(&mut self, expr: ExprId) {
        let ExprKind::Block { statements, .. } = &mut self.body[expr].kind else { return };
        let mut rewritten = Vec::with_capacity(statements.len());
        for statement in std::mem::take(statements) {
            if let Stmt::Let { pattern, value, otherwise } = &statement
                && (otherwise.is_some() || !matches!(pattern.kind, PatternKind::Bind(_, None)))
                && !self.types.is_repeatable_place(self.body, *value)
                && (!self.types.can_move_out(pattern) || self.types.is_place(self.body, *value))
            {
                rewritten.push(spill(self.body, "subject", *value));
            }
            // The checker leaves such a statement for a base whose fields are all replaced.
            let is_idle = matches!(statement, Stmt::Expr(inner) if matches!(self.body[inner].kind, ExprKind::Local(_)));
            rewritten.extend((!is_idle).then_some(statement));
        }
        if let ExprKind::Block { statements, .. } = &mut self.body[expr].kind {
            *statements = rewritten;
        }
    }
}
