//! Finds the variables, parameters and results that only ever hold one kind of scalar, so that they stay unboxed.
//!
//! Everything starts as `Never` and rises with each value that flows in, until nothing changes. Two different
//! types make a `Value`. A named function's parameters take part, since all of its calls are in sight: a function
//! pointer calls it through a closure, whose own parameters are `Value`s.

use foldhash::HashSet;
use la_arena::ArenaMap;

use super::ir::{
    Argument, Callee, Expr, ExprKind, FunctionId, Label, Literal, Program, Source, Storage, Ty, VariableId,
};
use super::usage::Usage;

/// The types of variables and of functions' results. Each expression holds its own.
pub struct Types {
    pub variables: ArenaMap<VariableId, Ty>,
    pub results: ArenaMap<FunctionId, Ty>,
}

pub fn infer(program: &Program, usage: &Usage) -> Types {
    let boxed = |id| program.storage(id) != Storage::Local || usage.uses(id).lent;
    let variables =
        program.variables.iter().map(|(id, _)| (id, if boxed(id) { Ty::Value } else { Ty::Never })).collect();
    let results =
        program.functions.iter().map(|(id, _)| (id, if id == program.script { Ty::Unit } else { Ty::Never })).collect();
    let types = Types { variables, results };
    let mut inference =
        Inference { program, types, function: program.script, left: HashSet::default(), changed: false };
    inference.settle(&usage.items);
    // What no value reaches still needs a Rust type. After this, `Never` is only where rustc sees it too.
    let Types { variables, results } = &mut inference.types;
    variables.values_mut().chain(results.values_mut()).filter(|ty| **ty == Ty::Never).for_each(|ty| *ty = Ty::Value);
    inference.settle(&usage.items);
    inference.types
}

struct Inference<'p> {
    program: &'p Program,
    types: Types,
    function: FunctionId,
    /// The loops and blocks that a `break` leaves.
    left: HashSet<Label>,
    changed: bool,
}

impl Inference<'_> {
    fn settle(&mut self, items: &[FunctionId]) {
        loop {
            self.changed = false;
            // Arguments flow from callers and results from callees, so going both ways saves rounds.
            items.iter().chain(items.iter().rev()).for_each(|item| self.function(*item));
            if !self.changed {
                break;
            }
        }
    }

    fn function(&mut self, function: FunctionId) {
        let outer = std::mem::replace(&mut self.function, function);
        let result = self.expr(&self.program.functions[function].body);
        self.returns(result);
        self.function = outer;
    }

    fn returns(&mut self, ty: Ty) {
        self.changed |= raise(&mut self.types.results[self.function], ty);
    }

    fn holds(&mut self, variable: VariableId, ty: Ty) {
        self.changed |= raise(&mut self.types.variables[variable], if ty == Ty::Unit { Ty::Value } else { ty });
    }

    fn expr(&mut self, expr: &Expr) -> Ty {
        let ty = match &expr.kind {
            ExprKind::For(_, item, source, body) => {
                let items = match &**source {
                    Source::Range { start, end, .. } => unless_stuck(&[self.expr(start), self.expr(end)], Ty::Int),
                    Source::Items(items) => self.expr(items),
                };
                self.holds(*item, items);
                self.expr(body);
                unless_stuck(&[items], Ty::Unit)
            }
            _ => {
                let operands: Vec<Ty> = expr.children().into_iter().map(|child| self.expr(child)).collect();
                self.operation(expr, &operands)
            }
        };
        expr.ty.set(ty);
        ty
    }

    /// The type of `expr`, given those of its children.
    fn operation(&mut self, expr: &Expr, operands: &[Ty]) -> Ty {
        match &expr.kind {
            ExprKind::Literal(Literal::Unit) | ExprKind::For(..) => Ty::Unit,
            ExprKind::Literal(Literal::Bool(_)) | ExprKind::IsShared(_) => Ty::Bool,
            ExprKind::Literal(Literal::Int(_)) => Ty::Int,
            ExprKind::Literal(Literal::Float(_)) => Ty::Float,
            ExprKind::Literal(Literal::Char(_) | Literal::Text(_)) => Ty::Value,
            ExprKind::Read(variable) => self.types.variables[*variable],
            ExprKind::Let(variable, _) | ExprKind::Assign(variable, _) => {
                self.holds(*variable, operands[0]);
                unless_stuck(operands, Ty::Unit)
            }
            ExprKind::Call(callee, arguments) => unless_stuck(operands, self.call(callee, arguments, operands)),
            ExprKind::Closure(id) => {
                self.program.functions[*id].parameters.iter().for_each(|each| self.holds(each.variable, Ty::Value));
                self.types.results[*id] = Ty::Value;
                self.function(*id);
                Ty::Value
            }
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => unless_stuck(&operands[..1], Ty::Bool),
            ExprKind::If(..) => unless_stuck(&operands[..1], join(operands[1], operands[2])),
            ExprKind::Block(_) => unless_stuck(operands, operands.last().copied().unwrap_or(Ty::Unit)),
            ExprKind::Labeled(..) => Ty::Value,
            ExprKind::Loop(label, None, _) if !self.left.contains(label) => Ty::Never,
            ExprKind::Loop(..) => Ty::Unit,
            ExprKind::Try(_, caught, _) => {
                self.holds(*caught, Ty::Value);
                Ty::Unit
            }
            ExprKind::Break(label, _) => {
                self.left.insert(*label);
                Ty::Never
            }
            ExprKind::Return(_) => {
                self.returns(operands[0]);
                Ty::Never
            }
            ExprKind::Continue(_) | ExprKind::LeaveTry => Ty::Never,
        }
    }

    fn call(&mut self, callee: &Callee, arguments: &[Argument], operands: &[Ty]) -> Ty {
        match (callee, arguments) {
            (Callee::Builtin(builtin), _) => builtin.result(operands),
            (Callee::Update(operator), [Argument::Place(place), ..]) if place.steps.is_empty() => {
                let operands = [self.types.variables[place.root], operands[0]];
                self.holds(place.root, unless_stuck(&operands, operator.result(&operands)));
                Ty::Unit
            }
            (Callee::Update(_), _) => Ty::Unit,
            (Callee::Function(id), _) => {
                let parameters = self.program.functions[*id].parameters.iter().rev();
                parameters.zip(operands.iter().rev()).for_each(|(parameter, ty)| self.holds(parameter.variable, *ty));
                self.types.results[*id]
            }
        }
    }
}

/// `ty`, if all of `operands` give a value.
fn unless_stuck(operands: &[Ty], ty: Ty) -> Ty {
    if operands.contains(&Ty::Never) { Ty::Never } else { ty }
}

fn join(left: Ty, right: Ty) -> Ty {
    match (left, right) {
        (Ty::Never, other) | (other, Ty::Never) => other,
        _ if left == right => left,
        _ => Ty::Value,
    }
}

/// Widens `slot` to hold `ty` too, and says whether that changed it.
fn raise(slot: &mut Ty, ty: Ty) -> bool {
    let joined = join(*slot, ty);
    std::mem::replace(slot, joined) != joined
}
