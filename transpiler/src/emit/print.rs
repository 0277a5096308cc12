//! Prints a file, and finds where in the text each place that can panic ended up.
//!
//! Such a place is an identifier that carries a mark until it is printed. The printer keeps identifiers in order,
//! so the n-th `strict_add` of the tree is the n-th of the text.

use std::fmt::Write;

use foldhash::HashMap;
use proc_macro2::{Group, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{Ident, parse_quote};

use super::names::escape;
use super::nodes::ident;
use crate::base::diagnostic::{FileId, Sources, Span};

const MARK: &str = "__ori_site_";

/// A doc comment that stands for an empty line, which the printer has no other way to write.
const BLANK: &str = "\u{a0}";

/// `name`, marked as the site of that number.
pub(super) fn marked(name: &Ident, site: usize) -> Ident {
    ident(&format!("{}{MARK}{site}", name.unraw()))
}

pub(super) fn is_marked(name: &Ident) -> bool {
    name.to_string().contains(MARK)
}

/// The text of `file`. With `sites`, the origins of its marks, it ends with the table `ORI_SOURCES`.
pub(super) fn print(mut file: syn::File, sites: Option<&[Span]>, sources: &Sources) -> String {
    let mut marks = Marks::default();
    if sites.is_some() {
        marks.visit_file_mut(&mut file);
    }
    space_items(&mut file.items);
    let mut text = String::new();
    for line in prettyplease::unparse(&file).lines() {
        text.push_str(if line.trim_start().strip_prefix("///") == Some(BLANK) { "" } else { line });
        text.push('\n');
    }
    if let Some(sites) = sites {
        let table = table(&marks.locate(&text), sites, sources);
        text.push_str(&table);
    }
    text
}

/// Puts an empty line between items, other than between those of one line and one kind.
fn space_items(items: &mut [syn::Item]) {
    let blank = || -> syn::Attribute { parse_quote!(#[doc = #BLANK]) };
    let mut previous = None;
    for item in items {
        let kind = std::mem::discriminant(item);
        let (attrs, compact) = match item {
            syn::Item::Const(item) => (&mut item.attrs, true),
            syn::Item::Use(item) => (&mut item.attrs, true),
            syn::Item::Enum(item) => (&mut item.attrs, false),
            syn::Item::Fn(item) => (&mut item.attrs, false),
            syn::Item::Struct(item) => (&mut item.attrs, false),
            syn::Item::Type(item) => (&mut item.attrs, false),
            syn::Item::Mod(item) => {
                item.content.iter_mut().for_each(|(_, items)| space_items(items));
                (&mut item.attrs, false)
            }
            syn::Item::Impl(item) => {
                for member in item.items.iter_mut().skip(1) {
                    if let syn::ImplItem::Fn(method) = member {
                        method.attrs.insert(0, blank());
                    }
                }
                (&mut item.attrs, false)
            }
            syn::Item::Trait(item) => {
                for member in item.items.iter_mut().skip(1) {
                    if let syn::TraitItem::Fn(method) = member {
                        method.attrs.insert(0, blank());
                    }
                }
                (&mut item.attrs, false)
            }
            _ => continue,
        };
        if previous.is_some_and(|previous| previous != kind || !compact || !attrs.is_empty()) {
            attrs.insert(0, blank());
        }
        previous = Some(kind);
    }
}

/// For each name, the site of each of its occurrences in order, if it has one.
#[derive(Default)]
struct Marks(HashMap<String, Vec<Option<usize>>>);

impl VisitMut for Marks {
    fn visit_ident_mut(&mut self, name: &mut Ident) {
        let spelled = name.unraw().to_string();
        match spelled.rsplit_once(MARK).and_then(|(plain, site)| Some((plain, site.parse().ok()?))) {
            Some((plain, site)) => {
                *name = escape(plain);
                self.0.entry(plain.to_owned()).or_default().push(Some(site));
            }
            None => self.0.entry(spelled).or_default().push(None),
        }
    }

    fn visit_token_stream_mut(&mut self, tokens: &mut TokenStream) {
        let visit = |mut tree: TokenTree| {
            match &mut tree {
                TokenTree::Ident(name) if super::names::is_keyword(&name.to_string()) => {}
                TokenTree::Ident(name) => self.visit_ident_mut(name),
                TokenTree::Group(group) => {
                    let mut inner = group.stream();
                    self.visit_token_stream_mut(&mut inner);
                    *group = Group::new(group.delimiter(), inner);
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
            tree
        };
        *tokens = std::mem::take(tokens).into_iter().map(visit).collect();
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        match field.colon_token {
            Some(_) => visit_mut::visit_field_value_mut(self, field),
            None => self.visit_member_mut(&mut field.member),
        }
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        match field.colon_token {
            Some(_) => visit_mut::visit_field_pat_mut(self, field),
            None => self.visit_pat_mut(&mut field.pat),
        }
    }
}

impl Marks {
    /// The line, the column and the number of each site, in order.
    fn locate(self, text: &str) -> Vec<(usize, usize, usize)> {
        let mut remaining: HashMap<_, _> = self.0.into_iter().map(|(name, sites)| (name, sites.into_iter())).collect();
        let mut found = Vec::new();
        for (row, line) in text.lines().enumerate() {
            for (column, word) in words(line) {
                if let Some(site) = remaining.get_mut(word).and_then(Iterator::next).flatten() {
                    found.push((row + 1, column + 1, site));
                }
            }
        }
        found
    }
}

/// The identifiers of a line of Rust, each with the column in characters at which its expression can start.
fn words(line: &str) -> Vec<(usize, &str)> {
    let mut found = Vec::new();
    let (mut rest, mut column) = (line, 0);
    // A call of `<T as Trait>::f` or `r#f` starts before its first word.
    let mut lead = 0;
    while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with("//")) {
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let quoted = first == '"' || first == '\'' && (rest.starts_with("'\\") || rest.chars().nth(2) == Some('\''));
        let length = match first {
            _ if quoted => {
                let mut escaped = false;
                let closes = |c: char| {
                    let closes = c == first && !escaped;
                    escaped = c == '\\' && !escaped;
                    closes
                };
                rest[1..].find(closes).map_or(rest.len(), |end| end + 2)
            }
            _ if rest.starts_with("r#") => 2,
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        if is_word(first) && token != "r#" {
            found.push((column - lead, token));
        }
        lead = if matches!(token, "<" | "r#") { length } else { 0 };
        (rest, column) = (after, column + token.chars().count());
    }
    found
}

fn table(found: &[(usize, usize, usize)], sites: &[Span], sources: &Sources) -> String {
    let mut files: Vec<FileId> = Vec::new();
    let mut rows = String::new();
    for (count, &(line, column, site)) in found.iter().enumerate() {
        let span = sites[site];
        let file = files.iter().position(|file| *file == span.file).unwrap_or_else(|| {
            files.push(span.file);
            files.len() - 1
        });
        let origin = sources.position(span);
        let gap = if count % 4 == 0 { "\n        " } else { " " };
        let _ = write!(rows, "{gap}[{line}, {column}, {file}, {}, {}],", origin.line, origin.column);
    }
    let files: Vec<String> = files.iter().map(|file| sources[*file].path.display().to_string()).collect();
    format!(
        "\n/// Where the Rust above came from, so that a panic can name its place in Ori.\n\
         #[rustfmt::skip]\n\
         pub static ORI_SOURCES: ori::SourceMap = ori::SourceMap {{\n    \
             rust_file: file!(),\n    \
             files: &{files:?},\n    \
             sites: &[{rows}\n    ],\n\
         }};\n"
    )
}
