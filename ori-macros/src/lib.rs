//! Ori inside Rust source. A crate that uses these macros also depends on `ori-runtime`.
//!
//! ```
//! ori_macros::ori! {
//!     pub @adder (n: int) -> (int) -> int = x -> x + n;
//! }
//!
//! assert_eq!(adder(2)(40), 42);
//! ```

#![warn(missing_docs)]

mod configuration;
mod errors;
mod expand;
mod expression;
mod externs;
mod hygiene;
mod input;
mod literal;
mod spelling;

use proc_macro::TokenStream;

/// Translates Ori declarations or an Ori expression. Rust allows `{}`, `()` and `[]` around the input.
///
/// # Declarations
///
/// Whatever is `pub` becomes a Rust item where the macro stands. Rust's tokens have no line breaks and no backticks, so
/// each statement ends with `;`, and a template is spelled `$"…"`.
///
/// ```
/// ori_macros::ori! {
///     /// A place on a map.
///     #derive(Eq, Debug)
///     pub type Place = { name: str, height: int }
///
///     pub @describe (place: Place) -> str = $"{place.name}, {place.height} m";
/// }
///
/// let place = Place { name: "Eiger".into(), height: 3967 };
/// assert_eq!(describe(place), "Eiger, 3967 m");
/// ```
///
/// A string literal holds any Ori unchanged.
///
/// ```
/// ori_macros::ori!(r#"
///     pub @greet (name: str) -> str = `Hello, {name}!`
/// "#);
///
/// assert_eq!(greet("Ada".into()), "Hello, Ada!");
/// ```
///
/// # Expressions
///
/// The Rust locals that an expression names are captured by value, and stay usable. A list before `=>` can give them
/// Ori types, to which Rust's integers, strings and collections are converted. A lambda comes out as an ordinary `Fn`.
///
/// ```
/// use ori_macros::ori;
///
/// let factor = 3;
/// let scale = ori!((x: int) -> x * factor);
/// assert_eq!((1..=3).map(scale).collect::<Vec<_>>(), [3, 6, 9]);
///
/// let words = vec!["to", "be"];
/// assert_eq!(ori!(words: [str] => words.join(separator: " ")), "to be");
/// assert_eq!(ori!(2 ** 10), 1024);
/// ```
///
/// # Threads
///
/// A leading `#![arc]` counts references with `Arc`, so that lists and maps can cross threads too.
///
/// ```
/// let prices = vec![3, 4];
/// let total = ori_macros::ori!(#![arc] prices: [int] => () -> prices[0] + prices[1]);
/// assert_eq!(std::thread::spawn(total).join().unwrap(), 7);
/// ```
///
/// `#![arc(never)]` refuses Ori that would need `Arc`, and `#![allow(warnings)]` keeps Ori's warnings back.
#[proc_macro]
pub fn ori(input: TokenStream) -> TokenStream {
    errors::guard(|| expand::ori(input.into())).into()
}

/// Translates the declarations of an Ori file, as in `include_ori!("shapes.ori")` or `include_ori!(#![arc] "shapes.ori")`.
///
/// The path is relative to the Rust file, as that of `include!` is, or else to the crate's `Cargo.toml`. The crate is
/// rebuilt when the file or one of its imports changes.
#[proc_macro]
pub fn include_ori(input: TokenStream) -> TokenStream {
    errors::guard(|| expand::include_ori(input.into())).into()
}
