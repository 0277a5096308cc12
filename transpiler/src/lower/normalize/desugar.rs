//! Rewrites a few constructs in terms of others, so that the later passes see each move and each borrow as a node.

use super::rewrite::{duplicate, node_like, prepend, spill};
use super::{Core, Rewriter};
use crate::ir::{BinaryOp, Body, Broken, Element, Expr, ExprId, ExprKind, Intrinsic, Ty};
use crate::lower::facts::{Path, has_writes, indexes, is_repeatable};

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
        }
    }
}
