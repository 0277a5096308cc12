//! The codes of faults that lie in a program's surroundings.

// Build scripts leave out the command line, which raises most of these.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

use crate::diagnostic::Code;

/// A file or a folder could not be read or written.
pub(crate) const FILE_SYSTEM: Code = Code::Error(7001);
/// A program that is to run has no `@main`.
pub(crate) const NO_MAIN: Code = Code::Error(7002);
/// Cargo or rustc is missing, or failed for a reason other than the generated code.
pub(crate) const TOOLCHAIN: Code = Code::Error(7003);
/// ori2rs panicked, or rustc rejected what it generated.
pub(crate) const OUR_BUG: Code = Code::Error(7004);
/// The output would replace a file that ori2rs did not write.
pub(crate) const WOULD_OVERWRITE: Code = Code::Error(7005);
/// `ori.toml` is not a valid manifest.
pub(crate) const MANIFEST: Code = Code::Error(7006);
/// An `extern` declaration does not match what it names.
pub(crate) const EXTERN_MISMATCH: Code = Code::Error(7007);
/// rustc warned about generated code.
pub(crate) const RUSTC_WARNING: Code = Code::Warning(7001);
