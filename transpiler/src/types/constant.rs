//! Works out the values that are needed during translation: type arguments, bounds and conditions.

use std::cmp::Ordering;

use super::context::Context;
use crate::base::Name;
use crate::ir::{BinaryOp, FnId, Literal, ModuleId, UnaryOp};
use crate::resolve::{Def, config};
use crate::syntax::ast::{self, ExprKind};

/// The most expressions that one evaluation may visit.
const STEPS: u32 = 1_000_000;
/// The deepest that constants and calls may nest in one.
const DEPTH: u32 = 1_000;

/// Evaluates the part of Ori that has only literals, operators, conditions, constants and calls of such functions.
pub(super) struct Evaluator<'c, 'a> {
    cx: &'c Context<'a>,
    steps: u32,
    depth: u32,
    /// It has read `$debug`, `$target_os` or one of their kin.
    pub(super) is_configured: bool,
}

impl<'c, 'a> Evaluator<'c, 'a> {
    pub(super) fn new(cx: &'c Context<'a>) -> Self {
        Self { cx, steps: 0, depth: 0, is_configured: false }
    }

    /// The value of `expr`, in which `known` names have the given values.
    pub(super) fn expr(&mut self, module: ModuleId, expr: ast::ExprId, known: &[(Name, Literal)]) -> Option<Literal> {
        self.steps = Some(self.steps + 1).filter(|steps| *steps <= STEPS)?;
        let exprs = &self.cx.unit(module).ast.exprs;
        match &exprs[expr].kind {
            ExprKind::Literal(literal) => Some(literal.clone()),
            ExprKind::Name(name) => self.known_or_named(module, name, known),
            ExprKind::Template(parts) => {
                let text = |part: &ast::TemplatePart| match part {
                    ast::TemplatePart::Text(text) => Some(text.to_string()),
                    ast::TemplatePart::Value(value, spec) => {
                        match self.expr(module, *value, known).filter(|_| spec.is_none())? {
                            Literal::Str(text) => Some(text.to_string()),
                            Literal::Int(number) => Some(number.to_string()),
                            _ => None,
                        }
                    }
                };
                let text: String = parts.iter().map(text).collect::<Option<_>>()?;
                (text.len() <= STEPS as usize).then(|| Literal::Str(text.into()))
            }
            ExprKind::Unary(op, operand) => match (op, self.expr(module, *operand, known)?) {
                (UnaryOp::Neg, Literal::Int(value)) => value.checked_neg().map(Literal::Int),
                (UnaryOp::BitNot, Literal::Int(value)) => Some(Literal::Int(!value)),
                (UnaryOp::Not, Literal::Bool(value)) => Some(Literal::Bool(!value)),
                _ => None,
            },
            ExprKind::Binary(op, left, right) => match (op, self.expr(module, *left, known)?) {
                (BinaryOp::And, decided @ Literal::Bool(false)) | (BinaryOp::Or, decided @ Literal::Bool(true)) => {
                    Some(decided)
                }
                (BinaryOp::And | BinaryOp::Or, Literal::Bool(_)) => self.expr(module, *right, known),
                (_, left) => binary(*op, left, self.expr(module, *right, known)?),
            },
            ExprKind::If { condition, then, otherwise } => match self.expr(module, *condition, known)? {
                Literal::Bool(holds) => self.expr(module, if holds { *then } else { (*otherwise)? }, known),
                _ => None,
            },
            ExprKind::Block(ast::Block { statements, value }) => {
                let mut known = known.to_vec();
                for statement in statements {
                    let ast::Stmt::Let(binding) = statement else { return None };
                    let ast::PatternKind::Name { name, .. } = &binding.pattern.kind else { return None };
                    known.push((name.name.clone(), self.expr(module, binding.value, &known)?));
                }
                self.expr(module, (*value)?, &known)
            }
            ExprKind::Call(callee, args) => {
                let ExprKind::Name(name) = &exprs[*callee].kind else { return None };
                let Def::Function(id) = self.cx.input.scopes.value(module, name)? else { return None };
                let (params, body) = self.callable(id)?;
                let mut open = params.iter().map(|param| &param.name).filter(|param| {
                    args.iter().all(|arg| arg.label.as_ref().is_none_or(|label| label.name != **param))
                });
                let mut bound = Vec::new();
                for arg in args {
                    let name = arg.label.as_ref().map(|label| &label.name).or_else(|| open.next())?;
                    bound.push((name.clone(), self.expr(module, arg.value, known)?));
                }
                open.next().map_or_else(|| self.nested(id, body, &bound), |_| None)
            }
            _ => None,
        }
    }

