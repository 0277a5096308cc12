//! The codes of faults that lie in a program's surroundings.

// Build scripts leave out the command line, which raises most of these.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

pub(crate) use crate::base::codes::{FILE_SYSTEM, OUR_BUG};
use crate::base::diagnostic::Code;

/// Cargo or rustc is missing, or failed for a reason other than the generated code.
pub(crate) const TOOLCHAIN: Code = Code::Error(7003);
/// The output would replace a file that ori2rs did not write.
pub(crate) const WOULD_OVERWRITE: Code = Code::Error(7005);
/// `ori.toml` is not a valid manifest.
pub(crate) const MANIFEST: Code = Code::Error(7006);
/// An `extern` declaration does not match what it names.
pub(crate) const EXTERN_MISMATCH: Code = Code::Error(7007);
/// A build script gives an attribute that is no Rust, or that applies to nothing.
pub(crate) const BAD_HOST_ATTRIBUTE: Code = Code::Error(7021);
/// A macro cannot have Cargo watch for a file that `has_embed` did not find.
pub(crate) const UNWATCHED: Code = Code::Warning(7020);
/// rustc warned about generated code.
pub(crate) const RUSTC_WARNING: Code = Code::Warning(7001);
