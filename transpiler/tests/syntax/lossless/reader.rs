//! Prints a tree as a formatter would, and holds each token that it prints against the next one of the source.
//!
//! Only separators are passed over. Where one node has two spellings, a look at the tokens decides.

use ori2rs::diagnostic::Span;
use ori2rs::syntax::Parsed;
use ori2rs::syntax::ast::{Ident, Pattern, PatternKind, Type, TypeKind, TypePath};

pub struct Reader<'a> {
    name: &'a str,
    text: &'a str,
    pub parsed: &'a Parsed,
    rest: &'a [Span],
}

impl<'a> Reader<'a> {
    pub fn new(name: &'a str, text: &'a str, parsed: &'a Parsed) -> Self {
        Self { name, text, parsed, rest: &parsed.extras.tokens }
    }

    /// The next token, or nothing at the end.
    pub fn peek(&mut self) -> &'a str {
        while let [first, rest @ ..] = self.rest {
            match &self.text[first.range()] {
                "," | ";" => self.rest = rest,
                token => return token,
            }
        }
        ""
    }

    /// The token at `offset` or after it.
    pub fn token_at(&self, offset: u32) -> &'a str {
        self.parsed.extras.tokens_from(offset).first().map_or("", |token| &self.text[token.range()])
    }

    /// Prints a token whose text the tree has only as a value: a string, or a piece of a template.
    pub fn copy_token(&mut self) {
        self.rest = &self.rest[1..];
    }

    #[track_caller]
    pub fn expect(&self, holds: bool, wanted: &str) {
        let offset = self.rest.first().map_or(self.text.len(), |token| token.range().start);
        let (line, found) = (self.text[..offset].lines().count(), self.text[offset..].lines().next());
        assert!(holds, "{}:{line}: the tree gives `{wanted}`, but the source has {found:?}", self.name);
    }

    /// Prints the tokens of `text`.
    #[track_caller]
    pub fn say(&mut self, text: &str) {
        let mut rest = text;
        while !rest.is_empty() {
            let token = self.peek();
            if token.is_empty() || !rest.starts_with(token) {
                self.expect(false, text);
            }
            rest = rest[token.len()..].trim_start();
            self.copy_token();
        }
    }

    #[track_caller]
    pub fn say_if(&mut self, holds: bool, text: &str) {
        self.say(if holds { text } else { "" });
    }

    /// Prints a token that changes no meaning, if the source has it.
    pub fn maybe(&mut self, token: &str) -> bool {
        let is_there = self.peek() == token;
        self.say_if(is_there, token);
        is_there
    }

    /// Prints a literal as it is spelt.
    pub fn spelling(&mut self, span: Span) {
        self.say(&self.text[span.range()]);
    }

    pub fn string(&mut self) {
        let is_string = self.peek().starts_with('"');
        if !is_string {
            self.expect(false, "a string");
        }
        self.copy_token();
    }

    pub fn joined<T>(&mut self, parts: &[T], separator: &str, mut print: impl FnMut(&mut Self, &T)) {
        for (position, part) in parts.iter().enumerate() {
            self.say_if(position > 0, separator);
            print(self, part);
        }
    }

    pub fn list<T>(&mut self, [open, close]: [&str; 2], parts: &[T], print: impl FnMut(&mut Self, &T)) {
        self.say(open);
        self.joined(parts, "", print);
        self.say(close);
    }

    /// Prints a node within the brackets that it was written in.
    pub fn bracketed(&mut self, span: Span, print: impl FnOnce(&mut Self)) {
        self.peek();
        let here = self.rest.first().map_or(u32::MAX, |token| token.start);
        // A constant as a type and its expression have one span, so the outer of them prints the brackets.
        let pairs = self.parsed.extras.brackets_around(span).iter().filter(|pair| pair.outer.start >= here).count();
        self.say(&"(".repeat(pairs));
        print(self);
        self.say(&")".repeat(pairs));
    }

    pub fn ident(&mut self, name: &Ident) {
        self.say(&name.name);
    }

    pub fn capability(&mut self, name: &Ident) {
        self.ident(name);
        if self.token_at(name.span.end) == "(" && self.token_at(name.span.end + 1).starts_with('"') {
            self.say("(");
            self.string();
            self.say(")");
        }
    }

    pub fn path(&mut self, path: &TypePath) {
        for (position, segment) in path.segments.iter().enumerate() {
            let has_colons = position > 0 && self.maybe("::");
            self.say_if(position > 0 && !has_colons, ".");
            self.ident(segment);
        }
        if !path.args.is_empty() {
            self.list(["<", ">"], &path.args, Self::ty);
        }
    }

    pub fn annotation(&mut self, mark: &str, ty: Option<&Type>) {
        if let Some(ty) = ty {
            self.say(mark);
            self.ty(ty);
        }
    }

    pub fn ty(&mut self, ty: &Type) {
        self.bracketed(ty.span, |this| match &ty.kind {
            TypeKind::Path(path) => this.path(path),
            TypeKind::List(item) => this.list(["[", "]"], &[item], |this, item| this.ty(item)),
            TypeKind::FixedList(item, max) => {
                this.annotation("[", Some(item));
                this.annotation("max", Some(max));
                this.say("]");
            }
            TypeKind::Map(key, value) => {
                this.annotation("{", Some(key));
                this.annotation(":", Some(value));
                this.say("}");
            }
            TypeKind::Tuple(parts) => this.list(["(", ")"], parts, Self::ty),
            TypeKind::Function { params, result, uses } => {
                this.list(["(", ")"], params, Self::ty);
                this.annotation("->", Some(result));
                this.say_if(!uses.is_empty(), "uses");
                this.joined(uses, "", Self::capability);
            }
            TypeKind::Object(bounds) => this.joined(bounds, "+", Self::path),
            TypeKind::Impl { bounds, constraints } => {
                this.say("impl");
                this.joined(bounds, "+", Self::path);
                this.say_if(!constraints.is_empty(), "where");
                for (name, value) in constraints {
                    this.ident(name);
                    this.annotation("==", Some(value));
                }
            }
            TypeKind::Const(value) => this.expr(value),
            TypeKind::Infer => this.say("_"),
        });
    }

    fn rest_marker(&mut self) -> bool {
        self.maybe("..") || self.maybe("...")
    }

    pub fn pattern(&mut self, pattern: &Pattern) {
        self.bracketed(pattern.span, |this| match &pattern.kind {
            PatternKind::Wildcard => {
                this.maybe("$");
                this.say("_");
            }
            PatternKind::Name { name, immutable, inner } => {
                this.say_if(*immutable, "$");
                this.ident(name);
                this.say_if(inner.is_some(), "@");
                inner.iter().for_each(|inner| this.pattern(inner));
            }
            PatternKind::Literal(_) => this.spelling(pattern.span),
            PatternKind::Range { start, end, inclusive } => {
                this.joined(&[start, end], if *inclusive { "..=" } else { ".." }, |this, end| this.pattern(end));
            }
            PatternKind::Variant { path, fields } => {
                this.joined(path, ".", Self::ident);
                if path.last().is_some_and(|name| name.span.end < pattern.span.end) {
                    this.list(["(", ")"], fields, |this, (label, field)| {
                        label.iter().for_each(|label| this.say(&format!("{}:", label.name)));
                        if !this.parsed.extras.is_pun(field.span) {
                            this.pattern(field);
                        }
                    });
                }
            }
            PatternKind::Struct { path, fields } => {
                this.joined(path, ".", Self::ident);
                this.list(["{", ""], fields, |this, (label, field)| {
                    this.say_if(!this.parsed.extras.is_pun(label.span), &format!("{}:", label.name));
                    this.pattern(field);
                });
                this.rest_marker();
                this.say("}");
            }
            PatternKind::Tuple(parts) => this.list(["(", ")"], parts, Self::pattern),
            PatternKind::List { before, rest, after } => {
                this.list(["[", ""], before, Self::pattern);
                if let Some(rest) = rest
                    && this.rest_marker()
                    && !this.token_at(rest.span.start).starts_with('.')
                {
                    this.pattern(rest);
                }
                this.list(["", "]"], after, Self::pattern);
            }
            PatternKind::Or(alternatives) => this.joined(alternatives, "|", Self::pattern),
        });
    }
}
