//! Warns of imports and private functions that nothing uses.
//!
//! A use is any word of the source that spells the name. So code that this configuration leaves out still counts, and
//! what is reported can be removed from every build. A local of the same name only costs a warning.

use foldhash::{HashMap, HashSet};

use super::{Declarations, Def, Origin, Scopes, Unit, Units, codes};
use crate::base::diagnostic::{Diagnostic, Sources, Span};
use crate::ir::{FnId, ModuleId, Program, Role};
use crate::syntax::ast::{Ident, ImportPath, ItemKind};

pub(crate) fn check(
    program: &Program,
    sources: &Sources,
    units: &Units,
    scopes: &Scopes,
    declarations: &Declarations<'_>,
) -> Vec<Diagnostic> {
    let own: Vec<(ModuleId, &Unit)> = units.iter().filter(|(_, unit)| unit.origin == Origin::User).collect();
    let mut warnings = functions(program, sources, &own, declarations);
    own.iter().for_each(|&(module, unit)| imports(program, sources, scopes, (module, unit), &mut warnings));
    warnings
}

fn imports(
    program: &Program,
    sources: &Sources,
    scopes: &Scopes,
    (module, unit): (ModuleId, &Unit),
    warnings: &mut Vec<Diagnostic>,
) {
    let (mut imported, mut regions): (Vec<&Ident>, Vec<Span>) = Default::default();
    for item in unit.ast.items.iter().filter(|item| !item.public) {
        match &item.kind {
            ItemKind::Use(import) => {
                let last = match &import.path {
                    ImportPath::Module(segments) if import.names.is_empty() => segments.last(),
                    _ => None,
                };
                imported.extend(import.alias.as_ref().or(last));
                imported.extend(import.names.iter().map(|name| name.alias.as_ref().unwrap_or(&name.name)));
            }
            ItemKind::UseExtension { methods, .. } => imported.extend(methods.iter().map(|(_, method)| method)),
            _ => continue,
        }
        regions.push(item.span);
    }
    if imported.is_empty() {
        return;
    }
    let outside = unit.words.iter().filter(|word| region_of(&regions, **word).is_none());
    let words: HashSet<&str> = outside.map(|word| sources.text(*word)).collect();
    for name in imported.into_iter().filter(|name| !words.contains(name.name.as_str())) {
        // A sum type brings its variants, and a trait its methods.
        let is_used = match scopes.type_name(module, &name.name) {
            Some(Def::Adt(id)) => program[id].variants.iter().any(|variant| words.contains(variant.name.as_str())),
            Some(Def::Trait(id)) => {
                scopes.modules[module].without_default.contains(&id)
                    || program[id].methods.iter().any(|method| words.contains(program[*method].name.as_str()))
            }
            _ => false,
        };
        if !is_used {
            let warning = Diagnostic::new(codes::UNUSED_IMPORT, name.span, format!("unused import `{}`", name.name));
            warnings.push(warning.help("remove the name"));
        }
    }
}

fn functions(
    program: &Program,
    sources: &Sources,
    units: &[(ModuleId, &Unit)],
    declarations: &Declarations<'_>,
) -> Vec<Diagnostic> {
    // A file without `@main` may be a module, whose private functions any other can import with `::`.
    if program.main.is_none() {
        return Vec::new();
    }
    let is_private = |id: FnId| {
        let function = &program[id];
        let is_entry = [program.main, program.panic_handler].contains(&Some(id));
        let is_own = function.role == Role::Function && !program[function.module].builtin;
        is_own && !function.public && !is_entry && !function.name.starts_with('_')
    };
    // An `extern` block describes a library, of which a program need not use all.
    let private = declarations
        .functions
        .iter()
        .filter(|(id, items)| is_private(*id) && !declarations.externs.contains_key(&items[0].span));
    let mut private: Vec<(Span, FnId)> =
        private.map(|(id, items)| (items[0].span.to(items[items.len() - 1].span), *id)).collect();
    private.sort();
    let regions: Vec<Span> = private.iter().map(|(region, _)| *region).collect();

    // For each name that is not known to be used, the names that occur in the functions that have it.
    let mut unused: HashMap<&str, Vec<&str>> =
        private.iter().map(|(_, id)| (&*program[*id].name, Vec::new())).collect();
    let mut used = Vec::new();
    for word in units.iter().flat_map(|(_, unit)| &unit.words) {
        let text = sources.text(*word);
        if unused.contains_key(text) {
            let within = region_of(&regions, *word).and_then(|at| unused.get_mut(&*program[private[at].1].name));
            within.unwrap_or(&mut used).push(text);
        }
    }
    while let Some(name) = used.pop() {
        used.extend(unused.remove(name).unwrap_or_default());
    }
    let functions = private.iter().map(|(_, id)| &program[*id]).filter(|function| unused.contains_key(&*function.name));
    let warnings = functions.map(|function| {
        let name = &function.name;
        Diagnostic::new(codes::UNUSED_FUNCTION, function.span, format!("unused function `@{name}`"))
            .label("no `@main`, test or `pub` item leads here")
            .help(format!("remove it, declare it `pub`, or name it `@_{name}`"))
    });
    warnings.collect()
}

/// The position of the one among the `sorted` regions that holds `span`.
fn region_of(sorted: &[Span], span: Span) -> Option<usize> {
    let at = sorted.partition_point(|region| (region.file, region.start) <= (span.file, span.start)).checked_sub(1)?;
    sorted[at].contains(span).then_some(at)
}
