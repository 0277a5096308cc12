//! Finds the functions that give back a changed argument, and where it is in their result.

use foldhash::HashSet;

use crate::ir::{
    AdtKind, BinaryOp, Body, Element, Entry, ExprId, ExprKind, FnId, ImplKind, LocalId, Owner, Pattern, Program,
    Receiver, Role, Stmt, Ty,
};
use crate::lower::facts::{TypeFacts, as_local, children, leaves, results, success_variant};

/// Where the state is in a result `S`, `(S, T)`, `Option<S>`, `Result<(T, S), E>` or the like.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// The position that the parameter was declared at.
    pub param: usize,
    /// The position of `Some` or `Ok`, if the result is an `Option` or a `Result`.
    pub success: Option<usize>,
    /// The position of the state in the tuple, if there is one.
    pub slot: Option<usize>,
}

impl Shape {
    pub fn of(program: &Program, types: &TypeFacts, id: FnId, body: &Body) -> Option<Self> {
        let function = &program[id];
        let is_own = match function.owner {
            Owner::Module => program.main != Some(id),
            Owner::Impl(block) => program[block].kind == ImplKind::Inherent,
            Owner::Trait(_) => false,
        };
        if !is_own
            || function.role != Role::Function
            || function.receiver == Receiver::Mutable
            || types.has_lifetime(&function.result)
        {
            return None;
        }
        let success = success_variant(program, &function.result);
        let shape = |(param, state): (usize, &Ty)| {
            let is_collection = matches!(state, Ty::List(_) | Ty::Map(..)) || state.args_of(program.lang.set).is_some();
            // A collection moves as cheaply as it is lent, but a caller can keep it through a failure only if it lends it.
            let is_state = is_record(program, types, state) || is_collection && success.is_some();
            let slot = match (Self { param, success, slot: None }).payload(&function.result) {
                payload if payload == state => None,
                Ty::Tuple(parts) if parts.iter().filter(|part| *part == state).count() == 1 => {
                    parts.iter().position(|part| part == state).map(Some)?
                }
                _ => return None,
            };
            let is_only = function.params.iter().filter(|other| other.ty == *state).count() == 1;
            let gives_back =
                || Carried { types, body, state, locals: HashSet::from_iter([body.params[param]]) }.reaches_result();
            (is_state && is_only && types.has_placeholder(state) && gives_back()).then_some(Self {
                param,
                success,
                slot,
            })
        };
        function.params.iter().map(|param| &param.ty).enumerate().find_map(shape)
    }

    /// What is inside the `Some` or `Ok` of a result, or else the result.
    pub fn payload<'t>(&self, result: &'t Ty) -> &'t Ty {
        match result {
            Ty::Adt(_, args) if self.success.is_some() => &args[0],
            _ => result,
        }
    }

    /// The types that stand beside the state.
    pub fn others(&self, payload: &Ty) -> Vec<Ty> {
        let (Some(slot), Ty::Tuple(parts)) = (self.slot, payload) else { return Vec::new() };
        [&parts[..slot], &parts[slot + 1..]].concat()
    }

    /// A payload without its state.
    pub fn rest(&self, payload: &Ty) -> Ty {
        match self.others(payload) {
            mut only if only.len() == 1 => only.remove(0),
            all => Ty::tuple(all),
        }
    }

    /// A result without its state.
    pub fn narrowed(&self, result: &Ty) -> Ty {
        let rest = self.rest(self.payload(result));
        match result {
            Ty::Adt(id, args) if self.success.is_some() => {
                Ty::adt(*id, std::iter::once(rest).chain(args[1..].to_vec()))
            }
            _ => rest,
        }
    }
}

/// Whether `ty` is a struct that costs something to move and rebuild.
pub(super) fn is_record(program: &Program, types: &TypeFacts, ty: &Ty) -> bool {
    matches!(ty, Ty::Adt(id, _) if program[*id].kind == AdtKind::Struct && program[*id].native.is_none())
        && !types.is_copy(ty)
        && !types.has_lifetime(ty)
}

/// Follows what a parameter owns through a body. A wrong answer changes the Rust, and no result.
struct Carried<'a> {
    types: &'a TypeFacts<'a>,
    body: &'a Body,
    state: &'a Ty,
    locals: HashSet<LocalId>,
}

impl Carried<'_> {
    fn reaches_result(mut self) -> bool {
        self.visit(self.body.value);
        results(self.body).into_iter().any(|result| self.carries(result, false))
    }

    fn visit(&mut self, expr: ExprId) {
        let body = self.body;
        match &body[expr].kind {
            ExprKind::Block { statements, value } => {
                for statement in statements {
                    let (Stmt::Let { value, .. } | Stmt::Expr(value)) = statement;
                    self.visit(*value);
                    if let Stmt::Let { pattern, .. } = statement {
                        self.bind(pattern, *value);
                    }
                }
                value.iter().for_each(|value| self.visit(*value));
            }
            ExprKind::Match { scrutinee, arms, .. } => {
                self.visit(*scrutinee);
                arms.iter().for_each(|arm| self.bind(&arm.pattern, *scrutinee));
                arms.iter().for_each(|arm| self.visit(arm.body));
            }
            kind => kind.for_each_child(|child| self.visit(child)),
        }
    }

    fn bind(&mut self, pattern: &Pattern, value: ExprId) {
        if self.carries(value, false) {
            self.locals.extend(pattern.bindings());
        }
    }

    /// A part that holds more of the same type, as a tree's child does, counts only `in_state`.
    fn carries(&self, expr: ExprId, in_state: bool) -> bool {
        let body = self.body;
        let holds_state = |ty: &Ty| ty.contains(&mut |part| part == self.state);
        leaves(body, expr).into_iter().filter(|leaf| !self.types.is_copy(&body[*leaf].ty)).any(|leaf| {
            let (ty, carries) = (&body[leaf].ty, |part: &ExprId| self.carries(*part, in_state));
            match &body[leaf].kind {
                ExprKind::Field(base, _) => {
                    (in_state || body[*base].ty != *self.state || !holds_state(ty)) && carries(base)
                }
                ExprKind::Construct { .. } | ExprKind::Tuple(_) => {
                    children(body, leaf).into_iter().any(|part| self.carries(part, in_state || ty == self.state))
                }
                ExprKind::List(elements) => matches!(elements.first(), Some(Element::Spread(list)) if carries(list)),
                ExprKind::Map(entries) => matches!(entries.first(), Some(Entry::Spread(map)) if carries(map)),
                ExprKind::Binary(BinaryOp::Add, first, _)
                | ExprKind::Propagate { value: first, .. }
                | ExprKind::Coalesce { value: first, .. } => carries(first),
                ExprKind::Call { args, .. } | ExprKind::Apply { args, .. } => {
                    let comes_back =
                        |arg: &Ty| ty.contains(&mut |part| part == arg) || holds_state(arg) && holds_state(ty);
                    args.iter().any(|arg| comes_back(&body[*arg].ty) && carries(arg))
                }
                _ => as_local(body, leaf).is_some_and(|local| self.locals.contains(&local)),
            }
        })
    }
}
