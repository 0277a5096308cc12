//! Rhai's operators and built-in functions, as the runtime has them.

use crate::dynamic::builtin::{Builtin, Operator, Unboxed};
use crate::dynamic::ir::Ty::{self, Bool, Float, Int, Unit, Value};

pub const ARRAY: Builtin = Builtin::new("array", Value);
pub const BOUND: Builtin = Builtin::fallible("bound", Int).on_ints(Unboxed::Operand);
pub const CALL: Builtin = Builtin::fallible("call", Value);
pub const CALL_METHOD: Builtin = Builtin::fallible("call_method", Value);
pub const CALL_ON: Builtin = Builtin::fallible("call_on", Value);
pub const CONDITION: Builtin = Builtin::fallible("condition", Bool).on_bools(Unboxed::Operand);
pub const CONSTANT_MODIFIED: Builtin = Builtin::failure("constant_modified");
pub const DEBUG: Builtin = Builtin::new("debug", Unit);
pub const EXIT: Builtin = Builtin::failure("exit");
pub const EXPECT_UNCHANGED: Builtin = Builtin::fallible("expect_unchanged", Unit);
pub const FUNCTION_NOT_FOUND: Builtin = Builtin::failure("function_not_found");
pub const GLOBAL: Builtin = Builtin::fallible("global", Value);
pub const HAS_METHOD: Builtin = Builtin::new("has_method", Bool);
pub const HAS_TYPE: Builtin = Builtin::new("has_type", Bool);
pub const IN_CASE: Builtin = Builtin::new("in_case", Bool);
pub const INDEX: Builtin = Builtin::fallible("index", Value);
pub const IS_CASE: Builtin = Builtin::new("is_case", Bool).on_ints(Unboxed::Operator(Operator::Eq));
pub const IS_IN: Builtin = Builtin::fallible("is_in", Bool);
pub const IS_UNIT: Builtin = Builtin::new("is_unit", Bool);
pub const ITERATE: Builtin = Builtin::fallible("iterate", Value);
pub const MAP_OF: Builtin = Builtin::new("map_of", Value);
pub const METHOD_ON_CONSTANT: Builtin = Builtin::failure("method_on_constant");
pub const POINTER: Builtin = Builtin::fallible("pointer", Value);
pub const PROPERTY: Builtin = Builtin::fallible("property", Value);
pub const REGISTER: Builtin = Builtin::new("register", Unit);
pub const SET_GLOBAL: Builtin = Builtin::new("set_global", Unit);
pub const SET_INDEX: Builtin = Builtin::fallible("set_index", Unit);
pub const SET_PROPERTY: Builtin = Builtin::fallible("set_property", Unit);
pub const STEPS: Builtin = Builtin::fallible("steps", Value).on_ints(Unboxed::Checked);
pub const THROUGH: Builtin = Builtin::fallible("through", Value);
pub const THROW: Builtin = Builtin::failure("throw");
pub const TIMESTAMP: Builtin = Builtin::new("timestamp", Value);
pub const UNTIL: Builtin = Builtin::fallible("until", Value);
pub const VARIABLE_NOT_FOUND: Builtin = Builtin::failure("variable_not_found");

pub fn operator(operator: Operator) -> Builtin {
    let (builtin, native) = (Builtin::fallible(operator.spelling().0, Value), Unboxed::Operator(operator));
    match operator {
        Operator::Not => Builtin::fallible(builtin.name, Bool).on_bools(native),
        Operator::Pow | Operator::Shl | Operator::Shr => builtin.on_ints(Unboxed::Checked),
        Operator::BitAnd | Operator::BitOr | Operator::BitXor => builtin.on_ints(native).on_bools(native),
        // Floating-point numbers are compared with a tolerance, so Rust's operators will not do for them.
        _ if operator.compares() => Builtin::fallible(builtin.name, Bool).on_ints(native),
        _ => builtin.on_ints(Unboxed::Checked).on_floats(native),
    }
}

