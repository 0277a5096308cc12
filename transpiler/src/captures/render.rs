//! Shows a closure in its source, in the style of a diagnostic.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer};

use super::{Capture, Closure, Manner};
use crate::diagnostic::{Label, Sources, snippet};

impl Closure {
    /// The description with its source lines, and with ANSI colours if `colored`. It ends without a line break.
    pub fn render(&self, sources: &Sources, colored: bool) -> String {
        let own = Label { span: self.span, text: String::new() };
        let unseen: Vec<Label> = self.captures.iter().flat_map(Capture::unseen_labels).collect();
        let others = unseen.iter().map(|label| (AnnotationKind::Context, label));
        let labels: Vec<_> = std::iter::once((AnnotationKind::Primary, &own)).chain(others).collect();

        let mut facts: Vec<String> = self.captures.iter().map(Capture::fact).collect();
        if facts.is_empty() {
            facts.push("captures nothing".into());
        }
        facts.push(if self.allocates { "allocates, to be kept behind a pointer" } else { "allocates nothing" }.into());
        facts.push(if self.sendable { "is Sendable" } else { "is not Sendable" }.into());

        let level = Level::NOTE.with_name(if self.task { "task" } else { "closure" });
        let group = Group::with_title(level.primary_title(format!("`{}` in `@{}`", self.ty, self.function)))
            .element(snippet(sources, self.span.file, &labels))
            .elements(facts.into_iter().map(|fact| Level::NOTE.no_name().message(fact)));
        if colored { Renderer::styled() } else { Renderer::plain() }.render(&[group])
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
