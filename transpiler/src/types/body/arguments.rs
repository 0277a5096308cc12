//! Matches a call's arguments to the parameters, and checks each against its own.
//!
//! Lambdas are checked after the other arguments, which usually settle the types of their parameters.

use super::Checker;
use super::names::Binding;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Element, ExprId, ExprKind, FnId, Lang, Predicate, Receiver, Stmt, Ty, Tys};
use crate::library::LABEL_SYNONYMS;
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::context::{Parameter, Signature};
use crate::types::unmet::{Cause, count};

/// How deep default arguments may call functions that have default arguments.
const DEFAULT_DEPTH: u32 = 16;

/// One argument of a call.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub(super) label: Option<&'a Ident>,
    pub(super) value: Value,
    pub(super) spread: bool,
    piped: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Written(ast::ExprId),
    Checked(ExprId),
}

impl<'a> Given<'a> {
    pub(super) fn written(arg: &'a ast::Argument) -> Self {
        Self { label: arg.label.as_ref(), value: Value::Written(arg.value), spread: arg.spread, piped: false }
    }

    pub(super) fn labelled(label: &'a Ident, value: ast::ExprId) -> Self {
        Self { label: Some(label), value: Value::Written(value), spread: false, piped: false }
    }

    pub(super) fn checked(value: ExprId) -> Self {
        Self { label: None, value: Value::Checked(value), spread: false, piped: false }
    }

    pub(super) fn piped(value: ExprId) -> Self {
        Self { piped: true, ..Self::checked(value) }
    }
}

/// One parameter, at the types of a call.
pub(super) struct Formal {
    pub(super) name: Name,
    pub(super) ty: Ty,
    declared: Parameter,
    /// It may be left out, though it has no default.
    optional: bool,
    task: bool,
}

impl Formal {
    pub(super) fn new(name: Name, ty: Ty) -> Self {
        Self { name, ty, declared: Parameter::default(), optional: false, task: false }
    }

    pub(super) fn optional(name: Name) -> Self {
        Self { optional: true, ..Self::new(name, Ty::Error) }
    }

    fn is_required(&self) -> bool {
        !self.optional && !self.declared.variadic && self.declared.default.is_none()
    }
}

/// What a label that names no parameter means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Labels {
    /// An error.
    Strict,
    /// The next parameter, with a warning. Ori's documents disagree on the names for built-in methods.
    Warned,
    /// The next parameter. A function type has no names.
    Loose,
}

/// What is called.
pub(super) struct Formals {
    name: Name,
    pub(super) params: Vec<Formal>,
    labels: Labels,
    function: Option<(FnId, Tys)>,
    pub(super) has_receiver: bool,
    pub(super) bounds: Vec<(Predicate, Cause)>,
}

impl Formals {
    pub(super) fn new(name: Name, params: Vec<Formal>, labels: Labels) -> Self {
        Self { name, params, labels, function: None, has_receiver: false, bounds: Vec::new() }
    }
}

/// An argument for each parameter, and what must run before them.
pub(super) struct Arguments {
    pub(super) statements: Vec<Stmt>,
    pub(super) values: Vec<ExprId>,
}

