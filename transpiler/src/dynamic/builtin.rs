//! How a front end describes a function of the runtime, and the cheaper forms that it has for known types.

use super::ir::{Argument, Callee, Expr, ExprKind, Literal, Ty};
use crate::base::diagnostic::Span;

/// A function in a language's module of the runtime.
#[derive(Clone, Copy, Debug)]
pub struct Builtin {
    pub name: &'static str,
    /// `Never` means that the function makes an error, which the call raises.
    pub returns: Ty,
    /// Whether it gives a `Result`.
    pub fallible: bool,
    /// Whether it takes its arguments as the pieces of one `format_args!`.
    pub formats: bool,
    ints: Option<Unboxed>,
    floats: Option<Unboxed>,
    bools: Option<Unboxed>,
}

/// What replaces a [`Builtin`] whose operands all have one unboxed type.
#[derive(Clone, Copy, Debug)]
pub enum Unboxed {
    /// The only operand, as it is.
    Operand,
    /// Rust's operator.
    Operator(Operator),
    /// The function of the same name in the module `int`. It gives an `Int`, and can fail.
    Checked,
}

impl Builtin {
    /// A function that cannot fail.
    pub const fn new(name: &'static str, returns: Ty) -> Self {
        Self { name, returns, fallible: false, formats: false, ints: None, floats: None, bools: None }
    }

    /// A function that gives a `Result`.
    pub const fn fallible(name: &'static str, returns: Ty) -> Self {
        Self { fallible: true, ..Self::new(name, returns) }
    }

    /// A function that makes an error.
    pub const fn failure(name: &'static str) -> Self {
        Self::new(name, Ty::Never)
    }

    pub const fn on_ints(self, form: Unboxed) -> Self {
        Self { ints: Some(form), ..self }
    }

    /// This form also takes integers, unless [`Builtin::on_ints`] does.
    pub const fn on_floats(self, form: Unboxed) -> Self {
        Self { floats: Some(form), ..self }
    }

    pub const fn on_bools(self, form: Unboxed) -> Self {
        Self { bools: Some(form), ..self }
    }

    pub fn call(self, arguments: impl Into<Vec<Argument>>, span: Span) -> Expr {
        ExprKind::Call(Callee::Builtin(self), arguments.into()).at(span)
    }

    /// A call in which every argument is borrowed.
    pub fn apply(self, operands: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
        self.call(operands.into_iter().map(Argument::Borrowed).collect::<Vec<_>>(), span)
    }

    /// A string with interpolations. Each language's module has a `template`, and a `show` for its values.
    pub fn template(parts: Vec<Expr>, span: Span) -> Expr {
        let piece = |part: Expr| match part.kind {
            ExprKind::Literal(Literal::Text(text)) => Argument::Text(text),
            _ => Argument::Borrowed(part),
        };
        let template = Self { formats: true, ..Self::new("template", Ty::Value) };
        template.call(parts.into_iter().map(piece).collect::<Vec<_>>(), span)
    }

    /// The cheaper form for operands of these types, and the type in which it takes them.
    pub fn unboxed(&self, operands: &[Ty]) -> Option<(Unboxed, Ty)> {
        let all = |allowed: &[Ty]| operands.iter().all(|ty| allowed.contains(ty));
        let ints = self.ints.filter(|_| all(&[Ty::Int])).map(|form| (form, Ty::Int));
        let floats = self.floats.filter(|_| all(&[Ty::Int, Ty::Float])).map(|form| (form, Ty::Float));
        ints.or(floats).or(self.bools.filter(|_| all(&[Ty::Bool])).map(|form| (form, Ty::Bool)))
    }

    /// The type of a call with operands of these types.
    pub fn result(&self, operands: &[Ty]) -> Ty {
        match self.unboxed(operands) {
            Some((Unboxed::Operator(operator), _)) if operator.compares() => Ty::Bool,
            Some((_, ty)) => ty,
            None => self.returns,
        }
    }
}

/// An operator that evaluates all of its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Neg,
    Not,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
    Shl,
    Shr,
    BitAnd,
    BitOr,
    BitXor,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Operator {
    /// Its function in the runtime, and its symbol. The languages that have it all spell it alike.
    pub const fn spelling(self) -> (&'static str, &'static str) {
        match self {
            Operator::Neg => ("neg", "-"),
            Operator::Not => ("not", "!"),
            Operator::Add => ("add", "+"),
            Operator::Sub => ("sub", "-"),
            Operator::Mul => ("mul", "*"),
            Operator::Div => ("div", "/"),
            Operator::Rem => ("rem", "%"),
            Operator::Pow => ("pow", "**"),
            Operator::Shl => ("shl", "<<"),
            Operator::Shr => ("shr", ">>"),
            Operator::BitAnd => ("bit_and", "&"),
            Operator::BitOr => ("bit_or", "|"),
            Operator::BitXor => ("bit_xor", "^"),
            Operator::Eq => ("eq", "=="),
            Operator::Ne => ("ne", "!="),
            Operator::Lt => ("lt", "<"),
            Operator::Le => ("le", "<="),
            Operator::Gt => ("gt", ">"),
            Operator::Ge => ("ge", ">="),
        }
    }

    pub const fn compares(self) -> bool {
        matches!(self, Operator::Eq | Operator::Ne | Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge)
    }

    /// The operator of a language whose numbers are all `Float`s, and whose `==` takes any two values.
    pub const fn on_numbers(self) -> Builtin {
        let (name, native) = (self.spelling().0, Unboxed::Operator(self));
        match self {
            Operator::Eq | Operator::Ne => Builtin::new(name, Ty::Bool).on_bools(native),
            _ => Builtin::fallible(name, if self.compares() { Ty::Bool } else { Ty::Float }),
        }
        .on_floats(native)
    }
}
