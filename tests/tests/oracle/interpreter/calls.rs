//! Calls of functions, methods and closures. What is passed is dropped when the call returns, the last argument first.

use std::cell::RefCell;
use std::mem::take;
use std::rc::Rc;

use ori2rs::diagnostic::Span;
use ori2rs::ir::{
    Body, Definition, ExprId, ExprKind, FnId, LabelId, Lambda, LocalId, Owner, Receiver, TraitId, Ty, Tys,
};

use super::last_uses::LastUses;
use super::machine::{Exit, Flow, Task};
use super::value::{Closure, Items, Value};
use super::{Unsupported, builtins};

/// One call of a function or a closure.
pub struct Frame<'a> {
    pub task: &'a Task<'a>,
    pub body: &'a Body,
    pub function: FnId,
    pub types: &'a Tys,
    /// Those in scope, the newest last.
    pub locals: Vec<(LocalId, Value)>,
    /// What each `Collect` around has been given so far.
    pub yielded: Vec<(LabelId, Items)>,
}

impl Task<'_> {
    pub fn call(&self, callee: FnId, types: &Tys, args: Vec<Value>) -> Flow {
        self.call_at(callee, types, &mut Items(args), self.program()[callee].span)
    }

    /// Calls the method `name` of the prelude's trait, for the given `Self` and the trait's arguments.
    pub fn call_method(&self, owner: &str, name: &str, types: &[Ty], args: Vec<Value>, span: Span) -> Flow {
        let program = self.program();
        let declared = program.traits.values().find(|it| it.name == owner && program[it.module].builtin);
        let method = declared.and_then(|it| it.methods.iter().find(|method| program[**method].name == name));
        self.call_at(*method.expect("the prelude declares it"), &types.into(), &mut Items(args), span)
    }

    /// Calls the one method of a prelude's trait, if the program has written it for the first argument's type.
    pub fn call_own(&self, id: TraitId, args: &[&Value]) -> Option<Flow> {
        let program = self.program();
        let Value::Data(data) = args[0] else { return None };
        if program[program[data.adt].module].builtin {
            return None;
        }
        let (method, types) =
            self.machine.checked.target(program[id].methods[0], &[Ty::Adt(data.adt, data.args.clone())].into());
        program[method].body().map(|_| self.call(method, &types, args.iter().copied().cloned().collect()))
    }

    /// A mutating method leaves its receiver in `args`, even if it panics.
    fn call_at(&self, callee: FnId, types: &Tys, args: &mut Items, span: Span) -> Flow {
        let (checked, declared) = (&self.machine.checked, &self.program()[callee]);
        if let (Owner::Trait(id), Some(Value::Object(object))) = (declared.owner, args.first())
            && declared.receiver != Receiver::None
            && checked.object_has(&types[0], id)
            && ![checked.program.lang.clone, checked.program.lang.eq].contains(&id)
        {
            let hidden = object.0.clone();
            args[0] = object.1.clone();
            let types = std::iter::once(&hidden).chain(&types[1..]).cloned().collect();
            let result = self.call_at(callee, &types, args, span);
            if declared.receiver == Receiver::Mutable {
                args[0] = Value::Object(Rc::new((hidden, take(&mut args[0]))));
            }
            return result;
        }
        let (callee, types) = checked.target(callee, types);
        let function = &self.program()[callee];
        let body = match &function.definition {
            Definition::Body(body) => body,
            Definition::Extern(_) => return self.unsupported(Unsupported::Extern(function.name.to_string())),
            _ => return builtins::call(self, function, &types, args, span),
        };
        self.step()?;
        if function.suspends || matches!(body[body.value].kind, ExprKind::Match { .. }) {
            self.notice_cancellation()?;
        }
        let locals = body.params.iter().copied().zip(args.drain(..)).collect();
        let mut frame = Frame { task: self, body, function: callee, types: &types, locals, yielded: Vec::new() };
        let result = frame.run(body.value);
        if declared.receiver == Receiver::Mutable {
            args.push(take(&mut frame.locals[0].1));
        }
        frame.leave(0);
        result
    }

    /// Each call starts from copies of the captures.
    pub fn apply(&self, callee: &Value, args: impl IntoIterator<Item = Value>) -> Flow {
        let Value::Closure(closure) = callee else { unreachable!("a function is expected") };
        let Closure { function, types, lambda, captures, .. } = &**closure;
        let body = self.program()[*function].body().expect("a lambda stands in a body");
        let ExprKind::Lambda(lambda) = &body[*lambda].kind else { unreachable!("a closure is made by a lambda") };
        self.step()?;
        let mut locals = if lambda.once { captures.take() } else { captures.borrow().clone() };
        let captured = locals.len();
        locals.extend(lambda.params.iter().copied().zip(args));
        let mut frame = Frame { task: self, body, function: *function, types, locals, yielded: Vec::new() };
        let result = frame.run(lambda.body);
        frame.leave(captured);
        self.machine.output.stretch(|| drop(frame));
        result
    }

    pub fn test(&self, predicate: &Value, item: &Value) -> Flow<bool> {
        Ok(self.apply(predicate, [item.clone()])?.is_true())
    }
}

