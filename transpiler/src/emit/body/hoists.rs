//! Writes the views and the rows that a loop takes before it starts.

use quote::quote;
use syn::{Expr, Ident, Stmt};

use super::{Expected, Writer, integer};
use crate::emit::nodes::{self, binding, let_, method};
use crate::ir::{ExprId, ExprKind};
use crate::lower::ownership::{Access, Hoist, Hold, Row, Rows};

impl Writer<'_> {
    /// The statements before the loop `expr`. From here on, their names stand for the lists that it mentions.
    pub(super) fn hoisted(&mut self, expr: ExprId) -> Vec<Stmt> {
        let plan = self.plan;
        let mut code: Vec<Stmt> = plan.hoists.get(&expr).into_iter().flatten().map(|hoist| self.view(hoist)).collect();
        code.extend(plan.rows.get(&expr).into_iter().flatten().flat_map(|rows| self.rows(rows)));
        code
    }

    fn view(&mut self, hoist: &Hoist) -> Stmt {
        let name = match self.body[hoist.list].kind {
            ExprKind::Local(local) if !self.locals.is_self(local) => self.locals.name(local),
            _ => self.locals.fresh(&self.word_for(hoist.list)),
        };
        let view = match hoist.hold {
            Hold::Grow => method(self.place_mut(hoist.list).expr, "growing", []),
            Hold::Change => method(self.place_mut(hoist.list).expr, "view_mut", []),
            Hold::Read => method(self.place(hoist.list, Expected::Free).expr, "view", []),
        };
        self.renamed.extend(hoist.mentions.iter().map(|mention| (*mention, name.clone())));
        let_(binding(name, hoist.hold != Hold::Read), view)
    }

    fn rows(&mut self, rows: &Rows) -> Vec<Stmt> {
        let table = if rows.access != Access::Read {
            self.place_mut(rows.table)
        } else {
            self.place(rows.table, Expected::Free)
        }
        .expr;
        let (names, indexes): (Vec<Ident>, Vec<Expr>) =
            rows.rows.iter().map(|row| (self.name_row(rows.table, row), self.row_index(row))).unzip();
        if rows.access == Access::Read {
            let declare = |(name, index)| let_(binding(name, false), method(table.clone(), "row", [index]));
            return names.into_iter().zip(indexes).map(declare).collect();
        }
        let in_cells = rows.access == Access::Cells;
        self.rows_of_cells.extend(rows.rows.iter().flat_map(|row| &row.mentions).filter(|_| in_cells));
        let names = names.into_iter().zip(&rows.rows).map(|(name, row)| binding(name, row.is_changed && !in_cells));
        let found = method(table, if in_cells { "rows_of_cells" } else { "rows_mut" }, [nodes::array(indexes)]);
        vec![let_(nodes::pattern(quote!([#(#names),*])), found)]
    }

    /// `table_i` for `table[i]`.
    fn name_row(&mut self, table: ExprId, row: &Row) -> Ident {
        let place = match (row.anchor, row.offset) {
            (None, offset) => format!("row{}", offset.unsigned_abs()),
            (Some(anchor), 0) => self.word_for(anchor),
            (Some(_), offset) => if offset < 0 { "above" } else { "below" }.to_owned(),
        };
        let wanted = format!("{}_{}", self.word_for(table).trim_matches('_'), place.trim_matches('_'));
        let name = self.locals.fresh(&wanted.to_lowercase());
        self.renamed.extend(row.mentions.iter().map(|mention| (*mention, name.clone())));
        name
    }

    /// It must not overflow, since the loop may never get as far as using it.
    fn row_index(&mut self, row: &Row) -> Expr {
        match (row.anchor.map(|anchor| self.free(anchor)), row.offset) {
            (None, offset) => integer(offset, false),
            (Some(anchor), 0) => anchor,
            (Some(anchor), offset) if offset > 0 => method(anchor, "saturating_add", [integer(offset, false)]),
            (Some(anchor), offset) => method(anchor, "saturating_sub", [integer(offset.saturating_neg(), false)]),
        }
    }
}
