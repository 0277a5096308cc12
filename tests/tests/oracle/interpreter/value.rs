//! Values. Their parts are dropped in Ori's order, so dropping one here is dropping it there.

use std::cell::RefCell;
use std::mem::take;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use ori2rs::ir::{AdtId, ExprId, FnId, Lang, Literal, LocalId, Ty, Tys};

use super::builtins::{Consumer, Group, Producer};
use super::iterator::Iter;
use super::machine::{Exit, Flow, Machine, Task};

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Void,
    Int(i64),
    Float(f64),
    Bool(bool),
    Char(char),
    Byte(u8),
    Str(Rc<str>),
    Duration(i64),
    Size(i64),
    Range(Rc<Range>),
    Tuple(Rc<Vec<Value>>),
    /// With a fixed capacity or without.
    List(Rc<Items>),
    Map(Rc<Vec<(Value, Value)>>),
    Set(Rc<Vec<Value>>),
    Data(Rc<Data>),
    Closure(Rc<Closure>),
    Iter(Rc<Lazy>),
    /// A trait object, with the type that it hides.
    Object(Rc<(Ty, Value)>),
    /// A memo table or a handler's state, which copies share.
    Cell(Rc<RefCell<Value>>),
    Producer(Rc<Producer>),
    Consumer(Rc<Consumer>),
    Nursery(Rc<Group>),
    Stdout,
    Stderr,
}

#[derive(Clone)]
pub struct Range {
    pub start: Value,
    pub end: Option<Value>,
    pub step: i64,
    pub inclusive: bool,
}

/// Values that are dropped from the last to the first.
#[derive(Clone, Default)]
pub struct Items(pub Vec<Value>);

/// A value of a declared type.
#[derive(Clone)]
pub struct Data {
    pub adt: AdtId,
    /// The type's arguments. A built-in leaves them out of what it makes.
    pub args: Tys,
    pub variant: usize,
    pub fields: Items,
    /// For a type with `Drop`. All copies share it, changed ones too, and the last runs the destructor.
    pub identity: Option<Rc<Identity>>,
}

pub struct Identity(Rc<Machine>);

pub struct Closure {
    pub machine: Rc<Machine>,
    pub function: FnId,
    pub types: Tys,
    pub lambda: ExprId,
    pub captures: RefCell<Vec<(LocalId, Value)>>,
}

pub struct Lazy(pub Iter, Rc<Machine>);

impl Data {
    /// A value that is no copy of another, and so has a destructor of its own to run.
    pub fn fresh(machine: &Rc<Machine>, ty: &Ty, variant: usize, fields: Items) -> Value {
        let (program, Ty::Adt(adt, args)) = (&machine.checked.program, ty.clone()) else {
            unreachable!("a declared type is expected")
        };
        let (destructor, _) = machine.checked.target(program[program.lang.drop].methods[0], &[ty.clone()].into());
        let identity = program[destructor].body().map(|_| Rc::new(Identity(machine.clone())));
        Value::Data(Rc::new(Self { adt, args, variant, fields, identity }))
    }
}

impl Drop for Items {
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}

impl Drop for Data {
    fn drop(&mut self) {
        let Some(Identity(machine)) = self.identity.take().and_then(Rc::into_inner) else { return };
        if machine.is_halted() || std::thread::panicking() {
            return;
        }
        let (task, fields) = (Task { machine, pause: None, scope: Rc::default() }, take(&mut self.fields));
        let last = Value::Data(Rc::new(Self { fields, args: self.args.clone(), identity: None, ..*self }));
        let earlier = task.machine.destructor_panic.take();
        let panic = match task.machine.output.destructor(|| task.destroy(last)) {
            Err(Exit::Panic(panic)) => Some(panic),
            _ => None,
        };
        task.machine.destructor_panic.set(earlier.or(panic));
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        self.machine.output.in_any_order(|| drop(self.captures.take()));
    }
}

impl Drop for Lazy {
    fn drop(&mut self) {
        self.1.output.in_any_order(|| self.0 = Iter::empty());
    }
}

impl Deref for Items {
    type Target = Vec<Value>;

    fn deref(&self) -> &Vec<Value> {
        &self.0
    }
}

impl DerefMut for Items {
    fn deref_mut(&mut self) -> &mut Vec<Value> {
        &mut self.0
    }
}

