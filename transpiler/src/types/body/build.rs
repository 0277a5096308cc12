//! The body under construction: it makes nodes, and rearranges those that are checked already.

use la_arena::Arena;

use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::ir::{
    Body, Expr, ExprId, ExprKind, Label, LabelId, Lambda, Literal, Local, LocalId, LocalKind, Owner, Pattern,
    PatternKind, Stmt, Ty,
};
use crate::types::context::Context;

#[derive(Default)]
pub(super) struct Builder {
    pub(super) exprs: Arena<Expr>,
    pub(super) locals: Arena<Local>,
    labels: Arena<Label>,
}

impl Builder {
    pub(super) fn add(&mut self, kind: ExprKind, ty: Ty, span: Span) -> ExprId {
        self.exprs.alloc(Expr { kind, ty, span })
    }

    pub(super) fn unit(&mut self, span: Span) -> ExprId {
        self.add(ExprKind::Tuple(Vec::new()), Ty::Void, span)
    }

    pub(super) fn text(&mut self, text: impl Into<Name>, span: Span) -> ExprId {
        self.add(ExprKind::Literal(Literal::Str(text.into())), Ty::Str, span)
    }

    /// A tuple of the parts, or the only one.
    pub(super) fn group(&mut self, parts: Vec<ExprId>, span: Span) -> ExprId {
        if let [only] = parts[..] {
            return only;
        }
        let ty = Ty::tuple(parts.iter().map(|part| self.exprs[*part].ty.clone()));
        self.add(ExprKind::Tuple(parts), ty, span)
    }

    /// A variant of `ty` with its fields in order.
    pub(super) fn construct(
        &mut self,
        variant: usize,
        fields: impl IntoIterator<Item = ExprId>,
        ty: Ty,
        span: Span,
    ) -> ExprId {
        self.add(
            ExprKind::Construct { variant, base: None, fields: fields.into_iter().enumerate().collect() },
            ty,
            span,
        )
    }

    pub(super) fn local(&mut self, name: impl Into<Name>, ty: Ty, kind: LocalKind, span: Span) -> LocalId {
        self.locals.alloc(Local { name: name.into(), ty, kind, span })
    }

    pub(super) fn read(&mut self, local: LocalId, span: Span) -> ExprId {
        self.add(ExprKind::Local(local), self.locals[local].ty.clone(), span)
    }

    pub(super) fn label(&mut self, name: Option<Name>) -> LabelId {
        self.labels.alloc(Label { name })
    }

    pub(super) fn binding(&self, local: LocalId) -> Pattern {
        Pattern {
            kind: PatternKind::Bind(local, None),
            ty: self.locals[local].ty.clone(),
            span: self.locals[local].span,
        }
    }

    pub(super) fn bind(&self, local: LocalId, value: ExprId) -> Stmt {
        Stmt::Let { pattern: self.binding(local), value, otherwise: None }
    }

    /// Adds `let name = value` to `statements`.
    pub(super) fn temporary(&mut self, name: impl Into<Name>, value: ExprId, statements: &mut Vec<Stmt>) -> LocalId {
        let Expr { ty, span, .. } = &self.exprs[value];
        let local = self.local(name, ty.clone(), LocalKind::Temporary, *span);
        statements.push(self.bind(local, value));
        local
    }

    /// Moves the work of `expr` to `statements`, and leaves a read of its result in its place.
    pub(super) fn hoist(&mut self, name: impl Into<Name>, expr: ExprId, statements: &mut Vec<Stmt>) {
        let moved = self.exprs.alloc(self.exprs[expr].clone());
        self.exprs[expr].kind = ExprKind::Local(self.temporary(name, moved, statements));
    }

    /// `value`, after the statements if there are any.
    pub(super) fn after(&mut self, statements: Vec<Stmt>, value: ExprId) -> ExprId {
        if statements.is_empty() {
            return value;
        }
        let Expr { ty, span, .. } = &self.exprs[value];
        self.add(ExprKind::Block { statements, value: Some(value) }, ty.clone(), *span)
    }

    /// Where the value of `expr` comes from: the end of a block, not all of it.
    pub(super) fn last_value(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Block { value: Some(value), .. } = self.exprs[expr].kind {
            expr = value;
        }
        expr
    }

    /// The type of the function that `call` calls, at the types of that call.
    pub(super) fn callee_type(&self, call: ExprId) -> Option<Ty> {
        let Expr { kind, ty, .. } = &self.exprs[self.last_value(call)];
        let type_of = |expr: &ExprId| self.exprs[*expr].ty.clone();
        match kind {
            ExprKind::Apply { callee, .. } => Some(type_of(callee)),
            ExprKind::Call { args, .. } => Some(Ty::function(args.iter().map(type_of), ty.clone())),
            ExprKind::Construct { fields, .. } => {
                Some(Ty::function(fields.iter().map(|(_, value)| type_of(value)), ty.clone()))
            }
            _ => None,
        }
    }

