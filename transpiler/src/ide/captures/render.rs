//! Shows a closure in its source, in the style of a diagnostic.

use super::{Capture, Closure, Manner};
use crate::base::diagnostic::{Label, Sources, describe};

impl Closure {
    /// The description with its source lines, and with ANSI colours if `colored`. It ends without a line break.
    pub fn render(&self, sources: &Sources, colored: bool) -> String {
        let unseen: Vec<Label> = self.captures.iter().flat_map(Capture::unseen_labels).collect();

        let mut facts: Vec<String> = self.captures.iter().map(Capture::fact).collect();
        if facts.is_empty() {
            facts.push("captures nothing".into());
        }
        facts.push(if self.allocates { "allocates, to be kept behind a pointer" } else { "allocates nothing" }.into());
        facts.push(if self.sendable { "is Sendable" } else { "is not Sendable" }.into());

        let kind = if self.task { "task" } else { "closure" };
        let title = format!("`{}` in `@{}`", self.ty, self.function);
        describe(sources, kind, &title, self.span, &unseen, &facts, colored)
    }
}

impl Capture {
    fn fact(&self) -> String {
        let manner = match self.manner {
            Manner::Copied => "copied",
            Manner::Shared => "shared by count",
            Manner::Moved => "moved",
            Manner::MovedIntoTask => "moved into a task",
            Manner::Borrowed => "borrowed",
        };
        format!("captures `{}: {}`, {manner}", self.name, self.ty)
    }

    fn unseen_labels(&self) -> impl Iterator<Item = Label> {
        self.unseen
            .iter()
            .map(|&span| Label { span, text: format!("the closure does not see this change to `{}`", self.name) })
    }
}
