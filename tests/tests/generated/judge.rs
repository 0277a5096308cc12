//! Builds and runs files both ways, and says what is wrong with each.

use std::path::Path;
use std::time::Duration;

use ori2rs::diagnostic::Sources;
use ori2rs::project::Fault;
use ori2rs::project::native::{
    Builder, Cache, Entry, Goal, Input, Member, Profile, Rust, Settings, build_batches, parallel_map, translate,
};
use ori2rs_tests::{Outcome, difference, shared_folder};

use crate::generator::HEADING;

pub const PATH: &str = "generated.ori";

/// What is wrong with a file.
pub struct Failure {
    /// A line that stays the same while the program is shrunk.
    pub kind: String,
    pub details: String,
    /// The seeds of the programs that it points at.
    pub suspects: Vec<u64>,
    /// Whether the file's other programs are still to be judged.
    pub hides_others: bool,
}

struct Ran {
    stdout: String,
    warning: Option<Failure>,
}

/// What is wrong with each file.
pub fn judge(files: &[String]) -> Vec<Option<Failure>> {
    let tuned = run_all(files, &Settings::default());
    let plain = run_all(files, &Settings { no_ownership: true, arc: true, ..Settings::default() });
    let compare = |outputs: (Result<Ran, Failure>, Result<Ran, Failure>)| match outputs {
        (Err(failure), _) | (_, Err(failure)) => Some(failure),
        (Ok(tuned), Ok(plain)) => match difference(&plain.stdout, &tuned.stdout) {
            Some(details) => {
                let same = plain.stdout.lines().zip(tuned.stdout.lines()).take_while(|(a, b)| a == b);
                Some(Failure::of_run("outputs differ".into(), details, same.map(|(line, _)| line)))
            }
            None => tuned.warning.or(plain.warning),
        },
    };
    tuned.into_iter().zip(plain).map(compare).collect()
}

fn run_all(files: &[String], settings: &Settings) -> Vec<Result<Ran, Failure>> {
    let translations = parallel_map(files, |file| translation(file, settings));
    let batch: Vec<_> = translations.iter().flatten().map(|rust| (Path::new(PATH), rust)).collect();
    let builder = Builder { cache: Cache::at(&shared_folder!("cache")).unwrap(), progress: &|_| () };
    let members = build_batches(&builder, &batch, Profile::Debug).unwrap_or_else(|fault| panic!("{}", show(&fault)));
    let members: Vec<_> = members.into_iter().zip(batch).collect();
    let outputs = parallel_map(&members, |(member, (_, rust))| match member {
        Ok(member) => run(member, rust),
        Err(fault) => Err(Failure::of_compiler(show(fault), &rust.text)),
    });
    let mut outputs = outputs.into_iter();
    translations.into_iter().map(|rust| rust.and_then(|_| outputs.next().expect("each one was built"))).collect()
}

fn translation(file: &str, settings: &Settings) -> Result<Rust, Failure> {
    let attempt = std::panic::catch_unwind(|| translate(&Input::new(Path::new(PATH), file), Goal::Batch, settings));
    let translation = attempt.map_err(|_| Failure::of_compiler("error: ori2rs panics".into(), file))?;
    let errors = translation.diagnostics.iter().filter(|it| it.is_error());
    let rendered = errors.map(|error| error.render(&translation.sources, false) + "\n").collect();
    translation.rust.ok_or_else(|| Failure::of_compiler(rendered, file))
}

fn run(member: &Member, rust: &Rust) -> Result<Ran, Failure> {
    let Outcome { status, stdout, stderr } = Outcome::of(&mut member.command(Entry::Main, Duration::from_secs(60)));
    if status != Some(0) {
        return Err(Failure::of_run(format!("the exit status is {status:?}"), stderr, stdout.lines()));
    }
    let warning = member.executable.warning(Path::new(PATH));
    let warning =
        warning.map(|it| Failure { hides_others: false, ..Failure::of_compiler(show(&it.into()), &rust.text) });
    Ok(Ran { stdout, warning })
}

fn show(fault: &Fault) -> String {
    fault.0.render(&Sources::default(), false)
}

impl Failure {
    /// From the messages of either compiler about `source`.
    fn of_compiler(details: String, source: &str) -> Self {
        let mut titles = details.lines().filter(|line| !line.contains("7004]") && !line.contains("7001]"));
        let title = titles.find(|line| line.contains("error") || line.contains("warning")).unwrap_or_default();
        // The types and names in it change as the program shrinks.
        let kind =
            title.trim_start().trim_start_matches("= note: ").split('`').step_by(2).collect::<Vec<_>>().join("_");
        let places =
            details.lines().filter_map(|line| line.trim().strip_prefix("--> ")?.split(':').nth(1)?.parse().ok());
        let suspects = places.filter_map(|line| source.lines().take(line).filter_map(declared_seed).last()).collect();
        Self { kind, details, suspects, hides_others: true }
    }

    /// The suspect is the program that was running when `printed` ended.
    fn of_run<'a>(kind: String, details: String, printed: impl Iterator<Item = &'a str>) -> Self {
        let running = printed.filter_map(|line| line.strip_prefix(HEADING)?.parse().ok()).last();
        Self { kind, details, suspects: running.into_iter().collect(), hides_others: true }
    }
}

/// The seed in the name of the function that this line of Ori or Rust declares.
fn declared_seed(line: &str) -> Option<u64> {
    let (_, name) = ["@step", "@entry", "fn step", "fn entry"].into_iter().find_map(|start| line.split_once(start))?;
    name.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
}
