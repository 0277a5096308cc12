//! The choices that decide which program some source is.

/// What the stages up to `rules` are told.
#[derive(Clone, Debug, Default)]
pub struct Config {
    /// Whether the entry file's tests are part of the program.
    pub tests: bool,
    /// Whether `#cfg(release)` holds, and not `#cfg(debug)`.
    pub release: bool,
    /// The names for which `#cfg(feature: …)` holds.
    pub features: Vec<String>,
    /// Whether values are counted with `Arc` even without tasks, so that a Rust host can send them.
    pub threads: bool,
}
