//! The `#rust("…")` templates of the prelude, parsed once each.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::HashMap;
use syn::{Expr, Ident};

use crate::ir::{AdtId, Definition, FnId, ImplId, Program, Ty};

/// What stands for `$` while a template is parsed as Rust.
const HOLE: &str = "__ori_hole_";

#[derive(Default)]
pub(super) struct Templates(RefCell<HashMap<FnId, Rc<Expr>>>);

impl Templates {
    /// The template of a built-in function.
    pub fn get(&self, program: &Program, id: FnId) -> Option<Rc<Expr>> {
        let Definition::Native(text) = &program[id].definition else { return None };
        let parse = || match syn::parse_str(&text.as_str().replace('$', HOLE)) {
            Ok(template) => Rc::new(template),
            Err(error) => {
                let message = format!("the template of `{}` is not Rust: {error}", program[id].name);
                Rc::new(syn::parse_quote!(compile_error!(#message)))
            }
        };
        Some(Rc::clone(self.0.borrow_mut().entry(id).or_insert_with(parse)))
    }

    /// The name in Rust of a method of a built-in trait, if the Rust trait has it and it means the same there.
    pub fn trait_method(&self, program: &Program, declaration: FnId) -> Option<Ident> {
        let crate::ir::Owner::Trait(owner) = program[declaration].owner else { return None };
        // Rust clones wherever Ori copies, which must not run the program's code.
        if owner == program.lang.clone || owner == program.lang.drop {
            return None;
        }
        let template = self.get(program, declaration)?;
        let Expr::Call(call) = &*template else { return None };
        let Expr::Path(function) = &*call.func else { return None };
        let mut steps = function.path.segments.iter().rev().map(|step| &step.ident);
        let (method, holder) = (steps.next()?, steps.next()?);
        let expected = program[owner].native.as_deref().unwrap_or(&program[owner].name).rsplit("::").next()?;
        (holder == expected).then(|| method.clone())
    }

    /// The detached methods of the program's own types, by the declaration that each implements.
    pub fn detached(&self, program: &Program) -> HashMap<(FnId, AdtId), (ImplId, FnId)> {
        let methods =
            program.impls.iter().flat_map(|(id, block)| block.methods.iter().map(move |method| (id, *method)));
        methods
            .filter(|(_, method)| program[*method].body().is_some() && self.is_detached(program, *method))
            .filter_map(|(block, method)| match program[block].self_ty {
                Ty::Adt(adt, _) => Some(((program.declaration_of(method)?, adt), (block, method))),
                _ => None,
            })
            .collect()
    }

    /// Whether `id` implements a built-in trait's method for which Rust has no place, and so is a free function.
    pub fn is_detached(&self, program: &Program, id: FnId) -> bool {
        program.declaration_of(id).is_some_and(|declaration| {
            program[program[declaration].module].builtin && self.trait_method(program, declaration).is_none()
        })
    }
}

/// The name after the `$`, if `name` is a hole.
pub(super) fn hole(name: &Ident) -> Option<String> {
    name.to_string().strip_prefix(HOLE).map(str::to_owned)
}

/// The name after the `$`, if `expr` is a hole and nothing else.
pub(super) fn expr_hole(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Path(path) if path.qself.is_none() => hole(path.path.get_ident()?),
        _ => None,
    }
}
