//! Warns of a value that is thrown away: a failure, or the result of a built-in call that has no other effect.

use foldhash::HashSet;

use crate::base::diagnostic::Diagnostic;
use crate::ir::{Body, Definition, ExprId, ExprKind, Intrinsic, Program, Receiver, Stmt, Ty};
use crate::rules::codes::{DISCARDED_COLLECTION, DISCARDED_ITERATOR, DISCARDED_RESULT};

/// The expressions whose values nothing uses. `exprs` has parents first.
pub(super) fn find(program: &Program, body: &Body, exprs: &[ExprId]) -> HashSet<ExprId> {
    let mut discarded = HashSet::default();
    for expr in exprs {
        let unused = discarded.contains(expr);
        match &body[*expr].kind {
            ExprKind::Block { statements, value } => {
                discarded.extend(statements.iter().filter_map(|statement| match statement {
                    Stmt::Expr(expr) => Some(*expr),
                    Stmt::Let { .. } => None,
                }));
                discarded.extend(value.filter(|_| unused));
            }
            ExprKind::If { then, otherwise, .. } if unused => discarded.extend(otherwise.iter().chain([then])),
            ExprKind::Match { arms, .. } if unused => discarded.extend(arms.iter().map(|arm| arm.body)),
            ExprKind::Call { callee, args, .. } => {
                if program.builtins.intrinsic(*callee) == Some(Intrinsic::ForEach)
                    && let Some(ExprKind::Lambda(lambda)) = args.last().map(|&arg| &body[arg].kind)
                {
                    discarded.insert(lambda.body);
                }
            }
            _ => {}
        }
    }
    discarded
}

pub(super) fn check(
    program: &Program,
    body: &Body,
    exprs: &[ExprId],
    discarded: &HashSet<ExprId>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    for &expr in exprs.iter().filter(|expr| discarded.contains(expr)) {
        diagnostics.extend([collection, iterator, result].iter().find_map(|warning| warning(program, body, expr)));
    }
}

fn collection(program: &Program, body: &Body, expr: ExprId) -> Option<Diagnostic> {
    let ExprKind::Call { callee, args, .. } = &body[expr].kind else { return None };
    let (method, receiver) = (&program[*callee], &body[*args.first()?]);
    let noun = match &body[expr].ty {
        Ty::List(_) => "list",
        Ty::Map(..) => "map",
        Ty::Str => "string",
        Ty::Adt(id, _) if *id == program.lang.set => "set",
        _ => return None,
    };
    let built_in = matches!(method.definition, Definition::Native(_));
    if !built_in || method.receiver != Receiver::Value || receiver.ty != body[expr].ty {
        return None;
    }
    let message = format!("the new {noun} that `{}` returns is discarded", method.name);
    Some(
        Diagnostic::new(DISCARDED_COLLECTION, body[expr].span, message)
            .label(format!("this leaves the {noun} as it was"))
            .help(assign_the_result(body, args[0], &method.name)),
    )
}

/// How to keep what `method` returns for `receiver`.
pub(super) fn assign_the_result(body: &Body, receiver: ExprId, method: &str) -> String {
    let ExprKind::Local(local) = body[receiver].kind else {
        return format!("assign the result: `value = value.{method}(…)`");
    };
    let (name, used, declared) = (&body[local].name, body[receiver].span, body[local].span);
    let captured = body.exprs.values().any(|expr| {
        matches!(expr.kind, ExprKind::Lambda(_)) && expr.span.contains(used) && !expr.span.contains(declared)
    });
    if captured {
        format!("a lambda cannot change `{name}`, but a loop can: `for … in … do {name} = {name}.{method}(…)`")
    } else {
        format!("assign the result: `{name} = {name}.{method}(…)`")
    }
}

fn iterator(program: &Program, body: &Body, expr: ExprId) -> Option<Diagnostic> {
    let (ExprKind::Call { callee, .. }, Ty::Iterator { .. }) = (&body[expr].kind, &body[expr].ty) else { return None };
    let callee = &program[*callee];
    // One that is generic in its result, such as `unwrap` or `fold`, has done its work.
    let is_lazy = program[callee.module].builtin && matches!(callee.result, Ty::Iterator { .. });
    is_lazy.then(|| {
        let message = format!("the iterator that `{}` returns is discarded", callee.name);
        Diagnostic::new(DISCARDED_ITERATOR, body[expr].span, message)
            .label("nothing asks for its items")
            .note("an iterator is lazy, and a method leaves the one that it is called on as it was")
            .help("go through it with `for`, `for_each` or `collect`")
    })
}

fn result(program: &Program, body: &Body, expr: ExprId) -> Option<Diagnostic> {
    let [_, error] = body[expr].ty.args_of(program.lang.result)? else { return None };
    let can_fail = match &body[expr].kind {
        // A built-in that is generic in its result, such as `dbg`, only hands on what it was given.
        ExprKind::Call { callee, .. } if program[program[*callee].module].builtin => {
            program[*callee].result.args_of(program.lang.result).is_some()
        }
        kind => matches!(kind, ExprKind::Call { .. } | ExprKind::Apply { .. }),
    };
    (can_fail && *error != Ty::Never).then(|| {
        Diagnostic::new(DISCARDED_RESULT, body[expr].span, "this `Result` is discarded")
            .label("a failure here goes unnoticed")
            .help("handle the error with `?` or `match`, or ignore it on purpose: `let _ = …;`")
    })
}
