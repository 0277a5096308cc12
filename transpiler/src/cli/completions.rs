//! `ori2rs completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Console, Stop};

#[derive(Debug, clap::Args)]
pub(super) struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "ori2rs", &mut script);
        console.print(script)
    }
}
