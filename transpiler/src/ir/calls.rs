//! Who calls whom, and which functions recurse.

use foldhash::HashSet;
use petgraph::Direction;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed, Walker};

use super::{Body, ExprKind, FnId, ImplKind, Owner, Program};

/// A trait's method counts as calling each of its implementations.
pub(crate) struct CallGraph {
    /// The node of a function has the function's own index.
    graph: DiGraph<FnId, ()>,
    /// Groups of functions that call each other. Each comes after all that it calls.
    pub groups: Vec<Vec<FnId>>,
}

impl CallGraph {
    /// The calls in `bodies`, which are those of the program at some stage.
    pub fn new<'b>(program: &Program, bodies: impl IntoIterator<Item = (FnId, &'b Body)>) -> Self {
        let mut graph = DiGraph::with_capacity(program.functions.len(), 0);
        program.functions.iter().for_each(|(id, _)| _ = graph.add_node(id));
        for (id, body) in bodies {
            let mut callees = HashSet::default();
            body.walk(body.value, &mut |expr| match body[expr].kind {
                ExprKind::Call { callee, .. } if callees.insert(callee) => {
                    _ = graph.add_edge(node(id), node(callee), ())
                }
                _ => {}
            });
            if let Some(declaration) = program.declaration_of(id) {
                graph.add_edge(node(declaration), node(id), ());
            }
        }
        // Unlike Tarjan's, petgraph's version of this algorithm needs no stack for a long chain of calls.
        let groups = petgraph::algo::kosaraju_scc(&graph).into_iter().map(|mut group| {
            group.sort_unstable();
            group.into_iter().map(|member| graph[member]).collect()
        });
        Self { groups: groups.collect(), graph }
    }

    pub fn callees(&self, id: FnId) -> impl Iterator<Item = FnId> {
        self.graph.neighbors_directed(node(id), Direction::Outgoing).map(|callee| self.graph[callee])
    }

    /// `id`, and every function that can lead to a call of it.
    pub fn leading_to(&self, id: FnId) -> impl Iterator<Item = FnId> {
        let reversed = Reversed(&self.graph);
        Dfs::new(reversed, node(id)).iter(reversed).map(|caller| self.graph[caller])
    }

    /// The `entries`, and every function that they can lead to.
    pub fn reached_from(&self, entries: impl Iterator<Item = FnId>) -> Vec<FnId> {
        let mut search = Dfs::empty(&self.graph);
        search.stack.extend(entries.map(node));
        search.iter(&self.graph).map(|callee| self.graph[callee]).collect()
    }

    pub fn is_recursive(&self, group: &[FnId]) -> bool {
        !matches!(group, [only] if !self.graph.contains_edge(node(*only), node(*only)))
    }
}

fn node(id: FnId) -> NodeIndex {
    id.into_raw().into_u32().into()
}

impl Program {
    /// The functions that are written in Ori.
    pub(crate) fn bodies(&self) -> impl Iterator<Item = (FnId, &Body)> {
        self.functions.iter().filter_map(|(id, function)| Some((id, function.body()?)))
    }

    /// Whether Rust code may call the function, in a program that `exports` its public items.
    pub(crate) fn is_exported(&self, id: FnId, exports: bool) -> bool {
        exports
            && match self[id].owner {
                Owner::Impl(block) => {
                    self[block].kind == ImplKind::Inherent
                        && matches!(self[block].self_ty, super::Ty::Adt(adt, _) if self[adt].public)
                }
                _ => self[id].public,
            }
    }

    /// The trait's declaration of the method that `function` implements.
    pub(crate) fn declaration_of(&self, function: FnId) -> Option<FnId> {
        let Owner::Impl(block) = self[function].owner else { return None };
        let ImplKind::Trait(bound) = &self[block].kind else { return None };
        self[bound.id].methods.iter().copied().find(|method| self[*method].name == self[function].name)
    }
}
