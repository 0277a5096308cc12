//! Writes a whole program, and keeps track of the names in scope.
//!
//! Each statement starts a line. Few names are used, so that they shadow each other often.

mod abstractions;
mod bundle;
mod control;
mod decoys;
mod expressions;
mod functions;
mod in_place;
mod names;
mod panics;
mod statements;
mod tasks;
mod types;

use fastrand::Rng;

pub use bundle::{Bundle, modules};
use functions::Function;
use types::Ty;

/// Opens a comment that holds an error's code, and a statement that would cause that error in its place.
pub const MISTAKE: &str = "//~ ";

const NAMES: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];

/// One program in this many is several times as large as the others.
const LARGE: u64 = 100;

/// Some functions and an entry, whose names hold the seed so that several programs can share a file.
#[derive(Clone)]
pub struct Program {
    pub seed: u64,
    kind: Kind,
    text: String,
}

/// What a program may have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind {
    has_tasks: bool,
    has_drop: bool,
}

impl Kind {
    fn uses(self) -> &'static str {
        if self.has_tasks { " uses Suspend" } else { "" }
    }
}

impl Program {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let has_drop = rng.u32(..4) == 0;
        let mut it = Generator { rng, has_drop, scope: Scope::default(), functions: vec![], fuel: 0 };
        let scale = if seed.is_multiple_of(LARGE) { 3 } else { 1 };
        let mut text: String =
            (0..it.rng.u32(..=scale)).map(|at| it.function(format!("step{seed}_{at}"), 5 * scale)).collect();
        let has_tasks = (text.is_empty() || scale > 1) && it.rng.bool();
        (it.scope, it.fuel) = (Scope { suspends: has_tasks, ..Scope::default() }, 6 * scale * scale);
        // A function that nothing calls would be compiled, and never run.
        let call = it.calling(1).unwrap_or_default();
        let shown = if call.is_empty() { String::new() } else { it.print() };
        let body = if call.is_empty() || scale > 1 { it.block(3 * scale + 1, None, 3) } else { String::new() };
        let kind = Kind { has_tasks, has_drop };
        text += &format!("pub @entry{seed} () -> void{} = {{\n    {call}\n    {shown}\n    {body}\n}}\n", kind.uses());
        Self { seed, kind, text }
    }

    /// The seed in the name of the last function that this Ori or Rust declares.
    pub fn last_in(source: &str) -> Option<u64> {
        let seed = |line: &str| {
            let (_, name) =
                ["@step", "@entry", "fn step", "fn entry"].iter().find_map(|start| line.split_once(start))?;
            name.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
        };
        source.lines().rev().find_map(seed)
    }
}

pub struct Generator {
    pub rng: Rng,
    /// Whether `Guard` is among the types.
    pub has_drop: bool,
    pub scope: Scope,
    /// The functions so far. Each calls only earlier ones, so the program ends.
    pub functions: Vec<Function>,
    /// How many more compound expressions the current function may have.
    pub fuel: u32,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<Variable>,
    /// How many loops are around, those outside the current lambda too.
    pub loops: u32,
    /// Whether `break` and `continue` have a target.
    pub can_break: bool,
    /// Whether tasks can be started.
    pub suspends: bool,
    /// Whether the function has the parameter `T`.
    pub is_generic: bool,
    /// Whether a `catch` is around.
    pub can_panic: bool,
    /// Whether `?` may give a `None` back.
    pub can_propagate: bool,
    /// The labels that `break` can name, and the types of their values.
    pub exits: Vec<(String, Ty)>,
}

impl Scope {
    /// No jump leaves what comes next.
    pub fn close_exits(&mut self) {
        (self.can_break, self.can_propagate, self.exits) = (false, false, vec![]);
    }
}

#[derive(Clone)]
pub struct Variable {
    pub name: &'static str,
    pub ty: Ty,
    pub mutable: bool,
    pub captured: bool,
}

impl Generator {
    pub fn ty(&mut self) -> Ty {
        let depth = self.rng.u32(1..=2);
        let mut ty = Ty::random(&mut self.rng, depth);
        if self.has_drop {
            ty = [Ty::Str, Ty::Record, Ty::Chain].iter().fold(ty, |ty, plain| ty.replace(plain, &Ty::Guard));
        }
        if self.scope.is_generic { ty.replace(&Ty::Int, &Ty::T).replace(&Ty::Tree, &Ty::T) } else { ty }
    }

    /// The type of some variable, or else any.
    pub fn ty_at_hand(&mut self) -> Ty {
        self.variable(|_| true).map_or_else(|| self.ty(), |variable| variable.ty)
    }

    pub fn declare(&mut self, ty: Ty, mutable: bool) -> &'static str {
        let name = NAMES[self.rng.usize(..NAMES.len())];
        self.declare_as(name, ty, mutable)
    }

    /// Declares immutable variables with different names, as one pattern does.
    pub fn declare_all(&mut self, types: &[Ty]) -> Vec<&'static str> {
        let mut names = NAMES;
        self.rng.shuffle(&mut names);
        names.into_iter().zip(types).map(|(name, ty)| self.declare_as(name, ty.clone(), false)).collect()
    }

    pub fn declare_as(&mut self, name: &'static str, ty: Ty, mutable: bool) -> &'static str {
        self.scope.variables.retain(|variable| variable.name != name);
        self.scope.variables.push(Variable { name, ty, mutable, captured: false });
        name
    }

    pub fn variable(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<Variable> {
        self.rng.choice(self.scope.variables.iter().filter(|it| wanted(it)).collect::<Vec<_>>()).cloned()
    }

    /// Runs `write` in a scope of its own.
    pub fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.clone();
        let written = write(self);
        self.scope = outer;
        written
    }

    /// Runs `write` as the body of a lambda.
    pub fn in_lambda<T>(&mut self, result: &Ty, write: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|it| {
            it.scope.close_exits();
            (it.scope.can_panic, it.scope.suspends) = (false, false);
            it.scope.can_propagate = matches!(result, Ty::Option(_));
            // A closure that is wrapped anew in each round of a loop could take exponential time.
            let in_loop = it.scope.loops > 0;
            it.scope.variables.retain(|variable| !(in_loop && variable.mutable && variable.ty.holds_function()));
            for variable in it.scope.variables.iter_mut().filter(|variable| variable.name != "self") {
                (variable.mutable, variable.captured) = (false, true);
            }
            write(it)
        })
    }

    /// Runs `write` as the body of a loop.
    pub fn in_loop<T>(&mut self, can_break: bool, write: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|it| {
            (it.scope.loops, it.scope.can_break) = (it.scope.loops + 1, can_break);
            write(it)
        })
    }
}
