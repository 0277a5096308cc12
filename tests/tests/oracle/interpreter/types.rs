//! Makes generic types concrete, and finds the `impl` that a call of a trait's method means.

use ori2rs::ir::{FnId, ImplId, ImplKind, Owner, ParamId, Predicate, Program, TraitId, TraitRef, Ty, Tys};

use super::Checked;

/// A function, and the arguments for its generic parameters.
pub type Target = (FnId, Tys);

impl Checked {
    /// `ty` with `args` for `params`, and with the values of its associated types.
    pub fn concrete(&self, ty: &Ty, params: &[ParamId], args: &[Ty]) -> Ty {
        match ty.map_children(|child| self.concrete(child, params, args)) {
            param @ Ty::Param(_) => param.substitute(params, args),
            Ty::Assoc(projection) => {
                let found = self.find_impl(&projection.base, &projection.owner);
                let (id, args) = found.expect("a type has the trait whose associated type is named");
                let block = &self.program[id];
                let value = block.assoc_types.iter().find(|(name, _)| *name == projection.name);
                self.concrete(&value.expect("an `impl` has each associated type").1, &block.generics.params, &args)
            }
            other => other,
        }
    }

    /// The program's own definition of a trait's method for these types, or else the trait's declaration.
    pub fn target(&self, method: FnId, types: &Tys) -> Target {
        let Owner::Trait(id) = self.program[method].owner else { return (method, types.clone()) };
        let find = || {
            let (of_trait, own) = types.split_at(self.program[id].generics.params.len());
            let (block, args) = self.find_impl(&of_trait[0], &TraitRef { id, args: of_trait[1..].into() })?;
            let defines = |it: &&FnId| {
                self.program[**it].name == self.program[method].name && self.program[**it].body().is_some()
            };
            Some((*self.program[block].methods.iter().find(defines)?, args.iter().chain(own).cloned().collect()))
        };
        let mut targets = self.targets.borrow_mut();
        targets.entry((method, types.clone())).or_insert_with(|| find().unwrap_or((method, types.clone()))).clone()
    }

    /// The `impl` of `bound` for `ty`, and the arguments for its parameters.
    pub fn find_impl(&self, ty: &Ty, bound: &TraitRef) -> Option<(ImplId, Vec<Ty>)> {
        self.program.impls.iter().find_map(|(id, block)| {
            let written = match &block.kind {
                ImplKind::Trait(written) if written.id == bound.id => &written.args[..],
                ImplKind::Derived(derived) if *derived == bound.id => &[],
                _ => return None,
            };
            let params = &block.generics.params;
            let mut args: Vec<Ty> = params.iter().copied().map(Ty::Param).collect();
            let mut pairs = std::iter::once((&block.self_ty, ty)).chain(written.iter().zip(&*bound.args));
            let fits = pairs.all(|(pattern, ty)| fit(pattern, ty, params, &mut args))
                && block.generics.predicates.iter().all(|predicate| self.meets(predicate, params, &mut args));
            fits.then_some((id, args))
        })
    }

    /// A parameter that only the predicate names is settled by it. The prelude's traits have structural rules besides
    /// their `impl`s, so a bound by one of them is left to the checker.
    fn meets(&self, predicate: &Predicate, params: &[ParamId], args: &mut [Ty]) -> bool {
        let Predicate { ty, bound, .. } = predicate.map(|ty| self.concrete(ty, params, args));
        let Some((id, found)) = self.find_impl(&ty, &bound) else {
            return self.program[self.program[bound.id].module].builtin || self.object_has(&ty, bound.id);
        };
        let block = &self.program[id];
        predicate.assoc.iter().all(|(name, pattern)| {
            let mut values = block.assoc_types.iter().filter(|(declared, _)| declared == name);
            values.all(|(_, value)| fit(pattern, &self.concrete(value, &block.generics.params, &found), params, args))
        })
    }

    /// Whether `ty` is a trait object whose hidden value answers for the trait.
    pub fn object_has(&self, ty: &Ty, wanted: TraitId) -> bool {
        fn includes(program: &Program, traits: &[TraitRef], wanted: TraitId) -> bool {
            traits.iter().any(|it| it.id == wanted || includes(program, &program[it.id].supertraits, wanted))
        }
        matches!(ty, Ty::Object { traits, .. } if includes(&self.program, traits, wanted))
    }
}

/// Whether some choice of `args` makes `pattern` into `ty`. An argument that is still open is its own parameter.
fn fit(pattern: &Ty, ty: &Ty, params: &[ParamId], args: &mut [Ty]) -> bool {
    if let Some(at) = params.iter().position(|param| *pattern == Ty::Param(*param)) {
        if args[at] == *pattern {
            args[at] = ty.clone();
        }
        return fit(&args[at].clone(), ty, &[], &mut []);
    }
    let ((shape, parts), (other_shape, other_parts)) = (split(pattern), split(ty));
    matches!(pattern, Ty::Assoc(_))
        || shape == other_shape && parts.iter().zip(&other_parts).all(|(part, other)| fit(part, other, params, args))
}

/// The outermost layer of a type, without its `send` flag, and the types inside that.
fn split(ty: &Ty) -> (Ty, Vec<Ty>) {
    let mut parts = Vec::new();
    let mut shape = ty.map_children(|part| {
        parts.push(part.clone());
        Ty::Void
    });
    if let Ty::Function { send, .. } | Ty::Iterator { send, .. } | Ty::Object { send, .. } = &mut shape {
        *send = false;
    }
    (shape, parts)
}
