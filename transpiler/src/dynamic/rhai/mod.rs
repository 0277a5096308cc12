//! Rhai, in which a closure shares the variables that it captures.

mod ast;
mod builtins;
mod calls;
mod control;
mod lexer;
mod lower;
mod methods;
mod parser;

use super::ir::Program;
use super::{grammar, token};
use crate::base::diagnostic::{Diagnostic, FileId, SourceFile};

pub fn compile(file: FileId, source: &SourceFile) -> Result<Program, Vec<Diagnostic>> {
    let parse = || {
        let tokens = lexer::tokenize(file, &source.text)?;
        token::check_depth(&tokens)?;
        let survey = lower::Survey::of(&tokens);
        Ok((grammar::parse(tokens, file, parser::script)?, survey))
    };
    let (script, survey) = parse().map_err(|error| vec![error])?;
    lower::lower(&script, survey, source)
}
