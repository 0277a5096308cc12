//! The README's first screen shows what ori2rs really emits.

use ori2rs_tests::{Outcome, ori2rs, repository};

/// The lines of the first block in `language`, without comments and indentation.
fn first_block(page: &str, language: &str) -> Vec<String> {
    let block = page.split(&format!("```{language}\n")).nth(1).unwrap().split("```").next().unwrap();
    block.lines().map(|line| line.trim().to_owned()).filter(|line| !line.starts_with("//")).collect()
}

fn has_in_a_row(text: &str, wanted: &[String]) -> bool {
    text.lines().map(str::trim).collect::<Vec<_>>().windows(wanted.len()).any(|lines| lines == wanted)
}

#[test]
fn the_closure_and_its_rust_are_those_of_the_example() {
    let page = std::fs::read_to_string(repository().join("README.md")).unwrap();
    let example = repository().join("examples/closures.ori");
    assert!(has_in_a_row(&std::fs::read_to_string(&example).unwrap(), &first_block(&page, "ori")));
    let rust = Outcome::of(&mut ori2rs!("emit", example)).exits(0).stdout;
    assert!(has_in_a_row(&rust, &first_block(&page, "rust")), "{rust}");
}
