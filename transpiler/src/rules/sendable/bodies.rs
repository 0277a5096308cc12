//! Follows the flow of values through a function's body.

use la_arena::ArenaMap;

use super::constraints::Constraints;
use super::graph::{NodeId, SiteKind};
use super::slots::{self, bare, open};
use crate::base::diagnostic::Span;
use crate::ir::{
    BinaryOp, Body, Definition, Element, Entry, Expr, ExprId, ExprKind, FnId, Function, LabelId, Lambda, Owner,
    Pattern, PatternKind, Piece, Receiver, Stmt, TraitId, TraitRef, Ty,
};
use crate::rules::capabilities::Capability;

/// Adds the edges of one function.
pub(super) fn relate<'a>(constraints: &mut Constraints<'a>, id: FnId, body: &'a Body) {
    let function = &constraints.program[id];
    constraints.assume(&function.generics.predicates);
    for (param, &local) in function.params.iter().zip(&body.params) {
        constraints.merge(&param.ty, &body[local].ty);
    }
    let mut walker = Walker { types: constraints, id, body, result: &function.result, labels: ArenaMap::default() };
    walker.visit(body.value);
    walker.store(body.value, &function.result);
}

struct Walker<'a, 'c> {
    types: &'c mut Constraints<'a>,
    id: FnId,
    body: &'a Body,
    /// The result type of the innermost lambda or function.
    result: &'a Ty,
    /// The type of what each label stands on.
    labels: ArenaMap<LabelId, &'a Ty>,
}

