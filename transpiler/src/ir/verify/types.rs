//! Checks that each node's type follows from its operands, and that each operand has the type that its node needs.

use foldhash::HashMap;

use super::Broken;
use crate::ir::{
    BinaryOp, Body, Element, Entry, ExprId, ExprKind, FnId, LabelId, Pattern, PatternKind, Program, Stmt, Ty,
};

pub(super) fn check(program: &Program, id: FnId, body: &Body) -> Result<(), Broken> {
    let function = &program[id];
    let mut checker = Checker { program, body, result: &function.result, labels: HashMap::default(), found: None };
    checker.require(function.params.len() == body.params.len(), body.value, "the parameters are not those declared");
    for (param, local) in function.params.iter().zip(&body.params) {
        checker.agree(&body[*local].ty, &param.ty, body.value);
    }
    checker.has(body.value, &function.result);
    checker.visit(body.value);
    checker.found.map_or(Ok(()), Err)
}

/// Whether a value of the type `actual` may stand where `wanted` is needed. The `send` flags are left to `rules`, and
/// what an associated type stands for to the checker.
fn fits(actual: &Ty, wanted: &Ty) -> bool {
    let all =
        |ours: &[Ty], theirs: &[Ty]| ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| fits(a, b));
    match (actual, wanted) {
        (Ty::Error | Ty::Var(_) | Ty::Opaque(..), _) => false,
        (Ty::Never | Ty::Assoc(_), _) | (_, Ty::Assoc(_)) | (Ty::Object { .. }, Ty::Object { .. }) => true,
        (Ty::List(ours), Ty::List(theirs)) | (Ty::Iterator { item: ours, .. }, Ty::Iterator { item: theirs, .. }) => {
            fits(ours, theirs)
        }
        (Ty::Map(key, value), Ty::Map(wanted_key, wanted_value)) => fits(key, wanted_key) && fits(value, wanted_value),
        (Ty::Tuple(ours), Ty::Tuple(theirs)) => all(ours, theirs),
        (Ty::Adt(id, ours), Ty::Adt(other, theirs)) => id == other && all(ours, theirs),
        (Ty::Function { params, result, .. }, Ty::Function { params: theirs, result: wanted, .. }) => {
            all(params, theirs) && fits(result, wanted)
        }
        _ => actual == wanted,
    }
}

struct Checker<'a> {
    program: &'a Program,
    body: &'a Body,
    /// Of the innermost lambda or function.
    result: &'a Ty,
    labels: HashMap<LabelId, &'a Ty>,
    found: Option<Broken>,
}

impl<'a> Checker<'a> {
    fn require(&mut self, holds: bool, expr: ExprId, what: &str) {
        if !holds && self.found.is_none() {
            self.found = Some(Broken::at(self.body, expr, what));
        }
    }

    fn agree(&mut self, actual: &Ty, wanted: &Ty, at: ExprId) {
        if !fits(actual, wanted) {
            let (actual, wanted) = (self.program.show(actual), self.program.show(wanted));
            self.require(false, at, &format!("`{actual}` stands where `{wanted}` is needed"));
        }
    }

    fn has(&mut self, expr: ExprId, wanted: &Ty) {
        self.agree(&self.body[expr].ty, wanted, expr);
    }

    fn each_has(&mut self, node: ExprId, operands: &[ExprId], wanted: &[Ty]) {
        self.require(operands.len() == wanted.len(), node, "the number of operands is wrong");
        operands.iter().zip(wanted).for_each(|(operand, ty)| self.has(*operand, ty));
    }

