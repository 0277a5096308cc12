//! Measures one run of an executable.

use std::io::read_to_string;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use ori2rs_tests::Outcome;
use wait4::Wait4;

/// The time and the peak resident memory of a run.
#[derive(Clone, Copy)]
pub struct Run {
    pub seconds: f64,
    pub megabytes: f64,
}

impl Run {
    /// Slower than any other.
    pub const WORST: Run = Run { seconds: f64::INFINITY, megabytes: 0.0 };

    pub fn or_faster(self, other: Run) -> Run {
        if other.seconds < self.seconds { other } else { self }
    }
}

/// Runs a command, which must succeed and print `expected`.
pub fn measure(command: &mut Command, expected: &str, cpu_time: bool) -> Result<Run, String> {
    let start = Instant::now();
    let mut child = command.stdout(Stdio::piped()).spawn().map_err(|error| error.to_string())?;
    let printed = child.stdout.take().and_then(|stdout| read_to_string(stdout).ok()).unwrap_or_default();
    let ended = child.wait4().map_err(|error| error.to_string())?;
    let time = if cpu_time { ended.rusage.utime + ended.rusage.stime } else { start.elapsed() };
    if !ended.status.success() || printed != expected {
        return Err(format!("{command:?} printed {printed:?} and ended with {}", ended.status));
    }
    Ok(Run { seconds: time.as_secs_f64(), megabytes: ended.rusage.maxrss as f64 / 1e6 })
}

/// How often an executable calls the system's allocator, as counted by the library that glibc ships for the purpose.
pub fn allocations(executable: &Path) -> Option<u64> {
    let summary = Outcome::of(Command::new(executable).env("LD_PRELOAD", "libmemusage.so")).stderr;
    let calls = |function: &str| {
        let row = summary.split_once(function)?.1;
        row.split_whitespace().find_map(|word| word.parse::<u64>().ok())
    };
    ["malloc|", "realloc|", "calloc|"].into_iter().map(calls).sum()
}
