//! Names generic parameters. No Rust caller sees these names, so they take Rust's style and give way to all others.

use super::spelling::{Namespace, camel_case, spelling, text_of};
use super::{Names, TYPES_IN_USE};
use crate::emit::nodes::ident;
use crate::ir::{ParamId, Program};

impl Names {
    pub(super) fn name_params(&mut self, program: &Program) {
        let mut values = Namespace::default();
        self.values.values().for_each(|own| values.include(own));
        // A method lists the parameters of its owner too, which by then have their names.
        let lists = (program.adts.values().map(|adt| (adt.module, &adt.generics)))
            .chain(program.traits.values().map(|declared| (declared.module, &declared.generics)))
            .chain(program.impls.values().map(|block| (block.module, &block.generics)))
            .chain(program.functions.values().map(|function| (function.module, &function.generics)));
        for (_, generics) in lists.filter(|(module, _)| !program[*module].builtin) {
            self.name_list(program, &generics.params, &values);
        }
    }

    /// The name of a generic parameter. Only the library's have none of their own.
    pub fn param(&self, program: &Program, param: ParamId) -> syn::Ident {
        self.params.get(param).cloned().unwrap_or_else(|| ident(&program[param].name))
    }

    fn name_list(&mut self, program: &Program, params: &[ParamId], values: &Namespace) {
        let mut taken = Namespace::default();
        params.iter().filter_map(|param| self.params.get(*param)).for_each(|name| taken.reserve(&text_of(name)));
        for &param in params {
            let (name, is_const) = (&*program[param].name, program[param].const_type.is_some());
            if name == "Self" || self.params.contains_idx(param) {
                continue;
            }
            let is_in_use = |name: &str| self.is_type(program, name) || is_const && values.contains(name);
            let styled = spelling(&if is_const { name.to_uppercase() } else { camel_case(name) });
            let wanted = match () {
                () if is_const && is_in_use(&styled) => format!("{styled}_PARAM"),
                () if is_in_use(&styled) => format!("Param{styled}"),
                () => styled,
            };
            let name = taken.claim_beside(&wanted, is_in_use);
            if is_const {
                self.constructors.reserve(&text_of(&name));
            }
            self.params.insert(param, name);
        }
    }

    /// Whether a parameter of this name could hide a type, perhaps that of a trait's objects.
    pub fn is_type(&self, program: &Program, name: &str) -> bool {
        let is_object = |words: &str| program.traits.values().any(|declared| words.starts_with(&*declared.name));
        self.all_types.contains(name)
            || TYPES_IN_USE.contains(&name)
            || name == "Box"
            || name
                .strip_prefix("Any")
                .or(name.strip_prefix("Dyn"))
                .is_some_and(|words| is_object(words) || words.strip_prefix("Send").is_some_and(is_object))
    }
}
