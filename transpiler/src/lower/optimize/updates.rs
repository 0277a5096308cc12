//! Turns the methods that give a changed collection into changes in place, and lets the collection move into them.

use crate::ir::{Effects, Entry, Expr, ExprId, ExprKind, Intrinsic, Stmt, Ty};
use crate::lower::facts::{
    any_node, children, has_writes, is_callable, is_captured, is_jump, is_repeatable, same_place,
};
use crate::lower::normalize::{Core, Rewriter, duplicate, node_like, prepend, spill};

/// How far down a chain of methods its collection is looked for.
const LINKS: usize = 8;

pub(crate) fn updates(core: &mut Core) {
    core.each_body(|rewriter| rewriter.top_down(rewriter.body.value, &mut Rewriter::update_in_place));
}

impl Rewriter<'_> {
    /// Rewrites `expr`, before its operands.
    fn update_in_place(&mut self, expr: ExprId) {
        match self.body[expr].kind {
            ExprKind::Assign { place, op: None, value } => self.assignment(expr, place, value),
            ExprKind::Call { .. } | ExprKind::Map(_) => _ = self.nested_update(expr).or_else(|| self.read_ahead(expr)),
            _ => {}
        }
    }

    fn arguments<const N: usize>(&self, expr: ExprId, intrinsic: Intrinsic) -> Option<[ExprId; N]> {
        self.program.arguments(self.body, expr, intrinsic)
    }

    /// The collection, the key and the item, if `expr` gives a map or a list with one item set and changes nothing.
    fn setting(&self, expr: ExprId) -> Option<[ExprId; 3]> {
        let parts @ [collection, ..] = match &self.body[expr].kind {
            ExprKind::Map(entries) if let [Entry::Spread(map), Entry::One(key, item)] = entries[..] => [map, key, item],
            _ => self.arguments(expr, Intrinsic::Set)?,
        };
        let fits = matches!(self.body[collection].ty, Ty::Map(..) | Ty::List(_))
            && self.types.is_place(self.body, collection)
            && !has_writes(self.program, self.body, expr);
        fits.then_some(parts)
    }

    /// `m = m.insert(k, v)` is `m[k] = v`, and so is `xs = xs.set(k, v)`.
    fn assignment(&mut self, expr: ExprId, place: ExprId, value: ExprId) {
        if let Some([collection, key, item]) = self.setting(value)
            && let Ty::Map(_, item_ty) | Ty::List(item_ty) = &self.body[place].ty
            && same_place(self.body, collection, place)
        {
            let entry = Expr { kind: ExprKind::Index(place, key), ty: Ty::clone(item_ty), span: self.body[value].span };
            let place = self.body.exprs.alloc(entry);
            self.body[expr].kind = ExprKind::Assign { place, op: None, value: item };
            self.assignment(expr, place, item);
        } else if let Some([list, first, second]) = self.arguments(value, Intrinsic::Swap)
            && let Some(swap) = self.program.builtins.all(Intrinsic::SwapItems).next()
            && let ExprKind::Call { types, .. } = self.body[value].kind.clone()
            && self.types.is_place(self.body, place)
            && same_place(self.body, list, place)
            && !has_writes(self.program, self.body, value)
        {
            self.body[expr].kind = ExprKind::Call { callee: swap, types, args: vec![place, first, second] };
            self.body[expr].span = self.body[value].span;
        }
    }

    /// `grid.set(i, grid[i].set(j, x))` is `{ let updated = grid; updated[i] = updated[i].set(j, x); updated }`, in
    /// which the row need not be shared.
    fn nested_update(&mut self, expr: ExprId) -> Option<()> {
        let [collection, key, item] = self.setting(expr)?;
        let (body, root) = (&*self.body, self.body.place_root(collection)?);
        let (mut mentions, mut reads_item) = (Vec::new(), false);
        body.walk(expr, &mut |part| {
            mentions.extend((part != collection && same_place(body, part, collection)).then_some(part));
            let may_be_key = |index: ExprId| same_place(body, index, key) || !is_repeatable(body, key);
            reads_item |= matches!(body[part].kind, ExprKind::Index(base, index) if same_place(body, base, collection) && may_be_key(index));
        });
        if !reads_item || self.types.is_copy(&body[item].ty) || is_captured(body, expr, root) {
            return None;
        }
        let first = spill(self.body, "updated", collection);
        mentions.into_iter().for_each(|mention| self.body[mention].kind = self.body[collection].kind.clone());
        let (place, result) = (duplicate(self.body, collection), duplicate(self.body, collection));
        let value = node_like(self.body, expr, self.body[expr].kind.clone());
        let kind = ExprKind::Assign { place, op: None, value };
        let assignment = self.body.exprs.alloc(Expr { kind, ty: Ty::Void, span: self.body[expr].span });
        self.body[expr].kind = ExprKind::Block { statements: vec![first, Stmt::Expr(assignment)], value: Some(result) };
        Some(())
    }

    /// In `xs.set(i, xs[j]).set(j, xs[i])` the list can move only if the last item is read first.
    fn read_ahead(&mut self, expr: ExprId) -> Option<()> {
        let (body, types) = (&*self.body, self.types);
        let receiver = |link: &ExprId| match &body[*link].kind {
            ExprKind::Call { callee, args, .. } if self.program.builtins.get(*callee).is_some() => {
                args.first().copied().filter(|first| body[*first].ty == body[*link].ty && !is_callable(&body[*link].ty))
            }
            _ => None,
        };
        let chain: Vec<ExprId> = std::iter::successors(Some(expr), receiver).take(LINKS).collect();
        let [_, inner, .., collection] = chain[..] else { return None };
        let path = types.path(body, collection).filter(|_| !types.is_copy(&body[collection].ty))?;
        // Only the order of two panics can tell the difference.
        let runs_code = self.effects.of(body, expr).has(Effects::IO | Effects::SUSPENDS)
            || has_writes(self.program, body, expr)
            || any_node(body, expr, is_jump);
        let is_read = |operand: &ExprId| {
            (types.is_repeatable_place(body, *operand) || is_repeatable(body, *operand))
                && types.mentions(body, *operand, &path)
        };
        let reads: Vec<ExprId> =
            children(body, expr).into_iter().filter(|operand| *operand != inner).filter(is_read).collect();
        if reads.is_empty() || runs_code {
            return None;
        }
        let first = reads.into_iter().map(|read| spill(self.body, "item", read)).collect();
        prepend(self.body, first, expr);
        Some(())
    }
}
