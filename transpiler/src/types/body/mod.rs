//! Checks one function's body, and writes its core.
//!
//! Inference runs from left to right. Where the meaning of an expression depends on a type that only later code
//! settles (`items[0].name` before the first `items = items + [item]`), the checker notes the place and goes on.
//! It then checks the body again, with what it has learnt as a hint. Nearly every body takes one pass.
//!
//! [`Checker`] has the rules for expressions, a file for each kind. Each concern that has state is a type of its own,
//! which knows nothing of the checker:
//!
//! | Type | Holds |
//! |---|---|
//! | [`Inference`] | the variables, and the traits that are asked of them |
//! | [`Builder`] | the nodes of the body |
//! | [`Names`] | the bindings in scope, and the values of the constant ones |
//! | [`Templates`] | the `let` lambdas that serve at several types |
//! | [`Frame`] | where jumps and failures go |
//! | [`Grants`] | the capabilities that may be used |
//! | [`Instantiations`] | the type arguments that wait for a default or a constant bound |
//! | [`Recursion`] | the table of a `recurse` |
//! | [`Hints`] | what one pass learns for the next |
//! | [`Report`] | the diagnostics |
//! | [`Recorder`] | what the names mean, for the source index |
//!
//! `Members` looks up methods and fields, and `Formals` matches arguments to parameters.

mod advice;
mod arguments;
mod assign;
mod blocks;
mod branches;
mod build;
mod call;
mod callee;
mod capabilities;
mod coerce;
mod collections;
mod constants;
mod crossing;
mod expr;
mod finish;
mod formals;
mod forms;
mod frame;
mod function;
mod grants;
mod handler_types;
mod handlers;
mod hints;
mod instantiations;
mod lambda;
mod loops;
mod members;
mod methods;
mod names;
mod operators;
mod patterns;
mod places;
mod propagate;
mod records;
mod recursion;
mod report;
mod resources;
mod tasks;
mod templates;

use std::rc::Rc;

use build::Builder;
use constants::words;
use frame::Frame;
use grants::Grants;
use hints::Hints;
use instantiations::Instantiations;
use names::{Binding, Names};
use recursion::Recursion;
use report::Report;
use templates::Templates;

use super::codes;
use super::context::{Context, Progress, Signature, TypeScope};
use super::index::{Recorder, Symbol};
use super::infer::Inference;
use super::unmet::Cause;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Definition, ExprId, ExprKind, FnId, Predicate, TraitId, TraitRef, Ty, Tys};
use crate::syntax::ast;

/// Checks `function`, unless that is done or under way. `needed_at` is the place that wants its signature.
pub(super) fn check(cx: &mut Context<'_>, function: FnId, needed_at: Span) {
    let Some(signature) = cx.signatures.get(function).cloned() else { return };
    match cx.progress.get(function) {
        Some(Progress::Done) => return,
        Some(Progress::Started) => {
            let name = &cx.program[function].name;
            let error = Diagnostic::new(
                codes::CYCLE,
                needed_at,
                format!("the type of `{name}` depends on itself, through a cycle"),
            );
            cx.fail(error.help("write its types out"));
            return;
        }
        None if !matches!(cx.program[function].definition, Definition::Omitted | Definition::Required) => {
            cx.progress.insert(function, Progress::Done);
            return;
        }
        None => {}
    }
    cx.progress.insert(function, Progress::Started);
    let mut hints = Hints::default();
    loop {
        let mut checker = Checker::new(cx, function, Rc::clone(&signature), &mut hints);
        let Some(draft) = checker.function_body() else { break };
        if checker.templates.refusal().is_some()
            || !checker.hints.learn(checker.cx, &mut checker.infer, &mut checker.report)
        {
            finish::finish(checker, draft);
            break;
        }
    }
    cx.progress.insert(function, Progress::Done);
}

/// One pass over one function. It has the rules that call each other, and its parts hold what they find.
struct Checker<'c, 'a> {
    cx: &'c mut Context<'a>,
    function: FnId,
    signature: Rc<Signature<'a>>,
    /// The function's own type as this pass infers it.
    own_type: (Vec<Ty>, Ty),
    /// The scope of written types. Its module is the one whose syntax is being read.
    types: TypeScope,
    infer: Inference,
    out: Builder,
    names: Names<'a>,
    templates: Templates<'a>,
    frame: Frame,
    grants: Grants,
    instantiations: Instantiations,
    recursion: Recursion,
    hints: &'c mut Hints,
    report: Report,
    index: Recorder,
    /// The list or `for … yield` whose items are tasks, and so are not run on the spot.
    task_list: Option<ast::ExprId>,
    /// The calls whose default arguments are being expanded, outermost first, with their type arguments.
    defaults: Vec<(FnId, Tys)>,
}

