//! Writes the expressions that can have any type: branches, matches, jumps, calls and tasks.

use super::types::Ty;
use super::{Function, Generator};

impl Generator {
    pub fn general(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let (choice, other) = (self.rng.u32(..33), self.ty_at_hand());
        let (can_wrap, function) = (self.scope.loops == 0, Ty::function(other.clone(), ty.clone()));
        let mut expr = |ty: &Ty| self.expr(ty, depth);
        Some(match choice {
            0 | 1 => format!("(if {} then {} else {})", expr(&Ty::Bool), expr(ty), expr(ty)),
            2 => format!("same(value: {})", expr(ty)),
            3 => format!("pick(first: {}, b: {}, a: {})", expr(&Ty::Bool), expr(ty), expr(ty)),
            4 => format!("apply(f: {}, value: {})", expr(&function), expr(&other)),
            5 if !matches!(ty, Ty::Option(_)) => format!("({} ?? {})", expr(&Ty::option(ty.clone())), expr(ty)),
            6 if can_wrap => {
                let start = expr(ty);
                format!(
                    "repeat(value: {start}, times: 2, step: {})",
                    self.callback(std::slice::from_ref(ty), ty, depth)
                )
            }
            7 if can_wrap => {
                let (items, start) = (expr(&Ty::list(other.clone())), expr(ty));
                let op = self.callback(&[ty.clone(), other], ty, depth);
                format!("few(xs: {items}).iter().fold(initial: {start}, op: {op})")
            }
            8 => {
                let whole =
                    [Ty::Tagged(ty.clone().into()), Ty::Pair(other.into(), ty.clone().into()), Ty::list(ty.clone())];
                let at = self.rng.usize(..whole.len());
                format!("({}){}", self.expr(&whole[at], depth), [".value", ".1", "[0]"][at])
            }
            9 | 10 => format!("({})", self.block(2, Some(ty), depth)),
            11..=14 => self.matching(ty, other, depth),
            15 => self.labelled(ty, depth),
            16 => self.caught(ty, depth),
            17 | 18 => self.leaving(ty, depth)?,
            19 if let (true, Ty::List(item)) = (self.scope.suspends, ty) => self.relayed(ty, item, depth),
            19..=21 if self.scope.suspends && !matches!(ty, Ty::Result(_)) => self.task(ty, depth),
            19..=21 => {
                let cell = self.variable(|it| it.mutable && it.ty == Ty::Tagged(ty.clone().into()))?;
                format!("{}.exchange(value: {})", cell.name, self.expr(ty, depth))
            }
            28.. => self.indirect(ty, depth),
            22 | 23 => self.call_for(ty, depth)?,
            _ => {
                let callee = self.variable(|it| matches!(&it.ty, Ty::Function(_, result) if **result == *ty))?;
                let Ty::Function(params, _) = callee.ty else { return None };
                format!("{}({})", callee.name, self.arguments(&params, depth))
            }
        })
    }

    pub fn arguments(&mut self, params: &[Ty], depth: u32) -> String {
        params.iter().map(|param| self.expr(param, depth)).collect::<Vec<_>>().join(", ")
    }

    /// A call of an earlier function that can give a `ty`.
    fn call_for(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let fitting: Vec<_> = self.functions.iter().filter(|it| it.result.with(ty) == *ty).collect();
        let function = self.rng.choice(fitting)?.clone();
        self.call(&function, ty, depth)
    }

    /// A call of `function`, with `argument` for its `T`.
    pub fn call(&mut self, function: &Function, argument: &Ty, depth: u32) -> Option<String> {
        let receiver = match &function.receiver {
            Some(receiver) => format!("{}.", self.mutable(&receiver.with(argument))?),
            None => String::new(),
        };
        let params: Vec<Ty> = function.params.iter().map(|param| param.with(argument)).collect();
        let rounds = if function.is_recursive { ", 2" } else { "" };
        Some(format!("{receiver}{}({}{rounds})", function.name, self.arguments(&params, depth)))
    }

    /// A `try` block that gives an `Option` of `item`.
    pub fn attempt(&mut self, item: &Ty, depth: u32) -> String {
        self.scoped(|it| {
            it.scope.can_propagate = true;
            let first = it.expr(&Ty::option(Ty::Int), depth);
            format!("(try {{ let _first = {first}?; Some({}) }})", it.block(2, Some(item), depth))
        })
    }

    /// A block or a loop that is left with a value.
    fn labelled(&mut self, ty: &Ty, depth: u32) -> String {
        let label = format!("out{}", self.fuel);
        let is_loop = self.rng.bool();
        self.scoped(|it| {
            it.scope.exits.push((label.clone(), ty.clone()));
            it.scope.can_break &= !is_loop;
            let (condition, early, body) = (it.expr(&Ty::Bool, 1), it.expr(ty, depth), it.block(2, Some(ty), depth));
            if is_loop {
                format!("(loop:{label} {{ if {condition} then break:{label} {early}; break:{label} ({body}) }})")
            } else {
                format!("(block:{label} {{ if {condition} then break:{label} {early}; {body} }})")
            }
        })
    }

    /// What the block changed before a panic must be intact after it.
    fn caught(&mut self, ty: &Ty, depth: u32) -> String {
        let body = self.scoped(|it| {
            it.scope.close_exits();
            it.scope.can_panic = true;
            it.block(3, Some(ty), depth.max(1))
        });
        format!("(match catch(expr: {body}) {{ Ok(it) -> it, Err(it) -> {{ print(msg: it); {} }} }})", self.leaf(ty))
    }

