//! Writes constants: as `const` where rustc can evaluate one without failing, and otherwise computed once.

use quote::quote;
use syn::{Item, parse_quote};

use super::functions;
use crate::emit::body;
use crate::emit::names::Namespace;
use crate::emit::nodes::{self, allow, docs};
use crate::emit::types::Scope;
use crate::ir::FnId;

pub(super) fn item(scope: Scope, id: FnId, used: bool) -> Item {
    let (declared, name) = (&scope.program[id], scope.names.functions[id].clone());
    let (visibility, ty) = (functions::visibility(scope, id), scope.ty(&declared.result));
    if scope.ownership.constants.is_const(id) {
        let written = body::write(scope, id, false);
        let value = match scope.ownership.constants.folded(id) {
            Some(value) => body::integer(value, false),
            None => nodes::sequence(written.statements),
        };
        let (docs, lints) =
            (docs(&declared.docs), allow(written.lints.into_iter().chain((!used).then_some("dead_code"))));
        let mut item: syn::ItemConst = parse_quote!(#docs #lints #visibility const #name: #ty = 0;);
        *item.expr = value;
        return Item::Const(item);
    }
    let mut function = functions::function(scope, id, name, visibility, used);
    if scope.ownership.plans[id].is_cached {
        let value = nodes::sequence(std::mem::take(&mut function.block.stmts));
        let cache =
            Namespace::default().claim_beside("ORI_VALUE", |name| scope.names.values[scope.module].contains(name));
        let storage = nodes::macro_call("thread_local", quote!(static #cache: #ty = #value;));
        function.block.stmts =
            vec![nodes::statement(storage), syn::Stmt::Expr(parse_quote!(#cache.with(Clone::clone)), None)];
    }
    Item::Fn(function)
}
