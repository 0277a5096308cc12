//! Passes state that goes into a function and comes back as `&mut`.
//!
//! `@pop (vm: Vm) -> Result<(Vm, int), Fault>` would move and rebuild the whole struct at each call. It becomes
//! `@pop (inout vm: Vm) -> Result<int, Fault>` in three steps, each of which keeps the meaning by itself:
//!
//! 1. `results` makes the function assign the state to its parameter, where it gave it back.
//! 2. `calls` gives each call a copy of the argument to change, and puts that copy back into the result.
//! 3. `coalesce` merges each copy with its original where the two are never needed at once, as a register allocator
//!    does. A caller that still needs the old state keeps its copy.

mod calls;
mod coalesce;
mod failure;
mod folds;
mod interference;
mod results;
mod shapes;

use foldhash::HashMap;

use crate::ir::{CallGraph, FnId, Receiver};
use crate::lower::facts::TypeFacts;
use crate::lower::normalize::{Core, OnFailure, Rewriter};
use shapes::Shape;

/// The functions that are rewritten.
type Shapes = HashMap<FnId, Shape>;

pub(crate) fn threading(core: &mut Core) {
    let (program, types) = (&*core.program, TypeFacts::new(&core.program));
    let shape = |(id, body)| {
        Some((id, Shape::of(program, &types, id, body).filter(|_| !program.is_exported(id, core.exports))?))
    };
    let shapes: Shapes = core.bodies.iter().filter_map(shape).collect();
    let order = CallGraph::new(program, core.bodies.iter()).groups.concat();
    for (id, shape) in &shapes {
        let function = &mut core.program.to_mut()[*id];
        function.params[..=shape.param].rotate_right(1);
        (function.receiver, function.result) = (Receiver::Mutable, shape.narrowed(&function.result));
        core.bodies[*id].params[..=shape.param].rotate_right(1);
        core.threaded.insert(*id, OnFailure::Spoils);
    }
    core.bodies_in_turn(order, |rewriter| {
        let (root, own) = (rewriter.body.value, shapes.get(&rewriter.id));
        let first_new = rewriter.body.locals.len();
        rewriter.top_down(root, &mut |rewriter, expr| _ = folds::to_loop(rewriter, expr));
        let done = own.map(|shape| results::deliver(rewriter, shape)).unwrap_or_default();
        calls::rewrite(rewriter, &shapes, done);
        if own.is_some() || rewriter.body.locals.len() > first_new {
            rewriter.body.record_captures();
            rewriter.bottom_up(root, &mut Rewriter::flatten);
        }
        coalesce::merge(rewriter, first_new);
        own.map(|_| failure::judge(rewriter))
    });
}
