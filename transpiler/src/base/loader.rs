//! The one way by which source text reaches the stages.

use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};

/// Where source files come from.
pub trait Loader {
    /// The bytes of the file at `path`.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// A path that is the same for every way of naming one file.
    fn identity(&self, path: &Path) -> PathBuf {
        normalize(path)
    }
}

/// Files held in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryLoader {
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl MemoryLoader {
    /// Adds a file, replacing any at the same path.
    #[must_use]
    pub fn with(mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Self {
        self.files.insert(normalize(path.as_ref()), contents.into());
        self
    }
}

impl Loader for MemoryLoader {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.get(&normalize(path)).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }
}

/// The path of what the source at `file` names as `relative`.
///
/// As for the system, a link stands for what it leads to, and `..` is the folder above that. Where nothing is there, or
/// links make no difference, the answer is the short path that the names alone spell.
pub(crate) fn beside(loader: &dyn Loader, file: &Path, relative: &str) -> PathBuf {
    let spelled = normalize(&file.with_file_name(relative));
    let real = loader.identity(&loader.identity(file).with_file_name(relative));
    if real != loader.identity(&spelled) && loader.read(&real).is_ok() { real } else { spelled }
}

/// Removes `.` and `name/..` from a path without looking at the file system.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => {
                normal.pop();
            }
            other => normal.push(other),
        }
    }
    normal
}
