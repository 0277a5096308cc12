//! Function values.

use std::fmt;
use std::rc::Rc;

use ecow::EcoString;

use super::{Error, Result, Value, check_stack};

/// A Rust closure, with what a script may ask about it.
#[derive(Clone)]
pub struct Function {
    pub(super) name: EcoString,
    pub(super) arity: usize,
    /// The parameters of a rill closure, which a call may name or leave out.
    pub(super) parameters: &'static [Parameter],
    /// Rhai's curried arguments, or the dict that a rill closure was read from.
    pub(super) bound: Vec<Value>,
    /// A Rhai function of the same name and another arity.
    pub(super) overload: Option<Rc<Function>>,
    /// The default of a rill closure's last parameter, which `fold` starts from.
    pub(super) start: Option<Box<Value>>,
    code: Rc<Code>,
}

type Code = dyn Fn(Context<'_>, &mut [Value]) -> Result;

/// What a call hands to a function besides its arguments.
pub(super) enum Context<'a> {
    None,
    /// The Lox function itself, or rill's `$`.
    Read(&'a Value),
    /// Rhai's `this`.
    Write(&'a mut Value),
}

/// A parameter of a rill closure.
#[derive(Clone, Copy, Debug)]
pub enum Parameter {
    /// A call must give it.
    Required(&'static str),
    /// It has a default.
    Optional(&'static str),
}

impl Function {
    /// Wraps a closure of `N` arguments.
    pub(super) fn new<const N: usize>(name: &str, code: impl Fn(Context<'_>, [Value; N]) -> Result + 'static) -> Self {
        let code: Rc<Code> = Rc::new(move |context, arguments| {
            code(context, std::array::from_fn(|at| arguments.get_mut(at).map(std::mem::take).unwrap_or_default()))
        });
        Self { name: name.into(), arity: N, parameters: &[], bound: Vec::new(), overload: None, start: None, code }
    }

    /// Calls the closure, which takes the arguments away. Any that are missing are [`Value::Unit`].
    #[inline(always)]
    pub(super) fn invoke(&self, context: Context<'_>, arguments: &mut [Value]) -> Result {
        check_stack()?;
        (self.code)(context, arguments)
    }

    /// Whether both came from one evaluation of one closure.
    pub(super) fn is(&self, other: &Function) -> bool {
        Rc::ptr_eq(&self.code, &other.code)
    }
}

impl fmt::Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Fn({})", self.name)
    }
}

impl<'a> Context<'a> {
    #[inline(always)]
    pub(super) fn value(self) -> &'a Value {
        match self {
            Context::None => &Value::Unit,
            Context::Read(value) => value,
            Context::Write(value) => value,
        }
    }
}

/// Rhai's `this`: the receiver of a method call, if the call had one. It is used as a [`Shared`](super::Shared) is.
#[derive(Debug)]
pub struct This<'a>(pub(super) Option<&'a mut Value>);

impl<'a> This<'a> {
    /// For a method call.
    #[inline]
    pub fn bound(receiver: &'a mut Value) -> Self {
        This(Some(receiver))
    }

    /// For a plain call.
    #[inline]
    pub fn unbound() -> Self {
        This(None)
    }

    /// A copy of the receiver.
    #[inline]
    pub fn get(&self) -> Result {
        self.0.as_deref().cloned().ok_or_else(unbound)
    }

    /// Assigns to the receiver.
    #[inline]
    pub fn set(&mut self, value: Value) -> Result<()> {
        self.0.as_deref_mut().ok_or_else(unbound)?.store(value);
        Ok(())
    }

    /// Lends the receiver to `action`.
    #[inline]
    pub fn with<T>(&mut self, action: impl FnOnce(&mut Value) -> Result<T>) -> Result<T> {
        action(self.0.as_deref_mut().ok_or_else(unbound)?)
    }
}

fn unbound() -> Error {
    Error::fault("ErrorUnboundThis", "'this' not bound")
}