impl From<&Literal> for Value {
    fn from(literal: &Literal) -> Self {
        match literal {
            Literal::Int(it) => Self::Int(*it),
            Literal::Float(it) => Self::Float(*it),
            Literal::Bool(it) => Self::Bool(*it),
            Literal::Char(it) => Self::Char(*it),
            Literal::Byte(it) => Self::Byte(*it),
            Literal::Str(it) => Self::text(it),
            Literal::Duration(it) => Self::Duration(*it),
            Literal::Size(it) => Self::Size(*it as i64),
        }
    }
}

impl Value {
    pub fn text(text: impl AsRef<str>) -> Self {
        Self::Str(text.as_ref().into())
    }

    pub fn count(count: usize) -> Self {
        Self::Int(count as i64)
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        Self::List(Rc::new(Items(items.into_iter().collect())))
    }

    pub fn pair(first: Self, second: Self) -> Self {
        Self::Tuple(Rc::new(vec![first, second]))
    }

    /// A value of a type of the prelude.
    pub fn data(adt: AdtId, variant: usize, fields: impl IntoIterator<Item = Self>) -> Self {
        let fields = Items(fields.into_iter().collect());
        Self::Data(Rc::new(Data { adt, args: Tys::default(), variant, fields, identity: None }))
    }

    pub fn int(&self) -> i64 {
        let (Self::Int(it) | Self::Duration(it) | Self::Size(it)) = self else {
            unreachable!("an integer is expected")
        };
        *it
    }

    pub fn is_true(&self) -> bool {
        let Self::Bool(it) = self else { unreachable!("a `bool` is expected") };
        *it
    }

    pub fn variant(&self) -> usize {
        let Self::Data(data) = self else { unreachable!("a declared type is expected") };
        data.variant
    }

    /// The items of a list or a set, or the fields of a tuple or a declared type.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Void => &[],
            Self::List(items) => items,
            Self::Tuple(parts) | Self::Set(parts) => parts,
            Self::Data(data) => &data.fields,
            _ => unreachable!("a value with parts is expected"),
        }
    }

    pub fn parts_mut(&mut self) -> &mut Vec<Self> {
        match self {
            Self::List(items) => &mut Rc::make_mut(items).0,
            Self::Tuple(parts) | Self::Set(parts) => Rc::make_mut(parts),
            Self::Data(data) => &mut Rc::make_mut(data).fields.0,
            _ => unreachable!("a value with parts is expected"),
        }
    }

    /// What an `Option` holds.
    pub fn some(&self) -> Option<Self> {
        self.parts().first().cloned()
    }

    pub fn holds_producer(&self) -> bool {
        match self {
            Self::Producer(_) => true,
            Self::List(_) | Self::Tuple(_) | Self::Data(_) => self.parts().iter().any(Self::holds_producer),
            Self::Map(entries) => entries.iter().any(|(_, value)| value.holds_producer()),
            Self::Closure(closure) => closure.captures.borrow().iter().any(|(_, value)| value.holds_producer()),
            Self::Object(object) => object.1.holds_producer(),
            _ => false,
        }
    }
}

impl Task<'_> {
    /// The fields go after the destructor.
    fn destroy(&self, last: Value) -> Flow {
        let result = self.call_own(self.program().lang.drop, &[&last]).expect("the type has a destructor");
        self.machine.output.on_time(|| drop(last));
        result
    }

    pub fn lazy(&self, iter: Iter) -> Value {
        Value::Iter(Rc::new(Lazy(iter, self.machine.clone())))
    }

    pub fn option(&self, value: Option<Value>) -> Value {
        Value::data(self.program().lang.option, if value.is_some() { Lang::SOME } else { Lang::NONE }, value)
    }

    pub fn result(&self, outcome: Result<Value, Value>) -> Value {
        let variant = if outcome.is_ok() { Lang::OK } else { Lang::ERR };
        Value::data(self.program().lang.result, variant, [outcome.unwrap_or_else(|error| error)])
    }

    /// What a `Some` or an `Ok` holds.
    pub fn success(&self, outcome: &Value) -> Option<Value> {
        let is_err =
            matches!(outcome, Value::Data(it) if it.adt == self.program().lang.result && it.variant == Lang::ERR);
        if is_err { None } else { outcome.some() }
    }

    /// A value of the prelude's type of that name.
    pub fn builtin(&self, name: &str, variant: usize, fields: impl IntoIterator<Item = Value>) -> Value {
        let program = self.program();
        let found = program.adts.iter().find(|(_, adt)| adt.name == name && program[adt.module].builtin);
        Value::data(found.expect("the prelude declares it").0, variant, fields)
    }
}
