//! Compiles generated Rust into an executable in the cache.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::cache::{Cache, Kind, digest, remove};
use super::cargo_project::{CargoProject, RUNTIME_DIGEST, profile_arguments};
use super::libraries::{RUNTIME_RLIB, with_allocator};
use super::toolchain::{self, Report};
use super::{Dependencies, EXTENSIONS, Rust};
use crate::base::diagnostic::Diagnostic;
use crate::project::fault::own_up;
use crate::project::{Fault, codes, disk, write_if_changed};

/// Builds programs, or finds them built.
pub struct Builder<'a> {
    pub cache: Cache,
    /// Hears of each step that takes a while.
    pub progress: &'a (dyn Fn(Progress) + Sync),
}

/// A step of a build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The runtime is about to be compiled.
    Runtime,
    /// A program is about to be compiled.
    Program,
    /// So many of the programs for batches are done.
    Batches { done: usize, total: usize },
}

/// How hard rustc tries. The runtime is optimised in both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    Debug,
    Release,
}

impl Profile {
    pub(super) fn cargo_name(self) -> &'static str {
        match self {
            Profile::Debug => "ori-debug",
            Profile::Release => "ori-release",
        }
    }

    fn rustc_flags(self) -> &'static [&'static str] {
        match self {
            Profile::Debug => &["-Copt-level=0", "-Cdebug-assertions=off", "-Cembed-bitcode=no"],
            Profile::Release => &["-Copt-level=3", "-Ccodegen-units=1", "-Cembed-bitcode=no"],
        }
    }
}

/// A compiled program in the cache.
#[derive(Clone, Debug)]
pub struct Executable {
    pub path: PathBuf,
    /// The name of its entry.
    pub(super) key: String,
    /// rustc's warnings, rendered.
    pub(super) warnings: Vec<String>,
}

impl Executable {
    /// Owns up to rustc's warnings about the code generated for `program`, if there were any.
    pub fn warning(&self, program: &Path) -> Option<Diagnostic> {
        let message = format!("rustc warns about the code generated for `{}`", program.display());
        let warning = Diagnostic::unplaced(codes::RUSTC_WARNING, message).note(excerpt(&self.warnings));
        (!self.warnings.is_empty()).then(|| own_up(warning))
    }

    /// Leaves a copy at `path`, unless that would replace the program's `source` or what looks like another one.
    pub fn copy_to(&self, path: &Path, source: &Path) -> Result<(), Fault> {
        let looks_like_source = path.extension().is_some_and(|found| EXTENSIONS.iter().any(|known| found == *known));
        if path.canonicalize().is_ok_and(|path| looks_like_source || source.canonicalize().is_ok_and(|it| it == path)) {
            let message = format!("the executable would replace the source file `{}`", path.display());
            Err(Diagnostic::unplaced(codes::WOULD_OVERWRITE, message).help("name another file with `-o`"))?;
        }
        disk::replace(path, |draft| fs::copy(&self.path, draft).map(drop))
    }

    /// Gives back a `path` that nobody chose for a copy, unless a file of another kind than this one is there.
    pub(crate) fn spare_others(&self, path: PathBuf) -> Result<PathBuf, Fault> {
        // Each format of executables has its own first bytes.
        let kind = |path: &Path| {
            let mut magic = [0; 2];
            fs::File::open(path).and_then(|mut file| file.read_exact(&mut magic)).ok().map(|()| magic)
        };
        if path.is_file() && kind(&path) != kind(&self.path) {
            let message = format!("the executable would replace `{}`, which is not one", path.display());
            Err(Diagnostic::unplaced(codes::WOULD_OVERWRITE, message).help("move it away, or name a file with `-o`"))?;
        }
        Ok(path)
    }

    pub(super) fn in_entry(entry: &Path, key: String) -> Self {
        let warnings = fs::read_to_string(entry.join(WARNINGS)).unwrap_or_default();
        Self {
            path: entry.join(program_file()),
            key,
            warnings: warnings.split_terminator('\0').map(Into::into).collect(),
        }
    }
}

const WARNINGS: &str = "warnings";

fn program_file() -> String {
    format!("program{EXE_SUFFIX}")
}

/// A binary crate.
#[derive(Debug)]
pub(super) struct Crate<'a> {
    /// Names and texts of the files in `src/`, of which `main.rs` is the root.
    pub files: Vec<(String, &'a str)>,
    pub features: &'a [&'static str],
    pub dependencies: &'a Dependencies,
}

/// Why a crate has no executable.
#[derive(Debug)]
pub(super) enum Failure {
    /// rustc did not accept the crate, and reported this.
    Rejected(Vec<String>),
    Other(Fault),
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Failure::Other(fault)
    }
}

