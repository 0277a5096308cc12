//! Writes loops, labelled blocks and `for … yield`.

use quote::quote;
use syn::{Expr, Pat, Stmt};

use super::patterns::Style;
use super::{Destination, Expected, Slot, Writer};
use crate::emit::nodes::{self, binding, call_path, ident, let_, method, named, statement, typed};
use crate::ir::{ExprId, ExprKind, LabelId, Pattern, Ty};
use crate::lower::facts::{any_node, diverges, is_callable};

impl<'a> Writer<'a> {
    /// A loop or a labelled block, after the lists that it writes have been made unique.
    pub(super) fn any_loop(&mut self, expr: ExprId, destination: &Destination) -> Expr {
        let mut code = self.hoisted(expr);
        let slot = match destination {
            Destination::Value(slot) => Some(slot.clone()),
            Destination::Discard | Destination::Return => None,
        };
        let written = match &self.body[expr].kind {
            ExprKind::For { label, pattern, source, body } => {
                let items = self.source(*source);
                self.push_target(Some(*label), true, None);
                let inner = self.loop_body(*body);
                nodes::for_(self.pop_target(), self.item_pattern(pattern, *source), items, inner)
            }
            ExprKind::While { label, condition, body } => {
                // Rust wants a label on a jump out of the condition.
                let at = self.push_target(Some(*label), true, None);
                self.push_target(None, false, None);
                let condition = self.expecting(*condition, Expected::Exact);
                self.targets.truncate(at + 1);
                let inner = self.loop_body(*body);
                nodes::while_(self.pop_target(), condition, inner)
            }
            ExprKind::Loop { label, body } => {
                self.push_target(Some(*label), true, slot);
                let inner = self.loop_body(*body);
                nodes::loop_(self.pop_target(), inner)
            }
            ExprKind::Labeled { label, body } => {
                self.push_target(Some(*label), false, slot);
                let inner = self.statements(*body, destination);
                nodes::labeled(self.pop_target(), inner)
            }
            _ => self.broken("a loop is something else"),
        };
        code.push(Stmt::Expr(written, None));
        nodes::sequence(code)
    }

    fn loop_body(&mut self, body: ExprId) -> Vec<Stmt> {
        let mut code = self.checkpoint();
        code.extend(self.statements(body, &Destination::Discard));
        code
    }

    /// Looks whether the task has been cancelled, in a program that can cancel one.
    pub(super) fn checkpoint(&self) -> Vec<Stmt> {
        self.program
            .concurrency
            .cancels
            .then(|| statement(call_path("ori::tasks::checkpoint", [])))
            .into_iter()
            .collect()
    }

    fn source(&mut self, source: ExprId) -> Expr {
        let ty = &self.body[source].ty;
        if self.plan.viewed.contains(&source) {
            return self.place(source, Expected::Free).borrowed();
        }
        // A `for` over Rust's `..=` tests twice in each round.
        (self.rust_range(source, false).or_else(|| self.rust_array(source)))
            .unwrap_or_else(|| self.value(source, &Slot::new(ty, Expected::Free).unboxed(is_callable(ty))))
    }

    /// Rust's own range, if `expr` spells out one of integers that has an end and no step.
    pub(super) fn rust_range(&mut self, expr: ExprId, may_include: bool) -> Option<Expr> {
        match self.body[expr].kind {
            ExprKind::Range { start, end: end @ Some(_), step: None, inclusive } if may_include || !inclusive => {
                let (start, end) = self.bounds(start, end);
                Some(nodes::range(start, end?, inclusive))
            }
            _ => None,
        }
    }

