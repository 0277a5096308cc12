//! Chooses the Rust names of variables and functions.

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;
use proc_macro2::Ident;
use quote::format_ident;

use crate::dynamic::ir::{FunctionId, Program, VariableId};
use crate::dynamic::usage::Usage;

/// The functions that generated code has or imports.
const RESERVED: [&str; 4] = ["main", "run", "run_embedded", "check_stack"];

/// No variable has the name of another that is in scope, so Rust's shadowing never decides anything.
#[derive(Default)]
pub struct Names {
    pub variables: ArenaMap<VariableId, Ident>,
    pub functions: ArenaMap<FunctionId, Ident>,
    taken: HashSet<String>,
    /// The names in scope, each with the stem that it was made from.
    scope: Vec<(String, String)>,
    /// How many names in scope have each stem.
    stems: HashMap<String, usize>,
}

impl Names {
    pub fn new(program: &Program, usage: &Usage) -> Self {
        let mut names = Names { taken: RESERVED.into_iter().map(String::from).collect(), ..Names::default() };
        for function in &usage.items {
            let name = names.take(snake_case(&program.functions[*function].name));
            names.functions.insert(*function, name);
        }
        names
    }

    /// Names a variable until the current scope ends. One that is not `used` starts with `_`.
    pub fn declare(&mut self, variable: VariableId, name: &str, used: bool) -> Ident {
        let stem = snake_case(name);
        let name = self.take(if used { stem } else { format!("_{}", stem.trim_end_matches('_')) });
        self.variables.insert(variable, name.clone());
        name
    }

    fn take(&mut self, stem: String) -> Ident {
        let count = self.stems.entry(stem.clone()).or_default();
        *count += 1;
        let numbered =
            |number| if number == 1 { stem.clone() } else { format!("{}_{number}", stem.trim_end_matches('_')) };
        let name = (*count..).map(numbered).find(|name| !self.taken.contains(name)).unwrap_or_default();
        let ident = format_ident!("{name}");
        self.taken.insert(name.clone());
        self.scope.push((name, stem));
        ident
    }

    /// Marks the start of a scope, for [`Names::leave`].
    pub fn enter(&self) -> usize {
        self.scope.len()
    }

    /// Frees the names that were declared since `mark`.
    pub fn leave(&mut self, mark: usize) {
        for (name, stem) in self.scope.drain(mark..) {
            self.taken.remove(&name);
            self.stems.entry(stem).and_modify(|count| *count -= 1);
        }
    }
}

/// `makeCounter` and `$make_counter` both give `make_counter`. A keyword gains a `_`.
fn snake_case(name: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    let mut previous = '_';
    for character in name.chars() {
        let starts_word = !previous.is_ascii_alphanumeric() || (character.is_uppercase() && !previous.is_uppercase());
        match words.last_mut() {
            _ if !character.is_ascii_alphanumeric() => {}
            Some(word) if !starts_word => word.push(character.to_ascii_lowercase()),
            _ => words.push(character.to_ascii_lowercase().into()),
        }
        previous = character;
    }
    match words.join("_") {
        name if !name.starts_with(char::is_alphabetic) => format!("value{name}"),
        name if name == "gen" || syn::parse_str::<syn::Ident>(&name).is_err() => name + "_",
        name => name,
    }
}
