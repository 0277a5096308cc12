//! Lox, Rhai and rill: three dynamically typed languages that differ in what a closure holds.
//!
//! Each has a small front end that builds the same [`ir`]. `hoist`, `usage` and `infer` then settle what Rust needs
//! to know, and `emit` prints it.

mod builder;
mod builtin;
mod captures;
mod codes;
mod emit;
mod grammar;
mod hoist;
mod infer;
mod ir;
mod lox;
mod rhai;
mod rill;
mod token;
mod usage;

use std::path::Path;

pub use captures::Closure;

use crate::base::codes::FILE_SYSTEM;
use crate::base::diagnostic::{Diagnostic, FileId, Sources};
use crate::base::loader::Loader;
use crate::emit::Target;
use crate::syntax;

/// One of the languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Lox,
    Rhai,
    Rill,
}

/// What a closure holds of a variable that it uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaptureModel {
    /// A copy, taken when the function is declared. It cannot be assigned.
    Copied,
    /// The variable itself, for reading and writing.
    Shared,
    /// The variable of its defining scope, as it is at each call. It need not exist yet, and cannot be assigned.
    LateBound,
}

impl Language {
    /// The language that the extension of `path` names.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        [Language::Lox, Language::Rhai, Language::Rill].into_iter().find(|language| extension == language.extension())
    }

    /// The extension of its files, which also names its module of the runtime.
    pub fn extension(self) -> &'static str {
        match self {
            Language::Lox => "lox",
            Language::Rhai => "rhai",
            Language::Rill => "rill",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Language::Lox => "Lox",
            Language::Rhai => "Rhai",
            Language::Rill => "rill",
        }
    }

    pub fn model(self) -> CaptureModel {
        match self {
            Language::Lox => CaptureModel::Copied,
            Language::Rhai => CaptureModel::Shared,
            Language::Rill => CaptureModel::LateBound,
        }
    }
}

/// A file in one of the languages.
#[derive(Clone, Copy)]
pub struct Script<'a> {
    pub language: Language,
    /// The path as messages show it.
    pub path: &'a Path,
    pub loader: &'a dyn Loader,
}

impl Script<'_> {
    /// Finds the script's errors. Each of these methods adds its text to `sources`, which the errors point into.
    pub fn check(self, sources: &mut Sources) -> Result<(), Vec<Diagnostic>> {
        self.with_program(sources, |_, _, _| ())
    }

    /// The Rust for the script. It needs the runtime's feature `dynamic`.
    pub fn translate(self, sources: &mut Sources, target: &Target) -> Result<String, Vec<Diagnostic>> {
        self.with_program(sources, |mut program, sources, file| {
            hoist::hoist(&mut program);
            let usage = usage::Usage::of(&program);
            let types = infer::infer(&program, &usage);
            let rust = emit::generate(&program, &usage, &types, &sources[file], target);
            // The emitter's own tokens always parse, so this is a bug of ours, and is reported as one.
            rust.unwrap_or_else(|error| panic!("the Rust for {} does not parse: {error}", self.path.display()))
        })
    }

    /// The script's closures in source order, each with what it captures.
    pub fn closures(self, sources: &mut Sources) -> Result<Vec<Closure>, Vec<Diagnostic>> {
        self.with_program(sources, |program, _, _| captures::closures(&program))
    }

    fn with_program<T>(
        self,
        sources: &mut Sources,
        then: impl FnOnce(ir::Program, &Sources, FileId) -> T,
    ) -> Result<T, Vec<Diagnostic>> {
        let unreadable =
            |error| Diagnostic::unplaced(FILE_SYSTEM, format!("cannot read `{}`: {error}", self.path.display()));
        let contents = self.loader.read(self.path).map_err(|error| vec![unreadable(error)])?;
        let file = syntax::decode(&contents, self.path, sources).map_err(|error| vec![error])?;
        let source = &sources[file];
        crate::base::with_deep_stack(|| {
            let program = match self.language {
                Language::Lox => lox::compile(file, &source.text),
                Language::Rhai => rhai::compile(file, source),
                Language::Rill => rill::compile(file, &source.text),
            };
            program.map(|program| then(program, sources, file))
        })
    }
}
