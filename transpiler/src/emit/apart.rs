//! Finds the declarations that would change the meaning of emitted code if they were in its scope.
//!
//! Where a trait is in scope, Rust may take `xs.push(3)` or `Str::from(…)` to mean that trait's method. And a tuple
//! struct named `item` turns each binding of that name into a pattern. Such a declaration stands in a module of its
//! own and is reached by paths, so it keeps its names.
//!
//! Which methods the emitted code calls is seen by writing it once, with the program's own under other names.

use foldhash::HashSet;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{ToTokens, format_ident};

use super::names::{Declaration, methods_of, text_of};
use super::{Emitter, Layout, foreign, items};
use crate::ir::{AdtKind, Owner, Program, Ty};
use crate::lower::Ownership;

/// How the methods start that the runtime's macros call, out of the emitter's sight.
const IN_MACROS: &str = "__";

/// The plan again, and the declarations that must stand apart.
pub(super) fn find<'a>(ownership: Ownership<'a>, layout: &'a Layout) -> (Ownership<'a>, Vec<Declaration>) {
    let program = ownership.program;
    let newtypes = program.adts.iter().filter(|(_, adt)| {
        adt.kind == AdtKind::Newtype && !program[adt.module].builtin && !adt.name.starts_with(char::is_uppercase)
    });
    let mut apart: Vec<Declaration> = newtypes.map(|(id, _)| Declaration::Adt(id)).collect();
    let suspects = suspects(program);
    if suspects.is_empty() {
        return (ownership, apart);
    }

    let mut emitter = Emitter::new(ownership, layout, &[]);
    emitter.is_draft = true;
    let names = emitter.names.functions.clone();
    for (id, name) in emitter.names.functions.iter_mut().filter(|(id, _)| program[*id].owner != Owner::Module) {
        *name = format_ident!("own_method_{}", id.into_raw().into_u32());
    }
    let mut called = HashSet::default();
    note_calls(items::file(&emitter).into_token_stream(), &mut called);
    apart.extend(suspects.into_iter().filter(|suspect| {
        let mut methods = methods_of(program, *suspect).iter().map(|method| text_of(&names[*method]));
        methods.any(|name| called.contains(&name) || name.starts_with(IN_MACROS))
    }));
    (emitter.ownership, apart)
}

/// The program's traits and extensions that a type of Rust or of the runtime can have.
fn suspects(program: &Program) -> Vec<Declaration> {
    let is_declared = |ty: &Ty| matches!(ty, Ty::Adt(adt, _) if program[*adt].native.is_none());
    let mut seen = HashSet::default();
    (program.impls.iter())
        .filter(|(_, block)| !is_declared(&block.self_ty))
        .filter_map(|(id, _)| Declaration::holding(program, Owner::Impl(id)))
        .filter(|holder| !program[holder.module(program)].builtin && seen.insert(*holder))
        .collect()
}

/// Notes the `name` of each `.name(…)` and `Type::name`.
fn note_calls(tokens: TokenStream, called: &mut HashSet<String>) {
    let trees: Vec<TokenTree> = tokens.into_iter().collect();
    let is_mark = |tree: &TokenTree, wanted| matches!(tree, TokenTree::Punct(mark) if mark.as_char() == wanted);
    let starts_arguments = |tree: &TokenTree| {
        is_mark(tree, ':') || matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis)
    };
    let is_module = |tree: &TokenTree| matches!(tree, TokenTree::Ident(name) if !text_of(name).starts_with(char::is_uppercase) && !foreign::is_primitive(name));
    for (at, tree) in trees.iter().enumerate() {
        match tree {
            TokenTree::Group(group) => note_calls(group.stream(), called),
            TokenTree::Ident(name) => {
                let is_call = match &trees[..at] {
                    [.., dot] if is_mark(dot, '.') => trees.get(at + 1).is_some_and(starts_arguments),
                    [.., owner, first, second] => is_mark(first, ':') && is_mark(second, ':') && !is_module(owner),
                    _ => false,
                };
                called.extend(is_call.then(|| text_of(name)));
            }
            TokenTree::Punct(_) | TokenTree::Literal(_) => {}
        }
    }
}
