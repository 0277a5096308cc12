//! The built-in types, traits and functions, and the standard modules, as Ori declarations bound to the runtime.
//!
//! `docs/contributing/prelude.md` describes their format.

macro_rules! core_files {
    ($($name:literal),* $(,)?) => {
        &[$((concat!($name, ".ori"), include_str!(concat!($name, ".ori")))),*]
    };
}

/// The name and the source of each file that every program sees, in the order of the library's reference.
pub const CORE: &[(&str, &str)] = core_files![
    "functions",
    "assertions",
    "int",
    "float",
    "bool",
    "char",
    "byte",
    "str",
    "list",
    "fixed_list",
    "map",
    "set",
    "range",
    "iterator",
    "option",
    "result",
    "error",
    "ordering",
    "units",
    "traits",
    "operators",
    "conversions",
    "formatting",
    "tasks",
    "foreign",
    "internal",
];

/// Labels that Ori's documents also use for the parameters of built-in methods, each beside the declared name.
pub const LABEL_SYNONYMS: &[(&str, &str)] = &[
    ("f", "transform"),
    ("f", "predicate"),
    ("f", "op"),
    ("transform", "f"),
    ("then", "transform"),
    ("where", "predicate"),
    ("combine", "op"),
    ("init", "initial"),
    ("n", "count"),
    ("item", "value"),
    ("separator", "sep"),
    ("substring", "substr"),
    ("message", "msg"),
    ("error", "err"),
];

/// Names that Ori's documents also use for the methods of built-in traits, each beside the declared name.
pub const METHOD_SYNONYMS: &[(&str, &str)] = &[
    ("eq", "equals"),
    ("sub", "subtract"),
    ("mul", "multiply"),
    ("div", "divide"),
    ("floor_div", "floor_divide"),
    ("rem", "remainder"),
    ("neg", "negate"),
];

macro_rules! std_modules {
    ($($name:literal),*) => {
        /// What may follow `std.` in an import.
        pub const STD_MODULES: &[&str] = &[$($name),*];

        /// The source of the standard module `std.name`.
        pub fn std_module(name: &str) -> Option<&'static str> {
            match name {
                $($name => Some(include_str!(concat!("std/", $name, ".ori"))),)*
                _ => None,
            }
        }
    };
}

std_modules!("env", "fs", "io", "math", "process", "time");

/// The standard module that offers the function or constant `name`, to suggest an import.
pub(crate) fn std_module_with(name: &str) -> Option<&'static str> {
    let declares = |line: &str| {
        let rest = line.strip_prefix("pub @").or_else(|| line.strip_prefix("pub let $"));
        rest.and_then(|rest| rest.strip_prefix(name)).is_some_and(|rest| rest.starts_with([' ', '<', ':']))
    };
    STD_MODULES.iter().copied().find(|module| std_module(module).is_some_and(|text| text.lines().any(declares)))
}
