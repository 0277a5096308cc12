//! Turns an Ori pattern into a Rust pattern and whatever must follow it.
//!
//! Rust's patterns cannot look into a string, a list or a cell. Such a part is bound to a name and deferred to a
//! further test.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Expr, Stmt};

use super::Writer;
use super::literals::literal;
use super::places::{Layers, Place};
use crate::emit::nodes::{self, call_path, let_, method, named, number};
use crate::ir::{AdtKind, Literal, LocalId, Pattern, PatternKind, Ty};
use crate::lower::ownership::Mode;

/// How a Rust pattern says that a binding is a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// With `ref`. The subject is the value itself.
    Explicit,
    /// Not at all. The subject is a reference, and so is every binding.
    Implicit,
}

#[derive(Default)]
pub(super) struct Lowered<'a> {
    pub tokens: TokenStream,
    /// The parts that are still to be tested, and where each is.
    pub deferred: Vec<(Place, &'a Pattern)>,
    /// What turns the names that the pattern binds into the locals that the code expects.
    pub prologue: Vec<Stmt>,
    /// The rest of a list that is the subject, and how many items stand before and after it.
    pub rests: Vec<(LocalId, usize, usize)>,
    /// Whether the Rust pattern can fail.
    pub refutable: bool,
}

impl<'a> Writer<'a> {
    /// With `opened`, the subject is a string's `&str` or a list's slice.
    pub(super) fn lower(&mut self, pattern: &'a Pattern, style: Style, opened: bool) -> Lowered<'a> {
        let mut lowered = Lowered::default();
        lowered.tokens = self.part(pattern, style, opened, false, &mut lowered);
        lowered
    }

    /// Whether a part of a pattern must be deferred.
    pub(super) fn defers(&self, pattern: &Pattern, opened: bool, in_cell: bool) -> bool {
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Bind(_, None) => false,
            _ if in_cell => true,
            PatternKind::Literal(Literal::Str(_)) | PatternKind::List { .. } => !opened,
            PatternKind::Literal(_) => !pattern.ty.is_scalar(),
            PatternKind::Or(alternatives) => {
                let binds_rest = |part: &Pattern| matches!(&part.kind, PatternKind::List { rest: Some(rest), .. } if !rest.bindings().is_empty());
                !self.types.agree_on_cells(alternatives)
                    || alternatives.iter().any(|part| binds_rest(part) || !self.deferred_parts(part, opened).is_empty())
            }
            _ => false,
        }
    }

