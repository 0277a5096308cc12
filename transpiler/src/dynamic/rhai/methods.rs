//! Lowers Rhai's chains of properties, indices and method calls, and assignments to them.
//!
//! A method's name is resolved here. Only a name that the script also gives to a property needs a test at run time,
//! since a function that an object map holds comes before any other method.

use super::ast::{self, Access, Kind, Link};
use super::builtins::{self, *};
use super::lower::Lowering;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::dynamic::builtin::{Builtin, Operator};
use crate::dynamic::codes;
use crate::dynamic::ir::{Argument, Callee, Expr, ExprKind, FunctionId, Literal, Place, Step, VariableId};

/// What a chain has reached so far.
#[derive(Clone)]
pub enum Receiver {
    /// A variable or a part of one, which a method can change.
    Place(Place),
    Value(Expr),
}

impl Receiver {
    fn read(self, span: Span) -> Expr {
        match self {
            Receiver::Place(place) => {
                place.steps.into_iter().fold(Expr::read(place.root, span), |whole, step| part(whole, step, span))
            }
            Receiver::Value(value) => value,
        }
    }

    fn step(self, step: Step, span: Span) -> Self {
        match self {
            Receiver::Place(mut place) => {
                place.steps.push(step);
                Receiver::Place(place)
            }
            Receiver::Value(whole) => Receiver::Value(part(whole, step, span)),
        }
    }
}

type Links<'a> = std::iter::Zip<std::slice::Iter<'a, Link>, std::vec::IntoIter<Vec<Expr>>>;

/// Rhai evaluates all of a chain's arguments and indices before anything else in it. This says whether a script
/// could tell that from evaluating them as they come, which reads better.
fn order_shows(root: &Receiver, links: &[Link], operands: &[Vec<Expr>]) -> bool {
    let mut acted = matches!(root, Receiver::Value(root) if has_effects(root));
    links.iter().zip(operands).enumerate().any(|(at, (link, operands))| {
        let is_constant = |operand: &Expr| matches!(operand.kind, ExprKind::Literal(_) | ExprKind::Closure(_));
        let is_first_call = at == 0 && matches!((root, &link.kind), (Receiver::Place(_), (Access::Method(..), false)));
        let shows =
            (acted && !operands.iter().all(is_constant)) || (!is_first_call && operands.iter().any(has_effects));
        acted |= match &link.kind.0 {
            Access::Method(name, _) => builtins::method(name, operands.len()).is_none_or(|method| {
                method.effect != Effect::Reads
                    || operands.iter().any(|operand| !matches!(operand.kind, ExprKind::Literal(_)))
            }),
            _ => false,
        };
        shows
    })
}

fn part(whole: Expr, step: Step, span: Span) -> Expr {
    match step {
        Step::Index(key) => INDEX.apply([whole, key], span),
        Step::Property(name) => PROPERTY.call([Argument::Borrowed(whole), Argument::Text(name)], span),
    }
}

