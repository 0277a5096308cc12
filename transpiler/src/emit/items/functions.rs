//! Writes functions and methods.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Ident, Item, parse_quote};

use super::{constants, entry};
use crate::emit::names::{escape, is_camel_case, is_snake_case, spelling};
use crate::emit::nodes::{self, allow, binding, docs};
use crate::emit::types::Scope;
use crate::emit::{body, foreign};
use crate::ir::{Definition, ExprId, ExprKind, FnId, Owner, Predicate, Receiver, Role, Ty};
use crate::lower::ownership::{Passing, Plan};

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

    fn own_predicates(&self, id: FnId) -> Vec<Predicate> {
        let function = &self.program[id];
        let is_inherited = |predicate: &Predicate| match function.owner {
            _ if self.templates.is_detached(self.program, id) => false,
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
}

impl<'a> Header<'a> {
    /// The header of `id` as declared, without a body that could say more of its parameters.
    pub fn declared(scope: Scope<'a>, id: FnId, name: Ident) -> Self {
        let (function, signature) = (&scope.program[id], &scope.emitter.ownership.signatures[id]);
        let mut names = crate::emit::names::Namespace::default();
        let params = (function.params.iter())
            .map(|param| {
                if scope.names.constructors.contains(&param.name) {
                    format!("{}_", param.name)
                } else {
                    param.name.as_str().to_lowercase()
                }
            })
            .map(|name| binding(names.claim(&name), false));
        let method = function.receiver != Receiver::None;
        Self {
            name,
            params: params.collect(),
            passings: &signature.params,
            unboxed_result: signature.unboxed_result,
            method,
        }
    }

    /// The parameters as arguments of a call that hands them on. The receiver is left out.
    pub fn arguments(&self) -> Vec<TokenStream> {
        self.params.iter().skip(usize::from(self.method)).map(ToTokens::to_token_stream).collect()
    }

    /// `fn name<…>(…) -> … where …`. `resolve` is applied to each type.
    pub fn signature(&self, scope: Scope, id: FnId, resolve: &dyn Fn(&Ty) -> Ty) -> TokenStream {
        let function = &scope.program[id];
        let generics =
            scope.generics(&function.generics.params[scope.inherited_params(id)..], &scope.own_predicates(id));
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
    let declared = &scope.program[id];
    let method = declared.receiver != Receiver::None && !scope.templates.is_detached(scope.program, id);
    let written = body::write(scope, id, method);
    let header = Header { params: written.params, method, ..Header::declared(scope, id, name) };
    let mut lints = written.lints;
    lints.extend(signature_lints(scope, id, &header.name));
    lints.extend((!used).then_some("dead_code"));
    lints.extend(
        always_recurses(&scope.ownership.plans[id], id, scope.ownership.plans[id].body.value)
            .then_some("unconditional_recursion"),
    );

    let (docs, lints, signature) = (docs(&declared.docs), allow(lints), header.signature(scope, id, &Ty::clone));
    let mut item: syn::ItemFn = parse_quote!(#docs #lints #visibility #signature {});
    item.block.stmts.extend(scope.stack_check(id, None));
    let checks = scope.ownership.plans[id].is_checkpoint;
    item.block.stmts.extend(checks.then(|| nodes::statement(nodes::call_path("ori::tasks::checkpoint", []))));
    item.block.stmts.extend(written.statements);
    item
}

/// The lints that the Ori signature itself would set off.
pub(super) fn signature_lints(scope: Scope, id: FnId, name: &Ident) -> BTreeSet<&'static str> {
    let function = &scope.program[id];
    let own = &function.generics.params[scope.inherited_params(id)..];
    let odd = |constant: bool| {
        let mut params = own
            .iter()
            .filter(|param| scope.program[**param].const_type.is_some() == constant)
            .map(|param| scope.param(*param));
        params.any(|name| if constant { name.to_string().contains(char::is_lowercase) } else { !is_camel_case(&name) })
    };
    let lints = [
        ("non_snake_case", !is_snake_case(name)),
        ("non_camel_case_types", odd(false)),
        ("non_upper_case_globals", odd(true)),
        ("clippy::too_many_arguments", function.params.len() > MANY_PARAMS),
    ];
    lints.into_iter().filter(|(_, applies)| *applies).map(|(lint, _)| lint).collect()
}

/// Whether rustc may find no way through `expr` that avoids a call of the function itself.
fn always_recurses(plan: &Plan, id: FnId, expr: ExprId) -> bool {
    let body = &plan.body;
    let ends = |branch: ExprId| always_recurses(plan, id, branch) || crate::lower::facts::diverges(body, branch);
    let some_recurses = |branches: &[ExprId]| {
        branches.iter().any(|branch| calls(plan, id, *branch)) && branches.iter().all(|branch| ends(*branch))
    };
    match &body[expr].kind {
        ExprKind::Call { callee, .. } if *callee == id && !plan.tail_calls.contains(&expr) => true,
        ExprKind::If { condition, then, otherwise } => {
            always_recurses(plan, id, *condition)
                || otherwise.is_some_and(|otherwise| some_recurses(&[*then, otherwise]))
        }
        ExprKind::Match { scrutinee, arms, .. } => {
            always_recurses(plan, id, *scrutinee) || some_recurses(&arms.iter().map(|arm| arm.body).collect::<Vec<_>>())
        }
        ExprKind::Binary(crate::ir::BinaryOp::And | crate::ir::BinaryOp::Or, first, _)
        | ExprKind::Coalesce { value: first, .. }
        | ExprKind::For { source: first, .. }
        | ExprKind::While { condition: first, .. } => always_recurses(plan, id, *first),
        ExprKind::Lambda(_) | ExprKind::Catch(_) => false,
        kind => {
            let (mut found, mut left) = (false, false);
            kind.for_each_child(|child| {
                found = found || !left && always_recurses(plan, id, child);
                left = left
                    || matches!(kind, ExprKind::Block { .. })
                        && crate::lower::facts::any_node(body, child, crate::lower::facts::is_jump);
            });
            found
        }
    }
}

fn calls(plan: &Plan, id: FnId, expr: ExprId) -> bool {
    let mut found = false;
    plan.body.walk(expr, &mut |part| {
        found |= matches!(plan.body[part].kind, ExprKind::Call { callee, .. } if callee == id)
            && !plan.tail_calls.contains(&part);
    });
    found
}

/// `pub`, or just what the program's other modules need.
pub(super) fn visibility(scope: Scope, id: FnId) -> TokenStream {
    match scope.program[id].public {
        true => quote!(pub),
        false if scope.module == scope.program.root => TokenStream::new(),
        false => quote!(pub(super)),
    }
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
    let lints = allow(signature_lints(scope, id, &header.name).into_iter().chain((!used).then_some("dead_code")));
    let (docs, visibility, signature) =
        (docs(&scope.program[id].docs), visibility(scope, id), header.signature(scope, id, &Ty::clone));
    foreign::Header { tokens: quote!(#docs #lints #visibility #signature), arguments: header.arguments() }
}

/// The name of an associated type.
pub(super) fn assoc_name(name: &str) -> Ident {
    escape(&spelling(name))
}
