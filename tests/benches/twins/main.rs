//! The benchmark: each `NAME.ori`, built with `--release`, against the Rust twin `NAME.rs` beside it.
//!
//! Both check integer overflow, use the system's allocator, and must print `NAME.out`.
//! Runs alternate, and the fastest of each counts.

mod measure;
mod scale;
mod translator;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clap::Parser;
use measure::{Run, allocations, measure};
use ori2rs_tests::{Folder, Outcome, beside, cases, ori2rs};

const TWIN_FLAGS: [&str; 4] = ["--edition=2021", "-Copt-level=3", "-Coverflow-checks=on", "-Ccodegen-units=1"];

const SYSTEM_ALLOCATOR: &str = "ORI2RS_SYSTEM_ALLOCATOR";

const TWIN_MANIFEST: &str = r#"
package = { name = "twin", edition = "2021" }
profile.release = { overflow-checks = true, codegen-units = 1 }
[workspace]
[dependencies]
"#;

/// Times Ori programs against their twins in plain Rust, and then the translator
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench twins --")]
struct Arguments {
    /// Parts of the names to measure [default: every program, and `translator`]
    names: Vec<String>,
    /// A folder of programs, whose figures are reported apart: `bench` has kernels, and `bench-apps` applications
    #[arg(long = "folder", value_name = "FOLDER", default_values = ["bench", "bench-apps"])]
    folders: Vec<String>,
    /// How often each program runs
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The highest geometric mean of a folder's ratios that passes
    #[arg(long, default_value_t = f64::INFINITY)]
    mean: f64,
    /// The highest single ratio that passes
    #[arg(long, default_value_t = f64::INFINITY)]
    worst: f64,
    /// Measure each program again with its size multiplied by this
    #[arg(long, value_name = "FACTOR")]
    scale: Option<u32>,
    /// Compare processor time, which a busy machine disturbs less than the clock
    #[arg(long)]
    cpu_time: bool,
    /// Build the Ori programs with mimalloc, as `ori2rs build` does, to see what that adds
    #[arg(long)]
    mimalloc: bool,
    /// Leave out the counts of allocations, which take another run
    #[arg(long)]
    quick: bool,
    /// Pass `--without=NAME`, `--no-ownership` or `--arc` to ori2rs, to see what it costs
    #[arg(long, value_name = "FLAG", allow_hyphen_values = true)]
    with: Vec<String>,
    /// Cargo passes this from `cargo bench`, and not from `cargo test`.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> ExitCode {
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let arguments = Arguments::parse();
    let is_wanted = |name: &str| arguments.names.is_empty() || arguments.names.iter().any(|part| name.contains(part));
    let mut passed = true;
    for folder in &arguments.folders {
        let programs: Vec<_> = cases(folder).into_iter().filter(|program| is_wanted(name(program))).collect();
        passed &= programs.is_empty() || compare_all(folder, &programs, &arguments);
    }
    if is_wanted("translator") {
        translator::report(arguments.runs);
    }
    if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn name(program: &Path) -> &str {
    program.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

fn compare_all(folder: &str, programs: &[PathBuf], arguments: &Arguments) -> bool {
    let allocators = if arguments.mimalloc { "mimalloc against the system's" } else { "the system's on both sides" };
    println!("{folder} (allocator: {allocators})\n");
    println!("| Program            | Ratio | Seconds |  Twin's |    MB | Twin's | Allocations |      Twin's |");
    println!("|--------------------|------:|--------:|--------:|------:|-------:|------------:|------------:|");
    let at_each_size = |program: &Path| -> Result<f64, String> {
        let ratio = compare(program, arguments)?;
        if let Some(factor) = arguments.scale {
            let folder = Folder::with(&[]);
            compare(&scale::enlarged(program, factor, &folder)?, arguments)?;
        }
        Ok(ratio)
    };
    let attempt = |program: &PathBuf| {
        at_each_size(program).map_err(|fault| println!("| {:18} | FAIL: {fault}", name(program))).ok()
    };
    let mut ratios: Vec<f64> = programs.iter().filter_map(attempt).collect();
    ratios.sort_by(f64::total_cmp);
    let (ran, all) = (ratios.len(), programs.len());
    let Some(&worst) = ratios.last() else {
        println!("\n{folder}: 0 of {all} ran\n");
        return false;
    };
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ran as f64).exp();
    let median = ratios[(ran - 1) / 2].midpoint(ratios[ran / 2]);
    println!("\n{folder}: {ran} of {all} ran; geometric mean {mean:.2}x, median {median:.2}x, worst {worst:.2}x\n");
    ran == all && mean <= arguments.mean && worst <= arguments.worst
}

/// Prints one program's row, and gives its ratio.
fn compare(program: &Path, arguments: &Arguments) -> Result<f64, String> {
    let folder = Folder::with(&[]);
    let [ours, twin, countable] = ["ours", "twin", "countable"].map(|name| folder.join(name));
    let build = |output: &Path, mimalloc: bool| {
        let mut command = ori2rs!("build", "--release", program, "-o", output);
        if mimalloc {
            command.env_remove(SYSTEM_ALLOCATOR)
        } else {
            command.env(SYSTEM_ALLOCATOR, "1")
        };
        succeed(command.args(&arguments.with))
    };
    build(&ours, arguments.mimalloc)?;
    build_twin(program, &twin)?;

    let expected = beside(program, "out").ok_or("there is no .out file")?;
    let mut best = [Run::WORST; 2];
    for _ in 0..arguments.runs {
        for (best, executable) in best.iter_mut().zip([&ours, &twin]) {
            *best = best.or_faster(measure(&mut Command::new(executable), &expected, arguments.cpu_time)?);
        }
    }
    let mut counts = [None; 2];
    if !arguments.quick {
        build(&countable, false)?;
        counts = [allocations(&countable), allocations(&twin)];
    }

    let [count, twin_count] = counts.map(|count| count.map_or("-".to_owned(), |count| count.to_string()));
    let ([ours, twin], ratio) = (best, best[0].seconds / best[1].seconds);
    println!(
        "| {:18} | {ratio:5.2} | {:7.3} | {:7.3} | {:5.0} | {:6.0} | {count:>11} | {twin_count:>11} |",
        name(program),
        ours.seconds,
        twin.seconds,
        ours.megabytes,
        twin.megabytes,
    );
    Ok(ratio)
}

/// A twin that uses crates lists them in `NAME.deps`, as the lines of a manifest's `[dependencies]`.
fn build_twin(program: &Path, executable: &Path) -> Result<(), String> {
    let Some(dependencies) = beside(program, "deps") else {
        return succeed(
            Command::new("rustc").args(TWIN_FLAGS).arg(program.with_extension("rs")).arg("-o").arg(executable),
        );
    };
    let manifest = format!("{TWIN_MANIFEST}{dependencies}");
    let package =
        Folder::with(&[("Cargo.toml", &manifest), ("src/main.rs", &beside(program, "rs").unwrap_or_default())]);
    let mut cargo = Command::new("cargo");
    cargo.args(["build", "--release", "--target-dir", "target"]).current_dir(package.join(""));
    succeed(&mut cargo)?;
    let built = package.join("target/release/twin").with_extension(std::env::consts::EXE_EXTENSION);
    std::fs::copy(built, executable).map(drop).map_err(|error| error.to_string())
}

fn succeed(command: &mut Command) -> Result<(), String> {
    let outcome = Outcome::of(command);
    if outcome.status == Some(0) { Ok(()) } else { Err(outcome.stderr) }
}
