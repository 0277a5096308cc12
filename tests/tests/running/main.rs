//! How a program ends when something goes wrong: where its panics point, and what it says of a full stack, a deadlock
//! and a failed test.

mod places;
mod projects;
mod scripts;
mod stopping;

use std::path::PathBuf;
use std::process::Command;

use ori2rs_tests::{Folder, Outcome, ori2rs};

/// An executable whose first argument chooses what it does, so that many cases cost one build.
struct Cases {
    executable: PathBuf,
    _folder: Folder,
}

impl Cases {
    /// Builds `program` as `cases.ori`.
    fn build(program: &str, flags: &[&str]) -> Self {
        let folder = Folder::with(&[("cases.ori", program)]);
        let mut command = ori2rs!("build", "--verbose", "cases.ori", "-o", "cases");
        command.args(flags);
        folder.run(command).exits(0).never_says("bug in ori2rs");
        Self { executable: folder.join("cases"), _folder: folder }
    }

    fn run(&self, case: &str) -> Outcome {
        Outcome::of(Command::new(&self.executable).arg(case))
    }
}

/// `cases.ori:line:column` for where `text` first stands in `program`.
fn place(program: &str, text: &str) -> String {
    let before = &program[..program.find(text).unwrap_or_else(|| panic!("the program lacks {text:?}"))];
    let line = before.rsplit('\n').next().unwrap_or_default();
    format!("cases.ori:{}:{}\n", before.matches('\n').count() + 1, line.chars().count() + 1)
}