impl<'c, 'a> Checker<'c, 'a> {
    fn new(cx: &'c mut Context<'a>, function: FnId, signature: Rc<Signature<'a>>, hints: &'c mut Hints) -> Self {
        Self {
            infer: Inference::new(cx, &signature.scope.predicates),
            index: Recorder::new(cx.index.is_on),
            types: signature.scope.clone(),
            cx,
            function,
            signature,
            own_type: (Vec::new(), Ty::Void),
            out: Builder::default(),
            names: Names::default(),
            frame: Frame::new(Ty::Void, 0),
            templates: Templates::default(),
            grants: Grants::new(function),
            instantiations: Instantiations::default(),
            recursion: Recursion::default(),
            hints,
            report: Report::default(),
            task_list: None,
            defaults: Vec::new(),
        }
    }

    fn ast(&self, expr: ast::ExprId) -> &'a ast::Expr {
        &self.cx.unit(self.types.module).ast.exprs[expr]
    }

    /// The type of a checked expression, with its outermost variable resolved.
    fn ty(&mut self, expr: ExprId) -> Ty {
        self.infer.shallow(&self.out.exprs[expr].ty)
    }

    fn span(&self, expr: ExprId) -> Span {
        self.out.exprs[expr].span
    }

    fn show(&mut self, ty: &Ty) -> String {
        self.infer.show(self.cx, ty)
    }

    /// Reports an error, and gives an expression that causes no further ones.
    fn fail(&mut self, error: Diagnostic) -> ExprId {
        let span = error.span().unwrap_or_default();
        self.report.add(error);
        self.broken(span)
    }

    fn broken(&mut self, span: Span) -> ExprId {
        self.out.add(ExprKind::Error, Ty::Error, span)
    }

    /// The outermost structure of `ty`. If that is not known yet, this pass must do without.
    fn known(&mut self, ty: &Ty, span: Span, guess: impl FnOnce(&mut Self) -> Option<Ty>) -> Option<Ty> {
        if matches!(self.infer.shallow(ty), Ty::Var(_)) {
            self.infer.settle(self.cx);
        }
        if matches!(self.infer.shallow(ty), Ty::Var(_)) {
            let place = (span, self.templates.open_uses().to_vec());
            let Some(hint) = self.hints.get(&place) else {
                let guess = guess(self);
                self.hints.postpone(place, ty.clone(), guess);
                return None;
            };
            let hint = self.infer.fill(hint);
            self.infer.unify(ty, &hint);
        }
        Some(self.infer.shallow(ty))
    }

    /// As [`Checker::known`], for the type of an expression.
    fn known_type(&mut self, expr: ExprId, guess: impl FnOnce(&mut Self) -> Option<Ty>) -> Option<Ty> {
        let ty = self.ty(expr);
        self.known(&ty, self.span(expr), guess)
    }

    /// Stands for an expression that this pass cannot make sense of.
    fn postponed(&mut self, span: Span) -> ExprId {
        let ty = self.infer.fresh();
        self.out.add(ExprKind::Error, ty, span)
    }

    /// A written type, with a variable for each part that is left out.
    fn lower(&mut self, written: &ast::Type) -> Ty {
        self.lower_with(written.span, |cx, scope| cx.lower(scope, written))
    }

    fn lower_with(&mut self, span: Span, lower: impl FnOnce(&mut Context<'a>, &TypeScope) -> Ty) -> Ty {
        let reported = self.cx.diagnostics.len();
        self.types.constants = self.names.local_constants(self.cx, self.types.module, span);
        if self.index.is_on {
            self.index_local_constants(span);
        }
        let ty = lower(self.cx, &self.types);
        self.report.extend(self.cx.diagnostics.drain(reported..));
        let mut is_valid = true;
        for (part, span) in std::mem::take(&mut self.cx.unjudged) {
            let fault = super::declare::judge(self.cx, &mut self.infer, &part, span);
            is_valid &= fault.is_none();
            self.report.extend(fault);
        }
        let ty = if is_valid { self.infer.fill(&ty) } else { Ty::Error };
        let ty = match self.defaults.last() {
            Some((callee, args)) => ty.substitute(&self.cx.program[*callee].generics.params, args),
            None => ty,
        };
        self.infer.normalize(self.cx, &ty, span)
    }

    /// Notes the local constants in a type, which is lowered with their values alone.
    fn index_local_constants(&mut self, span: Span) {
        for (name, _) in &self.types.constants {
            let Some((_, declared)) = self.names.declaration(name) else { continue };
            for (word, at) in words(self.cx.input.sources, span).filter(|(word, _)| word == name) {
                self.index.name(&ast::Ident { name: word.into(), span: at }, Symbol::Local(declared));
            }
        }
    }

    /// Brings a name into scope.
    fn bind(&mut self, name: &ast::Ident, binding: Binding) {
        self.index.name(name, Symbol::Local(name.span));
        if let Binding::Local(local) = binding {
            self.index.ty(name.span, &self.out.locals[local].ty);
        }
        self.names.bind(name.name.clone(), binding, name.span);
    }

    /// Notes the type of the written expression at `span`.
    fn typed(&mut self, span: Span, checked: ExprId) -> ExprId {
        self.index.ty(span, &self.out.exprs[checked].ty);
        checked
    }

    /// Demands that `ty` has a trait that takes no arguments.
    fn require(&mut self, ty: &Ty, id: TraitId, cause: Cause, span: Span) {
        self.infer.require(self.cx, Predicate::new(ty.clone(), TraitRef::plain(id)), cause, span);
    }
}
