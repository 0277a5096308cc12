//! `ori2rs explain`.

use super::{Console, Stop};
use crate::base::diagnostic::{self, Explanation};

#[derive(Debug, clap::Args)]
pub(super) struct Explain {
    /// A code from a diagnostic, such as E0700
    #[arg(value_parser = find)]
    code: &'static Explanation,
}

impl Explain {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        console.print(format!("{}\n", self.code.to_string().trim_end()))
    }
}

fn find(code: &str) -> Result<&'static Explanation, &'static str> {
    diagnostic::explain(code).ok_or("ori2rs has no such code")
}
