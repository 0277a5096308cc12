//! The parts and the positions of strings, however the text is stored, against what Rust's `str` gives.

use ori::Str;
use ori_runtime::rc::prelude::*;

use crate::choices;

const ASCII: &[&str] = &["a", "bc", " ", ",", ",,", "\n", "\r\n", "\0", "\x0b", "a line that is too long to be inline"];
const OTHERS: &[&str] = &["é", "日本", "😀", "\u{a0}", "\u{2003}", "ß", "длинная строка без запятых"];

/// Texts of many lengths, of which some are ASCII, some nearly so and some far from it.
fn texts() -> impl Iterator<Item = String> {
    let mut choices = choices(1 << 20).map(|choice| choice as usize);
    let shapes = [0, 1, 2, 3, 5, 9, 20, 70, 400].into_iter().flat_map(|count| [0, 1, 30].map(|odds| (count, odds)));
    shapes.map(move |(count, odds)| {
        let pick = |choice: usize| match choice % 64 < odds {
            true => OTHERS[choice / 64 % OTHERS.len()],
            false => ASCII[choice / 64 % ASCII.len()],
        };
        choices.by_ref().take(count).map(pick).collect()
    })
}

/// The same text, stored in each way.
fn forms(text: &str) -> Vec<Str> {
    let within = |left: &str, right: &str| {
        let whole = [left, text, right].concat();
        [Str::from(&whole), ori::str(whole.leak())].map(|whole| whole.without_prefix(left)?.without_suffix(right))
    };
    let mut forms = vec![text.into(), text.to_owned().into(), ori::str(text.to_owned().leak()), text.chars().collect()];
    forms.extend([within("<<", ">"), within("«", "»»")].into_iter().flatten().map(Option::unwrap));
    forms
}

fn each_form(check: impl Fn(&Str, &str)) {
    texts().for_each(|text| forms(&text).iter().for_each(|form| check(form, &text)));
}

#[test]
fn every_position_has_its_character() {
    each_form(|form, text| {
        let chars: Vec<char> = text.chars().collect();
        for at in (-1..=chars.len() as i64 + 1).rev() {
            assert_eq!(form.char_at(at), chars.try_at(at).copied(), "{at} of {text:?}");
        }
        assert_eq!((form.is_ascii(), form.len(), form.as_bytes()), (text.is_ascii(), text.len(), text.as_bytes()));
        assert!(form.clone().into_chars().eq(text.chars()) && form.clone().into_chars().rev().eq(text.chars().rev()));
    });
}

#[test]
fn substrings_and_searches_count_code_points() {
    each_form(|form, text| {
        let chars: Vec<char> = text.chars().collect();
        let position = |offset: usize| text[..offset].chars().count() as i64;
        let mut choices = choices(chars.len() as i64 + 1);
        for _ in 0..12 {
            let (start, end) = (choices.next().unwrap(), choices.next().unwrap());
            let wanted: String = chars[start as usize..start.max(end) as usize].iter().collect();
            let part = form.substring(start, end);
            assert_eq!((part.as_str(), part.is_ascii()), (&*wanted, wanted.is_ascii()));
            assert_eq!(part.char_at(end - start - 1), wanted.chars().last());
            assert_eq!(form.index_of(&wanted), text.find(&wanted).map(position));
            assert_eq!(form.last_index_of(&wanted), text.rfind(&wanted).map(position));
        }
    });
}

#[test]
fn pieces_are_those_that_rust_gives() {
    each_form(|form, text| {
        for separator in [",", ",,", "a ", "é", "inline,", "absent"] {
            assert_eq!(ori::pieces_of(form, separator), text.split(separator).collect::<Vec<_>>());
            for new in ["", "<é>"] {
                let (replaced, wanted) = (form.replaced(separator, new), text.replace(separator, new));
                assert_eq!((replaced.as_str(), replaced.is_ascii()), (&*wanted, wanted.is_ascii()));
            }
        }
        assert_eq!(ori::lines_of(form), text.lines().collect::<Vec<_>>());
        assert_eq!(ori::words_of(form), text.split_whitespace().collect::<Vec<_>>());
        assert_eq!(ori::pieces_of(form, ",").joined(","), text);
        assert_eq!([form.upper(), form.upper().lower()], [text.to_uppercase(), text.to_uppercase().to_lowercase()]);
        for (piece, text) in ori::pieces_of(form, ",").iter().zip(text.split(',')) {
            let trimmed = [piece.trimmed(), piece.trimmed_start(), piece.trimmed_end()];
            assert_eq!(trimmed, [text.trim(), text.trim_start(), text.trim_end()]);
            assert_eq!((piece.is_ascii(), piece.cmp(form)), (text.is_ascii(), text.cmp(form)));
        }
    });
}

#[test]
fn a_text_that_grows_and_shrinks_keeps_its_positions_and_leaves_copies_alone() {
    for pieces in [ASCII, &[ASCII, OTHERS].concat()] {
        let (mut text, mut model, mut snapshots) = (Str::new(), Vec::new(), Vec::new());
        for (choice, pick) in choices(23).zip(choices(9973).skip(1)).take(4000) {
            let (len, piece) = (model.len() as i64, pieces[pick as usize % pieces.len()]);
            match choice {
                0 => snapshots.push((text.clone(), String::from_iter(&model))),
                1..=3 => {
                    (text, _) = (text.substring(0, len - pick % 9), model.truncate((len - pick % 9).max(0) as usize))
                }
                4..=6 => (text, _) = (text.substring(pick % 30, len), model.drain(..(pick % 30).min(len) as usize)),
                7..=10 => (_, _) = (piece.chars().for_each(|c| text.push(c)), model.extend(piece.chars())),
                _ => (_, _) = (text.push_str(piece), model.extend(piece.chars())),
            }
            let len = model.len() as i64;
            for at in [0, pick % (len + 1), len - 70, len - 1, len] {
                assert_eq!(text.char_at(at), model.try_at(at).copied());
            }
        }
        assert!(snapshots.iter().all(|(text, model)| text == model));
    }
}
