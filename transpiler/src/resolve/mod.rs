//! Modules and their names: which files make up a program, and what each name at the top of one means.
//!
//! Local names are left to `types`, which meets them in order as it walks a body.

pub(crate) mod codes;
pub(crate) mod config;
mod declare;
mod exports;
mod imports;
mod load;
mod mentions;
mod scope;
mod script;
pub(crate) mod unused;

use std::cell::OnceCell;
use std::path::PathBuf;

use foldhash::HashMap;
use la_arena::ArenaMap;

pub(crate) use declare::{Declarations, declare};
pub(crate) use exports::record_exports;
pub(crate) use load::{Loaded, load};
pub(crate) use mentions::Mentions;
pub(crate) use scope::{Def, Scope, Scopes};

use crate::base::diagnostic::Span;
use crate::ir::ModuleId;
use crate::syntax::ast;

/// The parsed files, each after those that it imports.
pub(crate) type Units = ArenaMap<ModuleId, Unit>;

/// One parsed file, without the declarations that conditional compilation leaves out.
pub(crate) struct Unit {
    pub(crate) origin: Origin,
    pub(crate) path: PathBuf,
    pub(crate) ast: std::rc::Rc<ast::File>,
    /// The module that each import leads to, by the span of its declaration. One that failed has no entry.
    pub(crate) imports: HashMap<Span, ModuleId>,
    /// Where each name and keyword of a file of the program stands, those in code that is left out too.
    words: Vec<Span>,
    mentions: OnceCell<Mentions>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A file of the prelude.
    Core,
    /// A module of the standard library.
    Std,
    User,
}

impl Unit {
    /// Where names are used in this file. It is worked out on first need.
    pub(crate) fn mentions(&self) -> &Mentions {
        self.mentions.get_or_init(|| Mentions::of(&self.ast))
    }

    /// The text of a string literal or a bare name, as attributes take them.
    pub(crate) fn word(&self, expr: ast::ExprId) -> Option<&crate::base::Name> {
        config::word(&self.ast, expr)
    }
}

/// The first attribute called `name`.
pub(crate) fn attribute<'a>(item: &'a ast::Item, name: &str) -> Option<&'a ast::Attribute> {
    item.attributes.iter().find(|attribute| attribute.name.name == name)
}
