//! What the checker knows about declarations beyond what the core records.

use std::path::PathBuf;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;

use super::Input;
use super::echoes::Lost;
use super::index::Recorder;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtId, AdtKind, FnId, ImplId, Literal, ModuleId, ParamId, Predicate, Program, TraitId, TraitRef, Ty};
use crate::resolve::{Def, Unit};
use crate::syntax::ast;

/// Stands for a type that was left out, until a body gives it an inference variable.
pub(super) const HOLE: Ty = Ty::Var(u32::MAX);

pub(super) fn has_vars(ty: &Ty) -> bool {
    ty.contains(&mut |part| matches!(part, Ty::Var(_)))
}

pub(super) fn replace_vars(ty: &Ty, with: &Ty) -> Ty {
    if matches!(ty, Ty::Var(_)) { with.clone() } else { ty.map_children(|child| replace_vars(child, with)) }
}

pub(super) fn has_error(ty: &Ty) -> bool {
    ty.contains(&mut |part| matches!(part, Ty::Error))
}

pub(super) struct Context<'a> {
    pub(super) input: Input<'a>,
    pub(super) program: Program,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) index: Recorder,
    pub(super) lost: Lost,
    pub(super) embedded: Vec<PathBuf>,
    pub(super) signatures: ArenaMap<FnId, Rc<Signature<'a>>>,
    pub(super) progress: ArenaMap<FnId, Progress>,
    /// Further labels for parameters, each with its position.
    pub(super) aliases: HashMap<FnId, Vec<(Name, usize)>>,
    pub(super) param_defaults: HashMap<ParamId, Ty>,
    pub(super) assoc_defaults: HashMap<(TraitId, Name), Ty>,
    /// Each trait's `impl`s, by the head of their type.
    pub(super) trait_impls: HashMap<(TraitId, Head), Vec<ImplId>>,
    /// The methods of inherent `impl`s and of extensions.
    pub(super) own_methods: HashMap<(Head, Name), Vec<FnId>>,
    pub(super) trait_methods: HashMap<Name, Vec<FnId>>,
    /// The struct that stands for each `def impl`, with its module.
    pub(super) default_providers: HashMap<TraitId, Vec<(ModuleId, AdtId)>>,
    /// The struct of closures made for handlers of a trait that define these methods.
    pub(super) handlers: HashMap<(TraitId, Vec<FnId>), AdtId>,
    /// The struct made for a handler's state that is written with these fields.
    pub(super) handler_states: HashMap<Vec<Name>, AdtId>,
    /// The capabilities with providers that some function type uses.
    pub(super) used_by_values: HashSet<TraitId>,
    /// What each `impl Trait` result promises.
    pub(super) opaque_bounds: HashMap<FnId, Vec<Predicate>>,
    /// The type behind each.
    pub(super) hidden_types: HashMap<FnId, Ty>,
    /// Written types that can be judged only once all `impl`s are known.
    pub(super) unjudged: Vec<(Ty, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    Started,
    Done,
}

/// The generic parameters and the `Self` that written types may name.
#[derive(Clone)]
pub(super) struct TypeScope {
    pub(super) module: ModuleId,
    pub(super) params: Vec<ParamId>,
    pub(super) predicates: Vec<Predicate>,
    pub(super) self_ty: Option<Ty>,
    /// The values of `Self.Name` in an `impl`.
    pub(super) assoc_types: Vec<(Name, Ty)>,
    /// A written parameter that can be only one type: the `I` of `@from_iter<I: Iterator>`.
    pub(super) alias: Option<(Name, Ty)>,
    /// The local constants in scope.
    pub(super) constants: Vec<(Name, Literal)>,
}

impl TypeScope {
    pub(super) fn of(module: ModuleId) -> Self {
        Self {
            module,
            params: Vec::new(),
            predicates: Vec::new(),
            self_ty: None,
            assoc_types: Vec::new(),
            alias: None,
            constants: Vec::new(),
        }
    }
}

/// How a function was written.
pub(super) struct Signature<'a> {
    /// Its clauses, or the one declaration of a constant.
    pub(super) items: Vec<&'a ast::Item>,
    pub(super) scope: TypeScope,
    /// The parameters that arguments fill: all but the capabilities.
    pub(super) params: Vec<Parameter>,
    /// `self` is a parameter although it was not written.
    pub(super) implicit_self: bool,
    pub(super) capabilities: Vec<Capability>,
    /// A type was left out, so the body must be checked before any call.
    pub(super) inferred: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Parameter {
    pub(super) default: Option<ast::ExprId>,
    pub(super) variadic: bool,
    pub(super) lazy: bool,
}

