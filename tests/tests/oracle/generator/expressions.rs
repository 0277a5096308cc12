//! Writes an expression of a given type. Whatever is compound stands in brackets.

use super::types::Ty;
use super::{Function, Generator, Scope};

impl Generator {
    pub fn expr(&mut self, ty: &Ty, depth: u32) -> String {
        if depth == 0 || self.fuel == 0 || self.rng.u32(..6) == 0 {
            return self.leaf(ty);
        }
        self.fuel -= 1;
        if self.may_panic() {
            return self.risky(ty, depth - 1);
        }
        let general = match self.rng.u32(..8) {
            0..4 => self.general(ty, depth - 1),
            4 => self.method(ty, depth - 1),
            _ => None,
        };
        general.or_else(|| self.operation(ty, depth - 1)).unwrap_or_else(|| self.literal(ty, depth - 1))
    }

    /// A variable or a part of one if there is any of this type, or else a literal.
    pub fn leaf(&mut self, ty: &Ty) -> String {
        let mut places = Vec::new();
        for variable in self.scope.variables.clone() {
            let mut next = Some((variable.name.to_owned(), variable.ty));
            while let Some((place, found)) = next {
                next = self.part(&place, &found);
                places.extend((found == *ty).then_some(place));
            }
        }
        self.rng.choice(places).filter(|_| self.rng.u32(..8) > 0).unwrap_or_else(|| self.literal(ty, 0))
    }

    /// A field or an element of `place`, and its type.
    pub fn part(&mut self, place: &str, ty: &Ty) -> Option<(String, Ty)> {
        Some(match (ty, self.rng.u32(..3)) {
            (Ty::Record, 0) => (format!("{place}.count"), Ty::Int),
            (Ty::Record, 1) => (format!("{place}.items"), Ty::list(Ty::Int)),
            (Ty::Record, _) => (format!("{place}.name"), Ty::Str),
            (Ty::Guard, 0) => (format!("{place}.items"), Ty::list(Ty::Int)),
            (Ty::Guard, _) => (format!("{place}.mark"), Ty::Str),
            (Ty::Chain, 0) => (format!("{place}.text"), Ty::Str),
            (Ty::Chain, _) => (format!("{place}.next"), Ty::option(Ty::Chain)),
            (Ty::Action, 0) => (format!("{place}.label"), Ty::Str),
            (Ty::Action, _) => (format!("{place}.run"), Ty::function(Ty::Int, Ty::Int)),
            (Ty::Mapper(from, to), _) => (format!("{place}.convert"), Ty::Function(vec![*from.clone()], to.clone())),
            (Ty::Tagged(_), 0) => (format!("{place}.tag"), Ty::Str),
            (Ty::Tagged(value), _) => (format!("{place}.value"), *value.clone()),
            (Ty::List(item), 0) => (format!("{place}[0]"), *item.clone()),
            (Ty::List(item), 1) => (format!("{place}[# - 1]"), *item.clone()),
            (Ty::List(item), _) => (format!("{place}[7 % {place}.len()]"), *item.clone()),
            (Ty::Pair(first, _), 0) => (format!("{place}.0"), *first.clone()),
            (Ty::Pair(_, second), _) => (format!("{place}.1"), *second.clone()),
            _ => return None,
        })
    }