impl Lowering<'_> {
    pub fn chain(&mut self, root: &ast::Expr, links: &[Link]) -> Expr {
        let receiver = match self.variable(root) {
            Some(variable) => Receiver::Place(Place::variable(variable)),
            None => Receiver::Value(self.expr(root)),
        };
        let mut operands: Vec<Vec<Expr>> = links.iter().map(|link| self.exprs(link.kind.0.operands())).collect();
        let mut statements = Vec::new();
        if order_shows(&receiver, links, &operands) {
            operands.iter_mut().flatten().for_each(|operand| self.settle("argument", operand, &mut statements));
        }
        self.follow(receiver, &mut links.iter().zip(operands), root.span).after(statements)
    }

    /// Goes on from `receiver` through the remaining links, each with its operands.
    fn follow(&mut self, mut receiver: Receiver, links: &mut Links<'_>, mut span: Span) -> Expr {
        while let Some((link, operands)) = links.next() {
            let (access, optional) = &link.kind;
            span = link.span;
            if *optional {
                let mut statements = Vec::new();
                let receiver = self.repeatable(receiver, &mut statements);
                let is_unit = IS_UNIT.apply([receiver.clone().read(span)], span);
                let receiver = self.access(receiver, access, operands, span);
                return is_unit.branch(Expr::default(), self.follow(receiver, links, span)).after(statements);
            }
            receiver = self.access(receiver, access, operands, span);
        }
        receiver.read(span)
    }

    fn access(&mut self, receiver: Receiver, access: &Access, mut operands: Vec<Expr>, span: Span) -> Receiver {
        match access {
            Access::Index(_) => receiver.step(Step::Index(operands.remove(0)), span),
            Access::Property(name) => receiver.step(Step::Property(name.clone()), span),
            Access::Method(name, _) => Receiver::Value(self.method(receiver, name, operands, span)),
        }
    }

    /// Moves `expr` into a variable, unless it is a literal, so that it can be used again.
    pub fn settle(&mut self, name: &str, expr: &mut Expr, statements: &mut Vec<Expr>) {
        if !matches!(expr.kind, ExprKind::Literal(_)) {
            let span = expr.span;
            *expr = Expr::read(self.builder.keep(name, std::mem::take(expr), statements), span);
        }
    }

    /// The same receiver in a form that has no effects.
    fn repeatable(&mut self, receiver: Receiver, statements: &mut Vec<Expr>) -> Receiver {
        Receiver::Place(match receiver {
            Receiver::Place(mut place) => {
                for step in &mut place.steps {
                    if let Step::Index(key) = step {
                        self.settle("key", key, statements);
                    }
                }
                place
            }
            Receiver::Value(value) => Place::variable(self.builder.keep("receiver", value, statements)),
        })
    }

    fn method(&mut self, receiver: Receiver, name: &Name, mut arguments: Vec<Expr>, span: Span) -> Expr {
        match (name.as_str(), &receiver) {
            ("call", _) => {
                return self.lend(receiver, span, |place| CALL_ON.call([place, Argument::Array(arguments)], span));
            }
            ("is_shared", Receiver::Place(place)) if place.steps.is_empty() && arguments.is_empty() => {
                return ExprKind::IsShared(place.root).at(span);
            }
            ("is_shared", _) if arguments.is_empty() => {
                return Literal::Bool(false).at(span).after(vec![receiver.read(span)]);
            }
            _ => {}
        }
        let overloads = self.functions.get(name).into_iter().flatten().filter(|each| each.arity == arguments.len());
        let typed: Vec<_> = overloads.filter_map(|each| Some((each.this_type.clone()?, each.id))).collect();
        let (function, builtin) =
            (self.untyped_function(name, arguments.len()), builtins::method(name, arguments.len()));
        let is_known = function.is_some() || builtin.is_some();
        let may_be_held = self.survey.properties.contains(name);
        if !is_known && !may_be_held && UNSUPPORTED.contains(&name.as_str()) {
            return self.builder.unsupported(&format!("`{name}`"), span);
        }
        let tests_map = may_be_held && (is_known || !typed.is_empty());

        let (mut statements, mut receiver) = (Vec::new(), receiver);
        if tests_map || !typed.is_empty() {
            receiver = self.repeatable(receiver, &mut statements);
            arguments.iter_mut().for_each(|argument| self.settle("argument", argument, &mut statements));
        }
        let test = |test: Builtin, text: Name| {
            test.call([Argument::Held(receiver.clone().read(span)), Argument::Text(text)], span)
        };
        let mut choices = Vec::new();
        if tests_map {
            choices.push((
                test(HAS_METHOD, name.clone()),
                self.held_method(name, receiver.clone(), arguments.clone(), span),
            ));
        }
        for (this_type, function) in typed {
            choices.push((
                test(HAS_TYPE, this_type),
                self.script_method(function, receiver.clone(), arguments.clone(), span),
            ));
        }
        let otherwise = match (function, builtin) {
            (Some(function), _) => self.script_method(function, receiver, arguments, span),
            (None, Some(builtin)) => self.builtin_method(name, builtin, receiver, arguments, span),
            (None, None) => self.held_method(name, receiver, arguments, span),
        };
        choices.into_iter().rfold(otherwise, |rest, (test, call)| test.branch(call, rest)).after(statements)
    }

    fn held_method(&mut self, name: &Name, receiver: Receiver, arguments: Vec<Expr>, span: Span) -> Expr {
        self.lend(receiver, span, |place| {
            CALL_METHOD.call([place, Argument::Text(name.clone()), Argument::Array(arguments)], span)
        })
    }

    fn script_method(&mut self, function: FunctionId, receiver: Receiver, arguments: Vec<Expr>, span: Span) -> Expr {
        self.lend(receiver, span, |place| {
            let arguments = std::iter::once(place).chain(arguments.into_iter().map(Argument::Owned)).collect();
            ExprKind::Call(Callee::Function(function), arguments).at(span)
        })
    }

    pub fn builtin_method(
        &mut self,
        name: &Name,
        method: Method,
        receiver: Receiver,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let first = arguments.first().map(|first| &first.kind);
        let method = match first {
            Some(ExprKind::Literal(Literal::Text(callback))) if CALLERS.contains(&name.as_str()) => {
                self.pointed_at.insert(callback.clone());
                method
            }
            Some(ExprKind::Literal(Literal::Text(_) | Literal::Char(_))) => method,
            _ if name == "split" && arguments.len() == 1 => SPLIT_OFF,
            _ => method,
        };
        let is_constant = matches!(&receiver, Receiver::Place(place) if self.constants.contains(&place.root));
        if is_constant && method.effect == Effect::Changes {
            let evaluated = std::iter::once(receiver.read(span)).chain(arguments).collect();
            return METHOD_ON_CONSTANT.call([Argument::Text(name.clone())], span).after(evaluated);
        }
        let call = |first| {
            let rest = method.has_arguments.then_some(Argument::Slice(arguments));
            method.builtin.call(std::iter::once(first).chain(rest).collect::<Vec<_>>(), span)
        };
        if let (Receiver::Place(place), Effect::Changes) = (&receiver, method.effect) {
            self.builder.assigned(place.root, span);
        }
        if method.effect == Effect::Reads {
            call(Argument::Held(receiver.read(span)))
        } else {
            self.lend(receiver, span, call)
        }
    }

    /// A call that may change `receiver`. What is no variable lends a copy, and so does a constant.
    fn lend(&mut self, receiver: Receiver, span: Span, call: impl FnOnce(Argument) -> Expr) -> Expr {
        let lending = |place| call(Argument::Place(Place { is_receiver: true, ..place }));
        let mut statements = Vec::new();
        let constant = match receiver {
            Receiver::Place(place) if !self.constants.contains(&place.root) => return lending(place),
            Receiver::Place(Place { root, .. }) => self.builder.program.variables[root].name.clone(),
            Receiver::Value(value) => {
                return lending(Place::variable(self.builder.keep("receiver", value, &mut statements)))
                    .after(statements);
            }
        };
        let original = Expr::read(self.builder.keep("constant", receiver.read(span), &mut statements), span);
        let copy = self.builder.keep("receiver", original.clone(), &mut statements);
        let result = self.builder.keep("result", lending(Place::variable(copy)), &mut statements);
        let compared =
            [Argument::Borrowed(Expr::read(copy, span)), Argument::Borrowed(original), Argument::Text(constant)];
        statements.push(EXPECT_UNCHANGED.call(compared, span));
        Expr::read(result, span).after(statements)
    }

    pub fn assignment(
        &mut self,
        target: &ast::Expr,
        operator: Option<Operator>,
        value: &ast::Expr,
        span: Span,
    ) -> Expr {
        let (root, links) =
            if let Kind::Chain(root, links) = &target.kind { (&**root, links.as_slice()) } else { (target, &[][..]) };
        let (mut statements, mut value) = (Vec::new(), self.expr(value));
        let mut steps = Vec::new();
        for link in links {
            steps.push(match &link.kind {
                (_, true) => return self.builder.unsupported("assignment through `?.` or `?[`", link.span),
                (Access::Index(key), _) => Step::Index(self.expr(key)),
                (Access::Property(name), _) => Step::Property(name.clone()),
                (Access::Method(..), _) => return self.not_assignable(link.span),
            });
        }
        let keys = || steps.iter().filter_map(|step| if let Step::Index(key) = step { Some(key) } else { None });
        let Some(variable) = self.variable(root) else {
            let Kind::Variable(name) = &root.kind else { return self.not_assignable(root.span) };
            let evaluated = std::iter::once(value).chain(keys().cloned()).collect();
            return VARIABLE_NOT_FOUND.call([Argument::Text(name.clone())], root.span).after(evaluated);
        };
        if self.constants.contains(&variable) {
            let declared = &self.builder.program.variables[variable];
            if steps.is_empty() {
                let error = Diagnostic::new(
                    codes::CONSTANT_ASSIGNED,
                    root.span,
                    format!("Cannot assign to constant {}", declared.name),
                );
                return self
                    .builder
                    .error(error.also(declared.span, "declared with `const` here").help("declare it with `let`"));
            }
            let evaluated = [value, Expr::read(variable, span)].into_iter().chain(keys().cloned()).collect();
            return CONSTANT_MODIFIED.call([Argument::Text(declared.name.clone())], span).after(evaluated);
        }
        self.builder.assigned(variable, root.span);
        // Rhai evaluates the right side before the indices.
        if keys().any(has_effects) {
            self.settle("value", &mut value, &mut statements);
        }
        let last = if operator.is_some() { None } else { steps.pop() };
        let place = Argument::Place(Place { root: variable, steps, is_receiver: false });
        let assignment = match (operator, last) {
            (Some(operator), _) => {
                ExprKind::Call(Callee::Update(builtins::operator(operator)), vec![place, Argument::Borrowed(value)])
                    .at(span)
            }
            (None, Some(Step::Index(key))) => {
                SET_INDEX.call([place, Argument::Borrowed(key), Argument::Owned(value)], span)
            }
            (None, Some(Step::Property(name))) => {
                SET_PROPERTY.call([place, Argument::Text(name), Argument::Owned(value)], span)
            }
            (None, None) => match appended_array(variable, &value) {
                Some(more) => {
                    let add = Callee::Update(builtins::operator(Operator::Add));
                    ExprKind::Call(add, vec![place, Argument::Borrowed(more.clone())]).at(value.span)
                }
                None => Expr { span, ..Expr::assign(variable, value) },
            },
        };
        assignment.after(statements)
    }

    fn not_assignable(&mut self, span: Span) -> Expr {
        let error = Diagnostic::new(codes::NOT_ASSIGNABLE, span, "Expression cannot be assigned to");
        self.builder.error(error.label("only a variable, or an item or a property of one, can be assigned"))
    }
}

