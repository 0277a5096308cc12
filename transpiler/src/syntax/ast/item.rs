//! Declarations.

use super::{Argument, ExprId, Ident, Pattern, Type, TypePath};
use crate::base::Name;
use crate::base::diagnostic::Span;

/// A declaration of a file, or a member of a trait, `impl`, `extend` or `extern` block.
#[derive(Debug)]
pub struct Item {
    /// The comment lines directly above, without `//` and the space after it.
    pub docs: Vec<Name>,
    pub attributes: Vec<Attribute>,
    pub public: bool,
    pub kind: ItemKind,
    /// From the first attribute to the end.
    pub span: Span,
}

/// `#name`, `#name(…)` or `#[name(…)]`.
#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: Ident,
    pub args: Vec<Argument>,
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Use(Use),
    /// `extension "./path" { Type.method }`.
    UseExtension {
        path: ImportPath,
        methods: Vec<(Ident, Ident)>,
    },
    /// `@name (…)`, and the constant function `$name (…)`.
    Function(Box<Function>),
    /// `let $name = …` and `$name = …`.
    Constant {
        name: Ident,
        ty: Option<Type>,
        value: ExprId,
    },
    Type(TypeDef),
    Trait(Trait),
    Impl(Impl),
    /// `type Item: Bound = Default`, as a member of a trait or an `impl`.
    AssocType {
        name: Ident,
        bounds: Vec<TypePath>,
        value: Option<Type>,
    },
    Capset {
        name: Ident,
        members: Vec<Ident>,
    },
    /// `extern "c" from "library" #attribute(…) { … }`. Its members are functions and opaque types.
    Extern {
        abi: Ident,
        from: Option<Name>,
        attributes: Vec<Attribute>,
        members: Vec<Item>,
    },
    /// A declaration with a syntax error. Its name, if it was read, keeps uses of it from being reported too.
    Broken {
        name: Option<Ident>,
        is_test: bool,
    },
}

#[derive(Debug)]
pub struct Use {
    pub path: ImportPath,
    /// `use "./math" as math`.
    pub alias: Option<Ident>,
    pub names: Vec<ImportedName>,
}

#[derive(Debug)]
pub enum ImportPath {
    /// `"./math"`.
    Relative(Ident),
    /// `std.math`.
    Module(Vec<Ident>),
}

/// `add`, `$limit`, `::private`, `add as plus`, `Logger without def`.
#[derive(Debug)]
pub struct ImportedName {
    pub name: Ident,
    pub alias: Option<Ident>,
    pub private: bool,
    pub without_default: bool,
}

/// A function, a method, a test, or one clause of a function.
#[derive(Debug)]
pub struct Function {
    pub name: Ident,
    /// `tests @a tests @b`. It is empty for `tests _`.
    pub tests: Option<Vec<Ident>>,
    pub generics: Generics,
    /// `self` is a parameter whose pattern is that name.
    pub params: Vec<Param>,
    pub result: Option<Type>,
    /// `FFI("library")` is recorded as `FFI`.
    pub uses: Vec<Ident>,
    pub guard: Option<ExprId>,
    pub contracts: Vec<Contract>,
    /// A trait's required methods, `extern` functions and built-ins have none.
    pub body: Option<ExprId>,
    /// `as "symbol"`, in an `extern` block.
    pub symbol: Option<Name>,
    /// The parameters end with C's `...`.
    pub c_variadic: bool,
}

#[derive(Debug)]
pub struct Param {
    pub pattern: Pattern,
    pub ty: Option<Type>,
    pub default: Option<ExprId>,
    /// `name: ...T`.
    pub variadic: bool,
    /// `out`, `mut`, `owned` and `borrowed`, in an `extern` block.
    pub modifiers: Vec<Ident>,
}

/// `pre(condition | "message")` or `post(result -> condition | "message")`.
#[derive(Debug)]
pub struct Contract {
    /// The names that a `post` gives the result. Several take a tuple apart.
    pub result: Option<Vec<Ident>>,
    pub condition: ExprId,
    pub message: Option<Name>,
}

/// `<…>` and the `where` clause.
#[derive(Debug, Default)]
pub struct Generics {
    pub params: Vec<GenericParam>,
    pub constraints: Vec<Constraint>,
}

#[derive(Debug)]
pub struct GenericParam {
    pub name: Ident,
    /// The `int` of `$N: int`.
    pub const_type: Option<Type>,
    pub bounds: Vec<TypePath>,
    pub default: Option<Type>,
}

#[derive(Debug)]
pub enum Constraint {
    /// `T: Eq + Clone`, `C.Item: Eq`.
    Bounds(Type, Vec<TypePath>),
    /// `I.Item == int`: the left side is a path with a dot.
    Equal(Type, Type),
    /// `N > 0`.
    Const(ExprId),
}

#[derive(Debug)]
pub struct TypeDef {
    pub name: Ident,
    pub generics: Generics,
    /// `type Point: Eq, Value = …`.
    pub derives: Vec<Ident>,
    pub body: TypeBody,
}

#[derive(Debug)]
pub enum TypeBody {
    Struct(Vec<Field>),
    /// Two or more variants, or one with brackets or after a leading `|`.
    Sum(Vec<Variant>),
    /// Any other type. A bare name that names no type turns out to be a sum of one variant.
    Newtype(Type),
    /// No `=`: a type of Rust's, in an `extern` block (`type Regex: Sendable as "regex::Regex"`) or in the prelude.
    Opaque {
        symbol: Option<Name>,
    },
}

#[derive(Debug)]
pub struct Variant {
    pub docs: Vec<Name>,
    pub name: Ident,
    pub fields: Vec<Field>,
}

#[derive(Debug)]
pub struct Field {
    pub docs: Vec<Name>,
    /// A variant's field that is written as a bare type is named by its position: `0`, `1`.
    pub name: Ident,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Trait {
    pub name: Ident,
    pub generics: Generics,
    pub supertraits: Vec<TypePath>,
    pub members: Vec<Item>,
}

#[derive(Debug)]
pub struct Impl {
    pub generics: Generics,
    pub kind: ImplKind,
    pub members: Vec<Item>,
}

#[derive(Debug)]
pub enum ImplKind {
    /// `impl Type`, for any type: the prelude has `impl<T> [T]`.
    Inherent(Type),
    /// `impl Type: Trait` and `impl Trait for Type`.
    Trait(Type, TypePath),
    /// `def impl Trait`.
    Default(TypePath),
    /// `extend Type`.
    Extension(Type),
}
