//! Tracks what rustc knows of types, so that they are spelled where it needs them and nowhere else.
//!
//! Ori infers across a whole function, but rustc must know a type before it looks for a method on it. So each
//! expression either says its own type in full, or stands where rustc already has it.

use super::Writer;
use crate::ir::{Element, Entry, ExprId, ExprKind, Literal, ParamId, Ty};
use crate::lower::facts::{diverges, is_callable};

/// The place that a value is written for.
#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub ty: Ty,
    pub expected: Expected,
    /// It takes a closure or an iterator of any Rust type.
    pub unboxed: bool,
}

/// What rustc knows of a slot's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Expected {
    /// Nothing.
    Free,
    /// It is a function, and the types of its parameters.
    Params,
    /// All, by the end of the enclosing expression. Nothing is coerced to it.
    Inferred,
    /// All, beforehand.
    Exact,
}

impl Slot {
    pub fn new(ty: &Ty, expected: Expected) -> Self {
        Self { ty: ty.clone(), expected, unboxed: false }
    }

    pub fn unboxed(self, unboxed: bool) -> Self {
        Self { unboxed, ..self }
    }

    pub fn is_known(&self) -> bool {
        self.expected >= Expected::Inferred
    }

    /// What rustc knows of a part of the value.
    pub fn inner(&self) -> Expected {
        if self.is_known() { Expected::Inferred } else { Expected::Free }
    }
}

/// The generic parameters of one call or constructor, and which of them rustc has found so far.
pub(super) struct Unknowns(Vec<ParamId>);

impl Unknowns {
    pub fn new(params: &[ParamId]) -> Self {
        Self(params.to_vec())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, param: ParamId) -> bool {
        self.0.contains(&param)
    }

    /// Notes that a value of the declared type `ty` was seen. An associated type tells nothing of its base.
    pub fn learn(&mut self, ty: &Ty) {
        match ty {
            Ty::Param(param) => self.0.retain(|unknown| unknown != param),
            Ty::Assoc(_) => {}
            _ => _ = ty.any_child(|child| (self.learn(child), false).1),
        }
    }

    /// Those that values of the declared `types` would leave unknown.
    pub fn after<'t>(&self, types: impl IntoIterator<Item = &'t Ty>) -> Self {
        let mut left = Self(self.0.clone());
        types.into_iter().for_each(|ty| left.learn(ty));
        left
    }

    fn occur_in(&self, ty: &Ty) -> bool {
        ty.contains(&mut |part| matches!(part, Ty::Param(param) if self.0.contains(param)))
    }

    /// What rustc knows of an operand of the declared type `ty`, if it finds the unknowns only afterwards.
    pub fn eventually(&self, ty: &Ty) -> Expected {
        if self.occur_in(ty) || matches!(ty, Ty::Param(_) | Ty::Assoc(_)) {
            Expected::Inferred
        } else {
            Expected::Exact
        }
    }

    /// What rustc knows of the next operand, of the declared type `ty`.
    pub fn expected(&mut self, ty: &Ty) -> Expected {
        let expected = match ty {
            Ty::Param(_) | Ty::Assoc(_) if !self.occur_in(ty) => Expected::Inferred,
            _ if !self.occur_in(ty) => Expected::Exact,
            Ty::Function { params, .. } if !params.iter().any(|param| self.occur_in(param)) => Expected::Params,
            _ => Expected::Free,
        };
        self.learn(ty);
        expected
    }
}

impl Writer<'_> {
    /// Whether `expr` would have to spell a type in a free slot, so that a type on its `let` reads better.
    pub(super) fn wants_annotation(&self, expr: ExprId) -> bool {
        let (body, ty) = (self.body, &self.body[expr].ty);
        let first_result = |mut branches: &mut dyn Iterator<Item = ExprId>| {
            Iterator::find(&mut branches, |branch| !diverges(body, *branch))
                .is_some_and(|branch| self.wants_annotation(branch))
        };
        match &body[expr].kind {
            ExprKind::Literal(literal) => matches!(literal, Literal::Int(_) | Literal::Float(_)),
            ExprKind::Tuple(parts) => parts.iter().any(|part| self.wants_annotation(*part)),
            ExprKind::List(elements) => match elements.first() {
                Some(Element::One(first) | Element::Spread(first)) => self.wants_annotation(*first),
                None => true,
            },
            ExprKind::Map(entries) => match entries.first() {
                Some(Entry::One(key, value)) => self.wants_annotation(*key) || self.wants_annotation(*value),
                first => first.is_none(),
            },
            ExprKind::Construct { variant, fields, .. } => match ty {
                Ty::Adt(adt, args) if !args.is_empty() => {
                    let declared = self.program[*adt].variants[*variant].fields.iter().map(|field| &field.ty);
                    !Unknowns::new(&self.program[*adt].generics.params).after(declared).is_empty()
                        || fields.iter().any(|(_, value)| self.wants_annotation(*value))
                }
                _ => false,
            },
            ExprKind::Call { callee, .. } => {
                let function = &self.program[*callee];
                !Unknowns::new(&function.generics.params)
                    .after(function.params.iter().map(|param| &param.ty))
                    .is_empty()
            }
            ExprKind::Block { value: Some(value), .. } => self.wants_annotation(*value),
            ExprKind::If { then, otherwise, .. } => first_result(&mut std::iter::once(*then).chain(*otherwise)),
            ExprKind::Match { arms, .. } => first_result(&mut arms.iter().map(|arm| arm.body)),
            ExprKind::Labeled { .. } | ExprKind::Loop { .. } | ExprKind::Collect { .. } => *ty != Ty::Void,
            ExprKind::Lambda(_) => is_callable(ty),
            _ => false,
        }
    }
}
