//! Turns the methods that give a changed collection into changes in place, and lets the collection move into them.

use crate::ir::{Element, Entry, Expr, ExprId, ExprKind, Intrinsic, Stmt, Ty};
use crate::lower::facts::{children, has_writes, is_callable, is_captured, is_repeatable, same_place};
use crate::lower::normalize::{Core, Rewriter, duplicate, node_like, prepend, spill};

/// The methods that give a changed list, each beside the one that makes the same change in place.
const IN_PLACE: [(Intrinsic, Intrinsic); 2] =
    [(Intrinsic::Swap, Intrinsic::SwapItems), (Intrinsic::DropLast, Intrinsic::DiscardLast)];

/// How far down a chain of methods its collection is looked for.
const LINKS: usize = 8;

pub(crate) fn updates(core: &mut Core) {
    core.each_body(|rewriter| rewriter.top_down(rewriter.body.value, &mut Rewriter::update_in_place));
}

impl Rewriter<'_> {
    /// Rewrites `expr`, before its operands.
    pub(super) fn update_in_place(&mut self, expr: ExprId) {
        match self.body[expr].kind {
            ExprKind::Assign { place, op: None, value } => {
                self.assign_in_parts(expr, place, value).unwrap_or_else(|| self.assignment(expr, place, value));
            }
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
        } else if let Some((intrinsic, args @ &[list, ..])) = self.program.intrinsic_call(self.body, value)
            && let Some((_, in_place)) = IN_PLACE.iter().find(|(copying, _)| *copying == intrinsic)
            && let Some(callee) = self.program.builtins.all(*in_place).next()
            && let ExprKind::Call { types, .. } = self.body[value].kind.clone()
            && self.types.is_place(self.body, place)
            && same_place(self.body, list, place)
            && !self.types.has_lifetime(&self.body[place].ty)
            && !has_writes(self.program, self.body, value)
        {
            let args = [&[place], &args[1..]].concat();
            self.body[expr].kind = ExprKind::Call { callee, types, args };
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
            ExprKind::List(elements) if let Some(Element::Spread(first)) = elements.first() => Some(*first),
            _ => None,
        };
        let chain: Vec<ExprId> = std::iter::successors(Some(expr), receiver).take(LINKS).collect();
        let [_, ref links @ .., collection] = chain[..] else { return None };
        let path =
            types.path(body, collection).filter(|_| !types.is_copy(&body[collection].ty) && !links.is_empty())?;
        if has_writes(self.program, body, expr) {
            return None;
        }
        let is_read = |operand: &ExprId| {
            (types.is_repeatable_place(body, *operand) || is_repeatable(body, *operand))
                && types.mentions(body, *operand, &path)
        };
        let operands = children(body, expr);
        let early = &operands[1..=operands.iter().skip(1).rposition(is_read)? + 1];
        let mut first = Vec::new();
        if !early.iter().all(|operand| self.can_overtake(*operand, &operands[..1])) {
            first = self.probe(collection, links, early)?;
        }
        first.extend(self.name_computed(early));
        prepend(self.body, first, expr);
        Some(())
    }

    /// Does beforehand all that can fail in `links`, if each only sets an item of the list: to read that item fails alike.
    fn probe(&mut self, list: ExprId, links: &[ExprId], reads: &[ExprId]) -> Option<Vec<Stmt>> {
        let sets: Vec<[ExprId; 3]> =
            links.iter().map(|link| self.arguments(*link, Intrinsic::Set)).collect::<Option<_>>()?;
        let Ty::List(item) = self.body[list].ty.clone() else { return None };
        if !self.is_inert(list) || !links.iter().chain(reads).all(|part| self.is_contained(*part)) {
            return None;
        }
        let mut statements = Vec::new();
        for (link, [_, index, value]) in links.iter().zip(sets).rev() {
            statements.extend(self.name_computed(&[index, value]));
            let probe = ExprKind::Index(duplicate(self.body, list), duplicate(self.body, index));
            let probe = self.node(probe, Ty::clone(&item), *link);
            let again: Vec<ExprId> = reads.iter().copied().filter(|read| same_place(self.body, *read, probe)).collect();
            statements.push(if again.is_empty() { Stmt::Expr(probe) } else { spill(self.body, "item", probe) });
            again.into_iter().for_each(|read| self.replace(read, probe));
        }
        Some(statements)
    }

    fn name_computed(&mut self, operands: &[ExprId]) -> Vec<Stmt> {
        let is_computed =
            |operand: &&ExprId| !matches!(self.body[**operand].kind, ExprKind::Local(_) | ExprKind::Literal(_));
        let computed: Vec<ExprId> = operands.iter().filter(is_computed).copied().collect();
        computed.into_iter().map(|operand| spill(self.body, "item", operand)).collect()
    }
}
