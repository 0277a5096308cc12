//! Writes what the world outside calls: `main`, tests, and the wrappers of public functions.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Item, parse_quote};

use super::functions::{self, Header};
use super::parse;
use crate::emit::body::{box_callable, unbox_function};
use crate::emit::nodes::{call, docs, named};
use crate::emit::types::Scope;
use crate::emit::{Target, nodes};
use crate::ir::{FnId, Ty};
use crate::lower::ownership::Passing;

/// `main`, and the table of tests for a batch.
pub(super) fn items(scope: Scope) -> Vec<Item> {
    let program = scope.program;
    let mut tokens = TokenStream::new();
    let start = match scope.maps_sources() {
        true if scope.layout.exported => quote!(ori::Program::with_landmarks(&ORI_SOURCES)),
        true => quote!(ori::Program::new(&ORI_SOURCES)),
        false => quote!(ori::Program::new(&ori::SourceMap { rust_file: "", files: &[], sites: &[] })),
    };
    if let Some(main) = program.main {
        let name = scope.function_path(main);
        let run = match (&program[main].params[..], &program[main].result) {
            ([], Ty::Never) => quote!(|| -> ori::Never { #name() }),
            (_, Ty::Never) => quote!(|| -> ori::Never { #name(ori::args()) }),
            ([], _) => quote!(#name),
            _ => quote!(|| #name(ori::args())),
        };
        let handler = program.panic_handler.map(|handler| scope.function_path(handler)).into_iter();
        let visibility = (scope.layout.target != Target::Binary).then(|| quote!(pub));
        tokens.extend(
            quote!(#visibility fn main() -> std::process::ExitCode { #start #(.on_panic(#handler))* .run(#run) }),
        );
    } else if scope.layout.target == Target::Binary {
        tokens.extend(quote!(
            fn main() {}
        ));
    }
    if scope.layout.target == Target::Batch {
        let tests = scope.layout.tests.iter().map(|test| {
            let (install, name) = (install(scope), scope.function_path(test.function));
            let verdict = verdict(scope, test.function, quote!(#name()));
            quote!(|| { #install #verdict })
        });
        tokens.extend(quote!(pub const ORI_TESTS: &[fn()] = &[#(#tests),*];));
    }
    parse(tokens)
}

/// A test, if it was asked for.
pub(super) fn test(scope: Scope, id: FnId) -> Vec<Item> {
    let Some(case) = scope.tests.get(&id) else { return Vec::new() };
    let mut function = functions::function(scope, id, scope.names.functions[id].clone(), TokenStream::new(), true);
    if scope.layout.target == Target::Batch {
        return vec![Item::Fn(function)];
    }
    function.attrs.push(parse_quote!(#[test]));
    let mut code: Vec<syn::Stmt> = install(scope).into_iter().collect();
    let mut body = std::mem::take(&mut function.block.stmts);
    if scope.program[id].result != Ty::Void {
        let run = nodes::closure(false, Vec::new(), Some(scope.ty(&scope.program[id].result)), body);
        code.push(nodes::let_(parse_quote!(ori_test), run));
        body = vec![verdict(scope, id, quote!(ori_test()))];
    }
    let mut run = nodes::closure(false, Vec::new(), None, body);
    if let Some(text) = &case.fails_with {
        let check = scope.site_path(nodes::path("ori::assert_panics"), scope.program[id].span);
        run = nodes::closure(false, Vec::new(), None, nodes::tail(call(named(check), [run, nodes::text(text)])));
    }
    code.push(nodes::statement(nodes::call_path("ori::test", [run])));
    (function.block.stmts, function.sig.output) = (code, syn::ReturnType::Default);
    vec![Item::Fn(function)]
}

fn install(scope: Scope) -> Option<syn::Stmt> {
    scope.maps_sources().then(|| parse_quote!(ORI_SOURCES.install();))
}

/// Panics if `outcome`, which the test `id` returns, is `false` or an `Err`, or an `Ok` of either.
fn verdict(scope: Scope, id: FnId, mut outcome: TokenStream) -> syn::Stmt {
    let site = |path| scope.site_path(nodes::path(path), scope.program[id].span);
    let mut ty = &scope.program[id].result;
    while let Some([value, _]) = ty.args_of(scope.program.lang.result) {
        let unwrap = site("ori::unwrap");
        (outcome, ty) = (quote!(#unwrap!(#outcome, "the test returned Err")), value);
    }
    match ty {
        Ty::Bool => {
            let assert = site("ori::assert");
            parse_quote!(#assert(#outcome, "the test returned false");)
        }
        Ty::Void | Ty::Never => parse_quote!(#outcome;),
        _ => parse_quote!(let _ = #outcome;),
    }
}

/// The public function that gives Rust callers `impl Fn`, for one whose body needs its closures boxed.
pub(super) fn wrapper(scope: Scope, id: FnId) -> Option<Item> {
    let (function, signature) = (&scope.program[id], &scope.ownership.signatures[id]);
    let mut header = Header::declared(scope, id, scope.names.wrappers.get(id)?.clone());
    let is_callable = crate::lower::facts::is_callable;
    let passings: Vec<Passing> = function
        .params
        .iter()
        .map(|param| if is_callable(&param.ty) { Passing::Kept } else { Passing::Owned })
        .collect();
    (header.passings, header.unboxed_result) = (&passings, is_callable(&function.result));
    let arguments =
        header.arguments().into_iter().zip(&function.params).zip(&signature.params).map(|((name, param), passing)| {
            let value: syn::Expr = parse_quote!(#name);
            if is_callable(&param.ty) && *passing == Passing::Owned {
                box_callable(scope, value, &param.ty, true)
            } else {
                value
            }
        });
    let own = function.generics.params.iter().map(|param| scope.arg(&Ty::Param(*param))).collect();
    let mut value = call(named(nodes::with_args(scope.function_path(id), own)), arguments);
    if !signature.unboxed_result {
        value = unbox_function(scope, value, &function.result);
    }
    let (docs, lints) = (docs(&function.docs), nodes::allow(header.lints(scope, id)));
    let signature = header.signature(scope, id, &Ty::clone);
    let mut item: syn::ItemFn = parse_quote!(#docs #lints pub #signature {});
    item.block.stmts = nodes::tail(value);
    Some(Item::Fn(item))
}
