//! Lox without classes, in which a function copies what it captures and cannot assign to it.

mod lexer;
mod lower;
mod parser;

use super::ir::Program;
use super::{grammar, token};
use crate::base::diagnostic::{Diagnostic, FileId};

pub fn compile(file: FileId, text: &str) -> Result<Program, Vec<Diagnostic>> {
    let parse = || {
        let tokens = lexer::tokenize(file, text)?;
        token::check_depth(&tokens)?;
        grammar::parse(tokens, file, parser::script)
    };
    lower::lower(&parse().map_err(|error| vec![error])?)
}
