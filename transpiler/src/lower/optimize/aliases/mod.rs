//! Changes a value where it is, when the program reads it, changes it and stores it back.
//!
//! In `let item = m[k]?; item.log = item.log.push(x); m[k] = item`, a copy would share the log with the map, and the
//! push would copy that. So the local becomes a reference into the map, and the store goes. `trial` finds out whether
//! anything could tell.

mod trial;

use foldhash::HashMap;

use crate::ir::{Arm, BinaryOp, ExprId, ExprKind, Intrinsic, LocalId, LocalKind, Ty};
use crate::lower::facts::{
    Path, any_node, as_local, children, indexes, is_callable, is_captured, is_repeatable, lookup_in, parts_of,
    plain_let, rewrapped, same_place, success_bindings, unwrapped,
};
use crate::lower::normalize::{Core, Rewriter, duplicate, prepend, spill};
use trial::{Alias, Changes};

pub(crate) fn aliases(core: &mut Core) {
    core.each_body(|rewriter| {
        let mut owners = Owners::default();
        rewriter.top_down(rewriter.body.value, &mut |rewriter, expr| {
            rewriter.name_old_value(expr);
            rewriter.alias_lets(expr, &mut owners);
            rewriter.alias_arms(expr, &mut owners);
        });
    });
}

/// For each alias so far, the collections that it refers into, through other aliases too.
type Owners = HashMap<LocalId, Vec<Path>>;

/// Where a value is read from.
#[derive(Clone, Copy)]
enum Source {
    Place(ExprId),
    /// An index of a map, whose `None` ends the code.
    Lookup(ExprId),
    /// `lookup ?? default`, at `whole`.
    Entry {
        lookup: ExprId,
        default: ExprId,
        whole: ExprId,
    },
}

impl Source {
    /// The expression that a store back spells again.
    fn place(self) -> ExprId {
        let (Self::Place(place) | Self::Lookup(place) | Self::Entry { lookup: place, .. }) = self;
        place
    }
}

