//! Ties each slot in a type to its node.
//!
//! While the inference runs, a slot's type `T` stands in the program as the pair `(Var(node), T)`. The core has no
//! other `Var` by now, and substitution carries the tags along, so the inference needs no types of its own.
//! The prelude's declarations stay untagged, since the runtime has fixed their Rust types.

use la_arena::RawIdx;

use super::graph::{Graph, Node, NodeId};
use crate::ir::{Definition, Generics, ImplKind, ModuleId, Program, Ty};

/// Tags every slot that the program writes, and gives those of its declarations.
pub(super) fn tag_program(program: &mut Program, graph: &mut Graph) -> Vec<NodeId> {
    map_declared_types(program, &mut |ty| tag(ty, graph));
    let declared = graph.nodes().map(|(id, _)| id).collect();
    map_body_types(program, &mut |ty| tag(ty, graph));
    declared
}

/// Takes the tags off, and sets each `send` flag from the slot's node and its former value.
pub(super) fn untag_program(program: &mut Program, send: &impl Fn(NodeId, bool) -> bool) {
    map_declared_types(program, &mut |ty| untag(ty, send));
    map_body_types(program, &mut |ty| untag(ty, send));
}

/// `ty` with a new node for each slot.
pub(super) fn tag(ty: &Ty, graph: &mut Graph) -> Ty {
    match ty {
        Ty::Var(_) => Ty::Error,
        _ => tag_top(ty.map_children(|child| tag(child, graph)), graph),
    }
}

/// `ty` with a new node if it is a slot itself.
pub(super) fn tag_top(ty: Ty, graph: &mut Graph) -> Ty {
    if ty.hides_contents() { Ty::tuple([Ty::Var(graph.add(Node::Slot).into_raw().into_u32()), ty]) } else { ty }
}

/// The node of `ty` if it is a tagged slot, and the type under the tag.
pub(super) fn open(ty: &Ty) -> (Option<NodeId>, &Ty) {
    match ty {
        Ty::Tuple(pair) if let [Ty::Var(node), inner] = &**pair => {
            (Some(NodeId::from_raw(RawIdx::from_u32(*node))), inner)
        }
        _ => (None, ty),
    }
}

/// The type under the tag, if there is one.
pub(super) fn bare(ty: &Ty) -> &Ty {
    open(ty).1
}

/// `ty` as the checker gave it.
pub(super) fn plain(ty: &Ty) -> Ty {
    untag(ty, &|_, _| false)
}

/// The nodes of all slots in `ty`.
pub(super) fn all(ty: &Ty) -> Vec<NodeId> {
    let mut nodes = Vec::new();
    ty.contains(&mut |ty| {
        nodes.extend(open(ty).0);
        false
    });
    nodes
}

/// The types directly inside `ty`.
pub(super) fn children(ty: &Ty) -> Vec<Ty> {
    let mut children = Vec::new();
    ty.any_child(|child| {
        children.push(child.clone());
        false
    });
    children
}

/// Whether two untagged types differ at most in their children.
pub(super) fn same_head(a: &Ty, b: &Ty) -> bool {
    let head = |ty: &Ty| {
        let mut head = ty.map_children(|_| Ty::Void);
        if let Some(send) = send_flag(&mut head) {
            *send = false;
        }
        head
    };
    head(a) == head(b)
}

fn untag(ty: &Ty, decide: &impl Fn(NodeId, bool) -> bool) -> Ty {
    let (node, inner) = open(ty);
    let mut ty = inner.map_children(|child| untag(child, decide));
    if let (Some(node), Some(send)) = (node, send_flag(&mut ty)) {
        *send = decide(node, *send);
    }
    ty
}

fn send_flag(ty: &mut Ty) -> Option<&mut bool> {
    match ty {
        Ty::Function { send, .. } | Ty::Iterator { send, .. } | Ty::Object { send, .. } => Some(send),
        _ => None,
    }
}

fn map_declared_types(program: &mut Program, change: &mut impl FnMut(&Ty) -> Ty) {
    fn map_generics(generics: &mut Generics, change: &mut impl FnMut(&Ty) -> Ty) {
        generics.predicates.iter_mut().for_each(|predicate| *predicate = predicate.map(&mut *change));
    }
    let written = |module: ModuleId| !program.modules[module].builtin;
    for adt in program.adts.values_mut().filter(|it| written(it.module)) {
        adt.variants.iter_mut().flat_map(|variant| &mut variant.fields).for_each(|field| field.ty = change(&field.ty));
    }
    for block in program.impls.values_mut().filter(|it| written(it.module)) {
        map_generics(&mut block.generics, change);
        block.self_ty = change(&block.self_ty);
        block.assoc_types.iter_mut().for_each(|(_, ty)| *ty = change(ty));
        if let ImplKind::Trait(bound) = &mut block.kind {
            *bound = bound.map(&mut *change);
        }
    }
    let is_ours = |definition: &Definition| !matches!(definition, Definition::Extern(_) | Definition::Omitted);
    for function in program.functions.values_mut().filter(|it| written(it.module) && is_ours(&it.definition)) {
        map_generics(&mut function.generics, change);
        function.params.iter_mut().for_each(|param| param.ty = change(&param.ty));
        function.result = change(&function.result);
    }
}

fn map_body_types(program: &mut Program, change: &mut impl FnMut(&Ty) -> Ty) {
    for function in program.functions.values_mut() {
        if let Definition::Body(body) = &mut function.definition {
            body.map_types(&mut *change);
        }
    }
}
