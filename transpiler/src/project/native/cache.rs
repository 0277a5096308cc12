//! The per-user build cache.
//!
//! An entry is a folder named for all that went into it. It is made under a scratch name, sealed with a digest of its
//! files and then renamed, so a killed build leaves no entry, and a damaged entry is noticed and made again. The
//! entries that were used longest ago go when the cache outgrows its limit.

use std::fs::{self, File};
use std::path::{Path, PathBuf, absolute};
use std::time::{Duration, SystemTime};
use std::{env, io};

use etcetera::BaseStrategy;
use xxhash_rust::xxh3::Xxh3Default;

use crate::base::diagnostic::Diagnostic;
use crate::project::disk::unique_suffix;
use crate::project::{Fault, codes};

const DEFAULT_LIMIT_MB: u64 = 2048;

/// An entry that was used this recently may be about to run, or be part of a build that is under way.
const IN_USE: Duration = Duration::from_secs(15 * 60);

const SEAL: &str = "seal";

/// The cache's folder.
#[derive(Clone, Debug)]
pub struct Cache {
    root: PathBuf,
}

/// What an entry holds.
#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// An executable.
    Program,
    /// Which executable some sources became.
    Shortcut,
    /// The compiled runtime and its dependencies.
    Libraries,
    /// A folder that Cargo works in. It is never sealed.
    Cargo,
    /// A file that is locked while a [`Kind::Cargo`] folder is in use.
    Lock,
    /// An entry in the making.
    Scratch,
}

impl Kind {
    const ALL: [Kind; 6] = [Kind::Program, Kind::Shortcut, Kind::Libraries, Kind::Cargo, Kind::Lock, Kind::Scratch];

    fn prefix(self) -> &'static str {
        match self {
            Kind::Program => "program-",
            Kind::Shortcut => "shortcut-",
            Kind::Libraries => "libraries-",
            Kind::Cargo => "cargo-",
            Kind::Lock => "lock-",
            Kind::Scratch => "scratch-",
        }
    }
}

