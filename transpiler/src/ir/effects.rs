//! What running an expression can do besides giving its value and changing locals.
//!
//! Built-ins declare their effects, and those of all other functions follow from their bodies. Where the code that
//! runs is not known, as for a closure that was stored, the answer is that it may do anything.

use std::ops::{BitOr, BitOrAssign};
use std::rc::Rc;

use la_arena::ArenaMap;

use super::{
    BinaryOp, Body, CallGraph, Definition, ExprId, ExprKind, FnId, Holders, ImplKind, Intrinsic, Literal, Owner, Piece,
    Program, Ty, UnaryOp,
};

/// A set of effects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    pub const NONE: Self = Self(0);
    pub const PANICS: Self = Self(1);
    /// It reads or changes something outside the program's values: a stream, a file, the clock or a channel.
    pub const IO: Self = Self(1 << 1);
    /// It lets other tasks run, and can be cancelled meanwhile.
    pub const SUSPENDS: Self = Self(1 << 2);
    /// It panics on purpose, as an assertion does.
    pub const ASSERTS: Self = Self(1 << 3);
    /// It closes a channel.
    pub const CLOSES: Self = Self(1 << 4);
    /// It needs the runtime's `tasks` feature.
    pub const TASKS: Self = Self(1 << 5);
    /// It does whatever the functions and iterators do that its own function was given.
    const OF_ARGUMENTS: Self = Self(1 << 6);
    /// What code that is not known may do.
    const UNKNOWN: Self = Self(Self::PANICS.0 | Self::IO.0 | Self::SUSPENDS.0);

    /// What a word after the template of `#rust(…)` declares.
    pub(crate) fn named(word: &str) -> Option<Self> {
        Some(match word {
            "pure" => Self::NONE,
            "panics" => Self::PANICS,
            "asserts" => Self::PANICS | Self::ASSERTS,
            "io" => Self::IO,
            "closes" => Self::CLOSES,
            "tasks" => Self::TASKS,
            _ => return None,
        })
    }

    /// Whether it has any of `others`.
    pub fn has(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }

    pub fn is_pure(self) -> bool {
        self == Self::NONE
    }

    fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    fn when(self, holds: bool) -> Self {
        if holds { self } else { Self::NONE }
    }

    /// These effects, where the arguments of their function may be anything.
    fn settled(self) -> Self {
        self.without(Self::OF_ARGUMENTS) | Self::UNKNOWN.when(self.has(Self::OF_ARGUMENTS))
    }
}

impl BitOr for Effects {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl FromIterator<Effects> for Effects {
    fn from_iter<I: IntoIterator<Item = Self>>(all: I) -> Self {
        all.into_iter().fold(Self::NONE, BitOr::bitor)
    }
}

/// The effects of each function of a program.
pub(crate) struct EffectTable<'a> {
    program: &'a Program,
    functions: Rc<ArenaMap<FnId, Effects>>,
    /// The types on which a comparison, a template or a built-in runs an `impl` of the program's own.
    coded: Rc<Holders>,
    /// The types whose values run code when they go.
    dropping: Rc<Holders>,
}

impl<'a> EffectTable<'a> {
    /// With `is_open`, Rust code may implement the program's traits and fill its generic parameters.
    pub fn new<'b>(program: &'a Program, bodies: impl Iterator<Item = (FnId, &'b Body)>, is_open: bool) -> Self {
        let bodies: ArenaMap<FnId, &Body> = bodies.collect();
        let implementing = |wants_drop: bool| {
            let types = program.impls.values().filter_map(|block| match (&block.kind, &block.self_ty) {
                (ImplKind::Trait(bound), Ty::Adt(adt, _)) if !program[block.module].builtin => {
                    let fits =
                        program[program[bound.id].module].builtin && (bound.id == program.lang.drop) == wants_drop;
                    fits.then_some(*adt)
                }
                _ => None,
            });
            let foreign = program.adts.iter().filter(|(_, adt)| adt.native.is_some() && !program[adt.module].builtin);
            Rc::new(Holders::of(program, types.chain(foreign.map(|(id, _)| id))))
        };
        let functions = Rc::new(program.functions.iter().map(|(id, _)| (id, declared(program, id, is_open))).collect());
        let mut table = Self { program, functions, coded: implementing(false), dropping: implementing(true) };
        let graph = CallGraph::new(program, bodies.iter().map(|(id, body)| (id, *body)));
        for group in graph.groups.iter().filter(|group| program.builtins.get(group[0]).is_none() || group.len() > 1) {
            table.solve(&graph, &bodies, group);
        }
        table
    }

