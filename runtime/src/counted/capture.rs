//! Converts the Rust locals that `ori!` captures where Ori leaves their types open.
//!
//! `(&Local(&name)).capture()` finds [`Converted`] first, if it applies, and else takes one more reference to find
//! [`Cloned`].

use super::List;
use crate::Str;
use crate::adapt::Adapt;

/// A local that is about to be captured.
pub struct Local<'a, T>(pub &'a T);

/// A value for which Ori has a type of its own.
pub trait Converted {
    type Ori;
    fn capture(&self) -> Self::Ori;
}

/// Any other value.
pub trait Cloned<T> {
    fn capture(&self) -> T;
}

impl<T: Clone> Cloned<T> for &Local<'_, T> {
    fn capture(&self) -> T {
        self.0.clone()
    }
}

/// One `impl` serves them all, so that a literal of no type yet is already known to become an `int`.
pub trait Integer: Copy + Adapt<i64> {}

macro_rules! integers {
    ($($rust:ty),*) => {$(impl Integer for $rust {})*};
}

integers!(i8, i16, i32, i64, i128, isize, u16, u32, u64, u128, usize);

macro_rules! conversions {
    ($([$($generics:tt)*] $rust:ty => $ori:ty: |$value:ident| $conversion:expr;)*) => {$(
        impl<$($generics)*> Converted for Local<'_, $rust> {
            type Ori = $ori;

            fn capture(&self) -> $ori {
                let $value = self.0;
                $conversion
            }
        }
    )*};
}

conversions! {
    [T: Integer] T => i64: |number| Adapt::adapt(*number);
    [] String => Str: |text| text.as_str().into();
    [] &String => Str: |text| text.as_str().into();
    [] &str => Str: |text| (*text).into();
    [T: Clone] Vec<T> => List<T>: |items| items.as_list();
}

/// A sequence that Ori uses as a list.
#[diagnostic::on_unimplemented(
    message = "Ori takes this local for a list, and it is a `{Self}`",
    note = "give its Ori type before the expression, as in `ori!(name: str => name.len())`"
)]
pub trait AsList<T> {
    fn as_list(&self) -> List<T>;
}

macro_rules! sequences {
    ($([$($generics:tt)*] $source:ty: |$items:ident| $list:expr;)*) => {$(
        impl<T: Clone, $($generics)*> AsList<T> for $source {
            fn as_list(&self) -> List<T> {
                let $items = self;
                $list
            }
        }
    )*};
}

sequences! {
    [] List<T>: |items| items.clone();
    [] [T]: |items| items.into();
    [] Vec<T>: |items| items.as_slice().into();
    [const N: usize] [T; N]: |items| items.as_slice().into();
    [Sequence: AsList<T> + ?Sized] &Sequence: |items| Sequence::as_list(items);
}
