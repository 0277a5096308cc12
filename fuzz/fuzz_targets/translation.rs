//! What must hold for the translation of any bytes.

use std::path::Path;

use ori2rs::diagnostic::{Code, Diagnostic};
use ori2rs::driver::{Options, Outcome, Product, TestPlan, translate};
use ori2rs::loader::MemoryLoader;

/// Panics if the translator is at fault. Tells whether the bytes were a program.
pub fn try_bytes(bytes: &[u8]) -> bool {
    let path = Path::new("main.ori");
    let Outcome { analysis, output, .. } =
        translate(&MemoryLoader::default().with(path, bytes), path, &Options::new(Product::Batch));
    let has_errors = analysis.diagnostics.iter().any(Diagnostic::is_error);
    let expects_errors = analysis.tests.iter().any(|test| !matches!(test.plan, TestPlan::Run { .. }));
    assert!(if output.is_some() { !has_errors } else { has_errors || expects_errors });
    for diagnostic in analysis.diagnostics.iter().rev().take(3) {
        let shown = diagnostic.render(&analysis.sources, false);
        assert_ne!(diagnostic.code, Code::Error(7004), "{shown}");
    }
    output.is_some()
}
