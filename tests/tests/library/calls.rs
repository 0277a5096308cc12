//! Writes an Ori program that calls all that a file of the prelude declares.
//!
//! Each call stands in a function with the built-in's own generic signature. So rustc must accept the template for
//! every type that the checker does.

use ori2rs::syntax::ast::{Constraint, Function, GenericParam, Generics, Impl, ImplKind, Item, ItemKind, TypeKind};

use crate::File;

pub(crate) fn program(file: &File) -> String {
    format!(
        "{}@compiles tests _ () -> void = ();\n",
        functions_that_call(file, |owner, callee| Some(caller(file, owner, callee)))
    )
}

/// The import that the file needs, and the function that `caller` gives for each of its own, from just after its name.
pub(crate) fn functions_that_call(file: &File, caller: impl Fn(&Owner<'_>, &Function) -> Option<String>) -> String {
    let mut callers = Vec::new();
    let mut names = Vec::new();
    for item in &file.items {
        match &item.kind {
            ItemKind::Function(function) if item.public => {
                names.push(function.name.name.as_str());
                callers.extend(caller(&Owner::default(), function));
            }
            ItemKind::Type(declared) => names.push(&declared.name.name),
            ItemKind::Impl(Impl { kind: ImplKind::Inherent(ty) | ImplKind::Extension(ty), generics, members }) => {
                let name = match &ty.kind {
                    TypeKind::Path(path) => &path.segments[0].name,
                    _ => "",
                };
                let owner = Owner { generics: generic_params(file, generics), ty: file.source(ty.span), name };
                callers.extend(functions(members).filter_map(|method| caller(&owner, method)));
            }
            // Only the language calls `drop`, and `as` is a keyword.
            ItemKind::Trait(declared) if item.public && !["Drop", "As"].contains(&&*declared.name.name) => {
                let mut generics = generic_params(file, &declared.generics);
                let arguments = if generics.is_empty() { String::new() } else { format!("<{}>", generics.join(", ")) };
                generics.push(format!("Owner: {}{arguments}", declared.name.name));
                let owner = Owner { generics, ty: "Owner", name: "Owner" };
                callers.extend(functions(&declared.members).filter_map(|method| caller(&owner, method)));
            }
            _ => {}
        }
    }
    let import =
        if file.is_module { format!("use std.{} {{ {} }}", file.name, names.join(", ")) } else { String::new() };
    let prefix = file.name.replace('.', "_");
    let callers: String =
        callers.iter().enumerate().map(|(number, rest)| format!("pub @{prefix}_{number}{rest}\n")).collect();
    format!("{import}\n{callers}")
}

/// The type that a method belongs to.
#[derive(Default)]
pub(crate) struct Owner<'a> {
    pub generics: Vec<String>,
    pub ty: &'a str,
    /// What precedes the dot in a call without a receiver.
    pub name: &'a str,
}

/// A function that calls `callee`, from just after its name.
pub(crate) fn caller(file: &File, owner: &Owner<'_>, callee: &Function) -> String {
    let generics = [owner.generics.clone(), generic_params(file, &callee.generics)].concat();
    let generics = if generics.is_empty() { String::new() } else { format!("<{}>", generics.join(", ")) };
    let (mut params, mut arguments) = (Vec::new(), Vec::new());
    let mut call = if owner.name.is_empty() { String::new() } else { format!("{}.", owner.name) };
    for (number, param) in callee.params.iter().enumerate() {
        if let Some(ty) = &param.ty {
            params.push(format!("p{number}: {}", file.source(ty.span)));
            arguments.push(format!("{}: p{number}", file.source(param.pattern.span)));
        } else {
            params.push(format!("receiver: {}", owner.ty));
            call = "let own = receiver; own.".into();
        }
    }
    let result = callee.result.as_ref().map_or("void", |ty| file.source(ty.span));
    let constraints = callee.generics.constraints.iter().map(|constraint| match constraint {
        Constraint::Equal(left, right) => format!(" where {} == {}", file.source(left.span), file.source(right.span)),
        other => panic!("no built-in has needed {other:?} so far"),
    });
    let signature = format!("{generics} ({}) -> {result}{}", params.join(", "), constraints.collect::<String>());
    format!("{} = {{ {call}{}({}) }}", signature.replace("Self", owner.ty), callee.name.name, arguments.join(", "))
}

fn functions(members: &[Item]) -> impl Iterator<Item = &Function> {
    members.iter().filter_map(|member| match &member.kind {
        ItemKind::Function(function) => Some(&**function),
        _ => None,
    })
}

pub(crate) fn generic_params(file: &File, generics: &Generics) -> Vec<String> {
    generics.params.iter().map(|param| generic_param(file, param)).collect()
}

/// The parameter with its bounds, and without its default.
pub(crate) fn generic_param(file: &File, param: &GenericParam) -> String {
    let bounds: Vec<_> = param.bounds.iter().map(|bound| file.source(bound.span)).collect();
    match &param.const_type {
        Some(ty) => format!("${}: {}", param.name.name, file.source(ty.span)),
        None if bounds.is_empty() => param.name.name.to_string(),
        None => format!("{}: {}", param.name.name, bounds.join(" + ")),
    }
}