    fn literal(&mut self, ty: &Ty, depth: u32) -> String {
        match ty {
            Ty::Int => self.rng.u32(..20).to_string(),
            Ty::Bool => self.rng.bool().to_string(),
            Ty::Float => ["0.5", "2.0", "(-1.25)"][self.rng.usize(..3)].into(),
            Ty::Str => ["\"ab\"", "\"\"", "\"longer than what is inline\"", "$greeting"][self.rng.usize(..4)].into(),
            Ty::T | Ty::This => "t".into(),
            Ty::Guard if self.rng.bool() => format!("guard(mark: \"{}\")", self.rng.u32(..1000)),
            Ty::Guard => format!("(Guard {{ mark: \"{}\", items: [2] }})", self.rng.u32(..1000)),
            Ty::Chain if depth == 0 => format!("(Chain {{ text: {}, next: None }})", self.leaf(&Ty::Str)),
            Ty::Chain => {
                format!("(Chain {{ text: {}, next: Some({}) }})", self.expr(&Ty::Str, depth), self.expr(ty, depth))
            }
            Ty::Job if depth == 0 || self.rng.bool() => format!("Ready(run: {})", self.callback(&[], &Ty::Str, depth)),
            Ty::Job => format!("Both(first: {}, rest: [{}, Idle])", self.expr(ty, depth), self.expr(ty, 0)),
            Ty::Mapper(from, to) => {
                format!("(Mapper {{ convert: {} }})", self.lambda(std::slice::from_ref(from), to, depth))
            }
            Ty::Lazy(value) if depth == 0 => format!("Done(value: {})", self.leaf(value)),
            Ty::Lazy(_) => format!("Later(resume: {})", self.callback(&[], ty, depth - 1)),
            Ty::Scores => format!("Scores({})", self.expr(&Ty::list(Ty::Int), depth)),
            Ty::Iterator(item) if depth == 0 => {
                format!("same<{ty}>(value: {}.iter())", self.leaf(&Ty::List(item.clone())))
            }
            Ty::Iterator(item) => format!("({{ let items: {ty} = {}; items }})", self.iterator(item, depth)),
            Ty::List(item) if **item == Ty::Int && self.rng.u32(..6) == 0 => "$primes".into(),
            Ty::Record => {
                let [count, items, name] = [Ty::Int, Ty::list(Ty::Int), Ty::Str].map(|ty| self.expr(&ty, depth));
                format!("(Record {{ name: {name}, count: {count}, items: {items} }})")
            }
            Ty::Tree if depth == 0 => format!("Node(left: Leaf, value: {}, right: Leaf)", self.leaf(&Ty::Int)),
            Ty::Tree => {
                format!("Node(left: {}, value: {}, right: Leaf)", self.expr(ty, depth), self.expr(&Ty::Int, depth))
            }
            Ty::Sized => {
                let hidden = if self.rng.bool() { Ty::Record } else { Ty::Tree };
                format!("hide(it: {})", self.expr(&hidden, depth))
            }
            Ty::Map(value) => format!("({{ 1: {} }})", self.expr(value, depth)),
            Ty::List(item) => {
                format!("[{}]", (0..self.rng.u32(1..=2)).map(|_| self.expr(item, depth)).collect::<Vec<_>>().join(", "))
            }
            Ty::Option(item) => format!("Some({})", self.expr(item, depth)),
            Ty::Pair(first, second) => format!("({}, {})", self.expr(first, depth), self.expr(second, depth)),
            Ty::Result(value) => format!("same<{ty}>(value: Ok({}))", self.expr(value, depth)),
            Ty::Tagged(value) => {
                format!("(Tagged {{ tag: {}, value: {} }})", self.expr(&Ty::Str, depth), self.expr(value, depth))
            }
            Ty::Action => {
                let run = self.callback(&[Ty::Int], &Ty::Int, depth);
                format!("(Action {{ run: {run}, label: {} }})", self.expr(&Ty::Str, depth))
            }
            Ty::Function(params, result) => self.lambda(params, result, depth),
        }
    }

    fn lambda(&mut self, params: &[Ty], result: &Ty, depth: u32) -> String {
        self.closure(params, result, depth, true)
    }

    /// A lambda for a place that tells the types of its parameters.
    pub fn callback(&mut self, params: &[Ty], result: &Ty, depth: u32) -> String {
        let annotated = self.rng.bool();
        self.closure(params, result, depth, annotated)
    }

    fn closure(&mut self, params: &[Ty], result: &Ty, depth: u32, annotated: bool) -> String {
        self.in_lambda(result, |it| {
            let names = it.declare_all(params).into_iter().zip(params);
            let params: Vec<_> =
                names.map(|(name, ty)| if annotated { format!("{name}: {ty}") } else { name.into() }).collect();
            let body =
                if depth > 0 && it.rng.bool() { it.block(2, Some(result), depth) } else { it.expr(result, depth) };
            format!("(({}) -> {body})", params.join(", "))
        })
    }

    /// A chain of adapters that gives at least one `item`.
    fn iterator(&mut self, item: &Ty, depth: u32) -> String {
        let from = [self.ty_at_hand()];
        let source = format!("few(xs: {}).iter()", self.expr(&Ty::list(from[0].clone()), depth));
        let mapped = format!("{source}.map(transform: {})", self.callback(&from, item, depth));
        match self.rng.u32(..5) {
            0 => format!("{mapped}.rev()"),
            1 => {
                let test = self.callback(std::slice::from_ref(item), &Ty::Bool, depth);
                format!("{mapped}.filter(predicate: {test}).chain(other: [{}].iter())", self.leaf(item))
            }
            2 => format!("({{ let items = {mapped}; items.take(count: 1).chain(other: items) }})"),
            _ => mapped,
        }
    }

