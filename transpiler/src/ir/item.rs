//! Declarations.

use super::{Body, FnId, ImplId, ModuleId, ParamId, TraitId, TraitRef, Ty};
use crate::base::Name;
use crate::base::diagnostic::{FileId, Span};

/// A source file.
#[derive(Clone, Debug)]
pub struct Module {
    /// The file's stem, or its folder's name for a `mod.ori`. It is any text, and several modules may share it.
    pub name: Name,
    pub file: FileId,
    /// It belongs to the prelude or the standard library: all that it declares is in the runtime already.
    pub builtin: bool,
}

/// A generic parameter.
#[derive(Clone, Debug)]
pub struct GenericParam {
    pub name: Name,
    /// `int` or `bool`, for a constant parameter.
    pub const_type: Option<Ty>,
    /// Set by `rules` where the arguments must be Sendable.
    pub send: bool,
    pub span: Span,
}

/// Generic parameters, and what is required of them.
#[derive(Clone, Debug, Default)]
pub struct Generics {
    pub params: Vec<ParamId>,
    pub predicates: Vec<Predicate>,
}

/// `ty: bound`, perhaps with some of the trait's associated types fixed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    pub ty: Ty,
    pub bound: TraitRef,
    pub assoc: Vec<(Name, Ty)>,
}

