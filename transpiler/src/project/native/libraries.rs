//! Compiles the runtime, once for each compiler, profile and set of features.

use std::fs;
use std::path::{Path, PathBuf};

use super::cache::{Kind, digest, remove};
use super::cargo_project::{CargoProject, RUNTIME_DIGEST, profile_arguments};
use super::toolchain::{self, Report};
use super::{Builder, Dependencies, Profile, Progress};
use crate::project::{Fault, write_if_changed};

/// The runtime's file among the libraries.
pub(super) const RUNTIME_RLIB: &str = "libori_runtime.rlib";

/// Linking a program that uses the runtime proves the libraries whole before they are cached.
const PROBE: &str = "extern crate ori_runtime;\n\nfn main() {}\n";

impl Builder<'_> {
    /// The folder that holds the compiled runtime and all that it depends on.
    pub(super) fn libraries(&self, features: &[&'static str], profile: Profile) -> Result<PathBuf, Fault> {
        let scratch = self.cache.scratch()?;
        let compiler = toolchain::rustc_version(&scratch.0)?;
        let features = with_allocator(features, profile);
        let recipe = [RUNTIME_DIGEST.clone(), features.join(","), profile_arguments(profile, true).concat()];
        let key = digest(recipe.iter().map(String::as_bytes).chain([&*compiler]));
        if let Some(found) = self.cache.find(Kind::Libraries, &key) {
            return Ok(found);
        }
        // All runtimes share one target folder, so that their dependencies compile once.
        let (target, _lock) = self.cache.cargo_folder(&digest([&compiler]))?;
        if let Some(found) = self.cache.find(Kind::Libraries, &key) {
            return Ok(found);
        }
        (self.progress)(Progress::Runtime);
        let project = self.cache.scratch()?;
        // Cargo tells packages apart by their paths within a project, and must not take one runtime for another.
        let runtime_folder = &format!("runtime-{key}");
        let dependencies = &Dependencies::default();
        CargoProject { name: "probe", runtime_folder, features: &features, dependencies }.write(&project.0)?;
        write_if_changed(&project.0.join("src/main.rs"), PROBE.as_bytes())?;
        let build = || Report::of(toolchain::cargo_build(&project.0, &target).args(profile_arguments(profile, true)));
        let mut report = build()?;
        if !report.succeeded {
            // Cargo trusts what it built earlier, which may since have been damaged.
            remove(&target).map_err(Fault::io("remove", &target))?;
            report = build()?;
        }
        if !report.succeeded {
            return Err(toolchain::failed("cargo cannot build the runtime of ori2rs", &report.details()));
        }
        collect(&report, &target.join(profile.cargo_name()), &scratch.0)?;
        self.cache.publish(scratch, Kind::Libraries, &key)
    }
}

/// Adds the faster allocator to a release build, where it can be compiled.
pub(super) fn with_allocator(features: &[&'static str], profile: Profile) -> Vec<&'static str> {
    let wanted = profile == Profile::Release && std::env::var_os("ORI2RS_SYSTEM_ALLOCATOR").is_none();
    let allocator = (wanted && toolchain::has_c_compiler()).then_some("mimalloc");
    features.iter().copied().chain(allocator).collect()
}

/// Brings the libraries that a program links to into `into`. Those under `tools` served build scripts.
fn collect(report: &Report, tools: &Path, into: &Path) -> Result<(), Fault> {
    for artifact in &report.artifacts {
        let is_ours = artifact.name == "ori_runtime" || artifact.executable.is_some();
        for file in &artifact.files {
            let is_rlib = file.extension().is_some_and(|extension| extension == "rlib");
            let is_macro = file.extension().is_some_and(|extension| extension == std::env::consts::DLL_EXTENSION);
            if is_macro || is_rlib && !file.starts_with(tools) {
                let name = if is_ours { RUNTIME_RLIB.as_ref() } else { file.file_name().unwrap_or_default() };
                fs::copy(file, into.join(name)).map_err(Fault::io("copy", file))?;
            }
            if is_ours {
                // No later build shares this file.
                let _ = remove(file);
            }
        }
    }
    Ok(())
}
