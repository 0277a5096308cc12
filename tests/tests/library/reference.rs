//! Writes `docs/reference/library.md` from the prelude's declarations and their comments.

use ori2rs::syntax::ast::{Impl, ImplKind, Item, ItemKind};

use crate::File;
use crate::examples::{claims, is_example};

const INTRODUCTION: &str = "\
# The library

Every program sees what is listed here, except the modules under `std`, which it imports: `use std.math { sqrt }`. \
This page is generated from the [prelude](../contributing/prelude.md)'s declarations.

The examples are all tested. `expression -> value` shows a result, and after the arrow may also stand `panics` with part \
of the message, `prints` with stdout, `reports` with the end of stderr, or `exits` with the status. A line that starts \
with `<` is the input.
";

pub(crate) fn page(files: &[File]) -> String {
    let sections: Vec<_> = files.iter().map(|file| (title(file), section(file))).collect();
    let sections: Vec<_> = sections.iter().filter(|(_, body)| !body.is_empty()).collect();
    let anchor = |title: &str| title.to_lowercase().replace(' ', "-").replace(['.', ','], "");
    let links: Vec<_> = sections.iter().map(|(title, _)| format!("[{title}](#{})", anchor(title))).collect();
    let bodies: String = sections.iter().map(|(title, body)| format!("\n## {title}\n{body}")).collect();
    format!("{INTRODUCTION}\n{}\n{bodies}", links.join(" · "))
}

/// A file's first line is a comment with its title.
fn title(file: &File) -> &'static str {
    file.text.lines().next().and_then(|line| line.strip_prefix("// ")).expect("the file has a title")
}

fn section(file: &File) -> String {
    let mut page = Section { file, text: String::new(), in_table: false, examples: Vec::new() };
    let mut implemented: Vec<(&str, Vec<String>)> = Vec::new();
    for item in &file.items {
        match &item.kind {
            ItemKind::Impl(Impl { kind: ImplKind::Trait(ty, name), generics, .. }) => {
                let (ty, name) = (file.source(ty.span), file.source(name.span));
                let bounded = generics.params.iter().filter(|param| !param.bounds.is_empty());
                let bounds: Vec<_> = bounded.map(|param| crate::calls::generic_param(file, param)).collect();
                let condition = if bounds.is_empty() { String::new() } else { format!(" if `{}`", bounds.join(", ")) };
                match implemented.iter_mut().find(|(known, _)| *known == ty) {
                    Some((_, traits)) => traits.push(format!("`{name}`{condition}")),
                    None => implemented.push((ty, vec![format!("`{name}`{condition}")])),
                }
            }
            ItemKind::Impl(block) => page.block(item, &block.members),
            _ if !item.public => {}
            ItemKind::Trait(declared) => page.block(item, &declared.members),
            ItemKind::Type(_) => page.type_declaration(item),
            _ => page.row(item),
        }
    }
    page.show_examples();
    for (ty, traits) in implemented.iter().filter(|_| !page.text.is_empty()).collect::<Vec<_>>() {
        let traits: Vec<_> = traits.iter().map(String::as_str).filter(|name| !name.starts_with("`Convert")).collect();
        page.paragraph(&format!("`{ty}` has {}.", traits.join(", ")));
    }
    page.text
}

struct Section<'a> {
    file: &'a File,
    text: String,
    in_table: bool,
    /// The lines of the examples that are to follow the current table or paragraph.
    examples: Vec<String>,
}

impl Section<'_> {
    fn type_declaration(&mut self, item: &Item) {
        let derives = item.attributes.iter().filter(|attribute| attribute.name.name == "derive");
        let derives: String = derives.map(|attribute| format!("{}\n", self.file.source(attribute.span))).collect();
        self.paragraph(&format!("```ori\n{derives}{}\n```", self.declaration(item)));
        self.paragraph(&self.required_docs(item));
        self.gather_examples(item);
    }

    /// A trait or an `impl`, and a table of its methods.
    fn block(&mut self, item: &Item, members: &[Item]) {
        let first_line = self.declaration(item).lines().next().unwrap_or_default();
        let header = first_line.trim_end_matches("{}").trim_end_matches('{').trim_end();
        self.paragraph(format!("**`{header}`** {}", description(item)).trim_end());
        self.gather_examples(item);
        members
            .iter()
            .filter(|member| matches!(member.kind, ItemKind::Function(_)))
            .for_each(|member| self.row(member));
    }

    fn row(&mut self, item: &Item) {
        if !self.in_table {
            self.paragraph("| Declaration | Meaning |\n|---|---|");
            self.in_table = true;
        }
        let declaration = self.declaration(item).split_whitespace().collect::<Vec<_>>().join(" ");
        self.text += &format!("| `{declaration}` | {} |\n", self.required_docs(item));
        self.gather_examples(item);
    }

    fn gather_examples(&mut self, item: &Item) {
        let lines = item.docs.iter().filter(|line| is_example(line));
        let lines: Vec<_> = lines.map(|line| line.strip_prefix("> ").unwrap_or(line).to_owned()).collect();
        // An example with lines of preparation stands apart from its neighbours.
        let gap = (lines.len() > claims(item).len()).then(String::new);
        self.examples.extend(gap.iter().cloned().chain(lines).chain(gap.clone()));
    }

    fn show_examples(&mut self) {
        let mut lines = std::mem::take(&mut self.examples);
        lines.dedup_by(|line, above| line.is_empty() && above.is_empty());
        if !lines.is_empty() {
            self.paragraph(&format!("```ori\n{}\n```", lines.join("\n").trim()));
        }
    }

    fn paragraph(&mut self, text: &str) {
        self.show_examples();
        self.text += &format!("\n{text}\n");
        self.in_table = false;
    }

    /// The item's text, without its attributes and its `pub`.
    fn declaration(&self, item: &Item) -> &'static str {
        let start = item.attributes.last().map_or(item.span.start, |attribute| attribute.span.end);
        let text = self.file.text[start as usize..item.span.end as usize].trim();
        text.trim_start_matches("pub ").trim_end_matches(';')
    }

    fn required_docs(&self, item: &Item) -> String {
        let text = description(item);
        assert!(!text.is_empty(), "{}: `{}` has no comment", self.file.name, self.declaration(item));
        text
    }
}

/// The item's comment, without its examples.
fn description(item: &Item) -> String {
    item.docs.iter().filter(|line| !is_example(line)).map(|line| line.as_str()).collect::<Vec<_>>().join(" ")
}
