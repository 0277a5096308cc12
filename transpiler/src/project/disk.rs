//! Reading sources from the file system, and writing files so that nobody sees half of one.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Fault;
use crate::base::limits;
use crate::base::loader::{Loader, normalize};

/// Loads files from disk, except for an entry file whose text is at hand already.
#[derive(Clone, Debug, Default)]
pub struct DiskLoader {
    base: PathBuf,
    entry: Option<(PathBuf, Vec<u8>)>,
}

impl DiskLoader {
    /// A loader whose relative paths start from `base`, so that messages and panics can show them short.
    pub fn within(base: impl Into<PathBuf>) -> Self {
        Self { base: base.into(), entry: None }
    }

    /// Serves `contents` as the file at `path`.
    #[must_use]
    pub fn with_entry(self, path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) -> Self {
        Self { entry: Some((path.into(), contents.into())), ..self }
    }

    /// Reads at most one byte more than a source may have, so that an endless input is refused as too large.
    pub fn read_bounded(input: impl Read) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        input.take(limits::FILE_SIZE as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

impl Loader for DiskLoader {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match &self.entry {
            Some((entry, contents)) if entry == path => Ok(contents.clone()),
            _ => Self::read_bounded(File::open(self.base.join(path))?),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.base.join(path).canonicalize().unwrap_or_else(|_| normalize(path))
    }
}

/// `path` itself if it is a file, or else the files at any depth within it that have one of the `extensions`, in order.
///
/// Hidden folders, Cargo's target folders and links to folders are passed over.
pub fn source_files(path: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, Fault> {
    if !fs::metadata(path).map_err(Fault::io("read", path))?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path).map_err(Fault::io("read", path))? {
        let entry = entry.map_err(Fault::io("read", path))?;
        let path = entry.path();
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            continue;
        }
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            if !path.join("CACHEDIR.TAG").exists() {
                files.extend(source_files(&path, extensions)?);
            }
        } else if path.extension().is_some_and(|found| extensions.iter().any(|wanted| found == *wanted)) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// Gives `path` these contents, and makes its folder if need be. A file that has them already keeps its time stamp.
pub fn write_if_changed(path: &Path, contents: &[u8]) -> Result<(), Fault> {
    if fs::read(path).is_ok_and(|old| old == contents) {
        return Ok(());
    }
    replace(path, |draft| fs::write(draft, contents))
}

/// Has `write` make a file beside `path`, and then moves that into place in one step.
///
/// Only a plain file is replaced so. A device, a pipe or a link is written to, and stays what it is.
pub(super) fn replace(path: &Path, write: impl FnOnce(&Path) -> io::Result<()>) -> Result<(), Fault> {
    if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
        return write(path).map_err(Fault::io("write", path));
    }
    let draft = path.with_file_name(format!(".ori2rs-{}", unique_suffix()));
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let result = folder.and_then(|()| write(&draft)).and_then(|()| fs::rename(&draft, path));
    if result.is_err() {
        let _ = fs::remove_file(&draft);
    }
    result.map_err(Fault::io("write", path))
}

/// Hexadecimal digits that no other call gives, in this process or another.
pub(super) fn unique_suffix() -> String {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    // Containers that share a folder can share process ids too, so the clock takes part.
    let clock = std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_nanos() as u64);
    format!("{:08x}{clock:016x}{:08x}", std::process::id(), CALLS.fetch_add(1, Ordering::Relaxed))
}
