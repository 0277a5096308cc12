//! Splits the values of a type into the cases that a column of patterns tells apart.

use foldhash::HashMap;

use super::coverage::Cell;
use crate::ir::{AdtId, AdtKind, Literal, Pattern, PatternKind, Program, Ty};

/// All values of a type, in cases that each pattern matches wholly or not at all.
pub(super) struct Split {
    /// The cases that some pattern asks for.
    pub named: Vec<Case>,
    /// The cases that only a wildcard matches.
    pub unnamed: Vec<Case>,
}

pub(super) struct Case {
    shape: Shape,
    /// The number of its parts.
    pub arity: usize,
    /// The rows that ask for it, in order.
    pub rows: Vec<usize>,
    /// Whether it has values at all.
    pub inhabited: bool,
}

enum Shape {
    Variant(AdtId, usize),
    Tuple,
    /// Of `bool`, `int`, `char` or `byte`, with both ends included.
    Range(i128, i128),
    /// A list. With a `gap`, it has any number of further items at that position.
    List {
        gap: Option<usize>,
    },
    /// Values of a type that cannot be listed.
    Other,
}

/// Splits `ty` for a column whose or-patterns are expanded.
pub(super) fn split(program: &Program, ty: &Ty, column: &[Cell]) -> Split {
    let heads: Vec<(usize, &Pattern)> =
        column.iter().enumerate().filter_map(|(row, cell)| Some((row, (*cell)?))).collect();
    let cases = match (heads.first().map(|(_, head)| &head.kind), ty) {
        (Some(PatternKind::Construct { .. }), Ty::Adt(adt, args)) => variants(program, *adt, args, &heads),
        (Some(PatternKind::Tuple(parts)), _) => {
            vec![Case { rows: heads.iter().map(|(row, _)| *row).collect(), ..Case::new(Shape::Tuple, parts.len()) }]
        }
        (Some(PatternKind::List { .. }), _) => lengths(&heads),
        (Some(_), Ty::Bool) => ranges(&[(0, 1)], &heads),
        (Some(_), Ty::Byte) => ranges(&[(0, 0xFF)], &heads),
        (Some(_), Ty::Char) => ranges(&[(0, 0xD7FF), (0xE000, 0x10_FFFF)], &heads),
        (Some(_), Ty::Int) => ranges(&[(i64::MIN.into(), i64::MAX.into())], &heads),
        _ => literals(&heads),
    };
    let (unnamed, named) = cases.into_iter().partition(|case| case.rows.is_empty());
    Split { named, unnamed }
}

/// Whether `ty` has values. Like Rust, this does not look into a recursive type a second time.
pub(super) fn is_inhabited(program: &Program, ty: &Ty) -> bool {
    fn search(program: &Program, ty: &Ty, open: &mut Vec<AdtId>) -> bool {
        match ty {
            Ty::Never => false,
            Ty::Tuple(parts) => parts.iter().all(|part| search(program, part, open)),
            Ty::Adt(adt, args) if program[*adt].kind != AdtKind::Opaque && !open.contains(adt) => {
                open.push(*adt);
                program[*adt].variants.iter().enumerate().any(|(at, variant)| {
                    (0..variant.fields.len())
                        .all(|field| search(program, &program.field_type(*adt, args, at, field), open))
                })
            }
            _ => true,
        }
    }
    search(program, ty, &mut vec![])
}

fn variants(program: &Program, adt: AdtId, args: &[Ty], heads: &[(usize, &Pattern)]) -> Vec<Case> {
    let mut cases: Vec<Case> = (program[adt].variants.iter().enumerate())
        .map(|(at, variant)| {
            let arity = variant.fields.len();
            let inhabited = (0..arity).all(|field| is_inhabited(program, &program.field_type(adt, args, at, field)));
            Case { inhabited, ..Case::new(Shape::Variant(adt, at), arity) }
        })
        .collect();
    for (row, head) in heads {
        if let PatternKind::Construct { variant, .. } = head.kind
            && let Some(case) = cases.get_mut(variant)
        {
            case.rows.push(*row);
        }
    }
    cases
}

/// Each length up to the first that no pattern can tell from a greater one.
fn lengths(heads: &[(usize, &Pattern)]) -> Vec<Case> {
    let lists = || {
        heads.iter().filter_map(|(row, head)| match &head.kind {
            PatternKind::List { before, rest, after } => Some((*row, before.len(), rest.is_some(), after.len())),
            _ => None,
        })
    };
    let back = lists().map(|(.., after)| after).max().unwrap_or(0);
    let longest = lists().map(|(_, before, open, _)| if open { before + back } else { before + 1 }).max().unwrap_or(0);
    let case = |length| Case::new(Shape::List { gap: (length == longest).then(|| longest - back) }, length);
    let mut cases: Vec<Case> = (0..=longest).map(case).collect();
    for (row, before, open, after) in lists() {
        cases[before + after..=if open { longest } else { before }].iter_mut().for_each(|case| case.rows.push(row));
    }
    cases
}

