//! Keeps apart the variables that have one name and come from different expansions of `macro_rules!`.
//!
//! Ori knows only names, so all but one of them get a mark after theirs.

use std::collections::BTreeMap;
use std::ops::Range;

use ori2rs::syntax::ast::{self, ExprKind, FieldInit, Ident, ItemKind, Pattern, PatternKind, Stmt};
use proc_macro2::Span;

use crate::spelling::Spelling;

/// Text that is equal for tokens of one expansion.
///
/// Stable Rust cannot compare spans, but it can move one to a fixed place and print it. Where it does not move, as in
/// rust-analyzer, all tokens count as being of one expansion.
pub fn context(span: Span) -> String {
    let (fixed, moved) = (Span::call_site().unwrap(), span.located_at(Span::call_site()).unwrap());
    if (fixed.line(), fixed.column()) == (moved.line(), moved.column()) { format!("{moved:?}") } else { String::new() }
}

/// Marks the variables in `spelling`, whose tree is `file`.
pub fn separate(spelling: &mut Spelling, file: &ast::File) {
    let mut variables = Variables::default();
    variables.gather(file);
    let context_of = |range: &Range<usize>| context(spelling.origin(range.clone()).0);
    let mut edits = BTreeMap::new();
    for (name, places) in &variables.places {
        let mut contexts: Vec<(bool, String)> = Vec::new();
        for (range, binds) in places {
            let context = context_of(range);
            match contexts.iter_mut().find(|(_, known)| *known == context) {
                Some((is_bound, _)) => *is_bound |= binds,
                None => contexts.push((*binds, context)),
            }
        }
        // A name that nothing binds may be one of Ori's own, so the first such keeps its spelling.
        contexts.sort_by_key(|(is_bound, _)| *is_bound);
        let is_variable = contexts.iter().any(|(is_bound, _)| *is_bound) && !name.starts_with(char::is_uppercase);
        for (range, _) in places.iter().filter(|_| is_variable) {
            let context = context_of(range);
            let Some(rank @ 1..) = contexts.iter().position(|(_, known)| *known == context) else { continue };
            // A pun is a label as well, which keeps its name.
            let after = &spelling.text[range.end..];
            let (at, text) = match (variables.labels.contains(&range.start), after.trim_start().strip_prefix(':')) {
                (false, _) => (range.end, String::new()),
                (true, Some(rest)) => (spelling.text.len() - rest.len(), format!(" {name}")),
                (true, None) => (range.end, format!(": {name}")),
            };
            edits.insert(at, (text, format!("_ori{rank}_")));
        }
    }
    edits.iter().rev().for_each(|(at, (text, mark))| spelling.insert(*at, text, mark));
}

#[derive(Default)]
struct Variables<'a> {
    /// Where each name stands, and whether it is bound there.
    places: BTreeMap<&'a str, Vec<(Range<usize>, bool)>>,
    /// Where the names of arguments and fields start.
    labels: Vec<usize>,
}

impl<'a> Variables<'a> {
    fn gather(&mut self, file: &'a ast::File) {
        for item in &file.items {
            if let ItemKind::Function(function) = &item.kind {
                function.params.iter().for_each(|param| self.pattern(&param.pattern));
            }
        }
        for expr in file.exprs.values() {
            match &expr.kind {
                ExprKind::Name(name) => self.places.entry(name).or_default().push((expr.span.range(), false)),
                ExprKind::Call(_, args) => args.iter().flat_map(|arg| &arg.label).for_each(|label| self.label(label)),
                ExprKind::Struct { fields, .. } => fields.iter().for_each(|field| {
                    if let FieldInit::One(label, _) = field {
                        self.label(label);
                    }
                }),
                ExprKind::Lambda { params, .. } => params.iter().for_each(|(name, _)| self.binder(name)),
                ExprKind::Block(block) | ExprKind::Try(block) => block.statements.iter().for_each(|statement| {
                    if let Stmt::Let(binding) = statement {
                        self.pattern(&binding.pattern);
                    }
                }),
                ExprKind::Match(_, arms) => arms.iter().for_each(|arm| self.pattern(&arm.pattern)),
                ExprKind::FirstMatch { arm, .. } => self.pattern(&arm.pattern),
                ExprKind::For { clauses, .. } => clauses.iter().for_each(|clause| self.pattern(&clause.pattern)),
                _ => {}
            }
        }
    }

    fn pattern(&mut self, pattern: &'a Pattern) {
        match &pattern.kind {
            PatternKind::Name { name, inner, .. } => {
                self.binder(name);
                inner.iter().for_each(|inner| self.pattern(inner));
            }
            PatternKind::Variant { fields, .. } => {
                fields.iter().for_each(|(label, part)| self.field(label.as_ref(), part))
            }
            PatternKind::Struct { fields, .. } => fields.iter().for_each(|(label, part)| self.field(Some(label), part)),
            PatternKind::Tuple(parts) | PatternKind::Or(parts) => parts.iter().for_each(|part| self.pattern(part)),
            PatternKind::List { before, rest, after } => {
                before.iter().chain(rest.as_deref()).chain(after).for_each(|part| self.pattern(part));
            }
            PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Range { .. } => {}
        }
    }

    fn field(&mut self, label: Option<&Ident>, part: &'a Pattern) {
        label.into_iter().for_each(|label| self.label(label));
        self.pattern(part);
    }

    fn binder(&mut self, name: &'a Ident) {
        self.places.entry(&name.name).or_default().push((name.span.range(), true));
    }

    fn label(&mut self, label: &Ident) {
        self.labels.push(label.span.range().start);
    }
}
