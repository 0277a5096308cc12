//! Writes functions and methods.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Ident, Item, parse_quote};

use super::{constants, entry, recursion};
use crate::emit::names::{Namespace, is_snake_case, text_of};
use crate::emit::nodes::{self, allow, binding, docs};
use crate::emit::types::Scope;
use crate::emit::{body, foreign};
use crate::ir::{Definition, FnId, Owner, Predicate, Role, TraitRef, Ty};
use crate::lower::ownership::Passing;

/// Clippy's limit for the parameters of a function.
const MANY_PARAMS: usize = 7;

impl Scope<'_> {
    /// The path of a free function or a constant.
    pub(in crate::emit) fn function_path(&self, id: FnId) -> syn::Path {
        self.item(self.program[id].module, &self.names.functions[id])
    }

    /// How many of a function's generic parameters Rust declares on its `impl` or its trait.
    pub(in crate::emit) fn inherited_params(&self, id: FnId) -> usize {
        match self.program[id].owner {
            _ if self.templates.is_detached(self.program, id) => 0,
            Owner::Module => 0,
            Owner::Trait(owner) => self.program[owner].generics.params.len(),
            Owner::Impl(owner) => self.program[owner].generics.params.len(),
        }
    }

    /// All that is known of the function's generic parameters. In a trait, `Self` has that trait.
    pub(in crate::emit) fn all_predicates(&self, id: FnId) -> Vec<Predicate> {
        let mut predicates = self.program[id].generics.predicates.clone();
        if let Owner::Trait(owner) = self.program[id].owner {
            let mut params = self.program[owner].generics.params.iter().map(|param| Ty::Param(*param));
            let this = params.next();
            predicates.extend(this.map(|this| Predicate::new(this, TraitRef { id: owner, args: params.collect() })));
        }
        predicates
    }

    fn own_predicates(&self, id: FnId) -> Vec<Predicate> {
        let function = &self.program[id];
        let is_inherited = |predicate: &Predicate| match function.owner {
            Owner::Module => false,
            Owner::Impl(owner) => self.program[owner].generics.predicates.contains(predicate),
            Owner::Trait(owner) => {
                let declared = &self.program[owner];
                let is_self = predicate.ty == Ty::Param(declared.generics.params[0]);
                declared.generics.predicates.contains(predicate)
                    || is_self && (predicate.bound.id == owner || declared.supertraits.contains(&predicate.bound))
            }
        };
        function.generics.predicates.iter().filter(|predicate| !is_inherited(predicate)).cloned().collect()
    }
}

/// The parts of a signature that its user may choose.
pub(super) struct Header<'a> {
    pub name: Ident,
    pub params: Vec<syn::Pat>,
    pub passings: &'a [Passing],
    pub unboxed_result: bool,
    /// The first parameter is `self`.
    pub method: bool,
    /// The function stands outside any `impl` or trait, and so declares all its generic parameters itself.
    pub free: bool,
}

impl<'a> Header<'a> {
    /// The header of `id` as declared, without a body that could say more of its parameters.
    pub fn declared(scope: Scope<'a>, id: FnId, name: Ident) -> Self {
        let (function, signature) = (&scope.program[id], &scope.emitter.ownership.signatures[id]);
        // A body that only hands the parameters on must still see the function that it calls.
        let mut names = Namespace::default();
        let called = scope.names.bodies.get(id).or(scope.names.wrappers.get(id).map(|_| &scope.names.functions[id]));
        called.into_iter().for_each(|called| names.reserve(&text_of(called)));
        let params = function.params.iter().map(|param| {
            let name =
                names.claim_beside(&param.name.as_str().to_lowercase(), |name| scope.names.constructors.contains(name));
            binding(name, false)
        });
        let free = scope.templates.is_detached(scope.program, id);
        Self {
            name,
            params: params.collect(),
            passings: &signature.params,
            unboxed_result: signature.unboxed_result,
            method: function.takes_self() && !free,
            free,
        }
    }

    /// The header of a free function that does the work of this method.
    pub fn free(self) -> Self {
        Self { method: false, free: true, ..self }
    }

