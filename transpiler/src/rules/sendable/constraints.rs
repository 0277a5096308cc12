//! The edges between types: where two are one, where a value flows, and what a Sendable type needs.

use foldhash::{HashMap, HashSet};

use super::bounds::Impls;
use super::graph::{Graph, Node, NodeId, Obstacle, Site, SiteKind};
use super::slots::{self, bare, open};
use crate::base::diagnostic::Span;
use crate::ir::{AdtId, FnId, Impl, ImplKind, Owner, ParamId, Predicate, Program, Receiver, TraitRef, Ty};

pub(super) struct Constraints<'a> {
    pub program: &'a Program,
    pub graph: Graph,
    /// The predicates of the declaration at hand.
    pub assumed: &'a [Predicate],
    pub impls: Impls,
    adts: HashMap<AdtId, NodeId>,
    /// The parameters of declared types that occur only in function types, so that no value holds one.
    unheld: HashSet<ParamId>,
    fixed: NodeId,
}

impl<'a> Constraints<'a> {
    pub fn new(program: &'a Program, mut graph: Graph) -> Self {
        let adts = program.adts.iter().map(|(id, _)| (id, graph.add(Node::Adt))).collect();
        let fixed = graph.add(Node::Unsendable(Obstacle::Fixed));
        Self { program, graph, assumed: &[], impls: Impls::of(program), adts, unheld: unheld_params(program), fixed }
    }

    /// Relates types to their fields, and implementations to their traits.
    pub fn declarations(&mut self) {
        let program = self.program;
        for (id, adt) in program.adts.iter() {
            self.assume(&adt.generics.predicates);
            for (at, variant) in adt.variants.iter().enumerate() {
                for (position, field) in variant.fields.iter().enumerate() {
                    let node = self.graph.add(Node::Field(id, at, position));
                    self.graph.link(self.adts[&id], node);
                    // The type's arguments are asked for where it is used.
                    let needs = self.needs(&field.ty);
                    let own = |need: &NodeId| !matches!(self.graph[*need], Node::Param);
                    let needs: Vec<NodeId> = needs.into_iter().filter(own).collect();
                    needs.into_iter().for_each(|need| self.graph.link(node, need));
                }
            }
        }
        for block in program.impls.values().filter(|block| !program[block.module].builtin) {
            self.implementation(block);
        }
        let declarations = program.functions.iter().filter_map(|(id, _)| Some((id, program.declaration_of(id)?)));
        for (method, declaration) in declarations {
            self.method(method, declaration);
        }
    }

    /// Starts on a declaration that has these predicates.
    pub fn assume(&mut self, predicates: &'a [Predicate]) {
        self.assumed = predicates;
        for predicate in predicates.iter().filter(|predicate| predicate.bound.id == self.program.lang.sendable) {
            if let Ty::Param(param) = predicate.ty {
                let node = self.graph.param(param);
                self.graph.roots.push(node);
            }
        }
    }

    fn implementation(&mut self, block: &'a Impl) {
        let program = self.program;
        self.assume(&block.generics.predicates);
        for &method in &block.methods {
            // A method has a copy of its owner's predicates, and its receiver a copy of the type.
            let method = &program[method];
            for (own, copy) in block.generics.predicates.iter().zip(&method.generics.predicates) {
                self.merge_all(&own.bound.args, &copy.bound.args);
                own.assoc.iter().zip(&copy.assoc).for_each(|((_, own), (_, copy))| self.merge(own, copy));
            }
            if let Some(receiver) = method.params.first().filter(|_| method.receiver != Receiver::None) {
                self.merge(&block.self_ty, &receiver.ty);
            }
        }
        let ImplKind::Trait(bound) = &block.kind else { return };
        let (declaration, args) = (&program[bound.id], trait_arguments(block, bound));
        if !program[declaration.module].builtin {
            self.instantiate(&declaration.generics.params, &args, block.span);
        }
        let instance = |bound: &TraitRef| bound.map(|ty| ty.substitute(&declaration.generics.params, &args));
        for supertrait in &declaration.supertraits {
            self.satisfy(&block.self_ty, &instance(supertrait), block.span);
        }
        for (name, ty) in &block.assoc_types {
            let bounds = declaration.assoc_types.iter().filter(|assoc| assoc.name == *name).flat_map(|it| &it.bounds);
            bounds.for_each(|bound| self.satisfy(ty, &instance(bound), block.span));
        }
        // Rust allows a `Drop` no bounds that its type lacks.
        if bound.id == program.lang.drop {
            for &param in &block.generics.params {
                if !self.is_assumed_sendable(&Ty::Param(param)) {
                    let node = self.graph.param(param);
                    self.graph.link(node, self.fixed);
                }
            }
        }
    }

    /// A method of an `impl` has the Rust signature of its declaration.
    fn method(&mut self, method: FnId, declaration: FnId) {
        let program = self.program;
        let (method, declaration) = (&program[method], &program[declaration]);
        let Owner::Impl(block) = method.owner else { return };
        let block = &program[block];
        let ImplKind::Trait(bound) = &block.kind else { return };
        if program[block.module].builtin {
            return;
        }
        self.assume(&method.generics.predicates);
        let mut args = trait_arguments(block, bound);
        let own = method.generics.params.iter().skip(block.generics.params.len());
        for (&own, &declared) in own.zip(declaration.generics.params.iter().skip(args.len())) {
            args.push(Ty::Param(own));
            let (own, declared) = (self.graph.param(own), self.graph.param(declared));
            self.graph.link(own, if program[declaration.module].builtin { self.fixed } else { declared });
            self.graph.link(declared, own);
        }
        let types = method.params.iter().zip(&declaration.params).map(|(own, declared)| (&own.ty, &declared.ty));
        for (own, declared) in types.chain([(&method.result, &declaration.result)]) {
            let declared = self.substitute(declared, &declaration.generics.params, &args);
            self.merge(own, &declared);
        }
    }

