//! `std.io`.

use std::io::{self, BufRead, ErrorKind, Read};
use std::{fmt, iter};

use super::super::List;
use super::super::error::described_error;
use crate::Str;
use crate::indexing::Indexing;
use crate::program::{Panic, flush, write_error, write_out};

/// Why reading or writing a stream failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IoError {
    /// The input ended too soon.
    UnexpectedEof,
    /// The other end was closed.
    BrokenPipe,
    /// The input was not UTF-8.
    InvalidData(Str),
    /// Any other failure, with a message.
    Other(Str),
}

described_error!(IoError);

impl fmt::Display for IoError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnexpectedEof => "unexpected end of input",
            Self::BrokenPipe => "broken pipe",
            Self::InvalidData(message) | Self::Other(message) => message,
        })
    }
}

impl From<io::Error> for IoError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            ErrorKind::UnexpectedEof => Self::UnexpectedEof,
            ErrorKind::BrokenPipe => Self::BrokenPipe,
            ErrorKind::InvalidData => Self::InvalidData(error.to_string().into()),
            _ => Self::Other(error.to_string().into()),
        }
    }
}

/// The next line of stdin, without its end.
pub fn read_line() -> Result<Str, IoError> {
    Stdin.read_line()?.ok_or(IoError::UnexpectedEof)
}

/// The standard input.
#[derive(Clone, Copy, Debug)]
pub struct Stdin;

impl Stdin {
    /// The next line, without its end, or `None` after the last.
    pub fn read_line(self) -> Result<Option<Str>, IoError> {
        let mut line = String::new();
        crate::program::reading(|stdin| stdin.read_line(&mut line))?;
        Ok(line.lines().next().map(Str::from))
    }

    /// The lines that are left. It panics if one cannot be read.
    #[track_caller]
    pub fn lines(self) -> impl Iterator<Item = Str> + Clone {
        let origin = std::panic::Location::caller();
        let fail = move |error| Panic::at(origin, &format!("cannot read stdin: {error}")).raise();
        iter::from_fn(move || self.read_line().unwrap_or_else(fail))
    }

    /// All the text that is left.
    pub fn read_to_string(self) -> Result<Str, IoError> {
        Ok(crate::program::reading(|stdin| io::read_to_string(stdin))?.into())
    }

    /// All the bytes that are left.
    pub fn read_all(self) -> Result<List<u8>, IoError> {
        let mut bytes = Vec::new();
        crate::program::reading(|stdin| stdin.read_to_end(&mut bytes))?;
        Ok(bytes.into())
    }
}

/// One of the two standard streams that a program writes to.
#[derive(Clone, Copy, Debug)]
pub enum Output {
    /// The standard output.
    Stdout,
    /// The standard error stream.
    Stderr,
}

impl Output {
    /// Writes bytes, and gives their number.
    pub fn write(self, bytes: &[u8]) -> Result<i64, IoError> {
        match self {
            Self::Stdout => write_out(bytes),
            Self::Stderr => write_error(bytes),
        }
        Ok(bytes.length())
    }

    /// Writes text, and gives the number of bytes.
    pub fn write_str(self, text: &str) -> Result<i64, IoError> {
        self.write(text.as_bytes())
    }

    /// Writes out what is waiting in the buffer.
    pub fn flush(self) -> Result<(), IoError> {
        flush();
        Ok(())
    }
}
