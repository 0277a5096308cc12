//! `handler(state: …) { … }`, as a struct of closures that implements the capability's trait.

use super::Checker;
use super::build::Builder;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{
    AdtId, Definition, ExprId, ExprKind, Field, FnId, Function, Generics, Impl, ImplKind, Literal, LocalId, LocalKind,
    Owner, Stmt, TraitId, TraitRef, Ty,
};
use crate::syntax::ast::{self, Ident};
use crate::types::codes;
use crate::types::context::Context;

impl Checker<'_, '_> {
    pub(super) fn handler(
        &mut self,
        capability: &Ident,
        state: Option<ast::ExprId>,
        operations: &[(Ident, ast::ExprId)],
        span: Span,
    ) -> ExprId {
        let Some((id, methods)) = self.handled_methods(capability, operations, span) else { return self.broken(span) };
        let mut statements = Vec::new();
        let state = state.map(|initial| {
            let initial = match self.state_struct(initial, id) {
                Some(ty) => self.check(initial, &ty),
                None => self.infer_expr(initial),
            };
            let cell = self.call_core("new_state", vec![initial], span);
            (self.out.temporary("state", cell, &mut statements), self.ty(initial))
        });
        let mut fields = Vec::new();
        for ((_, written), method) in operations.iter().zip(&methods) {
            let (params, result) = operation_type(self.cx, *method);
            fields.push(match &state {
                Some((cell, state)) => {
                    let takes = std::iter::once(state.clone()).chain(params.iter().cloned());
                    let operation =
                        self.check(*written, &Ty::function(takes, Ty::tuple([state.clone(), result.clone()])));
                    self.threaded(operation, (*cell, state), *method, &mut statements)
                }
                None => self.check(*written, &Ty::function(params, result)),
            });
        }
        let key = (id, methods);
        let adt = self.cx.handlers.get(&key).copied().unwrap_or_else(|| declare_handler(self.cx, id, &key.1, span));
        self.cx.handlers.insert(key, adt);
        let handler = self.out.construct(0, fields, Ty::adt(adt, []), span);
        self.out.after(statements, handler)
    }

    /// The type of a state that is written `{ count: 0, log: [] }`: a struct with a parameter for each field.
    fn state_struct(&mut self, initial: ast::ExprId, id: TraitId) -> Option<Ty> {
        let ast::Expr { kind: ast::ExprKind::Map(entries), span } = self.ast(initial) else { return None };
        let label = |entry: &ast::MapEntry| {
            let ast::MapEntry::One(key, _) = entry else { return None };
            let ast::Expr { kind: ast::ExprKind::Literal(Literal::Str(name)), span } = self.ast(*key) else {
                return None;
            };
            (self.cx.input.sources.text(*span) == name.as_str()).then(|| name.clone())
        };
        let names: Vec<Name> = entries.iter().map(label).collect::<Option<_>>().filter(|_| !entries.is_empty())?;
        let known = self.cx.handler_states.get(&names).copied();
        let adt = known.unwrap_or_else(|| declare_state(self.cx, id, &names, *span));
        self.cx.handler_states.insert(names, adt);
        Some(self.fresh_adt(adt))
    }

    /// The trait, and its method for each operation. `None` has been reported.
    fn handled_methods(
        &mut self,
        capability: &Ident,
        operations: &[(Ident, ast::ExprId)],
        span: Span,
    ) -> Option<(TraitId, Vec<FnId>)> {
        let mut errors = Vec::new();
        let mut reject = |span, message: String| errors.push(Diagnostic::new(codes::BAD_HANDLER, span, message));
        let Some(id) = self.cx.capability_trait(self.types.module, &capability.name) else {
            self.errors.push(Diagnostic::new(
                codes::BAD_HANDLER,
                capability.span,
                format!("a handler needs a trait, and `{}` is none", capability.name),
            ));
            return None;
        };
        let declared = &self.cx.program[id];
        let this = Ty::Param(declared.generics.params[0]);
        let is_generic = |method: &FnId| {
            let (params, result) = operation_type(self.cx, *method);
            self.cx.program[*method].generics.params.len() > 1
                || Ty::function(params, result).contains(&mut |part| *part == this)
        };
        if !declared.supertraits.is_empty()
            || !declared.assoc_types.is_empty()
            || declared.methods.iter().any(is_generic)
        {
            reject(
                capability.span,
                format!("a handler for `{}` is unsupported: the trait is generic or has supertraits", declared.name),
            );
        }
        let mut methods = Vec::new();
        for (name, _) in operations {
            match self.cx.named(&declared.methods, &name.name) {
                Some(method) if methods.contains(&method) => {
                    reject(name.span, format!("duplicate operation `{}`", name.name))
                }
                Some(method) => methods.push(method),
                None => reject(name.span, format!("the trait `{}` has no method `{}`", declared.name, name.name)),
            }
        }
        for method in declared.methods.iter().filter(|method| !methods.contains(method)) {
            if self.cx.signatures[*method].clauses().all(|clause| clause.body.is_none()) {
                reject(span, format!("this handler is missing the operation `{}`", self.cx.program[*method].name));
            }
        }
        let is_valid = errors.is_empty();
        self.errors.extend(errors);
        is_valid.then_some((id, methods))
    }

    /// `(args) -> step_state(cell, state -> operation(state, args))`.
    fn threaded(
        &mut self,
        operation: ExprId,
        (cell, state): (LocalId, &Ty),
        method: FnId,
        statements: &mut Vec<Stmt>,
    ) -> ExprId {
        let span = self.span(operation);
        let (types, result) = operation_type(self.cx, method);
        let function = &self.cx.program[method];
        let operation = self.out.temporary(function.name.clone(), operation, statements);
        let names = function.params[1..].iter().map(|param| param.name.clone());
        let params: Vec<LocalId> =
            names.zip(types).map(|(name, ty)| self.out.local(name, ty, LocalKind::Temporary, span)).collect();
        let current = self.out.local("current", state.clone(), LocalKind::Temporary, span);
        let callee = self.out.read(operation, span);
        let args = std::iter::once(&current).chain(&params).map(|local| self.out.read(*local, span)).collect();
        let outcome = Ty::tuple([state.clone(), result.clone()]);
        let step = self.out.add(ExprKind::Apply { callee, args }, outcome.clone(), span);
        let args = vec![self.out.read(cell, span), self.out.lambda(vec![current], step, outcome)];
        let body = self.call_core("step_state", args, span);
        self.out.lambda(params, body, result)
    }
}

/// The parameters of a trait's method, without `self` and capabilities, and its result.
fn operation_type(cx: &Context<'_>, method: FnId) -> (Vec<Ty>, Ty) {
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
