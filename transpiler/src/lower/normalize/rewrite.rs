//! Small edits of a body, shared by the passes that change one.

use crate::ir::{Body, Expr, ExprId, ExprKind, Local, LocalId, LocalKind, Pattern, PatternKind, Stmt, Ty};
use crate::ir::{Element, Entry, Piece};

/// A new node with the type and the span of `like`.
pub(crate) fn node_like(body: &mut Body, like: ExprId, kind: ExprKind) -> ExprId {
    let node = Expr { kind, ty: body[like].ty.clone(), span: body[like].span };
    body.exprs.alloc(node)
}

/// Moves what `expr` holds to a new node, so that the old one can be given other contents.
pub(crate) fn detach(body: &mut Body, expr: ExprId) -> ExprId {
    let kind = std::mem::replace(&mut body[expr].kind, ExprKind::Error);
    node_like(body, expr, kind)
}

/// A local that the program does not declare, with the type and the span of `like`.
fn temporary(body: &mut Body, name: &str, like: ExprId) -> LocalId {
    let local =
        Local { name: name.into(), ty: body[like].ty.clone(), kind: LocalKind::Temporary, span: body[like].span };
    body.locals.alloc(local)
}

/// The pattern that binds a whole value to `local`.
pub(crate) fn binding(body: &Body, local: LocalId) -> Pattern {
    Pattern { kind: PatternKind::Bind(local, None), ty: body[local].ty.clone(), span: body[local].span }
}

/// Replaces `expr` with a new local, and gives the statement that computes it.
pub(crate) fn spill(body: &mut Body, name: &str, expr: ExprId) -> Stmt {
    let local = temporary(body, name, expr);
    let value = detach(body, expr);
    body[expr].kind = ExprKind::Local(local);
    Stmt::Let { pattern: binding(body, local), value, otherwise: None }
}

/// Makes `expr` run `statements` first.
pub(crate) fn prepend(body: &mut Body, statements: Vec<Stmt>, expr: ExprId) {
    if statements.is_empty() {
        return;
    }
    if let ExprKind::Block { statements: rest, .. } = &mut body[expr].kind {
        rest.splice(0..0, statements);
    } else {
        let value = Some(detach(body, expr));
        body[expr].kind = ExprKind::Block { statements, value };
    }
}

/// A copy of a place, or of another repeatable expression.
pub(crate) fn duplicate(body: &mut Body, expr: ExprId) -> ExprId {
    let kind = match body[expr].kind.clone() {
        ExprKind::Field(base, field) => ExprKind::Field(duplicate(body, base), field),
        ExprKind::Index(base, index) => ExprKind::Index(duplicate(body, base), duplicate(body, index)),
        ExprKind::Binary(op, left, right) => ExprKind::Binary(op, duplicate(body, left), duplicate(body, right)),
        ExprKind::Unary(op, operand) => ExprKind::Unary(op, duplicate(body, operand)),
        ExprKind::Range { start, end, step, inclusive } => {
            let mut copy = |bound: ExprId| duplicate(body, bound);
            ExprKind::Range { start: copy(start), end: end.map(&mut copy), step: step.map(copy), inclusive }
        }
        ExprKind::Call { callee, types, args } => {
            ExprKind::Call { callee, types, args: args.into_iter().map(|arg| duplicate(body, arg)).collect() }
        }
        leaf => leaf,
    };
    node_like(body, expr, kind)
}

/// Whether values of the type can be large, so that sharing one needlessly can cost a copy.
pub(crate) fn may_be_large(ty: &Ty) -> bool {
    matches!(ty, Ty::Str | Ty::List(_) | Ty::Map(..) | Ty::Adt(..) | Ty::Tuple(_) | Ty::Param(_))
}

/// A node with other operands, unless it is one that declares something or steers control.
pub(crate) fn with_operands(kind: &ExprKind, map: &mut impl FnMut(ExprId) -> ExprId) -> Option<ExprKind> {
    let mut kind = kind.clone();
    let operands: Vec<&mut ExprId> = match &mut kind {
        ExprKind::Literal(_) | ExprKind::Local(_) => Vec::new(),
        ExprKind::Map(entries) => (entries.iter_mut())
            .flat_map(|entry| match entry {
                Entry::One(key, value) => vec![key, value],
                Entry::Spread(map) => vec![map],
            })
            .collect(),
        ExprKind::Field(only, _) | ExprKind::Unary(_, only) => vec![only],
        ExprKind::Index(first, second)
        | ExprKind::Binary(_, first, second)
        | ExprKind::Coalesce { value: first, fallback: second, .. }
        | ExprKind::Assign { place: first, value: second, .. } => vec![first, second],
        ExprKind::Call { args, .. } | ExprKind::Tuple(args) => args.iter_mut().collect(),
        ExprKind::Construct { fields, .. } => fields.iter_mut().map(|(_, value)| value).collect(),
        ExprKind::List(elements) => elements.iter_mut().map(|(Element::One(it) | Element::Spread(it))| it).collect(),
        ExprKind::Template(pieces) => pieces
            .iter_mut()
            .filter_map(|it| if let Piece::Value(value, _) = it { Some(value) } else { None })
            .collect(),
        _ => return None,
    };
    operands.into_iter().for_each(|operand| *operand = map(*operand));
    Some(kind)
}
