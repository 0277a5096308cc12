//! Literals of tuples, lists and maps.

use super::Checker;
use super::branches::Join;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Element, Entry, ExprId, ExprKind, Ty};
use crate::syntax::ast::{self, MapEntry};
use crate::types::codes;
use crate::types::unmet::Cause;

impl Checker<'_, '_> {
    pub(super) fn tuple(&mut self, parts: &[ast::ExprId], expected: Option<&Ty>, span: Span) -> ExprId {
        let types = match expected {
            Some(Ty::Tuple(types)) if types.len() == parts.len() => types.to_vec(),
            _ => self.infer.fresh_for_each(parts.len()),
        };
        let parts = parts.iter().zip(&types).map(|(part, ty)| self.check(*part, ty)).collect();
        self.out.add(ExprKind::Tuple(parts), Ty::tuple(types), span)
    }

    /// A list literal, as a list of fixed capacity if that is expected.
    pub(super) fn with_capacity(&mut self, list: ExprId, expected: Option<&Ty>) -> ExprId {
        let Some([_, capacity]) = expected.and_then(|ty| ty.args_of(self.cx.program.lang.fixed_list)) else {
            return list;
        };
        let span = self.span(list);
        if let (ExprKind::List(elements), Ty::ConstInt(capacity)) =
            (&self.out.exprs[list].kind, self.infer.shallow(capacity))
            && let length = elements.iter().filter(|element| matches!(element, Element::One(_))).count()
            && i64::try_from(length).is_ok_and(|length| length > capacity)
        {
            return self.fail(Diagnostic::new(
                codes::MISMATCH,
                span,
                format!("type mismatch: {length} items exceed the capacity of {capacity}"),
            ));
        }
        self.call_builtin_method(list, "to_fixed", Vec::new(), span)
    }

    pub(super) fn list(&mut self, id: ast::ExprId, written: &[ast::Element], expected: Option<&Ty>) -> ExprId {
        let wanted = self
            .cx
            .expected_item(expected)
            .map(|item| self.infer.shallow(&item))
            .filter(|item| !matches!(item, Ty::Var(_)));
        let mut join = Join::new(wanted.as_ref());
        let mut elements: Vec<Element> = (written.iter())
            .map(|element| match (*element, &wanted) {
                (ast::Element::One(task), Some(ty)) if self.task_list == Some(id) => {
                    Element::One(self.deferred(task, ty))
                }
                (ast::Element::One(item), _) => Element::One(self.branch(&mut join, item)),
                (ast::Element::Spread(list), _) => {
                    let list = self.expr(list, wanted.clone().map(Ty::list).as_ref());
                    let list = self.dynamic(list);
                    if let Ty::List(item) = self.ty(list) {
                        join.offer(&item);
                    }
                    Element::Spread(list)
                }
            })
            .collect();
        let ty = Ty::list(self.shared_type(join));
        let mut refused = Vec::new();
        for element in &mut elements {
            match (element, &ty) {
                (Element::One(value), Ty::List(item)) => *value = self.coerce_sibling(*value, item, &mut refused),
                (Element::One(value) | Element::Spread(value), _) => *value = self.coerce(*value, &ty),
            }
        }
        let list = self.out.add(ExprKind::List(elements), ty, self.ast(id).span);
        self.with_capacity(list, expected)
    }

    pub(super) fn map(&mut self, written: &[MapEntry], expected: Option<&Ty>, span: Span) -> ExprId {
        let (base, written) = match written {
            [MapEntry::Spread(first), rest @ ..] => (Some(self.expr(*first, expected)), rest),
            _ => (None, written),
        };
        let own = base.map(|base| self.ty(base));
        if let Some(record) = self.unnamed_struct(own.as_ref().or(expected), base, written, span) {
            return record;
        }
        let (key, value) = match expected {
            Some(Ty::Map(key, value)) => ((**key).clone(), (**value).clone()),
            Some(Ty::Error) => (Ty::Error, Ty::Error),
            _ => (self.infer.fresh(), self.infer.fresh()),
        };
        let ty = Ty::Map(key.clone().into(), value.clone().into());
        let base = base.map(|base| Entry::Spread(self.coerce(base, &ty)));
        let (mut keys, mut values) = (Vec::new(), Vec::new());
        let entry = |entry: &MapEntry| match *entry {
            MapEntry::One(written_key, written_value) => {
                let own_key = self.expr(written_key, Some(&key));
                let own_key = self.coerce_sibling(own_key, &key, &mut keys);
                let own_value = self.expr(written_value, Some(&value));
                Entry::One(own_key, self.coerce_sibling(own_value, &value, &mut values))
            }
            MapEntry::Spread(map) => Entry::Spread(self.check(map, &ty)),
        };
        let entries: Vec<Entry> = base.into_iter().chain(written.iter().map(entry)).collect();
        if let Some(Entry::One(first, _) | Entry::Spread(first)) = entries.first() {
            self.require(&key, self.cx.program.lang.hashable, Cause::MapKey, self.span(*first));
        }
        self.out.add(ExprKind::Map(entries), ty, span)
    }
}
