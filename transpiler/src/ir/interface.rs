//! What a program offers to the Rust around it, beyond its declarations.

use la_arena::ArenaMap;

use super::{AdtId, FnId, ModuleId, TraitId};
use crate::base::Name;

/// It means nothing to a program that runs by itself.
#[derive(Clone, Debug, Default)]
pub struct Interface {
    /// The public names of each of the program's own modules, sorted. Those of `pub use` are among them.
    pub(crate) exports: ArenaMap<ModuleId, Vec<(Name, Export)>>,
    /// The traits of serde that the types derive.
    pub(crate) serde: Vec<(AdtId, Serde)>,
}

/// What a public name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Export {
    Adt(AdtId),
    Trait(TraitId),
    Function(FnId),
    Module(ModuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Serde {
    Serialize,
    Deserialize,
}

impl Serde {
    pub(crate) const ALL: [Self; 2] = [Self::Serialize, Self::Deserialize];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Serialize => "Serialize",
            Self::Deserialize => "Deserialize",
        }
    }
}

impl Interface {
    pub(crate) fn derives(&self, adt: AdtId, wanted: Serde) -> bool {
        self.serde.contains(&(adt, wanted))
    }
}
