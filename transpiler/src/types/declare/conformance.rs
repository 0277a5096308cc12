//! Checks that each `impl` and each derive gives what its trait asks for, and that no two overlap.

use super::Declarer;
use super::impls::implemented;
use crate::base::diagnostic::Diagnostic;
use crate::ir::{
    AdtKind, Definition, FnId, Function, Impl, ImplId, ImplKind, Owner, Predicate, Receiver, TraitId, TraitRef, Ty,
};
use crate::types::codes;
use crate::types::context::{Context, Head, has_error, identity, trait_args};
use crate::types::infer::Inference;
use crate::types::unmet::Cause;

impl Declarer<'_, '_> {
    pub(super) fn check_impls(&mut self) {
        let cx = &*self.cx;
        let mut errors = Vec::new();
        for (id, block) in cx.program.impls.iter().filter(|(_, block)| !cx.is_builtin(block.module)) {
            let mut check = Conformance {
                cx,
                block,
                inference: Inference::new(cx, &block.generics.predicates),
                errors: &mut errors,
            };
            check.parameters_are_used();
            check.overlap(id);
            match &block.kind {
                ImplKind::Trait(bound) => check.written(bound),
                ImplKind::Derived(derived) => check.derived(*derived),
                ImplKind::Inherent | ImplKind::Extension => {}
            }
            let unmet = check.inference.take_errors(cx);
            errors.extend(unmet);
        }
        self.cx.diagnostics.extend(errors);
    }
}

struct Conformance<'c, 'a> {
    cx: &'c Context<'a>,
    block: &'c Impl,
    inference: Inference,
    errors: &'c mut Vec<Diagnostic>,
}

impl Conformance<'_, '_> {
    fn error(&self, code: crate::base::diagnostic::Code, message: String) -> Diagnostic {
        Diagnostic::new(code, self.block.span, message)
    }

    /// The types in the header: the implementing one, and the trait's arguments.
    fn header(&self) -> Vec<Ty> {
        match &self.block.kind {
            ImplKind::Trait(bound) => trait_args(&self.block.self_ty, bound),
            _ => vec![self.block.self_ty.clone()],
        }
    }

    fn parameters_are_used(&mut self) {
        let fixed =
            self.block.generics.predicates.iter().flat_map(|predicate| &predicate.assoc).map(|(_, ty)| ty.clone());
        let header: Vec<Ty> = self.header().into_iter().chain(fixed).collect();
        for &param in &self.block.generics.params {
            if !header.iter().any(|ty| ty.contains(&mut |part| *part == Ty::Param(param) || *part == Ty::Error)) {
                let param = &self.cx.program[param];
                let message = format!("the type parameter `{}` occurs in neither the type nor the trait", param.name);
                self.errors.push(Diagnostic::new(codes::BAD_IMPL, param.span, message));
            }
        }
    }

    fn overlaps(&mut self, other: ImplId) -> bool {
        let (cx, header, params) = (self.cx, self.header(), &self.block.generics.params);
        self.inference.probe(|inference| {
            let args = inference.fresh_for(params);
            let header: Vec<Ty> = header.iter().map(|ty| ty.substitute(params, &args)).collect();
            !header.iter().any(has_error) && inference.fit(cx, other, &header[0], &header[1..]).is_some()
        })
    }

