//! rill 0.2.4, in which a closure looks up the variables of its defining scope when it is called.

mod ast;
mod builtins;
mod calls;
mod control;
mod lexer;
mod lower;
mod parser;
mod scopes;

use super::ir::Program;
use super::{grammar, token};
use crate::base::diagnostic::{Diagnostic, FileId};

pub fn compile(file: FileId, text: &str) -> Result<Program, Vec<Diagnostic>> {
    let parse = || {
        let tokens = lexer::tokenize(file, text)?;
        token::check_depth(&tokens)?;
        let survey = lexer::Survey::of(&tokens);
        Ok((grammar::parse(tokens, file, parser::script)?, survey))
    };
    let (script, survey) = parse().map_err(|error| vec![error])?;
    lower::lower(&script, &survey)
}
