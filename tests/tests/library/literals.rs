//! Writes an Ori program that calls the built-ins with literals and bare lambdas, which tell rustc no type.
//!
//! Each result is then used in a way for which rustc must already know its type.

use ori2rs::syntax::ast::Function;

use crate::File;
use crate::calls::{Owner, functions_that_call, generic_params};

/// The bounds that `int` meets. It stands for every generic parameter that has no others.
const BOUNDS: &[&str] = &["Clone", "Comparable", "Debug", "Default", "Eq", "Hashable", "Printable", "Sendable"];

pub(crate) fn program(file: &File) -> String {
    let callers = functions_that_call(file, |owner, callee| caller(file, owner, callee));
    format!("{callers}@compiles tests _ () -> void = ();\n")
}

fn caller(file: &File, owner: &Owner<'_>, callee: &Function) -> Option<String> {
    let generics = [owner.generics.clone(), generic_params(file, &callee.generics)].concat();
    let mut names = Vec::new();
    for param in &generics {
        let (name, bounds) = param.split_once(": ").unwrap_or((param, "Clone"));
        names.push(bounds.split(" + ").all(|bound| BOUNDS.contains(&bound)).then_some(name)?);
    }
    let concrete = |ty: &str| {
        let ty = ty.replace("Self", owner.ty);
        let words = ty.split_inclusive(|c: char| !c.is_alphanumeric());
        let replace = |word: &str| {
            let name = word.trim_end_matches(|c: char| !c.is_alphanumeric());
            if names.contains(&name) { word.replacen(name, "int", 1) } else { word.to_owned() }
        };
        words.map(replace).collect::<String>()
    };

    let (mut receiver, mut arguments) = (owner.name.to_owned(), Vec::new());
    for param in &callee.params {
        match &param.ty {
            Some(ty) => arguments.push(literal(&concrete(file.source(ty.span)))?),
            None => receiver = format!("({})", literal(&concrete(owner.ty))?),
        }
    }
    // Without an argument, only the result could tell the checker the types.
    if !callee.generics.constraints.is_empty() || callee.params.is_empty() {
        return None;
    }
    let dot = if receiver.is_empty() { "" } else { "." };
    let call = format!("{receiver}{dot}{}({})", callee.name.name, arguments.join(", "));
    let result = concrete(callee.result.as_ref().map_or("void", |ty| file.source(ty.span)));
    Some(format!(" () -> void = {{ let _ = {}; }}", inspection(&call, &result)))
}

/// The name of a type or its opening bracket, and the types within it.
fn parts(ty: &str) -> (&str, Vec<&str>) {
    let Some(open) = ty.find(['<', '[', '{', '(']) else { return (ty, Vec::new()) };
    let (mut depth, mut start, mut found) = (0, open + 1, Vec::new());
    for (at, c) in ty.char_indices().skip(open) {
        let closes = matches!(c, '>' | ']' | '}' | ')') && !ty[..at].ends_with('-');
        depth += i32::from(matches!(c, '<' | '[' | '{' | '(')) - i32::from(closes);
        if depth == 0 || depth == 1 && matches!(c, ',' | ':') {
            found.extend(Some(ty[start..at].trim()).filter(|part| !part.is_empty()));
            start = at + 1;
        }
        if depth == 0 {
            break;
        }
    }
    match ty[start..].strip_prefix(" -> ") {
        Some(result) => ("->", [found, vec![result]].concat()),
        None => (&ty[..open.max(1)], found),
    }
}

fn literal(ty: &str) -> Option<String> {
    let (name, inner) = parts(ty);
    if let ("->", [params @ .., result]) = (name, &inner[..]) {
        let names: Vec<_> = (0..params.len()).map(|at| format!("p{at}")).collect();
        let uses: String =
            names.iter().zip(params).map(|(name, ty)| format!("let _ = {}; ", inspection(name, ty))).collect();
        return Some(format!("({}) -> {{ {uses}{} }}", names.join(", "), literal(result)?));
    }
    let inner = inner.into_iter().map(literal).collect::<Option<Vec<_>>>()?;
    Some(match (name, &inner[..]) {
        ("int", _) => "2".into(),
        ("float", _) => "2.5".into(),
        ("bool", _) => "true".into(),
        ("char", _) => "'a'".into(),
        ("byte", _) => "b'a'".into(),
        ("str", _) => "\"a\"".into(),
        ("void", _) => "()".into(),
        ("Duration", _) => "2s".into(),
        ("Size", _) => "2kb".into(),
        ("Ordering", _) => "Less".into(),
        ("[", [item]) => format!("[{item}]"),
        ("{", [key, value]) => format!("{{[{key}]: {value}}}"),
        ("(", all) => format!("({})", all.join(", ")),
        ("Option", [value]) => format!("Some({value})"),
        ("Result", [value, error]) => format!("(if true then Ok({value}) else Err({error}))"),
        ("Range", [bound]) => format!("({bound}..{bound})"),
        ("Set", [item]) => format!("[{item}].to_set()"),
        ("Iterator" | "DoubleEndedIterator", [item]) => format!("[{item}].iter()"),
        _ => return None,
    })
}

/// An expression that calls a method on a number within `value`, if that has one.
fn inspection(value: &str, ty: &str) -> String {
    match parts(ty) {
        ("int", _) => format!("{value} + 1"),
        ("float", _) => format!("{value} ** 2.0"),
        ("[", inner) if inner.len() == 1 => inspection(&format!("{value}[0]"), inner[0]),
        ("(", inner) if !inner.is_empty() => inspection(&format!("({value}).0"), inner[0]),
        ("Option" | "Result", inner) => inspection(&format!("{value}.unwrap()"), inner[0]),
        ("Iterator" | "DoubleEndedIterator", inner) => inspection(&format!("{value}.to_list()[0]"), inner[0]),
        _ => value.to_owned(),
    }
}
