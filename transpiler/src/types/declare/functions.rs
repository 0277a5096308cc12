//! The signatures of functions, methods, constants and tests.

use std::rc::Rc;

use super::Declarer;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};
use crate::ir::{Abi, Definition, Extern, FnId, Generics, ModuleId, Owner, Param, Receiver, Role, TraitRef, Ty};
use crate::resolve::{Def, attribute};
use crate::syntax::ast::{self, ExprKind, Ident, Item, ItemKind, PatternKind, TypeKind};
use crate::types::codes;
use crate::types::context::{Capability, HOLE, Parameter, Signature, TypeScope, has_vars, identity};

/// Where a function is declared.
pub(super) struct Site<'s> {
    pub(super) scope: &'s TypeScope,
    pub(super) generics: &'s Generics,
    /// The trait's method that it implements, with the trait's arguments.
    pub(super) implements: Option<(FnId, Vec<Ty>)>,
    /// It takes `self` even if that is not written.
    pub(super) needs_self: bool,
}

pub(super) fn takes_self(function: &ast::Function) -> bool {
    function.params.first().and_then(plain_name).is_some_and(|name| name.name == "self")
}

fn plain_name(param: &ast::Param) -> Option<&Ident> {
    match &param.pattern.kind {
        PatternKind::Name { name, .. } => Some(name),
        _ => None,
    }
}

