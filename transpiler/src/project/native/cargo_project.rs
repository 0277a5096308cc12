//! The files of a Cargo project that holds generated code and a copy of the runtime.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use ori_runtime::sources;
use toml_edit::{Array, DocumentMut, InlineTable, value};

use super::cache::digest;
use super::{Dependencies, Profile};
use crate::project::{Fault, write_if_changed};

/// Pins the runtime's dependencies to the versions that this release was tested with.
pub(super) const LOCK_FILE: &str = include_str!("runtime.lock");

/// Differs between any two runtimes.
pub(super) static RUNTIME_DIGEST: LazyLock<String> = LazyLock::new(|| {
    let files = sources::files().into_iter().flat_map(|(path, text)| [path.as_os_str().as_encoded_bytes(), text]);
    digest(files.chain([sources::MANIFEST.as_bytes(), LOCK_FILE.as_bytes()]))
});

/// A path within a project, and the file's contents.
pub(super) type ProjectFile = (PathBuf, Vec<u8>);

/// A project, less its own sources.
#[derive(Debug)]
pub(super) struct CargoProject<'a> {
    pub name: &'a str,
    /// Where the copy of the runtime goes.
    pub runtime_folder: &'a str,
    pub features: &'a [&'static str],
    pub dependencies: &'a Dependencies,
}

impl CargoProject<'_> {
    /// The manifest and the runtime. The lock file is not among them, since Cargo goes on to change it.
    pub(super) fn files(&self) -> Vec<ProjectFile> {
        let runtime = Path::new(self.runtime_folder);
        let manifests = [(PathBuf::new(), self.manifest()), (runtime.to_owned(), runtime_manifest())];
        let manifests = manifests.map(|(folder, text)| (folder.join("Cargo.toml"), text.to_string().into_bytes()));
        let code = sources::files().into_iter().map(|(path, text)| (runtime.join("src").join(path), text.to_vec()));
        manifests.into_iter().chain(code).collect()
    }

    /// Writes the project into a folder of the cache.
    pub(super) fn write(&self, folder: &Path) -> Result<(), Fault> {
        self.files().iter().try_for_each(|(path, contents)| write_if_changed(&folder.join(path), contents))?;
        let lock = folder.join("Cargo.lock");
        if lock.exists() { Ok(()) } else { write_if_changed(&lock, LOCK_FILE.as_bytes()) }
    }

    fn manifest(&self) -> DocumentMut {
        let mut manifest = parse(MANIFEST);
        manifest["package"]["name"] = value(self.name);
        manifest["workspace"]["exclude"] = value(Array::from_iter([self.runtime_folder]));
        let mut runtime = InlineTable::from_iter([("path", self.runtime_folder)]);
        if !self.features.is_empty() {
            runtime.insert("features", Array::from_iter(self.features.iter().copied()).into());
        }
        manifest["dependencies"]["ori-runtime"] = value(runtime);
        for (name, entry) in self.dependencies.entries() {
            manifest["dependencies"][name] = entry;
        }
        manifest
    }
}

const MANIFEST: &str = concat!(
    "[package]\nname = \"\"\nversion = \"0.1.0\"\nedition = \"2024\"\n",
    "rust-version = \"",
    env!("CARGO_PKG_RUST_VERSION"),
    "\"\n\n[dependencies]\n\n",
    "[profile.release]\ncodegen-units = 1\n\n",
    "# This table keeps the project out of any workspace around it.\n[workspace]\n",
);

/// Arguments for `cargo build` that set every part of the profile, whatever the user's configuration says.
pub(super) fn profile_arguments(profile: Profile, optimize_root: bool) -> Vec<String> {
    let release = profile == Profile::Release;
    let settings = [
        ("inherits", "'release'"),
        ("opt-level", if optimize_root { "3" } else { "0" }),
        ("package.'*'.opt-level", "3"),
        ("codegen-units", if release { "1" } else { "16" }),
        ("lto", "false"),
        ("panic", "'unwind'"),
        ("debug", "false"),
        ("debug-assertions", "false"),
        ("overflow-checks", "false"),
    ];
    let settings = settings.map(|(key, setting)| format!("--config=profile.{}.{key}={setting}", profile.cargo_name()));
    settings.into_iter().chain([format!("--profile={}", profile.cargo_name())]).collect()
}

/// The runtime's own manifest, without what it inherits from its workspace and what only its tests need.
fn runtime_manifest() -> DocumentMut {
    let original = parse(sources::MANIFEST);
    let mut manifest = parse("[package]\nname = \"ori-runtime\"\n");
    manifest["package"]["version"] = value(env!("CARGO_PKG_VERSION"));
    manifest["package"]["edition"] = value("2024");
    manifest["package"]["license"] = value(env!("CARGO_PKG_LICENSE"));
    for (name, table) in original.iter().filter(|(name, _)| ["features", "dependencies", "target"].contains(name)) {
        manifest[name] = table.clone();
    }
    manifest
}

fn parse(manifest: &str) -> DocumentMut {
    manifest.parse().expect("the manifests within ori2rs are valid")
}
