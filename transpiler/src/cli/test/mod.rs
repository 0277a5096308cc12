//! `ori2rs test`: translates every file, compiles them in batches, and runs each test in a process of its own.

mod verdict;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::check::{Shown, inputs};
use super::{Console, Stop, Translate};
use crate::base::Name;
use crate::base::diagnostic::Diagnostic;
use crate::driver::{self, Product, TestPlan};
use crate::project::native::{self, Builder, Cache, Entry, Input, Member, Progress, Rust, parallel_map};
use crate::syntax::codes::is_syntax;
use verdict::Verdict;

#[derive(Debug, clap::Args)]
pub(super) struct Test {
    /// Files, folders of them, or `-` for stdin
    #[arg(default_value = ".", value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run only the tests whose names contain this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Fail a test that runs for longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u64).range(1..))]
    timeout: u64,
    #[command(flatten)]
    translate: Translate,
}

/// A file's tests.
struct File {
    path: PathBuf,
    cases: Vec<Case>,
    /// The translation, if a test needs it.
    rust: Option<Rust>,
    member: Option<Member>,
}

struct Case {
    /// Absent for a file that has errors and no tests to bear them.
    name: Option<Name>,
    state: State,
}

enum State {
    Judged(Verdict),
    ToRun { position: usize, fails_with: Option<Name> },
}

impl Test {
    pub(super) fn execute(self, console: Console) -> Result<(), Stop> {
        let inputs: Vec<_> = self.paths.iter().flat_map(|path| inputs(path, &["ori"])).collect::<Result<_, _>>()?;
        console.status("Checking", &count(inputs.len(), "file"));
        let shown = Shown::default();
        let mut files = parallel_map(&inputs, |input| self.plan(input, console, &shown));
        self.compile(&mut files, console)?;
        let cases: Vec<_> = files.iter().flat_map(|file| file.cases.iter().map(move |case| (file, case))).collect();
        console.status("Running", &count(cases.len(), "test"));
        let verdicts = parallel_map(&cases, |(file, case)| self.judge(file, case));
        let names = cases.iter().map(|(file, case)| match &case.name {
            Some(name) => format!("{}::{name}", file.path.display()),
            None => file.path.display().to_string(),
        });
        let results: Vec<_> = names.zip(verdicts).collect();
        console.print(verdict::summary(&results, console.verbose))?;
        if results.iter().any(|(_, verdict)| verdict.is_failure()) { Err(Stop::ERRORS) } else { Ok(()) }
    }

    /// Translates a file, and judges the tests that need not run.
    fn plan(&self, input: &Input, console: Console, shown: &Shown) -> File {
        // The panic hook has reported a bug of ours, and the other files should still run.
        let translation =
            catch_unwind(AssertUnwindSafe(|| input.translate(&self.translate.options(Product::Batch)))).ok();
        let compiles = translation.as_ref().is_some_and(|it| !it.diagnostics.iter().any(Diagnostic::is_error));
        let tests = translation.as_ref().map_or(&[][..], |translation| &translation.tests);
        let mut cases = self.cases(tests, compiles);
        let has_untested_errors = !compiles && self.filter.is_none() && tests.is_empty();
        let may_hide_tests = translation.as_ref().is_none_or(|it| it.diagnostics.iter().any(|it| is_syntax(it.code)));
        if has_untested_errors && (may_hide_tests || self.paths.contains(&input.path)) {
            cases.push(Case { name: None, state: State::Judged(Verdict::DoesNotCompile) });
        }
        let rust = translation.filter(|_| has_untested_errors || !cases.is_empty()).and_then(|translation| {
            shown.show_new(console, &translation.diagnostics, &translation.sources);
            translation.rust.filter(|_| cases.iter().any(|case| matches!(case.state, State::ToRun { .. })))
        });
        File { path: input.path.clone(), cases, rust, member: None }
    }

    fn cases(&self, tests: &[driver::Test], compiles: bool) -> Vec<Case> {
        let mut positions = 0..;
        let cases = tests.iter().map(|test| {
            let state = match &test.plan {
                TestPlan::Skip(reason) => State::Judged(Verdict::Skipped(reason.clone())),
                _ if !compiles => State::Judged(Verdict::DoesNotCompile),
                TestPlan::Passed => State::Judged(Verdict::Passed),
                TestPlan::Failed(reason) => State::Judged(Verdict::Failed(reason.clone())),
                TestPlan::Run { fails_with, .. } => {
                    State::ToRun { position: positions.next().unwrap_or_default(), fails_with: fails_with.clone() }
                }
            };
            Case { name: Some(test.name.clone()), state }
        });
        let filter = self.filter.as_deref().unwrap_or_default();
        cases.filter(|case| case.name.as_ref().is_some_and(|name| name.contains(filter))).collect()
    }

    fn compile(&self, files: &mut [File], console: Console) -> Result<(), Stop> {
        let programs: Vec<_> = files.iter().filter_map(|file| Some((&*file.path, file.rust.as_ref()?))).collect();
        let progress = |step| {
            if step != Progress::Program {
                console.progress(step, Path::new(""));
            }
        };
        let builder = Builder { cache: Cache::locate()?, progress: &progress };
        let members = native::build_batches(&builder, &programs, self.translate.profile())?;
        for (file, member) in files.iter_mut().filter(|file| file.rust.is_some()).zip(members) {
            file.member = member.inspect_err(|fault| console.fault(fault)).ok();
            if let Some(warning) = file.member.as_ref().and_then(|member| member.executable.warning(&file.path)) {
                console.fault(&warning.into());
            }
        }
        Ok(())
    }

    fn judge(&self, file: &File, case: &Case) -> Verdict {
        match (&case.state, &file.member) {
            (State::Judged(verdict), _) => verdict.clone(),
            (State::ToRun { .. }, None) => Verdict::DoesNotCompile,
            (State::ToRun { position, fails_with }, Some(member)) => {
                let command = member.command(Entry::Test(*position), Duration::from_secs(self.timeout));
                Verdict::of_running(command, fails_with.as_deref())
            }
        }
    }
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
