//! An `impl` of a trait also gives the type those supertraits that it has all the methods for.

use super::Declarer;
use super::impls::Header;
use super::traits::methods;
use crate::ir::{Impl, ImplKind, TraitId};
use crate::syntax::ast::Item;
use crate::types::context::Head;

impl<'a> Declarer<'_, 'a> {
    /// The headers of the supertraits that have no `impl` of their own. They take their methods from the written ones.
    pub(super) fn implied_headers(&mut self, written: &[Header<'a>]) -> Vec<Header<'a>> {
        let mut implied = Vec::new();
        for header in written {
            let block = &self.cx.program[header.id];
            let (ImplKind::Trait(bound), false) = (&block.kind, self.cx.is_builtin(block.module)) else { continue };
            for parent in self.cx.with_supertraits(&block.self_ty, bound).into_iter().skip(1) {
                let block = self.cx.program[header.id].clone();
                let is_written =
                    Head::matching(&block.self_ty).any(|head| self.cx.trait_impls.contains_key(&(parent.id, head)));
                if is_written || !self.has_all_methods(parent.id, header.members) {
                    continue;
                }
                let (mut scope, kind) = (header.scope.clone(), ImplKind::Trait(parent));
                self.assoc_values(&mut scope, &kind, &[], block.span);
                let assoc_types = self.own_assoc_types(&scope, &kind);
                implied.push(Header { id: self.cx.add_impl(Impl { kind, assoc_types, ..block }), scope, members: &[] });
            }
        }
        implied
    }

    fn has_all_methods(&self, id: TraitId, members: &[Item]) -> bool {
        let declared = self.declared_members(id);
        let is_given =
            |name: &str| methods(members).any(|(_, method)| self.declared_name(id, &method.name.name) == name);
        let mut required =
            methods(declared).filter(|(_, method)| method.body.is_none()).map(|(_, method)| &method.name.name);
        // A built-in trait needs its first method only, and one that has none cannot be written by hand.
        if self.cx.program[id].native.is_some() {
            required.next().is_some_and(|name| is_given(name))
        } else {
            required.all(|name| is_given(name))
        }
    }
}
