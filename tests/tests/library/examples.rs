//! Runs the examples in the library's comments, all from one executable.
//! `docs/contributing/prelude.md` gives their form.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::process::Command;

use ori2rs::project::native::parallel_map;
use ori2rs::syntax::ast::{Impl, ImplKind, Item, ItemKind};
use ori2rs_tests::{Folder, Outcome, ori2rs};

use crate::{File, files};

/// How a line starts that holds a declaration, which all examples of the file then share.
const DECLARATIONS: &[&str] = &["use ", "type ", "impl ", "extern ", "@"];

#[test]
fn every_public_name_has_an_example_that_uses_it() {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut lacking = Vec::new();
    for file in &files() {
        for (name, item) in public_names(file) {
            let mentions = example_lines(item).flat_map(|line| line.split(|c| !is_word(c))).any(|word| word == name);
            if !mentions || claims(item).is_empty() {
                lacking.push(format!("{}: {name}", file.name));
            }
        }
    }
    assert!(lacking.is_empty(), "these have no example:\n{}", lacking.join("\n"));
}

#[test]
fn the_examples_hold() {
    let (files, folder) = (files(), Folder::with(&[]));
    let (mut imports, mut arms, mut cases) = (String::new(), String::new(), Vec::new());
    for (number, file) in files.iter().enumerate() {
        let first = cases.len();
        folder.write(&module_file(number), module(file, number, &mut cases));
        if cases.len() > first {
            writeln!(imports, "use \"./{}\" {{ run_{number} }}", module_file(number)).unwrap();
            writeln!(arms, "    {first}..{} -> run_{number}(case:),", cases.len()).unwrap();
        }
    }
    let main = "let case = int(get_var(name: \"EXAMPLE\") ?? \"\");";
    let main =
        format!("@main () -> void uses Suspend = {{ {main} match case {{\n{arms}    _ -> unreachable(),\n}} }}\n");
    folder.write("main.ori", format!("use std.env {{ get_var }}\n{imports}{main}"));
    folder.run(ori2rs!("build", "--verbose", "main.ori")).exits(0).never_says("bug in ori2rs");

    let faults = parallel_map(&cases.iter().enumerate().collect::<Vec<_>>(), |(number, case)| {
        let (own, mut command) = (Folder::with(&[]), Command::new(folder.join("main")));
        command.current_dir(own.join("")).env("EXAMPLE", number.to_string());
        let outcome = Outcome::with_input(&mut command, &case.claim.input);
        (!case.holds(&outcome)).then(|| format!("{} at {}\n    {outcome:?}", case.claim.line, case.place))
    });
    let faults: Vec<_> = faults.into_iter().flatten().collect();
    assert!(faults.is_empty(), "{}\n{} of {} examples failed", faults.join("\n"), faults.len(), cases.len());
}

/// The functions, constants, types and methods that a program can name, and the traits that have no method.
fn public_names(file: &File) -> Vec<(&str, &Item)> {
    let mut found = Vec::new();
    let mut pending: Vec<_> = file.items.iter().rev().map(|item| (item, item.public)).collect();
    while let Some((item, is_public)) = pending.pop() {
        match &item.kind {
            ItemKind::Impl(Impl { kind: ImplKind::Inherent(_) | ImplKind::Extension(_), members, .. }) => {
                pending.extend(members.iter().rev().map(|member| (member, true)));
            }
            _ if !is_public => {}
            ItemKind::Trait(declared) if declared.members.is_empty() => found.push((&*declared.name.name, item)),
            ItemKind::Trait(declared) => pending.extend(declared.members.iter().rev().map(|member| (member, true))),
            ItemKind::Function(function) => found.push((&*function.name.name, item)),
            ItemKind::Type(declared) if item.public => found.push((&*declared.name.name, item)),
            ItemKind::Constant { name, .. } => found.push((&*name.name, item)),
            _ => {}
        }
    }
    found
}

pub(crate) fn is_example(line: &str) -> bool {
    line.starts_with("> ") || line.starts_with("< ")
}

fn example_lines(item: &Item) -> impl Iterator<Item = &str> {
    item.docs.iter().map(|line| line.as_str()).filter(|line| is_example(line))
}

fn declaration(line: &str) -> Option<&str> {
    line.strip_prefix("> ").filter(|code| DECLARATIONS.iter().any(|start| code.starts_with(start)))
}

/// A line `expression -> outcome`, with what the lines above it prepare.
pub(crate) struct Claim<'a> {
    line: &'a str,
    input: String,
    statements: String,
    expression: &'a str,
    expected: Expected<'a>,
}

enum Expected<'a> {
    Value(&'a str),
    /// Part of the message.
    Panics(String),
    /// All of stdout.
    Prints(String),
    /// The end of stderr.
    Reports(String),
    Exits(i32),
}

