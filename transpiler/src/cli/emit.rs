//! `ori2rs emit`.

use std::path::PathBuf;

use super::{Console, Stop, Translate};
use crate::driver::Product;
use crate::project::native::{self, Input};

#[derive(Debug, clap::Args)]
pub(super) struct Emit {
    /// The program or library, or `-` for stdin
    file: PathBuf,
    /// Write a self-contained Cargo project into this folder, instead of printing the Rust
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    translate: Translate,
}

impl Emit {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let input = Input::read(&self.file)?;
        let (rust, _) = self.translate.rust(&input, Product::Project, console)?;
        let Some(folder) = self.output else { return console.print(&rust.text) };
        native::export(&rust, &input.stem(), &folder)?;
        console.status("Wrote", &format!("a Cargo project in {}", folder.display()));
        Ok(())
    }
}
