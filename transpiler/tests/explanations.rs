//! Every code has an explanation, its programs do what it says, and `docs/reference/errors.md` is made of them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{env, fs};

use ori2rs::analysis::{Options, analyze};
use ori2rs::diagnostic::{Diagnostic, EXPLANATIONS, Role, Sources, explain};
use ori2rs::dynamic::{Language, Script};
use ori2rs::loader::MemoryLoader;
use regex_lite::Regex;

fn package() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn code_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let found = paths.flat_map(|path| if path.is_dir() { code_files(&path) } else { vec![path] });
    found.filter(|path| path.ends_with("codes.rs")).collect()
}

#[test]
fn codes_and_explanations_match() {
    let definition = Regex::new(r"Code::([EW])\w+\((\d+)\)").unwrap();
    let mut defined = BTreeSet::new();
    for path in code_files(&package().join("src")) {
        for captures in definition.captures_iter(&fs::read_to_string(path).unwrap()) {
            let code = format!("{}{:0>4}", &captures[1], &captures[2]);
            assert!(defined.insert(code.clone()), "{code} is defined twice");
        }
    }
    let explained: BTreeSet<_> = EXPLANATIONS.iter().map(|explanation| explanation.code.to_owned()).collect();
    let unmatched: Vec<_> = defined.symmetric_difference(&explained).collect();
    assert!(unmatched.is_empty(), "these have a definition or an explanation, but not both: {unmatched:?}");
}

#[test]
fn a_code_may_be_written_loosely() {
    for written in ["E0001", "e1", "0001", " 1 "] {
        assert_eq!(explain(written).map(|explanation| explanation.code), Some("E0001"));
    }
    assert!(explain("E9999").is_none() && explain("").is_none());
}

/// The diagnostics of the file at `path`, each with its rendered form.
fn check(loader: &MemoryLoader, path: &Path) -> Vec<(Diagnostic, String)> {
    let (diagnostics, sources) = if let Some(language) = Language::of(path) {
        let mut sources = Sources::default();
        (Script { language, path, loader }.check(&mut sources).err().unwrap_or_default(), sources)
    } else {
        let analysis = analyze(loader, path, &Options { tests: true, ..Options::default() });
        (analysis.diagnostics, analysis.sources)
    };
    diagnostics.iter().map(|diagnostic| (diagnostic.clone(), diagnostic.render(&sources, false))).collect()
}

#[test]
fn wrong_programs_get_their_code_and_right_ones_check() {
    let mut failures = Vec::new();
    for explanation in EXPLANATIONS {
        let mut loader = MemoryLoader::default();
        for example in explanation.examples() {
            if let Role::File(name) = example.role {
                loader = loader.with(name, example.source);
                continue;
            }
            let path = Path::new("main").with_extension(example.language);
            let found = check(&loader.clone().with(&path, example.source), &path);
            let has_code = found.iter().any(|(diagnostic, _)| diagnostic.code.to_string() == explanation.code);
            let has_error = found.iter().any(|(diagnostic, _)| diagnostic.is_error());
            if if example.role == Role::Wrong { !has_code } else { has_code || has_error } {
                let rendered: Vec<_> = found.into_iter().map(|(_, rendered)| rendered).collect();
                failures.push(format!("{} {:?}:\n{}", explanation.code, example.role, rendered.join("\n")));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// `BLESS=1` rewrites the page.
#[test]
fn the_reference_is_up_to_date() {
    let mut page = "# Errors and warnings\n\n`ori2rs explain CODE` prints any of these. This page is made from \
                    `transpiler/src/base/diagnostic/explanations/` by `BLESS=1 cargo test -p ori2rs --test explanations`.\n"
        .to_owned();
    for explanation in EXPLANATIONS {
        page += &format!("\n#{explanation}");
    }
    let path = package().join("../docs/reference/errors.md");
    if env::var_os("BLESS").is_some() {
        fs::write(&path, &page).unwrap();
    }
    assert!(fs::read_to_string(path).is_ok_and(|written| written == page), "errors.md is stale: run with BLESS=1");
}