    fn overlap(&mut self, id: ImplId) {
        let (cx, ty) = (self.cx, &self.block.self_ty);
        let Some(implemented) = implemented(self.block) else {
            return self.block.methods.iter().for_each(|method| self.duplicate_method(id, *method));
        };
        if let Ty::Object { traits, .. } = ty
            && traits.iter().flat_map(|bound| cx.with_supertraits(ty, bound)).any(|own| own.id == implemented)
        {
            let (shown, name) = (cx.program.show(ty), &cx.program[implemented].name);
            let message = format!("duplicate trait implementation: an object of `{shown}` has `{name}` already");
            return self.errors.push(self.error(codes::DUPLICATE_IMPL, message));
        }
        let rivals: Vec<ImplId> = match Head::of(ty) {
            Head::Any => cx
                .trait_impls
                .iter()
                .filter(|((each, _), _)| *each == implemented)
                .flat_map(|(_, ids)| ids)
                .copied()
                .collect(),
            _ => Head::matching(ty)
                .filter_map(|head| cx.trait_impls.get(&(implemented, head)))
                .flatten()
                .copied()
                .collect(),
        };
        let Some(rival) = rivals.into_iter().filter(|rival| *rival < id && self.overlaps(*rival)).min() else { return };
        let is_blanket = |block: &Impl| Head::of(&block.self_ty) == Head::Any;
        if is_blanket(self.block) != is_blanket(&cx.program[rival]) {
            let error = self.error(codes::UNSUPPORTED, "an `impl` that overrides a blanket one is unsupported".into());
            return self.errors.push(error.also(cx.program[rival].span, "this one applies to the same type"));
        }
        let message = format!(
            "duplicate trait implementation: `{}` has `{}` already",
            cx.program.show(ty),
            cx.program[implemented].name
        );
        let error = self.error(codes::DUPLICATE_IMPL, message);
        let first = &cx.program[rival];
        self.errors.push(if cx.is_builtin(first.module) {
            error.note("it is built in")
        } else {
            error.also(first.span, "also implemented here")
        });
    }

    fn duplicate_method(&mut self, id: ImplId, method: FnId) {
        let (cx, function) = (self.cx, &self.cx.program[method]);
        for &other in cx.own_methods.get(&(Head::of(&self.block.self_ty), function.name.clone())).into_iter().flatten()
        {
            let Owner::Impl(rival) = cx.program[other].owner else { continue };
            let competes = cx.program[rival].kind == self.block.kind
                && (self.block.kind == ImplKind::Inherent || cx.program[rival].module == self.block.module);
            if rival < id && competes && self.overlaps(rival) {
                let error = Diagnostic::new(
                    crate::resolve::codes::DUPLICATE_NAME,
                    function.span,
                    format!("duplicate method `{}`", function.name),
                );
                self.errors.push(error.also(cx.program[other].span, "first declared here"));
            }
        }
    }

    fn derived(&mut self, derived: TraitId) {
        let (cx, lang) = (self.cx, &self.cx.program.lang);
        let Ty::Adt(id, _) = self.block.self_ty else { return };
        let (adt, name) = (&cx.program[id], &cx.program[derived].name);
        let has_eq = cx.trait_impls.contains_key(&(lang.eq, Head::Adt(id)));
        if (derived == lang.hashable || derived == lang.comparable) && !has_eq {
            let error = self.error(codes::BAD_DERIVE, format!("cannot derive `{name}` without `Eq`"));
            self.errors.push(error.help(format!("write `#derive(Eq, {name})`")));
        } else if derived == lang.default && adt.kind == AdtKind::Sum {
            let error =
                self.error(codes::BAD_DERIVE, format!("cannot derive `Default` for the sum type `{}`", adt.name));
            self.errors.push(error.help("write an `impl` that names the default variant"));
        } else if derived == lang.value && cx.trait_impls.contains_key(&(lang.drop, Head::Adt(id))) {
            self.errors
                .push(self.error(codes::BAD_DERIVE, format!("`{}` cannot have both `Value` and `Drop`", adt.name)));
        } else if derived != lang.clone {
            for field in adt.variants.iter().flat_map(|variant| &variant.fields) {
                let ty = self.inference.normalize(cx, &field.ty, field.span);
                let cause = Cause::Derive { owner: adt.name.clone(), field: field.name.clone() };
                self.inference.require(cx, Predicate::new(ty, TraitRef::plain(derived)), cause, field.span);
            }
        }
    }

