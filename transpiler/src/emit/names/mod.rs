//! Gives each item its Rust name: the Ori name, unless Rust or the emitted code needs that for something else.

mod members;
mod methods;
mod params;
mod spelling;

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;
use syn::Ident;

pub(super) use methods::methods_of;
pub(super) use spelling::{Namespace, escape, is_camel_case, is_keyword, is_snake_case, snake_case, spelling, text_of};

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

/// A declaration at the top of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Declaration {
    Adt(AdtId),
    Trait(TraitId),
    Impl(ImplId),
    Function(FnId),
}

impl Declaration {
    /// The trait or the extension whose Rust trait declares the methods of `owner`.
    pub fn holding(program: &Program, owner: Owner) -> Option<Self> {
        match owner {
            Owner::Module => None,
            Owner::Trait(id) => Some(Self::Trait(id)),
            Owner::Impl(id) => match &program[id].kind {
                ImplKind::Trait(bound) => Some(Self::Trait(bound.id)),
                ImplKind::Extension => Some(Self::Impl(id)),
                ImplKind::Inherent | ImplKind::Derived(_) => None,
            },
        }
    }

    pub fn module(self, program: &Program) -> ModuleId {
        match self {
            Self::Adt(id) => program[id].module,
            Self::Trait(id) => program[id].module,
            Self::Impl(id) => program[id].module,
            Self::Function(id) => program[id].module,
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
    /// The module of each declaration that stands [apart](super::apart).
    pub apart: HashMap<Declaration, Ident>,
    /// The free functions that hold the bodies of the methods of such a declaration.
    pub bodies: ArenaMap<FnId, Ident>,
    pub params: ArenaMap<ParamId, Ident>,
    /// The names of each module's types and traits, and of its values.
    pub types: ArenaMap<ModuleId, Namespace>,
    pub values: ArenaMap<ModuleId, Namespace>,
    /// The names that no local can have anywhere: in a pattern they would mean a constant or a constructor.
    pub constructors: Namespace,
    /// The names of the types, traits and modules that the program declares.
    pub all_types: Namespace,
    /// The methods that share their name with none that Rust could prefer.
    pub unrivalled: HashSet<FnId>,
    /// The associated types of all traits, as Ori names them.
    assoc_types: Namespace,
}

impl Names {
    /// With `exports`, Rust code relies on the names.
    pub fn new(program: &Program, exports: bool, apart: &[Declaration], form: impl Fn(FnId) -> Form) -> Self {
        let mut names = Self {
            constructors: Namespace::with(&["Err", "None", "ORI_SOURCES", "ORI_TESTS", "ORI_VALUE", "Ok", "Some"]),
            ..Self::default()
        };
        for (id, _) in program.modules.iter().filter(|(_, module)| !module.builtin) {
            names.types.insert(id, Namespace::with(TYPES_IN_USE));
            names.values.insert(id, Namespace::with(VALUES_IN_USE));
        }
        if !exports {
            // A newtype is a value too, and the table of sources has an attribute of that tool.
            names.types[program.root].include(&Namespace::with(&["ORI_SOURCES", "ORI_TESTS", "rustfmt"]));
        }
        names.name_types(program);
        names.name_functions(program, &form);
        names.name_methods(program, &form);
        apart.iter().for_each(|declaration| names.set_apart(program, *declaration));
        names.name_bodies(program);
        names.gather_types(program);
        names.name_params(program);
        names
    }

    /// The name of a type, a trait, an extension's trait or a function.
    pub fn of(&self, declaration: Declaration) -> &Ident {
        match declaration {
            Declaration::Adt(id) => &self.adts[id],
            Declaration::Trait(id) => &self.traits[id],
            Declaration::Impl(id) => &self.extensions[id],
            Declaration::Function(id) => &self.functions[id],
        }
    }

    fn set_apart(&mut self, program: &Program, declaration: Declaration) {
        let wanted = snake_case(&spelling::camel_case(&text_of(self.of(declaration))));
        let module = self.types[program.root].claim(&wanted);
        self.apart.insert(declaration, module);
    }

    fn name_bodies(&mut self, program: &Program) {
        for (id, function) in program.functions.iter().filter(|(_, function)| function.body().is_some()) {
            let holder = Declaration::holding(program, function.owner).filter(|holder| self.apart.contains_key(holder));
            let word = match (function.owner, holder) {
                (_, None) => continue,
                (Owner::Impl(block), _) => type_word(program, &program[block].self_ty),
                (_, Some(holder)) => text_of(self.of(holder)),
            };
            let wanted = snake_case(&spelling::camel_case(&format!("{}_{word}", function.name)));
            self.bodies.insert(id, self.values[function.module].claim(&wanted));
        }
    }

    fn gather_types(&mut self, program: &Program) {
        let types = self.adts.iter().filter(|(id, _)| program[*id].native.is_none()).map(|(_, name)| name);
        let traits = self.traits.values().chain(self.extensions.values());
        for name in types.chain(traits).chain(self.modules.values()).chain(self.apart.values()) {
            self.all_types.reserve(&text_of(name));
        }
        for assoc in program.traits.values().flat_map(|declared| &declared.assoc_types) {
            self.assoc_types.reserve(&assoc.name);
        }
    }

    fn name_types(&mut self, program: &Program) {
        let is_own = |module: ModuleId| !program[module].builtin;
        for (id, adt) in program.adts.iter().filter(|(_, adt)| is_own(adt.module)) {
            let name = self.types[adt.module].claim(&adt.name);
            if adt.kind == AdtKind::Newtype {
                self.values[adt.module].reserve(&text_of(&name));
                self.constructors.reserve(&text_of(&name));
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
                Owner::Impl(_) | Owner::Trait(_) => continue,
            };
            self.functions.insert(id, name);
        }
    }
}
