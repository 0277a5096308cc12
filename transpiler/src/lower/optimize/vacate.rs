//! Lets a collection give up an item that is about to be replaced, so that a copy of it can change in place.
//!
//! This serves where `aliases` cannot: the copy came through a function, two items are changed at once, or the store
//! is in one branch only. It costs a second lookup, where the shared copy would cost all its contents.

use foldhash::{HashMap, HashSet};

use crate::ir::{BinaryOp, Element, Entry, ExprId, ExprKind, Intrinsic, LocalId, Stmt, Ty};
use crate::lower::facts::{
    Path, any_node, borrowed_place, can_leave, changed_place, children, indexes, is_repeatable, outer_writes, parts_of,
    plain_let, same_place, steps,
};
use crate::lower::normalize::{Core, Rewriter, duplicate, prepend};

/// How many statements before a store are looked at, which keeps the pass linear.
const REACH: usize = 32;

pub(crate) fn vacate(core: &mut Core) {
    core.each_body(|rewriter| {
        let (sources, mut done) = (sources(rewriter), HashSet::default());
        rewriter.top_down(rewriter.body.value, &mut |rewriter, expr| {
            let ExprKind::Block { mut statements, value } = rewriter.body[expr].kind.clone() else {
                let found = done.insert(expr).then(|| rewriter.vacation(&sources, &[], expr)).flatten();
                if let Some((_, first)) = found {
                    prepend(rewriter.body, vec![first], expr);
                    done.extend(children(rewriter.body, expr));
                }
                return;
            };
            let mut found = Vec::new();
            let ends =
                statements.iter().map(|it| if let Stmt::Expr(store) = it { Some(*store) } else { None }).chain([value]);
            for (at, store) in ends.enumerate().filter_map(|(at, store)| Some((at, store?))) {
                if matches!(rewriter.body[store].kind, ExprKind::Assign { .. }) && done.insert(store) {
                    found.extend(rewriter.vacation(&sources, &statements[..at], store));
                }
            }
            found.sort_by_key(|(at, _)| *at);
            found.into_iter().rev().for_each(|(at, first)| statements.insert(at, first));
            rewriter.body[expr].kind = ExprKind::Block { statements, value };
        });
    });
}

/// For each local, the expressions that give it values.
type Sources = HashMap<LocalId, Vec<ExprId>>;

fn sources(rewriter: &Rewriter) -> Sources {
    let (body, mut sources) = (&*rewriter.body, Sources::default());
    let mut add =
        |locals: Vec<LocalId>, value| locals.into_iter().for_each(|it| sources.entry(it).or_default().push(value));
    body.walk(body.value, &mut |expr| match &body[expr].kind {
        ExprKind::Block { statements, .. } => statements.iter().for_each(|statement| match statement {
            Stmt::Let { pattern, value, .. } => add(pattern.bindings(), *value),
            Stmt::Expr(_) => {}
        }),
        ExprKind::Match { scrutinee, arms, .. } => arms.iter().for_each(|arm| add(arm.pattern.bindings(), *scrutinee)),
        ExprKind::For { pattern, source, .. } => add(pattern.bindings(), *source),
        _ => {}
    });
    sources
}

