//! Finds where in the printed text each place that can panic ended up, and writes the table of them.
//!
//! Such a site is an identifier, or the `[` of an index, that carries a mark until it is printed. The printer keeps
//! those in order, so the n-th `strict_add` of the tree is the n-th of the text. So does rustfmt.

use std::collections::BTreeSet;
use std::ops::Range;

use foldhash::HashMap;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, Ident};
use unicode_width::UnicodeWidthChar;

use super::names::escape;
use super::nodes::{call, ident, named};
use crate::base::diagnostic::{FileId, Sources, Span};

const MARK: &str = "__ori_site_";

const BRACKET: &str = "[";

/// `name`, marked as the site of that number.
pub(super) fn marked(name: &Ident, site: usize) -> Ident {
    ident(&format!("{}{MARK}{site}", name.unraw()))
}

/// An index whose `[` is the site of that number. Until it is printed, it is the argument of a call of the mark.
pub(super) fn marked_index(index: Expr, site: usize) -> Expr {
    call(named(ident(&format!("{MARK}{site}"))), [index])
}

/// The number of the site that a name is marked as.
pub(super) fn site_of(name: &Ident) -> Option<usize> {
    name.to_string().rsplit_once(MARK)?.1.parse().ok()
}

pub(super) fn site_of_index(mark: &Ident) -> Option<usize> {
    mark.to_string().strip_prefix(MARK)?.parse().ok()
}

/// Undoes [`marked_index`].
fn unmark(index: &mut Expr) -> Option<usize> {
    let Expr::Call(call) = index else { return None };
    let Expr::Path(mark) = &*call.func else { return None };
    let site = site_of_index(mark.path.get_ident()?)?;
    *index = std::mem::take(&mut call.args).into_iter().next()?;
    Some(site)
}

/// The same within the input of a macro.
fn unmark_tokens(index: &mut TokenStream) -> Option<usize> {
    let mut trees = index.clone().into_iter();
    let (TokenTree::Ident(mark), TokenTree::Group(argument)) = (trees.next()?, trees.next()?) else { return None };
    site_of_index(&mark).inspect(|_| *index = argument.stream())
}