impl<'a> Checker<'_, 'a> {
    pub(super) fn formals(&self, id: FnId, signature: &Signature<'a>, params: Vec<Ty>, types: &Tys) -> Formals {
        let function = &self.cx.program[id];
        let formal = |((param, declared), ty): ((&crate::ir::Param, &Parameter), Ty)| Formal {
            declared: *declared,
            task: param.task,
            ..Formal::new(param.name.clone(), ty)
        };
        let params = function.params.iter().zip(&signature.params).zip(params).map(formal).collect();
        let is_builtin_method = self.cx.is_builtin(function.module) && function.owner != crate::ir::Owner::Module;
        let labels = if is_builtin_method {
            Labels::Warned
        } else if signature
            .clauses()
            .flat_map(|clause| &clause.params)
            .any(|param| !matches!(param.pattern.kind, ast::PatternKind::Name { .. }))
        {
            Labels::Loose
        } else {
            Labels::Strict
        };
        Formals {
            function: Some((id, types.clone())),
            ..Formals::new(
                if id == self.cx.core_function("with_resource") { "with".into() } else { function.name.clone() },
                params,
                labels,
            )
        }
    }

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
        let statements = self.keep_written_order(formals, &slots, &checked);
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
        let (name, params) = (&formals.name, &formals.params);
        let aliases = formals.function.as_ref().and_then(|(id, _)| self.cx.aliases.get(id));
        let position = |label: &Ident| {
            let alias = || aliases?.iter().find(|(alias, _)| *alias == label.name).map(|(_, slot)| *slot);
            let is_synonym = |param: &Formal| {
                formals.labels == Labels::Warned && LABEL_SYNONYMS.contains(&(&label.name, &param.name))
            };
            params
                .iter()
                .position(|param| param.name == label.name)
                .or_else(alias)
                .or_else(|| params.iter().position(is_synonym))
        };
        let mut slots: Vec<Option<usize>> = given.iter().map(|arg| arg.label.and_then(position)).collect();
        let mut is_filled = vec![false; params.len()];
        for (arg, slot) in given.iter().zip(&slots) {
            match (arg.label, slot) {
                (Some(label), Some(slot))
                    if std::mem::replace(&mut is_filled[*slot], true) && !params[*slot].declared.variadic =>
                {
                    return self.misfit(
                        formals,
                        Diagnostic::new(
                            codes::BAD_ARGUMENTS,
                            label.span,
                            format!("the argument `{}` is given twice", label.name),
                        ),
                    );
                }
                (Some(label), None) if formals.labels == Labels::Strict => {
                    let error = Diagnostic::new(
                        codes::BAD_ARGUMENTS,
                        label.span,
                        format!("`{name}` has no parameter `{}`", label.name),
                    );
                    return self
                        .misfit(formals, error.suggest(&label.name, params.iter().map(|param| param.name.as_str())));
                }
                _ => {}
            }
        }
        let mut next = 0;
        for (arg, slot) in given.iter().zip(&mut slots).filter(|(arg, slot)| slot.is_none() && !arg.piped) {
            while params.get(next).is_some_and(|param| is_filled[next] && !param.declared.variadic) {
                next += 1;
            }
            let Some(param) = params.get(next) else { return self.wrong_count(formals, given, span) };
            if let Some(label) = arg.label.filter(|_| formals.labels == Labels::Warned) {
                let warning = Diagnostic::new(
                    codes::UNKNOWN_LABEL,
                    label.span,
                    format!("`{name}` has no parameter `{}`", label.name),
                );
                self.errors.push(warning.label(format!("taken by its position, as `{}`", param.name)));
            }
            is_filled[next] = true;
            *slot = Some(next);
        }
        let mut open = (0..params.len()).filter(|slot| !is_filled[*slot] && params[*slot].is_required());
        if let Some(piped) = given.iter().position(|arg| arg.piped) {
            let (Some(only), None) = (open.next(), open.next()) else {
                let message =
                    format!("`|>` needs exactly one parameter of `{name}` that has no argument and no default");
                return self.misfit(formals, Diagnostic::new(codes::BAD_ARGUMENTS, span, message));
            };
            slots[piped] = Some(only);
        } else if let Some(missing) = open.next().map(|slot| &params[slot].name) {
            if missing.is_empty() {
                return self.wrong_count(formals, given, span);
            }
            return self.misfit(
                formals,
                Diagnostic::new(
                    codes::BAD_ARGUMENTS,
                    span,
                    format!("missing argument `{missing}` in this call of `{name}`"),
                ),
            );
        }
        let slots: Vec<usize> = slots.into_iter().flatten().collect();
        if given.iter().zip(&slots).any(|(arg, slot)| arg.spread && !params[*slot].declared.variadic) {
            return self.misfit(
                formals,
                Diagnostic::new(codes::BAD_ARGUMENTS, span, "a spread argument needs a variadic parameter"),
            );
        }
        Some(slots)
    }

    fn wrong_count(&mut self, formals: &Formals, given: &[Given<'a>], span: Span) -> Option<Vec<usize>> {
        let [wanted, given] =
            [formals.params.len(), given.len()].map(|all| all.saturating_sub(usize::from(formals.has_receiver)));
        let message = format!("`{}` takes {}, but the call has {given}", formals.name, count(wanted, "argument"));
        self.misfit(formals, Diagnostic::new(codes::BAD_ARGUMENTS, span, message))
    }

    fn misfit(&mut self, formals: &Formals, mut error: Diagnostic) -> Option<Vec<usize>> {
        if let Some(function) = formals.function.as_ref().map(|(id, _)| &self.cx.program[*id]) {
            let params = function.params.iter().take(formals.params.len()).skip(usize::from(formals.has_receiver));
            let params: Vec<String> =
                params.map(|param| format!("{}: {}", param.name, self.cx.program.show(&param.ty))).collect();
            error = match self.cx.is_builtin(function.module) {
                true => error.note(format!("it is declared as `{}({})`", formals.name, params.join(", "))),
                false => error.also(function.span, "declared here"),
            };
        }
        self.errors.push(error);
        None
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
            let granted = self.granted.len();
            self.granted.extend(formal.task.then(|| "Suspend".into()));
            let deferred = self.deferred(written, &ty);
            self.granted.truncate(granted);
            return deferred;
        }
        if matches!(self.ast(written).kind, ast::ExprKind::Lambda { .. }) {
            self.infer.settle(self.cx);
            let granted = self.granted.len();
            let signature = function.and_then(|id| self.cx.signatures.get(id));
            let declared = signature.and_then(|it| {
                it.clauses().next()?.params.get(slot.checked_sub(usize::from(it.implicit_self))?)?.ty.as_ref()
            });
            declared.into_iter().for_each(|ty| self.grant_from(ty));
            let drops_result = is_builtin && function != Some(self.cx.core_function("with_resource"));
            let lambda = self.lambda(written, Some(&ty), drops_result);
            self.granted.truncate(granted);
            return self.coerce(lambda, &ty);
        }
        // `zip` and `chain` take a collection as well as its iterator.
        if formals.labels == Labels::Warned && matches!(ty, Ty::Iterator { .. }) {
            let value = self.infer_expr(written);
            let (own, span) = (self.ty(value), self.span(value));
            let is_collection =
                !matches!(own, Ty::Iterator { .. } | Ty::Var(_) | Ty::Error) && self.has_builtin_method(&own, "iter");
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
        if self.default_depth >= DEFAULT_DEPTH {
            return self.fail(Diagnostic::new(
                codes::CYCLE,
                span,
                format!("the default of `{}` depends on itself, through a cycle", formal.name),
            ));
        }
        let scope = std::mem::replace(&mut self.types, self.cx.signatures[*id].scope.clone());
        let outer = self.substitution.replace((*id, types.clone()));
        self.default_depth += 1;
        self.names.hide(0);
        let value = self.check(default, &formal.ty);
        self.names.unhide();
        self.default_depth -= 1;
        (self.types, self.substitution) = (scope, outer);
        if self.cx.is_builtin(self.cx.program[*id].module) {
            self.out.exprs[value].span = span;
        }
        value
    }

    /// Arguments run as they are written. Where the parameters' order would show, they get names first.
    fn keep_written_order(&mut self, formals: &Formals, slots: &[usize], checked: &[ExprId]) -> Vec<Stmt> {
        let mut statements = Vec::new();
        if slots.is_sorted() {
            return statements;
        }
        let effects: Vec<Effect> = checked.iter().map(|arg| self.effect(*arg)).collect();
        let clash = |a: Effect, b: Effect| a.max(b) == Effect::Acts && a.min(b) != Effect::Constant;
        let is_overtaken = |first: &usize| {
            (first + 1..slots.len()).any(|later| slots[*first] > slots[later] && clash(effects[*first], effects[later]))
        };
        let Some(last) = (0..slots.len()).rfind(is_overtaken) else { return statements };
        let has_self = formals.function.as_ref().is_some_and(|(id, _)| self.cx.program[*id].receiver != Receiver::None);
        for position in (0..=last).filter(|position| effects[*position] != Effect::Constant) {
            let name = &formals.params[slots[position]].name;
            // The receiver stays a place, since the method may change it.
            if has_self && slots[position] == 0 {
                self.stabilize(checked[position], &mut statements);
            } else {
                let name = if name.starts_with(char::is_alphabetic) { name.clone() } else { "argument".into() };
                self.out.hoist(name, checked[position], &mut statements);
            }
        }
        statements
    }

    fn effect(&self, expr: ExprId) -> Effect {
        let kind = &self.out.exprs[expr].kind;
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
}

/// How much it matters when an expression runs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Constant,
    Reads,
    Acts,
}