    /// What only some types have.
    fn operation(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let (choice, other) = (self.rng.u32(..6), self.ty_at_hand());
        let Scope { can_panic, loops, .. } = self.scope;
        let mut expr = |ty: &Ty| self.expr(ty, depth);
        Some(match (ty, choice) {
            (Ty::Int, 0) => format!("(({} + {}) % 1000)", expr(ty), expr(ty)),
            (Ty::Int, 1) => format!("({} * {} % 1000)", expr(ty), expr(ty)),
            (Ty::Int, 2) => format!("({}.len() % 1000)", expr(&Ty::list(other))),
            (Ty::Int, _) if can_panic && choice > 2 => format!("risky(n: {})", expr(ty)),
            (Ty::Int, 3) => format!("{}.size()", expr(&Ty::Sized)),
            (Ty::Int, 5) => format!("(with Sized = {} in (measure() + {}) % 1000)", expr(&Ty::Record), expr(ty)),
            (Ty::Int, 4) => format!("{}.note(n: {})", self.mutable(&Ty::Record)?, self.expr(ty, depth)),
            (Ty::Float, 0..3) => format!("({} * 0.5 - {} / 4.0)", expr(ty), expr(ty)),
            (Ty::Float, _) => format!("({} as float)", expr(&Ty::Int)),
            (Ty::Str, 4) => format!("finish(job: {})", expr(&Ty::Job)),
            (Ty::Str, 5) => format!("join(third: {}, first: {})", expr(&Ty::list(Ty::Int)), expr(ty)),
            (Ty::Iterator(item), 0..3) if loops == 0 => {
                let source = expr(&Ty::Iterator(other.clone().into()));
                format!("{source}.map(transform: {})", self.callback(&[other], item, depth))
            }
            (Ty::Option(item), 4) => {
                format!("{}.skip(count: {}).next().0", expr(&Ty::Iterator(item.clone())), choice % 3)
            }
            (Ty::Option(item), 5) => self.attempt(item, depth),
            (Ty::List(item), 5) if **item == Ty::Int => format!("{}.inner", expr(&Ty::Scores)),
            (Ty::List(item), 5) if loops < 2 => {
                let first = expr(item);
                let (source, from) = self.source(depth);
                self.in_loop(true, |it| {
                    let (name, test) = (
                        it.declare(from, false),
                        it.scoped(|it| {
                            it.scope.can_break = false;
                            it.expr(&Ty::Bool, depth)
                        }),
                    );
                    format!("([{first}] + (for {name} in {source} if {test} yield {}))", it.expr(item, depth))
                })
            }
            (Ty::Bool, 0) => format!("({} && {})", expr(ty), expr(ty)),
            (Ty::Bool, 1) => format!("({} || !{})", expr(ty), expr(ty)),
            (Ty::Bool, 2) if other.is_data() => {
                format!("({} == {})", expr(&other), expr(&other))
            }
            (Ty::Bool, _) => format!("({} < {})", expr(&Ty::Int), expr(&Ty::Int)),
            (Ty::Str, 0 | 1) => format!("short(text: {} + {})", expr(ty), expr(ty)),
            (Ty::Str, 2 | 3) => format!("short(text: `{{{}}}:{{{}}}`)", self.leaf(ty), self.leaf(&Ty::Int)),
            (Ty::Record, 0 | 1) => format!("(Record {{ ...{}, items: {} }})", expr(ty), expr(&Ty::list(Ty::Int))),
            (Ty::Guard, 0 | 1) => format!("(Guard {{ ...{}, mark: {} }})", expr(ty), expr(&Ty::Str)),
            (Ty::Tree, 0..3) => format!("insert(n: {}, tree: {})", expr(&Ty::Int), expr(ty)),
            (Ty::Map(value), 0..3) => format!("{}.insert(key: {choice}, value: {})", expr(ty), expr(value)),
            (Ty::Option(item), 0 | 1) => format!("(if {} then Some({}) else None)", expr(&Ty::Bool), expr(item)),
            (Ty::Option(item), 2) => format!("{}[{} % 3]", expr(&Ty::Map(item.clone())), expr(&Ty::Int)),
            (Ty::Option(item), 3) => {
                let source = expr(&Ty::option(other.clone()));
                format!("{source}.map(transform: {})", self.callback(&[other], item, depth))
            }
            (Ty::Result(_), 0 | 1) => {
                format!("(if {} then {} else Err({}))", expr(&Ty::Bool), expr(ty), expr(&Ty::Str))
            }
            (Ty::Action, 0 | 1) => format!("(Action {{ ...{}, label: {} }})", expr(ty), expr(&Ty::Str)),
            (Ty::List(_), 0) => format!("few(xs: {} + {})", expr(ty), expr(ty)),
            (Ty::List(item), 1) => format!("[...{}, {}]", expr(ty), expr(item)),
            (Ty::List(item), 2) => format!("{}.collect()", self.iterator(item, depth)),
            (Ty::List(item), 3) if loops < 2 => {
                let (source, from) = self.source(depth);
                self.in_loop(false, |it| {
                    format!("(for {} in {source} yield {})", it.declare(from, false), it.expr(item, depth))
                })
            }
            (Ty::List(item), 4) => format!("{}.updated(key: 0, value: {})", expr(ty), expr(item)),
            (Ty::Function(params, result), 0) if params.is_empty() => format!("constant(value: {})", expr(result)),
            (Ty::Function(params, result), 0) if params.len() == 1 && loops == 0 => {
                let first = self.expr(&Ty::function(params[0].clone(), other.clone()), depth);
                format!("compose(f: {first}, g: {})", self.expr(&Ty::function(other, *result.clone()), depth))
            }
            (Ty::Function(params, result), 1) => {
                let fits = |it: &&Function| it.is_plain() && it.params == *params && it.result == **result;
                self.functions.iter().find(fits)?.name.clone()
            }
            (Ty::Function(params, result), _) => self.lambda(params, result, depth + 1),
            _ => return None,
        })
    }

    pub fn mutable(&mut self, ty: &Ty) -> Option<&'static str> {
        self.variable(|variable| variable.mutable && variable.ty == *ty).map(|variable| variable.name)
    }
}
