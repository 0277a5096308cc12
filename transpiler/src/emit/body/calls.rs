//! Writes calls of the program's own functions and methods.

use foldhash::HashSet;
use syn::{Expr, parse_quote};

use super::inference::Unknowns;
use super::{Expected, Slot, Writer};
use crate::emit::names::Declaration;
use crate::emit::nodes::{self, call, generic_method, member, named, turbofish, with_args};
use crate::ir::{Definition, ExprId, ExprKind, FnId, ImplKind, Owner, Receiver, TraitId, TraitRef, Ty};
use crate::lower::facts::{any_node, is_callable};
use crate::lower::ownership::Passing;

impl Writer<'_> {
    pub(super) fn call(&mut self, expr: ExprId, callee: FnId, types: &[Ty], args: &[ExprId], slot: &Slot) -> Expr {
        if let Some((own, types)) = self.detached_target(callee, types) {
            return self.plain_call(expr, own, &types, args, slot);
        }
        match &self.program[callee].definition {
            Definition::Native(_) => self.native(expr, callee, types, args, slot),
            _ if self.scope.ownership.constants.is_const(callee) => named(self.scope.function_path(callee)),
            _ => self.plain_call(expr, callee, types, args, slot),
        }
    }

    /// The program's own `clone`, or the like, for a call of a built-in trait's method on a known type.
    fn detached_target(&self, callee: FnId, types: &[Ty]) -> Option<(FnId, Vec<Ty>)> {
        let (Owner::Trait(owner), Some(Ty::Adt(adt, args))) = (self.program[callee].owner, types.first()) else {
            return None;
        };
        if self.program[*adt].native.is_some() || !self.program[self.program[owner].module].builtin {
            return None;
        }
        let (block, method) =
            self.scope.detached.get(&(callee, *adt)).map(|&(block, method)| (&self.program[block], method))?;
        let Ty::Adt(_, declared) = &block.self_ty else { return None };
        let argument = |param| declared.iter().position(|ty| *ty == Ty::Param(param)).map(|at| args[at].clone());
        Some((method, block.generics.params.iter().copied().map(argument).collect::<Option<_>>()?))
    }

    fn plain_call(&mut self, expr: ExprId, callee: FnId, types: &[Ty], args: &[ExprId], slot: &Slot) -> Expr {
        let function = &self.program[callee];
        let params = &function.generics.params;
        let signature = &self.scope.emitter.ownership.signatures[callee];
        let mut unknowns = Unknowns::new(params);
        let result = (slot.is_known() && !is_callable(&function.result)).then_some(&function.result);
        let left = unknowns.after(function.params.iter().map(|param| &param.ty).chain(result));
        let inherited = self.scope.inherited_params(callee);
        let spells_owner = params[..inherited].iter().any(|param| left.contains(*param))
            || inherited > 0 && !function.takes_self()
            || matches!(function.owner, Owner::Trait(_)) && inherited > 1;
        let spells_own = params[inherited..].iter().any(|param| left.contains(*param));
        for (at, param) in params.iter().enumerate() {
            if if at < inherited { spells_owner } else { spells_own } {
                unknowns.learn(&Ty::Param(*param));
            }
        }
        // What rustc learns only from the enclosing expression comes too late for the arguments. An expected result
        // is a hint that serves for values, but does not reach the signature of a closure.
        let mut hinted = unknowns.after(result.filter(|_| slot.expected == Expected::Exact));
        let mut before_closures = hinted.after([]);
        let own_args = if spells_own { self.scope.args(&types[inherited..]) } else { Vec::new() };

        let as_method = !spells_owner && self.is_method_call(callee, types);
        let early = if as_method { 0..0 } else { self.read_before_receiver(callee, args) };
        let (mut code, mut values) = (Vec::new(), Vec::new());
        for (at, ((&arg, param), &passing)) in args.iter().zip(&function.params).zip(&signature.params).enumerate() {
            let (sure, hint) = (unknowns.expected(&param.ty), hinted.expected(&param.ty));
            let mut expected = if is_callable(&param.ty) { sure } else { hint };
            // rustc looks at the closures among the arguments last, so the others learn nothing from them.
            if !matches!(passing, Passing::Callback | Passing::Kept) || !self.is_bare_closure(arg) {
                expected = expected.min(before_closures.expected(&param.ty));
            }
            let is_receiver = at == 0 && function.takes_self();
            let slot = Slot::new(
                &param.ty.substitute(params, types),
                if is_receiver || early.contains(&at) { Expected::Free } else { expected },
            );
            // A trait's receiver decides which `impl` is meant.
            let concrete =
                !matches!(param.ty, Ty::Param(_) | Ty::Assoc(_)) && (!is_receiver || self.is_inherent(callee));
            let value = match passing {
                Passing::Borrowed if as_method && at == 0 => self.place(arg, Expected::Free).expr,
                Passing::Mutable if as_method => self.place_mut(arg).expr,
                _ => self.argument(arg, passing, &slot, concrete),
            };
            if early.contains(&at) {
                let name = self.locals.fresh("argument");
                code.push(nodes::let_(nodes::binding(name.clone(), false), value));
                values.push(named(name));
            } else {
                values.push(value);
            }
        }
        if as_method {
            let receiver = values.remove(0);
            return generic_method(receiver, self.scope.names.functions[callee].clone(), own_args, values);
        }
        let mut target = self.target(expr, callee, types, spells_owner);
        if let (Some(last), Some(spelled)) = (target.path.segments.last_mut(), turbofish(own_args)) {
            last.arguments = syn::PathArguments::AngleBracketed(spelled);
        }
        code.push(syn::Stmt::Expr(call(Expr::Path(target), values), None));
        nodes::sequence(code)
    }

    /// The arguments that must be computed first if a changing method is called by its path. Only after a dot does
    /// Rust let them read the receiver.
    fn read_before_receiver(&self, callee: FnId, args: &[ExprId]) -> std::ops::Range<usize> {
        if self.program[callee].receiver != Receiver::Mutable || !self.is_inherent(callee) {
            return 0..0;
        }
        let root = self.body.place_root(args[0]);
        let is_root = |kind: &ExprKind| matches!(kind, ExprKind::Local(local) if Some(*local) == root);
        let last = args.iter().rposition(|arg| self.body[*arg].ty.is_scalar() && any_node(self.body, *arg, is_root));
        1..last.map_or(0, |last| last + 1)
    }

    /// An argument. Rust sees through cells and references for one whose declared type is `concrete`.
    pub(super) fn argument(&mut self, arg: ExprId, passing: Passing, slot: &Slot, concrete: bool) -> Expr {
        let ty = &self.body[arg].ty;
        match passing {
            Passing::Owned => self.value(arg, slot),
            Passing::Cell => self.cell(arg, slot),
            Passing::Kept => self.value(arg, &slot.clone().unboxed(true)),
            Passing::Mutable => self.place_mut(arg).borrowed_mut(),
            Passing::Borrowed if self.is_unboxed(arg) || ty.hides_contents() && *ty != slot.ty => {
                nodes::reference(self.value(arg, &Slot::new(&slot.ty, Expected::Free)), false)
            }
            Passing::Borrowed if concrete => self.place(arg, slot.expected).coerced(),
            Passing::Borrowed => self.place(arg, slot.expected).borrowed(),
            Passing::Callback | Passing::CallbackRef | Passing::CallbackDyn => {
                self.callback(arg, passing, slot.expected)
            }
        }
    }

    /// Whether `receiver.name(…)` is sure to find this very method.
    fn is_method_call(&self, callee: FnId, types: &[Ty]) -> bool {
        let function = &self.program[callee];
        let Some(holder) = Declaration::holding(self.program, function.owner) else {
            return self.is_inherent(callee)
                && function.takes_self()
                && (self.is_unrivalled(callee) || self.scope.names.is_hidden_by_variant(self.program, callee));
        };
        let receiver = match function.owner {
            Owner::Impl(block) => Some(&self.program[block].self_ty),
            _ => types.first(),
        };
        let is_own = match receiver {
            Some(Ty::Adt(adt, _)) => self.program[*adt].native.is_none(),
            Some(ty @ Ty::Param(_)) => matches!(function.owner, Owner::Trait(_)) && !self.has_runtime_bound(ty),
            other => matches!(other, Some(Ty::Object { .. })),
        };
        let is_in_scope = function.module == self.scope.module && !self.scope.names.apart.contains_key(&holder);
        function.takes_self() && is_own && is_in_scope && self.is_unrivalled(callee)
    }

    /// Whether no other method of its name is in scope. Those of a trait are, within an `impl` of it.
    fn is_unrivalled(&self, callee: FnId) -> bool {
        let within = Declaration::holding(self.program, self.program[self.id].owner);
        self.scope.names.unrivalled.contains(&callee)
            && !matches!(within, Some(Declaration::Trait(id)) if self.is_runtime_trait(id))
    }

    /// Whether the parameter `ty` has one of the runtime's traits here, whose methods it then offers.
    fn has_runtime_bound(&self, ty: &Ty) -> bool {
        let predicates = self.scope.all_predicates(self.id).into_iter().filter(|predicate| predicate.ty == *ty);
        let mut bounds: Vec<TraitId> = predicates.map(|predicate| predicate.bound.id).collect();
        let mut seen = HashSet::default();
        while let Some(id) = bounds.pop() {
            if self.is_runtime_trait(id) {
                return true;
            }
            if seen.insert(id) {
                bounds.extend(self.program[id].supertraits.iter().map(|parent| parent.id));
            }
        }
        false
    }

    fn is_runtime_trait(&self, id: TraitId) -> bool {
        let declared = &self.program[id];
        self.program[declared.module].builtin && declared.native.as_ref().is_none_or(|path| path.starts_with("ori::"))
    }

    fn is_inherent(&self, callee: FnId) -> bool {
        matches!(self.program[callee].owner, Owner::Impl(block) if self.program[block].kind == ImplKind::Inherent)
    }

    /// The path of the function, with the types of its owner if they are to be `spelled`.
    fn target(&self, expr: ExprId, callee: FnId, types: &[Ty], spelled: bool) -> syn::ExprPath {
        let (scope, function) = (self.scope, &self.program[callee]);
        let plain = |path: syn::Path| syn::ExprPath { attrs: vec![], qself: None, path };
        let name = || scope.names.functions[callee].clone();
        let qualified = |ty: &Ty, holder: syn::Path| -> syn::ExprPath {
            let (ty, name) = (scope.ty(ty), name());
            parse_quote!(<#ty as #holder>::#name)
        };
        let block = match function.owner {
            Owner::Impl(block) if !scope.templates.is_detached(self.program, callee) => block,
            Owner::Trait(owner) if spelled => {
                let bound = TraitRef { id: owner, args: types[1..scope.inherited_params(callee)].into() };
                return qualified(&types[0], scope.trait_path(&bound));
            }
            Owner::Trait(owner) => return plain(member(scope.trait_name(owner), name())),
            _ if matches!(function.definition, Definition::Extern(_)) => {
                return plain(scope.site_path(scope.function_path(callee), self.body[expr].span));
            }
            _ => return plain(scope.function_path(callee)),
        };
        let self_ty = self.program[block].self_ty.substitute(&function.generics.params, types);
        match (&self.program[block].kind, &self_ty) {
            (ImplKind::Inherent, Ty::Adt(adt, args)) => {
                // An `impl` for other arguments may have a function of the same name.
                let is_special = self.program[block].self_ty.any_child(|arg| !matches!(arg, Ty::Param(_)));
                let args = if spelled || is_special { scope.args(args) } else { Vec::new() };
                plain(member(with_args(scope.adt_path(*adt), args), name()))
            }
            (ImplKind::Trait(bound), _) if self.program.declaration_of(callee).is_some() => qualified(
                &self_ty,
                scope.trait_path(&bound.map(|arg| arg.substitute(&function.generics.params, types))),
            ),
            _ => {
                let holder = scope.declared(Declaration::Impl(block));
                match spelled || !function.takes_self() {
                    true => {
                        qualified(&self_ty, with_args(holder, scope.args(&types[..scope.inherited_params(callee)])))
                    }
                    false => plain(member(holder, name())),
                }
            }
        }
    }
}