/// For each name, and for `[`, the site of each of its occurrences in order, if it has one.
#[derive(Default)]
pub(super) struct Marks(HashMap<String, Vec<Option<usize>>>);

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
                    if group.delimiter() == Delimiter::Bracket {
                        self.bracket(unmark_tokens(&mut inner));
                    }
                    self.visit_token_stream_mut(&mut inner);
                    *group = Group::new(group.delimiter(), inner);
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
            tree
        };
        *tokens = std::mem::take(tokens).into_iter().map(visit).collect();
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Expr::Index(item) = expr {
            self.visit_expr_mut(&mut item.expr);
            self.bracket(unmark(&mut item.index));
            return self.visit_expr_mut(&mut item.index);
        }
        if matches!(expr, Expr::Array(_) | Expr::Repeat(_)) {
            self.bracket(None);
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_pat_slice_mut(&mut self, pattern: &mut syn::PatSlice) {
        self.bracket(None);
        visit_mut::visit_pat_slice_mut(self, pattern);
    }

    fn visit_type_mut(&mut self, ty: &mut syn::Type) {
        if matches!(ty, syn::Type::Array(_) | syn::Type::Slice(_)) {
            self.bracket(None);
        }
        visit_mut::visit_type_mut(self, ty);
    }

    fn visit_attribute_mut(&mut self, attribute: &mut syn::Attribute) {
        // This one is printed as a comment.
        if !attribute.path().is_ident("doc") {
            self.bracket(None);
            visit_mut::visit_attribute_mut(self, attribute);
        }
    }

    fn visit_macro_delimiter_mut(&mut self, delimiter: &mut syn::MacroDelimiter) {
        if matches!(delimiter, syn::MacroDelimiter::Bracket(_)) {
            self.bracket(None);
        }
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

/// A site in the text.
pub(super) struct Located {
    number: usize,
    /// Counted from 1, as is the column.
    line: usize,
    column: usize,
    bytes: Range<usize>,
}

impl Marks {
    fn bracket(&mut self, site: Option<usize>) {
        self.0.entry(BRACKET.to_owned()).or_default().push(site);
    }

    /// The sites in the order of the text.
    pub fn locate(self, text: &str) -> Vec<Located> {
        let mut remaining: HashMap<_, _> = self.0.into_iter().map(|(name, sites)| (name, sites.into_iter())).collect();
        let (mut found, mut start) = (Vec::new(), 0);
        for (row, line) in text.split_inclusive('\n').enumerate() {
            let (mut column, mut counted) = (1, 0);
            for (within, word) in words(line) {
                if let Some(number) = remaining.get_mut(word).and_then(Iterator::next).flatten() {
                    column += line[counted..within.start].chars().map(width).sum::<usize>();
                    counted = within.start;
                    found.push(Located {
                        number,
                        line: row + 1,
                        column,
                        bytes: start + within.start..start + within.end,
                    });
                }
            }
            start += line.len();
        }
        found
    }
}

/// rustc counts columns as a screen shows them.
fn width(character: char) -> usize {
    character.width().unwrap_or(1)
}

/// The identifiers and the `[` of a line of Rust, each with the bytes from where its expression can start to its end.
fn words(line: &str) -> Vec<(Range<usize>, &str)> {
    let mut found = Vec::new();
    let mut rest = line;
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
        let at = line.len() - rest.len();
        if is_word(first) && token != "r#" || token == BRACKET {
            found.push((at - lead..at + length, token));
        }
        lead = if matches!(token, "<" | "r#") { lead + length } else { 0 };
        rest = after;
    }
    found
}

/// The item `ORI_SOURCES`. That of an `exported` project finds its sites in whatever layout the file has by then.
pub(super) fn table(text: &str, found: &[Located], origins: &[Span], sources: &Sources, exported: bool) -> String {
    let mut files: Vec<FileId> = Vec::new();
    let mut occurrences: HashMap<&str, Vec<usize>> = HashMap::default();
    let row = |site: &Located| {
        let span = origins[site.number];
        let file = files.iter().position(|file| *file == span.file).unwrap_or_else(|| {
            files.push(span.file);
            files.len() - 1
        });
        let origin = sources.position(span);
        let origin = format!("{file}, {}, {}", origin.line, origin.column);
        if !exported {
            return format!("[{}, {}, {origin}],", site.line, site.column);
        }
        let piece = &text[site.bytes.clone()];
        let all = occurrences.entry(piece).or_insert_with(|| text.match_indices(piece).map(|(at, _)| at).collect());
        format!("({piece:?}, {}, [{origin}]),", all.partition_point(|at| *at < site.bytes.start))
    };
    let rows: Vec<String> = found.iter().map(row).collect();
    let rows: String =
        rows.chunks(if exported { 3 } else { 4 }).flat_map(|rows| ["\n        ".into(), rows.join(" ")]).collect();
    let files: Vec<String> = files.iter().map(|file| sources[*file].path.display().to_string()).collect();
    let item = if exported {
        let wide: String = text.chars().filter(|c| width(*c) > 1).collect::<BTreeSet<_>>().into_iter().collect();
        format!(
            "ori::Landmarks = ori::Landmarks::new(\n    \
                 file!(), include_str!(\"main.rs\"), {wide:?},\n    \
                 &{files:?},\n    \
                 &[{rows}\n    ],\n\
             )"
        )
    } else {
        format!(
            "ori::SourceMap = ori::SourceMap {{\n    \
                 rust_file: file!(),\n    \
                 files: &{files:?},\n    \
                 sites: &[{rows}\n    ],\n\
             }}"
        )
    };
    format!(
        "\n/// Where the Rust above came from, so that a panic can name its place in Ori.\n\
         #[rustfmt::skip]\n\
         pub static ORI_SOURCES: {item};\n"
    )
}
