//! Describes each closure of a file: what it captures and how, and what that costs.

mod boxes;
mod render;

use std::path::Path;

use foldhash::{HashMap, HashSet};

use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::loader::Loader;
use crate::base::{Name, with_deep_stack};
use crate::driver::{self, Analysis, Options};
use crate::ir::{Body, Expr, ExprId, ExprKind, Lambda, LocalId, Program, Receiver};
use crate::lower::ownership::{self, Ownership, Plan};
use crate::{emit, lower, rules};

/// A lambda as it is written, and what becomes of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Closure {
    pub span: Span,
    /// The function that it stands in.
    pub function: Name,
    /// Its type, in Ori's syntax.
    pub ty: String,
    pub captures: Vec<Capture>,
    /// Whether it is ever put behind a counted pointer.
    pub allocates: bool,
    /// Whether all that it captures can cross a task boundary.
    pub sendable: bool,
    /// Whether it runs as a task.
    pub task: bool,
}

/// One binding that a closure captures.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capture {
    pub name: Name,
    /// Its type, in Ori's syntax.
    pub ty: String,
    pub manner: Manner,
    /// The later changes to the binding, which the closure does not see.
    pub unseen: Vec<Span>,
}

/// How a closure gets a capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    Copied,
    /// Its reference counts go up.
    Shared,
    Moved,
    MovedIntoTask,
    /// The closure ends before the binding can change.
    Borrowed,
}

/// The closures of the root module, in source order. `options` are those that the program would be emitted with.
pub fn describe(program: Program, options: &emit::Options) -> Vec<Closure> {
    describe_lowered(program, options.request(), &options.layout()).unwrap_or_default()
}

/// Checks a file, and describes its closures unless it has an error.
pub fn of_file(loader: &dyn Loader, entry: &Path, options: &Options) -> (Analysis, Option<Vec<Closure>>) {
    let mut analysis = driver::check(loader, entry, options);
    let closures = analysis.program.take().and_then(|program| {
        let layout = driver::layout(&program, &analysis, entry, options)?;
        let request = lower::Request { optimizations: options.optimizations, exports: layout.target.exports() };
        describe_lowered(program, request, &layout).map_err(|bug| analysis.diagnostics.push(bug)).ok()
    });
    (analysis, closures)
}

fn describe_lowered(
    mut program: Program,
    request: lower::Request,
    layout: &emit::Layout,
) -> Result<Vec<Closure>, Diagnostic> {
    with_deep_stack(|| {
        let unsendable = rules::unsendable_lambdas(&mut program);
        let mut core = lower::rewrite(&program, request)?;
        let (ownership, boxed) = emit::survey(lower::plan(&mut core, request)?, layout);
        let allocating = boxes::lambdas(&ownership, boxed);
        let describer = Describer { program: &program, ownership: &ownership, unsendable, allocating };
        let mut closures = Vec::new();
        for (id, plan) in ownership.plans.iter().filter(|(id, _)| program[*id].module == program.root) {
            let changes = program[id].body().map(|body| changes(&program, body)).unwrap_or_default();
            let function = Function { name: &program[id].name, plan, changes };
            describer.visit(&function, plan.body.value, &mut vec![], &mut closures);
        }
        closures.sort_by_key(|closure| closure.span);
        closures.dedup();
        Ok(closures)
    })
}

struct Describer<'a> {
    program: &'a Program,
    ownership: &'a Ownership<'a>,
    unsendable: HashSet<Span>,
    allocating: HashSet<Span>,
}

struct Function<'a> {
    name: &'a Name,
    plan: &'a Plan,
    changes: HashMap<LocalId, Vec<Span>>,
}

impl Describer<'_> {
    /// `around` are the expressions that hold `expr`, outermost first.
    fn visit(&self, function: &Function, expr: ExprId, around: &mut Vec<ExprId>, closures: &mut Vec<Closure>) {
        let node = &function.plan.body[expr];
        if let ExprKind::Lambda(lambda) = &node.kind
            && lambda.written
        {
            closures.push(Closure {
                span: node.span,
                function: function.name.clone(),
                ty: self.program.show(&node.ty),
                captures: lambda.captures.iter().map(|&it| self.capture(function, expr, lambda, it, around)).collect(),
                allocates: self.allocating.contains(&node.span) || lambda.task,
                sendable: !self.unsendable.contains(&node.span),
                task: lambda.task,
            });
        }
        around.push(expr);
        node.kind.for_each_child(|child| self.visit(function, child, around, closures));
        around.pop();
    }

    fn capture(&self, function: &Function, expr: ExprId, lambda: &Lambda, id: LocalId, around: &[ExprId]) -> Capture {
        let Function { plan, changes, .. } = function;
        let (local, span) = (&plan.body[id], plan.body[expr].span);
        let manner = match plan.captures.get(&(expr, id)) {
            _ if self.ownership.types.is_copy(&local.ty) || plan.locals[id].copy_closure => Manner::Copied,
            Some(ownership::Capture::Move) if lambda.task => Manner::MovedIntoTask,
            Some(ownership::Capture::Lend) => Manner::Borrowed,
            Some(ownership::Capture::Move) => Manner::Moved,
            Some(ownership::Capture::Clone) | None => Manner::Shared,
        };
        // What stands before the lambda in a loop comes after it in the next round.
        let around = || around.iter().map(|&it| &plan.body[it]);
        let is_loop =
            |it: &&Expr| matches!(it.kind, ExprKind::For { .. } | ExprKind::While { .. } | ExprKind::Loop { .. });
        let round = around().filter(is_loop).find(|it| !it.span.contains(local.span));
        let is_later = |change: &Span| {
            round.is_some_and(|round| round.span.contains(*change))
                || change.end >= span.end && !around().any(|it| keeps_apart(&plan.body, it, span, *change))
        };
        let changes = changes.get(&id).into_iter().flatten().copied();
        let unseen = changes.filter(|change| is_later(change) && !span.contains(*change)).collect();
        Capture { name: local.name.clone(), ty: self.program.show(&local.ty), manner, unseen }
    }
}

/// Whether `first` and `second` lie in different branches of `expr`, so that only one of them runs.
fn keeps_apart(body: &Body, expr: &Expr, first: Span, second: Span) -> bool {
    let branches: Vec<ExprId> = match &expr.kind {
        ExprKind::If { then, otherwise, .. } => std::iter::once(*then).chain(*otherwise).collect(),
        ExprKind::Match { arms, .. } => arms.iter().map(|arm| arm.body).collect(),
        _ => return false,
    };
    let branch_of = |span: Span| branches.iter().find(|&&branch| body[branch].span.contains(span));
    branch_of(first).zip(branch_of(second)).is_some_and(|(first, second)| first != second)
}

/// Where each local is assigned to, or has a mutating method called on it.
fn changes(program: &Program, body: &Body) -> HashMap<LocalId, Vec<Span>> {
    let mut changes: HashMap<LocalId, Vec<Span>> = HashMap::default();
    body.walk(body.value, &mut |expr| {
        let place = match &body[expr].kind {
            ExprKind::Assign { place, .. } => Some(place),
            ExprKind::Call { callee, args, .. } if program[*callee].receiver == Receiver::Mutable => args.first(),
            _ => None,
        };
        if let Some(local) = place.and_then(|place| body.place_root(*place)) {
            changes.entry(local).or_default().push(body[expr].span);
        }
    });
    changes
}
