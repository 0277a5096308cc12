//! Makes new nodes. Each takes the span of the node `at`.

use super::Rewriter;
use super::rewrite::binding;
use crate::base::Name;
use crate::ir::{
    AdtKind, Expr, ExprId, ExprKind, Intrinsic, Lambda, Literal, Local, LocalId, LocalKind, Pattern, PatternKind, Stmt,
    Ty,
};

impl Rewriter<'_> {
    pub fn node(&mut self, kind: ExprKind, ty: Ty, at: ExprId) -> ExprId {
        let span = self.body[at].span;
        self.body.exprs.alloc(Expr { kind, ty, span })
    }

    pub fn temporary(&mut self, name: Name, ty: Ty, at: ExprId) -> LocalId {
        let span = self.body[at].span;
        self.body.locals.alloc(Local { name, ty, kind: LocalKind::Temporary, span })
    }

    pub fn mention(&mut self, local: LocalId, at: ExprId) -> ExprId {
        self.node(ExprKind::Local(local), self.body[local].ty.clone(), at)
    }

    pub fn bind(&self, local: LocalId, value: ExprId) -> Stmt {
        Stmt::Let { pattern: binding(self.body, local), value, otherwise: None }
    }

    pub fn assign(&mut self, place: ExprId, value: ExprId) -> ExprId {
        self.node(ExprKind::Assign { place, op: None, value }, Ty::Void, value)
    }

    /// `()` for no parts, the part for one, and else a tuple.
    pub fn group(&mut self, parts: Vec<ExprId>, at: ExprId) -> ExprId {
        if let [only] = parts[..] {
            return only;
        }
        let ty = Ty::tuple(parts.iter().map(|part| self.body[*part].ty.clone()));
        self.node(ExprKind::Tuple(parts), ty, at)
    }

    /// The pattern for what [`Rewriter::group`] gives.
    pub fn group_pattern(&self, mut parts: Vec<Pattern>, at: ExprId) -> Pattern {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let ty = Ty::tuple(parts.iter().map(|part| part.ty.clone()));
        Pattern { kind: PatternKind::Tuple(parts), ty, span: self.body[at].span }
    }

    /// A variant whose fields have these values.
    pub fn variant(&mut self, ty: Ty, variant: usize, values: impl IntoIterator<Item = ExprId>, at: ExprId) -> ExprId {
        self.node(ExprKind::Construct { variant, base: None, fields: values.into_iter().enumerate().collect() }, ty, at)
    }

    /// `() -> value`, without its captures yet.
    pub fn thunk(&mut self, value: ExprId, result: Ty) -> ExprId {
        let (params, captures) = Default::default();
        let lambda = Lambda { params, body: value, captures, task: false, once: false, written: false };
        self.node(ExprKind::Lambda(Box::new(lambda)), Ty::function([], result), value)
    }

    /// Makes `expr` a block.
    pub fn set_block(&mut self, expr: ExprId, statements: Vec<Stmt>, value: Option<ExprId>) {
        self.body[expr].ty = value.map_or(Ty::Void, |value| self.body[value].ty.clone());
        self.body[expr].kind = ExprKind::Block { statements, value };
    }

    /// Makes `expr` what `other` is. Nothing may refer to `other` afterwards.
    pub fn replace(&mut self, expr: ExprId, other: ExprId) {
        self.body[expr] = self.body[other].clone();
    }

    /// A call of an intrinsic that is generic over the parts of its first argument's list or map, or else over that.
    pub fn intrinsic(&mut self, intrinsic: Intrinsic, args: Vec<ExprId>, result: Ty, at: ExprId) -> Option<ExprId> {
        let first = &self.body[args[0]].ty;
        let (callee, types) = match (self.program.intrinsic_for(intrinsic, first), first) {
            (Some(callee), Ty::List(item)) => (callee, vec![Ty::clone(item)]),
            (Some(callee), Ty::Map(key, value)) => (callee, vec![Ty::clone(key), Ty::clone(value)]),
            (Some(callee), Ty::Adt(..)) => (callee, Vec::new()),
            _ => (self.program.builtins.all(intrinsic).next()?, vec![first.clone()]),
        };
        Some(self.node(ExprKind::Call { callee, types: types.into(), args }, result, at))
    }

    /// A value that costs nothing to make, of a type that [has one](crate::lower::facts::TypeFacts::has_placeholder).
    pub fn placeholder(&mut self, ty: &Ty, at: ExprId) -> Option<ExprId> {
        let kind = match ty {
            Ty::Int => ExprKind::Literal(Literal::Int(0)),
            Ty::Float => ExprKind::Literal(Literal::Float(0.0)),
            Ty::Bool => ExprKind::Literal(Literal::Bool(false)),
            Ty::Char => ExprKind::Literal(Literal::Char(' ')),
            Ty::Byte => ExprKind::Literal(Literal::Byte(0)),
            Ty::Str => ExprKind::Literal(Literal::Str(Name::default())),
            Ty::Void => ExprKind::Tuple(Vec::new()),
            Ty::List(_) => ExprKind::List(Vec::new()),
            Ty::Map(..) => ExprKind::Map(Vec::new()),
            Ty::Tuple(parts) => {
                ExprKind::Tuple(parts.iter().map(|part| self.placeholder(part, at)).collect::<Option<_>>()?)
            }
            Ty::Adt(id, types) if *id == self.program.lang.set => {
                let callee = self.program.builtins.all(Intrinsic::NewSet).next()?;
                ExprKind::Call { callee, types: types.clone(), args: Vec::new() }
            }
            Ty::Adt(id, args) if self.program[*id].kind != AdtKind::Opaque => {
                let (program, variants) = (self.program, &self.program[*id].variants);
                let variant = variants.iter().position(|variant| variant.fields.is_empty()).unwrap_or(0);
                let fields = (0..variants[variant].fields.len())
                    .map(|field| Some((field, self.placeholder(&program.field_type(*id, args, variant, field), at)?)));
                ExprKind::Construct { variant, base: None, fields: fields.collect::<Option<_>>()? }
            }
            _ => return None,
        };
        Some(self.node(kind, ty.clone(), at))
    }
}