/// A built-in that can be called both as `name(x, …)` and as `x.name(…)`.
#[derive(Clone, Copy, Debug)]
pub struct Method {
    pub builtin: Builtin,
    pub effect: Effect,
    /// Whether it takes a slice of further arguments.
    pub has_arguments: bool,
}

/// What a method does to its receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Reads,
    Changes,
    /// It changes receivers of some types only, so it can be called on a constant.
    MayChange,
}

/// `split` with one argument that may be an index.
pub const SPLIT_OFF: Method =
    Method { builtin: Builtin::fallible("split_off", Value), effect: Effect::MayChange, has_arguments: true };

/// The methods by effect, by whether they have further arguments, and by result.
const METHODS: &[(Effect, bool, Ty, &str)] = &[
    (Effect::Reads, false, Int, "len bytes sign to_int"),
    (Effect::Reads, false, Bool, "is_empty is_anonymous is_nan is_finite is_infinite is_odd is_even is_zero"),
    (Effect::Reads, false, Float, "sin cos tan sinh cosh tanh asin acos asinh acosh atanh to_radians to_degrees"),
    (Effect::Reads, false, Float, "sqrt exp ln floor ceiling round int fraction to_float parse_float elapsed"),
    (Effect::Reads, false, Value, "abs keys values name order_desc start end is_inclusive is_exclusive"),
    (Effect::Reads, false, Value, "to_upper to_lower to_chars to_hex to_octal to_binary to_json"),
    (Effect::Reads, false, Value, "to_string to_debug type_of"),
    (Effect::Reads, false, Unit, "print"),
    (Effect::Reads, true, Int, "index_of parse_int get_bits"),
    (Effect::Reads, true, Bool, "contains starts_with ends_with some all get_bit"),
    (Effect::Reads, true, Float, "atan log hypot"),
    (Effect::Reads, true, Value, "get min max range curry extract sub_string chars split split_rev"),
    (Effect::Reads, true, Value, "map filter find find_map reduce reduce_rev zip order order_by"),
    (Effect::Changes, false, Unit, "clear reverse sort_desc trim make_upper make_lower"),
    (Effect::Changes, false, Value, "shift take"),
    (Effect::Changes, true, Unit, "push append insert set pad truncate chop splice crop replace"),
    (Effect::Changes, true, Unit, "mixin fill_with for_each dedup sort sort_by set_bit set_bits"),
    (Effect::Changes, true, Value, "pop remove drain retain"),
];

/// The methods that take the name of a function in place of the function.
pub const CALLERS: &[&str] =
    &["map", "filter", "some", "all", "reduce", "reduce_rev", "drain", "retain", "sort", "dedup"];

/// Rhai's built-ins that are left out.
pub const UNSUPPORTED: &[&str] =
    &["eval", "blob", "to_blob", "sleep", "parse_json", "tag", "set_tag", "bits", "get_fn_metadata_list"];

/// The built-in of this name that takes `count` arguments after its receiver.
pub fn method(name: &str, count: usize) -> Option<Method> {
    let (name, &(effect, has_arguments, returns, _)) =
        METHODS.iter().find_map(|row| Some((row.3.split(' ').find(|each| *each == name)?, row)))?;
    let builtin = match name {
        "int" => Builtin::fallible("trunc", returns),
        "sort_by" | "order_by" => Builtin::fallible(name.trim_end_matches("_by"), returns),
        "to_string" | "to_debug" | "type_of" | "print" | "take" => Builtin::new(name, returns),
        "to_float" => Builtin::fallible(name, returns).on_floats(Unboxed::Operand),
        "abs" => Builtin::fallible(name, returns).on_ints(Unboxed::Checked),
        "min" | "max" if count == 1 => Builtin::fallible(name, returns).on_ints(Unboxed::Checked),
        _ => Builtin::fallible(name, returns),
    };
    (has_arguments || count == 0).then_some(Method { builtin, effect, has_arguments })
}
