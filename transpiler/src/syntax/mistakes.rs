//! Says what is wrong at a token that the grammar refused. Where it is a habit from another language, that is named,
//! with the Ori spelling.

use super::codes;
use super::cursor::Cursor;
use super::grammar::lookahead;
use super::token::Kind::{self, *};
use crate::base::diagnostic::{Diagnostic, Span};

/// The error for finding `at` where `expected` should be, within the statement or declaration that starts at `first`.
pub(super) fn explain(at: Cursor, expected: &str, first: Cursor) -> Diagnostic {
    reflection(at)
        .or_else(|| foreign_form(at, first))
        .or_else(|| foreign_word(at, first))
        .or_else(|| foreign_punctuation(at))
        .unwrap_or_else(|| {
            let error = unexpected(at, expected, first);
            match advice(at, expected, first) {
                Some(advice) => error.help(advice),
                None => error,
            }
        })
}

pub(super) fn let_mut(word: Span) -> Diagnostic {
    habit(word, "Ori has no `let mut`", "write `let x = …`, which is mutable; `let $x = …` is immutable")
}

/// Whether this word starts a named declaration in some other language.
pub(super) fn declares_elsewhere(word: Cursor) -> bool {
    declaration_spelling(word).is_some()
}

fn habit(span: Span, message: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic::new(codes::FOREIGN_SYNTAX, span, message).help(help)
}

fn unexpected(at: Cursor, expected: &str, first: Cursor) -> Diagnostic {
    const LONGEST_QUOTED: usize = 40;
    let found = match at.kind {
        End | Str => at.kind.describe().to_owned(),
        OpenTemplate => "a template".to_owned(),
        FormatSpec => "a format specification".to_owned(),
        kind if kind != Name && kind.is_word() => format!("the keyword `{}`", at.text()),
        _ => format!("`{}`", &at.text()[..at.text().floor_char_boundary(LONGEST_QUOTED)]),
    };
    let message = format!("expected {expected}, found {found}");
    let previous = at.previous();
    // What is missing at the end of a line is looked for there, and not where the next token happens to be.
    let is_cut_short = at.opens_line && at.index != first.index && (at.kind.closes() || lookahead::declaration(at));
    let lacks_comma = at.opens_line && expected.starts_with("`,`");
    if is_cut_short || lacks_comma || at.is(End) {
        return Diagnostic::new(codes::UNEXPECTED, previous.span(), message)
            .label(format!("expected {expected} after this"));
    }
    Diagnostic::new(codes::UNEXPECTED, at.span(), message).label(format!("expected {expected}"))
}

fn reflection(at: Cursor) -> Option<Diagnostic> {
    let (form, span) = if at.starts(&[Dollar, For]) || at.starts(&[Dollar, If]) {
        (format!("${}", at.next().text()), at.span().to(at.next().span()))
    } else if at.previous().starts(&[Dot, OpenBracket]) {
        ("value.[field]".to_owned(), at.previous().span().to(at.over().previous().span()))
    } else {
        return None;
    };
    let message = format!("`{form}` is unsupported: ori2rs has no compile-time reflection");
    Some(Diagnostic::new(codes::UNSUPPORTED_SYNTAX, span, message).help("derive the trait, or name each field by hand"))
}

/// Whether this `let` stands where only a `bool` can.
pub(super) fn is_in_condition(keyword: Cursor) -> bool {
    keyword.index > 0 && matches!(keyword.previous().kind, If | While | AmpAmp | BarBar)
}

