//! Files as people save them mean what a clean file means, and their errors have the same lines and columns.

use crate::parse;

const SOUND: &str =
    "// Grüße, 世界.\n@greet () -> str = {\n    let text = `a\n😀 {1}`; // Two lines.\n    f\n        (text)\n}\n";
const FAULTY: &str = "// Grüße, 世界.\n@greet () -> str = {\n    `😀\n` + \"é\" + ;\n}\n";

fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{FEFF}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE with no mark", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE with no mark", utf16(text, u16::to_be_bytes)),
        ("UTF-16 with CRLF", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no last line break", text.trim_end().into()),
    ]
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for (form, bytes) in saved_forms(SOUND) {
        assert_eq!(parse(bytes).valid().summary(), parse(SOUND).summary(), "{form}");
    }
    for (form, bytes) in saved_forms(FAULTY) {
        assert_eq!(parse(bytes).places(), ["E1001 4:11"], "{form}");
    }
}

#[test]
fn tabs_indent_as_spaces_do() {
    let summary = parse(SOUND.replace("    ", "\t")).valid().summary();
    assert_eq!(summary.replace('\t', "    "), parse(SOUND).summary());
}

#[test]
fn a_shebang_line_is_skipped_and_counted() {
    for shebang in ["#!/usr/bin/env -S ori2rs run", "#! /usr/bin/ori2rs", "\u{FEFF}#!/bin/ori"] {
        assert_eq!(parse(format!("{shebang}\n{SOUND}")).valid().summary(), parse(SOUND).summary());
        assert_eq!(parse(format!("{shebang}\r\n{FAULTY}")).places(), ["E1001 5:11"]);
    }
}

#[test]
fn a_file_may_be_empty() {
    for text in ["", "\u{FEFF}", "\n\n", "// Nothing yet.", "#!/bin/ori"] {
        assert_eq!(parse(text).valid().summary(), "");
    }
}

#[test]
fn other_encodings_are_named_with_the_place() {
    let files: [&[u8]; 4] = [
        b"let a = 1;\r\nlet drink = \"caf\xE9\";\r\n",
        b"\xFF\xFEa\0\n\0\x00\xD8b\0",
        b"\xFF\xFE\0\0a\0\0\0",
        b"\x7FELF\x02\0\xFF",
    ];
    let rendered = files.map(|bytes| parse(bytes).rendered()).concat();
    insta::assert_snapshot!(rendered);
}
