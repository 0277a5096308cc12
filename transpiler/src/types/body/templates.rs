//! The `let` lambdas that serve at several types.
//!
//! A Rust closure has one type. So a `let` of a lambda that leaves a parameter's type out is kept as a template,
//! and checked at each use, where the arguments are known. Every type at which it is used becomes one `let` at the
//! place of the original, so each captures at the same moment. A `let` of a generic function is a template too.

use std::ops::Index;

use foldhash::HashMap;

use super::names::Names;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits::COPIES;
use crate::ir::{ExprId, LocalId, LocalKind, ModuleId, Ty, Tys};
use crate::resolve::Def;
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::context::{Context, has_vars};
use crate::types::infer::Inference;

/// The most expressions that the templates of one function may grow to.
const EXPANSION: usize = 1_000_000;

/// The templates of one body.
#[derive(Default)]
pub(super) struct Templates<'a> {
    all: Vec<(Template<'a>, Instances)>,
    /// The uses for which templates are being checked, outermost first.
    open: Vec<Span>,
    /// The first that has passed the limit on copies.
    excessive: Option<&'a Ident>,
}

#[derive(Default)]
struct Instances {
    all: Vec<Instance>,
    /// Those whose parameter types are fully known, by those types.
    settled: HashMap<Tys, LocalId>,
    /// The positions of the others.
    unsettled: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TemplateId(usize);

pub(super) struct Template<'a> {
    pub(super) name: &'a Ident,
    pub(super) lambda: ast::ExprId,
    pub(super) labels: Vec<Ident>,
    pub(super) kind: LocalKind,
    /// The scope and the depth of lambdas where it is written.
    pub(super) mark: usize,
    pub(super) depth: u32,
}

/// A template at one type.
pub(super) struct Instance {
    pub(super) local: LocalId,
    pub(super) value: ExprId,
    pub(super) ty: Ty,
}

impl<'a> Index<TemplateId> for Templates<'a> {
    type Output = Template<'a>;

    fn index(&self, id: TemplateId) -> &Template<'a> {
        &self.all[id.0].0
    }
}

impl<'a> Templates<'a> {
    pub(super) fn declare(&mut self, template: Template<'a>) -> TemplateId {
        self.all.push((template, Instances::default()));
        TemplateId(self.all.len() - 1)
    }

    pub(super) fn instances(&self, id: TemplateId) -> &[Instance] {
        &self.all[id.0].1.all
    }

    /// The local of the instance that has these parameter types.
    pub(super) fn find(&mut self, infer: &mut Inference, id: TemplateId, params: &[Ty]) -> Option<LocalId> {
        let Instances { all, settled, unsettled } = &mut self.all[id.0].1;
        let mut found = None;
        unsettled.retain(|&position| {
            let Ty::Function { params: known, .. } = &all[position].ty else { return false };
            let known: Tys = known.iter().map(|ty| infer.resolve(ty)).collect();
            if known.iter().any(has_vars) {
                found = found.or((*known == *params).then_some(all[position].local));
                return true;
            }
            settled.entry(known).or_insert(all[position].local);
            false
        });
        // Arguments that have errors fit any instance.
        let any = || settled.values().min().filter(|_| params.iter().all(|ty| *ty == Ty::Error));
        found.or_else(|| any().or(settled.get(params)).copied())
    }

    /// Whether there is room for another instance, in a body that has this many expressions so far.
    pub(super) fn admits(&mut self, id: TemplateId, expressions: usize) -> bool {
        let count = self.instances(id).len();
        if count >= COPIES || (count > 0 && expressions > EXPANSION) {
            self.excessive.get_or_insert(self.all[id.0].0.name);
        }
        self.excessive.is_none()
    }

    /// The error for a body whose templates have passed a limit.
    pub(super) fn refusal(&self) -> Option<Diagnostic> {
        let name = self.excessive?;
        let error =
            Diagnostic::new(codes::TOO_MANY_COPIES, name.span, format!("`{}` is used at too many types", name.name));
        let note =
            format!("a lambda is copied for each, up to {COPIES} times and {EXPANSION} expressions in a function");
        Some(error.note(note).help("write the types of its parameters, and those of the lambdas that call it"))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Starts an instance for the use at `span`.
    pub(super) fn open(&mut self, span: Span) {
        self.open.push(span);
    }

    /// Ends the instance that was started last.
    pub(super) fn close(&mut self, id: TemplateId, instance: Instance) {
        self.open.pop();
        let instances = &mut self.all[id.0].1;
        instances.unsettled.push(instances.all.len());
        instances.all.push(instance);
    }

    /// The uses through which the checker has come to the code that it is in.
    pub(super) fn open_uses(&self) -> &[Span] {
        &self.open
    }
}

/// The names of the parameters, if `value` is a lambda or a declared function that leaves a type of one open.
pub(super) fn open_labels(
    cx: &Context<'_>,
    module: ModuleId,
    names: &Names<'_>,
    value: ast::ExprId,
) -> Option<Vec<Ident>> {
    match &cx.unit(module).ast.exprs[value].kind {
        ast::ExprKind::Lambda { params, .. } if params.iter().any(|(_, ty)| ty.is_none()) => {
            Some(params.iter().map(|(name, _)| name.clone()).collect())
        }
        ast::ExprKind::Name(name) if names.get(name).is_none() => {
            let Def::Function(id) = cx.input.scopes.value(module, name)? else { return None };
            let (params, signature) = (&cx.program[id].params, cx.signatures.get(id)?);
            let label = |(at, param): (usize, &crate::ir::Param)| {
                let span = cx.parameter_name(id, at).map_or(cx.program[id].span, |name| name.span);
                Ident { name: param.name.clone(), span }
            };
            let is_open = |part: &Ty| matches!(part, Ty::Param(_) | Ty::Var(_));
            let is_plain = signature.capabilities.is_empty()
                && signature.params.iter().all(|param| param.default.is_none() && !param.variadic);
            (is_plain && params.iter().any(|param| param.ty.contains(&mut |part| is_open(part))))
                .then(|| params.iter().enumerate().map(label).collect())
        }
        _ => None,
    }
}