pub(crate) fn claims(item: &Item) -> Vec<Claim<'_>> {
    let (mut input, mut statements, mut claims) = (String::new(), String::new(), Vec::new());
    for line in example_lines(item).filter(|line| declaration(line).is_none()) {
        let (marker, code) = line.split_at(2);
        if marker == "< " {
            writeln!(input, "{code}").unwrap();
        } else if code.ends_with(';') {
            writeln!(statements, "    {code}").unwrap();
        } else {
            let (expression, outcome) = code.rsplit_once(" -> ").unwrap_or_else(|| panic!("`{line}` has no ` -> `"));
            let text = |quoted| serde_json::from_str(quoted).unwrap_or_else(|error| panic!("`{line}`: {error}"));
            let expected = match outcome.split_once(' ') {
                Some(("panics", quoted)) => Expected::Panics(text(quoted)),
                Some(("prints", quoted)) => Expected::Prints(text(quoted)),
                Some(("reports", quoted)) => Expected::Reports(text(quoted)),
                Some(("exits", status)) => Expected::Exits(status.parse().unwrap()),
                _ => Expected::Value(outcome),
            };
            claims.push(Claim { line, input: input.clone(), statements: statements.clone(), expression, expected });
        }
    }
    claims
}

/// A claim as it stands in the program.
struct Case<'a> {
    claim: Claim<'a>,
    /// The file and the line of its expression, which starts in the first column.
    place: String,
}

impl Case<'_> {
    fn holds(&self, Outcome { status, stdout, stderr }: &Outcome) -> bool {
        match &self.claim.expected {
            Expected::Value(_) => *status == Some(0) && stdout.ends_with(CHECKED),
            Expected::Prints(text) => *status == Some(0) && stdout == text,
            Expected::Reports(text) => *status == Some(0) && stderr.ends_with(text),
            Expected::Exits(code) => *status == Some(*code) && stdout.is_empty(),
            Expected::Panics(text) => {
                let names_place = stderr.ends_with(&format!("\n  at {}:1\n", self.place));
                *status == Some(1) && stderr.contains(text) && names_place
            }
        }
    }
}

/// What a case prints once it has compared its value, or has failed to exit.
const CHECKED: &str = "checked\n";

fn module_file(number: usize) -> String {
    format!("examples_{number}.ori")
}

/// A module whose `run_NUMBER` runs one of the file's claims. Those are added to the `cases`.
fn module<'a>(file: &'a File, number: usize, cases: &mut Vec<Case<'a>>) -> String {
    let names = public_names(file);
    let mut text = String::new();
    if file.is_module {
        let imported: BTreeSet<_> = names.iter().filter(|(_, item)| item.public).map(|(name, _)| *name).collect();
        writeln!(text, "use std.{} {{ {} }}", file.name, Vec::from_iter(imported).join(", ")).unwrap();
    }
    let mut declarations: Vec<_> =
        names.iter().flat_map(|(_, item)| example_lines(item).filter_map(declaration)).collect();
    declarations.sort_by_key(|line| !line.starts_with("use "));
    text.extend(declarations.iter().flat_map(|line| [line, "\n"]));
    let mut arms = String::new();
    for (item, claim) in names.iter().flat_map(|(_, item)| claims(item).into_iter().map(move |claim| (item, claim))) {
        let case = cases.len();
        writeln!(text, "@case_{case} () -> void uses Suspend = {{\n{}", claim.statements).unwrap();
        let checked = format!("print(msg: {:?})", CHECKED.trim_end());
        let (before, after) = match claim.expected {
            Expected::Value(value) => ("assert_eq(actual:", format!(", expected: {value}); {checked}")),
            Expected::Exits(_) => ("if true then", format!("; {checked}")),
            _ => ("let _ =", ";".to_owned()),
        };
        if matches!(claim.expected, Expected::Panics(_)) {
            assert!(declares_panics(file, item), "`{}` panics, but the built-in does not declare it", claim.line);
        }
        writeln!(text, "    {before}").unwrap();
        let place = format!("{}:{}", module_file(number), text.lines().count() + 1);
        writeln!(text, "{}{after}\n}}", claim.expression).unwrap();
        writeln!(arms, "    {case} -> case_{case}(),").unwrap();
        cases.push(Case { claim, place });
    }
    text + &format!(
        "pub @run_{number} (case: int) -> void uses Suspend = match case {{\n{arms}    _ -> unreachable(),\n}}\n"
    )
}

fn declares_panics(file: &File, item: &Item) -> bool {
    let binding = item.attributes.iter().filter(|attribute| attribute.name.name == "rust");
    let mut effects = binding.filter_map(|attribute| Some(file.source(attribute.span).rsplit_once('"')?.1));
    effects.any(|effects| effects.contains("panics") || effects.contains("asserts"))
}