    /// A value of the type `from` is put where a `to` is kept. Only at the top can Rust forget that it is `Send`.
    pub fn flow(&mut self, from: &Ty, to: &Ty) {
        if !slots::same_head(bare(from), bare(to)) {
            return self.mismatch(from, to);
        }
        let ((source, from), (target, to)) = (open(from), open(to));
        if let Some(target) = target {
            self.graph.link(target, source.unwrap_or(self.fixed));
        }
        self.merge_all(&slots::children(from), &slots::children(to));
    }

    /// `a` and `b` are the same Rust type.
    pub fn merge(&mut self, a: &Ty, b: &Ty) {
        self.flow(a, b);
        if let ((Some(slot), a), (other, b)) = (open(a), open(b))
            && slots::same_head(a, b)
        {
            self.graph.link(slot, other.unwrap_or(self.fixed));
        }
    }

    pub fn merge_all(&mut self, a: &[Ty], b: &[Ty]) {
        a.iter().zip(b).for_each(|(a, b)| self.merge(a, b));
    }

    /// One side is `Never`, an error, or an associated type whose value is not known here.
    fn mismatch(&mut self, a: &Ty, b: &Ty) {
        if matches!(a, Ty::Assoc(_)) || matches!(b, Ty::Assoc(_)) {
            self.fix(a);
            self.fix(b);
        }
    }

    /// No slot of `ty` can be Sendable.
    pub fn fix(&mut self, ty: &Ty) {
        slots::all(ty).into_iter().for_each(|slot| self.graph.link(slot, self.fixed));
    }

    /// Where one of `params` must be Sendable, so must its argument.
    pub fn instantiate(&mut self, params: &[ParamId], args: &[Ty], span: Span) {
        for (&param, arg) in params.iter().zip(args) {
            let node = self.graph.param(param);
            self.require(Some(node), arg, span, SiteKind::Instance(param));
        }
    }

    /// `ty` must be Sendable if `condition` is, or without one in any case.
    pub fn require(&mut self, condition: Option<NodeId>, ty: &Ty, span: Span, kind: SiteKind) {
        let needs = self.needs(ty);
        if needs.is_empty() {
            return;
        }
        let site = self.graph.add(Node::Site(Site { span, ty: ty.clone(), kind }));
        needs.into_iter().for_each(|need| self.graph.link(site, need));
        match condition {
            Some(condition) => self.graph.link(condition, site),
            None => self.graph.roots.push(site),
        }
    }

    /// The nodes that must all be Sendable for `ty` to be.
    fn needs(&mut self, ty: &Ty) -> Vec<NodeId> {
        let mut needs = Vec::new();
        self.collect_needs(ty, &mut needs);
        needs
    }

    fn collect_needs(&mut self, ty: &Ty, needs: &mut Vec<NodeId>) {
        let program = self.program;
        match open(ty) {
            (slot, ty) if ty.hides_contents() => needs.push(slot.unwrap_or(self.fixed)),
            (_, Ty::Param(param)) if program[*param].const_type.is_none() => needs.push(self.graph.param(*param)),
            (_, Ty::Assoc(_)) if self.is_assumed_sendable(ty) => {}
            (_, Ty::Assoc(_)) => needs.push(self.graph.add(Node::Unsendable(Obstacle::Projection(ty.clone())))),
            (_, Ty::Adt(id, _)) if program[*id].native.as_ref().is_some_and(|native| !native.sendable) => {
                needs.push(self.graph.add(Node::Unsendable(Obstacle::Type(ty.clone()))));
            }
            (_, Ty::Adt(id, args)) => {
                needs.push(self.adts[id]);
                for (param, arg) in program[*id].generics.params.iter().zip(args.iter()) {
                    if !self.unheld.contains(param) {
                        self.collect_needs(arg, needs);
                    }
                }
            }
            _ => slots::children(ty).iter().for_each(|child| self.collect_needs(child, needs)),
        }
    }

    fn is_assumed_sendable(&self, ty: &Ty) -> bool {
        let is_sendable = |bound: &TraitRef| bound.id == self.program.lang.sendable;
        let declared = matches!(ty, Ty::Assoc(projection) if self.program[projection.owner.id].assoc_types.iter()
            .any(|assoc| assoc.name == projection.name && assoc.bounds.iter().any(is_sendable)));
        declared || self.assumed.iter().any(|predicate| predicate.ty == *ty && is_sendable(&predicate.bound))
    }
}

/// What an `impl` gives for each of its trait's parameters, `Self` first.
fn trait_arguments(block: &Impl, bound: &TraitRef) -> Vec<Ty> {
    std::iter::once(&block.self_ty).chain(bound.args.iter()).cloned().collect()
}

fn unheld_params(program: &Program) -> HashSet<ParamId> {
    fn sort(ty: &Ty, in_function: bool, held: &mut HashSet<ParamId>, mentioned: &mut HashSet<ParamId>) {
        match bare(ty) {
            Ty::Param(param) => if in_function { mentioned } else { held }.extend([*param]),
            ty => {
                let in_function = in_function || matches!(ty, Ty::Function { .. });
                slots::children(ty).iter().for_each(|child| sort(child, in_function, held, mentioned));
            }
        }
    }
    let (mut held, mut mentioned) = Default::default();
    let fields = program.adts.values().flat_map(|adt| &adt.variants).flat_map(|variant| &variant.fields);
    fields.for_each(|field| sort(&field.ty, false, &mut held, &mut mentioned));
    mentioned.difference(&held).copied().collect()
}
