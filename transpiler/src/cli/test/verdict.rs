//! Judges a test by how its process ended, and sums the verdicts up.

use std::process::{Command, Stdio};

use crate::base::Name;
use crate::project::native::Member;

/// How a test went.
#[derive(Clone, Debug)]
pub(super) enum Verdict {
    Passed,
    Skipped(Name),
    /// With what there is to say about it.
    Failed(String),
    /// Its file has errors, which have been shown.
    DoesNotCompile,
}

impl Verdict {
    /// Runs a test, which must panic with a message that contains `fails_with` if that is given.
    pub(super) fn of_running(mut test: Command, fails_with: Option<&str>) -> Verdict {
        let output = match test.stdin(Stdio::null()).output() {
            Ok(output) => output,
            Err(error) => return Verdict::Failed(format!("the test cannot be started: {error}")),
        };
        let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let reason = match (output.status.code(), fails_with) {
            (Some(0), None) => return Verdict::Passed,
            (Some(1), Some(expected)) if panic_message(&stderr).is_some_and(|it| it.contains(expected)) => {
                return Verdict::Passed;
            }
            (Some(0), Some(expected)) => format!("the test passed, but should have failed with {expected:?}"),
            (Some(1), Some(expected)) => format!("the test should have failed with {expected:?}"),
            (Some(1), None) => String::new(),
            (Some(Member::TIMED_OUT), _) => "the test ran out of time; `--timeout` sets the limit".to_owned(),
            _ => format!("the test ended with {}", output.status),
        };
        let parts = [stdout.trim_end(), stderr.trim(), &reason];
        Verdict::Failed(parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n"))
    }

    pub(super) fn is_failure(&self) -> bool {
        matches!(self, Verdict::Failed(_) | Verdict::DoesNotCompile)
    }
}

/// The message in the runtime's report of a panic, without the position, whose path could hold any word.
fn panic_message(stderr: &str) -> Option<&str> {
    Some(stderr.split_once("panic: ")?.1.rsplit_once("\n  at ")?.0)
}

/// A `FAIL` line for each failure, with its details indented below, and the counts last.
pub(super) fn summary(results: &[(String, Verdict)], list_all: bool) -> String {
    let mut lines = Vec::new();
    let (mut passed, mut failed, mut skipped) = (0, 0, 0);
    for (name, verdict) in results {
        let (tally, word, details) = match verdict {
            Verdict::Passed => (&mut passed, "PASS", ""),
            Verdict::Skipped(reason) => (&mut skipped, "SKIP", reason.as_str()),
            Verdict::Failed(details) => (&mut failed, "FAIL", details.as_str()),
            Verdict::DoesNotCompile => (&mut failed, "FAIL", "the file does not compile"),
        };
        *tally += 1;
        if list_all || verdict.is_failure() {
            lines.push(format!("{word} {name}\n"));
            lines.extend(details.lines().map(|line| format!("    {line}\n")));
        }
    }
    lines.concat() + &format!("{passed} passed, {failed} failed, {skipped} skipped\n")
}
