//! Lists the public names of each module, for the Rust that calls the program.

use super::{Def, Scopes};
use crate::ir::{Export, Program, Role};

/// Completes the program's interface. What the library declares has no item of its own in the Rust, and is left out.
pub(crate) fn record_exports(program: &mut Program, scopes: &Scopes) {
    for (module, scope) in scopes.modules.iter() {
        if program[module].builtin {
            continue;
        }
        let is_own = |module: crate::ir::ModuleId| !program[module].builtin;
        let public = scope.values.iter().chain(&scope.types).filter(|(_, entry)| entry.public);
        let exports = public.filter_map(|(name, entry)| {
            let export = match entry.def {
                Def::Function(id) if is_own(program[id].module) && program[id].role != Role::Test => {
                    Export::Function(id)
                }
                Def::Adt(id) if is_own(program[id].module) && program[id].native.is_none() => Export::Adt(id),
                Def::Trait(id) if is_own(program[id].module) => Export::Trait(id),
                Def::Module(id) if is_own(id) => Export::Module(id),
                _ => return None,
            };
            Some((name.clone(), export))
        });
        let mut exports: Vec<_> = exports.collect();
        exports.sort();
        exports.dedup();
        // `pub use "./file" { ::name }` makes a private function public.
        for (_, export) in &exports {
            if let Export::Function(id) = *export {
                program[id].public = true;
            }
        }
        program.interface.exports.insert(module, exports);
    }
}
