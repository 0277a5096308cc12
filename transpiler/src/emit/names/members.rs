//! Names fields, variants and associated types.

use syn::Ident;

use super::Names;
use super::spelling::{among_siblings, escape, spelling};
use crate::ir::Adt;

impl Names {
    pub fn variant(adt: &Adt, variant: usize) -> Ident {
        let name = &adt.variants[variant].name;
        among_siblings(name, spelling(name), |other| adt.variants.iter().any(|sibling| sibling.name == other))
    }

    pub fn field(adt: &Adt, variant: usize, field: usize) -> Ident {
        let fields = &adt.variants[variant].fields;
        let name = &fields[field].name;
        among_siblings(name, spelling(name), |other| fields.iter().any(|sibling| sibling.name == other))
    }

    /// The name of a field that the emitter adds to every variant.
    pub fn hidden_field(adt: &Adt, wanted: &str) -> Ident {
        let mut name = wanted.to_owned();
        while adt.variants.iter().flat_map(|variant| &variant.fields).any(|field| field.name == *name) {
            name.push('_');
        }
        escape(&name)
    }

    /// The name of an associated type. It does not depend on the trait, since a bound may fix that of a supertrait.
    pub fn assoc_type(&self, name: &str) -> Ident {
        among_siblings(name, spelling(name), |other| self.assoc_types.contains(other))
    }
}
