//! The layers of `src/` hold: a folder uses only those before it, and none before `project` does IO.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

/// From the bottom up. `lower` itself runs its four parts, and so comes after them.
const LAYERS: &[&str] = &[
    "base",
    "syntax",
    "format",
    "ir",
    "library",
    "packages",
    "resolve",
    "types",
    "rules",
    "lower/facts",
    "lower/normalize",
    "lower/optimize",
    "lower/ownership",
    "lower",
    "emit",
    "dynamic",
    "driver",
    "ide",
    "project",
    "lsp",
    "cli",
];

const IO: &[&str] = &["fs", "net", "process", "stdin", "stdout", "stderr", "var", "var_os", "current_dir"];

#[test]
fn no_folder_uses_a_later_one() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let in_folders = files(&source).into_iter().filter(|file| file.parent() != Some(&source));
    let faults: Vec<_> = in_folders
        .flat_map(|file| faults(file.strip_prefix(&source).unwrap(), &fs::read_to_string(&file).unwrap()))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_way_to_reach_upward_is_seen() {
    let count = |file: &str, text: &str| faults(Path::new(file), text).len();
    assert_eq!(count("types/mod.rs", "use crate::{ir::Ty, resolve}; use super::base::Name;"), 0);
    assert_eq!(count("types/mod.rs", "use crate::rules::codes;"), 1);
    assert_eq!(count("types/mod.rs", "use crate::{ir, lower::{facts::Path, Request}};"), 2);
    assert_eq!(count("types/body/call.rs", "fn f() { matches!(x, super::super::super::emit::Target::Batch) }"), 1);
    assert_eq!(count("lower/facts/mod.rs", "use super::ownership::Plan;"), 1);
    assert_eq!(count("types/mod.rs", "use crate::analysis::Options;"), 1, "a re-export hides its layer");
    assert_eq!(count("resolve/load.rs", "use std::{env::var, fs};"), 2);
    assert_eq!(count("project/disk.rs", "use std::fs;"), 0);
    assert_eq!(count("unlisted/mod.rs", ""), 1);
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] });
    found.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

fn layer(path: &[String]) -> Option<usize> {
    let path = path.join("/") + "/";
    LAYERS.iter().position(|layer| path.starts_with(&format!("{layer}/")))
}

fn faults(file: &Path, text: &str) -> Vec<String> {
    let steps = file.with_extension("");
    let module: Vec<String> = steps.iter().map(|step| step.to_string_lossy().into()).filter(|it| it != "mod").collect();
    let Some(own) = layer(&module) else { return vec![format!("{} lies in no layer", file.display())] };
    let may_do_io = Some(own) >= layer(&["project".into()]);
    let is_wrong = |path: &Vec<String>| match &*path[0] {
        "std" => !may_do_io && path.iter().any(|step| IO.contains(&&**step)),
        "crate" => layer(&path[1..]).is_none_or(|used| used > own),
        "super" => {
            let ups = path.iter().take_while(|step| *step == "super").count();
            layer(&[&module[..module.len().saturating_sub(ups)], &path[ups..]].concat()).is_none_or(|used| used > own)
        }
        _ => false,
    };
    let wrong = paths(text.parse().unwrap()).into_iter().filter(|path| path.len() > 1).filter(is_wrong);
    wrong.map(|path| format!("{} uses {}", file.display(), path.join("::"))).collect()
}

/// Each path in the tokens, with the groups of a `use` spelt out. The Rust that `quote!` holds is not ours.
fn paths(tokens: TokenStream) -> Vec<Vec<String>> {
    let (mut found, mut path) = (Vec::new(), Vec::<String>::new());
    let (mut colons, mut is_quoted) = (0, false);
    for tree in tokens {
        let continues = colons == 2;
        colons = if matches!(&tree, TokenTree::Punct(mark) if mark.as_char() == ':') { colons + 1 } else { 0 };
        match tree {
            TokenTree::Ident(name) => {
                is_quoted = name == "quote" || name == "parse_quote";
                if !continues {
                    found.push(std::mem::take(&mut path));
                }
                path.push(name.to_string());
            }
            TokenTree::Group(group) if continues => {
                let prefix = std::mem::take(&mut path);
                found.extend(paths(group.stream()).into_iter().map(|rest| [prefix.clone(), rest].concat()));
            }
            TokenTree::Group(group) if !std::mem::take(&mut is_quoted) => found.extend(paths(group.stream())),
            _ => {}
        }
    }
    found.into_iter().chain([path]).filter(|path| !path.is_empty()).collect()
}
