//! Names capabilities for messages. In the core each is a local, under a name that the program does not have.

use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::ir::{Body, Local, LocalId, LocalKind, Program};

pub(super) struct Capability {
    pub name: Name,
    /// Where a `with` provides it, unless the function's caller does.
    pub with: Option<Span>,
}

impl Capability {
    /// The capability whose provider `id` holds, if it is such a local.
    pub fn held_by(program: &Program, body: &Body, id: LocalId) -> Option<Self> {
        let local = &body[id];
        (local.kind == LocalKind::Capability)
            .then(|| Self { name: name(program, local), with: (!body.params.contains(&id)).then_some(local.span) })
    }
}

/// The written name of the capability whose provider `local` holds.
pub(super) fn name(program: &Program, local: &Local) -> Name {
    let mut traits = program.traits.values().rev().map(|declaration| &declaration.name);
    let declared = traits.find(|name| name.to_snake_case() == local.name.as_str());
    declared.cloned().unwrap_or_else(|| local.name.to_upper_camel_case().into())
}
