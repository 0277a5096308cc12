//! Closures and function pointers, and the two things that a function can reach by name.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use ecow::EcoString;

use super::errors::{function_not_found, mismatch, no_overload, variable_not_found};
use crate::dynamic::function::Context;
use crate::dynamic::{Function, Result, This, Value};

/// The start of every closure's name.
const ANONYMOUS: &str = "anon$";

thread_local! {
    /// The functions that a script may name in a string.
    static FUNCTIONS: RefCell<BTreeMap<EcoString, Rc<Function>>> = const { RefCell::new(BTreeMap::new()) };
    /// The constants that a script reads through `global::`.
    static GLOBALS: RefCell<BTreeMap<EcoString, Value>> = const { RefCell::new(BTreeMap::new()) };
}

/// A closure.
pub fn closure<const N: usize>(body: impl Fn(This<'_>, [Value; N]) -> Result + 'static) -> Value {
    let function = Function::new(ANONYMOUS, move |context, arguments| match context {
        Context::Write(receiver) => body(This::bound(receiver), arguments),
        Context::None | Context::Read(_) => body(This::unbound(), arguments),
    });
    function.into()
}

/// Makes `closure` what a function pointer of this name calls, beside any of another arity.
pub fn register(name: &str, closure: Value) {
    if let Value::Function(function) = closure {
        let mut function = Rc::unwrap_or_clone(function);
        function.name = name.into();
        FUNCTIONS.with_borrow_mut(|functions| {
            function.overload = functions.remove(name);
            functions.insert(name.into(), Rc::new(function));
        });
    }
}

/// `Fn(name)`. It is no error that the function is missing until it is called.
pub fn pointer(name: &Value) -> Result {
    match name {
        Value::Str(name) => Ok(Value::Function(named(name))),
        _ => Err(mismatch(name, "string")),
    }
}

fn named(name: &str) -> Rc<Function> {
    FUNCTIONS.with_borrow(|functions| functions.get(name).cloned()).unwrap_or_else(|| {
        let missing = EcoString::from(name);
        Rc::new(Function::new(name, move |_, []| Err(function_not_found(&missing, &[]))))
    })
}

/// Records a constant of the script's top level.
pub fn set_global(name: &str, value: Value) {
    GLOBALS.with_borrow_mut(|globals| globals.insert(name.into(), value));
}

/// `global::name`.
pub fn global(name: &str) -> Result {
    let value = GLOBALS.with_borrow(|globals| globals.get(name).cloned());
    value.ok_or_else(|| variable_not_found(&format!("global::{name}")))
}

/// `call(callee, arguments)`.
#[inline]
pub fn call<const N: usize>(callee: &Value, mut arguments: [Value; N]) -> Result {
    apply(function(callee)?, Context::None, &mut arguments)
}

/// `receiver.call(arguments)`. A receiver that is no function becomes the `this` of the first argument.
#[inline]
pub fn call_on<const N: usize>(receiver: &mut Value, mut arguments: [Value; N]) -> Result {
    match (&*receiver, arguments.as_mut_slice()) {
        (Value::Function(function), arguments) => apply(function, Context::None, arguments),
        (_, [callee, rest @ ..]) => apply_to(function(callee)?, receiver, rest),
        _ => Err(mismatch(receiver, "Fn")),
    }
}

/// Whether `receiver` is a map with a function under `name`, which then comes before any other method.
#[inline]
pub fn has_method(receiver: &Value, name: &str) -> bool {
    method(receiver, name).is_some()
}

/// `receiver.name(arguments)`, for a function that a map holds.
pub fn call_method<const N: usize>(receiver: &mut Value, name: &str, mut arguments: [Value; N]) -> Result {
    match method(receiver, name).cloned() {
        Some(function) => apply_to(&function, receiver, &mut arguments),
        None => no_overload(name, receiver, &arguments),
    }
}

fn method<'a>(receiver: &'a Value, name: &str) -> Option<&'a Rc<Function>> {
    let Value::Map(entries) = receiver else { return None };
    let Value::Function(function) = entries.get(name)? else { return None };
    Some(function)
}

/// A function with its first arguments filled in by copies of `arguments`.
pub fn curry(callee: &Value, arguments: &[Value]) -> Result {
    let mut curried = function(callee)?.clone();
    curried.bound.extend_from_slice(arguments);
    Ok(curried.into())
}