    fn item_pattern(&mut self, pattern: &'a Pattern, source: ExprId) -> Pat {
        let viewed = self.plan.viewed.contains(&source);
        let copies =
            pattern.bindings().into_iter().any(|local| self.is_used(local) && self.types.is_copy(&self.body[local].ty));
        let tokens =
            self.lower(pattern, if viewed && !copies { Style::Implicit } else { Style::Explicit }, false).tokens;
        nodes::pattern(if viewed && copies { quote!(&#tokens) } else { tokens })
    }

    pub(super) fn collect(&mut self, label: LabelId, inner: ExprId, ty: &Ty, slot: &Slot) -> Expr {
        if let Some(mapped) = self.mapping(inner, ty, slot) {
            return mapped;
        }
        let is_map = matches!(ty, Ty::Map(..));
        let name = self.locals.fresh(if is_map { "entries" } else { "items" });
        self.collections.insert(label, (name.clone(), ty.clone()));
        let is_left =
            any_node(self.body, inner, |kind| matches!(kind, ExprKind::Break { label: left, .. } if *left == label));
        let mut filling = if is_left {
            self.push_target(Some(label), false, None);
            let code = self.statements(inner, &Destination::Discard);
            vec![Stmt::Expr(nodes::labeled(self.pop_target(), code), None)]
        } else {
            self.statements(inner, &Destination::Discard)
        };
        let yields =
            any_node(self.body, inner, |kind| matches!(kind, ExprKind::Yield { label: to, .. } if *to == label));
        // A `Vec` is known to have one owner, so a push need not look.
        let is_vec = yields && !is_map;
        let declared = binding(name.clone(), yields);
        filling.insert(
            0,
            match is_vec {
                true => let_(declared, syn::parse_quote!(vec![])),
                false => let_(
                    typed(declared, self.scope.ty(ty)),
                    call_path(if is_map { "ori::Map::new" } else { "ori::List::new" }, []),
                ),
            },
        );
        if diverges(self.body, inner) && !is_left {
            self.lints.insert("unreachable_code");
        }
        filling.push(Stmt::Expr(if is_vec { call_path("ori::List::from", [named(name)]) } else { named(name) }, None));
        nodes::labeled(None, filling)
    }

    /// The loop `inner` as `source.map(|x| …).collect()`, if the plan has it so.
    fn mapping(&mut self, inner: ExprId, ty: &Ty, slot: &Slot) -> Option<Expr> {
        let body = self.body;
        let value = self.plan.mappings.get(&inner)?;
        let (ExprKind::For { pattern, source, .. }, Ty::List(item)) = (&body[inner].kind, ty) else { return None };
        let mut hoisted = self.hoisted(inner);
        let items = match self.rust_range(*source, true).unwrap_or_else(|| self.source(*source)) {
            items @ Expr::Range(_) => items,
            items if is_callable(&body[*source].ty) => items,
            Expr::Reference(list) if self.plan.viewed.contains(source) => method(*list.expr, "iter", []),
            items => method(items, if self.plan.viewed.contains(source) { "iter" } else { "into_iter" }, []),
        };
        let expected = if matches!(body[*value].kind, ExprKind::Literal(_)) { slot.inner() } else { Expected::Free };
        let code = self.statements(*value, &Destination::Value(Slot::new(item, expected)));
        let each = nodes::closure(false, vec![self.item_pattern(pattern, *source)], None, code);
        let mapped = method(items, "map", [self.without_wrapping(each, *value)]);
        let spelled = if slot.expected == Expected::Exact { Vec::new() } else { vec![syn::parse_quote!(ori::List<_>)] };
        hoisted.push(Stmt::Expr(nodes::generic_method(mapped, ident("collect"), spelled, []), None));
        Some(nodes::sequence(hoisted))
    }

    pub(super) fn yield_(&mut self, label: LabelId, value: ExprId) -> Expr {
        let Some((name, ty)) = self.collections.get(&label).cloned() else {
            return self.broken("nothing collects what is yielded");
        };
        match (&ty, &self.body[value].kind) {
            (Ty::Map(key_ty, value_ty), ExprKind::Tuple(pair)) => {
                let pair = pair
                    .iter()
                    .zip([key_ty, value_ty])
                    .map(|(part, ty)| self.value(*part, &Slot::new(ty, Expected::Exact)));
                method(named(name), "insert", pair)
            }
            (Ty::List(item), _) => {
                let mut code = nodes::tail(self.value(value, &Slot::new(item, Expected::Free)));
                let last = match code.pop_if(|last| matches!(last, Stmt::Expr(_, None))) {
                    Some(Stmt::Expr(last, _)) => last,
                    _ => nodes::tuple([]),
                };
                let push = method(named(name), "push", [last]);
                if code.is_empty() {
                    push
                } else {
                    nodes::labeled(None, code.into_iter().chain([statement(push)]).collect())
                }
            }
            _ => method(named(name), "extend", [nodes::array([self.free(value)])]),
        }
    }
}
