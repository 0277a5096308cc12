//! Shows a diagnostic to an editor, under the field names that rustc uses.

use serde_json::{Value, json};

use super::{Diagnostic, Label, Sources};

impl Diagnostic {
    /// The diagnostic as one line of JSON, without a line break. Lines and columns count from 1, in characters.
    pub fn to_json(&self, sources: &Sources) -> String {
        let primary = self.primary.iter().map(|label| span(label, true, sources));
        let spans: Vec<_> = primary.chain(self.secondary.iter().map(|label| span(label, false, sources))).collect();
        let child = |level, message| json!({ "level": level, "message": message, "spans": [], "children": [] });
        let notes = self.notes.iter().map(|note| child("note", note));
        let children: Vec<_> = notes.chain(self.helps.iter().map(|help| child("help", help))).collect();
        json!({
            "$message_type": "diagnostic",
            "level": if self.is_error() { "error" } else { "warning" },
            "code": { "code": self.code.to_string() },
            "message": self.message,
            "spans": spans,
            "children": children,
            "rendered": self.render(sources, false),
        })
        .to_string()
    }
}

fn span(label: &Label, is_primary: bool, sources: &Sources) -> Value {
    let file = &sources[label.span.file];
    let (start, end) = (file.position(label.span.start), file.position(label.span.end));
    json!({
        "file_name": file.path.to_string_lossy(),
        "line_start": start.line,
        "column_start": start.column,
        "line_end": end.line,
        "column_end": end.column,
        "is_primary": is_primary,
        "label": (!label.text.is_empty()).then_some(&label.text),
    })
}
