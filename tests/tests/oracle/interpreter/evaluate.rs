//! Gives each expression its value.

use std::rc::Rc;

use ori2rs::diagnostic::Span;
use ori2rs::ir::{Arm, BinaryOp, Element, Entry, Expr, ExprId, ExprKind, LabelId, Pattern, Piece, Stmt, Ty};

use super::Unsupported;
use super::calls::Frame;
use super::machine::{Exit, Flow, caught, panic};
use super::value::{Data, Items, Range, Value};

impl Frame<'_> {
    pub fn evaluate(&mut self, id: ExprId) -> Flow {
        let result = self.compute(id);
        match (self.task.machine.destructor_panic.take(), result) {
            (Some(_), Err(Exit::Panic(_) | Exit::Cancelled)) => self.task.unsupported(Unsupported::DoublePanic),
            (Some(panic), _) => Err(Exit::Panic(panic)),
            (None, result) => result,
        }
    }

    /// The value of an expression that no temporary within it outlives.
    pub fn statement(&mut self, id: ExprId) -> Flow {
        self.task.machine.output.stretch(|| self.evaluate(id))
    }

    /// The value of an expression that is only looked at, so that no local gives anything up.
    pub fn look_at(&mut self, id: ExprId) -> Flow {
        match self.body[id].kind {
            ExprKind::Local(local) => Ok(self.local(local).clone()),
            _ => self.evaluate(id),
        }
    }

    fn compute(&mut self, id: ExprId) -> Flow {
        let (Expr { kind, ty, span }, output) = (&self.body[id], &self.task.machine.output);
        match kind {
            ExprKind::Literal(literal) => Ok(literal.into()),
            ExprKind::Local(local) => Ok(self.pass(id, *local, false)),
            ExprKind::Lambda(lambda) => Ok(self.closure(id, lambda)),
            ExprKind::Call { callee, types, args } => output.stretch(|| self.call(*callee, types, args, *span)),
            ExprKind::Apply { callee, args } => output.stretch(|| self.apply(*callee, args)),
            ExprKind::Assign { place, op, value } => self.assign(*place, *op, *value, *span),
            ExprKind::Block { statements, value } => self.scoped(|it| it.block(statements, *value)),
            ExprKind::If { condition, then, otherwise } => self.choose(*condition, *then, *otherwise),
            ExprKind::Match { scrutinee, arms, .. } => self.select(*scrutinee, arms),
            ExprKind::Binary(op, left, right) => self.binary(*op, *left, *right, *span),
            ExprKind::Template(pieces) => self.template(pieces),
            ExprKind::Construct { variant, base, fields } => self.construct(ty, *variant, *base, fields),
            ExprKind::For { label, pattern, source, body } => self.each(*label, pattern, *source, *body),
            ExprKind::While { label, condition, body } => {
                self.repeat(*label, |it| Ok(it.evaluate(*condition)?.is_true() && it.evaluate(*body).map(|_| true)?))
            }
            ExprKind::Loop { label, body } => self.repeat(*label, |it| it.evaluate(*body).map(|_| true)),
            _ => self.compute_rarer(kind, ty, *span),
        }
    }

    /// These are apart from [`Self::compute`] to keep its frame small, which recursion pays for many times over.
    fn compute_rarer(&mut self, kind: &ExprKind, ty: &Ty, span: Span) -> Flow {
        let task = self.task;
        Ok(match kind {
            ExprKind::ConstParam(param) => match self.concrete(&Ty::Param(*param)) {
                Ty::ConstInt(value) => Value::Int(value),
                other => Value::Bool(other == Ty::ConstBool(true)),
            },
            ExprKind::Tuple(parts) if parts.is_empty() => Value::Void,
            ExprKind::Tuple(parts) => Value::Tuple(Rc::new(self.operands(parts)?.split_off(0))),
            ExprKind::List(elements) => self.list(elements)?,
            ExprKind::Map(entries) => self.map(entries)?,
            ExprKind::Range { start, end, step, inclusive } => {
                let (start, end) = (self.evaluate(*start)?, end.map(|end| self.evaluate(end)).transpose()?);
                let step = step.map(|step| self.evaluate(step)).transpose()?.map_or(1, |step| step.int());
                Range { start, end, step: 1, inclusive: *inclusive }.by(step, span)?
            }
            ExprKind::Field(whole, at) => self.look_at(*whole)?.parts()[*at].clone(),
            ExprKind::Index(whole, key) => task.index(&self.look_at(*whole)?, &self.evaluate(*key)?, span)?,
            ExprKind::ToObject(inner) => match self.evaluate(*inner)? {
                object @ Value::Object(_) if self.is_narrowed(*inner, ty) => object,
                value => Value::Object(Rc::new((self.concrete(&self.body[*inner].ty), value))),
            },
            ExprKind::Unary(op, operand) => super::operators::unary(*op, &self.evaluate(*operand)?, span)?,
            ExprKind::Coalesce { value, fallback, unwraps } => {
                let outcome = self.evaluate(*value)?;
                match task.success(&outcome) {
                    Some(inner) if *unwraps => inner,
                    Some(_) => outcome,
                    None => self.evaluate(*fallback)?,
                }
            }
            ExprKind::Propagate { value, exit } => {
                let outcome = self.evaluate(*value)?;
                return task.success(&outcome).ok_or(match exit {
                    Some(label) => Exit::Break(*label, outcome),
                    None => Exit::Return(outcome),
                });
            }
            ExprKind::Labeled { label, body } => match self.evaluate(*body) {
                Err(Exit::Break(target, value)) if target == *label => value,
                other => other?,
            },
            ExprKind::Collect { label, body } => {
                self.yielded.push((*label, Items::default()));
                let outcome = self.evaluate(*body);
                let (_, items) = self.yielded.pop().expect("it was pushed above");
                outcome?;
                if matches!(ty, Ty::Map(..)) { task.map_of(&items)? } else { Value::List(Rc::new(items)) }
            }
            ExprKind::Yield { label, value } => {
                let value = self.evaluate(*value)?;
                let target = self.yielded.iter_mut().rfind(|(target, _)| target == label);
                target.expect("a `Yield` stands in its `Collect`").1.push(value);
                Value::Void
            }
            ExprKind::Break { label, value } => {
                return Err(Exit::Break(*label, value.map_or(Ok(Value::Void), |value| self.evaluate(value))?));
            }
            ExprKind::Continue { label } => return Err(Exit::Continue(*label)),
            ExprKind::Return(value) => return Err(Exit::Return(self.evaluate(*value)?)),
            ExprKind::Catch(body) => task.result(caught(self.evaluate(*body))?.map_err(Value::text)),
            _ => unreachable!("a checked program has no {kind:?}"),
        })
    }

    /// Whether the object has all the traits of `wanted` by what it hides, and not by an `impl` for its own type.
    fn is_narrowed(&self, object: ExprId, wanted: &Ty) -> bool {
        let (checked, ty) = (&self.task.machine.checked, self.concrete(&self.body[object].ty));
        matches!(wanted, Ty::Object { traits, .. } if traits.iter().all(|it| checked.object_has(&ty, it.id)))
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.len();
        let result = work(self);
        self.leave(outer);
        result
    }

    fn operands(&mut self, operands: &[ExprId]) -> Flow<Items> {
        let mut values = Items::default();
        for operand in operands {
            values.push(self.evaluate(*operand)?);
        }
        Ok(values)
    }

    fn apply(&mut self, callee: ExprId, args: &[ExprId]) -> Flow {
        let callee = self.look_at(callee)?;
        self.task.apply(&callee, self.operands(args)?.split_off(0))
    }

    fn block(&mut self, statements: &[Stmt], value: Option<ExprId>) -> Flow {
        let output = &self.task.machine.output;
        for statement in statements {
            match statement {
                Stmt::Expr(expr) => self.statement(*expr).map(|value| output.on_time(|| drop(value)))?,
                Stmt::Let { pattern, value, otherwise } => {
                    if !output.stretch(|| self.evaluate(*value).map(|value| self.bind(pattern, &value)))? {
                        return self.evaluate(otherwise.expect("a pattern without `otherwise` matches"));
                    }
                }
            }
        }
        value.map_or(Ok(Value::Void), |value| self.statement(value))
    }

    fn choose(&mut self, condition: ExprId, then: ExprId, otherwise: Option<ExprId>) -> Flow {
        match if self.evaluate(condition)?.is_true() { Some(then) } else { otherwise } {
            Some(branch) => self.evaluate(branch),
            None => Ok(Value::Void),
        }
    }

    /// The scrutinee lasts as long as the `match`.
    fn select(&mut self, scrutinee: ExprId, arms: &[Arm]) -> Flow {
        let value = self.evaluate(scrutinee)?;
        for arm in arms {
            let taken = self.scoped(|it| {
                let fits = it.bind_where(&arm.pattern, &value, arm.guard)?;
                fits.then(|| it.evaluate(arm.body)).transpose()
            });
            if let Some(result) = taken? {
                return Ok(result);
            }
        }
        unreachable!("a `match` is exhaustive")
    }

    /// Runs rounds until one gives `false`, or breaks.
    fn repeat(&mut self, label: LabelId, mut round: impl FnMut(&mut Self) -> Flow<bool>) -> Flow {
        loop {
            self.task.step()?;
            self.task.notice_cancellation()?;
            match round(self) {
                Ok(true) => {}
                Ok(false) => return Ok(Value::Void),
                Err(Exit::Continue(target)) if target == label => {}
                Err(Exit::Break(target, value)) if target == label => return Ok(value),
                Err(exit) => return Err(exit),
            }
        }
    }

    fn each(&mut self, label: LabelId, pattern: &Pattern, source: ExprId, body: ExprId) -> Flow {
        let mut items = self.task.iterate(&self.evaluate(source)?)?;
        self.repeat(label, |it| {
            let Some(item) = items.next(it.task)? else { return Ok(false) };
            it.scoped(|it| {
                it.bind(pattern, &item);
                it.evaluate(body).map(|_| true)
            })
        })
    }

    fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, span: Span) -> Flow {
        let left = self.evaluate(left)?;
        match op {
            BinaryOp::And | BinaryOp::Or if left.is_true() == (op == BinaryOp::Or) => Ok(left),
            BinaryOp::And | BinaryOp::Or => self.evaluate(right),
            _ => self.task.binary(op, &left, &self.evaluate(right)?, span),
        }
    }

    fn template(&mut self, pieces: &[Piece]) -> Flow {
        let mut text = String::new();
        for piece in pieces {
            match piece {
                Piece::Text(piece) => text += piece,
                Piece::Value(value, None) => text += &self.task.text(&self.evaluate(*value)?)?,
                Piece::Value(value, Some(spec)) => text += &self.task.formatted(&self.evaluate(*value)?, spec)?,
            }
        }
        Ok(Value::text(text))
    }

    fn list(&mut self, elements: &[Element]) -> Flow {
        let mut items = Items::default();
        for element in elements {
            match *element {
                Element::One(item) => items.push(self.evaluate(item)?),
                Element::Spread(list) => items.extend_from_slice(self.evaluate(list)?.parts()),
            }
        }
        Ok(Value::List(Rc::new(items)))
    }

    fn map(&mut self, entries: &[Entry]) -> Flow {
        let mut pairs = Vec::new();
        for entry in entries {
            match *entry {
                Entry::One(key, value) => pairs.push(Value::pair(self.evaluate(key)?, self.evaluate(value)?)),
                Entry::Spread(map) => pairs.extend(self.evaluate(map)?.entries()),
            }
        }
        self.task.map_of(&pairs)
    }

    fn construct(&mut self, ty: &Ty, variant: usize, base: Option<ExprId>, given: &[(usize, ExprId)]) -> Flow {
        let machine = &self.task.machine;
        let (program, ty) = (&machine.checked.program, self.concrete(ty));
        let base = base.map(|base| self.evaluate(base)).transpose()?;
        let values = self.operands(&given.iter().map(|(_, value)| *value).collect::<Vec<_>>())?;
        let Ty::Adt(adt, _) = ty else { unreachable!("a declared type is constructed") };
        let field = |at: usize| match given.iter().position(|(position, _)| *position == at) {
            Some(position) => values[position].clone(),
            None => base.as_ref().expect("a field is given, or taken from the base").parts()[at].clone(),
        };
        let fields = Items((0..program[adt].variants[variant].fields.len()).map(field).collect());
        Ok(Data::fresh(machine, &ty, variant, fields))
    }
}

impl Range {
    pub fn by(&self, step: i64, span: Span) -> Flow {
        if step == 0 {
            panic(span, "step cannot be zero")
        } else {
            Ok(Value::Range(Rc::new(Self { step, ..self.clone() })))
        }
    }
}
