//! Gives a `#!` script all of its arguments.
//!
//! The system starts `./tool.ori -v` as `ori2rs run ./tool.ori -v`, where `-v` would be ours. So we look for the signs
//! that it did, and put a `--` after the script's path.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, is_separator};

/// The variable in which most shells tell a command what they have started.
pub(super) const STARTED_BY_SHELL: &str = "_";

/// No system reads more of a `#!` line.
const LONGEST_LINE: u64 = 8192;

/// The command line, with a `--` before the arguments that are a script's own.
pub(super) fn separate_arguments(mut words: Vec<OsString>) -> Vec<OsString> {
    let Some(run) = words.iter().position(|word| word == "run") else { return words };
    let script = (run + 1..words.len()).find_map(|at| Some((at, interpreter_line(Path::new(&words[at]))?)));
    let Some((at, line)) = script.filter(|(at, _)| is_program(&words[..*at])) else { return words };
    let starts_plainly = words.get(at + 1).is_some_and(|first| !first.as_encoded_bytes().starts_with(b"-"));
    if starts_plainly || was_executed(&words[..at], Path::new(&words[at]), &line) {
        words.insert(at + 1, "--".into());
    }
    words
}

/// Whether the word after `before` is the file to run, and not one of its arguments.
fn is_program(before: &[OsString]) -> bool {
    use clap::Parser;
    let line = before.iter().map(OsString::as_os_str).chain([OsStr::new("file")]);
    !before.iter().any(|word| word == "--")
        && super::Cli::try_parse_from(line)
            .is_ok_and(|cli| matches!(cli.command, super::Command::Run(run) if run.args.is_empty()))
}

/// What follows the `#!` of a plain file that starts so.
fn interpreter_line(path: &Path) -> Option<String> {
    // Reading a pipe would take the program out of it.
    fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    let line = BufReader::new(File::open(path).ok()?.take(LONGEST_LINE)).lines().next()?.ok()?;
    line.strip_prefix("#!").map(str::to_owned)
}

/// Whether the words `before` the script are those of its `line`, and nobody typed them.
fn was_executed(before: &[OsString], script: &Path, line: &str) -> bool {
    let written: Vec<OsString> = line.split_whitespace().map(|word| word.trim_matches(['"', '\'']).into()).collect();
    let name = |command: &OsStr| Path::new(command).file_name().map(OsStr::to_owned);
    let was_typed = std::env::var_os(STARTED_BY_SHELL).is_some_and(|command| name(&command) == name(&before[0]));
    written.ends_with(before) && script.to_string_lossy().contains(is_separator) && is_executable(script) && !was_typed
}

#[cfg(unix)]
fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    fs::metadata(path).is_ok_and(|file| file.permissions().mode() & 0o111 != 0)
}

#[cfg(not(unix))]
fn is_executable(_: &Path) -> bool {
    false
}
