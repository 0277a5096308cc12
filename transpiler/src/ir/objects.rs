//! Which `impl`s apply to the type of a trait object itself.

use super::{Impl, ImplKind, Program, TraitId, Ty};

impl Program {
    /// The `impl<T: …> T: Trait` of the trait `id` whose bounds an object of `traits` meets, if there is one.
    ///
    /// The object then has that trait like any other type, and needs no method of its own for it.
    pub(crate) fn blanket_for_object(&self, traits: &[TraitId], send: bool, id: TraitId) -> Option<&Impl> {
        Object { program: self, traits, send, open: Vec::new() }.blanket(id)
    }

    /// Whether `id` is `of`, or a supertrait of it at any depth.
    fn is_implied(&self, id: TraitId, of: TraitId) -> bool {
        id == of || self[of].supertraits.iter().any(|parent| self.is_implied(id, parent.id))
    }
}

struct Object<'p, 't> {
    program: &'p Program,
    traits: &'t [TraitId],
    send: bool,
    /// The traits whose blanket `impl`s are being tried.
    open: Vec<TraitId>,
}

impl<'p> Object<'p, '_> {
    fn impls(&self, id: TraitId) -> impl Iterator<Item = &'p Impl> + use<'p> {
        self.program.impls.values().filter(move |block| matches!(&block.kind, ImplKind::Trait(bound) if bound.id == id))
    }

    fn blanket(&mut self, id: TraitId) -> Option<&'p Impl> {
        if self.open.contains(&id) {
            return None;
        }
        self.open.push(id);
        let found = self.impls(id).filter(|block| matches!(block.self_ty, Ty::Param(_))).find(|block| {
            let mut bounds = block.generics.predicates.iter().filter(|bound| bound.ty == block.self_ty);
            bounds.all(|bound| self.has(bound.bound.id))
        });
        self.open.pop();
        found
    }

    fn has(&mut self, id: TraitId) -> bool {
        let lang = &self.program.lang;
        let is_for_this = |block: &Impl| matches!(&block.self_ty, Ty::Object { traits, .. } if traits.iter().map(|bound| &bound.id).eq(self.traits));
        id == lang.clone
            || (id == lang.sendable && self.send)
            || self.traits.iter().any(|own| self.program.is_implied(id, *own))
            || self.impls(id).any(is_for_this)
            || (id == lang.formattable && self.has(lang.printable))
            || self.blanket(id).is_some()
    }
}
