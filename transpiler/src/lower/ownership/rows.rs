//! Finds the rows of a table that stay the same throughout a loop, as `table[i]` does in a loop over `j`.

use super::{Access, Row, Rows};
use crate::ir::{BinaryOp, Body, ExprId, ExprKind, Literal, LocalId, Ty};
use crate::lower::facts::Numbering;

/// The rows that the loop `scope` can look up beforehand. `mentions` are all those of one table in it, and `indexed`
/// holds the lists that the loop only indexes or measures.
pub(crate) fn find(
    body: &Body,
    numbering: &Numbering,
    scope: ExprId,
    mentions: &[ExprId],
    indexed: &[ExprId],
    writes: bool,
) -> Option<Rows> {
    let local = |anchor: Option<ExprId>| anchor.and_then(|anchor| body.place_root(anchor));
    let is_fixed = |local: LocalId| {
        !numbering.is_declared_in(local, Some(scope))
            && !numbering.is_written_in(&crate::lower::facts::Path::whole(local), &numbering.extent(scope))
    };
    let mut rows: Vec<Row> = Vec::new();
    let mut table = None;
    for &list in indexed {
        let ExprKind::Index(base, index) = body[list].kind else { continue };
        let Some((anchor, offset)) = split(body, index).filter(|_| mentions.binary_search(&base).is_ok()) else {
            continue;
        };
        if local(anchor).is_none_or(is_fixed) {
            table = Some(base);
            match rows.iter_mut().find(|row| (local(row.anchor), row.offset) == (local(anchor), offset)) {
                Some(row) => row.mentions.push(list),
                None => rows.push(Row { anchor, offset, is_changed: false, mentions: vec![list] }),
            }
        }
    }
    rows.sort_by_key(|row| row.offset);
    let table = table?;
    // While rows are changed, nothing else may look at the table.
    let are_all = rows.iter().map(|row| row.mentions.len()).sum::<usize>() == mentions.len();
    let holds_scalars = matches!(&body[rows[0].mentions[0]].ty, Ty::List(item) if item.is_scalar());
    let access = match writes {
        false => Access::Read,
        true if are_all && rows.windows(2).all(|pair| local(pair[0].anchor) == local(pair[1].anchor)) => Access::Change,
        true if are_all && holds_scalars => Access::Cells,
        true => return None,
    };
    Some(Rows { table, access, rows })
}

/// An index as a local plus a number.
fn split(body: &Body, index: ExprId) -> Option<(Option<ExprId>, i64)> {
    match body[index].kind {
        ExprKind::Literal(Literal::Int(offset)) => Some((None, offset)),
        ExprKind::Local(_) => Some((Some(index), 0)),
        ExprKind::Binary(op, anchor, offset) => match (op, &body[anchor].kind, &body[offset].kind) {
            (BinaryOp::Add, ExprKind::Local(_), ExprKind::Literal(Literal::Int(offset))) => {
                Some((Some(anchor), *offset))
            }
            (BinaryOp::Sub, ExprKind::Local(_), ExprKind::Literal(Literal::Int(offset))) => {
                Some((Some(anchor), offset.checked_neg()?))
            }
            _ => None,
        },
        _ => None,
    }
}
