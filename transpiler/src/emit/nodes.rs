//! Builds `syn` nodes. The printer adds the brackets that precedence needs, which spliced tokens would lose.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Block, Expr, Ident, Lifetime, Pat, Stmt, Type};

/// An identifier, which may be spelled `r#name`.
pub(super) fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(raw) => Ident::new_raw(raw, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// A path without generic arguments, such as `ori::List::new`.
pub(super) fn path(text: &str) -> syn::Path {
    let segments = text.split("::").filter(|name| !name.is_empty()).map(|name| syn::PathSegment::from(ident(name)));
    syn::Path { leading_colon: text.starts_with("::").then(Default::default), segments: segments.collect() }
}

/// `path::<args>`. The printer leaves the `::` out of a type.
pub(super) fn with_args(mut path: syn::Path, args: Vec<syn::GenericArgument>) -> syn::Path {
    if let (Some(last), Some(args)) = (path.segments.last_mut(), turbofish(args)) {
        last.arguments = syn::PathArguments::AngleBracketed(args);
    }
    path
}

pub(super) fn turbofish(args: Vec<syn::GenericArgument>) -> Option<syn::AngleBracketedGenericArguments> {
    (!args.is_empty()).then(|| syn::AngleBracketedGenericArguments {
        colon2_token: Some(Default::default()),
        lt_token: Default::default(),
        args: args.into_iter().collect(),
        gt_token: Default::default(),
    })
}

/// `path::name`.
pub(super) fn member(mut path: syn::Path, name: Ident) -> syn::Path {
    path.segments.push(name.into());
    path
}

pub(super) fn named(path: impl Into<syn::Path>) -> Expr {
    Expr::Path(syn::ExprPath { attrs: vec![], qself: None, path: path.into() })
}

pub(super) fn literal(lit: syn::Lit) -> Expr {
    Expr::Lit(syn::ExprLit { attrs: vec![], lit })
}

pub(super) fn text(text: &str) -> Expr {
    literal(syn::Lit::Str(syn::LitStr::new(text, Span::call_site())))
}

pub(super) fn number(digits: impl ToString) -> Expr {
    literal(syn::Lit::Int(syn::LitInt::new(&digits.to_string(), Span::call_site())))
}

pub(super) fn call(function: Expr, args: impl IntoIterator<Item = Expr>) -> Expr {
    let args = args.into_iter().collect();
    Expr::Call(syn::ExprCall { attrs: vec![], func: Box::new(function), paren_token: Default::default(), args })
}

/// A call of the function at a plain path.
pub(super) fn call_path(function: &str, args: impl IntoIterator<Item = Expr>) -> Expr {
    call(named(path(function)), args)
}

pub(super) fn method(receiver: Expr, name: &str, args: impl IntoIterator<Item = Expr>) -> Expr {
    generic_method(receiver, ident(name), Vec::new(), args)
}

pub(super) fn generic_method(
    receiver: Expr,
    method: Ident,
    types: Vec<syn::GenericArgument>,
    args: impl IntoIterator<Item = Expr>,
) -> Expr {
    Expr::MethodCall(syn::ExprMethodCall {
        attrs: vec![],
        receiver: Box::new(receiver),
        dot_token: Default::default(),
        method,
        turbofish: turbofish(types),
        paren_token: Default::default(),
        args: args.into_iter().collect(),
    })
}

pub(super) fn field(base: Expr, member: syn::Member) -> Expr {
    Expr::Field(syn::ExprField { attrs: vec![], base: Box::new(base), dot_token: Default::default(), member })
}

pub(super) fn index(base: Expr, index: Expr) -> Expr {
    Expr::Index(syn::ExprIndex {
        attrs: vec![],
        expr: Box::new(base),
        bracket_token: Default::default(),
        index: Box::new(index),
    })
}

pub(super) fn reference(expr: Expr, mutable: bool) -> Expr {
    let mutability = mutable.then(Default::default);
    Expr::Reference(syn::ExprReference {
        attrs: vec![],
        and_token: Default::default(),
        mutability,
        expr: Box::new(expr),
    })
}

pub(super) fn unary(op: syn::UnOp, expr: Expr) -> Expr {
    Expr::Unary(syn::ExprUnary { attrs: vec![], op, expr: Box::new(expr) })
}

pub(super) fn deref(expr: Expr) -> Expr {
    unary(syn::UnOp::Deref(Default::default()), expr)
}

pub(super) fn not(expr: Expr) -> Expr {
    unary(syn::UnOp::Not(Default::default()), expr)
}

pub(super) fn binary(left: Expr, op: syn::BinOp, right: Expr) -> Expr {
    Expr::Binary(syn::ExprBinary { attrs: vec![], left: Box::new(left), op, right: Box::new(right) })
}

/// `left && right`, as one flat chain, which a `let` among the conditions needs.
pub(super) fn and(left: Expr, right: Expr) -> Expr {
    match right {
        Expr::Binary(chain) if matches!(chain.op, syn::BinOp::And(_)) => and(and(left, *chain.left), *chain.right),
        right => binary(left, syn::BinOp::And(Default::default()), right),
    }
}

pub(super) fn cast(expr: Expr, ty: Type) -> Expr {
    Expr::Cast(syn::ExprCast { attrs: vec![], expr: Box::new(expr), as_token: Default::default(), ty: Box::new(ty) })
}

pub(super) fn assign(left: Expr, right: Expr) -> Expr {
    Expr::Assign(syn::ExprAssign {
        attrs: vec![],
        left: Box::new(left),
        eq_token: Default::default(),
        right: Box::new(right),
    })
}

pub(super) fn tuple(parts: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Tuple(syn::ExprTuple { attrs: vec![], paren_token: Default::default(), elems: parts.into_iter().collect() })
}

/// A tuple, or its only part.
pub(super) fn group(mut parts: Vec<Expr>) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { tuple(parts) }
}

