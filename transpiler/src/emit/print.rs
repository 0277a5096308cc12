//! Prints a file.

use syn::parse_quote;
use syn::visit_mut::VisitMut;

use super::Layout;
use super::sites::{self, Marks};
use crate::base::diagnostic::{Sources, Span};

/// A doc comment that stands for an empty line, which the printer has no other way to write.
const BLANK: &str = "\u{a0}";

/// The text of `file`. With `sites`, the origins of its marks, it ends with the table `ORI_SOURCES`.
pub(super) fn print(mut file: syn::File, sites: Option<&[Span]>, sources: &Sources, layout: &Layout) -> String {
    let mut marks = Marks::default();
    if sites.is_some() {
        marks.visit_file_mut(&mut file);
    }
    space_items(&mut file.items);
    let mut text = String::new();
    for line in prettyplease::unparse(&file).lines() {
        text.push_str(if line.trim_start().strip_prefix("///") == Some(BLANK) { "" } else { line });
        text.push('\n');
    }
    if layout.host.names_places {
        text = super::Origin::annotate(&text);
    }
    if let Some(sites) = sites {
        text += &sites::table(&text, &marks.locate(&text), sites, sources, layout.exported);
    }
    text
}

/// Puts an empty line between items, other than between those of one line and one kind.
fn space_items(items: &mut [syn::Item]) {
    let blank = || -> syn::Attribute { parse_quote!(#[doc = #BLANK]) };
    let mut previous = None;
    for item in items {
        let kind = std::mem::discriminant(item);
        let (attrs, compact) = match item {
            syn::Item::Const(item) => (&mut item.attrs, true),
            syn::Item::Use(item) => (&mut item.attrs, true),
            syn::Item::Enum(item) => (&mut item.attrs, false),
            syn::Item::Fn(item) => (&mut item.attrs, false),
            syn::Item::Struct(item) => (&mut item.attrs, false),
            syn::Item::Type(item) => (&mut item.attrs, false),
            syn::Item::Mod(item) => {
                item.content.iter_mut().for_each(|(_, items)| space_items(items));
                (&mut item.attrs, false)
            }
            syn::Item::Impl(item) => {
                for member in item.items.iter_mut().skip(1) {
                    if let syn::ImplItem::Fn(method) = member {
                        method.attrs.insert(0, blank());
                    }
                }
                (&mut item.attrs, false)
            }
            syn::Item::Trait(item) => {
                for member in item.items.iter_mut().skip(1) {
                    if let syn::TraitItem::Fn(method) = member {
                        method.attrs.insert(0, blank());
                    }
                }
                (&mut item.attrs, false)
            }
            _ => continue,
        };
        if previous.is_some_and(|previous| previous != kind || !compact || !attrs.is_empty()) {
            attrs.insert(0, blank());
        }
        previous = Some(kind);
    }
}
