//! Infers how each function takes its arguments.
//!
//! A parameter starts out borrowed, and becomes owned when the body is found to keep it. Passing it on to an owned
//! parameter keeps it, so within a recursion the callers of a function are revisited whenever it changes.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use la_arena::ArenaMap;

use super::usage::{Usage, Wants};
use super::{Context, LentArguments, Passing, Request, Signature, is_unboxed, tail_calls};
use crate::ir::{
    Access, Body, Builtin, CallGraph, Definition, ExprId, ExprKind, FnId, Function, ImplKind, LocalId, Owner,
    PatternKind, Program, Receiver, Role, Stmt, Ty,
};
use crate::lower::facts::{Numbering, TypeFacts, is_callable};

type Signatures = ArenaMap<FnId, Signature>;

pub(crate) fn infer(
    program: &Program,
    types: &TypeFacts,
    arguments: &LentArguments,
    bodies: &ArenaMap<FnId, Body>,
    graph: &CallGraph,
    request: Request,
) -> Signatures {
    let signatures = program.functions.iter().map(|(id, _)| (id, declared(program, types, id))).collect();
    let mut inference = Inference { program, types, arguments, bodies, graph, request, signatures };
    for group in graph.groups.iter().filter(|_| request.optimizations.has_moves()) {
        let open: Vec<FnId> = group.iter().copied().filter(|id| inference.is_open(*id)).collect();
        if !open.is_empty() {
            inference.group(group, &open, graph.is_recursive(group));
        }
    }
    inference.signatures
}

/// The signature that follows from the declaration alone.
fn declared(program: &Program, types: &TypeFacts, id: FnId) -> Signature {
    let function = &program[id];
    if let Some(builtin) = program.builtins.get(id) {
        return Signature {
            params: builtin_passings(function, builtin),
            unboxed_result: is_callable(&function.result),
        };
    }
    if let Definition::Extern(external) = &function.definition {
        let lends = function.params.iter().enumerate().map(|(at, param)| external.lends(at, &param.ty, &program.lang));
        let params = lends.map(|lends| if lends { Passing::Borrowed } else { Passing::Owned }).collect();
        return Signature { params, unboxed_result: false };
    }
    if let Some(declaration) = program.declaration_of(id) {
        let mut signature = declared(program, types, declaration);
        // The runtime's traits take and give boxed iterators, whatever their templates accept.
        signature
            .params
            .iter_mut()
            .filter(|passing| **passing == Passing::Kept)
            .for_each(|passing| *passing = Passing::Owned);
        return Signature { unboxed_result: false, ..signature };
    }
    let passing = |(at, ty): (usize, &Ty)| match function.receiver {
        Receiver::Mutable if at == 0 => Passing::Mutable,
        Receiver::None | Receiver::Mutable => Passing::Owned,
        Receiver::Value if types.is_copy(ty) || is_callable(ty) || gives_back(function, ty) => Passing::Owned,
        Receiver::Value if at == 0 || matches!(function.owner, Owner::Trait(_)) => Passing::Borrowed,
        Receiver::Value => Passing::Owned,
    };
    let params = function.params.iter().map(|param| &param.ty).enumerate().map(passing).collect();
    Signature { params, unboxed_result: false }
}

fn builtin_passings(function: &Function, builtin: &Builtin) -> Vec<Passing> {
    let keeps_functions = function.result.contains(&mut is_callable);
    (function.params.iter().zip(&builtin.access))
        .map(|(param, access)| match (access, &param.ty) {
            (Access::Writes, _) => Passing::Mutable,
            (Access::Reads, _) => Passing::Borrowed,
            (Access::Consumes, Ty::Function { .. }) if !keeps_functions && !param.task => Passing::Callback,
            (Access::Consumes, Ty::Function { .. } | Ty::Iterator { .. }) => Passing::Kept,
            (Access::Consumes, _) => Passing::Owned,
        })
        .collect()
}

fn gives_back(function: &Function, ty: &Ty) -> bool {
    function.result.contains(&mut |part| part == ty)
}

struct Inference<'a> {
    program: &'a Program,
    types: &'a TypeFacts<'a>,
    arguments: &'a LentArguments,
    bodies: &'a ArenaMap<FnId, Body>,
    graph: &'a CallGraph,
    request: Request,
    signatures: Signatures,
}

