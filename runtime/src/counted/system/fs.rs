//! `std.fs`.

use std::io::{self, ErrorKind, Write};
use std::{fmt, fs};

use super::super::List;
use super::super::error::described_error;
use super::env::text;
use crate::Str;
use crate::format::debug_as_struct;
use crate::units::Size;

/// Why an operation on a file failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FileError {
    /// Nothing is at the path.
    NotFound(Str),
    /// The system forbids it for the path.
    PermissionDenied(Str),
    /// A folder is at the path.
    IsDirectory(Str),
    /// Something other than a folder is at the path, or on the way there.
    NotDirectory(Str),
    /// Something is at the path already.
    AlreadyExists(Str),
    /// Any other failure, with a message.
    IoError(Str),
}

described_error!(FileError);

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotFound(path) => write!(f, "{path}: no such file or folder"),
            Self::PermissionDenied(path) => write!(f, "{path}: permission denied"),
            Self::IsDirectory(path) => write!(f, "{path}: is a folder"),
            Self::NotDirectory(path) => write!(f, "{path}: is not a folder"),
            Self::AlreadyExists(path) => write!(f, "{path}: exists already"),
            Self::IoError(message) => f.write_str(message),
        }
    }
}

/// Something that a folder holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DirEntry {
    /// Its name within the folder.
    pub name: Str,
    /// The folder's path joined with that.
    pub path: Str,
    /// Whether it is a folder itself, and not just a link to one.
    pub is_dir: bool,
}

/// Facts about a file or a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metadata {
    /// Its length.
    pub size: Size,
    /// Whether it is a file, or a link to one.
    pub is_file: bool,
    /// Whether it is a folder, or a link to one.
    pub is_dir: bool,
    /// Whether it is a link.
    pub is_symlink: bool,
}

debug_as_struct!(DirEntry { name, path, is_dir }, Metadata { size, is_file, is_dir, is_symlink });

/// A file's text.
pub fn read_file(path: &str) -> Result<Str, FileError> {
    at(path, fs::read_to_string).map(Str::from)
}

/// A file's bytes.
pub fn read_bytes(path: &str) -> Result<List<u8>, FileError> {
    at(path, fs::read).map(List::from)
}

/// Creates or replaces a file.
pub fn write(path: &str, content: impl AsRef<[u8]>) -> Result<(), FileError> {
    at(path, |path| fs::write(path, content))
}

/// Adds text at a file's end, and creates the file if need be.
pub fn append_file(path: &str, content: &str) -> Result<(), FileError> {
    at(path, |path| fs::File::options().append(true).create(true).open(path)?.write_all(content.as_bytes()))
}

/// What a folder holds, in the order of the names.
#[inline]
pub fn read_dir(path: &str) -> Result<List<DirEntry>, FileError> {
    let describe = |entry: fs::DirEntry| {
        Ok(DirEntry { name: text(entry.file_name()), path: text(entry.path()), is_dir: entry.file_type()?.is_dir() })
    };
    let mut entries: Vec<_> = at(path, |path| fs::read_dir(path)?.map(|entry| describe(entry?)).collect())?;
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(entries.into())
}

macro_rules! on_path {
    ($($name:ident $doc:literal,)*) => {$(
        #[doc = $doc]
        pub fn $name(path: &str) -> Result<(), FileError> {
            at(path, fs::$name)
        }
    )*};
}

on_path! {
    create_dir "Creates a folder.",
    create_dir_all "Creates a folder, and those above it that are missing.",
    remove_file "Removes a file.",
    remove_dir "Removes an empty folder.",
    remove_dir_all "Removes a folder and all that it holds.",
}

/// Moves a file or a folder.
pub fn rename(from: &str, to: &str) -> Result<(), FileError> {
    at(from, fs::symlink_metadata)?;
    at(to, |to| fs::rename(from, to))
}

/// Facts about what is at `path`.
pub fn metadata(path: &str) -> Result<Metadata, FileError> {
    let (target, link) = (at(path, fs::metadata)?, at(path, fs::symlink_metadata)?);
    let size = Size::new(target.len());
    Ok(Metadata { size, is_file: target.is_file(), is_dir: target.is_dir(), is_symlink: link.is_symlink() })
}

/// Runs an operation on `path`, and names the path in its error.
fn at<'a, T>(path: &'a str, operation: impl FnOnce(&'a str) -> io::Result<T>) -> Result<T, FileError> {
    operation(path).map_err(|error| file_error(path, &error))
}

#[cold]
#[inline(never)]
fn file_error(path: &str, error: &io::Error) -> FileError {
    match error.kind() {
        ErrorKind::NotFound => FileError::NotFound(path.into()),
        ErrorKind::PermissionDenied => FileError::PermissionDenied(path.into()),
        ErrorKind::IsADirectory => FileError::IsDirectory(path.into()),
        ErrorKind::NotADirectory => FileError::NotDirectory(path.into()),
        ErrorKind::AlreadyExists => FileError::AlreadyExists(path.into()),
        _ => FileError::IoError(format!("{path}: {error}").into()),
    }
}
