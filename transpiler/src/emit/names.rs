//! Gives each item its Rust name: the Ori name, unless Rust or the emitted code needs that for something else.

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;
use syn::Ident;

use super::nodes::ident;
use crate::ir::{AdtId, AdtKind, FnId, ImplId, ImplKind, ModuleId, Owner, ParamId, Program, TraitId, Ty};

/// What emitted code names without a path, where a type or a module could hide it.
const TYPES_IN_USE: &[&str] = &[
    "Arc",
    "Clone",
    "Copy",
    "Default",
    "DoubleEndedIterator",
    "Drop",
    "Eq",
    "Err",
    "Fn",
    "Held",
    "IntoIterator",
    "Iterator",
    "None",
    "Ok",
    "Option",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Rc",
    "Result",
    "Send",
    "Some",
    "Sized",
    "Sync",
    "bool",
    "char",
    "core",
    "f64",
    "i64",
    "ori",
    "ori_runtime",
    "std",
    "str",
    "u8",
    "usize",
];

/// The same for values.
const VALUES_IN_USE: &[&str] = &["Err", "None", "ORI_SOURCES", "ORI_TESTS", "Ok", "Some", "drop", "main"];

/// Methods that emitted code calls on values of any type.
const METHODS_IN_USE: &[&str] = &["clone"];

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
pub(super) struct Namespace {
    taken: HashSet<String>,
    /// The last number that was tried after each name.
    suffixes: HashMap<String, usize>,
}

impl Namespace {
    fn with(names: &[&str]) -> Self {
        Self { taken: names.iter().map(|name| (*name).to_owned()).collect(), suffixes: HashMap::default() }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    pub fn reserve(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    /// `wanted`, or if that is taken the first free one of `wanted2`, `wanted3` and so on.
    pub fn claim(&mut self, wanted: &str) -> Ident {
        let wanted = spelling(wanted);
        let mut name = wanted.clone();
        while !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(wanted.clone()).or_insert(1);
            *suffix += 1;
            name = format!("{wanted}{suffix}");
        }
        escape(&name)
    }
}

/// `name`, changed as little as it takes to make an identifier that is at most a keyword.
pub(super) fn spelling(name: &str) -> String {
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
pub(super) fn escape(name: &str) -> Ident {
    if KEYWORDS.contains(&name) { ident(&format!("r#{name}")) } else { ident(name) }
}

pub(super) fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name) || PATH_KEYWORDS.contains(&name)
}

/// Whether rustc accepts the name of a function, a field or a local without a warning.
pub(super) fn is_snake_case(name: &Ident) -> bool {
    let name = name.to_string();
    !name.contains(char::is_uppercase) && !name.trim_matches('_').contains("__")
}

/// The same for a type, a variant or a trait.
pub(super) fn is_camel_case(name: &Ident) -> bool {
    let name = name.to_string();
    let name = name.trim_matches('_');
    !name.starts_with(char::is_lowercase) && !name.contains('_')
}

/// `TreeNode` as `tree_node`.
pub(super) fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for c in name.chars() {
        if c.is_uppercase() && snake.ends_with(char::is_alphanumeric) {
            snake.push('_');
        }
        snake.extend(c.to_lowercase());
    }
    snake
}

/// A word for a type, of which to make names.
pub(super) fn type_word(program: &Program, ty: &Ty) -> String {
    match ty {
        Ty::Adt(adt, _) => program[*adt].name.to_string(),
        Ty::Param(_) | Ty::Assoc(_) => "Any".into(),
        Ty::List(_) => "List".into(),
        Ty::Map(..) => "Map".into(),
        Ty::Tuple(_) => "Tuple".into(),
        Ty::Function { .. } => "Function".into(),
        Ty::Iterator { .. } => "Iterator".into(),
        Ty::Object { traits, .. } => traits.iter().map(|bound| &*program[bound.id].name).collect(),
        _ => {
            let word = program.show(ty);
            word[..1].to_uppercase() + &word[1..]
        }
    }
}

/// What a function is in Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    Plain,
    /// A `const` item.
    Constant,
    /// A free function, though it is a method in Ori.
    Detached,
    /// A private function behind a public one of its name.
    Wrapped,
}

