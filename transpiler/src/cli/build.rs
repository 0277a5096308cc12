//! `ori2rs build`.

use std::env::consts::EXE_SUFFIX;
use std::path::PathBuf;

use super::{Console, Stop, Translate};

#[derive(Debug, clap::Args)]
pub(super) struct Build {
    /// The program, or `-` for stdin
    file: PathBuf,
    /// Where to leave the executable [default: the program's name, in the current folder]
    #[arg(short, long, value_name = "EXE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    translate: Translate,
}

impl Build {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let (executable, name) = self.translate.executable(&self.file, console)?;
        let output = match self.output {
            Some(chosen) => chosen,
            None => executable.spare_others((name + EXE_SUFFIX).into())?,
        };
        executable.copy_to(&output, &self.file)?;
        if console.is_watched() {
            console.status("Finished", &output.to_string_lossy());
        }
        Ok(())
    }
}
