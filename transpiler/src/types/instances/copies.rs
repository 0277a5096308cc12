//! Visits each copy of generic code that rustc will make, and refuses a program that needs too many.

use foldhash::{HashMap, HashSet};

use super::fields::Fields;
use super::{GROWTH, Instance, concrete, endless, implementation, implicit_traits, methods, size};
use crate::base::diagnostic::{Diagnostic, Span};
use crate::base::limits::{COPIES, TYPE_SIZE};
use crate::ir::{Body, ExprId, ExprKind, FnId, ImplKind, Owner, Predicate, Role, TraitRef, Ty};
use crate::types::codes;
use crate::types::context::{Context, Head};
use crate::types::infer::Inference;
use crate::types::solve::Selection;

pub(super) fn check(cx: &Context<'_>, is_used: &dyn Fn(FnId) -> bool) -> Result<(), Diagnostic> {
    let is_generic = |id: FnId| !cx.program[id].generics.params.is_empty();
    let generic: Vec<Owner> =
        cx.program.bodies().filter(|(id, _)| is_generic(*id)).map(|(id, _)| cx.program[id].owner).collect();
    let fields = Fields::needed(cx);
    if generic.is_empty() && fields.is_none() {
        return Ok(());
    }
    let serves_built_ins = generic.iter().any(|owner| {
        matches!(owner, Owner::Impl(block) if matches!(&cx.program[*block].kind, ImplKind::Trait(bound) if cx.is_builtin(cx.program[bound.id].module)))
    });
    let (made, followed, counts, open) = Default::default();
    let mut walk =
        Walk { cx, inference: Inference::new(cx, &[]), serves_built_ins, fields, made, followed, counts, open };
    let mut roots = cx.program.bodies().filter(|(id, _)| !is_generic(*id) && is_used(*id));
    roots.try_for_each(|(id, body)| walk.body(&(id, Vec::new()), body))
}

struct Walk<'c, 'a> {
    cx: &'c Context<'a>,
    inference: Inference,
    /// Some generic `impl` of a built-in trait has code, so the library and the operators can call generic code.
    serves_built_ins: bool,
    fields: Option<Fields>,
    made: HashSet<Instance>,
    followed: HashSet<(Ty, TraitRef)>,
    /// How many copies of each function the outermost call has led to.
    counts: HashMap<FnId, usize>,
    /// The copies being made, outermost first.
    open: Vec<Open>,
}

struct Open {
    id: FnId,
    /// Of each type argument.
    sizes: Vec<usize>,
    /// How many times in a row the function has come back with larger ones.
    growth: usize,
    needed_at: Span,
}

impl Walk<'_, '_> {
    fn body(&mut self, owner: &Instance, body: &Body) -> Result<(), Diagnostic> {
        for (expr, node) in body.exprs.iter() {
            if let Some(fields) = &mut self.fields {
                let ty = concrete(self.cx, &mut self.inference, owner, &node.ty);
                fields.unfold(self.cx, &mut self.inference, &ty)?;
            }
            let mut needed = Vec::new();
            if expr == body.value {
                self.failure_shown(owner.0, &mut needed);
            }
            self.needs(owner, body, expr, &mut needed);
            if self.inference.overflowed {
                return Err(self.too_large(body[expr].span));
            }
            if self.open.is_empty() && !needed.is_empty() {
                self.counts = HashMap::default();
            }
            needed.into_iter().try_for_each(|instance| self.make(instance, body[expr].span))?;
        }
        Ok(())
    }

    fn make(&mut self, instance: Instance, needed_at: Span) -> Result<(), Diagnostic> {
        let (id, function) = (instance.0, &self.cx.program[instance.0]);
        let Some(body) = function.body() else { return Ok(()) };
        if instance.1.is_empty() || !self.made.insert(instance.clone()) {
            return Ok(());
        }
        let sizes: Vec<usize> = instance.1.iter().map(size).collect();
        let outer = self.open.iter().rfind(|outer| outer.id == id);
        let grown =
            outer.and_then(|outer| Some((outer, sizes.iter().zip(&outer.sizes).position(|(new, old)| new > old)?)));
        let growth = grown.map_or(0, |(outer, _)| outer.growth + 1);
        if let Some((_, param)) = grown
            && (growth >= GROWTH || (growth > 1 && sizes[param] > TYPE_SIZE / GROWTH))
        {
            return Err(endless(&self.cx.program[function.generics.params[param]].name, needed_at));
        }
        self.open.push(Open { id, sizes, growth, needed_at });
        let count = self.counts.entry(id).or_default();
        *count += 1;
        if *count > COPIES {
            let message = format!("this needs `@{}` at more than {COPIES} lists of types", function.name);
            let error = Diagnostic::new(codes::TOO_MANY_COPIES, self.open[0].needed_at, message);
            return Err(error
                .also(function.span, "each is a copy of this")
                .help("take a trait object in place of a type parameter"));
        }
        self.body(&instance, body)?;
        self.open.pop();
        Ok(())
    }

