//! The errors of names, types, traits and capabilities.

use crate::base::diagnostic::Code;

/// A function without `uses Suspend` calls one that has it.
pub const SUSPENDING_CALL: Code = Code::Error(701);
/// A function without `uses Suspend` starts tasks.
pub const PATTERN_NEEDS_SUSPEND: Code = Code::Error(702);
/// `break` or `continue` has no loop or label to go to.
pub(crate) const STRAY_JUMP: Code = Code::Error(850);
/// `break` has a value where the loop gives none.
pub(crate) const BREAK_VALUE: Code = Code::Error(860);
/// `continue` has a value outside `for … yield`.
pub(crate) const CONTINUE_VALUE: Code = Code::Error(861);
/// A label hides another.
pub(crate) const SHADOWED_LABEL: Code = Code::Error(871);
/// A capability is neither declared nor provided.
pub(crate) const MISSING_CAPABILITY: Code = Code::Error(1200);
/// `with` binds a capability that has no provider.
pub(crate) const MARKER_CAPABILITY: Code = Code::Error(1203);
/// A handler does not fit its trait.
pub(crate) const BAD_HANDLER: Code = Code::Error(1204);
/// Two types that must be the same differ.
pub(crate) const MISMATCH: Code = Code::Error(2001);
/// A name is not a type, or has the wrong arguments.
pub(crate) const UNKNOWN_TYPE: Code = Code::Error(2002);
/// A name is not in scope.
pub(crate) const UNKNOWN_NAME: Code = Code::Error(2003);
/// A call's arguments do not fit the parameters.
pub(crate) const BAD_ARGUMENTS: Code = Code::Error(2004);
/// Nothing determines a type.
pub(crate) const CANNOT_INFER: Code = Code::Error(2005);
/// A lambda names the binding that it initialises.
pub(crate) const SELF_CAPTURE: Code = Code::Error(2007);
/// A definition depends on itself.
pub(crate) const CYCLE: Code = Code::Error(2008);
/// A type lacks a trait.
pub(crate) const MISSING_TRAIT: Code = Code::Error(2009);
/// Two `impl`s give one type the same trait.
pub(crate) const DUPLICATE_IMPL: Code = Code::Error(2010);
/// A type has no such field or method, or a literal leaves a field out.
pub(crate) const UNKNOWN_MEMBER: Code = Code::Error(2011);
/// An `impl` does not fit its trait.
pub(crate) const BAD_IMPL: Code = Code::Error(2018);
/// A declaration is not valid.
pub(crate) const BAD_DECLARATION: Code = Code::Error(2019);
/// An operator, a conversion, a call or a loop does not apply to a type.
pub(crate) const BAD_OPERAND: Code = Code::Error(2020);
/// A name has several meanings.
pub(crate) const AMBIGUOUS: Code = Code::Error(2023);
/// A trait cannot be used as a type.
pub(crate) const NOT_OBJECT_SAFE: Code = Code::Error(2024);
/// A pattern is not valid.
pub(crate) const BAD_PATTERN: Code = Code::Error(2025);
/// An expression stands where it has no meaning.
pub(crate) const MISPLACED: Code = Code::Error(2026);
/// A value must be known during translation, and is not, or breaks a bound.
pub(crate) const BAD_CONSTANT: Code = Code::Error(2027);
/// A trait cannot be derived for a type.
pub(crate) const BAD_DERIVE: Code = Code::Error(2032);
/// The program uses a part of Ori that ori2rs leaves out.
pub(crate) const UNSUPPORTED: Code = Code::Error(2090);
/// A type or its inference passes a limit.
pub(crate) const TOO_COMPLEX: Code = Code::Error(2091);
/// `compile_error` was reached.
pub(crate) const REQUESTED: Code = Code::Error(2092);
/// Generic code is needed at too many types.
pub(crate) const TOO_MANY_COPIES: Code = Code::Error(2093);
/// A `$` binding, a parameter or a binding of a pattern is changed.
pub(crate) const IMMUTABLE_BINDING: Code = Code::Error(3002);
/// `$name` means a local that hides the constant of that name.
pub(crate) const HIDDEN_CONSTANT: Code = Code::Warning(2003);
/// A built-in method has no parameter of that name.
pub(crate) const UNKNOWN_LABEL: Code = Code::Warning(2004);
/// Earlier patterns match all that this one does.
pub(crate) const REDUNDANT_PATTERN: Code = Code::Warning(3004);
