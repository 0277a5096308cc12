//! Keeps one mistake from giving several errors.

use foldhash::{HashMap, HashSet};

use super::codes;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Label, Sources, Span};
use crate::ir::{AdtId, ModuleId};
use crate::resolve::{Def, Origin, Scopes, Units, attribute};
use crate::syntax::ast::{self, Item, ItemKind};

/// What declarations that have an error may have been meant to declare. That it is missing is no news.
#[derive(Default)]
pub(super) struct Lost {
    /// The names of methods and functions.
    functions: HashSet<Name>,
    /// The words of the other declarations.
    names: HashSet<Name>,
    /// The modules that fail to import what may be a sum type, which brings its variants.
    importers: HashSet<ModuleId>,
    /// The headers of the `impl`s that have a misspelt method.
    pub(super) misspelt: HashSet<Span>,
    /// The types that derive what cannot be derived.
    pub(super) derives: HashSet<AdtId>,
}

impl Lost {
    pub(super) fn new(sources: &Sources, units: &Units, scopes: &Scopes) -> Self {
        let mut lost = Self::default();
        for (module, unit) in units.iter().filter(|(_, unit)| unit.origin == Origin::User) {
            unit.ast.items.iter().for_each(|item| lost.item(sources, item));
            let imports = unit.ast.items.iter().filter_map(|item| match &item.kind {
                ItemKind::Use(import) => Some(&import.names),
                _ => None,
            });
            let mut names = imports.flatten().map(|name| &name.alias.as_ref().unwrap_or(&name.name).name);
            if names.any(|name| is_capital(name) && scopes.type_name(module, name) == Some(Def::Broken)) {
                lost.importers.insert(module);
            }
        }
        lost
    }

    fn item(&mut self, sources: &Sources, item: &Item) {
        match &item.kind {
            // The error of such a declaration is not shown, so it can excuse no other.
            _ if attribute(item, "skip").or(attribute(item, "compile_fail")).is_some() => {}
            ItemKind::Broken { is_test: false, .. } => {
                let text = sources.text(item.span);
                let header = text.split('@').next().unwrap_or_default();
                self.names.extend(header.split(|letter| !is_in_word(letter)).map(Name::from));
                let named = text.split('@').skip(1).filter_map(|rest| rest.split(|letter| !is_in_word(letter)).next());
                self.functions.extend(named.map(Name::from));
            }
            ItemKind::Impl(ast::Impl { members, .. })
            | ItemKind::Trait(ast::Trait { members, .. })
            | ItemKind::Extern { members, .. } => members.iter().for_each(|member| self.item(sources, member)),
            _ => {}
        }
    }

    /// Notes a method that belongs to nothing, as its `impl` has an error.
    pub(super) fn add_method(&mut self, name: &Name) {
        self.functions.insert(name.clone());
    }

    pub(super) fn has_method(&self, name: &str) -> bool {
        self.functions.contains(name)
    }

    /// Whether `module` may have been meant to have a type, a variant or a function of this name.
    pub(super) fn has_name(&self, module: ModuleId, name: &str) -> bool {
        self.names.contains(name) || self.has_method(name) || (is_capital(name) && self.importers.contains(&module))
    }
}

fn is_capital(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

pub(super) fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Makes one error of those in a file that one repair mends: the uses of an unknown name, and those of a trait that a
/// type does not derive.
pub(crate) fn fold_repeats(diagnostics: &mut Vec<Diagnostic>) {
    const MOST_SHOWN: usize = 4;
    let mut firsts: HashMap<_, (usize, usize)> = HashMap::default();
    let mut kept: Vec<Diagnostic> = Vec::with_capacity(diagnostics.len());
    for diagnostic in diagnostics.drain(..) {
        let (Some(span), Some(repair)) = (diagnostic.span(), repair(&diagnostic)) else {
            kept.push(diagnostic);
            continue;
        };
        let places: Vec<Span> = diagnostic.secondary.iter().map(|label| label.span).collect();
        let (first, repeats) = firsts.entry((span.file, repair, places)).or_insert((kept.len(), 0));
        let Some(first) = kept.get_mut(*first) else {
            kept.push(diagnostic);
            continue;
        };
        *repeats += 1;
        if *repeats <= MOST_SHOWN {
            first.secondary.push(Label { span, text: "and here".into() });
        }
    }
    for (first, repeats) in firsts.into_values().filter(|(_, repeats)| *repeats > MOST_SHOWN) {
        kept[first].notes.push(format!("the file has this error in {} places", repeats + 1));
    }
    *diagnostics = kept;
}

/// What is the same for all the errors that one repair mends, if there can be several.
fn repair(diagnostic: &Diagnostic) -> Option<Vec<String>> {
    match diagnostic.code {
        codes::UNKNOWN_NAME | codes::UNKNOWN_TYPE => {
            Some(std::iter::once(&diagnostic.message).chain(&diagnostic.helps).cloned().collect())
        }
        _ if diagnostic.secondary.iter().any(|label| label.text == super::unmet::DERIVE_HERE) => {
            Some(diagnostic.helps.clone())
        }
        _ => None,
    }
}
