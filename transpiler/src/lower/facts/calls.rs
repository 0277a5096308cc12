//! Who calls whom, and which functions recurse.

use foldhash::HashMap;
use la_arena::ArenaMap;

use crate::ir::{Body, ExprKind, FnId, ImplKind, Owner, Program};

pub(crate) struct CallGraph {
    /// A trait's method counts as calling each of its implementations.
    pub callees: ArenaMap<FnId, Vec<FnId>>,
    /// Groups of functions that call each other. Each comes after all that it calls.
    pub groups: Vec<Vec<FnId>>,
}

impl CallGraph {
    pub fn new(program: &Program, bodies: &ArenaMap<FnId, Body>) -> Self {
        let mut callees: ArenaMap<FnId, Vec<FnId>> = program.functions.iter().map(|(id, _)| (id, vec![])).collect();
        for (id, body) in bodies.iter() {
            body.walk(body.value, &mut |expr| {
                if let ExprKind::Call { callee, .. } = body[expr].kind {
                    callees[id].push(callee);
                }
            });
            callees[id].sort_unstable();
            callees[id].dedup();
        }
        for (id, _) in bodies.iter() {
            if let Some(declaration) = declaration_of(program, id) {
                callees[declaration].push(id);
            }
        }

        let index = |id: &FnId| id.into_raw().into_u32() as usize;
        let edges: Vec<Vec<usize>> = callees.values().map(|called| called.iter().map(index).collect()).collect();
        let component = components(&edges);
        let mut groups = vec![Vec::new(); component.iter().max().map_or(0, |last| last + 1)];
        for (id, _) in program.functions.iter() {
            groups[component[index(&id)]].push(id);
        }
        Self { callees, groups }
    }

    pub fn is_recursive(&self, group: &[FnId]) -> bool {
        !matches!(group, [only] if !self.callees[*only].contains(only))
    }
}

/// The trait's declaration of the method that `function` implements.
pub(crate) fn declaration_of(program: &Program, function: FnId) -> Option<FnId> {
    let Owner::Impl(block) = program[function].owner else { return None };
    let ImplKind::Trait(bound) = &program[block].kind else { return None };
    program[bound.id].methods.iter().copied().find(|method| program[*method].name == program[function].name)
}

/// Numbers the strongly connected components of a graph, so that no edge leads to a higher number (Tarjan).
pub(crate) fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut component = vec![usize::MAX; edges.len()];
    let mut count = 0;
    // The nodes that were reached and have no component yet, and where each stands among them.
    let mut open = Vec::new();
    let mut position: HashMap<usize, usize> = HashMap::default();
    for start in 0..edges.len() {
        if component[start] != usize::MAX {
            continue;
        }
        // A node, how many of its edges are done, and the lowest position that it reaches.
        let mut path = vec![(start, 0, 0)];
        position.insert(start, 0);
        open.push(start);
        while let Some((node, done, lowest)) = path.last_mut() {
            if let Some(&next) = edges[*node].get(*done) {
                *done += 1;
                if let Some(&at) = position.get(&next) {
                    *lowest = at.min(*lowest);
                } else if component[next] == usize::MAX {
                    position.insert(next, open.len());
                    path.push((next, 0, open.len()));
                    open.push(next);
                }
                continue;
            }
            let (node, lowest) = (*node, *lowest);
            path.pop();
            if lowest == position[&node] {
                for member in open.drain(lowest..) {
                    position.remove(&member);
                    component[member] = count;
                }
                count += 1;
            } else if let Some((_, _, above)) = path.last_mut() {
                *above = lowest.min(*above);
            }
        }
    }
    component
}
