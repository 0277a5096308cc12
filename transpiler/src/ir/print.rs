//! Prints the core in a syntax close to Ori's, for people who work on the passes.
//!
//! Every operator has its brackets, and a local whose name another one shares has its number: `total#3`.

use std::fmt::Write;

use foldhash::HashMap;

use super::{
    Body, Element, Entry, ExprId, ExprKind, FnId, ImplKind, LabelId, Literal, LocalId, Owner, Pattern, PatternKind,
    Piece, Program, Receiver, Stmt, Ty,
};

/// What a later stage has decided, as words to print before an expression or a local's declaration.
pub(crate) trait Notes {
    fn expr(&self, _: ExprId) -> Option<&'static str> {
        None
    }

    fn local(&self, _: LocalId) -> Option<&'static str> {
        None
    }

    fn capture(&self, _lambda: ExprId, _: LocalId) -> Option<&'static str> {
        None
    }
}

impl Notes for () {}

impl Program {
    /// The function `id`, with `body` for its body.
    pub(crate) fn print_function(&self, id: FnId, body: &Body, notes: &dyn Notes) -> String {
        let mut namesakes = HashMap::default();
        body.locals.values().for_each(|local| *namesakes.entry(local.name.as_str()).or_default() += 1);
        let mut printer = Printer { program: self, body, notes, namesakes, text: String::new(), depth: 0 };
        printer.put(format_args!("@{} (", self.qualified_name(id)));
        printer.put(if self[id].receiver == Receiver::Mutable { "inout " } else { "" });
        printer.list(&body.params, |printer, param| printer.typed(*param));
        printer.put(format_args!(") -> {} = ", self.show(&self[id].result)));
        printer.expr(body.value);
        printer.text + "\n"
    }

    fn qualified_name(&self, id: FnId) -> String {
        let name = &self[id].name;
        match self[id].owner {
            Owner::Module => name.to_string(),
            Owner::Trait(owner) => format!("{}.{name}", self[owner].name),
            Owner::Impl(block) => match &self[block].kind {
                ImplKind::Trait(bound) => {
                    format!("<{}: {}>.{name}", self.show(&self[block].self_ty), self.show_trait(bound))
                }
                _ => format!("{}.{name}", self.show(&self[block].self_ty)),
            },
        }
    }
}

