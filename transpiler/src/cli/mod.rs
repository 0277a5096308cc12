//! The command line: its arguments, and one module for each command.

mod build;
mod captures;
mod check;
mod clean;
mod completions;
mod console;
mod emit;
mod explain;
mod new;
mod run;
mod script;
mod test;

use std::path::Path;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::driver::{Options, Product};
use crate::lower::{Optimization, Optimizations};
use crate::project::Fault;
use crate::project::native::{Builder, Cache, Executable, Input, Profile, Rust, Shortcut};
use console::Console;

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let Cli { command, console } = Cli::parse_from(script::separate_arguments(std::env::args_os().collect()));
    console.report_panics();
    let outcome = match command {
        Command::Run(command) => command.execute(console),
        Command::Check(command) => command.execute(console),
        Command::Build(command) => command.execute(console),
        Command::Emit(command) => command.execute(console),
        Command::Test(command) => command.execute(console),
        Command::Captures(command) => command.execute(console),
        Command::Explain(command) => command.execute(console),
        Command::New(command) => command.execute(console),
        Command::Clean => clean::execute(console),
        Command::Completions(command) => command.execute(console),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(Stop::Status(status)) => status,
        Err(Stop::Fault(fault)) => {
            console.fault(&fault);
            ExitCode::FAILURE
        }
    }
}

/// Translates Ori programs to Rust, and builds, runs and tests them
#[derive(Debug, Parser)]
#[command(name = "ori2rs", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    console: Console,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Build a program and run it
    Run(run::Run),
    /// Report errors and warnings, without building anything
    Check(check::Check),
    /// Build a native executable
    Build(build::Build),
    /// Print the Rust for a program, or write it as a Cargo project
    Emit(emit::Emit),
    /// Run Ori tests
    Test(test::Test),
    /// Show what each closure captures, and how
    Captures(captures::Captures),
    /// Explain an error code
    Explain(explain::Explain),
    /// Start a program in a new folder
    New(new::New),
    /// Empty the build cache
    Clean,
    /// Print a shell's completion script
    Completions(completions::Completions),
}

/// Why a command did not succeed.
#[derive(Debug)]
enum Stop {
    /// All has been said, and this is the exit status.
    Status(ExitCode),
    Fault(Fault),
}

impl Stop {
    /// The program has errors, which have been shown.
    const ERRORS: Stop = Stop::Status(ExitCode::FAILURE);
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Stop::Fault(fault)
    }
}

/// The options of every command that translates.
#[derive(Debug, Args)]
struct Translate {
    /// Optimise the program, and make `#cfg(release)` hold
    #[arg(short, long)]
    release: bool,
    /// Make `#cfg(feature: "NAME")` hold
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    features: Vec<String>,
    /// Count references with Arc even in a program without tasks
    #[arg(long)]
    arc: bool,
    /// Clone at every use and box every closure: slower, and must behave the same
    #[arg(long)]
    no_ownership: bool,
    /// Leave out optimisations, to see what they are worth
    #[arg(long, value_name = "OPTIMISATION", value_delimiter = ',', hide_short_help = true)]
    without: Vec<Optimization>,
}

impl Translate {
    fn options(&self, product: Product) -> Options {
        let mut options = Options::new(product);
        (options.config.release, options.config.threads) = (self.release, self.arc);
        options.config.features.clone_from(&self.features);
        let all = if self.no_ownership { Optimizations::NONE } else { Optimizations::default() };
        options.optimizations = self.without.iter().copied().fold(all, Optimizations::without);
        options
    }

    fn profile(&self) -> Profile {
        if self.release { Profile::Release } else { Profile::Debug }
    }

    /// Translates `input`, and shows its diagnostics. Says too whether there were any.
    fn rust(input: &Input, options: &Options, console: Console) -> Result<(Rust, bool), Stop> {
        let translation = input.translate(options);
        console.diagnostics(&translation.diagnostics, &translation.sources);
        Ok((translation.rust.ok_or(Stop::ERRORS)?, !translation.diagnostics.is_empty()))
    }

    /// Builds the program in `file`. Gives its name too.
    fn executable(&self, file: &Path, console: Console) -> Result<(Executable, String), Stop> {
        let (input, cache) = (Input::read(file)?, Cache::locate()?);
        let options = self.options(Product::Executable);
        let shortcut = Shortcut::with(&cache, &input, &options);
        let executable = match shortcut.as_ref().and_then(Shortcut::follow) {
            Some(executable) => executable,
            None => {
                let (rust, has_warnings) = Self::rust(&input, &options, console)?;
                // What goes to a file or a pipe is the program's own output, so progress stays out of it.
                let progress = |step| {
                    if console.is_watched() {
                        console.progress(step, &input.path);
                    }
                };
                let builder = Builder { cache: cache.clone(), progress: &progress };
                let executable = builder.build(&input.path, &rust, self.profile())?;
                // Only translating shows the warnings again.
                shortcut.filter(|_| !has_warnings).and_then(|shortcut| shortcut.leave(&rust, &executable));
                executable
            }
        };
        if let Some(warning) = executable.warning(&input.path).filter(|_| console.verbose) {
            console.fault(&warning.into());
        }
        Ok((executable, input.stem()))
    }
}
