//! The codes of errors in a file's bytes, tokens and grammar.

use crate::base::diagnostic::Code;

/// A string, a template or an interpolation is not closed.
pub(crate) const UNTERMINATED: Code = Code::Error(1);
/// A character has no meaning outside strings and comments.
pub(crate) const STRAY_CHARACTER: Code = Code::Error(2);
/// A number is malformed or out of range.
pub(crate) const INVALID_NUMBER: Code = Code::Error(3);
/// A character or byte literal does not hold exactly one of its kind.
pub(crate) const INVALID_CHARACTER: Code = Code::Error(4);
/// A backslash starts no known escape.
pub(crate) const INVALID_ESCAPE: Code = Code::Error(5);
/// The text after `:` in an interpolation is no format specification.
pub(crate) const INVALID_FORMAT: Code = Code::Error(6);
/// A file is neither UTF-8 nor UTF-16.
pub(crate) const ENCODING: Code = Code::Error(10);
/// A file is larger than `limits::FILE_SIZE`.
pub(crate) const TOO_LARGE: Code = Code::Error(20);
/// The grammar does not allow a token where it stands.
pub(crate) const UNEXPECTED: Code = Code::Error(1001);
/// A bracket has no partner.
pub(crate) const UNBALANCED: Code = Code::Error(1003);
/// Something is spelt as in another language.
pub(crate) const FOREIGN_SYNTAX: Code = Code::Error(1020);
/// The syntax belongs to compile-time reflection.
pub(crate) const UNSUPPORTED_SYNTAX: Code = Code::Error(1030);

/// Whether the code is one of this stage's.
#[cfg(feature = "cli")]
pub fn is_syntax(code: Code) -> bool {
    matches!(code, Code::Error(..700 | 1000..1100))
}