    /// The value of a name, which `known` may give.
    pub(super) fn known_or_named(
        &mut self,
        module: ModuleId,
        name: &str,
        known: &[(Name, Literal)],
    ) -> Option<Literal> {
        match known.iter().rfind(|(bound, _)| bound == name) {
            Some((_, value)) => Some(value.clone()),
            None => self.named(module, name),
        }
    }

    /// The value of the constant that `module` knows as `name`.
    pub(super) fn named(&mut self, module: ModuleId, name: &str) -> Option<Literal> {
        match self.cx.input.scopes.value(module, name) {
            Some(Def::Function(id)) => match self.only_item(id)?.kind {
                ast::ItemKind::Constant { value, .. } => self.nested(id, value, &[]),
                _ => None,
            },
            _ => config::constant(name, self.cx.input.config).inspect(|_| self.is_configured = true),
        }
    }

    /// The names of the parameters and the body, of a function or of a constant that is a lambda.
    pub(super) fn callable(&self, id: FnId) -> Option<(Vec<ast::Ident>, ast::ExprId)> {
        match &self.only_item(id)?.kind {
            ast::ItemKind::Function(function) => {
                let name = |param: &ast::Param| match &param.pattern.kind {
                    ast::PatternKind::Name { name, .. } => Some(name.clone()),
                    _ => None,
                };
                Some((function.params.iter().map(name).collect::<Option<_>>()?, function.body?))
            }
            ast::ItemKind::Constant { value, .. } => {
                match &self.cx.unit(self.cx.program[id].module).ast.exprs[*value].kind {
                    ExprKind::Lambda { params, body, .. } => {
                        Some((params.iter().map(|(name, _)| name.clone()).collect(), *body))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn only_item(&self, id: FnId) -> Option<&'a ast::Item> {
        let functions = &self.cx.input.declarations.functions;
        match functions[functions.binary_search_by_key(&id, |(id, _)| *id).ok()?].1[..] {
            [item] => Some(item),
            _ => None,
        }
    }

    fn nested(&mut self, owner: FnId, body: ast::ExprId, known: &[(Name, Literal)]) -> Option<Literal> {
        self.depth = Some(self.depth + 1).filter(|depth| *depth <= DEPTH)?;
        let value = self.expr(self.cx.program[owner].module, body, known);
        self.depth -= 1;
        value
    }
}

fn binary(op: BinaryOp, left: Literal, right: Literal) -> Option<Literal> {
    let holds = |test: fn(Ordering) -> bool| {
        let order = match (&left, &right) {
            (Literal::Int(a), Literal::Int(b)) => a.cmp(b),
            (Literal::Str(a), Literal::Str(b)) => a.cmp(b),
            (Literal::Bool(a), Literal::Bool(b)) => a.cmp(b),
            (Literal::Char(a), Literal::Char(b)) => a.cmp(b),
            _ => return None,
        };
        Some(Literal::Bool(test(order)))
    };
    match (op, &left, &right) {
        (BinaryOp::Eq, ..) => holds(Ordering::is_eq),
        (BinaryOp::Ne, ..) => holds(Ordering::is_ne),
        (BinaryOp::Lt, ..) => holds(Ordering::is_lt),
        (BinaryOp::Le, ..) => holds(Ordering::is_le),
        (BinaryOp::Gt, ..) => holds(Ordering::is_gt),
        (BinaryOp::Ge, ..) => holds(Ordering::is_ge),
        (BinaryOp::Add, Literal::Str(a), Literal::Str(b)) if a.len() + b.len() <= STEPS as usize => {
            Some(Literal::Str(a.clone() + b.as_str()))
        }
        (_, Literal::Int(a), Literal::Int(b)) => arithmetic(op, *a, *b).map(Literal::Int),
        _ => None,
    }
}

fn arithmetic(op: BinaryOp, a: i64, b: i64) -> Option<i64> {
    match op {
        BinaryOp::Add => a.checked_add(b),
        BinaryOp::Sub => a.checked_sub(b),
        BinaryOp::Mul => a.checked_mul(b),
        BinaryOp::Div => a.checked_div(b),
        BinaryOp::FloorDiv => Some(a.checked_div(b)? - i64::from(a % b != 0 && (a < 0) != (b < 0))),
        BinaryOp::Rem => a.checked_rem(b),
        BinaryOp::Pow => a.checked_pow(b.try_into().ok()?),
        BinaryOp::BitAnd => Some(a & b),
        BinaryOp::BitOr => Some(a | b),
        BinaryOp::BitXor => Some(a ^ b),
        BinaryOp::Shl => a.checked_mul(2_i64.checked_pow(b.try_into().ok()?)?),
        BinaryOp::Shr => a.checked_shr(b.try_into().ok()?),
        _ => None,
    }
}
