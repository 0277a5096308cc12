//! Moves arguments out of a call where Rust's borrows, or a held cell, would clash with evaluating them in it.
//!
//! `list.push(list.len())` becomes `let operand = len(&list); push(&mut list, operand)`. A long chain of
//! operators or methods is cut into statements too, since each link would be indented further than the last.

use super::ir::{Argument, Expr, ExprKind, FunctionId, Program, Storage, Variable, VariableId};

/// How many calls may each be the first operand of the next.
const LONGEST_CHAIN: usize = 12;

pub fn hoist(program: &mut Program) {
    for function in program.functions.iter().map(|(id, _)| id).collect::<Vec<_>>() {
        let mut body = std::mem::take(&mut program.functions[function].body);
        visit(program, function, &mut body);
        program.functions[function].body = body;
    }
}

fn visit(program: &mut Program, owner: FunctionId, expr: &mut Expr) {
    expr.children_mut().into_iter().for_each(|child| visit(program, owner, child));
    let statements = cut_chain(program, owner, expr);
    separate(program, owner, expr);
    *expr = std::mem::take(expr).after(statements);
}

/// The statements that can come before the call `expr` in place of most of its first operand.
fn cut_chain(program: &mut Program, owner: FunctionId, expr: &mut Expr) -> Vec<Expr> {
    let is_call = |expr: &Expr| matches!(expr.kind, ExprKind::Call(..));
    let ExprKind::Call(_, arguments) = &mut expr.kind else { return Vec::new() };
    let Some(Argument::Owned(first) | Argument::Borrowed(first) | Argument::Held(first)) = arguments.first_mut() else {
        return Vec::new();
    };
    let mut statements = Vec::new();
    if let ExprKind::Block(all) = &mut first.kind
        && let Some(last) = all.pop_if(|last| is_call(last))
    {
        statements = std::mem::take(all);
        *first = last;
    }
    let chain = std::iter::successors(Some(&*first), |link| link.children().first().copied());
    if chain.take_while(|link| is_call(link)).nth(LONGEST_CHAIN).is_some() {
        statements.push(declaration(program, owner, first));
    }
    statements
}

/// Replaces `operand` by a new variable, and gives the statement that declares it.
fn declaration(program: &mut Program, owner: FunctionId, operand: &mut Expr) -> Expr {
    let span = operand.span;
    let variable = Variable { name: "operand".into(), span, owner, captured: false, assignments: vec![] };
    let variable = program.variables.alloc(variable);
    Expr::declare(variable, std::mem::replace(operand, Expr::read(variable, span)))
}

fn separate(program: &mut Program, owner: FunctionId, expr: &mut Expr) {
    let (clash, skipped) = match &expr.kind {
        ExprKind::Call(_, arguments) if let Some(clash) = clash(program, arguments) => {
            (clash, usize::from(matches!((clash, arguments.first()), (Clash::Lent(_), Some(Argument::Held(_))))))
        }
        ExprKind::Assign(this, value) if program.storage(*this) == Storage::This && mentions(value, *this) => {
            (Clash::Lent(*this), 0)
        }
        _ => return,
    };
    let mut statements = Vec::new();
    for operand in expr.children_mut().into_iter().skip(skipped) {
        let stays = match (&operand.kind, clash) {
            (ExprKind::Literal(_), _) => true,
            (_, Clash::Lent(root)) => is_inert(program, operand, root),
            (_, Clash::Changed) => false,
        };
        if !stays {
            statements.push(declaration(program, owner, operand));
        }
    }
    *expr = std::mem::take(expr).after(statements);
}

#[derive(Clone, Copy)]
enum Clash {
    /// The call has this variable to itself, and an argument may use it.
    Lent(VariableId),
    /// One argument borrows a variable that a later one changes.
    Changed,
}

fn clash(program: &Program, arguments: &[Argument]) -> Option<Clash> {
    let operands: Vec<&Expr> = arguments.iter().flat_map(Argument::children).collect();
    match arguments.first()? {
        Argument::Place(place) => {
            let guarded = program.storage(place.root).is_guarded();
            let uses_root = |operand: &&Expr| mentions(operand, place.root);
            return (guarded || operands.iter().any(uses_root)).then_some(Clash::Lent(place.root));
        }
        Argument::Held(Expr { kind: ExprKind::Read(root), .. }) if program.storage(*root).is_guarded() => {
            return Some(Clash::Lent(*root));
        }
        _ => {}
    }
    let changed_later = |(at, argument): (usize, &Argument)| match argument {
        Argument::Borrowed(read) | Argument::Held(read) if let ExprKind::Read(variable) = read.kind => {
            let mut later = arguments[at + 1..].iter().flat_map(Argument::children);
            later.any(|operand| any(operand, &|expr| changed(expr) == Some(variable)))
        }
        _ => false,
    };
    arguments.iter().enumerate().any(changed_later).then_some(Clash::Changed)
}

/// Whether `expr` can be evaluated while `root` is lent.
fn is_inert(program: &Program, expr: &Expr, root: VariableId) -> bool {
    matches!(expr.kind, ExprKind::Read(variable) if variable != root && !program.storage(variable).is_guarded())
}

fn any(expr: &Expr, test: &dyn Fn(&Expr) -> bool) -> bool {
    test(expr) || expr.children().into_iter().any(|child| any(child, test))
}

fn mentions(expr: &Expr, variable: VariableId) -> bool {
    any(expr, &|part| matches!(part.kind, ExprKind::Read(read) if read == variable) || changed(part) == Some(variable))
}

fn changed(expr: &Expr) -> Option<VariableId> {
    match &expr.kind {
        ExprKind::Assign(variable, _) => Some(*variable),
        ExprKind::Call(_, arguments) if let Some(Argument::Place(place)) = arguments.first() => Some(place.root),
        _ => None,
    }
}
