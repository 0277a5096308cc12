//! Compiles programs, runs them beside the interpreter, and says where the two part.

use std::panic::catch_unwind;
use std::path::PathBuf;
use std::time::Duration;

use ori2rs::diagnostic::Sources;
use ori2rs::driver::{Options, Product};
use ori2rs::project::Fault;
use ori2rs::project::native::{Builder, Cache, Entry, Input, Member, Profile, Rust, build_batches, parallel_map};
use ori2rs_tests::{Outcome, beside, difference, shared_folder};

use crate::interpreter::{Checked, Run};

/// A file with a `@main`.
pub struct Case {
    pub path: PathBuf,
    /// The arguments of each run.
    pub runs: Vec<Vec<String>>,
}

/// Something that is wrong with a case.
pub struct Failure {
    /// A line that stays the same while the program is shrunk.
    pub kind: String,
    pub details: String,
    pub blame: Blame,
}

pub enum Blame {
    /// The run at this position.
    Run(usize),
    /// What either compiler's messages point at: the lines of its source up to each such place.
    Source(Vec<String>),
}

/// What is wrong with each case.
pub fn judge(cases: &[Case]) -> Vec<Vec<Failure>> {
    let translations = parallel_map(cases, translation);
    let translated = || cases.iter().zip(&translations).filter_map(|(case, rust)| Some((case, rust.as_ref().ok()?)));
    let batch: Vec<_> = translated().map(|(case, rust)| (&*case.path, rust)).collect();
    let builder = Builder { cache: Cache::at(&shared_folder!("cache")).unwrap(), progress: &|_| () };
    let members = build_batches(&builder, &batch, Profile::Debug).unwrap_or_else(|fault| panic!("{}", show(&fault)));
    let members: Vec<_> = translated().zip(members).collect();
    let mut failures = parallel_map(&members, |((case, rust), member)| {
        let of_rustc = |fault: &Fault| Failure::of_compiler(show(fault), |_| Some(rust.text.clone()));
        match member {
            Ok(member) => {
                let warning = member.executable.warning(&case.path).map(|it| of_rustc(&it.into()));
                disagreements(case, member).into_iter().chain(warning).collect()
            }
            Err(fault) => vec![of_rustc(fault)],
        }
    })
    .into_iter();
    translations.into_iter().map(|rust| rust.map_or_else(|it| vec![it], |_| failures.next().unwrap())).collect()
}

fn translation(case: &Case) -> Result<Rust, Failure> {
    let of_ori2rs = |details| Failure::of_compiler(details, |path| std::fs::read_to_string(path).ok());
    let input = Input::read(&case.path).map_err(|fault| of_ori2rs(show(&fault)))?;
    let attempt = catch_unwind(std::panic::AssertUnwindSafe(|| input.translate(&Options::new(Product::Batch))));
    let translation = attempt.map_err(|_| of_ori2rs("error: ori2rs panics".into()))?;
    let errors = translation.diagnostics.iter().filter(|it| it.is_error());
    let rendered = errors.map(|error| error.render(&translation.sources, false) + "\n").collect();
    translation.rust.ok_or_else(|| of_ori2rs(rendered))
}

fn disagreements(case: &Case, member: &Member) -> Vec<Failure> {
    let checked = Checked::read(&case.path).expect("what was translated passes `check`");
    let input = beside(&case.path, "in").unwrap_or_default();
    let compare = |arguments: &Vec<String>| {
        let Some(main) = checked.program.main else { return Some(("there is no `@main`", String::new())) };
        let expected = match checked.run(main, arguments, &input) {
            Ok(run) => run,
            Err(reason) => return Some(("the interpreter has no answer", format!("{reason:?}"))),
        };
        let mut command = member.command(Entry::Main, Duration::from_secs(60));
        disagreement(&expected, &Outcome::with_input(command.args(arguments), &input))
    };
    let found = case.runs.iter().enumerate().filter_map(|(at, arguments)| Some((at, compare(arguments)?)));
    found.map(|(at, (kind, details))| Failure { kind: kind.into(), details, blame: Blame::Run(at) }).collect()
}

fn disagreement(expected: &Run, actual: &Outcome) -> Option<(&'static str, String)> {
    if !expected.stdout.allows(&actual.stdout) {
        return Some(("stdout differs", difference(&expected.stdout.text, &actual.stdout)? + &actual.stderr));
    } else if let Some(details) = difference(&expected.stderr, &actual.stderr) {
        return Some(("stderr differs", details));
    }
    let details = format!("it should be {}, and is {:?}", expected.status, actual.status);
    (actual.status != Some(expected.status.into())).then_some(("the exit status differs", details))
}

fn show(fault: &Fault) -> String {
    fault.0.render(&Sources::default(), false)
}

impl From<Run> for Outcome {
    fn from(run: Run) -> Self {
        Self { status: Some(run.status.into()), stdout: run.stdout.text, stderr: run.stderr }
    }
}

impl Failure {
    /// From the messages of either compiler, whose files `read` gives.
    fn of_compiler(details: String, read: impl Fn(&str) -> Option<String>) -> Self {
        let mut titles = details.lines().filter(|line| !line.contains("7004]") && !line.contains("7001]"));
        let title = titles.find(|line| line.contains("error") || line.contains("warning")).unwrap_or_default();
        // The types and names in it change as the program shrinks.
        let kind =
            title.trim_start().trim_start_matches("= note: ").split('`').step_by(2).collect::<Vec<_>>().join("_");
        let leading_up = |line: &str| {
            let mut place = line.trim().strip_prefix("--> ")?.rsplitn(3, ':').skip(1);
            let (line, source) = (place.next()?.parse().ok()?, read(place.next()?)?);
            Some(source.split_inclusive('\n').take(line).collect())
        };
        Self { kind, blame: Blame::Source(details.lines().filter_map(leading_up).collect()), details }
    }
}
