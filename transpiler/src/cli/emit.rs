//! `ori2rs emit`.

use std::path::PathBuf;

use super::{Console, Stop, Translate};
use crate::driver::Product;
use crate::lower::Stage;
use crate::project::native::{self, Input};

#[derive(Debug, clap::Args)]
pub(super) struct Emit {
    /// The program or library, or `-` for stdin
    file: PathBuf,
    /// Write a self-contained Cargo project into this folder, instead of printing the Rust
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print the translator's own form of an Ori program as it is after a pass, instead of the Rust
    #[arg(long, value_name = "NAME", conflicts_with = "output", hide_short_help = true)]
    stage: Option<Stage>,
    #[command(flatten)]
    translate: Translate,
}

impl Emit {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let input = Input::read(&self.file)?;
        let mut options = self.translate.options(self.stage.map_or(Product::Project, Product::Core));
        options.exported = self.output.is_some();
        let (rust, _) = Translate::rust(&input, &options, console)?;
        let Some(folder) = self.output else { return console.print(&rust.text) };
        native::export(&rust, &input.stem(), &folder)?;
        console.status("Wrote", &format!("a Cargo project in {}", folder.display()));
        Ok(())
    }
}
