//! The prelude's traits, for built-in types and by `#derive`.

use std::rc::Rc;

use ori2rs::ir::{AdtKind, BinaryOp, Lang, Ty, UnaryOp};

use super::{Call, length, lists, outcomes, type_name};
use crate::interpreter::machine::Flow;
use crate::interpreter::operators::unary;
use crate::interpreter::value::Value::{self, Bool, Byte, Char, Float, Int, Str};
use crate::interpreter::value::{Data, Items};

const OPERATORS: [(&str, BinaryOp); 12] = [
    ("Add", BinaryOp::Add),
    ("Sub", BinaryOp::Sub),
    ("Mul", BinaryOp::Mul),
    ("Div", BinaryOp::Div),
    ("FloorDiv", BinaryOp::FloorDiv),
    ("Rem", BinaryOp::Rem),
    ("Pow", BinaryOp::Pow),
    ("BitAnd", BinaryOp::BitAnd),
    ("BitOr", BinaryOp::BitOr),
    ("BitXor", BinaryOp::BitXor),
    ("Shl", BinaryOp::Shl),
    ("Shr", BinaryOp::Shr),
];

pub(super) fn call(call: Call, args: &[Value]) -> Flow {
    let Call { task, span, .. } = call;
    if let Some((_, op)) = OPERATORS.iter().find(|(name, _)| *name == call.owner) {
        return task.binary(*op, &args[0], &args[1], span);
    }
    Ok(match (call.name, args) {
        ("negate", [value]) => unary(UnaryOp::Neg, value, span)?,
        ("not" | "bit_not", [value]) => unary(UnaryOp::Not, value, span)?,
        ("equals" | "eq", [a, b]) => Bool(task.equal(a, b)?),
        ("compare", [a, b]) => task.ordering(task.order(a, b)?),
        ("hash", [value]) => hash(call, value)?,
        ("to_str", [value]) => Value::text(task.text(value)?),
        ("debug", [value]) => Value::text(task.debug(value)?),
        ("clone", [Value::Producer(producer)]) => producer.another(),
        ("clone", [value]) => value.clone(),
        ("default", []) => default(call, &call.result_type())?,
        ("len", [value]) => Int(length(call, value)?),
        ("is_empty", [value]) => Bool(length(call, value)? == 0),
        ("index", [whole, key]) => task.index(whole, key, span)?,
        ("updated", [whole, key, value]) => {
            let mut whole = whole.clone();
            task.set_index(&mut whole, key, value.clone(), span)?;
            whole
        }
        ("iter", [source]) => task.lazy(task.iterate(source)?),
        ("next" | "next_back", [source]) => {
            let mut rest = task.iterate(source)?;
            Value::pair(task.option(rest.pull(task, call.name == "next_back")?), task.lazy(rest))
        }
        ("from_iter", [source]) => collected(call, task.iterate(source)?.rest(task)?)?,
        ("try_as", [value]) => {
            let Ty::Adt(_, target) = call.result_type() else { unreachable!("it gives an `Option`") };
            task.option(exactly(value, &target[0]))
        }
        ("as" | "into" | "convert", [value]) => converted(call, value, &call.result_type())?,
        _ => outcomes::call(call, args)?,
    })
}

/// Only the hashes of scalars are defined. Maps here never ask for one.
fn hash(call: Call, value: &Value) -> Flow {
    let program = call.task.program();
    match value {
        Value::Data(data) if program[data.adt].kind == AdtKind::Newtype => hash(call, &data.fields[0]),
        Int(_) | Byte(_) | Char(_) | Bool(_) => converted(call, value, &Ty::Int),
        _ => call.unsupported(),
    }
}

