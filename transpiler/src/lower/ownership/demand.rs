//! What each kind of node needs of its operands.

use super::{Context, Passing, Signature};
use crate::ir::{BinaryOp, Body, Element, Entry, ExprId, ExprKind, FnId, LocalId, Piece, Ty};
use crate::lower::facts::is_callable;

impl Context<'_> {
    /// The operands of a node that evaluates them all in order and then acts, each with how it is passed.
    /// What is lent stays borrowed until the node acts.
    pub(crate) fn operands(&self, body: &Body, expr: ExprId) -> Option<Vec<(ExprId, Passing)>> {
        use Passing::{Borrowed, Callback, Cell, Owned};
        let spread = |at: usize| if at == 0 { Owned } else { Borrowed };
        Some(match &body[expr].kind {
            ExprKind::Template(pieces) => (pieces.iter())
                .filter_map(|piece| match piece {
                    Piece::Value(value, _) => Some((*value, Borrowed)),
                    Piece::Text(_) => None,
                })
                .collect(),
            ExprKind::List(elements) => (elements.iter().enumerate())
                .map(|(at, element)| match *element {
                    Element::One(item) => (item, Owned),
                    Element::Spread(list) => (list, spread(at)),
                })
                .collect(),
            ExprKind::Map(entries) => (entries.iter().enumerate())
                .flat_map(|(at, entry)| match *entry {
                    Entry::One(key, value) => vec![(key, Owned), (value, Owned)],
                    Entry::Spread(map) => vec![(map, spread(at))],
                })
                .collect(),
            ExprKind::Index(base, index) => {
                vec![(*base, Borrowed), (*index, if matches!(body[*base].ty, Ty::Map(..)) { Borrowed } else { Owned })]
            }
            ExprKind::Call { callee, args, .. } => (args.iter().zip(&self.signatures[*callee].params))
                .map(|(arg, passing)| {
                    (
                        *arg,
                        if self.needs_box(body, expr, *arg) && !self.types.is_place(body, *arg) {
                            Owned
                        } else {
                            *passing
                        },
                    )
                })
                .collect(),
            ExprKind::Apply { callee, args } => {
                let passing = |at: usize| if self.arguments.lends(&body[*callee].ty, at) { Borrowed } else { Owned };
                std::iter::once((*callee, Callback))
                    .chain(args.iter().enumerate().map(|(at, arg)| (*arg, passing(at))))
                    .collect()
            }
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..) => return None,
            ExprKind::Binary(_, left, right) if self.types.is_copy(&body[*left].ty) => {
                vec![(*left, Owned), (*right, Owned)]
            }
            ExprKind::Binary(BinaryOp::Add, left, right) => vec![(*left, Owned), (*right, Borrowed)],
            ExprKind::Binary(_, left, right) => vec![(*left, Borrowed), (*right, Borrowed)],
            ExprKind::Construct { variant, fields, .. } => (fields.iter())
                .map(|&(at, value)| {
                    (value, if self.types.in_cell(&body[expr].ty, *variant, at) { Cell } else { Owned })
                })
                .collect(),
            kind @ (ExprKind::Tuple(_)
            | ExprKind::Range { .. }
            | ExprKind::Field(..)
            | ExprKind::ToObject(_)
            | ExprKind::Unary(..)
            | ExprKind::Yield { .. }) => {
                let mut operands = Vec::new();
                kind.for_each_child(|child| operands.push((child, Owned)));
                operands
            }
            _ => return None,
        })
    }

    /// Whether `call` borrows the function or iterator `arg` for a generic parameter, which takes the boxed form.
    pub(crate) fn needs_box(&self, body: &Body, call: ExprId, arg: ExprId) -> bool {
        let ExprKind::Call { callee, args, .. } = &body[call].kind else { return false };
        let is_generic = |at: usize| {
            self.signatures[*callee].params[at] == Passing::Borrowed
                && !is_callable(&self.program[*callee].params[at].ty)
        };
        is_callable(&body[arg].ty) && args.iter().position(|other| *other == arg).is_some_and(is_generic)
    }
}

/// Whether `expr` can give a closure or an iterator of its own Rust type.
pub(crate) fn is_unboxed(
    body: &Body,
    expr: ExprId,
    signatures: &la_arena::ArenaMap<FnId, Signature>,
    local_is: &impl Fn(LocalId) -> bool,
) -> bool {
    is_callable(&body[expr].ty)
        && match body[expr].kind {
            ExprKind::Lambda(_) => true,
            ExprKind::Local(local) => local_is(local),
            ExprKind::Call { callee, .. } => signatures[callee].unboxed_result,
            ExprKind::Block { value: Some(value), .. } => is_unboxed(body, value, signatures, local_is),
            _ => false,
        }
}