/// Cuts the intervals of `domain` wherever a pattern's range starts or ends.
fn ranges(domain: &[(i128, i128)], heads: &[(usize, &Pattern)]) -> Vec<Case> {
    let bounds = |head: &Pattern| match &head.kind {
        PatternKind::Literal(only) => ordinal(only).zip(ordinal(only)),
        PatternKind::Range(low, high) => ordinal(low).zip(ordinal(high)),
        _ => None,
    };
    let asked = || heads.iter().filter_map(|(row, head)| Some((*row, bounds(head)?)));
    let intervals = asked().map(|(_, range)| range).chain(domain.iter().copied());
    let mut cuts: Vec<i128> = intervals.flat_map(|(low, high)| [low, high + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let pieces = cuts.windows(2).filter(|cut| domain.iter().any(|&(low, high)| (low..=high).contains(&cut[0])));
    let (starts, mut cases): (Vec<i128>, Vec<Case>) =
        pieces.map(|cut| (cut[0], Case::new(Shape::Range(cut[0], cut[1] - 1), 0))).unzip();
    for (row, (low, high)) in asked() {
        let (first, end) =
            (starts.partition_point(|&start| start < low), starts.partition_point(|&start| start <= high));
        cases.iter_mut().take(end).skip(first).for_each(|case| case.rows.push(row));
    }
    cases
}

fn ordinal(literal: &Literal) -> Option<i128> {
    match *literal {
        Literal::Int(value) => Some(value.into()),
        Literal::Bool(value) => Some(value.into()),
        Literal::Byte(value) => Some(value.into()),
        Literal::Char(value) => Some(u32::from(value).into()),
        _ => None,
    }
}

/// One case for each distinct literal, after one for all other values.
fn literals(heads: &[(usize, &Pattern)]) -> Vec<Case> {
    #[derive(PartialEq, Eq, Hash)]
    enum Key<'a> {
        Text(&'a str),
        Number(i128),
        Row(usize),
    }
    let mut cases = vec![Case::new(Shape::Other, 0)];
    let mut positions = HashMap::default();
    for (row, head) in heads {
        let key = match &head.kind {
            PatternKind::Literal(Literal::Str(text)) => Key::Text(text),
            // Adding zero turns `-0.0` into the `0.0` that it equals.
            PatternKind::Literal(Literal::Float(value)) => Key::Number((value + 0.0).to_bits().into()),
            PatternKind::Literal(Literal::Duration(value)) => Key::Number((*value).into()),
            PatternKind::Literal(Literal::Size(value)) => Key::Number((*value).into()),
            _ => Key::Row(*row),
        };
        let at = *positions.entry(key).or_insert_with(|| {
            cases.push(Case::new(Shape::Other, 0));
            cases.len() - 1
        });
        cases[at].rows.push(*row);
    }
    cases
}

impl Case {
    fn new(shape: Shape, arity: usize) -> Self {
        Self { shape, arity, rows: vec![], inhabited: true }
    }

    /// The pattern for this case of `ty`, given those for its parts.
    pub fn show(&self, program: &Program, ty: &Ty, mut parts: Vec<String>) -> String {
        match self.shape {
            Shape::Variant(adt, at) if program[adt].kind == AdtKind::Struct => {
                let named = program[adt].variants[at].fields.iter().zip(&parts).filter(|(_, part)| *part != "_");
                let mut fields: Vec<String> = named.map(|(field, part)| format!("{}: {part}", field.name)).collect();
                if fields.len() < parts.len() {
                    fields.push("..".into());
                }
                format!("{} {{ {} }}", program[adt].name, fields.join(", "))
            }
            Shape::Variant(adt, at) if parts.is_empty() => program[adt].variants[at].name.to_string(),
            Shape::Variant(adt, at) => format!("{}({})", program[adt].variants[at].name, parts.join(", ")),
            Shape::Tuple => format!("({})", parts.join(", ")),
            Shape::Range(low, high) if low == high => show_ordinal(ty, low),
            Shape::Range(low, high) => format!("{}..={}", show_ordinal(ty, low), show_ordinal(ty, high)),
            Shape::List { gap } => {
                if let Some(at) = gap {
                    parts.insert(at, "..".into());
                }
                format!("[{}]", parts.join(", "))
            }
            Shape::Other => "_".into(),
        }
    }
}

fn show_ordinal(ty: &Ty, value: i128) -> String {
    match ty {
        Ty::Bool => (value == 1).to_string(),
        Ty::Byte => format!("b'\\x{value:02X}'"),
        Ty::Char => format!("{:?}", u32::try_from(value).ok().and_then(char::from_u32).unwrap_or_default()),
        _ if value == i64::MIN.into() => "int.min".into(),
        _ if value == i64::MAX.into() => "int.max".into(),
        _ => value.to_string(),
    }
}
