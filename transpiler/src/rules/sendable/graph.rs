//! The graph of "if this is Sendable, so must that be", and searches in it.

use std::collections::VecDeque;
use std::ops::Index;

use foldhash::HashMap;
use la_arena::{Arena, ArenaMap, Idx};

use crate::base::Name;
use crate::base::diagnostic::Span;
use crate::ir::{AdtId, ExprId, FnId, ParamId, Ty};
use crate::rules::capabilities::Capability;

pub(super) type NodeId = Idx<Node>;

/// Something that may have to be Sendable.
pub(super) enum Node {
    /// One occurrence of a function, iterator or object type.
    Slot,
    /// A generic parameter.
    Param,
    /// A declared type, apart from its arguments.
    Adt,
    /// A field, by its type and the positions of its variant and itself.
    Field(AdtId, usize, usize),
    /// A place in the source where a value is handed over. Errors are reported at these.
    Site(Site),
    /// What never is.
    Unsendable(Obstacle),
}

pub(super) struct Site {
    pub span: Span,
    /// The type of what is handed over.
    pub ty: Ty,
    pub kind: SiteKind,
}

pub(super) enum SiteKind {
    /// A lambda captures the local of this name.
    Capture(Name),
    /// A lambda uses a capability, and so captures its provider.
    Uses(Capability),
    /// A call passes a capability's provider on.
    Provides(Capability),
    /// The argument of a `#task` parameter.
    Task,
    /// What such a task gives back.
    TaskResult,
    /// An argument for this generic parameter.
    Instance(ParamId),
    /// A type with a `Sendable` bound.
    Bound,
    /// A value becomes a trait object.
    Object,
    /// An argument that a built-in function keeps in its result.
    Held,
}

pub(super) enum Obstacle {
    /// A native type that is not Sendable.
    Type(Ty),
    /// An associated type without a `Sendable` bound.
    Projection(Ty),
    /// A slot whose Rust type is fixed by a declaration that is not ours to change.
    Fixed,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Arena<Node>,
    edges: ArenaMap<NodeId, Vec<NodeId>>,
    /// What must be Sendable in any case.
    pub roots: Vec<NodeId>,
    /// The slots whose closures run as tasks, each with the argument that hands them over.
    pub task_slots: Vec<(NodeId, Span)>,
    /// Each lambda, and its slot.
    pub lambdas: Vec<(FnId, ExprId, NodeId)>,
    pub params: HashMap<ParamId, NodeId>,
}

/// The nodes that a search found, each with the one that it came from. A starting node has itself.
pub(super) struct Trail(ArenaMap<NodeId, NodeId>);

impl Graph {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.alloc(node)
    }

    pub fn link(&mut self, from: NodeId, to: NodeId) {
        self.edges.entry(from).or_default().push(to);
    }

    pub fn param(&mut self, param: ParamId) -> NodeId {
        *self.params.entry(param).or_insert_with(|| self.nodes.alloc(Node::Param))
    }

    pub fn nodes(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        self.nodes.iter()
    }

    pub fn successors(&self, node: NodeId) -> &[NodeId] {
        self.edges.get(node).map_or(&[], Vec::as_slice)
    }

    /// All that `starts` lead to by way of nodes that `pass`.
    pub fn reach(&self, starts: Vec<NodeId>, pass: impl Fn(&Node) -> bool) -> Trail {
        self.search(&self.edges, starts, pass)
    }

    /// All that leads to an obstacle by way of nodes that `pass`.
    pub fn blocked(&self, pass: impl Fn(&Node) -> bool) -> Trail {
        let mut reversed: ArenaMap<NodeId, Vec<NodeId>> = ArenaMap::default();
        for (from, targets) in self.edges.iter() {
            targets.iter().for_each(|&to| reversed.entry(to).or_default().push(from));
        }
        let obstacles = self.nodes().filter(|(_, node)| matches!(node, Node::Unsendable(_))).map(|(id, _)| id);
        self.search(&reversed, obstacles.collect(), pass)
    }

    /// Breadth first, so that a message shows the shortest path.
    fn search(
        &self,
        edges: &ArenaMap<NodeId, Vec<NodeId>>,
        starts: Vec<NodeId>,
        pass: impl Fn(&Node) -> bool,
    ) -> Trail {
        let mut found: ArenaMap<NodeId, NodeId> = starts.iter().map(|&start| (start, start)).collect();
        let mut pending = VecDeque::from(starts);
        while let Some(node) = pending.pop_front() {
            for &next in edges.get(node).into_iter().flatten() {
                if !found.contains_idx(next) {
                    found.insert(next, node);
                    pending.extend(pass(&self[next]).then_some(next));
                }
            }
        }
        Trail(found)
    }
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }
}

impl Trail {
    pub fn get(&self, node: NodeId) -> Option<NodeId> {
        self.0.get(node).copied()
    }

    /// The nodes between `node` and the start of the search, that one included.
    pub fn back_from(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.get(node).filter(|&previous| previous != node)).skip(1)
    }
}