fn default(call: Call, ty: &Ty) -> Flow {
    let (task, program) = (call.task, call.task.program());
    let of = |ty: &Ty| task.call_method("Default", "default", std::slice::from_ref(ty), Vec::new(), call.span);
    Ok(match ty {
        Ty::Int => Int(0),
        Ty::Float => Float(0.0),
        Ty::Bool => Bool(false),
        Ty::Char => Char('\0'),
        Ty::Byte => Byte(0),
        Ty::Str => Value::text(""),
        Ty::Void => Value::Void,
        Ty::Tuple(parts) => Value::Tuple(Rc::new(parts.iter().map(of).collect::<Flow<_>>()?)),
        Ty::Adt(adt, args) if program[*adt].kind != AdtKind::Opaque => match &*program[*adt].name {
            "Option" if *adt == program.lang.option => Value::data(*adt, Lang::NONE, []),
            "Ordering" if program[program[*adt].module].builtin => task.ordering(std::cmp::Ordering::Equal),
            _ => {
                let fields =
                    (0..program[*adt].variants[0].fields.len()).map(|at| program.field_type(*adt, args, 0, at));
                let fields = Items(fields.map(|ty| of(&ty)).collect::<Flow<_>>()?);
                Data::fresh(&task.machine, ty, 0, fields)
            }
        },
        Ty::Adt(adt, _) if *adt == program.lang.duration => Value::Duration(0),
        Ty::Adt(adt, _) if *adt == program.lang.size => Value::Size(0),
        _ => collected(call, Vec::new())?,
    })
}

/// The collection that the call gives.
fn collected(call: Call, items: Vec<Value>) -> Flow {
    let (task, ty) = (call.task, call.result_type());
    match (type_name(task.program(), &ty), &ty) {
        ("map", _) => task.map_of(&items),
        ("Set", _) => task.set_of(&items),
        ("str", _) => Ok(Value::text(items.iter().map(|item| task.text(item)).collect::<Flow<String>>()?)),
        ("FixedList", Ty::Adt(_, args)) => lists::within_capacity(call, Value::list(items), &args[1]),
        _ => Ok(Value::list(items)),
    }
}

/// `value as? T`.
pub(super) fn exactly(value: &Value, target: &Ty) -> Option<Value> {
    match (value, target) {
        (Str(text), Ty::Int) => text.trim().parse().ok().map(Int),
        (Str(text), Ty::Float) => text.trim().parse().ok().map(Float),
        (Str(text), Ty::Bool) => text.trim().parse().ok().map(Bool),
        (Str(text), Ty::Char) => text.parse().ok().map(Char),
        (Int(it), Ty::Byte) => (*it).try_into().ok().map(Byte),
        (Int(it), Ty::Char) => char::from_u32((*it).try_into().ok()?).map(Char),
        (Int(it), Ty::Float) => Some(Float(*it as f64)),
        (Float(it), Ty::Int) if it.fract() == 0.0 => (*it as i128).try_into().ok().map(Int),
        (Char(it), Ty::Byte) if it.is_ascii() => Some(Byte(*it as u8)),
        (Char(it), Ty::Int) => Some(Int(*it as i64)),
        (Bool(it), Ty::Int) => Some(Int((*it).into())),
        (Byte(it), _) => exactly(&Int((*it).into()), target),
        (Int(_), Ty::Int) => Some(value.clone()),
        _ => None,
    }
}

/// `value as T`, `value.into()`, and `int(value)` and its kin.
pub(super) fn converted(call: Call, value: &Value, target: &Ty) -> Flow {
    let task = call.task;
    let found = match (value, target) {
        (_, Ty::Str) => Some(Value::text(task.text(value)?)),
        (Value::Set(items), _) => Some(Value::list(items.to_vec())),
        (_, Ty::Adt(..)) => Some(task.error(&task.text(value)?, None)),
        (Float(it), _) => exactly(&Float(it.trunc()), target),
        (Int(it), Ty::Byte) if call.name == "convert" => Some(Byte(*it as u8)),
        (Int(it @ (..0 | 256..)), Ty::Byte) => call.panic(format!("{it} is out of range for a byte"))?,
        (Str(text), Ty::Byte) => text.bytes().next().map(Byte),
        _ => exactly(value, target),
    };
    let refuse =
        || call.panic(format!("cannot convert {} to {}", task.debug(value)?, type_name(task.program(), target)));
    found.map_or_else(refuse, Ok)
}
