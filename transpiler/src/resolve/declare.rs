//! Gives every top-level declaration its id and its name. Types and signatures are left blank, for `types`.

use la_arena::Arena;

use super::scope::Entry;
use super::{Def, Origin, Scope, Scopes, Unit, Units, codes, imports};
use crate::base::diagnostic::Diagnostic;
use crate::ir::{self, AdtId, AdtKind, FnId, Lang, ModuleId, Program, TraitId};
use crate::syntax::ast::{self, Ident, Item, ItemKind, TypeBody};

/// The written form of each declaration, in source order.
#[derive(Default)]
pub(crate) struct Declarations<'a> {
    pub(crate) adts: Vec<(AdtId, &'a Item, &'a ast::TypeDef)>,
    pub(crate) traits: Vec<(TraitId, &'a Item, &'a ast::Trait)>,
    pub(crate) impls: Vec<(ModuleId, &'a Item, &'a ast::Impl)>,
    /// A function with its clauses, a test, or a constant.
    pub(crate) functions: Vec<(FnId, Vec<&'a Item>)>,
    /// The `extern` block of each type and function that has one, by the member's span.
    pub(crate) externs: foldhash::HashMap<crate::base::diagnostic::Span, &'a Item>,
    pub(crate) capsets: Vec<(ModuleId, &'a Ident, &'a [Ident])>,
}

#[derive(Clone, Copy)]
pub(super) enum Namespace {
    Values,
    Types,
}

impl Scope {
    pub(super) fn table(&mut self, namespace: Namespace) -> &mut foldhash::HashMap<crate::base::Name, Entry> {
        match namespace {
            Namespace::Values => &mut self.values,
            Namespace::Types => &mut self.types,
        }
    }
}

pub(crate) fn declare<'a>(
    modules: Arena<ir::Module>,
    units: &'a Units,
    root: ModuleId,
    errors: &mut Vec<Diagnostic>,
) -> (Program, Scopes, Declarations<'a>) {
    let mut declarer = Declarer { root, errors, found: Found::default() };
    let mut scopes = Scopes::default();
    for (module, unit) in units.iter() {
        let mut scope = if unit.origin == Origin::Core { std::mem::take(&mut scopes.core) } else { Scope::default() };
        let first_adt = declarer.found.declarations.adts.len();
        unit.ast.items.iter().for_each(|item| declarer.item(module, &mut scope, item, false));
        imports::resolve(unit, units, &scopes, &mut scope, declarer.errors);
        declarer.variants(first_adt, unit, &mut scope, &scopes.core);
        if unit.origin == Origin::Core {
            scopes.core = std::mem::take(&mut scope);
        }
        if unit.origin != Origin::User {
            scopes.privileged.insert(module);
        }
        scopes.modules.insert(module, scope);
    }
    let Found { adts, traits, functions, declarations } = declarer.found;
    let entry_point = |name: &str| match scopes.modules[root].values.get(name)?.def {
        Def::Function(id) if functions[id].module == root && functions[id].role == ir::Role::Function => Some(id),
        _ => None,
    };
    let (main, panic_handler) = (entry_point("main"), entry_point("panic"));
    if panic_handler.is_some() {
        // `@panic` is an entry point. A call of that name still means the built-in.
        scopes.modules[root].values.remove("panic");
    }
    let (impls, params, builtins, concurrency) = Default::default();
    let lang = lang(&scopes.core);
    let program = Program {
        modules,
        adts,
        traits,
        impls,
        functions,
        params,
        lang,
        builtins,
        root,
        main,
        panic_handler,
        concurrency,
        interface: ir::Interface::default(),
    };
    (program, scopes, declarations)
}

pub(super) fn define(
    scope: &mut Scope,
    namespace: Namespace,
    name: &Ident,
    entry: Entry,
    errors: &mut Vec<Diagnostic>,
) {
    let known = scope.table(namespace).entry(name.name.clone()).or_insert(entry);
    if known.def == Def::Broken {
        *known = entry;
    } else if known.def != entry.def && entry.def != Def::Broken {
        let (first, second) = (known.span.min(entry.span), known.span.max(entry.span));
        let message = format!("duplicate definition: `{}` is already defined", name.name);
        errors.push(Diagnostic::new(codes::DUPLICATE_NAME, second, message).also(first, "first defined here"));
    }
}

