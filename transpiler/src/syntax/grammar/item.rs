//! Files, and the declarations in them other than functions.

use chumsky::prelude::*;

use super::combinators::{Ahead::*, *};
use super::function::{body, foreign_function, function};
use super::recovery::{anchored, recovering, resume, terminator};
use super::state::Fault;
use super::{Rules, control, expr, lookahead, types};
use crate::syntax::ast::{
    Attribute, Field, File, Generics, Ident, Impl, ImplKind, ImportPath, ImportedName, Item, ItemKind, Trait, Type,
    TypeBody, TypeDef, TypeKind, Use, Variant,
};
use crate::syntax::cursor::Cursor;
use crate::syntax::token::Kind;
use crate::syntax::{Keep, mistakes};

pub(super) fn file<'a>(rules: &Rules<'a>) -> Rule<'a, File> {
    let (declaration, statement) = (item(rules, declaration(rules)), control::statement(rules));
    let file_attribute = anchored(recovering(attribute(rules)));
    rule(move |input| {
        let (mut file, mut statements, mut script_is_whole) = (File::default(), Vec::new(), true);
        while !eat(input, Kind::End) {
            let at = here(input);
            if at.starts(&[Kind::Hash, Kind::Bang]) {
                file.attributes.extend(input.parse(&file_attribute)?);
            } else if at.is(Kind::At) || lookahead::declaration(at) {
                file.items.push(input.parse(&declaration)?);
            } else {
                let faults = input.state().faults;
                file.script.extend(input.parse(&statement)?.map(|(statement, _)| statement));
                let span = span_since(at, input);
                statements.push(span);
                if input.state().faults > faults {
                    script_is_whole = false;
                    file.items.push(Item {
                        docs: Vec::new(),
                        attributes: Vec::new(),
                        public: false,
                        kind: broken(at),
                        span,
                    });
                }
            }
        }
        if !script_is_whole {
            input.state().extras.damaged.extend(statements);
            if input.state().keep == Keep::Meaning {
                file.script.clear();
            }
        }
        Ok(file)
    })
}

/// A declaration with its comment, its attributes and its `pub`. One with a fault is `ItemKind::Broken`.
fn item<'a>(rules: &Rules<'a>, kind: Rule<'a, ItemKind>) -> Rule<'a, Item> {
    let attributes = repeat(Is(Kind::Hash), &anchored(recovering(attribute(rules))));
    let kind = anchored(rule(move |input| {
        let (start, first) = (input.save(), here(input));
        eat(input, Kind::Pub);
        Ok(input.parse(&kind).unwrap_or_else(|fault| {
            input.rewind(start);
            resume(input, first, fault);
            broken(first)
        }))
    }));
    group((peek(), attributes, peek(), kind)).build(|(first, attributes, keyword, kind), span, _| {
        let mut docs = first.docs();
        if !attributes.is_empty() {
            docs.extend(keyword.docs());
        }
        Item { docs, attributes: attributes.into_iter().flatten().collect(), public: keyword.is(Kind::Pub), kind, span }
    })
}

/// What is known of the faulty declaration that starts at `first`.
fn broken(first: Cursor) -> ItemKind {
    let keyword = if first.is(Kind::Pub) { first.next() } else { first };
    let name = match keyword.kind {
        Kind::At | Kind::Dollar | Kind::Type | Kind::Trait => Some(keyword.next()),
        Kind::Let if keyword.next().is(Kind::Dollar) => Some(keyword.ahead(2)),
        Kind::Name if keyword.is_name("capset") || mistakes::declares_elsewhere(keyword) => Some(keyword.next()),
        Kind::Name if lookahead::signature(keyword) => Some(keyword),
        _ => None,
    };
    let name = name.filter(|name| name.kind.is_word());
    ItemKind::Broken { name: name.map(Cursor::ident), is_test: name.is_some_and(|name| name.next().is_name("tests")) }
}

/// `#name`, `#name(…)` or `#[name(…)]`, and each of these with `#!`.
fn attribute<'a>(rules: &Rules<'a>) -> Rule<'a, Attribute> {
    let args = optional(When(|at| at.is(Kind::OpenParen) && !at.opens_line), &expr::arguments(rules));
    let bare = word().then(args).boxed();
    behind(Kind::Hash, &flag(Is(Kind::Bang)))
        .ignore_then(either(Is(Kind::OpenBracket), enclosed(Kind::OpenBracket, &bare), bare))
        .build(|(name, args), span, _| Attribute { name, args: args.unwrap_or_default(), span })
}