fn foreign_form(at: Cursor, first: Cursor) -> Option<Diagnostic> {
    let previous = at.previous();
    let (span, message, help) = match at.kind {
        Let if previous.is(While) => (
            previous.span().to(at.span()),
            "Ori has no `while let`",
            "write `loop { match value { Some(x) -> …, _ -> break } }`",
        ),
        Let if is_in_condition(at) => {
            (previous.span().to(at.span()), "Ori has no `if let`", "write `match value { Some(x) -> …, _ -> … }`")
        }
        Else if first.is(Let) && !first.siblings().take_while(|it| it.index < at.index).any(|it| it.is(If)) => {
            (at.span(), "Ori has no `let … else`", "write `let x = match value { Some(x) -> x, _ -> … };`")
        }
        DotDot | Ellipsis
            if matches!(previous.kind, OpenParen | Comma) && matches!(at.next().kind, CloseParen | Comma) =>
        {
            (
                at.span(),
                "Ori has no `..` in the round brackets of a pattern",
                "write `_` for each part; a variant can also leave fields out in braces, as in `Rect { width, .. }`",
            )
        }
        Eq if first.starts(&[For, OpenParen, Name, Eq]) => {
            (first.span(), "Ori has no `for (…; …; …)`", "write `for i in 0..n do { … }`")
        }
        _ => return None,
    };
    Some(habit(span, message, help))
}

fn declaration_spelling(word: Cursor) -> Option<&'static str> {
    Some(match word.text() {
        "fn" | "func" | "fun" | "function" | "def" => {
            "a function is written `@add (a: int, b: int) -> int = a + b;`, and a lambda `(a, b) -> a + b`"
        }
        "struct" | "class" | "record" => "a struct is written `type Point = { x: int, y: int }`",
        "enum" => "a sum type is written `type Shape = Dot | Circle(radius: float);`",
        "interface" | "protocol" => "write `trait`",
        "const" | "val" | "static" => "an immutable binding is written `let $name = value;`",
        _ => return None,
    })
}

fn word_spelling(word: Cursor) -> Option<&'static str> {
    declaration_spelling(word).or(match word.text() {
        "var" => Some("write `let name = value;`"),
        "import" | "from" | "mod" => Some("write `use std.math { sqrt };` or `use \"./file\" { name };`"),
        "export" | "public" => Some("write `pub`"),
        "elif" | "elsif" | "elseif" => Some("write `else if`"),
        "switch" | "case" => Some("write `match value { pattern -> result, … }`"),
        "lambda" => Some("a lambda is written `x -> x + 1`"),
        "new" => Some("a struct is made with `Point { x: 1, y: 2 }`"),
        "not" => Some("write `!`"),
        "throw" | "raise" => Some("give `Err(…)` as the value, or call `panic(msg: …)`"),
        "async" | "await" => Some("a function that waits is declared with `uses Suspend`, and called like any other"),
        "mut" => Some("a method may assign to `self`, and `let x = x;` makes a mutable copy of a parameter"),
        "dyn" => Some("a trait's name alone is the type of its objects"),
        _ => None,
    })
}

/// Another language's keyword is a name in Ori, so the grammar mostly fails at the token after it.
fn foreign_word(at: Cursor, first: Cursor) -> Option<Diagnostic> {
    let no_such = |word: Cursor, help| habit(word.span(), format!("Ori has no `{}`", word.text()), help);
    match at.text() {
        "return" => {
            let help = "a function's value is its last expression; leave early with `?`, or with `break:done value` \
                        inside `block:done { … }`";
            return Some(no_such(at, help));
        }
        "and" => return Some(no_such(at, "write `&&`")),
        "or" => return Some(no_such(at, "write `||`")),
        _ => {}
    }
    let after_brackets = first.next().is(OpenParen) && first.next().over().index == at.index;
    let suspects = [(!at.opens_line).then(|| at.previous()), Some(at), after_brackets.then_some(first)];
    let words =
        suspects.into_iter().flatten().filter(|word| word.is(Name) && !matches!(word.previous().kind, Dot | At | Let));
    let is_keyword = |word: &Cursor| word.next().is(Name) || word.next().kind.is_literal() || word.index == first.index;
    words.filter(is_keyword).find_map(|word| Some(no_such(word, word_spelling(word)?)))
}

