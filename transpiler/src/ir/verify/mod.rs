//! Checks that a body keeps the promises that [`ExprKind`](super::ExprKind) documents.
//!
//! `scopes` looks at the shape of the tree, and `types` at each node's type. A failure is always a fault of the stage
//! that ran last, never of the program.

mod scopes;
mod types;

use super::{Body, ExprId, FnId, Program};
use crate::base::codes;
use crate::base::diagnostic::{Diagnostic, Span};

/// A promise of the core that does not hold.
#[derive(Debug)]
pub(crate) struct Broken {
    pub span: Span,
    pub what: String,
}

impl Broken {
    pub fn at(body: &Body, expr: ExprId, what: impl Into<String>) -> Self {
        Self { span: body[expr].span, what: what.into() }
    }

    /// The error for the user. `when` says which stage had just run.
    pub fn report(self, when: &str) -> Diagnostic {
        Diagnostic::new(codes::OUR_BUG, self.span, format!("the translator's core is broken {when}"))
            .label(self.what)
            .note("this is a bug in ori2rs, not in your program")
            .help("please report it; `--no-ownership` may get past it")
    }
}

impl Program {
    /// Verifies `body` as the body of `id`.
    pub(crate) fn verify(&self, id: FnId, body: &Body) -> Result<(), Broken> {
        scopes::check(body)?;
        types::check(self, id, body)
    }
}
