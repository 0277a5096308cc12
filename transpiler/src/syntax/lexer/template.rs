//! Templates: their text, their interpolations and the format specifications in those.

use super::Lexer;
use crate::base::diagnostic::Diagnostic;
use crate::syntax::codes;
use crate::syntax::token::Kind;

/// What the lexer knows about templates.
pub(super) struct Templates {
    /// Those that have begun and not ended, outermost first.
    open: Vec<Template>,
    /// The first one that runs past a line that ends as code does.
    suspect: Option<usize>,
    unterminated: Option<usize>,
}

struct Template {
    backtick: usize,
    /// The offset of the current interpolation's `{`.
    hole: usize,
    /// How many braces are open in that interpolation.
    braces: u32,
    /// How many other brackets are.
    brackets: u32,
}

impl Templates {
    pub fn new(unterminated: Option<usize>) -> Self {
        Self { open: Vec::new(), suspect: None, unterminated }
    }

    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }
}

impl Lexer<'_> {
    /// The backtick to blame if the file ends within a template. One missing backtick turns all later templates
    /// inside out, so the one that is open at the end is seldom at fault.
    pub(super) fn unterminated_template(&self) -> Option<usize> {
        self.templates.open.first().map(|template| self.templates.suspect.unwrap_or(template.backtick))
    }

    /// Gives up on a template that is still open at the end of the file.
    pub(super) fn finish_templates(&mut self) {
        if let Some(backtick) = self.templates.open.first().map(|template| template.backtick) {
            self.tokens.retain(|token| (token.start as usize) < backtick);
            self.errors.0.retain(|error| error.span().is_some_and(|span| span.range().start < backtick));
            self.refuse_template(backtick);
        }
    }

    fn refuse_template(&mut self, backtick: usize) {
        let error = Diagnostic::new(codes::UNTERMINATED, self.span(backtick..backtick + 1), "unterminated template");
        self.errors.report(error.label("this template never ends").help("end it with a backtick"));
        self.push(Kind::Invalid, backtick..backtick + 1);
    }

    pub(super) fn backtick(&mut self) {
        let backtick = self.scanner.span().start;
        if self.templates.unterminated == Some(backtick) {
            self.refuse_template(backtick);
            return self.skip_line();
        }
        // No template can directly follow a value, so this backtick was meant to end the one around it.
        let follows_value = self.tokens.last().is_some_and(|token| {
            token.end as usize == backtick
                && (token.kind == Kind::Name || token.kind.is_literal() || token.kind.closes())
        });
        if follows_value && self.templates.is_open() {
            return self.refuse_hole(backtick);
        }
        self.push(Kind::OpenTemplate, self.scanner.span());
        self.templates.open.push(Template { backtick, hole: backtick, braces: 0, brackets: 0 });
        self.template_text();
    }

    /// Ends an interpolation that has no `}` at `offset`, and reads on from there as text.
    fn refuse_hole(&mut self, offset: usize) {
        let hole = self.templates.open.last().map_or(offset, |template| template.hole);
        let error = Diagnostic::new(codes::UNTERMINATED, self.span(hole..hole + 1), "unterminated interpolation");
        self.errors.report(error.label("this `{` has no `}`").help("close it with `}`, or write `{{` for a brace"));
        self.push(Kind::Invalid, offset..offset);
        self.push(Kind::CloseHole, offset..offset);
        self.seek(offset);
        self.template_text();
    }

    /// Reads up to the next interpolation or the end of the template.
    fn template_text(&mut self) {
        let start = self.offset();
        let bytes = self.text.as_bytes();
        let mut end = start;
        let stop = loop {
            match &bytes[end..] {
                [] => return self.seek(end),
                [b'\\', b'u', b'{', ..] => end += 3,
                [b'\\', _, ..] | [b'{', b'{', ..] => end += 2,
                [b'`', ..] => break Kind::CloseTemplate,
                [b'{', ..] => break Kind::OpenHole,
                [b';' | b')', b'\n', ..] => {
                    let outermost = self.templates.open.first().map(|template| template.backtick);
                    self.templates.suspect = self.templates.suspect.or(outermost);
                    end += 2;
                }
                _ => end += 1,
            }
        };
        if end > start {
            self.push(Kind::TemplateText, start..end);
        }
        self.push(stop, end..end + 1);
        self.seek(end + 1);
        if let Some(template) = self.templates.open.pop()
            && stop == Kind::OpenHole
        {
            self.templates.open.push(Template { hole: end, braces: 0, brackets: 0, ..template });
        }
    }

    pub(super) fn token_in_hole(&mut self, kind: Kind) {
        use Kind::*;
        let range = self.scanner.span();
        let is_label = matches!(self.previous_kind(), Some(For | While | Loop | Break | Continue));
        let Some(template) = self.templates.open.last_mut() else { return };
        match kind {
            CloseBrace if template.braces == 0 => {
                self.push(CloseHole, range);
                return self.template_text();
            }
            Colon | ColonColon if template.braces == 0 && template.brackets == 0 && !is_label => {
                return self.format_spec(range.start + 1);
            }
            OpenBrace => template.braces += 1,
            CloseBrace => template.braces -= 1,
            OpenParen | OpenBracket => template.brackets += 1,
            CloseParen | CloseBracket => template.brackets = template.brackets.saturating_sub(1),
            _ => {}
        }
        self.push(kind, range);
    }

    fn format_spec(&mut self, start: usize) {
        let end = self.text[start..].find(['}', '`', '\n']).map_or(self.text.len(), |length| start + length);
        if self.text[end..].starts_with('}') {
            self.push(Kind::FormatSpec, start..end);
            self.seek(end);
        } else {
            self.refuse_hole(end);
        }
    }
}
