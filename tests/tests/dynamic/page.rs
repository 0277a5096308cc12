//! Runs the examples of `docs/guide/capture-models.md`.
//!
//! A `text` block is all that the program before it prints, and a `rust` block is a part of that program's Rust.

use std::fs;
use std::path::PathBuf;

use ori2rs::project::native::EXTENSIONS;
use ori2rs_tests::{assert_no_faults, difference, repository};

use crate::{Source, run_all, translation};

#[test]
fn the_examples_print_and_become_what_the_page_says() {
    let page = fs::read_to_string(repository().join("docs/guide/capture-models.md")).unwrap();
    let (mut sources, mut outputs, mut excerpts) = (Vec::<Source>::new(), Vec::new(), 0);
    for (tag, text) in page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        match tag {
            "text" => outputs.push(text),
            "rust" => {
                let rust = translation(sources.last().unwrap()).unwrap().text;
                assert!(unindented(&rust).contains(&unindented(text)), "this is not in the Rust:\n{text}\n{rust}");
                excerpts += 1;
            }
            _ => sources.push((PathBuf::from(format!("example-{}.{tag}", sources.len() + 1)), text.to_owned())),
        }
    }
    assert_eq!((outputs.len(), excerpts), (sources.len(), EXTENSIONS.len()));
    let faults = sources.iter().zip(outputs).zip(run_all(&sources)).map(|(((path, _), output), outcome)| {
        (path, outcome.map_or_else(Some, |outcome| difference(output, &outcome.exits(0).stdout)))
    });
    assert_no_faults(faults);
}

fn unindented(text: &str) -> String {
    text.lines().flat_map(|line| [line.trim_start(), "\n"]).collect()
}
