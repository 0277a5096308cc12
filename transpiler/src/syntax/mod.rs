//! From the bytes of a file to its syntax tree.
//!
//! `lexer` makes the whole file into tokens whose brackets are balanced and know their partners. `grammar` then
//! chooses each rule by looking ahead, over whole groups where it must, and so never reads a token twice.

pub mod ast;
pub(crate) mod codes;
mod cursor;
mod decode;
mod extras;
mod format_spec;
mod grammar;
mod lexer;
mod literal;
mod mistakes;
mod token;

pub use decode::decode;
pub use extras::{Brackets, Comment, Extras};

use crate::base::diagnostic::{Diagnostic, FileId, Label, Span};

/// A file with more syntax errors than this is not Ori, and nobody reads the rest.
const MOST_ERRORS: usize = 100;

/// The tree of `text`, which is the contents of `file`, and its syntax errors in source order.
///
/// The body of a function with a syntax error is [`ast::ExprKind::Error`], any other declaration with one is
/// [`ast::ItemKind::Broken`], and a script with one is empty. So later stages report nothing that follows from it.
pub fn parse(file: FileId, text: &str) -> (ast::File, Vec<Diagnostic>) {
    let Parsed { tree, errors, .. } = read(file, text, Keep::Meaning);
    (tree, errors)
}

/// A file as an editor or a formatter needs it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parsed {
    pub tree: ast::File,
    pub extras: Extras,
    pub errors: Vec<Diagnostic>,
}

/// As [`parse`], with all that it leaves out.
///
/// A body or a script with a syntax error keeps its other statements. The faulty one is an [`ast::ExprKind::Error`],
/// or a `let` of one if its name was read. [`Extras::damaged`] lists such code.
pub fn parse_losslessly(file: FileId, text: &str) -> Parsed {
    read(file, text, Keep::Everything)
}

/// How much of a file to keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    /// As [`parse`] does.
    Meaning,
    /// As [`parse_losslessly`] does.
    Everything,
}

pub(crate) fn read(file: FileId, text: &str, keep: Keep) -> Parsed {
    let mut errors = Errors::default();
    let tokens = lexer::lex(file, text, &mut errors);
    let (tree, mut extras) = grammar::parse(&tokens, keep, &mut errors);
    let words = tokens.list.iter().filter(|token| token.kind.is_word());
    extras.words = words.map(|token| Span { file, start: token.start, end: token.end }).collect();
    if keep == Keep::Everything {
        extras.complete(&tokens);
    }
    errors.drop_echoes(text);
    errors.0.sort_by_key(Diagnostic::span);
    Parsed { tree, extras, errors: errors.0 }
}

/// The syntax errors of one file.
#[derive(Default)]
struct Errors(Vec<Diagnostic>);

impl Errors {
    fn is_full(&self) -> bool {
        self.0.len() >= MOST_ERRORS
    }

    fn report(&mut self, error: Diagnostic) {
        if !self.is_full() {
            self.0.push(error);
        }
    }

    /// On a line with an unterminated literal, text may have been read as code. Errors about that would mislead.
    fn drop_echoes(&mut self, text: &str) {
        let line = |error: &Diagnostic| error.span().and_then(|span| text.get(..span.range().start)?.rfind('\n'));
        let lines: Vec<_> = self.0.iter().filter(|error| error.code == codes::UNTERMINATED).map(line).collect();
        self.0.retain(|error| lines.is_empty() || error.code == codes::UNTERMINATED || !lines.contains(&line(error)));
    }

    /// Reports a mistake that people make throughout a file, such as `=>` for `->`, as one error.
    fn report_once(&mut self, error: Diagnostic) {
        const MOST_REPEATS_SHOWN: usize = 4;
        match (self.0.iter_mut().find(|earlier| earlier.message == error.message), error.primary.as_ref()) {
            (Some(earlier), Some(again)) if earlier.secondary.len() < MOST_REPEATS_SHOWN => {
                earlier.secondary.push(Label { span: again.span, text: "and here".into() });
            }
            (Some(_), _) => {}
            (None, _) => self.report(error),
        }
    }
}
