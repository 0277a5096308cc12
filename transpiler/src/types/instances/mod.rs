//! Checks on the copies that Rust makes of generic code, one for each list of type arguments.
//!
//! `links` refuses the endless ones that the declarations alone show, used or not. `copies` follows the calls at their
//! real types, as rustc will, and so sees through bounds, templates and trait objects. `constants` follows those that
//! are certain to run.

mod constants;
mod copies;
mod fields;
mod links;

use std::cell::LazyCell;

use foldhash::HashSet;

use super::codes;
use super::context::{Context, trait_args};
use super::infer::Inference;
use super::solve::Selection;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{BinaryOp, Body, CallGraph, Entry, ExprId, ExprKind, FnId, Owner, Piece, Role, TraitId, TraitRef, Ty};

/// A function with an argument for each of its generic parameters.
type Instance = (FnId, Vec<Ty>);

/// A function or a type that leads to itself at larger types this many times in a row is taken never to stop.
const GROWTH: usize = 32;

pub(super) fn check(cx: &mut Context<'_>) {
    let (mut errors, used) = (links::check(cx), LazyCell::new(|| used(cx)));
    let is_used = |id: FnId| used.contains(&id);
    if errors.is_empty() {
        errors.extend(copies::check(cx, &is_used).err());
    }
    if errors.is_empty() {
        errors = constants::check(cx, &is_used);
    }
    drop(used);
    cx.diagnostics.extend(errors);
}

/// The functions that can run. rustc makes no copies for the others, and nothing computes their constants.
fn used(cx: &Context<'_>) -> HashSet<FnId> {
    let program = &cx.program;
    let is_entry = |id: &FnId| match program[*id].role {
        Role::Test => cx.input.config.config.tests,
        _ => {
            program.main.is_none()
                || program[*id].public
                || program[*id].owner != Owner::Module
                || [program.main, program.panic_handler].contains(&Some(*id))
        }
    };
    let entries = program.bodies().map(|(id, _)| id).filter(is_entry);
    CallGraph::new(program, program.bodies()).reached_from(entries).into_iter().collect()
}

fn endless(param: &str, span: Span) -> Diagnostic {
    let message = format!("recursion in which the type `{param}` grows at each step is unsupported");
    Diagnostic::new(codes::UNSUPPORTED, span, message)
        .note("each of these types would need its own copy of the code")
        .help("keep the growing part in a recursive sum type, or make it a trait object before it is wrapped")
}

/// The method of an `impl` that a call of a trait's method runs, if the types tell, and its type arguments.
fn implementation(cx: &Context<'_>, inference: &mut Inference, callee: FnId, types: &[Ty]) -> Option<Instance> {
    let Owner::Trait(id) = cx.program[callee].owner else { return None };
    let (of_trait, own) = types.split_at_checked(cx.program[id].generics.params.len())?;
    let Selection::Impl(block, args) = inference.select(cx, &of_trait[0], &TraitRef { id, args: of_trait[1..].into() })
    else {
        return None;
    };
    let method = cx.named(&cx.program[block].methods, &cx.program[callee].name)?;
    Some((method, args.iter().chain(own).map(|ty| inference.resolve(ty)).collect()))
}

/// The instances of the methods that `ty` has for `bound`. A generic method has none until it is called.
fn methods(cx: &Context<'_>, inference: &mut Inference, ty: &Ty, bound: &TraitRef) -> Vec<Instance> {
    let types = trait_args(ty, bound);
    let plain = cx.program[bound.id].methods.iter().filter(|id| cx.program[**id].generics.params.len() == types.len());
    plain.map(|&id| implementation(cx, inference, id, &types).unwrap_or_else(|| (id, types.clone()))).collect()
}

/// The built-in traits that a node uses without a call, each with the type that it is used on.
fn implicit_traits<'b>(cx: &Context<'_>, body: &'b Body, expr: ExprId) -> Vec<(&'b Ty, TraitId)> {
    let lang = &cx.program.lang;
    match &body[expr].kind {
        ExprKind::Template(pieces) => (pieces.iter())
            .filter_map(|piece| match piece {
                Piece::Value(value, None) => Some((&body[*value].ty, lang.printable)),
                Piece::Value(value, Some(_)) => Some((&body[*value].ty, lang.formattable)),
                Piece::Text(_) => None,
            })
            .collect(),
        ExprKind::Binary(_, left, _) if body[*left].ty.is_scalar() => Vec::new(),
        ExprKind::Binary(BinaryOp::Eq | BinaryOp::Ne, left, _) => vec![(&body[*left].ty, lang.eq)],
        ExprKind::Binary(BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge, left, _) => {
            vec![(&body[*left].ty, lang.comparable)]
        }
        ExprKind::Map(entries) if let Some(Entry::One(key, _)) = entries.last() => {
            vec![(&body[*key].ty, lang.hashable)]
        }
        ExprKind::Index(base, _) if let Ty::Map(key, _) = &body[*base].ty => vec![(key, lang.hashable)],
        ExprKind::Collect { .. } if let Ty::Map(key, _) = &body[expr].ty => vec![(key, lang.hashable)],
        _ => Vec::new(),
    }
}

/// `ty` as it is in an instance of `owner`.
fn concrete(cx: &Context<'_>, inference: &mut Inference, (owner, args): &Instance, ty: &Ty) -> Ty {
    if args.is_empty() {
        return ty.clone();
    }
    inference.normalize_now(cx, &ty.substitute(&cx.program[*owner].generics.params, args))
}

fn size(ty: &Ty) -> usize {
    let mut parts = 0;
    ty.contains(&mut |_| {
        parts += 1;
        false
    });
    parts
}
