//! Rewrites a few constructs in terms of others, so that the later passes see each move and each borrow as a node.

use super::rewrite::{duplicate, node_like, prepend, spill};
use super::{Core, Rewriter};
use crate::ir::{BinaryOp, Body, Broken, Element, Expr, ExprId, ExprKind, Intrinsic, Ty};
use crate::lower::facts::{has_writes, indexes, is_repeatable, lookup_in, same_place};

pub(crate) fn desugar(core: &mut Core) {
    core.each_node(|rewriter, expr| match rewriter.body[expr].kind {
        ExprKind::Construct { base: Some(base), .. } => rewriter.struct_update(expr, base),
        ExprKind::Assign { place, op: Some(op), value } => rewriter.compound_assignment(expr, place, op, value),
        ExprKind::Binary(BinaryOp::Add, ..) => rewriter.concatenation(expr),
        ExprKind::Call { .. } => rewriter.collection_method(expr),
        _ => {}
    });
}

/// Checks that no later pass has brought back what this one removes.
pub(crate) fn verify(body: &Body) -> Result<(), Broken> {
    let mut found = None;
    body.walk(body.value, &mut |expr| match body[expr].kind {
        ExprKind::Construct { base: Some(_), .. } | ExprKind::Assign { op: Some(_), .. } => found = Some(expr),
        _ => {}
    });
    found.map_or(Ok(()), |expr| Err(Broken::at(body, expr, "sugar is left")))
}

impl Rewriter<'_> {
    /// `{ ...p, x: 1 }` is `{ x: 1, y: p.y }`.
    fn struct_update(&mut self, expr: ExprId, base: ExprId) {
        let ExprKind::Construct { variant, mut fields, .. } = self.body[expr].kind.clone() else { return };
        let Ty::Adt(adt, args) = self.body[expr].ty.clone() else { return };
        let count = self.program[adt].variants[variant].fields.len();
        let are_steady = !fields.iter().any(|(_, value)| has_writes(self.program, self.body, *value));
        let mut first = Vec::new();
        if !are_steady || self.types.path(self.body, base).is_none_or(|path| path.indirect) {
            let mut again = Vec::new();
            if are_steady && self.types.is_repeatable_place(self.body, base) {
                fields.iter().for_each(|(_, value)| find_place(self.body, *value, base, &mut again));
            }
            first.push(spill(self.body, "base", base));
            again.into_iter().for_each(|mention| self.body[mention].kind = self.body[base].kind.clone());
        }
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
    fn compound_assignment(&mut self, expr: ExprId, place: ExprId, op: BinaryOp, value: ExprId) {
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
    fn concatenation(&mut self, expr: ExprId) {
        let ExprKind::Binary(BinaryOp::Add, left, right) = self.body[expr].kind else { return };
        if let (ExprKind::List(added), Ty::List(_)) = (&self.body[right].kind, &self.body[right].ty)
            && let [only @ Element::One(_)] = added[..]
        {
            self.body[expr].kind = ExprKind::List(vec![Element::Spread(left), only]);
        }
    }

    /// `xs.push(x)` is `[...xs, x]` too, and `m.get(k)` is `m[k]`.
    fn collection_method(&mut self, expr: ExprId) {
        if let Some([list, item]) = self.program.arguments(self.body, expr, Intrinsic::Push) {
            self.body[expr].kind = ExprKind::List(vec![Element::Spread(list), Element::One(item)]);
        } else if let Some([map, key]) = self.program.arguments(self.body, expr, Intrinsic::Lookup) {
            self.body[expr].kind = ExprKind::Index(map, key);
        } else if let Some((value, fallback)) = self.lookup_with_default(expr) {
            self.body[expr].kind = ExprKind::Coalesce { value, fallback, unwraps: true };
        }
    }

    /// `m[k].unwrap_or(0)` is `m[k] ?? 0`, and so is `m[k].unwrap_or_else(() -> 0)`.
    fn lookup_with_default(&self, expr: ExprId) -> Option<(ExprId, ExprId)> {
        let (intrinsic, &[lookup, default]) = self.program.intrinsic_call(self.body, expr)? else { return None };
        let default = match (intrinsic, &self.body[default].kind) {
            (Intrinsic::UnwrapOr, _) if self.is_inert(default) => default,
            (Intrinsic::UnwrapOrElse, ExprKind::Lambda(lambda)) if self.is_contained(lambda.body) => lambda.body,
            _ => return None,
        };
        (lookup_in(self.program, self.body, lookup) == Some(lookup) && !self.types.has_lifetime(&self.body[expr].ty))
            .then_some((lookup, default))
    }
}

/// Gathers the mentions of `place` at or below `expr`, but in no lambda.
fn find_place(body: &Body, expr: ExprId, place: ExprId, found: &mut Vec<ExprId>) {
    match &body[expr].kind {
        _ if same_place(body, expr, place) => found.push(expr),
        ExprKind::Lambda(_) => {}
        kind => kind.for_each_child(|child| find_place(body, child, place, found)),
    }
}
