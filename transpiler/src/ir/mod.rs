//! The typed core: a whole program with every name resolved and all sugar gone.
//!
//! `types` builds it, `rules` checks and completes it, `lower` rewrites its bodies, and `emit` prints them.
//! The analyses that `rules` and `lower` both need are here too: calls, captures and effects.

mod body;
mod builtins;
mod calls;
mod captures;
mod display;
mod effects;
mod holders;
mod interface;
mod item;
mod objects;
mod print;
mod ty;
mod verify;
mod walk;

use std::ops::{Index, IndexMut};

use la_arena::{Arena, Idx};

pub use body::*;
pub use builtins::{Access, Builtin, Builtins, Intrinsic, IntrinsicType};
pub(crate) use calls::CallGraph;
pub(crate) use effects::EffectTable;
pub use effects::Effects;
pub(crate) use holders::Holders;
pub use interface::Interface;
pub(crate) use interface::{Export, Serde};
pub use item::*;
pub(crate) use print::Notes;
pub use ty::*;
pub(crate) use verify::Broken;

pub use crate::syntax::ast::{BinaryOp, FormatSpec, Literal, UnaryOp};

pub type ModuleId = Idx<Module>;
pub type AdtId = Idx<Adt>;
pub type TraitId = Idx<Trait>;
pub type ImplId = Idx<Impl>;
pub type FnId = Idx<Function>;
pub type ParamId = Idx<GenericParam>;

/// A program and the prelude that it uses.
#[derive(Clone, Debug)]
pub struct Program {
    pub modules: Arena<Module>,
    pub adts: Arena<Adt>,
    pub traits: Arena<Trait>,
    pub impls: Arena<Impl>,
    pub functions: Arena<Function>,
    pub params: Arena<GenericParam>,
    pub lang: Lang,
    /// What the library declares of its functions beyond their signatures.
    pub builtins: Builtins,
    /// The module of the file that the translation started from.
    pub root: ModuleId,
    /// The root's `@main`, or its script. It takes nothing or `[str]`, and gives `void`, `int`, `Never` or a `Result`.
    pub main: Option<FnId>,
    /// The root's `@panic (info: PanicInfo)`.
    pub panic_handler: Option<FnId>,
    /// What `rules` found out about tasks.
    pub concurrency: Concurrency,
    pub interface: Interface,
}

/// What a program needs of threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Concurrency {
    /// Values are counted with `Arc`.
    pub atomic: bool,
    /// The program calls the runtime's `tasks` feature.
    pub tasks: bool,
    /// Something can cancel a task, so loops must look for it.
    pub cancels: bool,
}

/// The prelude's declarations that the language itself refers to.
#[derive(Clone, Copy, Debug)]
pub struct Lang {
    /// `None | Some(value: T)`, in that order.
    pub option: AdtId,
    /// `Ok(value: T) | Err(error: E)`.
    pub result: AdtId,
    pub range: AdtId,
    pub set: AdtId,
    pub fixed_list: AdtId,
    pub duration: AdtId,
    pub size: AdtId,
    pub error: AdtId,
    pub eq: TraitId,
    pub comparable: TraitId,
    pub hashable: TraitId,
    pub printable: TraitId,
    pub formattable: TraitId,
    pub debug: TraitId,
    pub clone: TraitId,
    pub default: TraitId,
    pub drop: TraitId,
    pub sendable: TraitId,
    pub value: TraitId,
    pub iterator: TraitId,
    pub iterable: TraitId,
}

impl Lang {
    /// Positions of the variants of `Option` and `Result`.
    pub const NONE: usize = 0;
    pub const SOME: usize = 1;
    pub const OK: usize = 0;
    pub const ERR: usize = 1;
}

macro_rules! index_by_id {
    ($($field:ident: $node:ty),*) => {$(
        impl Index<Idx<$node>> for Program {
            type Output = $node;

            fn index(&self, id: Idx<$node>) -> &$node {
                &self.$field[id]
            }
        }

        impl IndexMut<Idx<$node>> for Program {
            fn index_mut(&mut self, id: Idx<$node>) -> &mut $node {
                &mut self.$field[id]
            }
        }
    )*};
}

index_by_id!(modules: Module, adts: Adt, traits: Trait, impls: Impl, functions: Function, params: GenericParam);

impl Program {
    /// The type of a field of `Adt(adt, args)`.
    pub fn field_type(&self, adt: AdtId, args: &[Ty], variant: usize, field: usize) -> Ty {
        self[adt].variants[variant].fields[field].ty.substitute(&self[adt].generics.params, args)
    }
}
