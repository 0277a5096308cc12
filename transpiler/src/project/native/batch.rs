//! Compiles many programs as the modules of a few crates, which is far quicker than one crate for each.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::num::NonZero;
use std::path::Path;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;
use std::{panic, thread};

use super::compile::{Crate, Failure, rejection};
use super::{Builder, Executable, Profile, Progress, Rust};
use crate::project::Fault;

/// A crate is closed once it holds this much Rust. Larger ones would leave cores idle and progress unseen.
const BYTES_PER_CRATE: usize = 250_000;

const HARNESS: &str = include_str!("harness.rs.in");

/// Builds each program, given with its path and translated for a batch. One that rustc rejects fails alone.
pub fn build_batches(
    builder: &Builder,
    programs: &[(&Path, &Rust)],
    profile: Profile,
) -> Result<Vec<Result<Member, Fault>>, Fault> {
    // One set of features for all spares compiling the runtime several times.
    let mut features: Vec<_> = programs.iter().flat_map(|(_, rust)| &rust.features).copied().collect();
    features.sort_unstable();
    features.dedup();
    let batches = Batches { builder, programs, features, profile };
    let done = AtomicUsize::new(0);
    let built = parallel_map(&partition(programs), |group| {
        let members = batches.build(group);
        let done = done.fetch_add(group.len(), Ordering::Relaxed) + group.len();
        (builder.progress)(Progress::Batches { done, total: programs.len() });
        members
    });
    let mut members: Vec<_> = built.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
    members.sort_by_key(|(program, _)| *program);
    Ok(members.into_iter().map(|(_, member)| member).collect())
}

/// One program of a compiled batch.
#[derive(Clone, Debug)]
pub struct Member {
    /// The batch's executable, with the warnings that concern this program.
    pub executable: Executable,
    module: usize,
}

/// What a member can run.
#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Main,
    /// A test, by its position among those that run.
    Test(usize),
}

impl Member {
    /// The exit status of an entry that ran out of time.
    pub const TIMED_OUT: i32 = 124;

    /// A process that runs `entry` alone, so that not even an abort touches another.
    pub fn command(&self, entry: Entry, timeout: Duration) -> Command {
        let entry = match entry {
            Entry::Main => "main".to_owned(),
            Entry::Test(position) => position.to_string(),
        };
        let mut command = Command::new(&self.executable.path);
        command.env("ORI2RS_ENTRY", format!("{} {entry} {}", self.module, timeout.as_secs()));
        command
    }
}

/// Positions among all the programs.
type Group = Vec<usize>;

/// Programs share a crate only if they have the same dependencies.
fn partition(programs: &[(&Path, &Rust)]) -> Vec<Group> {
    let mut full = Vec::new();
    let mut open: BTreeMap<String, (Group, usize)> = BTreeMap::new();
    for (program, (_, rust)) in programs.iter().enumerate() {
        let batch = open.entry(rust.dependencies.identity() + &rust.dependencies.archives()).or_default();
        batch.0.push(program);
        batch.1 += rust.text.len();
        if batch.1 >= BYTES_PER_CRATE {
            full.push(std::mem::take(batch).0);
        }
    }
    full.extend(open.into_values().map(|(group, _)| group).filter(|group| !group.is_empty()));
    full
}

struct Batches<'a> {
    builder: &'a Builder<'a>,
    programs: &'a [(&'a Path, &'a Rust)],
    features: Vec<&'static str>,
    profile: Profile,
}

type Built = Vec<(usize, Result<Member, Fault>)>;

impl Batches<'_> {
    fn build(&self, group: &[usize]) -> Result<Built, Fault> {
        let members: Vec<&Rust> = group.iter().map(|&program| self.programs[program].1).collect();
        let Some(first) = members.first() else { return Ok(Vec::new()) };
        let root = crate_root(&members);
        let modules = members.iter().enumerate().map(|(module, rust)| (format!("m{module}.rs"), &*rust.text));
        let files = modules.chain([("main.rs".to_owned(), &*root)]).collect();
        let krate = Crate { files, features: &self.features, dependencies: &first.dependencies };
        match self.builder.compile(&krate, self.profile) {
            Ok(built) => {
                let member = |module| {
                    let executable = Executable { warnings: concerning(module, &built.warnings), ..built.clone() };
                    Member { executable, module }
                };
                Ok(group.iter().enumerate().map(|(module, &program)| (program, Ok(member(module)))).collect())
            }
            Err(Failure::Rejected(errors)) => self.isolate(group, &errors),
            Err(Failure::Other(fault)) if first.dependencies.is_empty() => Err(fault),
            Err(Failure::Other(fault)) => Ok(group.iter().map(|&program| (program, Err(fault.clone()))).collect()),
        }
    }

    /// Builds the group again without the programs that the errors name, or in halves if they name none.
    fn isolate(&self, group: &[usize], errors: &[String]) -> Result<Built, Fault> {
        let (mut built, mut innocent) = (Built::new(), Group::new());
        for (module, &program) in group.iter().enumerate() {
            let own = if group.len() == 1 { errors.to_vec() } else { concerning(module, errors) };
            let (path, rust) = self.programs[program];
            if own.is_empty() {
                innocent.push(program)
            } else {
                built.push((program, Err(rejection(path, rust, &own))))
            }
        }
        let (first, second) = innocent.split_at(if built.is_empty() { innocent.len() / 2 } else { 0 });
        built.extend(self.build(first)?);
        built.extend(self.build(second)?);
        Ok(built)
    }
}

/// The messages of rustc's that point into a module.
fn concerning(module: usize, messages: &[String]) -> Vec<String> {
    let place = format!(" src{}m{module}.rs:", std::path::MAIN_SEPARATOR);
    messages.iter().filter(|message| message.contains(&place)).cloned().collect()
}

fn crate_root(members: &[&Rust]) -> String {
    let (mut modules, mut table) = (String::new(), String::new());
    for (module, rust) in members.iter().enumerate() {
        let main = if rust.has_main { format!("Some(m{module}::main)") } else { "None".to_owned() };
        let _ = writeln!(modules, "pub mod m{module};");
        let _ = writeln!(table, "    ({main}, m{module}::ORI_TESTS),");
    }
    format!("{HARNESS}\n{modules}\nconst MEMBERS: &[Member] = &[\n{table}];\n")
}

/// Applies `work` to each item, on all cores, and keeps the order.
pub fn parallel_map<T: Sync, U: Send>(items: &[T], work: impl Fn(&T) -> U + Sync) -> Vec<U> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        claimed.map_while(|position| Some((position, work(items.get(position)?)))).collect::<Vec<_>>()
    };
    let mut results: Vec<_> = thread::scope(|scope| {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let workers: Vec<_> = (0..cores.min(items.len())).map(|_| scope.spawn(worker)).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
            .collect()
    });
    results.sort_by_key(|(position, _)| *position);
    results.into_iter().map(|(_, result)| result).collect()
}
