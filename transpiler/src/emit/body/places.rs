//! Writes places, and the ways to read one: by copy, move, clone or reference.

use crate::ir::Literal;
use syn::Expr;

use super::{Expected, Slot, Writer};
use crate::emit::nodes::{self, call, call_path, deref, method, named, path, reference};
use crate::ir::{ExprId, ExprKind, LocalId, Ty};
use crate::lower::ownership::{Binding, Mode, Transfer};

/// What lies between an expression and the value that it stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Layers {
    pub reference: bool,
    /// The reference is a `&mut`.
    pub exclusive: bool,
    /// An `ori::Shared`, inside the reference if there is one.
    pub cell: bool,
}

impl Layers {
    pub const REFERENCE: Self = Self { reference: true, exclusive: false, cell: false };

    pub fn of(binding: Binding) -> Self {
        let exclusive = binding.mode == Mode::Mutable;
        Self { reference: exclusive || binding.mode == Mode::Borrowed, exclusive, cell: binding.in_cell }
    }
}

/// A Rust expression through which a value can be reached without giving it away.
#[derive(Clone)]
pub(super) struct Place {
    /// Rust sees through the layers by itself when a field or a method follows.
    pub expr: Expr,
    pub layers: Layers,
}

impl Place {
    pub fn plain(expr: Expr) -> Self {
        Self { expr, layers: Layers::default() }
    }

    /// The value itself, as a place expression.
    pub fn exact(self) -> Expr {
        let count = usize::from(self.layers.reference) + usize::from(self.layers.cell);
        (0..count).fold(self.expr, |expr, _| deref(expr))
    }

    /// A `&T`.
    pub fn borrowed(self) -> Expr {
        if self.layers == Layers::REFERENCE { self.expr } else { reference(self.exact(), false) }
    }

    /// Something that Rust coerces to a `&T`.
    pub fn coerced(self) -> Expr {
        if self.layers.reference { self.expr } else { reference(self.expr, false) }
    }

    /// A `&mut T`, of a place that was written for changing.
    pub fn borrowed_mut(self) -> Expr {
        if self.layers.reference { self.expr } else { reference(self.expr, true) }
    }

    /// A `T` that leaves the place as it is.
    pub fn duplicate(self, copy: bool) -> Expr {
        match self.layers.cell {
            _ if copy => self.exact(),
            true => method(self.exact(), "clone", []),
            false => method(self.expr, "clone", []),
        }
    }
}