#[derive(Default)]
struct Found<'a> {
    adts: Arena<ir::Adt>,
    traits: Arena<ir::Trait>,
    functions: Arena<ir::Function>,
    declarations: Declarations<'a>,
}

struct Declarer<'a, 'e> {
    root: ModuleId,
    errors: &'e mut Vec<Diagnostic>,
    found: Found<'a>,
}

impl<'a> Declarer<'a, '_> {
    fn item(&mut self, module: ModuleId, scope: &mut Scope, item: &'a Item, in_public_block: bool) {
        let public = item.public || in_public_block;
        let (namespace, name, def) = match &item.kind {
            ItemKind::Function(function) if function.tests.is_some() || is_floating_test(item, function) => {
                if module == self.root {
                    self.function(module, item, &function.name, ir::Role::Test, false);
                }
                return;
            }
            ItemKind::Function(function) if self.add_clause(item, function) => return,
            ItemKind::Function(function) => (
                Namespace::Values,
                &function.name,
                self.function(module, item, &function.name, ir::Role::Function, public),
            ),
            ItemKind::Constant { name, .. } => {
                (Namespace::Values, name, self.function(module, item, name, ir::Role::Constant, public))
            }
            ItemKind::Type(written) => (Namespace::Types, &written.name, self.adt(module, item, written, public)),
            ItemKind::Trait(written) => (Namespace::Types, &written.name, self.trait_def(module, item, written)),
            ItemKind::Capset { name, members } => {
                self.found.declarations.capsets.push((module, name, members));
                (Namespace::Types, name, Def::Capset(self.found.declarations.capsets.len() - 1))
            }
            ItemKind::Impl(written) => return self.found.declarations.impls.push((module, item, written)),
            ItemKind::Extern { members, .. } => {
                for member in members {
                    self.found.declarations.externs.insert(member.span, item);
                    self.item(module, scope, member, public);
                }
                return;
            }
            ItemKind::Broken { name: Some(name), is_test: false } => {
                let entry = Entry { def: Def::Broken, public: true, span: name.span };
                define(scope, Namespace::Values, name, entry, self.errors);
                return define(scope, Namespace::Types, name, entry, self.errors);
            }
            _ => return,
        };
        define(scope, namespace, name, Entry { def, public, span: name.span }, self.errors);
    }

    fn function(&mut self, module: ModuleId, item: &'a Item, name: &Ident, role: ir::Role, public: bool) -> Def {
        let id = self.found.functions.alloc(ir::Function {
            public,
            docs: item.docs.clone(),
            role,
            ..ir::Function::blank(name.name.clone(), module, name.span)
        });
        self.found.declarations.functions.push((id, vec![item]));
        Def::Function(id)
    }

    /// Adds `function` to the one just before it, if that has the same name and leaves some arguments unmatched.
    fn add_clause(&mut self, item: &'a Item, function: &ast::Function) -> bool {
        let Some((id, clauses)) = self.found.declarations.functions.last_mut() else { return false };
        let selects = |clause: &&Item| match &clause.kind {
            ItemKind::Function(clause) => clause.guard.is_some() || !clause.params.iter().all(is_plain),
            _ => false,
        };
        let earlier = &self.found.functions[*id];
        let continues = earlier.name == function.name.name && earlier.span.file == item.span.file;
        let is_clause = continues && clauses.iter().chain([&item]).any(selects);
        clauses.extend(is_clause.then_some(item));
        is_clause
    }

    fn adt(&mut self, module: ModuleId, item: &'a Item, written: &'a ast::TypeDef, public: bool) -> Def {
        let kind = match written.body {
            TypeBody::Struct(_) => AdtKind::Struct,
            TypeBody::Sum(_) => AdtKind::Sum,
            TypeBody::Newtype(_) => AdtKind::Newtype,
            TypeBody::Opaque { .. } => AdtKind::Opaque,
        };
        let blank = ir::Adt::blank(written.name.name.clone(), module, written.name.span, kind);
        let id = self.found.adts.alloc(ir::Adt { public, docs: item.docs.clone(), ..blank });
        self.found.declarations.adts.push((id, item, written));
        Def::Adt(id)
    }

    fn trait_def(&mut self, module: ModuleId, item: &'a Item, written: &'a ast::Trait) -> Def {
        let id = self.found.traits.alloc(ir::Trait {
            name: written.name.name.clone(),
            module,
            public: item.public,
            docs: item.docs.clone(),
            span: written.name.span,
            generics: ir::Generics::default(),
            supertraits: Vec::new(),
            assoc_types: Vec::new(),
            methods: Vec::new(),
            native: None,
        });
        self.found.declarations.traits.push((id, item, written));
        Def::Trait(id)
    }

    /// Names the variants of this file's sum types. `type A = B` is one, if `B` names no type.
    fn variants(&mut self, first_adt: usize, unit: &Unit, scope: &mut Scope, core: &Scope) {
        for &(id, _, written) in &self.found.declarations.adts[first_adt..] {
            let is_type = |name: &Ident| {
                let key = &name.name;
                let declared = scope.types.contains_key(key) || core.types.contains_key(key);
                let is_param = written.generics.params.iter().any(|param| param.name.name == *key);
                let is_builtin = !key.starts_with(char::is_uppercase) || matches!(key.as_str(), "Never" | "FileHandle");
                (declared && *key != written.name.name) || is_param || is_builtin
            };
            let names: Vec<&Ident> = match &written.body {
                TypeBody::Sum(variants) => variants.iter().map(|variant| &variant.name).collect(),
                TypeBody::Newtype(ast::Type { kind: ast::TypeKind::Path(path), .. }) => match &path.segments[..] {
                    [name] if path.args.is_empty() && unit.origin == Origin::User && !is_type(name) => vec![name],
                    _ => continue,
                },
                _ => continue,
            };
            self.found.adts[id].kind = AdtKind::Sum;
            for (position, name) in names.into_iter().enumerate() {
                scope.variants.entry(name.name.clone()).or_default().push((id, position));
            }
        }
    }
}

