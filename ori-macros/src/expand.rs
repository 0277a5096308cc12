//! Expands each form: finds its source, has the library translate it, and tells Cargo which files were read.

use std::path::{Path, PathBuf, absolute};

use ori2rs::analysis::Options;
use ori2rs::emit::{Code, Format};
use ori2rs::project::{DiskLoader, Embedding, embed};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::LitStr;

use crate::errors::Anchor;
use crate::input::{self, Form};
use crate::spelling::Spelling;
use crate::{errors, expression};

pub fn ori(input: TokenStream) -> syn::Result<TokenStream> {
    let (options, form) = input::parse(input)?;
    match form {
        Form::Text(text) => {
            // With the lines before it left blank, the string's line numbers are those of the Rust file.
            let source = "\n".repeat(text.span().unwrap().line().saturating_sub(1)) + &text.value();
            Ok(Expansion::inline(&source, &options).declarations(&Anchor::Literal(text.span())))
        }
        Form::Declarations(tokens) => {
            let mut spelling = Spelling::default();
            spelling.push_tokens(&tokens);
            Ok(Expansion::inline(&spelling.text, &options).declarations(&Anchor::Tokens(&spelling)))
        }
        Form::Expression { mut captures, value } => loop {
            let spelling = expression::wrap(&captures, &value)?;
            let expansion = Expansion::inline(&spelling.text, &options);
            let analysis = &expansion.embedding.analysis;
            if let Some(items) = expansion.items() {
                let call = expression::call(&captures, analysis)?;
                return Ok(quote!({ #items #call }));
            }
            if !expression::capture_free_names(&mut captures, analysis, &spelling) {
                let errors = errors::of(analysis, &expansion.entry, &Anchor::Tokens(&spelling));
                return Ok(quote!({ #errors }));
            }
        },
    }
}

pub fn include_ori(input: TokenStream) -> syn::Result<TokenStream> {
    let (options, Form::Text(path)) = input::parse(input)? else {
        return Err(syn::Error::new(Span::call_site(), "expected a path, as in `include_ori!(\"shapes.ori\")`"));
    };
    let (base, entry) = locate(&path);
    Ok(Expansion::of(DiskLoader::within(&base), base, entry, &options).declarations(&Anchor::Literal(path.span())))
}

/// The outcome of translating the file `entry`, whose path starts from `base`.
struct Expansion {
    base: PathBuf,
    entry: PathBuf,
    embedding: Embedding,
}

impl Expansion {
    fn of(loader: DiskLoader, base: PathBuf, entry: PathBuf, options: &Options) -> Self {
        Self { embedding: embed(&loader, &entry, options, Format::Tokens), base, entry }
    }

    /// Translates source that stands in the Rust file, whose folder is therefore where its imports start.
    fn inline(source: &str, options: &Options) -> Self {
        let (base, entry) = match Span::call_site().unwrap().local_file() {
            Some(file) => (PathBuf::new(), file),
            None => (crate_folder(), "src/ori.rs".into()),
        };
        Self::of(DiskLoader::within(&base).with_entry(&entry, source), base, entry, options)
    }

    /// The Rust, unless the source has an error.
    fn items(&self) -> Option<TokenStream> {
        let Some(Code::Tokens(code)) = &self.embedding.code else { return None };
        // Including a file is the one way on stable Rust to make it a dependency of the crate.
        let files = self.embedding.analysis.files_read.iter().filter_map(|file| absolute(self.base.join(file)).ok());
        let files = files.filter(|file| file.is_file()).filter_map(|file| file.into_os_string().into_string().ok());
        Some(quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)* #code))
    }

    /// The Rust or the errors, for a place where items stand.
    fn declarations(&self, anchor: &Anchor) -> TokenStream {
        self.items().unwrap_or_else(|| errors::of(&self.embedding.analysis, &self.entry, anchor))
    }
}

/// The folder that the path is relative to, and the path as messages show it.
fn locate(path: &LitStr) -> (PathBuf, PathBuf) {
    let written = PathBuf::from(path.value());
    let in_crate =
        || [written.clone(), Path::new("src").join(&written)].into_iter().find(|it| crate_folder().join(it).exists());
    // rust-analyzer may not say which file the macro stands in.
    let beside = path.span().unwrap().local_file().map(|file| file.with_file_name("").join(&written));
    match (beside, in_crate()) {
        (Some(beside), found) if beside.exists() || found.is_none() => (PathBuf::new(), beside),
        (_, found) => (crate_folder(), found.unwrap_or(written)),
    }
}

fn crate_folder() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}
