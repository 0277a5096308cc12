//! The parameters of what is called, and which argument goes to which.

use super::build::{Builder, Effect};
use super::report::Report;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{ExprId, FnId, Predicate, Receiver, Stmt, Ty, Tys};
use crate::library::LABEL_SYNONYMS;
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::context::{Context, Parameter, Signature};
use crate::types::index::Symbol;
use crate::types::unmet::{Cause, count};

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
        Self { label: Some(label), ..Self::unlabelled(value) }
    }

    pub(super) fn unlabelled(value: ast::ExprId) -> Self {
        Self { label: None, value: Value::Written(value), spread: false, piped: false }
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
    pub(super) declared: Parameter,
    /// It may be left out, though it has no default.
    optional: bool,
    pub(super) task: bool,
    /// What a label that names it means.
    pub(super) symbol: Option<Symbol>,
}

impl Formal {
    pub(super) fn new(name: Name, ty: Ty) -> Self {
        Self { name, ty, declared: Parameter::default(), optional: false, task: false, symbol: None }
    }

    pub(super) fn declared(name: Name, ty: Ty, symbol: Symbol) -> Self {
        Self { symbol: Some(symbol), ..Self::new(name, ty) }
    }

    /// A parameter of a function value, which has a name if the lambda behind it is known.
    pub(super) fn of_lambda(label: Option<&Ident>, ty: Ty) -> Self {
        match label {
            Some(label) => Self::declared(label.name.clone(), ty, Symbol::Local(label.span)),
            None => Self::new(Name::default(), ty),
        }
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
    pub(super) labels: Labels,
    pub(super) function: Option<(FnId, Tys)>,
    pub(super) has_receiver: bool,
    pub(super) bounds: Vec<(Predicate, Cause)>,
}

impl Formals {
    pub(super) fn new(name: Name, params: Vec<Formal>, labels: Labels) -> Self {
        Self { name, params, labels, function: None, has_receiver: false, bounds: Vec::new() }
    }

