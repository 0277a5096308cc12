//! The first release's way to emit a checked program. New callers use [`driver::translate`](crate::driver::translate).

use super::{Code, Format, Layout, Output, Target, TestCase};
use crate::base::diagnostic::Sources;
use crate::ir::Program;
use crate::lower::{self, Optimization, Optimizations};

/// Translates a checked program. A bug of ours that stops it becomes a `compile_error!`.
pub fn generate(program: &Program, sources: &Sources, options: &Options) -> Output {
    super::translate(program, options.request(), sources, &options.layout()).unwrap_or_else(|error| {
        let message = error.render(sources, false);
        let tokens = quote::quote!(compile_error!(#message););
        let code = if options.format == Format::Text { Code::Text(tokens.to_string()) } else { Code::Tokens(tokens) };
        Output { code, features: Vec::new() }
    })
}

/// How a program is emitted.
#[derive(Clone, Debug)]
pub struct Options {
    pub target: Target,
    pub format: Format,
    /// Whether values are moved, borrowed and updated in place.
    pub ownership: bool,
    /// One optimisation to leave out.
    pub without: Option<Lever>,
    /// The tests to emit. Any other test is left out.
    pub tests: Vec<TestCase>,
}

impl Options {
    /// Printed text for `target`, without tests.
    pub fn new(target: Target) -> Self {
        Self { target, format: Format::Text, ownership: true, without: None, tests: Vec::new() }
    }

    pub(crate) fn layout(&self) -> Layout {
        let (target, tests) = (self.target.clone(), self.tests.clone());
        Layout {
            target,
            format: self.format,
            tests,
            exported: false,
            checks_stack: false,
            host: super::Host::default(),
        }
    }

    pub(crate) fn request(&self) -> lower::Request {
        let optimizations = Lever::leave_out(self.without, self.ownership);
        lower::Request { optimizations, exports: self.target.exports() }
    }
}

/// The [`Optimization`]s of the same names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Lever {
    Updates,
    Lending,
    Hoisting,
    Reserving,
    Reuse,
    Boxes,
}

impl Lever {
    /// All optimisations but `lever`, or none without `ownership`.
    pub(crate) fn leave_out(lever: Option<Self>, ownership: bool) -> Optimizations {
        let all = if ownership { Optimizations::default() } else { Optimizations::NONE };
        lever.map_or(all, |lever| {
            all.without(match lever {
                Lever::Updates => Optimization::Updates,
                Lever::Lending => Optimization::Lending,
                Lever::Hoisting => Optimization::Hoisting,
                Lever::Reserving => Optimization::Reserving,
                Lever::Reuse => Optimization::Reuse,
                Lever::Boxes => Optimization::Boxes,
            })
        })
    }
}
