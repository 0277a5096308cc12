//! Writes the expressions that build tuples, collections, ranges and declared types.

use syn::Expr;

use super::inference::Unknowns;
use super::places::Place;
use super::{Expected, Slot, Writer};
use crate::emit::nodes::{self, array, call, call_path, ident, member, method, named, path, with_args};
use crate::ir::{Element, Entry, ExprId, ExprKind, Literal, Ty};
use crate::lower::ownership::Transfer;

/// rustc needs time and stack out of proportion for an array of more computed items than this.
const CHUNK: usize = 256;

impl Writer<'_> {
    pub(super) fn tuple(&mut self, parts: &[ExprId], ty: &Ty, slot: &Slot) -> Expr {
        let Ty::Tuple(types) = ty else { return nodes::tuple([]) };
        nodes::tuple(parts.iter().zip(types.iter()).map(|(part, ty)| self.value(*part, &Slot::new(ty, slot.inner()))))
    }

    pub(super) fn list(&mut self, elements: &[Element], ty: &Ty, slot: &Slot) -> Expr {
        let Ty::List(item) = ty else { return self.broken("a list has another type") };
        let mut expected = slot.inner();
        let mut list: Option<Expr> = None;
        let runs = elements.chunk_by(|a, b| matches!((a, b), (Element::One(_), Element::One(_))));
        for run in
            runs.flat_map(|run| run.chunks(if self.is_table(run) { usize::MAX } else { CHUNK })).collect::<Vec<_>>()
        {
            list = Some(match (list, run) {
                (None, [Element::Spread(first)]) => self.value(*first, &Slot::new(ty, Expected::Free)),
                (Some(list), [Element::Spread(more)]) => add(list, self.place(*more, Expected::Free).borrowed()),
                (Some(list), few) if few.len() <= 3 => {
                    few.iter().fold(list, |list, (Element::One(next) | Element::Spread(next))| {
                        method(list, "pushed", [self.value(*next, &Slot::new(item, Expected::Exact))])
                    })
                }
                (list, _) => {
                    let expected = if run.len() == elements.len() { expected } else { Expected::Free };
                    let more = call_path("ori::List::from", [self.array(run, item, expected)]);
                    match list {
                        Some(list) => add(list, nodes::reference(more, false)),
                        None => more,
                    }
                }
            });
            expected = Expected::Inferred;
        }
        list.unwrap_or_else(|| self.empty("ori::List", &[Ty::clone(item)], slot))
    }

    /// An array of `elements`, none of which is a spread. The first tells rustc the type of the others.
    pub(super) fn array(&mut self, elements: &[Element], item: &Ty, mut expected: Expected) -> Expr {
        array(elements.iter().map(|(Element::One(next) | Element::Spread(next))| {
            self.value(*next, &Slot::new(item, std::mem::replace(&mut expected, Expected::Inferred)))
        }))
    }

    /// An array, which allocates nothing, if the plan has one for the list `expr`.
    pub(super) fn rust_array(&mut self, expr: ExprId) -> Option<Expr> {
        let (ExprKind::List(elements), Ty::List(item)) = (&self.body[expr].kind, &self.body[expr].ty) else {
            return None;
        };
        self.plan.arrays.contains(&expr).then(|| self.array(elements, item, Expected::Free))
    }

    /// Whether all are scalar literals, of which rustc handles any number.
    fn is_table(&self, elements: &[Element]) -> bool {
        elements.iter().all(|(Element::One(item) | Element::Spread(item))| {
            self.body[*item].ty.is_scalar() && matches!(self.body[*item].kind, ExprKind::Literal(_))
        })
    }

    pub(super) fn map(&mut self, entries: &[Entry], ty: &Ty, slot: &Slot) -> Expr {
        let Ty::Map(key_ty, value_ty) = ty else { return self.broken("a map has another type") };
        let mut map: Option<Expr> = None;
        let runs = entries.chunk_by(|a, b| matches!((a, b), (Entry::One(..), Entry::One(..))));
        for run in runs.flat_map(|run| run.chunks(CHUNK)) {
            if let [Entry::One(key, value)] = *run
                && let Some(before) = map.take()
            {
                let key = self.value(key, &Slot::new(key_ty, Expected::Exact));
                map = Some(method(before, "inserted", [key, self.value(value, &Slot::new(value_ty, Expected::Exact))]));
                continue;
            }
            let more = match (&map, run) {
                (None, [Entry::Spread(first)]) => Place::plain(self.value(*first, &Slot::new(ty, Expected::Free))),
                (Some(_), [Entry::Spread(more)]) => self.place(*more, Expected::Free),
                _ => {
                    let mut expected = if run.len() == entries.len() { slot.inner() } else { Expected::Free };
                    let pairs = run.iter().filter_map(|entry| {
                        let Entry::One(key, value) = *entry else { return None };
                        let expected = std::mem::replace(&mut expected, Expected::Inferred);
                        Some(nodes::tuple([
                            self.value(key, &Slot::new(key_ty, expected)),
                            self.value(value, &Slot::new(value_ty, expected)),
                        ]))
                    });
                    Place::plain(call_path("ori::Map::from", [array(pairs)]))
                }
            };
            map = Some(match map {
                Some(map) => method(map, "merged", [more.borrowed()]),
                None => more.expr,
            });
        }
        map.unwrap_or_else(|| self.empty("ori::Map", &[Ty::clone(key_ty), Ty::clone(value_ty)], slot))
    }

    fn empty(&self, collection: &str, args: &[Ty], slot: &Slot) -> Expr {
        let args = if slot.is_known() { Vec::new() } else { self.scope.args(args) };
        call(named(member(with_args(path(collection), args), ident("new"))), [])
    }

    pub(super) fn construct(&mut self, ty: &Ty, variant: usize, fields: &[(usize, ExprId)], slot: &Slot) -> Expr {
        let Ty::Adt(adt, args) = ty else { return self.broken("a constructor has no declared type") };
        let declared = &self.program[*adt];
        let types = &declared.variants[variant].fields;
        let mut unknowns =
            Unknowns::new(if slot.expected == Expected::Exact { &[] } else { &declared.generics.params });
        let spelled = !slot.is_known() && !unknowns.after(types.iter().map(|field| &field.ty)).is_empty();
        if spelled {
            unknowns = Unknowns::new(&[]);
        }
        let mut values = Vec::new();
        for &(at, value) in fields {
            let expected = match slot.expected {
                Expected::Inferred => unknowns.eventually(&types[at].ty),
                _ => unknowns.expected(&types[at].ty),
            };
            let slot = Slot::new(&self.program.field_type(*adt, args, variant, at), expected);
            values.push((
                at,
                if self.types.in_cell(ty, variant, at) { self.cell(value, &slot) } else { self.value(value, &slot) },
            ));
        }
        self.scope.construct(*adt, ty, variant, if spelled { args } else { &[] }, values)
    }

    /// `expr` in a cell. A value that is in one already keeps it.
    pub(super) fn cell(&mut self, expr: ExprId, slot: &Slot) -> Expr {
        if let Some(&donor) = self.plan.reuses.get(&expr) {
            let name = match self.body[donor].kind {
                ExprKind::Local(local) => self.locals.name(local),
                _ => self.locals.fresh(&self.word_for(donor)),
            };
            let cell = self.place(donor, Expected::Free).expr;
            self.renamed.insert(donor, name.clone());
            let change = nodes::tail(self.value(expr, &Slot::new(&slot.ty, Expected::Inferred)));
            let change = nodes::closure(false, vec![nodes::binding(name, false)], None, change);
            return call_path("ori::Shared::map", [cell, self.without_wrapping(change, expr)]);
        }
        let in_cell = match self.body[expr].kind {
            ExprKind::Local(local) => self.locals.state(local).layers.cell,
            _ => self.types.is_cell(self.body, expr),
        };
        match self.plan.transfers.get(&expr) {
            Some(Transfer::Move) if in_cell => self.place(expr, Expected::Free).expr,
            None if in_cell => method(self.place(expr, Expected::Free).expr, "clone", []),
            _ => call_path("ori::Shared::new", [self.value(expr, &Slot::new(&slot.ty, slot.inner()))]),
        }
    }

    pub(super) fn range(&mut self, expr: ExprId) -> Expr {
        let ExprKind::Range { start, end, step, inclusive } = self.body[expr].kind else {
            return self.broken("a range is something else");
        };
        let (start, end) = self.bounds(start, end);
        let name = match end {
            None => "ori::Range::open",
            Some(_) if inclusive => "ori::Range::inclusive",
            Some(_) => "ori::Range::new",
        };
        let range = call_path(name, std::iter::once(start).chain(end));
        match step {
            Some(step) => {
                let step = self.expecting(step, Expected::Exact);
                nodes::generic_method(range, self.scope.site(ident("by"), self.body[expr].span), Vec::new(), [step])
            }
            None => range,
        }
    }

    /// The two ends of a range, of which one says the type.
    pub(super) fn bounds(&mut self, start: ExprId, end: Option<ExprId>) -> (Expr, Option<Expr>) {
        let end_says = end.is_some_and(|end| !self.wants_annotation(end));
        let start = self.expecting(start, if end_says { Expected::Inferred } else { Expected::Free });
        (start, end.map(|end| self.expecting(end, if end_says { Expected::Free } else { Expected::Inferred })))
    }

    /// `text[index]`, through the method `name`.
    pub(super) fn code_point(&mut self, name: &str, expr: ExprId, text: ExprId, index: ExprId) -> Expr {
        let (receiver, index) = (self.place(text, Expected::Free).expr, self.expecting(index, Expected::Exact));
        nodes::generic_method(receiver, self.scope.site(ident(name), self.body[expr].span), Vec::new(), [index])
    }

    /// An index of a map or a string.
    pub(super) fn lookup(&mut self, expr: ExprId, base: ExprId, key: ExprId) -> Expr {
        let Ty::Map(_, value) = &self.body[base].ty else { return self.code_point("at", expr, base, key) };
        let takes = self.plan.transfers.get(&expr) == Some(&Transfer::Take);
        let receiver = if takes { self.place_mut(base) } else { self.place(base, Expected::Free) }.expr;
        let expected = if matches!(self.body[key].kind, ExprKind::Literal(Literal::Int(_))) {
            Expected::Inferred
        } else {
            Expected::Free
        };
        let found = method(receiver, if takes { "get_mut" } else { "get" }, [self.place(key, expected).borrowed()]);
        if self.plan.lent_lookups.contains(&expr) {
            return found;
        }
        if !takes {
            return method(found, if self.types.is_copy(value) { "copied" } else { "cloned" }, []);
        }
        let take = self.placeholder(value).map_or(named(path("std::mem::take")), |placeholder| {
            let replace = call_path("std::mem::replace", [named(ident("old")), placeholder]);
            nodes::closure(false, vec![nodes::binding(ident("old"), false)], None, nodes::tail(replace))
        });
        method(found, "map", [take])
    }
}

fn add(left: Expr, right: Expr) -> Expr {
    nodes::binary(left, syn::BinOp::Add(Default::default()), right)
}
