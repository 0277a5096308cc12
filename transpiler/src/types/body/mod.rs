//! Checks one function's body, and writes its core.
//!
//! Inference runs from left to right. Where the meaning of an expression depends on a type that only later code
//! settles (`items[0].name` before the first `items = items + [item]`), the checker notes the place and goes on.
//! It then checks the body again, with what it has learnt as a hint. Nearly every body takes one pass.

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
mod forms;
mod function;
mod handlers;
mod hints;
mod lambda;
mod loops;
mod methods;
mod names;
mod operators;
mod patterns;
mod places;
mod propagate;
mod records;
mod recursion;
mod resources;
mod tasks;

use std::rc::Rc;

use build::Builder;
use hints::Hints;
use loops::Target;
use names::Names;

use super::codes;
use super::context::{Context, Progress, Signature, TypeScope};
use super::infer::Inference;
use super::unmet::Cause;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Definition, ExprId, ExprKind, FnId, LabelId, ParamId, Predicate, TraitId, TraitRef, Ty};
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
        let Some(outline) = checker.function_body() else { break };
        if !checker.learn() {
            checker.finish(outline);
            break;
        }
    }
    cx.progress.insert(function, Progress::Done);
}

/// One pass over one function.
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
    frame: Frame,
    errors: Vec<Diagnostic>,
    hints: &'c mut Hints,
    stuck: Vec<hints::Stuck>,
    /// Type arguments of calls, for defaults and constant bounds.
    type_args: Vec<(FnId, ParamId, Ty, Span)>,
    instantiations: Vec<call::Instantiation>,
    recursion: recursion::Recursion,
    /// The list or `for … yield` whose items are tasks, and so are not run on the spot.
    task_list: Option<ast::ExprId>,
    /// The capabilities that enclosing `unsafe` blocks and function types grant.
    granted: Vec<Name>,
    /// How many default arguments are being expanded inside each other.
    default_depth: u32,
    /// The call whose default argument is being expanded, with its type arguments.
    substitution: Option<(FnId, crate::ir::Tys)>,
}

/// What belongs to the innermost function or lambda.
struct Frame {
    result: Ty,
    targets: Vec<Target>,
    /// How many lambdas enclose the code.
    depth: u32,
    /// The indexes that enclose the code, for `#`.
    indexed: Vec<places::Indexed>,
    /// The label that `?` goes to in a function that has a `post`, and whether one does.
    exit: Option<(LabelId, bool)>,
    /// The first `?` that leaves the function or lambda itself.
    left_at: Option<Span>,
}

impl Frame {
    fn new(result: Ty, depth: u32) -> Self {
        Self { result, targets: Vec::new(), depth, indexed: Vec::new(), exit: None, left_at: None }
    }
}

impl<'c, 'a> Checker<'c, 'a> {
    fn new(cx: &'c mut Context<'a>, function: FnId, signature: Rc<Signature<'a>>, hints: &'c mut Hints) -> Self {
        Self {
            infer: Inference::new(cx, &signature.scope.predicates),
            types: signature.scope.clone(),
            cx,
            function,
            signature,
            own_type: (Vec::new(), Ty::Void),
            out: Builder::default(),
            names: Names::default(),
            frame: Frame::new(Ty::Void, 0),
            errors: Vec::new(),
            hints,
            stuck: Vec::new(),
            type_args: Vec::new(),
            instantiations: Vec::new(),
            recursion: recursion::Recursion::default(),
            task_list: None,
            granted: Vec::new(),
            default_depth: 0,
            substitution: None,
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
        let ty = self.infer.resolve(ty);
        self.cx.program.show(&ty)
    }

    /// Reports an error, and gives an expression that causes no further ones.
    fn fail(&mut self, error: Diagnostic) -> ExprId {
        let span = error.span().unwrap_or_default();
        self.errors.push(error);
        self.broken(span)
    }

    fn broken(&mut self, span: Span) -> ExprId {
        self.out.add(ExprKind::Error, Ty::Error, span)
    }

    /// A written type, with a variable for each part that is left out.
    fn lower(&mut self, written: &ast::Type) -> Ty {
        self.lower_with(written.span, |cx, scope| cx.lower(scope, written))
    }

    fn lower_with(&mut self, span: Span, lower: impl FnOnce(&mut Context<'a>, &TypeScope) -> Ty) -> Ty {
        let reported = self.cx.diagnostics.len();
        self.types.constants = self.local_constants(span);
        let ty = lower(self.cx, &self.types);
        self.errors.extend(self.cx.diagnostics.drain(reported..));
        let mut is_valid = true;
        for (part, span) in std::mem::take(&mut self.cx.unjudged) {
            let fault = super::declare::judge(self.cx, &mut self.infer, &part, span);
            is_valid &= fault.is_none();
            self.errors.extend(fault);
        }
        let ty = if is_valid { self.infer.fill(&ty) } else { Ty::Error };
        let ty = match &self.substitution {
            Some((callee, args)) => ty.substitute(&self.cx.program[*callee].generics.params, args),
            None => ty,
        };
        self.infer.normalize(self.cx, &ty, span)
    }

    /// Demands that `ty` has a trait that takes no arguments.
    fn require(&mut self, ty: &Ty, id: TraitId, cause: Cause, span: Span) {
        self.infer.require(self.cx, Predicate::new(ty.clone(), TraitRef::plain(id)), cause, span);
    }

    /// The span of the whole declaration being checked.
    fn region(&self) -> Span {
        self.signature.items.iter().map(|item| item.span).reduce(Span::to).unwrap_or_default()
    }
}