impl Writer<'_> {
    pub(super) fn local(&mut self, local: LocalId) -> Place {
        let state = self.locals.state(local);
        state.read = true;
        Place { expr: named(state.name.clone()), layers: state.layers }
    }

    /// `expr` where it is, or as a temporary if it is no place.
    pub(super) fn place(&mut self, expr: ExprId, expected: Expected) -> Place {
        let body = self.body;
        if let Some(slice) = self.renamed.get(&expr) {
            return Place::plain(named(slice.clone()));
        }
        match body[expr].kind {
            ExprKind::Local(local) => self.local(local),
            ExprKind::Field(base, field) => {
                let name = self.scope.field_name(&body[base].ty, 0, field);
                let layers = Layers { cell: self.types.is_cell(body, expr), ..Layers::default() };
                Place { expr: nodes::field(self.place(base, Expected::Free).expr, name), layers }
            }
            ExprKind::Index(list, index) if !matches!(body[list].ty, Ty::Map(..) | Ty::Str) => {
                let items = self.place(list, Expected::Free).expr;
                let item = self.item(items, index, expr);
                if self.rows_of_cells.contains(&list) { Place::plain(method(item.expr, "get", [])) } else { item }
            }
            _ => Place::plain(self.value(expr, &Slot::new(&body[expr].ty, expected.min(Expected::Inferred)))),
        }
    }

    /// `expr` for changing. Each list and cell on the way is made unique.
    pub(super) fn place_mut(&mut self, expr: ExprId) -> Place {
        let mut place = self.holder_mut(expr);
        if std::mem::take(&mut place.layers.cell) {
            let unique = call_path("ori::Shared::make_mut", [place.borrowed_mut()]);
            return Place { expr: unique, layers: Layers { exclusive: true, ..Layers::REFERENCE } };
        }
        place
    }

    /// As [`Writer::place_mut`], but a field that is in a cell stays there.
    pub(super) fn holder_mut(&mut self, expr: ExprId) -> Place {
        let body = self.body;
        match body[expr].kind {
            _ if self.renamed.contains_key(&expr) => self.place(expr, Expected::Free),
            ExprKind::Local(local) => {
                let state = self.locals.state(local);
                state.changed |= !state.layers.reference;
                self.local(local)
            }
            ExprKind::Field(base, field) => {
                let name = self.scope.field_name(&body[base].ty, 0, field);
                let layers = Layers { cell: self.types.is_cell(body, expr), ..Layers::default() };
                Place { expr: nodes::field(self.place_mut(base).expr, name), layers }
            }
            ExprKind::Index(list, index) if self.types.is_place(body, expr) => {
                let list = self.place_mut(list).expr;
                self.item(list, index, expr)
            }
            _ => Place::plain(self.free(expr)),
        }
    }

    /// `list[index]`.
    fn item(&mut self, list: Expr, index: ExprId, whole: ExprId) -> Place {
        // To rustc a bare literal there is an `i32`.
        let is_small = |literal: &Literal| matches!(literal, Literal::Int(value) if i32::try_from(*value).is_ok());
        let is_bare = matches!(&self.body[index].kind, ExprKind::Literal(literal) if is_small(literal));
        let expected = if is_bare { Expected::Inferred } else { Expected::Free };
        let index = self.expecting(index, expected);
        Place::plain(nodes::index(list, self.scope.site_index(index, self.body[whole].span)))
    }

    /// A word of which to make a name for the value at a place.
    pub(super) fn word_for(&self, place: ExprId) -> String {
        match self.body[place].kind {
            ExprKind::Field(base, field)
                if let syn::Member::Named(name) = self.scope.field_name(&self.body[base].ty, 0, field) =>
            {
                syn::ext::IdentExt::unraw(&name).to_string()
            }
            ExprKind::Local(local) if !self.locals.is_self(local) => self.body[local].name.to_string(),
            _ => "inner".to_owned(),
        }
    }

    /// The value of a local, a field or an item.
    pub(super) fn read(&mut self, expr: ExprId) -> Expr {
        match self.plan.transfers.get(&expr).copied() {
            None => self.place(expr, Expected::Free).duplicate(self.types.is_copy(&self.body[expr].ty)),
            Some(transfer) => self.give(expr, transfer),
        }
    }

    /// The value of a place that is not needed again.
    pub(super) fn give(&mut self, expr: ExprId, transfer: Transfer) -> Expr {
        match transfer {
            Transfer::Move => match self.place(expr, Expected::Free) {
                Place { expr, layers: Layers { cell: true, .. } } => call_path("ori::Shared::take", [expr]),
                place => place.expr,
            },
            Transfer::Take => {
                let place = self.place_mut(expr).borrowed_mut();
                match self.placeholder(&self.body[expr].ty) {
                    None => call_path("std::mem::take", [place]),
                    Some(placeholder) => call_path("std::mem::replace", [place, placeholder]),
                }
            }
        }
    }

    pub(super) fn spelled_placeholder(&self, ty: &Ty) -> Expr {
        self.placeholder(ty).unwrap_or_else(|| call(named(path("Default::default")), []))
    }

    /// A value that stands in for one that was taken. `None` means the type's `Default`.
    pub(super) fn placeholder(&self, ty: &Ty) -> Option<Expr> {
        let part = |ty: &Ty| self.spelled_placeholder(ty);
        match ty {
            Ty::Tuple(parts) => Some(nodes::tuple(parts.iter().map(part))),
            Ty::Adt(id, args) if self.program[*id].native.is_none() => {
                let variants = &self.program[*id].variants;
                let variant = variants.iter().position(|variant| variant.fields.is_empty()).unwrap_or(0);
                let fields = (0..variants[variant].fields.len())
                    .map(|at| (at, part(&self.program.field_type(*id, args, variant, at))));
                Some(self.scope.construct(*id, ty, variant, &[], fields.collect()))
            }
            _ => None,
        }
    }
}
