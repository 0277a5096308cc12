//! Short forms of a tree, for snapshots. They are made from `Debug`, so they cannot leave a node out.

use std::fmt::Debug;
use std::sync::LazyLock;

use la_arena::RawIdx;
use ori2rs::syntax::ast::{ExprId, ExprKind, Stmt};
use regex_lite::{Captures, Regex};

use crate::Parsed;

static CHILD: LazyLock<Regex> = LazyLock::new(|| regex(r"Idx::<Expr>\((\d+)\)"));

/// What to replace in `Debug` output, in order: spans, wrappers and fields that hold nothing.
static NOISE: LazyLock<Vec<(Regex, &str)>> = LazyLock::new(|| {
    let replacements = [
        (r", span: Span \{[^}]*\}", ""),
        (r#"Ident \{ name: "([^"]*)" \}"#, "$1"),
        (r"\w+: (\[\]|None|false)(, |( \}))", "$3"),
        (r"(generics: Generics \{ +\}|\bkind:),? ", ""),
        (r",? +\}", " }"),
        (r"TypePath \{ segments: \[([^\]]*)\] \}", "$1"),
        (r"Type \{ Path\((\w+)\) \}", "$1"),
        (r"Pattern \{ Name \{ name: (\w+) \} \}", "$1"),
        (
            r"\b(Type|Pattern|Param|Item|Field|Generics|GenericParam|Function|Variant|ImportedName|Attribute) (\{ )",
            "$2",
        ),
    ];
    replacements.map(|(pattern, replacement)| (regex(pattern), replacement)).into()
});

fn regex(pattern: &str) -> Regex {
    Regex::new(pattern).unwrap()
}

fn child(captures: &Captures) -> ExprId {
    ExprId::from_raw(RawIdx::from_u32(captures[1].parse().unwrap()))
}

impl Parsed {
    /// An expression's source, with each compound part marked by its kind: `Binary⟨1 + Unary⟨-x⟩⟩`.
    pub fn marked(&self, id: ExprId) -> String {
        let expr = &self.file.exprs[id];
        let debug = format!("{:?}", expr.kind);
        let mut children: Vec<_> = CHILD.captures_iter(&debug).map(|captures| child(&captures)).collect();
        children.sort_by_key(|&child| self.file.exprs[child].span);
        let text = &self.sources[expr.span.file].text;
        let (mut marked, mut offset) = (String::new(), expr.span.range().start);
        for child in children {
            let range = self.file.exprs[child].span.range();
            marked = marked + &text[offset..range.start] + &self.marked(child);
            offset = range.end;
        }
        marked += &text[offset..expr.span.range().end];
        match expr.kind {
            ExprKind::Name(_) | ExprKind::Literal(_) => marked,
            _ => format!("{}⟨{marked}⟩", debug.split(['(', ' ']).next().unwrap()),
        }
    }

    /// Any part of the tree, with its expressions `marked`.
    pub fn brief(&self, node: &impl Debug) -> String {
        let text = NOISE.iter().fold(format!("{node:?}"), |text, (noise, kept)| noise.replace_all(&text, *kept).into());
        CHILD.replace_all(&text, |captures: &Captures| self.marked(child(captures))).into()
    }

    /// The script's statements and then the declarations, one to a line.
    pub fn summary(&self) -> String {
        let statements = self.file.script.iter().map(|statement| match statement {
            Stmt::Expr(expr) => self.marked(*expr),
            Stmt::Let(binding) => self.brief(binding),
        });
        let attributes = self.file.attributes.iter().map(|attribute| self.brief(attribute));
        let lines = attributes.chain(statements).chain(self.file.items.iter().map(|item| self.brief(item)));
        lines.map(|line| format!("=> {}\n", line.replace('\n', "⏎"))).collect()
    }
}