    /// Functions that call each other have the same effects, so a few rounds find them whatever their number.
    fn solve(&mut self, graph: &CallGraph, bodies: &ArenaMap<FnId, &Body>, group: &[FnId]) {
        let own: Vec<FnId> = group.iter().copied().filter(|id| self.program.builtins.get(*id).is_none()).collect();
        let mut known = None;
        loop {
            let found: Effects = own
                .iter()
                .map(|id| self.functions[*id] | self.of_definition(graph, *id, bodies.get(*id).copied()))
                .collect();
            own.iter().for_each(|id| Rc::make_mut(&mut self.functions)[*id] = found);
            if !graph.is_recursive(group) || known.replace(found) == Some(found) {
                return;
            }
        }
    }

    fn of_definition(&self, graph: &CallGraph, id: FnId, body: Option<&Body>) -> Effects {
        let implementations = graph.callees(id).filter(|callee| self.program.declaration_of(*callee) == Some(id));
        let own = body.map(|body| self.below(body, body.value));
        implementations.map(|callee| self.functions[callee]).chain(own).collect()
    }

    /// The same answers for `program`, which passes have made from this table's. The functions that they add are pure.
    pub fn for_program<'b>(&self, program: &'b Program) -> EffectTable<'b> {
        let Self { functions, coded, dropping, .. } = self;
        EffectTable { program, functions: functions.clone(), coded: coded.clone(), dropping: dropping.clone() }
    }

    /// What a call of the function can do.
    pub fn of_function(&self, id: FnId) -> Effects {
        self.functions[id].settled()
    }

    /// What `expr` can do, with all its operands.
    pub fn of(&self, body: &Body, expr: ExprId) -> Effects {
        self.below(body, expr).settled()
    }

    fn below(&self, body: &Body, expr: ExprId) -> Effects {
        let mut effects = self.node(body, expr);
        match &body[expr].kind {
            ExprKind::Lambda(_) => {}
            ExprKind::Catch(inner) => effects |= self.below(body, *inner).without(Effects::PANICS | Effects::ASSERTS),
            kind => kind.for_each_child(|child| effects |= self.below(body, child)),
        }
        effects
    }

    fn node(&self, body: &Body, expr: ExprId) -> Effects {
        let ty = |operand: &ExprId| &body[*operand].ty;
        let own = match &body[expr].kind {
            ExprKind::Call { callee, types, args } => self.call(body, expr, *callee, types, args),
            ExprKind::Apply { callee, .. } => self.latent(body, *callee),
            ExprKind::For { source, .. } if matches!(ty(source), Ty::Iterator { .. }) => self.latent(body, *source),
            ExprKind::Index(base, key) if matches!(ty(base), Ty::Map(..)) => self.of_impls(ty(key)),
            ExprKind::Index(..) | ExprKind::Range { step: Some(_), .. } => Effects::PANICS,
            ExprKind::Map(_) | ExprKind::Collect { .. } if let Ty::Map(key, _) = ty(&expr) => self.of_impls(key),
            ExprKind::Unary(UnaryOp::Neg, operand) => {
                Effects::PANICS.when(*ty(operand) != Ty::Float && !matches!(body[*operand].kind, ExprKind::Literal(_)))
            }
            ExprKind::Binary(op, left, right) | ExprKind::Assign { op: Some(op), place: left, value: right } => {
                self.operator(*op, ty(left), &body[*right].kind)
            }
            ExprKind::Template(pieces) => (pieces.iter())
                .map(|piece| if let Piece::Value(value, _) = piece { self.of_impls(ty(value)) } else { Effects::NONE })
                .collect(),
            _ => Effects::NONE,
        };
        own | Effects::UNKNOWN.when(self.dropping.occur_in(ty(&expr)))
    }

    fn operator(&self, op: BinaryOp, ty: &Ty, right: &ExprKind) -> Effects {
        use BinaryOp::{Add, Div, FloorDiv, Mul, Pow, Rem, Shl, Shr, Sub};
        match (op, ty, right) {
            (Div | FloorDiv | Rem, Ty::Int, ExprKind::Literal(Literal::Int(1..))) => Effects::NONE,
            (Add | Sub | Mul | Div | FloorDiv | Rem | Pow | Shl | Shr, ..) => {
                Effects::PANICS.when(matches!(ty, Ty::Int | Ty::Byte))
            }
            _ => self.of_impls(ty),
        }
    }

    fn call(&self, body: &Body, call: ExprId, callee: FnId, types: &[Ty], args: &[ExprId]) -> Effects {
        let (function, effects) = (&self.program[callee], self.functions.get(callee).copied().unwrap_or_default());
        let of_arguments = || -> Effects {
            let code = args.iter().filter(|arg| matches!(body[**arg].ty, Ty::Function { .. } | Ty::Iterator { .. }));
            code.map(|arg| self.latent(body, *arg)).collect()
        };
        let Some(builtin) = self.program.builtins.get(callee) else {
            let given = if effects.has(Effects::OF_ARGUMENTS) { of_arguments() } else { Effects::NONE };
            return effects.without(Effects::OF_ARGUMENTS) | given;
        };
        if builtin.intrinsic == Some(Intrinsic::Length) && !matches!(body[args[0]].ty, Ty::Adt(..) | Ty::Param(_)) {
            return Effects::NONE;
        }
        // An adapter only keeps its arguments. They run when something asks for its items.
        let is_lazy = matches!(function.result, Ty::Iterator { .. }) && matches!(body[call].ty, Ty::Iterator { .. });
        effects | self.of_bounds(callee, types) | if is_lazy { Effects::NONE } else { of_arguments() }
    }

    /// What a built-in can do through the traits that it requires of its type arguments.
    fn of_bounds(&self, callee: FnId, types: &[Ty]) -> Effects {
        let generics = &self.program[callee].generics;
        let is_method = matches!(self.program[callee].owner, Owner::Trait(_));
        let bounded = generics.predicates.iter().map(|it| it.ty.substitute(&generics.params, types));
        bounded.chain(types.first().filter(|_| is_method).cloned()).map(|ty| self.of_impls(&ty)).collect()
    }

    /// What calling the function `value`, or going through the iterator, can do.
    fn latent(&self, body: &Body, value: ExprId) -> Effects {
        let mut effects = Effects::NONE;
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            effects |= match &body[value].kind {
                ExprKind::Lambda(lambda) => self.below(body, lambda.body),
                ExprKind::Local(local) if body.params.contains(local) => Effects::OF_ARGUMENTS,
                ExprKind::Call { callee, types, args }
                    if self.program.builtins.get(*callee).is_some()
                        && matches!(self.program[*callee].result, Ty::Iterator { .. }) =>
                {
                    pending.extend(args.iter().filter(|arg| body[**arg].ty.hides_contents()));
                    self.functions[*callee] | self.of_bounds(*callee, types)
                }
                _ => Effects::UNKNOWN,
            };
        }
        effects
    }

    /// What the methods of the library's traits can do on a value of the type, beyond what they declare.
    fn of_impls(&self, ty: &Ty) -> Effects {
        let is_generic = |part: &Ty| matches!(part, Ty::Param(_) | Ty::Assoc(_));
        let is_unknown = ty.contains(&mut |part| part.hides_contents() || is_generic(part) && !self.coded.is_empty());
        Effects::UNKNOWN.when(is_unknown || self.coded.occur_in(ty))
    }
}

/// What is known of a function without a look at any body.
fn declared(program: &Program, id: FnId, is_open: bool) -> Effects {
    let function = &program[id];
    let own = match (program.builtins.get(id), &function.definition, function.owner) {
        (Some(builtin), ..) => builtin.effects,
        (_, Definition::Extern(_) | Definition::Omitted, _) => Effects::UNKNOWN,
        (_, _, Owner::Trait(owner)) => Effects::UNKNOWN.when(is_open && program[owner].public),
        _ => Effects::NONE,
    };
    own | Effects::UNKNOWN
        .when(is_open && function.public && !function.generics.params.is_empty() && function.body().is_some())
        | Effects::SUSPENDS.when(function.suspends)
}
