//! The values of literals and of format specifications.

use ori2rs::syntax::ast::{Alignment, ExprKind, FormatSpec, FormatType, Literal, Sign, Stmt, TemplatePart};

use crate::parse;

fn expression(source: &str) -> ExprKind {
    let file = parse(source).valid().file;
    let [Stmt::Expr(id)] = file.script[..] else { panic!("`{source}` is not one expression") };
    file.exprs[id].kind.clone()
}

#[test]
fn values() {
    use Literal::*;
    for (source, value) in [
        ("1__000", Int(1000)),
        ("007", Int(7)),
        ("0xFF_1b", Int(0xFF1B)),
        ("-0xb", Int(-11)),
        ("0b1010", Int(10)),
        ("-9223372036854775808", Int(i64::MIN)),
        ("2e3", Float(2000.0)),
        ("-1_0.5E-1", Float(-1.05)),
        ("1.5s", Duration(1_500_000_000)),
        ("-0.25h", Duration(-900_000_000_000)),
        ("0.000000001000s", Duration(1)),
        ("0b", Size(0)),
        ("1.5kb", Size(1500)),
        ("'\\''", Char('\'')),
        ("'\"'", Char('"')),
        ("'\\u{1F600}'", Char('😀')),
        ("b'\\xF0'", Byte(0xF0)),
        ("\"{é}\\x41\\0\\\\ // \"", Str("{é}A\0\\ // ".into())),
    ] {
        assert!(matches!(expression(source), ExprKind::Literal(found) if found == value), "{source}");
    }
}

#[test]
fn refusals() {
    for (code, sources) in [
        ("E0003", &["9223372036854775808", "-9223372036854775809", "0x1ffffffffffffffff", "1e999", "1_", "0x"][..]),
        ("E0003", &["0b12", "0o17", "1e", "1.5ns", "0.5b", "9999999h", "99999999tb", "5sec", "1.5e3s"]),
        ("E0004", &["''", "'ab'", "b'é'"]),
        ("E0005", &[r#""\q""#, r#""\x80""#, r#""\x4""#, r"'\u{D800}'", r#""\u{}""#, r"b'\u{41}'", r"`\{`", r"`\é`"]),
        ("E0006", &["`{a:?}`", "`{a:5d}`", "`{a:.}`", "`{a:65536}`"]),
    ] {
        for source in sources {
            let codes: Vec<_> = parse(source).errors.iter().map(|error| error.code.to_string()).collect();
            assert_eq!(codes, [code], "{source}");
        }
    }
}

#[test]
fn template_text() {
    let ExprKind::Template(parts) = expression("`{{a}} \\` \\u{E9}\n// \"`") else { panic!("no template") };
    assert!(matches!(&parts[..], [TemplatePart::Text(text)] if text == "{a} ` é\n// \""), "{parts:?}");
}

#[test]
fn format_specifications() {
    let plain = FormatSpec::default();
    let everything = FormatSpec {
        fill: Some('é'),
        align: Some(Alignment::Center),
        sign: Some(Sign::Plus),
        alternate: true,
        zero_pad: true,
        width: Some(10),
        precision: Some(2),
        format_type: Some(FormatType::Percent),
    };
    for (written, spec) in [
        ("", plain),
        ("é^+#010.2%", everything),
        (":<", FormatSpec { fill: Some(':'), align: Some(Alignment::Left), ..plain }),
        ("0>3", FormatSpec { fill: Some('0'), align: Some(Alignment::Right), width: Some(3), ..plain }),
        (" X", FormatSpec { sign: Some(Sign::Space), format_type: Some(FormatType::HexUpper), ..plain }),
    ] {
        let ExprKind::Template(parts) = expression(&format!("`{{a:{written}}}`")) else { panic!("no template") };
        assert!(matches!(parts[..], [TemplatePart::Value(_, Some(found))] if found == spec), "{written}");
    }
}
