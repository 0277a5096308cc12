//! Keeps the program's own names from hiding what a Rust path in an `extern` block means.

use syn::visit_mut::{self, VisitMut};
use syn::{Ident, Path};

use crate::emit::names::text_of;
use crate::emit::nodes::path;
use crate::emit::types::Scope;

pub(in crate::emit) fn is_primitive(name: &Ident) -> bool {
    let name = name.to_string();
    let is_number = name.strip_prefix(['i', 'u', 'f']).is_some_and(|bits| bits == "size" || bits.parse::<u8>().is_ok());
    is_number || matches!(&*name, "bool" | "char" | "str")
}

impl Scope<'_> {
    /// A path that starts with a crate, a primitive type or a name of Rust's prelude.
    pub(in crate::emit) fn rust_path(&self, mut written: Path) -> Path {
        Anchor(*self).visit_path_mut(&mut written);
        written
    }
}

/// Starts each path from the outside that the program's names would intercept.
pub(super) struct Anchor<'a>(pub Scope<'a>);

impl VisitMut for Anchor<'_> {
    fn visit_path_mut(&mut self, written: &mut Path) {
        visit_mut::visit_path_mut(self, written);
        let Some(first) = written.segments.first().filter(|_| written.leading_colon.is_none()) else { return };
        let name = text_of(&first.ident);
        if self.0.names.all_types.contains(&name) {
            let mut anchored = path(match () {
                () if is_primitive(&first.ident) => "::std::primitive",
                () if name.starts_with(char::is_uppercase) => "::std::prelude::rust_2021",
                () => "::",
            });
            anchored.segments.extend(std::mem::take(&mut written.segments));
            *written = anchored;
        }
    }
}
