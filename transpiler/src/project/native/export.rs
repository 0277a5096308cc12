//! Writes a translation as a Cargo project that stands on its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path};

use super::Rust;
use super::cache::digest;
use super::cargo_project::{CargoProject, LOCK_FILE};
use crate::base::diagnostic::Diagnostic;
use crate::project::{Fault, codes, write_if_changed};

/// Lists each file that was written, with its digest, so that a later export knows which are still its own.
const RECORD: &str = ".ori2rs-files";

/// Writes the project for the program named `stem` into `folder`. If a file is in the way, nothing is written.
pub fn export(rust: &Rust, stem: &str, folder: &Path) -> Result<(), Fault> {
    let name = &package_name(stem, rust);
    let project = CargoProject {
        name,
        runtime_folder: "ori-runtime",
        features: &rust.features,
        dependencies: &rust.dependencies,
    };
    let mut files = project.files();
    files.push((if rust.has_main { "src/main.rs" } else { "src/lib.rs" }.into(), rust.text.clone().into_bytes()));

    let record = fs::read_to_string(folder.join(RECORD)).unwrap_or_default();
    let recorded = record.lines().filter_map(|line| line.split_once(' '));
    let is_within = |path: &Path| path.components().all(|part| matches!(part, Component::Normal(_)));
    let mut ours: BTreeMap<&Path, &str> = recorded.map(|(digest, path)| (Path::new(path), digest)).collect();
    ours.retain(|path, was| is_within(path) && fs::read(folder.join(path)).is_ok_and(|now| digest([now]) == *was));

    for (path, contents) in files.iter().filter(|(path, _)| !ours.contains_key(&**path)) {
        let path = folder.join(path);
        if path.symlink_metadata().is_ok() && !fs::read(&path).is_ok_and(|found| found == *contents) {
            return Err(in_the_way(&path));
        }
    }
    for (path, contents) in &files {
        write_if_changed(&folder.join(path), contents)?;
        ours.remove(&**path);
    }
    for stale in ours.keys().map(|path| folder.join(path)) {
        fs::remove_file(&stale).map_err(Fault::io("remove", &stale))?;
    }
    // These two belong to the user once they exist.
    for (path, contents) in [("Cargo.lock", LOCK_FILE), (".gitignore", "/target\n")] {
        if folder.join(path).symlink_metadata().is_err() {
            write_if_changed(&folder.join(path), contents.as_bytes())?;
        }
    }
    let lines = files.iter().map(|(path, contents)| format!("{} {}\n", digest([contents]), path.display()));
    write_if_changed(&folder.join(RECORD), lines.collect::<String>().as_bytes())
}

fn in_the_way(path: &Path) -> Fault {
    Diagnostic::unplaced(codes::WOULD_OVERWRITE, format!("refusing to overwrite `{}`", path.display()))
        .note("ori2rs did not write this file, or it has been edited since")
        .help("move it away, or name another folder with `-o`")
        .into()
}

/// A name that Cargo and rustc accept for a package, its library and its executable.
fn package_name(stem: &str, rust: &Rust) -> String {
    const TAKEN: &[&str] = &[
        "alloc",
        "build",
        "core",
        "deps",
        "examples",
        "gen",
        "incremental",
        "ori_runtime",
        "proc_macro",
        "std",
        "test",
    ];
    let words = stem.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let separator = if stem.contains('_') { "_" } else { "-" };
    let name = words.collect::<Vec<_>>().join(separator).to_ascii_lowercase();
    let identifier = name.replace('-', "_");
    let is_taken = TAKEN.contains(&&*identifier)
        || rust.dependencies.entries().any(|(dependency, _)| dependency.replace('-', "_") == identifier);
    match syn::parse_str::<syn::Ident>(&identifier) {
        Ok(_) if !is_taken => name,
        _ if name.is_empty() => "program".to_owned(),
        _ => format!("ori-{name}"),
    }
}
