//! Finds the lists that a piece of code is sure to make longer, by itself or through the functions that it calls.
//!
//! The answers only decide how much room a list is given. A wrong one wastes some, and changes no result.

use foldhash::{HashMap, HashSet};

use super::places::{Path, can_leave, changed_place, children};
use super::types::TypeFacts;
use crate::ir::{
    AdtKind, BinaryOp, Body, Element, ExprId, ExprKind, FnId, Intrinsic, LocalId, PatternKind, Program, Receiver, Stmt,
    Ty,
};

/// How many parts of a type, or nodes of a value, one search looks at. It keeps the analysis linear.
const STEPS: usize = 64;

/// The fields that lead from a value to a list inside it.
type Fields = Vec<usize>;

/// What each function seen so far does to the lists that it is given.
pub(crate) struct Growth<'a> {
    program: &'a Program,
    types: &'a TypeFacts<'a>,
    /// The lists in a function's result that come from its arguments.
    results: HashMap<(FnId, Fields), Handed>,
    /// The lists in `self` that a mutating method never shortens, and whether it always lengthens them.
    receivers: HashMap<(FnId, Fields), bool>,
}

/// A list that a function hands back with all its items.
struct Handed {
    param: usize,
    fields: Fields,
    is_longer: bool,
}

/// The list that a value starts with.
struct Origin {
    list: Path,
    is_longer: bool,
}

impl<'a> Growth<'a> {
    pub fn new(program: &'a Program, types: &'a TypeFacts<'a>) -> Self {
        Self { program, types, results: HashMap::default(), receivers: HashMap::default() }
    }

    /// Records what a function does, for its callers.
    pub fn learn(&mut self, id: FnId, body: &Body) {
        let function = &self.program[id];
        let results = self.lists_in(&function.result);
        let receiver = body.params.first().filter(|_| function.receiver == Receiver::Mutable);
        if results.is_empty() && receiver.is_none() || can_leave(body, body.value) {
            return;
        }
        let mut search = Search::new(self, body);
        let longer = search.lengthened(body.value);
        let mut handed = Vec::new();
        for fields in results {
            if let Some(Origin { list, is_longer }) = search.origin_of(body.value, &fields)
                && let Some(param) = body.params.iter().position(|param| *param == list.root)
                && !search.replaced.contains(&list)
            {
                let is_longer = is_longer || longer.contains(&list);
                handed.push(((id, fields), Handed { param, fields: list.fields, is_longer }));
            }
        }
        let mut kept = Vec::new();
        if let Some(&receiver) = receiver {
            let lists = self.lists_in(&body[receiver].ty).into_iter();
            let lists = lists.map(|fields| Path::whole(receiver).join(&fields));
            let lists = lists.filter(|list| !search.replaced.contains(list));
            kept.extend(lists.map(|list| ((id, list.fields.clone()), longer.contains(&list))));
        }
        self.results.extend(handed);
        self.receivers.extend(kept);
    }

    /// The lists that each run of `expr` makes longer, and that nothing in it replaces or shortens.
    pub fn lengthened_by(&self, body: &Body, expr: ExprId) -> Vec<Path> {
        if can_leave(body, expr) {
            return Vec::new();
        }
        let mut search = Search::new(self, body);
        let longer = search.lengthened(expr);
        let mut lists: Vec<Path> = longer.into_iter().filter(|list| !search.replaced.contains(list)).collect();
        lists.sort();
        lists
    }

