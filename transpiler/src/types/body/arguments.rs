//! Checks each argument of a call against its parameter.
//!
//! Lambdas are checked after the other arguments, which usually settle the types of their parameters.

use super::Checker;
use super::formals::{Formal, Formals, Given, Labels, Value};
use super::names::Binding;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Element, ExprId, ExprKind, Lang, Stmt, Ty};
use crate::syntax::ast::{self};
use crate::types::codes;

/// How deep default arguments may call functions that have default arguments.
const DEFAULT_DEPTH: usize = 16;

/// An argument for each parameter, and what must run before them.
pub(super) struct Arguments {
    pub(super) statements: Vec<Stmt>,
    pub(super) values: Vec<ExprId>,
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn arguments(&mut self, formals: &Formals, given: Vec<Given<'a>>, span: Span) -> Option<Arguments> {
        let Some(slots) = self.slots(formals, &given, span) else {
            self.abandon(given, span);
            return None;
        };
        let mut checked = vec![None; given.len()];
        for late in [false, true] {
            for (position, arg) in given.iter().enumerate() {
                if self.is_late(arg) == late {
                    checked[position] = Some(self.argument(formals, slots[position], arg));
                }
            }
            for (bound, cause) in formals.bounds.iter().filter(|_| !late) {
                self.infer.require(self.cx, bound.clone(), cause.clone(), span);
            }
        }
        let checked: Vec<ExprId> = checked.into_iter().flatten().collect();
        let statements = formals.keep_written_order(self.cx, &mut self.out, &slots, &checked);
        let mut values = Vec::with_capacity(formals.params.len());
        for (slot, formal) in formals.params.iter().enumerate() {
            let mut own = (0..checked.len()).filter(|position| slots[*position] == slot);
            values.push(if formal.declared.variadic {
                let element =
                    |at: usize| if given[at].spread { Element::Spread(checked[at]) } else { Element::One(checked[at]) };
                match own.map(element).collect::<Vec<_>>() {
                    elements if let [Element::Spread(all)] = elements[..] => all,
                    elements => self.out.add(ExprKind::List(elements), formal.ty.clone(), span),
                }
            } else {
                own.next().map_or_else(|| self.default_argument(formals, formal, span), |position| checked[position])
            });
        }
        Some(Arguments { statements, values })
    }

