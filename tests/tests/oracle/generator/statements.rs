//! Writes blocks and statements.

use super::types::Ty;
use super::{Generator, MISTAKE};

impl Generator {
    /// A block of up to `length` statements. It prints some of its variables before it ends.
    pub fn block(&mut self, length: u32, value: Option<&Ty>, depth: u32) -> String {
        self.scoped(|it| {
            let mut lines: Vec<String> =
                (0..it.rng.u32(length.div_ceil(2)..=length)).map(|_| it.statement(depth)).collect();
            if let Some(captured) = it.variable(|variable| variable.captured) {
                lines.push(format!("{MISTAKE}E3001 {0} = {0};", captured.name));
            }
            lines.extend((0..length / 2).map(|_| it.print()));
            lines.extend(value.map(|ty| it.expr(ty, depth)));
            let indented: String =
                lines.iter().flat_map(|text| text.lines()).map(|line| format!("    {line}\n")).collect();
            format!("{{\n{indented}}}")
        })
    }

    fn statement(&mut self, depth: u32) -> String {
        let nests = depth > 0 && self.fuel > 0;
        let statement = match self.rng.u32(..22) {
            0..=5 => self.assignment(depth),
            6 => Some(self.print()),
            7 if nests => Some(self.conditional(depth - 1)),
            8 | 9 if nests && self.scope.loops < 2 => Some(self.repetition(depth - 1)),
            10 if self.scope.can_break => {
                Some(format!("if {} then {};", self.expr(&Ty::Bool, 1), ["break", "continue"][self.rng.usize(..2)]))
            }
            11 => Some(self.destructuring(depth)),
            15 if nests && self.scope.loops == 0 => Some(self.grid()),
            16 if nests && self.scope.loops == 0 => Some(self.filling()),
            17 if self.may_panic() || self.rng.u32(..4) == 0 => Some(self.assertion(depth.min(1))),
            18 if nests && self.scope.loops == 0 => Some(self.tally()),
            19 | 20 if self.scope.suspends => Some(self.closing(depth.min(1))),
            12..=14 => self.calling(depth.min(1)),
            _ => None,
        };
        statement.unwrap_or_else(|| self.binding(depth))
    }

    fn binding(&mut self, depth: u32) -> String {
        let ty = if self.rng.u32(..3) == 0 { self.ty_at_hand() } else { self.ty() };
        let value = self.expr(&ty, depth);
        let annotation = if self.rng.u32(..3) == 0 { format!(": {ty}") } else { String::new() };
        format!("let {}{annotation} = {value};", self.declare(ty, true))
    }

    pub fn calling(&mut self, depth: u32) -> Option<String> {
        let (function, argument) = (self.rng.choice(&self.functions)?.clone(), self.ty_at_hand());
        let receiver = match function.receiver.as_ref().map(|it| it.with(&argument)) {
            Some(ty) if self.mutable(&ty).is_none() => {
                format!("let {1} = {0}; ", self.expr(&ty, 0), self.declare(ty, true))
            }
            _ => String::new(),
        };
        let call = self.call(&function, &argument, depth)?;
        Some(format!("{receiver}let {} = {call};", self.declare(function.result.with(&argument), true)))
    }

    fn destructuring(&mut self, depth: u32) -> String {
        if self.rng.bool() {
            let value = self.expr(&Ty::Record, depth);
            let names = self.declare_all(&[Ty::Int, Ty::list(Ty::Int), Ty::Str]);
            return format!("let {{ count: {}, items: {}, name: {} }} = {value};", names[0], names[1], names[2]);
        }
        let (first, second) = (self.ty_at_hand(), self.ty_at_hand());
        let value = self.expr(&Ty::Pair(first.clone().into(), second.clone().into()), depth);
        format!("let ({}) = {value};", self.declare_all(&[first, second]).join(", "))
    }

    fn assignment(&mut self, depth: u32) -> Option<String> {
        let variable = self.variable(|variable| variable.mutable)?;
        let (mut place, mut ty) = (variable.name.to_owned(), variable.ty);
        let mut is_indexed = false;
        while self.rng.u32(..3) > 0
            && let Some((part, part_ty)) = self.part(&place, &ty)
        {
            is_indexed |= part.ends_with(']');
            (place, ty) = (part, part_ty);
        }
        // A value that shortened the list would put the index out of range.
        let value = |it: &mut Self, ty: &Ty| {
            it.scoped(|it| {
                it.scope.variables.iter_mut().for_each(|variable| variable.mutable &= !is_indexed);
                let leaving = if it.rng.u32(..3) == 0 { it.leaving(ty, 0) } else { None };
                leaving.unwrap_or_else(|| it.expr(ty, depth))
            })
        };
        Some(match (&ty, self.rng.u32(..4)) {
            (Ty::List(item), 0) => format!("{place} = {place} + [{}];", value(self, item)),
            (Ty::List(item), 1) => format!("{place} = {place}.push(value: {});", value(self, item)),
            (Ty::List(item), 2) => format!("{place} += [{}];", value(self, item)),
            (Ty::Map(item), 0..3) => format!("{place}[{}] = {};", self.rng.u32(..3), value(self, item)),
            (Ty::Str, 0) => format!("{place} += `{{{}}}`;", self.leaf(&Ty::Int)),
            (Ty::Int, 0) => format!("{place} %= {} + 1;", value(self, &Ty::Int)),
            (Ty::Tree, 0 | 1) => format!("{place} = insert(tree: {place}, n: {});", value(self, &Ty::Int)),
            (Ty::Record, 0 | 1) => format!("{place}.note(n: {});", value(self, &Ty::Int)),
            (Ty::Record, 2) => format!("{place} = Record {{ ...{place}, name: {} }};", value(self, &Ty::Str)),
            _ => format!("{place} = {};", value(self, &ty)),
        })
    }