/// The Rust names of a program's own items.
#[derive(Default)]
pub(super) struct Names {
    pub modules: ArenaMap<ModuleId, Ident>,
    pub adts: ArenaMap<AdtId, Ident>,
    pub traits: ArenaMap<TraitId, Ident>,
    /// The trait that holds an extension's methods.
    pub extensions: ArenaMap<ImplId, Ident>,
    pub functions: ArenaMap<FnId, Ident>,
    /// The public functions that stand before those which are [`Form::Wrapped`].
    pub wrappers: ArenaMap<FnId, Ident>,
    /// The names of each module's types and traits, and of its values.
    pub types: ArenaMap<ModuleId, Namespace>,
    pub values: ArenaMap<ModuleId, Namespace>,
    /// The names that no local can have anywhere: in a pattern they would mean a constant or a constructor.
    pub constructors: Namespace,
    /// How many of the program's types and traits declare a method of each name.
    pub method_counts: HashMap<String, usize>,
    /// The names that would hide a type if a generic parameter had them.
    pub all_types: Namespace,
}

impl Names {
    pub fn new(program: &Program, form: impl Fn(FnId) -> Form) -> Self {
        let mut names = Self {
            constructors: Namespace::with(&["Err", "None", "ORI_SOURCES", "ORI_TESTS", "Ok", "Some"]),
            ..Self::default()
        };
        for (id, _) in program.modules.iter().filter(|(_, module)| !module.builtin) {
            names.types.insert(id, Namespace::with(TYPES_IN_USE));
            names.values.insert(id, Namespace::with(VALUES_IN_USE));
        }
        names.name_types(program);
        names.all_types.taken = names.types.values().flat_map(|types| types.taken.iter().cloned()).collect();
        names.name_functions(program, form);
        for param in program.params.values().filter(|param| param.const_type.is_some()) {
            names.constructors.reserve(&param.name);
        }
        names
    }

    /// The name of a generic parameter.
    pub fn param(&self, program: &Program, param: ParamId) -> Ident {
        match &*program[param].name {
            "Self" => ident("Self"),
            name if self.all_types.contains(name) => ident(&format!("{name}Param")),
            name => escape(&spelling(name)),
        }
    }

    fn name_types(&mut self, program: &Program) {
        let is_own = |module: ModuleId| !program[module].builtin;
        for (id, adt) in program.adts.iter().filter(|(_, adt)| is_own(adt.module)) {
            let name = self.types[adt.module].claim(&adt.name);
            if adt.kind == AdtKind::Newtype {
                self.values[adt.module].reserve(&name.to_string());
                self.constructors.reserve(&name.to_string());
            }
            self.adts.insert(id, name);
        }
        for (id, declared) in program.traits.iter().filter(|(_, declared)| is_own(declared.module)) {
            self.traits.insert(id, self.types[declared.module].claim(&declared.name));
        }
        for (id, block) in
            program.impls.iter().filter(|(_, block)| is_own(block.module) && block.kind == ImplKind::Extension)
        {
            self.extensions
                .insert(id, self.types[block.module].claim(&format!("{}Ext", type_word(program, &block.self_ty))));
        }
        for (id, module) in program.modules.iter().filter(|(id, module)| *id != program.root && !module.builtin) {
            let name = self.types[program.root].claim(&snake_case(&module.name));
            self.modules.insert(id, name);
        }
    }

    fn name_functions(&mut self, program: &Program, form: impl Fn(FnId) -> Form) {
        // Public functions choose first, so that their names are those that Rust callers expect.
        let mut functions: Vec<_> =
            program.functions.iter().filter(|(_, function)| !program[function.module].builtin).collect();
        functions.sort_by_key(|(_, function)| !function.public);
        for (id, function) in functions {
            let values = &mut self.values[function.module];
            let name = match function.owner {
                Owner::Module if program.main == Some(id) => values.claim("program"),
                Owner::Module if form(id) == Form::Wrapped => {
                    self.wrappers.insert(id, values.claim(&function.name));
                    values.claim(&format!("{}_boxed", function.name))
                }
                Owner::Module if form(id) == Form::Constant => {
                    let name = values.claim(&function.name.to_uppercase());
                    self.constructors.reserve(&name.to_string());
                    name
                }
                Owner::Module => values.claim(&function.name),
                Owner::Impl(block) if form(id) == Form::Detached => values.claim(&format!(
                    "{}_{}",
                    function.name,
                    snake_case(&type_word(program, &program[block].self_ty))
                )),
                owner => {
                    if !matches!(owner, Owner::Impl(block) if matches!(program[block].kind, ImplKind::Trait(_))) {
                        *self.method_counts.entry(function.name.to_string()).or_default() += 1;
                    }
                    let suffix = if METHODS_IN_USE.contains(&&*function.name) { "_value" } else { "" };
                    escape(&spelling(&format!("{}{suffix}", function.name)))
                }
            };
            self.functions.insert(id, name);
        }
    }
}