impl Frame<'_> {
    fn run(&mut self, body: ExprId) -> Flow {
        match self.statement(body) {
            Err(Exit::Return(value)) => Ok(value),
            other => other,
        }
    }

    /// Drops all but the first `kept` locals.
    pub fn leave(&mut self, kept: usize) {
        while self.locals.len() > kept {
            self.task.machine.output.on_time(|| drop(self.locals.pop()));
        }
    }

    pub fn local(&mut self, id: LocalId) -> &mut Value {
        let found = self.locals.iter_mut().rev().find(|(local, _)| *local == id);
        &mut found.expect("a local is used within its scope").1
    }

    pub fn concrete(&self, ty: &Ty) -> Ty {
        self.task.machine.checked.concrete(ty, &self.task.program()[self.function].generics.params, self.types)
    }

    pub fn call(&mut self, callee: FnId, types: &Tys, operands: &[ExprId], span: Span) -> Flow {
        let task = self.task;
        let (function, types) = (&task.program()[callee], types.iter().map(|ty| self.concrete(ty)).collect());
        let is_builtin = task.program()[function.module].builtin;
        let place = match function.receiver {
            Receiver::Mutable => self.place(operands[0])?,
            _ => None,
        };
        let mut args = Items::default();
        for (at, &operand) in operands.iter().enumerate() {
            args.push(match (&self.body[operand].kind, &*function.name) {
                _ if at == 0 && place.is_some() => Value::Void,
                (ExprKind::Local(local), "drop_early") if is_builtin => take(self.local(*local)),
                (ExprKind::Local(local), "send") if is_builtin && at > 0 => self.pass(operand, *local, true),
                // The methods of a producer only look at it.
                (ExprKind::Local(local), "send" | "close" | "is_closed" | "clone") if is_builtin => {
                    self.local(*local).clone()
                }
                _ => self.evaluate(operand)?,
            });
        }
        let Some(place) = place else { return task.call_at(callee, &types, &mut args, span) };
        args[0] = take(self.reach(&place)?);
        let result = task.call_at(callee, &types, &mut args, span);
        *self.reach(&place)? = args.first_mut().map(take).unwrap_or_default();
        result
    }

    pub fn closure(&mut self, id: ExprId, lambda: &Lambda) -> Value {
        let captures = lambda.captures.iter().map(|&local| (local, self.pass(id, local, lambda.task))).collect();
        let (machine, types) = (self.task.machine.clone(), self.types.clone());
        let captures = RefCell::new(captures);
        Value::Closure(Rc::new(Closure { machine, function: self.function, types, lambda: id, captures }))
    }

    /// A copy of a local. At its last use the local gives up a producer, and anything else if that `is_taken`.
    pub fn pass(&mut self, expr: ExprId, local: LocalId, is_taken: bool) -> Value {
        let checked = &self.task.machine.checked;
        let may_go = is_taken || checked.program.concurrency.tasks && self.local(local).holds_producer();
        let is_last = may_go && {
            let mut known = checked.last_uses.borrow_mut();
            known.entry(self.function).or_insert_with(|| LastUses::of(self.body)).contains(expr, local)
        };
        // The caller of a mutating method gets `self` back.
        let is_owed = self.task.program()[self.function].receiver == Receiver::Mutable && self.body.params[0] == local;
        if is_last && !is_owed { take(self.local(local)) } else { self.local(local).clone() }
    }
}