    fn written(&mut self, bound: &TraitRef) {
        let (cx, lang, block) = (self.cx, &self.cx.program.lang, self.block);
        let declared = &cx.program[bound.id];
        if bound.id == lang.sendable || bound.id == lang.value {
            let error = self.error(codes::BAD_IMPL, format!("cannot implement `{}` by hand", declared.name));
            return self.errors.push(error.note("a type has it exactly when all its fields do"));
        }
        if let Some(method) =
            block.methods.iter().map(|id| &cx.program[*id]).find(|method| bound.id == lang.drop && method.suspends)
        {
            self.errors.push(Diagnostic::new(
                codes::BAD_IMPL,
                method.span,
                "`drop` cannot use `Suspend`: it also runs during a panic",
            ));
        }
        let header = self.header();
        let is_declared =
            |ty: &Ty| matches!(ty, Ty::Error) || matches!(ty, Ty::Adt(id, _) if cx.program[*id].native.is_none());
        if declared.native.is_some() && (!header.iter().any(is_declared) || matches!(block.self_ty, Ty::Param(_))) {
            let message = format!(
                "cannot implement the built-in trait `{}` for `{}`",
                declared.name,
                cx.program.show(&block.self_ty)
            );
            let error = self
                .error(codes::BAD_IMPL, message)
                .note("an orphan `impl`: the program declares neither the trait nor the type");
            return self.errors.push(error.help("wrap the type in a newtype"));
        }
        if bound.id == lang.drop {
            self.drop_is_total();
        }
        let apply = |ty: &Ty| ty.substitute(&declared.generics.params, &header);
        // Whatever is Printable is Formattable, so that pair needs no check.
        let parents = declared.supertraits.iter().filter(|parent| parent.id != lang.formattable);
        let parents = parents.map(|parent| Predicate::new(block.self_ty.clone(), parent.map(apply)));
        let assoc_bounds = declared.assoc_types.iter().flat_map(|assoc| {
            let value =
                block.assoc_types.iter().find(|(name, _)| *name == assoc.name).map_or(Ty::Error, |(_, ty)| ty.clone());
            assoc.bounds.iter().map(move |each| Predicate::new(value.clone(), each.map(apply)))
        });
        for predicate in
            parents.chain(assoc_bounds).chain(declared.generics.predicates.iter().map(|each| each.map(apply)))
        {
            let predicate = predicate.map(|ty| self.inference.normalize(cx, ty, block.span));
            self.inference.require(cx, predicate, Cause::Supertrait(declared.name.clone()), block.span);
        }
        for &expected in &declared.methods {
            let name = &cx.program[expected].name;
            match cx.named(&block.methods, name) {
                Some(method) => self.same_signature(&header, expected, method),
                None if has_default(cx, expected)
                    || cx.lost.has_method(name)
                    || cx.lost.misspelt.contains(&block.span) => {}
                None => {
                    let error = self
                        .error(codes::BAD_IMPL, format!("missing method `{name}` of the trait `{}`", declared.name));
                    self.errors.push(if declared.native.is_some() {
                        error
                    } else {
                        error.also(cx.program[expected].span, "declared here")
                    });
                }
            }
        }
        self.conflicting_defaults(bound);
    }

    /// Generic code drops a value without knowing its type's arguments, so `Drop` cannot depend on them.
    fn drop_is_total(&mut self) {
        let (cx, block) = (self.cx, self.block);
        let Ty::Adt(id, args) = &block.self_ty else { return };
        let adt = &cx.program[*id];
        let is_open = |(at, arg): (usize, &Ty)| matches!(arg, Ty::Param(_) | Ty::Error) && !args[..at].contains(arg);
        let declared: Vec<Predicate> = (adt.generics.predicates.iter())
            .map(|bound| bound.map(|ty| ty.substitute(&adt.generics.params, args)))
            .collect();
        let implies = |given: &[Predicate], wanted: &[Predicate]| {
            let mut inference = Inference::new(cx, given);
            wanted.iter().all(|bound| inference.may_hold(cx, bound.clone()))
        };
        let own = &block.generics.predicates;
        if !args.iter().enumerate().all(is_open) || !implies(&declared, own) || !implies(own, &declared) {
            let error = self.error(codes::BAD_IMPL, format!("`Drop` must apply to every `{}`", adt.name));
            let error = error.also(adt.span, "the type is declared here");
            self.errors.push(error.help("give the `impl` and the type the same parameters, with the same bounds"));
        }
    }

