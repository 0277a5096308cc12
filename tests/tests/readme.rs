//! The README's first screen shows what ori2rs really emits, and the links between the pages lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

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
    let page = fs::read_to_string(repository().join("README.md")).unwrap();
    let example = repository().join("examples/closures.ori");
    assert!(has_in_a_row(&fs::read_to_string(&example).unwrap(), &first_block(&page, "ori")));
    let rust = Outcome::of(&mut ori2rs!("emit", example)).exits(0).stdout;
    assert!(has_in_a_row(&rust, &first_block(&page, "rust")), "{rust}");
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The lines of a page that are outside its blocks of code.
fn prose(page: &Path) -> Vec<String> {
    let text = fs::read_to_string(page).unwrap();
    text.split("\n```").step_by(2).flat_map(str::lines).map(str::to_owned).collect()
}

/// The targets of a line's links. What stands between backticks is no link.
fn links(line: &str) -> Vec<String> {
    let text: String = line.split('`').step_by(2).collect();
    text.split("](").skip(1).filter_map(|rest| rest.split_once(')')).map(|(target, _)| target.to_owned()).collect()
}

/// The anchor that GitHub gives a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.chars().filter(|letter| letter.is_alphanumeric() || matches!(letter, '-' | '_')).collect()
}

fn resolves(page: &Path, link: &str) -> bool {
    let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_path_buf() } else { page.parent().unwrap().join(file) };
    target.exists()
        && (wanted.is_empty() || prose(&target).iter().any(|line| line.starts_with('#') && anchor(line) == wanted))
}

#[test]
fn every_relative_link_resolves() {
    let mut pages = entries(repository());
    for part in entries(&repository().join("docs")) {
        pages.extend(if part.is_dir() { entries(&part) } else { vec![part] });
    }
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut checked = 0;
    for page in &pages {
        for link in prose(page).iter().flat_map(|line| links(line)).filter(|link| !link.contains("://")) {
            assert!(resolves(page, &link), "{} has a broken link: {link}", page.display());
            checked += 1;
        }
    }
    assert!(checked > pages.len(), "only {checked} links were found");
}
