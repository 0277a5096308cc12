//! The attributes that a type has for its host's sake: those of serde, and those that the host gives.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;

use crate::emit::nodes::ident;
use crate::emit::types::Scope;
use crate::ir::{Adt, AdtId, AdtKind, Program, Serde};

/// Rust attributes for some of a program's types, or for their members.
#[derive(Clone, Debug)]
pub struct Attribute {
    /// `Type`, `Type.field`, `Type.Variant` or `Type.Variant.field`. A `.` alone stands for all.
    pub(crate) path: String,
    pub(crate) text: String,
    pub(crate) is_for_members: bool,
}

impl Attribute {
    pub(crate) fn parse(&self) -> syn::Result<Vec<syn::Attribute>> {
        syn::Attribute::parse_outer.parse_str(&self.text)
    }

    /// Whether the program has anything that it applies to.
    pub(crate) fn applies_in(&self, program: &Program) -> bool {
        let mut own = program.adts.values().filter(|adt| !program[adt.module].builtin && adt.native.is_none());
        own.any(|adt| {
            let members = adt.variants.iter().enumerate().flat_map(|(variant, declared)| {
                let itself = (adt.kind == AdtKind::Sum).then_some(Part::Variant(variant));
                (0..declared.fields.len()).map(move |field| Part::Field(variant, field)).chain(itself)
            });
            members.chain([Part::Type]).any(|part| self.applies(adt, part))
        })
    }

    fn applies(&self, adt: &Adt, part: Part) -> bool {
        let variant = |at: usize| (adt.kind == AdtKind::Sum).then_some(&*adt.variants[at].name);
        let (variant, field) = match part {
            Part::Type => (None, None),
            Part::Variant(at) => (variant(at), None),
            Part::Field(at, field) => (variant(at), Some(&*adt.variants[at].fields[field].name)),
        };
        let is_named = self.path.split('.').eq([Some(&*adt.name), variant, field].into_iter().flatten());
        let is_among_all = self.path == "." && !matches!(part, Part::Variant(_));
        self.is_for_members != matches!(part, Part::Type) && (is_named || is_among_all)
    }
}

#[derive(Clone, Copy)]
enum Part {
    Type,
    Variant(usize),
    Field(usize, usize),
}

impl Scope<'_> {
    pub(in crate::emit) fn type_attributes(&self, id: AdtId) -> TokenStream {
        let (derived, given) = (self.serde_traits(id), self.given(id, Part::Type));
        if derived.is_empty() {
            return given;
        }
        // The runtime's collections and cells ask more of their items than serde would.
        let params = self.program[id].generics.params.iter().filter(|param| self.program[**param].const_type.is_none());
        let bounds = |bound: &str| {
            let each = |param: &_| format!("{}: ::ori_runtime::serde::{bound} + Clone + 'static", self.param(*param));
            params.clone().map(each).collect::<Vec<_>>().join(", ")
        };
        let (writes, reads) = (bounds("Serialize"), bounds("Deserialize<'de>"));
        let bounds = (!writes.is_empty()).then(|| quote!(, bound(serialize = #writes, deserialize = #reads)));
        quote! {
            #[derive(#(::ori_runtime::serde::#derived),*)]
            #[serde(crate = "::ori_runtime::serde" #bounds)]
            #given
        }
    }

    pub(in crate::emit) fn variant_attributes(&self, id: AdtId, variant: usize) -> TokenStream {
        self.given(id, Part::Variant(variant))
    }

    pub(in crate::emit) fn field_attributes(&self, id: AdtId, variant: usize, field: usize) -> TokenStream {
        self.given(id, Part::Field(variant, field))
    }

    /// For a field that Ori does not have.
    pub(in crate::emit) fn hidden_field_attributes(&self, id: AdtId) -> Option<TokenStream> {
        (!self.serde_traits(id).is_empty()).then(|| quote!(#[serde(skip)]))
    }

    /// A program that no Rust calls has no use for them.
    fn serde_traits(&self, id: AdtId) -> Vec<syn::Ident> {
        let is_derived = |wanted: &Serde| self.layout.target.exports() && self.program.interface.derives(id, *wanted);
        Serde::ALL.into_iter().filter(is_derived).map(|derived| ident(derived.name())).collect()
    }

    fn given(&self, id: AdtId, part: Part) -> TokenStream {
        let given = self.layout.host.attributes.iter().filter(|attribute| attribute.applies(&self.program[id], part));
        let given = given.flat_map(|attribute| attribute.parse().unwrap_or_default());
        quote!(#(#given)*)
    }
}
