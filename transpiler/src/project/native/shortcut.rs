//! Finds the executable of a program that has not changed, without translating it.
//!
//! A build leaves an entry that is named for the entry file and the settings. It lists every other file that was
//! looked for, with a digest of what was found, and names the executable.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fs, io};

use super::cache::{Cache, Kind, digest, remove};
use super::{Executable, Goal, Input, Rust, Settings};
use crate::base::loader::Loader;
use crate::driver::Options;
use crate::project::{DiskLoader, write_if_changed};

const RECORD: &str = "record";

/// The way from one program's sources to its executable.
#[derive(Debug)]
pub struct Shortcut<'a> {
    cache: &'a Cache,
    input: &'a Input,
    key: String,
}

impl<'a> Shortcut<'a> {
    /// As [`Shortcut::with`], for the first release's settings.
    pub fn new(cache: &'a Cache, input: &'a Input, settings: &Settings) -> Option<Self> {
        Self::with(cache, input, &settings.options(Goal::Executable))
    }

    /// There is none if this build of ori2rs cannot be told from another.
    pub fn with(cache: &'a Cache, input: &'a Input, options: &Options) -> Option<Self> {
        let translator = env::current_exe().ok()?;
        let metadata = fs::metadata(&translator).ok()?;
        let translator = (env!("CARGO_PKG_VERSION"), translator, metadata.len(), metadata.modified().ok()?);
        let place = (env::current_dir().ok()?, &input.path);
        let context = format!("{translator:?} {place:?} {options:?} {:?}", env::var_os("ORI2RS_SYSTEM_ALLOCATOR"));
        Some(Self { cache, input, key: digest([context.into_bytes(), input.loader.disk.read(&input.path).ok()?]) })
    }

    /// The executable, if it is intact and no file has changed.
    pub fn follow(&self) -> Option<Executable> {
        let record = fs::read(self.cache.find(Kind::Shortcut, &self.key)?.join(RECORD)).ok()?;
        let (program, files): (String, Vec<(String, String)>) = serde_json::from_slice(&record).ok()?;
        let disk = &self.input.loader.disk;
        let is_unchanged = |(path, was): &(String, String)| *was == state(disk, Path::new(path)).0;
        files
            .iter()
            .all(is_unchanged)
            .then(|| self.cache.find(Kind::Program, &program))?
            .map(|entry| Executable::in_entry(&entry, program))
    }

    /// Records that the input, which was translated to `rust`, became `executable`. Failing to only costs time.
    pub fn leave(&self, rust: &Rust, executable: &Executable) -> Option<()> {
        // Only Cargo knows whether a local crate has changed, and the record does not list C's libraries.
        if rust.dependencies.has_paths() || !rust.dependencies.archives().is_empty() {
            return None;
        }
        let record = serde_json::to_vec(&(&executable.key, self.input.loader.seen())).ok()?;
        let scratch = self.cache.scratch().ok()?;
        write_if_changed(&scratch.0.join(RECORD), &record).ok()?;
        remove(&self.cache.path(Kind::Shortcut, &self.key)).ok()?;
        self.cache.publish(scratch, Kind::Shortcut, &self.key).ok().map(drop)
    }
}

/// A loader that remembers what it found.
#[derive(Clone, Debug)]
pub(super) struct Witness {
    disk: DiskLoader,
    seen: Arc<Mutex<BTreeMap<PathBuf, String>>>,
}

impl Witness {
    pub(super) fn of(disk: DiskLoader) -> Self {
        Self { disk, seen: Arc::default() }
    }

    fn seen(&self) -> Vec<(PathBuf, String)> {
        self.seen.lock().unwrap_or_else(PoisonError::into_inner).clone().into_iter().collect()
    }
}

impl Loader for Witness {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let (state, contents) = state(&self.disk, path);
        self.seen.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), state);
        contents
    }

    fn identity(&self, path: &Path) -> PathBuf {
        // A second name for a file that is loaded already is never read, and may come to mean another file.
        if !self.seen.lock().is_ok_and(|seen| seen.contains_key(path)) {
            let _ = self.read(path);
        }
        self.disk.identity(path)
    }
}

/// A digest of which file `path` names and of its contents, and those contents.
fn state(disk: &DiskLoader, path: &Path) -> (String, io::Result<Vec<u8>>) {
    let contents = disk.read(path);
    let outcome = format!("{:?} {:?}", disk.identity(path), contents.as_ref().map_err(io::Error::kind).err());
    (digest([outcome.as_bytes(), contents.as_deref().unwrap_or_default()]), contents)
}
