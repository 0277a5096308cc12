//! The codes that several stages raise.

use super::diagnostic::Code;

/// Source is nested deeper than `limits::NESTING`.
pub(crate) const TOO_DEEP: Code = Code::Error(21);
/// A chain is longer than `limits::CHAIN`.
pub(crate) const TOO_LONG: Code = Code::Error(22);
/// A file or a folder could not be read or written.
pub(crate) const FILE_SYSTEM: Code = Code::Error(7001);
/// A program that is to run has no `@main`.
pub(crate) const NO_MAIN: Code = Code::Error(7002);
/// ori2rs panicked, or rustc rejected what it generated.
pub(crate) const OUR_BUG: Code = Code::Error(7004);
/// A host asks for `Rc`, and the program uses tasks.
pub(crate) const NEEDS_ARC: Code = Code::Error(7020);
