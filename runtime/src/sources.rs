//! This crate's own sources, which the `ori2rs` command copies into the projects that it builds.

use std::path::Path;

use include_dir::{Dir, include_dir};

/// The text of `Cargo.toml`.
pub const MANIFEST: &str = include_str!("../Cargo.toml");

static SOURCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/src");

/// The path within `src/` and the contents of each file, in a fixed order.
pub fn files() -> Vec<(&'static Path, &'static [u8])> {
    let mut files = Vec::new();
    let mut folders = vec![&SOURCES];
    while let Some(folder) = folders.pop() {
        files.extend(folder.files().map(|file| (file.path(), file.contents())));
        folders.extend(folder.dirs());
    }
    files
}
