//! The Rhai benchmark: each script in `programs/`, built with `--release`, against the `rhai` crate running it.
//!
//! Both are whole processes, and must print the same. Runs alternate, and the fastest of each counts.

#[path = "../twins/measure.rs"]
#[allow(dead_code, reason = "this benchmark counts no allocations")]
mod measure;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Parser;
use measure::{Run, measure};
use ori2rs_tests::{Folder, Outcome, cases, ori2rs};

/// Times Rhai scripts as ori2rs builds them against the `rhai` crate
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench rhai --")]
struct Arguments {
    /// The folder of scripts
    #[arg(long, default_value = "benches/rhai/programs")]
    folder: String,
    /// How often each script runs
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The lowest geometric mean of the speed-ups that passes
    #[arg(long, default_value_t = 10.0)]
    mean: f64,
    /// Compare processor time, which a busy machine disturbs less than the clock
    #[arg(long)]
    cpu_time: bool,
    /// Only run this script on the crate. The benchmark starts itself so.
    #[arg(long, hide = true)]
    interpret: Option<PathBuf>,
    /// Cargo passes this from `cargo bench`, and not from `cargo test`.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<ExitCode, String> {
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let arguments = Arguments::parse();
    if let Some(script) = arguments.interpret {
        return rhai::Engine::new().run_file(script).map(|()| ExitCode::SUCCESS).map_err(|error| error.to_string());
    }
    println!("| Script       | Speed-up | Seconds | Crate's |    MB | Crate's |");
    println!("|--------------|---------:|--------:|--------:|------:|--------:|");
    let speedups = cases(&arguments.folder).into_iter().map(|script| compare(&script, &arguments));
    let speedups = speedups.collect::<Result<Vec<_>, _>>()?;
    let mean = (speedups.iter().map(|speedup| speedup.ln()).sum::<f64>() / speedups.len() as f64).exp();
    println!("\n{} ran; geometric mean {mean:.1}x\n", speedups.len());
    Ok(if mean >= arguments.mean { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Prints one script's row, and gives its speed-up.
fn compare(script: &Path, arguments: &Arguments) -> Result<f64, String> {
    let folder = Folder::with(&[]);
    Outcome::of(&mut ori2rs!("build", "--release", script, "-o", folder.join("built"))).exits(0);
    let mut commands = [Command::new(folder.join("built")), Command::new(std::env::current_exe().unwrap())];
    commands[1].args(["--bench", "--interpret"]).arg(script);

    let expected = Outcome::of(&mut commands[0]).exits(0).stdout;
    let mut best = [Run::WORST; 2];
    for _ in 0..arguments.runs {
        for (best, command) in best.iter_mut().zip(&mut commands) {
            *best = best.or_faster(measure(command, &expected, arguments.cpu_time)?);
        }
    }
    let ([ours, theirs], speedup) = (best, best[1].seconds / best[0].seconds);
    println!(
        "| {:12} | {speedup:8.1} | {:7.3} | {:7.3} | {:5.0} | {:7.0} |",
        script.file_stem().unwrap_or_default().to_string_lossy(),
        ours.seconds,
        theirs.seconds,
        ours.megabytes,
        theirs.megabytes,
    );
    Ok(speedup)
}
