//! Refuses recursion through ever larger types, as in `@f<T> (x: T) = f((x, x))`.
//!
//! Rust compiles one copy of a generic function or type for each list of arguments, so there must be finitely many.
//! Each use links the parameters that occur in an argument to the parameter that receives it. The copies are endless
//! exactly if some cycle of links has one that wraps its parameter in a larger type.

use foldhash::{HashMap, HashSet};

use super::{endless, implementation};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{AdtId, ExprKind, FnId, ParamId, Ty};
use crate::types::context::Context;
use crate::types::infer::Inference;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Generic {
    Function(FnId),
    Type(AdtId),
}

type Node = (Generic, ParamId);

#[derive(Default)]
struct Links {
    targets: HashMap<Node, Vec<Node>>,
    growing: Vec<(Node, Node, Span)>,
}

impl Links {
    fn add(&mut self, from: Generic, to: Generic, params: &[ParamId], args: &[Ty], span: Span) {
        for (param, arg) in params.iter().zip(args) {
            arg.contains(&mut |part| {
                if let Ty::Param(own) = part {
                    self.targets.entry((from, *own)).or_default().push((to, *param));
                    if part != arg && !matches!(arg, Ty::Assoc(_)) {
                        self.growing.push(((from, *own), (to, *param), span));
                    }
                }
                false
            });
        }
    }

    fn reaches(&self, start: Node, end: Node) -> bool {
        let (mut open, mut seen) = (vec![start], HashSet::from_iter([start]));
        while let Some(node) = open.pop() {
            open.extend(self.targets.get(&node).into_iter().flatten().filter(|next| seen.insert(**next)));
        }
        seen.contains(&end)
    }
}

pub(super) fn check(cx: &Context<'_>) -> Vec<Diagnostic> {
    let (program, mut links) = (&cx.program, Links::default());
    for (id, adt) in program.adts.iter().filter(|(_, adt)| !adt.generics.params.is_empty()) {
        for field in adt.variants.iter().flat_map(|variant| &variant.fields) {
            field.ty.contains(&mut |part| {
                if let Ty::Adt(inner, args) = part {
                    links.add(
                        Generic::Type(id),
                        Generic::Type(*inner),
                        &program[*inner].generics.params,
                        args,
                        field.span,
                    );
                }
                false
            });
        }
    }
    for (id, function) in program.functions.iter().filter(|(_, function)| !function.generics.params.is_empty()) {
        let Some(body) = function.body() else { continue };
        let mut inference = Inference::new(cx, &function.generics.predicates);
        for expr in body.exprs.values() {
            let ExprKind::Call { callee, types, .. } = &expr.kind else { continue };
            let (callee, types) =
                implementation(cx, &mut inference, *callee, types).unwrap_or((*callee, types.to_vec()));
            if program[callee].body().is_some() {
                links.add(
                    Generic::Function(id),
                    Generic::Function(callee),
                    &program[callee].generics.params,
                    &types,
                    expr.span,
                );
            }
        }
    }
    let cyclic = links.growing.iter().filter(|(from, to, _)| links.reaches(*to, *from));
    cyclic.map(|((_, param), _, span)| endless(&program[*param].name, *span)).collect()
}
