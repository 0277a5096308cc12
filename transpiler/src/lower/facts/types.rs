//! What ownership needs to know of types: which are `Copy`, which recurse, which run code when dropped.

use super::instances::{mentions, special_params};
use crate::ir::{Impl, ParamId};
use foldhash::{HashMap, HashSet};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::{AdtId, AdtKind, Holders, ImplId, ImplKind, LocalId, Pattern, PatternKind, Program, Ty};

/// Facts about the program's declared types.
pub(crate) struct TypeFacts<'a> {
    program: &'a Program,
    /// Those that are `Copy` if their arguments are.
    copy: HashSet<AdtId>,
    /// The fields, by variant and position, that hold their value in a counted cell.
    cells: HashSet<(AdtId, usize, usize)>,
    drop_impls: HashMap<AdtId, ImplId>,
    /// Those that have an `impl Drop`, or hold one that does.
    dropping: Holders,
    /// Those that hold a closure, an iterator or a trait object, in a program where that could hold a value with `Drop`.
    hiding: Holders,
    /// The ends of channels, and those that hold one.
    channels: Holders,
    /// The generic parameters that may stand for a type with `Drop`, and for an end of a channel.
    dropping_params: HashSet<ParamId>,
    channel_params: HashSet<ParamId>,
    /// Those with an `impl Eq`, or that hold one: two equal values of them can differ.
    loosely_equal: Holders,
}

