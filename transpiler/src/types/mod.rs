//! Type checking, which writes the typed core as it goes.
//!
//! `declare` fills in the types, traits and signatures that `resolve` has named. `body` then checks one function
//! at a time. A function whose signature leaves a type out is checked on first use, before its caller goes on.

mod body;
pub(crate) mod codes;
mod constant;
mod context;
mod declare;
mod echoes;
pub(crate) mod foreign;
mod index;
mod infer;
mod instances;
mod reveal;
pub(crate) mod serde;
mod solve;
mod unmet;
mod written;

use std::path::PathBuf;

use context::Context;
pub(crate) use echoes::fold_repeats;
pub use index::{Definition, Occurrence, SourceIndex, Symbol};

use crate::base::Conditions;
use crate::base::diagnostic::{Diagnostic, Sources, Span};
use crate::base::loader::Loader;
use crate::ir::{FnId, Program};
use crate::resolve::{Declarations, Scopes, Units};

/// What the checker reads.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) units: &'a Units,
    pub(crate) scopes: &'a Scopes,
    pub(crate) declarations: &'a Declarations<'a>,
    pub(crate) loader: &'a dyn Loader,
    pub(crate) config: &'a Conditions<'a>,
    /// Whether to make the source index.
    pub(crate) indexes: bool,
    /// A place in the one body to check. The others are checked only if it needs their inferred signatures.
    pub(crate) focus: Option<Span>,
}

/// The checked program. Where there are errors, it holds `Error` nodes.
pub(crate) struct Checked {
    pub(crate) program: Program,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The files that `embed` read.
    pub(crate) embedded: Vec<PathBuf>,
    pub(crate) index: SourceIndex,
    /// The declarations whose bodies are in focus.
    pub(crate) focused: Vec<Span>,
}

pub(crate) fn check(program: Program, input: Input<'_>) -> Checked {
    let mut context = Context::new(program, input);
    declare::all(&mut context);
    let declared: Vec<(FnId, Span)> =
        context.program.functions.iter().map(|(id, function)| (id, function.span)).collect();
    let mut focused = Vec::new();
    for (function, span) in declared {
        if let Some(focus) = input.focus {
            let region = context.signatures.get(function).map(|signature| signature.region());
            let Some(region) = region.filter(|region| region.contains(focus)) else { continue };
            focused.push(region);
        }
        body::check(&mut context, function, span);
    }
    reveal::all(&mut context);
    instances::check(&mut context);
    let index = index::complete(&mut context);
    Checked { program: context.program, diagnostics: context.diagnostics, embedded: context.embedded, index, focused }
}