fn foreign_punctuation(at: Cursor) -> Option<Diagnostic> {
    let previous = at.previous();
    let starts_operand = at.opens_line || at.index == 0 || !ends_operand(previous.kind);
    let (span, message, help) = match at.kind {
        Bar | BarBar if starts_operand && (at.is(BarBar) || at.next().siblings().take(32).any(|at| at.is(Bar))) => {
            (at.span(), "Ori has no `|x|` lambdas", "write `x -> x + 1`, `(a, b) -> a + b` or `() -> 1`")
        }
        Amp if starts_operand => (at.span(), "Ori has no references", "leave out the `&`: values are passed by value"),
        ColonColon => {
            (at.span(), "Ori has no `::` paths", "write `.`, as in `Shape.Circle` and `use std.math { sqrt };`")
        }
        Plus if previous.is(Plus) && at.touches => (previous.span().to(at.span()), "Ori has no `++`", "write `+= 1`"),
        Semicolon if previous.is(Minus) && previous.touches && previous.previous().is(Minus) => {
            (previous.previous().span().to(previous.span()), "Ori has no `--`", "write `-= 1`")
        }
        Bang if previous.is(Name) && at.touches => {
            (previous.span().to(at.span()), "Ori has no macros", "call a function, such as `print(msg: text)`")
        }

        Str if previous.is_name("f") && at.touches => {
            (previous.span(), "Ori has no `f\"…\"` strings", "write a template, between backticks")
        }
        _ if previous.is(Question) && !previous.touches && at.siblings().take(32).any(|at| at.is(Colon)) => {
            (previous.span(), "Ori has no `? :` operator", "write `if condition then a else b`")
        }
        _ => return None,
    };
    Some(habit(span, message, help))
}

fn ends_operand(kind: Kind) -> bool {
    kind == Name || kind.is_literal() || kind.closes()
}

/// A next step for the commonest slips.
fn advice(at: Cursor, expected: &str, first: Cursor) -> Option<&'static str> {
    Some(match (expected, at.kind) {
        ("`then`", Eq) => "compare with `==`",
        ("`then`", _) => "write `if condition then a else b`; a block after `then` may hold several statements",
        ("`do`", _) => "write `while condition do { … }`",
        ("`do` or `yield`", _) => "write `for item in items do { … }`, or `yield` to collect a list",
        ("`=` and the function's body", Colon) => "a function's result follows `->`",
        ("`=` and the function's body", _) => "write `@name (…) -> Type = { … }`",
        ("`=`", Semicolon) => "a binding needs a value: `let name = value;`",
        ("`$`", _) => "only constants are declared at the top of a module: `let $name = value;`",
        ("`;` or a line break", OpenBrace) if at.previous().previous().is(Type) => "write `type Name = { … }`",
        ("`;` or a line break", Arrow | Name) if lookahead::signature(first) => "a function's name starts with `@`",
        ("`,` or `)`", Name)
            if lookahead::is_primitive(at)
                || lookahead::is_primitive(at.previous()) && !at.previous().previous().is(Colon) =>
        {
            "a parameter is written `name: Type`"
        }
        ("`,` or `}`", Semicolon) => "arms, fields and entries are separated by `,`; several statements need a block",
        ("a name", OpenParen | OpenBrace | OpenBracket) if matches!(at.previous().kind, OpenParen | Comma) => {
            "a lambda's parameters are names; take one apart in the body, as in `pair -> { let (a, b) = pair; a + b }`"
        }
        ("a name" | "a pattern", kind) if kind.is_word() => "a keyword cannot be a name; choose another",
        ("an expression", Else) if at.previous().is(Semicolon) => "remove the `;` before `else`",
        ("an expression", Dot) if at.next().is(Number) => "a float starts with a digit, as in `0.5`",
        ("an expression", _) if lookahead::declaration(at) && at.index == first.index => {
            "declarations stand at the top of a file; a local function is a lambda, as in `let double = x -> x * 2;`"
        }
        ("the name of a field or a method", _) if at.previous().previous().is(Number) => {
            "a float has a digit after its point, as in `5.0`"
        }
        _ => return None,
    })
}
