//! Types.

use std::rc::Rc;

use super::{AdtId, FnId, ParamId, TraitId};
use crate::base::Name;

pub type Tys = Rc<[Ty]>;

/// A type. Cloning one is cheap.
///
/// Functions, iterators and trait objects hide what they hold, so each has a `send` flag. The checker leaves it
/// false, and `rules` sets it on every slot whose values must be able to cross a task boundary.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ty {
    Int,
    Float,
    Bool,
    Char,
    Byte,
    Str,
    Void,
    /// An expression of this type may stand where any other is needed.
    Never,
    List(Rc<Ty>),
    Map(Rc<Ty>, Rc<Ty>),
    /// Never empty.
    Tuple(Tys),
    /// A declared type with its arguments. `Option`, `Result`, `Set`, `Range` and `Duration` are such types.
    Adt(AdtId, Tys),
    Function {
        params: Tys,
        result: Rc<Ty>,
        send: bool,
    },
    /// `Iterator<T>` or `DoubleEndedIterator<T>`.
    Iterator {
        item: Rc<Ty>,
        double_ended: bool,
        send: bool,
    },
    /// A trait object.
    Object {
        traits: Rc<[TraitRef]>,
        send: bool,
    },
    /// A generic parameter, or a trait's `Self`.
    Param(ParamId),
    /// An associated type of a generic type. Those of known types are replaced by their values.
    Assoc(Rc<Projection>),
    /// Arguments for constant generic parameters.
    ConstInt(i64),
    ConstBool(bool),
    /// An inference variable. It occurs during checking only.
    Var(u32),
    /// The `impl Trait` result of a function, with that function's type arguments. It occurs during checking only.
    Opaque(FnId, Tys),
    /// The type of what has an error. It occurs in no checked program.
    Error,
}

/// A trait with its arguments, `Self` left out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TraitRef {
    pub id: TraitId,
    pub args: Tys,
}

/// `base.name`, as declared by `owner`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Projection {
    pub base: Ty,
    pub owner: TraitRef,
    pub name: Name,
}

impl TraitRef {
    /// A trait that takes no arguments.
    pub fn plain(id: TraitId) -> Self {
        Self { id, args: Rc::default() }
    }

    /// The same trait, with `change` applied to each argument.
    #[must_use]
    pub fn map(&self, change: impl FnMut(&Ty) -> Ty) -> Self {
        Self { id: self.id, args: self.args.iter().map(change).collect() }
    }
}

impl Ty {
    pub fn list(item: Ty) -> Ty {
        Ty::List(Rc::new(item))
    }

    pub fn adt(id: AdtId, args: impl IntoIterator<Item = Ty>) -> Ty {
        Ty::Adt(id, args.into_iter().collect())
    }

    /// A tuple, or `void` if there are no parts.
    pub fn tuple(parts: impl IntoIterator<Item = Ty>) -> Ty {
        let parts: Tys = parts.into_iter().collect();
        if parts.is_empty() { Ty::Void } else { Ty::Tuple(parts) }
    }

    pub fn function(params: impl IntoIterator<Item = Ty>, result: Ty) -> Ty {
        Ty::Function { params: params.into_iter().collect(), result: Rc::new(result), send: false }
    }

    pub fn iterator(item: Ty, double_ended: bool) -> Ty {
        Ty::Iterator { item: Rc::new(item), double_ended, send: false }
    }

    /// The arguments, if this is the declared type `id`.
    pub fn args_of(&self, id: AdtId) -> Option<&[Ty]> {
        match self {
            Ty::Adt(adt, args) if *adt == id => Some(args),
            _ => None,
        }
    }

    /// Whether this is `int`, `float`, `bool`, `char` or `byte`.
    pub fn is_scalar(&self) -> bool {
        matches!(self, Ty::Int | Ty::Float | Ty::Bool | Ty::Char | Ty::Byte)
    }

    /// Whether this is a function, an iterator or a trait object, whose type does not say what a value holds.
    pub fn hides_contents(&self) -> bool {
        matches!(self, Ty::Function { .. } | Ty::Iterator { .. } | Ty::Object { .. })
    }

    /// Whether `test` holds for one of the types directly inside this one.
    pub fn any_child(&self, mut test: impl FnMut(&Ty) -> bool) -> bool {
        match self {
            Ty::List(item) | Ty::Iterator { item, .. } => test(item),
            Ty::Map(key, value) => test(key) || test(value),
            Ty::Tuple(parts) | Ty::Adt(_, parts) | Ty::Opaque(_, parts) => parts.iter().any(test),
            Ty::Function { params, result, .. } => params.iter().any(&mut test) || test(result),
            Ty::Object { traits, .. } => traits.iter().flat_map(|bound| bound.args.iter()).any(test),
            Ty::Assoc(projection) => test(&projection.base) || projection.owner.args.iter().any(test),
            _ => false,
        }
    }

    /// Whether `test` holds for this type, or for one at any depth inside it.
    pub fn contains(&self, test: &mut impl FnMut(&Ty) -> bool) -> bool {
        test(self) || self.any_child(|child| child.contains(test))
    }

    /// This type, with `change` applied to each type directly inside it.
    #[must_use]
    pub fn map_children(&self, mut change: impl FnMut(&Ty) -> Ty) -> Ty {
        match self {
            Ty::List(item) => Ty::list(change(item)),
            Ty::Map(key, value) => Ty::Map(Rc::new(change(key)), Rc::new(change(value))),
            Ty::Tuple(parts) => Ty::Tuple(parts.iter().map(change).collect()),
            Ty::Adt(id, args) if !args.is_empty() => Ty::Adt(*id, args.iter().map(change).collect()),
            Ty::Opaque(id, args) => Ty::Opaque(*id, args.iter().map(change).collect()),
            Ty::Function { params, result, send } => Ty::Function {
                params: params.iter().map(&mut change).collect(),
                result: Rc::new(change(result)),
                send: *send,
            },
            Ty::Iterator { item, double_ended, send } => {
                Ty::Iterator { item: Rc::new(change(item)), double_ended: *double_ended, send: *send }
            }
            Ty::Object { traits, send } => {
                Ty::Object { traits: traits.iter().map(|bound| bound.map(&mut change)).collect(), send: *send }
            }
            Ty::Assoc(projection) => Ty::Assoc(Rc::new(Projection {
                base: change(&projection.base),
                owner: projection.owner.map(change),
                name: projection.name.clone(),
            })),
            leaf => leaf.clone(),
        }
    }

    /// This type, with each of `params` replaced by the argument at its position.
    #[must_use]
    pub fn substitute(&self, params: &[ParamId], args: &[Ty]) -> Ty {
        match self {
            _ if params.is_empty() => self.clone(),
            Ty::Param(param) => {
                params.iter().position(|p| p == param).and_then(|at| args.get(at)).unwrap_or(self).clone()
            }
            _ => self.map_children(|child| child.substitute(params, args)),
        }
    }
}