    /// The types of the fields of a tuple, or of one variant.
    fn fields(&self, ty: &Ty, variant: usize) -> Vec<Ty> {
        match ty {
            Ty::Tuple(parts) => parts.to_vec(),
            Ty::Adt(id, args) => {
                let count = self.program[*id].variants.get(variant).map_or(0, |variant| variant.fields.len());
                (0..count).map(|field| self.program.field_type(*id, args, variant, field)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn visit(&mut self, expr: ExprId) {
        let (node, outer) = (&self.body[expr], self.result);
        if let (ExprKind::Lambda(_), Ty::Function { result, .. }) = (&node.kind, &node.ty) {
            self.result = result;
        }
        let mut is_reached = true;
        node.kind.for_each_child(|child| is_reached &= self.body[child].ty != Ty::Never);
        self.control(expr);
        // What follows an operand that never ends may have any type.
        if is_reached {
            self.operation(expr);
        }
        node.kind.for_each_child(|child| self.visit(child));
        self.result = outer;
    }

    fn operation(&mut self, expr: ExprId) {
        let (body, ty) = (self.body, &self.body[expr].ty);
        match (&body[expr].kind, ty) {
            (ExprKind::Local(local), _) => self.has(expr, &body[*local].ty),
            (ExprKind::Tuple(parts), Ty::Tuple(_) | Ty::Void) => self.each_has(expr, parts, &self.fields(ty, 0)),
            (ExprKind::List(elements), Ty::List(item)) => elements.iter().for_each(|element| match *element {
                Element::One(one) => self.has(one, item),
                Element::Spread(list) => self.has(list, ty),
            }),
            (ExprKind::Map(entries), Ty::Map(key_ty, value_ty)) => entries.iter().for_each(|entry| match *entry {
                Entry::One(key, value) => self.each_has(expr, &[key, value], &[Ty::clone(key_ty), Ty::clone(value_ty)]),
                Entry::Spread(map) => self.has(map, ty),
            }),
            (ExprKind::Construct { variant, base, fields }, Ty::Adt(..)) => {
                let declared = self.fields(ty, *variant);
                let mut given: Vec<usize> = fields.iter().map(|(at, _)| *at).collect();
                given.sort_unstable();
                self.require(
                    base.is_some() || given.into_iter().eq(0..declared.len()),
                    expr,
                    "a field is missing or doubled",
                );
                fields.iter().for_each(|(at, value)| self.has(*value, declared.get(*at).unwrap_or(&Ty::Error)));
                base.iter().for_each(|base| self.has(*base, ty));
            }
            (ExprKind::Lambda(lambda), Ty::Function { params, .. }) => {
                self.agree(
                    &Ty::tuple(lambda.params.iter().map(|it| body[*it].ty.clone())),
                    &Ty::tuple(params.to_vec()),
                    expr,
                );
            }
            (
                ExprKind::Tuple(_)
                | ExprKind::List(_)
                | ExprKind::Map(_)
                | ExprKind::Construct { .. }
                | ExprKind::Lambda(_),
                _,
            ) => {
                self.require(false, expr, "the node cannot make a value of its type");
            }
            (ExprKind::Field(base, field), _) => {
                self.has(expr, self.fields(&body[*base].ty, 0).get(*field).unwrap_or(&Ty::Error));
            }
            (ExprKind::Index(base, index), _) => match &body[*base].ty {
                Ty::Map(key, _) => self.has(*index, key),
                Ty::List(item) => self.each_has(expr, &[*index, expr], &[Ty::Int, Ty::clone(item)]),
                _ => self.has(*index, &Ty::Int),
            },
            (ExprKind::Call { callee, types, args }, _) => {
                let (function, params) = (&self.program[*callee], &self.program[*callee].generics.params);
                self.require(types.len() == params.len(), expr, "the number of type arguments is wrong");
                let wanted: Vec<Ty> = function.params.iter().map(|param| param.ty.substitute(params, types)).collect();
                self.each_has(expr, args, &wanted);
                self.agree(&function.result.substitute(params, types), ty, expr);
            }
            (ExprKind::Apply { callee, args }, _) => match &body[*callee].ty {
                Ty::Function { params, result, .. } => {
                    self.each_has(expr, args, params);
                    self.agree(result, ty, expr);
                }
                _ => self.require(false, *callee, "what is called is no function"),
            },
            (ExprKind::Binary(BinaryOp::Shl | BinaryOp::Shr, _, count), _) => self.has(*count, &Ty::Int),
            (ExprKind::Binary(_, left, right), _) => self.has(*right, &body[*left].ty),
            (ExprKind::Assign { place, op: None, value }, _) => match body[*place].kind {
                ExprKind::Index(map, _) if let Ty::Map(_, item) = &body[map].ty => self.has(*value, item),
                _ => self.has(*value, &body[*place].ty),
            },
            _ => {}
        }
    }

    fn control(&mut self, expr: ExprId) {
        let (body, ty): (_, &'a Ty) = (self.body, &self.body[expr].ty);
        match &body[expr].kind {
            ExprKind::Lambda(lambda) => self.has(lambda.body, self.result),
            ExprKind::Return(value) => self.has(*value, self.result),
            ExprKind::Block { statements, value } => {
                value.iter().filter(|_| *ty != Ty::Never).for_each(|value| self.has(*value, ty));
                for statement in statements {
                    if let Stmt::Let { pattern, value, otherwise } = statement {
                        self.pattern(pattern, *value);
                        otherwise.iter().for_each(|otherwise| self.has(*otherwise, &Ty::Never));
                    }
                }
            }
            ExprKind::If { condition, then, otherwise } => {
                self.has(*condition, &Ty::Bool);
                std::iter::once(then).chain(otherwise).for_each(|branch| self.has(*branch, ty));
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                for arm in arms {
                    self.pattern(&arm.pattern, *scrutinee);
                    arm.guard.iter().for_each(|guard| self.has(*guard, &Ty::Bool));
                    self.has(arm.body, ty);
                }
            }
            ExprKind::While { condition, .. } => self.has(*condition, &Ty::Bool),
            ExprKind::Loop { label, .. } | ExprKind::Collect { label, .. } => _ = self.labels.insert(*label, ty),
            ExprKind::Labeled { label, body } => {
                self.labels.insert(*label, ty);
                self.has(*body, ty);
            }
            ExprKind::Break { label, value: Some(value) } => {
                self.labels
                    .get(label)
                    .copied()
                    .filter(|it| **it != Ty::Never)
                    .into_iter()
                    .for_each(|ty| self.has(*value, ty));
            }
            ExprKind::Yield { label, value } if let Some(Ty::List(item)) = self.labels.get(label).copied() => {
                self.has(*value, item);
            }
            _ => {}
        }
    }

    fn pattern(&mut self, pattern: &Pattern, subject: ExprId) {
        self.has(subject, &pattern.ty);
        pattern.walk(&mut |part| {
            let (fields, declared) = match &part.kind {
                PatternKind::Bind(local, _) => return self.agree(&part.ty, &self.body[*local].ty, subject),
                PatternKind::Tuple(fields) => (fields, self.fields(&part.ty, 0)),
                PatternKind::Construct { variant, fields } => (fields, self.fields(&part.ty, *variant)),
                _ => return,
            };
            self.require(
                fields.len() == declared.len() || part.ty == Ty::Never,
                subject,
                "a pattern has the wrong number of fields",
            );
            fields.iter().zip(&declared).for_each(|(field, ty)| self.agree(ty, &field.ty, subject));
        });
    }
}
