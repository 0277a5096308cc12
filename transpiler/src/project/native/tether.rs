//! Ends a tool, and all that it has started, if ori2rs ends first.
//!
//! A process that is killed runs no code of its own. So the tool joins the process group of a shell that waits on a
//! pipe from us, and kills that group when the system closes our end.

use std::process::{Child, Command};

/// Keeps a tool from outliving this process.
pub(super) struct Tether(Child);

impl Tether {
    /// Ties the process that `tool` will start. There is no tether on a system without a shell.
    #[cfg(unix)]
    pub fn to(tool: &mut Command) -> Option<Self> {
        use std::os::unix::process::CommandExt;
        use std::process::Stdio;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read _; kill -s KILL 0"]).process_group(0);
        let tether = Self(shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok()?);
        // Outside the terminal's own group, git would be stopped for good as it asked for a password.
        tool.process_group(tether.0.id().try_into().ok()?).env("GIT_TERMINAL_PROMPT", "0");
        Some(tether)
    }

    #[cfg(not(unix))]
    pub fn to(_tool: &mut Command) -> Option<Self> {
        None
    }
}

impl Drop for Tether {
    /// The tool has ended, and a server that it left for later builds may stay.
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}