/// The older spelling of a test without a target: `@test_name () -> void`.
fn is_floating_test(item: &Item, function: &ast::Function) -> bool {
    let returns_void = function.result.as_ref().is_none_or(|result| match &result.kind {
        ast::TypeKind::Path(path) => path.segments[0].name == "void",
        ast::TypeKind::Tuple(parts) => parts.is_empty(),
        _ => false,
    });
    let is_judged = super::attribute(item, "compile_fail").or(super::attribute(item, "fail")).is_some();
    function.name.name.starts_with("test_")
        && function.params.is_empty()
        && function.body.is_some()
        && (returns_void || is_judged)
}

fn is_plain(param: &ast::Param) -> bool {
    matches!(&param.pattern.kind, ast::PatternKind::Name { name, inner: None, .. } if !name.name.starts_with(char::is_uppercase))
}

fn lang(core: &Scope) -> Lang {
    let adt = |name: &str| match core.types.get(name).map(|entry| entry.def) {
        Some(Def::Adt(id)) => id,
        _ => unreachable!("the prelude declares the type `{name}`"),
    };
    let of_trait = |name: &str| match core.types.get(name).map(|entry| entry.def) {
        Some(Def::Trait(id)) => id,
        _ => unreachable!("the prelude declares the trait `{name}`"),
    };
    Lang {
        option: adt("Option"),
        result: adt("Result"),
        range: adt("Range"),
        set: adt("Set"),
        fixed_list: adt("FixedList"),
        duration: adt("Duration"),
        size: adt("Size"),
        error: adt("Error"),
        eq: of_trait("Eq"),
        comparable: of_trait("Comparable"),
        hashable: of_trait("Hashable"),
        printable: of_trait("Printable"),
        formattable: of_trait("Formattable"),
        debug: of_trait("Debug"),
        clone: of_trait("Clone"),
        default: of_trait("Default"),
        drop: of_trait("Drop"),
        sendable: of_trait("Sendable"),
        value: of_trait("Value"),
        iterator: of_trait("Iterator"),
        iterable: of_trait("Iterable"),
    }
}