    /// The lints that the Ori signature itself would set off.
    pub fn lints(&self, scope: Scope, id: FnId) -> BTreeSet<&'static str> {
        let is_odd = |param: &syn::Pat| matches!(param, syn::Pat::Ident(name) if !is_snake_case(&name.ident));
        let lints = [
            ("non_snake_case", !is_snake_case(&self.name) || self.params.iter().any(is_odd)),
            ("clippy::too_many_arguments", scope.program[id].params.len() > MANY_PARAMS),
        ];
        lints.into_iter().filter(|(_, applies)| *applies).map(|(lint, _)| lint).collect()
    }

    /// The parameters as arguments of a call that hands them on. The receiver is left out.
    pub fn arguments(&self) -> Vec<TokenStream> {
        self.params.iter().skip(usize::from(self.method)).map(ToTokens::to_token_stream).collect()
    }

    /// `fn name<…>(…) -> … where …`. `resolve` is applied to each type.
    pub fn signature(&self, scope: Scope, id: FnId, resolve: &dyn Fn(&Ty) -> Ty) -> TokenStream {
        let function = &scope.program[id];
        let generics = match self.free {
            true => scope.generics(&function.generics.params, &scope.all_predicates(id)),
            false => scope.generics(&function.generics.params[scope.inherited_params(id)..], &scope.own_predicates(id)),
        };
        let params = self.params.iter().zip(&function.params).zip(self.passings).enumerate().map(
            |(at, ((name, param), passing))| {
                let changes = matches!(name, syn::Pat::Ident(name) if name.mutability.is_some());
                match passing {
                    _ if at > 0 || !self.method => {
                        let ty = scope.passed(&resolve(&param.ty), *passing);
                        quote!(#name: #ty)
                    }
                    Passing::Borrowed if changes => quote!(mut self: &Self),
                    Passing::Borrowed => quote!(&self),
                    Passing::Mutable => quote!(&mut self),
                    _ if changes => quote!(mut self),
                    _ => quote!(self),
                }
            },
        );
        let declared = scope.program.declaration_of(id);
        let result = match resolve(&function.result) {
            Ty::Void => None,
            Ty::Never if scope.program[declared.unwrap_or(id)].result == Ty::Never => Some(quote!(!)),
            ty => Some(scope.passed(&ty, if self.unboxed_result { Passing::Kept } else { Passing::Owned })),
        };
        let (name, result, declared, clause) = (&self.name, result.into_iter(), generics.params, generics.clause);
        quote!(fn #name #declared(#(#params),*) #(-> #result)* #clause)
    }
}

/// A function with its body, under the given name.
pub(super) fn function(scope: Scope, id: FnId, name: Ident, visibility: TokenStream, used: bool) -> syn::ItemFn {
    match scope.names.bodies.get(id) {
        Some(body) => super::apart::forwarder(scope, id, name, body),
        None => with_header(scope, id, Header::declared(scope, id, name), visibility, used),
    }
}

pub(super) fn with_header(scope: Scope, id: FnId, header: Header, visibility: TokenStream, used: bool) -> syn::ItemFn {
    let declared = &scope.program[id];
    let written = body::write(scope, id, header.method);
    let header = Header { params: written.params, ..header };
    let mut lints = written.lints;
    lints.extend(header.lints(scope, id));
    lints.extend((!used).then_some("dead_code"));
    lints.extend(recursion::is_unconditional(scope, id).then_some("unconditional_recursion"));

    let (docs, lints, signature) = (docs(&declared.docs), allow(lints), header.signature(scope, id, &Ty::clone));
    let mut item: syn::ItemFn = parse_quote!(#docs #lints #visibility #signature {});
    item.block.stmts.extend(scope.stack_check(id, None));
    let checks = scope.ownership.plans[id].is_checkpoint;
    item.block.stmts.extend(checks.then(|| nodes::statement(nodes::call_path("ori::tasks::checkpoint", []))));
    item.block.stmts.extend(written.statements);
    item
}

/// `pub`, or just what the program's other modules need.
pub(super) fn visibility(scope: Scope, id: FnId) -> TokenStream {
    if scope.program[id].public { quote!(pub) } else { within_program(scope) }
}

pub(super) fn within_program(scope: Scope) -> TokenStream {
    if scope.module == scope.program.root { TokenStream::new() } else { quote!(pub(super)) }
}

/// The items for a function that is no method in Rust.
pub(super) fn item(scope: Scope, id: FnId, used: bool) -> Vec<Item> {
    let declared = &scope.program[id];
    if declared.owner != Owner::Module && !scope.templates.is_detached(scope.program, id) {
        return Vec::new();
    }
    match (&declared.definition, declared.role) {
        (Definition::Extern(external), _) => {
            super::parse(foreign::function(scope, id, external, &extern_header(scope, id, used)))
        }
        (Definition::Body(_), Role::Test) => entry::test(scope, id),
        (Definition::Body(_), Role::Constant) => vec![constants::item(scope, id, used)],
        (Definition::Body(_), Role::Function) => {
            let (name, wrapper) = (scope.names.functions[id].clone(), entry::wrapper(scope, id));
            let visibility = if wrapper.is_some() { quote!(pub(crate)) } else { visibility(scope, id) };
            wrapper.into_iter().chain([Item::Fn(function(scope, id, name, visibility, used))]).collect()
        }
        (Definition::Required | Definition::Native(_) | Definition::Omitted, _) => Vec::new(),
    }
}

fn extern_header(scope: Scope, id: FnId, used: bool) -> foreign::Header {
    let header = Header::declared(scope, id, scope.names.functions[id].clone());
    let lints = allow(header.lints(scope, id).into_iter().chain((!used).then_some("dead_code")));
    let (docs, visibility, signature) =
        (docs(&scope.program[id].docs), visibility(scope, id), header.signature(scope, id, &Ty::clone));
    foreign::Header { tokens: quote!(#docs #lints #visibility #signature), arguments: header.arguments() }
}