fn terminated<'a, O: 'a>(inner: Rule<'a, O>) -> Rule<'a, O> {
    inner.then_ignore(terminator()).boxed()
}

fn declaration<'a>(rules: &Rules<'a>) -> Rule<'a, ItemKind> {
    let function = function(rules);
    let constant =
        group((behind(Kind::Dollar, &name()), after(Is(Kind::Colon), &rules.ty), behind(Kind::Eq, &body(rules))))
            .make(|(name, ty, value)| ItemKind::Constant { name, ty, value });
    let capset = behind(Kind::Name, &name()).then(behind(Kind::Eq, &types::capabilities()));
    let members = members(rules, &function);
    let extension = seen().ignore_then(implementation(rules, rules.ty.clone().make(ImplKind::Extension), &members));
    let default = implementation(rules, rules.type_path.clone().make(ImplKind::Default), &members);
    cases(
        "a declaration",
        vec![
            (When(|at| at.is(Kind::At) || at.is(Kind::Dollar) && lookahead::signature(at.next())), function),
            (Is(Kind::Type), terminated(type_definition(rules))),
            (Is(Kind::Impl), behind(Kind::Impl, &implementation(rules, impl_subject(rules), &members))),
            (Is(Kind::Trait), trait_definition(rules, &members)),
            (Is(Kind::Use), terminated(import())),
            (Is(Kind::Let), behind(Kind::Let, &constant)),
            (Is(Kind::Dollar), constant),
            (Word("def"), behind(Kind::Name, &behind(Kind::Impl, &default))),
            (Word("extend"), extension.boxed()),
            (Word("extension"), terminated(extension_import())),
            (Word("extern"), terminated(extern_block(rules))),
            (Word("capset"), terminated(capset.make(|(name, members)| ItemKind::Capset { name, members }))),
        ],
    )
}

fn quoted_name<'a>() -> Rule<'a, Ident> {
    string().build(|name, span, _| Ident { name, span })
}

fn import_path<'a>() -> Rule<'a, ImportPath> {
    let module = separated(Is(Kind::Dot), &word()).make(ImportPath::Module);
    seen().ignore_then(either(Is(Kind::Str), quoted_name().make(ImportPath::Relative), module)).boxed()
}

fn import<'a>() -> Rule<'a, ItemKind> {
    let alias = after(Is(Kind::As), &flag(Is(Kind::Dollar)).ignore_then(name()).boxed());
    let without_default = after(Word("without"), &cases("`def`", vec![(Word("def"), seen())]));
    let sigil = flag(When(|at| matches!(at.kind, Kind::Dollar | Kind::At)));
    let name = group((flag(Is(Kind::ColonColon)), sigil, word(), without_default, alias.clone())).make(
        |(private, _, name, without, alias)| ImportedName { name, alias, private, without_default: without.is_some() },
    );
    group((import_path(), alias, optional(Is(Kind::OpenBrace), &list(Kind::OpenBrace, &name))))
        .make(|(path, alias, names)| ItemKind::Use(Use { path, alias, names: names.unwrap_or_default() }))
}

fn extension_import<'a>() -> Rule<'a, ItemKind> {
    let method = name().then(behind(Kind::Dot, &word())).boxed();
    import_path().then(list(Kind::OpenBrace, &method)).make(|(path, methods)| ItemKind::UseExtension { path, methods })
}

fn type_definition<'a>(rules: &Rules<'a>) -> Rule<'a, ItemKind> {
    let derives = after(Is(Kind::Colon), &separated(When(|at| matches!(at.kind, Kind::Comma | Kind::Plus)), &name()));
    let opaque = after(Is(Kind::As), &string()).make(|symbol| TypeBody::Opaque { symbol });
    let body = either(Is(Kind::Eq), behind(Kind::Eq, &type_body(rules)), opaque);
    group((behind(Kind::Type, &name()), types::generic_params(rules), derives, types::constraints(rules), body)).make(
        |(name, params, derives, constraints, body)| {
            let (generics, derives) = (Generics { params, constraints }, derives.unwrap_or_default());
            ItemKind::Type(TypeDef { name, generics, derives, body })
        },
    )
}