impl Rewriter<'_> {
    fn source(&self, value: ExprId) -> Option<Source> {
        let (program, body) = (self.program, &*self.body);
        let source = match body[value].kind {
            ExprKind::Local(_) => return None,
            _ if self.types.is_place(body, value) => Source::Place(value),
            _ if let Some(outcome) = unwrapped(program, body, value) => return self.lookup(outcome),
            ExprKind::Coalesce { value: lookup, fallback: default, unwraps: true }
                if lookup_in(program, body, lookup) == Some(lookup) && self.is_contained(default) =>
            {
                let names_root =
                    |kind: &ExprKind| matches!(kind, ExprKind::Local(it) if body.place_root(lookup) == Some(*it));
                let is_exposed = body.place_root(lookup).is_some_and(|root| self.exposed.contains(&root));
                let is_apart = !any_node(body, default, names_root) && (!is_exposed || self.is_inert(default));
                is_apart.then_some(Source::Entry { lookup, default, whole: value })?
            }
            _ => return None,
        };
        self.is_usable(source.place()).then_some(source)
    }

    /// The lookup in an `Option` or a `Result`, if nothing else in that needs the map.
    fn lookup(&self, outcome: ExprId) -> Option<Source> {
        let lookup = lookup_in(self.program, self.body, outcome)?;
        let (path, mut is_alone) = (self.types.target(self.body, lookup)?, self.is_contained(outcome));
        for link in rewrapped(self.program, self.body, outcome).filter(|link| *link != lookup) {
            is_alone &= !children(self.body, link)[1..].iter().any(|arg| self.types.mentions(self.body, *arg, &path));
        }
        (is_alone && self.is_usable(lookup)).then_some(Source::Lookup(lookup))
    }

    fn is_usable(&self, place: ExprId) -> bool {
        let (body, types) = (&*self.body, self.types);
        let Some(path) = types.target(body, place) else { return false };
        let held = match body[place].kind {
            // A store also replaces the key.
            ExprKind::Index(map, _) if let Ty::Map(key, value) = &body[map].ty => {
                types.equals_exactly(key).then_some(&**value)
            }
            _ => Some(&body[place].ty).filter(|ty| !types.is_copy(ty)),
        };
        held.is_some_and(|ty| !types.has_lifetime(ty) && !is_callable(ty))
            && indexes(body, place)
                .iter()
                .all(|index| is_repeatable(body, *index) && !types.mentions(body, *index, &path))
    }

    /// `m[k] = 1 + (m[k] ?? 0)` is `{ let entry = m[k] ?? 0; m[k] = 1 + entry }`.
    fn name_old_value(&mut self, expr: ExprId) -> Option<()> {
        let ExprKind::Assign { place, value, .. } = self.body[expr].kind else { return None };
        let path = self.types.target(self.body, place).filter(|path| !path.is_whole() && self.is_usable(place))?;
        if matches!(self.body[value].kind, ExprKind::Block { .. }) && self.types.mentions(self.body, value, &path) {
            self.flatten(expr);
        }
        if !matches!(self.body[expr].kind, ExprKind::Assign { .. })
            || self.types.is_place(self.body, place)
            || !self.is_contained(value)
        {
            return None;
        }
        let mut mentions = 0;
        self.types.for_each_place(self.body, value, &mut |_, other| mentions += usize::from(other.overlaps(&path)));
        let old = self.first_read(value, place, &mut Vec::new()).filter(|_| mentions == 1)?;
        if self.exposed.contains(&path.root) && !self.is_inert(value) {
            return None;
        }
        // The place's own indexes are the first to be computed, and so the first that can panic.
        let (lookup, again) = (self.source(old)?.place(), duplicate(self.body, place));
        self.body[lookup].kind = self.body[again].kind.clone();
        let first = spill(self.body, "entry", old);
        prepend(self.body, vec![first], expr);
        Some(())
    }

    /// The read of `place` within `expr`, if it always runs and may run before all the `earlier` operands.
    fn first_read(&self, expr: ExprId, place: ExprId, earlier: &mut Vec<ExprId>) -> Option<ExprId> {
        if self.source(expr).is_some_and(|source| same_place(self.body, source.place(), place)) {
            return self.can_overtake(expr, earlier).then_some(expr);
        }
        let mut operands = children(self.body, expr);
        match self.body[expr].kind {
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)
            | ExprKind::Coalesce { .. }
            | ExprKind::If { .. }
            | ExprKind::Match { .. } => operands.truncate(1),
            ExprKind::Binary(..)
            | ExprKind::Unary(..)
            | ExprKind::Call { .. }
            | ExprKind::Apply { .. }
            | ExprKind::List(_)
            | ExprKind::Map(_)
            | ExprKind::Tuple(_)
            | ExprKind::Template(_)
            | ExprKind::Construct { .. }
            | ExprKind::Field(..) => {}
            _ => return None,
        }
        operands
            .into_iter()
            .find_map(|operand| self.first_read(operand, place, earlier).or_else(|| (earlier.push(operand), None).1))
    }

    fn alias_lets(&mut self, expr: ExprId, owners: &mut Owners) {
        let ExprKind::Block { mut statements, value } = self.body[expr].kind.clone() else { return };
        let mut stores = None;
        let mut at = 0;
        while at < statements.len() {
            let (read, rest) = (plain_let(&statements[at]), &statements[at + 1..]);
            at += 1;
            let Some((local, read, source)) = read.and_then(|(local, read)| Some((local, read, self.source(read)?)))
            else {
                continue;
            };
            if !stores
                .get_or_insert_with(|| self.stores(expr))
                .iter()
                .any(|place| same_place(self.body, *place, source.place()))
            {
                continue;
            }
            let alias = self.alias(local, source, owners);
            let Some(changes) = trial::run(self, &alias, None, rest, value).filter(|changes| changes.pays) else {
                continue;
            };
            self.apply(local, changes);
            stores = None;
            let scope: Vec<ExprId> = parts_of(rest, value).collect();
            if self.can_spell_out(local, source, &scope) {
                scope.into_iter().for_each(|part| self.spell_out(local, read, part));
                at -= 1;
                statements.remove(at);
            } else {
                self.borrow(source);
                owners.insert(local, alias.collections);
            }
            self.body[expr].kind = ExprKind::Block { statements: statements.clone(), value };
        }
    }

    fn alias_arms(&mut self, expr: ExprId, owners: &mut Owners) -> Option<()> {
        let ExprKind::Match { scrutinee, arms, .. } = &self.body[expr].kind else { return None };
        let source = self.lookup(*scrutinee)?;
        let (bindings, path) = (success_bindings(self.program, arms)?, self.types.target(self.body, source.place())?);
        let is_plain = |guard: ExprId| self.is_contained(guard) && !self.types.mentions(self.body, guard, &path);
        let trial = |&(local, arm): &(LocalId, &Arm)| {
            let alias = self.alias(local, source, owners);
            Some((trial::run(self, &alias, arm.guard, &[], Some(arm.body))?, alias))
        };
        let found: Vec<(Changes, Alias)> = bindings.iter().map(trial).collect::<Option<_>>()?;
        if !found.iter().any(|(changes, _)| changes.pays) || !arms.iter().filter_map(|arm| arm.guard).all(is_plain) {
            return None;
        }
        for (changes, alias) in found {
            self.apply(alias.local, changes);
            owners.insert(alias.local, alias.collections);
        }
        self.borrow(source)
    }

    fn stores(&self, scope: ExprId) -> Vec<ExprId> {
        let mut places = Vec::new();
        self.body.walk(scope, &mut |expr| match self.body[expr].kind {
            ExprKind::Assign { place, .. } if as_local(self.body, place).is_none() => places.push(place),
            _ => {}
        });
        places
    }

    fn alias(&self, local: LocalId, source: Source, owners: &Owners) -> Alias {
        let own = self.types.target(self.body, source.place());
        let outer = own.as_ref().and_then(|path| owners.get(&path.root));
        let collections = own.iter().chain(outer.into_iter().flatten()).cloned().collect();
        Alias { local, place: source.place(), collections, adds: matches!(source, Source::Entry { .. }) }
    }

    fn apply(&mut self, local: LocalId, changes: Changes) {
        changes.reads.into_iter().for_each(|read| self.body[read].kind = ExprKind::Local(local));
        for store in changes.stores {
            let ExprKind::Assign { value, .. } = self.body[store].kind else { continue };
            if as_local(self.body, value) == Some(local) {
                self.set_block(store, Vec::new(), None);
            } else {
                self.body[store].kind = ExprKind::Assign { place: self.mention(local, store), op: None, value };
                self.top_down(store, &mut Self::update_in_place);
            }
        }
    }

    /// A field that costs nothing to reach needs no name, unless the program gave it one.
    fn can_spell_out(&self, local: LocalId, source: Source, scope: &[ExprId]) -> bool {
        self.body[local].kind == LocalKind::Temporary
            && matches!(source, Source::Place(place) if self.types.path(self.body, place).is_some_and(|path| !path.indirect))
            && !scope.iter().any(|part| is_captured(self.body, *part, local))
    }

    fn spell_out(&mut self, local: LocalId, place: ExprId, scope: ExprId) {
        self.bottom_up(scope, &mut |rewriter, expr| {
            if as_local(rewriter.body, expr) == Some(local) {
                let again = duplicate(rewriter.body, place);
                rewriter.replace(expr, again);
            }
        });
    }

    /// Makes the source give a reference.
    fn borrow(&mut self, source: Source) -> Option<()> {
        let mut args = children(self.body, source.place());
        let (expr, intrinsic) = match source {
            Source::Place(place) => {
                args = vec![duplicate(self.body, place)];
                (place, Intrinsic::PlaceMut)
            }
            Source::Lookup(lookup) => (lookup, Intrinsic::LookupMut),
            Source::Entry { default, whole, .. } if self.is_free(default) => {
                args.push(default);
                (whole, Intrinsic::EntryMut)
            }
            Source::Entry { default, whole, .. } => {
                args.push(self.thunk(default, self.body[whole].ty.clone()));
                (whole, Intrinsic::LazyEntryMut)
            }
        };
        let call = self.intrinsic(intrinsic, args, self.body[expr].ty.clone(), expr)?;
        self.replace(expr, call);
        if intrinsic == Intrinsic::LazyEntryMut {
            self.body.record_captures();
        }
        Some(())
    }

    /// Whether a value costs nothing to make, even where it turns out not to be needed.
    fn is_free(&self, expr: ExprId) -> bool {
        match &self.body[expr].kind {
            ExprKind::Literal(_) => true,
            ExprKind::Local(_) => self.types.is_copy(&self.body[expr].ty),
            ExprKind::List(elements) => elements.is_empty(),
            ExprKind::Map(entries) => entries.is_empty(),
            ExprKind::Tuple(_) => children(self.body, expr).into_iter().all(|part| self.is_free(part)),
            _ => self.program.arguments::<0>(self.body, expr, Intrinsic::NewSet).is_some(),
        }
    }
}
