//! Translation from a `build.rs`.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};

use super::{DiskLoader, Error, Fault, Message, Translation, codes, embed, script, source_files, write_if_changed};
use crate::base::Config;
use crate::base::diagnostic::Diagnostic;
use crate::emit::Format;

/// Translates Ori files from a build script.
///
/// ```no_run
/// // In the `main` of build.rs:
/// ori2rs::Build::new().file("src/geometry.ori").compile().unwrap();
/// ```
///
/// The crate then takes the result in with `ori_runtime::include_built!("geometry");`, which is short for
/// `include!(concat!(env!("OUT_DIR"), "/geometry.rs"));`.
///
/// `#cfg(release)` follows Cargo's profile, and `#cfg(feature: "name")` the crate's features.
#[derive(Clone, Debug, Default)]
pub struct Build {
    inputs: Vec<PathBuf>,
    arc: bool,
    out_dir: Option<PathBuf>,
}

impl Build {
    /// A build with no files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file, or a folder of them.
    ///
    /// `src/geometry.ori` becomes `geometry.rs`. Within a folder, `shapes/circle.ori` becomes `shapes/circle.rs`, and
    /// files named `*.test.ori` are passed over. Each output holds its own copy of what its file imports.
    ///
    /// With the feature `dynamic`, a Rhai, rill or Lox file becomes `pub fn main() -> Result<(), String>`.
    pub fn file(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.inputs.push(path.as_ref().to_owned());
        self
    }

    /// Counts references with `Arc`, so that Ori's values can cross Rust's threads.
    pub fn arc(&mut self, arc: bool) -> &mut Self {
        self.arc = arc;
        self
    }

    /// Writes into this folder, in place of `OUT_DIR`.
    pub fn out_dir(&mut self, folder: impl AsRef<Path>) -> &mut Self {
        self.out_dir = Some(folder.as_ref().to_owned());
        self
    }

    /// Translates the files, tells Cargo to watch all that was read, and passes warnings on to it.
    ///
    /// An output is replaced in one step, and only if it changes.
    ///
    /// # Errors
    ///
    /// Gives the mistakes in all of the files, and any failure to read or write one.
    pub fn compile(&self) -> Result<(), Error> {
        let failure = |fault| Error::new(vec![Message::of_fault(&fault)]);
        let out_dir = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let out_dir = out_dir.ok_or_else(no_out_dir).map_err(failure)?;
        let features = env::var("CARGO_CFG_FEATURE").unwrap_or_default();
        let config = Config {
            tests: false,
            release: env::var("PROFILE").is_ok_and(|profile| profile == "release"),
            features: features.split_terminator(',').map(String::from).collect(),
            threads: self.arc,
        };
        self.inputs.iter().for_each(|input| watch(input));
        let mut errors = Vec::new();
        for (output, source) in self.outputs().map_err(failure)? {
            let written = self.translate(&source, &config).and_then(|translation| {
                translation.warnings().iter().for_each(warn);
                write_if_changed(&out_dir.join(output), translation.rust().as_bytes()).map_err(failure)
            });
            errors.extend(written.err().iter().flat_map(Error::messages).cloned());
        }
        if errors.is_empty() { Ok(()) } else { Err(Error::new(errors)) }
    }

    fn translate(&self, source: &Path, config: &Config) -> Result<Translation, Error> {
        if let Some(script) = script::embed(source) {
            return script;
        }
        let embedding = embed(&DiskLoader::default(), source, config, Format::Text);
        embedding.analysis.files_read.iter().filter(|file| !self.inputs.contains(file)).for_each(|file| watch(file));
        Translation::of(&embedding)
    }

    /// Each output's path within the output folder, with its source.
    fn outputs(&self) -> Result<BTreeMap<PathBuf, PathBuf>, Fault> {
        let mut outputs = BTreeMap::new();
        for input in &self.inputs {
            let root = if input.is_dir() { input } else { input.parent().unwrap_or(input) };
            let is_test = |source: &PathBuf| source != input && source.to_string_lossy().ends_with(".test.ori");
            for source in source_files(input, script::EMBEDDED)?.into_iter().filter(|source| !is_test(source)) {
                let output = source.strip_prefix(root).unwrap_or(&source).with_extension("rs");
                if let Some(other) = outputs.insert(output.clone(), source.clone()).filter(|other| *other != source) {
                    return Err(collision(&other, &source, &output));
                }
            }
        }
        Ok(outputs)
    }
}

fn watch(path: &Path) {
    // The script writes what is in `OUT_DIR`, so watching that would make every build stale.
    if !env::var_os("OUT_DIR").is_some_and(|out_dir| path.starts_with(out_dir)) {
        println!("cargo::rerun-if-changed={}", path.display());
    }
}

fn warn(warning: &Message) {
    warning.to_string().lines().for_each(|line| println!("cargo::warning={line}"));
}

fn no_out_dir() -> Fault {
    let error = Diagnostic::unplaced(codes::FILE_SYSTEM, "there is no folder to write to, as `OUT_DIR` is not set");
    error.help("call this from a build script, or name a folder with `out_dir`").into()
}

fn collision(first: &Path, second: &Path, output: &Path) -> Fault {
    let message = format!("`{}` and `{}` would both become `{}`", first.display(), second.display(), output.display());
    Diagnostic::unplaced(codes::WOULD_OVERWRITE, message).help("rename one, or pass a folder that holds both").into()
}
