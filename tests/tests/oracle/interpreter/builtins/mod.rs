//! The prelude and the standard modules, by the owner and the Ori name of each function.

mod channels;
mod functions;
mod iterators;
mod lists;
mod maps;
mod numbers;
mod outcomes;
mod tasks;
mod text;
mod traits;

use ori2rs::diagnostic::Span;
use ori2rs::ir::{Function, ImplKind, Owner, Program, Ty};

pub use channels::{Consumer, Producer};
pub use numbers::{DURATION_UNITS, SIZE_UNITS, Unit};
pub use tasks::Group;

use super::Unsupported;
use super::machine::{Flow, Task, panic};
use super::value::{Items, Value};

/// One call of a built-in.
#[derive(Clone, Copy)]
struct Call<'a> {
    task: &'a Task<'a>,
    function: &'a Function,
    /// The trait or the type that declares it. A function has none.
    owner: &'a str,
    name: &'a str,
    types: &'a [Ty],
    span: Span,
}

pub fn call(task: &Task, function: &Function, types: &[Ty], args: &mut Items, span: Span) -> Flow {
    let program = task.program();
    let (owner, is_trait) = match function.owner {
        Owner::Module => ("", false),
        Owner::Trait(id) => (&*program[id].name, true),
        Owner::Impl(id) => match &program[id].kind {
            ImplKind::Trait(bound) => (&*program[bound.id].name, true),
            _ => (type_name(program, &program[id].self_ty), false),
        },
    };
    let call = Call { task, function, owner, name: &function.name, types, span };
    match owner {
        _ if is_trait => traits::call(call, args),
        "" if call.name == "drop_early" => {
            task.machine.output.on_time(|| args.clear());
            Ok(Value::Void)
        }
        "" if function.suspends || call.name.starts_with("channel") => tasks::call(call, args),
        "" | "Stdin" | "Output" => functions::call(call, args),
        "T" => traits::call(call, args),
        "int" | "float" | "bool" | "Duration" | "Size" => numbers::call(call, args),
        "str" | "char" | "byte" => text::call(call, args),
        "list" | "Range" => lists::call(call, args),
        "FixedList" => lists::fixed(call, args),
        "map" | "Set" => maps::call(call, args),
        "iterator" => iterators::call(call, args),
        "Option" | "Result" | "Error" | "Ordering" => outcomes::call(call, args),
        "Nursery" => tasks::call(call, args),
        "Producer" | "Consumer" | "CloneableProducer" | "CloneableConsumer" => channels::call(call, args),
        _ => call.unsupported(),
    }
}

fn type_name<'a>(program: &'a Program, ty: &Ty) -> &'a str {
    match ty {
        Ty::Int => "int",
        Ty::Float => "float",
        Ty::Bool => "bool",
        Ty::Char => "char",
        Ty::Byte => "byte",
        Ty::Str => "str",
        Ty::List(_) => "list",
        Ty::Map(..) => "map",
        Ty::Iterator { .. } => "iterator",
        Ty::Adt(id, _) => &program[*id].name,
        _ => "T",
    }
}

impl Call<'_> {
    fn unsupported<T>(&self) -> Flow<T> {
        let name = if self.owner.is_empty() { self.name.into() } else { format!("{}.{}", self.owner, self.name) };
        self.task.unsupported(Unsupported::Builtin(name))
    }

    fn panic<T>(&self, message: impl Into<String>) -> Flow<T> {
        panic(self.span, message)
    }

    /// Panics with `what`, and with the reason if there is one.
    fn panic_because<T>(&self, what: &str, reason: &str) -> Flow<T> {
        self.panic(if reason.is_empty() { what.to_owned() } else { format!("{what}: {reason}") })
    }

    fn result_type(&self) -> Ty {
        self.task.machine.checked.concrete(&self.function.result, &self.function.generics.params, self.types)
    }

    /// The same call, as that of another built-in which means the same.
    fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }
}

/// The number as a position from 0 to `length`.
fn clamped(position: i64, length: usize) -> usize {
    position.clamp(0, length as i64) as usize
}

/// The number of items, or of bytes in a string.
fn length(call: Call, collection: &Value) -> Flow<i64> {
    Ok(match collection {
        Value::Str(text) => text.len() as i64,
        Value::Map(entries) => entries.len() as i64,
        Value::Range(range) => match range.length().map(i64::try_from) {
            Some(Ok(length)) => length,
            Some(Err(_)) => call.unsupported()?,
            None if call.name == "is_empty" => 1,
            None => call.panic("an unbounded range has no length")?,
        },
        _ => collection.parts().len() as i64,
    })
}