/// One entry of a `uses` clause other than `Suspend`.
#[derive(Clone, PartialEq)]
pub(super) struct Capability {
    pub(super) name: Name,
    pub(super) of_trait: Option<TraitId>,
    /// A provider arrives in a parameter. Otherwise the capability only marks the function.
    pub(super) passed: bool,
}

impl<'a> Signature<'a> {
    /// The span of the whole declaration.
    pub(super) fn region(&self) -> Span {
        self.items.iter().map(|item| item.span).reduce(Span::to).unwrap_or_default()
    }

    pub(super) fn clauses(&self) -> impl Iterator<Item = &'a ast::Function> + use<'a, '_> {
        self.items.iter().filter_map(|item| match &item.kind {
            ast::ItemKind::Function(function) => Some(&**function),
            _ => None,
        })
    }
}

/// The outermost part of a type, by which `impl`s are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Adt(AdtId),
    Iterator {
        double_ended: bool,
    },
    Other(std::mem::Discriminant<Ty>),
    /// A bare parameter, which any type fits.
    Any,
}

impl Head {
    pub(super) fn of(ty: &Ty) -> Self {
        match ty {
            Ty::Adt(id, _) => Head::Adt(*id),
            Ty::Iterator { double_ended, .. } => Head::Iterator { double_ended: *double_ended },
            Ty::Param(_) => Head::Any,
            _ => Head::Other(std::mem::discriminant(ty)),
        }
    }

    /// The heads under which an `impl` for `ty` may be filed.
    pub(super) fn matching(ty: &Ty) -> impl Iterator<Item = Head> + use<> {
        let head = Head::of(ty);
        std::iter::once(head).chain((head != Head::Any).then_some(Head::Any))
    }
}

impl<'a> Context<'a> {
    pub(super) fn new(program: Program, input: Input<'a>) -> Self {
        Self {
            input,
            program,
            diagnostics: Vec::new(),
            index: Recorder::new(input.indexes),
            lost: Lost::new(input.sources, input.units, input.scopes),
            embedded: Vec::new(),
            signatures: ArenaMap::default(),
            progress: ArenaMap::default(),
            aliases: HashMap::default(),
            param_defaults: HashMap::default(),
            assoc_defaults: HashMap::default(),
            trait_impls: HashMap::default(),
            own_methods: HashMap::default(),
            trait_methods: HashMap::default(),
            default_providers: HashMap::default(),
            handlers: HashMap::default(),
            handler_states: HashMap::default(),
            used_by_values: HashSet::default(),
            opaque_bounds: HashMap::default(),
            hidden_types: HashMap::default(),
            unjudged: Vec::new(),
        }
    }

