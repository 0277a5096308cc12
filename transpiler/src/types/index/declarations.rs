//! Adds the names in declarations and imports to those that the checker has noted, and makes the index of them all.

use foldhash::{HashMap, HashSet};

use super::{Definition, Occurrence, SourceIndex, Symbol};
use crate::base::Name;
use crate::base::diagnostic::{Sources, Span};
use crate::ir::{FnId, ModuleId, Role, Ty};
use crate::resolve::{Def, Origin};
use crate::syntax::ast::{self, Constraint, Ident, ImportPath, ItemKind};
use crate::types::context::{Context, replace_vars};

pub(in crate::types) fn complete(cx: &mut Context<'_>) -> SourceIndex {
    if !cx.index.is_on {
        return SourceIndex::default();
    }
    let in_bodies = std::mem::take(&mut cx.index.names);
    types(cx);
    traits(cx);
    cx.signatures.iter().map(|(id, _)| id).collect::<Vec<_>>().into_iter().for_each(|id| function(cx, id));
    for (module, unit) in cx.input.units.iter().filter(|(_, unit)| unit.origin == Origin::User) {
        unit.ast.items.iter().for_each(|each| item(cx, module, each));
    }
    let mut names = std::mem::take(&mut cx.index.names);
    names.extend(in_bodies);
    let own: HashSet<_> = cx.program.modules.values().filter(|module| !module.builtin).map(|it| it.file).collect();

    // A parameter is a local too. The symbol that comes first, which is the declaration's, stands for both.
    let mut symbols: HashMap<Span, Symbol> = HashMap::default();
    let occurrence = |(name, symbol): (Ident, Symbol)| {
        let span = first_word(cx.input.sources, name.span);
        if !own.contains(&span.file) || cx.input.sources.text(span) != name.name.as_str() {
            return None;
        }
        let declared = first_word(cx.input.sources, declaration(cx, symbol)?);
        let symbol = *symbols.entry(declared).or_insert(symbol);
        Some(Occurrence { span, definition: Definition { symbol, span: declared } })
    };
    let mut occurrences: Vec<Occurrence> = names.into_iter().filter_map(occurrence).collect();
    let mut seen = HashSet::default();
    occurrences.retain(|each| seen.insert((each.span, each.definition.span)));
    occurrences.sort_by_key(|each| each.span);

    let mut types = std::mem::take(&mut cx.index.types);
    types.retain(|(span, _)| own.contains(&span.file) && span.start < span.end);
    types.sort_by_key(|(span, _)| *span);
    types.dedup_by_key(|(span, _)| *span);
    SourceIndex { occurrences, types }
}

/// The name that `span` starts with, after any `$`.
fn first_word(sources: &Sources, span: Span) -> Span {
    let text = sources.text(span);
    let word = text.trim_start_matches(['$', ' ']);
    let start = span.range().start + text.len() - word.len();
    let length = word.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count();
    Span::new(span.file, start..start + length)
}

fn declaration(cx: &Context<'_>, symbol: Symbol) -> Option<Span> {
    let program = &cx.program;
    Some(match symbol {
        Symbol::Local(span) | Symbol::Label(span) | Symbol::Capset(span) => span,
        Symbol::Function(id) => program[program.declaration_of(id).unwrap_or(id)].span,
        Symbol::Parameter(id, position) => cx.parameter_name(id, position)?.span,
        Symbol::Type(id) => program[id].span,
        Symbol::Variant(id, variant) => program[id].variants.get(variant)?.span,
        Symbol::Field(id, variant, field) => program[id].variants.get(variant)?.fields.get(field)?.span,
        Symbol::Trait(id) => program[id].span,
        Symbol::AssocType(id, position) => {
            let (.., written) = cx.input.declarations.traits.iter().find(|(each, ..)| *each == id)?;
            assoc_names(&written.members).nth(position)?.span
        }
        Symbol::GenericParam(id) => program[id].span,
        Symbol::Module(id) => Span::new(program[id].file, 0..0),
    })
}

fn assoc_names(members: &[ast::Item]) -> impl Iterator<Item = &Ident> {
    members.iter().filter_map(|member| match &member.kind {
        ItemKind::AssocType { name, .. } => Some(name),
        _ => None,
    })
}

fn ident(name: &Name, span: Span) -> Ident {
    Ident { name: name.clone(), span }
}

