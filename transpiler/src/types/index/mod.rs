//! The source index: what each name in a program's own files means, and the type of each expression.
//!
//! The checker notes both as it goes, in a [`Recorder`] that does nothing unless an index is asked for. A definition is
//! known by the place of its name, so the copies that the checker makes of a lambda or a method are one definition.

mod declarations;
mod recorder;

pub(super) use declarations::complete;
pub(super) use recorder::Recorder;

use crate::base::diagnostic::Span;
use crate::ir::{AdtId, FnId, ModuleId, ParamId, TraitId, Ty};

/// The names and the types of a program, by their place.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SourceIndex {
    /// In source order. A pun is here twice: first as a label or a field, then as a value.
    pub occurrences: Vec<Occurrence>,
    /// Of expressions, patterns and declared names, in source order. A part that is not known is `Ty::Error`.
    /// Code that is checked at several types has the first.
    pub types: Vec<(Span, Ty)>,
}

/// A name where it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// Without any `@` or `$`. After `use … as`, its text is not the definition's.
    pub span: Span,
    pub definition: Definition,
}

/// What a name means. The methods that implement one of a trait all mean the trait's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    pub symbol: Symbol,
    /// Where the name is declared, or the start of a module's file.
    pub span: Span,
}

/// Where the program has a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbol {
    /// A binding in a body, by the place of its declaration.
    Local(Span),
    /// Of a loop or a block.
    Label(Span),
    /// A function, a method, a constant or a test.
    Function(FnId),
    /// By its position. The label of an argument means it too.
    Parameter(FnId, usize),
    Type(AdtId),
    Variant(AdtId, usize),
    /// By the positions of its variant and of itself.
    Field(AdtId, usize, usize),
    Trait(TraitId),
    AssocType(TraitId, usize),
    GenericParam(ParamId),
    Module(ModuleId),
    Capset(Span),
}

impl Occurrence {
    /// Whether the name is declared here.
    pub fn is_declaration(&self) -> bool {
        self.span == self.definition.span
    }
}
