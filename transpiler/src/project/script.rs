//! Rhai, rill and Lox for build scripts, which translate them only with the feature `dynamic`.

use std::path::Path;

use super::{Error, Message, Translation};

const SCRIPTS: [&str; 3] = ["rhai", "rill", "lox"];

/// The extensions of the files that are taken from a folder.
pub(super) const EMBEDDED: &[&str] =
    if cfg!(feature = "dynamic") { &["ori", SCRIPTS[0], SCRIPTS[1], SCRIPTS[2]] } else { &["ori"] };

/// Translates the file at `path`, unless it is Ori.
#[cfg(feature = "dynamic")]
pub(super) fn embed(path: &Path) -> Option<Result<Translation, Error>> {
    use crate::dynamic::{Language, Script};

    let script = Script { language: Language::of(path)?, path, loader: &super::DiskLoader::default() };
    let mut sources = crate::base::diagnostic::Sources::default();
    let target = crate::emit::Target::Embedded { module: crate::driver::module_name(path, "") };
    let rust = script.translate(&mut sources, &target).map(Translation::without_warnings);
    Some(rust.map_err(|errors| Error::new(errors.iter().map(|error| Message::new(error, &sources)).collect())))
}

/// Refuses the file at `path`, unless it is Ori.
#[cfg(not(feature = "dynamic"))]
pub(super) fn embed(path: &Path) -> Option<Result<Translation, Error>> {
    let extension = path.extension()?;
    SCRIPTS.iter().any(|script| extension == *script).then(|| {
        let message = format!("cannot translate `{}`: ori2rs was built for Ori alone", path.display());
        let error = crate::base::diagnostic::Diagnostic::unplaced(super::codes::FILE_SYSTEM, message);
        let error = error.help("turn on the feature `dynamic` of both `ori2rs` and `ori-runtime`");
        Err(Error::new(vec![Message::of_fault(&error.into())]))
    })
}
