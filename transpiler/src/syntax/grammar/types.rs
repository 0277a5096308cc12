//! Types, generic parameters and `where` clauses.

use chumsky::prelude::*;

use super::combinators::{Ahead::*, *};
use super::{Rules, lookahead};
use crate::syntax::ast::{Constraint, ExprId, GenericParam, Ident, Type, TypeKind, TypePath};
use crate::syntax::cursor::Cursor;
use crate::syntax::token::Kind;

/// The rules for a type, a type argument and a path, given that for a constant.
pub(super) fn rules<'a>(constant: &Rule<'a, ExprId>) -> (Rule<'a, Type>, Rule<'a, Type>, Rule<'a, TypePath>) {
    let ty = recursive(|ty| nested(any_type(&ty.boxed(), constant))).boxed();
    let argument = argument(&ty, constant);
    let path = path(&argument);
    (ty, argument, path)
}

fn any_type<'a>(ty: &Rule<'a, Type>, constant: &Rule<'a, ExprId>) -> Rule<'a, Type> {
    use Kind::{Colon, Comma, EqEq, Impl, Name, OpenBrace, OpenBracket, OpenParen};
    let argument = argument(ty, constant);
    let bounds = bounds(&path(&argument));
    let paths = bounds.clone().build(|mut paths, span, _| match paths.len() {
        1 => named(paths.remove(0)),
        _ => Type { kind: TypeKind::Object(paths), span },
    });
    let capacity = cases("`max` and a capacity", vec![(Word("max"), behind(Name, &argument))]);
    let list = ty.clone().then(after(Is(Comma), &capacity)).make(|(element, capacity)| match capacity {
        Some(capacity) => TypeKind::FixedList(Box::new(element), Box::new(capacity)),
        None => TypeKind::List(Box::new(element)),
    });
    let map = ty.clone().then(behind(Colon, ty)).make(|(key, value)| TypeKind::Map(Box::new(key), Box::new(value)));
    let equality = name().then(behind(EqEq, ty)).boxed();
    let equalities = separated(When(|at| at.starts(&[Comma, Name, EqEq])), &equality);
    let equalities = after(When(|at| at.is_name("where") && at.next().starts(&[Name, EqEq])), &equalities);
    let opaque = behind(Impl, &bounds).then(equalities);
    let opaque =
        opaque.make(|(bounds, equalities)| TypeKind::Impl { bounds, constraints: equalities.unwrap_or_default() });
    cases(
        "a type",
        vec![
            (Word("_"), located(seen().make(|_| TypeKind::Infer))),
            (Is(Name), paths),
            (Is(OpenBracket), located(enclosed(OpenBracket, &list))),
            (Is(OpenParen), tuple_or_function(ty)),
            (Is(OpenBrace), located(enclosed(OpenBrace, &map))),
            (Is(Impl), located(opaque)),
        ],
    )
}

fn located<'a>(kind: Rule<'a, TypeKind>) -> Rule<'a, Type> {
    kind.build(|kind, span, _| Type { kind, span })
}

pub(super) fn named(path: TypePath) -> Type {
    Type { span: path.span, kind: TypeKind::Path(path) }
}

fn tuple_or_function<'a>(ty: &Rule<'a, Type>) -> Rule<'a, Type> {
    let result = ty.clone().then(after(Word("uses"), &capabilities())).boxed();
    tuple(ty).then(after(Is(Kind::Arrow), &result)).build(|(params, result), span, state| match result {
        Some((result, uses)) => {
            let (params, result, uses) = (params.parts, Box::new(result), uses.unwrap_or_default());
            Type { kind: TypeKind::Function { params, result, uses }, span }
        }
        None => params
            .grouped()
            .inspect(|inner| state.bracket(inner.span, span))
            .unwrap_or_else(|parts| Type { kind: TypeKind::Tuple(parts), span }),
    })
}

fn argument<'a>(ty: &Rule<'a, Type>, constant: &Rule<'a, ExprId>) -> Rule<'a, Type> {
    either(When(is_constant), located(constant.clone().make(TypeKind::Const)), ty.clone())
}

fn is_constant(at: Cursor) -> bool {
    use Kind::*;
    let at = if at.is(OpenParen) { at.next() } else { at };
    let is_sum = at.next().is(Plus) && !at.ahead(2).is(Name);
    at.kind.is_literal()
        || matches!(at.kind, Dollar | Minus | Bang)
        || at.is(Name) && (is_sum || matches!(at.next().kind, Minus | Star | Slash | Percent))
}

