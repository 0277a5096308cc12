//! The types that are declared on behalf of a handler, and the check that it fits its trait.

use super::build::Builder;
use super::report::Report;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{
    AdtId, Definition, ExprKind, Field, FnId, Function, Generics, Impl, ImplKind, Literal, LocalId, LocalKind,
    ModuleId, Owner, TraitId, TraitRef, Ty,
};
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::context::Context;

/// The type of a state that is written `{ count: 0, log: [] }`: a struct with a parameter for each field.
pub(super) fn state_struct(cx: &mut Context<'_>, module: ModuleId, initial: ast::ExprId, id: TraitId) -> Option<AdtId> {
    let exprs = &cx.unit(module).ast.exprs;
    let ast::Expr { kind: ast::ExprKind::Map(entries), span } = &exprs[initial] else { return None };
    let label = |entry: &ast::MapEntry| {
        let ast::MapEntry::One(key, _) = entry else { return None };
        let ast::Expr { kind: ast::ExprKind::Literal(Literal::Str(name)), span } = &exprs[*key] else {
            return None;
        };
        (cx.input.sources.text(*span) == name.as_str()).then(|| name.clone())
    };
    let names: Vec<Name> = entries.iter().map(label).collect::<Option<_>>().filter(|_| !entries.is_empty())?;
    let known = cx.handler_states.get(&names).copied();
    let adt = known.unwrap_or_else(|| declare_state(cx, id, &names, *span));
    cx.handler_states.insert(names, adt);
    Some(adt)
}

/// The trait, and its method for each operation. `None` has been reported.
pub(super) fn handled_methods(
    cx: &Context<'_>,
    module: ModuleId,
    report: &mut Report,
    capability: &Ident,
    operations: &[(Ident, ast::ExprId)],
    span: Span,
) -> Option<(TraitId, Vec<FnId>)> {
    let mut errors = Vec::new();
    let mut reject = |span, message: String| errors.push(Diagnostic::new(codes::BAD_HANDLER, span, message));
    let Some(id) = cx.capability_trait(module, &capability.name) else {
        report.add(Diagnostic::new(
            codes::BAD_HANDLER,
            capability.span,
            format!("a handler needs a trait, and `{}` is none", capability.name),
        ));
        return None;
    };
    let declared = &cx.program[id];
    let this = Ty::Param(declared.generics.params[0]);
    let is_generic = |method: &FnId| {
        let (params, result) = operation_type(cx, *method);
        cx.program[*method].generics.params.len() > 1
            || Ty::function(params, result).contains(&mut |part| *part == this)
    };
    if !declared.supertraits.is_empty() || !declared.assoc_types.is_empty() || declared.methods.iter().any(is_generic) {
        reject(
            capability.span,
            format!("a handler for `{}` is unsupported: the trait is generic or has supertraits", declared.name),
        );
    }
    let mut methods = Vec::new();
    for (name, _) in operations {
        match cx.named(&declared.methods, &name.name) {
            Some(method) if methods.contains(&method) => {
                reject(name.span, format!("duplicate operation `{}`", name.name))
            }
            Some(method) => methods.push(method),
            None => reject(name.span, format!("the trait `{}` has no method `{}`", declared.name, name.name)),
        }
    }
    for method in declared.methods.iter().filter(|method| !methods.contains(method)) {
        if cx.signatures[*method].clauses().all(|clause| clause.body.is_none()) {
            reject(span, format!("this handler is missing the operation `{}`", cx.program[*method].name));
        }
    }
    let is_valid = errors.is_empty();
    report.extend(errors);
    is_valid.then_some((id, methods))
}

/// The parameters of a trait's method, without `self` and capabilities, and its result.
pub(super) fn operation_type(cx: &Context<'_>, method: FnId) -> (Vec<Ty>, Ty) {
    let function = &cx.program[method];
    let params = function.params.iter().take(cx.signatures[method].params.len()).skip(1);
    (params.map(|param| param.ty.clone()).collect(), function.result.clone())
}

fn declare_state(cx: &mut Context<'_>, id: TraitId, fields: &[Name], span: Span) -> AdtId {
    let adt = cx.provider_struct(format!("{}State", cx.program[id].name), cx.program[id].module, span);
    for name in fields {
        let param = cx.unwritten_param(&cx.program[adt].generics.params.clone(), span);
        cx.program[adt].generics.params.push(param);
        cx.program[adt].variants[0].fields.push(Field {
            name: name.clone(),
            docs: Vec::new(),
            span,
            ty: Ty::Param(param),
        });
    }
    adt
}

/// The struct of closures for the handlers of a trait that define these methods.
pub(super) fn handler_struct(cx: &mut Context<'_>, id: TraitId, methods: Vec<FnId>, span: Span) -> AdtId {
    let key = (id, methods);
    let adt = cx.handlers.get(&key).copied().unwrap_or_else(|| declare_handler(cx, id, &key.1, span));
    cx.handlers.insert(key, adt);
    adt
}

fn declare_handler(cx: &mut Context<'_>, id: TraitId, methods: &[FnId], span: Span) -> AdtId {
    let module = cx.program[id].module;
    let adt = cx.provider_struct(format!("{}Handler", cx.program[id].name), module, span);
    let self_ty = Ty::adt(adt, []);
    let kind = ImplKind::Trait(TraitRef::plain(id));
    let block = cx.add_impl(Impl {
        module,
        span,
        generics: Generics::default(),
        self_ty: self_ty.clone(),
        kind,
        assoc_types: Vec::new(),
        methods: Vec::new(),
    });
    for (position, method) in methods.iter().enumerate() {
        let (types, result) = operation_type(cx, *method);
        let (arity, ty) = (types.len(), Ty::function(types, result.clone()));
        let mut function = Function {
            owner: Owner::Impl(block),
            generics: Generics::default(),
            docs: Vec::new(),
            ..cx.program[*method].clone()
        };
        function.params[0].ty = self_ty.clone();
        let mut out = Builder::default();
        let kind = |position| if position == 0 { LocalKind::Receiver } else { LocalKind::Temporary };
        let params: Vec<LocalId> = function
            .params
            .iter()
            .enumerate()
            .map(|(at, param)| out.local(param.name.clone(), param.ty.clone(), kind(at), span))
            .collect();
        let this = out.read(params[0], span);
        let callee = out.add(ExprKind::Field(this, position), ty.clone(), span);
        let args = params[1..=arity].iter().map(|param| out.read(*param, span)).collect();
        let call = out.add(ExprKind::Apply { callee, args }, result, span);
        function.definition = Definition::Body(Box::new(out.into_body(params, call)));
        cx.program[adt].variants[0].fields.push(Field { name: function.name.clone(), docs: Vec::new(), span, ty });
        let function = cx.program.functions.alloc(function);
        cx.program[block].methods.push(function);
    }
    adt
}
