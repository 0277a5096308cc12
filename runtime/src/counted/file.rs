//! An open file.

use std::cell::RefCell;
use std::fs::{File, OpenOptions};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::rc::Rc;

use super::Error;
use crate::Str;

/// An open file. Its clones share one position, so it stays on its thread, and closes with the last of them.
///
/// ```
/// fn keep(_: impl Clone) {}
/// keep(None::<ori_runtime::arc::FileDescriptor>);
/// ```
///
/// ```compile_fail,E0277
/// fn send(_: impl Clone + Send) {}
/// send(None::<ori_runtime::arc::FileDescriptor>);
/// ```
#[derive(Clone, Debug)]
pub struct FileDescriptor {
    path: Str,
    file: Rc<RefCell<Option<BufReader<File>>>>,
}

impl FileDescriptor {
    /// Opens a file for reading.
    pub fn open(path: &str) -> Result<Self, Error> {
        Self::with(path, File::options().read(true))
    }

    /// Opens a file for writing, and empties it or makes it.
    pub fn create(path: &str) -> Result<Self, Error> {
        Self::with(path, File::options().write(true).create(true).truncate(true))
    }

    /// Opens a file for writing at its end, and makes it if it is not there.
    pub fn append(path: &str) -> Result<Self, Error> {
        Self::with(path, File::options().append(true).create(true))
    }

    /// The rest of the file.
    pub fn read(&self) -> Result<Str, Error> {
        let mut text = String::new();
        self.attempt("read", |file| file.read_to_string(&mut text))?;
        Ok(text.into())
    }

    /// The next line without its line break, or `None` at the end.
    pub fn read_line(&self) -> Result<Option<Str>, Error> {
        self.attempt("read", |file| file.lines().next().transpose()).map(|line| line.map(Str::from))
    }

    /// Writes all of `text`.
    pub fn write(&self, text: &str) -> Result<(), Error> {
        self.attempt("write to", |file| file.get_mut().write_all(text.as_bytes()))
    }

    /// Closes the file for all clones. Any later operation gives an error.
    pub fn close(&self) -> Result<(), Error> {
        self.attempt("close", |file| file.get_mut().flush())?;
        self.file.take();
        Ok(())
    }

    fn with(path: &str, options: &OpenOptions) -> Result<Self, Error> {
        let file = options.open(path).map_err(|error| failure("open", path, &error))?;
        Ok(Self { path: path.into(), file: Rc::new(RefCell::new(Some(BufReader::new(file)))) })
    }

    fn attempt<T>(&self, verb: &str, act: impl FnOnce(&mut BufReader<File>) -> io::Result<T>) -> Result<T, Error> {
        let outcome = self.file.borrow_mut().as_mut().map_or_else(|| Err(io::Error::other("it is closed")), act);
        outcome.map_err(|error| failure(verb, &self.path, &error))
    }
}

fn failure(verb: &str, path: &str, error: &io::Error) -> Error {
    Error::new(format!("cannot {verb} {path}: {error}"))
}
