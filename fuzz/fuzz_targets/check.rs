//! Any bytes give an error, or a checked program that can be emitted.

#![no_main]

mod mutator;

use std::path::Path;

use ori2rs::analysis::{Options, TestPlan, analyze};
use ori2rs::diagnostic::Diagnostic;
use ori2rs::emit::{self, Target, generate};
use ori2rs::loader::MemoryLoader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = Path::new("main.ori");
    let analysis =
        analyze(&MemoryLoader::default().with(path, bytes), path, &Options { tests: true, ..Options::default() });
    let has_errors = analysis.diagnostics.iter().any(Diagnostic::is_error);
    let expects_errors = analysis.tests.iter().any(|test| !matches!(test.plan, TestPlan::Run { .. }));
    assert!(if analysis.program.is_some() { !has_errors } else { has_errors || expects_errors });
    if let Some(program) = &analysis.program {
        generate(program, &analysis.sources, &emit::Options::new(Target::Library));
    }
    for diagnostic in analysis.diagnostics.iter().take(3) {
        diagnostic.render(&analysis.sources, false);
    }
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    mutator::mutate(data, size, max_size, seed)
});
