//! Writes the declarations of each module, in the order of its source.

mod adts;
mod apart;
mod constants;
mod derives;
mod entry;
mod exports;
mod functions;
mod objects;
mod recursion;
mod std_traits;
mod traits;

use foldhash::{HashMap, HashSet};
use proc_macro2::{TokenStream, TokenTree};
use syn::visit::Visit;
use syn::{Item, parse_quote};

pub(super) use objects::Objects;

use super::names::{Declaration, is_snake_case};
use super::nodes::allow;
use super::types::Scope;
use super::{Emitter, Target};
use crate::base::diagnostic::Span;
use crate::ir::{FnId, ModuleId, Owner, Role};

/// The whole output.
pub(super) fn file(emitter: &Emitter) -> syn::File {
    let program = emitter.program;
    let mut declarations: HashMap<ModuleId, Vec<(Span, Declaration)>> = HashMap::default();
    let all = (program.adts.iter().map(|(id, adt)| (adt.module, adt.span, Declaration::Adt(id))))
        .chain(program.traits.iter().map(|(id, item)| (item.module, item.span, Declaration::Trait(id))))
        .chain(program.impls.iter().map(|(id, block)| (block.module, block.span, Declaration::Impl(id))))
        .chain(
            program.functions.iter().map(|(id, function)| (function.module, function.span, Declaration::Function(id))),
        );
    for (module, span, declaration) in all.filter(|(module, ..)| !program[*module].builtin) {
        declarations.entry(module).or_default().push((span, declaration));
    }

    let reached = reached(emitter);
    let mut set_apart = Vec::new();
    let mut contents = |module: ModuleId| -> Vec<Item> {
        let scope = Scope::new(emitter, module);
        let mut own = declarations.remove(&module).unwrap_or_default();
        own.sort_by_key(|(span, declaration)| (span.start, matches!(declaration, Declaration::Impl(_))));
        let mut items = Vec::new();
        for (_, declaration) in own {
            let (declared, others) = match declaration {
                Declaration::Adt(id) => (adts::adt(scope.of(declaration), id), derives::link(scope, id)),
                Declaration::Trait(id) => {
                    (traits::declaration(scope.of(declaration), id), apart::bodies(scope, &program[id].methods))
                }
                Declaration::Impl(id) => {
                    let mut blocks = traits::block(scope, id);
                    blocks.extend(std_traits::beside(scope, id));
                    (traits::extension(scope.of(declaration), id), blocks)
                }
                Declaration::Function(id) => (functions::item(scope, id, reached.contains(&id)), Vec::new()),
            };
            match emitter.names.apart.get(&declaration) {
                Some(name) => set_apart.push(apart::module(emitter, name, declared)),
                None => items.extend(declared),
            }
            items.extend(others);
        }
        items
    };
    let mut items = contents(program.root);
    let root = Scope::new(emitter, program.root);
    items.extend(entry::items(root));
    for (module, name) in emitter.names.modules.iter() {
        let inner = with_imports(emitter, contents(module), false);
        let lints = allow((!is_snake_case(name)).then_some("non_snake_case"));
        items.push(module_item(parse_quote!(#lints pub mod #name {}), inner));
    }
    items.extend(set_apart);
    items.extend(objects::items(root));
    let items = with_imports(emitter, items, emitter.maps_sources());
    let items = match &emitter.layout.target {
        Target::Embedded { module } => exports::embedded(root, module, items),
        Target::Library if !emitter.names.apart.is_empty() => apart::library(root, exports::library(root, items)),
        Target::Library => exports::library(root, items),
        Target::Binary | Target::Batch => items,
    };
    let mut file: syn::File = parse_quote!();
    file.items = items;
    file
}

fn module_item(mut module: syn::ItemMod, items: Vec<Item>) -> Item {
    module.content = Some((Default::default(), items));
    Item::Mod(module)
}

/// The items that `tokens` spell. They must hold no function's body, which would be parsed a second time.
fn parse(tokens: TokenStream) -> Vec<Item> {
    let file: syn::File = parse_quote!(#tokens);
    file.items
}

/// The functions that rustc sees a use of. Every method is public, and so counts as used.
fn reached(emitter: &Emitter) -> HashSet<FnId> {
    let program = emitter.program;
    let is_root = |id: FnId| {
        let function = &program[id];
        let is_method = function.owner != Owner::Module && !emitter.templates.is_detached(program, id);
        let is_run = function.role == Role::Test && emitter.layout.target == Target::Batch;
        is_method || function.public && function.role != Role::Test || is_run
    };
    let mut pending: Vec<FnId> = program.functions.iter().map(|(id, _)| id).filter(|id| is_root(*id)).collect();
    pending.extend(program.main.into_iter().chain(program.main.and(program.panic_handler)));
    let mut reached = HashSet::default();
    while let Some(id) = pending.pop() {
        if reached.insert(id) {
            // A call of a built-in trait's method need not lead to a detached implementation.
            let callees = emitter.ownership.graph.callees(id);
            pending.extend(callees.filter(|callee| !emitter.templates.is_detached(program, *callee)));
        }
    }
    reached
}

/// `items`, after the `use` declarations that they need.
fn with_imports(emitter: &Emitter, items: Vec<Item>, uses_runtime: bool) -> Vec<Item> {
    let mut mentions = Mentions::default();
    items.iter().for_each(|item| mentions.visit_item(item));
    let mut imports: Vec<Item> = Vec::new();
    imports.extend(mentions.rc.then(|| {
        parse_quote!(
            use std::rc::Rc;
        )
    }));
    imports.extend(mentions.arc.then(|| {
        parse_quote!(
            use std::sync::Arc;
        )
    }));
    let counting = super::nodes::ident(if emitter.program.concurrency.atomic { "arc" } else { "rc" });
    // Without the name `ori`, the code may still use one of the prelude's extension traits.
    let doubt = allow((!mentions.ori && !uses_runtime).then_some("unused_imports"));
    imports.push(parse_quote!(#doubt use ori_runtime::#counting::prelude::*;));
    imports.into_iter().chain(items).collect()
}

/// Which of the imported names a module's own items mention.
#[derive(Default)]
struct Mentions {
    ori: bool,
    rc: bool,
    arc: bool,
}

impl Mentions {
    fn note(&mut self, name: &syn::Ident) {
        self.ori |= name == "ori";
        self.rc |= name == "Rc";
        self.arc |= name == "Arc";
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_path(&mut self, path: &syn::Path) {
        path.segments.first().into_iter().for_each(|first| self.note(&first.ident));
        syn::visit::visit_path(self, path);
    }

    fn visit_token_stream(&mut self, tokens: &TokenStream) {
        let trees: Vec<TokenTree> = tokens.clone().into_iter().collect();
        for (at, tree) in trees.iter().enumerate() {
            let continues =
                |next: &TokenTree| matches!(next, TokenTree::Punct(mark) if matches!(mark.as_char(), ':' | '<'));
            match tree {
                TokenTree::Ident(name) if trees.get(at + 1).is_some_and(continues) => self.note(name),
                TokenTree::Group(group) => self.visit_token_stream(&group.stream()),
                _ => {}
            }
        }
    }
}
