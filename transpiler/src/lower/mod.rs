//! Decides where values move, where they are borrowed or cloned, and how closures are held.
//!
//! Ori values behave as if every use were a copy. Cloning a counted value is cheap, but it makes the next update
//! copy the contents, so the aim is to leave one owner wherever the program needs only one. The passes run in
//! this order:
//!
//! | Pass | Finds |
//! |---|---|
//! | `prune` | a body without unreachable code, and with each lambda's captures |
//! | `simplify` | a body without struct updates and compound assignments, whose subjects can be matched |
//! | `updates` | a body in which `set`, `insert` and `swap` change their collection in place |
//! | `keys` | a body in which an update computes its key once |
//! | `subjects` | a body whose matches can move the parts out of their subjects |
//! | `lending` | a body whose iterator chains borrow their lists |
//! | `growth`, `reserve` | a body that makes room in a list before a loop fills it |
//! | `signatures` | how each parameter and result is passed, for the whole program |
//! | `sequence` | a body in which Rust's order of evaluation is Ori's, and no two borrows clash |
//! | `takes` | the items that can leave their collection, because they are about to be overwritten |
//! | `bindings` | whether each local owns its value or refers to another's |
//! | `liveness` | the last uses, which move |
//! | `reuse` | the cells that a rebuilt value goes back into |
//! | `cursor` | the functions that rebuild one path of a tree, and can walk down it instead |
//! | `hoist`, `rows` | the lists and rows that are looked up and made unique once, before a loop |
//! | `unshared` | the function types whose values are never cloned, and so need no count |

pub(crate) mod facts;
mod normalize;
mod optimize;
pub(crate) mod ownership;

use la_arena::ArenaMap;

use facts::TypeFacts;
pub use optimize::{Optimization, Optimizations};
pub(crate) use ownership::{Ownership, Request};

use crate::ir::{Body, CallGraph, EffectTable, FnId, Program};

/// Plans every function that has a body.
pub(crate) fn lower(program: &Program, request: Request) -> Ownership<'_> {
    let (types, effects) = (TypeFacts::new(program), EffectTable::new(program, request.exports));
    let mut bodies: ArenaMap<FnId, Body> = (program.functions.iter())
        .filter_map(|(id, function)| Some((id, normalize::prune(function.body()?.clone()))))
        .collect();
    for body in bodies.values_mut() {
        let simplifier = normalize::Simplifier { program, types: &types, effects: &effects, body };
        optimize::rewrite(simplifier, request.optimizations);
    }
    let graph = CallGraph::new(program, bodies.iter());
    if request.optimizations.has(Optimization::Reserving) {
        optimize::reserve(program, &types, &graph.groups.concat(), &mut bodies);
    }
    ownership::decide(program, types, bodies, graph, request)
}
