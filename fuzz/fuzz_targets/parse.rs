//! Any bytes decode and parse, or get errors that can be shown. No part of a file is dropped in silence.

#![no_main]

use std::path::Path;

use ori2rs::diagnostic::Sources;
use ori2rs::syntax::{self, ast};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut sources = Sources::default();
    let (file, errors) = match syntax::decode(bytes, Path::new("main.ori"), &mut sources) {
        Ok(id) => syntax::parse(id, &sources[id].text),
        Err(error) => (ast::File::default(), vec![error]),
    };
    let spans = file.exprs.values().map(|expr| expr.span).chain(errors.iter().filter_map(|error| error.span()));
    for span in spans {
        assert!(sources[span.file].text.get(span.range()).is_some(), "{span:?} is no range of the text");
    }
    let has_hole = file.exprs.values().any(|expr| matches!(expr.kind, ast::ExprKind::Error))
        || file.items.iter().any(|item| matches!(item.kind, ast::ItemKind::Broken { .. }));
    assert!(!has_hole || !errors.is_empty(), "a fault was not reported");
    for error in errors.iter().take(3) {
        error.render(&sources, false);
    }
});