impl Inference<'_> {
    /// Whether the function's body may shape its signature.
    fn is_open(&self, id: FnId) -> bool {
        self.bodies.contains_idx(id)
            && match self.program[id].owner {
                Owner::Module => self.program.panic_handler != Some(id),
                Owner::Trait(_) => false,
                Owner::Impl(block) => {
                    !matches!(self.program[block].kind, ImplKind::Trait(_))
                        && !self.program.is_exported(id, self.request.exports)
                }
            }
    }

    fn group(&mut self, group: &[FnId], open: &[FnId], recursive: bool) {
        let numberings: Vec<Numbering> = open
            .iter()
            .map(|id| Numbering::new(self.program, self.types, &self.bodies[*id], HashSet::default()))
            .collect();
        for id in open {
            self.signatures[*id] = self.lightest(*id, recursive);
        }
        let mut callers: HashMap<FnId, Vec<usize>> = HashMap::default();
        for (at, id) in open.iter().enumerate().filter(|_| recursive) {
            self.graph.callees(*id).for_each(|callee| callers.entry(callee).or_default().push(at));
        }
        let mut pending: BTreeSet<usize> = (0..open.len()).collect();
        while let Some(at) = pending.pop_first() {
            let (id, signature) = (open[at], self.revised(open[at], &numberings[at], recursive));
            if recursive && signature != self.signatures[id] {
                pending.extend(callers.get(&id).into_iter().flatten().chain([&at]));
            }
            self.signatures[id] = signature;
        }
        if recursive {
            self.find_wrapped_callbacks(group);
        } else {
            self.try_unboxed_result(open[0], &numberings[0]);
        }
    }

    fn lightest(&self, id: FnId, recursive: bool) -> Signature {
        let function = &self.program[id];
        let fixed = self.program.is_exported(id, self.request.exports) || self.program.main == Some(id);
        let passing = |(at, ty): (usize, &Ty)| match ty {
            _ if at == 0 && function.receiver == Receiver::Mutable => Passing::Mutable,
            _ if at == 0 && function.receiver == Receiver::Value && is_callable(ty) => Passing::Owned,
            Ty::Function { .. } if !fixed && recursive => Passing::CallbackRef,
            Ty::Function { .. } if !fixed => Passing::Callback,
            Ty::Function { .. } | Ty::Iterator { .. } if !recursive => Passing::Kept,
            _ if fixed || is_callable(ty) || self.types.is_copy(ty) || self.types.holds_channel(ty) => Passing::Owned,
            // A recursion that makes a tree from a tree can reuse its cells.
            Ty::Adt(adt, _) if recursive && *ty == function.result && self.types.is_linked(*adt) => Passing::Owned,
            _ => Passing::Borrowed,
        };
        let params = function.params.iter().map(|param| &param.ty).enumerate().map(passing).collect();
        Signature { params, unboxed_result: false }
    }

    fn usage(&self, signature: &Signature, id: FnId, numbering: &Numbering) -> Usage {
        let Self { program, types, arguments, request, .. } = *self;
        Usage::new(
            &Context { program, types, signatures: &self.signatures, arguments, request },
            signature,
            numbering,
            &self.bodies[id],
        )
    }

    fn revised(&self, id: FnId, numbering: &Numbering, recursive: bool) -> Signature {
        let (body, mut signature) = (&self.bodies[id], self.signatures[id].clone());
        let usage = self.usage(&signature, id, numbering);
        let function = &self.program[id];
        for (at, (passing, param)) in signature.params.iter_mut().zip(&body.params).enumerate() {
            let wants = usage.of(*param);
            let is_fixed =
                at == 0 && function.receiver != Receiver::None || self.program.is_exported(id, self.request.exports);
            *passing = match wants.celled && !wants.written && !is_fixed {
                true => Passing::Cell,
                false => self.needed(id, *passing, &body[*param].ty, wants),
            };
        }
        for call in if recursive { tail_calls::find(self.program, self.types, id, body) } else { Vec::new() } {
            for at in tail_calls::obstacles(&signature, &usage, body, call) {
                signature.params[at] = Passing::Owned;
            }
        }
        signature
    }

    fn needed(&self, id: FnId, passing: Passing, ty: &Ty, wants: Wants) -> Passing {
        let rebuilt = wants.part && (wants.updated || gives_back(&self.program[id], ty));
        match passing {
            Passing::Mutable => passing,
            _ if wants.written => Passing::Owned,
            Passing::Kept if self.program.is_exported(id, self.request.exports) => passing,
            _ if wants.boxed => Passing::Owned,
            Passing::Callback if wants.whole => Passing::Kept,
            Passing::CallbackRef if wants.whole => Passing::Owned,
            Passing::Borrowed if wants.whole || rebuilt => Passing::Owned,
            _ => passing,
        }
    }

    /// A callback that a recursion passes anything but a callback of its own would get a new type on each round.
    fn find_wrapped_callbacks(&mut self, group: &[FnId]) {
        let members: HashSet<FnId> = group.iter().copied().collect();
        let mut wrapped = false;
        for (caller, body) in group.iter().filter_map(|id| Some((*id, self.bodies.get(*id)?))) {
            let is_own = |arg: ExprId| {
                body.params.iter().zip(&self.signatures[caller].params).any(|(param, passing)| {
                    passing.is_callback() && matches!(body[arg].kind, ExprKind::Local(local) if local == *param)
                })
            };
            body.walk(body.value, &mut |expr| {
                if let ExprKind::Call { callee, args, .. } = &body[expr].kind
                    && members.contains(callee)
                {
                    let mut passed = args.iter().zip(&self.signatures[*callee].params);
                    wrapped |= passed.any(|(arg, passing)| passing.is_callback() && !is_own(*arg));
                }
            });
        }
        for id in group.iter().filter(|_| wrapped) {
            let callbacks = self.signatures[*id].params.iter_mut().filter(|passing| **passing == Passing::CallbackRef);
            callbacks.for_each(|passing| *passing = Passing::CallbackDyn);
        }
    }

    /// An `impl Fn` result is tied to the lifetimes of all parameters, so none of them may be lent.
    fn try_unboxed_result(&mut self, id: FnId, numbering: &Numbering) {
        let (function, body) = (&self.program[id], &self.bodies[id]);
        let eligible = match (function.role, function.owner) {
            (Role::Constant, _) => matches!(body[body.value].kind, ExprKind::Lambda(_)),
            (_, Owner::Impl(block)) => self.program[block].kind == ImplKind::Inherent,
            _ => true,
        };
        if !eligible
            || !is_callable(&function.result)
            || function.receiver == Receiver::Mutable
            || returns(body, body.value)
        {
            return;
        }
        let mut signature = Signature { unboxed_result: true, ..self.lightest(id, false) };
        let usage = self.usage(&signature, id, numbering);
        let mut unboxed = HashSet::default();
        for (passing, param) in signature.params.iter_mut().zip(&body.params) {
            *passing = match self.needed(id, *passing, &body[*param].ty, usage.of(*param)) {
                Passing::Callback | Passing::Kept => Passing::Kept,
                _ => Passing::Owned,
            };
            unboxed.extend((*passing == Passing::Kept).then_some(*param));
        }
        if self.has_one_shape(body, body.value, &usage, &mut unboxed) {
            self.signatures[id] = signature;
        }
    }

    fn has_one_shape(&self, body: &Body, expr: ExprId, usage: &Usage, unboxed: &mut HashSet<LocalId>) -> bool {
        let ExprKind::Block { statements, value: Some(value) } = &body[expr].kind else {
            return is_unboxed(body, expr, &self.signatures, &|local| unboxed.contains(&local));
        };
        for statement in statements {
            if let Stmt::Let { pattern, value, otherwise: None } = statement
                && let PatternKind::Bind(local, None) = pattern.kind
                && is_callable(&pattern.ty)
                && usage.demand_of(body, local) != Passing::Owned
                && self.has_one_shape(body, *value, usage, unboxed)
            {
                unboxed.insert(local);
            }
        }
        self.has_one_shape(body, *value, usage, unboxed)
    }
}

/// Whether `expr` can leave its function early.
fn returns(body: &Body, expr: ExprId) -> bool {
    let mut found = matches!(body[expr].kind, ExprKind::Return(_));
    if !matches!(body[expr].kind, ExprKind::Lambda(_)) {
        body[expr].kind.for_each_child(|child| found = found || returns(body, child));
    }
    found
}
