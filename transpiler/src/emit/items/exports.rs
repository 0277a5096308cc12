//! Writes the names under which Rust code finds a program's public items.
//!
//! What the root declares is imported by name. The rest comes by a glob, and so gives way to any name of the host's.
//! Each module that is exported has a *face*: a Rust module with nothing but its public names.

use foldhash::HashSet;
use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Item, parse_quote};

use super::{module_item, parse, with_imports};
use crate::emit::names::{Declaration, escape, spelling};
use crate::emit::types::Scope;
use crate::ir::{Definition, Export, FnId, ModuleId};

/// A private module that holds `items`, and the `pub use` of what the root makes public.
pub(super) fn embedded(root: Scope, module: &str, mut items: Vec<Item>) -> Vec<Item> {
    let (program, module) = (root.program, escape(&spelling(module)));
    let mut faces = Faces::new(root);
    let is_direct = |(name, export): &&(crate::base::Name, Export)| match *export {
        Export::Adt(id) => program[id].name == *name,
        Export::Trait(id) => program[id].name == *name,
        Export::Function(id) => program[id].module == program.root,
        Export::Module(_) => false,
    };
    let direct = program.interface.exports[program.root].iter().filter(is_direct);
    let mut direct: Vec<syn::Path> = direct.filter_map(|(_, export)| path(root, *export)).collect();
    // One `use` takes both a type and a function of its name.
    let mut seen = HashSet::default();
    direct.retain(|path| seen.insert(quote!(#path).to_string()));

    // The root's signatures may name the types of its imports, and those of trait objects.
    let adts = root.names.adts.iter().filter(|(id, _)| program[*id].public && program[*id].native.is_none());
    let traits = root.names.traits.iter().filter(|(id, _)| program[*id].public);
    let types = adts.map(|(id, _)| Declaration::Adt(id)).chain(traits.map(|(id, _)| Declaration::Trait(id)));
    let mut types: Vec<syn::Path> = types.map(|declaration| faces.scope.declared(declaration)).collect();
    types.extend(root.objects.borrow().public_names().map(|name| faces.scope.item(program.root, name)));
    // Outside a macro, rustc would report each of them that the host does not call.
    let getters = !root.layout.host.forbids_dead_code || root.layout.format == crate::emit::Format::Tokens;
    let (rest, face_items) = faces.write(&|export| !is_direct(&export), getters, types);
    items.extend(face_items);

    // The host decides which of these it uses, and cannot act on advice about their style.
    let guards = root.layout.host.names_places.then(|| quote!(unreachable_code,));
    // This also keeps alive what the code calls in the host, and is no error where `dead_code` is forbidden.
    let unused = if root.layout.host.forbids_dead_code { quote!(warnings) } else { quote!(dead_code) };
    let tests = (!root.layout.tests.is_empty()).then(|| quote!(unnameable_test_items,));
    let lints =
        quote!(#[allow(#unused, unreachable_pub, #guards #tests clippy::all, clippy::pedantic, clippy::nursery)]);
    let holder = module_item(parse_quote!(#lints mod #module {}), items);
    let direct = (!direct.is_empty())
        .then(|| quote!(#[allow(unused_imports, unreachable_pub)] pub use #module::{#(#direct),*};));
    let rest = rest.map(|rest| {
        quote! {
            #[allow(unused_imports, unreachable_pub, ambiguous_glob_reexports, hidden_glob_reexports, clippy::wildcard_imports)]
            pub use #module::#rest::*;
        }
    });
    std::iter::once(holder).chain(parse(quote!(#direct #rest))).collect()
}

/// A library's `items`, and what its root exports with `pub use`.
pub(super) fn library(root: Scope, mut items: Vec<Item>) -> Vec<Item> {
    let (program, apart) = (root.program, &root.names.apart);
    // What stands apart must stay out of the root's scope.
    let is_wanted = |(_, export): &(crate::base::Name, Export)| {
        declaration(*export).is_none_or(|it| it.module(program) != program.root && !apart.contains_key(&it))
    };
    let (face, face_items) = Faces::new(root).write(&is_wanted, false, Vec::new());
    items.extend(face.map(|face| parse_quote!(#[allow(unused_imports)] pub use #face::*;)));
    items.extend(face_items);
    items
}

fn declaration(export: Export) -> Option<Declaration> {
    match export {
        Export::Adt(id) => Some(Declaration::Adt(id)),
        Export::Trait(id) => Some(Declaration::Trait(id)),
        Export::Function(id) => Some(Declaration::Function(id)),
        Export::Module(_) => None,
    }
}

/// The path of the item that Rust callers use, if there is one.
fn path(scope: Scope, export: Export) -> Option<syn::Path> {
    let Export::Function(id) = export else { return declaration(export).map(|it| scope.declared(it)) };
    let (function, names) = (&scope.program[id], &scope.names);
    let is_written = matches!(function.definition, Definition::Body(_) | Definition::Extern(_));
    is_written.then(|| scope.item(function.module, names.wrappers.get(id).unwrap_or(&names.functions[id])))
}

struct Faces<'a> {
    /// That of a module beside the root's items.
    scope: Scope<'a>,
    named: Vec<(ModuleId, Ident)>,
}

type Filter<'f> = &'f dyn Fn(&(crate::base::Name, Export)) -> bool;

impl<'a> Faces<'a> {
    fn new(root: Scope<'a>) -> Self {
        Self { scope: Scope { apart: true, ..root }, named: Vec::new() }
    }

    /// The name of the root's face unless that is empty, and all the faces. The root's has `more` where a name is free.
    fn write(&mut self, is_wanted: Filter, getters: bool, more: Vec<syn::Path>) -> (Option<Ident>, Vec<Item>) {
        let program = self.scope.program;
        let name = self.name(program.root);
        let (mut face, mut taken) = self.face(program.root, is_wanted, getters);
        let more = more.iter().filter(|path| path.segments.last().is_some_and(|last| taken.insert(last.ident.clone())));
        face.extend(more.map(|path| quote!(pub use #path;)));
        if face.is_empty() {
            return (None, Vec::new());
        }
        let mut items = vec![self.module(&name, face)];
        while let Some((module, name)) = self.named.get(items.len()).cloned() {
            let (face, _) = self.face(module, &|_| true, getters);
            items.push(self.module(&name, face));
        }
        (Some(name), items)
    }

    fn module(&self, name: &Ident, face: TokenStream) -> Item {
        let head = parse_quote!(#[doc = " The public names of an Ori module."] #[allow(unused_imports, non_snake_case)] pub mod #name {});
        let items = parse(face);
        let has_code = items.iter().any(|item| matches!(item, Item::Fn(_)));
        module_item(head, if has_code { with_imports(self.scope.emitter, items, false) } else { items })
    }

    fn name(&mut self, module: ModuleId) -> Ident {
        if let Some((_, name)) = self.named.iter().find(|(other, _)| *other == module) {
            return name.clone();
        }
        let own = self.scope.names.modules.get(module).map_or("root".into(), crate::emit::names::text_of);
        let name = self.scope.objects.borrow_mut().names.claim(&format!("{own}_exports"));
        self.named.push((module, name.clone()));
        name
    }

    /// The items of a face, and the names of all of the module's exports.
    fn face(&mut self, module: ModuleId, is_wanted: Filter, getters: bool) -> (TokenStream, HashSet<Ident>) {
        let (scope, mut face, mut taken) = (self.scope, TokenStream::new(), HashSet::default());
        let (exports, mut seen) = (&scope.emitter.program.interface.exports[module], HashSet::default());
        let is_const = |id: FnId| scope.ownership.constants.is_const(id);
        for entry @ (name, export) in exports {
            let (target, declared) = match *export {
                Export::Module(id) => (Some(scope.item(scope.program.root, &self.name(id))), None),
                Export::Adt(id) => (path(scope, *export), Some(&scope.program[id].name)),
                Export::Trait(id) => (path(scope, *export), Some(&scope.program[id].name)),
                Export::Function(id) => (path(scope, *export), Some(&scope.program[id].name)),
            };
            let Some((target, own)) = target.and_then(|it| Some((it.clone(), it.segments.last()?.ident.clone())))
            else {
                continue;
            };
            let written = escape(&spelling(name));
            let alias = match *export {
                _ if declared == Some(name) => None,
                Export::Function(id) if is_const(id) => Some(escape(&spelling(&name.to_uppercase()))),
                _ => Some(written.clone()),
            };
            let shown = alias.clone().unwrap_or(own);
            taken.insert(shown.clone());
            let alias = alias.into_iter();
            let import = quote!(pub use #target #(as #alias)*;);
            if is_wanted(entry) && seen.insert(import.to_string()) {
                face.extend(import);
            }
            // Whether Rust can make a constant a `const` depends on its body, so it is always a function too.
            if let Export::Function(id) = *export
                && getters
                && is_const(id)
                && shown != written
            {
                let (ty, doc) = (scope.ty(&scope.program[id].result), format!(" The value of `{shown}`."));
                face.extend(quote!(#[doc = #doc] pub const fn #written() -> #ty { #target }));
            }
        }
        (face, taken)
    }
}
