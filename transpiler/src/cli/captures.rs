//! `ori2rs captures`.

use std::path::PathBuf;

use super::{Console, Stop, Translate};
use crate::base::diagnostic::Sources;
use crate::driver::Product;
use crate::project::native::Input;

#[derive(Debug, clap::Args)]
pub(super) struct Captures {
    /// The file, or `-` for stdin
    file: PathBuf,
    #[command(flatten)]
    translate: Translate,
}

impl Captures {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let (input, colored) = (Input::read(&self.file)?, console.colors_results());
        let shown: Vec<String> = if let Some(script) = input.script() {
            let mut sources = Sources::default();
            let closures = script.closures(&mut sources).inspect_err(|errors| console.diagnostics(errors, &sources));
            closures.or(Err(Stop::ERRORS))?.iter().map(|it| it.render(&sources, colored) + "\n").collect()
        } else {
            let (analysis, closures) = input.closures(&self.translate.options(Product::Project));
            console.diagnostics(&analysis.diagnostics, &analysis.sources);
            closures.ok_or(Stop::ERRORS)?.iter().map(|it| it.render(&analysis.sources, colored) + "\n").collect()
        };
        if shown.is_empty() {
            return console.print(format!("{} has no closures\n", input.path.display()));
        }
        console.print(shown.join("\n"))
    }
}
