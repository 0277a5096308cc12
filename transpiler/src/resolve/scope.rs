//! The names at the top of each module.

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;

use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::ir::{AdtId, FnId, ModuleId, TraitId};

/// What a top-level name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Def {
    /// A function or a constant.
    Function(FnId),
    Adt(AdtId),
    Trait(TraitId),
    Module(ModuleId),
    /// A position among the declared capsets.
    Capset(usize),
    /// Its declaration has an error that is reported already.
    Broken,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) def: Def,
    pub(crate) public: bool,
    pub(crate) span: Span,
}

/// The names of one module, imported ones included.
#[derive(Debug, Default)]
pub(crate) struct Scope {
    pub(crate) values: HashMap<Name, Entry>,
    pub(crate) types: HashMap<Name, Entry>,
    /// Several sum types may have a variant of one name.
    pub(crate) variants: HashMap<Name, Vec<(AdtId, usize)>>,
    /// The extension methods that are imported, as their module and name.
    pub(crate) extensions: HashSet<(ModuleId, Name)>,
    /// Those of them that are exported again.
    pub(crate) public_extensions: Vec<(ModuleId, Name)>,
    /// Traits that are imported `without def`.
    pub(crate) without_default: HashSet<TraitId>,
}

/// The scopes of all modules, each of which falls back on the prelude's.
#[derive(Debug, Default)]
pub(crate) struct Scopes {
    pub(crate) core: Scope,
    pub(crate) modules: ArenaMap<ModuleId, Scope>,
    /// The modules that see the prelude's private names too.
    pub(super) privileged: HashSet<ModuleId>,
}

impl Scopes {
    /// The function or constant called `name` in `module`.
    pub(crate) fn value(&self, module: ModuleId, name: &str) -> Option<Def> {
        self.find(module, |scope| scope.values.get(name))
    }

    /// The type, trait, capset or module called `name` in `module`.
    pub(crate) fn type_name(&self, module: ModuleId, name: &str) -> Option<Def> {
        let alias = || (name == "FileHandle").then(|| self.core.types.get("FileDescriptor")).flatten();
        self.find(module, |scope| scope.types.get(name)).or_else(|| alias().map(|entry| entry.def))
    }

    /// The variants called `name` that `module` has itself, or else the prelude's.
    pub(crate) fn variants(&self, module: ModuleId, name: &str) -> &[(AdtId, usize)] {
        self.modules[module].variants.get(name).or_else(|| self.core.variants.get(name)).map_or(&[], Vec::as_slice)
    }

    /// The names in one table that `module` sees, for suggestions.
    pub(crate) fn names(
        &self,
        module: ModuleId,
        table: fn(&Scope) -> &HashMap<Name, Entry>,
    ) -> impl Iterator<Item = &str> {
        let prelude = table(&self.core).iter().filter(|(_, entry)| entry.public);
        table(&self.modules[module]).iter().chain(prelude).map(|(name, _)| name.as_str())
    }

    fn find<'s>(&'s self, module: ModuleId, get: impl Fn(&'s Scope) -> Option<&'s Entry>) -> Option<Def> {
        let prelude = || get(&self.core).filter(|entry| entry.public || self.privileged.contains(&module));
        get(&self.modules[module]).or_else(prelude).map(|entry| entry.def)
    }
}
