//! `ori2rs run`.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use super::{Console, Stop, Translate};
use crate::project::Fault;

#[derive(Debug, clap::Args)]
pub(super) struct Run {
    /// The program, or `-` for stdin
    file: PathBuf,
    #[command(flatten)]
    translate: Translate,
    /// Arguments for the program. Put `--` before any that starts with `-`
    pub(super) args: Vec<OsString>,
}

impl Run {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let (executable, name) = self.translate.executable(&self.file, console)?;
        let mut program = Command::new(&executable.path);
        // A script that this program starts must not take itself for one that a shell started through ori2rs.
        let status = hand_over(program.args(&self.args).env_remove(super::script::STARTED_BY_SHELL), &name);
        Err(Stop::Status(status.map_err(Fault::io("run", &executable.path))?))
    }
}

/// The program takes this process's place, so that signals and the exit status are its own.
#[cfg(unix)]
fn hand_over(program: &mut Command, name: &str) -> io::Result<ExitCode> {
    use std::os::unix::process::CommandExt;
    Err(program.arg0(name).exec())
}

#[cfg(not(unix))]
fn hand_over(program: &mut Command, _name: &str) -> io::Result<ExitCode> {
    Ok(ExitCode::from(program.status()?.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1)))
}
