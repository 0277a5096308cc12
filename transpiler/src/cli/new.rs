//! `ori2rs new`.

use std::fs;
use std::path::PathBuf;

use super::{Console, Stop};
use crate::project::{Fault, write_if_changed};

const PROGRAM: &str = r#"use std.testing { assert_eq };

// Makes a function that greets with the given word.
@greeter (word: str) -> (str) -> str = name -> `{word}, {name}!`;

@main () -> void = {
    let greet = greeter(word: "Hello");
    print(msg: greet("world"))
}

@keeps_its_word tests @greeter () -> void = {
    let greet = greeter(word: "Welcome");
    assert_eq(actual: greet("Ada"), expected: "Welcome, Ada!")
}
"#;

#[derive(Debug, clap::Args)]
pub(super) struct New {
    /// The folder to make, which must not exist yet
    name: PathBuf,
}

impl New {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let parent = self.name.parent().map_or(Ok(()), fs::create_dir_all);
        parent.and_then(|()| fs::create_dir(&self.name)).map_err(Fault::io("create", &self.name))?;
        let main = self.name.join("main.ori");
        write_if_changed(&main, PROGRAM.as_bytes())?;
        console.status("Created", &format!("{0}; try `ori2rs run {0}` and `ori2rs test {0}`", self.name.display()));
        Ok(())
    }
}