/// The name of the function that a pointer calls.
pub fn name(pointer: &Value) -> Result {
    match pointer {
        Value::Function(function) => Ok(Value::Str(function.name.clone())),
        _ => no_overload("name", pointer, &[]),
    }
}

/// Whether a function is a closure.
pub fn is_anonymous(pointer: &Value) -> Result<bool> {
    match pointer {
        Value::Function(function) => Ok(function.name == ANONYMOUS),
        _ => no_overload("is_anonymous", pointer, &[]),
    }
}

#[inline(always)]
fn function(value: &Value) -> Result<&Function> {
    match value {
        Value::Function(function) => Ok(function),
        _ => Err(mismatch(value, "Fn")),
    }
}

#[inline(always)]
pub(super) fn apply(function: &Function, context: Context<'_>, arguments: &mut [Value]) -> Result {
    if function.bound.is_empty() && function.arity == arguments.len() {
        function.invoke(context, arguments)
    } else {
        apply_curried(function, context, arguments)
    }
}

fn apply_curried(function: &Function, context: Context<'_>, arguments: &[Value]) -> Result {
    let mut all = [&function.bound, arguments].concat();
    match overload(function, arguments.len()) {
        Some(overload) => overload.invoke(context, &mut all),
        None => Err(function_not_found(&function.name, &all)),
    }
}

fn apply_to(function: &Function, receiver: &mut Value, arguments: &mut [Value]) -> Result {
    apply(function, Context::Write(receiver), arguments)
}

/// The function of this name that takes `count` arguments after the curried ones.
fn overload(function: &Function, count: usize) -> Option<&Function> {
    let mut overloads = std::iter::successors(Some(function), |function| function.overload.as_deref());
    overloads.find(|overload| overload.arity == function.bound.len() + count)
}

/// A function, or the one that a string names.
pub(super) fn callable(callee: &Value) -> Option<Rc<Function>> {
    match callee {
        Value::Function(function) => Some(Rc::clone(function)),
        Value::Str(name) => Some(named(name)),
        _ => None,
    }
}

/// The function that a method such as `map` calls for each item. Its arity tells how it wants the item.
pub(super) struct Callback {
    function: Rc<Function>,
    style: Style,
}

#[derive(Clone, Copy)]
enum Style {
    This,
    Argument,
    ArgumentAndIndex,
}

impl Callback {
    /// For a function, or a function's name, that first takes `leading` other arguments.
    pub(super) fn new(callee: &Value, leading: usize) -> Option<Self> {
        let function = callable(callee)?;
        let styles = [(Style::This, 0), (Style::Argument, 1), (Style::ArgumentAndIndex, 2)];
        let fitting = styles.into_iter().find(|(_, more)| overload(&function, leading + more).is_some());
        Some(Self { function, style: fitting.map_or(Style::Argument, |(style, _)| style) })
    }

    /// Calls it for one item.
    #[inline(always)]
    pub(super) fn call(&self, item: &Value, index: usize) -> Result {
        let mut item = item.clone();
        match self.style {
            Style::This => apply_to(&self.function, &mut item, &mut []),
            Style::Argument => apply(&self.function, Context::None, &mut [item]),
            Style::ArgumentAndIndex => apply(&self.function, Context::None, &mut [item, Value::Int(index as i64)]),
        }
    }

    /// Calls it for one item, after a leading argument: an accumulator or a key.
    #[inline(always)]
    pub(super) fn call_after(&self, leading: Value, item: &Value, index: usize) -> Result {
        let (mut item, index) = (item.clone(), Value::Int(index as i64));
        match self.style {
            Style::This => apply_to(&self.function, &mut item, &mut [leading]),
            Style::Argument => apply(&self.function, Context::None, &mut [leading, item]),
            Style::ArgumentAndIndex => apply(&self.function, Context::None, &mut [leading, item, index]),
        }
    }

    /// Whether it gives `true` for the item. Anything else counts as `false`.
    #[inline(always)]
    pub(super) fn accepts(&self, item: &Value, index: usize) -> Result<bool> {
        Ok(matches!(self.call(item, index)?, Value::Bool(true)))
    }

    /// Calls it with the item as `this`, and with the index if it takes an argument.
    pub(super) fn visit(&self, item: &mut Value, index: usize) -> Result {
        match self.style {
            Style::This => apply_to(&self.function, item, &mut []),
            _ => apply_to(&self.function, item, &mut [Value::Int(index as i64)]),
        }
    }
}
