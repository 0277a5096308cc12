//! Copies only the fields that are read, of an item whose collection changes while they are in use.
//!
//! `let entry = xs[i]` cannot borrow then. A copy of all of it would count up each of its references, and the next
//! change of one of the item's lists would copy that list.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use crate::ir::{AdtKind, Body, ExprId, ExprKind, LocalId, Pattern, PatternKind, Stmt, Ty};
use crate::lower::facts::{Numbering, as_local, lookup_in, plain_let, unwrapped};
use crate::lower::normalize::{Core, Rewriter, binding};

pub(crate) fn projection(core: &mut Core) {
    core.each_body(|rewriter| {
        let found = rewriter.copied_items();
        let reads = if found.is_empty() { HashMap::default() } else { field_reads(rewriter.body) };
        for (block, at, local) in found {
            reads.get(&local).into_iter().for_each(|reads| rewriter.project(block, at, reads));
        }
    });
}

/// For each local of which only fields are mentioned, those mentions.
fn field_reads(body: &Body) -> HashMap<LocalId, Vec<ExprId>> {
    let (mut reads, mut bases, mut whole) = (HashMap::<_, Vec<_>>::default(), HashSet::default(), HashSet::default());
    body.walk(body.value, &mut |expr| match body[expr].kind {
        ExprKind::Field(base, _) if let Some(local) = as_local(body, base) => {
            bases.insert(base);
            reads.entry(local).or_default().push(expr);
        }
        ExprKind::Local(local) if !bases.contains(&expr) => _ = whole.insert(local),
        _ => {}
    });
    reads.retain(|local, _| !whole.contains(local));
    reads
}

impl Rewriter<'_> {
    /// Each `let` of such an item: its block, its position and its local.
    fn copied_items(&self) -> Vec<(ExprId, usize, LocalId)> {
        let (program, types, body, mut found) = (self.program, self.types, &*self.body, Vec::new());
        let numbering = LazyCell::new(|| Numbering::new(program, types, body, HashSet::default()));
        body.walk(body.value, &mut |block| {
            let ExprKind::Block { statements, .. } = &body[block].kind else { return };
            for (at, (local, value)) in statements.iter().enumerate().filter_map(|(at, it)| Some((at, plain_let(it)?))) {
                let ty = &body[local].ty;
                let is_struct = matches!(ty, Ty::Adt(adt, _) if program[*adt].kind == AdtKind::Struct && program[*adt].native.is_none());
                let item = unwrapped(program, body, value).and_then(|outcome| lookup_in(program, body, outcome)).unwrap_or(value);
                if let Some(path) = types.target(body, item).filter(|it| it.indirect && is_struct)
                    && !types.is_copy(ty) && !types.has_lifetime(ty) && !numbering.is_written(local)
                    && let Some(last) = numbering.last_mention(local)
                    && numbering.is_written_in(&path, &(numbering.extent(value).end..last))
                {
                    found.push((block, at, local));
                }
            }
        });
        found
    }

    fn project(&mut self, block: ExprId, position: usize, reads: &[ExprId]) {
        let ExprKind::Block { statements, .. } = &self.body[block].kind else { return };
        let Stmt::Let { pattern: Pattern { ty: ty @ Ty::Adt(adt, args), span, .. }, .. } =
            &statements[position].clone()
        else {
            return;
        };
        let mut locals = BTreeMap::new();
        for &read in reads {
            let ExprKind::Field(_, field) = self.body[read].kind else { continue };
            let name = &self.program[*adt].variants[0].fields[field].name;
            let local =
                *locals.entry(field).or_insert_with(|| self.temporary(name.clone(), self.body[read].ty.clone(), read));
            self.body[read].kind = ExprKind::Local(local);
        }
        let fields = (0..self.program[*adt].variants[0].fields.len()).map(|field| match locals.get(&field) {
            Some(local) => binding(self.body, *local),
            None => {
                Pattern { kind: PatternKind::Wildcard, ty: self.program.field_type(*adt, args, 0, field), span: *span }
            }
        });
        let projected = Pattern {
            kind: PatternKind::Construct { variant: 0, fields: fields.collect() },
            ty: ty.clone(),
            span: *span,
        };
        if let ExprKind::Block { statements, .. } = &mut self.body[block].kind
            && let Stmt::Let { pattern, .. } = &mut statements[position]
        {
            *pattern = projected;
        }
    }
}
