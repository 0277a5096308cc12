//! The errors of modules and top-level names.

use crate::base::diagnostic::Code;

/// A source file cannot be found or read.
pub(crate) const MISSING_MODULE: Code = Code::Error(1100);
/// Modules import each other.
pub(crate) const IMPORT_CYCLE: Code = Code::Error(1101);
/// An import names what the module does not have.
pub(crate) const MISSING_IMPORT: Code = Code::Error(1102);
/// An import names what the module keeps private.
pub(crate) const PRIVATE_IMPORT: Code = Code::Error(1103);
/// Statements stand at the top of a file that has `@main`, or that is imported.
pub(crate) const MISPLACED_SCRIPT: Code = Code::Error(1104);
/// An attribute is unknown, or has the wrong arguments.
pub(crate) const BAD_ATTRIBUTE: Code = Code::Error(1105);
/// A name is declared twice.
pub(crate) const DUPLICATE_NAME: Code = Code::Error(2006);
/// An imported name is never used.
pub(crate) const UNUSED_IMPORT: Code = Code::Warning(1106);
/// Nothing leads to a private function.
pub(crate) const UNUSED_FUNCTION: Code = Code::Warning(1107);
/// A function is declared twice in the same words.
pub(crate) const REPEATED: Code = Code::Warning(2006);
