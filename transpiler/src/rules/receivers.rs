//! Works out which methods change `self` in the caller's place.
//!
//! A method does if it assigns to `self` or a part of it, or calls such a method on either. A trait's method and
//! its implementations share one Rust signature, so they stand or fall together.

use foldhash::HashMap;

use crate::ir::{Body, ExprId, ExprKind, FnId, Function, Program, Receiver};

/// Sets `Receiver::Mutable` wherever it applies.
pub(super) fn infer(program: &mut Program) {
    let mut mutating = Vec::new();
    // The methods that are mutating if the key is.
    let mut followers: HashMap<FnId, Vec<FnId>> = HashMap::default();
    for (id, function) in program.functions.iter().filter(|(_, function)| function.receiver != Receiver::None) {
        let declaration = program.declaration_of(id).unwrap_or(id);
        if function.receiver == Receiver::Mutable {
            mutating.push(id);
        }
        if declaration != id {
            followers.entry(declaration).or_default().push(id);
        }
        let Some(body) = function.body().filter(|_| can_write_back(program, &program[declaration])) else { continue };
        for_each_change(body, body.value, &mut |callee| match callee {
            Some(callee) => followers.entry(callee).or_default().push(declaration),
            None => mutating.push(declaration),
        });
    }
    while let Some(id) = mutating.pop() {
        program[id].receiver = Receiver::Mutable;
        mutating.extend(followers.remove(&id).unwrap_or_default());
    }
}

/// A method that returns `Self` hands the new value over itself, and the runtime fixes the prelude's signatures.
fn can_write_back(program: &Program, method: &Function) -> bool {
    !program[method.module].builtin && method.params.first().is_some_and(|receiver| receiver.ty != method.result)
}

/// Reports each assignment to `self` as `None`, and each call on it by its callee. Lambdas change only a copy.
fn for_each_change(body: &Body, expr: ExprId, report: &mut impl FnMut(Option<FnId>)) {
    let is_self = |place: ExprId| body.place_root(place).is_some_and(|root| body.params.first() == Some(&root));
    match &body[expr].kind {
        ExprKind::Lambda(_) => return,
        ExprKind::Assign { place, .. } if is_self(*place) => report(None),
        ExprKind::Call { callee, args, .. } if args.first().is_some_and(|&first| is_self(first)) => {
            report(Some(*callee))
        }
        _ => {}
    }
    body[expr].kind.for_each_child(|child| for_each_change(body, child, report));
}