    pub(super) fn unit(&self, module: ModuleId) -> &'a Unit {
        &self.input.units[module]
    }

    /// Reports an error, and gives the type of what has one.
    pub(super) fn fail(&mut self, error: Diagnostic) -> Ty {
        self.diagnostics.push(error);
        Ty::Error
    }

    pub(super) fn is_builtin(&self, module: ModuleId) -> bool {
        self.program[module].builtin
    }

    pub(super) fn core_function(&self, name: &str) -> FnId {
        match self.input.scopes.core.values.get(name).map(|entry| entry.def) {
            Some(Def::Function(id)) => id,
            _ => unreachable!("the prelude declares `@{name}`"),
        }
    }

    pub(super) fn core_trait(&self, name: &str) -> TraitId {
        match self.input.scopes.core.types.get(name).map(|entry| entry.def) {
            Some(Def::Trait(id)) => id,
            _ => unreachable!("the prelude declares the trait `{name}`"),
        }
    }

    /// Whether `id` is the prelude's trait of that name.
    pub(super) fn is_core_trait(&self, id: TraitId, name: &str) -> bool {
        self.program[id].name == name && self.is_builtin(self.program[id].module)
    }

    pub(super) fn option(&self, item: Ty) -> Ty {
        Ty::adt(self.program.lang.option, [item])
    }

    pub(super) fn result(&self, value: Ty, error: Ty) -> Ty {
        Ty::adt(self.program.lang.result, [value, error])
    }

    /// The position of the variant `name`, if `ty` is a sum type that has it.
    pub(super) fn variant_of(&self, ty: &Ty, name: &str) -> Option<usize> {
        let Ty::Adt(id, _) = ty else { return None };
        let adt = &self.program[*id];
        adt.variants.iter().position(|variant| adt.kind == AdtKind::Sum && variant.name == name)
    }

    pub(super) fn literal_type(&self, literal: &Literal) -> Ty {
        match literal {
            Literal::Int(_) => Ty::Int,
            Literal::Float(_) => Ty::Float,
            Literal::Bool(_) => Ty::Bool,
            Literal::Char(_) => Ty::Char,
            Literal::Byte(_) => Ty::Byte,
            Literal::Str(_) => Ty::Str,
            Literal::Duration(_) => Ty::adt(self.program.lang.duration, []),
            Literal::Size(_) => Ty::adt(self.program.lang.size, []),
        }
    }

    /// The type of an item, if a list of either kind is expected.
    pub(super) fn expected_item(&self, expected: Option<&Ty>) -> Option<Ty> {
        match expected? {
            Ty::List(item) => Some((**item).clone()),
            Ty::Error => Some(Ty::Error),
            other => other.args_of(self.program.lang.fixed_list).map(|args| args[0].clone()),
        }
    }

    /// The type inside `ty`, if that is a newtype.
    pub(super) fn wrapped(&self, ty: &Ty) -> Option<Ty> {
        let Ty::Adt(id, args) = ty else { return None };
        (self.program[*id].kind == AdtKind::Newtype).then(|| self.program.field_type(*id, args, 0, 0))
    }

    /// Where a parameter gets its name: in the first clause that has that name for it.
    pub(super) fn parameter_name(&self, id: FnId, position: usize) -> Option<&'a ast::Ident> {
        let (signature, wanted) = (self.signatures.get(id)?, &self.program[id].params.get(position)?.name);
        let written = position.checked_sub(usize::from(signature.implicit_self))?;
        signature.clauses().find_map(|clause| match &clause.params.get(written)?.pattern.kind {
            ast::PatternKind::Name { name, .. } if name.name == *wanted => Some(name),
            _ => None,
        })
    }

    /// The method of `methods` that is called `name`.
    pub(super) fn named(&self, methods: &[FnId], name: &str) -> Option<FnId> {
        methods.iter().copied().find(|method| self.program[*method].name == name)
    }

    /// `bound` of `ty`, and then all its supertraits.
    pub(super) fn with_supertraits(&self, ty: &Ty, bound: &TraitRef) -> Vec<TraitRef> {
        let mut all = vec![bound.clone()];
        let mut next = 0;
        while let Some(bound) = all.get(next) {
            let declared = &self.program[bound.id];
            let args = trait_args(ty, bound);
            for parent in &declared.supertraits {
                let parent = parent.map(|arg| arg.substitute(&declared.generics.params, &args));
                if !all.contains(&parent) {
                    all.push(parent);
                }
            }
            next += 1;
        }
        all
    }

    /// The traits that an object of `bound` has. A hash can be asked of any value, but two objects cannot be compared.
    pub(super) fn object_traits(&self, ty: &Ty, bound: &TraitRef) -> Vec<TraitRef> {
        let mut all = self.with_supertraits(ty, bound);
        if all.iter().any(|each| each.id == self.program.lang.hashable) {
            all.retain(|each| each.id != self.program.lang.eq);
        }
        all
    }

    /// The trait among `bound` and its supertraits that declares the associated type `name`.
    pub(super) fn assoc_owner(&self, ty: &Ty, bound: &TraitRef, name: &str) -> Option<TraitRef> {
        let declares = |owner: &TraitRef| self.program[owner.id].assoc_types.iter().any(|assoc| assoc.name == name);
        self.with_supertraits(ty, bound).into_iter().find(declares)
    }
}

/// The arguments for a trait's generic parameters, `Self` first.
pub(super) fn trait_args(ty: &Ty, bound: &TraitRef) -> Vec<Ty> {
    std::iter::once(ty).chain(bound.args.iter()).cloned().collect()
}

/// The parameters themselves, as arguments.
pub(super) fn identity(params: &[ParamId]) -> impl Iterator<Item = Ty> {
    params.iter().map(|param| Ty::Param(*param))
}

impl Capability {
    /// Whether the specification itself declares the capability.
    pub(super) fn is_standard(name: &str) -> bool {
        matches!(name, "Cache" | "Clock" | "Crypto" | "Env" | "FileSystem" | "Http" | "Logger" | "Print" | "Random")
    }

    /// The name of the local that holds the provider: `file_system` for `FileSystem`.
    pub(super) fn local_name(&self) -> Name {
        heck::ToSnakeCase::to_snake_case(self.name.as_str()).into()
    }
}