    /// A lambda that the program does not write.
    pub(super) fn lambda(&mut self, params: Vec<LocalId>, body: ExprId, result: Ty) -> ExprId {
        let ty = Ty::function(params.iter().map(|param| self.locals[*param].ty.clone()), result);
        let lambda = Lambda { params, body, captures: Vec::new(), task: false, once: false, written: false };
        self.add(ExprKind::Lambda(Box::new(lambda)), ty, self.exprs[body].span)
    }

    /// The value and the key, if `expr` indexes through the `Index` trait.
    pub(super) fn trait_index(&self, cx: &Context<'_>, expr: ExprId) -> Option<(ExprId, ExprId)> {
        let ExprKind::Call { callee, args, .. } = &self.exprs[expr].kind else { return None };
        let is_index = matches!(cx.program[*callee].owner, Owner::Trait(id) if cx.is_core_trait(id, "Index"));
        if let (true, &[base, key]) = (is_index, &args[..]) { Some((base, key)) } else { None }
    }

    /// Moves the parts of `expr` that compute something to `statements`, so that it can be read twice.
    pub(super) fn stabilize(&mut self, cx: &Context<'_>, expr: ExprId, statements: &mut Vec<Stmt>) {
        let (base, key) = match self.exprs[expr].kind {
            ExprKind::Local(_) | ExprKind::Literal(_) | ExprKind::Error => return,
            ExprKind::Field(base, _) => return self.stabilize(cx, base, statements),
            ExprKind::Index(base, key) => (base, key),
            _ if let Some(parts) = self.trait_index(cx, expr) => parts,
            _ => return self.hoist("value", expr, statements),
        };
        self.stabilize(cx, base, statements);
        if !matches!(self.exprs[key].kind, ExprKind::Local(_) | ExprKind::Literal(_)) {
            self.hoist("index", key, statements);
        }
    }

    /// A second read of an expression that [`Builder::stabilize`] has seen.
    pub(super) fn copy_place(&mut self, expr: ExprId) -> ExprId {
        let mut copy = self.exprs[expr].clone();
        match &mut copy.kind {
            ExprKind::Field(base, _) => *base = self.copy_place(*base),
            ExprKind::Index(base, key) => (*base, *key) = (self.copy_place(*base), self.copy_place(*key)),
            ExprKind::Call { args, .. } => args.iter_mut().for_each(|arg| *arg = self.copy_place(*arg)),
            _ => {}
        }
        self.exprs.alloc(copy)
    }

    pub(super) fn root(&self, cx: &Context<'_>, place: ExprId) -> ExprId {
        match self.exprs[place].kind {
            ExprKind::Field(base, _) | ExprKind::Index(base, _) => self.root(cx, base),
            _ => self.trait_index(cx, place).map_or(place, |(base, _)| self.root(cx, base)),
        }
    }

    /// The last step of `place` that goes through the `Index` trait.
    pub(super) fn first_trait_index(&self, cx: &Context<'_>, place: ExprId) -> Option<ExprId> {
        match self.exprs[place].kind {
            ExprKind::Field(base, _) | ExprKind::Index(base, _) => self.first_trait_index(cx, base),
            _ => self.trait_index(cx, place).map(|_| place),
        }
    }

    pub(super) fn is_int_literal(&self, expr: ExprId) -> bool {
        matches!(self.exprs[expr].kind, ExprKind::Literal(Literal::Int(_)))
    }

    pub(super) fn effect(&self, expr: ExprId) -> Effect {
        let kind = &self.exprs[expr].kind;
        match kind {
            ExprKind::Literal(_) | ExprKind::ConstParam(_) => Effect::Constant,
            ExprKind::Local(_) | ExprKind::Lambda(_) => Effect::Reads,
            ExprKind::Field(..)
            | ExprKind::Tuple(_)
            | ExprKind::List(_)
            | ExprKind::Construct { .. }
            | ExprKind::ToObject(_) => {
                let mut effect = Effect::Constant;
                kind.for_each_child(|child| effect = effect.max(self.effect(child)));
                effect
            }
            _ => Effect::Acts,
        }
    }

    pub(super) fn into_body(self, params: Vec<LocalId>, value: ExprId) -> Body {
        Body { exprs: self.exprs, locals: self.locals, labels: self.labels, params, value }
    }
}

/// How much it matters when an expression runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    Constant,
    Reads,
    Acts,
}