impl<'a> TypeFacts<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        let drop_impls: HashMap<_, _> = (program.impls.iter())
            .filter_map(|(id, block)| match (&block.kind, &block.self_ty) {
                (ImplKind::Trait(bound), Ty::Adt(adt, _)) if bound.id == program.lang.drop => Some((*adt, id)),
                _ => None,
            })
            .filter(|(adt, _)| program[*adt].native.is_none())
            .collect();
        let (copy, dropping, hiding, channels, dropping_params, channel_params) = Default::default();
        let has_own_eq = |block: &Impl| matches!(&block.kind, ImplKind::Trait(bound) if bound.id == program.lang.eq);
        let compared = program.impls.values().filter(|block| has_own_eq(block) && !program[block.module].builtin);
        let compared = compared.filter_map(|block| if let Ty::Adt(adt, _) = block.self_ty { Some(adt) } else { None });
        let (cells, loosely_equal) = (cells(program), Holders::of(program, compared));
        let mut facts = Self {
            program,
            copy,
            cells,
            drop_impls,
            dropping,
            hiding,
            channels,
            dropping_params,
            channel_params,
            loosely_equal,
        };
        facts.find_copy();
        facts.dropping = Holders::of(program, facts.drop_impls.keys().copied());
        if !facts.dropping.is_empty() {
            let hides = |id: &AdtId| facts.field_types(*id).any(|ty| ty.contains(&mut Ty::hides_contents));
            facts.hiding = Holders::of(program, program.adts.iter().map(|(id, _)| id).filter(hides));
            facts.dropping_params = special_params(program, |ty| facts.runs_drop(ty));
        }
        facts.channels = Holders::of(program, program.builtins.channel_ends().filter(|_| program.concurrency.tasks));
        if !facts.channels.is_empty() {
            facts.channel_params = special_params(program, |ty| facts.holds_channel(ty));
        }
        facts
    }

    /// Whether the program has an `impl Drop`.
    pub fn has_drop(&self) -> bool {
        !self.dropping.is_empty()
    }

    /// Whether nothing tells two equal values of the type apart, so that a map may keep either as its key.
    pub fn equals_exactly(&self, ty: &Ty) -> bool {
        let is_generic = |part: &Ty| matches!(part, Ty::Param(_) | Ty::Assoc(_)) && !self.loosely_equal.is_empty();
        !self.loosely_equal.occur_in(ty) && !ty.contains(&mut |part| *part == Ty::Float || is_generic(part))
    }

    /// Whether the time at which a value goes can show.
    pub fn has_lifetime(&self, ty: &Ty) -> bool {
        self.runs_drop(ty) || self.holds_channel(ty)
    }

    /// Whether Rust can take a value of the type apart, and the time at which a part goes can show.
    pub(crate) fn has_parts_with_lifetimes(&self, ty: &Ty) -> bool {
        let has_parts = match ty {
            Ty::Adt(id, _) => {
                let adt = &self.program[*id];
                adt.native.is_none() && self.drop_impl(*id).is_none() && adt.variants.len() == 1
            }
            _ => matches!(ty, Ty::Tuple(_)),
        };
        has_parts && self.has_lifetime(ty)
    }

    /// Whether a value of the type holds one with `Drop`, other than behind a function, an iterator or an object.
    pub fn holds_drop(&self, ty: &Ty) -> bool {
        self.dropping.occur_in(ty) || mentions(ty, &self.dropping_params)
    }

    pub fn is_copy(&self, ty: &Ty) -> bool {
        self.is_copy_given(ty, false)
    }

    /// Whether the Rust type derives `Copy`.
    pub fn derives_copy(&self, adt: AdtId) -> bool {
        self.copy.contains(&adt)
    }

    /// Whether a field of the type `ty` is held in a counted cell, because the type recurses through it.
    pub fn in_cell(&self, ty: &Ty, variant: usize, field: usize) -> bool {
        matches!(ty, Ty::Adt(adt, _) if self.cells.contains(&(*adt, variant, field)))
    }

    /// Whether some cell holds a value of the type.
    pub fn is_linked(&self, id: AdtId) -> bool {
        let held =
            |(adt, variant, field): &(AdtId, usize, usize)| &self.program[*adt].variants[*variant].fields[*field].ty;
        self.cells.iter().any(|cell| held(cell).args_of(id).is_some())
    }

    pub fn drop_impl(&self, adt: AdtId) -> Option<ImplId> {
        self.drop_impls.get(&adt).copied()
    }

    /// Whether dropping a value can run the program's own code. Such a value lives to the end of its scope.
    pub fn runs_drop(&self, ty: &Ty) -> bool {
        !self.dropping.is_empty()
            && (self.holds_drop(ty) || self.hiding.occur_in(ty) || ty.contains(&mut Ty::hides_contents))
    }

    /// Whether `body` must keep its frame while it calls itself: a loop would drop its values before the call.
    /// What a closure may hold does not count, or one `Drop` would cost every loop over closures its constant stack.
    pub(crate) fn needs_frame(&self, body: &crate::ir::Body) -> bool {
        !self.dropping.is_empty() && body.locals.values().any(|local| self.holds_drop(&local.ty))
    }

    /// Whether the value holds an end of a channel, which closes when its last owner lets go, or a task that may have
    /// captured one. It is never lent.
    pub fn holds_channel(&self, ty: &Ty) -> bool {
        let may_be_task = |ty: &Ty| matches!(ty, Ty::Function { send: true, .. });
        !self.channels.is_empty()
            && (self.channels.occur_in(ty)
                || mentions(ty, &self.channel_params)
                || ty.contains(&mut |ty| may_be_task(ty)))
    }

    /// Whether a capture of this type can move out of `lambda`. A channel would stay open while the lambda kept it.
    pub fn gives_away(&self, lambda: &crate::ir::Lambda, ty: &Ty) -> bool {
        lambda.once && self.holds_channel(ty)
    }

    /// Whether a value that costs nothing to make can stand in for one that was taken.
    pub fn has_placeholder(&self, ty: &Ty) -> bool {
        match ty {
            Ty::Adt(id, _) if *id == self.program.lang.option || *id == self.program.lang.set => true,
            Ty::Adt(id, args) => {
                let adt = &self.program[*id];
                let fields_have_one = || {
                    (0..adt.variants[0].fields.len()).all(|field| {
                        !self.in_cell(ty, 0, field)
                            && self.has_placeholder(&self.program.field_type(*id, args, 0, field))
                    })
                };
                adt.native.is_none()
                    && !self.dropping.has(*id)
                    && match adt.kind {
                        AdtKind::Sum => adt.variants.iter().any(|variant| variant.fields.is_empty()),
                        AdtKind::Struct | AdtKind::Newtype => fields_have_one(),
                        AdtKind::Opaque => false,
                    }
            }
            Ty::Tuple(parts) => parts.iter().all(|part| self.has_placeholder(part)),
            _ => ty.is_scalar() || matches!(ty, Ty::Str | Ty::Void | Ty::List(_) | Ty::Map(..)),
        }
    }

    /// Whether Rust refuses to move a field out of a value of the type.
    pub fn hides_fields(&self, ty: &Ty) -> bool {
        matches!(ty, Ty::Adt(adt, _) if self.drop_impls.contains_key(adt))
    }

    /// Whether one Rust pattern can test this one and move its bindings out of the subject.
    /// Rust's patterns cannot look into a string, a list or a cell.
    pub fn can_move_out(&self, pattern: &Pattern) -> bool {
        let mut movable = true;
        pattern.walk(&mut |part| match &part.kind {
            PatternKind::List { .. } => movable = false,
            PatternKind::Literal(_) => movable &= part.ty.is_scalar(),
            PatternKind::Bind(_, Some(inner)) => movable &= inner.bindings().is_empty(),
            PatternKind::Or(alternatives) => movable &= self.agree_on_cells(alternatives),
            PatternKind::Construct { variant, fields } => {
                movable &= !self.hides_fields(&part.ty);
                movable &= fields.iter().enumerate().all(|(at, field)| {
                    !self.in_cell(&part.ty, *variant, at)
                        || matches!(field.kind, PatternKind::Wildcard | PatternKind::Bind(_, None))
                });
            }
            _ => {}
        });
        movable
    }

    /// The locals that every alternative of the pattern binds to a field in a cell, in order.
    pub fn cell_bindings(&self, pattern: &Pattern) -> Vec<LocalId> {
        let mut found = Vec::new();
        let mut agreed = true;
        pattern.walk(&mut |part| match &part.kind {
            PatternKind::Construct { variant, fields } => {
                found.extend(fields.iter().enumerate().filter_map(|(at, field)| match field.kind {
                    PatternKind::Bind(local, None) if self.in_cell(&part.ty, *variant, at) => Some(local),
                    _ => None,
                }));
            }
            PatternKind::Or(alternatives) => agreed &= self.agree_on_cells(alternatives),
            _ => {}
        });
        found.sort_unstable();
        found.dedup();
        found.retain(|_| agreed);
        found
    }

    /// Whether the alternatives of a pattern give each binding the same Rust type.
    pub fn agree_on_cells(&self, alternatives: &[Pattern]) -> bool {
        let cells: Vec<_> = alternatives.iter().map(|alternative| self.cell_bindings(alternative)).collect();
        cells.windows(2).all(|pair| pair[0] == pair[1])
    }

    fn is_copy_given(&self, ty: &Ty, params_are: bool) -> bool {
        let all = |parts: &[Ty]| parts.iter().all(|part| self.is_copy_given(part, params_are));
        match ty {
            Ty::Void | Ty::Never | Ty::ConstInt(_) | Ty::ConstBool(_) => true,
            Ty::Tuple(parts) => all(parts),
            Ty::Adt(adt, args) => self.copy.contains(adt) && all(args),
            Ty::Param(param) => params_are || self.program[*param].const_type.is_some(),
            _ => ty.is_scalar(),
        }
    }

    fn field_types(&self, adt: AdtId) -> impl Iterator<Item = &'a Ty> + use<'a> {
        self.program[adt].variants.iter().flat_map(|variant| &variant.fields).map(|field| &field.ty)
    }

    /// Starts from all candidates, and strikes out each that holds something which is not `Copy`.
    fn find_copy(&mut self) {
        let recursive: HashSet<AdtId> = self.cells.iter().map(|(adt, ..)| *adt).collect();
        self.copy = (self.program.adts.iter())
            .filter(|(id, adt)| match &adt.native {
                Some(native) => native.copy,
                None => !recursive.contains(id) && !self.drop_impls.contains_key(id),
            })
            .map(|(id, _)| id)
            .collect();
        loop {
            let holds_more = |id: &AdtId| {
                self.program[*id].native.is_none() && !self.field_types(*id).all(|ty| self.is_copy_given(ty, true))
            };
            let struck: Vec<AdtId> = self.copy.iter().copied().filter(holds_more).collect();
            if struck.is_empty() {
                return;
            }
            for id in struck {
                self.copy.remove(&id);
            }
        }
    }
}

