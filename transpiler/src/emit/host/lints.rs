//! Keeps embedded code within the lints of its host. An `allow` will not do for one that the host forbids.

use syn::punctuated::Punctuated;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Ident, Token, Visibility, parse_quote};

use super::Host;
use crate::emit::names::text_of;

pub(super) struct Lints<'a> {
    pub host: &'a Host,
}

/// Gives a line of documentation to what has none, for `missing_docs`.
fn document(attrs: &mut Vec<Attribute>, name: &Ident) {
    if !attrs.iter().any(|attribute| attribute.path().is_ident("doc")) {
        let doc = format!(" Ori's `{}`.", text_of(name));
        attrs.insert(0, parse_quote!(#[doc = #doc]));
    }
}

macro_rules! public_items {
    ($($visit:ident($node:ident: $ty:ident) $name:expr;)*) => {$(
        fn $visit(&mut self, $node: &mut syn::$ty) {
            if matches!($node.vis, Visibility::Public(_)) {
                document(&mut $node.attrs, &$name);
            }
            visit_mut::$visit(self, $node);
        }
    )*};
}

impl VisitMut for Lints<'_> {
    public_items! {
        visit_item_const_mut(item: ItemConst) item.ident;
        visit_item_enum_mut(item: ItemEnum) item.ident;
        visit_item_fn_mut(item: ItemFn) item.sig.ident;
        visit_item_mod_mut(item: ItemMod) item.ident;
        visit_item_struct_mut(item: ItemStruct) item.ident;
        visit_impl_item_fn_mut(item: ImplItemFn) item.sig.ident;
    }

    fn visit_item_trait_mut(&mut self, item: &mut syn::ItemTrait) {
        if matches!(item.vis, Visibility::Public(_)) {
            document(&mut item.attrs, &item.ident);
            for member in &mut item.items {
                match member {
                    syn::TraitItem::Fn(method) => document(&mut method.attrs, &method.sig.ident),
                    syn::TraitItem::Type(ty) => document(&mut ty.attrs, &ty.ident),
                    _ => {}
                }
            }
        }
        visit_mut::visit_item_trait_mut(self, item);
    }

    fn visit_variant_mut(&mut self, variant: &mut syn::Variant) {
        document(&mut variant.attrs, &variant.ident);
        visit_mut::visit_variant_mut(self, variant);
    }

    fn visit_field_mut(&mut self, field: &mut syn::Field) {
        field.ident.iter().for_each(|name| document(&mut field.attrs, name));
    }

    fn visit_attributes_mut(&mut self, attrs: &mut Vec<Attribute>) {
        attrs.retain_mut(|attribute| {
            let applies = self.host.forbids_dead_code && attribute.path().is_ident("allow");
            let lints =
                applies.then(|| attribute.parse_args_with(Punctuated::<syn::Path, Token![,]>::parse_terminated));
            let Some(Ok(lints)) = lints else { return true };
            let lints: Vec<_> = lints.iter().filter(|lint| !lint.is_ident("dead_code")).collect();
            *attribute = parse_quote!(#[allow(#(#lints),*)]);
            !lints.is_empty()
        });
    }
}