pub(super) fn array(items: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::Array(syn::ExprArray { attrs: vec![], bracket_token: Default::default(), elems: items.into_iter().collect() })
}

/// `path { fields, ..rest }`, with `x` for `x: x`.
pub(super) fn record(path: syn::Path, fields: Vec<(syn::Member, Expr)>, rest: Option<Expr>) -> Expr {
    let field = |(member, expr): (syn::Member, Expr)| {
        let punned =
            matches!((&member, &expr), (syn::Member::Named(name), Expr::Path(value)) if value.path.is_ident(name));
        syn::FieldValue { attrs: vec![], member, colon_token: (!punned).then(Default::default), expr }
    };
    let mut fields: syn::punctuated::Punctuated<_, _> = fields.into_iter().map(field).collect();
    if rest.is_some() && !fields.is_empty() {
        fields.push_punct(Default::default());
    }
    Expr::Struct(syn::ExprStruct {
        attrs: vec![],
        qself: None,
        path,
        brace_token: Default::default(),
        fields,
        dot2_token: rest.as_ref().map(|_| Default::default()),
        rest: rest.map(Box::new),
    })
}

pub(super) fn closure(moves: bool, params: Vec<Pat>, result: Option<Type>, body: Vec<Stmt>) -> Expr {
    let body = if result.is_some() { labeled(None, body) } else { guard_start(sequence(body)) };
    Expr::Closure(syn::ExprClosure {
        attrs: vec![],
        lifetimes: None,
        modifiers: Default::default(),
        constness: None,
        asyncness: None,
        capture: moves.then(Default::default),
        inputs_begin: Default::default(),
        inputs: params.into_iter().collect(),
        inputs_end: Default::default(),
        output: result.map_or(syn::ReturnType::Default, |ty| syn::ReturnType::Type(Default::default(), Box::new(ty))),
        body: Box::new(body),
    })
}

/// The body of an arm or a closure, with brackets around a block that it starts with. The printer would otherwise put
/// a second pair around the whole, of which rustc warns.
fn guard_start(mut body: Expr) -> Expr {
    let mut whole = &mut body;
    loop {
        let (first, is_operand) = match whole {
            Expr::Assign(syn::ExprAssign { left: first, .. })
            | Expr::Binary(syn::ExprBinary { left: first, .. })
            | Expr::Call(syn::ExprCall { func: first, .. })
            | Expr::Cast(syn::ExprCast { expr: first, .. })
            | Expr::Index(syn::ExprIndex { expr: first, .. })
            | Expr::Range(syn::ExprRange { start: Some(first), .. }) => (first, true),
            Expr::Field(syn::ExprField { base: first, .. })
            | Expr::MethodCall(syn::ExprMethodCall { receiver: first, .. })
            | Expr::Try(syn::ExprTry { expr: first, .. }) => (first, false),
            _ => return body,
        };
        if is_operand && has_braces(first) {
            **first = bracketed(std::mem::replace(first, tuple([])));
        }
        whole = first;
    }
}

pub(super) fn bracketed(expr: Expr) -> Expr {
    Expr::Paren(syn::ExprParen { attrs: vec![], paren_token: Default::default(), expr: Box::new(expr) })
}