fn type_body<'a>(rules: &Rules<'a>) -> Rule<'a, TypeBody> {
    use Kind::{Bar, Colon, Name, OpenBrace, OpenParen};
    let field =
        group((peek(), word(), behind(Colon, &rules.ty))).make(|(at, name, ty)| Field { docs: at.docs(), name, ty });
    let bare =
        rules.ty.clone().make(|ty| Field { docs: Vec::new(), name: Ident { name: "".into(), span: ty.span }, ty });
    let fields = list(OpenParen, &either(When(lookahead::label), field.clone(), bare));
    let fields = optional(Given(|at, state| at.is(OpenParen) && lookahead::continues(at, state)), &fields);
    let variant = token(Name).then(fields).make(|(name, fields)| {
        let mut fields = fields.unwrap_or_default();
        for (position, field) in fields.iter_mut().enumerate().filter(|(_, field)| field.name.name.is_empty()) {
            field.name.name = position.to_string().into();
        }
        let first = if name.previous().is(Bar) && !name.opens_line { name.previous() } else { name };
        Variant { docs: first.docs(), name: name.ident(), fields }
    });
    let sum = flag(Is(Bar)).ignore_then(separated(Is(Bar), &variant)).make(TypeBody::Sum);
    let is_sum =
        |at: Cursor| at.is(Bar) || at.starts(&[Name, Bar]) || at.starts(&[Name, OpenParen]) && !at.next().opens_line;
    cases(
        "a type",
        vec![
            (When(|at| at.is(OpenBrace) && !lookahead::map_type(at)), list(OpenBrace, &field).make(TypeBody::Struct)),
            (When(is_sum), sum),
            (Otherwise, rules.ty.clone().make(TypeBody::Newtype)),
        ],
    )
}

fn braced_items<'a>(item: &Rule<'a, Item>) -> Rule<'a, Vec<Item>> {
    enclosed(Kind::OpenBrace, &repeat(When(|at| !at.kind.closes()), item))
}

/// The members of a trait, an `impl` or an `extend`, in their braces.
fn members<'a>(rules: &Rules<'a>, function: &Rule<'a, ItemKind>) -> Rule<'a, Vec<Item>> {
    let associated =
        group((behind(Kind::Type, &name()), types::optional_bounds(rules), after(Is(Kind::Eq), &rules.ty)))
            .make(|(name, bounds, value)| ItemKind::AssocType { name, bounds, value });
    let kinds = vec![(Is(Kind::At), function.clone()), (Is(Kind::Type), terminated(associated))];
    terminated(braced_items(&item(rules, cases("a method or an associated type", kinds))))
}

fn trait_definition<'a>(rules: &Rules<'a>, members: &Rule<'a, Vec<Item>>) -> Rule<'a, ItemKind> {
    let (name, params) = (behind(Kind::Trait, &name()), types::generic_params(rules));
    group((name, params, types::optional_bounds(rules), types::constraints(rules), members.clone())).make(
        |(name, params, supertraits, constraints, members)| {
            ItemKind::Trait(Trait { name, generics: Generics { params, constraints }, supertraits, members })
        },
    )
}

/// `Type`, `Type: Trait` or `Trait for Type`.
fn impl_subject<'a>(rules: &Rules<'a>) -> Rule<'a, ImplKind> {
    let (ty, path) = (rules.ty.clone(), rules.type_path.clone());
    rule(move |input| {
        let first = here(input);
        let subject = input.parse(&ty)?;
        if eat(input, Kind::Colon) {
            return Ok(ImplKind::Trait(subject, input.parse(&path)?));
        }
        match (eat(input, Kind::For), subject.kind) {
            (true, TypeKind::Path(path)) => Ok(ImplKind::Trait(input.parse(&ty)?, path)),
            (true, _) => Err(Fault::expected("a trait", first)),
            (false, kind) => Ok(ImplKind::Inherent(Type { kind, ..subject })),
        }
    })
}

/// What follows `impl`, `def impl` or `extend`.
fn implementation<'a>(
    rules: &Rules<'a>,
    subject: Rule<'a, ImplKind>,
    members: &Rule<'a, Vec<Item>>,
) -> Rule<'a, ItemKind> {
    group((types::generic_params(rules), subject, types::constraints(rules), members.clone())).make(
        |(params, kind, constraints, members)| {
            ItemKind::Impl(Impl { generics: Generics { params, constraints }, kind, members })
        },
    )
}

fn extern_block<'a>(rules: &Rules<'a>) -> Rule<'a, ItemKind> {
    let kinds = vec![(Is(Kind::At), foreign_function(rules)), (Is(Kind::Type), type_definition(rules))];
    let follows = |at: Cursor| at.is(Kind::Hash) && matches!(at.next().text(), "error" | "free");
    let member = group((
        item(rules, cases("a function or a type", kinds)),
        repeat(When(follows), &attribute(rules)),
        flag(When(|at| matches!(at.kind, Kind::Semicolon | Kind::Comma))),
    ));
    let member = member.make(|(mut member, attributes, _)| {
        member.attributes.extend(attributes);
        member
    });
    let (abi, from) = (behind(Kind::Name, &quoted_name()), after(Word("from"), &string()));
    group((abi, from, repeat(Is(Kind::Hash), &attribute(rules)), braced_items(&member)))
        .make(|(abi, from, attributes, members)| ItemKind::Extern { abi, from, attributes, members })
}