    /// The parameter of each argument. If they do not fit, that is reported.
    pub(super) fn slots(&mut self, formals: &Formals, given: &[Given<'a>], span: Span) -> Option<Vec<usize>> {
        let slots = formals.slots(self.cx, given, span, &mut self.report);
        if !self.index.is_on {
            return slots;
        }
        for (position, arg) in given.iter().enumerate() {
            let Some(label) = arg.label else { continue };
            let by_name = formals.params.iter().find(|formal| formal.name == label.name);
            let formal = by_name.or_else(|| formals.params.get(slots.as_ref()?[position]));
            formal.and_then(|formal| formal.symbol).inspect(|symbol| self.index.name(label, *symbol));
        }
        slots
    }

    /// Looks for errors in the arguments of a call that has one itself.
    pub(super) fn abandon(&mut self, given: Vec<Given<'a>>, span: Span) -> ExprId {
        let statements = given.iter().map(|arg| Stmt::Expr(self.given_as(arg, &Ty::Error))).collect();
        self.out.add(ExprKind::Block { statements, value: None }, Ty::Error, span)
    }

    pub(super) fn given_as(&mut self, arg: &Given<'a>, ty: &Ty) -> ExprId {
        match arg.value {
            Value::Written(written) => self.check(written, ty),
            Value::Checked(value) => self.coerce(value, ty),
        }
    }

    /// Checks an argument without its parameter's type, unless it needs that.
    pub(super) fn check_early(&mut self, arg: &mut Given<'a>) -> Option<ExprId> {
        let value = match arg.value {
            _ if self.is_late(arg) => return None,
            Value::Written(written) => self.infer_expr(written),
            Value::Checked(value) => value,
        };
        arg.value = Value::Checked(value);
        Some(value)
    }

    fn is_late(&self, arg: &Given<'a>) -> bool {
        let Value::Written(written) = arg.value else { return false };
        match &self.ast(written).kind {
            ast::ExprKind::Lambda { params, .. } => params.iter().any(|(_, ty)| ty.is_none()),
            ast::ExprKind::Name(name) => matches!(self.names.get(name), Some(Binding::Template(_))),
            _ => false,
        }
    }

    fn argument(&mut self, formals: &Formals, slot: usize, arg: &Given<'a>) -> ExprId {
        let formal = &formals.params[slot];
        let ty = match self.infer.shallow(&formal.ty) {
            Ty::List(item) if formal.declared.variadic && !arg.spread => (*item).clone(),
            ty => ty,
        };
        let function = formals.function.as_ref().map(|(id, _)| *id);
        let is_builtin = function.is_some_and(|id| self.cx.is_builtin(self.cx.program[id].module));
        let Value::Written(written) = arg.value else { return self.given_as(arg, &ty) };
        if formal.task && matches!(ty, Ty::List(_)) {
            let outer = self.task_list.replace(written);
            let tasks = self.check(written, &ty);
            self.task_list = outer;
            return tasks;
        } else if formal.task || formal.declared.lazy {
            // A task may suspend, whoever starts it.
            let granted = self.grants.mark();
            if formal.task {
                self.grants.grant("Suspend");
            }
            let deferred = self.deferred(written, &ty);
            self.grants.leave(granted);
            return deferred;
        }
        if matches!(self.ast(written).kind, ast::ExprKind::Lambda { .. }) {
            self.infer.settle(self.cx);
            let granted = self.grants.mark();
            let signature = function.and_then(|id| self.cx.signatures.get(id));
            let declared = signature.and_then(|it| {
                it.clauses().next()?.params.get(slot.checked_sub(usize::from(it.implicit_self))?)?.ty.as_ref()
            });
            declared.into_iter().for_each(|ty| self.grants.grant_from(ty));
            let drops_result = is_builtin && function != Some(self.cx.core_function("with_resource"));
            let lambda = self.lambda(written, Some(&ty), drops_result);
            self.grants.leave(granted);
            self.typed(self.ast(written).span, lambda);
            return self.coerce(lambda, &ty);
        }
        // `zip` and `chain` take a collection as well as its iterator.
        if formals.labels == Labels::Warned && matches!(ty, Ty::Iterator { .. }) {
            let value = self.infer_expr(written);
            let (own, span) = (self.ty(value), self.span(value));
            let is_collection = !matches!(own, Ty::Iterator { .. } | Ty::Var(_) | Ty::Error)
                && self.members().has_builtin_method(&own, "iter");
            let value = if is_collection { self.call_builtin_method(value, "iter", Vec::new(), span) } else { value };
            return self.coerce(value, &ty);
        }
        let option = self.cx.program.lang.option;
        match ty.args_of(option).filter(|_| is_builtin && formal.declared.default.is_some()) {
            Some([inner]) => match self.infer_expr(written) {
                value if self.ty(value).args_of(option).is_some() => self.coerce(value, &ty),
                value => {
                    let value = self.coerce(value, inner);
                    self.out.construct(Lang::SOME, [value], ty, self.span(value))
                }
            },
            _ => self.check(written, &ty),
        }
    }

    /// A default runs at each call, but means what it does where it is written.
    fn default_argument(&mut self, formals: &Formals, formal: &Formal, span: Span) -> ExprId {
        let (Some(default), Some((id, types))) = (formal.declared.default, &formals.function) else {
            return self.broken(span);
        };
        if self.defaults.len() >= DEFAULT_DEPTH {
            return self.fail(Diagnostic::new(
                codes::CYCLE,
                span,
                format!("the default of `{}` depends on itself, through a cycle", formal.name),
            ));
        }
        let scope = std::mem::replace(&mut self.types, self.cx.signatures[*id].scope.clone());
        self.defaults.push((*id, types.clone()));
        self.names.hide(0);
        // The index has the default at its declared type, from the check of its own function.
        let indexes = std::mem::take(&mut self.index.is_on);
        let value = self.check(default, &formal.ty);
        self.index.is_on = indexes;
        self.names.unhide();
        self.defaults.pop();
        self.types = scope;
        if self.cx.is_builtin(self.cx.program[*id].module) {
            self.out.exprs[value].span = span;
        }
        value
    }
}