struct Printer<'a> {
    program: &'a Program,
    body: &'a Body,
    notes: &'a dyn Notes,
    /// How many locals have each name.
    namesakes: HashMap<&'a str, usize>,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn put(&mut self, text: impl std::fmt::Display) {
        let _ = write!(self.text, "{text}");
    }

    fn line(&mut self) {
        self.put(format_args!("\n{}", "    ".repeat(self.depth)));
    }

    fn note(&mut self, note: Option<&str>) {
        note.into_iter().for_each(|word| self.put(format_args!("{word} ")));
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut each: impl FnMut(&mut Self, T)) {
        for (at, item) in items.into_iter().enumerate() {
            self.put(if at > 0 { ", " } else { "" });
            each(self, item);
        }
    }

    /// Each operand that is there, after its text.
    fn parts<const N: usize>(&mut self, parts: [(&str, Option<ExprId>); N]) {
        for (before, operand) in parts.into_iter().filter_map(|(before, operand)| Some((before, operand?))) {
            self.put(before);
            self.expr(operand);
        }
    }

    fn arguments(&mut self, args: &[ExprId]) {
        self.put("(");
        self.list(args, |printer, arg| printer.expr(*arg));
        self.put(")");
    }

    fn local(&mut self, local: LocalId) {
        let name = &self.body[local].name;
        self.put(name);
        if self.namesakes[name.as_str()] > 1 {
            self.put(format_args!("#{}", local.into_raw()));
        }
    }

    fn declared(&mut self, local: LocalId) {
        self.note(self.notes.local(local));
        self.local(local);
    }

    fn typed(&mut self, local: LocalId) {
        self.declared(local);
        self.put(format_args!(": {}", self.program.show(&self.body[local].ty)));
    }

    fn labeled(&mut self, word: &str, label: LabelId) {
        self.put(format_args!("{word}:{}", label.into_raw()));
    }

    fn literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Int(value) => self.put(value),
            Literal::Bool(value) => self.put(value),
            Literal::Float(value) => self.put(format_args!("{value:?}")),
            Literal::Char(value) => self.put(format_args!("{value:?}")),
            Literal::Byte(value) => self.put(format_args!("b'{}'", value.escape_ascii())),
            Literal::Str(value) => self.put(format_args!("{:?}", value.as_str())),
            Literal::Duration(nanoseconds) => self.put(format_args!("{nanoseconds}ns")),
            Literal::Size(bytes) => self.put(format_args!("{bytes}b")),
        }
    }

    fn constructor(&mut self, ty: &Ty, variant: usize) {
        match ty {
            Ty::Adt(adt, _) if let Some(variant) = self.program[*adt].variants.get(variant) => self.put(&variant.name),
            _ => self.put(format_args!("variant{variant}")),
        }
    }

    fn field(&mut self, ty: &Ty, variant: usize, field: usize) {
        let declared = |adt: super::AdtId| self.program[adt].variants.get(variant)?.fields.get(field);
        match ty {
            Ty::Adt(adt, _) if let Some(field) = declared(*adt) => self.put(&field.name),
            _ => self.put(field),
        }
    }

    fn expr(&mut self, expr: ExprId) {
        let (body, ty) = (self.body, &self.body[expr].ty);
        self.note(self.notes.expr(expr));
        match &body[expr].kind {
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::Template(pieces) => self.template(pieces),
            ExprKind::Local(local) => self.local(*local),
            ExprKind::ConstParam(param) => self.put(format_args!("${}", self.program[*param].name)),
            ExprKind::Tuple(parts) => self.arguments(parts),
            ExprKind::List(elements) => {
                self.put("[");
                self.list(elements, |printer, element| match *element {
                    Element::One(item) => printer.expr(item),
                    Element::Spread(list) => printer.parts([("...", Some(list))]),
                });
                self.put("]");
            }
            ExprKind::Map(entries) => {
                self.put("{");
                self.list(entries, |printer, entry| match *entry {
                    Entry::One(key, value) => printer.parts([("", Some(key)), (": ", Some(value))]),
                    Entry::Spread(map) => printer.parts([("...", Some(map))]),
                });
                self.put("}");
            }
            ExprKind::Construct { variant, base, fields } => {
                self.constructor(ty, *variant);
                if base.is_some() || !fields.is_empty() {
                    self.put("(");
                    self.parts([("...", *base)]);
                    self.put(if base.is_some() && !fields.is_empty() { ", " } else { "" });
                    self.list(fields, |printer, (at, value)| {
                        printer.field(ty, *variant, *at);
                        printer.parts([(": ", Some(*value))]);
                    });
                    self.put(")");
                }
            }
            ExprKind::Range { start, end, step, inclusive } => {
                self.parts([("(", Some(*start))]);
                self.put(if *inclusive { "..=" } else { ".." });
                self.parts([("", *end), (" by ", *step)]);
                self.put(")");
            }
            ExprKind::Field(base, field) => {
                self.expr(*base);
                self.put(".");
                self.field(&body[*base].ty, 0, *field);
            }
            ExprKind::Index(base, index) => {
                self.parts([("", Some(*base)), ("[", Some(*index))]);
                self.put("]");
            }
            ExprKind::Call { callee, args, .. } => {
                self.put(self.program.qualified_name(*callee));
                self.arguments(args);
            }
            ExprKind::Apply { callee, args } => {
                self.expr(*callee);
                self.arguments(args);
            }
            ExprKind::Lambda(lambda) => {
                self.put(if lambda.task { "(task [" } else { "([" });
                self.list(&lambda.captures, |printer, local| {
                    printer.note(printer.notes.capture(expr, *local));
                    printer.local(*local);
                });
                self.put("] (");
                self.list(&lambda.params, |printer, param| printer.typed(*param));
                self.parts([(") -> ", Some(lambda.body))]);
                self.put(")");
            }
            ExprKind::ToObject(value) => {
                self.parts([("(", Some(*value))]);
                self.put(format_args!(" as {})", self.program.show(ty)));
            }
            ExprKind::Unary(op, operand) => self.parts([(op.symbol(), Some(*operand))]),
            ExprKind::Binary(op, left, right) => {
                self.parts([("(", Some(*left)), (&format!(" {} ", op.symbol()), Some(*right))]);
                self.put(")");
            }
            ExprKind::Coalesce { value, fallback, .. } => {
                self.parts([("(", Some(*value)), (" ?? ", Some(*fallback))]);
                self.put(")");
            }
            ExprKind::Propagate { value, exit } => {
                self.expr(*value);
                match exit {
                    Some(label) => self.labeled("?", *label),
                    None => self.put("?"),
                }
            }
            ExprKind::Assign { place, op, value } => {
                self.parts([("", Some(*place)), (&format!(" {}= ", op.map_or("", |op| op.symbol())), Some(*value))]);
            }
            ExprKind::Block { statements, value } => self.block(statements, *value),
            ExprKind::If { condition, then, otherwise } => {
                self.parts([("if ", Some(*condition)), (" then ", Some(*then)), (" else ", *otherwise)]);
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.parts([("match ", Some(*scrutinee))]);
                self.braces(|printer| {
                    for arm in arms {
                        printer.line();
                        printer.pattern(&arm.pattern);
                        printer.parts([(" if ", arm.guard), (" -> ", Some(arm.body))]);
                        printer.put(",");
                    }
                });
            }
            ExprKind::For { label, pattern, source, body } => {
                self.labeled("for", *label);
                self.put(" ");
                self.pattern(pattern);
                self.parts([(" in ", Some(*source)), (" do ", Some(*body))]);
            }
            ExprKind::While { label, condition, body } => {
                self.labeled("while", *label);
                self.parts([(" ", Some(*condition)), (" do ", Some(*body))]);
            }
            ExprKind::Loop { label, body } => self.keyword("loop", *label, Some(*body)),
            ExprKind::Labeled { label, body } => self.keyword("block", *label, Some(*body)),
            ExprKind::Collect { label, body } => self.keyword("collect", *label, Some(*body)),
            ExprKind::Yield { label, value } => self.keyword("yield", *label, Some(*value)),
            ExprKind::Break { label, value } => self.keyword("break", *label, *value),
            ExprKind::Continue { label } => self.keyword("continue", *label, None),
            ExprKind::Return(value) => self.parts([("return ", Some(*value))]),
            ExprKind::Catch(inner) => self.parts([("catch ", Some(*inner))]),
            ExprKind::Error => self.put("<error>"),
        }
    }

    fn keyword(&mut self, word: &str, label: LabelId, operand: Option<ExprId>) {
        self.labeled(word, label);
        self.parts([(" ", operand)]);
    }

    fn template(&mut self, pieces: &[Piece]) {
        self.put("`");
        for piece in pieces {
            match piece {
                Piece::Text(text) => self.put(text.escape_debug()),
                Piece::Value(value, spec) => {
                    self.parts([("{", Some(*value))]);
                    self.put(if spec.is_some() { ":…}" } else { "}" });
                }
            }
        }
        self.put("`");
    }

    fn braces(&mut self, inside: impl FnOnce(&mut Self)) {
        self.put(if self.text.ends_with([' ', '(', '[', '{']) { "{" } else { " {" });
        self.depth += 1;
        inside(self);
        self.depth -= 1;
        self.line();
        self.put("}");
    }

    fn block(&mut self, statements: &[Stmt], value: Option<ExprId>) {
        self.braces(|printer| {
            for statement in statements {
                printer.line();
                match statement {
                    Stmt::Expr(expr) => printer.expr(*expr),
                    Stmt::Let { pattern, value, otherwise } => {
                        printer.put("let ");
                        printer.pattern(pattern);
                        printer.put(format_args!(": {}", printer.program.show(&pattern.ty)));
                        printer.parts([(" = ", Some(*value)), (" else ", *otherwise)]);
                    }
                }
                printer.put(";");
            }
            if let Some(value) = value {
                printer.line();
                printer.expr(value);
            }
        });
    }

    fn pattern(&mut self, pattern: &Pattern) {
        let within = |printer: &mut Self, parts: &[Pattern]| {
            printer.put("(");
            printer.list(parts, Self::pattern);
            printer.put(")");
        };
        match &pattern.kind {
            PatternKind::Wildcard => self.put("_"),
            PatternKind::Bind(local, inner) => {
                self.declared(*local);
                if let Some(inner) = inner {
                    self.put(" @ ");
                    self.pattern(inner);
                }
            }
            PatternKind::Literal(literal) => self.literal(literal),
            PatternKind::Range(low, high) => {
                self.literal(low);
                self.put("..=");
                self.literal(high);
            }
            PatternKind::Construct { variant, fields } => {
                self.constructor(&pattern.ty, *variant);
                if !fields.is_empty() {
                    within(self, fields);
                }
            }
            PatternKind::Tuple(parts) => within(self, parts),
            PatternKind::List { before, rest, after } => {
                let rest = rest.as_deref().map(|rest| ("..", rest));
                let parts = before.iter().map(|part| ("", part)).chain(rest).chain(after.iter().map(|part| ("", part)));
                self.put("[");
                self.list(parts, |printer, (dots, part)| {
                    printer.put(dots);
                    printer.pattern(part);
                });
                self.put("]");
            }
            PatternKind::Or(alternatives) => {
                for (at, alternative) in alternatives.iter().enumerate() {
                    self.put(if at > 0 { " | " } else { "" });
                    self.pattern(alternative);
                }
            }
        }
    }
}