    /// The type of each field that a place of type `ty` lends out directly.
    pub fn field_types(&self, ty: &Ty) -> Vec<(usize, Ty)> {
        match ty {
            Ty::Tuple(parts) => parts.iter().cloned().enumerate().collect(),
            Ty::Adt(id, args)
                if matches!(self.program[*id].kind, AdtKind::Struct | AdtKind::Newtype)
                    && self.program[*id].native.is_none()
                    && !self.types.hides_fields(ty) =>
            {
                let fields = 0..self.program[*id].variants[0].fields.len();
                let fields = fields.filter(|field| !self.types.in_cell(ty, 0, *field));
                fields.map(|field| (field, self.program.field_type(*id, args, 0, field))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The lists in a value of the type, the outermost first.
    fn lists_in(&self, ty: &Ty) -> Vec<Fields> {
        let mut parts = vec![(Fields::new(), ty.clone())];
        let mut next = 0;
        while next < parts.len() && parts.len() < STEPS {
            let (fields, ty) = parts[next].clone();
            let inner = self.field_types(&ty).into_iter().filter(|(_, ty)| !ty.is_scalar()).take(STEPS);
            parts.extend(inner.map(|(field, ty)| ([&fields[..], &[field]].concat(), ty)));
            next += 1;
        }
        parts.into_iter().filter(|(_, ty)| matches!(ty, Ty::List(_))).map(|(fields, _)| fields).collect()
    }
}

/// One walk through a piece of code, in the order in which it runs.
struct Search<'a> {
    growth: &'a Growth<'a>,
    body: &'a Body,
    /// The value of each local that was bound on the way, and has not changed since.
    values: HashMap<LocalId, ExprId>,
    /// The lists that may have lost items.
    replaced: HashSet<Path>,
    steps_left: usize,
}

impl<'a> Search<'a> {
    fn new(growth: &'a Growth<'a>, body: &'a Body) -> Self {
        Self { growth, body, values: HashMap::default(), replaced: HashSet::default(), steps_left: 0 }
    }

    /// The lists that get an item on every way through `expr`.
    fn lengthened(&mut self, expr: ExprId) -> HashSet<Path> {
        let body = self.body;
        let mut longer = HashSet::default();
        match &body[expr].kind {
            ExprKind::Block { statements, value } => {
                for statement in statements {
                    let (Stmt::Let { value, .. } | Stmt::Expr(value)) = statement;
                    longer.extend(self.lengthened(*value));
                    if let Stmt::Let { pattern, .. } = statement
                        && let PatternKind::Bind(local, None) = pattern.kind
                    {
                        self.values.insert(local, *value);
                    }
                }
                longer.extend(value.iter().flat_map(|value| self.lengthened(*value)));
            }
            kind => {
                let branches = branches(body, kind);
                let mut common: Option<HashSet<Path>> = None;
                for child in children(body, expr) {
                    let found = self.lengthened(child);
                    if branches.contains(&child) {
                        common.get_or_insert_with(|| found.clone()).retain(|list| found.contains(list));
                    }
                }
                longer.extend(common.into_iter().flatten());
                longer.extend(self.change(expr));
            }
        }
        longer
    }

    /// Notes the lists that this node itself replaces, and gives those that it makes longer.
    fn change(&mut self, expr: ExprId) -> Vec<Path> {
        let (Growth { program, types, receivers, .. }, body) = (self.growth, self.body);
        let Some(place) = changed_place(program, &body[expr].kind) else { return Vec::new() };
        let Some(target) = types.target(body, place).filter(|target| !target.indirect) else { return Vec::new() };
        let mut longer = Vec::new();
        for fields in self.growth.lists_in(&body[place].ty) {
            let list = target.join(&fields);
            let is_longer = match body[expr].kind {
                ExprKind::Assign { value, .. } => {
                    self.origin_of(value, &fields).filter(|origin| origin.list == list).map(|origin| origin.is_longer)
                }
                _ if program.arguments::<3>(body, expr, Intrinsic::SwapItems).is_some() => Some(false),
                ExprKind::Call { callee, .. } => receivers.get(&(callee, fields)).copied(),
                _ => None,
            };
            match is_longer {
                Some(is_longer) => longer.extend(is_longer.then_some(list)),
                None => _ = self.replaced.insert(list),
            }
        }
        self.values.remove(&target.root);
        longer
    }

    /// Where the list at `fields` of the value of `expr` comes from.
    fn origin_of(&mut self, expr: ExprId, fields: &[usize]) -> Option<Origin> {
        self.steps_left = STEPS;
        self.origin(expr, fields)
    }

    fn origin(&mut self, expr: ExprId, fields: &[usize]) -> Option<Origin> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let (growth, body) = (self.growth, self.body);
        let extended = |origin: Origin, adds: bool| Origin { is_longer: origin.is_longer || adds, ..origin };
        match (&body[expr].kind, fields) {
            (ExprKind::Local(local), _) => {
                let earlier = self.values.get(local).copied().and_then(|value| self.origin(value, fields));
                earlier.or(Some(Origin { list: Path::whole(*local).join(fields), is_longer: false }))
            }
            (ExprKind::Field(base, field), _) => self.origin(*base, &[&[*field], fields].concat()),
            (ExprKind::Tuple(parts), [field, rest @ ..]) => self.origin(*parts.get(*field)?, rest),
            (ExprKind::Construct { fields: parts, .. }, [field, rest @ ..]) => {
                self.origin(parts.iter().find(|(at, _)| at == field)?.1, rest)
            }
            (ExprKind::List(elements), []) if let [Element::Spread(list), added @ ..] = &elements[..] => {
                Some(extended(self.origin(*list, fields)?, has_item(added)))
            }
            (ExprKind::Binary(BinaryOp::Add, list, added), []) => {
                let adds = matches!(&body[*added].kind, ExprKind::List(added) if has_item(added));
                Some(extended(self.origin(*list, fields)?, adds))
            }
            (ExprKind::Call { callee, args, .. }, _) => {
                let handed = growth.results.get(&(*callee, fields.to_vec()))?;
                Some(extended(self.origin(*args.get(handed.param)?, &handed.fields)?, handed.is_longer))
            }
            (ExprKind::Block { value, .. }, _) => self.origin((*value)?, fields),
            (kind, _) => {
                let mut origins = branches(body, kind).into_iter().map(|branch| self.origin(branch, fields));
                let first = origins.next()??;
                origins.try_fold(first, |all, next| {
                    let next = next.filter(|next| next.list == all.list)?;
                    Some(Origin { is_longer: all.is_longer && next.is_longer, ..all })
                })
            }
        }
    }
}

fn has_item(elements: &[Element]) -> bool {
    elements.iter().any(|element| matches!(element, Element::One(_)))
}

/// The branches of a choice, if one of them has run whenever the choice comes to its end.
fn branches(body: &Body, kind: &ExprKind) -> Vec<ExprId> {
    let mut all = match kind {
        ExprKind::If { then, otherwise: Some(otherwise), .. } => vec![*then, *otherwise],
        ExprKind::Match { arms, .. } if arms.len() <= STEPS => arms.iter().map(|arm| arm.body).collect(),
        _ => Vec::new(),
    };
    all.retain(|branch| body[*branch].ty != Ty::Never);
    all
}
