//! Fits finished code to the crate that will hold it: its lints, its attributes, and its reports of faults.

mod attributes;
mod lints;
mod origins;
mod panics;

use syn::visit_mut::VisitMut;

pub use attributes::Attribute;
pub use origins::Origin;

use super::{Emitter, Target, sites};
use crate::base::diagnostic::{Position, Sources, Span};

/// What a crate asks of the code that is embedded in it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Host {
    /// A panic, and rustc's complaint about an `extern` declaration, name their place in Ori.
    pub names_places: bool,
    /// The code must do without `#[allow(dead_code)]`.
    pub forbids_dead_code: bool,
    /// The crate wants the impls of Rust's traits that it could also write itself, where two would conflict.
    pub rust_traits: bool,
    pub attributes: Vec<Attribute>,
    /// For an entry file that was spelled from tokens: the offset of each, and where it stands in the Rust file.
    pub tokens: Vec<(usize, Position)>,
}

pub(super) fn fit(file: &mut syn::File, emitter: &Emitter, sources: &Sources) {
    let (host, sites) = (&emitter.layout.host, emitter.sites.borrow());
    let origin = |site: usize| origin(sites[site], emitter, sources);
    origins::resolve(&mut file.items, &origin);
    if host.names_places {
        panics::Guards::new(&origin).visit_file_mut(file);
        if !emitter.maps_sources() {
            sites::Marks::default().visit_file_mut(file);
        }
    }
    if matches!(emitter.layout.target, Target::Embedded { .. }) {
        lints::Lints { host }.visit_file_mut(file);
    }
}

fn origin(span: Span, emitter: &Emitter, sources: &Sources) -> Origin {
    let (program, tokens) = (emitter.program, &emitter.layout.host.tokens);
    let before = &tokens[..tokens.partition_point(|(offset, _)| *offset <= span.range().start)];
    let Position { line, column } = match before.last() {
        Some((_, position)) if span.file == program[program.root].file => *position,
        _ => sources.position(span),
    };
    Origin { file: sources[span.file].path.display().to_string(), line, column }
}
