//! Finds the function types whose closures borrow an argument, as a `Fn(&Order) -> bool` does.
//!
//! All closures of one type must agree, and so must two types that a generic one can stand for. So the types fall
//! into classes, and a parameter of a class is lent unless one of its closures wants to own the argument.

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;
use petgraph::unionfind::UnionFind;

use super::Context;
use super::usage::Usage;
use crate::ir::{Body, Definition, ExprId, ExprKind, FnId, LocalId, Program, Ty};
use crate::lower::facts::{Numbering, TypeFacts, is_callable};

/// The most generic function types that are compared with all others. A program that has more lends nothing.
const GENERIC_TYPES: usize = 256;

#[derive(Default)]
pub(crate) struct LentArguments {
    classes: HashMap<Ty, usize>,
    generic: Vec<Ty>,
    /// A class and the position of a parameter.
    lent: HashSet<(usize, usize)>,
    /// The parameters of the lambdas that are written for a built-in, whose own Rust says how they are passed.
    exempt: HashSet<(FnId, LocalId)>,
}

impl LentArguments {
    /// Starts from every parameter that could be lent.
    pub fn new(program: &Program, types: &TypeFacts, bodies: &ArenaMap<FnId, Body>) -> Self {
        let mut survey = Survey::default();
        survey.declarations(program);
        bodies.iter().for_each(|(id, body)| survey.body(program, id, body));
        let Survey { all, fixed, exempt } = survey;
        let all: Vec<Ty> = all.into_iter().collect();
        let generic: Vec<usize> = (0..all.len()).filter(|at| all[*at].contains(&mut is_open)).collect();
        if generic.len() > GENERIC_TYPES {
            return Self::default();
        }
        let mut sets = UnionFind::new(all.len());
        for &first in &generic {
            (0..all.len())
                .filter(|second| may_equal(&all[first], &all[*second]))
                .for_each(|second| _ = sets.union(first, second));
        }
        let (mut lent, mut owned) = (HashSet::default(), HashSet::default());
        for (at, ty) in all.iter().enumerate() {
            for (position, param) in params(ty).iter().enumerate() {
                if fixed.contains(ty) || types.is_copy(param) || is_callable(param) || types.has_lifetime(param) {
                    owned.insert((sets.find(at), position));
                } else if !is_open(param) {
                    lent.insert((sets.find(at), position));
                }
            }
        }
        let generic = generic.into_iter().map(|at| all[at].clone()).collect();
        let classes = all.into_iter().enumerate().map(|(at, ty)| (ty, sets.find(at))).collect();
        Self { classes, generic, lent: &lent - &owned, exempt }
    }

    fn class(&self, function: &Ty) -> Option<usize> {
        let function = plain(function);
        let like = || self.classes.get(self.generic.iter().find(|generic| may_equal(generic, &function))?);
        self.classes.get(&function).or_else(like).copied()
    }

    /// Whether values of the type `function` take the argument at `position` by reference.
    pub fn lends(&self, function: &Ty, position: usize) -> bool {
        !self.lent.is_empty() && self.class(function).is_some_and(|class| self.lent.contains(&(class, position)))
    }

    /// The parameters that are references, of the lambda `expr` in the function `id`. Each comes with its position.
    pub fn of_lambda(&self, id: FnId, body: &Body, expr: ExprId) -> Vec<(usize, LocalId)> {
        let ExprKind::Lambda(lambda) = &body[expr].kind else { return Vec::new() };
        let is_lent =
            |(at, param): &(usize, LocalId)| self.lends(&body[expr].ty, *at) && !self.exempt.contains(&(id, *param));
        lambda.params.iter().copied().enumerate().filter(is_lent).collect()
    }

    /// Takes back what [`wanted`] found, and tells whether that was anything.
    pub fn withdraw(&mut self, wanted: &[(usize, usize)]) -> bool {
        wanted.iter().filter(|parameter| self.lent.remove(parameter)).count() > 0
    }
}

