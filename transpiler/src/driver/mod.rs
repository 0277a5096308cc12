//! The one pipeline from Ori source to Rust. The command line, the macros and build scripts all call [`translate`].

mod analyze;
mod expectations;
mod inspect;
mod options;

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

pub use analyze::{Analysis, Test, TestPlan, analyze};
pub use inspect::{Inspection, inspect, inspect_body};
pub use options::{Options, Product};

use crate::base::diagnostic::Diagnostic;
use crate::base::loader::Loader;
use crate::base::{Condition, Conditions, Config, Name, codes, with_deep_stack};
use crate::emit::{self, Code, Format, Target, TestCase};
use crate::ir::Program;
use crate::lower;

/// What became of a program.
#[derive(Debug)]
pub struct Outcome {
    pub analysis: Analysis,
    /// Present unless there is an error, or the product is [`Product::Diagnostics`].
    pub output: Option<emit::Output>,
    /// The parts of the configuration that made the program what it is.
    pub conditions: BTreeSet<Condition>,
}

/// Reads the file at `entry` and all that it imports, checks them, and makes what the options ask for.
pub fn translate(loader: &dyn Loader, entry: &Path, options: &Options) -> Outcome {
    let conditions = Conditions::new(&options.config, options.platform.clone());
    let mut analysis = check_under(loader, entry, options, &conditions);
    let output = analysis.program.as_ref().and_then(|program| {
        let layout = layout(program, &analysis, entry, options)?;
        let request = lower::Request { optimizations: options.optimizations, exports: layout.target.exports() };
        Some(match options.product {
            Product::Core(stage) => with_deep_stack(|| lower::show(stage, program, request))
                .map(|text| emit::Output { code: Code::Text(text), features: Vec::new() }),
            _ => emit::translate(program, request, &analysis.sources, &layout),
        })
    });
    let output = output.transpose().unwrap_or_else(|bug| {
        analysis.diagnostics.push(bug);
        None
    });
    Outcome { analysis, output, conditions: conditions.asked.take() }
}

/// Checks a program as the product needs it.
pub(crate) fn check(loader: &dyn Loader, entry: &Path, options: &Options) -> Analysis {
    check_under(loader, entry, options, &Conditions::new(&options.config, options.platform.clone()))
}

fn check_under(loader: &dyn Loader, entry: &Path, options: &Options, conditions: &Conditions) -> Analysis {
    let mut analysis = analyze::analyze_under(loader, entry, conditions);
    let has_errors = analysis.diagnostics.iter().any(Diagnostic::is_error);
    if options.product == Product::Project && analysis.program.is_none() && !has_errors {
        // A `#compile_fail` test expects an error in a declaration, which still leaves nothing to emit.
        return analyze(loader, entry, &Config { tests: false, ..options.config.clone() });
    }
    if options.product == Product::Executable && analysis.program.take_if(|program| program.main.is_none()).is_some() {
        analysis.diagnostics.push(no_main(entry));
    }
    if options.rc && analysis.program.take_if(|program| program.concurrency.atomic).is_some() {
        analysis.diagnostics.push(needs_arc(entry));
    }
    analysis
}

/// How the Rust for the product is laid out, if it has any.
pub(crate) fn layout(program: &Program, analysis: &Analysis, entry: &Path, options: &Options) -> Option<emit::Layout> {
    let product = options.product;
    let (target, format) = match product {
        Product::Diagnostics => return None,
        Product::Embedded(format) => {
            let module = module_name(entry, &analysis.sources[program[program.root].file].text);
            (Target::Embedded { module }, format)
        }
        Product::Batch => (Target::Batch, Format::Text),
        Product::Executable | Product::Project | Product::Core(_) if program.main.is_some() => {
            (Target::Binary, Format::Text)
        }
        Product::Executable | Product::Project | Product::Core(_) => (Target::Library, Format::Text),
    };
    let cases = analysis.tests.iter().filter_map(|test| match &test.plan {
        TestPlan::Run { function, fails_with } => {
            Some(TestCase { function: *function, fails_with: fails_with.clone() })
        }
        TestPlan::Skip(_) | TestPlan::Passed | TestPlan::Failed(_) => None,
    });
    let has_tests = matches!(product, Product::Project | Product::Batch | Product::Embedded(_)) && options.config.tests;
    let tests = if has_tests { cases.collect() } else { Vec::new() };
    let checks_stack = !options.config.release && matches!(product, Product::Executable | Product::Batch);
    Some(emit::Layout { target, format, tests, exported: options.exported, checks_stack, host: options.host.clone() })
}

/// A name that differs between the translations that share a Rust module, and is the same in every build.
pub(crate) fn module_name(entry: &Path, text: &str) -> Name {
    let mut hasher = DefaultHasher::new();
    (entry, text).hash(&mut hasher);
    ecow::eco_format!("ori_{:08x}", hasher.finish() as u32)
}

fn no_main(path: &Path) -> Diagnostic {
    Diagnostic::unplaced(codes::NO_MAIN, format!("`{}` has no `@main` to run", path.display()))
        .help("add `@main () -> void = …`, or write statements at the top of the file")
        .help("`ori2rs test` runs the file's tests, and `ori2rs emit` makes a library of it")
}

fn needs_arc(path: &Path) -> Diagnostic {
    let message = format!("`{}` needs `Arc`, but its host asks for `Rc`", path.display());
    Diagnostic::unplaced(codes::NEEDS_ARC, message)
        .note("it or one of its imports uses tasks or channels")
        .help("ask for `Arc` in place of `Rc`, and name the types of `ori_runtime::arc` in the host")
}