    fn conditional(&mut self, depth: u32) -> String {
        let (condition, then) = (self.expr(&Ty::Bool, depth), self.block(2, None, depth));
        let otherwise = if self.rng.bool() { format!(" else {}", self.block(2, None, depth)) } else { String::new() };
        format!("if {condition} then {then}{otherwise};")
    }

    fn repetition(&mut self, depth: u32) -> String {
        if self.rng.u32(..4) == 0 {
            let body = self.in_loop(true, |it| it.block(3, None, depth));
            return format!("{{ let round = 0; while round < 3 do {{ round += 1; {body} }} }};");
        }
        let (source, item) = self.source(depth);
        self.in_loop(true, |it| format!("for {} in {source} do {};", it.declare(item, false), it.block(3, None, depth)))
    }

    /// Something short for a loop to go through, and the type of its items.
    pub fn source(&mut self, depth: u32) -> (String, Ty) {
        match self.variable(|variable| matches!(variable.ty, Ty::List(_))).map(|variable| (variable.name, variable.ty))
        {
            Some((name, Ty::List(item))) if self.scope.loops == 0 && self.rng.bool() => (name.into(), *item),
            _ if self.rng.bool() => ("0..3".into(), Ty::Int),
            _ if self.rng.u32(..3) == 0 => {
                let item = self.ty_at_hand();
                match self.rng.bool() {
                    true => (self.expr(&Ty::Iterator(item.clone().into()), depth), item),
                    false => (self.expr(&Ty::Map(item.clone().into()), depth), Ty::Pair(Ty::Int.into(), item.into())),
                }
            }
            _ => {
                let item = self.ty_at_hand();
                (format!("few(xs: {})", self.expr(&Ty::list(item.clone()), depth)), item)
            }
        }
    }

    pub fn print(&mut self) -> String {
        let shown = self.variable(|_| true).map(|variable| self.show(variable.name, &variable.ty));
        format!("print(msg: {});", shown.as_deref().unwrap_or("\"-\""))
    }

    /// An expression for the text of `value`, which calls the functions in it.
    pub fn show(&mut self, value: &str, ty: &Ty) -> String {
        match ty {
            Ty::Int | Ty::Bool | Ty::Str => format!("`{{{value}}}`"),
            _ if ty.is_data() => format!("{value}.debug()"),
            Ty::Sized => format!("{value}.size().debug()"),
            Ty::Function(params, result) => {
                format!("{{ let it = {value}({}); {} }}", self.arguments(params, 0), self.show("it", result))
            }
            Ty::T | Ty::This => "\"T\"".into(),
            Ty::Guard => format!("{value}.mark"),
            Ty::Mapper(from, to) => {
                self.show(&format!("{value}.convert"), &Ty::Function(vec![*from.clone()], to.clone()))
            }
            Ty::Lazy(inner) => format!("{{ let it = force(lazy: {value}); {} }}", self.show("it", inner)),
            Ty::Job => format!("finish(job: {value})"),
            Ty::Scores => format!("{value}.inner.debug()"),
            Ty::Action => format!("`{{{value}.label}}{{{value}.run(3)}}`"),
            Ty::Tagged(inner) => self.show(&format!("({value}.value)"), inner),
            Ty::Result(item) => format!("(match {value} {{ Ok(it) -> {}, Err(it) -> it }})", self.show("it", item)),
            Ty::List(item) | Ty::Iterator(item) => {
                format!("(for it in {value} yield {}).debug()", self.show("it", item))
            }
            Ty::Map(item) => self.show(&format!("{value}[1]"), &Ty::option(*item.clone())),
            Ty::Option(item) => format!("(match {value} {{ Some(it) -> {}, None -> \"-\" }})", self.show("it", item)),
            Ty::Pair(first, second) => {
                format!(
                    "({} + {})",
                    self.show(&format!("({value}.0)"), first),
                    self.show(&format!("({value}.1)"), second)
                )
            }
            Ty::Float | Ty::Record | Ty::Tree | Ty::Chain => unreachable!("they are data"),
        }
    }
}
