//! Random Rhai programs that put closures, assignments and jumps wherever an expression may stand.
//!
//! They always end: loops count to small bounds, and a function or a closure calls only earlier ones.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    List,
    Map,
    /// It takes an integer, and gives one.
    Closure,
    /// It holds one thing and then another.
    Any,
}

struct Generator {
    random: Rng,
    scope: Vec<(String, Type)>,
    names: usize,
    /// How many functions `f0`, `f1`… have been written.
    functions: usize,
    in_loop: bool,
    in_function: bool,
}

pub fn program(seed: u64) -> String {
    let random = Rng::with_seed(seed);
    let mut generator = Generator { random, scope: vec![], names: 0, functions: 0, in_loop: false, in_function: true };
    let mut lines = vec!["fn add_to(n) { this += n; this }".to_owned()];
    for function in 0..2 {
        generator.scope = vec![("n".into(), Type::Int), ("list".into(), Type::List)];
        lines.push(format!("fn f{function}(n, list) {}", generator.valued_block(3)));
        generator.functions += 1;
    }
    (generator.scope, generator.in_function) = (vec![], false);
    for ty in [Type::Int, Type::Int, Type::List, Type::Map, Type::Any, Type::Closure] {
        lines.push(generator.declaration(ty, 0));
    }
    for _ in 0..8 {
        lines.push(format!("try {} catch {{ print(\"failed\"); }}", generator.block(3)));
    }
    let shown = generator.scope.iter().filter(|(_, ty)| *ty != Type::Closure);
    lines.extend(shown.map(|(name, _)| format!("print({name});")));
    lines.join("\n") + "\n"
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn variable(&mut self, ty: Type) -> Option<String> {
        let names: Vec<_> = self.scope.iter().filter(|(_, own)| *own == ty).map(|(name, _)| name.clone()).collect();
        self.random.choice(names)
    }

    /// A new name, or one that hides another of its type.
    fn declare(&mut self, ty: Type) -> String {
        self.names += 1;
        let name = self.variable(ty).filter(|_| self.random.u8(..4) == 0).unwrap_or_else(|| format!("v{}", self.names));
        self.scope.push((name.clone(), ty));
        name
    }

    fn scoped(&mut self, inner: impl FnOnce(&mut Self) -> String) -> String {
        let outer = (self.scope.len(), self.in_loop, self.in_function);
        let text = inner(self);
        self.scope.truncate(outer.0);
        (self.in_loop, self.in_function) = (outer.1, outer.2);
        text
    }

    fn statements(&mut self, depth: u32) -> String {
        (0..self.random.u8(1..4)).map(|_| self.statement(depth.saturating_sub(1)) + " ").collect()
    }

    fn block(&mut self, depth: u32) -> String {
        self.scoped(|this| format!("{{ {}}}", this.statements(depth)))
    }

    fn valued_block(&mut self, depth: u32) -> String {
        self.scoped(|this| format!("{{ {}({}) }}", this.statements(depth), this.int(depth.saturating_sub(1))))
    }

    fn declaration(&mut self, ty: Type, depth: u32) -> String {
        let value = self.value(ty, depth);
        format!("let {} = {value};", self.declare(ty))
    }

    fn statement(&mut self, depth: u32) -> String {
        let ty = self.pick(&[Type::Int, Type::Int, Type::List, Type::Map, Type::Any, Type::Closure]);
        match (self.random.u8(..if depth == 0 { 9 } else { 15 }), self.variable(ty)) {
            (0 | 1, _) => self.declaration(ty, depth),
            (2, Some(name)) if ty != Type::Closure => format!("{name} = {};", self.value(ty, depth)),
            (3..=5, Some(name)) if ty != Type::Closure => self.change(&name, ty, depth),
            (6, _) if self.in_loop => format!("if {} {{ {}; }}", self.bool(depth), self.pick(&["break", "continue"])),
            (7, _) if self.in_function => format!("if {} {{ return {}; }}", self.bool(depth), self.int(depth)),
            (9, _) => format!("if {} {} else {}", self.bool(depth), self.block(depth), self.block(depth)),
            (10 | 11, _) => {
                let source =
                    if self.random.bool() { "0..3".to_owned() } else { self.list(depth - 1) + ".extract(0, 3)" };
                self.scoped(|this| {
                    this.in_loop = true;
                    format!("for {} in {source} {}", this.declare(Type::Int), this.block(depth))
                })
            }
            (12, _) => self.scoped(|this| {
                this.in_loop = true;
                format!("{{ let round = 0; while round < 2 {{ round += 1; {} }} }}", this.block(depth))
            }),
            (13, _) => {
                let body = self.scoped(|this| this.statements(depth) + this.pick(&["", "throw 1;"]));
                format!("try {{ {body} }} catch {}", self.block(depth))
            }
            (14, _) if self.in_function => format!("return {};", self.int(depth)),
            _ => format!("print({});", self.value(if ty == Type::Closure { Type::Int } else { ty }, depth)),
        }
    }

    fn change(&mut self, name: &str, ty: Type, depth: u32) -> String {
        let (value, operator) = (self.int(depth), self.pick(&["=", "+=", "-=", "*=", "^="]));
        match ty {
            Type::List if self.random.bool() => format!("{name}.push({value});"),
            Type::List => format!("{name}[{} % 2] {operator} {value};", self.int(depth)),
            Type::Map if self.random.bool() => format!("{name}.list.push({value});"),
            Type::Map => format!("{name}.n {operator} {value};"),
            _ => format!("{name} {operator} {value};"),
        }
    }

    fn value(&mut self, ty: Type, depth: u32) -> String {
        match ty {
            Type::Int => self.int(depth),
            Type::List => self.list(depth),
            Type::Map => format!("#{{ n: {}, list: {} }}", self.int(depth), self.list(depth)),
            Type::Closure => self.closure(depth),
            Type::Any => match self.random.u8(..5) {
                0 => self.bool(depth),
                1 => format!("({} * 0.5)", self.int(depth)),
                2 => format!("`${{{}}}{{${{{}}}`", self.int(depth), self.list(depth)),
                3 => format!("(if {} {{ {} }})", self.bool(depth), self.int(depth)),
                _ => self.int(depth),
            },
        }
    }

    fn closure(&mut self, depth: u32) -> String {
        self.scoped(|this| {
            (this.in_loop, this.in_function) = (false, true);
            format!("|{}| {}", this.declare(Type::Int), this.valued_block(depth))
        })
    }

    fn list(&mut self, depth: u32) -> String {
        match (self.random.u8(..4), self.variable(Type::List)) {
            (0, _) if depth > 0 => format!("[{}, 4].map({})", self.int(depth - 1), self.closure(depth - 1)),
            (1 | 2, Some(name)) => name,
            _ => format!("[{}, {}]", self.int(depth.saturating_sub(1)), self.int(0)),
        }
    }

    fn bool(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u8(..if depth == 0 { 2 } else { 4 }) {
            0 | 1 => format!("({} {} {})", self.int(inner), self.pick(&["<", "==", ">=", "!="]), self.int(inner)),
            2 => format!("({} {} !{})", self.bool(inner), self.pick(&["&&", "||"]), self.bool(inner)),
            _ => format!("({} in {})", self.int(inner), self.list(inner)),
        }
    }

    fn int(&mut self, depth: u32) -> String {
        let (inner, ty) = (depth.saturating_sub(1), self.pick(&[Type::Int, Type::List, Type::Map, Type::Closure]));
        match (self.random.u8(..if depth == 0 { 4 } else { 14 }), self.variable(ty), ty) {
            (0 | 1, Some(name), Type::List) => format!("{name}{}", self.pick(&[".len()", "[0]", "[-1]", ".len"])),
            (0 | 1, Some(name), Type::Map) => format!("{name}{}", self.pick(&[".n", ".list[1]"])),
            (4..=6, _, _) => {
                format!("({} {} {})", self.int(inner), self.pick(&["+", "+", "-", "*", "/", "&"]), self.int(inner))
            }
            (7, _, _) => format!("({})", self.valued_block(depth)),
            (8, _, _) => {
                format!("(if {} {} else {{ {} }})", self.bool(inner), self.valued_block(inner), self.int(inner))
            }
            (9, _, _) if self.functions > 0 => {
                format!("f{}({}, {})", self.random.usize(..self.functions), self.int(inner), self.list(inner))
            }
            (10, _, _) => {
                let (subject, first, guard) = (self.int(inner), self.int(inner), self.bool(inner));
                format!("(switch {subject} {{ 0 | 1 => {first}, 2..5 if {guard} => 7, _ => {} }})", self.int(inner))
            }
            // In this form of call, the crate would let the closure assign to a bare argument that is shared.
            (11..=13, Some(name), Type::Closure) => format!("call({name}, 0 + {})", self.int(inner)),
            (11..=13, Some(name), Type::Int) => format!("{name}.add_to({})", self.int(inner)),
            (11..=13, Some(name), Type::List) => format!("{name}[{} % 2]", self.int(inner)),
            (3, _, _) => self.random.i8(-2..10).to_string(),
            _ => self.variable(Type::Int).unwrap_or_else(|| self.random.u8(..10).to_string()),
        }
    }
}
