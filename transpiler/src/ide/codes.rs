//! The codes of what is reported only on request.

use crate::base::diagnostic::Code;

/// A collection is copied in each round of a loop.
pub(crate) const COPIED_IN_LOOP: Code = Code::Warning(5001);
