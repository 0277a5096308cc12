//! Strings, templates and format specifications.

use ori::{Debug, Str, formatted};
use ori_runtime::rc::prelude::*;

use crate::panic_of;

#[test]
fn appending_leaves_other_copies_alone() {
    for start in ["", "short", "too long to be stored inline"] {
        for original in [ori::str(start), Str::from(start)] {
            assert_eq!((original.clone() + "é" + "!", original), (format!("{start}é!").into(), start.into()));
        }
    }
}

#[test]
fn positions_count_code_points_once_text_is_no_longer_ascii() {
    let text = ori::format!("a{}c", 'é') + "日d";
    assert_eq!([0, 1, 3, 4].map(|index| text.at(index)), ["a", "é", "日", "d"]);
    assert_eq!(
        (text.substring(1, 4), text.substring(-2, 99), text.substring(3, 1)),
        ("éc日".into(), text.clone(), "".into())
    );
    assert_eq!((text.index_of("d"), text.length()), (Some(4), 8));
    assert_eq!(panic_of(|| text.at(5)), "index 5 out of bounds for length 5");
    assert_eq!(text.into_chars().rev().collect::<Str>(), "d日céa");
}

#[test]
fn templates_undouble_their_own_braces_only() {
    assert_eq!(ori::format!("{{{}}} {{}} {}{}", "{{", i64::MIN, 2.0), "{{{} {} -92233720368547758082");
    let mut text = ori::str("é");
    ori::write!(text, "{}!", (true, Some('c')));
    assert_eq!(text, "é(true, Some(c))!");
}

#[test]
fn integers_heed_every_part_of_a_specification() {
    let cases = [(42, "5"), (42, "<5"), (-42, "06"), (42, "+"), (42, " "), (255, "#06x"), (255, "#X"), (-5, "#b")];
    let expected = ["   42", "42   ", "-00042", "+42", " 42", "0x00ff", "0xFF", "-0b101"];
    assert_eq!(cases.map(|(value, spec): (i64, _)| formatted(&value, spec)), expected);
    assert_eq!(formatted(&i64::MIN, "x"), "-8000000000000000");
}

#[test]
fn floats_and_text_heed_precision_and_fill() {
    let cases = [(0.07, "%"), (1234.5, ".1E"), (1.5, "f"), (-1.25, "+08.1"), (f64::NAN, "<<5")];
    let expected = ["7%", "1.2E+03", "1.500000", "-00001.2", "NaN<<"];
    assert_eq!(cases.map(|(value, spec)| formatted(&value, spec)), expected);
    assert_eq!([formatted("héllo", "é^5.2"), formatted("a", "03")], ["éhééé", "00a"]);
}

#[test]
fn debug_text_escapes_what_a_literal_would() {
    assert_eq!(("it's \"é\"\n\u{1}", '\'', '"').debug(), r#"("it's \"é\"\n\u{1}", '\'', '"')"#);
    assert_eq!(ori::Map::from([(ori::str("k"), ori::Set::from(['v']))]).debug(), "{k: Set {'v'}}");
}