fn types(cx: &mut Context<'_>) {
    for &(id, item, written) in &cx.input.declarations.adts {
        let module = cx.program[id].module;
        cx.index.name(&written.name, Symbol::Type(id));
        cx.index_type_names(module, &written.derives);
        let derives = item.attributes.iter().filter(|attribute| attribute.name.name == "derive");
        for arg in derives.flat_map(|attribute| &attribute.args) {
            let (unit, expr) = (cx.unit(module), arg.value);
            cx.index_type_names(module, unit.word(expr).map(|word| ident(word, unit.ast.exprs[expr].span)).as_slice());
        }
        for (position, variant) in cx.program[id].variants.iter().enumerate() {
            let symbol = cx.variant_symbol(id, position);
            cx.index.name(&ident(&variant.name, variant.span), symbol);
            for (at, field) in variant.fields.iter().enumerate() {
                cx.index.name(&ident(&field.name, field.span), Symbol::Field(id, position, at));
                cx.index.ty(field.span, &field.ty);
            }
        }
    }
    for (id, param) in cx.program.params.iter() {
        cx.index.name(&ident(&param.name, param.span), Symbol::GenericParam(id));
    }
}

fn traits(cx: &mut Context<'_>) {
    for &(id, _, written) in &cx.input.declarations.traits {
        cx.index.name(&written.name, Symbol::Trait(id));
        for (position, name) in assoc_names(&written.members).enumerate() {
            cx.index.name(name, Symbol::AssocType(id, position));
        }
    }
}

fn function(cx: &mut Context<'_>, id: FnId) {
    let (signature, function) = (cx.signatures[id].clone(), &cx.program[id]);
    let (module, symbol) = (function.module, Symbol::Function(cx.program.declaration_of(id).unwrap_or(id)));
    let params = function.params.iter().take(signature.params.len()).map(|param| param.ty.clone());
    let ty = match function.role {
        Role::Constant => function.result.clone(),
        _ => Ty::function(params, function.result.clone()),
    };
    cx.index.name(&ident(&function.name, function.span), symbol);
    cx.index.ty(function.span, &replace_vars(&ty, &Ty::Error));
    for position in 0..signature.params.len() {
        if let Some(name) = cx.parameter_name(id, position) {
            cx.index.name(name, Symbol::Parameter(id, position));
            cx.index.ty(name.span, &replace_vars(&cx.program[id].params[position].ty, &Ty::Error));
        }
    }
    for clause in signature.clauses() {
        cx.index.name(&clause.name, symbol);
        cx.index_type_names(module, &clause.uses);
        for target in clause.tests.iter().flatten() {
            cx.index_def(target, cx.input.scopes.value(module, &target.name));
        }
        for constraint in &clause.generics.constraints {
            if let Constraint::Const(bound) = constraint {
                cx.index_evaluated(&signature.scope, *bound);
            }
        }
    }
}

fn item(cx: &mut Context<'_>, module: ModuleId, item: &ast::Item) {
    match (&item.kind, cx.unit(module).imports.get(&item.span).copied()) {
        (ItemKind::Use(import), Some(source)) => {
            let last = if let ImportPath::Module(segments) = &import.path { segments.last() } else { None };
            import.alias.iter().chain(last).for_each(|name| cx.index.name(name, Symbol::Module(source)));
            import.names.iter().for_each(|imported| imported_name(cx, source, imported));
        }
        (ItemKind::UseExtension { methods, .. }, Some(source)) => {
            for (owner, name) in methods {
                cx.index_type_names(source, std::slice::from_ref(owner));
                let mut imported = cx.input.scopes.modules[module].extensions.iter();
                let Some((home, _)) = imported.find(|(_, each)| *each == name.name) else { continue };
                let candidates = cx.own_methods.iter().filter(|((_, each), _)| *each == name.name);
                let method = candidates.flat_map(|(_, ids)| ids).filter(|id| cx.program[**id].module == *home).min();
                cx.index_def(name, method.copied().map(Def::Function));
            }
        }
        (ItemKind::Capset { name, members }, _) => {
            cx.index.name(name, Symbol::Capset(name.span));
            cx.index_type_names(module, members);
        }
        _ => {}
    }
}

fn imported_name(cx: &mut Context<'_>, source: ModuleId, imported: &ast::ImportedName) {
    let (scopes, key) = (cx.input.scopes, &imported.name.name);
    let def = scopes.value(source, key).or_else(|| scopes.type_name(source, key));
    for name in imported.alias.iter().chain([&imported.name]) {
        match scopes.variants(source, key).first() {
            Some(&(id, variant)) if def.is_none() => cx.index.name(name, Symbol::Variant(id, variant)),
            _ => cx.index_def(name, def),
        }
    }
}