impl Rewriter<'_> {
    /// The statement that vacates the item which `store` replaces, and its position among those `before` the store.
    fn vacation(&mut self, sources: &Sources, before: &[Stmt], store: ExprId) -> Option<(usize, Stmt)> {
        let (body, types) = (&*self.body, self.types);
        let ExprKind::Assign { place, value, .. } = body[store].kind else { return None };
        let (ExprKind::Index(holder, key), ty) = (&body[place].kind, &body[value].ty) else { return None };
        let path = types
            .target(body, place)
            .filter(|_| !types.is_copy(ty) && types.has_placeholder(ty) && !types.has_lifetime(ty))?;
        if indexes(body, place) != [*key]
            || !is_repeatable(body, *key)
            || !self.is_inert(*key)
            || types.mentions(body, *key, &path)
        {
            return None;
        }
        let mut named = vec![path.root];
        types.for_each_place(body, *key, &mut |_, it| named.push(it.root));
        // A reference may lead into the collection, and nothing else may touch that while the reference is in use.
        let is_reference = |kind: &ExprKind| {
            matches!(kind, ExprKind::Local(local) if *local != path.root
                && sources.get(local).into_iter().flatten().any(|source| borrowed_place(self.program, body, *source).is_some()))
        };
        let is_unseen = |part: ExprId| {
            // To store another item is not to look at this one.
            let looking = match body[part].kind {
                ExprKind::Assign { place: other, value, .. } if matches!(body[other].kind, ExprKind::Index(it, key) if same_place(body, it, *holder) && !types.mentions(body, key, &path)) => {
                    value
                }
                _ => part,
            };
            !types.mentions(body, looking, &path)
                && !any_node(body, part, is_reference)
                && !can_leave(body, part)
                && !outer_writes(self.program, body, looking).iter().any(|local| named[1..].contains(local))
                && (!self.exposed.contains(&path.root) || self.effects.of(body, part).is_pure())
        };
        let passes = |statement: &&Stmt| {
            !matches!(statement, Stmt::Let { pattern, .. } if pattern.bindings().iter().any(|local| named.contains(local)))
                && parts_of(std::slice::from_ref(statement), None).all(is_unseen)
        };
        let at = before.len() - before.iter().rev().take(REACH).take_while(passes).count();
        let is_taken = |read: ExprId| match body[read].kind {
            ExprKind::Coalesce { value, .. } => same_place(body, value, place),
            _ => same_place(body, read, place),
        };
        if !is_unseen(value)
            || before[..at].last().and_then(plain_let).is_some_and(|(_, read)| is_taken(read))
            || !self.comes_from(sources, value, &path)
            || !parts_of(&before[at..], Some(value)).any(|part| self.updates_copy(sources, part, &path))
        {
            return None;
        }
        let (holder, key, ty) = (*holder, *key, ty.clone());
        let args = vec![duplicate(self.body, holder), duplicate(self.body, key), self.placeholder(&ty, store)?];
        Some((at, Stmt::Expr(self.intrinsic(Intrinsic::Vacate, args, Ty::Void, store)?)))
    }

    /// Whether `expr` uses a local that may share something with the collection.
    fn comes_from(&self, sources: &Sources, expr: ExprId, collection: &Path) -> bool {
        let (mut pending, mut seen) = (vec![expr], HashSet::default());
        while let Some(next) = pending.pop().filter(|_| seen.len() < REACH) {
            if next != expr && self.types.mentions(self.body, next, collection) {
                return true;
            }
            self.types.for_each_place(self.body, next, &mut |place, path| {
                if !self.types.is_copy(&self.body[place].ty) && seen.insert(path.root) {
                    pending.extend(sources.get(&path.root).into_iter().flatten());
                }
            });
        }
        false
    }

    /// Whether something at or below `expr` changes such a local, or makes a changed value from it.
    fn updates_copy(&self, sources: &Sources, expr: ExprId, collection: &Path) -> bool {
        let (body, mut updated) = (&*self.body, Vec::new());
        body.walk(expr, &mut |part| match &body[part].kind {
            kind if let Some(place) = changed_place(self.program, kind) => updated.extend(steps(body, place).last()),
            ExprKind::List(elements) if let Some(Element::Spread(list)) = elements.first() => updated.push(*list),
            ExprKind::Map(entries) if let Some(Entry::Spread(map)) = entries.first() => updated.push(*map),
            ExprKind::Binary(BinaryOp::Add, first, _) => updated.push(*first),
            ExprKind::Call { args, .. } | ExprKind::Apply { args, .. } => {
                updated.extend(args.iter().filter(|arg| body[part].ty.contains(&mut |it| *it == body[**arg].ty)));
            }
            _ => {}
        });
        let is_copy = |place: &ExprId| {
            body.place_root(*place).is_some_and(|root| root != collection.root)
                && self.comes_from(sources, *place, collection)
        };
        updated.iter().any(is_copy)
    }
}
