//! What is at a place in the source. A place is a byte offset, and the end of a name still counts as in it.

use super::{Definition, Occurrence};
use crate::base::diagnostic::{FileId, Span};
use crate::driver::Inspection;
use crate::ir::Ty;

/// What the name at `offset` means. For a pun, that is the value and not the label.
pub fn definition_at(inspection: &Inspection, file: FileId, offset: u32) -> Option<Definition> {
    let all = &inspection.index.occurrences;
    let last = all[..all.partition_point(|each| (each.span.file, each.span.start) <= (file, offset))].last()?;
    last.span.contains(Span { file, start: offset, end: offset }).then_some(last.definition)
}

/// The innermost expression, pattern or declared name at `offset`, and its type.
pub fn type_at(inspection: &Inspection, file: FileId, offset: u32) -> Option<(Span, &Ty)> {
    let all = &inspection.index.types;
    let earlier = all[..all.partition_point(|(span, _)| (span.file, span.start) <= (file, offset))].iter().rev();
    let around = earlier.take_while(|(span, _)| span.file == file).filter(|(span, _)| offset <= span.end);
    let is_in_word =
        inspection.sources[file].text.as_bytes().get(offset as usize).is_some_and(u8::is_ascii_alphanumeric);
    let (span, ty) = around.min_by_key(|(span, _)| (is_in_word && span.end == offset, span.end - span.start))?;
    Some((*span, ty))
}

/// Each place in the program's own files that names `definition`, in source order. Its declaration is one.
pub fn references(inspection: &Inspection, definition: Definition) -> Vec<Occurrence> {
    inspection.index.occurrences.iter().filter(|each| each.definition.span == definition.span).copied().collect()
}