    fn too_large(&self, span: Span) -> Diagnostic {
        let error = Diagnostic::new(codes::TOO_COMPLEX, span, format!("a type here has more than {TYPE_SIZE} parts"));
        match self.open.first() {
            Some(outermost) => error.also(outermost.needed_at, "at the types that follow from this"),
            None => error,
        }
    }

    /// Adds the instances that one node of `owner` can run.
    fn needs(&mut self, owner: &Instance, body: &Body, expr: ExprId, needed: &mut Vec<Instance>) {
        let cx = self.cx;
        match &body[expr].kind {
            ExprKind::Call { callee, types, .. } if !types.is_empty() => {
                let is_builtin = cx.is_builtin(cx.program[*callee].module);
                if is_builtin && !self.serves_built_ins {
                    return;
                }
                let types: Vec<Ty> = types.iter().map(|ty| concrete(cx, &mut self.inference, owner, ty)).collect();
                match implementation(cx, &mut self.inference, *callee, &types) {
                    Some(found) if cx.program[found.0].body().is_some() => needed.push(found),
                    _ if is_builtin => self.built_in(&(*callee, types), needed),
                    _ => needed.push((*callee, types)),
                }
            }
            ExprKind::ToObject(value) => {
                let [from, to] = [*value, expr].map(|each| concrete(cx, &mut self.inference, owner, &body[each].ty));
                let Ty::Object { traits, .. } = &to else { return };
                traits.iter().for_each(|bound| self.follow(&from, bound, needed));
            }
            _ if !self.serves_built_ins => {}
            ExprKind::Construct { .. }
                if cx.trait_impls.contains_key(&(cx.program.lang.drop, Head::of(&body[expr].ty))) =>
            {
                let ty = concrete(cx, &mut self.inference, owner, &body[expr].ty);
                self.follow(&ty, &TraitRef::plain(cx.program.lang.drop), needed);
            }
            _ => {
                for (ty, id) in implicit_traits(cx, body, expr) {
                    let ty = concrete(cx, &mut self.inference, owner, ty);
                    self.follow(&ty, &TraitRef::plain(id), needed);
                }
            }
        }
    }

    /// The error that ends `@main` or a test is printed.
    fn failure_shown(&mut self, id: FnId, needed: &mut Vec<Instance>) {
        let (cx, function, lang) = (self.cx, &self.cx.program[id], &self.cx.program.lang);
        if (cx.program.main == Some(id) || function.role == Role::Test)
            && let Some([_, error]) = function.result.args_of(lang.result)
        {
            let is_printed = function.role != Role::Test && self.inference.has(cx, error, lang.printable);
            let shown = if is_printed { lang.printable } else { lang.debug };
            self.follow(error, &TraitRef::plain(shown), needed);
        }
    }

    /// A function of the library can call any method of the traits that it asks for.
    fn built_in(&mut self, call: &Instance, needed: &mut Vec<Instance>) {
        let (cx, function) = (self.cx, &self.cx.program[call.0]);
        if let Owner::Trait(id) = function.owner
            && let Some([ty, args @ ..]) = call.1.get(..cx.program[id].generics.params.len())
        {
            self.follow(ty, &TraitRef { id, args: args.into() }, needed);
        }
        for predicate in &function.generics.predicates {
            let predicate = predicate.map(|ty| concrete(cx, &mut self.inference, call, ty));
            self.follow(&predicate.ty, &predicate.bound, needed);
        }
    }

    /// Adds every method by which `ty` has `bound`, with those of its parts that a derived or built-in one calls.
    fn follow(&mut self, ty: &Ty, bound: &TraitRef, needed: &mut Vec<Instance>) {
        let cx = self.cx;
        // Rust's `Clone` is always derived, so a hand-written one is never run through a bound.
        if bound.id == cx.program.lang.clone || !self.followed.insert((ty.clone(), bound.clone())) {
            return;
        }
        for bound in cx.with_supertraits(ty, bound) {
            let parts = match self.inference.select(cx, ty, &bound) {
                Selection::Structural(parts) => parts,
                Selection::Impl(block, args) if cx.is_builtin(cx.program[block].module) => {
                    let generics = &cx.program[block].generics;
                    generics
                        .predicates
                        .iter()
                        .map(|part| part.map(|ty| ty.substitute(&generics.params, &args)))
                        .collect()
                }
                Selection::Impl(block, _) if matches!(cx.program[block].kind, ImplKind::Derived(_)) => {
                    let Ty::Adt(id, args) = ty else { continue };
                    let fields = cx.program[*id].variants.iter().flat_map(|variant| &variant.fields);
                    let types = fields.map(|field| field.ty.substitute(&cx.program[*id].generics.params, args));
                    types.map(|ty| Predicate::new(ty, bound.clone())).collect()
                }
                Selection::Impl(..) => {
                    needed.extend(methods(cx, &mut self.inference, ty, &bound));
                    continue;
                }
                _ => continue,
            };
            for part in parts {
                let part = part.map(|ty| self.inference.normalize_now(cx, ty));
                self.follow(&part.ty, &part.bound, needed);
            }
        }
    }
}
