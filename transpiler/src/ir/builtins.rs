//! What the passes know of the library's functions and types: which one each is, and what a call does.
//!
//! The library declares both, in `#intrinsic(…)` and after the template of `#rust(…)`. No pass reads a template or a
//! name.

use la_arena::ArenaMap;

use super::{AdtId, Body, Effects, ExprId, ExprKind, FnId, Program, Ty};

macro_rules! named_enum {
    ($(#[$meta:meta])* enum $name:ident { $($(#[$doc:meta])* $variant:ident,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $($(#[$doc])* $variant,)* }

        impl $name {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The variant that `#intrinsic(name)` stands for.
            pub(crate) fn named(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($variant) => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

named_enum! {
    /// An operation that some pass recognises or puts in. The functions that do it for different types share it.
    enum Intrinsic {
        Length,
        IsEmpty,
        /// The iterator of a list or a range.
        Items,
        /// A list with one more item.
        Push,
        /// A list or a map with one item set.
        Set,
        /// A list with two items exchanged.
        Swap,
        /// A list without its last item.
        DropLast,
        /// A collection with some other change, which its only owner makes in place.
        Edit,
        /// What a map has for a key, if anything.
        Lookup,
        SortBy,
        /// Whether a list has an item.
        Contains,
        NewSet,
        /// An `Option` or a `Result` with the same value, and another kind of failure. Its first type argument is the value's.
        Rewrap,
        /// These two are such too.
        OkOr,
        OkOrElse,
        /// The value of an `Option` or a `Result`, or a panic. Its first type argument is the value's.
        Unwrap,
        /// The value of an `Option`, or else another.
        UnwrapOr,
        UnwrapOrElse,

        Map,
        Filter,
        FilterMap,
        Take,
        Skip,
        TakeWhile,
        SkipWhile,
        StepBy,
        Reverse,
        /// A double-ended iterator as a plain one.
        Forward,
        Collect,
        ToList,
        Fold,
        FoldBack,
        ForEach,
        Count,
        Find,
        FindLast,
        Position,
        Any,
        All,
        MinBy,
        MaxBy,

        /// An iterator over references to a list's items. Only passes call it and the rest of this group.
        LentItems,
        ClonedItems,
        ClonedItem,
        SortLent,
        /// [`Intrinsic::Swap`], in place.
        SwapItems,
        /// [`Intrinsic::DropLast`], in place.
        DiscardLast,
        Reserve,
        /// How many items a range has, or fewer if that is no `int`.
        Rounds,
        /// A function or an iterator, in its box.
        Boxed,
        /// A reference through which to change a place.
        PlaceMut,
        /// [`Intrinsic::Lookup`], giving such a reference.
        LookupMut,
        /// Such a reference to a map's entry, which is added if it is missing.
        EntryMut,
        /// The same, with a function that makes the missing value.
        LazyEntryMut,
        /// Puts a placeholder in an item's place, if there is such an item.
        Vacate,

        Print,
        Into,
        Nan,
        Cache,
        DropEarly,

        Parallel,
        Nursery,
        Spawn,
        Timeout,
        Send,
        Close,
    }
}

named_enum! {
    /// A type of the library that some pass treats specially.
    enum IntrinsicType {
        /// The end of a channel that sends.
        Producer,
        /// The end that receives.
        Consumer,
        Nursery,
        /// `CPtr`.
        Pointer,
    }
}

/// What a built-in function does with one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// It looks at the value, which the caller keeps.
    Reads,
    /// It changes the caller's place.
    Writes,
    /// It takes the value.
    Consumes,
}

/// What is declared of one built-in function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Builtin {
    pub intrinsic: Option<Intrinsic>,
    /// What it does itself, apart from the functions, iterators and `impl`s of its arguments.
    pub effects: Effects,
    /// One for each parameter.
    pub access: Vec<Access>,
}

/// The built-ins of a program's library.
#[derive(Clone, Debug, Default)]
pub struct Builtins {
    functions: ArenaMap<FnId, Builtin>,
    types: ArenaMap<AdtId, IntrinsicType>,
    /// The functions that have an identity, in the order of their declarations.
    identified: Vec<(Intrinsic, FnId)>,
}

impl Builtins {
    pub(crate) fn declare(&mut self, id: FnId, builtin: Builtin) {
        self.identified.extend(builtin.intrinsic.map(|intrinsic| (intrinsic, id)));
        self.functions.insert(id, builtin);
    }

    pub(crate) fn declare_type(&mut self, id: AdtId, intrinsic: IntrinsicType) {
        self.types.insert(id, intrinsic);
    }

    /// What is declared of `id`, if it is built in.
    pub fn get(&self, id: FnId) -> Option<&Builtin> {
        self.functions.get(id)
    }

    pub fn intrinsic(&self, id: FnId) -> Option<Intrinsic> {
        self.get(id)?.intrinsic
    }

    /// The functions that do the operation.
    pub fn all(&self, intrinsic: Intrinsic) -> impl Iterator<Item = FnId> {
        self.identified.iter().filter(move |(other, _)| *other == intrinsic).map(|(_, id)| *id)
    }

    /// Which special type `ty` is, if any.
    pub fn intrinsic_type(&self, ty: &Ty) -> Option<IntrinsicType> {
        if let Ty::Adt(id, _) = ty { self.types.get(*id).copied() } else { None }
    }

    /// The types of the ends of channels.
    pub(crate) fn channel_ends(&self) -> impl Iterator<Item = AdtId> {
        let is_end = |kind: &IntrinsicType| matches!(kind, IntrinsicType::Producer | IntrinsicType::Consumer);
        self.types.iter().filter(move |(_, kind)| is_end(kind)).map(|(id, _)| id)
    }
}

impl Program {
    /// The operation and the arguments of `expr`, if it calls an intrinsic.
    pub(crate) fn intrinsic_call<'b>(&self, body: &'b Body, expr: ExprId) -> Option<(Intrinsic, &'b [ExprId])> {
        let ExprKind::Call { callee, args, .. } = &body[expr].kind else { return None };
        Some((self.builtins.intrinsic(*callee)?, args))
    }

    /// The `N` arguments of `expr`, if it calls `wanted`.
    pub(crate) fn arguments<const N: usize>(
        &self,
        body: &Body,
        expr: ExprId,
        wanted: Intrinsic,
    ) -> Option<[ExprId; N]> {
        self.intrinsic_call(body, expr).filter(|(found, _)| *found == wanted)?.1.try_into().ok()
    }

    /// The function that does the operation on a first argument of the same kind of type as `first`.
    pub(crate) fn intrinsic_for(&self, intrinsic: Intrinsic, first: &Ty) -> Option<FnId> {
        self.builtins.all(intrinsic).find(|id| match (self[*id].params.first().map(|param| &param.ty), first) {
            (Some(Ty::Adt(declared, _)), Ty::Adt(given, _)) => declared == given,
            (Some(Ty::Iterator { double_ended: true, .. }), Ty::Iterator { double_ended, .. }) => *double_ended,
            (Some(declared), given) => std::mem::discriminant(declared) == std::mem::discriminant(given),
            (None, _) => false,
        })
    }
}
