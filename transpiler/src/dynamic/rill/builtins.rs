//! rill's operators, methods and global functions, as the runtime has them.

use crate::dynamic::builtin::{Builtin, Operator, Unboxed};
use crate::dynamic::ir::Ty::{Bool, Float, Unit, Value};

pub const ARGUMENTS: Builtin = Builtin::new("arguments", Value);
pub const ASSERT_TYPE: Builtin = Builtin::fallible("assert_type", Value);
pub const ASSERTION_FAILED: Builtin = Builtin::failure("assertion_failed");
pub const CHAIN: Builtin = Builtin::fallible("chain", Value);
pub const COLLECT: Builtin = Builtin::new("collect", Unit);
pub const CONDITION: Builtin = Builtin::fallible("condition", Bool).on_bools(Unboxed::Operand);
pub const DECLARED: Builtin = Builtin::fallible("declared", Value);
pub const DEFINED: Builtin = Builtin::fallible("defined", Value);
pub const DICT: Builtin = Builtin::new("dict", Value);
pub const ENUMERATE: Builtin = Builtin::new("enumerate", Value);
pub const ENVIRONMENT: Builtin = Builtin::new("environment", Value);
pub const ERROR: Builtin = Builtin::failure("error");
pub const EXISTS: Builtin = Builtin::fallible("exists", Bool);
pub const EXPECT_ITEMS: Builtin = Builtin::fallible("expect_items", Unit);
pub const EXPECT_KEY: Builtin = Builtin::fallible("expect_key", Value);
pub const FIELD: Builtin = Builtin::fallible("field", Value);
pub const FORBID_OUTER: Builtin = Builtin::fallible("forbid_outer", Unit);
pub const HAS_METHOD: Builtin = Builtin::new("has_method", Bool);
pub const HAS_TYPE: Builtin = Builtin::new("has_type", Bool);
pub const INDEX: Builtin = Builtin::fallible("index", Value);
pub const INVOKE: Builtin = Builtin::fallible("invoke", Value);
pub const IS_UNSET: Builtin = Builtin::new("is_unset", Bool);
pub const ITEMS: Builtin = Builtin::fallible("items", Value);
pub const JSON: Builtin = Builtin::fallible("json", Value);
pub const LIST: Builtin = Builtin::new("list", Value);
pub const LOG: Builtin = Builtin::new("log", Value);
pub const MEMBER: Builtin = Builtin::fallible("member", Value);
pub const METHOD: Builtin = Builtin::fallible("method", Value);
pub const NEXT_ROUND: Builtin = Builtin::fallible("next_round", Float);
pub const NO_MATCH: Builtin = Builtin::failure("no_match");
pub const OPTIONAL_MEMBER: Builtin = Builtin::fallible("optional_member", Value);
pub const OR: Builtin = Builtin::new("or", Value);
pub const PARAMETER: Builtin = Builtin::fallible("parameter", Value);
pub const PIPE: Builtin = Builtin::fallible("pipe", Value);
pub const PIPE_INTO: Builtin = Builtin::fallible("pipe_into", Value);
pub const PRINT: Builtin = Builtin::new("print", Unit);
pub const RANGE: Builtin = Builtin::fallible("range", Value);
pub const REBIND: Builtin = Builtin::fallible("rebind", Unit);
pub const REPETITION: Builtin = Builtin::fallible("repetition", Value);
pub const SET_LIMIT: Builtin = Builtin::new("set_limit", Float);
pub const SLICE: Builtin = Builtin::fallible("slice", Value);
pub const SPREAD: Builtin = Builtin::fallible("spread", Value);
pub const START_OF: Builtin = Builtin::fallible("start_of", Value);
pub const STARTING_FROM: Builtin = Builtin::new("starting_from", Value);
pub const TRUTHY: Builtin = Builtin::new("truthy", Bool).on_bools(Unboxed::Operand);
pub const TYPE_OF: Builtin = Builtin::new("type_of", Value);
pub const UNDEFINED: Builtin = Builtin::failure("undefined");

pub fn operator(operator: Operator) -> Builtin {
    match operator {
        // Rust's operators would not fail on a zero.
        Operator::Div | Operator::Rem => Builtin::fallible(operator.spelling().0, Float),
        _ => operator.on_numbers(),
    }
}

/// A built-in method. Its function takes the receiver and `most` arguments, those left out being unset.
pub struct Method {
    pub builtin: Builtin,
    pub least: usize,
    pub most: usize,
}

pub fn method(name: &str) -> Option<Method> {
    // Each row has the fewest and the most arguments, the result, whether a call can fail, and the methods.
    let rows = [
        (0, 0, Float, false, "len num"),
        (0, 0, Bool, false, "empty"),
        (0, 0, Value, false, "str trim lower upper lines keys values entries"),
        (0, 0, Value, true, "head tail first"),
        (0, 1, Value, false, "split join"),
        (1, 1, Float, false, "index_of"),
        (1, 1, Bool, false, "contains starts_with ends_with eq ne lt le gt ge"),
        (1, 1, Bool, true, "is_match has has_any has_all"),
        (1, 1, Value, true, "at repeat match"),
        (1, 2, Value, true, "pad_start pad_end"),
        (2, 2, Value, true, "replace replace_all"),
    ];
    let (name, (least, most, returns, fallible, _)) =
        rows.into_iter().find_map(|row| Some((row.4.split(' ').find(|each| *each == name)?, row)))?;
    let name = match name {
        "str" => "to_text",
        "match" => "first_match",
        "lt" => "is_lt",
        "le" => "is_le",
        "gt" => "is_gt",
        "ge" => "is_ge",
        _ => name,
    };
    let builtin = if fallible { Builtin::fallible(name, returns) } else { Builtin::new(name, returns) };
    Some(Method { builtin, least, most })
}
