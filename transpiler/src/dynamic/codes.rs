//! The errors of Lox, Rhai and rill.

use crate::base::diagnostic::Code;

/// The text is not a program of its language.
pub(crate) const SYNTAX: Code = Code::Error(6000);
/// A part of the language that ori2rs leaves out.
pub(crate) const UNSUPPORTED: Code = Code::Error(6001);
/// The left of an assignment names nothing that can be assigned.
pub(crate) const NOT_ASSIGNABLE: Code = Code::Error(6002);
/// A name is declared twice where once is the rule.
pub(crate) const DUPLICATE: Code = Code::Error(6003);
/// A jump or a declaration stands where it has no meaning.
pub(crate) const MISPLACED: Code = Code::Error(6004);
/// A call or a function has the wrong number of arguments.
pub(crate) const ARGUMENT_COUNT: Code = Code::Error(6005);
/// A Lox function assigns to a variable that it captured.
pub(crate) const CAPTURE_MUTATED: Code = Code::Error(6100);
/// A Lox name is used before it is declared.
pub(crate) const UNDECLARED: Code = Code::Error(6101);
/// A Rhai constant is assigned to.
pub(crate) const CONSTANT_ASSIGNED: Code = Code::Error(6200);
