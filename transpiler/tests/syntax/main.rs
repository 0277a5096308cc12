//! Tests of the way from bytes to a syntax tree. `INSTA_UPDATE=always` rewrites the snapshots.

mod errors;
mod files;
mod limits;
mod literals;
mod lossless;
mod show;
mod trees;

use std::path::Path;

use ori2rs::diagnostic::{Diagnostic, Sources};
use ori2rs::syntax::{self, ast};

/// A file that was decoded and parsed.
struct Parsed {
    sources: Sources,
    file: ast::File,
    errors: Vec<Diagnostic>,
}

fn parse(bytes: impl AsRef<[u8]>) -> Parsed {
    let mut sources = Sources::default();
    let (file, errors) = match syntax::decode(bytes.as_ref(), Path::new("main.ori"), &mut sources) {
        Ok(id) => syntax::parse(id, &sources[id].text),
        Err(error) => (ast::File::default(), vec![error]),
    };
    Parsed { sources, file, errors }
}

impl Parsed {
    /// The file, which must have no error.
    #[track_caller]
    fn valid(self) -> Self {
        assert!(self.errors.is_empty(), "{}", self.rendered());
        self
    }

    fn rendered(&self) -> String {
        self.errors.iter().map(|error| error.render(&self.sources, false) + "\n\n").collect()
    }

    /// Each error as `E0001 line:column`.
    fn places(&self) -> Vec<String> {
        let place = |error: &Diagnostic| match error.span().map(|span| self.sources.position(span)) {
            Some(position) => format!("{} {}:{}", error.code, position.line, position.column),
            None => error.code.to_string(),
        };
        self.errors.iter().map(place).collect()
    }
}
