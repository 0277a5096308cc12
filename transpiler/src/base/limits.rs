//! The limits on a program, in any of the languages. `docs/reference/limits.md` states them.
//!
//! They are far above what people write. Their job is to turn an input that would exhaust the stack or the memory
//! of a later stage into a quick and clear refusal.

use super::codes;
use crate::base::diagnostic::{Diagnostic, Span};

/// The most bytes in a source file.
pub const FILE_SIZE: usize = 8_000_000;

/// How deep brackets, templates, lambdas and the like may lie within each other.
pub const NESTING: usize = 1_000;

/// How long a chain of operators, method calls or `else if`s may be. No syntax tree is deeper than this.
pub const CHAIN: usize = 12_000;

/// The most parts that one type may have when it is written out in full.
pub const TYPE_SIZE: usize = 10_000;

/// The most lists of types at which one `let` lambda may be used, or one generic function on behalf of one call.
pub const COPIES: usize = 1_000;

/// The refusal of source that goes past [`NESTING`] at `span`.
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(codes::TOO_DEEP, span, format!("this code is nested more than {NESTING} levels deep"))
        .label("the limit on nesting is reached here")
        .help("give the inner parts names, with `let` or as functions")
}

/// The refusal of an expression that goes past [`CHAIN`] at `span`.
pub fn too_long(span: Span) -> Diagnostic {
    Diagnostic::new(codes::TOO_LONG, span, format!("this expression is a chain of more than {CHAIN} operations"))
        .label("the limit on a chain's length is reached here")
        .help("split it into several statements, or loop over a list")
}
