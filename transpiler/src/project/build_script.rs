//! Translation from a `build.rs`.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf, absolute};

use heck::ToSnakeCase;

use super::{
    DiskLoader, Embedding, Error, Fault, Message, Recorder, Translation, codes, script, source_files, static_libraries,
    write_if_changed,
};
use crate::base::diagnostic::Diagnostic;
use crate::base::loader::normalize;
use crate::driver::{self, Options, Product};
use crate::emit::{Attribute, Format};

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
/// `#cfg(release)` follows Cargo's profile, `#cfg(feature: "name")` the crate's features, and `#target` its target.
#[derive(Clone, Debug, Default)]
pub struct Build {
    inputs: Vec<PathBuf>,
    arc: bool,
    rc: bool,
    together: Option<String>,
    attributes: Vec<Attribute>,
    forbids_dead_code: bool,
    rust_traits: bool,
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
    /// files named `*.test.ori` are passed over. Each output holds its own copy of what its file imports, unless
    /// the files are translated [together](Self::together).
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

    /// Refuses Ori that needs `Arc`, so that no edit of a body can change which types of the runtime Rust sees.
    pub fn rc(&mut self, rc: bool) -> &mut Self {
        self.rc = rc;
        self
    }

    /// Translates the Ori files as one program, so that they share the types of what they import.
    ///
    /// The output is `NAME.rs`. It has a Rust module for each file: `pricing` for `pricing.ori`, and `shapes_circle`
    /// for `shapes/circle.ori` within a folder.
    pub fn together(&mut self, name: impl Into<String>) -> &mut Self {
        self.together = Some(name.into());
        self
    }

    /// Puts Rust attributes on each type of that name, or on all types if it is `"."`.
    ///
    /// ```no_run
    /// ori2rs::Build::new().file("src/orders.ori").type_attribute("Order", r#"#[serde(rename_all = "camelCase")]"#);
    /// ```
    pub fn type_attribute(&mut self, name: impl Into<String>, attribute: impl Into<String>) -> &mut Self {
        self.attributes.push(Attribute { path: name.into(), text: attribute.into(), is_for_members: false });
        self
    }

    /// Puts Rust attributes on `Type.field`, `Type.Variant` or `Type.Variant.field`, or on all fields for `"."`.
    pub fn field_attribute(&mut self, path: impl Into<String>, attribute: impl Into<String>) -> &mut Self {
        self.attributes.push(Attribute { path: path.into(), text: attribute.into(), is_for_members: true });
        self
    }

    /// Leaves out `#[allow(dead_code)]`, for a crate that forbids that lint. rustc then reports Ori that nothing uses.
    pub fn forbid_dead_code(&mut self, forbid: bool) -> &mut Self {
        self.forbids_dead_code = forbid;
        self
    }

    /// Gives the types `Error`, `Eq`, `std::ops` and `From` where they fit. The crate then writes none of those itself.
    pub fn rust_traits(&mut self, wanted: bool) -> &mut Self {
        self.rust_traits = wanted;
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
        self.inputs.iter().for_each(|input| watch(input));
        let (options, mut errors) = (self.options(), Vec::new());
        let mut unused: Vec<&Attribute> = self.attributes.iter().collect();
        for Unit { output, source, text } in self.units().map_err(failure)? {
            let translation = script::embed(&source).unwrap_or_else(|| {
                let embedding = self.translate(&source, text, &options);
                unused.retain(|it| embedding.analysis.program.as_ref().is_some_and(|program| !it.applies_in(program)));
                Translation::of(&embedding)
            });
            let written = translation.and_then(|translation| {
                translation.warnings().iter().for_each(warn);
                write_if_changed(&out_dir.join(output), translation.rust().as_bytes()).map_err(failure)
            });
            errors.extend(written.err().iter().flat_map(Error::messages).cloned());
        }
        let malformed = self
            .attributes
            .iter()
            .filter_map(|it| Some(format!("`{}` is no Rust attribute: {}", it.text, it.parse().err()?)));
        let unused = unused.iter().map(|it| format!("the Ori declares no `{}` for `{}`", it.path, it.text));
        let faults = malformed.chain(unused).map(|message| Diagnostic::unplaced(codes::BAD_HOST_ATTRIBUTE, message));
        errors.extend(faults.map(|fault| Message::of_fault(&fault.into())));
        if errors.is_empty() { Ok(()) } else { Err(Error::new(errors)) }
    }

