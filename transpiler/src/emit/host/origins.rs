//! Says where each `extern` declaration stands in Ori, since only rustc can find that one is wrong.
//!
//! The last line of its wrapper's documentation names the place. Whoever presents rustc's errors reads it there.

use std::fmt;
use std::ops::Range;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Item, parse_quote};

use crate::base::diagnostic::Span;
use crate::emit::Emitter;

const START: &str = " Declared in Ori at `";
const END: &str = "`.";

/// The attribute that holds the number of a site until the sources are at hand.
const MARK: &str = "ori_origin";

/// A place in an Ori file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl Origin {
    /// The place that this line of a wrapper's documentation names, if it is such a line.
    pub fn of_doc(doc: &str) -> Option<Self> {
        let (rest, column) = doc.strip_prefix(START)?.strip_suffix(END)?.rsplit_once(':')?;
        let (file, line) = rest.rsplit_once(':')?;
        Some(Self { file: file.to_owned(), line: line.parse().ok()?, column: column.parse().ok()? })
    }

    /// The lines of each wrapper in printed code, counted from 0.
    pub(crate) fn of_wrappers(text: &str) -> Vec<(Range<usize>, Self)> {
        let lines: Vec<&str> = text.lines().collect();
        let wrapper = |(at, line): (usize, &&str)| {
            let (indent, doc) = line.split_once("///")?;
            let origin = Self::of_doc(doc)?;
            let ends = |line: &&str| {
                line.strip_prefix(indent).is_some_and(|code| !code.starts_with(' ') && code.ends_with(['}', ';']))
            };
            Some((at + 1..at + 1 + lines[at..].iter().position(ends)?, origin))
        };
        lines.iter().enumerate().filter_map(wrapper).collect()
    }

    /// Ends each line of a wrapper with its origin, which rustc then shows along with the line.
    pub(in crate::emit) fn annotate(text: &str) -> String {
        let mut lines: Vec<String> = text.lines().map(String::from).collect();
        for (range, origin) in Self::of_wrappers(text) {
            lines[range].iter_mut().for_each(|line| *line += &format!(" // {origin}"));
        }
        lines.join("\n") + "\n"
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

impl Emitter<'_> {
    /// The attribute for an item that stands for the `extern` declaration at `span`.
    pub(in crate::emit) fn origin_mark(&self, span: Span) -> TokenStream {
        let (mark, site) = (crate::emit::nodes::ident(MARK), self.new_site(span));
        quote!(#[#mark(#site)])
    }
}

pub(super) fn resolve(items: &mut [Item], origin: &dyn Fn(usize) -> Origin) {
    for item in items {
        let attrs = match item {
            Item::Fn(item) => &mut item.attrs,
            Item::Const(item) => &mut item.attrs,
            Item::Mod(syn::ItemMod { content: Some((_, items)), .. }) => {
                resolve(items, origin);
                continue;
            }
            _ => continue,
        };
        let mark = attrs.extract_if(.., |attribute| attribute.path().is_ident(MARK)).next();
        if let Some(site) = mark.and_then(|mark| mark.parse_args::<syn::LitInt>().ok()?.base10_parse().ok()) {
            let doc = format!("{START}{}{END}", origin(site).to_string().replace(char::is_control, " "));
            attrs.sort_by_key(|attribute| !attribute.path().is_ident("doc"));
            attrs.insert(
                attrs.partition_point(|attribute| attribute.path().is_ident("doc")),
                parse_quote!(#[doc = #doc]),
            );
        }
    }
}