impl<'a> Declarer<'_, 'a> {
    pub(super) fn functions(&mut self) {
        for (id, items) in &self.cx.input.declarations.functions {
            let scope = TypeScope::of(self.cx.program[*id].module);
            self.signature(
                *id,
                items.clone(),
                &Site { scope: &scope, generics: &Generics::default(), implements: None, needs_self: false },
            );
        }
        self.check_entry_points();
    }

    pub(super) fn signature(&mut self, id: FnId, items: Vec<&'a Item>, site: &Site<'_>) {
        let (params, capabilities) = Default::default();
        let mut signature =
            Signature { items, scope: site.scope.clone(), params, implicit_self: false, capabilities, inferred: false };
        match &signature.items[0].kind {
            ItemKind::Function(first) => self.function(id, first, &mut signature, site),
            ItemKind::Constant { ty, value, .. } => {
                self.cx.program[id].result = self.constant_type(&signature.scope, ty.as_ref(), *value);
                if let Some(template) = self.rust_binding(signature.scope.module, signature.items[0]) {
                    self.cx.program[id].definition = Definition::Native(template);
                }
            }
            _ => {}
        }
        self.builtin(id, signature.items[0]);
        let function = &mut self.cx.program[id];
        signature.inferred = has_vars(&function.result) || function.params.iter().any(|param| has_vars(&param.ty));
        let is_fixed = !matches!(function.definition, Definition::Omitted)
            || matches!(function.owner, Owner::Trait(_))
            || site.implements.is_some();
        if signature.inferred && is_fixed {
            signature.inferred = false;
            let types = function.params.iter_mut().map(|param| &mut param.ty).chain([&mut function.result]);
            types.filter(|ty| has_vars(ty)).for_each(|ty| *ty = Ty::Error);
            let error = Diagnostic::new(
                codes::CANNOT_INFER,
                function.span,
                format!("the signature of `@{}` needs all its types", function.name),
            );
            self.cx.fail(error);
        }
        self.file_written_types(&signature.scope);
        self.cx.signatures.insert(id, Rc::new(signature));
    }

    /// A constant's type, as far as it is written. That of a lambda may be in the lambda itself.
    fn constant_type(&mut self, scope: &TypeScope, written: Option<&ast::Type>, value: ast::ExprId) -> Ty {
        let kind = &self.cx.unit(scope.module).ast.exprs[value].kind;
        let mut lower = |ty: Option<&ast::Type>| ty.map_or(HOLE, |ty| self.cx.lower(scope, ty));
        match (written, kind) {
            (None, ExprKind::Lambda { params, result, .. }) => {
                let params: Vec<Ty> = params.iter().map(|(_, ty)| lower(ty.as_ref())).collect();
                Ty::function(params, lower(result.as_deref()))
            }
            _ => lower(written),
        }
    }

    fn function(&mut self, id: FnId, first: &'a ast::Function, signature: &mut Signature<'a>, site: &Site<'_>) {
        signature.scope.alias = self.iterator_parameter(first, site);
        let generics = if signature.scope.alias.is_some() { &ast::Generics::default() } else { &first.generics };
        let own = self.params(generics);
        signature.scope.params.extend(&own);
        self.defaults(&signature.scope, generics);
        let inherited = signature.scope.predicates.len();
        self.predicates(&mut signature.scope, generics);
        self.assume_outputs(&mut signature.scope, inherited, generics, std::slice::from_ref(signature.items[0]));
        let predicates = &signature.scope.predicates[inherited..];
        self.cx.program[id].generics = Generics {
            params: [&site.generics.params[..], &own].concat(),
            predicates: [&site.generics.predicates[..], predicates].concat(),
        };
        self.cx.program[id].definition = self.definition(id, signature.items[0], first);
        self.cx.program[id].result = self.result(id, signature, first);
        self.parameters(id, first, signature, site.needs_self);
        if let Some((declared, trait_args)) = &site.implements {
            self.inherit(
                id,
                signature,
                *declared,
                &trait_args.iter().cloned().chain(identity(&own)).collect::<Vec<_>>(),
            );
        }
        let names: Vec<&Ident> = signature.clauses().flat_map(|clause| &clause.uses).collect();
        names.into_iter().for_each(|name| self.uses(id, signature, name, signature.scope.module, &mut Vec::new()));
        for capability in signature.capabilities.iter().filter(|capability| capability.passed) {
            let object = |id| Ty::Object { traits: [TraitRef::plain(id)].into(), send: false };
            let ty = capability.of_trait.map_or(HOLE, object);
            self.cx.unjudged.push((ty.clone(), first.name.span));
            self.cx.program[id].params.push(Param { name: capability.local_name(), ty, task: false });
        }
    }

    /// `Collect.from_iter` takes any iterator as `Iterator<T>`, so an `impl` that is generic over it gets that type.
    fn iterator_parameter(&self, method: &ast::Function, site: &Site<'_>) -> Option<(Name, Ty)> {
        let ((declared, trait_args), [param]) = (site.implements.as_ref()?, &method.generics.params[..]) else {
            return None;
        };
        let is_collect =
            matches!(self.cx.program[*declared].owner, Owner::Trait(id) if self.cx.is_core_trait(id, "Collect"));
        Some((param.name.name.clone(), Ty::iterator(trait_args.get(1).filter(|_| is_collect)?.clone(), false)))
    }

    fn definition(&mut self, id: FnId, item: &Item, function: &ast::Function) -> Definition {
        let (module, owner) = (self.cx.program[id].module, self.cx.program[id].owner);
        if let Some(template) = self.rust_binding(module, item) {
            return Definition::Native(template);
        }
        if let Some(Item { kind: ItemKind::Extern { abi, from, attributes, .. }, .. }) =
            self.cx.input.declarations.externs.get(&item.span)
        {
            return self.foreign(function, abi, from.clone(), attributes.first().map(|attribute| attribute.span));
        }
        if function.body.is_some() {
            return Definition::Omitted;
        }
        if !matches!(owner, Owner::Trait(_)) && !self.cx.is_builtin(module) {
            let error = Diagnostic::new(
                codes::BAD_DECLARATION,
                function.name.span,
                format!("`@{}` has no body", function.name.name),
            );
            self.cx.fail(error.help("add `= …`"));
        }
        Definition::Required
    }

    fn foreign(
        &mut self,
        function: &ast::Function,
        abi: &Ident,
        from: Option<Name>,
        annotation: Option<Span>,
    ) -> Definition {
        let mut unsupported = |span, what: &str| {
            _ = self.cx.fail(Diagnostic::new(codes::UNSUPPORTED, span, format!("{what} is unsupported")))
        };
        let is_deep = |word: &&Ident| word.name == "out" || word.name != "borrowed" && abi.name != "rust";
        let modifier = function.params.iter().flat_map(|param| &param.modifiers).find(is_deep);
        if let Some(span) = annotation.or(modifier.map(|word| word.span)) {
            unsupported(span, "an annotation of deep FFI (`out`, `mut`, `owned`, `#error`, `#free`)");
        }
        if function.c_variadic {
            unsupported(function.name.span, "a variadic C function");
        }
        if !matches!(abi.name.as_str(), "c" | "rust") {
            unsupported(abi.span, &format!("`extern \"{}\"`", abi.name));
        }
        let c_type = |ty: Option<&ast::Type>| match &ty?.kind {
            TypeKind::Path(path) => Some(path.segments[0].name.clone()).filter(|name| name.starts_with("c_")),
            _ => None,
        };
        let c_types = function
            .params
            .iter()
            .map(|param| param.ty.as_ref())
            .chain([function.result.as_ref()])
            .map(c_type)
            .collect();
        let symbol = function.symbol.clone().unwrap_or_else(|| function.name.name.clone());
        let modes = function.params.iter().map(crate::ir::ParamMode::of).collect();
        let abi = if abi.name == "rust" { Abi::Rust } else { Abi::C };
        Definition::Extern(Extern { abi, from, symbol, c_types, modes })
    }

    fn result(&mut self, id: FnId, signature: &Signature<'a>, first: &ast::Function) -> Ty {
        let scope = &signature.scope;
        let function = &self.cx.program[id];
        let Some(written) = signature.clauses().find_map(|clause| clause.result.as_ref()) else {
            let is_open =
                first.body.is_some() && function.role != Role::Test && !matches!(function.owner, Owner::Trait(_));
            return if is_open { HOLE } else { Ty::Void };
        };
        let TypeKind::Impl { bounds, constraints } = &written.kind else { return self.cx.lower(scope, written) };
        let opaque = Ty::Opaque(id, identity(&function.generics.params).collect());
        let in_trait = matches!(function.owner, Owner::Trait(_));
        match self.cx.impl_iterator(scope, bounds, constraints) {
            Some(iterator) => iterator,
            None if in_trait || first.body.is_none() => {
                let error = Diagnostic::new(
                    codes::UNSUPPORTED,
                    written.span,
                    "here, any `impl Trait` but `impl Iterator` is unsupported",
                );
                self.cx.fail(error.help("return a trait object or an associated type"))
            }
            None => {
                let mut promised: Vec<_> =
                    bounds.iter().filter_map(|path| self.cx.lower_predicate(scope, &opaque, path)).collect();
                for (name, value) in constraints {
                    let value = self.cx.lower_complete(scope, value);
                    match promised
                        .iter_mut()
                        .find(|each| self.cx.assoc_owner(&opaque, &each.bound, &name.name).is_some())
                    {
                        Some(each) => {
                            self.cx.index_assoc_type(&each.bound, name);
                            each.assoc.push((name.name.clone(), value));
                        }
                        None => {
                            _ = self.cx.fail(Diagnostic::new(
                                codes::UNKNOWN_TYPE,
                                name.span,
                                format!("unknown associated type `{}`", name.name),
                            ))
                        }
                    }
                }
                self.cx.opaque_bounds.insert(id, promised);
                opaque
            }
        }
    }

    fn parameters(&mut self, id: FnId, first: &ast::Function, signature: &mut Signature<'a>, needs_self: bool) {
        let (item, module) = (signature.items[0], signature.scope.module);
        let unit = self.cx.unit(module);
        let listed = |key: &str, name: &Name| {
            attribute(item, key).is_some_and(|list| list.args.iter().any(|arg| unit.word(arg.value) == Some(name)))
        };
        let clauses: Vec<&ast::Function> = signature.clauses().collect();
        self.reject_duplicates(
            first.params.iter().filter_map(plain_name).filter(|name| !name.name.starts_with(char::is_uppercase)),
            "parameter",
        );
        let mut params = Vec::new();
        signature.implicit_self = needs_self && !takes_self(first);
        if signature.implicit_self {
            params.push(Param {
                name: "self".into(),
                ty: signature.scope.self_ty.clone().unwrap_or(Ty::Error),
                task: false,
            });
            signature.params.push(Parameter::default());
        }
        for (position, written) in first.params.iter().enumerate() {
            let column = || clauses.iter().filter_map(move |clause| clause.params.get(position));
            let name = column()
                .filter_map(plain_name)
                .find(|name| clauses.len() == 1 || !name.name.starts_with(char::is_uppercase));
            let name = name.map_or_else(|| format!("argument{}", position + 1).into(), |name| name.name.clone());
            let ty = match (&signature.scope.self_ty, column().find_map(|param| param.ty.as_ref())) {
                (Some(this), _) if name == "self" && position == 0 => this.clone(),
                _ if name == "self" => self.cx.fail(Diagnostic::new(
                    codes::BAD_DECLARATION,
                    written.pattern.span,
                    "`self` is only a method's first parameter",
                )),
                (_, ty) => ty.map_or(HOLE, |ty| self.cx.lower(&signature.scope, ty)),
            };
            if written.variadic && position + 1 != first.params.len() {
                self.cx.fail(Diagnostic::new(
                    codes::BAD_DECLARATION,
                    written.pattern.span,
                    "a variadic parameter must be the last",
                ));
            }
            signature.params.push(Parameter {
                default: written.default,
                variadic: written.variadic,
                lazy: listed("lazy", &name),
            });
            params.push(Param {
                ty: if written.variadic { Ty::list(ty) } else { ty },
                task: listed("task", &name),
                name,
            });
        }
        for arg in item.attributes.iter().filter(|each| each.name.name == "alias").flat_map(|each| &each.args) {
            let position = params.iter().position(|param| unit.word(arg.value) == Some(&param.name));
            self.cx
                .aliases
                .entry(id)
                .or_default()
                .extend(arg.label.as_ref().map(|label| label.name.clone()).zip(position));
        }
        let function = &mut self.cx.program[id];
        if signature.scope.self_ty.is_some() && params.first().is_some_and(|param| param.name == "self") {
            function.receiver = Receiver::Value;
        }
        function.params = params;
    }

    /// Takes from the trait's method the types that the `impl` leaves out, and its capabilities.
    fn inherit(&mut self, id: FnId, signature: &mut Signature<'a>, declared: FnId, args: &[Ty]) {
        let wanted = self.cx.program[declared].clone();
        let method = &mut self.cx.program[id];
        let own = method.params.iter_mut().map(|param| &mut param.ty).zip(wanted.params.iter().map(|param| &param.ty));
        for (ty, wanted_ty) in own.chain([(&mut method.result, &wanted.result)]) {
            // Any iterator fits a trait that promises one, so the `impl` may say `impl Iterator` or name a type.
            if has_vars(ty)
                || (matches!(wanted_ty, Ty::Iterator { .. }) && !matches!(ty, Ty::Iterator { double_ended: false, .. }))
            {
                *ty = wanted_ty.substitute(&wanted.generics.params, args);
            }
        }
        let renamed =
            method.params.iter().zip(&wanted.params).enumerate().filter(|(_, (own, theirs))| own.name != theirs.name);
        let renamed: Vec<(Name, usize)> = renamed.map(|(position, (own, _))| (own.name.clone(), position)).collect();
        self.cx.aliases.entry(declared).or_default().extend(renamed);
        signature.capabilities.clone_from(&self.cx.signatures[declared].capabilities);
        self.cx.program[id].suspends = wanted.suspends;
    }

    /// Adds one name of a `uses` clause, as `module` knows it. `open` holds the capsets being expanded.
    fn uses(&mut self, id: FnId, signature: &mut Signature<'a>, name: &Ident, module: ModuleId, open: &mut Vec<usize>) {
        if let Some(Def::Capset(capset)) = self.cx.input.scopes.type_name(module, &name.name) {
            if open.contains(&capset) {
                self.cx.fail(Diagnostic::new(
                    codes::CYCLE,
                    name.span,
                    format!("the capset `{}` contains itself, through a cycle", name.name),
                ));
                return;
            }
            let (module, _, members) = self.cx.input.declarations.capsets[capset];
            open.push(capset);
            members.iter().for_each(|member| self.uses(id, signature, member, module, open));
            open.pop();
            return;
        }
        let of_trait = self.cx.capability_trait(module, &name.name);
        match name.name.as_str() {
            "Suspend" | "Async" => return self.cx.program[id].suspends = true,
            "Intrinsics" if of_trait.is_none() => {
                self.cx.fail(Diagnostic::new(codes::UNSUPPORTED, name.span, "SIMD `Intrinsics` are unsupported"));
            }
            _ => {}
        }
        let name = of_trait.map_or(&name.name, |id| &self.cx.program[id].name).clone();
        let is_entry = self.cx.program.main == Some(id) || self.cx.program[id].role == Role::Test;
        // A capability without a trait needs a provider only where the body uses its name as a value.
        let is_used = || {
            self.cx.input.scopes.type_name(module, &name).is_none_or(|def| matches!(def, Def::Trait(_)))
                && signature
                    .items
                    .iter()
                    .any(|item| self.cx.unit(signature.scope.module).mentions().is_used(&name, item.span))
        };
        let has_provider = !Capability::is_standard(&name) || self.provided.contains(&name);
        let passed = !is_entry && !self.cx.is_builtin(module) && (of_trait.is_some() || (has_provider && is_used()));
        if signature.capabilities.iter().all(|known| known.name != name) {
            signature.capabilities.push(Capability { name, of_trait, passed });
        }
    }

    fn check_entry_points(&mut self) {
        let program = &self.cx.program;
        let mut errors = Vec::new();
        let mut reject = |span, rule: &str| errors.push(Diagnostic::new(codes::BAD_DECLARATION, span, rule));
        if let Some(main) = program.main.map(|id| &program[id]) {
            let takes_args = matches!(&main.params[..], [] | [Param { ty: Ty::Error, .. }])
                || matches!(&main.params[..], [args] if args.ty == Ty::list(Ty::Str));
            let is_status = |ty: &Ty| matches!(ty, Ty::Void | Ty::Int | Ty::Never | Ty::Error | Ty::Var(_));
            let ends_well = is_status(&main.result)
                || main.result.args_of(program.lang.result).is_some_and(|args| is_status(&args[0]));
            if !takes_args || !ends_well || !main.generics.params.is_empty() {
                reject(
                    main.span,
                    "`@main` takes nothing or `args: [str]`, and gives `void`, `int`, `Never` or a `Result` of one",
                );
            }
        }
        if let Some(handler) = program.panic_handler.map(|id| &program[id]) {
            let takes_info =
                matches!(&handler.params[..], [Param { ty: Ty::Adt(id, _), .. }] if program[*id].name == "PanicInfo");
            if !takes_info || handler.result != Ty::Void {
                reject(handler.span, "the panic handler is declared as `@panic (info: PanicInfo) -> void`");
            }
        }
        for (_, test) in program.functions.iter().filter(|(_, function)| function.role == Role::Test) {
            if !test.params.is_empty() || !test.generics.params.is_empty() {
                reject(test.span, "a test takes no parameters");
            }
        }
        self.cx.diagnostics.extend(errors);
    }
}