impl<'a> Walker<'a, '_> {
    fn visit(&mut self, id: ExprId) {
        let expr = &self.body[id];
        let outer_result = self.result;
        match (&expr.kind, bare(&expr.ty)) {
            (ExprKind::Lambda(_), Ty::Function { result, .. }) => self.result = result,
            (ExprKind::Loop { label, .. } | ExprKind::Labeled { label, .. } | ExprKind::Collect { label, .. }, _) => {
                self.labels.insert(*label, &expr.ty);
            }
            _ => {}
        }
        expr.kind.for_each_child(|child| self.visit(child));
        self.result = outer_result;
        self.data(id, expr);
        self.control(expr);
    }

    /// The expressions that make values and take them apart.
    fn data(&mut self, id: ExprId, Expr { kind, ty, span }: &'a Expr) {
        let (body, lang) = (self.body, self.types.program.lang);
        match kind {
            ExprKind::Local(local) => self.types.merge(ty, &body[*local].ty),
            ExprKind::Template(pieces) => pieces.iter().for_each(|piece| match piece {
                Piece::Value(value, None) => self.implements(*value, lang.printable),
                Piece::Value(value, Some(_)) => {
                    self.implements(*value, lang.formattable);
                    self.implements(*value, lang.printable);
                }
                Piece::Text(_) => {}
            }),
            ExprKind::Tuple(parts) => {
                parts.iter().enumerate().for_each(|(at, value)| self.store(*value, &part(ty, at)))
            }
            ExprKind::List(elements) => elements.iter().for_each(|element| match *element {
                Element::One(value) => self.store(value, &part(ty, 0)),
                Element::Spread(list) => self.types.merge(&part(&body[list].ty, 0), &part(ty, 0)),
            }),
            ExprKind::Map(entries) => entries.iter().for_each(|entry| match *entry {
                Entry::One(key, value) => {
                    self.store(key, &part(ty, 0));
                    self.store(value, &part(ty, 1));
                }
                Entry::Spread(map) => self.types.merge(&body[map].ty, ty),
            }),
            ExprKind::Construct { variant, base, fields } => {
                base.iter().for_each(|base| self.types.merge(&body[*base].ty, ty));
                fields.iter().for_each(|&(at, value)| self.store(value, &self.field(ty, *variant, at)));
                if let Ty::Adt(adt, args) = ty {
                    let generics = &self.types.program[*adt].generics;
                    self.types.satisfy_all(&generics.predicates, &generics.params, args, *span);
                }
            }
            ExprKind::Field(base, at) => self.types.merge(ty, &self.field(&body[*base].ty, 0, *at)),
            ExprKind::Index(base, _) => match &body[*base].ty {
                // A map gives an `Option`, except as the place of an assignment.
                Ty::Map(_, value) if slots::plain(value) == slots::plain(ty) => self.types.merge(value, ty),
                Ty::Map(_, value) => self.types.merge(value, &part(ty, 0)),
                list => self.types.merge(&part(list, 0), ty),
            },
            ExprKind::Call { callee, types, args } => self.call(*callee, types, args, ty, *span),
            ExprKind::Apply { callee, args } => {
                if let Ty::Function { params, result, .. } = bare(&body[*callee].ty) {
                    args.iter().zip(params.iter()).for_each(|(arg, param)| self.store(*arg, param));
                    self.types.merge(result, ty);
                }
            }
            ExprKind::Lambda(lambda) => self.lambda(id, lambda, ty, *span),
            ExprKind::ToObject(value) => self.object(&body[*value], ty, *span),
            ExprKind::Binary(op, left, right) => {
                self.types.merge(&body[*left].ty, &body[*right].ty);
                match op {
                    BinaryOp::Eq | BinaryOp::Ne => self.implements(*left, lang.eq),
                    BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => {
                        self.implements(*left, lang.comparable)
                    }
                    _ => self.types.merge(&body[*left].ty, ty),
                }
            }
            ExprKind::Assign { place, value, .. } => match body[*place].kind {
                ExprKind::Index(base, _) if let Ty::Map(_, item) = &body[base].ty => self.store(*value, item),
                _ => self.store(*value, &body[*place].ty),
            },
            _ => {}
        }
    }

    /// The expressions that pass a value on.
    fn control(&mut self, Expr { kind, ty, .. }: &'a Expr) {
        let body = self.body;
        let target = |label: &LabelId| self.labels.get(*label).copied().unwrap_or(&Ty::Error);
        match kind {
            ExprKind::Coalesce { value, fallback, unwraps } => {
                let value = &body[*value].ty;
                self.types.merge(&if *unwraps { part(value, 0) } else { value.clone() }, ty);
                self.store(*fallback, ty);
            }
            ExprKind::Propagate { value, exit } => {
                let exit = exit.as_ref().map_or(self.result, target);
                self.types.merge(&part(&body[*value].ty, 0), ty);
                self.types.merge(&part(&body[*value].ty, 1), &part(exit, 1));
            }
            ExprKind::Block { statements, value } => {
                for statement in statements {
                    if let Stmt::Let { pattern, value, .. } = statement {
                        self.store(*value, &pattern.ty);
                        self.pattern(pattern, &pattern.ty);
                    }
                }
                value.iter().for_each(|value| self.types.merge(&body[*value].ty, ty));
            }
            ExprKind::If { then, otherwise, .. } => {
                [then].into_iter().chain(otherwise).for_each(|it| self.store(*it, ty))
            }
            ExprKind::Match { scrutinee, arms, .. } => arms.iter().for_each(|arm| {
                self.pattern(&arm.pattern, &body[*scrutinee].ty);
                self.store(arm.body, ty);
            }),
            ExprKind::For { pattern, source, .. } => self.pattern(pattern, &part(&body[*source].ty, 0)),
            ExprKind::Labeled { body, .. } => self.store(*body, ty),
            ExprKind::Yield { label, value } => match target(label) {
                Ty::Map(key, item) => self.store(*value, &Ty::tuple([Ty::clone(key), Ty::clone(item)])),
                list => self.store(*value, &part(list, 0)),
            },
            ExprKind::Break { label, value: Some(value) } => self.store(*value, target(label)),
            ExprKind::Return(value) => self.store(*value, self.result),
            ExprKind::Catch(value) => self.store(*value, &part(ty, 0)),
            _ => {}
        }
    }

    fn call(&mut self, callee: FnId, types: &[Ty], args: &[ExprId], ty: &Ty, span: Span) {
        let (program, body) = (self.types.program, self.body);
        let function = &program[callee];
        let params = &function.generics.params;
        let native = program[function.module].builtin || matches!(function.definition, Definition::Extern(_));
        if !native {
            self.types.instantiate(params, types, span);
        }
        self.types.satisfy_all(&function.generics.predicates, params, types, span);
        if let Owner::Trait(id) = function.owner
            && let Some([implementer, args @ ..]) = types.get(..program[id].generics.params.len())
        {
            self.types.satisfy(implementer, &TraitRef { id, args: args.into() }, span);
        }

        // A built-in takes any closure or iterator, so each call has slots of its own.
        let mut passed = Vec::new();
        for (at, (param, &arg)) in function.params.iter().zip(args).enumerate() {
            let declared = if native { slots::tag(&param.ty, &mut self.types.graph) } else { param.ty.clone() };
            let expected = self.types.substitute(&declared, params, types);
            let is_written_back = function.receiver == Receiver::Mutable;
            if at == 0 && (is_written_back || function.receiver == Receiver::Value && matches!(declared, Ty::Param(_)))
            {
                self.types.merge(&body[arg].ty, &expected);
            } else {
                self.store(arg, &expected);
            }
            if param.task {
                self.types
                    .graph
                    .task_slots
                    .extend(slots::all(&declared).into_iter().map(|slot| (slot, body[arg].span)));
                self.tasks(&expected, body[arg].span);
            }
            passed.push((expected, body[arg].span));
        }

        let mut result = function.result.clone();
        if self.builds_its_result(function) {
            result = slots::tag_top(result, &mut self.types.graph);
            if let Some(slot) = open(&result).0 {
                self.holds(slot, passed, types, span);
            }
        }
        let result = self.types.substitute(&result, params, types);
        self.types.merge(&result, ty);
    }

    /// Whether a built-in's result is of a Rust type that is `Send` if its contents are, and not a trait's fixed one.
    fn builds_its_result(&self, function: &Function) -> bool {
        let Definition::Native(_) = &function.definition else { return false };
        // What goes through `Iterable` keeps the iterator that this trait gives.
        if function.generics.predicates.iter().any(|it| it.bound.id == self.types.program.lang.iterable) {
            return false;
        }
        !matches!(function.owner, Owner::Trait(_))
    }

    /// An adapter keeps its arguments, and may keep an item or an inner iterator between calls.
    fn holds(&mut self, slot: NodeId, passed: Vec<(Ty, Span)>, types: &[Ty], span: Span) {
        for (ty, span) in passed {
            self.types.require(Some(slot), &ty, span, SiteKind::Held);
            if let Ty::Function { result, .. } = bare(&ty) {
                self.types.require(Some(slot), result, span, SiteKind::Held);
            }
        }
        types.iter().for_each(|ty| self.types.require(Some(slot), ty, span, SiteKind::Held));
    }

    /// The closures in `ty` go to another thread, and their results come back.
    fn tasks(&mut self, ty: &Ty, span: Span) {
        match bare(ty) {
            Ty::Function { result, .. } => {
                self.types.require(None, ty, span, SiteKind::Task);
                self.types.require(None, result, span, SiteKind::TaskResult);
            }
            ty => slots::children(ty).iter().for_each(|child| self.tasks(child, span)),
        }
    }

    fn lambda(&mut self, id: ExprId, lambda: &Lambda, ty: &Ty, span: Span) {
        let (Some(slot), Ty::Function { params, result, .. }) = open(ty) else { return };
        let body = self.body;
        lambda.params.iter().zip(params.iter()).for_each(|(local, param)| self.types.merge(&body[*local].ty, param));
        self.store(lambda.body, result);
        self.types.graph.lambdas.push((self.id, id, slot));
        for &local in &lambda.captures {
            let capability = Capability::held_by(self.types.program, body, local);
            let kind = capability.map_or_else(|| SiteKind::Capture(body[local].name.clone()), SiteKind::Uses);
            self.types.require(Some(slot), &body[local].ty, span, kind);
        }
    }

    fn object(&mut self, Expr { kind, ty: value, .. }: &Expr, object: &Ty, span: Span) {
        let (Some(slot), Ty::Object { traits, .. }) = open(object) else { return };
        let capability = match *kind {
            ExprKind::Local(local) => Capability::held_by(self.types.program, self.body, local),
            _ => None,
        };
        self.types.require(Some(slot), value, span, capability.map_or(SiteKind::Object, SiteKind::Provides));
        traits.iter().for_each(|bound| self.types.satisfy(value, bound, span));
    }

    fn pattern(&mut self, pattern: &Pattern, matched: &Ty) {
        let ty = &pattern.ty;
        self.types.merge(ty, matched);
        match &pattern.kind {
            PatternKind::Wildcard | PatternKind::Literal(_) | PatternKind::Range(..) => {}
            PatternKind::Bind(local, inner) => {
                self.types.merge(&self.body[*local].ty, ty);
                inner.iter().for_each(|inner| self.pattern(inner, ty));
            }
            PatternKind::Construct { variant, fields } => {
                fields.iter().enumerate().for_each(|(at, field)| self.pattern(field, &self.field(ty, *variant, at)));
            }
            PatternKind::Tuple(parts) => parts.iter().enumerate().for_each(|(at, it)| self.pattern(it, &part(ty, at))),
            PatternKind::List { before, rest, after } => {
                before.iter().chain(after).for_each(|item| self.pattern(item, &part(ty, 0)));
                rest.iter().for_each(|rest| self.pattern(rest, &Ty::list(part(ty, 0))));
            }
            PatternKind::Or(alternatives) => alternatives.iter().for_each(|it| self.pattern(it, ty)),
        }
    }

    fn store(&mut self, value: ExprId, slot: &Ty) {
        self.types.flow(&self.body[value].ty, slot);
    }

    fn implements(&mut self, value: ExprId, id: TraitId) {
        self.types.satisfy(&self.body[value].ty, &TraitRef::plain(id), self.body[value].span);
    }

    fn field(&self, ty: &Ty, variant: usize, at: usize) -> Ty {
        let Ty::Adt(adt, args) = ty else { return part(ty, at) };
        let adt = &self.types.program[*adt];
        let field = adt.variants.get(variant).and_then(|variant| variant.fields.get(at));
        field.map_or(Ty::Error, |field| self.types.substitute(&field.ty, &adt.generics.params, args))
    }
}

/// A tuple's part or a type's argument, by position. What is `Never` or has an error has none.
fn part(ty: &Ty, at: usize) -> Ty {
    slots::children(bare(ty)).into_iter().nth(at).unwrap_or(Ty::Error)
}