fn has_braces(expr: &Expr) -> bool {
    matches!(expr, Expr::Block(_) | Expr::If(_) | Expr::Match(_) | Expr::ForLoop(_) | Expr::While(_) | Expr::Loop(_))
}

pub(super) fn macro_call(name: &str, tokens: TokenStream) -> Expr {
    let delimiter = syn::MacroDelimiter::Paren(Default::default());
    let mac = syn::Macro { path: path(name), bang_token: Default::default(), delimiter, tokens };
    Expr::Macro(syn::ExprMacro { attrs: vec![], mac })
}

/// For the end of a match that is exhaustive, where rustc cannot tell.
pub(super) fn unreachable() -> Expr {
    macro_call("unreachable", TokenStream::new())
}

pub(super) fn block(stmts: Vec<Stmt>) -> Block {
    Block { brace_token: Default::default(), stmts }
}

fn label(name: Option<Lifetime>) -> Option<syn::Label> {
    name.map(|name| syn::Label { name, colon_token: Default::default() })
}

/// A block, with braces even if it holds one expression.
pub(super) fn labeled(name: Option<Lifetime>, stmts: Vec<Stmt>) -> Expr {
    Expr::Block(syn::ExprBlock { attrs: vec![], label: label(name), block: block(stmts) })
}

/// The statements as one expression, without braces if they need none.
pub(super) fn sequence(mut stmts: Vec<Stmt>) -> Expr {
    match stmts.pop() {
        Some(Stmt::Expr(only, None)) if stmts.is_empty() => only,
        Some(Stmt::Expr(only @ (Expr::Return(_) | Expr::Break(_) | Expr::Continue(_)), _)) if stmts.is_empty() => only,
        last => labeled(None, stmts.into_iter().chain(last).collect()),
    }
}

/// The statements of an expression that ends a block.
pub(super) fn tail(expr: Expr) -> Vec<Stmt> {
    match expr {
        Expr::Block(inner) if inner.label.is_none() => inner.block.stmts,
        Expr::Tuple(unit) if unit.elems.is_empty() => Vec::new(),
        Expr::Assign(_) | Expr::Return(_) | Expr::Break(_) | Expr::Continue(_) => vec![statement(expr)],
        _ => vec![Stmt::Expr(expr, None)],
    }
}

/// An expression of the type `()`, as a statement.
pub(super) fn statement(expr: Expr) -> Stmt {
    let end = (!has_braces(&expr)).then(Default::default);
    Stmt::Expr(expr, end)
}

pub(super) fn let_(pat: Pat, value: Expr) -> Stmt {
    let_else(pat, value, None)
}

pub(super) fn let_else(pat: Pat, value: Expr, otherwise: Option<Vec<Stmt>>) -> Stmt {
    let diverge = otherwise.map(|stmts| (Default::default(), Box::new(labeled(None, stmts))));
    Stmt::Local(syn::Local {
        attrs: vec![],
        let_token: Default::default(),
        modifiers: Default::default(),
        pat,
        init: Some(syn::LocalInit { eq_token: Default::default(), expr: Box::new(value), diverge }),
        semi_token: Default::default(),
    })
}

pub(super) fn if_(condition: Expr, then: Vec<Stmt>, mut otherwise: Vec<Stmt>) -> Expr {
    let otherwise = match otherwise.pop() {
        None => None,
        Some(Stmt::Expr(chained @ Expr::If(_), None)) if otherwise.is_empty() => Some(chained),
        Some(last) => Some(labeled(None, otherwise.into_iter().chain([last]).collect())),
    };
    Expr::If(syn::ExprIf {
        attrs: vec![],
        if_token: Default::default(),
        cond: Box::new(condition),
        then_branch: block(then),
        else_branch: otherwise.map(|otherwise| (Default::default(), Box::new(otherwise))),
    })
}

/// An `if` without `else`, with `if a && b { … }` for `if a { if b { … } }`.
pub(super) fn nested_if(condition: Expr, mut then: Vec<Stmt>, chains_lets: bool) -> Expr {
    let can_join = |condition: &Expr| chains_lets || !matches!(condition, Expr::Let(_));
    let alone = then.len() == 1 && can_join(&condition);
    let is_test = |inner: &syn::ExprIf| inner.else_branch.is_none() && can_join(&inner.cond);
    match then.pop_if(|only| alone && matches!(only, Stmt::Expr(Expr::If(inner), _) if is_test(inner))) {
        Some(Stmt::Expr(Expr::If(inner), _)) => if_(and(condition, *inner.cond), inner.then_branch.stmts, Vec::new()),
        _ => if_(condition, then, Vec::new()),
    }
}