fn path<'a>(argument: &Rule<'a, Type>) -> Rule<'a, TypePath> {
    let segments = separated(
        When(|at| matches!(at.kind, Kind::Dot | Kind::ColonColon) && at.next().is(Kind::Name) && !is_cast_method(at)),
        &name(),
    );
    // The `<` of `size as int < limit` compares.
    let has_arguments = |at: Cursor| at.is(Kind::Less) && !lookahead::is_primitive(at.previous());
    segments
        .then(optional(When(has_arguments), &list(Kind::Less, argument)))
        .build(|(segments, args), span, _| TypePath { segments, args: args.unwrap_or_default(), span })
}

/// The `.` of `text as? int.unwrap()`.
fn is_cast_method(dot: Cursor) -> bool {
    dot.ahead(2).is(Kind::OpenParen) && !dot.ahead(2).opens_line
}

/// `Eq + Clone`.
pub(super) fn bounds<'a>(path: &Rule<'a, TypePath>) -> Rule<'a, Vec<TypePath>> {
    separated(Is(Kind::Plus), path)
}

/// A `:` and bounds, or none.
pub(super) fn optional_bounds<'a>(rules: &Rules<'a>) -> Rule<'a, Vec<TypePath>> {
    after(Is(Kind::Colon), &bounds(&rules.type_path)).make(Option::unwrap_or_default)
}

/// `Http`, or `FFI("library")`.
pub(super) fn capability<'a>() -> Rule<'a, Ident> {
    let library = enclosed(Kind::OpenParen, &string());
    name().then_ignore(optional(When(|at| at.starts(&[Kind::OpenParen, Kind::Str])), &library)).boxed()
}

/// What follows `uses`. A comma before a parameter or a field belongs to the list of those.
pub(super) fn capabilities<'a>() -> Rule<'a, Vec<Ident>> {
    let continues = |at: Cursor| {
        let name = at.next();
        at.starts(&[Kind::Comma, Kind::Name])
            && !lookahead::is_primitive(name)
            && !matches!(name.next().kind, Kind::Colon | Kind::Less)
    };
    separated(When(continues), &capability())
}

/// `<T: Eq = int, $N: int>`, or none.
pub(super) fn generic_params<'a>(rules: &Rules<'a>) -> Rule<'a, Vec<GenericParam>> {
    let default = after(Is(Kind::Eq), &rules.type_argument);
    let constant = group((behind(Kind::Dollar, &name()), behind(Kind::Colon, &rules.ty), default.clone()))
        .make(|(name, ty, default)| GenericParam { name, const_type: Some(ty), bounds: Vec::new(), default });
    let ty = group((name(), optional_bounds(rules), default)).make(|(name, bounds, default)| GenericParam {
        name,
        const_type: None,
        bounds,
        default,
    });
    optional(Is(Kind::Less), &list(Kind::Less, &either(Is(Kind::Dollar), constant, ty))).make(Option::unwrap_or_default)
}

/// Any number of `where` clauses.
pub(super) fn constraints<'a>(rules: &Rules<'a>) -> Rule<'a, Vec<Constraint>> {
    let bounded = rules.ty.clone().then(behind(Kind::Colon, &bounds(&rules.type_path)));
    let equal = rules.ty.clone().then(behind(Kind::EqEq, &rules.ty));
    let is_bounded = |at: Cursor| lookahead::path_end(at).over().is(Kind::Colon);
    let is_equality = |at: Cursor| at.next().is(Kind::Dot) && lookahead::path_end(at).next().is(Kind::EqEq);
    let constraint = cases(
        "a constraint",
        vec![
            (When(is_bounded), bounded.make(|(ty, bounds)| Constraint::Bounds(ty, bounds))),
            (When(is_equality), equal.make(|(left, right)| Constraint::Equal(left, right))),
            (When(lookahead::expression), rules.value.clone().make(Constraint::Const)),
        ],
    );
    let continues =
        |at: Cursor| at.is(Kind::Comma) && lookahead::expression(at.next()) && !at.next().is(Kind::OpenBrace);
    let clause = seen().ignore_then(separated(When(continues), &constraint)).then_ignore(flag(Is(Kind::Comma))).boxed();
    repeat(Word("where"), &clause).make(|clauses| clauses.into_iter().flatten().collect())
}
