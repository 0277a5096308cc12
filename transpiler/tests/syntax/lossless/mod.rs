//! The tree and its extras hold all that a formatter needs to print a file again.

mod expr;
mod item;
mod reader;

use std::path::Path;

use ori2rs::diagnostic::{EXPLANATIONS, Sources, Span};
use ori2rs::project::source_files;
use ori2rs::syntax::{self, Parsed, ast};
use reader::Reader;

fn parse(text: &[u8]) -> Option<(String, Parsed)> {
    let mut sources = Sources::default();
    let file = syntax::decode(text, Path::new("main.ori"), &mut sources).ok()?;
    Some((sources[file].text.clone(), syntax::parse_losslessly(file, &sources[file].text)))
}

/// Checks that the tree yields the tokens in order, and that the tokens and the comments are all of the text.
fn assert_lossless(name: &str, text: &str, parsed: &Parsed) {
    Reader::new(name, text, parsed).file();
    let extras = &parsed.extras;
    let mut pieces: Vec<Span> = extras.comments.iter().map(|comment| comment.span).chain(extras.shebang).collect();
    pieces.extend(&extras.tokens);
    pieces.sort();
    let mut end = 0;
    for piece in pieces {
        assert_eq!(text[end..piece.range().start].trim(), "", "{name}");
        end = piece.range().end;
    }
    assert_eq!(text[end..].trim(), "", "{name}");
}

/// `ORI_FILES` names a further folder to try.
#[test]
fn all_ori_in_the_repository_can_be_printed_again() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = ["examples", "tests", "transpiler", "ori-macros"].map(|folder| root.join(folder));
    let folders = folders.into_iter().chain(std::env::var_os("ORI_FILES").map(Into::into));
    let files = folders.flat_map(|folder| source_files(&folder, &["ori"]).unwrap());
    let files = files.map(|path| (path.display().to_string(), std::fs::read(path).unwrap()));
    let examples = EXPLANATIONS.iter().flat_map(|each| each.examples().into_iter().map(|it| (each.code, it)));
    let examples = examples.filter(|(_, it)| it.language == "ori").map(|(code, it)| (code.into(), it.source.into()));
    let mut count = 0;
    for (name, bytes) in files.chain(examples) {
        if let Some((text, parsed)) = parse(&bytes).filter(|(_, parsed)| parsed.errors.is_empty()) {
            assert_lossless(&name, &text, &parsed);
            count += 1;
        }
    }
    assert!(count > 300, "only {count} files were found");
}

#[test]
fn the_tables_say_how_a_file_was_written() {
    let source = "#!/bin/ori\n// Above.\n\n\n@f (p: (P)) -> int = { // Beside.\n    let P { x, y: (_) } = p;\n\n    \
                  g(x:, s: \"// No comment.\") + ((0xF_F)) * `{x:>4}// Text.`\n}\n// Last.";
    let (text, parsed) = parse(source.as_bytes()).unwrap();
    assert_lossless("", &text, &parsed);
    let (extras, at) = (&parsed.extras, |span: Span| &text[span.range()]);
    assert_eq!(extras.shebang.map(at), Some("#!/bin/ori"));
    let comments: Vec<_> = extras.comments.iter().map(|comment| (at(comment.span), comment.trails)).collect();
    assert_eq!(comments, [("// Above.", false), ("// Beside.", true), ("// Last.", false)]);
    let lines: Vec<_> = extras.empty_lines.iter().map(|&offset| text[..offset as usize].lines().count() + 1).collect();
    assert_eq!(lines, [3, 7]);
    let brackets: Vec<_> = extras.brackets.iter().map(|pair| (at(pair.inner), at(pair.outer))).collect();
    assert_eq!(brackets, [("P", "(P)"), ("_", "(_)"), ("0xF_F", "(0xF_F)"), ("0xF_F", "((0xF_F))")]);
    assert_eq!(extras.puns.iter().copied().map(at).collect::<Vec<_>>(), ["x", "x"]);
}

#[test]
fn a_body_with_a_syntax_error_keeps_its_other_statements() {
    let (text, parsed) = parse(b"@f () -> int = {\n    let a = 1;\n    let b = a +;\n    b\n}\n").unwrap();
    let ast::ItemKind::Function(function) = &parsed.tree.items[0].kind else { panic!("no function") };
    let ast::ExprKind::Block(block) = &parsed.tree.exprs[function.body.unwrap()].kind else { panic!("no block") };
    let [ast::Stmt::Let(_), ast::Stmt::Let(second)] = &block.statements[..] else { panic!("{block:?}") };
    assert!(matches!(parsed.tree.exprs[second.value].kind, ast::ExprKind::Error) && block.value.is_some());
    assert_eq!(parsed.errors.len(), 1);
    assert_eq!(parsed.extras.damaged.iter().map(|span| span.range()).collect::<Vec<_>>(), vec![15..text.len() - 1; 1]);
}