/// A declared type.
#[derive(Clone, Debug)]
pub struct Adt {
    pub name: Name,
    pub module: ModuleId,
    pub public: bool,
    pub docs: Vec<Name>,
    pub span: Span,
    pub generics: Generics,
    pub kind: AdtKind,
    /// A struct has one, and a newtype has one with the one field `inner`.
    pub variants: Vec<Variant>,
    /// The derived traits, which are also among the program's `impls`.
    pub derives: Vec<TraitId>,
    /// Present if Rust has this type already.
    pub native: Option<NativeType>,
    /// The arguments of `#repr(…)`, such as `c`, or `aligned` and `16`.
    pub repr: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AdtKind {
    Struct,
    Sum,
    Newtype,
    /// Its contents are hidden from Ori.
    Opaque,
}

/// A type of the runtime, or of an `extern "rust"` block. Its variants are tuple variants.
#[derive(Clone, Debug)]
pub struct NativeType {
    /// The text of `#rust("…")` for a type of the runtime, or else the Rust path.
    pub path: Name,
    /// `#copy`: it is `Copy` if its arguments are.
    pub copy: bool,
    /// It is Sendable if its arguments are. The prelude marks the others `#unsendable`.
    pub sendable: bool,
}

#[derive(Clone, Debug)]
pub struct Variant {
    pub name: Name,
    pub docs: Vec<Name>,
    pub span: Span,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub struct Field {
    /// Digits, if the field was written as a bare type.
    pub name: Name,
    pub docs: Vec<Name>,
    pub span: Span,
    pub ty: Ty,
}

#[derive(Clone, Debug)]
pub struct Trait {
    pub name: Name,
    pub module: ModuleId,
    pub public: bool,
    pub docs: Vec<Name>,
    pub span: Span,
    /// The first parameter is `Self`.
    pub generics: Generics,
    pub supertraits: Vec<TraitRef>,
    pub assoc_types: Vec<AssocType>,
    pub methods: Vec<FnId>,
    /// The text of `#rust("…")`, for a trait of the prelude.
    pub native: Option<Name>,
}

#[derive(Clone, Debug)]
pub struct AssocType {
    pub name: Name,
    pub bounds: Vec<TraitRef>,
}

#[derive(Clone, Debug)]
pub struct Impl {
    pub module: ModuleId,
    pub span: Span,
    pub generics: Generics,
    pub self_ty: Ty,
    pub kind: ImplKind,
    /// A value for each of the trait's associated types, defaults included.
    pub assoc_types: Vec<(Name, Ty)>,
    pub methods: Vec<FnId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ImplKind {
    /// For a type that the program declares, or in the prelude.
    Inherent,
    /// Methods added to any type, a built-in one or a bare parameter too.
    Extension,
    Trait(TraitRef),
    /// Made by `#derive`, and without methods.
    Derived(TraitId),
}

/// A function, a method, a constant or a test.
#[derive(Clone, Debug)]
pub struct Function {
    /// A name that the checker made up may equal another one.
    pub name: Name,
    pub module: ModuleId,
    pub owner: Owner,
    pub role: Role,
    pub public: bool,
    pub docs: Vec<Name>,
    /// Where the name stands.
    pub span: Span,
    /// The owner's parameters and predicates first, then the function's own.
    pub generics: Generics,
    pub receiver: Receiver,
    /// The receiver first, and one for each capability last.
    pub params: Vec<Param>,
    pub result: Ty,
    /// `uses Suspend`.
    pub suspends: bool,
    pub definition: Definition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Module,
    Trait(TraitId),
    Impl(ImplId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Function,
    /// `let $name`. It is pure, and each use is a call without arguments.
    Constant,
    Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    None,
    /// `self`. The method may assign to it, but the caller does not see that.
    Value,
    /// `self`, which is stored back in the caller's place. `rules` works out which methods are such.
    Mutable,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: Name,
    pub ty: Ty,
    /// `#task(name)` in the prelude: the closures in this argument run as tasks.
    pub task: bool,
}

#[derive(Clone, Debug)]
pub enum Definition {
    Body(Box<Body>),
    /// A trait's method that has no default, or a built-in one that is called through its trait.
    Required,
    /// The template of `#rust("…")`.
    Native(Name),
    Extern(Extern),
    /// Left out of the program, and called by nothing in it: a test that does not run, for one.
    Omitted,
}

/// A function of an `extern` block.
#[derive(Clone, Debug)]
pub struct Extern {
    pub abi: Abi,
    /// `from "…"`: a library for C, a path's prefix for Rust.
    pub from: Option<Name>,
    /// `as "…"`, or else the function's name.
    pub symbol: Name,
    /// For each parameter and then the result, the name of the C type if one was written (`c_int`, `c_float`).
    pub c_types: Vec<Option<Name>>,
    /// One for each parameter.
    pub modes: Vec<ParamMode>,
}

/// The word before a parameter of an `extern` function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParamMode {
    Plain,
    Owned,
    Borrowed,
    Mutable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abi {
    C,
    Rust,
}

impl Adt {
    /// A private type that has no parameters and no variants yet.
    pub fn blank(name: Name, module: ModuleId, span: Span, kind: AdtKind) -> Self {
        let (docs, generics, variants, derives, repr) = Default::default();
        Self { name, module, public: false, docs, span, generics, kind, variants, derives, native: None, repr }
    }
}

impl Function {
    /// A private function of `module` that has no signature and no definition yet.
    pub fn blank(name: Name, module: ModuleId, span: Span) -> Self {
        Self {
            name,
            module,
            owner: Owner::Module,
            role: Role::Function,
            public: false,
            docs: Vec::new(),
            span,
            generics: Generics::default(),
            receiver: Receiver::None,
            params: Vec::new(),
            result: Ty::Void,
            suspends: false,
            definition: Definition::Omitted,
        }
    }

    /// Whether its first parameter is `self`. `lower` also makes other parameters mutable receivers.
    pub(crate) fn takes_self(&self) -> bool {
        self.receiver != Receiver::None && self.params[0].name == "self"
    }

    /// The body, if the function is written in Ori.
    pub fn body(&self) -> Option<&Body> {
        match &self.definition {
            Definition::Body(body) => Some(body),
            _ => None,
        }
    }
}

impl Predicate {
    /// `ty: bound`, with no associated type fixed.
    pub fn new(ty: Ty, bound: TraitRef) -> Self {
        Self { ty, bound, assoc: Vec::new() }
    }

    /// The same predicate, with `change` applied to each type.
    #[must_use]
    pub fn map(&self, mut change: impl FnMut(&Ty) -> Ty) -> Self {
        let assoc = self.assoc.iter().map(|(name, ty)| (name.clone(), change(ty))).collect();
        Self { ty: change(&self.ty), bound: self.bound.map(change), assoc }
    }
}