/// The array literal, if `value` is `variable + […]`. With that operand `+=` means the same, and copies nothing.
fn appended_array(variable: VariableId, value: &Expr) -> Option<&Expr> {
    let ExprKind::Call(Callee::Builtin(operator), operands) = &value.kind else { return None };
    let [Argument::Borrowed(left), Argument::Borrowed(right)] = operands.as_slice() else { return None };
    let appends = operator.name == builtins::operator(Operator::Add).name
        && matches!(left.kind, ExprKind::Read(read) if read == variable)
        && matches!(&right.kind, ExprKind::Call(Callee::Builtin(builtin), _) if builtin.name == ARRAY.name);
    (appends && !has_effects(right)).then_some(right)
}

/// Whether evaluating `expr` may print, or change a variable.
pub fn has_effects(expr: &Expr) -> bool {
    let acts = match &expr.kind {
        ExprKind::Call(Callee::Builtin(builtin), arguments) => {
            [CALL.name, DEBUG.name, "print"].contains(&builtin.name)
                || CALLERS.contains(&builtin.name)
                || matches!(arguments.first(), Some(Argument::Place(_)))
        }
        ExprKind::Call(..) | ExprKind::Assign(..) => true,
        _ => false,
    };
    acts || expr.children().into_iter().any(has_effects)
}
