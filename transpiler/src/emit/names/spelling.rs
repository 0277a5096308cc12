//! What Rust accepts as a name, and how names are kept distinct.

use foldhash::{HashMap, HashSet};
use syn::Ident;
use syn::ext::IdentExt;

use crate::emit::nodes::ident;

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// The keywords that have no raw form.
const PATH_KEYWORDS: &[&str] = &["Self", "_", "crate", "self", "super"];

/// The names that are taken in one namespace.
#[derive(Clone, Debug, Default)]
pub(in crate::emit) struct Namespace {
    taken: HashSet<String>,
    /// The last number that was tried after each name.
    suffixes: HashMap<String, usize>,
}

impl Namespace {
    pub fn with(names: &[&str]) -> Self {
        Self { taken: names.iter().map(|name| (*name).to_owned()).collect(), suffixes: HashMap::default() }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    pub fn include(&mut self, other: &Self) {
        self.taken.extend(other.taken.iter().cloned());
    }

    /// `wanted`, or if that is taken the first free one of `wanted2`, `wanted3` and so on.
    pub fn claim(&mut self, wanted: &str) -> Ident {
        self.claim_beside(wanted, |_| false)
    }

    /// As [`Namespace::claim`], and none of the names that are taken `elsewhere`.
    pub fn claim_beside(&mut self, wanted: &str, elsewhere: impl Fn(&str) -> bool) -> Ident {
        let wanted = spelling(wanted);
        let mut name = wanted.clone();
        while elsewhere(&name) || !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(wanted.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}{suffix}");
        }
        escape(&name)
    }
}

/// `name`, changed as little as it takes to make an identifier that is at most a keyword.
pub(in crate::emit) fn spelling(name: &str) -> String {
    let mut spelled: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if spelled.starts_with(|c: char| c.is_ascii_digit()) {
        spelled.insert(0, '_');
    }
    while spelled.is_empty() || PATH_KEYWORDS.contains(&&*spelled) {
        spelled.push('_');
    }
    spelled
}

/// The identifier for a name that [`spelling`] gave.
pub(in crate::emit) fn escape(name: &str) -> Ident {
    if KEYWORDS.contains(&name) { ident(&format!("r#{name}")) } else { ident(name) }
}

pub(in crate::emit) fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name) || PATH_KEYWORDS.contains(&name)
}

/// Whether rustc accepts the name of a function, a field or a local without a warning.
pub(in crate::emit) fn is_snake_case(name: &Ident) -> bool {
    let name = name.to_string();
    !name.contains(char::is_uppercase) && !name.trim_matches('_').contains("__")
}

/// The same for a type, a variant or a trait.
pub(in crate::emit) fn is_camel_case(name: &Ident) -> bool {
    let name = name.to_string();
    let name = name.trim_matches('_');
    !name.starts_with(char::is_lowercase) && !name.contains('_')
}

/// `TreeNode` as `tree_node`.
pub(in crate::emit) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for c in name.chars() {
        if c.is_uppercase() && snake.ends_with(char::is_alphanumeric) {
            snake.push('_');
        }
        snake.extend(c.to_lowercase());
    }
    snake
}

/// `tree_node` as `TreeNode`.
pub(in crate::emit) fn camel_case(name: &str) -> String {
    let words = name.split('_').filter(|word| !word.is_empty());
    words.map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

/// The identifier for `name`, which Rust knows as `spelled`. One that had to change gives way to its siblings.
pub(super) fn among_siblings(name: &str, mut spelled: String, is_sibling: impl Fn(&str) -> bool) -> Ident {
    while spelled != name && is_sibling(&spelled) {
        spelled.push('_');
    }
    escape(&spelled)
}

/// The text of an identifier, without its `r#`.
pub(in crate::emit) fn text_of(name: &Ident) -> String {
    name.unraw().to_string()
}
