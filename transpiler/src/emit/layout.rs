//! What the caller of `emit` asks for, and what it gets.

use proc_macro2::TokenStream;

use crate::base::Name;
use crate::ir::FnId;

/// What is emitted of a program, and in which form.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub target: Target,
    pub format: Format,
    /// The tests to emit. Any other test is left out.
    pub tests: Vec<TestCase>,
    /// A binary is the `main.rs` of a project that may be reformatted.
    pub exported: bool,
    /// Functions panic when the stack is nearly full, at a small cost in speed.
    pub checks_stack: bool,
    pub host: super::Host,
}

impl Layout {
    /// Whether the crate around the code writes its own impls of Rust's traits for the program's types.
    pub(crate) fn host_implements(&self) -> bool {
        matches!(self.target, Target::Embedded { .. }) && !self.host.rust_traits
    }

    /// Whether the types get `Error`, the traits of `std::ops`, and `From` for trait objects.
    pub(crate) fn adds_rust_traits(&self) -> bool {
        self.target.exports() && !self.host_implements()
    }
}

/// Where the emitted code will stand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// A `main.rs`. Tests become `#[test]` functions.
    Binary,
    /// A `lib.rs`. Tests become `#[test]` functions.
    Library,
    /// Items for a host's module or function, through `include!` or a macro: a private module of this name, and a
    /// `pub use` of each public item of the root. Expansions with different names coexist.
    Embedded { module: Name },
    /// The file of one module in a crate of many programs. It ends with `pub const ORI_TESTS: &[fn()]`, which holds
    /// the bodies of the tests in order, and, if there is a `@main`, `pub fn main() -> ExitCode`.
    /// The harness catches panics and judges `fails_with`.
    Batch,
}

impl Target {
    /// Whether Rust code calls the root's public functions.
    pub(crate) fn exports(&self) -> bool {
        matches!(self, Target::Library | Target::Embedded { .. })
    }
}

/// The form of the emitted code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Formatted source. Panics name Ori positions, so the text must be the whole of its file, unchanged.
    Text,
    /// Tokens for a macro.
    Tokens,
}

/// A test to emit.
#[derive(Clone, Debug)]
pub struct TestCase {
    pub function: FnId,
    /// The test must panic with a message that contains this.
    pub fails_with: Option<Name>,
}

/// Emitted Rust.
#[derive(Clone, Debug)]
pub struct Output {
    pub code: Code,
    /// The features of `ori-runtime` that the code needs.
    pub features: Vec<&'static str>,
}

/// Emitted Rust in the [`Format`] that was asked for.
#[derive(Clone, Debug)]
pub enum Code {
    Text(String),
    Tokens(TokenStream),
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Code::Text(text) => f.write_str(text),
            Code::Tokens(tokens) => tokens.fmt(f),
        }
    }
}