    pub(super) fn of(cx: &Context<'_>, id: FnId, signature: &Signature<'_>, params: Vec<Ty>, types: &Tys) -> Formals {
        let function = &cx.program[id];
        let formal = |(at, ((param, declared), ty)): (usize, ((&crate::ir::Param, &Parameter), Ty))| Formal {
            declared: *declared,
            task: param.task,
            ..Formal::declared(param.name.clone(), ty, Symbol::Parameter(id, at))
        };
        let params = function.params.iter().zip(&signature.params).zip(params).enumerate().map(formal).collect();
        let is_builtin_method = cx.is_builtin(function.module) && function.owner != crate::ir::Owner::Module;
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
                if id == cx.core_function("with_resource") { "with".into() } else { function.name.clone() },
                params,
                labels,
            )
        }
    }

    /// The parameter of each argument. If they do not fit, that is reported.
    pub(super) fn slots(
        &self,
        cx: &Context<'_>,
        given: &[Given<'_>],
        span: Span,
        report: &mut Report,
    ) -> Option<Vec<usize>> {
        self.assign(cx, given, span, report).map_err(|error| report.add(self.with_declaration(cx, error))).ok()
    }

    fn assign(
        &self,
        cx: &Context<'_>,
        given: &[Given<'_>],
        span: Span,
        report: &mut Report,
    ) -> Result<Vec<usize>, Diagnostic> {
        let (name, params) = (&self.name, &self.params);
        let aliases = self.function.as_ref().and_then(|(id, _)| cx.aliases.get(id));
        let position = |label: &Ident| {
            let alias = || aliases?.iter().find(|(alias, _)| *alias == label.name).map(|(_, slot)| *slot);
            let is_synonym =
                |param: &Formal| self.labels == Labels::Warned && LABEL_SYNONYMS.contains(&(&label.name, &param.name));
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
                    return Err(Diagnostic::new(
                        codes::BAD_ARGUMENTS,
                        label.span,
                        format!("the argument `{}` is given twice", label.name),
                    ));
                }
                (Some(label), None) if self.labels == Labels::Strict => {
                    let error = Diagnostic::new(
                        codes::BAD_ARGUMENTS,
                        label.span,
                        format!("`{name}` has no parameter `{}`", label.name),
                    );
                    return Err(error.suggest(&label.name, params.iter().map(|param| param.name.as_str())));
                }
                _ => {}
            }
        }
        let mut next = 0;
        for (arg, slot) in given.iter().zip(&mut slots).filter(|(arg, slot)| slot.is_none() && !arg.piped) {
            while params.get(next).is_some_and(|param| is_filled[next] && !param.declared.variadic) {
                next += 1;
            }
            let Some(param) = params.get(next) else { return Err(self.wrong_count(given, span)) };
            if let Some(label) = arg.label.filter(|_| self.labels == Labels::Warned) {
                let warning = Diagnostic::new(
                    codes::UNKNOWN_LABEL,
                    label.span,
                    format!("`{name}` has no parameter `{}`", label.name),
                );
                report.add(warning.label(format!("taken by its position, as `{}`", param.name)));
            }
            is_filled[next] = true;
            *slot = Some(next);
        }
        let mut open = (0..params.len()).filter(|slot| !is_filled[*slot] && params[*slot].is_required());
        if let Some(piped) = given.iter().position(|arg| arg.piped) {
            let (Some(only), None) = (open.next(), open.next()) else {
                let message =
                    format!("`|>` needs exactly one parameter of `{name}` that has no argument and no default");
                return Err(Diagnostic::new(codes::BAD_ARGUMENTS, span, message));
            };
            slots[piped] = Some(only);
        } else if let Some(missing) = open.next().map(|slot| &params[slot].name) {
            if missing.is_empty() {
                return Err(self.wrong_count(given, span));
            }
            return Err(Diagnostic::new(
                codes::BAD_ARGUMENTS,
                span,
                format!("missing argument `{missing}` in this call of `{name}`"),
            ));
        }
        let slots: Vec<usize> = slots.into_iter().flatten().collect();
        if given.iter().zip(&slots).any(|(arg, slot)| arg.spread && !params[*slot].declared.variadic) {
            return Err(Diagnostic::new(codes::BAD_ARGUMENTS, span, "a spread argument needs a variadic parameter"));
        }
        Ok(slots)
    }

    fn wrong_count(&self, given: &[Given<'_>], span: Span) -> Diagnostic {
        let [wanted, given] =
            [self.params.len(), given.len()].map(|all| all.saturating_sub(usize::from(self.has_receiver)));
        let message = format!("`{}` takes {}, but the call has {given}", self.name, count(wanted, "argument"));
        Diagnostic::new(codes::BAD_ARGUMENTS, span, message)
    }

    fn with_declaration(&self, cx: &Context<'_>, mut error: Diagnostic) -> Diagnostic {
        if let Some(function) = self.function.as_ref().map(|(id, _)| &cx.program[*id]) {
            let params = function.params.iter().take(self.params.len()).skip(usize::from(self.has_receiver));
            let params: Vec<String> =
                params.map(|param| format!("{}: {}", param.name, cx.program.show(&param.ty))).collect();
            error = match cx.is_builtin(function.module) {
                true => error.note(format!("it is declared as `{}({})`", self.name, params.join(", "))),
                false => error.also(function.span, "declared here"),
            };
        }
        error
    }

    /// Arguments run as they are written. Where the parameters' order would show, they get names first.
    pub(super) fn keep_written_order(
        &self,
        cx: &Context<'_>,
        out: &mut Builder,
        slots: &[usize],
        checked: &[ExprId],
    ) -> Vec<Stmt> {
        let mut statements = Vec::new();
        if slots.is_sorted() {
            return statements;
        }
        let effects: Vec<Effect> = checked.iter().map(|arg| out.effect(*arg)).collect();
        let clash = |a: Effect, b: Effect| a.max(b) == Effect::Acts && a.min(b) != Effect::Constant;
        let is_overtaken = |first: &usize| {
            (first + 1..slots.len()).any(|later| slots[*first] > slots[later] && clash(effects[*first], effects[later]))
        };
        let Some(last) = (0..slots.len()).rfind(is_overtaken) else { return statements };
        let has_self = self.function.as_ref().is_some_and(|(id, _)| cx.program[*id].receiver != Receiver::None);
        for position in (0..=last).filter(|position| effects[*position] != Effect::Constant) {
            let name = &self.params[slots[position]].name;
            // The receiver stays a place, since the method may change it.
            if has_self && slots[position] == 0 {
                out.stabilize(cx, checked[position], &mut statements);
            } else {
                let name = if name.starts_with(char::is_alphabetic) { name.clone() } else { "argument".into() };
                out.hoist(name, checked[position], &mut statements);
            }
        }
        statements
    }
}
