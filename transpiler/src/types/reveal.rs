//! Replaces each `impl Trait` result by the type behind it, once no caller is left to be kept from that type.

use super::codes;
use super::context::Context;
use super::infer::Inference;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{Definition, FnId, Ty};

pub(super) fn all(cx: &mut Context<'_>) {
    if cx.hidden_types.is_empty() {
        return;
    }
    let functions: Vec<FnId> = cx.program.functions.iter().map(|(id, _)| id).collect();
    for id in functions {
        let mut function = cx.program[id].clone();
        let mut inference = Inference::new(cx, &function.generics.predicates);
        let mut endless = false;
        let mut reveal = |ty: &Ty| {
            if !ty.contains(&mut |part| matches!(part, Ty::Opaque(..))) {
                return ty.clone();
            }
            let revealed = revealed(cx, ty, &mut Vec::new(), &mut endless);
            inference.normalize_now(cx, &revealed)
        };
        function.result = reveal(&function.result);
        function.params.iter_mut().for_each(|param| param.ty = reveal(&param.ty));
        if let Definition::Body(body) = &mut function.definition {
            body.map_types(&mut reveal);
        }
        if endless && cx.hidden_types.contains_key(&id) {
            let message = format!("the result type of `@{}` contains itself", function.name);
            cx.fail(Diagnostic::new(codes::CYCLE, function.span, message).help("return a trait object instead"));
        }
        cx.program[id] = function;
    }
}

fn revealed(cx: &Context<'_>, ty: &Ty, open: &mut Vec<FnId>, endless: &mut bool) -> Ty {
    let ty = ty.map_children(|child| revealed(cx, child, open, endless));
    let Ty::Opaque(function, args) = &ty else { return ty };
    *endless |= open.contains(function);
    let Some(hidden) = cx.hidden_types.get(function).filter(|_| !open.contains(function)) else { return Ty::Error };
    open.push(*function);
    let hidden = revealed(cx, hidden, open, endless);
    open.pop();
    hidden.substitute(&cx.program[*function].generics.params, args)
}
