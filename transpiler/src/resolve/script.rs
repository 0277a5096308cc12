//! Turns the statements at the top of a file into its `@main`.

use super::{Mentions, codes};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::syntax::ast::{self, ExprKind, Ident, Item, ItemKind, Stmt};

pub(super) fn into_main(file: &mut ast::File, is_entry: bool, diagnostics: &mut Vec<Diagnostic>) {
    let mut statements = std::mem::take(&mut file.script);
    let Some(first) = statements.first().map(|statement| span_of(file, statement)) else { return };
    let main = file.items.iter().find_map(|item| match &item.kind {
        ItemKind::Function(function) if function.name.name == "main" => Some(function.name.span),
        _ => None,
    });
    if let Some(main) = main {
        let error =
            Diagnostic::new(codes::MISPLACED_SCRIPT, first, "a file has either `@main` or top-level statements");
        diagnostics
            .push(error.also(main, "`@main` is here").help(advice(&statements[0], "move the statement into `@main`")));
        return;
    }
    if !is_entry {
        let error =
            Diagnostic::new(codes::MISPLACED_SCRIPT, first, "an imported module cannot have top-level statements");
        diagnostics.push(error.help(advice(&statements[0], "move the statement into a function")));
        return;
    }
    statements.extend(take_local_constants(file));
    statements.sort_by_key(|statement| span_of(file, statement));
    let span = statements.iter().fold(first, |span, statement| span.to(span_of(file, statement)));
    let body = file.exprs.alloc(ast::Expr { kind: ExprKind::Block(ast::Block { statements, value: None }), span });
    let start = Span { end: span.start, ..span };
    let function = ast::Function {
        name: Ident { name: "main".into(), span: start },
        tests: None,
        generics: ast::Generics::default(),
        params: Vec::new(),
        result: Some(ast::Type { kind: ast::TypeKind::Tuple(Vec::new()), span: start }),
        uses: vec![Ident { name: "Suspend".into(), span: start }],
        guard: None,
        contracts: Vec::new(),
        body: Some(body),
        symbol: None,
        c_variadic: false,
    };
    let kind = ItemKind::Function(Box::new(function));
    file.items.push(Item { docs: Vec::new(), attributes: Vec::new(), public: false, kind, span });
}

fn advice(statement: &Stmt, otherwise: &'static str) -> &'static str {
    match statement {
        Stmt::Let(_) => "module-level bindings must be immutable: write `let $name = …`",
        Stmt::Expr(_) => otherwise,
    }
}

fn span_of(file: &ast::File, statement: &Stmt) -> Span {
    match statement {
        Stmt::Let(binding) => binding.span,
        Stmt::Expr(expr) => file.exprs[*expr].span,
    }
}

/// In a script, `let $name` is a statement like its neighbours, unless a declaration needs it as a constant.
fn take_local_constants(file: &mut ast::File) -> Vec<Stmt> {
    let is_candidate = |item: &Item| matches!(item.kind, ItemKind::Constant { .. }) && !item.public;
    let (mut locals, mut declarations): (Vec<Item>, Vec<Item>) = file.items.drain(..).partition(is_candidate);
    let mentions = if locals.is_empty() { Mentions::default() } else { Mentions::of(file) };
    let mut users: Vec<Span> = declarations.iter().map(|item| item.span).collect();
    while !users.is_empty() {
        let needed = locals.extract_if(.., |item| match &item.kind {
            ItemKind::Constant { name, .. } => users.iter().any(|user| mentions.is_used(&name.name, *user)),
            _ => false,
        });
        let needed: Vec<Item> = needed.collect();
        users = needed.iter().map(|item| item.span).collect();
        declarations.extend(needed);
    }
    declarations.sort_by_key(|item| item.span);
    file.items = declarations;
    let as_statement = |item: Item| match item.kind {
        ItemKind::Constant { name, ty, value } => {
            let pattern =
                ast::Pattern { span: name.span, kind: ast::PatternKind::Name { name, immutable: true, inner: None } };
            Some(Stmt::Let(Box::new(ast::Let { pattern, ty, value, fallible: false, span: item.span })))
        }
        _ => None,
    };
    locals.into_iter().filter_map(as_statement).collect()
}
