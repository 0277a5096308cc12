//! All that the commands print. Results go to stdout, and diagnostics and progress to stderr.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

use anstream::AutoStream;
use anstream::stream::RawStream;
use clap::builder::styling::{AnsiColor, Style};
use clap::{Args, ColorChoice, ValueEnum};

use super::Stop;
use crate::base::diagnostic::{Diagnostic, Sources};
use crate::project::Fault;
use crate::project::native::Progress;

/// The options that decide how messages look.
#[derive(Clone, Copy, Debug, Args)]
#[command(next_help_heading = "Messages")]
pub(super) struct Console {
    /// When to colour messages
    #[arg(long, global = true, value_name = "WHEN", default_value_t)]
    color: ColorChoice,
    /// How to write diagnostics
    #[arg(long, global = true, value_name = "FORMAT", value_enum, default_value_t)]
    message_format: MessageFormat,
    /// Show progress even off a terminal, and rustc's warnings about generated code
    #[arg(short, long, global = true)]
    pub verbose: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
enum MessageFormat {
    #[default]
    Human,
    Json,
}

impl Console {
    /// Writes a command's result. A reader that has gone away ends the command quietly.
    pub(super) fn print(self, text: impl AsRef<[u8]>) -> Result<(), Stop> {
        let mut stdout = io::stdout().lock();
        match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Stop::Status(ExitCode::from(141))),
            other => Ok(other.map_err(Fault::io("write to", Path::new("stdout")))?),
        }
    }

    pub(super) fn diagnostics(self, diagnostics: &[Diagnostic], sources: &Sources) {
        for diagnostic in diagnostics {
            self.say(&match self.message_format {
                MessageFormat::Human => diagnostic.render(sources, self.is_colored()) + "\n\n",
                MessageFormat::Json => diagnostic.to_json(sources) + "\n",
            });
        }
    }

    pub(super) fn fault(self, fault: &Fault) {
        self.diagnostics(std::slice::from_ref(&fault.0), &Sources::default());
    }

    /// Announces a step of building `subject`.
    pub(super) fn progress(self, step: Progress, subject: &Path) {
        match step {
            Progress::Runtime => self.status("Compiling", "the runtime, which later builds will reuse"),
            Progress::Program => self.status("Compiling", &subject.to_string_lossy()),
            Progress::Batches { done, total } => self.status("Compiled", &format!("{done} of {total} files")),
        }
    }

    /// A line of progress, as Cargo writes them.
    pub(super) fn status(self, verb: &str, object: &str) {
        let style = if self.is_colored() { AnsiColor::Green.on_default().bold() } else { Style::new() };
        if self.message_format == MessageFormat::Human {
            self.say(&format!("{style}{verb:>12}{style:#} {object}\n"));
        }
    }

    /// Whether a person is likely to be waiting for progress.
    pub(super) fn is_watched(self) -> bool {
        self.verbose || io::stderr().is_terminal()
    }

    /// Presents any panic from here on as the bug of ours that it is.
    pub(super) fn report_panics(self) {
        std::panic::set_hook(Box::new(move |panic| {
            let backtrace = std::backtrace::Backtrace::capture();
            let details = if self.verbose { format!("{panic}\n{backtrace}") } else { panic.to_string() };
            self.fault(&Fault::our_bug("ori2rs stopped on an internal error", &details));
        }));
    }

    /// Whether a result on stdout may have colours.
    pub(super) fn colors_results(self) -> bool {
        self.colors(&io::stdout())
    }

    fn is_colored(self) -> bool {
        self.colors(&io::stderr())
    }

    fn colors(self, stream: &impl RawStream) -> bool {
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => AutoStream::choice(stream) != anstream::ColorChoice::Never,
        }
    }

    fn say(self, text: &str) {
        // With stderr gone there is nobody left to tell.
        let _ = AutoStream::always(io::stderr()).write_all(text.as_bytes());
    }
}