    /// The parts of a pattern that [`Writer::lower`] defers.
    pub(super) fn deferred_parts<'p>(&self, pattern: &'p Pattern, opened: bool) -> Vec<&'p Pattern> {
        match &pattern.kind {
            _ if self.defers(pattern, opened, false) => vec![pattern],
            PatternKind::Bind(_, Some(inner)) => self.deferred_parts(inner, false),
            PatternKind::Tuple(parts) => parts.iter().flat_map(|part| self.deferred_parts(part, false)).collect(),
            PatternKind::List { before, after, .. } => {
                before.iter().chain(after).flat_map(|part| self.deferred_parts(part, false)).collect()
            }
            PatternKind::Construct { variant, fields } => (fields.iter().enumerate())
                .flat_map(|(at, field)| match self.types.in_cell(&pattern.ty, *variant, at) {
                    true if self.defers(field, false, true) => vec![field],
                    _ => self.deferred_parts(field, false),
                })
                .collect(),
            _ => Vec::new(),
        }
    }

    fn part(
        &mut self,
        pattern: &'a Pattern,
        style: Style,
        opened: bool,
        in_cell: bool,
        out: &mut Lowered<'a>,
    ) -> TokenStream {
        if self.defers(pattern, opened, in_cell) {
            let name = self.locals.fresh(if in_cell { "inner" } else { "part" });
            out.deferred.push((
                Place { expr: named(name.clone()), layers: Layers { cell: in_cell, ..Layers::REFERENCE } },
                pattern,
            ));
            return if style == Style::Explicit { quote!(ref #name) } else { quote!(#name) };
        }
        let mut parts = |writer: &mut Self, parts: &'a [Pattern]| -> Vec<TokenStream> {
            parts.iter().map(|part| writer.part(part, style, false, false, out)).collect()
        };
        match &pattern.kind {
            PatternKind::Wildcard => quote!(_),
            PatternKind::Bind(local, None) => self.bind(*local, style, in_cell, out),
            PatternKind::Bind(local, Some(inner)) => {
                let tested = self.part(inner, style, false, false, out);
                let name = self.bind(*local, style, false, out);
                match inner.kind {
                    _ if name.to_string() == "_" => tested,
                    PatternKind::Or(_) => quote!(#name @ (#tested)),
                    _ => quote!(#name @ #tested),
                }
            }
            PatternKind::Literal(value) => {
                out.refutable = true;
                if let Literal::Str(text) = value { nodes::text(text) } else { literal(value, false) }
                    .into_token_stream()
            }
            PatternKind::Range(low, high) => {
                out.refutable = true;
                let (low, high) = (literal(low, false), literal(high, false));
                quote!(#low..=#high)
            }
            PatternKind::Tuple(fields) => match &parts(self, fields)[..] {
                [only] => quote!((#only,)),
                all => quote!((#(#all),*)),
            },
            PatternKind::List { before, rest, after } => {
                let (first, last) = (parts(self, before), parts(self, after));
                let named_rest = rest.iter().flat_map(|rest| rest.bindings()).filter(|local| self.is_used(*local));
                out.rests.extend(named_rest.map(|local| (local, before.len(), after.len())));
                out.refutable |= rest.is_none() || !before.is_empty() || !after.is_empty();
                let all = first.into_iter().chain(rest.iter().map(|_| quote!(..))).chain(last);
                quote!([#(#all),*])
            }
            PatternKind::Or(alternatives) => {
                let mut all = Vec::new();
                for (at, alternative) in alternatives.iter().enumerate() {
                    let mut repeated = Lowered::default();
                    all.push(self.part(alternative, style, opened, false, if at == 0 { out } else { &mut repeated }));
                }
                quote!(#(#all)|*)
            }
            PatternKind::Construct { variant, fields } => self.constructor(&pattern.ty, *variant, fields, style, out),
        }
    }

    fn constructor(
        &mut self,
        ty: &Ty,
        variant: usize,
        fields: &'a [Pattern],
        style: Style,
        out: &mut Lowered<'a>,
    ) -> TokenStream {
        let Ty::Adt(adt, _) = *ty else { return quote!(_) };
        let declared = &self.program[adt];
        out.refutable |= declared.variants.len() > 1;
        let path = self.scope.variant_path(adt, variant, &[]);
        let hides =
            !self.scope.hidden_fields(adt).is_empty() || declared.native.is_some() && declared.kind == AdtKind::Struct;
        let parts: Vec<TokenStream> = (fields.iter().enumerate())
            .map(|(at, field)| self.part(field, style, false, self.types.in_cell(ty, variant, at), out))
            .collect();
        if parts.is_empty() && !hides && declared.kind == AdtKind::Sum {
            return quote!(#path);
        }
        if self.scope.is_positional(adt, variant) {
            let all = parts.into_iter().chain(hides.then(|| quote!(..)));
            return quote!(#path(#(#all),*));
        }
        let mut all = Vec::new();
        for (at, part) in parts.iter().enumerate().filter(|(_, part)| part.to_string() != "_") {
            let name = self.scope.field_name(ty, variant, at);
            let punned = part.to_string().trim_start_matches("ref ").trim_start_matches("mut ")
                == name.to_token_stream().to_string();
            all.push(if punned { part.clone() } else { quote!(#name: #part) });
        }
        all.extend((hides || all.len() < fields.len()).then(|| quote!(..)));
        quote!(#path { #(#all),* })
    }

    /// Whether the pattern itself binds the local as a reference.
    pub(super) fn binds_by_reference(&self, local: LocalId) -> bool {
        matches!(self.plan.locals[local].mode, Mode::Borrowed | Mode::Cloned)
    }

    fn bind(&mut self, local: LocalId, style: Style, in_cell: bool, out: &mut Lowered<'a>) -> TokenStream {
        // A name keeps its value to the end of the scope, and `_` does not.
        let holds_on = self.types.has_lifetime(&self.body[local].ty) && self.plan.locals[local].mode != Mode::Borrowed;
        if holds_on && !self.is_used(local) {
            self.locals.state(local).read = true;
            self.lints.insert("unused_variables");
        }
        if !self.is_used(local) && !self.guarded.contains(&local) {
            return quote!(_);
        }
        let name = self.locals.name(local);
        let by_reference = self.binds_by_reference(local);
        let bound = Place {
            expr: named(name.clone()),
            layers: Layers { reference: by_reference, exclusive: false, cell: in_cell },
        };
        let converts = self.plan.locals[local].mode == Mode::Cloned || in_cell != self.plan.locals[local].in_cell;
        if converts && self.is_used(local) {
            let value = self.acquire(local, bound);
            out.prologue.push(let_(self.declare(local), value));
        }
        self.allow_spelling(&name);
        match (by_reference && style == Style::Explicit, converts || !self.is_used(local)) {
            (true, _) => quote!(ref #name),
            (false, true) => quote!(#name),
            (false, false) => self.declare(local).into_token_stream(),
        }
    }

    /// What a local is given, for the value at `place`.
    pub(super) fn acquire(&mut self, local: LocalId, place: Place) -> Expr {
        let binding = self.plan.locals[local];
        match binding.mode {
            _ if self.types.is_copy(&self.body[local].ty) => place.exact(),
            Mode::Borrowed | Mode::Mutable => place.borrowed(),
            Mode::Cloned if binding.in_cell => method(place.expr, "clone", []),
            Mode::Owned if place.layers.cell && !place.layers.reference => call_path("ori::Shared::take", [place.expr]),
            Mode::Owned | Mode::Cloned => place.duplicate(false),
        }
    }

    /// Declares the rests of the list at `place`.
    pub(super) fn rests(&mut self, rests: &[(LocalId, usize, usize)], place: &Place) -> Vec<Stmt> {
        let rest = |&(local, before, after): &(LocalId, usize, usize)| {
            let_(self.declare(local), method(place.expr.clone(), "inner", [number(before), number(after)]))
        };
        rests.iter().map(rest).collect()
    }
}