impl Cache {
    /// The folder that `ORI2RS_CACHE_DIR` names, or else `ori2rs` in the user's folder of caches.
    pub fn locate() -> Result<Self, Fault> {
        let chosen = env::var_os("ORI2RS_CACHE_DIR").filter(|path| !path.is_empty()).map(PathBuf::from);
        let usual = || Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("ori2rs"));
        let homeless = || Diagnostic::unplaced(codes::FILE_SYSTEM, "cannot find a home folder for the build cache");
        Self::at(&chosen.or_else(usual).ok_or_else(|| homeless().help(CHOOSE_ANOTHER))?)
    }

    /// The cache in `root`, which need not exist yet.
    pub fn at(root: &Path) -> Result<Self, Fault> {
        Ok(Self { root: absolute(root).map_err(Fault::io("find", root))? })
    }

    /// The cache's folder.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Removes every entry, and nothing else that the folder may hold. Gives the number of bytes freed.
    pub fn clean(&self) -> Result<u64, Fault> {
        let removed = self.entries().map(|path| {
            let bytes = size(&path);
            remove(&path).map(|()| bytes).map_err(Fault::io("remove", &path))
        });
        removed.sum()
    }

    pub(super) fn path(&self, kind: Kind, key: &str) -> PathBuf {
        self.root.join(format!("{}{key}", kind.prefix()))
    }

    /// The entry, if it is there and intact.
    pub(super) fn find(&self, kind: Kind, key: &str) -> Option<PathBuf> {
        let entry = self.path(kind, key);
        let intact = fs::read_to_string(entry.join(SEAL)).ok()? == digest_folder(&entry).ok()?;
        intact.then(|| touch(&entry)).map(|()| entry)
    }

    /// A new, empty folder.
    pub(super) fn scratch(&self) -> Result<Scratch, Fault> {
        let path = self.path(Kind::Scratch, &unique_suffix());
        fs::create_dir_all(&path).map_err(self.unusable())?;
        Ok(Scratch(path))
    }

    /// Turns the files directly in `scratch` into an entry.
    pub(super) fn publish(&self, scratch: Scratch, kind: Kind, key: &str) -> Result<PathBuf, Fault> {
        let entry = self.path(kind, key);
        digest_folder(&scratch.0).and_then(|seal| fs::write(scratch.0.join(SEAL), seal)).map_err(self.unusable())?;
        if fs::rename(&scratch.0, &entry).is_err() {
            // Either another process got there first, or a damaged entry is in the way. Replacing it is done under a
            // lock, lest a second process remove the replacement that the first is about to run.
            let _lock = self.lock(&digest(["repair"]))?;
            if self.find(kind, key).is_none() {
                remove(&entry).and_then(|()| fs::rename(&scratch.0, &entry)).map_err(self.unusable())?;
            }
        }
        if !matches!(kind, Kind::Shortcut) {
            self.trim();
        }
        Ok(entry)
    }

    /// Waits until no other process has the Cargo folder `key`. It is ours until the file is dropped.
    pub(super) fn cargo_folder(&self, key: &str) -> Result<(PathBuf, File), Fault> {
        let lock = self.lock(key)?;
        let folder = self.path(Kind::Cargo, key);
        fs::create_dir_all(&folder).map_err(self.unusable())?;
        touch(&folder);
        Ok((folder, lock))
    }

    fn lock(&self, key: &str) -> Result<File, Fault> {
        let file = fs::create_dir_all(&self.root).and_then(|()| File::create(self.path(Kind::Lock, key)));
        file.and_then(|file| file.lock().map(|()| file)).map_err(self.unusable())
    }

    /// Removes the entries that were used longest ago, until the rest fit the limit.
    fn trim(&self) {
        let megabytes = env::var("ORI2RS_CACHE_LIMIT_MB").ok().and_then(|text| text.parse().ok());
        let limit = megabytes.unwrap_or(DEFAULT_LIMIT_MB).saturating_mul(1_000_000);
        let mut entries: Vec<_> = self.entries().map(|path| (idle_time(&path), size(&path), path)).collect();
        entries.sort();
        let mut total = 0;
        for (idle, bytes, path) in entries {
            total += bytes;
            if total > limit && idle > IN_USE {
                let _ = remove(&path);
            }
        }
    }

    fn entries(&self) -> impl Iterator<Item = PathBuf> {
        let is_key = |text: &str| text.len() == 32 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_ours =
            move |name: &str| Kind::ALL.iter().any(|kind| name.strip_prefix(kind.prefix()).is_some_and(is_key));
        children(&self.root).filter(move |path| path.file_name().and_then(|name| name.to_str()).is_some_and(is_ours))
    }

    fn unusable(&self) -> impl FnOnce(io::Error) -> Fault {
        |error| Fault::io("write to the build cache in", &self.root)(error).0.help(CHOOSE_ANOTHER).into()
    }
}

const CHOOSE_ANOTHER: &str = "set ORI2RS_CACHE_DIR to a folder that you can write to";

/// A folder that is removed when this is dropped.
#[derive(Debug)]
pub(super) struct Scratch(pub(super) PathBuf);

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = remove(&self.0);
    }
}

/// A key for the sequence of `parts`.
pub(super) fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Xxh3Default::new();
    for part in parts {
        hasher.update(&part.as_ref().len().to_le_bytes());
        hasher.update(part.as_ref());
    }
    format!("{:032x}", hasher.digest128())
}

/// Covers the names, the permissions and the contents of the files in `folder`.
fn digest_folder(folder: &Path) -> io::Result<String> {
    let mut files: Vec<_> = children(folder).filter(|path| !path.ends_with(SEAL)).collect();
    files.sort();
    let mut parts = Vec::new();
    for file in files {
        parts.push(format!("{:?} {:?}", file.file_name(), fs::metadata(&file)?.permissions()).into_bytes());
        parts.push(fs::read(&file)?);
    }
    Ok(digest(parts))
}

/// Removes a file or a folder, if it exists.
pub(super) fn remove(path: &Path) -> io::Result<()> {
    match if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        other => other,
    }
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn size(path: &Path) -> u64 {
    match fs::symlink_metadata(path) {
        Ok(metadata) if metadata.is_dir() => children(path).map(|child| size(&child)).sum(),
        other => other.map_or(0, |metadata| metadata.len()),
    }
}

fn touch(path: &Path) {
    let _ = File::open(path).and_then(|file| file.set_modified(SystemTime::now()));
}

fn idle_time(path: &Path) -> Duration {
    fs::metadata(path)
        .and_then(|metadata| metadata.modified())
        .ok()
        .and_then(|at| at.elapsed().ok())
        .unwrap_or_default()
}