    fn same_signature(&mut self, header: &[Ty], expected: FnId, actual: FnId) {
        let (cx, program) = (self.cx, &self.cx.program);
        let (wanted, method) = (&program[expected], &program[actual]);
        let own = &method.generics.params[self.block.generics.params.len()..];
        let args: Vec<Ty> = header.iter().cloned().chain(identity(own)).collect();
        let as_type = |function: &Function| {
            Ty::function(function.params.iter().map(|param| param.ty.clone()), function.result.clone())
        };
        let apply = |ty: &Ty| ty.substitute(&wanted.generics.params, &args);
        // The method may rely on the trait's bounds, and on no others.
        let given: Vec<Predicate> = wanted
            .generics
            .predicates
            .iter()
            .map(|each| each.map(apply))
            .chain(self.block.generics.predicates.iter().cloned())
            .collect();
        let mut inference = Inference::new(cx, &given);
        let (wanted_ty, method_ty) =
            (inference.normalize_now(cx, &apply(&as_type(wanted))), inference.normalize_now(cx, &as_type(method)));
        let fits = args.len() == wanted.generics.params.len()
            && (wanted.receiver == Receiver::None) == (method.receiver == Receiver::None)
            && inference.unify(&wanted_ty, &method_ty);
        if fits {
            for predicate in &method.generics.predicates {
                inference.require(cx, predicate.clone(), Cause::Bound, method.span);
            }
            return self.errors.extend(inference.take_errors(cx));
        }
        let error = Diagnostic::new(
            codes::BAD_IMPL,
            method.span,
            format!("type mismatch: `{}` does not fit the trait's signature", method.name),
        );
        let error =
            error.label(format!("expected `{}`, found `{}`", program.show(&wanted_ty), program.show(&method_ty)));
        self.errors.push(error.note("`self`, type parameters and capabilities must match too"));
    }

    /// Two supertraits with a default for one name leave the type without a meaning for it.
    fn conflicting_defaults(&mut self, bound: &TraitRef) {
        let (cx, ty) = (self.cx, &self.block.self_ty);
        let parents = cx.with_supertraits(ty, bound);
        let is_overridden = |parent: TraitId, name: &str| {
            cx.trait_impls
                .get(&(parent, Head::of(ty)))
                .into_iter()
                .flatten()
                .any(|id| cx.named(&cx.program[*id].methods, name).is_some())
        };
        let mut defaults: Vec<(TraitId, &str)> = Vec::new();
        for parent in parents[1..].iter().filter(|parent| cx.program[parent.id].native.is_none()) {
            for &method in cx.program[parent.id].methods.iter().filter(|method| has_default(cx, **method)) {
                let name = cx.program[method].name.as_str();
                if is_overridden(parent.id, name) || is_overridden(bound.id, name) {
                    continue;
                }
                if let Some((first, _)) = defaults.iter().find(|(other, known)| *known == name && *other != parent.id) {
                    let message = format!(
                        "conflicting default implementations of `{name}` from `{}` and `{}`",
                        cx.program[*first].name, cx.program[parent.id].name
                    );
                    self.errors
                        .push(self.error(codes::BAD_IMPL, message).help(format!("define `@{name}` in this `impl`")));
                }
                defaults.push((parent.id, name));
            }
        }
    }
}

/// Whether an `impl` may leave the method out. A built-in trait needs its first method only.
fn has_default(cx: &Context<'_>, method: FnId) -> bool {
    match (&cx.program[method].definition, cx.program[method].owner) {
        (Definition::Native(_), Owner::Trait(owner)) => cx.program[owner].methods.first() != Some(&method),
        _ => cx.signatures[method].clauses().any(|clause| clause.body.is_some()),
    }
}
