//! Writes constants: as `const` where rustc can evaluate one without failing, and otherwise computed once.

use foldhash::HashMap;
use quote::quote;
use syn::{Item, parse_quote};

use super::functions;
use crate::emit::body;
use crate::emit::nodes::{self, allow, docs};
use crate::emit::types::Scope;
use crate::ir::{BinaryOp, Body, ExprId, ExprKind, FnId, Literal, Owner, Program, Role, Ty, UnaryOp};
use crate::lower::ownership::Ownership;

/// The constants that are `const` items, with their values if they are integers.
#[derive(Default)]
pub(in crate::emit) struct Constants(HashMap<FnId, Option<i64>>);

impl Constants {
    pub fn new(program: &Program, ownership: &Ownership) -> Self {
        let mut constants = Self::default();
        for &id in &ownership.order {
            let function = &program[id];
            let is_plain = function.role == Role::Constant
                && function.owner == Owner::Module
                && function.generics.params.is_empty();
            if let Some(plan) = ownership.plans.get(id).filter(|_| is_plain && function.params.is_empty()) {
                let value = constants.int(&plan.body, plan.body.value);
                if value.is_some() || constants.is_spelled(ownership, &plan.body, plan.body.value) {
                    constants.0.insert(id, value);
                }
            }
        }
        constants
    }

    pub fn is_const(&self, id: FnId) -> bool {
        self.0.contains_key(&id)
    }

    /// The value of an integer expression, if that is constant and does not fail.
    pub fn int(&self, body: &Body, expr: ExprId) -> Option<i64> {
        match body[expr].kind {
            ExprKind::Literal(Literal::Int(value)) => Some(value),
            ExprKind::Call { callee, .. } => *self.0.get(&callee)?,
            ExprKind::Unary(UnaryOp::Neg, operand) => self.int(body, operand)?.checked_neg(),
            ExprKind::Unary(UnaryOp::BitNot, operand) => Some(!self.int(body, operand)?),
            ExprKind::Binary(op, left, right) if body[expr].ty == Ty::Int => {
                let (right, left) = (self.int(body, right)?, self.int(body, left)?);
                let count = || u32::try_from(right).ok();
                match op {
                    BinaryOp::Add => left.checked_add(right),
                    BinaryOp::Sub => left.checked_sub(right),
                    BinaryOp::Mul => left.checked_mul(right),
                    BinaryOp::Div => left.checked_div(right),
                    BinaryOp::Rem => left.checked_rem(right),
                    BinaryOp::Pow => left.checked_pow(count()?),
                    BinaryOp::Shl => left.checked_mul(2_i64.checked_pow(count()?)?),
                    BinaryOp::Shr => left.checked_shr(count()?),
                    BinaryOp::BitAnd => Some(left & right),
                    BinaryOp::BitOr => Some(left | right),
                    BinaryOp::BitXor => Some(left ^ right),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Whether the Rust for `expr` is a constant expression as it stands.
    fn is_spelled(&self, ownership: &Ownership, body: &Body, expr: ExprId) -> bool {
        let (ty, spelled) = (&body[expr].ty, |part: &ExprId| self.is_spelled(ownership, body, *part));
        match &body[expr].kind {
            ExprKind::Literal(_) => true,
            ExprKind::Call { callee, .. } => self.is_const(*callee),
            ExprKind::Tuple(parts) => parts.iter().all(spelled),
            ExprKind::Construct { fields, .. } => {
                ownership.types.is_copy(ty) && fields.iter().all(|(_, value)| spelled(value))
            }
            ExprKind::Unary(_, operand) if *ty == Ty::Int => spelled(operand) && self.int(body, expr).is_some(),
            ExprKind::Unary(_, operand) => *ty != Ty::Byte && spelled(operand),
            ExprKind::Binary(op, left, right) => {
                let fits = match (&body[*left].ty, op) {
                    (Ty::Int, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul) => self.int(body, expr).is_some(),
                    (Ty::Int, BinaryOp::Div | BinaryOp::Rem) => {
                        self.int(body, *right).is_some_and(|divisor| divisor > 0)
                    }
                    (_, BinaryOp::Pow | BinaryOp::FloorDiv | BinaryOp::Shl | BinaryOp::Shr) => false,
                    (operand, _) => matches!(operand, Ty::Int | Ty::Float | Ty::Bool),
                };
                fits && spelled(left) && spelled(right)
            }
            _ => false,
        }
    }
}

pub(super) fn item(scope: Scope, id: FnId, used: bool) -> Item {
    let (declared, name) = (&scope.program[id], scope.names.functions[id].clone());
    let (plan, visibility, ty) =
        (&scope.ownership.plans[id].body, functions::visibility(scope, id), scope.ty(&declared.result));
    if let Some(folded) = scope.constants.0.get(&id) {
        let written = body::write(scope, id, false);
        let value = match folded {
            Some(value) if !scope.constants.is_spelled(&scope.ownership, plan, plan.value) => {
                body::integer(*value, false)
            }
            _ => nodes::sequence(written.statements),
        };
        let (docs, lints) =
            (docs(&declared.docs), allow(written.lints.into_iter().chain((!used).then_some("dead_code"))));
        let mut item: syn::ItemConst = parse_quote!(#docs #lints #visibility const #name: #ty = 0;);
        *item.expr = value;
        return Item::Const(item);
    }
    let mut function = functions::function(scope, id, name, visibility, used);
    // A lambda costs nothing to make again, and may refer to its own constant.
    let is_cheap =
        matches!(plan[plan.value].kind, ExprKind::Lambda(_)) || matches!(declared.result, Ty::Void | Ty::Never);
    if !is_cheap && declared.generics.params.is_empty() && declared.params.is_empty() {
        let value = nodes::sequence(std::mem::take(&mut function.block.stmts));
        let storage = nodes::macro_call("thread_local", quote!(static ORI_VALUE: #ty = #value;));
        function.block.stmts =
            vec![nodes::statement(storage), syn::Stmt::Expr(parse_quote!(ORI_VALUE.with(Clone::clone)), None)];
    }
    Item::Fn(function)
}
