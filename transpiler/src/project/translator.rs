//! Translation from a string, for tools that handle the Rust themselves.

use std::path::Path;

use super::{Embedding, Error, Message, embed};
use crate::base::Config;
use crate::base::loader::MemoryLoader;
use crate::emit::Format;

/// Translates Ori source to Rust source, with the default options of a [`Translator`].
///
/// ```
/// let rust = ori2rs::translate("pub @double (n: int) -> int = n * 2;")?;
/// assert!(rust.contains("pub fn double(n: i64) -> i64"));
/// # Ok::<(), ori2rs::Error>(())
/// ```
///
/// # Errors
///
/// Gives every independent mistake in the source.
///
/// ```
/// let error = ori2rs::translate("pub @double (n: int) -> int = m * 2;").unwrap_err();
/// assert_eq!(error.messages()[0].line_and_column(), Some((1, 31)));
/// assert!(error.to_string().contains("`m`"));
/// ```
pub fn translate(source: &str) -> Result<String, Error> {
    Translator::new().translate(source).map(|translation| translation.rust)
}

/// Translates Ori that is held in memory. It reads no files.
///
/// The Rust is a sequence of items for a module of a crate that depends on `ori-runtime`. It makes the source's `pub`
/// declarations available under their own names.
///
/// ```
/// let translation = ori2rs::Translator::new()
///     .arc(true)
///     .module("limits.ori", "pub let $most = 3;")
///     .translate(r#"
///         use "./limits" { $most };
///         pub @first_few (items: [str]) -> [str] = items.take(count: $most);
///     "#)?;
/// assert!(translation.rust().contains("ori_runtime::arc"));
/// assert!(translation.warnings().is_empty());
/// # Ok::<(), ori2rs::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Translator {
    config: Config,
    modules: MemoryLoader,
}

impl Translator {
    /// A translator that counts references with `Rc`, unless the source uses tasks.
    pub fn new() -> Self {
        Self::default()
    }

    /// Counts references with `Arc`, so that Ori's values can cross Rust's threads.
    pub fn arc(&mut self, arc: bool) -> &mut Self {
        self.config.threads = arc;
        self
    }

    /// Makes `#cfg(feature: "name")` hold.
    pub fn feature(&mut self, name: impl Into<String>) -> &mut Self {
        self.config.features.push(name.into());
        self
    }

    /// Adds a file that the source can import or embed, at a path relative to the source.
    pub fn module(&mut self, path: impl AsRef<Path>, text: &str) -> &mut Self {
        self.modules = std::mem::take(&mut self.modules).with(path, text);
        self
    }

    /// Translates `source`, which messages call `<source>`.
    ///
    /// # Errors
    ///
    /// Gives every independent mistake in the source and in what it imports.
    pub fn translate(&self, source: &str) -> Result<Translation, Error> {
        let entry = Path::new("<source>");
        Translation::of(&embed(&self.modules.clone().with(entry, source), entry, &self.config, Format::Text))
    }
}

/// The outcome of a translation that found no error.
#[derive(Clone, Debug)]
pub struct Translation {
    rust: String,
    warnings: Vec<Message>,
}

impl Translation {
    pub(super) fn of(Embedding { analysis, code }: &Embedding) -> Result<Self, Error> {
        let messages = analysis.diagnostics.iter().map(|it| Message::new(it, &analysis.sources)).collect();
        match code {
            Some(code) => Ok(Self { rust: code.to_string(), warnings: messages }),
            None => Err(Error::new(messages)),
        }
    }

    #[cfg(feature = "dynamic")]
    pub(super) fn without_warnings(rust: String) -> Self {
        Self { rust, warnings: Vec::new() }
    }

    /// The formatted Rust source.
    pub fn rust(&self) -> &str {
        &self.rust
    }

    /// What was suspect, and not wrong.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }
}
