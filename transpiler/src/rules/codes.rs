//! The codes of the rules on typed programs.

use crate::base::diagnostic::Code;
pub(crate) use crate::types::codes::{IMMUTABLE_BINDING, REDUNDANT_PATTERN};
pub use crate::types::codes::{PATTERN_NEEDS_SUSPEND, SUSPENDING_CALL};

/// A value that is not Sendable reaches a task, a channel or a `Sendable` bound.
pub(crate) const NOT_SENDABLE: Code = Code::Error(700);
/// A binding is used after a task, a channel or `drop_early` took its value.
pub(crate) const USE_AFTER_MOVE: Code = Code::Error(703);

/// A lambda changes a binding that it captured.
pub(crate) const MUTATED_CAPTURE: Code = Code::Error(3001);
/// A method that changes `self` is called on the provider of a capability.
pub(crate) const MUTATED_CAPABILITY: Code = Code::Error(3003);

/// Some value matches no arm.
pub(crate) const NON_EXHAUSTIVE: Code = Code::Error(3101);
/// The pattern of a `let` or a `for` can fail.
pub(crate) const REFUTABLE_PATTERN: Code = Code::Error(3102);
/// A match has too many combinations to check.
pub(crate) const MATCH_TOO_COMPLEX: Code = Code::Error(3103);

/// A binding is never read.
pub(crate) const UNUSED_BINDING: Code = Code::Warning(3001);
/// A statement follows one that never ends.
pub(crate) const UNREACHABLE_CODE: Code = Code::Warning(3002);
/// The new collection that a built-in method returns is thrown away.
pub(crate) const DISCARDED_COLLECTION: Code = Code::Warning(3003);
/// A change is made to a copy that nothing reads.
pub(crate) const LOST_CHANGE: Code = Code::Warning(3005);
/// An iterator is thrown away, so its steps never run.
pub(crate) const DISCARDED_ITERATOR: Code = Code::Warning(3006);
/// A plain string names a local in braces, as a template would.
pub(crate) const PLAIN_PLACEHOLDER: Code = Code::Warning(3007);
/// A binding that is used after its tasks have started keeps their producer open.
pub(crate) const PRODUCER_KEPT_OPEN: Code = Code::Warning(3008);
/// A `Result` is thrown away, and any error with it.
pub(crate) const DISCARDED_RESULT: Code = Code::Warning(3009);
/// A precision cuts the text of a value that is neither a number nor text.
pub(crate) const MISPLACED_PRECISION: Code = Code::Warning(3010);
