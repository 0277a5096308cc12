//! Finds which functions a script reaches, and how each variable is used.

use la_arena::ArenaMap;

use super::ir::{Argument, Callee, Expr, ExprKind, FunctionId, Program, VariableId};

#[derive(Default)]
pub struct Usage {
    /// The script and the named functions that it can reach.
    pub items: Vec<FunctionId>,
    variables: ArenaMap<VariableId, Uses>,
    functions: ArenaMap<FunctionId, Calls>,
}

#[derive(Clone, Copy, Default)]
pub struct Uses {
    pub reads: u32,
    /// Whether it is assigned, or lent to be changed.
    pub changed: bool,
    /// Whether it is lent to be changed, which takes a `Value`.
    pub lent: bool,
    region: u32,
    /// Whether a read lies in a loop or a closure that the declaration is outside of.
    read_repeatedly: bool,
}

#[derive(Clone, Copy, Default)]
struct Calls {
    as_method: bool,
    calls_ahead: bool,
}

impl Usage {
    pub fn of(program: &Program) -> Self {
        let mut walk =
            Walk { program, usage: Usage::default(), item: program.script, region: 0, regions: 0, handed_on: vec![] };
        walk.reach(program.script);
        let mut done = 0;
        while let Some(item) = walk.usage.items.get(done) {
            walk.item = *item;
            walk.function(walk.item);
            done += 1;
        }
        for (receiver, callee) in std::mem::take(&mut walk.handed_on) {
            if walk.usage.takes_receiver(program, callee) {
                walk.uses(receiver).reads += 1;
            }
        }
        walk.usage
    }

    pub fn uses(&self, variable: VariableId) -> Uses {
        self.variables.get(variable).copied().unwrap_or_default()
    }

    /// Whether the variable's one read may take its value away.
    pub fn moves(&self, variable: VariableId) -> bool {
        let uses = self.uses(variable);
        uses.reads == 1 && !uses.read_repeatedly && !uses.changed
    }

    /// Whether a named function has a parameter for `this`.
    pub fn takes_receiver(&self, program: &Program, function: FunctionId) -> bool {
        let uses = program.functions[function].receiver.map(|receiver| self.uses(receiver)).unwrap_or_default();
        uses.reads > 0 || uses.changed || self.functions.get(function).is_some_and(|calls| calls.as_method)
    }

    /// Whether a named function calls itself or one that is declared later. Every cycle of calls has such a
    /// function, so these alone check the stack.
    pub fn may_recurse(&self, function: FunctionId) -> bool {
        self.functions.get(function).is_some_and(|calls| calls.calls_ahead)
    }
}

struct Walk<'p> {
    program: &'p Program,
    usage: Usage,
    item: FunctionId,
    /// Identifies the innermost loop or function body.
    region: u32,
    regions: u32,
    /// Calls that pass the caller's `this` on, if the callee turns out to take one.
    handed_on: Vec<(VariableId, FunctionId)>,
}

impl Walk<'_> {
    fn reach(&mut self, function: FunctionId) {
        if !self.usage.functions.contains_idx(function) {
            self.usage.functions.insert(function, Calls::default());
            self.usage.items.push(function);
        }
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program.functions[id];
        self.in_region(|walk| {
            function.parameters.iter().for_each(|parameter| walk.declare(parameter.variable));
            walk.expr(&function.body);
        });
    }

    fn in_region(&mut self, body: impl FnOnce(&mut Self)) {
        self.regions += 1;
        let outer = std::mem::replace(&mut self.region, self.regions);
        body(self);
        self.region = outer;
    }

    fn uses(&mut self, variable: VariableId) -> &mut Uses {
        self.usage.variables.entry(variable).or_default()
    }

    fn declare(&mut self, variable: VariableId) {
        self.uses(variable).region = self.region;
    }

    fn read(&mut self, variable: VariableId) {
        let region = self.region;
        let uses = self.uses(variable);
        uses.reads += 1;
        uses.read_repeatedly |= uses.region != region;
    }

    fn expr(&mut self, expr: &Expr) {
        let children = expr.children();
        match &expr.kind {
            ExprKind::Read(variable) => self.read(*variable),
            ExprKind::IsShared(variable) if self.program.variables[*variable].captured => self.read(*variable),
            ExprKind::Let(variable, _) | ExprKind::Try(_, variable, _) => self.declare(*variable),
            ExprKind::Assign(variable, _) => self.uses(*variable).changed = true,
            ExprKind::Closure(function) => self.function(*function),
            ExprKind::Call(callee, arguments) => self.call(callee, arguments.first()),
            ExprKind::Loop(..) => return self.in_region(|walk| children.iter().for_each(|child| walk.expr(child))),
            ExprKind::For(_, item, _, body) => {
                children[..children.len() - 1].iter().for_each(|source| self.expr(source));
                return self.in_region(|walk| {
                    walk.declare(*item);
                    walk.expr(body);
                });
            }
            _ => {}
        }
        children.into_iter().for_each(|child| self.expr(child));
    }

    fn call(&mut self, callee: &Callee, first: Option<&Argument>) {
        match first {
            Some(Argument::Place(place)) => {
                self.read(place.root);
                let uses = self.uses(place.root);
                uses.changed = true;
                uses.lent |= !place.steps.is_empty() || !matches!(callee, Callee::Update(_));
            }
            // `This::with` needs `this` to be mutable even to look.
            Some(Argument::Held(Expr { kind: ExprKind::Read(root), .. }))
                if self.program.storage(*root).is_guarded() =>
            {
                self.uses(*root).changed = true;
            }
            _ => {}
        }
        let Callee::Function(function) = *callee else { return };
        self.reach(function);
        self.usage.functions[self.item].calls_ahead |= self.item != self.program.script && function >= self.item;
        match first {
            Some(Argument::Place(_)) => self.usage.functions[function].as_method = true,
            Some(Argument::Receiver(receiver)) => self.handed_on.push((*receiver, function)),
            _ => {}
        }
    }
}