impl Builder<'_> {
    /// Builds the program at `source`, of which `rust` is the translation.
    pub fn build(&self, source: &Path, rust: &Rust, profile: Profile) -> Result<Executable, Fault> {
        let files = vec![("main.rs".to_owned(), &*rust.text)];
        let built = self.compile(&Crate { files, features: &rust.features, dependencies: &rust.dependencies }, profile);
        built.map_err(|failure| match failure {
            Failure::Rejected(errors) => rejection(source, rust, &errors),
            Failure::Other(fault) => fault,
        })
    }

    pub(super) fn compile(&self, krate: &Crate, profile: Profile) -> Result<Executable, Failure> {
        // The compiler's version is no part of the key: asking for it starts a process, and what an older one built
        // is still right.
        let recipe = [
            RUNTIME_DIGEST.clone(),
            krate.features.join(","),
            krate.dependencies.identity(),
            krate.dependencies.archives(),
            profile.rustc_flags().concat(),
            format!(
                "{:?} {} {}",
                std::env::var_os("ORI2RS_SYSTEM_ALLOCATOR"),
                std::env::consts::OS,
                std::env::consts::ARCH
            ),
        ];
        let files = krate.files.iter().flat_map(|(name, text)| [name.as_str(), text]);
        let mut key = digest(recipe.iter().map(String::as_str).chain(files));
        if let Some(entry) = self.cache.find(Kind::Program, &key) {
            return Ok(Executable::in_entry(&entry, key));
        }
        let scratch = self.cache.scratch()?;
        let program = scratch.0.join(program_file());
        let report = if krate.dependencies.is_empty() {
            self.run_rustc(krate, profile, &program)?
        } else {
            self.run_cargo(krate, profile, &program)?
        };
        if !report.succeeded {
            return Err(Failure::Rejected(if report.errors.is_empty() { vec![report.log] } else { report.errors }));
        }
        if krate.dependencies.has_paths() {
            // Only Cargo knows whether a local crate has changed, so the entry is named for the result instead.
            key = digest([fs::read(&program).map_err(Fault::io("read", &program))?]);
        }
        let warnings: String = report.warnings.iter().flat_map(|warning| [warning, "\0"]).collect();
        write_if_changed(&scratch.0.join(WARNINGS), warnings.as_bytes())?;
        Ok(Executable::in_entry(&self.cache.publish(scratch, Kind::Program, &key)?, key))
    }

    fn run_rustc(&self, krate: &Crate, profile: Profile, program: &Path) -> Result<Report, Fault> {
        let libraries = self.libraries(krate.features, profile)?;
        (self.progress)(Progress::Program);
        let project = self.cache.scratch()?;
        write_sources(krate, &project.0)?;
        let flag = |name: &str, path: &Path| OsString::from_iter([name.as_ref(), path.as_os_str()]);
        let mut rustc = toolchain::rustc(&project.0);
        rustc.args(["src/main.rs", "--edition=2024", "--crate-name=program", "--error-format=json"]);
        rustc.args(profile.rustc_flags()).arg("-Cstrip=debuginfo").arg("-o").arg(program);
        rustc.arg(flag("--extern=ori_runtime=", &libraries.join(RUNTIME_RLIB))).arg(flag("-Ldependency=", &libraries));
        Report::of(&mut rustc)
    }

    /// Each set of dependencies has a project of its own, in which the programs that use it take turns.
    fn run_cargo(&self, krate: &Crate, profile: Profile, program: &Path) -> Result<Report, Fault> {
        let dependencies = krate.dependencies;
        let (folder, _lock) = self.cache.cargo_folder(&digest([dependencies.identity()]))?;
        (self.progress)(Progress::Program);
        let features = &with_allocator(krate.features, profile);
        let project = CargoProject { name: "program", runtime_folder: "ori-runtime", features, dependencies };
        let build = || {
            project.write(&folder)?;
            // Cargo goes by time stamps, so the sources are written anew even if they seem unchanged.
            remove(&folder.join("src")).map_err(Fault::io("empty", &folder))?;
            write_sources(krate, &folder)?;
            let mut cargo = toolchain::cargo_build(&folder, &folder.join("target"));
            Report::of(cargo.args(profile_arguments(profile, profile == Profile::Release)))
        };
        let is_about_program = |report: &Report| report.errors.iter().any(|error| error.contains("--> src"));
        let was_used = folder.join("target").exists();
        let mut report = build()?;
        if !report.succeeded && was_used && !is_about_program(&report) {
            // Cargo trusts what it built earlier, which may since have been damaged.
            remove(&folder).map_err(Fault::io("remove", &folder))?;
            report = build()?;
        }
        match report.artifacts.iter().find_map(|artifact| artifact.executable.as_ref()) {
            Some(built) => fs::rename(built, program).map_err(Fault::io("move", built))?,
            None if is_about_program(&report) => {}
            None => Err(toolchain::failed("cargo cannot build the crates in `ori.toml`", &report.details()))?,
        }
        Ok(report)
    }
}

fn write_sources(krate: &Crate, project: &Path) -> Result<(), Fault> {
    krate.files.iter().try_for_each(|(name, text)| {
        // Ori nests deeper than rustc expects. No line is added, since panics are mapped back by their lines.
        let limit = if name == "main.rs" { "#![recursion_limit = \"8192\"] " } else { "" };
        write_if_changed(&project.join("src").join(name), [limit, text].concat().as_bytes())
    })
}

/// Says whose fault it is that rustc reported `errors` about `rust`.
pub(super) fn rejection(source: &Path, rust: &Rust, errors: &[String]) -> Fault {
    let (source, details) = (source.display(), excerpt(errors));
    if rust.has_externs {
        super::externs::mismatch(&source.to_string(), &rust.text, errors).into()
    } else if errors.iter().any(|error| error.contains("-->")) {
        Fault::our_bug(format!("rustc rejects the code generated for `{source}`"), &details)
    } else {
        toolchain::failed(&format!("rustc failed to build `{source}`"), &details)
    }
}

/// The first few of rustc's messages.
pub(super) fn excerpt(messages: &[String]) -> String {
    let (shown, rest) = messages.split_at(messages.len().min(5));
    let more = if rest.is_empty() { String::new() } else { format!("and {} more", rest.len()) };
    (shown.concat() + &more).trim_end().to_owned()
}