    /// A value, unless control leaves in the middle of the expression around it.
    pub fn leaving(&mut self, ty: &Ty, depth: u32) -> Option<String> {
        let jump = match self.rng.u32(..4) {
            _ if self.scope.can_panic && self.rng.bool() => "panic(msg: \"left\")".to_owned(),
            0 | 1 if self.scope.can_break => ["break", "continue"][self.rng.usize(..2)].to_owned(),
            0..=2 if self.scope.can_propagate => {
                return Some(format!("({}?)", self.expr(&Ty::option(ty.clone()), depth)));
            }
            _ => {
                let (label, ty) = self.rng.choice(self.scope.exits.clone())?;
                format!("break:{label} {}", self.leaf(&ty))
            }
        };
        Some(format!("(if {} then {} else {jump})", self.expr(&Ty::Bool, 1), self.expr(ty, depth)))
    }

    pub fn matching(&mut self, ty: &Ty, subject: Ty, depth: u32) -> String {
        let subject = match subject {
            Ty::Sized | Ty::Function(..) | Ty::Map(_) | Ty::Action | Ty::Bool | Ty::Iterator(_) | Ty::T => {
                Ty::option(subject)
            }
            _ => subject,
        };
        let value = self.expr(&subject, depth);
        let arm = |it: &mut Self, guarded: bool| {
            it.scoped(|it| {
                let pattern = it.pattern(&subject);
                let guard = if guarded { format!(" if {}", it.expr(&Ty::Bool, depth.max(1))) } else { String::new() };
                format!("{pattern}{guard} -> {}", it.expr(ty, depth))
            })
        };
        let (guarded, plain) = (arm(self, true), arm(self, false));
        format!("(match {value} {{ {guarded}, {plain}, _ -> {} }})", self.expr(ty, depth))
    }

    fn pattern(&mut self, subject: &Ty) -> String {
        let choice = self.rng.u32(..4);
        let mut bind = |pattern: &str, types: &[Ty]| {
            let names = self.declare_all(types);
            let mut pieces = pattern.split('$');
            let start = pieces.next().unwrap_or_default().to_owned();
            pieces.fold(start, |text, piece| text + names[usize::from(piece.as_bytes()[0] - b'0')] + &piece[1..])
        };
        let (whole, ints) = (subject.clone(), Ty::list(Ty::Int));
        match (subject, choice) {
            (Ty::Int, 0) => "0 | 1 | 7".into(),
            (Ty::Int, _) => bind("$0 @ 2..12", &[Ty::Int]),
            (Ty::Str, 0 | 1) => "\"ab\" | \"\"".into(),
            (Ty::List(item), 0) => bind("[$0]", &[*item.clone()]),
            (Ty::List(item), 1) => bind("$0 @ [$1, ..]", &[whole, *item.clone()]),
            (Ty::List(item), _) => bind("[$0, .., $1]", &[*item.clone(), *item.clone()]),
            (Ty::Option(item), 0) => bind("$0 @ Some($1)", &[whole, *item.clone()]),
            (Ty::Option(item), _) => bind("Some($0)", &[*item.clone()]),
            (Ty::Result(_), 0) => bind("Err($0)", &[Ty::Str]),
            (Ty::Result(value), _) => bind("Ok($0)", &[*value.clone()]),
            (Ty::Record, 0) => bind("Record { name: \"ab\", items: $0, count: _ }", &[ints]),
            (Ty::Record, _) => bind("Record { name: $0, items: [$1, ..], count: $2 }", &[Ty::Str, Ty::Int, Ty::Int]),
            (Ty::Chain, 0) => bind("Chain { text: $0, next: $1 }", &[Ty::Str, Ty::option(Ty::Chain)]),
            (Ty::Chain, 1) => bind("Chain { text: _, next: Some($0 @ Chain { text: $1, .. }) }", &[Ty::Chain, Ty::Str]),
            (Ty::Chain, _) => bind("Chain { text: $0, next: Some($1) }", &[Ty::Str, Ty::Chain]),
            (Ty::Job, 0 | 1) => bind("Ready($0)", &[Ty::Function(vec![], Ty::Str.into())]),
            (Ty::Job, 2) => bind("Both(Ready($0), [$1, ..])", &[Ty::Function(vec![], Ty::Str.into()), Ty::Job]),
            (Ty::Job, _) => bind("Both($0, $1)", &[Ty::Job, Ty::list(Ty::Job)]),
            (Ty::Lazy(value), 0 | 1) => bind("Done($0)", &[*value.clone()]),
            (Ty::Lazy(_), _) => bind("Later($0)", &[Ty::Function(vec![], whole.into())]),
            (Ty::Mapper(from, to), _) => {
                bind("Mapper { convert: $0 }", &[Ty::Function(vec![*from.clone()], to.clone())])
            }
            (Ty::Guard, 0) => bind("Guard { mark: $0, items: $1 }", &[Ty::Str, ints]),
            (Ty::Scores, _) => bind("Scores($0)", &[ints]),
            (Ty::Tagged(value), _) => bind("Tagged { value: $0, tag: $1 }", &[*value.clone(), Ty::Str]),
            (Ty::Pair(first, second), _) => bind("($0, $1)", &[*first.clone(), *second.clone()]),
            (Ty::Tree, 0) => bind("Node(Node($0, $1, _), _, $2) | Node($0, $1, $2)", &[Ty::Tree, Ty::Int, Ty::Tree]),
            (Ty::Tree, 1) => bind("Node(Leaf, $0, $1)", &[Ty::Int, Ty::Tree]),
            (Ty::Tree, _) => bind("Node($0, $1, $2)", &[Ty::Tree, Ty::Int, Ty::Tree]),
            _ => bind("$0", &[whole]),
        }
    }
}
