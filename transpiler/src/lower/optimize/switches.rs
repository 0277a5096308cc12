//! Which optimisations run.

/// An optimisation that can be left out by itself, to measure it or to narrow down a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Optimization {
    /// `&mut` for state that goes into a function and comes back
    Threading,
    /// References to the items that are read, changed and stored back
    Aliases,
    /// Building a collection of constants once
    Tables,
    /// Making the error of `ok_or` only where it is needed
    Deferring,
    /// Changing the items of collections and the fields of `self` in place
    Updates,
    /// Iterator chains that borrow their lists, and closures that borrow their arguments
    Lending,
    /// Looking up lists and rows once, before a loop
    Hoisting,
    /// Making room in a list before a loop fills it
    Reserving,
    /// Reusing the cells of a recursive value that is rebuilt
    Reuse,
    /// `Box` in place of `Rc` for functions that are never shared
    Boxes,
}

/// A set of optimisations. The default has all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Optimizations {
    /// Every use is a clone, and every closure is boxed.
    is_off: bool,
    /// A bit for each [`Optimization`].
    left_out: u32,
}

impl Optimizations {
    /// Not even moves and borrows: every use is a clone, and every closure is boxed.
    pub const NONE: Self = Self { is_off: true, left_out: 0 };

    /// This set, less one optimisation.
    #[must_use]
    pub fn without(self, optimization: Optimization) -> Self {
        Self { left_out: self.left_out | 1 << optimization as u32, ..self }
    }

    /// Whether the optimisation runs.
    pub fn has(self, optimization: Optimization) -> bool {
        !self.is_off && self.left_out & 1 << optimization as u32 == 0
    }

    /// Whether values are moved and borrowed, which all other optimisations build on.
    pub fn has_moves(self) -> bool {
        !self.is_off
    }
}