/// The lent parameters that some lambda keeps, changes, or makes a changed value from.
pub(super) fn wanted(context: &Context, bodies: &ArenaMap<FnId, Body>) -> Vec<(usize, usize)> {
    let (arguments, mut wanted) = (context.arguments, Vec::new());
    for (id, body) in bodies.iter().filter(|_| !arguments.lent.is_empty()) {
        let mut lent = Vec::new();
        body.walk(body.value, &mut |expr| {
            lent.extend(arguments.of_lambda(id, body, expr).into_iter().map(|it| (expr, it)))
        });
        if lent.is_empty() {
            continue;
        }
        let numbering = Numbering::new(context.program, context.types, body, HashSet::default());
        let usage = Usage::new(context, &context.signatures[id], &numbering, body);
        for (expr, (position, param)) in lent {
            let (wants, ty) = (usage.of(param), &body[expr].ty);
            let gives_back =
                matches!(ty, Ty::Function { result, .. } if result.contains(&mut |part| *part == body[param].ty));
            if wants.whole || wants.written || wants.part && (wants.updated || gives_back) {
                wanted.extend(arguments.class(ty).map(|class| (class, position)));
            }
        }
    }
    wanted
}

/// The function types of a program, without their `send` flags.
#[derive(Default)]
struct Survey {
    all: HashSet<Ty>,
    /// Those whose values the runtime or foreign code calls.
    fixed: HashSet<Ty>,
    exempt: HashSet<(FnId, LocalId)>,
}

impl Survey {
    fn note(&mut self, ty: &Ty, is_fixed: bool) {
        ty.contains(&mut |part| {
            if !params(part).is_empty() {
                self.all.insert(plain(part));
                self.fixed.extend(is_fixed.then(|| plain(part)));
            }
            false
        });
    }

    fn declarations(&mut self, program: &Program) {
        let fields = program.adts.values().flat_map(|adt| &adt.variants).flat_map(|variant| &variant.fields);
        fields.for_each(|field| self.note(&field.ty, false));
        for block in program.impls.values() {
            block.assoc_types.iter().map(|(_, ty)| ty).chain([&block.self_ty]).for_each(|ty| self.note(ty, false));
        }
        for function in program.functions.values().filter(|function| !program[function.module].builtin) {
            let is_foreign = matches!(function.definition, Definition::Extern(_));
            function
                .params
                .iter()
                .map(|param| &param.ty)
                .chain([&function.result])
                .for_each(|ty| self.note(ty, is_foreign));
        }
    }

    fn body(&mut self, program: &Program, id: FnId, body: &Body) {
        let mut for_builtins = HashSet::default();
        body.walk(body.value, &mut |expr| match &body[expr].kind {
            ExprKind::Lambda(lambda) if for_builtins.contains(&expr) => {
                self.exempt.extend(lambda.params.iter().map(|it| (id, *it)))
            }
            kind => {
                self.note(&body[expr].ty, for_builtins.contains(&expr));
                if let ExprKind::Call { callee, args, .. } = kind
                    && program.builtins.get(*callee).is_some()
                {
                    let pairs = args.iter().zip(&program[*callee].params);
                    for_builtins.extend(
                        pairs.filter(|(_, param)| matches!(param.ty, Ty::Function { .. })).map(|(arg, _)| *arg),
                    );
                }
            }
        });
    }
}

fn params(ty: &Ty) -> &[Ty] {
    if let Ty::Function { params, .. } = ty { params } else { &[] }
}

fn is_open(ty: &Ty) -> bool {
    matches!(ty, Ty::Param(_) | Ty::Assoc(_) | Ty::Never)
}

fn plain(ty: &Ty) -> Ty {
    let mut ty = ty.map_children(plain);
    if let Ty::Function { send, .. } | Ty::Iterator { send, .. } | Ty::Object { send, .. } = &mut ty {
        *send = false;
    }
    ty
}

/// Whether some choice of generic arguments might make the two types one.
fn may_equal(first: &Ty, second: &Ty) -> bool {
    let parts = |ty: &Ty| {
        let mut parts = Vec::new();
        (ty.map_children(|part| (parts.push(part.clone()), Ty::Void).1), parts)
    };
    is_open(first) || is_open(second) || {
        let ((ours, our_parts), (theirs, their_parts)) = (parts(first), parts(second));
        ours == theirs && our_parts.iter().zip(&their_parts).all(|(ours, theirs)| may_equal(ours, theirs))
    }
}
