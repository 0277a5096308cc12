//! Names methods, and finds those that a call with a dot is sure to reach.

use foldhash::{HashMap, HashSet};

use super::spelling::{among_siblings, spelling, text_of};
use super::{Declaration, Form, Names};
use crate::ir::{AdtId, AdtKind, FnId, ImplKind, Owner, Program, Ty};

/// The methods that the traits of Rust's prelude give to a declared type, a reference or a cell.
const PRELUDE_METHODS: &[&str] = &[
    "as_mut",
    "as_ref",
    "clamp",
    "clone_from",
    "clone_into",
    "cmp",
    "drop",
    "eq",
    "ge",
    "gt",
    "into",
    "into_iter",
    "le",
    "lt",
    "max",
    "min",
    "ne",
    "partial_cmp",
    "to_owned",
    "to_string",
    "try_into",
];

/// The methods that a trait or an extension declares.
pub(in crate::emit) fn methods_of(program: &Program, holder: Declaration) -> &[FnId] {
    match holder {
        Declaration::Trait(id) => &program[id].methods,
        Declaration::Impl(id) => &program[id].methods,
        Declaration::Adt(_) | Declaration::Function(_) => &[],
    }
}

/// The declaration in whose Rust namespace the method is named. An implementation of a trait's method has none.
fn namespace(program: &Program, id: FnId) -> Option<Declaration> {
    match program[id].owner {
        Owner::Impl(block) => match (&program[block].kind, &program[block].self_ty) {
            (ImplKind::Inherent, Ty::Adt(adt, _)) => Some(Declaration::Adt(*adt)),
            (ImplKind::Trait(_), _) => None,
            _ => Some(Declaration::Impl(block)),
        },
        owner => Declaration::holding(program, owner),
    }
}

impl Names {
    pub(super) fn name_methods(&mut self, program: &Program, form: impl Fn(FnId) -> Form) {
        let methods = program.functions.iter().filter(|(id, function)| {
            function.owner != Owner::Module && !program[function.module].builtin && form(*id) != Form::Detached
        });
        let methods: Vec<_> = methods.map(|(id, _)| (id, namespace(program, id))).collect();
        let declared: HashSet<_> = methods.iter().map(|(id, space)| (*space, &*program[*id].name)).collect();
        for &(id, space) in &methods {
            let (function, name) = (&program[id], &*program[id].name);
            let is_variant =
                |name: &str| matches!(space, Some(Declaration::Adt(adt)) if has_variant(program, adt, name));
            let spelled = match name {
                // Emitted code calls Rust's `clone` on values of every type.
                "clone" => "clone_value".to_owned(),
                _ if !function.takes_self() && is_variant(name) => format!("{}_value", spelling(name)),
                _ => spelling(name),
            };
            let is_sibling = |other: &str| declared.contains(&(space, other)) || is_variant(other);
            self.functions.insert(id, among_siblings(name, spelled, is_sibling));
        }
        self.find_unrivalled(program, methods.into_iter().filter_map(|(id, space)| Some((id, space?))).collect());
    }

    /// A trait's method must be the only one of its name. An inherent one needs that only among those of its type.
    fn find_unrivalled(&mut self, program: &Program, methods: Vec<(FnId, Declaration)>) {
        let mut counts: HashMap<String, usize> = HashMap::default();
        for (id, _) in &methods {
            *counts.entry(text_of(&self.functions[*id])).or_default() += 1;
        }
        // The methods that traits give to a declared type, or under `None` to every type.
        let mut given: HashSet<(Option<AdtId>, String)> = HashSet::default();
        for (id, block) in program.impls.iter() {
            let receiver = match block.self_ty {
                Ty::Adt(adt, _) => Some(adt),
                Ty::Param(_) => None,
                _ => continue,
            };
            let declared = Declaration::holding(program, Owner::Impl(id)).map_or(&[][..], |it| methods_of(program, it));
            let names = declared.iter().filter_map(|method| self.functions.get(*method));
            given.extend(names.map(|name| (receiver, text_of(name))));
        }
        for (id, space) in methods {
            let name = text_of(&self.functions[id]);
            let is_given = |receiver| given.contains(&(receiver, name.clone()));
            let is_alone = match space {
                Declaration::Adt(adt) => !is_given(Some(adt)) && !is_given(None),
                _ => counts[&name] == 1,
            };
            // The hidden traits of objects name their methods so.
            if is_alone && !PRELUDE_METHODS.contains(&&*name) && !name.starts_with("dyn_") {
                self.unrivalled.insert(id);
            }
        }
    }

    /// Whether the path of an inherent method would mean a variant of its type.
    pub fn is_hidden_by_variant(&self, program: &Program, id: FnId) -> bool {
        let name = text_of(&self.functions[id]);
        matches!(namespace(program, id), Some(Declaration::Adt(adt)) if has_variant(program, adt, &name))
    }
}

fn has_variant(program: &Program, adt: AdtId, name: &str) -> bool {
    program[adt].kind == AdtKind::Sum && program[adt].variants.iter().any(|variant| variant.name == name)
}
