//! Expands each form: finds its source, has the library translate it, and tells Cargo which files were read.

use std::path::{Path, PathBuf, absolute};

use ori2rs::diagnostic::Diagnostic;
use ori2rs::driver::{self, Outcome, TestPlan};
use ori2rs::emit::Code;
use ori2rs::project::{DiskLoader, Recorder, static_libraries};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::LitStr;

use crate::errors::{self, Anchor};
use crate::expression::Expression;
use crate::externs;
use crate::input::{self, Form, Settings};
use crate::spelling::Spelling;

pub fn ori(input: TokenStream) -> syn::Result<TokenStream> {
    let (settings, form) = input::parse(input.clone())?;
    let invocation = Invocation { name: "ori", input, settings };
    match form {
        Form::Text(text) => {
            // With the lines before it left blank, the string's line numbers are those of the Rust file.
            let source = "\n".repeat(text.span().unwrap().line().saturating_sub(1)) + &text.value();
            Ok(invocation.inline(&source, Anchor::Literal(text.span())).declarations())
        }
        Form::Declarations(tokens) => {
            let mut spelling = Spelling::default();
            spelling.push_tokens(&tokens);
            Ok(invocation.inline(&spelling.text, Anchor::Tokens(&spelling)).declarations())
        }
        Form::Expression { mut captures, value } => loop {
            let expression = Expression::new(&captures, &value)?;
            let expansion = invocation.inline(&expression.spelling.text, Anchor::Tokens(&expression.spelling));
            let analysis = &expansion.outcome.analysis;
            if let Some(question) = expansion.question() {
                return Ok(question);
            }
            if let Some(items) = expansion.items() {
                let call = expression.call(analysis).unwrap_or_else(syn::Error::into_compile_error);
                let warnings = expression.unchecked_labels().into_iter().map(errors::warning);
                return Ok(quote!({ #items #(#warnings)* #call }));
            }
            if !expression.capture_free_names(&mut captures, analysis) {
                let errors = expansion.errors();
                return Ok(quote!({ #errors }));
            }
        },
    }
}

pub fn include_ori(input: TokenStream) -> syn::Result<TokenStream> {
    let (settings, Form::Text(path)) = input::parse(input.clone())? else {
        return Err(syn::Error::new(Span::call_site(), "expected a path, as in `include_ori!(\"shapes.ori\")`"));
    };
    let (invocation, (base, entry)) = (Invocation { name: "include_ori", input, settings }, locate(&path));
    Ok(invocation.translate(DiskLoader::within(&base), base, entry, Anchor::Literal(path.span())).declarations())
}

struct Invocation {
    /// That of the macro.
    name: &'static str,
    input: TokenStream,
    settings: Settings,
}

impl Invocation {
    /// Translates source that stands in the Rust file, whose folder is therefore where its imports start.
    fn inline<'a>(&'a self, source: &str, anchor: Anchor<'a>) -> Expansion<'a> {
        let (base, entry) = match Span::call_site().unwrap().local_file() {
            Some(file) => (PathBuf::new(), file),
            None => (crate_folder(), "src/ori.rs".into()),
        };
        self.translate(DiskLoader::within(&base).with_entry(&entry, source), base, entry, anchor)
    }

    fn translate<'a>(&'a self, disk: DiskLoader, base: PathBuf, entry: PathBuf, anchor: Anchor<'a>) -> Expansion<'a> {
        let (mut options, loader) = (self.settings.options.clone(), Recorder::new(disk));
        if let Anchor::Tokens(spelling) = anchor {
            options.host.tokens = spelling.positions();
        }
        let mut outcome = driver::translate(&loader, &entry, &options);
        outcome.analysis.diagnostics.extend(loader.unwatched());
        Expansion { invocation: self, base, entry, anchor, outcome }
    }
}

/// The outcome of translating the file `entry`, whose path starts from `base`.
struct Expansion<'a> {
    invocation: &'a Invocation,
    base: PathBuf,
    entry: PathBuf,
    anchor: Anchor<'a>,
    outcome: Outcome,
}

impl Expansion<'_> {
    fn question(&self) -> Option<TokenStream> {
        let Invocation { name, input, settings } = self.invocation;
        settings.configuration.question(&self.outcome, name, input)
    }

    /// The Rust, unless the source has an error.
    fn items(&self) -> Option<TokenStream> {
        let (analysis, settings) = (&self.outcome.analysis, &self.invocation.settings);
        let Code::Tokens(code) = &self.outcome.output.as_ref()?.code else { return None };
        let code = externs::place(code.clone(), &self.entry, &self.anchor);
        // Including a file is the one way on stable Rust to make it a dependency of the crate.
        let files = analysis.files_read.iter().map(|file| self.base.join(file));
        let files =
            files.chain(analysis.program.iter().flat_map(static_libraries)).filter_map(|file| absolute(file).ok());
        let files = files.filter(|file| file.is_file()).filter_map(|file| file.into_os_string().into_string().ok());
        let warnings = analysis.diagnostics.iter().filter(|_| settings.warns);
        let warnings = warnings.map(|warning| errors::warning(self.report(warning)));
        // The tests that are judged without running them have no function to fail in.
        let failures = analysis.tests.iter().filter(|_| settings.options.config.tests).filter_map(|test| {
            let TestPlan::Failed(reason) = &test.plan else { return None };
            let message = format!("the test `{}` fails: {reason}", test.name);
            Some(syn::Error::new(Span::call_site(), message).into_compile_error())
        });
        Some(
            quote!(#(const _: &[::core::primitive::u8] = ::core::include_bytes!(#files);)* #code #(#warnings)* #(#failures)*),
        )
    }

    fn report(&self, diagnostic: &Diagnostic) -> syn::Error {
        errors::report(diagnostic, &self.outcome.analysis.sources, &self.entry, &self.anchor)
    }

    fn errors(&self) -> TokenStream {
        let errors = self.outcome.analysis.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        errors.map(|error| self.report(error).into_compile_error()).collect()
    }

    /// The expansion for a place where items stand.
    fn declarations(&self) -> TokenStream {
        self.question().or_else(|| self.items()).unwrap_or_else(|| self.errors())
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
