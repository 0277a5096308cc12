//! Runs rustc and Cargo, and reads what they report.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

use super::tether::Tether;
use crate::base::diagnostic::Diagnostic;
use crate::project::{Fault, codes};

/// rustc, started in `folder` so that no `rust-toolchain.toml` around the program applies.
pub(super) fn rustc(folder: &Path) -> Command {
    let mut command = Command::new("rustc");
    command.current_dir(folder).stdin(Stdio::null());
    command
}

/// `cargo build` of the project in `folder`.
///
/// The user's own configuration still says where crates come from, but not for which machine they are built, where
/// to, with which flags or by which compiler.
pub(super) fn cargo_build(folder: &Path, target: &Path) -> Command {
    let mut command = Command::new("cargo");
    command.current_dir(folder).stdin(Stdio::null());
    command.args(["build", "--message-format=json", "--color=never", "--target=host-tuple"]);
    command.env("CARGO_TARGET_DIR", target).env("CARGO_BUILD_BUILD_DIR", target);
    command.env("CARGO_ENCODED_RUSTFLAGS", "").env("CARGO_INCREMENTAL", "0").env("RUSTC", "rustc");
    command
}

/// Tells apart compilers whose libraries do not mix.
pub(super) fn rustc_version(folder: &Path) -> Result<Vec<u8>, Fault> {
    let output = run(rustc(folder).arg("-vV"))?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(failed("rustc does not start", &String::from_utf8_lossy(&output.stderr)))
    }
}

/// Whether C can be compiled here, as the faster allocator needs.
pub(super) fn has_c_compiler() -> bool {
    let mut probe = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    probe.args(["-E", "-include", "stdlib.h", "-x", "c", "-"]).stdin(Stdio::null());
    probe.output().is_ok_and(|output| output.status.success())
}

/// What one run of rustc or Cargo had to say.
#[derive(Debug, Default)]
pub(super) struct Report {
    pub succeeded: bool,
    /// rustc's errors, rendered.
    pub errors: Vec<String>,
    /// rustc's warnings, rendered.
    pub warnings: Vec<String>,
    /// All that was not a message of rustc's.
    pub log: String,
    pub artifacts: Vec<Artifact>,
}

/// A crate that Cargo built.
#[derive(Debug)]
pub(super) struct Artifact {
    pub name: String,
    pub files: Vec<PathBuf>,
    pub executable: Option<PathBuf>,
}

impl Report {
    /// Runs a command that writes its messages as JSON.
    pub(super) fn of(command: &mut Command) -> Result<Self, Fault> {
        let output = run(command)?;
        let mut report = Report { succeeded: output.status.success(), ..Report::default() };
        let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        for line in stdout.lines().chain(stderr.lines()) {
            match serde_json::from_str::<Value>(line) {
                Ok(json) if json["reason"] == "compiler-artifact" => report.artifacts.push(Artifact::read(&json)),
                Ok(json) if json["reason"] == "compiler-message" => report.add_message(&json["message"]),
                Ok(json) => report.add_message(&json),
                Err(_) => report.log.extend([line, "\n"]),
            }
        }
        if output.status.code().is_none() {
            report.log.push_str(&output.status.to_string());
        }
        Ok(report)
    }

    fn add_message(&mut self, message: &Value) {
        let (Some(level), Some(rendered)) = (message["level"].as_str(), message["rendered"].as_str()) else { return };
        let has_place = message["spans"].as_array().is_some_and(|spans| !spans.is_empty());
        if level.starts_with("error") && !rendered.starts_with("error: aborting due to") {
            self.errors.push(rendered.to_owned());
        } else if level == "warning" && has_place {
            self.warnings.push(rendered.to_owned());
        }
    }

    /// All that may explain a failure.
    pub(super) fn details(&self) -> String {
        self.errors.concat() + &self.log
    }
}

impl Artifact {
    fn read(json: &Value) -> Self {
        let path = |value: &Value| value.as_str().map(PathBuf::from);
        Self {
            name: json["target"]["name"].as_str().unwrap_or_default().to_owned(),
            files: json["filenames"].as_array().into_iter().flatten().filter_map(path).collect(),
            executable: path(&json["executable"]),
        }
    }
}

/// A failure of the toolchain that generated code did not cause.
pub(super) fn failed(message: &str, details: &str) -> Fault {
    Diagnostic::unplaced(codes::TOOLCHAIN, message).note(details.trim_end()).into()
}

fn run(command: &mut Command) -> Result<Output, Fault> {
    let _tether = Tether::to(command);
    command.output().map_err(|error| {
        let tool = command.get_program().display();
        let message = match error.kind() {
            ErrorKind::NotFound => format!("cannot find `{tool}`"),
            _ => format!("cannot start `{tool}`: {error}"),
        };
        Diagnostic::unplaced(codes::TOOLCHAIN, message)
            .note(concat!("building a program takes cargo and rustc ", env!("CARGO_PKG_RUST_VERSION"), " or later"))
            .help("install Rust from https://rustup.rs, and put its `bin` folder on your PATH")
            .help("`ori2rs check` and `ori2rs emit` work without them")
            .into()
    })
}
