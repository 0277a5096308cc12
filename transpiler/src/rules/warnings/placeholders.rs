//! Warns of a plain string that was meant to be a template: it has the name of a local in braces.

use foldhash::HashSet;

use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Body, Expr, ExprId, ExprKind, Literal, LocalId, LocalKind, Program, Stmt, Ty};
use crate::rules::codes::PLAIN_PLACEHOLDER;

pub(super) fn check(program: &Program, body: &Body, exprs: &[ExprId], diagnostics: &mut Vec<Diagnostic>) {
    if exprs.iter().all(|&expr| placeholders(&body[expr]).next().is_none()) {
        return;
    }
    let mut intended = HashSet::default();
    for &expr in exprs {
        let ExprKind::Call { callee, args, .. } = &body[expr].kind else { continue };
        let callee = &program[*callee];
        let searches = program[callee.module].builtin && callee.params.first().is_some_and(|it| it.ty == Ty::Str);
        for name in args.iter().skip(1).flat_map(|&arg| placeholders(&body[arg])).filter(|_| searches) {
            intended.insert(name);
        }
    }
    let mut checker = Checker { body, intended, scope: body.params.clone(), diagnostics };
    checker.visit(body.value, &[]);
}

struct Checker<'a> {
    body: &'a Body,
    /// The placeholders that the body looks for itself, as with `replace`.
    intended: HashSet<&'a str>,
    scope: Vec<LocalId>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Checker<'_> {
    /// `args` are those of the call that `id` is an argument of.
    fn visit(&mut self, id: ExprId, args: &[ExprId]) {
        let (body, outer) = (self.body, self.scope.len());
        match &body[id].kind {
            ExprKind::Literal(_) => self.literal(&body[id], args),
            ExprKind::Call { args, .. } => args.iter().for_each(|&arg| self.visit(arg, args)),
            ExprKind::Block { statements, value } => {
                for statement in statements {
                    let (Stmt::Let { value, .. } | Stmt::Expr(value)) = statement;
                    self.visit(*value, &[]);
                    if let Stmt::Let { pattern, .. } = statement {
                        self.scope.extend(pattern.bindings());
                    }
                }
                value.iter().for_each(|value| self.visit(*value, &[]));
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.visit(*scrutinee, &[]);
                for arm in arms {
                    self.scope.extend(arm.pattern.bindings());
                    arm.guard.into_iter().chain([arm.body]).for_each(|expr| self.visit(expr, &[]));
                    self.scope.truncate(outer);
                }
            }
            ExprKind::For { pattern, source, body, .. } => {
                self.visit(*source, &[]);
                self.scope.extend(pattern.bindings());
                self.visit(*body, &[]);
            }
            ExprKind::Lambda(lambda) => {
                self.scope.extend(&lambda.params);
                self.visit(lambda.body, &[]);
            }
            kind => kind.for_each_child(|child| self.visit(child, &[])),
        }
        self.scope.truncate(outer);
    }

    fn literal(&mut self, literal: &Expr, args: &[ExprId]) {
        let body = self.body;
        let found = placeholders(literal).filter(|name| !self.intended.contains(name)).find_map(|name| {
            let is_written = |local: LocalId| !matches!(body[local].kind, LocalKind::Capability | LocalKind::Temporary);
            let local = self.scope.iter().copied().rfind(|&local| body[local].name == name && is_written(local))?;
            // A function that is given the value too may fill it in.
            let mut is_passed = false;
            for &arg in args {
                body.walk(arg, &mut |expr| is_passed |= matches!(body[expr].kind, ExprKind::Local(it) if it == local));
            }
            (!is_passed).then_some(name)
        });
        self.diagnostics.extend(found.map(|name| warning(literal.span, name)));
    }
}

/// The names in `{name}` and `{name.part}`, if `expr` is a string that is written in double quotes.
fn placeholders(expr: &Expr) -> impl Iterator<Item = &str> {
    let text = match &expr.kind {
        ExprKind::Literal(Literal::Str(text)) if is_quoted(text, expr.span) => text.as_str(),
        _ => "",
    };
    text.match_indices('{').filter(|&(at, _)| !text[..at].ends_with(['{', '$', '\\'])).filter_map(|(at, _)| {
        let rest = &text[at + 1..];
        let end = rest.find(|it: char| !it.is_alphanumeric() && !"_.()".contains(it))?;
        rest[end..].starts_with('}').then(|| rest[..end].split('.').next())?.filter(|name| !name.is_empty())
    })
}

/// The checker makes strings too, as for `embed`. Their spans are not of the length that the text has in quotes.
fn is_quoted(text: &str, span: Span) -> bool {
    span.range().len() == text.len() + text.matches(['\n', '\r', '\t', '\0', '\\', '"']).count() + 2
}

fn warning(span: Span, name: &str) -> Diagnostic {
    Diagnostic::new(PLAIN_PLACEHOLDER, span, format!("`{name}` is not filled into a plain string"))
        .label("the braces are kept as they are")
        .help(format!("write a template, in backticks: `… {{{name}}} …`"))
        .help(format!("if the braces are meant, double them in a template: `… {{{{{name}}}}} …`"))
}