/// The condition `let pat = value`.
pub(super) fn matches(pat: Pat, value: Expr) -> Expr {
    let (let_token, eq_token) = Default::default();
    Expr::Let(syn::ExprLet { attrs: vec![], let_token, pat: Box::new(pat), eq_token, expr: Box::new(value) })
}

pub(super) fn match_(subject: Expr, arms: Vec<syn::Arm>) -> Expr {
    let (match_token, brace_token) = Default::default();
    Expr::Match(syn::ExprMatch { attrs: vec![], match_token, expr: Box::new(subject), brace_token, arms })
}

pub(super) fn arm(pat: Pat, guard: Option<Expr>, body: Expr) -> syn::Arm {
    let pat = match guard {
        Some(guard) => Pat::Guard(syn::PatGuard {
            attrs: vec![],
            pat: Box::new(pat),
            if_token: Default::default(),
            guard: Box::new(guard),
        }),
        None => pat,
    };
    syn::Arm {
        attrs: vec![],
        pat,
        fat_arrow_token: Default::default(),
        body: Box::new(guard_start(body)),
        comma: Some(Default::default()),
    }
}

pub(super) fn for_(name: Option<Lifetime>, pat: Pat, source: Expr, body: Vec<Stmt>) -> Expr {
    Expr::ForLoop(syn::ExprForLoop {
        attrs: vec![],
        label: label(name),
        for_token: Default::default(),
        pat: Box::new(pat),
        in_token: Default::default(),
        expr: Box::new(source),
        body: block(body),
    })
}

pub(super) fn while_(name: Option<Lifetime>, condition: Expr, body: Vec<Stmt>) -> Expr {
    let (label, while_token) = (label(name), Default::default());
    Expr::While(syn::ExprWhile { attrs: vec![], label, while_token, cond: Box::new(condition), body: block(body) })
}

pub(super) fn loop_(name: Option<Lifetime>, body: Vec<Stmt>) -> Expr {
    Expr::Loop(syn::ExprLoop { attrs: vec![], label: label(name), loop_token: Default::default(), body: block(body) })
}

pub(super) fn break_(label: Option<Lifetime>, value: Option<Expr>) -> Expr {
    Expr::Break(syn::ExprBreak { attrs: vec![], break_token: Default::default(), label, expr: value.map(Box::new) })
}

pub(super) fn continue_(label: Option<Lifetime>) -> Expr {
    Expr::Continue(syn::ExprContinue { attrs: vec![], continue_token: Default::default(), label })
}

pub(super) fn return_(value: Option<Expr>) -> Expr {
    Expr::Return(syn::ExprReturn { attrs: vec![], return_token: Default::default(), expr: value.map(Box::new) })
}

pub(super) fn try_(expr: Expr) -> Expr {
    Expr::Try(syn::ExprTry { attrs: vec![], expr: Box::new(expr), question_token: Default::default() })
}

pub(super) fn range(start: Expr, end: Expr, inclusive: bool) -> Expr {
    let limits = match inclusive {
        true => syn::RangeLimits::Closed(Default::default()),
        false => syn::RangeLimits::HalfOpen(Default::default()),
    };
    Expr::Range(syn::ExprRange { attrs: vec![], start: Some(Box::new(start)), limits, end: Some(Box::new(end)) })
}

pub(super) fn binding(name: Ident, mutable: bool) -> Pat {
    let mutability = mutable.then(Default::default);
    Pat::Ident(syn::PatIdent { attrs: vec![], by_ref: None, mutability, ident: name, subpat: None })
}

pub(super) fn wildcard() -> Pat {
    Pat::Wild(syn::PatWild { attrs: vec![], underscore_token: Default::default() })
}

pub(super) fn typed(pat: Pat, ty: Type) -> Pat {
    Pat::Type(syn::PatType { attrs: vec![], pat: Box::new(pat), colon_token: Default::default(), ty: Box::new(ty) })
}

/// A pattern from its tokens.
pub(super) fn pattern(tokens: impl ToTokens) -> Pat {
    syn::parse_quote!(#tokens)
}

/// A declaration's comment as its documentation.
pub(super) fn docs(lines: &[crate::base::Name]) -> TokenStream {
    let lines = super::comments::as_text(lines);
    let lines = lines.iter().map(|line| if line.is_empty() { String::new() } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

/// `#[allow(…)]`, unless there is nothing to allow.
pub(super) fn allow<'a>(lints: impl IntoIterator<Item = &'a str>) -> Option<TokenStream> {
    let lints: Vec<syn::Path> = lints.into_iter().map(path).collect();
    (!lints.is_empty()).then(|| quote!(#[allow(#(#lints),*)]))
}
