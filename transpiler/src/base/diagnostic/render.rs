//! Shows a diagnostic as rustc would.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, FileId, Label, Sources, Span};

/// How many bytes of a line are kept after its last label. The renderer shows fewer.
const LONGEST_TAIL: usize = 1_000;

impl Diagnostic {
    /// The diagnostic with its source lines, and with ANSI colours if `colored`. It ends without a line break.
    pub fn render(&self, sources: &Sources, colored: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message).id(self.code.to_string()));
        let primary = self.primary.iter().map(|label| (AnnotationKind::Primary, label));
        let labels: Vec<_> =
            primary.chain(self.secondary.iter().map(|label| (AnnotationKind::Context, label))).collect();
        let mut shown: Vec<FileId> = Vec::new();
        for file in labels.iter().map(|(_, label)| label.span.file) {
            if !shown.contains(&file) {
                shown.push(file);
                group = group.element(snippet(sources, file, &labels));
            }
        }
        let notes = self.notes.iter().map(|note| Level::NOTE.message(note));
        let helps = self.helps.iter().map(|help| Level::HELP.message(help));
        draw(group.elements(notes.chain(helps)), colored)
    }
}

/// Describes the code at `span` in the style of a diagnostic, with `kind` where that has "error".
pub(crate) fn describe(
    sources: &Sources,
    kind: &str,
    title: &str,
    span: Span,
    others: &[Label],
    facts: &[String],
    colored: bool,
) -> String {
    let own = Label { span, text: String::new() };
    let others = others.iter().map(|label| (AnnotationKind::Context, label));
    let labels: Vec<_> = std::iter::once((AnnotationKind::Primary, &own)).chain(others).collect();
    let group = Group::with_title(Level::NOTE.with_name(kind).primary_title(title))
        .element(snippet(sources, span.file, &labels))
        .elements(facts.iter().map(|fact| Level::NOTE.no_name().message(fact)));
    draw(group, colored)
}

fn draw(group: Group, colored: bool) -> String {
    if colored { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

/// Only the labelled lines go to the renderer, whose time grows with the text that it is given.
fn snippet<'a>(
    sources: &'a Sources,
    file: FileId,
    labels: &[(AnnotationKind, &'a Label)],
) -> Snippet<'a, Annotation<'a>> {
    let source = &sources[file];
    let labels = || labels.iter().filter(|(_, label)| label.span.file == file);
    let first = labels().map(|(_, label)| source.position(label.span.start).line).min().unwrap_or(1);
    let last = labels().map(|(_, label)| source.position(label.span.end).line).max().unwrap_or(1);
    let lines = source.lines(first, last.max(first));
    let within = |offset: u32| source.text.floor_char_boundary(offset as usize).max(lines.start) - lines.start;
    let annotations = labels().map(|(kind, label)| {
        let annotation = kind.span(within(label.span.start)..within(label.span.end));
        if label.text.is_empty() { annotation } else { annotation.label(&label.text) }
    });
    let labels_end = labels().map(|(_, label)| label.span.end as usize).max().unwrap_or(0);
    let text = &source.text[lines.start..source.text.floor_char_boundary(lines.end.min(labels_end + LONGEST_TAIL))];
    Snippet::source(text).line_start(first).path(source.path.to_string_lossy()).annotations(annotations)
}
