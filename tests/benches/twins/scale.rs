//! Makes a larger version of a program and its twin, to show how their time and memory grow.

use std::path::{Path, PathBuf};
use std::process::Command;

use ori2rs_tests::{Folder, Outcome, beside};

use super::{build_twin, name};

/// Writes both into `folder` with their size multiplied by `factor`, and gives the path of the Ori program.
///
/// The expected output is what the twin prints.
pub fn enlarged(program: &Path, factor: u32, folder: &Folder) -> Result<PathBuf, String> {
    let file = |extension: &str| format!("{}-x{factor}.{extension}", name(program));
    for (extension, declaration) in [("ori", "let $size"), ("rs", "const SIZE")] {
        let text = beside(program, extension).unwrap_or_default();
        let (before, after) = text.split_once(declaration).ok_or_else(|| format!("there is no `{declaration}`"))?;
        let after = after.replacen('=', &format!("= {factor} *"), 1);
        folder.write(&file(extension), [before, declaration, &after].concat());
    }
    if let Some(dependencies) = beside(program, "deps") {
        folder.write(&file("deps"), dependencies);
    }
    let (larger, twin) = (folder.join(&file("ori")), folder.join("twin"));
    build_twin(&larger, &twin)?;
    folder.write(&file("out"), Outcome::of(&mut Command::new(twin)).stdout);
    Ok(larger)
}