/// Whether values of the type have a boxed and an unboxed form.
pub(crate) fn is_callable(ty: &Ty) -> bool {
    matches!(ty, Ty::Function { .. } | Ty::Iterator { .. })
}

/// The fields through which a type would hold itself inline.
fn cells(program: &Program) -> HashSet<(AdtId, usize, usize)> {
    let inline = |ty: &Ty| {
        let mut held = Vec::new();
        held_inline(program, ty, &mut held);
        held.into_iter()
    };
    let mut graph = DiGraph::<(), ()>::new();
    program.adts.iter().for_each(|_| _ = graph.add_node(()));
    let node = |id: AdtId| NodeIndex::from(id.into_raw().into_u32());
    for (id, adt) in program.adts.iter() {
        let fields = adt.variants.iter().flat_map(|variant| &variant.fields);
        graph.extend_with_edges(fields.flat_map(|field| inline(&field.ty)).map(|held| (node(id), node(held))));
    }
    let groups = petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate();
    let component: HashMap<_, _> = groups.flat_map(|(at, group)| group.into_iter().map(move |it| (it, at))).collect();

    let mut cells = HashSet::default();
    for (id, adt) in program.adts.iter().filter(|(_, adt)| adt.native.is_none()) {
        for (at, variant) in adt.variants.iter().enumerate() {
            for (position, field) in variant.fields.iter().enumerate() {
                if inline(&field.ty).any(|held| component[&node(held)] == component[&node(id)]) {
                    cells.insert((id, at, position));
                }
            }
        }
    }
    cells
}

fn held_inline(program: &Program, ty: &Ty, held: &mut Vec<AdtId>) {
    match ty {
        Ty::Tuple(parts) => parts.iter().for_each(|part| held_inline(program, part, held)),
        Ty::Adt(adt, args) if program[*adt].kind != AdtKind::Opaque => {
            held.push(*adt);
            args.iter().for_each(|arg| held_inline(program, arg, held));
        }
        _ => {}
    }
}
