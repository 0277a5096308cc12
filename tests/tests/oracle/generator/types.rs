//! The types of generated programs.

use std::fmt;

use fastrand::Rng;

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    /// From 0 to 999, so that nothing overflows.
    Int,
    Bool,
    Float,
    Str,
    Record,
    Tree,
    /// A struct that holds a closure.
    Action,
    /// A struct that holds itself.
    Chain,
    /// A sum type that holds closures and itself.
    Job,
    /// A newtype.
    Scores,
    /// A struct whose destructor prints.
    Guard,
    /// The parameter of a generic function.
    T,
    /// `Self`, which stands for `T` in the trait of a blanket `impl`.
    This,
    /// A trait object.
    Sized,
    /// From `int`.
    Map(Box<Ty>),
    /// Never empty, so that it can be indexed.
    List(Box<Ty>),
    /// Never empty either.
    Iterator(Box<Ty>),
    Option(Box<Ty>),
    /// Its error is a `str`.
    Result(Box<Ty>),
    /// A generic struct.
    Tagged(Box<Ty>),
    /// A generic sum type that holds a closure.
    Lazy(Box<Ty>),
    /// A generic struct that holds a closure from one type to the other.
    Mapper(Box<Ty>, Box<Ty>),
    Pair(Box<Ty>, Box<Ty>),
    Function(Vec<Ty>, Box<Ty>),
}

impl Ty {
    pub fn random(rng: &mut Rng, depth: u32) -> Self {
        let choice = rng.u32(..if depth == 0 { 10 } else { 33 });
        let mut inner = || Box::new(Self::random(rng, depth - 1));
        match choice {
            0..=2 => Self::Int,
            3 | 4 => Self::Str,
            5 | 6 => Self::Record,
            7 => Self::Tree,
            8 | 9 => Self::list(Self::Int),
            10 => Self::Sized,
            11 => Self::Action,
            12 => Self::Map(inner()),
            13 | 14 => Self::List(inner()),
            15 => Self::Option(inner()),
            16 => Self::Result(inner()),
            17 => Self::Tagged(inner()),
            18 => Self::Pair(inner(), inner()),
            24 => Self::Chain,
            25 => Self::Job,
            26 => Self::Scores,
            27 => [Self::Float, Self::Bool][rng.usize(..2)].clone(),
            28 | 29 => Self::Iterator(inner()),
            30 => Self::Lazy(inner()),
            31 | 32 => Self::Mapper(inner(), inner()),
            19 => Self::Function(vec![], inner()),
            20 => Self::Function(vec![*inner(), *inner()], inner()),
            _ => Self::Function(vec![*inner()], inner()),
        }
    }

    pub fn list(item: Self) -> Self {
        Self::List(Box::new(item))
    }

    pub fn option(item: Self) -> Self {
        Self::Option(Box::new(item))
    }

    pub fn function(param: Self, result: Self) -> Self {
        Self::Function(vec![param], Box::new(result))
    }

    /// This type with `argument` for `T`.
    pub fn with(&self, argument: &Self) -> Self {
        self.replace(&Self::T, argument)
    }

    /// This type with `new` wherever `old` is.
    pub fn replace(&self, old: &Self, new: &Self) -> Self {
        let inner = |ty: &Self| Box::new(ty.replace(old, new));
        match self {
            _ if self == old => new.clone(),
            Self::Map(it) => Self::Map(inner(it)),
            Self::List(it) => Self::List(inner(it)),
            Self::Iterator(it) => Self::Iterator(inner(it)),
            Self::Option(it) => Self::Option(inner(it)),
            Self::Result(it) => Self::Result(inner(it)),
            Self::Tagged(it) => Self::Tagged(inner(it)),
            Self::Lazy(it) => Self::Lazy(inner(it)),
            Self::Mapper(from, to) => Self::Mapper(inner(from), inner(to)),
            Self::Pair(first, second) => Self::Pair(inner(first), inner(second)),
            Self::Function(params, result) => {
                Self::Function(params.iter().map(|it| *inner(it)).collect(), inner(result))
            }
            leaf => leaf.clone(),
        }
    }

    pub fn holds_function(&self) -> bool {
        match self {
            Self::Map(it) | Self::List(it) | Self::Option(it) | Self::Result(it) | Self::Tagged(it) => {
                it.holds_function()
            }
            Self::Pair(first, second) => first.holds_function() || second.holds_function(),
            Self::Lazy(_) | Self::Mapper(..) => true,
            other => matches!(other, Self::Function(..) | Self::Action | Self::Job | Self::Iterator(_) | Self::T),
        }
    }

    /// Whether it has the preamble's `Describe`.
    pub fn is_described(&self) -> bool {
        match self {
            Self::List(it) | Self::Option(it) => it.is_described(),
            Self::Pair(first, second) => first.is_described() && second.is_described(),
            Self::Function(params, result) => params.is_empty() && result.is_described(),
            other => matches!(other, Self::Int | Self::Str | Self::Record),
        }
    }

    /// Whether it has `Eq` and `Debug`.
    pub fn is_data(&self) -> bool {
        match self {
            Self::Map(it) | Self::List(it) | Self::Option(it) | Self::Result(it) => it.is_data(),
            Self::Pair(first, second) => first.is_data() && second.is_data(),
            other => matches!(
                other,
                Self::Int | Self::Bool | Self::Float | Self::Str | Self::Record | Self::Tree | Self::Chain
            ),
        }
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => f.write_str("int"),
            Self::Bool => f.write_str("bool"),
            Self::Float => f.write_str("float"),
            Self::Str => f.write_str("str"),
            Self::Iterator(item) => write!(f, "Iterator<{item}>"),
            Self::Record
            | Self::Tree
            | Self::Action
            | Self::Sized
            | Self::Chain
            | Self::Job
            | Self::Scores
            | Self::Guard
            | Self::T => write!(f, "{self:?}"),
            Self::This => f.write_str("Self"),
            Self::Lazy(value) => write!(f, "Lazy<{value}>"),
            Self::Mapper(from, to) => write!(f, "Mapper<{from}, {to}>"),
            Self::Map(value) => write!(f, "{{int: {value}}}"),
            Self::List(item) => write!(f, "[{item}]"),
            Self::Option(item) => write!(f, "Option<{item}>"),
            Self::Result(value) => write!(f, "Result<{value}, str>"),
            Self::Tagged(value) => write!(f, "Tagged<{value}>"),
            Self::Pair(first, second) => write!(f, "({first}, {second})"),
            Self::Function(params, result) => {
                write!(f, "({}) -> {result}", params.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