    fn options(&self) -> Options {
        let mut options = Options::new(Product::Embedded(Format::Text));
        let Options { config, platform, host, rc, .. } = &mut options;
        let cfg = |name: &str| env::var(format!("CARGO_CFG_{name}"));
        config.release = env::var("PROFILE").is_ok_and(|profile| profile == "release");
        config.features = cfg("FEATURE").unwrap_or_default().split_terminator(',').map(String::from).collect();
        if let (Ok(os), Ok(arch)) = (cfg("TARGET_OS"), cfg("TARGET_ARCH")) {
            let families = cfg("TARGET_FAMILY").unwrap_or_default();
            (platform.os, platform.arch) = (os.into(), arch.into());
            platform.family = families.split(',').next().unwrap_or_default().into();
        }
        (config.threads, *rc) = (self.arc, self.rc);
        (host.names_places, host.forbids_dead_code) = (true, self.forbids_dead_code);
        host.rust_traits = self.rust_traits;
        host.attributes.clone_from(&self.attributes);
        options
    }

    fn translate(&self, source: &Path, text: Option<String>, options: &Options) -> Embedding {
        let is_on_disk = text.is_none();
        let loader =
            Recorder::new(text.into_iter().fold(DiskLoader::default(), |disk, text| disk.with_entry(source, text)));
        let embedding = Embedding::from(driver::translate(&loader, source, options));
        let read = embedding.analysis.files_read.iter().filter(|file| is_on_disk || *file != source);
        read.filter(|file| !self.inputs.contains(file)).for_each(|file| watch(file));
        // An import that finds `name/mod.ori` has looked for `name.ori` first, which is not worth a folder's watch.
        let missing = loader.missing().into_iter().filter(|file| !file.with_extension("").join("mod.ori").exists());
        missing.for_each(|file| watch_for(&file));
        let libraries = embedding.analysis.program.as_ref().map(static_libraries).unwrap_or_default();
        if !libraries.is_empty() {
            println!("cargo::rerun-if-env-changed=LIBRARY_PATH");
        }
        libraries.iter().for_each(|library| watch(library));
        embedding
    }

    fn units(&self) -> Result<Vec<Unit>, Fault> {
        let (mut units, mut imports) = (Vec::new(), String::new());
        for (output, source) in self.outputs()? {
            if self.together.is_some() && source.extension().is_some_and(|extension| extension == "ori") {
                let file = output.with_extension("");
                let folder = file.parent().filter(|folder| file.ends_with("mod") && folder.file_name().is_some());
                let module = folder.unwrap_or(&file).to_string_lossy().to_snake_case();
                imports += &format!("pub use {:?} as {module};\n", Path::new(".").join(source).to_string_lossy());
            } else {
                units.push(Unit { output, source, text: None });
            }
        }
        units.extend(self.together.iter().map(|name| Unit {
            output: format!("{name}.rs").into(),
            source: "<build script>".into(),
            text: Some(imports.clone()),
        }));
        Ok(units)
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

/// A program to translate.
struct Unit {
    /// Within the output folder.
    output: PathBuf,
    source: PathBuf,
    /// The source, if it is made up and no file.
    text: Option<String>,
}

/// Watches for a file to appear. Cargo takes a missing file for changed at each build, so a folder above it is better.
fn watch_for(missing: &Path) {
    let out_dir = env::var_os("OUT_DIR").map(PathBuf::from).unwrap_or_default();
    let holds_output = |folder: &&Path| absolute(folder).is_ok_and(|folder| out_dir.starts_with(normalize(&folder)));
    watch(missing.ancestors().find(|folder| folder.is_dir()).filter(|folder| !holds_output(folder)).unwrap_or(missing));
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
