//! Warns of a precision, as in `{price:.2}`, on a value whose text it would only cut short.

use crate::base::diagnostic::Diagnostic;
use crate::ir::{Body, ExprId, ExprKind, ImplKind, Piece, Program, Ty};
use crate::rules::codes::MISPLACED_PRECISION;

pub(super) fn check(program: &Program, body: &Body, exprs: &[ExprId], diagnostics: &mut Vec<Diagnostic>) {
    for &expr in exprs {
        let ExprKind::Template(pieces) = &body[expr].kind else { continue };
        for piece in pieces {
            if let Piece::Value(value, Some(spec)) = piece
                && let Some(precision) = spec.precision
                && is_cut(program, &body[*value].ty)
            {
                let message =
                    format!("a precision on `{}`, which is neither a number nor text", program.show(&body[*value].ty));
                diagnostics.push(
                    Diagnostic::new(MISPLACED_PRECISION, body[*value].span, message)
                        .label(format!("its text is cut to a length of {precision}"))
                        .help(
                            "give the precision to the number inside, or format `value.to_str()` if the cut is meant",
                        ),
                );
            }
        }
    }
}

/// A type with its own `format` may read the precision, and a generic one may be any.
fn is_cut(program: &Program, ty: &Ty) -> bool {
    match ty {
        Ty::Adt(id, _) => !program.impls.values().any(|block| {
            matches!(&block.kind, ImplKind::Trait(bound) if bound.id == program.lang.formattable)
                && matches!(block.self_ty, Ty::Adt(own, _) if own == *id)
        }),
        _ => matches!(ty, Ty::Bool | Ty::Void | Ty::List(_) | Ty::Map(..) | Ty::Tuple(_)),
    }
}
