//! Brings imported names into a module's scope.

use super::declare::{Namespace, define};
use super::scope::Entry;
use super::{Def, Origin, Scope, Scopes, Unit, Units, codes};
use crate::base::diagnostic::Diagnostic;
use crate::ir::ModuleId;
use crate::syntax::ast::{self, Ident, ImportedName, Item, ItemKind};

/// Adds the imports of `unit` to `scope`. The scopes of the modules that it imports are complete.
pub(super) fn resolve(unit: &Unit, units: &Units, scopes: &Scopes, scope: &mut Scope, errors: &mut Vec<Diagnostic>) {
    let mut importer = Importer { unit, units, scopes, scope, errors, imported: Default::default() };
    for item in &unit.ast.items {
        let source = unit.imports.get(&item.span).copied();
        match (&item.kind, source) {
            (ItemKind::Use(import), _) => importer.import(item, import, source),
            (ItemKind::UseExtension { methods, .. }, Some(source)) => {
                methods.iter().for_each(|(_, method)| importer.extension(item, source, method));
            }
            _ => {}
        }
    }
}

struct Importer<'a> {
    unit: &'a Unit,
    units: &'a Units,
    scopes: &'a Scopes,
    scope: &'a mut Scope,
    errors: &'a mut Vec<Diagnostic>,
    /// Where the names stand that are imported so far.
    imported: foldhash::HashSet<crate::base::diagnostic::Span>,
}

impl Importer<'_> {
    fn import(&mut self, item: &Item, import: &ast::Use, source: Option<ModuleId>) {
        let last_segment = match &import.path {
            ast::ImportPath::Module(segments) if import.names.is_empty() => segments.last(),
            _ => None,
        };
        if let Some(alias) = import.alias.as_ref().or(last_segment) {
            self.define(Namespace::Types, alias, source.map_or(Def::Broken, Def::Module), item);
        }
        for name in &import.names {
            if !source.is_some_and(|source| self.name(item, source, name)) {
                let local = name.alias.as_ref().unwrap_or(&name.name);
                self.define(Namespace::Values, local, Def::Broken, item);
                self.define(Namespace::Types, local, Def::Broken, item);
            }
        }
    }

    /// Imports one name, and tells whether it exists.
    fn name(&mut self, item: &Item, source: ModuleId, imported: &ImportedName) -> bool {
        let (name, local) = (&imported.name, imported.alias.as_ref().unwrap_or(&imported.name));
        let own = &self.scopes.modules[source];
        let has = |scope: &Scope| {
            let key = &name.name;
            scope.values.contains_key(key) || scope.types.contains_key(key) || scope.variants.contains_key(key)
        };
        let from = if self.units[source].origin == Origin::Std && !has(own) { &self.scopes.core } else { own };
        if !has(from) {
            let message = format!("`{}` is not found in `{}`", name.name, self.units[source].path.display());
            let known = own.values.keys().chain(own.types.keys()).map(|name| name.as_str());
            self.errors.push(Diagnostic::new(codes::MISSING_IMPORT, name.span, message).suggest(&name.name, known));
            return false;
        }
        let entries =
            [(Namespace::Values, from.values.get(&name.name)), (Namespace::Types, from.types.get(&name.name))];
        for (namespace, entry) in entries {
            let Some(entry) = entry else { continue };
            if !entry.public && !imported.private && !self.is_test_module() {
                let error = Diagnostic::new(codes::PRIVATE_IMPORT, name.span, format!("`{}` is private", name.name));
                let help = format!("declare it `pub`, or import it as `::{}`", name.name);
                self.errors.push(error.also(entry.span, "declared here without `pub`").help(help));
            }
            self.define(namespace, local, entry.def, item);
            if let (Def::Trait(id), true) = (entry.def, imported.without_default) {
                self.scope.without_default.insert(id);
            }
        }
        // A sum type brings its variants along, and a variant can be imported alone.
        let sum = from.types.get(&name.name).map(|entry| entry.def);
        for (variant, meanings) in &from.variants {
            for &meaning in meanings.iter().filter(|(adt, _)| *variant == name.name || sum == Some(Def::Adt(*adt))) {
                let visible = if *variant == name.name { &local.name } else { variant };
                let known = self.scope.variants.entry(visible.clone()).or_default();
                if !known.contains(&meaning) {
                    known.push(meaning);
                }
            }
        }
        true
    }

    fn extension(&mut self, item: &Item, source: ModuleId, method: &Ident) {
        let block = self.units[source].ast.items.iter().find(|item| match &item.kind {
            ItemKind::Impl(ast::Impl { kind: ast::ImplKind::Extension(_), members, .. }) => members.iter().any(
                |member| matches!(&member.kind, ItemKind::Function(function) if function.name.name == method.name),
            ),
            _ => false,
        });
        let exported = self.scopes.modules[source].public_extensions.iter().find(|(_, name)| *name == method.name);
        let Some(found) = block.map(|_| (source, method.name.clone())).or_else(|| exported.cloned()) else {
            let message = format!("`{}` has no extension method `{}`", self.units[source].path.display(), method.name);
            return self.errors.push(Diagnostic::new(codes::MISSING_IMPORT, method.span, message));
        };
        if block.is_some_and(|block| !block.public) && !self.is_test_module() {
            let error = Diagnostic::new(codes::PRIVATE_IMPORT, method.span, format!("`{}` is private", method.name));
            self.errors.push(error.help("declare its block as `pub extend`"));
        }
        if item.public {
            self.scope.public_extensions.push(found.clone());
        }
        self.scope.extensions.insert(found);
    }

    /// A file `_test/name.test.ori` may import what other modules keep private.
    fn is_test_module(&self) -> bool {
        self.unit.path.file_name().is_some_and(|name| name.to_string_lossy().ends_with(".test.ori"))
    }

    /// The module's own declaration hides an import of its name.
    fn define(&mut self, namespace: Namespace, name: &Ident, def: Def, item: &Item) {
        let known = self.scope.table(namespace).get(&name.name);
        if known.is_some_and(|known| !self.imported.contains(&known.span)) {
            return;
        }
        self.imported.insert(name.span);
        define(self.scope, namespace, name, Entry { def, public: item.public, span: name.span }, self.errors);
    }
}
