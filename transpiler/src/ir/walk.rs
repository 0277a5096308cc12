//! Traversals of bodies.

use super::{Body, Element, Entry, ExprId, ExprKind, LocalId, Pattern, PatternKind, Piece, Stmt, Ty};

impl ExprKind {
    /// Visits the direct operands in the order of evaluation. A lambda's body is one.
    pub fn for_each_child(&self, mut visit: impl FnMut(ExprId)) {
        match self {
            Self::Literal(_) | Self::Local(_) | Self::ConstParam(_) | Self::Continue { .. } | Self::Error => {}
            Self::Template(pieces) => pieces.iter().for_each(|piece| match piece {
                Piece::Value(value, _) => visit(*value),
                Piece::Text(_) => {}
            }),
            Self::Tuple(args) | Self::Call { args, .. } => args.iter().copied().for_each(visit),
            Self::List(elements) => elements.iter().for_each(|(Element::One(e) | Element::Spread(e))| visit(*e)),
            Self::Map(entries) => entries.iter().for_each(|entry| match *entry {
                Entry::One(key, value) => [key, value].into_iter().for_each(&mut visit),
                Entry::Spread(map) => visit(map),
            }),
            Self::Construct { base, fields, .. } => {
                base.iter().chain(fields.iter().map(|(_, value)| value)).copied().for_each(visit);
            }
            Self::Range { start, end, step, .. } => [Some(*start), *end, *step].into_iter().flatten().for_each(visit),
            Self::Apply { callee, args } => std::iter::once(callee).chain(args).copied().for_each(visit),
            Self::Lambda(lambda) => visit(lambda.body),
            Self::Field(only, _)
            | Self::ToObject(only)
            | Self::Unary(_, only)
            | Self::Propagate { value: only, .. }
            | Self::Loop { body: only, .. }
            | Self::Labeled { body: only, .. }
            | Self::Collect { body: only, .. }
            | Self::Yield { value: only, .. }
            | Self::Return(only)
            | Self::Catch(only) => visit(*only),
            Self::Index(first, second)
            | Self::Binary(_, first, second)
            | Self::Coalesce { value: first, fallback: second, .. }
            | Self::Assign { place: first, value: second, .. }
            | Self::For { source: first, body: second, .. }
            | Self::While { condition: first, body: second, .. } => [*first, *second].into_iter().for_each(visit),
            Self::Block { statements, value } => {
                for statement in statements {
                    match statement {
                        Stmt::Let { value, otherwise, .. } => {
                            std::iter::once(value).chain(otherwise).copied().for_each(&mut visit);
                        }
                        Stmt::Expr(expr) => visit(*expr),
                    }
                }
                value.iter().copied().for_each(visit);
            }
            Self::If { condition, then, otherwise } => {
                [Some(*condition), Some(*then), *otherwise].into_iter().flatten().for_each(visit);
            }
            Self::Match { scrutinee, arms, .. } => {
                visit(*scrutinee);
                arms.iter().flat_map(|arm| arm.guard.into_iter().chain([arm.body])).for_each(visit);
            }
            Self::Break { value, .. } => value.iter().copied().for_each(visit),
        }
    }

    /// Visits the patterns that this node holds itself.
    pub fn for_each_pattern<'a>(&'a self, mut visit: impl FnMut(&'a Pattern)) {
        match self {
            Self::Block { statements, .. } => statements.iter().for_each(|statement| match statement {
                Stmt::Let { pattern, .. } => visit(pattern),
                Stmt::Expr(_) => {}
            }),
            Self::Match { arms, .. } => arms.iter().for_each(|arm| visit(&arm.pattern)),
            Self::For { pattern, .. } => visit(pattern),
            _ => {}
        }
    }

    /// As [`ExprKind::for_each_pattern`], with leave to change them.
    pub fn for_each_pattern_mut(&mut self, mut visit: impl FnMut(&mut Pattern)) {
        match self {
            Self::Block { statements, .. } => statements.iter_mut().for_each(|statement| match statement {
                Stmt::Let { pattern, .. } => visit(pattern),
                Stmt::Expr(_) => {}
            }),
            Self::Match { arms, .. } => arms.iter_mut().for_each(|arm| visit(&mut arm.pattern)),
            Self::For { pattern, .. } => visit(pattern),
            _ => {}
        }
    }
}

impl Body {
    /// Visits `expr` and all below it, parents first.
    pub fn walk(&self, expr: ExprId, visit: &mut impl FnMut(ExprId)) {
        visit(expr);
        self[expr].kind.for_each_child(|child| self.walk(child, visit));
    }

    /// The local of which `expr` is a part, if it is a local or a chain of fields and indexes of one.
    pub fn place_root(&self, mut expr: ExprId) -> Option<LocalId> {
        loop {
            match self[expr].kind {
                ExprKind::Local(local) => return Some(local),
                ExprKind::Field(base, _) | ExprKind::Index(base, _) => expr = base,
                _ => return None,
            }
        }
    }
}

macro_rules! subpatterns {
    ($kind:expr, $iter:ident, $as_deref:ident, $visit:expr) => {
        match $kind {
            PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Range(..) => {}
            PatternKind::Bind(_, inner) => inner.$as_deref().into_iter().for_each($visit),
            PatternKind::Construct { fields: parts, .. } | PatternKind::Tuple(parts) | PatternKind::Or(parts) => {
                parts.$iter().for_each($visit)
            }
            PatternKind::List { before, rest, after } => {
                before.$iter().chain(rest.$as_deref()).chain(after).for_each($visit)
            }
        }
    };
}

impl Pattern {
    /// Visits this pattern and all inside it, parents first.
    pub fn walk(&self, visit: &mut impl FnMut(&Pattern)) {
        visit(self);
        subpatterns!(&self.kind, iter, as_deref, |inner| inner.walk(visit));
    }

    /// As [`Pattern::walk`], with leave to change them.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Pattern)) {
        visit(self);
        subpatterns!(&mut self.kind, iter_mut, as_deref_mut, |inner| inner.walk_mut(visit));
    }

    /// The locals that the pattern binds, each once.
    pub fn bindings(&self) -> Vec<LocalId> {
        let mut locals = Vec::new();
        self.walk(&mut |pattern| match pattern.kind {
            PatternKind::Bind(local, _) if !locals.contains(&local) => locals.push(local),
            _ => {}
        });
        locals
    }
}

impl Body {
    /// Applies `change` to every type that the body records.
    pub fn map_types(&mut self, mut change: impl FnMut(&Ty) -> Ty) {
        self.locals.values_mut().for_each(|local| local.ty = change(&local.ty));
        for expr in self.exprs.values_mut() {
            expr.ty = change(&expr.ty);
            expr.kind.for_each_pattern_mut(|root| root.walk_mut(&mut |pattern| pattern.ty = change(&pattern.ty)));
            match &mut expr.kind {
                ExprKind::Call { types, .. } if !types.is_empty() => *types = types.iter().map(&mut change).collect(),
                _ => {}
            }
        }
    }
}
